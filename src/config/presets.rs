//! The default cameras of some engines.

use crate::text::names;
use crate::text::parse::Parsed;

/// One value of a preset.
#[derive(Clone, Copy, Debug)]
pub struct Value {
    /// The setting.
    pub key: &'static str,
    /// Its value.
    pub text: &'static str,
    /// Whether it was read in the engine's own source or manual.
    pub confirmed: bool,
}

/// An engine's defaults.
#[derive(Debug)]
pub struct Preset {
    /// The name, then other spellings.
    pub names: &'static [&'static str],
    /// The settings that it makes.
    pub values: &'static [Value],
    /// Where the confirmed values were read.
    pub source: &'static str,
    /// Where the engine departs from the preset.
    pub caveat: &'static str,
}

impl Preset {
    /// The preset's value for `key`.
    pub fn value(&self, key: &str) -> Option<&'static str> {
        self.values.iter().find(|value| value.key == key).map(|value| value.text)
    }
}

const fn read(key: &'static str, text: &'static str) -> Value {
    Value { key, text, confirmed: true }
}

const fn assumed(key: &'static str, text: &'static str) -> Value {
    Value { key, text, confirmed: false }
}

/// All presets.
pub const PRESETS: [Preset; 7] = [
    Preset {
        names: &["threejs", "three"],
        values: &[
            read("projection", "standard"),
            assumed("format", "d24"),
            read("near", "0.1"),
            read("far", "2000"),
            read("fov", "50"),
            read("clip", "negative-one-to-one"),
            read("transform", "camera-relative-separate"),
            read("compare", "or-equal"),
        ],
        source: "mrdoob/three.js: PerspectiveCamera.js, Matrix4.js, Material.js, \
                 project_vertex.glsl.js",
        caveat: "The browser chooses the format. The WebGPU renderer clips to 0..1.",
    },
    Preset {
        names: &["babylon", "babylonjs"],
        values: &[
            assumed("projection", "standard"),
            assumed("format", "d24"),
            read("near", "1"),
            read("far", "10000"),
            read("fov", "0.8rad"),
            assumed("clip", "negative-one-to-one"),
            assumed("handedness", "left"),
            read("transform", "precomposed"),
            assumed("compare", "or-equal"),
        ],
        source: "BabylonJS/Babylon.js: camera.ts, default.vertex.fx",
        caveat: "The browser chooses the format. The WebGPU engine clips to 0..1.",
    },
    Preset {
        names: &["cesium", "cesiumjs"],
        values: &[
            read("projection", "log-offset"),
            read("format", "d24"),
            read("near", "0.1"),
            read("far", "1e10"),
            read("fov-x", "60"),
            read("transform", "camera-relative"),
            read("compare", "or-equal"),
        ],
        source: "CesiumGS/cesium: Scene.js, Camera.js, writeLogDepth.glsl, FramebufferManager.js, \
                 translateRelativeToEye.glsl, ModelRenderResources.js",
        caveat: "Cesium splits the frustum where far/near passes 1e9, which is not modelled. \
                 Models test or-equal; other primitives default to strict.",
    },
    Preset {
        names: &["bevy"],
        values: &[
            read("projection", "reversed-infinite"),
            read("format", "d32f"),
            read("near", "0.1"),
            read("fov", "45"),
            read("transform", "precomposed"),
            read("compare", "or-equal"),
        ],
        source: "bevyengine/bevy: camera/projection.rs, core_3d/mod.rs, render/mesh.rs, \
                 view_transformations.wgsl",
        caveat: "Bevy's `far` limits visibility and is not in the matrix.",
    },
    Preset {
        names: &["godot", "godot4"],
        values: &[
            read("projection", "reversed"),
            read("format", "d32fs8"),
            read("near", "0.05"),
            read("far", "4000"),
            read("fov", "75"),
            assumed("transform", "separate"),
            assumed("compare", "or-equal"),
        ],
        source: "godotengine/godot: Camera3D.xml, render_scene_buffers_rd.cpp; godot-proposals \
                 3539",
        caveat: "Godot 4.3 on, Forward+. The Mobile renderer prefers d24s8.",
    },
    Preset {
        names: &["unity", "unity3d"],
        values: &[
            read("projection", "reversed"),
            assumed("format", "d32fs8"),
            assumed("near", "0.3"),
            assumed("far", "1000"),
            assumed("fov", "60"),
            assumed("transform", "precomposed"),
            read("compare", "or-equal"),
        ],
        source: "Unity manual: SystemInfo.usesReversedZBuffer, ShaderLab ZTest",
        caveat: "Reversed-Z and the format depend on the platform.",
    },
    Preset {
        names: &["unreal", "ue4", "ue5", "unreal-engine"],
        values: &[
            assumed("projection", "reversed-infinite"),
            assumed("format", "d32fs8"),
            assumed("near", "0.1"),
            assumed("fov-x", "90"),
            assumed("handedness", "left"),
            assumed("transform", "camera-relative"),
            assumed("compare", "or-equal"),
        ],
        source: "none: third-party accounts only",
        caveat: "Unreal's unit is the centimetre; write lengths as 800cm.",
    },
];

/// The preset of this name.
pub fn find(name: &str) -> Parsed<&'static Preset> {
    if name.contains(',') {
        return Err(format!(
            "{} is a list, and presets cannot be swept; give one",
            crate::text::show::quoted(name)
        ));
    }
    names::position("preset", name, &PRESETS.each_ref().map(|preset| preset.names))
        .map(|index| &PRESETS[index])
}
