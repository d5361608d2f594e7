//! Questions about where things are in a model. They need no device.

pub mod exact_camera;
mod flat_region;
mod object_size;
pub mod polygon;
pub mod rays;
#[cfg(test)]
mod tests;
mod tree;

pub use flat_region::FlatAreas;
pub use object_size::ObjectSizes;
pub use tree::{Aabb, HalfSpace, Region, Tree};

/// The cosine of 10°. Up to this angle, two triangles can be parts of one flat region, or overlap.
pub const NEARLY_PARALLEL: f64 = 0.984_807;
