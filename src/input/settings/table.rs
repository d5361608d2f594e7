//! The table of settings. Each entry gives a setting its help, its flag and TOML key, its typed
//! field with a default, its parser and, if it has one, the condition under which it has an effect.
//!
//! The first sentence of the help must stand alone, for `-h`. The order of the entries is that of
//! the help. It is also the order of a sweep: earlier lists vary more slowly.

use std::sync::Arc;
use std::time::Duration;

use glam::DVec3;

use super::commands::*;
use super::declare::{is_of_case, settings, settings_struct, sort_into_structs};
use super::readers::{self, Baseline, Experiment, PolygonOffset, Repeated, ShadowBias, UserShader};
use super::setting::Command::{Check, Run, Scan, Shadow, View};
use super::setting::Setting;
use super::setting::ValueKind::{
    File, Folder, ImageSize, InputFolder, Length, Lengths, Name, Other, Switch,
};
use super::value::Value;
use super::{CaseSettings, SceneKind, Settings};
use crate::common::limits;
use crate::engine::{Engine, Filter, Light, Platform};
use crate::input::paste::{PastedMatrix, StorageOrder};
use crate::projection::{
    Api, Clip, Compare, Format, Handedness, Positions, Projection, Stage, Transform,
};
use crate::text::parse::{self, MAX_LENGTH, Parsed};
use crate::text::units::Unit;

const MIN_LENGTH: f64 = 1.0 / MAX_LENGTH;

settings! {
    "Engine" {
        /// Your engine. It replaces the defaults of the other flags with what that engine sends to
        /// the GPU; `depthbench presets` lists them
        Preset: Setting::one("preset", Name("NAME"), CAMERAS_AND_LIGHT).choices(Engine::NAMES),
        case.camera { preset: Option<Engine> = None },
        read Engine::parse;

        /// Where your application runs, which decides the depth buffer of some engines. Without it, a
        /// preset takes desktop, or the platform that --api implies
        Platform: Setting::one("platform", Name("NAME"), CAMERAS).choices(Platform::NAMES),
        case.camera { platform: Option<Platform> = None },
        read Platform::parse;

        /// For --preset mujoco: the extent of the model (model.stat.extent), of which its planes are
        /// multiples
        Extent: Setting::one("extent", Length, CAMERAS).range(MIN_LENGTH, 1e12),
        case.camera { extent: Option<f64> = None },
        read in unit: parse::length,
        only if |case| case.camera.profile().is_some_and(|profile| profile.extent.is_some());

        /// Unit of your world and of a bare length; by default metres. A preset's planes are in it,
        /// and so are the answers. JSON and CSV are always in metres
        Unit: Setting::one("unit", Name("UNIT"), CAMERAS_AND_LIGHT).choices(Unit::NAMES),
        case.camera { unit: Option<Unit> = None },
        read Unit::from_name;

        /// Graphics API. It chooses how a preset renders, and sets --clip unless you give that
        Api: Setting::one("api", Name("API"), CAMERAS).choices(Api::NAMES),
        case.camera { api: Option<Api> = None },
        read Api::parse;
    }

    "Depth buffer" {

        /// How distance becomes stored depth, such as standard, reversed or log
        Projection: Setting::list("projection", Other("NAME"), CAMERAS)
            .choices(Projection::NAMES).fixed_by_matrix(),
        case.camera { projection: Projection = Projection::Standard },
        read Projection::parse;

        /// Format of the depth buffer
        Format: Setting::list("format", Other("NAME"), CAMERAS_AND_LIGHT).choices(Format::NAMES),
        case.depth { format: Format = Format::D24 },
        read Format::parse;

        /// Distance of the near plane
        Near: Setting::list("near", Length, CAMERAS_AND_LIGHT)
            .range(-MAX_LENGTH, MAX_LENGTH).fixed_by_matrix(),
        case.camera { near: Option<f64> = Some(0.1) },
        read in unit: parse::length;

        /// Distance of the far plane. An infinite projection has none
        Far: Setting::list("far", Length, CAMERAS_AND_LIGHT)
            .range(-MAX_LENGTH, MAX_LENGTH).fixed_by_matrix(),
        case.camera { far: Option<f64> = Some(10_000.0) },
        read in unit: readers::far;

        /// Split the frustum at these distances, from near to far. Each part has its own matrix and
        /// its own clear of depth, as a cockpit or a weapon pass has
        SplitAt: Setting::one("split-at", Lengths("A,B"), CAMERAS).range(-MAX_LENGTH, MAX_LENGTH),
        case.camera { split_at: Option<Vec<f64>> = None },
        read in unit: |text, unit| parse::list(text, true, |split| parse::length(split, unit));

        /// Split the frustum into this many parts with the same ratio of far to near; replaces
        /// --split-at. Orthographic parts have the same length. 1 turns a preset's splits off
        Frusta: Setting::list("frusta", Other("N"), CAMERAS),
        case.camera { frusta: Option<u32> = None },
        read |text| parse::count(text, 1..=limits::FRUSTA);

        /// Range of clip-space z. OpenGL and WebGL have negative-one-to-one
        Clip: Setting::list("clip", Other("RANGE"), CAMERAS).choices(Clip::NAMES),
        case.camera { clip: Clip = Clip::ZeroToOne },
        read Clip::parse;

        /// Depth test of your application
        Compare: Setting::list("compare", Other("TEST"), DRAWING).choices(Compare::NAMES),
        case.depth { compare: Compare = Compare::Strict },
        read Compare::parse;

        /// The constant C in ln(Cz + 1), with z in metres. It is for log, log-vertex and
        /// log-hybrid. The default follows --unit, since engines have z in world units
        LogC: Setting::list("log-c", Other("C"), CAMERAS).range(1e-12, 1e12),
        case.camera { log_c: f64 = 1.0 },
        read parse::number,
        only if |case| case.camera.projection.takes_log_c();

        /// For an infinite projection: how far the depth of infinity stays from the clear value,
        /// such as 2^-16
        Epsilon: Setting::list("epsilon", Other("E"), CAMERAS).range(0.0, 0.5).fixed_by_matrix(),
        case.camera { epsilon: f64 = 0.0 },
        read parse::number,
        only if |case| case.camera.projection.is_infinite();

        /// For log-hybrid: a quad that reaches nearer than this writes fragment depth
        HybridThreshold: Setting::list("hybrid-threshold", Length, DRAWING)
            .range(MIN_LENGTH, MAX_LENGTH),
        case.depth { hybrid_threshold: f64 = 100.0 },
        read in unit: parse::length,
        only if |case| case.camera.projection.stage() == Stage::Hybrid;

        /// Declare fragment depth as depth_greater, so that early-Z can stay on
        Conservative: Setting::list("conservative", Switch, DRAWING),
        case.depth { conservative: bool = false },
        read parse::switch,
        only if |case| case.camera.projection.writes_depth();

    }

    "Depth bias" {
        /// Constant depth bias of the nearer surface (polygon offset units). It has Vulkan's sign:
        /// toward the eye is negative, and under reversed-Z positive
        BiasConstant: Setting::list("bias-constant", Other("UNITS"), DRAWING_AND_LIGHT).range(-1e9, 1e9),
        case.depth { bias_constant: f64 = 0.0 },
        read parse::number;

        /// Slope-scaled depth bias (polygon offset factor). It has the same sign as --bias-constant
        BiasSlope: Setting::list("bias-slope", Other("FACTOR"), DRAWING_AND_LIGHT).range(-1e6, 1e6),
        case.depth { bias_slope: f64 = 0.0 },
        read parse::number;

        /// The depth bias as OpenGL, three.js and Unity write it, such as -1,-1. Toward the eye is
        /// negative, also under reversed-Z. Replaces --bias-constant and --bias-slope
        PolygonOffset: Setting::one("polygon-offset", Other("FACTOR,UNITS"), DRAWING_AND_LIGHT)
            .range(-1e9, 1e9),
        case.depth { polygon_offset: Option<PolygonOffset> = None },
        read PolygonOffset::parse;

        /// Largest change of depth that the bias may make, with the sign of the bias; 0 is no limit
        BiasClamp: Setting::list("bias-clamp", Other("DEPTH"), DRAWING).range(-1.0, 1.0),
        case.depth { bias_clamp: f64 = 0.0 },
        read parse::number;

    }

    "Rasteriser" {
        /// Samples per pixel: 1, 2, 4, 8 or 16. Every sample is judged
        Msaa: Setting::list("msaa", Other("N"), &[Run, Check, Scan]),
        case.depth { msaa: u32 = 1 },
        read readers::sample_count;

        /// Round vertices to this many subpixel bits in the vertex shader. This emulates a GPU,
        /// which has 8, on a driver that does not snap them
        Snap: Setting::list("snap", Other("BITS"), DRAWING),
        case.depth { snap: Option<u32> = None },
        read |text| parse::count(text, 2..=16);

    }

    "Your own matrix or shader" {
        /// Your own projection or view-projection matrix: 16 numbers, as your program prints them
        Matrix: Setting::one("matrix", Other("NUMBERS"), CAMERAS),
        case.camera { matrix: Option<PastedMatrix> = None },
        read PastedMatrix::parse;

        /// Order of the 16 numbers, needed only if both orders give a projection
        MatrixOrder: Setting::one("matrix-order", Name("ORDER"), CAMERAS)
            .choices(StorageOrder::NAMES),
        case.camera { matrix_order: Option<StorageOrder> = None },
        read StorageOrder::parse,
        only if |case| case.camera.matrix.is_some();

        /// The engine that printed --matrix, whose conversions then apply; by default that of
        /// --preset
        MatrixFrom: Setting::one("matrix-from", Name("ENGINE"), CAMERAS).choices(Engine::NAMES),
        case.camera { matrix_from: Option<Engine> = None },
        read Engine::parse,
        only if |case| case.camera.matrix.is_some();

        /// Your own GLSL `float depth(float z, float near, float far)`. It needs the cargo feature
        /// `glsl`
        Shader: Setting::one("shader", File, DRAWING),
        case.camera { shader: Option<Arc<UserShader>> = None },
        read readers::shader,
        only if |case| case.camera.projection == Projection::Shader;
    }

    "Field of view" {
        /// Vertical field of view in degrees. For radians, write 0.8rad
        Fov: Setting::list("fov", Other("ANGLE"), CAMERAS_AND_LIGHT).range(0.001, 179.0).fixed_by_matrix(),
        case.camera { fov: Option<f64> = Some(60.0) },
        read parse::angle,
        only if |case| !case.camera.projection.is_ortho();

        /// Horizontal field of view; replaces --fov
        FovX: Setting::list("fov-x", Other("ANGLE"), CAMERAS_AND_LIGHT).range(0.001, 179.0).fixed_by_matrix(),
        case.camera { fov_x: Option<f64> = None },
        read parse::angle,
        only if |case| !case.camera.projection.is_ortho();

        /// Width and height of the near plane; replaces --fov
        NearSize: Setting::one("near-size", Lengths("WxH"), CAMERAS)
            .range(MIN_LENGTH, MAX_LENGTH).fixed_by_matrix(),
        case.camera { near_size: Option<[f64; 2]> = None },
        read in unit: |text, unit| parse::pair(text, |side| parse::length(side, unit));

        /// Left, right, bottom and top of the near plane; replaces --fov
        Frustum: Setting::one("frustum", Lengths("L,R,B,T"), CAMERAS).fixed_by_matrix(),
        case.camera { frustum: Option<[f64; 4]> = None },
        read in unit: readers::frustum;

        /// Camera intrinsics in pixels, as OpenCV has them; needs --size, and replaces --fov
        Intrinsics: Setting::one("intrinsics", Other("FX,FY,CX,CY"), CAMERAS).fixed_by_matrix(),
        case.camera { intrinsics: Option<[f64; 4]> = None },
        read readers::intrinsics;

        /// The four half-angles of a headset in degrees: left, right, down, up. Left and down are
        /// negative. OpenXR has up before down, and radians, which you write as -0.9rad. Replaces
        /// --fov
        FovAngles: Setting::one("fov-angles", Other("L,R,D,U"), CAMERAS)
            .range(-89.9, 89.9).fixed_by_matrix(),
        case.camera { fov_angles: Option<[f64; 4]> = None },
        read readers::fov_angles;

        /// Height of an orthographic view
        OrthoHeight: Setting::list("ortho-height", Length, CAMERAS)
            .range(MIN_LENGTH, MAX_LENGTH).fixed_by_matrix(),
        case.camera { ortho_height: f64 = 10.0 },
        read in unit: parse::length,
        only if |case| case.camera.projection.is_ortho() && !case.camera.gives_all_sides();

        /// Image size in pixels
        Size: Setting::list("size", ImageSize, CAMERAS)
            .range(limits::SMALLEST_SIDE as f64, limits::SIDE as f64),
        case.camera { size: [u32; 2] = [1920, 1080] },
        read readers::image_size;

        /// Width of the frustum over its height, as 1.5 or 16:9; by default that of --size
        Aspect: Setting::one("aspect", Other("RATIO"), CAMERAS_AND_LIGHT).range(1e-4, 1e4),
        case.camera { aspect: Option<f64> = None },
        read readers::aspect,
        only if |case| !case.camera.gives_all_sides();

    }

    "Place of the camera" {
        /// Handedness of view space: right looks down -Z, and left looks down +Z
        Handedness: Setting::list("handedness", Other("HAND"), CAMERAS)
            .choices(Handedness::NAMES).fixed_by_matrix(),
        case.camera { handedness: Option<Handedness> = Some(Handedness::Right) },
        read Handedness::parse;

        /// How vertices get from the world to clip space
        Transform: Setting::list("transform", Other("NAME"), DRAWING).choices(Transform::NAMES),
        case.camera { transform: Transform = Transform::Precomposed },
        read Transform::parse;

        /// How positions are stored, under a camera-relative --transform. f32 rounds the place of
        /// each object, and earth-fixed puts vertices on Cesium's grid of 4 mm
        Positions: Setting::list("positions", Other("NAME"), &[Run, Check, View])
            .choices(Positions::NAMES),
        case.camera { positions: Positions = Positions::Exact },
        read Positions::parse,
        only if |case| case.camera.transform.is_camera_relative();

        /// Position of the eye in the world. --eye is the same flag
        Origin: Setting::one("origin", Lengths("X,Y,Z"), CAMERAS).range(-MAX_LENGTH, MAX_LENGTH),
        case.camera { origin: DVec3 = DVec3::ZERO },
        read in unit: readers::origin;

        /// Distance of the eye from the origin of the world. The eye lies in the direction of
        /// --origin, or else between +X and +Z
        OriginDistance: Setting::list("origin-distance", Length, TRIALS).range(0.0, MAX_LENGTH),
        case.camera { origin_distance: Option<f64> = None },
        read in unit: parse::length;

        /// Direction that the eye looks in
        Look: Setting::one("look", Other("X,Y,Z"), CAMERAS),
        case.camera { look: DVec3 = DVec3::new(0.53, -0.31, -0.79) },
        read readers::direction;

        /// Point that the eye looks at; replaces --look
        LookAt: Setting::one("look-at", Lengths("X,Y,Z"), CAMERAS),
        case.camera { look_at: Option<DVec3> = None },
        read in unit: readers::position;

        /// Up direction; by default +Y, or +Z if the eye looks along Y
        Up: Setting::one("up", Other("X,Y,Z"), CAMERAS),
        case.camera { up: Option<DVec3> = None },
        read readers::direction;

        /// Tilt the near plane by this angle, about the camera's x axis
        Oblique: Setting::list("oblique", Other("ANGLE"), FIXED_CAMERAS).range(-89.0, 89.0),
        case.camera { oblique: Option<f64> = None },
        read parse::angle;

        /// Distance at which the tilted near plane crosses the view axis; by default --near
        ObliqueDistance: Setting::one("oblique-distance", Length, FIXED_CAMERAS),
        case.camera { oblique_distance: Option<f64> = None },
        read in unit: parse::length,
        only if |case| case.camera.oblique.is_some();

        /// A near plane in the world, such as a mirror. Points with Ax + By + Cz + D >= 0 are kept
        ObliquePlane: Setting::one("oblique-plane", Other("A,B,C,D"), FIXED_CAMERAS),
        case.camera { oblique_plane: Option<[f64; 4]> = None },
        read in unit: readers::plane;
    }

    "Scene" {
        /// What is drawn
        Scene: Setting::list("scene", Other("NAME"), TRIALS).choices(SceneKind::NAMES),
        case.scene { kind: SceneKind = SceneKind::Stack },
        read SceneKind::parse;

        /// Distances of the surfaces along the view axis. Give a list, or a range: A..B:N is N
        /// values with equal ratios, and A..B:N:lin with equal steps. By default there are 32, from
        /// twice --near to 0.9 times --far
        Distance: Setting::list("distance", Length, DRAWING_AND_LIGHT),
        run { distances: Option<Vec<f64>> = None },
        read in unit: |text, unit| parse::lengths(text, unit, limits::DISTANCES);

        /// Distance between two surfaces, along their normal
        Gap: Setting::list("gap", Length, &[Run, Check, View]),
        run { gaps: Vec<f64> = vec![0.0001, 0.001, 0.01, 0.1, 1.0] },
        read in unit: readers::gaps;

        /// How near anything comes to the eye in your scene. The verdict holds down to that, and no
        /// cure clips it; by default it holds down to a twentieth of the distance
        Nearest: Setting::one("nearest", Length, TRIALS).range(MIN_LENGTH, 1e12),
        run { nearest: Option<f64> = None },
        read in unit: parse::length;

        /// Angle between the surfaces' normal and the view axis; at 0 they face the eye
        Tilt: Setting::list("tilt", Other("ANGLE"), TRIALS).range(0.0, 90.0),
        case.scene { tilt: f64 = 30.0 },
        read parse::angle,
        only if |case| case.scene.kind.fixed_tilt().is_none();

        /// Height of the eye above level ground, as for a walker or a driver. It selects --scene
        /// ground, which is otherwise seen from above
        EyeHeight: Setting::list("eye-height", Length, TRIALS).range(MIN_LENGTH, 1e12),
        case.scene { eye_height: Option<f64> = None },
        read in unit: parse::length,
        only if |case| case.scene.kind == SceneKind::Ground;

        /// Width of a line in pixels; by default 1. It selects --scene lines
        LineWidth: Setting::list("line-width", Other("PIXELS"), TRIALS).range(0.5, 32.0),
        case.scene { line_width: Option<f64> = None },
        read parse::number,
        only if |case| case.scene.kind == SceneKind::Lines;

        /// Move the lines toward the eye by this many times the size of a pixel, as a vertex shader
        /// can. They keep their place on the screen
        LinePull: Setting::list("line-pull", Other("PIXELS"), TRIALS).range(0.0, 1000.0),
        case.scene { line_pull: Option<f64> = None },
        read parse::number,
        only if |case| case.scene.kind == SceneKind::Lines;

        /// Angle in degrees at which two surfaces cross; by default 2. It selects --scene crossing
        Angle: Setting::list("angle", Other("ANGLE"), &[Run, Check, Shadow]).range(1e-6, 90.0),
        case.scene { angle: Option<f64> = None },
        read parse::angle,
        only if |case| case.scene.kind == SceneKind::Crossing;

        /// Side of a quad on the screen; by default 6 pixels, unless the scene is ground
        QuadSize: Setting::list("quad-size", Other("PIXELS"), TRIALS).range(2.0, 1e6),
        case.scene { quad_size: Option<f64> = None },
        read parse::number,
        only if |case| case.scene.kind != SceneKind::Lines;

        /// Side of the rear surface, if it is a large quad. It can be a wall, a ground plane, or
        /// one cell of a tessellated one, and is drawn whole behind a smaller decal. Replaces
        /// --quad-size; for ground it is 4 km by default
        SurfaceSize: Setting::list("surface-size", Length, TRIALS).range(MIN_LENGTH, 1e12),
        case.scene { surface_size: Option<f64> = None },
        read in unit: parse::length,
        only if |case| !case.scene.kind.is_at_infinity();

        /// Number of parallel surfaces
        Layers: Setting::list("layers", Other("N"), TRIALS),
        case.scene { layers: u32 = 2 },
        read |text| parse::count(text, 2..=limits::LAYERS);

        /// Number of random placements of the surfaces, for each result
        Trials: Setting::one("trials", Other("N"), TRIALS),
        run { trials: u32 = 256 },
        read |text| parse::count(text, 1..=limits::TRIALS);

        /// Seed of the random numbers. The same seed gives the same result on the same driver
        Seed: Setting::one("seed", Other("N"), &[Run, Check, Scan]),
        run { seed: u64 = 1 },
        read readers::seed;
    }

    "Timing" {
        /// Number of full-screen layers in a timed frame
        Overdraw: Setting::list("overdraw", Other("N"), &[Run]),
        run { overdraws: Vec<u32> = vec![8] },
        read |text| readers::set_of(text, |item| parse::count(item, 1..=limits::OVERDRAW));

        /// Iterations of extra work for each fragment of a timed frame
        ShaderLoad: Setting::list("shader-load", Other("N"), &[Run]),
        run { shader_loads: Vec<u32> = vec![0] },
        read |text| readers::set_of(text, |item| parse::count(item, 0..=limits::SHADER_LOAD));

        /// Store depth at the end of a timed frame. With false it is discarded, as it should be on
        /// a phone, and the attachment is transient
        StoreDepth: Setting::list("store-depth", Other("BOOL"), &[Run]),
        case.depth { store_depth: bool = true },
        read parse::switch;

        /// Time exactly this many frames of each case; by default, until the times are stable
        Frames: Setting::one("frames", Other("N"), &[Run]),
        run { frames: Option<u32> = None },
        read |text| parse::count(text, 1..=limits::FRAMES);

        /// Stop waiting for stable times after this long
        TimeBudget: Setting::one("time-budget", Other("TIME"), &[Run]),
        run { time_budget: Duration = Duration::from_secs(20) },
        read readers::time_budget;

        /// The case that frame times are relative to: PROJECTION (in the same format) or
        /// PROJECTION/FORMAT. By default it is the first named case, or else standard, and with one
        /// projection the first format
        Baseline: Setting::one("baseline", Name("CASE"), &[Run]),
        run { baseline: Option<Baseline> = None },
        read Baseline::parse;
    }

    "Models" {
        /// Leave out the files and folders that match, such as 'old' or '*_LOD?.fbx'
        Exclude: Setting::repeated("exclude", Name("GLOB"), &[Scan]),
            scan { excluded_files: Repeated = Repeated::default() },
            read Repeated::parse;

        /// Leave out the nodes whose names match, with all that is in them, such as 'Collider*'
        ExcludeNode: Setting::repeated("exclude-node", Name("GLOB"), &[Scan]),
            scan { excluded_nodes: Repeated = Repeated::default() },
            read Repeated::parse;

        /// Leave out the faces whose material has a name that matches
        ExcludeMaterial: Setting::repeated("exclude-material", Name("GLOB"), &[Scan]),
            scan { excluded_materials: Repeated = Repeated::default() },
            read Repeated::parse;

        /// Scan all the files as one scene
        Together: Setting::one("together", Switch, &[Scan]),
            scan { is_together: bool = false },
            read parse::switch;

        /// Scan each top-level node alone, as in a library of meshes
        EachNode: Setting::one("each-node", Switch, &[Scan]),
            scan { is_each_node: bool = false },
            read parse::switch;

        /// Put level ground under the model, at this height, such as 0 or 20cm
        Ground: Setting::one("ground", Length, &[Scan]).range(-1e12, 1e12),
            scan { ground: Option<f64> = None },
            read in unit: parse::length;

        /// The length that is 1 in the model, such as cm or 13cm. By default it is the unit of an FBX file, and
        /// otherwise as the preset imports it, or --unit
        ModelUnit: Setting::one("model-unit", Other("LENGTH"), &[Scan]).range(1e-12, 1e12),
            scan { model_unit: Option<f64> = None },
            read readers::unit_or_length;

        /// The index of the scene; by default the file's own choice
        GltfScene: Setting::one("gltf-scene", Other("N"), &[Scan]),
            scan { gltf_scene: Option<u32> = None },
            read |text| parse::count(text, 0..=u32::MAX);

        /// Read buffers and images from this folder too, and not only from the model's and from
        /// the folder that is scanned
        AllowFolder: Setting::repeated("allow-folder", InputFolder, &[Scan]),
            scan { allowed_folders: Repeated = Repeated::default() },
            read Repeated::parse;

        /// The name or the index of a material that gets the depth bias
        BiasMaterial: Setting::repeated("bias-material", Name("NAME"), &[Scan]),
            scan { biased_materials: Repeated = Repeated::default() },
            read Repeated::parse;
    }

    "What fails a scan" {
        /// Known findings, which do not fail the scan
        Accept: Setting::one("accept", File, &[Scan]),
            scan { accept: Option<String> = None },
            read readers::text;

        /// Write all findings into a file for --accept. With --force it updates that file
        WriteAccept: Setting::one("write-accept", File, &[Scan]),
            scan { write_accept: Option<String> = None },
            read readers::text;

        /// Fail on uncertain findings and on unseen overlaps too
        CountUncertain: Setting::one("count-uncertain", Switch, &[Scan]),
            scan { counts_uncertain: bool = false },
            read parse::switch;

        /// Let undersides fail, for things that fly or are picked up
        Below: Setting::one("below", Switch, &[Scan]),
            scan { counts_below: bool = false },
            read parse::switch;

        /// The most pixels of a finding that may fight in one view. By default it is a square whose
        /// side is a fortieth of the image's height, from an ordinary distance
        MaxPixels: Setting::one("max-pixels", Other("N"), &[Scan]),
            scan { max_pixels: Option<u32> = None },
            read |text| parse::count(text, 0..=u32::MAX);

        /// The most close-ups that are rendered, the largest overlap first
        CloseUps: Setting::one("close-ups", Other("N"), &[Scan]),
            scan { close_ups: u32 = 100 },
            read |text| parse::count(text, 0..=u32::MAX);
    }

    "Light" {
        /// Kind of light. By default it is directional, or a spot if there is a --cone
        Light: Setting::one("light", Name("KIND"), &[Shadow]).choices(Light::NAMES),
            shadow { light: Option<Light> = None },
            read Light::parse;

        /// Whole width that a directional light covers
        Width: Setting::one("width", Length, &[Shadow]).range(1e-6, 1e9),
            shadow { width: Option<f64> = None },
            read in unit: parse::length;

        /// How far from the camera a directional light casts shadows. It gives the width of each
        /// cascade, and replaces --width
        ShadowDistance: Setting::one("shadow-distance", Length, &[Shadow]).range(1e-3, 1e9),
            shadow { shadow_distance: Option<f64> = None },
            read in unit: parse::length;

        /// Number of cascades within the shadow distance
        Cascades: Setting::one("cascades", Other("N"), &[Shadow]),
            shadow { cascades: Option<u32> = None },
            read |text| parse::count(text, 1..=limits::CASCADES);

        /// Whole angle of a spot light, in degrees
        Cone: Setting::one("cone", Other("ANGLE"), &[Shadow]).range(0.1, 170.0),
            shadow { cone: Option<f64> = None },
            read parse::angle;
    }

    "Shadow map" {
        /// Side of the shadow map. With a preset it is the size that you set in the engine
        Map: Setting::one("map", Other("TEXELS"), &[Shadow]),
            shadow { map: Option<u32> = None },
            read readers::map_side;

        /// How the map is read
        Filter: Setting::one("filter", Name("NAME"), &[Shadow]).choices(Filter::NAMES),
            shadow { filter: Option<Filter> = None },
            read readers::filter;

        /// Radius of PCF
        Radius: Setting::one("radius", Other("TEXELS"), &[Shadow]).range(0.0, 24.0),
            shadow { radius: Option<f64> = None },
            read parse::number;
    }

    "Shadow bias" {
        /// Your bias along the light: the number of your preset, or a length such as 5cm. Without a
        /// preset, a bare number is a length
        Bias: Setting::one("bias", Other("BIAS"), &[Shadow]).range(-1e9, 1e9),
            shadow { bias: Option<ShadowBias> = None },
            read in unit: ShadowBias::parse;

        /// Your bias in stored depth, as in `depth - 0.005 > map`. It replaces --bias
        StoredBias: Setting::one("stored-bias", Other("DEPTH"), &[Shadow]).range(-1.0, 1.0),
            shadow { stored_bias: Option<f64> = None },
            read parse::number;

        /// Your bias along the normal: the number of your preset, a length, or 2texels
        NormalBias: Setting::one("normal-bias", Other("BIAS"), &[Shadow]).range(-1e9, 1e9),
            shadow { normal_bias: Option<ShadowBias> = None },
            read in unit: ShadowBias::parse;
    }

    "What to run" {
        /// Take only the [[case]] of the config that has this name
        Case: Setting::one("case", Name("NAME"), CAMERAS).local(),
        run { case_name: Option<String> = None },
        read readers::text;

        /// Take only the [[requirement]] of the config that has this name
        Requirement: Setting::one("requirement", Name("NAME"), TRIALS).local(),
        run { requirement_name: Option<String> = None },
        read readers::text;

        /// The experiments to run
        Only: Setting::list("only", Other("NAME"), &[Run]).choices(Experiment::NAMES),
        run { experiments: Vec<Experiment> = Experiment::ALL.to_vec() },
        read readers::experiments;

    }

    "Device" {
        /// Index, UUID or name of the device. By default it is the best GPU, or else a software
        /// device
        Device: Setting::one("device", Name("DEVICE"), DEVICES).local(),
        run { device: Option<String> = None },
        read readers::text;

        /// Use the Khronos validation layer, with synchronisation checks; any error stops the work
        Validate: Setting::one("validate", Switch, DEVICES).local(),
        run { validate: bool = false },
        read parse::switch;

    }

    "Output" {
        /// Folder for the results. By default it is a new one under results/. With `-` and one
        /// experiment in --only, its CSV goes to standard output
        Out: Setting::one("out", Folder, &[Run, Scan]).local(),
        run { out: Option<String> = None },
        read readers::text;

        /// Replace the files of an earlier run in --out
        Force: Setting::one("force", Switch, &[Run, Scan, Shadow]).local(),
        run { force: bool = false },
        read parse::switch;

        /// Save the stored depth and the true depth of each pixel as .npy files
        DumpDepth: Setting::one("dump-depth", Switch, &[Run]),
        run { dump_depth: bool = false },
        read parse::switch;

        /// Write report.html and its pictures
        Report: Setting::one("report", Switch, &[Run]),
        run { report: bool = true },
            read parse::switch;

        /// Write a PNG of too little, enough and too much bias
        Picture: Setting::one("picture", File, &[Shadow]),
            shadow { picture: Option<String> = None },
            read readers::text;

        /// Try cures for every finding, and print them all
        All: Setting::one("all", Switch, &[Scan]),
            scan { shows_all: bool = false },
            read parse::switch;

        /// Print a summary for a pull request
        Markdown: Setting::one("markdown", Switch, &[Scan]),
            scan { prints_markdown: bool = false },
            read parse::switch;

        /// Print JSON
        Json: Setting::one("json", Switch, &[Scan, Shadow]),
            run { prints_json: bool = false },
            read parse::switch;
    }
}
