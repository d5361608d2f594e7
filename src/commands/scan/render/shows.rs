//! Whether a person would see a pixel fight: nothing hides it, and its two faces differ in colour.

use super::frames::{PairSet, TriangleId, Visible};
use super::judge::FightingPixel;
use crate::commands::scan::space::rays::Space;
use crate::model::{Difference, Doubt};

/// One answer serves this many pixels of a row, while they have the same triangles.
const PIXELS_OF_AN_ANSWER: usize = 3;

pub struct Shows<'a> {
    space: Space<'a>,
    visible: &'a Visible,
    /// The last pixel that was sampled, with its answer.
    last: Option<(FightingPixel, Option<Difference>)>,
}

impl<'a> Shows<'a> {
    pub fn new(space: Space<'a>, visible: &'a Visible) -> Self {
        Self { space, visible, last: None }
    }

    /// `None` if something hides the pixel.
    pub fn difference(&mut self, pixel: &FightingPixel, set: PairSet) -> Option<Difference> {
        let in_order = |[a, b]: [u32; 2]| [a.min(b), a.max(b)];
        match self.last {
            Some((last, answer))
                if pixel.index < last.index + PIXELS_OF_AN_ANSWER
                    && in_order(last.triangles) == in_order(pixel.triangles) =>
            {
                answer
            }
            _ => self.last.insert((*pixel, self.sample(pixel, set))).1,
        }
    }

    fn sample(&self, pixel: &FightingPixel, set: PairSet) -> Option<Difference> {
        let model = self.space.model;
        let camera = &self.visible.camera;
        let centre = self.visible.centre(pixel.index);
        let point = camera.point_at(centre, pixel.z);
        let pixel_size = camera.pixel_size(pixel.z);
        let [near, far] = pixel.triangles.map(|index| self.space.triangle(index));

        let may_hide = |id: TriangleId| {
            let other = id.checked_sub(1).filter(|index| !pixel.triangles.contains(index));
            let hit = other
                .and_then(|index| camera.project(self.space.triangle(index).corners).hit(centre));
            hit.is_some_and(|hit| hit.z < pixel.z)
        };
        let mut is_known = true;
        if may_hide(self.visible.see_through_id(pixel.index))
            || (set == PairSet::SeeThrough && may_hide(self.visible.ids[pixel.index]))
        {
            let normal = near.cross().normalize();
            let normal = normal * normal.dot(camera.toward_eye(point)).signum();
            let off_the_faces = point
                + normal
                    * (2.0 * model.rounding_between([near, far]).along(normal) + 1e-3 * pixel_size);
            match self.space.hides(
                off_the_faces,
                camera.point_at(centre, camera.lens.near),
                pixel_size,
            ) {
                Some(true) => return None,
                answer => is_known = answer.is_some(),
            }
        }
        let [a, b] = [near, far].map(|triangle| model.sample(triangle, point, pixel_size));
        Some(match a.difference(&b, near.cross().dot(far.cross()) < 0.0) {
            Difference::Visible if !is_known => Difference::Uncertain(Doubt::UnreadImage),
            difference => difference,
        })
    }
}
