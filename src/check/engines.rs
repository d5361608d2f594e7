//! A cure in the words of an engine: the setting to paste, or why the engine cannot do it.

use super::{Change, Question};
use crate::projection::{Clip, Format};
use crate::settings::Engine;
use crate::text::show::number;
use crate::text::units::{Lengths, Unit};

/// How an engine makes some changes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EngineSetting {
    /// Code or a setting, with its conditions in a comment; or why there is none.
    pub text: String,
    pub available: bool,
    /// Whether it was read in the engine's source or manual. That an engine lacks something was
    /// mostly only searched for.
    pub confirmed: bool,
}

/// How an engine makes one change.
enum Way {
    /// The code, and the condition under which it works, which may be empty.
    Code(String, &'static str),
    /// Nothing needs to be added for this change.
    Included,
    /// Why the engine cannot.
    Unavailable(&'static str),
    /// No such setting was found, but it may exist.
    NotFound(&'static str),
}

fn code(text: impl Into<String>, condition: &'static str) -> Way {
    Way::Code(text.into(), condition)
}

/// What the functions below need to know about a cure.
struct Context<'a> {
    /// The question after all its changes.
    after: &'a Question,
    changes: &'a [Change],
}

impl Context<'_> {
    fn is_reversed(&self) -> bool {
        self.after.case.camera.is_reversed()
    }

    /// The constant and the slope factor of the bias, both positive toward the eye. The engines
    /// keep one sign whether depth is reversed or not, and Vulkan does not.
    fn bias(&self) -> [f64; 2] {
        let (depth, sign) = (&self.after.case.depth, if self.is_reversed() { 1.0 } else { -1.0 });
        [depth.bias_constant, depth.bias_slope].map(|part| sign * part + 0.0)
    }

    /// The same as text, negative toward the eye.
    fn negative_bias(&self) -> [String; 2] {
        self.bias().map(|part| number(-part))
    }
}

/// How `engine` makes `changes`, which give the question `after`.
pub fn setting(engine: Engine, changes: &[Change], after: &Question) -> EngineSetting {
    let context = Context { after, changes };
    let (mut parts, mut conditions) = (Vec::new(), Vec::new());
    for &change in changes {
        let change_in_unit = in_unit(change, after.lengths());
        let way = in_any_engine(change, after.lengths()).unwrap_or_else(|| match engine {
            Engine::ThreeJs => three_js(change_in_unit, &context),
            Engine::Babylon => babylon(change_in_unit, &context),
            Engine::Cesium => cesium(change_in_unit, &context),
            Engine::Bevy => bevy(change_in_unit, &context),
            Engine::Godot => godot(change_in_unit),
            Engine::Unity => unity(change_in_unit, &context),
            Engine::Unreal => unreal(change),
        });
        let unavailable = |why: &str, confirmed| {
            let doubt = if confirmed { "" } else { " (not confirmed)" };
            let text = format!("unavailable in {}: {why}{doubt}", engine.title());
            EngineSetting { text, available: false, confirmed }
        };
        match way {
            Way::Code(text, condition) => {
                parts.push(text);
                conditions.extend(Some(condition).filter(|condition| !condition.is_empty()));
            }
            Way::Included => {}
            Way::Unavailable(why) => return unavailable(why, true),
            Way::NotFound(why) => return unavailable(why, false),
        }
    }
    let comment = if engine == Engine::Godot { "#" } else { "//" };
    if !conditions.is_empty() {
        parts.push(format!("{comment} {}", conditions.join("; ")));
    }
    let text = parts.join(" ").trim().to_owned();
    let text = if text.starts_with("//") { text.replacen("//", comment, 1) } else { text };
    EngineSetting { text, available: true, confirmed: true }
}

/// `change` with its planes in the unit of the user's world.
fn in_unit(change: Change, lengths: Lengths) -> Change {
    match change {
        Change::NearPlane(near) => Change::NearPlane(lengths.count(near)),
        Change::FarPlane(far) => Change::FarPlane(lengths.count(far)),
        Change::Planes { near, far } => {
            Change::Planes { near: lengths.count(near), far: lengths.count(far) }
        }
        other => other,
    }
}

/// Changes to the scene, which need no setting of the engine.
fn in_any_engine(change: Change, lengths: Lengths) -> Option<Way> {
    let advice = match change {
        Change::Subdivide(cell) => {
            format!("cut the rear surface into cells of {} or less", lengths.show(cell))
        }
        Change::SmallerQuads => "cut the surfaces into smaller triangles".to_owned(),
        Change::Gap(gap) => format!("move the surfaces {} apart", lengths.show(gap)),
        Change::ObliquePlane(at) => {
            format!("move the clip plane to {} from the eye", lengths.show(at))
        }
        _ => return None,
    };
    Some(code(format!("// {advice}"), ""))
}

/// The code that sets the planes of `change`, with `near` and `far` giving the statement for each.
fn planes(
    change: Change,
    near: impl Fn(String) -> String,
    far: impl Fn(String) -> String,
) -> String {
    match change {
        Change::NearPlane(at) => near(number(at)),
        Change::FarPlane(at) => far(number(at)),
        Change::Planes { near: from, far: to } => {
            format!("{} {}", near(number(from)), far(number(to)))
        }
        _ => String::new(),
    }
}

const NO_LOG_DEPTH: Way = Way::NotFound("it has no logarithmic depth");
const FIXED_DEPTH: Way = Way::NotFound("the engine chooses the depth format and the convention");
const FIXED_SHADERS: Way =
    Way::NotFound("its built-in shaders decide how the matrices are applied");

fn three_js(change: Change, context: &Context) -> Way {
    let (camera, format) = (&context.after.case.camera, context.after.case.depth.format);
    let target = |kind: &str| {
        code(
            format!(
                "target = new THREE.WebGLRenderTarget(width, height, {{ depthTexture: new \
                 THREE.DepthTexture(width, height, THREE.{kind}) }}); \
                 renderer.setRenderTarget(target);"
            ),
            "the canvas has no float depth, so render into this target and then copy it to the canvas",
        )
    };
    match change {
        Change::NearPlane(_) | Change::FarPlane(_) | Change::Planes { .. } => {
            let set = planes(
                change,
                |at| format!("camera.near = {at};"),
                |at| format!("camera.far = {at};"),
            );
            code(format!("{set} camera.updateProjectionMatrix();"), "")
        }
        Change::Bias { .. } | Change::FlipBias { .. } => {
            let [units, factor] = context.negative_bias();
            code(
                format!(
                    "material.polygonOffset = true; material.polygonOffsetUnits = {units}; \
                     material.polygonOffsetFactor = {factor};"
                ),
                "on the material of the nearer surface",
            )
        }
        Change::LogDepth => code(
            "renderer = new THREE.WebGLRenderer({ logarithmicDepthBuffer: true });",
            "without reversedDepthBuffer, which turns it off",
        ),
        Change::ZeroToOneClip if context.changes.contains(&Change::ReversedZ) => Way::Included,
        Change::ZeroToOneClip if context.is_reversed() => code(
            "renderer = new THREE.WebGLRenderer({ reversedDepthBuffer: true });",
            "needs EXT_clip_control",
        ),
        Change::ZeroToOneClip => Way::Unavailable("it clips to 0..1 only together with reversed-Z"),
        Change::ReversedZ if camera.settings.clip != Clip::ZeroToOne => {
            Way::Unavailable("its reversed-Z always clips to 0..1")
        }
        Change::ReversedZ => {
            let renderer = "renderer = new THREE.WebGLRenderer({ reversedDepthBuffer: true });";
            let sets_format =
                context.changes.iter().any(|change| matches!(change, Change::Format(_)));
            match target("FloatType") {
                // The format was a float already, and must stay one.
                Way::Code(target, _) if format.unorm_bits().is_none() && !sets_format => code(
                    format!("{renderer} {target}"),
                    "needs EXT_clip_control, and this target, as the canvas has no float depth",
                ),
                _ => code(renderer, "needs EXT_clip_control"),
            }
        }
        Change::Format(Format::D32f | Format::D32fs8) => target("FloatType"),
        Change::Format(_) => code("// render to the canvas, which has 24 bits", ""),
        Change::CameraRelative => code(
            "geometry.translate(-offset.x, -offset.y, -offset.z); mesh.position.add(offset);",
            "offset is where the mesh lies; with WebGPURenderer set renderer.highPrecision too",
        ),
        Change::SeparateMatrices => {
            code("// three.js applies the two matrices separately already", "")
        }
        Change::ObliquePlane(_) | Change::SmallerQuads | Change::Subdivide(_) | Change::Gap(_) => {
            Way::Included
        }
    }
}

fn babylon(change: Change, context: &Context) -> Way {
    match change {
        Change::NearPlane(_) | Change::FarPlane(_) | Change::Planes { .. } => code(
            planes(
                change,
                |at| format!("camera.minZ = {at};"),
                |at| format!("camera.maxZ = {at};"),
            ),
            "",
        ),
        Change::Bias { .. } | Change::FlipBias { .. } => {
            let [units, factor] = context.negative_bias();
            code(
                format!("material.zOffsetUnits = {units}; material.zOffset = {factor};"),
                "on the material of the nearer surface",
            )
        }
        Change::LogDepth => code("material.useLogarithmicDepth = true;", "on every material"),
        Change::ReversedZ => code("engine.useReverseDepthBuffer = true;", ""),
        Change::ZeroToOneClip => {
            Way::Unavailable("on WebGL it clips to -1..1, even with reversed-Z")
        }
        Change::Format(_) => Way::Unavailable("the browser chooses the canvas's depth format"),
        Change::CameraRelative => code(
            "engine = new BABYLON.Engine(canvas, true, { useLargeWorldRendering: true });",
            "keep the large offset in mesh.position",
        ),
        Change::SeparateMatrices => FIXED_SHADERS,
        Change::ObliquePlane(_) | Change::SmallerQuads | Change::Subdivide(_) | Change::Gap(_) => {
            Way::Included
        }
    }
}

fn cesium(change: Change, context: &Context) -> Way {
    match change {
        Change::NearPlane(_) | Change::FarPlane(_) | Change::Planes { .. } => code(
            planes(
                change,
                |at| format!("camera.frustum.near = {at};"),
                |at| format!("camera.frustum.far = {at};"),
            ),
            "",
        ),
        Change::Bias { .. } | Change::FlipBias { .. } => {
            let [units, factor] = context.negative_bias();
            code(
                format!(
                    "renderState.polygonOffset = {{ enabled: true, units: {units}, factor: {factor} }};"
                ),
                "it has no effect while scene.logarithmicDepthBuffer is on",
            )
        }
        Change::LogDepth => code("scene.logarithmicDepthBuffer = true;", ""),
        Change::CameraRelative => {
            code("// keep the large offset in the modelMatrix, not in the vertices", "")
        }
        Change::ReversedZ | Change::ZeroToOneClip | Change::Format(_) => FIXED_DEPTH,
        Change::SeparateMatrices => FIXED_SHADERS,
        Change::ObliquePlane(_) | Change::SmallerQuads | Change::Subdivide(_) | Change::Gap(_) => {
            Way::Included
        }
    }
}

fn bevy(change: Change, context: &Context) -> Way {
    match change {
        Change::NearPlane(near) => {
            code(format!("PerspectiveProjection {{ near: {near:?}, ..default() }}"), "")
        }
        Change::FarPlane(_) | Change::Planes { .. } => {
            Way::Unavailable("its matrix has no far plane")
        }
        Change::Bias { .. } | Change::FlipBias { .. } => match context.bias() {
            [constant, 0.0] => code(
                format!("StandardMaterial {{ depth_bias: {constant:?}, ..default() }}"),
                "on the material of the nearer surface",
            ),
            _ => Way::Unavailable(
                "StandardMaterial::depth_bias is a constant, and this needs a slope term",
            ),
        },
        Change::LogDepth => NO_LOG_DEPTH,
        Change::CameraRelative => Way::NotFound("it has no camera-relative rendering of its own"),
        Change::ReversedZ | Change::ZeroToOneClip | Change::Format(_) => FIXED_DEPTH,
        Change::SeparateMatrices => FIXED_SHADERS,
        Change::ObliquePlane(_) | Change::SmallerQuads | Change::Subdivide(_) | Change::Gap(_) => {
            Way::Included
        }
    }
}

fn godot(change: Change) -> Way {
    match change {
        Change::NearPlane(_) | Change::FarPlane(_) | Change::Planes { .. } => code(
            planes(
                change,
                |at| format!("$Camera3D.near = {at};"),
                |at| format!("$Camera3D.far = {at};"),
            ),
            "",
        ),
        Change::Bias { .. } | Change::FlipBias { .. } => {
            Way::Unavailable("its materials have no depth bias")
        }
        Change::LogDepth => NO_LOG_DEPTH,
        Change::CameraRelative => {
            code("scons precision=double", "this builds the engine itself again")
        }
        Change::Format(_) => code("// use the Forward+ renderer, which has float depth", ""),
        Change::ReversedZ | Change::ZeroToOneClip => {
            code("// use Godot 4.3 or later, with Forward+", "")
        }
        Change::SeparateMatrices => FIXED_SHADERS,
        Change::ObliquePlane(_) | Change::SmallerQuads | Change::Subdivide(_) | Change::Gap(_) => {
            Way::Included
        }
    }
}

fn unity(change: Change, context: &Context) -> Way {
    match change {
        Change::NearPlane(_) | Change::FarPlane(_) | Change::Planes { .. } => code(
            planes(
                change,
                |at| format!("camera.nearClipPlane = {at}f;"),
                |at| format!("camera.farClipPlane = {at}f;"),
            ),
            "",
        ),
        Change::Bias { .. } | Change::FlipBias { .. } => {
            let [units, factor] = context.negative_bias();
            code(
                format!("Offset {factor}, {units}"),
                "in the ShaderLab pass of the nearer surface; the manual gives a range of -1 to 1, \
                 and that more works is not confirmed",
            )
        }
        Change::LogDepth => NO_LOG_DEPTH,
        Change::CameraRelative => code("// use HDRP, which is camera-relative by default", ""),
        Change::ReversedZ | Change::ZeroToOneClip | Change::Format(_) => {
            Way::Unavailable("the platform decides the depth format and the convention")
        }
        Change::SeparateMatrices => FIXED_SHADERS,
        Change::ObliquePlane(_) | Change::SmallerQuads | Change::Subdivide(_) | Change::Gap(_) => {
            Way::Included
        }
    }
}

fn unreal(change: Change) -> Way {
    match change {
        Change::NearPlane(near) => code(
            format!("r.SetNearClipPlane {}", number(Unit::Centimetre.count(near))),
            "a console command, in centimetres",
        ),
        Change::FarPlane(_) | Change::Planes { .. } => {
            Way::Unavailable("its matrix has no far plane")
        }
        Change::Bias { .. } | Change::FlipBias { .. } => Way::NotFound(
            "its materials have no depth bias; Pixel Depth Offset on the rear surface can open a \
             gap instead",
        ),
        Change::LogDepth => NO_LOG_DEPTH,
        Change::CameraRelative => code("// keep the large offset in the actor's transform", ""),
        Change::ReversedZ | Change::ZeroToOneClip | Change::Format(_) => FIXED_DEPTH,
        Change::SeparateMatrices => FIXED_SHADERS,
        Change::ObliquePlane(_) | Change::SmallerQuads | Change::Subdivide(_) | Change::Gap(_) => {
            Way::Included
        }
    }
}
