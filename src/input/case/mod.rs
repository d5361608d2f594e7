//! A case: a camera, a depth state and a scene, each of which is valid once it is built.

mod camera;
mod optics;
mod own_matrix;
mod parts;
mod preset;
mod preset_notes;
mod split;
mod subject;

pub use camera::Camera;
pub use optics::{Oblique, check_plane_order};
pub use preset::DECIDED;
pub use subject::{Biased, Crossing, Ground, Lines, Sky, Subject, Wall};

use glam::DVec2;

use super::settings::{CaseSettings, DepthState, Invalid, Key, PolygonOffset, Scene, invalid};
use crate::common::distinct;
use crate::gpu::{Purpose, TargetSpec};
use crate::projection::{Format, Ray};
use crate::text::show::case_name;

/// A valid case. In its three parts, each setting that has no effect is at its default.
#[derive(Clone, Debug)]
pub struct Case {
    pub camera: Camera,
    pub depth: DepthState,
    pub scene: Scene,
    /// The settings as they were given or decided. One that has no effect may get one when another
    /// changes.
    pub given: CaseSettings,
    /// Its name in the config, or else what the rows of a run call it. It may be empty.
    pub label: String,
    /// The float format that is rendered, on a device that lacks the format of `depth`.
    pub stand_in: Option<Format>,
}

/// Two cases are equal if they measure the same thing.
impl PartialEq for Case {
    fn eq(&self, other: &Self) -> bool {
        self.depth == other.depth
            && self.scene == other.scene
            && self.camera.settings == other.camera.settings
    }
}

impl Case {
    pub fn new(mut given: CaseSettings) -> Result<Self, Invalid> {
        preset::decide(&mut given)?;
        given.check_ranges()?;
        let CaseSettings { camera, mut depth, scene, .. } = given.effective();
        let camera = Camera::new(camera)?;
        if let Some(PolygonOffset { factor, units }) = depth.polygon_offset.take() {
            if depth.bias().is_on() {
                invalid!(
                    "--polygon-offset and --bias-constant or --bias-slope each give the bias; drop one"
                );
            }
            let sign = if camera.is_reversed() { -1.0 } else { 1.0 };
            depth.bias_constant = sign * units + 0.0;
            depth.bias_slope = sign * factor + 0.0;
        }
        if depth.conservative && depth.bias().is_on() {
            invalid!(
                "a depth bias would move the bound that --conservative promises, and written \
                 depth ignores a bias anyway; drop one of them"
            );
        }
        if scene.subject().biased() == Biased::Nothing && depth.bias().is_on() {
            invalid!(
                "a depth bias only moves the place where two surfaces cross, and it still flickers there; drop the bias for --scene crossing"
            );
        }
        if scene.kind.needs_perspective() && !camera.lens.perspective {
            invalid!(
                "--scene {} reaches the horizon, and an orthographic view has none; use --scene \
                 stack",
                scene.kind
            );
        }
        let scene = scene.completed();
        Ok(Self { camera, depth, scene, given, label: String::new(), stand_in: None })
    }

    /// The case whose settings are these, changed by `edit`.
    pub fn with(&self, edit: impl FnOnce(&mut CaseSettings)) -> Result<Self, Invalid> {
        let mut settings = self.given.clone();
        edit(&mut settings);
        settings.close_changed(&self.given);
        let changed = Self::new(settings)?;
        let stand_in = self.stand_in.filter(|_| changed.depth.format == self.depth.format);
        Ok(Self { stand_in, label: self.label.clone(), ..changed })
    }

    /// The same case with its snapping left to the device.
    pub fn with_open_snapping(&self) -> Result<Self, Invalid> {
        let mut case = self.with(|settings| settings.depth.snap = None)?;
        if !case.is_open(Key::Snap) {
            case.given.open.push(Key::Snap);
        }
        Ok(case)
    }

    /// Whether something other than a gap keeps the layers apart.
    pub fn may_need_no_gap(&self) -> bool {
        self.depth.bias().is_on() || self.scene.line_pull > Some(0.0)
    }

    pub fn rendered_format(&self) -> Format {
        self.stand_in.unwrap_or(self.depth.format)
    }

    /// Whether a stand-in has finer steps at this distance than the case's own format. From a depth
    /// of 0.5 up, D32F has the steps of D24.
    pub fn has_finer_stand_in_at(&self, distance: f64) -> bool {
        self.stand_in.is_some() && self.camera.encode(&Ray::AXIS, distance) < 0.5
    }

    /// The same lens on an image of another size, with one sample per pixel.
    pub fn resized(&self, size: [u32; 2]) -> Self {
        let mut case = self.clone();
        case.camera.size = size;
        case.depth.msaa = 1;
        case
    }

    /// The part of the image within `half_size` pixels of `centre`, on an image of another size.
    pub fn cropped(&self, centre: DVec2, half_size: DVec2, size: [u32; 2]) -> Self {
        let mut case = self.resized(size);
        let half = self.camera.half_size();
        case.camera.lens = self.camera.lens.cropped(centre / half - 1.0, half_size / half);
        case.camera.own_matrix = None;
        case
    }

    /// What the attachments of a timed frame are for.
    pub fn timed_purpose(&self) -> Purpose {
        Purpose::Time { stores_depth: self.depth.store_depth }
    }

    /// The attachments that the case is drawn into.
    pub fn target(&self, purpose: Purpose) -> TargetSpec {
        let (format, samples) = (self.depth.format, self.depth.msaa);
        TargetSpec {
            format,
            size: self.camera.size,
            samples,
            keeps_stencil: format.has_stencil(),
            purpose,
        }
    }

    /// Whether the user left the setting `key` to the preset, the unit or the device.
    pub fn is_open(&self, key: Key) -> bool {
        self.given.open.contains(&key)
    }

    /// Whether the setting `key` has an effect on this case.
    pub fn uses(&self, key: Key) -> bool {
        key.applies_to(&self.given)
    }

    /// Projection and format, as in `reversed d32f`.
    pub fn name(&self) -> String {
        format!("{} {}", self.camera.projection, self.depth.format)
    }

    /// The name, the planes, and any other setting in which it differs from one of `others`.
    pub fn description(&self, others: &[Self]) -> String {
        let differences = self.differences(others).into_iter();
        let details: String = differences
            .filter(|(key, _)| ![Key::Near, Key::Far].contains(key))
            .map(|(key, value)| format!(", {} {value}", key.name()))
            .collect();
        if self.label.is_empty() {
            case_name(&self.name(), &(self.camera.planes_text() + &details))
        } else {
            case_name(&self.label, &format!("{}, {}", self.name(), self.camera.planes_text()))
        }
    }

    /// The settings in which it differs from one of `others`, apart from those in its name.
    pub fn differences(&self, others: &[Self]) -> Vec<(Key, String)> {
        let mut flags =
            distinct(others.iter().flat_map(|other| self.given.flags_from(&other.given)));
        flags.retain(|(key, _)| ![Key::Projection, Key::Format].contains(key));
        flags.sort();
        flags
    }
}
