//! Unity.

use super::Platform::{self, Desktop, Mobile, Web};
use super::cure::{FIXED_SHADERS, IN_LINE_SHADER, IN_YOUR_LOG_SHADER, NO_LOG_DEPTH, Way, code};
use super::{Adjustment, Backend, Context, FieldOfView, NameRule, Profile, USUAL};
use crate::projection::Api::{D3d, Metal, OpenGl, Vulkan, WebGpu};
use crate::projection::Projection::{Reversed, Standard};
use crate::projection::{Format, Positions};
use crate::text::show::number;

pub const PROFILE: Profile = Profile {
    title: "Unity",
    backends: &[
        Backend::new("on desktop", &[Desktop], &[D3d, Vulkan, Metal], Reversed, Format::D32fs8),
        Backend::new("on Android with Vulkan", &[Mobile], &[Vulkan], Reversed, Format::D24s8),
        Backend::new("on iOS", &[Mobile], &[Metal], Reversed, Format::D32fs8),
        Backend::new("on WebGL or OpenGL", Platform::ALL, &[OpenGl], Standard, Format::D24s8),
        Backend::new("on WebGPU", &[Web], &[WebGpu], Reversed, Format::D32fs8),
    ],
    planes: [0.3, 1000.0],
    ortho_planes: [0.3, 1000.0],
    fov: FieldOfView::Vertical(60.0),
    positions: Positions::F32,
    hides_reversal: true,
    shadows: Some(&super::shadows_of_engines::UNITY_URP),
    name_rules: &[NameRule::LevelSuffix],
    source: "Unity manual: platform-specific rendering differences, ShaderLab ZTest and Offset; \
             Unity-Technologies/Graphics: CoreUtils.cs, UniversalRendererData.cs",
    assumed: "the planes and the field of view",
    caveat: "For HDRP, add --transform camera-relative; a Transform stays f32.",
    way,
    ..USUAL
};

fn way(adjustment: &Adjustment, context: &Context) -> Way {
    match *adjustment {
        Adjustment::Planes { near, far } => {
            let templates = ["Camera.main.nearClipPlane = {}f;", "Camera.main.farClipPlane = {}f;"];
            code(context.set_planes([near, far], templates), "")
        }
        Adjustment::Bias { constant, slope } if context.biases_faces => code(
            format!("Offset {}, {}", number(-slope), number(-constant)),
            "in the SubShader of the faces, so that their depth pass has it too; that more than 1 works is not confirmed",
        ),
        Adjustment::Bias { constant, slope } => code(
            format!("Offset {}, {}", number(-slope), number(-constant)),
            "in the SubShader of the nearer surface, so that its depth pass has it too; that more \
             than 1 works is not confirmed",
        ),
        Adjustment::LogDepth => NO_LOG_DEPTH,
        Adjustment::CameraRelative => Way::Advice("use HDRP, which is camera-relative by default"),
        Adjustment::NoLogDepth => IN_YOUR_LOG_SHADER,
        Adjustment::PullLines { .. } => IN_LINE_SHADER,
        Adjustment::Format(Format::D32f | Format::D32fs8) => code(
            "rendererData.depthAttachmentFormat = DepthFormat.Depth_32_Stencil_8;",
            "on the UniversalRendererData of URP; its inspector has this as Depth Attachment Format",
        ),
        Adjustment::Format(_) => code(
            "rendererData.depthAttachmentFormat = DepthFormat.Depth_24_Stencil_8;",
            "on the UniversalRendererData of URP; its inspector has this as Depth Attachment Format",
        ),
        Adjustment::ReversedZ | Adjustment::ZeroToOneClip => {
            Way::Unavailable("the graphics API decides whether depth is reversed")
        }
        Adjustment::SeparateMatrices => FIXED_SHADERS,
        Adjustment::Split { .. } => Way::Advice(
            "draw the near part with a second camera that clears only depth; in URP that is an \
             Overlay camera with Clear Depth",
        ),
    }
}
