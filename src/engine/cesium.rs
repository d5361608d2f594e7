//! CesiumJS.

use super::cure::{FIXED_DEPTH, FIXED_SHADERS, IN_LINE_SHADER, Way, code};
use super::{Adjustment, Backend, Context, FieldOfView, Platform, Profile, Splitting, USUAL};
use crate::projection::Api::OpenGl;
use crate::projection::Projection::LogOffset;
use crate::projection::{Format, Positions, Transform};
use crate::text::show::number;
use crate::text::units::Unit;

pub const PROFILE: Profile = Profile {
    title: "Cesium",
    backends: &[Backend {
        log: LogOffset,
        ..Backend::new("on WebGL", Platform::ALL, &[OpenGl], LogOffset, Format::D24).run_in("1.148")
    }],
    fixed_unit: Some(Unit::Metre),
    planes: [0.1, 1e10],
    ortho_planes: [1.0, 5e8],
    fov: FieldOfView::Horizontal(60.0),
    transform: Transform::CameraRelative,
    positions: Positions::EarthFixed,
    camera_relative: "the offset is in a modelMatrix",
    splitting: Some(Splitting { ratio: 1e3, log_ratio: 1e9, overlap: 1e-4 }),
    decals: Some(
        "leave out `height`, so that polygons lie on the ground, and order them with zIndex",
    ),
    source: "CesiumGS/cesium: Scene.js, View.js, Camera.js, EncodedCartesian3.js, writeLogDepth.glsl",
    caveat: "It fits its planes to what is in view before it splits the frustum. The preset splits \
             from --near on, as under a globe. Models test or-equal, and other primitives strict.",
    way,
    ..USUAL
};

fn way(adjustment: &Adjustment, context: &Context) -> Way {
    match *adjustment {
        Adjustment::Planes { near, far } => {
            let templates = ["camera.frustum.near = {};", "camera.frustum.far = {};"];
            code(context.set_planes([near, far], templates), "")
        }
        Adjustment::Bias { constant, slope } => {
            let [units, factor] = [-constant, -slope].map(number);
            let offset = format!("{{ enabled: true, units: {units}, factor: {factor} }}");
            code(
                format!("renderState.polygonOffset = {offset};"),
                "it has no effect while scene.logarithmicDepthBuffer is on",
            )
        }
        Adjustment::LogDepth => code("scene.logarithmicDepthBuffer = true;", ""),
        Adjustment::NoLogDepth => code("scene.logarithmicDepthBuffer = false;", ""),
        Adjustment::PullLines { .. } => IN_LINE_SHADER,
        Adjustment::CameraRelative => {
            Way::Advice("keep the large offset in the modelMatrix, not in the vertices")
        }
        Adjustment::ReversedZ | Adjustment::ZeroToOneClip | Adjustment::Format(_) => FIXED_DEPTH,
        Adjustment::SeparateMatrices => FIXED_SHADERS,
        Adjustment::Split { .. } => Way::Unavailable("it chooses its own splits"),
    }
}
