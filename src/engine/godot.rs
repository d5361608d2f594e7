//! Godot.

use super::Platform::{self, Desktop, Mobile, Web};
use super::cure::{FIXED_SHADERS, IN_LINE_SHADER, IN_YOUR_LOG_SHADER, NO_LOG_DEPTH, Way, code};
use super::{Adjustment, Backend, Context, FieldOfView, NameRule, Profile, USUAL};
use crate::projection::Api::{D3d, Metal, OpenGl, Vulkan};
use crate::projection::Projection::{Reversed, Standard};
use crate::projection::{Format, Positions, Transform};

pub const PROFILE: Profile = Profile {
    title: "Godot",
    backends: &[
        Backend::new(
            "4 with Forward+ on desktop",
            &[Desktop],
            &[Vulkan, D3d, Metal],
            Reversed,
            Format::D32fs8,
        ),
        Backend::new("4 with the Mobile renderer", &[Mobile], &[Vulkan], Reversed, Format::D24s8),
        // Apple's GPUs have no D24, so the renderer takes its second choice.
        Backend::new("4 on iOS", &[Mobile], &[Metal], Reversed, Format::D32fs8),
        Backend::new(
            "4 with the Compatibility renderer",
            Platform::ALL,
            &[OpenGl],
            Reversed,
            Format::D24s8,
        ),
    ],
    planes: [0.05, 4000.0],
    ortho_planes: [0.05, 4000.0],
    fov: FieldOfView::Vertical(75.0),
    transform: Transform::Separate,
    hides_reversal: true,
    shadows: Some(&super::shadows_of_engines::GODOT),
    name_rules: &[NameRule::ImportHint],
    source: "godotengine/godot: Camera3D.xml, render_scene_buffers_rd.cpp, \
             render_scene_buffers_gles3.cpp, rasterizer_scene_gles3.cpp",
    decals: Some("a Decal node, with Forward+ or the Mobile renderer"),
    assumed: "the depth test",
    caveat: "Reversed-Z came with 4.3. For Godot 4.0 to 4.2, add --projection standard.",
    comment: "#",
    way,
    ..USUAL
};

pub const VERSION_3: Profile = Profile {
    title: "Godot 3",
    backends: &[
        Backend::new("with GLES3", Platform::ALL, &[OpenGl], Standard, Format::D24s8).run_in("3.2")
    ],
    planes: [0.05, 100.0],
    ortho_planes: [0.05, 100.0],
    fov: FieldOfView::Vertical(70.0),
    positions: Positions::F32,
    source: "godotengine/godot, branch 3.x: Camera.xml, rasterizer_storage_gles3.cpp",
    decals: None,
    shadows: None,
    coarser_format: Some((Format::D16, "on some phones with GLES2")),
    caveat: "With GLES2, some phones have 16 bits; for those add --format d16.",
    way: |adjustment, context| match *adjustment {
        Adjustment::Planes { near, far } => {
            code(context.set_planes([near, far], ["$Camera.near = {};", "$Camera.far = {};"]), "")
        }
        Adjustment::ReversedZ | Adjustment::ZeroToOneClip | Adjustment::Format(_) => {
            Way::Unavailable("reversed-Z and float depth came with Godot 4")
        }
        Adjustment::CameraRelative => Way::Unavailable("double precision came with Godot 4"),
        _ => way(adjustment, context),
    },
    ..PROFILE
};

fn way(adjustment: &Adjustment, context: &Context) -> Way {
    match *adjustment {
        Adjustment::Planes { near, far } => {
            let templates = ["$Camera3D.near = {};", "$Camera3D.far = {};"];
            code(context.set_planes([near, far], templates), "")
        }
        Adjustment::Bias { .. } => Way::Unavailable("its materials have no depth bias"),
        Adjustment::LogDepth => NO_LOG_DEPTH,
        Adjustment::NoLogDepth => IN_YOUR_LOG_SHADER,
        Adjustment::PullLines { .. } => IN_LINE_SHADER,
        Adjustment::ReversedZ | Adjustment::ZeroToOneClip | Adjustment::Format(_)
            if context.platform == Some(Mobile) =>
        {
            Way::Unavailable("only Forward+ has a float buffer, and that is made for desktops")
        }
        Adjustment::CameraRelative => {
            code("scons precision=double", "this builds the engine itself again")
        }
        Adjustment::ReversedZ | Adjustment::ZeroToOneClip | Adjustment::Format(_)
            if context.platform == Some(Web) =>
        {
            Way::Unavailable("on the web it has only the Compatibility renderer")
        }
        Adjustment::ReversedZ | Adjustment::ZeroToOneClip | Adjustment::Format(_) => {
            Way::Advice("use the Forward+ renderer of Godot 4.3 or later")
        }
        Adjustment::SeparateMatrices => FIXED_SHADERS,
        Adjustment::Split { .. } => Way::Advice(
            "draw the near part with a second camera, into a viewport with a transparent \
             background, and lay that over the far part",
        ),
    }
}
