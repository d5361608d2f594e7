//! The experiments: a case and a device go in, and rows come out.

mod batch;
#[cfg(feature = "bench")]
pub mod bench_hooks;
mod benchmark;
mod device;
mod fighting;
mod lines;
pub mod long_run;
mod percentile;
pub mod picture;
mod precision;
mod prepared;
pub mod probe;
pub mod resolve;
mod row_searches;
pub mod scene;
mod search;
pub mod self_test;
pub mod shadow_map;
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
pub use benchmark::Benchmark;
pub use device::Device;
pub use prepared::PreparedCase;
pub use resolve::Resolved;
pub use stack_renderer::StackRenderer;

pub(crate) use benchmark::Done;
