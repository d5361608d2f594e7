//! What limits the safe gap, found by measuring again with one thing changed.

use glam::DVec3;

use super::bias::{toward_the_eye, without_bias};
use super::cures::change::move_to_origin;
use super::measurer::Measurer;
use super::verdict::Measurement;
use super::{Change, Question, Verdict};
use crate::common::Result;
use crate::input::{CaseSettings, Key};
use crate::projection::{Clip, Format, Positions, Ray, Transform};
use crate::results::PrecisionRow;
use crate::text::names::named;
use crate::text::show::{one_in, rounded};

/// Rounding alone costs fewer steps of the format than this.
const MOST_STEPS_OF_ROUNDING: f64 = 16.0;

named! {
    /// What sets the safe gap.
    #[non_exhaustive]
    pub enum Cause as "cause" {
        /// The surfaces have no gap, so no precision can tell them apart.
        Coplanar = "coplanar",
        /// The product of the projection and the view matrix rounds badly in f32.
        Matrices = "matrices",
        /// A surface is one huge triangle, across which depth is inexact.
        Size = "size",
        /// Positions in f32 are coarse, far from the origin.
        Coordinates = "coordinates",
        /// One step of the depth format is about as large as the safe gap.
        Format = "format",
        /// Depth is interpolated inexactly across a tilted surface.
        Rasterizer = "rasterizer",
        /// Rounding on the way from the vertex to the depth buffer.
        Arithmetic = "arithmetic",
    }
}

named! {
    /// The setting that a user would change first.
    pub enum LimitingSetting as "setting" {
        Near = "near",
        Far = "far",
        /// The depth format, or the clip range that makes use of it.
        Format = "format",
        Origin = "origin",
        SurfaceSize = "surface-size",
        Bias = "bias",
        Gap = "gap",
    }
}

/// Why the surfaces need the gap that they need, or are not drawn.
#[derive(Clone, Debug)]
pub struct Diagnosis {
    /// `None` if the surfaces are clipped.
    pub cause: Option<Cause>,
    pub limiting_setting: LimitingSetting,
    /// The evidence in words. It names something to change.
    pub explanation: String,
}

impl Diagnosis {
    fn new(
        cause: Cause,
        limiting_setting: LimitingSetting,
        explanation: impl Into<String>,
    ) -> Self {
        Self { cause: Some(cause), limiting_setting, explanation: explanation.into() }
    }

    pub fn coplanar(explanation: &str) -> Self {
        Self::new(Cause::Coplanar, LimitingSetting::Bias, explanation)
    }

    /// The cause in the view that `measured` shows.
    pub fn find(measurer: &mut dyn Measurer, measured: &Measurement) -> Result<Self> {
        let question = &measured.view;
        if measured.verdict == Verdict::Clipped {
            return Ok(of_clipping(question));
        }
        let subject = question.subject();
        if let Some(own) =
            subject.behaviour().own_diagnosis(measurer, question, measured.verdict)?
        {
            return Ok(own);
        }
        if question.case.depth.bias().is_on() {
            return with_bias(measurer, question, measured.verdict);
        }
        if question.is_coplanar() && question.case.camera.projection.writes_depth() {
            return Ok(Self::coplanar(
                "the surfaces have no gap, and depth that the fragment shader writes ignores a bias",
            ));
        }
        if question.is_coplanar() {
            return Ok(Self::coplanar(
                "the surfaces have no gap, so no precision can tell them apart",
            ));
        }
        first_that_fits(measurer, question, &measured.precision, measured.safe_gap_in_view())
    }
}

fn of_clipping(question: &Question) -> Diagnosis {
    let [near, far] = question.case.camera.lens.range(&Ray::AXIS);
    let show = |length| question.lengths().show(length);
    let (limiting_setting, explanation) = if question.nearest_in_view() < near {
        (LimitingSetting::Near, format!("they are nearer than the near plane, at {}", show(near)))
    } else {
        (LimitingSetting::Far, format!("they reach beyond the far plane, at {}", show(far)))
    };
    Diagnosis { cause: None, limiting_setting, explanation }
}

/// A depth bias would hide the cause or look like one, so it is taken off first.
fn with_bias(
    measurer: &mut dyn Measurer,
    question: &Question,
    verdict: Verdict,
) -> Result<Diagnosis> {
    let coplanar = Diagnosis::coplanar;
    let unbiased = without_bias(question)?;
    let measured = measurer.precision(&unbiased, Default::default())?;
    let found = first_that_fits(measurer, &unbiased, &measured, measured.safe_gap)?;
    let is_ignored = question.case.camera.projection.writes_depth();
    let sign = toward_the_eye(measurer.is_reversed(question)?);
    let pushes_away = !is_ignored && Change::FlipBias { sign }.applies_to(question);

    let diagnosis = if pushes_away && verdict == Verdict::Fights {
        let explanation =
            "the bias has the wrong sign, and pushes the nearer surface away from the eye";
        let cause = if question.is_coplanar() { Some(Cause::Coplanar) } else { found.cause };
        Diagnosis { cause, ..coplanar(explanation) }
    } else if !question.is_coplanar() {
        found
    } else if verdict == Verdict::Safe {
        coplanar("the surfaces have no gap, so only the bias keeps them apart")
    } else if is_ignored {
        coplanar(
            "the surfaces have no gap, and depth that the fragment shader writes ignores the bias",
        )
    } else if matches!(found.limiting_setting, LimitingSetting::Origin) {
        let explanation = format!("the bias cannot cover the errors here: {}", found.explanation);
        Diagnosis { explanation, ..found }
    } else if question.case.depth.bias_constant == 0.0 && question.case.scene.tilt == 0.0 {
        coplanar(
            "the surfaces have no gap, and the bias has no constant, so head-on it does nothing",
        )
    } else if question.case.depth.bias_slope == 0.0 {
        coplanar("the surfaces have no gap, and the bias is too weak and has no slope term")
    } else {
        coplanar("the surfaces have no gap, and the bias is too weak")
    };
    Ok(diagnosis)
}

/// Short runs are compared with the short run in `measured`. The evidence quotes `shown_safe_gap`.
fn first_that_fits(
    measurer: &mut dyn Measurer,
    question: &Question,
    measured: &PrecisionRow,
    shown_safe_gap: Option<f64>,
) -> Result<Diagnosis> {
    use LimitingSetting::{Gap, Origin, SurfaceSize};
    let case = &question.case;
    let show = |length| question.lengths().to_digits(length, 2);
    // The safe gap after `edit`, if that at least halves it.
    let mut halved_by = |edit: &dyn Fn(&mut CaseSettings)| -> Result<Option<f64>> {
        let Ok(changed) = question.with(edit) else { return Ok(None) };
        let before = measured.safe_gap.unwrap_or(f64::INFINITY);
        let after = measurer.precision(&changed, Default::default())?.safe_gap;
        Ok(after.filter(|after| 2.0 * after <= before))
    };
    let is_enough = |gap: f64| !question.has_gap || gap <= question.gap;

    if case.camera.settings.positions == Positions::EarthFixed
        && let Some(gap) = halved_by(&|settings| settings.camera.positions = Positions::Exact)?
    {
        let evidence = format!(
            "Earth-fixed vertices lie on a grid of up to 4 mm. Local vertices need a gap of {}",
            show(gap)
        );
        return Ok(Diagnosis::new(Cause::Coordinates, Origin, evidence));
    }
    if case.camera.pose.eye != DVec3::ZERO
        && let Some(gap) =
            halved_by(&|settings| move_to_origin(&case.camera, &mut settings.camera))?
    {
        let place =
            format!("the camera is {} from the origin", show(case.camera.pose.eye.length()));
        let at_origin = gap;
        // Matrices are to blame unless the positions would still be too coarse.
        if !case.camera.settings.transform.is_separate()
            && let Some(gap) = halved_by(&|s| s.camera.transform = Transform::Separate)?
            && (is_enough(gap) || gap < 10.0 * at_origin)
        {
            let gap = show(gap);
            let evidence = format!(
                "{place}, where the f32 product of projection and view rounds badly. Separate \
                 matrices need a gap of {gap}"
            );
            return Ok(Diagnosis::new(Cause::Matrices, Origin, evidence));
        }
        let evidence = format!(
            "{place}, where f32 positions are coarse. At the origin, a gap of {} would do",
            show(gap)
        );
        return Ok(Diagnosis::new(Cause::Coordinates, Origin, evidence));
    }
    if case.scene.has_large_quads()
        && let Some(gap) = halved_by(&|settings| settings.scene.use_small_quads())?
    {
        if is_enough(gap) || question.is_coplanar() {
            let evidence = format!(
                "depth is inexact across one huge triangle. Small ones need a gap of {}",
                show(gap)
            );
            return Ok(Diagnosis::new(Cause::Size, SurfaceSize, evidence));
        }
        // Smaller cells would fight too, so what limits those comes first.
        let small = question.with(|settings| settings.scene.use_small_quads())?;
        let measured = measurer.precision(&small, Default::default())?;
        let first = first_that_fits(measurer, &small, &measured, None)?;
        let evidence = format!("{}. One huge triangle makes it worse", first.explanation);
        return Ok(Diagnosis::new(Cause::Size, first.limiting_setting, evidence));
    }
    let step = measured.ideal_step.unwrap_or(0.0);
    let format_explains_it = match measured.safe_gap {
        Some(safe_gap) => safe_gap <= 2.0 * step,
        // No gap is safe, and a few steps span all the room that there is.
        None => {
            (case.camera.lens.far - question.distance).min(question.distance.abs()) <= 8.0 * step
        }
    };
    let (setting, mut evidence) = why_the_step_is_large(question, step);
    // Along the normal of ground near the horizon, a step is much shorter.
    if format_explains_it && case.scene.eye_height.is_none() {
        return Ok(Diagnosis::new(Cause::Format, setting, evidence));
    }
    if case.uses(Key::Tilt)
        && case.scene.tilt != 0.0
        && let Some(gap) = halved_by(&|settings| settings.scene.tilt = 0.0)?
        && (is_enough(gap)
            || question.gap >= step
            || measured.safe_gap > Some(MOST_STEPS_OF_ROUNDING * step))
    {
        let evidence = format!(
            "the gap is too small for a tilted surface, whose depth shifts when the GPU rounds its \
             vertices. Head-on, {} would do",
            show(gap)
        );
        return Ok(Diagnosis::new(Cause::Rasterizer, Gap, evidence));
    }
    if case.scene.eye_height.is_some()
        && halved_by(&|settings| settings.depth.snap = None)?.is_some()
    {
        let evidence = "the gap is too small for ground at so flat an angle, whose depth shifts when the GPU rounds its vertices";
        return Ok(Diagnosis::new(Cause::Rasterizer, Gap, evidence));
    }
    match shown_safe_gap {
        Some(safe_gap) if 0.0 < step && step < safe_gap => {
            evidence += &format!(". Rounding errors span {} steps", rounded(safe_gap / step, 2));
        }
        _ if measured.reason.is_empty() => {}
        _ => evidence += &format!("; {}", measured.reason),
    }
    Ok(Diagnosis::new(Cause::Arithmetic, setting, evidence))
}

/// The setting that makes one step of the depth buffer as long as `step`, and that in words.
fn why_the_step_is_large(question: &Question, step: f64) -> (LimitingSetting, String) {
    let case = &question.case;
    let camera = &case.camera.part(case.camera.part_at(question.distance));
    let format = case.depth.format;
    let show = |length| question.lengths().to_digits(length, 2);
    let direction = if case.scene.eye_height.is_some() { "along the view" } else { "there" };
    let one_step = format!("one step of {format} is {} {direction}", show(step));
    let unless_d16 =
        |setting| if format == Format::D16 { LimitingSetting::Format } else { setting };

    if !camera.lens.perspective {
        let range = show(camera.far - camera.near);
        return (
            unless_d16(LimitingSetting::Far),
            format!("the planes are {range} apart, so {one_step}"),
        );
    }
    if camera.projection.writes_depth() || camera.curve.is_some() {
        let evidence = format!(
            "{} depth reaches out to {}, and {one_step}",
            camera.projection,
            show(camera.far)
        );
        return (unless_d16(LimitingSetting::Gap), evidence);
    }
    let of_part = if case.camera.is_split() { " of this part" } else { "" };
    let share = one_in(question.distance / camera.near);
    let near_plane = format!("the near plane{of_part} is {share} of the distance");
    if !camera.is_reversed() {
        return (unless_d16(LimitingSetting::Near), format!("{near_plane}, so {one_step}"));
    }
    if camera.settings.clip != Clip::ZeroToOne {
        let evidence = format!("clip z from -1 to 1 undoes reversed-Z, and {near_plane}");
        return (LimitingSetting::Format, evidence);
    }
    if format.unorm_bits().is_some() {
        let evidence =
            format!("{near_plane}, so {one_step}. Reversed-Z gains little without a float buffer");
        return (LimitingSetting::Format, evidence);
    }
    (LimitingSetting::Gap, format!("depth is as precise as f32 allows, and {one_step}"))
}
