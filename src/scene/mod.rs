//! What is drawn: stacks of quads, their trials, and the true depth of a pixel. No Vulkan.

pub mod gallery;
mod mesh;
pub mod overdraw;
mod stack;
mod tally;
#[cfg(test)]
mod tests;
mod trial;
mod world;

use bytemuck::{Pod, Zeroable};

pub use mesh::{Mesh, MeshBuilder, Phase, Rect};
pub use stack::Order;
pub use tally::{Classes, Patch, Tally};
pub use trial::{PATCH, Trial, Trials, tile_count};
pub use world::World;

/// The id that the nearest layer writes. The clear value is 0, and farther layers count up.
pub const NEAREST: u32 = 1;

/// A vertex, as `shaders/layer.vert` reads it.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    /// A point in the world, or with w = 0 a direction.
    pub position: [f32; 4],
    /// The layer's id in the low byte; above it a lower bound of the quad's depth, times 2^24.
    pub tag: u32,
}

/// Four vertices in order around the edge.
pub type Quad = [Vertex; 4];

/// The push constants; the twin of `shaders/constants.glsl`, which describes the fields.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
#[allow(missing_docs)]
pub struct Constants {
    pub projection: [f32; 16],
    pub view: [[f32; 4]; 3],
    pub near: f32,
    pub far: f32,
    pub c: f32,
    pub scale: f32,
}
