//! Runs the searches of many rows in step, so that they share frames.

use super::percentile::PercentileSearch;
use super::scene::{StackOrder, Trial, Trials};
use super::search::{Attempt, Search};
use super::stack_renderer::{PatchResult, Stack};
use super::{PreparedCase, StackRenderer};
use crate::common::Result;
use crate::results::PrecisionRow;

/// Below this many stacks, a frame costs less to fill than a second one does to clear.
const CHEAP_FRAME: usize = 4096;
/// The same for large quads, each of which needs a scissor and a draw of its own.
const CHEAP_FRAME_IF_LARGE: usize = 128;

/// The searches of one row: for its safe gap, and then for its 95th percentile.
pub struct RowSearch<'a> {
    /// The index of the row in its batch.
    pub row: usize,
    pub trials: &'a Trials,
    pub search: Search,
    /// Once the safe gap is known: the second search, and the trials that count in it.
    percentile: Option<(PercentileSearch, Vec<&'a Trial>)>,
}

/// Some stacks of one row that are rendered in a round.
enum Request {
    ForSafeGap(Attempt),
    ForPercentile { step: u32, level: f64 },
}

impl<'a> RowSearch<'a> {
    pub fn new(row: usize, trials: &'a Trials, search: Search) -> Self {
        Self { row, trials, search, percentile: None }
    }

    /// Fills in `safe_gap_p95` and its interval, if they were searched for.
    pub fn add_percentile(&self, row: &mut PrecisionRow) {
        if let Some((percentile, _)) = &self.percentile {
            let levels = percentile.levels();
            row.safe_gap_p95 = Some(self.search.gap(levels.estimate));
            row.safe_gap_p95_ci_low = levels.low.map(|level| self.search.gap(level));
            row.safe_gap_p95_ci_high = levels.high.map(|level| self.search.gap(level));
        }
    }

    /// Only the trials that have a pixel to judge at the safe gap count. They have one at every
    /// smaller gap too.
    fn start_percentile(&mut self, prepared: &PreparedCase) {
        let Some(safe_level) = self.search.safe_level() else { return };
        let safe_gap = self.search.gap(safe_level);
        let depth = &prepared.case().depth;
        let is_judged = |trial: &&Trial| {
            (0..depth.msaa).any(|sample| prepared.world.unclipped(trial, safe_gap, sample) != 0)
        };
        let trials: Vec<_> = self.trials.list.iter().filter(is_judged).collect();
        let search =
            PercentileSearch::new(safe_level, trials.len(), prepared.case().may_need_no_gap());
        self.percentile = (!trials.is_empty()).then_some((search, trials));
    }

    fn add_stacks(&self, request: &Request, stacks: &mut Vec<Stack<'a>>) {
        match request {
            Request::ForSafeGap(Attempt { level, trials, order }) => {
                let (gap, order) = (self.search.gap(*level), *order);
                let trials = self.trials.list[trials.clone()].iter();
                stacks.extend(trials.map(|trial| Stack { trial, gap, order }));
            }
            Request::ForPercentile { level, .. } => {
                let (gap, order) = (self.search.gap(*level), StackOrder::NearestLast);
                let trials = self.percentile.iter().flat_map(|(_, trials)| trials);
                stacks.extend(trials.map(|&trial| Stack { trial, gap, order }));
            }
        }
    }

    fn record(&mut self, request: &Request, wrong_trials: usize) {
        match (request, &mut self.percentile) {
            (Request::ForSafeGap(attempt), _) => self.search.record(attempt, wrong_trials == 0),
            (Request::ForPercentile { step, .. }, Some((search, _))) => {
                search.record(*step, wrong_trials)
            }
            (Request::ForPercentile { .. }, None) => {}
        }
    }
}

/// Takes every search to its end.
pub fn search_together(
    renderer: &mut StackRenderer,
    prepared: &PreparedCase,
    rows: &mut [RowSearch],
    wants_percentiles: bool,
) -> Result<()> {
    let is_large = prepared.case().scene.has_large_quads();
    let cheap_frame = if is_large { CHEAP_FRAME_IF_LARGE } else { CHEAP_FRAME };
    let samples = prepared.case().depth.msaa as usize;
    let mut stacks = Vec::new();
    let mut unfinished = rows.len();
    loop {
        stacks.clear();
        // Each with the index of its row, and the range of its stacks.
        let mut requests = Vec::new();
        let in_two_parts = unfinished * prepared.columns.trials as usize > cheap_frame;
        for (index, row) in rows.iter_mut().enumerate() {
            let mut own = Vec::new();
            if row.percentile.is_none() {
                own.extend(row.search.next(in_two_parts).into_iter().map(Request::ForSafeGap));
                if own.is_empty() && wants_percentiles {
                    row.start_percentile(prepared);
                }
            }
            if let Some((search, _)) = &row.percentile
                && let Some(step) = search.next()
            {
                own.push(Request::ForPercentile { step, level: search.level(step) });
            }
            for request in own {
                let first = stacks.len();
                row.add_stacks(&request, &mut stacks);
                requests.push((index, request, first..stacks.len()));
            }
        }
        if requests.is_empty() {
            return Ok(());
        }
        unfinished = requests.chunk_by(|a, b| a.0 == b.0).count();
        let patches = renderer.render(prepared, &stacks)?.patches;
        let is_wrong = |trial: &&[PatchResult]| trial.iter().any(|patch| patch.lost() != 0);
        for (index, request, own) in requests {
            let by_trial = patches[own.start * samples..own.end * samples].chunks(samples);
            rows[index].record(&request, by_trial.filter(is_wrong).count());
        }
    }
}
