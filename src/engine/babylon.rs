//! Babylon.js.

use super::cure::{FIXED_SHADERS, IN_LINE_SHADER, Way, code};
use super::{Adjustment, Backend, Context, FieldOfView, Platform, Profile, USUAL};
use crate::projection::Api::{OpenGl, WebGpu};
use crate::projection::Projection::Standard;
use crate::projection::{Format, Handedness};
use crate::text::show::number;

pub const PROFILE: Profile = Profile {
    title: "Babylon.js",
    backends: &[
        Backend::new("on WebGL", Platform::ALL, &[OpenGl], Standard, Format::D24).run_in("9.35"),
        Backend::new("on WebGPU", Platform::ALL, &[WebGpu], Standard, Format::D24),
    ],
    planes: [1.0, 10_000.0],
    ortho_planes: [1.0, 10_000.0],
    ortho_is_in_pixels: true,
    fov: FieldOfView::Vertical(0.8f64.to_degrees()),
    handedness: Handedness::Left,
    source: "BabylonJS/Babylon.js: camera.ts, default.vertex.fx",
    caveat: "The browser chooses the format.",
    shadows: Some(&super::shadows_of_engines::BABYLON),
    way,
    ..USUAL
};

fn way(adjustment: &Adjustment, context: &Context) -> Way {
    match *adjustment {
        Adjustment::Planes { near, far } => {
            code(context.set_planes([near, far], ["camera.minZ = {};", "camera.maxZ = {};"]), "")
        }
        Adjustment::Bias { constant, slope } => {
            let [units, factor] = [-constant, -slope].map(number);
            code(
                format!("material.zOffsetUnits = {units}; material.zOffset = {factor};"),
                context.biased_material(),
            )
        }
        // With the reversed test still on, log depth would show the farthest surface.
        Adjustment::LogDepth if context.was_reversed => code(
            "engine.useReverseDepthBuffer = false; material.useLogarithmicDepth = true;",
            "on every material",
        ),
        Adjustment::LogDepth => code("material.useLogarithmicDepth = true;", "on every material"),
        Adjustment::NoLogDepth => {
            code("material.useLogarithmicDepth = false;", "on every material")
        }
        Adjustment::PullLines { .. } => IN_LINE_SHADER,
        // Log depth would stay unreversed under the reversed test.
        Adjustment::ReversedZ if context.had_log_depth => code(
            "material.useLogarithmicDepth = false; engine.useReverseDepthBuffer = true;",
            "on every material",
        ),
        Adjustment::ReversedZ => code("engine.useReverseDepthBuffer = true;", ""),
        Adjustment::ZeroToOneClip => {
            Way::Unavailable("on WebGL it clips to -1..1, even with reversed-Z")
        }
        Adjustment::Format(_) => Way::Unavailable("the browser chooses the canvas's depth format"),
        Adjustment::CameraRelative => code(
            "engine = new BABYLON.Engine(canvas, true, { useLargeWorldRendering: true });",
            "as the first engine of the page; keep the large offset in mesh.position",
        ),
        Adjustment::SeparateMatrices => FIXED_SHADERS,
        Adjustment::Split { .. } => Way::Advice(
            "put two cameras into scene.activeCameras, the far one first, each with its minZ and maxZ",
        ),
    }
}
