//! What the scenes of parallel surfaces have in common.

use crate::commands::check::notes::{Note, NoteKind};
use crate::commands::check::verdict::Pattern;
use crate::commands::check::{Answer, Change, Question, Verdict};
use crate::text::show::{one_in, percent, round_to};

/// A gap that is advised is at least this wide, unless that is more than this share of the distance.
const LEAST_GAP: f64 = 1e-3;
const LEAST_GAP_SHARE: f64 = 5e-4;
/// No gap is advised that is wider than this share of the distance.
const WIDEST_GAP_SHARE: f64 = 0.1;

pub const LAST_RESORT: &str = "Leave out one of the two surfaces at this distance.";
pub const OTHER_FLICKER: &str =
    "try `depthbench shadow` or --scene crossing, or look at transparent surfaces";

/// A surface that is nearly edge-on to the view axis is measured away from that axis, where the same
/// gap adds less distance.
pub fn gap_per_distance(tilt: f64) -> f64 {
    tilt.min(60.0).to_radians().cos()
}

/// A gap of a length that a person would type.
pub fn wider_gap(question: &Question, gap: f64) -> Option<Change> {
    let least = LEAST_GAP.min(round_to(LEAST_GAP_SHARE * question.distance.abs(), 1));
    let gap = question.lengths().round_up_to_1_2_5(gap.max(least));
    let is_too_wide =
        question.case.camera.lens.perspective && gap > WIDEST_GAP_SHARE * question.distance;
    (!is_too_wide).then_some(Change::Gap(gap))
}

pub fn headline(answer: &Answer) -> String {
    let question = &answer.question;
    let needed = answer.gap_text(answer.safe_gap);
    let apart = match question.gap {
        _ if !question.has_gap => String::new(),
        0.0 => " with no gap".to_owned(),
        gap => format!(" {} apart", question.lengths().show(gap)),
    };
    let bias_cures = (answer.cures.iter())
        .any(|cure| cure.is_available() && matches!(cure.changes[..], [Change::Bias { .. }]));
    let need = match (answer.verdict, answer.safe_gap) {
        (Verdict::Clipped, _) => "are not drawn".to_owned(),
        (_, None) => "fight at every gap that fits the frustum".to_owned(),
        (Verdict::Safe, Some(0.0)) => "are kept apart by the bias".to_owned(),
        (Verdict::Safe, _) => format!("need a gap of only {needed}"),
        (Verdict::Fights, _) if question.is_coplanar() && bias_cures => {
            let bias = if question.case.depth.bias().is_on() { "another" } else { "a depth" };
            format!("need {bias} bias, or a gap of {needed}")
        }
        (Verdict::Fights, _) => format!("need a gap of {needed}"),
    };
    format!("surfaces{apart} at {} {need}", answer.place_text())
}

pub fn evidence(answer: &Answer) -> Vec<String> {
    let mut sentences = Vec::from_iter(symptom(answer));
    let steady = answer.measured.precision.safe_gap_p99;
    if steady.is_some() && steady < answer.safe_gap && !answer.question.case.depth.bias().is_on() {
        sentences.push(format!("99th percentile of views: {}.", answer.gap_text(steady)));
    }
    sentences
}

pub fn symptom(answer: &Answer) -> Option<String> {
    let measured = &answer.measured;
    let wrong = measured.wrong().filter(|_| answer.has_verdict())?;
    let row = &measured.fighting;
    let steady = measured.precision.safe_gap_p99;
    let is_rare = wrong < 0.01 && steady.is_some_and(|steady| steady <= answer.question.gap);
    let look = match measured.pattern() {
        None if answer.verdict == Verdict::Safe => return Some("No pixel is wrong.".to_owned()),
        None if answer.tests_more_bits => {
            let sentence =
                "No pixel is wrong in this pass, but the format cannot store so small a gap.";
            return Some(sentence.to_owned());
        }
        None => {
            let share = one_in(row.samples as f64);
            return Some(format!("Wrong pixels are rare: under {share} of all."));
        }
        Some(_) if is_rare => "they are rare, and lie in thin triangles",
        Some(Pattern::Missing) => "surfaces vanish",
        Some(Pattern::Speckle) => "they speckle",
        Some(Pattern::Even) if row.inverted > row.tied => "the farther surface wins steadily",
        Some(Pattern::Even) => "they tie evenly, so draw order decides and it may look stable",
        Some(Pattern::Bands) if row.inverted > row.tied => "in some views the farther surface wins",
        Some(Pattern::Bands) => "they go wrong in bands",
    };
    Some(format!("{} of pixels are wrong: {look}.", percent(wrong)))
}

/// How the engine draws a decal without a depth test against its surface, if it has a way.
pub fn note_on_decals(question: &Question, verdict: Verdict) -> Option<Note> {
    let profile = question.camera().settings.profile()?;
    let way = profile.decals.filter(|_| question.is_coplanar() && verdict == Verdict::Fights)?;
    Some(NoteKind::Decal.says(format!("the usual way in {} needs no gap: {way}", profile.title)))
}

/// The words for surfaces whose size is given in pixels.
pub fn quads(question: &Question) -> String {
    let size = if question.case.scene.has_large_quads() { "large" } else { "small" };
    format!("{size} quads")
}
