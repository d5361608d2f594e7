//! What a result is worth on a device that tests depth at more bits than it stores.

use super::PreparedCase;
use super::scene::{Trial, Trials};

/// The reason in every row that such a device may flatter.
pub const MORE_BITS: &str = "this device tests depth at more bits than the format stores; a later \
                             pass sees only those, so surfaces less than a step apart would fight";

/// On such a device, or with a finer format as a stand-in: the gap that puts the layers of every
/// trial one step of the format apart. Otherwise 0.
pub fn storable_gap(prepared: &PreparedCase, trials: &Trials) -> f64 {
    let case = prepared.case();
    let is_finer = |trial: &&Trial| prepared.tests_more_bits || case.has_finer_stand_in_at(trial.z);
    let of_trial = |trial: &Trial| {
        let step = case.camera.ideal_step(case.depth.format, trial.z);
        step.map_or(f64::INFINITY, |step| step / trial.distance_per_gap())
    };
    trials.list.iter().filter(is_finer).map(of_trial).fold(0.0, f64::max)
}
