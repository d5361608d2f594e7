//! The mathematics of depth, in f64: matrices, curves and formats.

mod conventions;
mod curve;
mod diagnosis;
mod format;
mod lens;
mod pose;
mod reading;
mod sampled;
#[cfg(test)]
mod tests;

pub use conventions::{Api, Clip, Handedness, Transform, clear_depth};
pub use curve::{Curve, Projection, ShaderCurve, Stage};
pub use diagnosis::{Diagnosis, Misfit, diagnose, eye_of_view_matrix};
pub use format::Format;
pub use lens::{Frustum, Intrinsics, Lens, MIN_NEAR, MatrixFault, Ray};
pub use pose::Pose;
pub use reading::{Reading, StorageOrder, readings, rows};
pub use sampled::{CurveFault, SampledCurve};
