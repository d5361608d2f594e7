//! The experiments: a scene and a device in, rows out.

mod describe;
mod fighting;
mod judge;
mod lab;
pub mod picture;
mod precision;
mod search;
pub mod stats;
pub mod sweep;
#[cfg(test)]
mod tests;
pub mod timing;

pub use judge::Judge;
pub use lab::{Lab, Rig};
pub use sweep::Batch;
