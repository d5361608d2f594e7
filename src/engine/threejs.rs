//! three.js, and A-Frame on top of it.

use super::cure::{FIXED_DEPTH, IN_LINE_SHADER, Way, code};
use super::{Adjustment, Backend, Context, FieldOfView, Platform, Profile, USUAL};
use crate::projection::Api::{OpenGl, WebGpu};
use crate::projection::Projection::{LogRatio, Standard};
use crate::projection::{Clip, Format, Transform};
use crate::text::show::number;

pub(super) const WEBGL: Backend =
    Backend::new("with WebGLRenderer", Platform::ALL, &[OpenGl], Standard, Format::D24);
/// It multiplies the model and the view matrix in f32, on the GPU.
pub(super) const WEBGPU: Backend = Backend {
    transform: Some(Transform::Separate),
    reversed_format: Some(Format::D32f),
    log: LogRatio,
    ..Backend::new("with WebGPURenderer", Platform::ALL, &[WebGpu], Standard, Format::D24)
};

const SIGNS_BY_VERSION: &str = "these signs are for three.js r187 and later; before that, reversed-Z needs positive units, and in r182 or with WebGPU a positive factor too";

pub const PROFILE: Profile = Profile {
    title: "three.js",
    backends: &[WEBGL.run_in("r187"), WEBGPU],
    planes: [0.1, 2000.0],
    ortho_planes: [0.1, 2000.0],
    fov: FieldOfView::Vertical(50.0),
    transform: Transform::CameraRelativeSeparate,
    camera_relative: "the offset is in mesh.position",
    reversed_clip: Some(Clip::ZeroToOne),
    reversed_bias_caveat: Some(SIGNS_BY_VERSION),
    source: "mrdoob/three.js: PerspectiveCamera.js, Matrix4.js, Material.js, WebGLState.js",
    caveat: "The browser chooses the format.",
    shadows: Some(&super::shadows_of_engines::THREE_JS),
    way,
    ..USUAL
};

pub const A_FRAME: Profile = Profile {
    title: "A-Frame",
    backends: &[WEBGL],
    planes: [0.005, 10_000.0],
    fov: FieldOfView::Vertical(80.0),
    source: "aframe 1.8: components/camera.js; three.js",
    way: |adjustment, context| match *adjustment {
        Adjustment::Planes { near, far } => {
            let planes = context.set_planes([near, far], ["near: {};", "far: {};"]);
            Way::Markup(format!("<a-entity camera=\"{planes}\"></a-entity>"), "")
        }
        Adjustment::LogDepth | Adjustment::NoLogDepth => {
            let is_on = *adjustment == Adjustment::LogDepth;
            let scene = format!("<a-scene renderer=\"logarithmicDepthBuffer: {is_on}\"></a-scene>");
            Way::Markup(scene, "")
        }
        Adjustment::ReversedZ | Adjustment::ZeroToOneClip | Adjustment::Format(_) => FIXED_DEPTH,
        Adjustment::Split { .. } => IN_OWN_LOOP,
        _ => way(adjustment, context),
    },
    ..PROFILE
};

const USE_COMPOSER: &str = "call composer.render() for each frame; see three/addons";

pub(super) const IN_OWN_LOOP: Way = Way::Advice(
    "in a render loop of your own, render the far part, and then the near one with \
     renderer.autoClearColor = false",
);

/// A function that renders the far part and then the near one.
fn render_in_parts(parts: [[f64; 2]; 2], context: &Context) -> String {
    let [[near, overlapping], [at, far]] =
        parts.map(|planes| planes.map(|plane| number(context.lengths.count(plane))));
    format!(
        "function renderInParts() {{
  const background = scene.background;
  for (const [near, far] of [[{at}, {far}], [{near}, {overlapping}]]) {{
    Object.assign(camera, {{ near, far }}).updateProjectionMatrix();
    renderer.render(scene, camera);
    renderer.autoClearColor = false;
    scene.background = null;
  }}
  renderer.autoClearColor = true;
  scene.background = background;
  Object.assign(camera, {{ far: {far} }}).updateProjectionMatrix();
}}"
    )
}

/// Whether the cure must render to a target of its own, since the canvas has no float depth.
pub(super) fn needs_float_target(context: &Context) -> bool {
    let concerns_target = |adjustment: &Adjustment| {
        matches!(adjustment, Adjustment::Format(_) | Adjustment::ReversedZ)
    };
    context.backend.apis != [WebGpu]
        && context.format.unorm_bits().is_none()
        && context.adjustments.iter().any(concerns_target)
}

/// Renders to a target with float depth, and copies that to the canvas.
fn float_target(samples: u32) -> String {
    let samples = if samples > 1 { format!("target.samples = {samples}; ") } else { String::new() };
    format!(
        "target = new THREE.WebGLRenderTarget(width, height, {{ type: THREE.HalfFloatType }}); \
         target.depthTexture = new THREE.DepthTexture(width, height, THREE.FloatType); {samples}\
         composer = new EffectComposer(renderer, target); \
         composer.addPass(new RenderPass(scene, camera)); composer.addPass(new OutputPass());"
    )
}

pub(super) fn way(adjustment: &Adjustment, context: &Context) -> Way {
    let is_webgpu = context.backend.apis == [WebGpu];
    let renderer_with = |option: &str, value: bool| {
        let class = if is_webgpu { "WebGPURenderer" } else { "WebGLRenderer" };
        let msaa = if context.samples > 1 { ", antialias: true" } else { "" };
        format!("renderer = new THREE.{class}({{ {option}: {value}{msaa} }});")
    };
    let renderer = |option| renderer_with(option, true);
    let reversed = renderer("reversedDepthBuffer");
    let needs = if is_webgpu { "" } else { "needs EXT_clip_control" };
    match *adjustment {
        Adjustment::Planes { near, far } => {
            let set = context.set_planes([near, far], ["camera.near = {};", "camera.far = {};"]);
            code(format!("{set} camera.updateProjectionMatrix();"), "")
        }
        Adjustment::Bias { constant, slope } => {
            let [units, factor] = [-constant, -slope].map(number);
            code(
                format!(
                    "material.polygonOffset = true; material.polygonOffsetUnits = {units}; \
                     material.polygonOffsetFactor = {factor};"
                ),
                context.biased_material(),
            )
        }
        Adjustment::LogDepth if context.was_reversed => code(
            renderer("logarithmicDepthBuffer"),
            "without reversedDepthBuffer, which turns it off",
        ),
        Adjustment::LogDepth => code(renderer("logarithmicDepthBuffer"), ""),
        Adjustment::NoLogDepth => code(renderer_with("logarithmicDepthBuffer", false), ""),
        Adjustment::PullLines { .. } => IN_LINE_SHADER,
        Adjustment::ZeroToOneClip if context.adjustments.contains(&Adjustment::ReversedZ) => {
            Way::Included
        }
        Adjustment::ZeroToOneClip if context.is_reversed => code(reversed, needs),
        Adjustment::ZeroToOneClip => {
            Way::Unavailable("it clips to 0..1 only together with reversed-Z")
        }
        Adjustment::ReversedZ if context.clip != Clip::ZeroToOne => {
            Way::Unavailable("its reversed-Z always clips to 0..1")
        }
        Adjustment::Format(_) if is_webgpu && context.is_reversed => Way::Included,
        Adjustment::Format(_) if is_webgpu => FIXED_DEPTH,
        // The format was a float already, and must stay one.
        Adjustment::ReversedZ
            if needs_float_target(context)
                && !context.adjustments.contains(&Adjustment::Format(context.format)) =>
        {
            code(format!("{reversed} {}", float_target(context.samples)), USE_COMPOSER)
        }
        Adjustment::ReversedZ if context.had_log_depth => {
            code(reversed, "without logarithmicDepthBuffer")
        }
        Adjustment::ReversedZ => code(reversed, needs),
        Adjustment::Format(Format::D32f | Format::D32fs8) => {
            code(float_target(context.samples), USE_COMPOSER)
        }
        Adjustment::Format(_) => Way::Advice("render to the canvas, which has 24 bits"),
        Adjustment::CameraRelative if is_webgpu => {
            code("renderer.highPrecision = true;", "keep the large offset in mesh.position")
        }
        Adjustment::CameraRelative => Way::Advice(
            "subtract the large offset in doubles before the vertices or the instance matrices \
             become f32, at export or in the loader, and put it into mesh.position",
        ),
        Adjustment::Split { near_part, far_part } => code(
            render_in_parts([near_part, far_part], context),
            "call it for each frame, in place of renderer.render()",
        ),
        Adjustment::SeparateMatrices => {
            Way::Advice("three.js applies the two matrices separately already")
        }
    }
}
