//! A decal in front of a wall.

use super::{Behaviour, Description, Goal, parallel};
use crate::commands::check::cause::Diagnosis;
use crate::commands::check::measurer::Measurer;
use crate::commands::check::notes::Note;
use crate::commands::check::{Answer, Change, Question, Verdict};
use crate::common::Result;
use crate::input::{Camera, Wall};
use crate::measure::scene::{Trials, World};

impl Behaviour for Wall {
    fn goal(&self, _: &Camera, _: f64) -> Goal {
        Goal::UsersGap
    }

    fn default_distance(&self, _: &Camera) -> Option<f64> {
        None
    }

    fn check_is_seen(&self, question: &Question) -> Result<()> {
        Trials::check_possible(&World::new(&question.case))
    }

    fn gap_per_distance(&self, _: f64) -> f64 {
        parallel::gap_per_distance(self.tilt)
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
        Ok(None)
    }

    fn parting(&self, question: &Question, gap: f64) -> Option<Change> {
        parallel::wider_gap(question, gap)
    }

    fn own_advice(&self, _: Change, _: &Question) -> Option<String> {
        None
    }

    fn last_resort(&self) -> &'static str {
        parallel::LAST_RESORT
    }

    fn headline(&self, answer: &Answer) -> String {
        parallel::headline(answer)
    }

    fn evidence(&self, answer: &Answer) -> Vec<String> {
        parallel::evidence(answer)
    }

    fn description(&self, question: &Question) -> Description {
        let text = match question.case.scene.surface_size {
            Some(size) => format!("a wall of {}", question.lengths().show(size)),
            None => parallel::quads(question),
        };
        Description { text, missing_flags: Vec::new() }
    }

    fn notes(&self, question: &Question, verdict: Verdict) -> Vec<Note> {
        Vec::from_iter(parallel::note_on_decals(question, verdict))
    }

    fn other_flicker(&self) -> Option<&'static str> {
        Some(parallel::OTHER_FLICKER)
    }
}
