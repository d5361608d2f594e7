//! `compare`: what changed between two runs, what may have caused it, and whether it got worse.

mod causes;
mod comparison;
mod difference;
mod matching;
mod metrics;
mod probes;
mod requirements;
mod rules;
mod show;
#[cfg(test)]
mod tests;
mod tolerance;

pub use comparison::compare;
pub use tolerance::Thresholds;
