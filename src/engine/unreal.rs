//! Unreal Engine.

use super::Platform::{Desktop, Mobile, Web};
use super::cure::{FIXED_DEPTH, FIXED_SHADERS, IN_YOUR_LOG_SHADER, NO_LOG_DEPTH, Way, code};
use super::{Adjustment, Backend, Context, FieldOfView, NameRule, Profile, USUAL};
use crate::projection::Api::{D3d, Metal, OpenGl, Vulkan};
use crate::projection::Projection::ReversedInfinite;
use crate::projection::{Format, Handedness, Positions, Transform};
use crate::text::show::number;
use crate::text::units::Unit;

pub const PROFILE: Profile = Profile {
    title: "Unreal",
    name_rules: &[NameRule::LevelSuffix, NameRule::CollisionPrefix],
    backends: &[
        Backend::new(
            "on desktop",
            &[Desktop],
            &[D3d, Vulkan, Metal],
            ReversedInfinite,
            Format::D32fs8,
        ),
        Backend::new(
            "on Android with Vulkan",
            &[Mobile],
            &[Vulkan],
            ReversedInfinite,
            Format::D24s8,
        ),
        Backend::new("on iOS", &[Mobile], &[Metal], ReversedInfinite, Format::D32fs8),
        Backend::new(
            "on OpenGL ES or WebGL",
            &[Mobile, Web],
            &[OpenGl],
            ReversedInfinite,
            Format::D24s8,
        ),
    ],
    former_platform: Some((Web, "HTML5 left Unreal in 4.24, so this answer is for older versions")),
    fixed_unit: Some(Unit::Centimetre),
    planes: [10.0, 1e6],
    ortho_planes: [0.0, 2_097_152.0],
    fov: FieldOfView::Horizontal(90.0),
    handedness: Handedness::Left,
    transform: Transform::CameraRelative,
    camera_relative: "the offset is in the actor's transform",
    decals: Some("a Decal Actor"),
    source: "none: third-party accounts only",
    assumed: "all",
    caveat: "Android has D24 only where a device profile sets r.Vulkan.Depth24Bit, and the preset \
             assumes that one does. Its world is in centimetres. A bare length in a flag is metres, unless you add --unit cm.",
    way,
    ..USUAL
};

/// Transforms in f64 came with version 5.
pub const VERSION_4: Profile =
    Profile { title: "Unreal 4", positions: Positions::F32, former_platform: None, ..PROFILE };

fn way(adjustment: &Adjustment, context: &Context) -> Way {
    match *adjustment {
        Adjustment::Planes { near, far } if context.is_ortho => {
            let templates =
                ["Camera->SetOrthoNearClipPlane({});", "Camera->SetOrthoFarClipPlane({});"];
            code(
                context.set_planes([near, far], templates),
                "from 5.4 on, turn off the automatic ortho planes",
            )
        }
        Adjustment::Planes { near: Some(near), far: None } => code(
            format!("r.SetNearClipPlane {}", number(context.lengths.count(near))),
            "a console command, in centimetres",
        ),
        Adjustment::Planes { .. } => Way::Unavailable("its perspective matrix has no far plane"),
        Adjustment::Bias { .. } => Way::NotFound(
            "its materials have no depth bias; Pixel Depth Offset on the rear surface can open a \
             gap instead",
        ),
        Adjustment::LogDepth => NO_LOG_DEPTH,
        Adjustment::NoLogDepth => IN_YOUR_LOG_SHADER,
        Adjustment::PullLines { .. } => {
            Way::Advice("use World Position Offset toward the camera, in the material of the lines")
        }
        Adjustment::Format(Format::D32f | Format::D32fs8) if context.backend.apis == [Vulkan] => {
            Way::Advice(
                "set r.Vulkan.Depth24Bit=0 in the Android profile of DefaultDeviceProfiles.ini",
            )
        }
        Adjustment::CameraRelative => Way::Advice("keep the large offset in the actor's transform"),
        Adjustment::ReversedZ | Adjustment::ZeroToOneClip | Adjustment::Format(_) => FIXED_DEPTH,
        Adjustment::SeparateMatrices => FIXED_SHADERS,
        Adjustment::Split { .. } => Way::NotFound("its perspective camera has no far plane"),
    }
}
