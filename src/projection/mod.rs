//! The f64 mathematics of depth: matrices, curves, formats and the ideal step. No Vulkan.

mod camera;
mod conventions;
mod curve;
mod format;
pub mod inspect;
mod lens;
pub mod pasted;
mod sampled;
#[cfg(test)]
mod tests;

pub use camera::{Camera, Pose};
pub use conventions::{Api, Clip, Handedness, Transform};
pub use curve::{Curve, Projection, Stage};
pub use format::Format;
pub use lens::{Frustum, Lens, Ray};
pub use sampled::SampledCurve;
