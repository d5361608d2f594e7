//! Fighting: what the depth test makes of a stack at a given gap.

use super::batch::{AtDistance, NO_PIXEL_COVERED};
use super::scene::{Classes, StackOrder};
use super::stack_renderer::{PatchResult, Stack};
use super::stored_bits::{MORE_BITS, storable_gap};
use super::{Batch, PreparedCase, StackRenderer};
use crate::common::Result;
use crate::gpu::Winners;
use crate::results::{FightingRow, Status};

impl Batch<'_> {
    /// For each distance, whether no pixel is wrong at `gap`. It takes half the frames of
    /// [`Self::fighting`], by drawing only the order in which the nearest layer loses ties too.
    pub fn is_clean(&self, renderer: &mut StackRenderer, gap: f64) -> Result<Vec<bool>> {
        let trials = self.points.iter().flat_map(|point| point.trials.iter().flat_map(|t| &t.list));
        let order = StackOrder::NearestLast;
        let stacks: Vec<_> = trials.map(|trial| Stack { trial, gap, order }).collect();
        let results = if stacks.is_empty() {
            Default::default()
        } else {
            renderer.render(self.prepared, &stacks)?
        };
        let per_row = self.prepared.columns.trials * self.prepared.case().depth.msaa;
        let mut rows = results.patches.chunks(per_row as usize);
        let is_clean = |row: &[PatchResult]| {
            row.iter().any(|patch| patch.judged != 0) && row.iter().all(|patch| patch.lost() == 0)
        };
        Ok(self
            .points
            .iter()
            .map(|p| p.trials.is_ok() && rows.next().is_some_and(is_clean))
            .collect())
    }

    /// Whether the nearest layer is missing from any pixel even when it is drawn alone.
    pub fn loses_pixels_alone(&self, renderer: &mut StackRenderer) -> Result<bool> {
        let trials = self.points.iter().flat_map(|point| point.trials.iter().flat_map(|t| &t.list));
        let trials: Vec<_> = trials.collect();
        Ok(!renderer.failing(self.prepared, &trials, 0.0, StackOrder::Alone)?.is_empty())
    }

    /// [`storable_gap`] at each distance; 0 where the device tests only the bits that it stores.
    pub fn storable_gaps(&self) -> Vec<f64> {
        let at =
            |point: &AtDistance| Some(storable_gap(self.prepared, point.trials.as_ref().ok()?));
        self.points.iter().map(|point| at(point).unwrap_or(0.0)).collect()
    }

    /// A row for each distance and each gap, the gaps varying faster.
    pub fn fighting(&self, renderer: &mut StackRenderer, gaps: &[f64]) -> Result<Vec<FightingRow>> {
        let prepared = self.prepared;
        let mut rows = Vec::with_capacity(self.points.len() * gaps.len());
        for point in &self.points {
            let mut row = FightingRow {
                case: prepared.columns.clone(),
                distance: point.distance,
                ..Default::default()
            };
            match &point.trials {
                Ok(trials) => [row.distance_min, row.distance_max] = trials.range.map(Some),
                Err((status, reason)) => {
                    row.status = *status;
                    row.reason = reason.clone();
                    row.clipped = (*status == Status::Clipped).then_some(1.0);
                }
            }
            rows.extend(gaps.iter().map(|&gap| FightingRow { gap, ..row.clone() }));
        }

        let renderable: Vec<_> = (0..)
            .zip(&self.points)
            .filter_map(|(i, p)| Some((i, p.trials.as_ref().ok()?)))
            .collect();
        let per_row = (prepared.columns.trials * prepared.case().depth.msaa) as usize;
        if renderable.is_empty() {
            return Ok(rows);
        }
        for (column, &gap) in gaps.iter().enumerate() {
            let mut render = |order| {
                let trials = renderable.iter().flat_map(|(_, trials)| &trials.list);
                renderer.render(
                    prepared,
                    &trials.map(|trial| Stack { trial, gap, order }).collect::<Vec<_>>(),
                )
            };
            let first = render(StackOrder::NearestFirst)?;
            let last = render(StackOrder::NearestLast)?;
            let outcomes = first.patches.chunks(per_row).zip(last.patches.chunks(per_row));
            for ((point, trials), (first, last)) in renderable.iter().zip(outcomes) {
                let row = &mut rows[point * gaps.len() + column];
                let more_bits = (storable_gap(prepared, trials) > gap).then_some(MORE_BITS);
                let caveat = prepared.case().scene.subject().geometry().fighting_caveat();
                row.reason = more_bits.into_iter().chain(caveat).collect::<Vec<_>>().join("; ");
                classify(row, prepared, first, last);
            }
        }
        Ok(rows)
    }
}

/// Fills in a row from its trials, drawn with the nearest layer first and with it last.
fn classify(
    row: &mut FightingRow,
    prepared: &PreparedCase,
    first: &[PatchResult],
    last: &[PatchResult],
) {
    let mut classes = Classes::default();
    first
        .iter()
        .zip(last)
        .for_each(|(first, last)| classes.add(last.judged, first.winners, last.winners));
    let all: u64 = last.iter().map(|patch| u64::from(patch.covered.count_ones())).sum();
    row.samples = classes.judged;
    if all == 0 {
        row.status = Status::Unjudged;
        row.reason = NO_PIXEL_COVERED.to_owned();
        return;
    }
    row.clipped = Some((all - classes.judged) as f64 / all as f64);
    if classes.judged == 0 {
        row.status = Status::Clipped;
        row.reason = "at every pixel a layer lies outside the frustum".to_owned();
        return;
    }
    [row.tied, row.inverted, row.missing] = [classes.tied, classes.inverted, classes.missing]
        .map(|count| Some(count as f64 / classes.judged as f64));

    let trials = || {
        last.chunks(prepared.case().depth.msaa as usize)
            .filter(|t| t.iter().any(|patches| patches.judged != 0))
    };
    let speckled =
        trials().filter(|trial| Winners::disagree(trial.iter().map(|patches| patches.winners)));
    row.speckled = Some(speckled.count() as f64 / trials().count() as f64);
}
