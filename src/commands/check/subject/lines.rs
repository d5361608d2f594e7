//! Lines on their own faces. They are SAFE if they lose no pixel.

use super::{Behaviour, Description, Goal, parallel};
use crate::commands::check::bias::helpful_sign;
use crate::commands::check::cause::Diagnosis;
use crate::commands::check::cures::hidden_edges;
use crate::commands::check::measurer::Measurer;
use crate::commands::check::notes::Note;
use crate::commands::check::output::pixels;
use crate::commands::check::{Answer, Change, Question, Verdict};
use crate::common::Result;
use crate::input::{Camera, Lines};
use crate::measure::scene::{Trials, World};
use crate::text::show::{capitalised, percent};

impl Behaviour for Lines {
    fn goal(&self, _: &Camera, _: f64) -> Goal {
        Goal::NoWrongPixel
    }

    /// An orthographic camera draws lines alike at every distance.
    fn default_distance(&self, camera: &Camera) -> Option<f64> {
        let lens = &camera.lens;
        (!lens.perspective).then(|| lens.near.midpoint(lens.far))
    }

    fn check_is_seen(&self, question: &Question) -> Result<()> {
        Trials::check_possible(&World::new(&question.case))
    }

    fn gap_per_distance(&self, _: f64) -> f64 {
        parallel::gap_per_distance(self.steepest_tilt)
    }

    fn share_off_the_surface(&self, _: f64) -> f64 {
        1.0
    }

    fn own_diagnosis(
        &self,
        measurer: &mut dyn Measurer,
        question: &Question,
        verdict: Verdict,
    ) -> Result<Option<Diagnosis>> {
        let sign = helpful_sign(&question.case, measurer.is_reversed(question)?);
        let depth = &question.case.depth;
        let explanation = if verdict == Verdict::Safe {
            "the faces lie far enough behind the lines"
        } else if question.case.camera.projection.writes_depth() {
            "one side of a line lies behind its face, and depth that the fragment shader writes ignores an offset"
        } else if (Change::FlipBias { sign }).applies_to(question) {
            "the offset has the wrong sign: it is that of the faces, and must push them away from the eye"
        } else if depth.bias().is_on() && depth.bias_constant == 0.0 {
            "the offset has no units, so it does nothing on faces that are seen head-on"
        } else if depth.bias().is_on() {
            "the offset of the faces is too weak for lines of this width"
        } else {
            "a line has one depth across its width, so one of its sides lies behind a tilted face"
        };
        Ok(Some(Diagnosis::coplanar(explanation)))
    }

    fn parting(&self, question: &Question, gap: f64) -> Option<Change> {
        parallel::wider_gap(question, gap)
    }

    fn own_advice(&self, change: Change, question: &Question) -> Option<String> {
        if let Change::Gap(gap) = change {
            return Some(format!(
                "lift the lines {} off their faces",
                question.lengths().show(gap)
            ));
        }
        matches!(change, Change::Bias { .. })
            .then(|| "push the faces back with a polygon offset".to_owned())
    }

    fn last_resort(&self) -> &'static str {
        "Draw the lines in the shader of the faces, or with no depth test."
    }

    fn headline(&self, answer: &Answer) -> String {
        let state = match answer.verdict {
            Verdict::Safe => "stay whole on their faces",
            Verdict::Fights => "break up on their faces",
            Verdict::Clipped => "are not drawn",
        };
        format!("lines of {} at {} {state}", pixels(self.width), answer.place_text())
    }

    fn evidence(&self, answer: &Answer) -> Vec<String> {
        let mut sentences = Vec::from_iter(match answer.measured.wrong() {
            Some(lost) if lost > 0.0 => {
                Some(format!("{} of their pixels are lost.", percent(lost)))
            }
            _ => parallel::symptom(answer),
        });
        if answer.verdict == Verdict::Safe {
            sentences
                .push(capitalised(&hidden_edges(answer.thinnest_wall, &answer.question)) + ".");
        }
        sentences
    }

    fn description(&self, question: &Question) -> Description {
        let faces = match question.case.scene.surface_size {
            Some(size) => format!("faces of {}", question.lengths().show(size)),
            None => "small faces".to_owned(),
        };
        Description { text: format!("{faces}, at every angle"), missing_flags: Vec::new() }
    }

    fn notes(&self, _: &Question, _: Verdict) -> Vec<Note> {
        Vec::new()
    }

    fn other_flicker(&self) -> Option<&'static str> {
        Some(parallel::OTHER_FLICKER)
    }
}
