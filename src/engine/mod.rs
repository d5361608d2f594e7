//! What is known of each engine: its default camera, the depth buffer that it has on each platform,
//! and how it makes a cure. Each engine has one file, with its [`Profile`].

mod babylon;
mod backend;
mod bevy;
mod cesium;
mod cure;
mod godot;
mod mujoco;
mod react_three_fiber;
mod shadows;
mod shadows_of_engines;
mod threejs;
mod unity;
mod unreal;

pub use backend::{Backend, Platform};
pub use cure::{Adjustment, Context, EngineSetting};
pub use shadows::{
    BiasUnit, Choice, Filter, Kernel, Light, LightDefaults, Measure, Method, Shadows, Slice,
    Stored, USUAL_SHADOWS,
};

use crate::projection::{Clip, Compare, Format, Handedness, Positions, Transform};
use crate::text::names::named;
use crate::text::units::Unit;

named! {
    /// An engine.
    pub enum Engine as "preset" {
        ThreeJs = "threejs" | "three",
        ReactThreeFiber = "r3f" | "react-three-fiber",
        AFrame = "aframe",
        Babylon = "babylon" | "babylonjs",
        Cesium = "cesium" | "cesiumjs" | "resium",
        Bevy = "bevy",
        Godot = "godot" | "godot4",
        Godot3 = "godot3",
        Unity = "unity" | "unity3d" | "unity6" | "urp",
        Unreal = "unreal" | "ue5" | "unreal5" | "unreal-engine",
        Unreal4 = "ue4" | "unreal4",
        MuJoCo = "mujoco" | "dm-control",
    }
}

impl Engine {
    pub fn profile(self) -> &'static Profile {
        match self {
            Self::ThreeJs => &threejs::PROFILE,
            Self::ReactThreeFiber => &react_three_fiber::PROFILE,
            Self::AFrame => &threejs::A_FRAME,
            Self::Babylon => &babylon::PROFILE,
            Self::Cesium => &cesium::PROFILE,
            Self::Bevy => &bevy::PROFILE,
            Self::Godot => &godot::PROFILE,
            Self::Godot3 => &godot::VERSION_3,
            Self::Unity => &unity::PROFILE,
            Self::Unreal => &unreal::PROFILE,
            Self::Unreal4 => &unreal::VERSION_4,
            Self::MuJoCo => &mujoco::PROFILE,
        }
    }
}

pub struct Profile {
    /// The name that its makers write.
    pub title: &'static str,
    /// The ways in which it renders. Of those that fit a platform and an API, the first is taken.
    pub backends: &'static [Backend],
    /// A platform that only its older versions have, and a note that says so.
    pub former_platform: Option<(Platform, &'static str)>,
    /// The unit of its world, if the user cannot choose one. Its glTF importer then keeps metres.
    pub fixed_unit: Option<Unit>,
    /// The near and the far plane in world units. With no far plane, the second ends the scene.
    pub planes: [f64; 2],
    pub ortho_planes: [f64; 2],
    /// Whether its orthographic camera has a world unit for each pixel, unless the user sets a size.
    pub ortho_is_in_pixels: bool,
    /// If the planes are multiples of the size of the model: its default size in world units.
    pub extent: Option<f64>,
    pub fov: FieldOfView,
    /// The handedness of its view space.
    pub handedness: Handedness,
    pub transform: Transform,
    pub positions: Positions,
    /// When the engine renders relative to the camera, if `transform` says that it does.
    pub camera_relative: &'static str,
    pub compare: Compare,
    /// The clip range that it turns on together with reversed-Z.
    pub reversed_clip: Option<Clip>,
    /// Whether its user sees an OpenGL-style matrix, which it reverses for the GPU.
    pub hides_reversal: bool,
    /// How it splits the frustum, if it does so by itself.
    pub splitting: Option<Splitting>,
    /// A coarser format that some of its users get, and where.
    pub coarser_format: Option<(Format, &'static str)>,
    /// False if its materials have a depth bias, but only a constant one.
    pub has_slope_bias: bool,
    /// Its way to draw a decal, if that is not a second surface with a bias.
    pub decals: Option<&'static str>,
    /// Where the sign of its bias is another under reversed-Z.
    pub reversed_bias_caveat: Option<&'static str>,
    /// If it hands its user 1 minus the stored depth under reversed-Z: a note that says so.
    pub unreverses_read_depth: Option<&'static str>,
    /// Its shadow maps, if their shaders were read.
    pub shadows: Option<&'static Shadows>,
    /// The names of nodes that its importer does not draw.
    pub name_rules: &'static [NameRule],
    /// Where these facts were read.
    pub source: &'static str,
    /// Those of them that were not found there.
    pub assumed: &'static str,
    /// Where the engine departs from this profile.
    pub caveat: &'static str,
    /// What starts a comment in its code.
    pub comment: &'static str,
    /// What starts and ends a comment after a tag, if some of its code is markup.
    markup_comment: [&'static str; 2],
    way: fn(&Adjustment, &Context) -> cure::Way,
}

/// What most engines have. A profile names only what differs.
const USUAL: Profile = Profile {
    title: "",
    backends: &[],
    fixed_unit: None,
    planes: [0.1, 1000.0],
    ortho_planes: [0.1, 1000.0],
    ortho_is_in_pixels: false,
    extent: None,
    fov: FieldOfView::Vertical(60.0),
    handedness: Handedness::Right,
    transform: Transform::Precomposed,
    positions: Positions::Exact,
    camera_relative: "",
    compare: Compare::OrEqual,
    reversed_clip: None,
    hides_reversal: false,
    splitting: None,
    coarser_format: None,
    has_slope_bias: true,
    decals: None,
    reversed_bias_caveat: None,
    unreverses_read_depth: None,
    former_platform: None,
    shadows: None,
    name_rules: &[],
    source: "",
    assumed: "",
    caveat: "",
    comment: "//",
    markup_comment: ["<!--", " -->"],
    way: |_, _| cure::Way::NotFound("nothing is known of it"),
};

/// A convention by which the name of a node tells an importer not to draw it beside the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameRule {
    /// `Wall_LOD1`, beside `Wall_LOD0`.
    LevelSuffix,
    /// `UCX_Wall`.
    CollisionPrefix,
    /// `Wall-colonly`, `Wall-noimp`.
    ImportHint,
}

/// How an engine splits the frustum, from the near plane on.
#[derive(Clone, Copy, Debug)]
pub struct Splitting {
    /// The greatest far/near of one part, and the same with log depth.
    pub ratio: f64,
    pub log_ratio: f64,
    /// A part begins this share of its distance before the last one ends, which closes the seam.
    pub overlap: f64,
}

/// In degrees.
#[derive(Clone, Copy, Debug)]
pub enum FieldOfView {
    Vertical(f64),
    Horizontal(f64),
}
