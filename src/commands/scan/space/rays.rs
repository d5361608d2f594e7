//! What a ray meets in a model, and what follows for a place: inside a solid, or below the ground.

use std::f64::consts::PI;
use std::ops::ControlFlow;

use glam::DVec3;

use super::{Aabb, HalfSpace, Region, Tree};
use crate::commands::scan::space::polygon::Polygon;
use crate::model::{Model, Triangle};

/// A surface is hidden if less than this share of its light gets through what is in front.
const LEAST_LIGHT: f64 = 0.1;

/// Where a ray passes through a triangle.
#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    pub distance: f64,
    pub triangle: u32,
    /// Whether the ray comes from behind, as it does when it leaves a solid.
    pub from_behind: bool,
}

/// What surrounds a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Enclosure {
    /// The open air, or a room.
    None,
    /// The backs of double-sided faces: a solid, or a room whose normals point outward.
    DoubleSidedShell,
    Solid,
}

/// What an eye sees all around it, as shares of all directions.
#[derive(Clone, Copy, Debug, Default)]
pub struct Surroundings {
    pub sky: f64,
    /// The backs of double-sided faces.
    pub backs: f64,
}

/// Directions that are spread evenly over the sphere: a Fibonacci lattice.
pub fn all_around(count: usize) -> impl Iterator<Item = DVec3> {
    (0..count).map(move |index| {
        let y = 1.0 - (2 * index + 1) as f64 / count as f64;
        let (sin, cos) = (0.6 + index as f64 * PI * (3.0 - 5f64.sqrt())).sin_cos();
        let radius = (1.0 - y * y).sqrt();
        DVec3::new(radius * sin, y, radius * cos)
    })
}

/// A model with a tree of its triangles.
#[derive(Clone, Copy)]
pub struct Space<'a> {
    pub model: &'a Model,
    pub tree: &'a Tree,
}

fn distance_to(triangle: &Triangle, start: DVec3, direction: DVec3) -> Option<f64> {
    let normal = triangle.cross();
    let distance = normal.dot(triangle.corners[0] - start) / normal.dot(direction);
    (distance > 0.0 && triangle.weights(start + direction * distance).min_element() >= -1e-12)
        .then_some(distance)
}

/// Where a ray leaves the solid that it starts in. One that it enters and leaves counts for nothing.
pub(super) fn way_out(crossings: &[Crossing]) -> Option<Crossing> {
    let mut depth = 0;
    crossings.iter().copied().find(|crossing| {
        depth += if crossing.from_behind { 1 } else { -1 };
        depth > 0
    })
}

impl<'a> Space<'a> {
    pub fn triangle(&self, index: u32) -> &'a Triangle {
        &self.model.triangles[index as usize]
    }

    /// The triangles that come within `radius` of `point`, and some whose boxes do.
    pub fn near(&self, point: DVec3, radius: f64) -> Vec<u32> {
        let bounds = Aabb::of([point]).grown(DVec3::splat(radius));
        let mut found = Vec::new();
        self.tree.for_each_around(bounds, |index| {
            found.extend(Aabb::of(self.triangle(index).corners).meets(&bounds).then_some(index));
        });
        found
    }

    /// All that the ray crosses within `length`, the nearest first. `direction` has length 1.
    pub fn crossings(&self, start: DVec3, direction: DVec3, length: f64) -> Vec<Crossing> {
        let mut crossings = Vec::new();
        self.tree.along::<()>(start, direction * length, |index| {
            let triangle = self.triangle(index);
            if let Some(distance) =
                distance_to(triangle, start, direction).filter(|at| *at <= length)
            {
                let from_behind = triangle.cross().dot(direction) > 0.0;
                crossings.push(Crossing { distance, triangle: index, from_behind });
            }
            ControlFlow::Continue(())
        });
        crossings.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        crossings
    }

    /// Whether an eye at the far end of the ray sees the face that `crossing` goes through.
    pub fn is_drawn(&self, crossing: &Crossing) -> bool {
        crossing.from_behind
            || self.model.material_of(self.triangle(crossing.triangle)).is_double_sided
    }

    /// Whether something hides `point` from `eye`. `None` if only an unreadable image could.
    pub fn hides(&self, point: DVec3, eye: DVec3, pixel_size: f64) -> Option<bool> {
        let (direction, length) = (eye - point).normalize_and_length();
        let mut light = 1.0;
        let mut is_known = true;
        for crossing in self.crossings(point, direction, length).iter().filter(|c| self.is_drawn(c))
        {
            let at = point + direction * crossing.distance;
            match self.model.sample(self.triangle(crossing.triangle), at, pixel_size).opacity() {
                Some(opacity) => light *= 1.0 - opacity,
                None => is_known = false,
            }
            if light < LEAST_LIGHT {
                return Some(true);
            }
        }
        is_known.then_some(false)
    }

    /// What surrounds `point`, as far as rays in `directions` tell. From inside a solid each leaves
    /// through the back of a face. A double-sided shell farther away than `sky` is the sky.
    pub fn enclosure(&self, point: DVec3, directions: &[DVec3], sky: f64) -> Enclosure {
        let mut inside = 0;
        let mut through_double_sided = 0;
        for &direction in directions {
            let mut crossings = self.crossings(point, direction, sky);
            crossings
                .retain(|crossing| !self.model.is_see_through(self.triangle(crossing.triangle)));
            if !crossings.iter().any(|crossing| crossing.from_behind) {
                return Enclosure::None;
            }
            if let Some(crossing) = way_out(&crossings) {
                inside += 1;
                let material = self.model.material_of(self.triangle(crossing.triangle));
                through_double_sided += usize::from(material.is_double_sided);
            }
        }
        if 2 * inside < directions.len() {
            Enclosure::None
        } else if through_double_sided == inside {
            Enclosure::DoubleSidedShell
        } else {
            Enclosure::Solid
        }
    }

    /// Whether a ray meets nothing within `room`, and leaves no solid within `sky`.
    pub fn is_free(&self, start: DVec3, direction: DVec3, room: f64, sky: f64) -> bool {
        let mut crossings = self.crossings(start, direction, sky);
        crossings.retain(|crossing| !self.model.is_see_through(self.triangle(crossing.triangle)));
        crossings.first().is_none_or(|first| first.distance >= room)
            && way_out(&crossings).is_none()
    }

    /// What is farther away than `sky` is the sky.
    pub fn surroundings(&self, eye: DVec3, sky: f64) -> Surroundings {
        const RAYS: usize = 40;
        let mut seen = Surroundings::default();
        for direction in all_around(RAYS) {
            let first = self.crossings(eye, direction, sky).into_iter().find(|crossing| {
                let triangle = self.triangle(crossing.triangle);
                let is_culled =
                    crossing.from_behind && !self.model.material_of(triangle).is_double_sided;
                !is_culled && !self.model.is_see_through(triangle)
            });
            match first {
                None => seen.sky += 1.0 / RAYS as f64,
                Some(crossing) if crossing.from_behind => seen.backs += 1.0 / RAYS as f64,
                Some(_) => {}
            }
        }
        seen
    }

    /// Whether the backs of the faces around `point` leave this height free, and half as much each way.
    pub fn has_room(&self, point: DVec3, height: f64) -> bool {
        DVec3::AXES.into_iter().all(|axis| {
            let least = if axis == self.model.up().abs() { height } else { height / 2.0 };
            let free = |direction| {
                way_out(&self.crossings(point, direction, least))
                    .map_or(least, |crossing| crossing.distance)
            };
            free(axis) + free(-axis) >= least
        })
    }

    /// The height of the lowest thing within `radius` around `point` and `depth` below it.
    pub fn ground_level(&self, point: DVec3, radius: f64, depth: f64) -> f64 {
        let up = self.model.up();
        let bounds = Aabb::of([point, point - depth * up]).grown(radius * (1.0 - up.abs()));
        let sides = DVec3::AXES
            .map(|axis| [HalfSpace::new(axis, bounds.least), HalfSpace::new(-axis, bounds.most)]);
        let mut lowest = up.dot(point);
        self.tree.for_each(Region { bounds, sides: &[] }, |index| {
            let triangle = self.triangle(index);
            if triangle.corners.iter().any(|corner| up.dot(*corner) < lowest) {
                let inside = sides
                    .as_flattened()
                    .iter()
                    .fold(Polygon::of(triangle), |part, side| part.cut(|p| side.height_of(p)));
                lowest = inside
                    .corners()
                    .iter()
                    .fold(lowest, |lowest, corner| lowest.min(up.dot(*corner)));
            }
        });
        lowest
    }

    /// Whether `eye` has the back of a face right above it, and nothing to stand on, within `range`.
    pub fn is_under_a_sheet(&self, eye: DVec3, range: f64) -> bool {
        let up = self.model.up();
        self.crossings(eye, up, range).first().is_some_and(|crossing| crossing.from_behind)
            && self.crossings(eye, -up, range).is_empty()
    }
}
