//! The scenes that probe depth bias. What `rules.rs` says of its margins holds here too.

use super::expectation::{Expectation, Layer, MARGIN, SLOPE};
use crate::gpu::{Bias, BiasSource, CompareOp};
use crate::projection::Format;

/// Units of constant bias. One is at most two steps, so in D16 they add at most 1/32. In D32F they
/// still add 12 times the error that Vulkan allows.
const UNITS: f64 = 1024.0;
const SLOPE_FACTOR: f64 = 16.0;

fn unbiased(slope: [f64; 2]) -> Layer {
    Layer::at(0.5).with(|layer| layer.slope = slope)
}

fn biased(depth: f64, slope: [f64; 2], source: BiasSource) -> Layer {
    Layer::at(depth).with(|layer| {
        layer.slope = slope;
        layer.program.depth_bias = source;
        layer.state.biased = true;
    })
}

/// The size of a unit is the driver's choice. So only the direction is asked for, and that a unit is
/// not 4 times as large as it may be.
pub fn constant(format: Format, source: fn(f64) -> BiasSource) -> Vec<Expectation> {
    // The quad is flat, so a slope factor must change nothing.
    let expect = |[constant, slope]: [f64; 2]| {
        let layers = [Layer::at(0.5), biased(0.5, [0.0; 2], source(constant))];
        let subject = format!(
            "a flat quad with a constant bias of {constant} and a slope factor of {slope}, over itself without,"
        );
        let reach = (4.0 * UNITS * 2.0 * format.spacing(0.5)).max(MARGIN);
        Expectation {
            bias: Bias { constant, slope, clamp: 0.0 },
            leaves: Some(0.5 - reach..=0.5 + reach),
            ..Expectation::new(subject, 1.0, layers).drawn(constant < 0.0)
        }
    };
    [[-UNITS, 0.0], [UNITS, 0.0], [-UNITS, -1.0], [UNITS, 1.0]].map(expect).into()
}

/// Along one axis, both of the formulas for the slope that Vulkan allows give the same.
pub fn slope(source: fn(f64) -> BiasSource) -> Vec<Expectation> {
    // One unit of constant bias is far within the margin.
    let expect = |(what, slope, factor, constant): (&str, [f64; 2], f64, f64)| {
        let subject = format!(
            "with a slope factor of {factor} and a constant of {constant}, a quad at 0.5 that {what}"
        );
        let moved = 0.5 + factor * (slope[0] + slope[1]).abs();
        Expectation {
            bias: Bias { constant, slope: factor, clamp: 0.0 },
            ..Expectation::new(subject, 1.0, [biased(0.5, slope, source(factor))]).leaves(moved)
        }
    };
    let quads = [
        ("slopes in x", [SLOPE, 0.0], SLOPE_FACTOR, 0.0),
        ("slopes in y", [0.0, -SLOPE], SLOPE_FACTOR, 0.0),
        ("slopes in x", [-SLOPE, 0.0], -SLOPE_FACTOR, 0.0),
        ("slopes in y", [0.0, SLOPE], -SLOPE_FACTOR, -1.0),
        ("is flat", [0.0, 0.0], SLOPE_FACTOR, 0.0),
    ];
    quads.map(expect).into()
}

/// A clamp limits only a bias of its own sign.
pub fn clamp(format: Format) -> Vec<Expectation> {
    let expect = |[slope, clamp, added]: [f64; 3]| {
        let subject =
            format!("with a bias of {} and a clamp of {clamp}, a quad at 0.5", slope * SLOPE);
        let layer = biased(0.5, [SLOPE, 0.0], BiasSource::Pass);
        Expectation {
            bias: Bias { constant: 0.0, slope, clamp },
            ..Expectation::new(subject, 1.0, [layer]).leaves(0.5 + added)
        }
    };
    let whole = SLOPE_FACTOR * SLOPE;
    let cases = [
        [SLOPE_FACTOR, 0.08, 0.08],
        [-SLOPE_FACTOR, -0.08, -0.08],
        [-SLOPE_FACTOR, 0.08, -whole],
        [SLOPE_FACTOR, 0.3, whole],
    ];
    // Even if a unit were a quarter of a step, this constant would reach past the clamp.
    let bias = Bias { constant: (0.4 / format.spacing(0.5)).round(), slope: 0.0, clamp: 0.08 };
    let subject = "with only a large constant and a clamp of 0.08, a flat quad at 0.5";
    let flat = Expectation::new(subject, 1.0, [biased(0.5, [0.0; 2], BiasSource::Pass)]);
    cases.map(expect).into_iter().chain([Expectation { bias, ..flat.leaves(0.58) }]).collect()
}

/// The slope term of a factor below 1 is still 160 steps of D16.
pub fn small_slope() -> Expectation {
    let subject = "a sloped quad with a slope factor of -0.25, over itself without,";
    let layers = [unbiased([SLOPE, 0.0]), biased(0.5, [SLOPE, 0.0], BiasSource::Pass)];
    let bias = Bias { slope: -0.25, ..Bias::default() };
    Expectation { bias, ..Expectation::new(subject, 1.0, layers).drawn(true) }
}

/// Decals are often drawn under an or-equal test, and without writing depth. Each term alone pushes
/// a quad behind the one that it would be drawn over.
pub fn under_or_equal() -> Vec<Expectation> {
    let mut all = Vec::new();
    for (op, away) in [(CompareOp::LessOrEqual, 1.0), (CompareOp::GreaterOrEqual, -1.0)] {
        for writes in [true, false] {
            for (term, constant, slope) in [("constant", UNITS, 0.0), ("slope", 0.0, SLOPE_FACTOR)]
            {
                let tilt = [if slope == 0.0 { 0.0 } else { SLOPE }, 0.0];
                let decal = biased(0.5, tilt, BiasSource::Pass).with(|layer| {
                    layer.program.test.op = op;
                    layer.program.test.writes = writes;
                });
                let writes = if writes { "on" } else { "off" };
                let subject = format!(
                    "under {op} with writes {writes}, a quad that a {term} bias pushes behind itself"
                );
                let bias = Bias { constant: away * constant, slope: away * slope, clamp: 0.0 };
                let layers = [unbiased(tilt), decal];
                all.push(Expectation {
                    bias,
                    ..Expectation::new(subject, 1.0, layers).drawn(false)
                });
            }
        }
    }
    all
}

/// The same terms as part of the pipeline, and not as dynamic state.
pub fn in_pipeline(format: Format) -> Vec<Expectation> {
    let with_constant =
        |units: f64| BiasSource::Fixed { constant: units as i32, slope: 0, clamp: 0 };
    let with_slope =
        |factor: f64| BiasSource::Fixed { constant: 0, slope: factor as i32, clamp: 0 };
    let with_clamp = BiasSource::Fixed { constant: 0, slope: SLOPE_FACTOR as i32, clamp: 8 };
    let subject = "with a bias of 0.16 and a clamp of 0.08, a quad at 0.5";
    let clamped = Expectation::new(subject, 1.0, [biased(0.5, [SLOPE, 0.0], with_clamp)]);
    let all = [constant(format, with_constant), slope(with_slope), vec![clamped.leaves(0.58)]];
    all.concat().into_iter().map(|one| Expectation { bias: Bias::default(), ..one }).collect()
}

pub fn off() -> Expectation {
    let layer = biased(0.5, [SLOPE, 0.0], BiasSource::Off);
    let subject = "with a bias that is set but not enabled, a quad at 0.5";
    Expectation {
        bias: Bias { constant: UNITS, slope: SLOPE_FACTOR, clamp: 0.0 },
        ..Expectation::new(subject, 1.0, [layer]).drawn(true).leaves(0.5)
    }
}
