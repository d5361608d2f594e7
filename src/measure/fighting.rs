//! Fighting: what the depth test makes of a stack at a given gap.

use super::judge::{Seen, Stack};
use super::{Batch, Judge, Rig};
use crate::error::Result;
use crate::results::{FightingRow, Status};
use crate::scene::{Classes, Order, Tally};

impl Batch<'_> {
    /// A row for each distance and each gap, the gaps varying faster.
    pub fn fighting(&self, judge: &mut Judge, gaps: &[f64]) -> Result<Vec<FightingRow>> {
        let rig = self.rig;
        let mut rows = Vec::with_capacity(self.points.len() * gaps.len());
        for point in &self.points {
            let mut row = FightingRow {
                case: rig.columns.clone(),
                distance: point.distance,
                ..Default::default()
            };
            match &point.trials {
                Ok(trials) => [row.distance_min, row.distance_max] = trials.range.map(Some),
                Err((status, reason)) => {
                    (row.status, row.reason) = (*status, reason.clone());
                    row.clipped = (*status == Status::Clipped).then_some(1.0);
                }
            }
            rows.extend(gaps.iter().map(|&gap| FightingRow { gap, ..row.clone() }));
        }

        let live: Vec<_> = (0..)
            .zip(&self.points)
            .filter_map(|(i, p)| Some((i, p.trials.as_ref().ok()?)))
            .collect();
        let per_row = (rig.columns.trials * rig.case().msaa) as usize;
        for (column, &gap) in gaps.iter().enumerate().filter(|_| !live.is_empty()) {
            let mut render = |order| {
                let trials = live.iter().flat_map(|(_, trials)| &trials.list);
                judge.render(
                    rig,
                    &trials.map(|trial| Stack { trial, gap, order }).collect::<Vec<_>>(),
                )
            };
            let (first, last) = (render(Order::NearestFirst)?, render(Order::NearestLast)?);
            let outcomes = first.seen.chunks(per_row).zip(last.seen.chunks(per_row));
            for ((point, _), (first, last)) in live.iter().zip(outcomes) {
                classify(&mut rows[point * gaps.len() + column], rig, first, last);
            }
        }
        Ok(rows)
    }
}

/// Fills in a row from its trials, drawn with the nearest layer first and with it last.
fn classify(row: &mut FightingRow, rig: &Rig, first: &[Seen], last: &[Seen]) {
    let mut classes = Classes::default();
    first
        .iter()
        .zip(last)
        .for_each(|(first, last)| classes.add(last.judged, first.tally, last.tally));
    let all = last.len() as u64 * u64::from(rig.world.covered().count_ones());
    row.samples = classes.judged;
    row.clipped = Some((all - classes.judged) as f64 / all as f64);
    if classes.judged == 0 {
        row.status = Status::Clipped;
        row.reason = "at every pixel a layer lies outside the frustum".to_owned();
        return;
    }
    [row.tied, row.inverted, row.missing] = [classes.tied, classes.inverted, classes.missing]
        .map(|count| Some(count as f64 / classes.judged as f64));

    let trials =
        || last.chunks(rig.case().msaa as usize).filter(|t| t.iter().any(|seen| seen.judged != 0));
    let speckled = trials().filter(|trial| Tally::disagree(trial.iter().map(|seen| seen.tally)));
    row.speckled = Some(speckled.count() as f64 / trials().count() as f64);
}
