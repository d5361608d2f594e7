//! A case: one projection, format, camera and scene.

use std::sync::Arc;

use glam::{DMat4, DVec4};

use crate::projection::{Clip, Format, Frustum, Lens, Pose, Projection, Transform};
use crate::text::names::named;

named! {
    /// The application's own depth test.
    pub enum Compare as "comparison" {
        Strict = "strict" | "less" | "greater",
        OrEqual = "or-equal" | "less-or-equal" | "greater-or-equal" | "lequal" | "gequal"
            | "less-equal" | "greater-equal",
    }
}

named! {
    /// What is drawn.
    pub enum Scene as "scene" {
        Stack = "stack",
        Ground = "ground" | "ground-plane" | "floor",
        Sky = "sky" | "skybox",
    }
}

/// Depth bias, as `vkCmdSetDepthBias` takes it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bias {
    /// In units that the format and the driver choose.
    pub constant: f64,
    /// Times the depth slope per pixel.
    pub slope: f64,
    /// The limit, or 0 for none.
    pub clamp: f64,
}

impl Bias {
    /// Whether it moves anything.
    pub fn is_on(&self) -> bool {
        self.constant != 0.0 || self.slope != 0.0
    }
}

/// A near plane that is not square to the view axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Oblique {
    /// Tilted about the x axis, crossing the view axis at `distance`, or else at the near plane.
    Tilted { degrees: f64, distance: Option<f64> },
    /// A plane in the world, whose positive side is kept.
    World(DVec4),
}

/// A user's GLSL depth function.
#[derive(PartialEq, Eq)]
pub struct UserShader {
    /// The path as the user gave it.
    pub path: String,
    /// The text of the file.
    pub source: String,
}

impl std::fmt::Debug for UserShader {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.path)
    }
}

/// A validated case. A parameter that has no effect on it is `None`, so that two cases that would
/// measure the same are equal.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "fields named after a setting are described in settings.rs")]
pub struct Case {
    pub projection: Projection,
    pub format: Format,
    pub near: f64,
    /// Finite even under an infinite projection, where it only bounds the scene.
    pub far: f64,
    pub frustum: Frustum,
    pub size: [u32; 2],
    pub clip: Clip,
    pub transform: Transform,
    pub compare: Compare,
    pub pose: Pose,
    pub log_c: Option<f64>,
    pub epsilon: Option<f64>,
    pub hybrid_threshold: Option<f64>,
    pub conservative: bool,
    pub oblique: Option<Oblique>,
    /// The user's own matrix, for column vectors.
    pub matrix: Option<DMat4>,
    pub shader: Option<Arc<UserShader>>,
    pub scene: Scene,
    pub tilt: f64,
    pub quad_size: Option<f64>,
    pub layers: u32,
    pub bias: Bias,
    pub msaa: u32,
    /// What the fields above amount to, with NDC y running down the screen.
    pub lens: Lens,
}

impl Case {
    /// The projection matrix that the vertex shader gets, before rounding to f32.
    pub fn projection_matrix(&self) -> DMat4 {
        self.matrix.unwrap_or_else(|| self.lens.matrix(self.clip, self.pose.handedness))
    }

    /// Whether many quads are cut by the edges of the screen.
    pub fn has_large_quads(&self) -> bool {
        self.quad_size.is_none_or(|size| size > 64.0)
    }

    /// Projection and format, as in `reversed d32f`.
    pub fn name(&self) -> String {
        format!("{} {}", self.projection, self.format)
    }
}
