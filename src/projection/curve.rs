//! The catalogue of projections, and the depth curves that are not a matrix's own.
//!
//! A new projection is a variant here and, if it has a curve, its twin in `shaders/curve.glsl`.

use std::sync::Arc;

use super::SampledCurve;
use crate::text::names::named;

named! {
    /// A way to turn distance into stored depth.
    pub enum Projection as "projection" {
        Standard = "standard" | "standard-z" | "perspective" | "forward" | "forward-z"
            | "conventional",
        Reversed = "reversed" | "reverse" | "reversed-z" | "reverse-z" | "inverted" | "inverted-z",
        Infinite = "infinite" | "infinite-far" | "infinite-z",
        ReversedInfinite = "reversed-infinite" | "reverse-infinite" | "infinite-reversed"
            | "infinite-reverse" | "reversed-z-infinite" | "reverse-z-infinite"
            | "infinite-reversed-z" | "infinite-reverse-z",
        Log = "log" | "logarithmic" | "log-depth" | "log-z" | "log-fragment",
        LogVertex = "log-vertex" | "logarithmic-vertex",
        LogHybrid = "log-hybrid" | "logarithmic-hybrid",
        LogRatio = "log-ratio" | "logarithmic-ratio",
        LogOffset = "log-offset" | "logarithmic-offset",
        Linear = "linear" | "w-buffer",
        Ortho = "ortho" | "orthographic",
        ReversedOrtho = "reversed-ortho" | "reverse-ortho" | "reversed-orthographic"
            | "reverse-orthographic" | "ortho-reversed",
        /// The user's own matrix.
        Matrix = "matrix",
        /// The user's own GLSL function.
        Shader = "shader",
    }
}

/// Where depth is worked out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// The rasterizer interpolates the matrix's z/w.
    Matrix,
    /// The rasterizer interpolates the curve's values at the vertices.
    Vertex,
    /// The fragment shader writes the curve's value.
    Fragment,
    /// `Fragment` for a quad that reaches nearer than a threshold, else `Vertex`.
    Hybrid,
}

impl Projection {
    /// Where this projection works out depth.
    pub fn stage(self) -> Stage {
        match self {
            Self::Standard | Self::Reversed | Self::Infinite | Self::ReversedInfinite => {
                Stage::Matrix
            }
            Self::Ortho | Self::ReversedOrtho | Self::Matrix => Stage::Matrix,
            Self::LogVertex => Stage::Vertex,
            Self::LogHybrid => Stage::Hybrid,
            Self::Log | Self::LogRatio | Self::LogOffset | Self::Linear | Self::Shader => {
                Stage::Fragment
            }
        }
    }

    /// The curve, given the constant C for those that take it. A user's shader has none until a
    /// device has sampled it.
    pub fn curve(self, c: f64) -> Option<Curve> {
        match self {
            Self::Log | Self::LogVertex | Self::LogHybrid => Some(Curve::Log { c }),
            Self::LogRatio => Some(Curve::LogRatio),
            Self::LogOffset => Some(Curve::LogOffset),
            Self::Linear => Some(Curve::Linear),
            _ => None,
        }
    }

    /// Whether the fragment shader writes depth, for some quads or for all.
    pub fn writes_depth(self) -> bool {
        matches!(self.stage(), Stage::Fragment | Stage::Hybrid)
    }

    /// Whether the near plane maps to 1.
    pub fn is_reversed(self) -> bool {
        matches!(self, Self::Reversed | Self::ReversedInfinite | Self::ReversedOrtho)
    }

    /// Whether there is no far plane.
    pub fn is_infinite(self) -> bool {
        matches!(self, Self::Infinite | Self::ReversedInfinite)
    }

    /// Whether rays are parallel.
    pub fn is_ortho(self) -> bool {
        matches!(self, Self::Ortho | Self::ReversedOrtho)
    }

    /// The matrix projection with these properties.
    pub fn of_matrix(ortho: bool, reversed: bool, infinite: bool) -> Self {
        match (ortho, reversed, infinite) {
            (true, false, _) => Self::Ortho,
            (true, true, _) => Self::ReversedOrtho,
            (false, false, false) => Self::Standard,
            (false, true, false) => Self::Reversed,
            (false, false, true) => Self::Infinite,
            (false, true, true) => Self::ReversedInfinite,
        }
    }
}

/// Depth as a function of the distance z alone, between planes n and f.
#[derive(Clone, Debug)]
pub enum Curve {
    /// ln(Cz + 1) / ln(Cf + 1)
    Log { c: f64 },
    /// ln(z/n) / ln(f/n)
    LogRatio,
    /// ln(z - n + 1) / ln(f - n + 1)
    LogOffset,
    /// (z - n) / (f - n)
    Linear,
    /// A user's function, as a device evaluated it.
    Sampled(Arc<SampledCurve>),
}

impl Curve {
    /// The logarithmic curves are all ln(1 + k(z - zero)), scaled to reach 1 at the far plane.
    /// Gives k, zero, and the logarithm at the far plane.
    fn logarithm(&self, near: f64, far: f64) -> (f64, f64, f64) {
        let (k, zero) = match self {
            Self::Log { c } => (*c, 0.0),
            Self::LogRatio => (1.0 / near, near),
            _ => (1.0, near),
        };
        (k, zero, (k * (far - zero)).ln_1p())
    }

    /// The depth at distance `z`.
    pub fn encode(&self, z: f64, near: f64, far: f64) -> f64 {
        match self {
            Self::Linear => (z - near) / (far - near),
            Self::Sampled(curve) => curve.encode(z),
            _ => {
                let (k, zero, top) = self.logarithm(near, far);
                (k * (z - zero)).ln_1p() / top
            }
        }
    }

    /// The distance at `depth`.
    pub fn decode(&self, depth: f64, near: f64, far: f64) -> f64 {
        match self {
            Self::Linear => near + depth * (far - near),
            Self::Sampled(curve) => curve.decode(depth),
            _ => {
                let (k, zero, top) = self.logarithm(near, far);
                zero + (depth * top).exp_m1() / k
            }
        }
    }

    /// The derivative of depth by distance at `z`.
    pub fn slope(&self, z: f64, near: f64, far: f64) -> f64 {
        match self {
            Self::Linear => 1.0 / (far - near),
            Self::Sampled(curve) => curve.slope(z),
            _ => {
                let (k, zero, top) = self.logarithm(near, far);
                k / ((1.0 + k * (z - zero)) * top)
            }
        }
    }

    /// Which branch of `curve()` in `shaders/curve.glsl` this is, with its `c` and `scale`.
    pub fn for_shader(&self, near: f64, far: f64) -> (u32, f64, f64) {
        let scale = std::f64::consts::LN_2 / self.logarithm(near, far).2;
        match self {
            Self::Log { c } => (1, *c, scale),
            Self::LogRatio => (2, 0.0, scale),
            Self::LogOffset => (3, 0.0, scale),
            Self::Linear => (4, 0.0, 1.0 / (far - near)),
            Self::Sampled(_) => (0, 0.0, 0.0),
        }
    }

    /// Source text for depth in terms of `z`, and for distance in terms of `depth`.
    /// `literal` spells a number and `call` a function call in the language wanted.
    pub fn formulas(
        &self,
        near: f64,
        far: f64,
        literal: &dyn Fn(f64) -> String,
        call: &dyn Fn(&str, String) -> String,
    ) -> Option<[String; 2]> {
        let (_, c, scale) = self.for_shader(near, far);
        let [one, c, n, s, top] = [1.0, c, near, scale, 1.0 / scale].map(literal);
        let log2 = |of: String| format!("{} * {s}", call("log2", of));
        let power = call("exp2", format!("depth * {top}"));
        Some(match self {
            Self::Log { .. } => {
                [log2(format!("{c} * z + {one}")), format!("({power} - {one}) / {c}")]
            }
            Self::LogRatio => [log2(format!("z / {n}")), format!("{n} * {power}")],
            Self::LogOffset => [log2(format!("z - {n} + {one}")), format!("{power} - {one} + {n}")],
            Self::Linear => [format!("(z - {n}) * {s}"), format!("{n} + depth * {top}")],
            Self::Sampled(_) => return None,
        })
    }
}
