//! From what the user would say in their engine to what reaches the GPU.

use super::Case;
use crate::engine::{Backend, FieldOfView, Platform, Profile};
use crate::input::settings::{CameraSettings, CaseSettings, Invalid, Key, invalid};
use crate::projection::{Api, Projection, Stage};
use crate::text::show::round_to;

/// The settings that can be left open. The last is left to the device.
pub const DECIDED: [Key; 13] = [
    Key::Projection,
    Key::Format,
    Key::Near,
    Key::Far,
    Key::Clip,
    Key::Compare,
    Key::LogC,
    Key::Fov,
    Key::OrthoHeight,
    Key::Handedness,
    Key::Transform,
    Key::Positions,
    Key::Snap,
];

/// Gives the open settings the values that the preset, the API, the platform and the unit decide.
pub fn decide(settings: &mut CaseSettings) -> Result<(), Invalid> {
    let CameraSettings { platform, api, .. } = settings.camera;
    if let Some((platform, api)) = platform.zip(api).filter(|(platform, api)| !platform.has(*api)) {
        invalid!(at Key::Api, "--platform {platform} has no {api}; drop one of the two");
    }
    let mut decided = settings.clone();
    let camera = &mut decided.camera;
    // Engines take the logarithm of a distance in world units.
    camera.log_c = camera.world_unit().count(1.0);
    if let Some(api) = api.or((platform == Some(Platform::Web)).then_some(Api::OpenGl)) {
        camera.clip = api.clip();
    }
    if let Some(profile) = camera.profile() {
        let Some(backend) = camera.backend() else {
            let api = api.map(|api| format!(" with {api}")).unwrap_or_default();
            invalid!(
                at Key::Platform,
                "the preset does not know {} on {}{api}; `depthbench presets` lists its platforms",
                profile.title,
                platform.unwrap_or(Platform::Desktop)
            );
        };
        decide_as_engine(&mut decided, profile, backend);
        // Its own log depth is the only one that an engine has.
        if settings.camera.projection == Projection::Log {
            settings.camera.projection = backend.log;
        }
    }
    settings.take_open_from(&decided);
    Ok(())
}

fn decide_as_engine(settings: &mut CaseSettings, profile: &Profile, backend: &Backend) {
    let CaseSettings { camera, depth, open, .. } = settings;
    let unit = camera.world_unit();
    if open.contains(&Key::Projection) {
        camera.projection = match backend.projection {
            // An engine's log depth goes on top of its perspective matrix.
            own if camera
                .matrix
                .as_ref()
                .is_some_and(|matrix| own.stage() == Stage::Matrix || matrix.is_orthographic()) =>
            {
                Projection::Matrix
            }
            own if camera.projection.is_ortho() => {
                Projection::of_matrix(true, own.is_reversed(), false)
            }
            own => own,
        };
    }
    if camera.api.is_none_or(|api| profile.has(api)) {
        let with_reversal = profile.reversed_clip.filter(|_| camera.projection.is_reversed());
        camera.clip = with_reversal.unwrap_or(backend.clip);
    }
    camera.transform = backend.transform.unwrap_or(profile.transform);
    camera.positions = profile.positions;
    depth.format = backend
        .reversed_format
        .filter(|_| camera.projection.is_reversed())
        .unwrap_or(backend.format);
    depth.compare = profile.compare;
    if camera.matrix.is_some() {
        return;
    }

    let planes = if camera.projection.is_ortho() { profile.ortho_planes } else { profile.planes };
    let extent = profile.extent.map(|default| camera.extent.unwrap_or(unit.to_metres(default)));
    [camera.near, camera.far] = planes.map(|plane| match extent {
        Some(extent) => Some(round_to(plane * extent, 12)),
        None => Some(unit.to_metres(plane)),
    });
    if profile.ortho_is_in_pixels {
        camera.ortho_height = unit.to_metres(camera.size[1].into());
    } else if profile.fixed_unit.is_none() {
        camera.ortho_height = unit.to_metres(CameraSettings::default().ortho_height);
    }
    camera.handedness = Some(profile.handedness);
    if !camera.gives_all_sides() {
        [camera.fov, camera.fov_x] = match profile.fov {
            FieldOfView::Vertical(angle) => [Some(angle), None],
            FieldOfView::Horizontal(angle) => [None, Some(angle)],
        };
    }
}

impl Case {
    /// The same case on the other platforms of its engine, as far as the user left that open. Each
    /// has another depth buffer, and comes with the flag that selects it.
    pub fn on_other_platforms(&self) -> Vec<((Key, String), Self)> {
        let CameraSettings { preset, platform, api, .. } = self.given.camera;
        let mut others = Vec::new();
        if preset.is_some() && platform.is_none() {
            let former = self.camera.settings.profile().and_then(|profile| profile.former_platform);
            let is_current = |other: &&Platform| former.is_none_or(|(gone, _)| gone != **other);
            for &other in Platform::ALL.iter().filter(is_current) {
                let case = self.with(|settings| settings.camera.platform = Some(other));
                others.extend(case.map(|case| ((Key::Platform, other.to_string()), case)));
            }
        }
        // Many phones have only OpenGL ES.
        if preset.is_some() && platform == Some(Platform::Mobile) && api.is_none() {
            let case = self.with(|settings| settings.camera.api = Some(Api::OpenGl));
            others.extend(case.map(|case| ((Key::Api, Api::OpenGl.to_string()), case)));
        }
        let coarser = self.camera.settings.profile().and_then(|profile| profile.coarser_format);
        if let Some((format, _)) =
            coarser.filter(|_| self.is_open(Key::Format) && platform != Some(Platform::Desktop))
        {
            let case = self.with(|settings| settings.depth.format = format);
            others.extend(case.map(|case| ((Key::Format, format.to_string()), case)));
        }
        let depth = |case: &Self| (case.camera.lens, case.camera.settings.clip, case.depth.format);
        others.retain(|(_, other)| depth(other) != depth(self));
        others
    }
}
