//! A line on its own face, as engines draw it: a quad that faces the eye.
//!
//! Its depth follows the face along the line, and is constant across it. So one of its sides lies
//! behind a tilted face, by more the wider it is.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::Trial;
use crate::input::{Camera, Lines};
use crate::projection::Ray;

/// One side of the line passes within this many pixels of the middle of the patch.
const SIDE_IN_PATCH: f64 = 1.0;

#[derive(Clone, Copy, Debug)]
pub struct Line {
    /// A position in pixels on its middle, and the direction across it.
    middle: DVec2,
    across: DVec2,
    width: f64,
    /// As a multiple of the size of a pixel.
    pull: f64,
    /// Before that pull, its quad lies in the plane `normal · p = offset`.
    normal: DVec3,
    offset: f64,
}

impl Line {
    /// A line in a random direction on the face of `trial`, whose patch has its middle at `centre`.
    /// `None` if the face does not reach that far within the frustum.
    pub fn new(
        camera: &Camera,
        trial: &Trial,
        centre: DVec2,
        Lines { width, pull, .. }: Lines,
        random: &mut Xoshiro256PlusPlus,
    ) -> Option<Self> {
        let across = DVec2::from_angle(random.random::<f64>() * TAU);
        let middle =
            centre - across * (width / 2.0 + SIDE_IN_PATCH * random.random_range(-1.0..1.0));
        let on_face = |pixel: DVec2| {
            let ray = camera.ray(pixel);
            ray.at(ray.meets(trial.normal, trial.offset))
        };
        let start = on_face(middle);
        let sideways = camera.ray(middle + across).at(start.z) - start;
        let normal = (on_face(middle + across.perp()) - start).cross(sideways).try_normalize()?;
        let is_near_the_patch =
            !camera.lens.perspective || (0.5..2.0).contains(&(start.z / trial.z));
        (is_near_the_patch && camera.lens.reaches(start.z)).then_some(Self {
            middle,
            across,
            width,
            pull,
            normal,
            offset: normal.dot(start),
        })
    }

    pub fn covers(&self, position: DVec2) -> bool {
        self.across.dot(position - self.middle).abs() <= self.width / 2.0
    }

    /// The distance at which `ray` meets the plane of its quad.
    pub fn distance_along(&self, ray: &Ray) -> f64 {
        ray.meets(self.normal, self.offset)
    }

    /// The point of that plane that is at the same place on the screen as `point`.
    pub fn in_its_plane(&self, camera: &Camera, point: DVec3) -> DVec3 {
        let clip = camera.lens.project(point);
        let ray = camera.lens.ray(clip.truncate() / clip.z);
        ray.at(self.distance_along(&ray))
    }

    /// `point`, moved toward the eye by the line's pull. It keeps its place on the screen.
    pub fn pulled(&self, camera: &Camera, point: DVec3) -> DVec3 {
        if self.pull == 0.0 {
            return point;
        }
        let length = self.pull * camera.pixel_size(point.z);
        if camera.lens.perspective {
            point * (1.0 - length / point.z)
        } else {
            point - DVec3::Z * length
        }
    }
}
