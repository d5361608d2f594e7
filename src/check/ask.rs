//! Asks a device a question.

use super::measurer::DeviceMeasurer;
use super::{Answer, Question};
use crate::error::{Error, Result};
use crate::gpu::Purpose;
use crate::measure::Device;
use crate::projection::Format;

impl Device {
    /// Renders the surfaces of `question`, and if they fight, the changes that could cure that.
    ///
    /// # Errors
    /// [`Error::Device`] if the device lacks something that the question needs, such as its depth
    /// format, or if it fails. [`Error::Input`] if the image is too large for it.
    pub fn check(&self, question: &Question) -> Result<Answer> {
        let mut question = question.clone();
        let has_d24 = self.gpu.info().formats.iter().any(|f| f.format.unorm_bits() == Some(24));
        if question.format_is_default && question.case.depth.format == Format::D24 && !has_d24 {
            question = question.with(|settings| settings.depth.format = Format::D32f)?;
            question.notes.push("this device has no d24, so d32f was measured instead".to_owned());
        }
        self.check_size(&question.case, Purpose::Measure(None))?;
        if let Err(reason) = self.prepare(&question.case, question.trials, question.seed)?.support {
            return Err(Error::Device(format!(
                "{} is unsupported on {}: {reason}; change the case, or --device",
                question.case.name(),
                self.name()
            )));
        }
        let second = || DeviceMeasurer::new(self.for_second_thread()?);
        Answer::find(&mut DeviceMeasurer::new(self)?, second, &question)
    }
}
