//! React Three Fiber. It is three.js, whose camera and renderer are set by the props of `Canvas`.

use super::cure::Way;
use super::threejs::{self, WEBGL, WEBGPU};
use super::{Adjustment, Context, FieldOfView, Profile};
use crate::projection::Api::WebGpu;

pub const PROFILE: Profile = Profile {
    title: "React Three Fiber",
    backends: &[WEBGL.run_in("9.8"), WEBGPU],
    planes: [0.1, 1000.0],
    ortho_planes: [0.1, 1000.0],
    ortho_is_in_pixels: true,
    fov: FieldOfView::Vertical(75.0),
    markup_comment: ["//", ""],
    source: "@react-three/fiber 9.8: the default camera of Canvas; three.js",
    way,
    ..threejs::PROFILE
};

/// Its canvas has this many samples, unless the user turns that off.
const USUAL_SAMPLES: u32 = 4;

/// All that concerns the canvas goes into one element, which comes with the first such adjustment.
fn way(adjustment: &Adjustment, context: &Context) -> Way {
    let is_of_canvas = |adjustment: &Adjustment| {
        let has_code = matches!(threejs::way(adjustment, context), Way::Code(..));
        has_code && !matches!(adjustment, Adjustment::Bias { .. } | Adjustment::Split { .. })
    };
    if let Adjustment::Split { .. } = adjustment {
        threejs::IN_OWN_LOOP
    } else if !is_of_canvas(adjustment) {
        threejs::way(adjustment, context)
    } else if context.adjustments.iter().find(|other| is_of_canvas(other)) == Some(adjustment) {
        canvas(context)
    } else {
        Way::Included
    }
}

fn canvas(context: &Context) -> Way {
    let is_webgpu = context.backend.apis == [WebGpu];
    let mut props = Vec::new();
    let mut options = Vec::new();
    for adjustment in &context.adjustments {
        match *adjustment {
            Adjustment::Planes { near, far } => {
                let planes = context.set_planes([near, far], ["near: {},", "far: {},"]);
                props.push(format!("camera={{{{ {} }}}}", planes.trim_end_matches(',')));
            }
            Adjustment::LogDepth => options.push("logarithmicDepthBuffer: true"),
            Adjustment::NoLogDepth => options.push("logarithmicDepthBuffer: false"),
            Adjustment::CameraRelative if is_webgpu => {
                props.push("onCreated={({ gl }) => { gl.highPrecision = true; }}".to_owned());
            }
            Adjustment::ReversedZ | Adjustment::ZeroToOneClip if options.is_empty() => {
                options.push("reversedDepthBuffer: true");
            }
            _ => {}
        }
    }
    let options = options.join(", ");
    if is_webgpu && !options.is_empty() {
        // An object in its place would make a WebGLRenderer.
        props.push(format!(
            "gl={{(props) => new THREE.WebGPURenderer({{\n  ...props, {options},\n}}).init()}}"
        ));
    } else if !options.is_empty() {
        props.push(format!("gl={{{{ {options} }}}}"));
    }
    let separator = if props.len() > 1 { "\n  " } else { " " };
    let tag: String = props.iter().map(|prop| format!("{separator}{prop}")).collect();
    if !threejs::needs_float_target(context) {
        return Way::Markup(format!("<Canvas{tag}>{{children}}</Canvas>"), "");
    }
    let component = FLOAT_DEPTH.replace("SAMPLES", &context.samples.max(USUAL_SAMPLES).to_string());
    Way::Markup(
        format!("{component}\n<Canvas{tag}>\n  <FloatDepth />{{children}}\n</Canvas>"),
        "the composer and its passes are in three/addons",
    )
}

/// The canvas has no float depth, so this renders to a target and copies that.
const FLOAT_DEPTH: &str = "\
function FloatDepth() {
  const { gl, scene, camera, size, viewport } = useThree();
  const composer = useMemo(() => {
    const [width, height] = [size.width * viewport.dpr, size.height * viewport.dpr];
    const options = { type: THREE.HalfFloatType, samples: SAMPLES };
    const target = new THREE.WebGLRenderTarget(width, height, options);
    target.depthTexture = new THREE.DepthTexture(width, height, THREE.FloatType);
    const composer = new EffectComposer(gl, target);
    composer.addPass(new RenderPass(scene, camera));
    composer.addPass(new OutputPass());
    return composer;
  }, [gl, scene, camera, size, viewport.dpr]);
  useEffect(() => () => composer.dispose(), [composer]);
  useFrame(() => composer.render(), 1);
}";
