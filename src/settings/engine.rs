//! The engines that have a preset, and how each shows its projection matrix to its users.

use crate::projection::Handedness;
use crate::text::names::named;
use crate::text::units::Unit;

named! {
    /// An engine.
    pub enum Engine as "preset" {
        ThreeJs = "threejs" | "three",
        Babylon = "babylon" | "babylonjs",
        Cesium = "cesium" | "cesiumjs",
        Bevy = "bevy",
        Godot = "godot" | "godot4",
        Unity = "unity" | "unity3d",
        Unreal = "unreal" | "ue4" | "ue5" | "unreal-engine",
    }
}

impl Engine {
    /// The name that its makers write.
    pub fn title(self) -> &'static str {
        match self {
            Self::ThreeJs => "three.js",
            Self::Babylon => "Babylon.js",
            Self::Cesium => "Cesium",
            Self::Bevy => "Bevy",
            Self::Godot => "Godot",
            Self::Unity => "Unity",
            Self::Unreal => "Unreal",
        }
    }

    /// Whether it shows an OpenGL-style matrix, and turns that into reversed-Z for the GPU.
    pub fn reverses_its_matrix(self) -> bool {
        match self {
            Self::Godot | Self::Unity => true,
            Self::ThreeJs | Self::Babylon | Self::Cesium | Self::Bevy | Self::Unreal => false,
        }
    }

    /// The unit of its matrices.
    pub fn unit(self) -> Unit {
        match self {
            Self::Unreal => Unit::Centimetre,
            Self::ThreeJs
            | Self::Babylon
            | Self::Cesium
            | Self::Bevy
            | Self::Godot
            | Self::Unity => Unit::Metre,
        }
    }

    /// The handedness of its view space, which an orthographic matrix does not show.
    pub fn handedness(self) -> Handedness {
        match self {
            Self::Babylon | Self::Unreal => Handedness::Left,
            Self::ThreeJs | Self::Cesium | Self::Bevy | Self::Godot | Self::Unity => {
                Handedness::Right
            }
        }
    }
}
