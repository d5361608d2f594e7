//! How far the near plane and the size of a cell can go before the surfaces fight.

use std::f64::consts::LN_2;

use super::cures::change::{self, Change};
use super::measurer::Measurer;
use super::verdict::{self, is_clean};
use super::{Question, Verdict};
use crate::common::Result;
use crate::projection::MIN_NEAR;
use crate::text::parse::{MAX_LENGTH, spaced};
use crate::text::show::round_to;

/// A quick test uses a gap this much smaller, since the safe gap is only known to within 10%.
const QUICK_MARGIN: f64 = 1.1;
/// Where nothing else ends a search, it goes this many times beyond its start.
const REACH: f64 = 1e9;

/// Where the start of a search fails, this many values are tried for a safe range.
const SCAN_POINTS: u32 = 12;

/// The last value that is safe.
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    pub value: f64,
    /// Whether it is only the end of the search, which found nothing unsafe.
    pub is_end_of_search: bool,
}

/// A search ends when the safe and the unsafe value are within about this share of each other. In
/// large quads the boundary is not sharp enough for more.
fn resolution(question: &Question) -> f64 {
    if question.case.scene.has_large_quads() { 0.2 } else { 0.04 }
}

#[derive(Clone, Copy)]
enum Effort {
    /// One gap is rendered.
    Quick,
    /// The safe gap is searched for.
    Thorough,
}

/// Going from `start` to `end`, which are both positive, the last value that is safe, to three
/// digits. It has passed a thorough test.
fn last_safe(
    [mut start, end]: [f64; 2],
    resolution: f64,
    mut is_safe: impl FnMut(f64, Effort) -> Result<bool>,
) -> Result<Option<Bound>> {
    let mut good = start;
    let mut bad = end;
    if is_safe(end, Effort::Quick)? {
        good = end;
    } else if !is_safe(start, Effort::Quick)? {
        // The start can fail for a reason of its own, with a safe range beyond it.
        let mut safe_range = None;
        for value in spaced(end, start, SCAN_POINTS, false).into_iter().map(|v| round_to(v, 3)) {
            if value != end && is_safe(value, Effort::Quick)? {
                safe_range = Some(value);
                break;
            }
            bad = value;
        }
        let Some(value) = safe_range else {
            let bound = Bound { value: start, is_end_of_search: false };
            return Ok(is_safe(start, Effort::Thorough)?.then_some(bound));
        };
        // Going back may go on halfway to the start that failed.
        start = round_to(start.sqrt() * value.sqrt(), 3);
        good = value;
    }
    while (good / bad).ln().abs() > resolution {
        let middle = round_to(good.sqrt() * bad.sqrt(), 3);
        if is_safe(middle, Effort::Quick)? {
            good = middle;
        } else {
            bad = middle;
        }
    }
    // A quick test can pass by chance beyond the boundary, so go back toward the start, by more
    // each time. The steps are logarithms of factors.
    let to_start = (start / good).ln();
    let steps = [1.0, 2.5, 5.0, 10.0, 20.0, 40.0]
        .into_iter()
        .map(|times| times * resolution)
        .filter(|step| *step < to_start.abs());
    let back = steps.map(|step: f64| round_to(good * step.copysign(to_start).exp(), 3));
    for value in [good].into_iter().chain(back).chain([start]) {
        if is_safe(value, Effort::Thorough)? {
            return Ok(Some(Bound { value, is_end_of_search: value == end }));
        }
    }
    Ok(None)
}

/// The test that a search applies to each question.
#[derive(Clone, Copy)]
pub enum Criterion {
    /// `check` would say SAFE. `growth` is how much wider a long run is expected to make the safe
    /// gap of a short one.
    Verdict { growth: f64 },
    /// A short run is clean with the gap divided by `margin`.
    Cure { margin: f64 },
}

impl Criterion {
    /// The criterion of the verdict, given the safe gaps of a short and a long run of `question`.
    pub fn verdict(question: &Question, short: Option<f64>, long: Option<f64>) -> Self {
        let growth = match (long, short) {
            (Some(long), Some(short)) if short > 0.0 => (long / short).min(4.0),
            _ => 1.0,
        };
        // In large quads the growth itself is a matter of chance.
        let is_large = question.case.scene.has_large_quads();
        Self::Verdict { growth: if is_large { 1.25 * growth.max(2.0) } else { growth } }
    }

    fn is_met(
        self,
        measurer: &mut dyn Measurer,
        question: &Question,
        effort: Effort,
    ) -> Result<bool> {
        match (self, effort) {
            (Self::Verdict { growth }, Effort::Quick) => {
                is_clean(measurer, question, growth * QUICK_MARGIN)
            }
            (Self::Verdict { .. }, Effort::Thorough) => verdict::is_safe(measurer, question),
            (Self::Cure { margin }, _) => is_clean(measurer, question, margin * QUICK_MARGIN),
        }
    }
}

/// The largest cell, below the surface's own `size`, that meets `criterion`.
pub fn largest_cell(
    measurer: &mut dyn Measurer,
    question: &Question,
    size: f64,
    criterion: Criterion,
) -> Result<Option<Bound>> {
    let smallest = round_to(0.1 * size.min(question.nearest_covered().abs().max(1e-3 * size)), 2);
    last_safe([smallest, size], resolution(question), |cell, effort| {
        criterion.is_met(measurer, &question.with(|s| s.scene.surface_size = Some(cell))?, effort)
    })
}

/// The smallest near plane that meets `criterion`: above the present
/// one if the surfaces fight, and otherwise below it.
pub fn smallest_near(
    measurer: &mut dyn Measurer,
    question: &Question,
    verdict: Verdict,
    criterion: Criterion,
) -> Result<Option<Bound>> {
    let (camera, distance) = (&question.case.camera, question.distance);
    // The search needs positive values. An orthographic near plane can be negative, so the value
    // searched is how far it lies in front of the surfaces.
    let near_at =
        |value| if camera.lens.perspective { value } else { round_to(distance - value, 9) };
    let [present, most_precise, least_precise] = if camera.lens.perspective {
        let lowest = round_to(distance / REACH, 1).max(MIN_NEAR);
        [camera.near, round_to(0.9 * distance, 2).max(camera.near), lowest.min(camera.near)]
    } else {
        let ahead = (distance - camera.near).max(MIN_NEAR);
        [ahead, 0.01 * ahead, (REACH * ahead).min(0.1 * MAX_LENGTH).max(ahead)]
    };
    let (start, end) = match verdict {
        Verdict::Safe => (present, least_precise),
        Verdict::Fights => (most_precise, present),
        Verdict::Clipped => return Ok(None),
    };
    let mut is_safe = |value, effort| match change::apply(
        measurer,
        question,
        &[Change::NearPlane(near_at(value))],
    )? {
        Some(changed) => criterion.is_met(measurer, &changed.question, effort),
        None => Ok(false),
    };
    let mut found = last_safe([start, end], resolution(question), &mut is_safe)?;
    // In large quads the quick test has a wide margin, so the verdict may hold far beyond it.
    if let (Some(bound), Verdict::Fights, Criterion::Verdict { .. }) =
        (&mut found, verdict, criterion)
        && question.case.scene.has_large_quads()
    {
        let mut fails = present;
        while (bound.value / fails).ln().abs() > LN_2 {
            let middle = round_to((bound.value * fails).sqrt(), 3);
            if is_safe(middle, Effort::Thorough)? {
                bound.value = middle;
            } else {
                fails = middle;
            }
        }
    }
    Ok(found.map(|bound| Bound { value: near_at(bound.value), ..bound }))
}
