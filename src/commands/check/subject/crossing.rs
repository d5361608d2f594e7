//! Two surfaces that cross. They are SAFE if the band that flickers is within a pixel.

use super::{Behaviour, Description, Goal, parallel};
use crate::commands::check::cause::Diagnosis;
use crate::commands::check::measurer::Measurer;
use crate::commands::check::notes::Note;
use crate::commands::check::output::pixels;
use crate::commands::check::{Answer, Change, Question, Verdict};
use crate::common::Result;
use crate::input::{Camera, Crossing};
use crate::measure::scene::{Trials, World};
use crate::text::show::{number, round_to};

/// No angle between the surfaces is advised that is steeper than 30°.
const STEEPEST_SINE: f64 = 0.5;

impl Crossing {
    fn sine(&self) -> f64 {
        self.angle.to_radians().sin()
    }
}

impl Behaviour for Crossing {
    /// The surfaces part by this gap over one pixel.
    fn goal(&self, camera: &Camera, distance: f64) -> Goal {
        Goal::OwnGap(camera.pixel_size(distance) * self.sine())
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
        let sine = self.sine() * gap / question.gap;
        (sine < STEEPEST_SINE).then(|| Change::CrossingAngle(round_to(sine.asin().to_degrees(), 2)))
    }

    fn own_advice(&self, change: Change, question: &Question) -> Option<String> {
        let Change::Subdivide(cell) = change else { return None };
        Some(format!("cut both surfaces into cells of {} or less", question.lengths().show(cell)))
    }

    fn last_resort(&self) -> &'static str {
        "Cover the band, as with foam, or fade one surface out toward the other."
    }

    fn headline(&self, answer: &Answer) -> String {
        let state = match answer.band_width.zip(answer.band_pixels) {
            _ if answer.verdict == Verdict::Clipped => "are not drawn".to_owned(),
            Some((width, in_pixels)) => {
                let only = if answer.verdict == Verdict::Safe { "only " } else { "" };
                let width = answer.question.lengths().rounded_up(width);
                format!("flicker in a band of {only}{width}, or {}", pixels(in_pixels))
            }
            None => "flicker all over".to_owned(),
        };
        format!("surfaces that cross at {}° at {} {state}", number(self.angle), answer.place_text())
    }

    fn evidence(&self, answer: &Answer) -> Vec<String> {
        let sentence = |width: f64| {
            let gap = answer.gap_text(Some(width * self.sine()));
            format!(
                "That is computed from the safe gap of {gap}. A band under 1 pixel is not seen."
            )
        };
        Vec::from_iter(
            answer.band_width.filter(|_| answer.verdict != Verdict::Clipped).map(sentence),
        )
    }

    fn description(&self, question: &Question) -> Description {
        let text = match question.case.scene.surface_size {
            Some(size) => format!("surfaces of {}", question.lengths().show(size)),
            None => parallel::quads(question),
        };
        Description { text, missing_flags: Vec::new() }
    }

    fn notes(&self, _: &Question, _: Verdict) -> Vec<Note> {
        Vec::new()
    }

    fn other_flicker(&self) -> Option<&'static str> {
        None
    }
}
