//! All that `check` asks of a device. Tests put a made-up device in its place.

use super::Question;
use crate::error::{Error, Result};
use crate::measure::{Batch, Device, PreparedCase, StackRenderer};
use crate::results::{FightingRow, PrecisionRow};

/// Renders questions.
pub trait Measurer {
    /// Why the question's case cannot be rendered, if it cannot.
    fn unsupported(&mut self, question: &Question) -> Result<Option<String>>;

    /// Whether nearer surfaces have the greater depth. For a user's shader only a device can tell.
    fn is_reversed(&mut self, question: &Question) -> Result<bool>;

    /// The safe gap and the error at the question's distance. The safe gap lies above `fights_at`.
    fn precision(&mut self, question: &Question, fights_at: Option<f64>) -> Result<PrecisionRow>;

    /// The wrong pixels at the question's distance and gap.
    fn fighting(&mut self, question: &Question) -> Result<FightingRow>;
}

/// The measurer that renders on a device.
pub struct DeviceMeasurer<'a> {
    device: &'a Device,
    renderer: StackRenderer,
}

impl<'a> DeviceMeasurer<'a> {
    pub fn new(device: &'a Device) -> Result<Self> {
        Ok(Self { device, renderer: StackRenderer::new(&device.gpu)? })
    }

    fn prepare(&self, question: &Question) -> Result<PreparedCase> {
        self.device.prepare(&question.case, question.trials, question.seed)
    }
}

impl Measurer for DeviceMeasurer<'_> {
    fn unsupported(&mut self, question: &Question) -> Result<Option<String>> {
        match self.prepare(question) {
            Ok(prepared) => Ok(prepared.support.err()),
            // A user's shader can be valid between some planes and not between others.
            Err(Error::Input(reason)) => Ok(Some(reason)),
            Err(error) => Err(error),
        }
    }

    fn is_reversed(&mut self, question: &Question) -> Result<bool> {
        Ok(self.prepare(question)?.case().camera.is_reversed())
    }

    fn precision(&mut self, question: &Question, fights_at: Option<f64>) -> Result<PrecisionRow> {
        let prepared = self.prepare(question)?;
        let mut batch = Batch::new(&prepared, &[question.distance])?;
        batch.fights_at = fights_at;
        Ok(batch.precision(&mut self.renderer)?.remove(0))
    }

    fn fighting(&mut self, question: &Question) -> Result<FightingRow> {
        let prepared = self.prepare(question)?;
        let batch = Batch::new(&prepared, &[question.distance])?;
        Ok(batch.fighting(&mut self.renderer, &[question.gap])?.remove(0))
    }
}
