//! When a row counts as worse, or as better.

use serde::Serialize;

use super::difference::{Difference, Effect};
use super::metrics::{self, Group, Metric, Scale, When};
use super::tolerance::{Rule, Tolerance};
use crate::results::{FightingRow, PrecisionRow, Status, TimingRow};
use crate::text::show::{length, rounded};

/// The smallest changes that count as a regression. `None` where no such metric was compared.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Sensitivity {
    /// The factor on a safe gap or an RMS error.
    pub factor: Option<f64>,
    /// The share of wrong pixels in a row that had none.
    pub share: Option<f64>,
    /// The factor on frame time.
    pub time: Option<f64>,
}

impl Sensitivity {
    /// What would be caught in the rows of both.
    pub fn and(self, other: Self) -> Self {
        let larger = |a: Option<f64>, b: Option<f64>| a.into_iter().chain(b).reduce(f64::max);
        Self {
            factor: larger(self.factor, other.factor),
            share: larger(self.share, other.share),
            time: larger(self.time, other.time),
        }
    }
}

/// A row that can be compared with an older one.
pub trait ComparedRow {
    fn status(&self) -> Status;
    /// What differs from `old`, which has the same status. The columns `skipped` are left out.
    fn differences(&self, old: &Self, tolerance: &Tolerance, skipped: &[&str]) -> Vec<Difference>;
    /// The smallest change from `old` that [`Self::differences`] would call a regression.
    fn sensitivity(&self, old: &Self, tolerance: &Tolerance) -> Sensitivity;
}

/// What differs between a row of the baseline and the new row that matches it.
pub fn differences<R: ComparedRow>(
    old: &R,
    new: &R,
    tolerance: &Tolerance,
    skipped: &[&str],
) -> Vec<Difference> {
    if new.status() == old.status() {
        return new.differences(old, tolerance, skipped);
    }
    vec![of_status(old.status(), new.status())]
}

pub fn of_status(old: Status, new: Status) -> Difference {
    let badness = |status| match status {
        Status::Ok => 0,
        Status::Unresolved => 1,
        Status::Clipped | Status::Unjudged => 2,
        Status::Unsupported => 3,
        Status::Faulty => 4,
    };
    let effect = Effect::of(badness(new) >= badness(old));
    Difference::of_kind(effect, "status", format!("status {old} → {new}"))
}

/// What the metrics of two rows are compared under.
struct RowPair<'a> {
    tolerance: &'a Tolerance,
    skipped: &'a [&'a str],
    /// The trials of each row that are not clipped.
    trials: [f64; 2],
    /// Whether the rows are of large quads, in which a rare trial can set the worst case.
    has_rare_failures: bool,
}

impl RowPair<'_> {
    fn differences(&self, old: Vec<Group>, new: Vec<Group>) -> Vec<Difference> {
        let first_of = |(old, new): (&Group, &Group)| {
            let pairs = old.iter().zip(new).filter(|(old, _)| !self.skipped.contains(&old.column));
            let mut found = pairs.filter_map(|(old, new)| self.difference(old, new.value));
            let first = found.next()?;
            // A better figure must not hide that another one is lost.
            Some(
                found
                    .find(Difference::is_of_lost_value)
                    .filter(|_| first.effect != Effect::Regression)
                    .unwrap_or(first),
            )
        };
        old.iter().zip(&new).filter_map(first_of).collect()
    }

    fn difference(&self, old: &Metric, new: Option<f64>) -> Option<Difference> {
        let Metric { name, scale, when, .. } = *old;
        let Tolerance { rule, given, .. } = self.tolerance;
        let has_threshold =
            if scale == Scale::Share { given.share } else { given.factor }.is_some();
        let has_same_samples = *rule != Rule::Noise;
        let is_compared = match when {
            _ if *rule == Rule::Exact => true,
            When::Always => true,
            When::UnlessFailuresAreRare => has_same_samples || !self.has_rare_failures,
            When::IfFailuresAreRare if !has_same_samples => self.has_rare_failures,
            When::IfFailuresAreRare | When::WithSameSamples => has_same_samples && !has_threshold,
            When::OnlyIfExact => false,
        };
        let (old, new) = match (old.value, new) {
            (Some(old), Some(new)) if is_compared && old != new => (old, new),
            // With other samples, there may be too few trials or pixels for a minor figure.
            (Some(old), None) if is_compared || !MAY_DEPEND_ON_SAMPLES.contains(&name) => {
                return Some(Difference::vanished(name, old));
            }
            (None, Some(new)) if *rule == Rule::Exact => {
                return Some(Difference::appeared(name, new));
            }
            _ => return None,
        };
        match scale {
            // An error of exactly 0 is chance, and no factor can be taken of it.
            Scale::Length if !has_same_samples && name.starts_with("error") && old * new == 0.0 => {
                None
            }
            Scale::Length | Scale::Number | Scale::Neutral
                if !self.tolerance.lengths_differ(old, new) =>
            {
                None
            }
            Scale::Length => Some(Difference::of_ratio(name, old, new, length)),
            Scale::Number => Some(Difference::of_ratio(name, old, new, |value| rounded(value, 3))),
            Scale::Neutral => {
                let difference = Difference::of_ratio(name, old, new, |value| rounded(value, 6));
                Some(Difference { effect: Effect::Change, ..difference })
            }
            Scale::Share => {
                // Digits are cut from the share that was drawn, which can be the far larger one.
                let is_rest =
                    name.ends_with("not drawn") && *rule == Rule::Strict && !has_threshold;
                let allowance = self.tolerance.share_allowance(old, new, self.trials);
                let differs =
                    (new - old).abs() > if is_rest { allowance.max(0.0005) } else { allowance };
                differs.then(|| Difference::of_share(name, old, new))
            }
        }
    }
}

/// The metrics that can be empty in one run and not in another for no fault of the driver.
const MAY_DEPEND_ON_SAMPLES: [&str; 4] =
    ["safe_gap_p95_ci_low", "safe_gap_p95_ci_high", "leaked", "speckled"];

fn unclipped_trials(trials: u32, clipped: Option<f64>) -> f64 {
    f64::from(trials) * (1.0 - clipped.unwrap_or(0.0))
}

impl ComparedRow for PrecisionRow {
    fn status(&self) -> Status {
        self.status
    }

    fn differences(&self, old: &Self, tolerance: &Tolerance, skipped: &[&str]) -> Vec<Difference> {
        let rows = [old, self];
        let trials = rows.map(|row| unclipped_trials(row.case.trials, row.clipped));
        let has_rare_failures = rows.iter().all(|row| row.safe_gap_p99.is_some());
        let [old, new] = rows.map(metrics::of_precision);
        let mut found =
            RowPair { tolerance, skipped, trials, has_rare_failures }.differences(old, new);
        // With other samples, no pixel of a row that is not `ok` may have been drawn.
        if self.status != Status::Ok && tolerance.rule == Rule::Noise {
            found.retain(|difference| !difference.is_of_lost_value());
        }
        found
    }

    fn sensitivity(&self, old: &Self, tolerance: &Tolerance) -> Sensitivity {
        Sensitivity {
            factor: old.safe_gap.map(|_| tolerance.applied().factor),
            ..Default::default()
        }
    }
}

impl ComparedRow for FightingRow {
    fn status(&self) -> Status {
        self.status
    }

    fn differences(&self, old: &Self, tolerance: &Tolerance, skipped: &[&str]) -> Vec<Difference> {
        let rows = [old, self];
        let trials = rows.map(|row| unclipped_trials(row.case.trials, row.clipped));
        let [old, new] = rows.map(metrics::of_fighting);
        RowPair { tolerance, skipped, trials, has_rare_failures: false }.differences(old, new)
    }

    fn sensitivity(&self, old: &Self, tolerance: &Tolerance) -> Sensitivity {
        let trials = [old, self].map(|row| f64::from(row.case.trials));
        Sensitivity {
            share: old.wrong().map(|_| tolerance.smallest_share(trials)),
            ..Default::default()
        }
    }
}

impl ComparedRow for TimingRow {
    fn status(&self) -> Status {
        self.status
    }

    fn differences(&self, old: &Self, tolerance: &Tolerance, _: &[&str]) -> Vec<Difference> {
        let [old, new] = [old, self].map(metrics::of_timing);
        let (name, times) = match old.gpu {
            Some(_) => ("gpu_median_ms", [old.gpu, new.gpu]),
            None => ("wall_median_ms", [old.wall, new.wall]),
        };
        let (before, after) = match times {
            [Some(before), Some(after)] => (before, after),
            [Some(before), None] => return vec![Difference::vanished(name, before)],
            [None, _] => return Vec::new(),
        };
        if before.max(after) <= before.min(after) * tolerance.time_factor() {
            return Vec::new();
        }
        let are_apart =
            old.interval.zip(new.interval).is_some_and(|(a, b)| a[1] < b[0] || b[1] < a[0]);
        let mut difference = Difference::of_ratio(name, before, after, |ms| rounded(ms, 3));
        if !are_apart && tolerance.given.time.is_none() {
            difference.effect = Effect::Inconclusive;
        }
        vec![difference]
    }

    fn sensitivity(&self, old: &Self, tolerance: &Tolerance) -> Sensitivity {
        // How much slower the new frames must be for the two intervals to come apart.
        let interval_factor = || {
            let above_old = old.gpu_ci_high_ms? / old.gpu_median_ms?;
            let below_new = self.gpu_median_ms? / self.gpu_ci_low_ms?;
            Some(tolerance.time_factor().max(above_old * below_new))
        };
        Sensitivity { time: tolerance.given.time.or_else(interval_factor), ..Default::default() }
    }
}
