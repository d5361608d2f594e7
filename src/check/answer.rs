//! The answer to a question.

use super::bounds::{self, Bound};
use super::cures::{self, Outcome, Tried, bias_sign};
use super::measurer::Measurer;
use super::verdict::Measurement;
use super::{Cause, Change, Cure, Question, Verdict, cause};
use crate::error::Result;

/// Whether two surfaces fight, why, and what cures it. Lengths are metres.
///
/// It prints as `depthbench check` does, and serialises as `depthbench check --json` does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// Whether the surfaces fight.
    pub verdict: Verdict,
    /// The smallest gap at and above which no pixel is wrong; `None` if none fits the frustum.
    pub safe_gap: Option<f64>,
    /// What sets the safe gap; `None` if the surfaces are clipped.
    pub cause: Option<Cause>,
    /// What makes the surfaces safe, with a margin, the least invasive first. Each was rendered.
    pub cures: Vec<Cure>,
    /// What else is worth knowing, in words.
    pub notes: Vec<String>,

    pub(super) question: Question,
    pub(super) measured: Measurement,
    /// The evidence for the cause, or which plane clips.
    pub(super) explanation: String,
    pub(super) greatest_distance: Option<Bound>,
    pub(super) smallest_near: Option<Bound>,
    /// Every change that was rendered, the cures too.
    pub(super) tried: Vec<Tried>,
}

impl Answer {
    /// Answers a question that `measurer` can render.
    pub(super) fn find(measurer: &mut dyn Measurer, question: &Question) -> Result<Self> {
        let measured = Measurement::of(measurer, question)?;
        let (verdict, precision) = (measured.verdict, &measured.precision);
        let (cause, explanation) = if verdict == Verdict::Clipped {
            (None, cause::why_clipped(question))
        } else {
            let (cause, evidence) = cause::find(measurer, question, precision)?;
            (Some(cause), evidence)
        };

        let mut notes = question.notes.clone();
        if precision.safe_gap.is_some() && !precision.reason.is_empty() {
            notes.push(precision.reason.clone());
        }
        if question.case.scene.has_large_quads() {
            let note = "in large quads the safe gap can vary tenfold with --seed; the cures allow \
                        for that";
            notes.push(note.to_owned());
        }
        let sign = bias_sign(measurer.is_reversed(question)?);
        if (Change::FlipBias { sign }).applies_to(question) {
            notes.push("this bias pushes the nearer surface away from the eye".to_owned());
        }

        let tried = cures::try_all(measurer, question, &measured)?;
        let cures = tried.iter().filter(|tried| tried.outcome == Outcome::Cures);
        Ok(Self {
            verdict,
            safe_gap: precision.safe_gap,
            cause,
            cures: cures.map(|tried| tried.cure.clone()).collect(),
            notes,
            question: question.clone(),
            explanation,
            greatest_distance: bounds::greatest_distance(measurer, question, verdict)?,
            smallest_near: bounds::smallest_near(measurer, question, verdict, 1.0)?,
            measured,
            tried,
        })
    }
}
