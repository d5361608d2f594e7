//! A decal on level ground.

use super::{Behaviour, Description, Goal, parallel};
use crate::commands::check::cause::Diagnosis;
use crate::commands::check::measurer::Measurer;
use crate::commands::check::notes::{Note, NoteKind};
use crate::commands::check::{Answer, Change, Question, Verdict};
use crate::common::{Result, refuse};
use crate::input::{Camera, Ground};
use crate::measure::scene::{Trials, World, eye_height};

impl Behaviour for Ground {
    fn goal(&self, _: &Camera, _: f64) -> Goal {
        Goal::UsersGap
    }

    fn default_distance(&self, _: &Camera) -> Option<f64> {
        None
    }

    fn check_is_seen(&self, question: &Question) -> Result<()> {
        if let Some([nearest, farthest]) = eye_height::distances(&question.case)
            && !(nearest..=farthest).contains(&question.distance)
        {
            let [distance, nearest, farthest] =
                [question.distance, nearest, farthest].map(|z| question.lengths().show(z));
            refuse!(
                "from that --eye-height, the ground can be judged from {nearest} to {farthest}, where it \
                 is about one pixel below the horizon; {distance} is outside, so change --distance, or give \
                 a --size with more rows"
            );
        }
        Trials::check_possible(&World::new(&question.case))
    }

    fn gap_per_distance(&self, distance: f64) -> f64 {
        self.eye_height.map_or(parallel::gap_per_distance(90.0), |height| height / distance)
    }

    /// Ground near the horizon is pulled far along the view, and is lifted little.
    fn share_off_the_surface(&self, distance: f64) -> f64 {
        self.eye_height.map_or(1.0, |height| height / distance)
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
        let show = |length| question.lengths().show(length);
        let ground = match question.case.scene.surface_size {
            Some(size) => format!("ground in a quad of {}", show(size)),
            None => parallel::quads(question),
        };
        let (seen, missing_flags) = match self.eye_height {
            Some(height) => (format!("{} below the eye", show(height)), Vec::new()),
            None => ("from above".to_owned(), vec!["--eye-height"]),
        };
        Description { text: format!("{ground}, {seen}"), missing_flags }
    }

    fn notes(&self, question: &Question, verdict: Verdict) -> Vec<Note> {
        let from_above = (self.eye_height.is_none() && verdict != Verdict::Clipped).then(|| {
            NoteKind::Scene
                .says("this ground is seen from above; for a walker or a driver, give --eye-height")
        });
        parallel::note_on_decals(question, verdict).into_iter().chain(from_above).collect()
    }

    fn other_flicker(&self) -> Option<&'static str> {
        Some(parallel::OTHER_FLICKER)
    }
}
