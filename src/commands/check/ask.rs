//! Asks a device a question.

use super::cause::Diagnosis;
use super::cures::{Problem, Tried};
use super::measurer::DeviceMeasurer;
use super::verdict::Measurement;
use super::{Answer, Cure, Question, Verdict, cures};
use crate::common::Result;
use crate::gpu::Purpose;
use crate::measure::Device;

impl Device {
    /// Renders the surfaces of `question`, and if they fight, the changes that could cure that.
    ///
    /// # Errors
    /// [`crate::Error::Device`] if the device lacks something that the question needs, such as its
    /// depth format, or if it fails. [`crate::Error::Input`] if the image is too large for it.
    pub fn check(&self, question: &Question) -> Result<Answer> {
        self.usable_case(&question.case, Purpose::Measure(None))?;
        let second = || DeviceMeasurer::new(self.for_second_thread()?);
        Answer::find(&mut DeviceMeasurer::new(self)?, second, question)
    }
}

/// What `scan` asks about a finding.
impl Question {
    /// For surfaces with no gap: the least harmful bias that holds, if there is one.
    pub(crate) fn least_bias(&self, measurer: &mut DeviceMeasurer) -> Result<Vec<Cure>> {
        let measured = &Measurement::of(measurer, self)?;
        let diagnosis = &Diagnosis::find(measurer, measured)?;
        let tried = cures::try_bias(measurer, Problem { question: self, measured, diagnosis })?;
        Ok(tried.into_iter().filter(Tried::is_usable).map(|tried| tried.cure).collect())
    }

    /// For surfaces that are known to fight: the cures that leave them where they are, in the order of
    /// the advice. If the trials are safe at the question's gap, a smaller gap is asked.
    pub(crate) fn camera_cures(self, measurer: &mut DeviceMeasurer) -> Result<Vec<Cure>> {
        let mut question = self;
        let mut measured = Measurement::of(measurer, &question)?;
        if let (Verdict::Safe, Some(safe_gap)) = (measured.verdict, measured.safe_gap) {
            question.gap = safe_gap / 2.0;
            measured = Measurement::of(measurer, &question)?;
        }
        if measured.verdict != Verdict::Fights {
            return Ok(Vec::new());
        }
        let diagnosis = &Diagnosis::find(measurer, &measured)?;
        let problem = Problem { question: &question, measured: &measured, diagnosis };
        let tried = cures::try_settings(measurer, problem, |own| cures::try_bias(own, problem))?;
        let tried = cures::in_order_of_advice(tried, problem);
        Ok(tried.into_iter().filter(Tried::is_usable).map(|tried| tried.cure).collect())
    }
}
