//! The camera of a close-up: how near and how far it can stand, and which gaps can fight from there.

use glam::DVec3;

use super::ScanPlan;
use super::views::{CloseUp, View, ViewKind};
use crate::commands::scan::space::exact_camera::ExactCamera;
use crate::commands::scan::viewing::{DISTANCE_IN_NEAR_PLANES, Standpoint, VIEW_HEIGHT};
use crate::common::Result;
use crate::input::{Case, Key};
use crate::measure::scene::World;
use crate::projection::Transform;
use crate::text::show::round_to;

/// A close-up judges what lies within this many times the distance of its target.
const RANGE: f64 = 2.0;
/// The overlap that it is aimed at lies within this many times that distance.
const FARTHEST_PART: f64 = 1.5;
/// A gap is taken to be safe if it is wider than this many steps of the format and of the subpixel grid.
const STEPS: f64 = 8.0;
const SUBPIXELS: f64 = 4.0;
/// What a close-up shows, and from where.
#[derive(Clone, Copy)]
pub struct Aim {
    pub eye: DVec3,
    pub standpoint: Standpoint,
    /// A point of the overlap.
    pub point: DVec3,
    pub has_gap: bool,
    /// From how far a person would look at the object.
    pub ordinary_distance: f64,
}

/// How far the depth bias of `case` pulls a surface at `distance` that is seen at 45°.
pub fn bias_pull(case: &Case, distance: f64) -> f64 {
    let step = case.camera.ideal_step(case.depth.format, distance).unwrap_or(0.0);
    let pixel = ExactCamera::new(case).pixel_size(distance);
    case.depth.bias_constant.abs() * step + case.depth.bias_slope.abs() * pixel
}

/// How far f32 can misplace the middle of a triangle with such an edge, up to 5 cm.
pub fn error_of_edge(length: f64) -> f64 {
    (16.0 * f64::from(f32::EPSILON) * length).min(0.05)
}

#[derive(Clone, Copy)]
pub struct CloseUpCamera<'a> {
    plan: &'a ScanPlan,
    case: &'a Case,
    /// Whether its planes grow and shrink with its distance. Otherwise they are the user's.
    is_fitted: bool,
}

impl<'a> CloseUpCamera<'a> {
    pub fn new(plan: &'a ScanPlan, case: &'a Case) -> Self {
        // A cure that moves the near plane ends the fitting, as --near does.
        Self {
            plan,
            case,
            is_fitted: plan.fitted_near == case.given.camera.near && plan.is_fitted(),
        }
    }

    /// The least distance that the planes allow, and the one that is nearest to `wanted`.
    pub fn distances(&self, wanted: f64) -> [f64; 2] {
        let wanted = wanted.min(self.plan.farthest_close_up);
        let lens = &self.case.camera.lens;
        if self.is_fitted && self.plan.config.is_given(Key::Far) {
            return [0.0, wanted.min(lens.far / FARTHEST_PART)];
        } else if self.is_fitted {
            return [0.0, wanted];
        }
        let least = (2.0 * lens.near).min(lens.near.midpoint(lens.far)).max(0.0);
        [least, wanted.min(lens.far / FARTHEST_PART).max(least)]
    }

    /// A bound on the gaps that fight from `distance`, in triangles that lie `from_origin`.
    pub fn widest_gap(&self, distance: f64, from_origin: f64, longest_edge: f64) -> f64 {
        let camera = &self.case.camera;
        let scale =
            if self.is_fitted { distance / (DISTANCE_IN_NEAR_PLANES * camera.near) } else { 1.0 };
        let z = (FARTHEST_PART * distance / scale).min(camera.lens.far).max(camera.lens.near);
        let steps = camera.part_ends_up_to(z).map(|z| camera.ideal_step(self.case.depth.format, z));
        let step = scale * steps.flatten().fold(0.0, f64::max);
        let pixel = if self.sets_ortho_height() {
            VIEW_HEIGHT * distance / f64::from(camera.size[1])
        } else {
            ExactCamera::new(self.case).pixel_size(FARTHEST_PART * distance)
        };
        let subpixel = pixel
            * 0.5f64.powi(self.plan.subpixel_bits.min(self.case.depth.snap.unwrap_or(32)) as i32);
        let coordinates =
            if camera.settings.transform.is_camera_relative() { 0.0 } else { from_origin };
        let rounding = 4.0 * f64::from(f32::EPSILON) * (coordinates + distance);
        STEPS * step
            + SUBPIXELS * subpixel
            + rounding
            + error_of_edge(longest_edge)
            + 2.0 * scale * bias_pull(self.case, z)
    }

    fn sets_ortho_height(&self) -> bool {
        let camera = &self.case.camera;
        !camera.lens.perspective
            && !camera.settings.gives_all_sides()
            && !self.plan.config.is_given(Key::OrthoHeight)
    }

    /// `seed` chooses how the camera moves between the frames. It is not the user's, so that the
    /// verdict of a close-up does not depend on that.
    pub fn view(&self, aim: Aim, seed: u64) -> Result<View> {
        let (look, distance) = (aim.point - aim.eye).normalize_and_length();
        let aimed = |look: DVec3| {
            self.case.with(|settings| {
                let camera = &mut settings.camera;
                camera.origin = aim.eye;
                camera.look = look;
                camera.look_at = None;
                camera.up = self.plan.model.upright(look);
                if self.is_fitted {
                    camera.near = Some(round_to(distance / DISTANCE_IN_NEAR_PLANES, 3));
                    if !self.plan.config.is_given(Key::Far) {
                        camera.far = Some(round_to(10.0 * distance, 3));
                    }
                }
                if self.sets_ortho_height() {
                    camera.ortho_height = VIEW_HEIGHT * distance;
                }
            })
        };
        let mut case = aimed(look)?;
        // The middle of an off-axis image is not on the view axis.
        let camera = ExactCamera::new(&case);
        if camera.lens.perspective && !camera.shows_well(aim.point) {
            let middle = (camera.point_at(case.camera.half_size(), 1.0) - aim.eye).normalize();
            case = aimed(glam::DQuat::from_rotation_arc(middle, look) * look)?;
        }
        // Faces with no gap fight under any transform, and pixels that f32 misplaces cannot be judged.
        if !aim.has_gap
            && World::new(&case).rounding_error(distance) > camera.pixel_size(distance) / 4.0
        {
            case = case.with(|settings| {
                settings.camera.transform =
                    Transform::new(true, settings.camera.transform.is_separate())
            })?;
        }
        let close_up = CloseUp {
            standpoint: aim.standpoint,
            range: RANGE * distance,
            distance,
            ordinary_distance: aim.ordinary_distance,
        };
        Ok(View { case, kind: ViewKind::CloseUp(close_up), seed, is_repeat: false })
    }
}
