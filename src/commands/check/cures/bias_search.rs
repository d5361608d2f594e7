//! The least harmful depth bias that holds.
//!
//! The pull of a constant grows with the square of the distance, and that of a slope factor stays
//! so many pixels. So a factor of 1 does the work, with just enough constant for a view head-on.

use super::tester::Tester;
use crate::commands::check::bias::{self, Coverage, helpful_sign};
use crate::commands::check::verdict::is_clean;
use crate::commands::check::{Change, Question};
use crate::common::Result;

/// A greater factor would hide too many rows of pixels of what stands on the decal.
const SLOPES: [f64; 2] = [1.0, 2.0];
/// A constant is small up to 2 to this power, or while it pulls by this share at the far end.
const SMALL_POWER: i32 = 4;
const SMALL_PULL_SHARE: f64 = 1e-3;
const LARGEST_POWER: i32 = 17;

/// Tries a bias on top of `base`. Its constant is twice the least that holds, since the unit of
/// another driver can be half as large.
pub fn try_bias(tester: &mut Tester, base: &[Change]) -> Result<()> {
    let Some(question) = tester.after(base)? else { return Ok(()) };
    let sign = helpful_sign(&question.case, tester.measurer.is_reversed(&question)?);
    let with_bias = |constant: f64, slope: f64| {
        [base, &[Change::Bias { constant: sign * constant, slope: sign * slope + 0.0 }]].concat()
    };
    let has_slope = question.camera().settings.profile().is_none_or(|engine| engine.has_slope_bias);
    let lines = question.subject().geometry().lines();
    let usual = lines.map_or(SLOPES, |lines| slopes_under_a_line(lines.width));
    let slopes: &[f64] = if has_slope { &usual } else { &[0.0] };
    // Written depth replaces the biased depth. One try is enough to show that.
    if question.case.camera.projection.writes_depth() {
        return tester.try_changes(&with_bias(4.0, slopes[0])).map(drop);
    }

    let small = small_power(&question);
    let mut searches = vec![(slopes[0], small, true)];
    searches.extend(slopes.iter().map(|&slope| (slope, small, false)));
    searches.push((slopes[0], LARGEST_POWER, false));
    for (slope, greatest_power, must_hold_nearer) in searches {
        let holds = |power: i32| {
            let Some(biased) = tester.after(&with_bias(2f64.powi(power), slope))? else {
                return Ok(false);
            };
            Ok(if must_hold_nearer {
                bias::coverage(tester.measurer, &biased)? == Coverage::Everywhere
            } else {
                is_clean(tester.measurer, &biased, 1.0)?
            })
        };
        let Some(power) = least_power(greatest_power, holds)? else { continue };
        // A rare failure may take a factor of 2, and never more.
        let stronger = |strength: f64| {
            // Large quads are slow to test, so they skip a step.
            let is_large = question.case.scene.has_large_quads();
            let strength = if is_large { strength * strength } else { strength };
            let slope = if has_slope { (slope * strength).min(usual[1]) } else { 0.0 };
            with_bias(2f64.powi(power + 1) * strength.min(4.0), slope)
        };
        return tester.cures_at_some_strength(stronger).map(drop);
    }
    Ok(())
}

/// The side of a line is half its width from its middle. A device may take the slope along only one
/// axis of the screen, and on a diagonal that is √2 times too little. A little more covers snapping.
fn slopes_under_a_line(width: f64) -> [f64; 2] {
    let least = (4.0 * (width * std::f64::consts::FRAC_1_SQRT_2 + 0.1)).ceil() / 4.0;
    [least, 2.0 * least]
}

/// The greatest power of 2 that is a small constant for this camera and format.
fn small_power(question: &Question) -> i32 {
    let case = &question.case;
    let middle = bias::far_end(question) / 2.0;
    let step = case.camera.ideal_step(case.depth.format, middle).unwrap_or(f64::INFINITY);
    let power = (SMALL_PULL_SHARE * middle.abs() / step).log2() as i32;
    power.clamp(SMALL_POWER, LARGEST_POWER)
}

/// The least power from 0 to `greatest` that `holds`, by bisection.
fn least_power(greatest: i32, mut holds: impl FnMut(i32) -> Result<bool>) -> Result<Option<i32>> {
    if !holds(greatest)? {
        return Ok(None);
    }
    let mut fails = -1;
    let mut passes = greatest;
    while passes - fails > 1 {
        let middle = (passes + fails) / 2;
        if holds(middle)? {
            passes = middle;
        } else {
            fails = middle;
        }
    }
    Ok(Some(passes))
}
