//! A case: a camera, a depth state and a scene, each of which is valid once it is built.

mod camera;
mod optics;
mod own_matrix;
mod parts;
mod whole;

pub use camera::Camera;
pub use optics::{Oblique, check_plane_order};
pub use whole::Case;
