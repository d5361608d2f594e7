//! What the Vulkan specification says must happen, for each feature.
//!
//! A device that breaks one of these is refused, and they have been run on no GPU. So each looks only
//! for gross failure: depths differ by far more than any rounding, ties are at exactly 0, and no depth
//! that is drawn leaves the range from 0 to 1.

use std::cmp::Ordering;

use super::Feature;
use super::bias_rules as bias;
use super::expectation::{Expectation, Layer, SLOPE};
use crate::gpu::{BiasSource, Break, CompareOp, Fragment, StencilUse};
use crate::projection::{Clip, Curve, Format};

impl Feature {
    /// The scenes of its probe; none if it has no meaning for the format.
    pub(super) fn expectations(self, format: Format) -> Vec<Expectation> {
        match self {
            Self::ClearValue => clear_value(format),
            Self::Less => compare(CompareOp::Less, Ordering::is_lt),
            Self::LessOrEqual => compare(CompareOp::LessOrEqual, Ordering::is_le),
            Self::Greater => compare(CompareOp::Greater, Ordering::is_gt),
            Self::GreaterOrEqual => compare(CompareOp::GreaterOrEqual, Ordering::is_ge),
            Self::Equal => compare(CompareOp::Equal, Ordering::is_eq),
            Self::NotEqual => compare(CompareOp::NotEqual, Ordering::is_ne),
            Self::Always => compare(CompareOp::Always, |_| true),
            Self::Never => compare(CompareOp::Never, |_| false),
            Self::Interpolation => interpolation(),
            Self::Readback => {
                [0.1, 0.9].map(|z| leaves_its_own("a flat quad", Layer::at(z))).into()
            }
            Self::Precision => vec![least_precision(format)],
            Self::TestOff => test_off(),
            Self::WriteOff => write_off(),
            Self::Prepass => prepass(),
            Self::ReversedClip => reversed(&[Self::ClipNear, Self::ClipFar], format),
            Self::ReversedBias => reversed(&[Self::BiasConstant, Self::BiasSlope], format),
            Self::ReversedClipControl => reversed(&[Self::ClipControl], format),
            Self::ReversedBiasClamp => reversed(&[Self::BiasClamp], format),
            Self::ReversedFragmentDepth => reversed(&[Self::FragmentDepth], format),
            Self::ClipNear => clip_near(),
            Self::ClipFar => clip_far(),
            Self::ClipControl => clip_control(),
            Self::ViewportRange => viewport_range(),
            Self::DepthClamp => depth_clamp(),
            Self::DepthBounds => depth_bounds(),
            Self::BiasConstant => bias::constant(format, |_| BiasSource::Pass),
            Self::BiasSlope => {
                [bias::slope(|_| BiasSource::Pass), vec![bias::small_slope()]].concat()
            }
            Self::BiasClamp => bias::clamp(format),
            Self::BiasOrEqual => bias::under_or_equal(),
            Self::BiasOff => vec![bias::off()],
            Self::BiasInPipeline => bias::in_pipeline(format),
            Self::FragmentDepth => fragment_depth(Fragment::Depth, &[[0.8, 0.3], [0.2, 0.7]]),
            // The shader promises a depth that is no less than that of the vertices.
            Self::ConservativeDepth => {
                fragment_depth(Fragment::Conservative, &[[0.1, 0.3], [0.2, 0.7]])
            }
            Self::ClearInPass => vec![after(Break::ClearDepth, "a second clear to 0.5", 0.5)],
            Self::Load => vec![after(Break::NewRenderPass, "a pass that loads 0.25", 0.25)],
            Self::Stencil if format.has_stencil() => stencil(),
            Self::Stencil => Vec::new(),
            Self::SampleDepth => sample_depth(),
        }
    }
}

fn reversed(features: &[Feature], format: Format) -> Vec<Expectation> {
    features
        .iter()
        .flat_map(|feature| feature.expectations(format))
        .map(Expectation::reversed)
        .collect()
}

/// Reversed-Z has its far surfaces next to 0, so a clear must leave exactly that.
fn clear_value(format: Format) -> Vec<Expectation> {
    let cleared_to =
        |depth| Expectation::new(format!("a clear to {depth}"), depth, []).leaves(depth);
    let ends = [
        Expectation::new("under LESS, a depth of 0 over a clear to 0", 0.0, [Layer::at(0.0)])
            .drawn(false),
        Expectation::new("under LESS, a depth of 0.999 over a clear to 1", 1.0, [Layer::at(0.999)])
            .drawn(true),
    ];
    let [depth, stored] = close_depths(format);
    let subject = format!("a depth that is {:.1e} less than the clear value", stored - depth);
    let is_exact = Expectation::new(subject, stored, [Layer::at(depth)]).drawn(true);
    [0.0, 0.3, 1.0].map(cleared_to).into_iter().chain(ends).chain([is_exact]).collect()
}

/// After a pass that only writes depth, the same depth is drawn again without writing it.
fn prepass() -> Vec<Expectation> {
    let expect = |op: CompareOp| {
        let again = Layer::at(0.0).with(|layer| {
            layer.program.test.op = op;
            layer.program.test.writes = false;
        });
        let subject = format!("under {op} with writes off, a depth of 0 over 0");
        Expectation::new(subject, 1.0, [Layer::at(0.0), again]).drawn(true)
    };
    [CompareOp::LessOrEqual, CompareOp::GreaterOrEqual, CompareOp::Equal].map(expect).into()
}

fn leaves_its_own(subject: &str, layer: Layer) -> Expectation {
    let depth = layer.depth;
    Expectation::new(format!("{subject} at {depth}"), 1.0, [layer]).drawn(true).leaves(depth)
}

/// A tie is tried at 0, which every format holds and every interpolation gives exactly.
fn compare(op: CompareOp, passes: fn(Ordering) -> bool) -> Vec<Expectation> {
    let expect = |[depth, stored]: [f64; 2]| {
        let is_drawn = passes(depth.total_cmp(&stored));
        let layer = Layer::at(depth).with(|layer| layer.program.test.op = op);
        Expectation::new(
            format!("under {op}, a depth of {depth} over {stored}"),
            1.0,
            [Layer::at(stored), layer],
        )
        .drawn(is_drawn)
        .leaves(if is_drawn { depth } else { stored })
    };
    [[0.25, 0.5], [0.75, 0.5], [0.0, 0.0]].map(expect).into()
}

fn interpolation() -> Vec<Expectation> {
    let sloped = |slope| Layer::at(0.4).with(|layer| layer.slope = slope);
    vec![
        leaves_its_own("a quad with w = 4", Layer::at(0.2).with(|layer| layer.w = 4.0)),
        leaves_its_own("a quad that slopes in x", sloped([2.0 * SLOPE, 0.0])),
        leaves_its_own("a quad that slopes in y", sloped([0.0, 2.0 * SLOPE])),
    ]
}

/// Two small depths that the format keeps far apart, and that the next coarser format would not.
fn close_depths(format: Format) -> [f64; 2] {
    match format.largest_code() {
        Some(largest) => [16.0 / 65_535.0, 16.0 / 65_535.0 + 16.0 / largest],
        None => [2f64.powi(-20), 2f64.powi(-20) + 2f64.powi(-27)],
    }
}

fn least_precision(format: Format) -> Expectation {
    let [depth, stored] = close_depths(format);
    let subject = format!("a depth that is {:.1e} less than the stored one", stored - depth);
    Expectation::new(subject, 1.0, [Layer::at(stored), Layer::at(depth)]).drawn(true)
}

/// Without the test, nothing is written either.
fn test_off() -> Vec<Expectation> {
    let expect = |depth: f64| {
        let layer = Layer::at(depth).with(|layer| layer.program.test.is_on = false);
        let subject = format!("with the test off, a depth of {depth} over 0.5");
        Expectation::new(subject, 0.5, [layer]).drawn(true).leaves(0.5)
    };
    [0.25, 0.75].map(expect).into()
}

fn write_off() -> Vec<Expectation> {
    let expect = |(op, depth, is_drawn): (CompareOp, f64, bool)| {
        let layer = Layer::at(depth).with(|layer| {
            layer.program.test.op = op;
            layer.program.test.writes = false;
        });
        let subject = format!("under {op} with writes off, a depth of {depth} over 0.5");
        Expectation::new(subject, 0.5, [layer]).drawn(is_drawn).leaves(0.5)
    };
    let scenes = [
        (CompareOp::Less, 0.25, true),
        (CompareOp::Less, 0.75, false),
        (CompareOp::LessOrEqual, 0.25, true),
        (CompareOp::Greater, 0.75, true),
        (CompareOp::GreaterOrEqual, 0.75, true),
    ];
    scenes.map(expect).into()
}

/// The slope of a quad that reaches across a plane, which is 0.25 away at the pixel that is judged.
const ACROSS_A_PLANE: f64 = 0.15;

/// A quad that is wholly outside a plane, and two that reach across it. `outward` is the sign of the
/// direction in which depth leaves the clip volume there.
fn clipped_at(name: &str, plane: f64, outward: f64, edit: impl Fn(&mut Layer)) -> Vec<Expectation> {
    let expect = |(what, offset, slope): (&str, f64, f64)| {
        let layer =
            Layer::at(plane + outward * offset).with(|layer| layer.slope[0] = outward * slope);
        Expectation::new(format!("{what} the {name} plane"), 1.0, [layer.with(&edit)])
            .drawn(offset < 0.0)
    };
    let quads = [
        ("a quad outside", 0.25, 0.0),
        ("the outer part of a quad across", 0.25, -ACROSS_A_PLANE),
        ("the inner part of a quad across", -0.25, ACROSS_A_PLANE),
    ];
    quads.map(expect).into()
}

fn clip_near() -> Vec<Expectation> {
    clipped_at("near", 0.0, -1.0, |_| ())
}

/// The viewport halves every depth, so that a quad which is not clipped would pass the test.
fn clip_far() -> Vec<Expectation> {
    clipped_at("far", 1.0, 1.0, |layer| layer.state.depth_range = Some([0.0, 0.5]))
}

fn clip_control() -> Vec<Expectation> {
    let as_opengl = |layer: &mut Layer| layer.program.clip = Clip::NegativeOneToOne;
    let mapped = [-0.5, 0.5].map(|z: f64| {
        let subject = format!("with the clip range -1..1, a quad at z = {z}");
        Expectation::new(subject, 1.0, [Layer::at(z).with(as_opengl)])
            .drawn(true)
            .leaves((z + 1.0) / 2.0)
    });
    [mapped.into(), clipped_at("near (z = -1)", -1.0, -1.0, as_opengl)].concat()
}

fn viewport_range() -> Vec<Expectation> {
    let expect = |[min, max]: [f32; 2]| {
        let layer = Layer::at(0.25).with(|layer| layer.state.depth_range = Some([min, max]));
        let subject = format!("in a viewport with depths from {min} to {max}, a quad at 0.25");
        Expectation::new(subject, 1.0, [layer])
            .drawn(true)
            .leaves(f64::from(min + 0.25 * (max - min)))
    };
    [[0.4, 0.8], [0.0, 0.5], [1.0, 0.0], [0.7, 0.7]].map(expect).into()
}

fn depth_clamp() -> Vec<Expectation> {
    let expect = |[z, left]: [f64; 2]| {
        let layer = Layer::at(z).with(|layer| {
            layer.program.depth_clamp = true;
            layer.state.depth_range = Some([0.3, 0.6]);
        });
        let subject =
            format!("clamped to a viewport with depths from 0.3 to 0.6, a quad at z = {z}");
        Expectation::new(subject, 1.0, [layer]).drawn(true).leaves(left)
    };
    [[-0.5, 0.3], [1.5, 0.6]].map(expect).into()
}

fn depth_bounds() -> Vec<Expectation> {
    let expect = |stored: f64| {
        let layer = Layer::at(0.1).with(|layer| layer.program.test.bounds = Some([40, 60]));
        let subject = format!("with bounds from 0.4 to 0.6, a quad over a depth of {stored}");
        Expectation::new(subject, stored, [layer]).drawn(stored == 0.5)
    };
    [0.3, 0.5, 0.8].map(expect).into()
}

/// Each of `depths` is that of the vertices, and the one that the shader writes. It writes clip w.
fn fragment_depth(fragment: Fragment, depths: &[[f64; 2]]) -> Vec<Expectation> {
    let expect = |&[of_vertices, written]: &[f64; 2]| {
        let layer = Layer::at(of_vertices).with(|layer| {
            layer.w = written;
            layer.program.fragment = fragment.clone();
            layer.program.curve = Curve::Linear.for_shader(0.0, 1.0).branch;
        });
        let subject = format!("a quad at {of_vertices} whose shader writes {written}, over 0.5,");
        Expectation::new(subject, 0.5, [layer]).drawn(written < 0.5).leaves(written.min(0.5))
    };
    depths.iter().map(expect).collect()
}

fn after(then: Break, subject: &str, depth: f64) -> Expectation {
    Expectation::new(subject, 0.5, [Layer::at(0.25).with(|layer| layer.then = Some(then))])
        .leaves(depth)
}

fn stencil() -> Vec<Expectation> {
    let with = |depth, stencil| Layer::at(depth).with(|layer| layer.program.test.stencil = stencil);
    let [marking_behind, marking_in_front] =
        [0.75, 0.4].map(|z| with(z, StencilUse::MarkWhereDepthFails));
    let tested = with(0.2, StencilUse::OnlyWhereMarked);
    let subject = "a quad at 0.2 that needs a stencil mark";
    let keeps_the_mark = |then: Break, what: &str| {
        let marking =
            with(0.75, StencilUse::MarkWhereDepthFails).with(|layer| layer.then = Some(then));
        let layers = [marking, with(0.2, StencilUse::OnlyWhereMarked)];
        Expectation::new(format!("{subject}, after {what},"), 0.5, layers).drawn(true)
    };
    vec![
        Expectation::new(format!("{subject}, with none,"), 0.5, [tested.clone()])
            .drawn(false)
            .leaves(0.5),
        Expectation::new(
            format!("{subject}, where a failed depth test left one,"),
            0.5,
            [marking_behind, tested.clone()],
        )
        .drawn(true)
        .leaves(0.2),
        Expectation::new(
            format!("{subject}, where a passed depth test left none,"),
            0.5,
            [marking_in_front, tested],
        )
        .drawn(false)
        .leaves(0.4),
        keeps_the_mark(Break::ClearDepth, "a clear of depth alone"),
        keeps_the_mark(Break::NewRenderPass, "a pass that loads stencil"),
    ]
}

/// Two quads that cross at the centre of a pixel. If every sample has a depth of its own, the later one
/// wins at some samples, and loses at others. `violations.rs` asks for that.
fn sample_depth() -> Vec<Expectation> {
    let expect = |slope: [f64; 2]| {
        let layers = [Layer::at(0.5), Layer::at(0.5).with(|layer| layer.slope = slope)];
        Expectation::new("a quad that crosses another at the centre of a pixel", 1.0, layers)
    };
    [[0.08, 0.0], [0.0, 0.08]].map(expect).into()
}
