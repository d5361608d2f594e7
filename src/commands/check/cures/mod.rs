//! What cures the fighting, in the order in which a graphics programmer would advise it.
//!
//! `search` proposes changes, `tester` renders them, and `rank` orders them by their price.

mod bias_search;
pub mod change;
mod combinations;
mod engine_setting;
mod line_pull;
pub mod proposal;
mod rank;
mod search;
mod tester;
mod words;

use super::bias::{self, BiasEffect};
use super::cause::Diagnosis;
use super::measurer::Measurer;
use super::verdict::Measurement;
use super::{Change, Question, Verdict};
use crate::common::Result;
use crate::engine::EngineSetting;
use crate::projection::Clip;
use tester::Tester;

pub use rank::ADVISED_CURES;
pub use words::hidden_edges;

/// A bias pulls far more than is needed if one that pulls this many times less holds.
const FAR_TOO_STRONG: f64 = 4.0;

/// Changes that were rendered together, and what they gave.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cure {
    /// What to change. There is at least one.
    pub changes: Vec<Change>,
    /// The question after the changes.
    pub question: Question,
    /// The safe gap after the changes, in metres.
    pub safe_gap: Option<f64>,
    /// For lines: the thinnest wall that hides them after the changes, in metres.
    pub thinnest_wall: Option<f64>,
    /// The changes in a few words.
    pub name: String,
    /// What they cost, in words.
    pub price: String,
    /// The flags of `depthbench check` that make them.
    pub flags: String,
    /// What to do, as a sentence without its full stop.
    pub(super) advice: String,
    /// How the engine of the question's preset makes them.
    pub(super) engine: Option<EngineSetting>,
    pub(super) bias: Option<BiasEffect>,
    /// For a wider gap: the greatest distance at which it is safe.
    pub(super) holds_up_to: Option<f64>,
    /// Whether it has the change that helps most, where that change is not enough alone.
    pub(super) helps_most: bool,
}

impl Cure {
    /// False if the engine of the question's preset cannot make these changes.
    pub fn is_available(&self) -> bool {
        self.engine.as_ref().is_none_or(|setting| setting.available)
    }

    /// If the question has a preset: that engine's own setting, or why it has none.
    pub fn engine_setting(&self) -> Option<&str> {
        self.engine.as_ref().map(|setting| setting.text.as_str())
    }

    /// Whether all that it does is to complete reversed-Z with a float buffer.
    pub(super) fn is_reversed_float(&self) -> bool {
        let is_part = |change: &Change| {
            matches!(change, Change::ZeroToOneClip | Change::ReversedZ | Change::Format(_))
        };
        let case = &self.question.case;
        self.changes.iter().all(is_part)
            && case.camera.is_reversed()
            && case.camera.settings.clip == Clip::ZeroToOne
            && case.depth.format.unorm_bits().is_none()
    }

    /// Whether the short answer has it, however many cures come before it.
    pub(super) fn is_always_shown(&self) -> bool {
        self.helps_most || self.is_reversed_float()
    }

    fn is_gap(&self) -> bool {
        matches!(self.changes[..], [Change::Gap(_)])
    }

    /// Whether it has a bias that fails from nearer than the question's distance.
    fn fails_nearer(&self) -> bool {
        self.bias.is_some_and(|bias| bias.holds_from.is_some())
    }
}

/// What became of one try.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Cures,
    /// The surfaces pass a short run, but not every test that a cure must pass.
    Marginal,
    /// They still fight, or are clipped, but the safe gap is clearly smaller.
    Helps,
    NoHelp,
}

/// One try.
#[derive(Clone, Debug)]
pub struct Tried {
    pub cure: Cure,
    pub verdict: Verdict,
    pub outcome: Outcome,
}

impl Tried {
    /// Whether it cures, and the user's engine can make it.
    pub fn is_usable(&self) -> bool {
        self.outcome == Outcome::Cures && self.cure.is_available()
    }
}

/// Surfaces that fight or are clipped, and what is known about why.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub question: &'a Question,
    pub measured: &'a Measurement,
    pub diagnosis: &'a Diagnosis,
}

/// Tries the changes that leave the surfaces where they are. `tries_of_a_bias` gives what [`try_bias`]
/// does, which another thread can work out meanwhile.
pub fn try_settings(
    measurer: &mut dyn Measurer,
    problem: Problem,
    tries_of_a_bias: impl FnOnce(&mut dyn Measurer) -> Result<Vec<Tried>>,
) -> Result<Vec<Tried>> {
    let mut tester = Tester::new(measurer, problem);
    search::settings(&mut tester, tries_of_a_bias)?;
    combinations::try_with_fewer_changes(&mut tester)?;
    combinations::complete_the_best(&mut tester)?;
    Ok(tester.tried)
}

/// Tries only a bias.
pub fn try_bias(measurer: &mut dyn Measurer, problem: Problem) -> Result<Vec<Tried>> {
    let mut tester = Tester::new(measurer, problem);
    bias_search::try_bias(&mut tester, &[])?;
    Ok(tester.tried)
}

/// For surfaces that are safe by a bias that pulls by `pull`: a far smaller one, if that holds too.
pub fn try_smaller_bias(
    measurer: &mut dyn Measurer,
    problem: Problem,
    pull: f64,
) -> Result<Vec<Tried>> {
    let mut tried = try_bias(measurer, problem)?;
    let limit = bias::off_the_surface(problem.question, pull) / FAR_TOO_STRONG;
    let is_far_smaller = |cure: &Cure| cure.bias.is_some_and(|bias| bias.pull < limit);
    tried.retain(|tried| tried.is_usable() && is_far_smaller(&tried.cure));
    Ok(tried)
}

/// Tries to move the surfaces apart.
pub fn try_wider_gap(measurer: &mut dyn Measurer, problem: Problem) -> Result<Vec<Tried>> {
    let mut tester = Tester::new(measurer, problem);
    if let Some(gap) =
        problem.measured.safe_gap.filter(|_| problem.measured.verdict == Verdict::Fights)
    {
        search::part_the_surfaces(&mut tester, &[], gap)?;
    }
    Ok(tester.tried)
}

/// The tries in the order of the advice. Those that do not cure come last.
pub fn in_order_of_advice(mut tried: Vec<Tried>, problem: Problem) -> Vec<Tried> {
    combinations::remove_needless(&mut tried, problem);
    rank::sort(&mut tried, problem);
    tried
}
