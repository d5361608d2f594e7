//! A sky is one layer and cannot fight. A question about it is refused, so it never gets an answer.

use super::{Behaviour, Description, Goal};
use crate::commands::check::cause::Diagnosis;
use crate::commands::check::measurer::Measurer;
use crate::commands::check::notes::Note;
use crate::commands::check::{Answer, Change, Question, Verdict};
use crate::common::{Result, refuse};
use crate::input::{Camera, Sky};

const CANNOT_FIGHT: &str = "a sky is one layer and cannot fight";

impl Behaviour for Sky {
    fn goal(&self, _: &Camera, _: f64) -> Goal {
        Goal::UsersGap
    }

    fn default_distance(&self, _: &Camera) -> Option<f64> {
        None
    }

    fn check_is_seen(&self, _: &Question) -> Result<()> {
        refuse!("{CANNOT_FIGHT}; use `run --scene sky --only precision`")
    }

    fn gap_per_distance(&self, _: f64) -> f64 {
        1.0
    }

    fn share_off_the_surface(&self, _: f64) -> f64 {
        1.0
    }

    fn own_diagnosis(
        &self,
        _: &mut dyn Measurer,
        _: &Question,
        _: Verdict,
    ) -> Result<Option<Diagnosis>> {
        refuse!("{CANNOT_FIGHT}")
    }

    fn parting(&self, _: &Question, _: f64) -> Option<Change> {
        None
    }

    fn own_advice(&self, _: Change, _: &Question) -> Option<String> {
        None
    }

    fn last_resort(&self) -> &'static str {
        "Draw the sky with no depth test."
    }

    fn headline(&self, _: &Answer) -> String {
        CANNOT_FIGHT.to_owned()
    }

    fn evidence(&self, _: &Answer) -> Vec<String> {
        Vec::new()
    }

    fn description(&self, _: &Question) -> Description {
        Description { text: "a sky".to_owned(), missing_flags: Vec::new() }
    }

    fn notes(&self, _: &Question, _: Verdict) -> Vec<Note> {
        Vec::new()
    }

    fn other_flicker(&self) -> Option<&'static str> {
        None
    }
}
