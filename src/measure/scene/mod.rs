//! What is drawn: stacks of quads, their trials, and the true depth of a pixel.

mod classes;
pub mod eye_height;
mod line;
mod mesh_builder;
pub mod overdraw;
pub mod posters;
mod stack;
mod subject;
mod surface;
#[cfg(test)]
mod tests;
mod trial;
mod world;

pub use classes::Classes;
pub use mesh_builder::{MeshBuilder, Phase};
pub use stack::StackOrder;
pub use trial::{Trial, Trials, tile_count};
pub use world::World;
