//! Renders changes, and finds out whether they cure the fighting.

use super::change::{self, Changed};
use super::{Cure, Outcome, Problem, Tried, engine_setting, words};
use crate::commands::check::bias::{self, BiasEffect, Coverage};
use crate::commands::check::measurer::Measurer;
use crate::commands::check::verdict::Measurement;
use crate::commands::check::{Change, Question, Verdict, greatest_distance};
use crate::common::Result;
use crate::input::Biased;

/// A change helps if it leaves no more than this share of the safe gap.
const HELPS: f64 = 0.7;

/// A cure survives further trials with the gap this many times smaller.
pub fn margin(question: &Question) -> f64 {
    if question.case.scene.has_large_quads() { 2.0 } else { 1.25 }
}

pub struct Tester<'a> {
    pub measurer: &'a mut dyn Measurer,
    pub problem: Problem<'a>,
    pub tried: Vec<Tried>,
}

impl<'a> Tester<'a> {
    pub fn new(measurer: &'a mut dyn Measurer, problem: Problem<'a>) -> Self {
        Self { measurer, problem, tried: Vec::new() }
    }

    pub fn question(&self) -> &'a Question {
        self.problem.question
    }

    /// Those of `changes` that would change something.
    pub fn applicable(&self, changes: &[Change]) -> Vec<Change> {
        changes.iter().copied().filter(|change| change.applies_to(self.question())).collect()
    }

    /// The question after those of `changes` that apply; `None` if it cannot be rendered.
    pub fn after(&mut self, changes: &[Change]) -> Result<Option<Question>> {
        let changes = self.applicable(changes);
        let changed = change::apply(self.measurer, self.problem.question, &changes)?;
        Ok(changed.map(|changed| changed.question))
    }

    /// Whether the device and the user's engine can make `changes`.
    pub fn is_available(&mut self, changes: &[Change]) -> Result<bool> {
        let Some(after) = self.after(changes)? else { return Ok(false) };
        let setting = engine_setting::of(self.question(), &self.applicable(changes), &after);
        Ok(setting.is_none_or(|setting| setting.available))
    }

    /// Tries `changes`, and says whether they are a cure that the user can apply.
    pub fn cures(&mut self, changes: &[Change]) -> Result<bool> {
        Ok(self.try_changes(changes)?.is_some_and(Tried::is_usable))
    }

    /// Tries the changes that `make` gives for a strength of 1. While they are only marginal, it
    /// tries twice the strength in their place.
    pub fn cures_at_some_strength(&mut self, make: impl Fn(f64) -> Vec<Change>) -> Result<bool> {
        let before = self.tried.len();
        for strength in [1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0] {
            self.tried.truncate(before);
            let changes = make(strength);
            let stronger = make(2.0 * strength);
            let can_get_stronger = stronger != changes && !stronger.is_empty();
            match self.try_changes(&changes)? {
                Some(tried) if tried.outcome == Outcome::Marginal && can_get_stronger => {}
                tried => return Ok(tried.is_some_and(Tried::is_usable)),
            }
        }
        Ok(false)
    }

    /// Renders those of `changes` that apply, and records the result. `None` if nothing could be
    /// rendered, or if a bias would do too much harm.
    pub fn try_changes(&mut self, changes: &[Change]) -> Result<Option<&Tried>> {
        let changes = self.applicable(changes);
        if changes.is_empty() {
            return Ok(None);
        }
        let Some(changed) = change::apply(self.measurer, self.problem.question, &changes)? else {
            return Ok(None);
        };
        if changed.flags.is_empty() {
            return Ok(None);
        }
        if let Some(earlier) = self.tried.iter().position(|tried| tried.cure.flags == changed.flags)
        {
            return Ok(self.tried.get(earlier));
        }
        let Some(tried) = self.test(changes, changed)? else { return Ok(None) };
        log::info!("{} is tried", tried.cure.name);
        self.tried.push(tried);
        Ok(self.tried.last())
    }

    fn test(&mut self, changes: Vec<Change>, changed: Changed) -> Result<Option<Tried>> {
        let Changed { question, flags } = changed;
        let measured = Measurement::of(self.measurer, &question)?;
        let mut verdict = measured.verdict;
        let mut outcome = self.outcome_of_short_run(&measured);

        let mut bias = None;
        if changes.iter().any(|change| change.is_bias()) {
            // Any other error is small beside the pull of a bias that cures.
            let view = &measured.view;
            let pull = bias::pull(view, measured.precision.error_mean, Some(0.0))
                .map(|pull| bias::off_the_surface(view, pull.abs()));
            // A bias whose pull is not known may do any harm.
            let Some(pull) = pull.filter(|pull| bias::is_harmless(view, *pull)) else {
                return Ok(None);
            };
            if outcome == Outcome::Cures {
                match bias::coverage(self.measurer, &question)? {
                    Coverage::NotEveryAngle => {
                        outcome = Outcome::Marginal;
                        verdict = Verdict::Fights;
                    }
                    _ if question.subject().biased() == Biased::Faces => {}
                    coverage => {
                        bias = Some(BiasEffect::measure(self.measurer, &question, pull, coverage)?);
                    }
                }
            }
        }

        let mut safe_gap = measured.safe_gap;
        if outcome == Outcome::Cures {
            match measured.safe_by(self.measurer, &question, margin(&question))? {
                Some(confirmed) => safe_gap = Some(confirmed),
                None => outcome = Outcome::Marginal,
            }
        }
        let mut holds_up_to = None;
        if outcome == Outcome::Cures && matches!(changes[..], [Change::Gap(_)]) {
            holds_up_to = Some(greatest_distance::with_margin(self.measurer, &question)?);
        }

        let mut cure = Cure {
            name: words::name(&changes, self.question()),
            advice: words::advice(&changes, self.question()),
            price: String::new(),
            engine: engine_setting::of(self.question(), &changes, &question),
            changes,
            question,
            safe_gap,
            thinnest_wall: measured.precision.thinnest_wall,
            flags,
            bias,
            holds_up_to,
            helps_most: false,
        };
        cure.price = words::price(&cure, self.question());
        Ok(Some(Tried { cure, verdict, outcome }))
    }

    fn outcome_of_short_run(&self, measured: &Measurement) -> Outcome {
        let before = self.problem.measured.short_safe_gap.unwrap_or(f64::INFINITY);
        match measured.safe_gap {
            _ if measured.verdict == Verdict::Safe => Outcome::Cures,
            Some(after) if after <= HELPS * before => Outcome::Helps,
            _ => Outcome::NoHelp,
        }
    }
}
