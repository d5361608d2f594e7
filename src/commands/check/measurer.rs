//! All that `check` asks of a device. Tests put a made-up device in its place.

use super::Question;
use super::bias::helpful_sign;
use crate::common::{Error, Result};
use crate::input::{Biased, Case, Scene};
use crate::measure::long_run::Rendered;
use crate::measure::{
    Batch, Device, PreparedCase, Resolved, SearchExtras, StackRenderer, long_run,
};
use crate::results::{FightingRow, PrecisionRow};

/// A pull along the view axis is worth at least this much gap: trials are seen at up to 85°.
const STEEPEST_COSINE: f64 = 0.087;

/// Rounding to D24 was seen to add up to this many steps to the gap that D32F needs.
const STEPS_FOR_A_STAND_IN: f64 = 1.5;

/// A leak can be a millionth of the distance wide, so few pixels fall into it.
const TRIALS_FOR_A_SEAM: u32 = 12_800;

/// Renders questions.
pub trait Measurer {
    /// Why the question's case cannot be rendered, if it cannot.
    fn unsupported(&mut self, question: &Question) -> Result<Option<String>>;

    /// Whether nearer surfaces have the greater depth. For a user's shader only a device can tell.
    fn is_reversed(&mut self, question: &Question) -> Result<bool>;

    /// `case` as the device renders it.
    fn resolve(&mut self, case: &Case) -> Result<Resolved>;

    /// Whether the device tests depth at more bits than the question's format stores.
    fn tests_more_bits(&mut self, question: &Question) -> Result<bool>;

    /// The safe gap and the error at the question's distance.
    fn precision(&mut self, question: &Question, extras: SearchExtras) -> Result<PrecisionRow>;

    /// The smallest gap in `range` that a long run survives, with 100 times the question's trials.
    fn long_run(
        &mut self,
        question: &Question,
        range: [f64; 2],
        rendered: Rendered,
    ) -> Result<Option<f64>>;

    /// For each of `distances`, whether no pixel is wrong at the question's gap.
    fn is_clean_at(&mut self, question: &Question, distances: &[f64]) -> Result<Vec<bool>>;

    /// The wrong pixels at the question's distance and gap.
    fn fighting(&mut self, question: &Question) -> Result<FightingRow>;

    /// Whether a surface that lies across this split of the frustum loses pixels. All the other
    /// methods leave the seam out.
    fn seam_leaks(&mut self, question: &Question, split: f64) -> Result<bool>;
}

/// The measurer that renders on a device.
pub struct DeviceMeasurer<'a> {
    pub device: &'a Device,
    renderer: StackRenderer,
}

impl<'a> DeviceMeasurer<'a> {
    pub fn new(device: &'a Device) -> Result<Self> {
        Ok(Self { device, renderer: StackRenderer::new(&device.gpu)? })
    }

    /// A row of precision for each of `distances`, with a safe gap that the format can store.
    pub fn precision_at(
        &mut self,
        prepared: &PreparedCase,
        distances: &[f64],
        extras: SearchExtras,
    ) -> Result<Vec<PrecisionRow>> {
        let mut batch = Batch::new(prepared, distances)?;
        batch.extras = extras;
        let mut rows = batch.precision(&mut self.renderer)?;
        for (row, step) in rows.iter_mut().zip(batch.storable_gaps()) {
            // A pull that was not measured counts for nothing.
            let pull = row.error_mean.filter(|_| row.case.is_biased()).map_or(0.0, |error| -error);
            let more = gap_for_lost_bits(prepared.case(), row.distance, step, pull);
            row.safe_gap = row.safe_gap.map(|gap| gap + more).filter(|gap| gap.is_finite());
        }
        Ok(rows)
    }

    fn gap_lost_to_stand_in(&self, question: &Question) -> Result<f64> {
        let prepared = self.prepare(question)?;
        if prepared.case().stand_in.is_none() {
            return Ok(0.0);
        }
        let step = Batch::new(&prepared, &[question.distance])?.storable_gaps()[0];
        Ok(gap_for_lost_bits(prepared.case(), question.distance, step, 0.0))
    }

    fn prepare(&self, question: &Question) -> Result<PreparedCase> {
        let resolved = self.device.resolve(&question.case)?;
        self.prepare_case(&resolved.case, question.trials, question.seed)
    }

    /// No gap mends a seam that leaks, so the seams of a split frustum are not judged.
    pub fn prepare_case(&self, case: &Case, trials: u32, seed: u64) -> Result<PreparedCase> {
        let mut prepared = self.device.prepare(case, trials, seed)?;
        prepared.world.judges_seams = false;
        Ok(prepared)
    }
}

/// Where depth is tested at more bits than the format stores, a gap must cover the errors that were
/// measured and a step of the format too. `step` is the gap of one step there, and 0 elsewhere. A
/// bias, which was seen to pull by `pull`, may cover that step.
fn gap_for_lost_bits(case: &Case, distance: f64, step: f64, pull: f64) -> f64 {
    let step = if case.stand_in.is_some() { STEPS_FOR_A_STAND_IN * step } else { step };
    if case.camera.projection.writes_depth() || step == 0.0 {
        return step;
    }
    // No error shows the bias of faces under lines, and a stand-in's unit is not that of the format.
    if case.stand_in.is_some() || case.scene.subject().biased() == Biased::Faces {
        let units = helpful_sign(case, case.camera.is_reversed()) * case.depth.bias_constant;
        // A unit is one or two steps.
        return if units >= 2.0 { 0.0 } else { step * (1.0 - 2.0 * units.min(0.0)) };
    }
    let cosine = case.scene.subject().behaviour().gap_per_distance(distance).min(STEEPEST_COSINE);
    (step - pull.max(0.0) * cosine).max(0.0)
}

impl Measurer for DeviceMeasurer<'_> {
    fn unsupported(&mut self, question: &Question) -> Result<Option<String>> {
        match self.prepare(question) {
            Ok(prepared) => Ok(prepared.support.err().map(|unusable| unusable.reason)),
            // A user's shader can be valid between some planes and not between others.
            Err(Error::Input(reason)) => Ok(Some(reason)),
            Err(error) => Err(error),
        }
    }

    fn is_reversed(&mut self, question: &Question) -> Result<bool> {
        Ok(self.prepare(question)?.case().camera.is_reversed())
    }

    fn tests_more_bits(&mut self, question: &Question) -> Result<bool> {
        let prepared = self.prepare(question)?;
        Ok(prepared.tests_more_bits || prepared.case().has_finer_stand_in_at(question.distance))
    }

    fn precision(&mut self, question: &Question, extras: SearchExtras) -> Result<PrecisionRow> {
        let prepared = self.prepare(question)?;
        Ok(self.precision_at(&prepared, &[question.distance], extras)?.remove(0))
    }

    fn resolve(&mut self, case: &Case) -> Result<Resolved> {
        self.device.resolve(case)
    }

    fn long_run(
        &mut self,
        question: &Question,
        range: [f64; 2],
        rendered: Rendered,
    ) -> Result<Option<f64>> {
        let turned = question.in_every_heading()?;
        let trials = question.long_run_trials().div_ceil(turned.len() as u32);
        // A finer stand-in must survive the run with what is left of the gap beside the format's steps.
        let lost = self.gap_lost_to_stand_in(question)?;
        let [start, limit] = range.map(|gap| (gap - lost).max(0.0));
        let mut gap = start;
        for question in &turned {
            let prepared = self.prepare(question)?;
            let renderer = &mut self.renderer;
            match long_run::safe_gap(
                renderer,
                &prepared,
                question.distance,
                [gap, limit],
                trials,
                rendered,
            )? {
                Some(wider) => gap = wider,
                None => return Ok(None),
            }
        }
        Ok(Some(if gap == start { range[0] } else { gap + lost }))
    }

    fn is_clean_at(&mut self, question: &Question, distances: &[f64]) -> Result<Vec<bool>> {
        let prepared = self.prepare(question)?;
        let batch = Batch::new(&prepared, distances)?;
        let rendered = batch.is_clean(&mut self.renderer, question.gap)?.into_iter();
        // This quick test measures no pull, so it leaves a bias to the full one.
        let pull = if question.case.depth.bias().is_on() { f64::INFINITY } else { 0.0 };
        let needed = (distances.iter().zip(batch.storable_gaps()))
            .map(|(&distance, step)| gap_for_lost_bits(prepared.case(), distance, step, pull));
        Ok(rendered.zip(needed).map(|(is_clean, gap)| is_clean && gap <= question.gap).collect())
    }

    fn seam_leaks(&mut self, question: &Question, split: f64) -> Result<bool> {
        let wall = question.with(|settings| {
            settings.scene = Scene::default();
            settings.depth.remove_bias();
        })?;
        let mut prepared = self.prepare(&Question { trials: TRIALS_FOR_A_SEAM, ..wall })?;
        prepared.world.judges_seams = true;
        prepared.uses_own_test = true;
        Batch::new(&prepared, &[split])?.loses_pixels_alone(&mut self.renderer)
    }

    fn fighting(&mut self, question: &Question) -> Result<FightingRow> {
        let prepared = self.prepare(question)?;
        let batch = Batch::new(&prepared, &[question.distance])?;
        Ok(batch.fighting(&mut self.renderer, &[question.gap])?.remove(0))
    }
}
