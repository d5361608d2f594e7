//! All that `check` asks of a device. Tests put a made-up device in its place.

use super::Question;
use crate::common::{Error, Result};
use crate::measure::long_run::Rendered;
use crate::measure::{Batch, Device, PreparedCase, SearchExtras, StackRenderer, long_run};
use crate::results::{FightingRow, PrecisionRow};

/// A pull along the view axis is worth at least this much gap: trials are seen at up to 85°.
const STEEPEST_COSINE: f64 = 0.087;

/// Renders questions.
pub trait Measurer {
    /// Why the question's case cannot be rendered, if it cannot.
    fn unsupported(&mut self, question: &Question) -> Result<Option<String>>;

    /// Whether nearer surfaces have the greater depth. For a user's shader only a device can tell.
    fn is_reversed(&mut self, question: &Question) -> Result<bool>;

    /// Whether the device snaps vertices as coarsely as a GPU does, or more.
    fn snaps(&mut self) -> Result<bool>;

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
        // On a device that tests more bits than it stores, the gap must cover the errors that were
        // measured, and a step of the format too. What a bias pulls counts toward that step.
        for (row, storable_gap) in rows.iter_mut().zip(batch.storable_gaps()) {
            let pull = if row.case.is_biased() { -row.error_mean.unwrap_or(0.0) } else { 0.0 };
            let cosine = row
                .case
                .eye_height
                .map_or(1.0, |height| height / row.distance)
                .min(STEEPEST_COSINE);
            // No error shows the bias of the faces under lines, and a constant of 2 is a whole step.
            let has_step = row.case.line_width.is_some() && row.case.bias_constant.abs() >= 2.0;
            let more =
                if has_step { 0.0 } else { (storable_gap - pull.max(0.0) * cosine).max(0.0) };
            row.safe_gap = row.safe_gap.map(|gap| gap + more).filter(|gap| gap.is_finite());
        }
        Ok(rows)
    }

    fn prepare(&self, question: &Question) -> Result<PreparedCase> {
        let part = question.case.split_at(question.distance);
        let case = part.as_ref().unwrap_or(&question.case);
        let stand_in = self.device.stand_in(case)?;
        self.device.prepare(stand_in.as_ref().unwrap_or(case), question.trials, question.seed)
    }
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
        Ok(self.prepare(question)?.tests_more_bits)
    }

    fn precision(&mut self, question: &Question, extras: SearchExtras) -> Result<PrecisionRow> {
        let prepared = self.prepare(question)?;
        Ok(self.precision_at(&prepared, &[question.distance], extras)?.remove(0))
    }

    fn snaps(&mut self) -> Result<bool> {
        self.device.snaps_vertices()
    }

    fn long_run(
        &mut self,
        question: &Question,
        range: [f64; 2],
        rendered: Rendered,
    ) -> Result<Option<f64>> {
        let turned = question.in_every_heading()?;
        let trials = question.long_run_trials().div_ceil(turned.len() as u32);
        let [mut gap, limit] = range;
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
        Ok(Some(gap))
    }

    fn is_clean_at(&mut self, question: &Question, distances: &[f64]) -> Result<Vec<bool>> {
        // Each distance may lie in another part of a split frustum.
        if distances != [question.distance] && question.case.split_at(question.distance).is_some() {
            let alone = |&z: &f64| Ok(self.is_clean_at(&question.at_distance(z), &[z])?[0]);
            return distances.iter().map(alone).collect();
        }
        let prepared = self.prepare(question)?;
        let batch = Batch::new(&prepared, distances)?;
        let rendered = batch.is_clean(&mut self.renderer, question.gap)?.into_iter();
        let is_biased = question.case.depth.bias().is_on();
        let holds = |(is_clean, storable)| is_clean && (is_biased || storable <= question.gap);
        Ok(rendered.zip(batch.storable_gaps()).map(holds).collect())
    }

    fn fighting(&mut self, question: &Question) -> Result<FightingRow> {
        let prepared = self.prepare(question)?;
        let batch = Batch::new(&prepared, &[question.distance])?;
        Ok(batch.fighting(&mut self.renderer, &[question.gap])?.remove(0))
    }
}
