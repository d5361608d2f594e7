//! How far two rows may differ and still count as the same result.

use serde::Serialize;

use crate::results::{CaseColumns, Manifest, StoredRun};
use crate::text::names::named;

/// Two numbers that were each cut to three significant digits differ by up to this factor.
const THREE_DIGITS: f64 = 1.01;
/// The host's mathematics differs between systems by far less than this share, and a driver's by far more.
const HOST_ROUNDING: f64 = 1e-6;
/// Between seeds a safe gap moves by less than this factor; docs/method.md has the measurement.
const NOISE_FACTOR: f64 = 1.9;
/// Between seeds a share may move by this much, plus [`STANDARD_ERRORS`].
const NOISE_SHARE: f64 = 0.02;
/// Among a few thousand rows, one would pass a lower limit by chance.
const STANDARD_ERRORS: f64 = 4.5;
const TIME_FACTOR: f64 = 1.1;

/// What the user asked for. A threshold that is given replaces every allowance for its metric.
#[derive(Clone, Copy, Debug, Default)]
pub struct Thresholds {
    /// Whether any change fails, in either direction.
    pub exact: bool,
    /// How many times larger a safe gap or an RMS error may get.
    pub factor: Option<f64>,
    /// How much a share of wrong pixels may rise.
    pub share: Option<f64>,
    /// Whether frame time is judged.
    pub timing: bool,
    /// How many times longer a frame may take.
    pub time: Option<f64>,
}

named! {
    /// How much rows may differ where the user gave no threshold.
    pub enum Rule as "rule" {
        /// The user asked that they do not differ at all.
        Exact = "exact",
        /// Both rows rendered the same samples, so they may differ only by lost digits.
        Strict = "strict",
        /// The samples differ, so sampling noise is allowed too.
        Noise = "noise",
    }
}

impl Rule {
    /// The rule for two rows. A run without run.json is taken to have the method of the other.
    pub fn between(old: &CaseColumns, new: &CaseColumns, runs: [Option<&Manifest>; 2]) -> Self {
        let same_method = match runs {
            [Some(was), Some(is)] => match was.method().zip(is.method()) {
                Some((was, is)) => was.agrees_with(is, old),
                None => was.version == is.version,
            },
            _ => old.is_old_ground() == new.is_old_ground(),
        };
        // A spreadsheet cuts a long seed to 15 digits, and may change the letter case of a name.
        let same_seed = old.seed.abs_diff(new.seed) <= old.seed / 100_000_000_000_000;
        let same_device = old.device.eq_ignore_ascii_case(&new.device)
            && old.driver.eq_ignore_ascii_case(&new.driver);
        if same_method && same_seed && same_device && old.trials == new.trials {
            Self::Strict
        } else {
            Self::Noise
        }
    }
}

/// How much a value can have lost, in files that were saved with a fixed number of decimals.
#[derive(Clone, Copy, Debug, Default)]
pub struct FixedDecimals {
    length: f64,
    share: f64,
}

impl FixedDecimals {
    /// Looks at how many decimals the two runs have kept.
    pub fn of(runs: [&StoredRun; 2]) -> Self {
        let mut loss = Self::default();
        for run in runs {
            let precision = run.precision.iter().flatten();
            let fighting = run.fighting.iter().flatten();
            loss.length += half_of_last_decimal(precision.flat_map(|r| [r.safe_gap, r.error_rms]));
            // The share of wrong pixels is a sum of three rounded shares.
            loss.share +=
                3.0 * half_of_last_decimal(fighting.flat_map(|r| [r.tied, r.inverted, r.missing]));
        }
        loss
    }
}

/// Values with fewer than three decimals are round numbers, and say nothing about the file.
fn half_of_last_decimal(values: impl Iterator<Item = Option<f64>>) -> f64 {
    let decimals = |value: f64| value.to_string().split_once('.').map_or(0, |(_, end)| end.len());
    match values.flatten().map(decimals).max() {
        Some(most @ 3..=12) => 0.5 / 10f64.powi(most as i32),
        _ => 0.0,
    }
}

/// The limits for one pair of rows.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance {
    pub rule: Rule,
    pub given: Thresholds,
    pub decimals: FixedDecimals,
}

/// The thresholds in force, as `--json` shows them.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct AppliedThresholds {
    pub factor: f64,
    pub share: f64,
    pub time: Option<f64>,
}

impl Tolerance {
    pub fn applied(&self) -> AppliedThresholds {
        let (factor, share) = match self.rule {
            Rule::Exact => (1.0, 0.0),
            Rule::Strict => (THREE_DIGITS, 0.0),
            Rule::Noise => (NOISE_FACTOR, NOISE_SHARE),
        };
        AppliedThresholds {
            factor: self.given.factor.unwrap_or(factor),
            share: self.given.share.unwrap_or(share),
            time: self.given.timing.then_some(self.time_factor()),
        }
    }

    pub fn time_factor(&self) -> f64 {
        self.given.time.unwrap_or(TIME_FACTOR)
    }

    /// Whether two lengths differ by more than is allowed.
    pub fn lengths_differ(&self, old: f64, new: f64) -> bool {
        let least = old.abs().min(new.abs());
        let allowance = match (self.rule, self.given.factor) {
            (Rule::Exact, _) => HOST_ROUNDING * least,
            (_, Some(factor)) => (factor - 1.0) * least,
            (_, None) => (self.applied().factor - 1.0) * least + self.decimals.length,
        };
        (new - old).abs() > allowance || old.is_finite() != new.is_finite()
    }

    /// How far two shares may be apart. The pixels of one trial go wrong together, so the noise
    /// depends on the number of `trials` in each row and not on the number of pixels.
    pub fn share_allowance(&self, old: f64, new: f64, trials: [f64; 2]) -> f64 {
        match (self.given.share, self.rule) {
            (Some(given), _) => given,
            (None, Rule::Exact) => 1e-12,
            (None, Rule::Strict) => (THREE_DIGITS - 1.0) * old.max(new) + self.decimals.share,
            (None, Rule::Noise) => {
                let mean = old.midpoint(new);
                let weight: f64 = trials.iter().map(|count| 1.0 / count.max(1.0)).sum();
                NOISE_SHARE + STANDARD_ERRORS * (mean * (1.0 - mean) * weight).sqrt()
            }
        }
    }

    /// The share of wrong pixels above which a clean row counts as a regression.
    pub fn smallest_share(&self, trials: [f64; 2]) -> f64 {
        // The allowance depends on the share itself, and settles within a few steps.
        (0..40).fold(0.0, |share, _| self.share_allowance(0.0, share, trials).min(1.0))
    }
}
