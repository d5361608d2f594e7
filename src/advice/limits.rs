//! What limits the safe gap, and how far distance and near plane can go.

use super::gauge::{Changes, Gauge};
use super::{Cause, Verdict, remedies};
use crate::config::{Case, Scene};
use crate::error::Result;
use crate::measure::Rig;
use crate::projection::Ray;
use crate::results::PrecisionRow;
use crate::text::parse::MAX_LENGTH;
use crate::text::show::{length, length_to, round_to, rounded};

/// A quick look uses a gap this much smaller, since the safe gap is only known to within 10%.
const QUICK_MARGIN: f64 = 1.1;

/// The first cause that fits, found by measuring again; and the evidence in words. A depth bias
/// would hide the cause or pass for it, so it is taken off first.
pub fn cause(gauge: &mut Gauge, case: &Case, now: &PrecisionRow) -> Result<(Cause, String)> {
    let unbiased: Changes = ["bias-constant", "bias-slope"].map(|key| (key, "0".to_owned())).into();
    if case.bias.is_on()
        && let Some(rig) = gauge.variant(&unbiased)?
    {
        let now = gauge.precision(&rig)?;
        let (cause, why) = first_cause(gauge, case, &now, &unbiased)?;
        return Ok((cause, format!("without the bias, {why}")));
    }
    first_cause(gauge, case, now, &Vec::new())
}

fn first_cause(
    gauge: &mut Gauge,
    case: &Case,
    now: &PrecisionRow,
    base: &Changes,
) -> Result<(Cause, String)> {
    let safe = now.safe_gap.unwrap_or(f64::INFINITY);
    let mut halved_by = |changes: Changes| -> Result<Option<String>> {
        let Some(rig) = gauge.variant(&[base.clone(), changes].concat())? else { return Ok(None) };
        let gap = gauge.precision(&rig)?.safe_gap.filter(|gap| 2.0 * gap <= safe);
        Ok(gap.map(|gap| length_to(gap, 2)))
    };
    if case.pose.eye != glam::DVec3::ZERO
        && let Some(gap) = halved_by(remedies::at_origin(case))?
    {
        let why = format!("f32 positions are coarse out here; at the origin the safe gap is {gap}");
        return Ok((Cause::Coordinates, why));
    }
    let step = now.ideal_step.unwrap_or(0.0);
    // With no safe gap, the format is to blame if a few steps span all the room that there is.
    let room = (case.lens.far - now.distance).min(now.distance.abs());
    if now.safe_gap.map_or(room <= 8.0 * step, |safe| safe <= 2.0 * step) {
        return Ok((
            Cause::Format,
            format!("one step of {} spans {} here", case.format, length_to(step, 2)),
        ));
    }
    if case.scene == Scene::Stack
        && case.tilt != 0.0
        && let Some(gap) = halved_by(vec![("tilt", "0".to_owned())])?
    {
        let why = format!(
            "depth is interpolated inexactly across a tilted surface; head-on the safe gap is \
             {gap}"
        );
        return Ok((Cause::Rasterizer, why));
    }
    let why = match now.safe_gap.filter(|_| step > 0.0) {
        Some(safe) => format!(
            "errors on the way to the buffer cost {} times the format's own step",
            rounded(safe / step, 2)
        ),
        None => now.reason.clone(),
    };
    Ok((Cause::Arithmetic, why))
}

/// A boundary of what is safe.
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    pub value: f64,
    /// Whether the search ended here without finding anything unsafe.
    pub open: bool,
}

/// Which plane clips the surfaces.
pub fn why_clipped(gauge: &Gauge, case: &Case) -> String {
    match case.lens.range(&Ray::AXIS) {
        [near, _] if gauge.distance < near => {
            format!("they are nearer than the near plane, at {}", length(near))
        }
        [_, far] => format!("they reach beyond the far plane, at {}", length(far)),
    }
}

/// Between positive values `good` and `bad`, the last that is good, to three digits. `test` takes
/// a value and whether to be thorough; the answer has passed a thorough test.
fn boundary(
    mut good: f64,
    mut bad: f64,
    mut test: impl FnMut(f64, bool) -> Result<bool>,
) -> Result<Option<Bound>> {
    let (start, end) = (good, bad);
    if test(bad, false)? {
        good = bad;
    } else if !test(good, false)? {
        return Ok(test(good, true)?.then_some(Bound { value: good, open: false }));
    }
    while (good / bad).ln().abs() > 0.04 {
        let middle = round_to(good.sqrt() * bad.sqrt(), 3);
        *(if test(middle, false)? { &mut good } else { &mut bad }) = middle;
    }
    // Luck can carry a quick look past the boundary: step back, by more each time.
    for retreat in [0.0, 0.04, 0.1, 0.2, 0.4, 0.8, 1.6, f64::INFINITY] {
        let room = (start / good).ln();
        let value = match retreat {
            0.0 => good,
            _ if retreat < room.abs() => round_to(good * retreat.copysign(room).exp(), 3),
            _ => start,
        };
        if test(value, true)? {
            return Ok(Some(Bound { value, open: value == end }));
        }
    }
    Ok(None)
}

/// The greatest distance at which the gap is safe, searching from the distance asked about.
pub fn greatest_distance(gauge: &mut Gauge, rig: &Rig, now: Verdict) -> Result<Option<Bound>> {
    let case = rig.case();
    let [near, far] = case.lens.range(&Ray::AXIS);
    let far = far.min((1e9 * gauge.distance.max(gauge.gap).max(near)).min(MAX_LENGTH));
    // An orthographic range may straddle zero, so it is searched by the way from its near plane.
    let zero = if case.lens.perspective { 0.0 } else { near };
    let nearest =
        round_to(if case.lens.perspective { 1.05 * near } else { 1e-3 * (far - near) }, 3);
    let asked = (gauge.distance - zero).max(nearest);
    let farthest = round_to(0.999 * (far - zero - gauge.thickness(case)), 4).max(nearest);
    let (good, bad) = match now {
        Verdict::Safe => (asked, farthest.max(asked)),
        Verdict::Fights => (nearest, asked),
        Verdict::Clipped => (nearest, farthest),
    };
    let found = boundary(good, bad, |way, thorough| match thorough {
        true => Ok(gauge.read(rig, zero + way)?.verdict == Verdict::Safe),
        false => gauge.passes(rig, zero + way, QUICK_MARGIN),
    })?;
    Ok(found.map(|bound| Bound { value: zero + bound.value, ..bound }))
}

/// The smallest near plane with which the gap is `margin` times the safe gap: above the present
/// one if that fights, and otherwise down to a billionth of the distance.
pub fn least_near(
    gauge: &mut Gauge,
    case: &Case,
    now: Verdict,
    margin: f64,
) -> Result<Option<Bound>> {
    // An orthographic near plane may be negative, so it is searched by its way from the surfaces.
    let (distance, perspective) = (gauge.distance, case.lens.perspective);
    let near_at = |value: f64| if perspective { value } else { round_to(distance - value, 9) };
    let [present, highest, lowest] = match (perspective, (distance - case.near).max(1e-20)) {
        (true, _) => [
            case.near,
            round_to(0.9 * distance, 2).max(case.near),
            round_to(1e-9 * distance, 1).max(1e-20).min(case.near),
        ],
        (false, way) => [way, 0.01 * way, (1e9 * way).min(0.1 * MAX_LENGTH).max(way)],
    };
    let (good, bad) = match now {
        Verdict::Safe => (present, lowest),
        Verdict::Fights => (highest, present),
        Verdict::Clipped => return Ok(None),
    };
    let found = boundary(good, bad, |value, thorough| {
        let Some(rig) = gauge.variant(&remedies::near_at(case, near_at(value)))? else {
            return Ok(false);
        };
        if !thorough {
            return gauge.passes(&rig, distance, margin * QUICK_MARGIN);
        }
        let reading = gauge.read(&rig, distance)?;
        Ok(reading.verdict == Verdict::Safe
            && reading.precision.safe_gap <= Some(gauge.gap / margin))
    })?;
    Ok(found.map(|bound| Bound { value: near_at(bound.value), ..bound }))
}
