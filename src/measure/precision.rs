//! Precision: stored depth compared with the true depth, and the safe gap.

use super::batch::NO_PIXEL_COVERED;
use super::row_searches::{RowSearch, search_together};
use super::scene::{StackOrder, Trials};
use super::search::Search;
use super::stack_renderer::{PIXELS, PatchResult, Stack, StoredDepth};
use super::stats::quantile_in_place;
use super::stored_bits::MORE_BITS;
use super::{Batch, PreparedCase, StackRenderer, lines};
use crate::common::Result;
use crate::results::{DepthSample, PrecisionRow, Status};
use crate::text::show::{length, percent};

impl Batch<'_> {
    /// A row for each distance.
    pub fn precision(&self, renderer: &mut StackRenderer) -> Result<Vec<PrecisionRow>> {
        Ok(self.precision_and_samples(renderer, false)?.0)
    }

    /// With `keep_samples`, also the raw depth behind each row.
    pub(super) fn precision_and_samples(
        &self,
        renderer: &mut StackRenderer,
        keep_samples: bool,
    ) -> Result<(Vec<PrecisionRow>, Vec<Vec<DepthSample>>)> {
        let prepared = self.prepared;
        let trials = self.points.iter().flat_map(|point| point.trials.iter().flat_map(|t| &t.list));
        let stacks: Vec<_> =
            trials.map(|trial| Stack { trial, gap: 0.0, order: StackOrder::Alone }).collect();
        let results = if stacks.is_empty() {
            Default::default()
        } else {
            renderer.render(prepared, &stacks)?
        };
        let per_row = (prepared.columns.trials * prepared.case().depth.msaa) as usize;
        let mut patches = results.patches.chunks(per_row);
        let mut depths = results.depths.chunks(per_row * PIXELS);

        let (mut rows, mut kept, mut searches) = (Vec::new(), Vec::new(), Vec::new());
        // One buffer for all rows: a fresh one costs more in page faults than filling it does.
        let mut samples = Vec::new();
        for point in &self.points {
            let mut row = PrecisionRow {
                case: prepared.columns.clone(),
                distance: point.distance,
                ..Default::default()
            };
            samples.clear();
            match &point.trials {
                Err((status, reason)) => {
                    row.status = *status;
                    row.reason = reason.clone();
                    row.clipped = (*status == Status::Clipped).then_some(1.0);
                }
                Ok(trials) => {
                    let patches = patches.next().unwrap_or_default();
                    coverage(&mut row, prepared, patches);
                    if !prepared.case().scene.kind.is_at_infinity() {
                        [row.distance_min, row.distance_max] = trials.range.map(Some);
                        decode(
                            renderer,
                            prepared,
                            trials,
                            patches,
                            depths.next().unwrap_or_default(),
                            &mut samples,
                        )?;
                        errors(&mut row, prepared, &samples);
                        let search = start_search(&mut row, prepared, trials);
                        searches.extend(
                            search.map(|search| RowSearch::new(rows.len(), trials, search)),
                        );
                    }
                }
            }
            rows.push(row);
            kept.push(if keep_samples { samples.clone() } else { Vec::new() });
        }

        if let Some(gap) = self.extras.fights_at {
            searches.iter_mut().for_each(|row| row.search.record_failure_at(gap));
        }
        search_together(renderer, prepared, &mut searches, self.extras.wants_p95)?;
        for finished in &searches {
            let RowSearch { trials, search, .. } = finished;
            let row = &mut rows[finished.row];
            finished.add_percentile(row);
            row.safe_gap = search.safe_gap();
            if self.extras.wants_p99 && prepared.case().scene.has_large_quads() {
                let all: Vec<_> = trials.list.iter().collect();
                row.safe_gap_p99 = search.lowest_that_passes(|gap| {
                    let failing = renderer.failing(prepared, &all, gap, StackOrder::NearestLast)?;
                    Ok(failing.len() <= all.len() / 100)
                })?;
            }
            let subject = prepared.case().scene.subject();
            row.band_width = row.safe_gap.and_then(|gap| subject.geometry().band(gap));
            row.band_pixels =
                row.band_width.map(|width| width / prepared.case().camera.pixel_size(row.distance));
            if subject.geometry().lines().is_some() {
                lines::add_columns(row, renderer, prepared, trials)?;
            }
            if prepared.tests_more_bits && row.safe_gap.is_some() {
                row.reason = MORE_BITS.to_owned();
            } else if row.safe_gap.is_none() {
                let largest = length(trials.largest_gap(&prepared.world).max(0.0));
                row.status = Status::Unresolved;
                row.reason =
                    format!("no gap is safe up to {largest}, the largest that fits the frustum");
            }
        }
        Ok((rows, kept))
    }
}

/// Fills in how much of the nearest layer was drawn, and how much should have been.
fn coverage(row: &mut PrecisionRow, prepared: &PreparedCase, patches: &[PatchResult]) {
    let count = |pixels: &dyn Fn(&PatchResult) -> u16| {
        patches.iter().map(|s| u64::from(pixels(s).count_ones())).sum::<u64>()
    };
    let share = |part: u64, whole: u64| (whole > 0).then(|| part as f64 / whole as f64);
    // A sky lies beyond any far plane, though rounding may let it be drawn.
    let beyond =
        prepared.case().scene.kind.is_at_infinity() && prepared.case().camera.lens.far.is_finite();
    let judged = |patches: &PatchResult| if beyond { 0 } else { patches.judged };
    let all = count(&|patch| patch.covered);
    row.samples = count(&judged);
    row.drawn = share(count(&|s| judged(s) & s.winners.won()), row.samples);
    row.clipped = share(all - row.samples, all);
    row.leaked = share(count(&|s| !judged(s) & s.winners.won()), all - row.samples);
    if beyond {
        row.drawn = row.leaked;
        row.status = Status::Clipped;
        row.reason = "a sky is beyond the far plane".to_owned();
    } else if all == 0 {
        row.status = Status::Unjudged;
        row.reason = NO_PIXEL_COVERED.to_owned();
    } else if row.samples == 0 {
        row.status = Status::Clipped;
        row.reason = "every pixel lies outside the frustum".to_owned();
    }
}

/// Puts each stored depth beside its truth.
fn decode(
    renderer: &mut StackRenderer,
    prepared: &PreparedCase,
    trials: &Trials,
    patches: &[PatchResult],
    depths: &[StoredDepth],
    samples: &mut Vec<DepthSample>,
) -> Result<()> {
    let world = &prepared.world;
    let whole = &world.case.camera;
    let cameras: Vec<_> = (0..whole.part_count()).map(|part| whole.part(part)).collect();
    let mut parts = Vec::new();
    let msaa = prepared.case().depth.msaa as usize;

    for (index, (patches, depths)) in patches.iter().zip(depths.chunks(PIXELS)).enumerate() {
        let trial = &trials.list[index / msaa];
        let sample = (index % msaa) as u32;
        for (pixel, &StoredDepth { depth, part }) in
            (0..).zip(depths).filter(|(pixel, _)| patches.covered >> pixel & 1 == 1)
        {
            let (ray, true_distance) = world.truth(trial, pixel, sample);
            let camera = &cameras[part];
            parts.push(part);
            let position = world.sample_position(trial, pixel, sample);
            samples.push(DepthSample {
                trial: (index / msaa) as u32,
                x: position.x as f32,
                y: position.y as f32,
                depth,
                true_depth: camera.encode(&ray, true_distance),
                distance: if camera.is_invertible() {
                    camera.decode(&ray, depth)
                } else {
                    f64::NAN
                },
                true_distance,
                drawn: patches.winners.won() >> pixel & 1 == 1,
                clipped: patches.judged >> pixel & 1 == 0,
            });
        }
    }
    if let Some(inverse) = prepared.inverse_shader() {
        for (part, camera) in cameras.iter().enumerate() {
            let own = samples.iter_mut().zip(&parts).filter(|(_, own)| **own == part);
            let own: Vec<_> = own.map(|(sample, _)| sample).collect();
            let depths: Vec<_> = own.iter().map(|sample| sample.depth as f32).collect();
            let distances =
                renderer.inner.evaluate(inverse, &depths, [camera.lens.near, camera.lens.far])?;
            own.into_iter().zip(distances).for_each(|(sample, z)| sample.distance = z.into());
        }
    }
    Ok(())
}

fn errors(row: &mut PrecisionRow, prepared: &PreparedCase, samples: &[DepthSample]) {
    let format = prepared.case().depth.format;
    let drawn = || samples.iter().filter(|sample| sample.drawn && !sample.clipped);
    let mut errors: Vec<f64> =
        drawn().map(|sample| sample.distance - sample.true_distance).collect();
    if samples.is_empty() && row.status == Status::Ok {
        row.reason = "the device cannot read this depth back, so error is unknown".to_owned();
    } else if errors.iter().any(|error| error.is_nan()) {
        row.reason = "the shader's depth has no inverse, so error is unknown".to_owned();
    } else if !errors.is_empty() {
        let count = errors.len() as f64;
        row.error_mean = Some(errors.iter().sum::<f64>() / count).filter(|mean| !mean.is_nan());
        row.error_rms =
            Some((errors.iter().map(|error| error * error).sum::<f64>() / count).sqrt());
        errors.iter_mut().for_each(|error| *error = error.abs());
        [row.error_p50, row.error_p99, row.error_max] =
            [0.5, 0.99, 1.0].map(|q| quantile_in_place(&mut errors, q));
        let steps = |s: &DepthSample| (s.depth - s.true_depth).abs() / format.spacing(s.true_depth);
        row.error_max_steps = drawn().map(steps).reduce(f64::max);
    }
}

/// Fills in the ideal step, and starts the search unless its answer is known.
fn start_search(
    row: &mut PrecisionRow,
    prepared: &PreparedCase,
    trials: &Trials,
) -> Option<Search> {
    let world = &prepared.world;
    let case = prepared.case();
    let drawn = row.drawn?;
    if case.camera.is_invertible() {
        row.ideal_step = case.camera.ideal_step(case.depth.format, row.distance);
    }
    // No gap brings back a surface that fails against the clear value. A wide one might only seem
    // to, by getting the pixel counted as clipped.
    if drawn < 1.0 {
        row.status = Status::Unresolved;
        let [first, last] = trials.range.map(|z| case.camera.part_at(z));
        row.reason = format!(
            "{}the nearest layer is missing from {} of its pixels even when drawn alone",
            if first == last { "" } else { "the seam between two parts of the frustum leaks: " },
            percent(1.0 - drawn)
        );
        return None;
    }
    let step =
        row.ideal_step.unwrap_or(1e-6 * row.distance.abs().max(case.camera.near.abs()).max(1e-20));
    let mut search =
        Search::new(step, trials.largest_gap(world), trials.list.len(), case.may_need_no_gap());
    // A GPU could test more bits than even f32 has, which the self-test cannot see.
    search.tries_both_orders = prepared.tests_more_bits || !prepared.columns.software;
    Some(search)
}
