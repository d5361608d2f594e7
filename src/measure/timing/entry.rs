//! One kind of frame that is timed, and its times so far.

use crate::common::Result;
use crate::gpu::{FrameTime, Mesh, Pass, Submissions};
use crate::measure::PreparedCase;
use crate::measure::scene::overdraw;
use crate::measure::stats::Sample;
use crate::results::DrawOrder;

/// Rounds before sampling may count as stable: a few frames can agree by chance.
pub const LEAST_STABLE_ROUNDS: usize = 15;
/// A median is stable when its interval lies within this share of it.
const STABLE_WITHIN: f64 = 0.02;

/// A case with a number of layers, a shader load and a draw order.
pub struct Entry<'a> {
    pub prepared: &'a PreparedCase,
    pub order: DrawOrder,
    pub overdraw: u32,
    pub load: u32,
    /// The index of the entry that its cost is relative to.
    pub baseline: Option<usize>,
    pub submissions: Submissions,
    pub fragments: Option<u64>,
    /// Each round's frame, and its place in the round.
    pub frames: Vec<(FrameTime, u32)>,
}

/// The GPU time of each frame that has a usable one; `None` if the device's timestamps cannot be
/// trusted at all.
fn gpu_times(frames: &[(FrameTime, u32)]) -> Option<Vec<Option<f64>>> {
    // Timestamps that always span under a fiftieth of their submission do not enclose its work.
    let encloses_work = frames.iter().any(|(frame, _)| frame.gpu_ms > Some(frame.wall_ms / 50.0));
    let times: Vec<_> = frames.iter().map(|(frame, _)| frame.gpu_ms).collect();
    let mostly_usable = 2 * times.iter().flatten().count() > times.len();
    (encloses_work && mostly_usable).then_some(times)
}

impl Entry<'_> {
    pub fn pass_and_mesh(&self) -> Result<(Pass, Mesh)> {
        let mut pass = self.prepared.pass(self.prepared.case().depth.compare)?;
        pass.target.purpose = self.prepared.case().timed_purpose();
        for program in &mut pass.programs {
            program.load = self.load;
        }
        Ok((pass, overdraw::mesh(&self.prepared.world, self.overdraw, self.order)))
    }

    pub fn gpu_sample(&self) -> Option<Sample> {
        Sample::new(gpu_times(&self.frames)?.into_iter().flatten())
    }

    pub fn wall_times(&self) -> Vec<Option<f64>> {
        self.frames.iter().map(|(frame, _)| Some(frame.wall_ms)).collect()
    }

    /// Round by round, the GPU times, or else the wall times.
    pub fn times(&self) -> Vec<Option<f64>> {
        gpu_times(&self.frames).unwrap_or_else(|| self.wall_times())
    }

    /// Round by round, its time over the baseline's on the same clock. Whatever slows a whole
    /// round cancels.
    pub fn ratios(&self, entries: &[Self]) -> Option<Sample> {
        let baseline = &entries[self.baseline?];
        let (own, other) = match (gpu_times(&self.frames), gpu_times(&baseline.frames)) {
            (Some(own), Some(other)) => (own, other),
            _ => (self.wall_times(), baseline.wall_times()),
        };
        Sample::new(own.into_iter().zip(other).filter_map(|(own, other)| Some(own? / other?)))
    }

    /// For each round, whether its time is unusual.
    pub fn outliers(&self) -> Vec<bool> {
        let times = self.times();
        let usual = Sample::new(times.iter().flatten().copied()).map(|all| all.usual_range());
        let is_outlier = |time: &Option<f64>| match (time, &usual) {
            (Some(time), Some(usual)) => !usual.contains(time),
            _ => false,
        };
        times.iter().map(is_outlier).collect()
    }

    /// Whether its time and its relative cost are both known well enough.
    pub fn is_stable(&self, entries: &[Self]) -> bool {
        let times = Sample::new(self.times().into_iter().flatten());
        self.frames.len() >= LEAST_STABLE_ROUNDS
            && times.is_some_and(|times| times.is_tight(STABLE_WITHIN))
            && self.ratios(entries).is_none_or(|ratios| ratios.is_tight(STABLE_WITHIN))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_rejected_timestamp_is_left_out_and_mostly_rejected_ones_are_not_used() {
        let of = |times: [Option<f64>; 3]| {
            gpu_times(&times.map(|gpu_ms| (FrameTime { gpu_ms, wall_ms: 5.0, fragments: None }, 0)))
        };
        assert_eq!(of([Some(4.0), None, Some(4.5)]), Some(vec![Some(4.0), None, Some(4.5)]));
        assert_eq!(of([Some(4.0), None, None]), None);
        assert_eq!(of([Some(0.01); 3]), None);
    }
}
