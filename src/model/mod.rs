//! Reads a glTF 2.0 file into triangles in the world, with what decides how each of them looks.

mod accessor;
mod buffers;
mod container;
mod deform;
mod draco;
mod extensions;
mod fault;
mod geometry;
mod load;
mod material;
mod meshopt;
mod nodes;
mod schema;
#[cfg(test)]
mod tests;
mod uri;
mod whole;

pub use load::{LoadOptions, load};
pub use material::Alpha;
pub use whole::{FileCamera, FileLens, Model, ModelSurface, Named, Triangle};
