//! An answer as JSON. Lengths are metres. docs/reference/check.md describes the keys.

use crate::input::SceneKind;
use serde::{Serialize, Serializer};

use crate::commands::check::cause::LimitingSetting;
use crate::commands::check::cures::{Outcome, Tried};
use crate::commands::check::notes::NoteKind;
use crate::commands::check::platforms::OtherPlatform;
use crate::commands::check::verdict::Pattern;
use crate::commands::check::{Answer, Cause, Verdict};
use crate::engine::{Engine, Platform};
use crate::projection::Projection;

#[derive(Serialize)]
struct AnswerRecord<'a> {
    verdict: Option<Verdict>,
    distance: f64,
    gap: Option<f64>,
    projection: Projection,
    format: &'a str,
    near: f64,
    far: Option<f64>,
    preset: Option<Engine>,
    platform: Option<Platform>,
    origin: [f64; 3],
    eye_height: Option<f64>,
    nearest: Option<f64>,
    device: &'a str,
    driver: &'a str,
    software: bool,
    #[serde(flatten)]
    pixels: WrongPixels,
    safe_gap: Option<f64>,
    safe_gap_short: Option<f64>,
    safe_gap_p99: Option<f64>,
    snapped: Option<SnappedRecord>,
    other_platforms: &'a [OtherPlatform],
    bias_pull: Option<f64>,
    surface_size: Option<f64>,
    quad_size: Option<f64>,
    ideal_step: Option<f64>,
    max_safe_distance: Option<f64>,
    min_safe_near: Option<f64>,
    limited_by: Option<Cause>,
    limiting_setting: LimitingSetting,
    explanation: &'a str,
    fixes: Vec<TryRecord<'a>>,
    marginal: Vec<TryRecord<'a>>,
    notes: Vec<&'a str>,
    note_kinds: Vec<NoteKind>,
    scene: SceneKind,
    line_width: Option<f64>,
    thinnest_wall: Option<f64>,
    angle: Option<f64>,
    band_width: Option<f64>,
    band_pixels: Option<f64>,
    line_pull: Option<f64>,
    covered_from: f64,
    worst_distance: f64,
    worst_tilt: f64,
    shows_through: bool,
    split_at: Vec<f64>,
    leaking_seam: Option<f64>,
}

/// Shares of the judged pixels. All are `None` if no gap was given, or the surfaces are clipped.
#[derive(Default, Serialize)]
struct WrongPixels {
    wrong: Option<f64>,
    tied: Option<f64>,
    inverted: Option<f64>,
    missing: Option<f64>,
    speckled: Option<f64>,
    pattern: Option<Pattern>,
}

#[derive(Serialize)]
struct SnappedRecord {
    verdict: Option<Verdict>,
    safe_gap: Option<f64>,
}

#[derive(Serialize)]
struct TryRecord<'a> {
    name: &'a str,
    flags: &'a str,
    verdict: Verdict,
    safe_gap: Option<f64>,
    helps: bool,
    advice: &'a str,
    price: &'a str,
    holds_from: Option<f64>,
    holds_up_to: Option<f64>,
    bias_pull: Option<f64>,
    bias_pull_far: Option<f64>,
    hidden_rows: Option<usize>,
    thinnest_wall: Option<f64>,
    engine: Option<&'a str>,
    available: bool,
    engine_confirmed: Option<bool>,
    engine_run: Option<bool>,
}

impl Serialize for Answer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { question, measured, .. } = self;
        let precision = &measured.precision;
        let tries = |is_marginal: bool| {
            let is_wanted = |tried: &&Tried| (tried.outcome == Outcome::Marginal) == is_marginal;
            self.tried.iter().filter(is_wanted).map(TryRecord::new).collect()
        };
        let pixels = measured.wrong().filter(|_| question.has_gap).map(|wrong| WrongPixels {
            wrong: Some(wrong),
            tied: measured.fighting.tied,
            inverted: measured.fighting.inverted,
            missing: measured.fighting.missing,
            speckled: measured.fighting.speckled,
            pattern: measured.pattern(),
        });
        let record = AnswerRecord {
            verdict: self.has_verdict().then_some(self.verdict),
            distance: question.distance,
            gap: question.has_gap.then_some(question.gap),
            projection: question.camera().projection,
            format: question.case.rendered_format().name(),
            near: question.camera().near(),
            far: question.camera().far(),
            preset: question.camera().settings.preset,
            platform: question.camera().settings.platform,
            origin: question.camera().pose.eye.to_array(),
            eye_height: question.case.scene.eye_height,
            nearest: question.nearest,
            device: &precision.case.device,
            driver: &precision.case.driver,
            software: precision.case.software,
            pixels: pixels.unwrap_or_default(),
            safe_gap: self.safe_gap,
            safe_gap_short: measured.short_safe_gap,
            safe_gap_p99: precision.safe_gap_p99,
            snapped: self.snapped.map(|snapped| SnappedRecord {
                verdict: self.has_verdict().then_some(snapped.verdict),
                safe_gap: snapped.safe_gap,
            }),
            other_platforms: &self.other_platforms,
            bias_pull: self.bias_pull,
            surface_size: question.case.scene.surface_size,
            quad_size: question.case.scene.quad_size,
            ideal_step: precision.ideal_step,
            max_safe_distance: self.max_safe_distance(),
            min_safe_near: self.min_safe_near(),
            limited_by: self.cause,
            limiting_setting: self.diagnosis.limiting_setting,
            explanation: &self.diagnosis.explanation,
            fixes: tries(false),
            marginal: tries(true),
            notes: self.typed_notes.iter().map(|note| note.text.as_str()).collect(),
            note_kinds: self.typed_notes.iter().map(|note| note.kind).collect(),
            scene: question.case.scene.kind,
            line_width: question.case.scene.line_width,
            thinnest_wall: self.thinnest_wall,
            angle: question.case.scene.angle,
            band_width: self.band_width,
            band_pixels: self.band_pixels,
            line_pull: question.case.scene.line_pull,
            covered_from: question.nearest_covered(),
            worst_distance: measured.view.distance,
            worst_tilt: measured.view.case.scene.tilt,
            shows_through: self.shows_through(),
            split_at: question.camera().splits().collect(),
            leaking_seam: self.leaking_seam,
        };
        record.serialize(serializer)
    }
}

impl<'a> TryRecord<'a> {
    fn new(Tried { cure, verdict, outcome }: &'a Tried) -> Self {
        Self {
            name: &cure.name,
            flags: &cure.flags,
            verdict: *verdict,
            safe_gap: cure.safe_gap,
            helps: *outcome != Outcome::NoHelp,
            advice: &cure.advice,
            price: &cure.price,
            holds_from: cure.bias.and_then(|bias| bias.holds_from),
            holds_up_to: cure.holds_up_to,
            bias_pull: cure.bias.map(|bias| bias.pull),
            bias_pull_far: cure
                .bias
                .map(|bias| bias.far.map_or(bias.pull, |far| far.pull.max(bias.pull))),
            hidden_rows: cure.bias.map(|bias| bias.hidden_rows),
            thinnest_wall: cure.thinnest_wall,
            engine: cure.engine_setting(),
            available: cure.is_available(),
            engine_confirmed: cure.engine.as_ref().map(|setting| setting.confirmed),
            engine_run: cure.engine.as_ref().map(|setting| setting.was_run),
        }
    }
}
