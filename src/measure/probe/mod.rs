//! Probes of a driver: whether it keeps Vulkan's rules for depth, and what it chose where it may.
//!
//! A rule is a list of small scenes whose outcome the specification fixes. A probe of a choice renders
//! inputs on which the known behaviours differ, and names one only if the results fit it. The functions
//! that do the naming take plain numbers, and are tested on made-up drivers.

mod arithmetic;
mod bias_rules;
mod early_z;
mod expectation;
mod features;
mod found;
mod rules;
mod storage;
mod suite;
mod violations;

pub use features::Feature;
pub use suite::{Compared, how_compared, run};
pub use violations::Violations;
