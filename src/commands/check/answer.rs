//! The answer to a question.

use super::bounds::{self, Bound, Criterion};
use super::cause::Diagnosis;
use super::cures::{self, Outcome, Problem, Tried};
use super::measurer::Measurer;
use super::notes::{self, Note, NoteKind};
use super::platforms::{self, OtherPlatform};
use super::verdict::Measurement;
use super::{Cause, Change, Cure, Question, Verdict, bias, greatest_distance};
use crate::common::{Result, threads};
use crate::input::Biased;
use crate::measure::{Resolved, SearchExtras};

/// The answer under the vertex snapping of a GPU, emulated on a device that does not snap.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Snapped {
    /// Whether the surfaces fight with 8 subpixel bits.
    pub verdict: Verdict,
    /// The safe gap with 8 subpixel bits, in metres.
    pub safe_gap: Option<f64>,
}

impl Snapped {
    /// For a user who asked for the device's own answer: the one with snapping.
    fn find(measurer: &mut dyn Measurer, question: &Question) -> Result<Option<Self>> {
        let Resolved { case, emulates_snapping } =
            measurer.resolve(&question.case.with_open_snapping()?)?;
        if question.case.depth.snap.is_some() || !emulates_snapping {
            return Ok(None);
        }
        let on_a_gpu = Question { case, ..question.clone() };
        Ok(Some(Self::of(&Measurement::of(measurer, &on_a_gpu)?.confirmed(measurer, &on_a_gpu)?)))
    }

    fn of(measured: &Measurement) -> Self {
        Self { verdict: measured.verdict, safe_gap: measured.safe_gap }
    }
}

/// Whether two surfaces fight, why, and what cures it. Lengths are metres.
///
/// It prints as `depthbench check` does, and serialises as `depthbench check --json` does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// Whether the surfaces fight on a GPU, at the question's distance or nearer: down to a
    /// twentieth of it, or to [`Question::with_nearest`]. On a device that does not snap vertices as
    /// a GPU does, that is emulated.
    pub verdict: Verdict,
    /// The smallest gap at and above which no pixel is wrong, in a long run; `None` if none fits
    /// the frustum.
    pub safe_gap: Option<f64>,
    /// What sets the safe gap; `None` if the surfaces are clipped.
    pub cause: Option<Cause>,
    /// What makes the surfaces safe, with a margin, in the order of the advice. Each was rendered.
    /// If they are safe by a far too strong bias, this has a smaller one.
    pub cures: Vec<Cure>,
    /// The answer with a GPU's snapping emulated; `None` if the device or the question has snapping
    /// of its own. It is this answer, unless the question turned snapping off.
    pub snapped: Option<Snapped>,
    /// How far the question's own depth bias pulls the nearer surface toward the eye.
    pub bias_pull: Option<f64>,
    /// For lines: the thinnest wall that hides them.
    pub thinnest_wall: Option<f64>,
    /// For surfaces that cross: the width of the band that flickers.
    pub band_width: Option<f64>,
    /// The same in pixels. They are SAFE if this is at most 1.
    pub band_pixels: Option<f64>,
    /// What else is worth knowing, in words.
    pub notes: Vec<String>,

    pub(super) question: Question,
    pub(super) measured: Measurement,
    /// Whether the device tests depth at more bits than the format stores.
    pub(super) tests_more_bits: bool,
    /// Whether a GPU's snapping was added to the question.
    pub(super) emulates_snapping: bool,
    /// They are measured only if the surfaces are safe here.
    pub(super) other_platforms: Vec<OtherPlatform>,
    /// A split within the distances of the verdict, at which a surface loses pixels.
    pub(super) leaking_seam: Option<f64>,
    pub(super) diagnosis: Diagnosis,
    /// `notes`, each with its kind.
    pub(super) typed_notes: Vec<Note>,
    pub(super) greatest_distance: Option<Bound>,
    pub(super) smallest_near: Option<Bound>,
    /// Every change that was rendered, the cures too.
    pub(super) tried: Vec<Tried>,
}

impl Answer {
    /// Answers a question that `measurer` can render.
    /// Some of the work is done on another thread, with the measurer that `second` makes.
    pub(super) fn find<M: Measurer>(
        measurer: &mut dyn Measurer,
        second: impl FnOnce() -> Result<M> + Send,
        question: &Question,
    ) -> Result<Self> {
        let resolved = measurer.resolve(&question.case)?;
        let note_on_stand_in = resolved.note_on_stand_in();
        let Resolved { case, emulates_snapping } = resolved;
        let question = &Question { case, ..question.clone() };
        let extras = SearchExtras { wants_p99: true, ..SearchExtras::default() };
        let measured =
            Measurement::with_extras(measurer, question, extras)?.confirmed(measurer, question)?;
        log::info!("the safe gap is confirmed");
        let is_clipped = measured.verdict == Verdict::Clipped;
        let diagnosis = Diagnosis::find(measurer, &measured)?;
        let snapped = if emulates_snapping {
            Some(Snapped::of(&measured))
        } else {
            Snapped::find(measurer, question)?
        };
        let mut other_platforms = Vec::new();
        if measured.verdict == Verdict::Safe || !(question.has_gap || is_clipped) {
            other_platforms = platforms::measure(measurer, question)?;
        }
        let mut bias_pull = None;
        let view = &measured.view;
        if view.case.depth.bias().is_on() && !is_clipped && view.subject().biased() == Biased::Decal
        {
            let unbiased = measurer.precision(&bias::without_bias(view)?, Default::default())?;
            bias_pull = bias::pull(view, measured.precision.error_mean, unbiased.error_mean);
        }
        let leaking_seam = if is_clipped { None } else { notes::leaking_seam(measurer, question)? };
        let mut typed_notes = [
            Vec::from_iter(leaking_seam.map(|split| notes::on_seam(question, split))),
            Vec::from_iter(platforms::note(question, measured.safe_gap, &other_platforms)),
            question.notes.clone(),
            Vec::from_iter(note_on_stand_in.map(|text| NoteKind::StandIn.says(text))),
            notes::on_bias(measurer, question, measured.verdict, bias_pull)?,
            notes::on_positions(question),
            notes::on_device_and_nearest(question, &measured),
            Vec::from_iter(question.case.backend_note().map(|text| NoteKind::Backend.says(text))),
            Vec::from_iter(notes::on_size(question, measured.verdict)),
            question.subject().behaviour().notes(question, measured.verdict),
            Vec::from_iter(notes::on_draw_order(measurer, &measured)?),
        ]
        .concat();
        if measured.verdict == Verdict::Safe {
            typed_notes.extend(notes::on_nearer_parts(measurer, question)?);
            typed_notes.extend(notes::on_16_bits(measurer, question)?);
        }
        typed_notes.sort_by_key(|note| note.kind as usize);

        let band_width =
            measured.safe_gap_in_view().and_then(|gap| view.subject().geometry().band(gap));
        let mut answer = Self {
            thinnest_wall: measured.precision.thinnest_wall,
            band_width,
            band_pixels: band_width.map(|width| width / view.camera().pixel_size(view.distance)),
            verdict: measured.verdict,
            safe_gap: measured.safe_gap,
            cause: diagnosis.cause,
            cures: Vec::new(),
            snapped,
            bias_pull,
            notes: typed_notes.iter().map(|note| note.text.clone()).collect(),
            typed_notes,
            question: question.clone(),
            measured,
            tests_more_bits: measurer.tests_more_bits(question)?,
            emulates_snapping,
            other_platforms,
            leaking_seam,
            diagnosis,
            greatest_distance: None,
            smallest_near: None,
            tried: Vec::new(),
        };
        log::info!("the cause is found");
        if answer.has_verdict() {
            answer.add_bounds_and_cures(measurer, second)?;
        } else {
            answer.verdict =
                if answer.safe_gap.is_some() { Verdict::Safe } else { Verdict::Fights };
        }
        Ok(answer)
    }

    /// The greatest distance at which the question's gap is safe. It belongs to the camera and the
    /// gap, whichever distance was asked about. `None` if no distance is safe, or no gap was given.
    pub fn max_safe_distance(&self) -> Option<f64> {
        self.greatest_distance.map(|bound| bound.value)
    }

    /// The least near plane with which the surfaces are safe. `None` if none is, or no gap was given.
    pub fn min_safe_near(&self) -> Option<f64> {
        self.smallest_near.map(|bound| bound.value)
    }

    /// Whether the surfaces are safe by a bias that pulls far more than they need.
    pub(super) fn shows_through(&self) -> bool {
        self.verdict == Verdict::Safe && !self.cures.is_empty()
    }

    /// False if no gap was given, and only the safe gap was asked for.
    pub(crate) fn has_verdict(&self) -> bool {
        self.question.has_gap || self.verdict == Verdict::Clipped
    }

    fn add_bounds_and_cures<M: Measurer>(
        &mut self,
        measurer: &mut dyn Measurer,
        second: impl FnOnce() -> Result<M> + Send,
    ) -> Result<()> {
        let question = &self.question;
        let verdict = self.verdict;
        let criterion = Criterion::verdict(question, self.measured.short_safe_gap, self.safe_gap);
        let problem = Problem { question, measured: &self.measured, diagnosis: &self.diagnosis };
        let notable_pull = self.bias_pull.filter(|pull| bias::is_notable(question, *pull));
        // With no gap and no bias, the surfaces fight at every distance.
        let has_bounds = question.gap > 0.0 || question.case.may_need_no_gap();
        let wants_near = has_bounds && question.wants_all_limits;
        let wants_distance =
            wants_near || (has_bounds && verdict == Verdict::Safe && question.wants_cures);
        let wants_bias = question.wants_cures
            && verdict == Verdict::Fights
            && question.subject().biased() != Biased::Nothing;
        let (send_bias, receive_bias) = std::sync::mpsc::channel();
        let on_first_thread = || {
            let settings = match notable_pull {
                Some(pull) if verdict == Verdict::Safe => {
                    cures::try_smaller_bias(measurer, problem, pull)?
                }
                // Nothing arrives if the second thread fails, and its error is then the result.
                _ if verdict != Verdict::Safe && question.wants_cures => {
                    cures::try_settings(measurer, problem, |_| {
                        Ok(receive_bias.recv().unwrap_or_default())
                    })?
                }
                _ => Vec::new(),
            };
            let near =
                wants_near.then(|| bounds::smallest_near(measurer, question, verdict, criterion));
            Ok((settings, near.transpose()?.flatten()))
        };
        let on_second_thread = move || -> Result<_> {
            let measurer = &mut second()?;
            if wants_bias {
                // Nobody receives it if the first thread has failed.
                let _ = send_bias.send(cures::try_bias(measurer, problem)?);
            }
            drop(send_bias);
            let mut wider_gap = Vec::new();
            if question.wants_cures {
                wider_gap = cures::try_wider_gap(measurer, problem)?;
            }
            let mut distance = None;
            if wants_distance {
                distance = greatest_distance::find(measurer, question, problem.measured)?;
            }
            Ok((wider_gap, distance))
        };
        let ((settings, smallest_near), (wider_gap, greatest_distance)) =
            threads::both(on_first_thread, on_second_thread)?;
        let tried = cures::in_order_of_advice([settings, wider_gap].concat(), problem);
        let cures = tried.iter().filter(|tried| tried.outcome == Outcome::Cures);
        self.cures = cures.map(|tried| tried.cure.clone()).collect();
        self.tried = tried;
        self.greatest_distance = greatest_distance;
        self.smallest_near = smallest_near;
        // A cure has passed a harder test than the search makes, so the boundary is never beyond
        // it.
        for cure in &self.cures {
            if let [Change::NearPlane(near)] = cure.changes[..]
                && self.smallest_near.is_none_or(|bound| bound.value > near)
            {
                self.smallest_near = Some(Bound { value: near, is_end_of_search: false });
            }
        }
        Ok(())
    }
}
