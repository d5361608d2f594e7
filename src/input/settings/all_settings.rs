//! The structs that hold one value for every setting of the table.

use glam::DVec3;

use super::setting::ValueKind;
use super::table::{
    CameraSettings, DepthState, Key, LightSettings, RunSettings, ScanSettings, Scene,
};
use crate::engine::{Backend, Engine, Profile};
use crate::gpu::DeviceOptions;
use crate::text::parse::{self, Parsed};
use crate::text::show::round_to;
use crate::text::units::{Lengths, Unit};

/// Settings that say the same thing in different ways. Setting one drops the others.
const ALTERNATIVES: [&[Key]; 9] = [
    &[Key::Together, Key::EachNode],
    &[Key::Json, Key::Markdown],
    &[Key::Bias, Key::StoredBias],
    &[Key::Width, Key::ShadowDistance],
    &[Key::SplitAt, Key::Frusta],
    &[Key::Fov, Key::FovX, Key::NearSize, Key::Frustum, Key::Intrinsics, Key::FovAngles],
    &[Key::QuadSize, Key::SurfaceSize],
    &[Key::Look, Key::LookAt],
    &[Key::Oblique, Key::ObliquePlane],
];

/// One value for each setting of a case. They have not yet been checked against each other.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct CaseSettings {
    pub camera: CameraSettings,
    pub depth: DepthState,
    pub scene: Scene,
    /// The settings that the user left open, for the preset, the unit or the device to decide.
    pub open: Vec<Key>,
}

/// One value for every setting.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    pub case: CaseSettings,
    pub run: RunSettings,
    pub scan: ScanSettings,
    pub shadow: LightSettings,
}

impl Key {
    /// The flag without its dashes, and the TOML key.
    pub fn name(self) -> &'static str {
        self.setting().name
    }

    /// This key, and for the vertical field of view the horizontal one. A preset gives one of them.
    pub fn with_twin(self) -> impl Iterator<Item = Self> {
        [self].into_iter().chain((self == Self::Fov).then_some(Self::FovX))
    }

    /// The other settings that say the same thing in another way.
    pub fn alternatives(self) -> impl Iterator<Item = Self> {
        let group = ALTERNATIVES.into_iter().find(|group| group.contains(&self));
        group.unwrap_or_default().iter().copied().filter(move |other| *other != self)
    }
}

impl Settings {
    /// The text that gives the value of `key` on the command line.
    pub fn text(&self, key: Key) -> String {
        self.value(key).text()
    }

    /// The same, with each length in the user's unit.
    pub fn text_in(&self, key: Key, lengths: Lengths) -> String {
        let numbers = self.value(key).numbers();
        let text = self.text(key);
        let in_unit = || numbers.iter().map(|length| lengths.for_flag(*length)).collect::<Vec<_>>();
        match key.setting().kind {
            _ if lengths.0.is_none() || numbers.is_empty() => text,
            ValueKind::Length | ValueKind::Lengths(_) => {
                in_unit().join(if key == Key::NearSize { "x" } else { "," })
            }
            // Only the last number of a plane is a length.
            _ if key == Key::ObliquePlane => text + "m",
            _ => text,
        }
    }

    /// Checks the numbers of `key` against its range.
    pub fn check_range(&self, key: Key) -> Parsed<()> {
        let [least, greatest] = key.setting().range;
        let numbers = self.value(key).numbers();
        numbers.into_iter().try_for_each(|number| parse::within(number, least..=greatest).map(drop))
    }
}

impl CameraSettings {
    pub fn profile(&self) -> Option<&'static Profile> {
        self.preset.map(Engine::profile)
    }

    /// How the preset's engine renders on this platform and API.
    pub fn backend(&self) -> Option<&'static Backend> {
        self.profile()?.backend(self.platform, self.api)
    }

    /// The engine that printed the user's matrix.
    pub fn matrix_profile(&self) -> Option<&'static Profile> {
        self.matrix_from.or(self.preset).map(Engine::profile)
    }

    /// The unit of a matrix that is pasted or printed.
    pub fn matrix_unit(&self) -> Unit {
        let of_engine = self.matrix_profile().and_then(|profile| profile.fixed_unit);
        self.unit.or(of_engine).unwrap_or(Unit::Metre)
    }

    /// The unit of the numbers in the user's program.
    pub fn world_unit(&self) -> Unit {
        self.profile().and_then(|profile| profile.fixed_unit).or(self.unit).unwrap_or(Unit::Metre)
    }

    /// Moves the origin to the distance that `--origin-distance` gives, and so uses that setting up.
    pub fn apply_origin_distance(&mut self) {
        if let Some(distance) = self.origin_distance.take() {
            let direction =
                self.origin.try_normalize().unwrap_or(DVec3::new(1.0, 0.0, 1.0).normalize());
            self.origin = (direction * distance).map(|coordinate| round_to(coordinate, 12) + 0.0);
        }
    }

    /// Whether the four sides of the frustum are given directly, and not by an angle or a height.
    pub fn gives_all_sides(&self) -> bool {
        let four_numbers = [self.frustum, self.intrinsics, self.fov_angles];
        four_numbers.iter().any(Option::is_some)
            || self.near_size.is_some()
            || self.matrix.is_some()
    }
}

impl RunSettings {
    /// Which device to open, and how.
    pub fn device_options(&self) -> DeviceOptions {
        DeviceOptions {
            device: self.device.clone(),
            validate: self.validate,
            ..DeviceOptions::default()
        }
    }
}
