//! Raises a safe gap until it holds in many more trials than a row has.

use super::scene::{StackOrder, Trial, Trials};
use super::search::next_wider;
use super::{PreparedCase, StackRenderer};
use crate::common::Result;

/// Trials are rendered in groups of this many, so that a failure can end the run early.
const AT_ONCE: u32 = 6400;
/// Each further group of trials has a seed this much larger, far from any that a user would try.
const SEED_STEP: u64 = 1 << 40;
/// A trial that failed must pass this many gaps in a row, because it can pass one by chance.
const PASSES_IN_A_ROW: usize = 2;

/// The trials of a long run that are rendered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rendered {
    All,
    /// Those that the clipper cuts. Only they have rare errors of many times the usual size.
    Clipped,
}

/// The smallest gap from `start` on that `count` new trials survive, and one level more if any of
/// them failed at `start`. `None` if no such gap up to `limit` fits the frustum.
pub fn safe_gap(
    renderer: &mut StackRenderer,
    prepared: &PreparedCase,
    distance: f64,
    [start, limit]: [f64; 2],
    count: u32,
    rendered: Rendered,
) -> Result<Option<f64>> {
    let mut gap = start;
    for group in 0..count.div_ceil(AT_ONCE) {
        let seed = prepared.columns.seed.wrapping_add(SEED_STEP * (u64::from(group) + 1));
        let trials = Trials::new(&prepared.world, distance, count.min(AT_ONCE), seed)?;
        let is_rendered =
            |trial: &&Trial| rendered == Rendered::All || prepared.world.meets_clipper(trial, gap);
        let all: Vec<_> = trials.list.iter().filter(is_rendered).collect();
        let failed = renderer.failing(prepared, &all, gap, StackOrder::NearestLast)?;
        if !failed.is_empty() {
            let largest = trials.largest_gap(&prepared.world).min(limit);
            let first =
                gap.max(smallest_gap(prepared, distance) / failed[0].distance_per_gap().max(1.0));
            let Some(wider) = raise(renderer, prepared, &failed, first, largest)? else {
                return Ok(None);
            };
            gap = wider;
        }
    }
    Ok(Some(gap))
}

/// Where to go on from a gap of 0, which a bias can make safe. It is along the view axis.
fn smallest_gap(prepared: &PreparedCase, distance: f64) -> f64 {
    let case = prepared.case();
    case.camera.ideal_step(case.depth.format, distance).unwrap_or(1e-9) / 4.0
}

/// The last of the first gaps in a row, above `gap`, that all of `trials` survive.
fn raise(
    renderer: &mut StackRenderer,
    prepared: &PreparedCase,
    trials: &[&Trial],
    mut gap: f64,
    largest: f64,
) -> Result<Option<f64>> {
    let mut passes = 0;
    let mut failing = trials.to_vec();
    while passes < PASSES_IN_A_ROW {
        gap = next_wider(gap);
        if gap > largest {
            return Ok(None);
        }
        // Only those that failed last time, until they pass; and then all of them again.
        if !failing.is_empty() {
            failing = renderer.failing(prepared, &failing, gap, StackOrder::NearestLast)?;
        }
        if failing.is_empty() {
            failing = renderer.failing(prepared, trials, gap, StackOrder::NearestLast)?;
        }
        passes = if failing.is_empty() { passes + 1 } else { 0 };
    }
    Ok(Some(gap))
}
