//! `check`: whether two surfaces fight, why, and what cures it. Every statement is a measurement.

mod cures;
mod gauge;
mod limits;
mod remedies;
mod show;

use serde::Serialize;

use crate::benchmark::device_options;
use crate::config::{Case, Config, Plan, Scene};
use crate::error::{Error, Result, refuse};
use crate::gpu::Gpu;
use crate::measure::Lab;
use crate::projection::{Format, Projection};
use crate::text::names::named;
use crate::text::show::number;
use gauge::Gauge;

named! {
    /// How two surfaces fare.
    pub enum Verdict as "verdict" {
        /// No pixel is wrong, and the gap is no less than the safe gap.
        Safe = "safe",
        Fights = "fights",
        /// They lie outside the frustum.
        Clipped = "clipped",
    }
}

named! {
    /// What sets the safe gap.
    pub enum Cause as "cause" {
        Coordinates = "coordinates",
        Format = "format",
        Rasterizer = "rasterizer",
        Arithmetic = "arithmetic",
    }
}

/// A change that was rendered.
#[derive(Clone, Debug, Serialize)]
#[allow(missing_docs, reason = "the keys are documented in docs/flicker.md")]
pub struct Fix {
    pub name: String,
    pub flags: String,
    pub verdict: Verdict,
    pub safe_gap: Option<f64>,
    pub helps: bool,
    pub price: String,
}

/// The answer.
#[derive(Clone, Debug, Serialize)]
#[allow(missing_docs, reason = "the keys are documented in docs/flicker.md")]
pub struct Advice {
    pub verdict: Verdict,
    pub distance: f64,
    pub gap: f64,
    pub projection: Projection,
    pub format: Format,
    pub near: f64,
    pub far: Option<f64>,
    pub device: String,
    pub driver: String,
    pub software: bool,
    pub wrong: Option<f64>,
    pub tied: Option<f64>,
    pub inverted: Option<f64>,
    pub missing: Option<f64>,
    pub speckled: Option<f64>,
    pub pattern: Option<&'static str>,
    pub safe_gap: Option<f64>,
    pub ideal_step: Option<f64>,
    pub max_safe_distance: Option<f64>,
    pub min_safe_near: Option<f64>,
    /// For those two, whether the search ended without finding anything unsafe.
    #[serde(skip)]
    open_ended: [bool; 2],
    pub limited_by: Option<Cause>,
    pub explanation: String,
    pub fixes: Vec<Fix>,
    pub marginal: Vec<Fix>,
    pub notes: Vec<String>,
}

/// The defaults of `check` that differ from those of `run`.
pub const DEFAULTS: [(&str, &str); 2] = [("projection", "standard"), ("format", "d24")];

/// Answers for the one case, distance and gap of `config`.
pub fn check(config: &Config) -> Result<Advice> {
    let mut config = config.clone().with_defaults(&DEFAULTS);
    let plan = Plan::new(&config)?;
    let (distance, gap) = question(&config, &plan)?;
    let lab = Lab::new(&plan, || Gpu::open(&device_options(&config)?))?;
    let mut notes = plan.notes.clone();

    let has_d24 = lab.gpu.info().formats.iter().any(|info| info.format.unorm_bits() == Some(24));
    if plan.cases[0].format == Format::D24 && !config.is_given("format") && !has_d24 {
        config.set("format", "d32f")?;
        notes.push("this device has no d24, so d32f was measured instead".to_owned());
    }
    let plan = Plan::new(&config)?;
    let advice =
        advise(&mut Gauge::new(&lab, &config, &plan, distance, gap)?, &plan.cases[0], notes)?;
    lab.gpu.close()?;
    Ok(advice)
}

/// The distance and the gap, if `plan` asks one question.
fn question(config: &Config, plan: &Plan) -> Result<(f64, f64)> {
    let [case] = &plan.cases[..] else {
        refuse!(
            "check takes one case, and these lists make {}; give one value each, or use `run`",
            plan.cases.len()
        );
    };
    if case.scene == Scene::Sky {
        refuse!("a sky is one layer and cannot fight; use `run --scene sky --only precision`");
    }
    let ([distance], [gap]) = (&plan.distances(case)[..], &plan.gaps[..]) else {
        refuse!(
            "check needs one --distance and one --gap, as in `--distance 800 --gap 1.5cm`; a \
             comma would make a list"
        );
    };
    if case.lens.perspective && *distance < 1e-18 {
        return Err(config.blame(
            "distance",
            format!("{} is not in front of the eye; use more than 0", number(*distance)),
        ));
    }
    Ok((*distance, *gap))
}

fn advise(gauge: &mut Gauge, case: &Case, mut notes: Vec<String>) -> Result<Advice> {
    let rig = gauge.rig(case, 0)?;
    if let Err(reason) = &rig.support {
        let device = &rig.columns.device;
        return Err(Error::Device(format!(
            "{} is unsupported on {device}: {reason}; change the case, or --device",
            case.name()
        )));
    }
    let now = gauge.read(&rig, gauge.distance)?;
    let (precision, fighting) = (&now.precision, &now.fighting);
    notes.extend(
        precision
            .safe_gap
            .filter(|_| !precision.reason.is_empty())
            .map(|_| precision.reason.clone()),
    );
    let seen = now.verdict != Verdict::Clipped;
    let (limited_by, explanation) = match seen {
        true => limits::cause(gauge, case, precision).map(|(cause, why)| (Some(cause), why))?,
        false => (None, limits::why_clipped(gauge, case)),
    };
    let bounds = [
        limits::greatest_distance(gauge, &rig, now.verdict)?,
        limits::least_near(gauge, case, now.verdict, 1.0)?,
    ];
    if case.has_large_quads() {
        notes.push(
            "in large quads the safe gap can vary tenfold with --seed; the cures allow for that"
                .to_owned(),
        );
    }
    if remedies::turned_bias(case, rig.world.camera.is_reversed()).is_some() {
        notes.push("this bias pushes the nearer surface away from the eye".to_owned());
    }
    let (fixes, marginal) = cures::try_all(gauge, case, &now)?;
    let wrong = fighting.wrong().filter(|_| seen);
    Ok(Advice {
        verdict: now.verdict,
        distance: gauge.distance,
        gap: gauge.gap,
        projection: case.projection,
        format: case.format,
        near: case.lens.near,
        far: Some(case.lens.far).filter(|far| far.is_finite()),
        device: rig.columns.device.clone(),
        driver: rig.columns.driver.clone(),
        software: rig.columns.software,
        wrong,
        tied: wrong.and(fighting.tied),
        inverted: wrong.and(fighting.inverted),
        missing: wrong.and(fighting.missing),
        speckled: wrong.and(fighting.speckled),
        pattern: wrong.filter(|wrong| *wrong > 0.0).map(|wrong| pattern(wrong, fighting)),
        safe_gap: precision.safe_gap,
        ideal_step: precision.ideal_step,
        max_safe_distance: bounds[0].map(|bound| bound.value),
        min_safe_near: bounds[1].map(|bound| bound.value),
        open_ended: bounds.map(|bound| bound.is_some_and(|bound| bound.open)),
        limited_by,
        explanation,
        fixes,
        marginal,
        notes,
    })
}

/// How the wrong pixels look.
fn pattern(wrong: f64, row: &crate::results::FightingRow) -> &'static str {
    let [inverted, missing, speckled] =
        [row.inverted, row.missing, row.speckled].map(Option::unwrap_or_default);
    if missing > wrong / 2.0 {
        "missing"
    } else if speckled > 0.5 || (inverted > 0.05 * wrong && speckled > 0.05 * wrong) {
        "speckle"
    } else if wrong > 0.95 {
        "even"
    } else {
        "bands"
    }
}
