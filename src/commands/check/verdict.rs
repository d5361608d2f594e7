//! From rendered rows to a verdict.

use super::measurer::Measurer;
use super::{Question, views};
use crate::common::Result;
use crate::input::Biased;
use crate::measure::SearchExtras;
use crate::measure::long_run::Rendered;
use crate::results::{FightingRow, PrecisionRow, Status};
use crate::text::names::named;

/// In quads that are not clipped, a long run never widens the safe gap by this factor; see docs/method.md.
const CLEAR_MARGIN: f64 = 2.0;
/// A long run in another view has this many times fewer trials, to keep `check` quick.
const OTHER_VIEWS_SHORTER: u32 = 4;
/// Where several views fight, another than the one asked about is shown if it needs this many times the gap.
const MUCH_WORSE: f64 = 2.0;

named! {
    /// Whether two surfaces fight.
    #[non_exhaustive]
    pub enum Verdict as "verdict" {
        /// No pixel is wrong, at the distance asked and nearer, and the gap is no less than the safe gap.
        Safe = "safe",
        /// Pixels are wrong, or the gap is less than the safe gap.
        Fights = "fights",
        /// The surfaces lie outside the frustum.
        Clipped = "clipped",
    }
}

named! {
    /// How the wrong pixels look.
    pub enum Pattern as "pattern" {
        Missing = "missing",
        Speckle = "speckle",
        Even = "even",
        Bands = "bands",
    }
}

/// Everything that is rendered for one question.
#[derive(Clone, Debug)]
pub struct Measurement {
    /// The view that the two rows are of: the one that was asked about, unless another is worse.
    pub view: Question,
    /// The gap of that view, as a multiple of the question's.
    gap_scale: f64,
    pub precision: PrecisionRow,
    pub fighting: FightingRow,
    /// The widest that a short run needs in any view. Where the scene decides the gap, this is
    /// scaled to the distance that was asked about.
    pub short_safe_gap: Option<f64>,
    /// The same, or a wider one once a long run has confirmed it.
    pub safe_gap: Option<f64>,
    pub verdict: Verdict,
}

impl Measurement {
    pub fn of(measurer: &mut dyn Measurer, question: &Question) -> Result<Self> {
        Self::with_extras(measurer, question, SearchExtras::default())
    }

    pub fn with_extras(
        measurer: &mut dyn Measurer,
        question: &Question,
        extras: SearchExtras,
    ) -> Result<Self> {
        let mut measured = Self::of_one_view(measurer, question, extras)?;
        let Some(first) = measured.safe_gap.filter(|_| measured.verdict != Verdict::Clipped) else {
            return Ok(measured);
        };
        // Mostly the nearest view is the worst of them, and the others pass at its gap.
        let failing = views::failing(measurer, question, first)?;
        for view in failing.iter().flat_map(|views| views.iter().rev()) {
            let Some(needed) = measured.safe_gap else { break };
            if needed > first && views::is_clean(measurer, question, view, needed)? {
                continue;
            }
            let there = Self::of_one_view(measurer, view, extras)?;
            if there.precision.status != Status::Clipped {
                let gap = there.safe_gap.map(|gap| gap / question.gap_scale_to(view));
                measured = measured.with_other_view(question, there, gap);
            }
        }
        Ok(Self { short_safe_gap: measured.safe_gap, ..measured })
    }

    /// The same, once another view is known to need `gap`, in the terms of `question`.
    fn with_other_view(self, question: &Question, other: Self, gap: Option<f64>) -> Self {
        let [own, others] = [self.safe_gap, gap].map(|gap| gap.unwrap_or(f64::INFINITY));
        let other_fights = others > question.gap || other.wrong() > Some(0.0);
        let is_worse = other_fights && (self.verdict == Verdict::Safe || others > MUCH_WORSE * own);
        let verdict = if other_fights { Verdict::Fights } else { self.verdict };
        let safe_gap = Some(own.max(others)).filter(|gap| gap.is_finite());
        let short_safe_gap = self.short_safe_gap;
        let shown = if is_worse { other } else { self };
        let gap_scale = question.gap_scale_to(&shown.view);
        Self { gap_scale, safe_gap, short_safe_gap, verdict, ..shown }
    }

    fn of_one_view(
        measurer: &mut dyn Measurer,
        question: &Question,
        extras: SearchExtras,
    ) -> Result<Self> {
        let mut precision = measurer.precision(question, extras)?;
        let fighting = measurer.fighting(question)?;
        let is_wide_enough = |row: &PrecisionRow| row.safe_gap.is_some_and(|g| g <= question.gap);
        // A rare failure can lie above the gaps that the search confirmed.
        if fighting.wrong() > Some(0.0) && is_wide_enough(&precision) {
            precision = measurer
                .precision(question, SearchExtras { fights_at: Some(question.gap), ..extras })?;
        }
        let verdict = match fighting.wrong() {
            _ if !question.fits_frustum() => Verdict::Clipped,
            None => Verdict::Clipped,
            Some(0.0) if is_wide_enough(&precision) => Verdict::Safe,
            Some(_) => Verdict::Fights,
        };
        let (view, safe_gap) = (question.clone(), precision.safe_gap);
        Ok(Self {
            view,
            gap_scale: 1.0,
            short_safe_gap: safe_gap,
            safe_gap,
            precision,
            fighting,
            verdict,
        })
    }

    /// The same, with the safe gap raised until a long run survives it.
    pub fn confirmed(mut self, measurer: &mut dyn Measurer, question: &Question) -> Result<Self> {
        let Some(start) = self.safe_gap.filter(|_| self.verdict != Verdict::Clipped) else {
            return Ok(self);
        };
        self.safe_gap = measurer.long_run(question, [start, f64::INFINITY], Rendered::All)?;
        if self.safe_gap.is_none_or(|safe_gap| safe_gap > question.gap) {
            self.verdict = Verdict::Fights;
        }
        let Some(confirmed) = self.safe_gap else { return Ok(self) };
        for view in views_in_doubt(measurer, question, confirmed)? {
            let Some(start) = self.safe_gap else { break };
            let gap =
                long_run_in(measurer, question, &view, [start, f64::INFINITY], Rendered::All)?;
            if gap != Some(start) {
                let there = Self::of_one_view(measurer, &view, SearchExtras::default())?;
                self = self.with_other_view(question, there, gap);
            }
        }
        Ok(self)
    }

    /// The safe gap, if the surfaces are safe with a gap that is `margin` times as wide or more.
    /// Cures and boundaries are held to this, which is the test of the verdict itself. If they
    /// are clearly safe, quads that are not clipped are spared it: their errors have a short tail.
    pub fn safe_by(
        &self,
        measurer: &mut dyn Measurer,
        question: &Question,
        margin: f64,
    ) -> Result<Option<f64>> {
        let limit = question.gap / margin;
        let Some(gap) = self.safe_gap.filter(|gap| self.verdict == Verdict::Safe && *gap <= limit)
        else {
            return Ok(None);
        };
        // A bias that just holds has a safe gap of 0, which tells nothing about its margin.
        let scene = &question.case.scene;
        let may_just_hold =
            scene.subject().biased() == Biased::Faces || (gap == 0.0 && !scene.has_large_quads());
        let rendered =
            if question.heading_matters() || may_just_hold || CLEAR_MARGIN * gap > question.gap {
                Rendered::All
            } else if scene.has_large_quads() {
                Rendered::Clipped
            } else {
                return Ok(Some(gap));
            };
        // These are likelier to fail, and so to end the test early.
        let mut gap = gap;
        for view in views_in_doubt(measurer, question, limit)? {
            match long_run_in(measurer, question, &view, [gap, limit], rendered)? {
                Some(wider) => gap = wider,
                None => return Ok(None),
            }
        }
        measurer.long_run(question, [gap, limit], rendered)
    }

    pub fn safe_gap_in_view(&self) -> Option<f64> {
        Some(self.safe_gap? * self.gap_scale)
    }

    /// The share of wrong pixels, unless the surfaces are clipped.
    pub fn wrong(&self) -> Option<f64> {
        if self.verdict == Verdict::Clipped { None } else { self.fighting.wrong() }
    }

    /// How the wrong pixels look, if there are any.
    pub fn pattern(&self) -> Option<Pattern> {
        let wrong = self.wrong().filter(|wrong| *wrong > 0.0)?;
        let row = &self.fighting;
        let [inverted, missing, speckled] =
            [row.inverted, row.missing, row.speckled].map(Option::unwrap_or_default);
        Some(if missing > wrong / 2.0 {
            Pattern::Missing
        } else if speckled > 0.5 || (inverted > 0.05 * wrong && speckled > 0.05 * wrong) {
            Pattern::Speckle
        } else if wrong > 0.95 {
            Pattern::Even
        } else {
            Pattern::Bands
        })
    }
}

/// The other views in which a long run could find a failure at `gap`: for each tilt, the nearest
/// that fails a short run with a narrower gap and half the bias, and each such end of a part.
fn views_in_doubt(
    measurer: &mut dyn Measurer,
    question: &Question,
    gap: f64,
) -> Result<Vec<Question>> {
    let weaker = question.with(|settings| settings.depth.halve_bias())?;
    let failing = views::failing(measurer, &weaker, gap / CLEAR_MARGIN)?;
    let as_biased = |view: &Question| {
        let turned = question.with(|settings| settings.scene = view.case.given.scene.clone())?;
        Ok(turned.at_distance(view.distance))
    };
    let in_doubt =
        failing.iter().filter_map(|views| views.split_last()).flat_map(|(nearest, others)| {
            others.iter().filter(|view| view.is_end_of_a_part()).chain([nearest])
        });
    in_doubt.map(as_biased).collect()
}

/// A long run in another view. The gaps are in the terms of `question`.
fn long_run_in(
    measurer: &mut dyn Measurer,
    question: &Question,
    view: &Question,
    range: [f64; 2],
    rendered: Rendered,
) -> Result<Option<f64>> {
    let scale = question.gap_scale_to(view);
    let there = range.map(|gap| gap * scale);
    // The end of a part is often the worst view of all, so it gets a whole run.
    let times_shorter = if view.is_end_of_a_part() { 1 } else { OTHER_VIEWS_SHORTER };
    let shorter = Question { trials: view.trials.div_ceil(times_shorter), ..view.clone() };
    let gap = measurer.long_run(&shorter, there, rendered)?;
    Ok(gap.map(|gap| if gap == there[0] { range[0] } else { gap / scale }))
}

/// Whether the verdict of `question` is SAFE.
pub fn is_safe(measurer: &mut dyn Measurer, question: &Question) -> Result<bool> {
    Ok(Measurement::of(measurer, question)?.safe_by(measurer, question, 1.0)?.is_some())
}

/// The first end of a part within `range` at which the surfaces fight.
pub fn first_end_that_fights(
    measurer: &mut dyn Measurer,
    question: &Question,
    range: std::ops::Range<f64>,
) -> Result<Option<f64>> {
    for end in question.ends_of_parts().filter(|end| range.contains(end)) {
        let there = question.only_at(end);
        if there.fits_frustum() && !is_safe(measurer, &there)? {
            return Ok(Some(end));
        }
    }
    Ok(None)
}

/// A quick test, without a search: whether no pixel is wrong in any view, with the gap divided by `margin`.
pub fn is_clean(measurer: &mut dyn Measurer, question: &Question, margin: f64) -> Result<bool> {
    let gap = question.gap / margin;
    Ok(question.fits_frustum()
        && views::is_clean(measurer, question, question, gap)?
        && views::failing(measurer, question, gap)?.iter().all(Vec::is_empty))
}
