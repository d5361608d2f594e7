//! The catalogue of projections, and the depth curves that are not a matrix's own.
//!
//! A new projection is a variant here and, if it has a curve, a branch in `shaders/curve.glsl`.

use std::sync::Arc;

use super::SampledCurve;
use crate::text::names::named;

named! {
    /// A way to turn distance into stored depth.
    #[non_exhaustive]
    pub enum Projection as "projection" {
        /// Perspective, with the near plane at depth 0 and the far plane at 1.
        Standard = "standard" | "standard-z" | "perspective" | "forward" | "forward-z"
            | "conventional",
        /// Reversed-Z: the near plane is at depth 1 and the far plane at 0.
        Reversed = "reversed" | "reverse" | "reversed-z" | "reverse-z" | "inverted" | "inverted-z",
        /// Standard, with no far plane.
        Infinite = "infinite" | "infinite-far" | "infinite-z",
        /// Reversed-Z, with no far plane.
        ReversedInfinite = "reversed-infinite" | "reverse-infinite" | "infinite-reversed"
            | "infinite-reverse" | "reversed-z-infinite" | "reverse-z-infinite"
            | "infinite-reversed-z" | "infinite-reverse-z",
        /// ln(Cz + 1), written by the fragment shader.
        Log = "log" | "logarithmic" | "log-depth" | "log-z" | "log-fragment",
        /// ln(Cz + 1), computed at the vertices.
        LogVertex = "log-vertex" | "logarithmic-vertex",
        /// `Log` for quads near the eye, and `LogVertex` for the rest.
        LogHybrid = "log-hybrid" | "logarithmic-hybrid",
        /// ln(z / near), written by the fragment shader.
        LogRatio = "log-ratio" | "logarithmic-ratio",
        /// ln(z - near + 1), written by the fragment shader.
        LogOffset = "log-offset" | "logarithmic-offset",
        /// The distance itself, written by the fragment shader: a W-buffer.
        Linear = "linear" | "w-buffer",
        /// Orthographic.
        Ortho = "ortho" | "orthographic",
        /// Orthographic, with the near plane at depth 1.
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

/// All that sets one projection apart.
struct Definition {
    stage: Stage,
    curve: Option<Curve>,
    ortho: bool,
    reversed: bool,
    infinite: bool,
}

impl Projection {
    /// `c` is the constant of the curves that have one.
    fn definition(self, c: f64) -> Definition {
        let (ortho, reversed, infinite) = (false, false, false);
        let curve = |stage, curve| Definition { stage, curve, ortho, reversed, infinite };
        let standard = curve(Stage::Matrix, None);
        match self {
            // What the user's own matrix does is read from its numbers.
            Self::Standard | Self::Matrix => standard,
            Self::Reversed => Definition { reversed: true, ..standard },
            Self::Infinite => Definition { infinite: true, ..standard },
            Self::ReversedInfinite => Definition { reversed: true, infinite: true, ..standard },
            Self::Ortho => Definition { ortho: true, ..standard },
            Self::ReversedOrtho => Definition { ortho: true, reversed: true, ..standard },
            Self::Log => curve(Stage::Fragment, Some(Curve::Log { c })),
            Self::LogVertex => curve(Stage::Vertex, Some(Curve::Log { c })),
            Self::LogHybrid => curve(Stage::Hybrid, Some(Curve::Log { c })),
            Self::LogRatio => curve(Stage::Fragment, Some(Curve::LogRatio)),
            Self::LogOffset => curve(Stage::Fragment, Some(Curve::LogOffset)),
            Self::Linear => curve(Stage::Fragment, Some(Curve::Linear)),
            // A user's shader has no curve until a device has sampled it.
            Self::Shader => curve(Stage::Fragment, None),
        }
    }

    /// Where this projection works out depth.
    pub(crate) fn stage(self) -> Stage {
        self.definition(1.0).stage
    }

    /// The curve that replaces the matrix's depth, given the constant C for those that take it.
    pub(crate) fn curve(self, c: f64) -> Option<Curve> {
        self.definition(c).curve
    }

    pub(crate) fn takes_log_c(self) -> bool {
        matches!(self.curve(1.0), Some(Curve::Log { .. }))
    }

    /// Whether the fragment shader writes depth, for some quads or for all.
    pub(crate) fn writes_depth(self) -> bool {
        match self.stage() {
            Stage::Fragment | Stage::Hybrid => true,
            Stage::Matrix | Stage::Vertex => false,
        }
    }

    /// Whether the near plane maps to 1.
    pub(crate) fn is_reversed(self) -> bool {
        self.definition(1.0).reversed
    }

    /// Whether there is no far plane.
    pub(crate) fn is_infinite(self) -> bool {
        self.definition(1.0).infinite
    }

    /// Whether rays are parallel.
    pub(crate) fn is_ortho(self) -> bool {
        self.definition(1.0).ortho
    }

    /// The matrix projection with these properties.
    pub(crate) fn of_matrix(ortho: bool, reversed: bool, infinite: bool) -> Self {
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

/// ln(1 + k(z - zero)) / top: the form that all the logarithmic curves share.
#[derive(Clone, Copy)]
struct Logarithm {
    k: f64,
    /// The distance at depth 0.
    zero: f64,
    /// The logarithm at the far plane, so that depth is 1 there.
    top: f64,
}

/// How a curve is computed.
enum Form<'a> {
    Logarithm(Logarithm),
    Linear,
    Sampled(&'a SampledCurve),
}

/// What `shaders/curve.glsl` needs to compute a curve.
#[derive(Clone, Copy, Debug, Default)]
pub struct ShaderCurve {
    /// The value of `CURVE` there. 0 is none of the built-in curves.
    pub branch: u32,
    pub c: f64,
    /// The factor that takes the curve to 1 at the far plane.
    pub scale: f64,
}

impl Curve {
    fn form(&self, near: f64, far: f64) -> Form<'_> {
        let logarithm = |k: f64, zero: f64| {
            Form::Logarithm(Logarithm { k, zero, top: (k * (far - zero)).ln_1p() })
        };
        match self {
            Self::Log { c } => logarithm(*c, 0.0),
            Self::LogRatio => logarithm(1.0 / near, near),
            Self::LogOffset => logarithm(1.0, near),
            Self::Linear => Form::Linear,
            Self::Sampled(curve) => Form::Sampled(curve),
        }
    }

    /// The depth at distance `z`.
    pub fn encode(&self, z: f64, near: f64, far: f64) -> f64 {
        match self.form(near, far) {
            Form::Logarithm(Logarithm { k, zero, top }) => (k * (z - zero)).ln_1p() / top,
            Form::Linear => (z - near) / (far - near),
            Form::Sampled(curve) => curve.encode(z),
        }
    }

    /// The distance at `depth`.
    pub fn decode(&self, depth: f64, near: f64, far: f64) -> f64 {
        match self.form(near, far) {
            Form::Logarithm(Logarithm { k, zero, top }) => zero + (depth * top).exp_m1() / k,
            Form::Linear => near + depth * (far - near),
            Form::Sampled(curve) => curve.decode(depth),
        }
    }

    /// The derivative of depth by distance at `z`.
    pub fn slope(&self, z: f64, near: f64, far: f64) -> f64 {
        match self.form(near, far) {
            Form::Logarithm(Logarithm { k, zero, top }) => k / ((1.0 + k * (z - zero)) * top),
            Form::Linear => 1.0 / (far - near),
            Form::Sampled(curve) => curve.slope(z),
        }
    }

    /// The largest number that a shader meets on the way to this depth.
    pub fn largest_argument(&self, near: f64, far: f64) -> f64 {
        match self.form(near, far) {
            Form::Logarithm(Logarithm { k, .. }) => k * far,
            Form::Linear | Form::Sampled(_) => far,
        }
    }

    pub fn for_shader(&self, near: f64, far: f64) -> ShaderCurve {
        let scale = match self.form(near, far) {
            Form::Logarithm(Logarithm { top, .. }) => std::f64::consts::LN_2 / top,
            Form::Linear => 1.0 / (far - near),
            Form::Sampled(_) => 0.0,
        };
        let (branch, c) = match self {
            Self::Log { c } => (1, *c),
            Self::LogRatio => (2, 0.0),
            Self::LogOffset => (3, 0.0),
            Self::Linear => (4, 0.0),
            Self::Sampled(_) => (0, 0.0),
        };
        ShaderCurve { branch, c, scale }
    }
}
