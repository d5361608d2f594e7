//! The default cameras of some engines.

use crate::settings::{Engine, Key};
use crate::text::parse::Parsed;

/// One value of a preset.
#[derive(Clone, Copy, Debug)]
pub struct PresetValue {
    /// The setting.
    pub key: Key,
    /// Its value.
    pub text: &'static str,
    /// Whether it was read in the engine's own source or manual.
    pub confirmed: bool,
}

/// An engine's defaults.
#[derive(Debug)]
pub struct Preset {
    pub engine: Engine,
    /// The settings that it makes.
    pub values: &'static [PresetValue],
    /// Where the confirmed values were read.
    pub source: &'static str,
    /// Where the engine departs from the preset.
    pub caveat: &'static str,
    /// When the engine renders relative to the camera, if the preset says that it does.
    pub camera_relative: &'static str,
}

impl Preset {
    /// The preset's value for `key`.
    pub fn value(&self, key: Key) -> Option<&'static str> {
        self.values.iter().find(|value| value.key == key).map(|value| value.text)
    }
}

const fn confirmed(key: Key, text: &'static str) -> PresetValue {
    PresetValue { key, text, confirmed: true }
}

const fn assumed(key: Key, text: &'static str) -> PresetValue {
    PresetValue { key, text, confirmed: false }
}

/// All presets.
pub const PRESETS: [Preset; 7] = [
    Preset {
        engine: Engine::ThreeJs,
        values: &[
            confirmed(Key::Projection, "standard"),
            confirmed(Key::Format, "d24"),
            confirmed(Key::Near, "0.1"),
            confirmed(Key::Far, "2000"),
            confirmed(Key::Fov, "50"),
            confirmed(Key::Clip, "negative-one-to-one"),
            confirmed(Key::Transform, "camera-relative-separate"),
            confirmed(Key::Compare, "or-equal"),
        ],
        source: "mrdoob/three.js: PerspectiveCamera.js, Matrix4.js, Material.js, \
                 project_vertex.glsl.js",
        caveat: "The browser chooses the format. The WebGPU renderer clips to 0..1.",
        camera_relative: "the offset is in mesh.position, under WebGLRenderer",
    },
    Preset {
        engine: Engine::Babylon,
        values: &[
            confirmed(Key::Projection, "standard"),
            confirmed(Key::Format, "d24"),
            confirmed(Key::Near, "1"),
            confirmed(Key::Far, "10000"),
            confirmed(Key::Fov, "0.8rad"),
            confirmed(Key::Clip, "negative-one-to-one"),
            confirmed(Key::Handedness, "left"),
            confirmed(Key::Transform, "precomposed"),
            confirmed(Key::Compare, "or-equal"),
        ],
        source: "BabylonJS/Babylon.js: camera.ts, default.vertex.fx",
        caveat: "The browser chooses the format. The WebGPU engine clips to 0..1.",
        camera_relative: "",
    },
    Preset {
        engine: Engine::Cesium,
        values: &[
            confirmed(Key::Projection, "log-offset"),
            confirmed(Key::Format, "d24"),
            confirmed(Key::Near, "0.1"),
            confirmed(Key::Far, "1e10"),
            confirmed(Key::FovX, "60"),
            confirmed(Key::Clip, "negative-one-to-one"),
            confirmed(Key::Transform, "camera-relative"),
            confirmed(Key::Compare, "or-equal"),
        ],
        source: "CesiumGS/cesium: Scene.js, Camera.js, writeLogDepth.glsl, FramebufferManager.js, \
                 translateRelativeToEye.glsl, ModelRenderResources.js",
        caveat: "Cesium fits near and far to each frame, and splits the frustum where far/near \
                 passes 1e9. Neither is modelled: with no globe, the preset asked for 7 to 9 times \
                 the gap that Cesium needed. \
                 Models test or-equal; other primitives default to strict.",
        camera_relative: "positions are kept in doubles, as for primitives and model matrices",
    },
    Preset {
        engine: Engine::Bevy,
        values: &[
            confirmed(Key::Projection, "reversed-infinite"),
            confirmed(Key::Format, "d32f"),
            confirmed(Key::Near, "0.1"),
            confirmed(Key::Fov, "45"),
            confirmed(Key::Transform, "precomposed"),
            confirmed(Key::Compare, "or-equal"),
        ],
        source: "bevyengine/bevy: camera/projection.rs, core_3d/mod.rs, render/mesh.rs, \
                 view_transformations.wgsl",
        caveat: "Bevy's `far` limits visibility and is not in the matrix.",
        camera_relative: "",
    },
    Preset {
        engine: Engine::Godot,
        values: &[
            confirmed(Key::Projection, "reversed"),
            confirmed(Key::Format, "d32fs8"),
            confirmed(Key::Near, "0.05"),
            confirmed(Key::Far, "4000"),
            confirmed(Key::Fov, "75"),
            confirmed(Key::Transform, "separate"),
            assumed(Key::Compare, "or-equal"),
        ],
        source: "godotengine/godot: Camera3D.xml, render_scene_buffers_rd.cpp; godot-proposals \
                 3539",
        caveat: "Godot 4.3 on, Forward+. The Mobile renderer prefers d24s8.",
        camera_relative: "",
    },
    Preset {
        engine: Engine::Unity,
        values: &[
            confirmed(Key::Projection, "reversed"),
            assumed(Key::Format, "d32fs8"),
            assumed(Key::Near, "0.3"),
            assumed(Key::Far, "1000"),
            assumed(Key::Fov, "60"),
            confirmed(Key::Transform, "precomposed"),
            confirmed(Key::Compare, "or-equal"),
        ],
        source: "Unity manual: SystemInfo.usesReversedZBuffer, ShaderLab ZTest",
        caveat: "Reversed-Z and the format depend on the platform: Android and Switch have d24s8.",
        camera_relative: "",
    },
    Preset {
        engine: Engine::Unreal,
        values: &[
            assumed(Key::Projection, "reversed-infinite"),
            assumed(Key::Format, "d32fs8"),
            assumed(Key::Near, "0.1"),
            assumed(Key::FovX, "90"),
            assumed(Key::Handedness, "left"),
            assumed(Key::Transform, "camera-relative"),
            assumed(Key::Compare, "or-equal"),
        ],
        source: "none: third-party accounts only",
        caveat: "Unreal's unit is the centimetre: --matrix is taken in that. For other lengths \
                 write 800cm, or add --unit cm.",
        camera_relative: "the offset is in the actor's transform",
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
    let engine = Engine::parse(name)?;
    PRESETS
        .iter()
        .find(|preset| preset.engine == engine)
        .ok_or_else(|| format!("{engine} has no preset"))
}
