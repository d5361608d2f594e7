//! `check`: whether two surfaces fight, why, and what cures it. Every statement is a measurement.

mod answer;
mod ask;
mod bias;
mod bounds;
mod cause;
mod cures;
mod greatest_distance;
mod measurer;
mod notes;
mod output;
mod platforms;
mod question;
mod requirements;
mod subject;
#[cfg(test)]
mod tests;
mod verdict;
mod views;

pub use answer::{Answer, Snapped};
pub use cause::Cause;
pub use cures::Cure;
pub use cures::change::Change;
pub use question::Question;
pub use requirements::{RequirementResult, RequirementTable};
pub use verdict::Verdict;

pub(crate) use bias::toward_the_eye;
pub(crate) use cures::proposal::Proposal;
pub(crate) use measurer::DeviceMeasurer;
pub(crate) use requirements::Requirements;
