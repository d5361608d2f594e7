//! When a row counts as worse, or as better.

use serde::Serialize;

use super::difference::{Difference, Effect};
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
    /// What differs from `old`, which has the same status.
    fn differences(&self, old: &Self, tolerance: &Tolerance) -> Vec<Difference>;
    /// The smallest change from `old` that [`Self::differences`] would call a regression.
    fn sensitivity(&self, old: &Self, tolerance: &Tolerance) -> Sensitivity;
}

/// What differs between a row of the baseline and the new row that matches it.
pub fn differences<R: ComparedRow>(old: &R, new: &R, tolerance: &Tolerance) -> Vec<Difference> {
    if new.status() == old.status() {
        return new.differences(old, tolerance);
    }
    let badness = |status| match status {
        Status::Ok => 0,
        Status::Unresolved => 1,
        Status::Clipped | Status::Unjudged => 2,
        Status::Unsupported => 3,
    };
    let effect = Effect::of(badness(new.status()) >= badness(old.status()));
    let text = format!("status {} → {}", old.status(), new.status());
    vec![Difference::of_kind(effect, "status", text)]
}

/// Compares the old and the new value of a metric with `compare`, if it has both.
fn metric(
    name: &'static str,
    values: [Option<f64>; 2],
    compare: impl FnOnce(f64, f64) -> Option<Difference>,
) -> Option<Difference> {
    match values {
        [Some(old), Some(new)] => compare(old, new),
        [Some(old), None] => Some(Difference::vanished(name, old)),
        [None, _] => None,
    }
}

fn length_metric(
    name: &'static str,
    values: [Option<f64>; 2],
    tolerance: &Tolerance,
) -> Option<Difference> {
    metric(name, values, |old, new| {
        tolerance.lengths_differ(old, new).then(|| Difference::of_ratio(name, old, new, length))
    })
}

fn share_metric(
    name: &'static str,
    values: [Option<f64>; 2],
    trials: [f64; 2],
    tolerance: &Tolerance,
) -> Option<Difference> {
    metric(name, values, |old, new| {
        let differs = (new - old).abs() > tolerance.share_allowance(old, new, trials);
        differs.then(|| Difference::of_share(name, old, new))
    })
}

fn unclipped_trials(trials: u32, clipped: Option<f64>) -> f64 {
    f64::from(trials) * (1.0 - clipped.unwrap_or(0.0))
}

impl ComparedRow for PrecisionRow {
    fn status(&self) -> Status {
        self.status
    }

    fn differences(&self, old: &Self, tolerance: &Tolerance) -> Vec<Difference> {
        let rows = [old, self];
        let same_samples = tolerance.rule == Rule::Strict;
        let mut found = Vec::new();
        // In large surfaces a rare trial can set the worst case, so between samples it is chance.
        let has_rare_failures = !same_samples && rows.iter().all(|row| row.safe_gap_p99.is_some());
        if !has_rare_failures {
            found.extend(length_metric("safe_gap", rows.map(|row| row.safe_gap), tolerance));
        }
        if found.is_empty() {
            found.extend(length_metric(
                "safe_gap_p99",
                rows.map(|row| row.safe_gap_p99),
                tolerance,
            ));
        }

        found.extend(length_metric("thinnest_wall", rows.map(|row| row.thinnest_wall), tolerance));
        // In a row that is not `ok` few pixels are drawn, and other samples give another error.
        if same_samples || self.status == Status::Ok {
            let (name, errors) = if has_rare_failures {
                ("error_p50", rows.map(|row| row.error_p50))
            } else {
                ("error_rms", rows.map(|row| row.error_rms))
            };
            if same_samples || !errors.contains(&Some(0.0)) {
                found.extend(length_metric(name, errors, tolerance));
            }
            // These are only required to stay. Without `error_rms`, they say nothing new.
            for (name, values) in [
                ("ideal_step", rows.map(|row| row.ideal_step)),
                ("error_mean", rows.map(|row| row.error_mean)),
                ("error_p50", rows.map(|row| row.error_p50)),
                ("error_p99", rows.map(|row| row.error_p99)),
                ("error_max", rows.map(|row| row.error_max)),
                ("error_max_steps", rows.map(|row| row.error_max_steps)),
            ] {
                if self.error_rms.is_some() || old.error_rms.is_none() {
                    found.extend(metric(name, values, |_, _| None));
                }
            }
        }
        if self.status != Status::Clipped {
            let not_drawn = rows.map(|row| row.drawn.map(|drawn| 1.0 - drawn));
            let trials = rows.map(|row| unclipped_trials(row.case.trials, row.clipped));
            // Digits are cut from the share that was drawn, which can be the far larger one.
            let only_digits = same_samples
                && tolerance.given.share.is_none()
                && old.drawn.zip(self.drawn).is_some_and(|(a, b)| (a - b).abs() <= 0.0005);
            if !only_digits {
                found.extend(share_metric("not drawn", not_drawn, trials, tolerance));
            }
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

    fn differences(&self, old: &Self, tolerance: &Tolerance) -> Vec<Difference> {
        let rows = [old, self];
        let trials = rows.map(|row| unclipped_trials(row.case.trials, row.clipped));
        let mut found = share_metric("wrong", rows.map(Self::wrong), trials, tolerance);
        // Draw order can settle a tie, so a tie that becomes an inversion is worse.
        if found.is_none() && tolerance.rule == Rule::Strict {
            found = share_metric("inverted", rows.map(|row| row.inverted), trials, tolerance);
        }
        found.into_iter().collect()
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

    fn differences(&self, old: &Self, tolerance: &Tolerance) -> Vec<Difference> {
        let (name, times) = match old.gpu_median_ms {
            Some(_) => ("gpu_median_ms", [old.gpu_median_ms, self.gpu_median_ms]),
            None => ("wall_median_ms", [old.wall_median_ms, self.wall_median_ms]),
        };
        let lies_above = |a: &Self, b: &Self| {
            a.gpu_ci_low_ms.zip(b.gpu_ci_high_ms).is_some_and(|(low, high)| low > high)
        };
        let is_certain =
            tolerance.given.time.is_some() || lies_above(self, old) || lies_above(old, self);
        let found = metric(name, times, |before, after| {
            if before.max(after) <= before.min(after) * tolerance.time_factor() {
                return None;
            }
            let mut difference = Difference::of_ratio(name, before, after, |ms| rounded(ms, 3));
            if !is_certain {
                difference.effect = Effect::Inconclusive;
            }
            Some(difference)
        });
        found.into_iter().collect()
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
