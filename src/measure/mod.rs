//! The experiments: a case and a device go in, and rows come out.

mod batch;
mod device;
mod fighting;
pub mod long_run;
pub mod picture;
mod precision;
mod prepared;
mod search;
pub mod self_test;
pub mod snapping;
mod stack_renderer;
pub mod stats;
pub mod stored_bits;
pub mod sweep;
#[cfg(test)]
mod tests;
pub mod tiles;
pub mod timing;

pub use batch::{Batch, SearchExtras};
pub use device::{D32F_FOR_D24, Device};
pub use prepared::PreparedCase;
pub use stack_renderer::StackRenderer;
