//! The user's own views: around the model, at the file's cameras, and at the user's places.

use glam::DVec3;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::ScanPlan;
use crate::commands::scan::space::exact_camera::ExactCamera;
use crate::commands::scan::space::rays::all_around;
use crate::commands::scan::viewing::{Standpoint, Threshold};
use crate::common::{Result, limits, refuse};
use crate::input::{CameraSettings, Case, Key};
use crate::model::{FileCamera, FileLens, Model};
use crate::projection::Projection;

/// The directions that stand for "all around".
pub const DIRECTIONS: usize = 24;
/// The views of a camera with one direction. One alone could meet a lucky rounding.
const VIEWS_OF_A_CAMERA: usize = 4;
/// The most that the seed turns a view, in radians about each axis.
const TURN: f64 = 0.015;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ViewKind {
    Around,
    /// It holds the camera's node.
    FileCamera(usize),
    Place,
    CloseUp(CloseUp),
}

/// A view that `scan` chose for one overlap.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CloseUp {
    /// From the eye to the point that it looks at.
    pub distance: f64,
    pub standpoint: Standpoint,
    /// Nothing farther away is judged.
    pub range: f64,
    /// From how far a person would look at the object.
    pub ordinary_distance: f64,
}

/// One view: a case whose camera stands there.
#[derive(Clone, Debug)]
pub struct View {
    pub case: Case,
    pub kind: ViewKind,
    /// The seed of the camera's movement between its frames.
    pub seed: u64,
    /// Whether it is the last view that is no repeat, turned a little.
    pub is_repeat: bool,
}

impl View {
    pub fn is_close_up(&self) -> bool {
        matches!(self.kind, ViewKind::CloseUp(_))
    }

    pub fn threshold(&self, pixel_size: f64, ordinary_distance: f64) -> Threshold {
        let (image_size, is_close_up) = (self.case.camera.size, self.is_close_up());
        Threshold { image_size, is_close_up, pixel_size, ordinary_distance }
    }

    /// Nothing farther away is judged.
    pub fn range(&self) -> f64 {
        match self.kind {
            ViewKind::CloseUp(close_up) => close_up.range,
            _ => f64::INFINITY,
        }
    }
}

impl ScanPlan {
    /// The views of `case`. A case under which nothing of the model is drawn is refused.
    pub(super) fn views(&self, case: &Case) -> Result<Vec<View>> {
        let cameras = if self.options.eyes.is_empty() { &self.model.cameras[..] } else { &[] };
        let most = DIRECTIONS * (self.distances.len() + self.options.eyes.len())
            + VIEWS_OF_A_CAMERA * cameras.len();
        if most > limits::VIEWS {
            refuse!(
                "the distances, places and cameras make {most} views, and the limit is {}; give \
                 fewer, or replace the file's cameras with --origin",
                limits::VIEWS
            );
        }
        let mut views = ViewList {
            model: &self.model,
            list: Vec::new(),
            random: Xoshiro256PlusPlus::seed_from_u64(self.settings.seed),
        };
        for distance in &self.distances {
            for direction in all_around(DIRECTIONS) {
                let direction = views.turned(direction);
                views.push(
                    case,
                    ViewKind::Around,
                    self.model.centre() + direction * *distance,
                    -direction,
                )?;
            }
        }
        for &eye in &self.options.eyes {
            if self.config.is_given(Key::Look) || self.config.is_given(Key::LookAt) {
                views.push_camera(&case.with(|s| s.camera.origin = eye)?, ViewKind::Place)?;
            } else {
                for direction in all_around(DIRECTIONS) {
                    let look = views.turned(direction);
                    views.push(case, ViewKind::Place, eye, look)?;
                }
            }
        }
        self.check_something_is_drawn(case, &views.list)?;
        for camera in cameras {
            match case.with(|settings| self.take_camera(camera, &mut settings.camera)) {
                Ok(case) => views.push_camera(&case, ViewKind::FileCamera(camera.node))?,
                Err(invalid) => {
                    log::info!("the camera of node {}: {}", camera.node, invalid.reason)
                }
            }
        }
        Ok(views.list)
    }

    /// Takes the place of the file's camera, and what the user has not set of its lens.
    fn take_camera(&self, camera: &FileCamera, settings: &mut CameraSettings) {
        settings.origin = camera.eye;
        settings.up = Some(camera.up);
        settings.look = camera.look;
        settings.look_at = None;
        if settings.gives_all_sides() {
            return;
        }
        let is_given = |key| self.config.is_given(key);
        // A view that is wider than the image is made higher, so that its sides stay in it.
        let [width, height] = settings.size.map(f64::from);
        let wider = camera.aspect.map_or(1.0, |aspect| (aspect * height / width).max(1.0));
        match camera.lens {
            FileLens::Perspective(_) if is_given(Key::Fov) || is_given(Key::FovX) => {}
            FileLens::Perspective(fov) => {
                let half = ((fov / 2.0).to_radians().tan() * wider).atan();
                settings.fov = Some(2.0 * half.to_degrees());
                settings.fov_x = None;
            }
            FileLens::Orthographic(height) => {
                let is_reversed = settings.projection.is_reversed();
                settings.projection = Projection::of_matrix(true, is_reversed, false);
                settings.ortho_height = height * wider;
                settings.shader = None;
            }
        }
        if !self.options.has_camera_config && !is_given(Key::Preset) && !is_given(Key::SplitAt) {
            if !is_given(Key::Near) {
                settings.near = Some(camera.near);
            }
            if !is_given(Key::Far) {
                let beyond_the_model =
                    camera.eye.distance(self.model.centre()) + self.model.diagonal();
                settings.far = camera.far.or(Some(2.0 * beyond_the_model.max(camera.near)));
            }
        }
    }

    fn check_something_is_drawn(&self, case: &Case, views: &[View]) -> Result<()> {
        let sees_model = |view: &View| ExactCamera::new(&view.case).sees_box(self.model.bounds);
        if self.model.triangles.is_empty() || views.is_empty() || views.iter().any(sees_model) {
            return Ok(());
        }
        let show = |length| case.camera.lengths().show(length);
        refuse!(
            "no view shows any of the model: it is {} across and its centre is {} from the eye, and \
             the frustum runs from {} to {}; change --distance, --origin, --look, --near or --far, \
             or give the file's unit with --model-unit",
            show(self.model.diagonal()),
            show(views[0].case.camera.pose.eye.distance(self.model.centre())),
            show(case.camera.lens.near),
            show(case.camera.lens.far)
        )
    }
}

struct ViewList<'a> {
    model: &'a Model,
    list: Vec<View>,
    random: Xoshiro256PlusPlus,
}

impl ViewList<'_> {
    fn turned(&mut self, direction: DVec3) -> DVec3 {
        let turn = DVec3::from([0; 3].map(|_| self.random.random_range(-TURN..TURN)));
        (direction.normalize() + turn).normalize()
    }

    fn push(&mut self, case: &Case, kind: ViewKind, eye: DVec3, look: DVec3) -> Result<&mut View> {
        let case = case.with(|settings| {
            settings.camera.origin = eye;
            settings.camera.look = look;
            settings.camera.look_at = None;
            settings.camera.up = settings.camera.up.or(self.model.upright(look));
        })?;
        Ok(self.list.push_mut(View { case, kind, seed: self.random.random(), is_repeat: false }))
    }

    /// The camera of `case` as it is, and then turned a little and moved forward a little.
    fn push_camera(&mut self, case: &Case, kind: ViewKind) -> Result<()> {
        let pose = case.camera.pose;
        self.push(case, kind, pose.eye, pose.look)?;
        for _ in 1..VIEWS_OF_A_CAMERA {
            let look = self.turned(pose.look);
            let forward = self.random.random_range(0.0..0.5) * case.camera.lens.near.abs();
            self.push(case, kind, pose.eye + look * forward, look)?.is_repeat = true;
        }
        Ok(())
    }
}
