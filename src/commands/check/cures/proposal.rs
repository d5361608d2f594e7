//! Changes to a case that `scan` tries on a model, and `shadow` on a light.

use super::{change, engine_setting, words};
use crate::commands::check::measurer::Measurer;
use crate::commands::check::{Change, Question};
use crate::common::Result;
use crate::engine::EngineSetting;
use crate::input::{Case, Config};

/// A case after some changes. Nothing has been rendered.
pub struct Proposal {
    pub case: Case,
    /// The flags that make the changes.
    pub flags: String,
    /// What to do, as a sentence without its full stop.
    pub advice: String,
    engine: Option<EngineSetting>,
}

impl Proposal {
    /// `None` if the changes make no valid case, or one that cannot be rendered.
    pub fn new(
        measurer: &mut dyn Measurer,
        case: &Case,
        changes: &[Change],
    ) -> Result<Option<Self>> {
        let question = Question::of_case(case.clone(), &Config::new(), case.camera.near, None)?;
        let Some(changed) = change::apply(measurer, &question, changes)? else { return Ok(None) };
        let engine = engine_setting::of(&question, changes, &changed.question);
        let advice = words::advice(changes, &question);
        Ok(Some(Self { case: changed.question.case, flags: changed.flags, advice, engine }))
    }

    /// False if the engine of the preset cannot make these changes.
    pub fn is_available(&self) -> bool {
        self.engine.as_ref().is_none_or(|setting| setting.available)
    }

    pub fn engine_setting(&self) -> Option<String> {
        self.engine.as_ref().map(|setting| setting.text.clone())
    }
}
