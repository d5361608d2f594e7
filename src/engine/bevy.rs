//! Bevy.

use super::Platform::{self, Desktop, Mobile, Web};
use super::cure::{FIXED_DEPTH, FIXED_SHADERS, IN_YOUR_LOG_SHADER, NO_LOG_DEPTH, Way, code};
use super::{Adjustment, Backend, Context, FieldOfView, Profile, USUAL};
use crate::projection::Api::{D3d, Metal, OpenGl, Vulkan, WebGpu};
use crate::projection::Projection::ReversedInfinite;
use crate::projection::{Format, Positions};
use crate::text::show::round_to;

pub const PROFILE: Profile = Profile {
    title: "Bevy",
    backends: &[
        Backend::new(
            "on desktop or mobile",
            &[Desktop, Mobile],
            &[WebGpu, Vulkan, D3d, Metal],
            ReversedInfinite,
            Format::D32f,
        )
        .run_in("0.19"),
        // wgpu moves clip z to -1..1 at the end of the vertex shader.
        Backend::new("on WebGL2", Platform::ALL, &[OpenGl], ReversedInfinite, Format::D32f),
        Backend::new("on WebGPU", &[Web], &[WebGpu], ReversedInfinite, Format::D32f),
    ],
    planes: [0.1, 10_000.0],
    ortho_planes: [0.0, 1000.0],
    ortho_is_in_pixels: true,
    fov: FieldOfView::Vertical(45.0),
    positions: Positions::F32,
    has_slope_bias: false,
    shadows: Some(&super::shadows_of_engines::BEVY),
    source: "bevyengine/bevy: camera/projection.rs, core_3d/mod.rs, view_transformations.wgsl",
    caveat: "The `far` of a perspective camera is not in its matrix.",
    way,
    ..USUAL
};

fn way(adjustment: &Adjustment, context: &Context) -> Way {
    match *adjustment {
        Adjustment::Planes { near, far } if context.is_ortho => {
            let field = |name, plane: Option<f64>| {
                plane.map(|at| format!("{name}: {:?}, ", context.lengths.count(at)))
            };
            let planes: String =
                [field("near", near), field("far", far)].into_iter().flatten().collect();
            code(format!("OrthographicProjection {{ {planes}..projection }}"), "")
        }
        Adjustment::Planes { near: Some(near), far: None } => {
            let near = context.lengths.count(near);
            code(
                format!("PerspectiveProjection {{ near: {near:?}, ..default() }}"),
                "in 0.18 this does nothing unless you set near_clip_plane too",
            )
        }
        Adjustment::Planes { .. } => Way::Unavailable("its perspective matrix has no far plane"),
        Adjustment::Bias { constant, slope: 0.0 } if !context.biases_faces => code(
            format!("StandardMaterial {{ depth_bias: {constant:?}, ..default() }}"),
            "on the nearer surface; if that is blended, it is also sorted as so many metres nearer",
        ),
        Adjustment::Bias { .. } if context.biases_faces => Way::Unavailable(
            "faces under lines need a slope term, and StandardMaterial::depth_bias has none",
        ),
        // Its line shader raises depth to the power of 1 + depth_bias. The factor covers rounding.
        Adjustment::PullLines { exponent } => code(
            format!(
                "GizmoConfig {{ depth_bias: {:?}, ..default() }}",
                round_to(1.05 * (exponent - 1.0), 2)
            ),
            "this moves distant lines by a greater share",
        ),
        Adjustment::NoLogDepth => IN_YOUR_LOG_SHADER,
        Adjustment::Bias { .. } => {
            Way::Unavailable("StandardMaterial::depth_bias is a constant, with no slope term")
        }
        Adjustment::LogDepth => NO_LOG_DEPTH,
        Adjustment::CameraRelative => {
            Way::NotFound("it has no camera-relative rendering of its own")
        }
        Adjustment::ZeroToOneClip => {
            Way::Advice("build with the cargo feature webgpu, in place of webgl2")
        }
        Adjustment::ReversedZ | Adjustment::Format(_) => FIXED_DEPTH,
        Adjustment::SeparateMatrices => FIXED_SHADERS,
        Adjustment::Split { .. } => Way::NotFound("its perspective camera has no far plane"),
    }
}
