//! When a row counts as worse, or better.

use super::{Difference, Thresholds, Verdict};
use crate::results::{FightingRow, PrecisionRow, Status, TimingRow};
use crate::text::show::{length, percent, rounded};

/// A share may move by this many standard errors between seeds. Over a few thousand rows, fewer
/// would be reached by chance.
const STANDARD_ERRORS: f64 = 4.5;

type Finding = (Verdict, Difference);

/// A row that can be held against an older one.
pub trait Judged {
    /// Its status.
    fn status(&self) -> Status;
    /// What differs from `old`, which has the same status.
    fn against(&self, old: &Self, thresholds: Thresholds) -> Vec<Finding>;
}

/// What differs between a row and its partner, if it has one.
pub fn judge<R: Judged>(old: &R, new: Option<&R>, thresholds: Thresholds) -> Vec<Finding> {
    let whole =
        |metric, text| Difference { metric, baseline: None, new: None, text, size: f64::INFINITY };
    let rank = |status| {
        [Status::Ok, Status::Unresolved, Status::Clipped]
            .iter()
            .position(|s| *s == status)
            .unwrap_or(3)
    };
    match new {
        None => vec![(Verdict::Regression, whole("row", "the row is lost".to_owned()))],
        Some(new) if new.status() == old.status() => new.against(old, thresholds),
        Some(new) => {
            let text = format!("status {} → {}", old.status(), new.status());
            vec![(verdict(rank(new.status()) > rank(old.status())), whole("status", text))]
        }
    }
}

fn verdict(worse: bool) -> Verdict {
    if worse { Verdict::Regression } else { Verdict::Improvement }
}

fn ratio(metric: &'static str, [old, new]: [f64; 2], show: fn(f64) -> String) -> Difference {
    let text = format!("{metric} {} → {} ({}×)", show(old), show(new), rounded(new / old, 3));
    Difference { metric, baseline: Some(old), new: Some(new), text, size: (new / old).log2().abs() }
}

/// A length, where more is worse.
fn by_factor(
    metric: &'static str,
    old: Option<f64>,
    new: Option<f64>,
    factor: f64,
) -> Option<Finding> {
    let (old, new) = old.zip(new)?;
    (new > old * factor || old > new * factor)
        .then(|| (verdict(new > old), ratio(metric, [old, new], length)))
}

/// A share of wrong pixels. Those of one trial go together, so trials are what is counted.
fn by_share(
    metric: &'static str,
    shares: [Option<f64>; 2],
    trials: [f64; 2],
    allowed: f64,
) -> Option<Finding> {
    let (old, new) = shares[0].zip(shares[1])?;
    let mean = old.midpoint(new);
    let variance =
        mean * (1.0 - mean) * trials.iter().map(|count| 1.0 / count.max(1.0)).sum::<f64>();
    ((new - old).abs() > allowed + STANDARD_ERRORS * variance.sqrt()).then(|| {
        let text = format!("{metric} {} → {}", percent(old), percent(new));
        let size = 4.0 * (new - old).abs();
        (verdict(new > old), Difference { metric, baseline: Some(old), new: Some(new), text, size })
    })
}

/// The trials of a row that are not clipped.
fn unclipped(trials: u32, clipped: Option<f64>) -> f64 {
    f64::from(trials) * (1.0 - clipped.unwrap_or(0.0))
}

impl Judged for PrecisionRow {
    fn status(&self) -> Status {
        self.status
    }

    fn against(&self, old: &Self, thresholds: Thresholds) -> Vec<Finding> {
        let undrawn = [old, self].map(|row| row.drawn.map(|drawn| 1.0 - drawn));
        let trials = [old, self].map(|row| unclipped(row.case.trials, row.clipped));
        // Where few pixels are drawn, their error is mostly chance.
        let error =
            |row: &Self| row.error_rms.filter(|error| row.status == Status::Ok && *error > 0.0);
        [
            by_factor("safe_gap", old.safe_gap, self.safe_gap, thresholds.factor),
            by_factor("error_rms", error(old), error(self), thresholds.factor),
            by_share("not drawn", undrawn, trials, thresholds.share)
                .filter(|_| self.status != Status::Clipped),
        ]
        .into_iter()
        .flatten()
        .collect()
    }
}

impl Judged for FightingRow {
    fn status(&self) -> Status {
        self.status
    }

    fn against(&self, old: &Self, thresholds: Thresholds) -> Vec<Finding> {
        let trials = [old, self].map(|row| unclipped(row.case.trials, row.clipped));
        by_share("wrong", [old.wrong(), self.wrong()], trials, thresholds.share)
            .into_iter()
            .collect()
    }
}

impl Judged for TimingRow {
    fn status(&self) -> Status {
        self.status
    }

    fn against(&self, old: &Self, thresholds: Thresholds) -> Vec<Finding> {
        let (Some((before, after)), Some(factor)) =
            (old.gpu_median_ms.zip(self.gpu_median_ms), thresholds.time)
        else {
            return Vec::new();
        };
        let above = |a: &Self, b: &Self| {
            a.gpu_ci_low_ms.zip(b.gpu_ci_high_ms).is_some_and(|(low, high)| low > high)
        };
        let verdict = if above(self, old) || above(old, self) {
            verdict(after > before)
        } else {
            Verdict::Inconclusive
        };
        let difference = ratio("gpu_median_ms", [before, after], |ms| rounded(ms, 3));
        (after > before * factor || before > after * factor)
            .then_some((verdict, difference))
            .into_iter()
            .collect()
    }
}
