//! Timing: every case once a round, in shuffled order, until the medians are known well enough.

mod entry;
mod experiment;
mod rows;
mod sampling;
mod warm_up;

pub use experiment::{row_count, run};
