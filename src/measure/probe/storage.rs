//! How depth is stored, tested and biased.

use rand::RngExt;

use super::expectation::{Expectation, Layer};
use super::found::Found;
use crate::common::Result;
use crate::gpu::{Bias, BiasSource};
use crate::measure::tiles::{ClipQuad, TILES, Tiles};
use crate::projection::Format;
use crate::results::ProbeResult::{self, Unknown};
use crate::text::show::{percent, rounded};

/// A depth at which f32 has 24 bits, and one at which it has 35.
const HIGH: f32 = 0.75;
const LOW: f32 = 1.5 / 4096.0;
/// The finest spacing that is looked for at [`LOW`], in bits.
const FINEST: i32 = 30;

fn flat(z: f32) -> ClipQuad {
    ClipQuad::flat(z, 1.0)
}

/// Fixed point has the same bits at both depths, and a float has more at the low one.
fn name_bits(high: Option<i32>, low: Option<i32>, verb: &str) -> Found {
    let bits = |bits: Option<i32>| bits.map_or("nothing".to_owned(), |bits| format!("2^-{bits}"));
    let detail = format!(
        "it {verb} {} near {HIGH} and {} near {}",
        bits(high),
        bits(low),
        rounded(LOW.into(), 2)
    );
    let result = match (high, low) {
        (Some(24), Some(FINEST)) => "float".into(),
        (Some(high), Some(low)) if high == low => ProbeResult::Pattern(format!("{high} fixed")),
        _ => Unknown,
    };
    Found::new(result, high.map(f64::from), detail)
}

pub fn stored_bits(tiles: &mut Tiles) -> Result<Found> {
    tiles.prefer_sampling();
    let mut finest = |start: f32, bits: i32| -> Result<Option<i32>> {
        let depths = tiles.depths((0..TILES).map(|i| flat(start + i as f32 * 2f32.powi(-bits))))?;
        let steps = depths.windows(2).map(|pair| pair[1] - pair[0]).filter(|step| *step > 0.0);
        Ok(steps.reduce(f64::min).map(|step| -step.log2().round() as i32))
    };
    // The finest series of depths is too short to cross a step of D16.
    let high = finest(HIGH, 24)?;
    let low = finest(LOW, FINEST)?.max(finest(LOW, 24)?);
    Ok(name_bits(high, low, "keeps apart"))
}

pub fn tested_bits(tiles: &mut Tiles) -> Result<Found> {
    const PAIRS: usize = 40;
    let starts: [f32; PAIRS] = std::array::from_fn(|_| tiles.random.random_range(0.9..1.1));
    let mut finest = |around: f32, most: i32| -> Result<Option<i32>> {
        let pair =
            |bits: i32| starts.map(|s| [flat(around * s + 2f32.powi(-bits)), flat(around * s)]);
        let wins = tiles.last_wins((8..=most).flat_map(pair))?;
        let resolved = wins.chunks(PAIRS).take_while(|wins| wins.iter().all(|won| *won)).count();
        Ok((resolved > 0).then(|| 7 + resolved as i32))
    };
    let (high, low) = (finest(HIGH, 24)?, finest(LOW, FINEST)?);
    // Drawn twice, a depth beats itself only if it is tested before it is rounded for storing.
    let twice =
        tiles.last_wins(starts.iter().flat_map(|s| [HIGH, LOW].map(|z| [flat(z * s); 2])))?;
    let share = twice.iter().filter(|won| **won).count() as f64 / twice.len() as f64;
    if share > 0.0 {
        let detail = format!(
            "a depth drawn twice passes a strict test the second time in {} of tries",
            percent(share)
        );
        return Ok(Found::new("more than stored", None, detail));
    }
    Ok(name_bits(high, low, "always tells apart"))
}

/// Takes exact values and the codes that they became.
fn name_rounding(pairs: &[(f64, f64)]) -> ProbeResult {
    // Close to a boundary, the rounding of an f32 product could go either way.
    let clear =
        pairs.iter().filter(|(exact, _)| ((2.0 * exact).round() - 2.0 * exact).abs() > 0.05);
    let rules =
        [("nearest", f64::round as fn(f64) -> f64), ("down", f64::floor), ("up", f64::ceil)];
    let fits = |rule: fn(f64) -> f64| clear.clone().all(|(exact, code)| rule(*exact) == *code);
    rules.into_iter().find(|(_, rule)| fits(*rule)).map_or(Unknown, |(name, _)| name.into())
}

pub fn rounding(tiles: &mut Tiles) -> Result<Found> {
    let Some(largest) = tiles.support.format.largest_code() else {
        return Ok(Found::not_applicable("a float is stored as it is"));
    };
    let mut codes = |most: f64| -> Result<Vec<(f64, f64)>> {
        let depths: Vec<_> =
            (0..TILES).map(|_| tiles.random.random_range(0.01 * most..most) as f32).collect();
        let stored = tiles.depths(depths.iter().map(|z| flat(*z)))?;
        Ok(depths
            .iter()
            .zip(stored)
            .map(|(z, stored)| (f64::from(*z) * largest, (stored * largest).round()))
            .collect())
    };
    // Among small codes f32 has bits to spare, so the rule shows by itself.
    let small = codes(4096.0 / largest)?;
    let all = codes(0.99)?;
    let worst =
        small.iter().chain(&all).map(|(exact, code)| (code - exact).abs()).fold(0.0, f64::max);
    Ok(Found::new(
        name_rounding(&small),
        Some(worst),
        format!("over all of 0..1 it errs by up to {} steps", rounded(worst, 3)),
    ))
}

pub fn denormals(tiles: &mut Tiles) -> Result<Found> {
    if tiles.support.format.unorm_bits().is_some() {
        return Ok(Found::not_applicable("fixed point has none"));
    }
    tiles.reverse_test();
    let quads = [1e-40, 1e-30].map(flat);
    let depths = tiles.depths(quads)?;
    let passed = tiles.last_wins(quads.map(|quad| [quad]))?;
    let kept =
        [0, 1].map(|i| passed[i] && (depths[i] / f64::from(quads[i].z[0]) - 1.0).abs() < 0.01);
    let result = match kept {
        [true, true] => "kept".into(),
        [false, true] if depths[0] == 0.0 => "flushed".into(),
        _ => Unknown,
    };
    let detail = format!(
        "from the vertex to the buffer, 1e-40 became {:.2e} and 1e-30 {:.2e}",
        depths[0], depths[1]
    );
    Ok(Found::new(result, Some(depths[0]), detail))
}

/// Enough units of bias to stand clear of rounding.
const UNITS: f64 = 1024.0;
/// Two depths whose exponents differ by two.
const BIASED: [f32; 2] = [0.3, 0.075];

/// Takes the change of depth that one unit makes at each of [`BIASED`].
fn name_bias(format: Format, units: [f64; 2]) -> Found {
    let close = |a: f64, b: f64| (a / b - 1.0).abs() < 0.02;
    let float_steps = [0, 1].map(|i| units[i] / Format::D32f.spacing(BIASED[i].into()));
    let (steps, kind) = match format.unorm_bits() {
        Some(bits) if close(units[0], units[1]) => (units[0] * f64::from(1 << bits), "step"),
        None if close(units[0], units[1]) => (units[0] * f64::from(1 << 24), "24-bit step"),
        _ if close(float_steps[0], float_steps[1]) => (float_steps[0], "f32 step"),
        _ => (f64::NAN, ""),
    };
    let result = match [0.5, 1.0, 2.0].into_iter().find(|usual| close(steps, *usual)) {
        Some(usual) => {
            ProbeResult::Pattern(format!("{usual} {kind}{}", if usual == 1.0 { "" } else { "s" }))
        }
        None => Unknown,
    };
    let [high, low] = units.map(|unit| rounded(unit, 3));
    Found::new(
        result,
        Some(units[0]),
        format!("one unit adds {high} to a depth of {} and {low} to {}", BIASED[0], BIASED[1]),
    )
}

fn bias_units(tiles: &mut Tiles, quads: [ClipQuad; 2]) -> Result<[f64; 2]> {
    let before = tiles.depths(quads)?;
    tiles.bias(UNITS);
    let after = tiles.depths(quads)?;
    Ok([0, 1].map(|i| (after[i] - before[i]) / UNITS))
}

pub fn bias_unit(tiles: &mut Tiles) -> Result<Found> {
    Ok(name_bias(tiles.support.format, bias_units(tiles, BIASED.map(flat))?))
}

/// One unit is what most applications ask for, and rounding can lose it.
pub fn one_unit(tiles: &mut Tiles) -> Result<Found> {
    let quads: Vec<_> = (1..100).map(|hundredths| flat(hundredths as f32 / 100.0)).collect();
    let before = tiles.depths(quads.iter().copied())?;
    tiles.bias(-1.0);
    let after = tiles.depths(quads.iter().copied())?;
    let moved = before.iter().zip(&after).filter(|(before, after)| after < before).count();
    let result = match moved {
        0 => "never moves",
        all if all == quads.len() => "always moves",
        _ => "can move",
    };
    let detail = format!("a constant bias of -1 lowers {moved} of {} stored depths", quads.len());
    Ok(Found::new(result, Some(moved as f64 / quads.len() as f64), detail))
}

/// Vulkan allows two formulas for the slope. They differ most where depth rises along a diagonal.
pub fn slope_formula(tiles: &mut Tiles) -> Result<Found> {
    const SLOPE: f64 = 0.01;
    const FACTOR: f64 = 16.0;
    let layer = Layer::at(0.5).with(|layer| {
        layer.slope = [SLOPE; 2];
        layer.program.depth_bias = BiasSource::Pass;
        layer.state.biased = true;
    });
    let bias = Bias { slope: FACTOR, ..Bias::default() };
    let outcome = Expectation { bias, ..Expectation::new("", 1.0, [layer]) }.test(
        tiles.renderer,
        tiles.support,
        1,
    )?;
    let ratio = outcome.depths.first().map(|depth| (depth - 0.5) / (FACTOR * SLOPE));
    let is = |expected: f64| ratio.is_some_and(|ratio| (ratio - expected).abs() < 0.02);
    let result = match [is(1.0), is(std::f64::consts::SQRT_2)] {
        [true, _] => "larger axis".into(),
        [_, true] => "gradient".into(),
        _ => Unknown,
    };
    let times = ratio.map(|ratio| rounded(ratio, 3)).unwrap_or_default();
    Ok(Found::new(
        result,
        ratio,
        format!("on a diagonal, the slope is {times} times that along an axis"),
    ))
}

pub fn bias_with_depth_write(tiles: &mut Tiles) -> Result<Found> {
    tiles.write_w_as_depth();
    let unit = bias_units(tiles, BIASED.map(|w| ClipQuad::flat(w / 2.0, w)))?[0];
    let detail =
        format!("one unit adds {} to a depth that the fragment shader writes", rounded(unit, 3));
    Ok(Found::new(if unit == 0.0 { "ignored" } else { "applied" }, Some(unit), detail))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_float_behind_d24_is_told_from_fixed_point_and_from_neither() {
        let result = |high, low| name_bits(Some(high), Some(low), "").result;
        assert_eq!(
            [result(24, 24), result(24, 30), result(24, 27)],
            ["24 fixed".into(), "float".into(), Unknown]
        );
    }

    #[test]
    fn each_rounding_rule_is_recognised_and_a_mixture_is_not() {
        let driver = |rule: fn(f64) -> f64| {
            name_rounding(
                &(0..200).map(|i| f64::from(i) * 0.37).map(|x| (x, rule(x))).collect::<Vec<_>>(),
            )
        };
        assert_eq!(
            [driver(f64::round), driver(f64::floor), driver(f64::ceil)],
            ["nearest".into(), "down".into(), "up".into()]
        );
        assert_eq!(driver(|x| (x + 0.25).floor()), Unknown);
    }

    #[test]
    fn each_unit_of_bias_is_recognised_and_an_odd_one_is_not() {
        let unit =
            |format, powers: [i32; 2]| name_bias(format, powers.map(|p| 2f64.powi(p))).result;
        assert_eq!(unit(Format::D24, [-23, -23]), "2 steps".into());
        assert_eq!(unit(Format::D32f, [-25, -27]), "1 f32 step".into());
        assert_eq!(unit(Format::D24, [-25, -27]), "1 f32 step".into());
        assert_eq!(unit(Format::D16, [-12, -12]), Unknown);
        assert_eq!(unit(Format::D32f, [-25, -26]), Unknown);
    }
}
