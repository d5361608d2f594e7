//! One quantity of one row, before and after.

use serde::Serialize;

use crate::text::names::named;
use crate::text::show::{percent, rounded};

named! {
    /// What a difference means, the worst first.
    pub enum Effect as "effect" {
        Regression = "regression",
        /// It is neither better nor worse.
        Change = "change",
        /// The measurements cannot tell.
        Inconclusive = "inconclusive",
        Improvement = "improvement",
        Unchanged = "unchanged",
    }
}

impl Effect {
    /// A regression if `worse`, and otherwise an improvement.
    pub fn of(worse: bool) -> Self {
        if worse { Self::Regression } else { Self::Improvement }
    }
}

/// A quantity that differs by more than is allowed.
#[derive(Clone, Debug, Serialize)]
#[allow(missing_docs, reason = "the keys are documented in docs/reference/compare.md")]
pub struct Difference {
    #[serde(rename = "verdict")]
    pub effect: Effect,
    pub metric: &'static str,
    pub baseline: Option<f64>,
    pub new: Option<f64>,
    pub text: String,
    /// For sorting: 1 is a doubling, or a quarter of all pixels.
    #[serde(skip)]
    pub size: f64,
}

impl Difference {
    /// A difference that has no size, such as a lost row. It sorts first.
    pub fn of_kind(effect: Effect, metric: &'static str, text: String) -> Self {
        Self { effect, metric, baseline: None, new: None, text, size: f64::INFINITY }
    }

    /// A metric that had a value and has none now.
    pub fn vanished(metric: &'static str, old: f64) -> Self {
        let text = format!("{metric} had a value, and is now empty");
        Self { baseline: Some(old), ..Self::of_kind(Effect::Regression, metric, text) }
    }

    /// A metric that was empty and has a value now.
    pub fn appeared(metric: &'static str, new: f64) -> Self {
        let text = format!("{metric} was empty, and now has a value");
        Self { new: Some(new), ..Self::of_kind(Effect::Change, metric, text) }
    }

    pub fn is_of_lost_value(&self) -> bool {
        self.baseline.is_some() && self.new.is_none()
    }

    /// A length or a time, where a larger magnitude is worse. `show` writes one value.
    pub fn of_ratio(metric: &'static str, old: f64, new: f64, show: fn(f64) -> String) -> Self {
        Self {
            effect: Effect::of(new.abs() >= old.abs()),
            metric,
            baseline: Some(old),
            new: Some(new),
            text: format!("{metric} {} → {}{}", show(old), show(new), factor_text(new / old)),
            size: (new / old).abs().log2().abs(),
        }
    }

    /// A share of pixels, where more is worse.
    pub fn of_share(metric: &'static str, old: f64, new: f64) -> Self {
        Self {
            effect: Effect::of(new > old),
            metric,
            baseline: Some(old),
            new: Some(new),
            text: format!("{metric} {} → {}", percent(old), percent(new)),
            size: 4.0 * (new - old).abs(),
        }
    }
}

/// ` (1.5×)`, with as many digits as show that the factor is not 1. Empty if there is no such factor.
fn factor_text(factor: f64) -> String {
    let mut texts = (3..10).map(|digits| rounded(factor, digits)).filter(|_| factor.is_normal());
    texts.find(|text| text != "1").map(|text| format!(" ({text}×)")).unwrap_or_default()
}
