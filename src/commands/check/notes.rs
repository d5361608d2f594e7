//! What a user should know beside the verdict: what was assumed, and what may surprise them.

use glam::DVec3;

use super::bias::{self, Coverage};
use super::measurer::Measurer;
use super::verdict::{Measurement, first_end_that_fights, is_clean};
use super::{Change, Question, Verdict};
use crate::common::Result;
use crate::input::{Biased, Key};
use crate::projection::{Compare, Format, Positions};
use crate::results::FightingRow;
use crate::text::names::named;
use crate::text::show::{number, numbers, rounded};

/// Draw order is advised only if this many trials have nothing but ties.
const TRIALS_FOR_TIES: u32 = 6400;

named! {
    /// What a note is about. Notes are given in this order.
    pub enum NoteKind as "note" {
        OtherPlatform = "other-platform",
        /// How a setting or a preset was understood.
        Setting = "setting",
        StandIn = "stand-in",
        Bias = "bias",
        ShowsThrough = "shows-through",
        Decal = "decal",
        Positions = "positions",
        Split = "split",
        Device = "device",
        NearPlane = "near-plane",
        Backend = "backend",
        Scene = "scene",
        DrawOrder = "draw-order",
        SixteenBits = "16-bits",
    }
}

#[derive(Clone, Debug)]
pub struct Note {
    pub kind: NoteKind,
    pub text: String,
}

impl NoteKind {
    pub fn says(self, text: impl Into<String>) -> Note {
        Note { kind: self, text: text.into() }
    }

    /// Whether it can change what the answer means, so that the short form has it too.
    pub fn is_warning(self) -> bool {
        !matches!(self, Self::Backend | Self::Scene | Self::DrawOrder | Self::SixteenBits)
    }
}

/// For safe surfaces in a format that the user did not name: whether 16 bits would fight.
pub fn on_16_bits(measurer: &mut dyn Measurer, question: &Question) -> Result<Option<Note>> {
    if !question.case.is_open(Key::Format) || question.case.depth.format == Format::D16 {
        return Ok(None);
    }
    let coarser = question.with(|settings| settings.depth.format = Format::D16)?;
    // A long run widens the safe gap by about this factor.
    let fights = measurer.unsupported(&coarser)?.is_none() && !is_clean(measurer, &coarser, 1.25)?;
    let format = question.case.depth.format;
    Ok(fights.then(|| {
        NoteKind::SixteenBits.says(format!("this assumes {format}, and 16 bits would fight"))
    }))
}

/// Notes on a limit of the measurement, and on a near plane that clips the user's scene already.
pub fn on_device_and_nearest(question: &Question, measured: &Measurement) -> Vec<Note> {
    let precision = &measured.precision;
    let mut notes = Vec::new();
    if measured.verdict != Verdict::Clipped
        && precision.safe_gap.is_some()
        && !precision.reason.is_empty()
    {
        notes.push(NoteKind::Device.says(&precision.reason));
    }
    if let Some(nearest) = question.nearest.filter(|nearest| *nearest < question.camera().near) {
        let nearest = question.lengths().show(nearest);
        notes.push(
            NoteKind::NearPlane.says(format!("the near plane clips things at {nearest} already")),
        );
    }
    notes
}

/// What was assumed about the size of the surfaces.
pub fn on_size(question: &Question, verdict: Verdict) -> Option<Note> {
    let case = &question.case;
    if verdict == Verdict::Clipped
        || case.given.scene.surface_size.or(case.given.scene.quad_size).is_some()
    {
        return None;
    }
    Some(NoteKind::Scene.says(match case.scene.surface_size {
        Some(size) => format!(
            "this assumes ground in one quad of {}; give the size of yours, or of one cell, with \
             --surface-size",
            question.lengths().show(size)
        ),
        None => "this assumes small quads, 6 pixels in size; for a wall much larger than its \
                 distance, give --surface-size"
            .to_owned(),
    }))
}

/// The first split that the verdict covers and whose seam leaks.
pub fn leaking_seam(measurer: &mut dyn Measurer, question: &Question) -> Result<Option<f64>> {
    let camera = question.camera();
    let covered = camera.parts_touched([question.nearest_covered(), question.distance]);
    for split in camera.splits().take(covered.end - 1).skip(covered.start) {
        if measurer.seam_leaks(question, split)? {
            return Ok(Some(split));
        }
    }
    Ok(None)
}

/// For safe surfaces: a part that is nearer than the verdict covers, and at whose end they fight.
pub fn on_nearer_parts(measurer: &mut dyn Measurer, question: &Question) -> Result<Option<Note>> {
    let uncovered = question.nearest.unwrap_or(f64::MIN)..question.nearest_covered();
    let end = first_end_that_fights(measurer, question, uncovered)?;
    Ok(end.map(|end| {
        let end = question.lengths().show(end);
        NoteKind::Split.says(format!(
            "they fight at {end}, before a split, which is nearer than the verdict covers; if they \
             are seen from there, give --nearest"
        ))
    }))
}

pub fn on_seam(question: &Question, split: f64) -> Note {
    let end = question.camera().end_that_closes_seam(question.depth().format, split);
    NoteKind::Split.says(format!(
        "a surface that lies across the split at {} loses pixels there. Let the \
         nearer part reach on to {}",
        question.lengths().show(split),
        question.lengths().to_digits(end, 6)
    ))
}

/// Notes on how the engine stores positions.
pub fn on_positions(question: &Question) -> Vec<Note> {
    let case = &question.case;
    let camera = &case.camera.settings;
    let Some(profile) = camera.profile() else { return Vec::new() };
    let is_left_to_engine = camera.transform.is_camera_relative() && case.is_open(Key::Transform);
    let mut notes = Vec::new();
    if camera.positions == Positions::EarthFixed && case.is_open(Key::Positions) {
        notes.push(format!(
            "this assumes Earth-fixed vertices, as entities and most primitives have; if {}, as for \
             glTF models and 3D Tiles, add --positions exact",
            profile.camera_relative
        ));
    } else if is_left_to_engine
        && camera.positions == Positions::Exact
        && camera.origin != DVec3::ZERO
    {
        notes.push(format!(
            "this preset is camera-relative, so --origin changes nothing. That holds only if {}. For \
             large coordinates in the vertices or in instance matrices, add --transform separate",
            profile.camera_relative
        ));
    }
    notes.into_iter().map(|text| NoteKind::Positions.says(text)).collect()
}

/// What draw order can do about the ties.
pub fn on_draw_order(measurer: &mut dyn Measurer, measured: &Measurement) -> Result<Option<Note>> {
    let question = &measured.view;
    let has_only_ties = |row: &FightingRow| row.inverted == Some(0.0) && row.missing == Some(0.0);
    if !question.has_gap
        || question.own_gap().is_some()
        || measured.verdict != Verdict::Fights
        || measured.fighting.tied <= Some(0.0)
    {
        return Ok(None);
    }
    let more_trials = Question { trials: question.trials.max(TRIALS_FOR_TIES), ..question.clone() };
    let settles_all =
        has_only_ties(&measured.fighting) && has_only_ties(&measurer.fighting(&more_trials)?);
    let note = match (settles_all, question.case.depth.compare) {
        (true, compare) => format!(
            "every wrong pixel here is a tie, so draw order can settle them: draw the nearer surface \
             last, under {} or-equal test",
            if compare == Compare::OrEqual { "your" } else { "an" }
        ),
        (false, Compare::OrEqual) => "under or-equal, draw order settles the ties (the last surface wins), but not the other wrong pixels".to_owned(),
        (false, Compare::Strict) => return Ok(None),
    };
    Ok(Some(NoteKind::DrawOrder.says(note)))
}

/// Notes on the user's own bias, which pulls the nearer surface by `pull`.
pub fn on_bias(
    measurer: &mut dyn Measurer,
    question: &Question,
    verdict: Verdict,
    pull: Option<f64>,
) -> Result<Vec<Note>> {
    let case = &question.case;
    let mut notes = Vec::new();
    if !case.depth.bias().is_on() || question.subject().biased() != Biased::Decal {
        return Ok(Vec::new());
    }
    let sign = bias::toward_the_eye(measurer.is_reversed(question)?);
    let pushes_away = Change::FlipBias { sign }.applies_to(question);
    if case.camera.projection.writes_depth() {
        notes.extend(
            (!question.is_coplanar())
                .then(|| "depth that the fragment shader writes ignores the bias".to_owned()),
        );
    } else if pushes_away && case.camera.is_reversed() && case.given.depth.polygon_offset.is_none()
    {
        notes.push(format!(
            "this bias has Vulkan's sign, which turns under reversed-Z. If the numbers are from Unity, \
             three.js or Babylon.js, write --polygon-offset {}",
            numbers(&[case.depth.bias_slope, case.depth.bias_constant])
        ));
    } else if pushes_away && verdict != Verdict::Fights {
        notes.push("this bias pushes the nearer surface away from the eye".to_owned());
    } else if verdict == Verdict::Safe && question.is_coplanar() {
        match bias::coverage(measurer, &Question { is_tilt_open: true, ..question.clone() })? {
            Coverage::NotEveryAngle => notes.push(
                "this bias fails head-on or at a steep angle; check it without --tilt".to_owned(),
            ),
            Coverage::From(nearest) => {
                let nearest = question.lengths().to_digits(nearest, 2);
                notes.push(format!("this bias can fail from nearer than {nearest}"));
            }
            Coverage::Everywhere => {}
        }
    }
    let constant = case.depth.bias_constant;
    if constant != 0.0 && constant.abs() < 0.1 {
        let steps = constant * case.depth.format.largest_code().unwrap_or(f64::from(1 << 24));
        notes.push(format!(
            "--bias-constant counts steps of the format, and {} looks like a Direct3D 9 or XNA bias, \
             which is in units of depth; in {} that is about {} steps",
            number(constant),
            case.depth.format,
            if steps.abs() < 10.0 { rounded(steps, 2) } else { number(steps.round()) }
        ));
    }
    let shows_through = match pull {
        Some(pull) if bias::is_notable(question, pull) && case.scene.eye_height.is_some() => {
            Some(format!(
                "this bias lifts the decal {}, so it will show through anything lower",
                question.lengths().to_digits(bias::off_the_surface(question, pull), 2)
            ))
        }
        Some(pull) if bias::is_notable(question, pull) => Some(format!(
            "with this bias the decal will show through things that are less than {} in front of it",
            question.lengths().to_digits(pull, 2)
        )),
        None if verdict != Verdict::Clipped => Some(
            "the pull of this bias could not be measured, so the decal may show through things"
                .to_owned(),
        ),
        _ => None,
    };
    let notes = notes.into_iter().map(|text| NoteKind::Bias.says(text));
    Ok(notes.chain(shows_through.map(|text| NoteKind::ShowsThrough.says(text))).collect())
}
