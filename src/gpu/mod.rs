//! All of the Vulkan, behind a safe interface: passes, pipelines and buffers. No other module names
//! ash or says `unsafe`.
#![allow(unsafe_code)]

mod commands;
mod depth_test;
mod describe;
mod device;
mod drawing;
mod errors;
#[cfg(test)]
pub mod fault_injection;
mod glsl;
mod host_memory;
mod info;
mod instance;
mod lock;
mod memory;
mod mesh;
mod open;
mod patch;
mod pipeline;
#[cfg(feature = "view")]
mod present;
mod readback;
mod renderer;
mod target;
#[cfg(test)]
mod tests;
mod timer;

pub use depth_test::{CompareOp, DepthTest, StencilUse};
pub use device::DeviceOptions;
pub use drawing::{Bias, Pass};
pub use glsl::{Spirv, UserProgram};
pub use host_memory::keep_freed_memory;
pub use info::{DepthRead, DeviceInfo, Needs, Support};
pub use mesh::{Break, Constants, DrawState, MAX_QUADS, Mesh, Quad, Rect, Vertex};
pub use open::{Gpu, devices};
pub use patch::{NEAREST, PATCH, Patch, Winners};
pub use pipeline::{BiasSource, ClipZ, Fragment, Program};
#[cfg(feature = "view")]
pub use present::Presenter;
pub use readback::{Frame, ReadRequest};
pub use renderer::Renderer;
pub use target::{Purpose, TargetSpec};
pub use timer::{FrameTime, Submissions};
