//! A scene of a few quads whose outcome is certain, and the test of whether a device gives it.
//!
//! The depth test decides here too, so that a format which cannot be read back is probed as well. The
//! scene is drawn three times. Over the second and the third copy one more quad is drawn under
//! LESS, a little in front of the expected depth and a little behind it. Only the first may pass.

use std::ops::RangeInclusive;

use glam::Mat4;

use crate::common::Result;
use crate::gpu::{
    Bias, Break, CompareOp, Constants, DrawState, Fragment, Mesh, NEAREST, Needs, PATCH, Pass,
    Patch, Program, Purpose, Quad, ReadRequest, Renderer, Support, TargetSpec, Vertex,
};
use crate::projection::{Clip, Format};
use crate::text::show::rounded;

/// The side in pixels of the square that each copy has.
const TILE: u32 = 8;
const COPIES: u32 = 3;
/// The pixel of a tile that is judged, on both axes.
const JUDGED: u32 = 2;
/// How far a depth may be from the expected one. Vulkan promises about 1e-5, and a step of D16 is 1.5e-5.
pub const MARGIN: f64 = 0.02;
/// The slope of depth in a pixel. Half a pixel adds a quarter of the margin.
pub const SLOPE: f64 = 0.01;

/// A quad that fills a tile.
#[derive(Clone, Debug)]
pub struct Layer {
    /// z/w at the centre of the pixel that is judged.
    pub depth: f64,
    /// What one pixel to the right and one pixel down add to that.
    pub slope: [f64; 2],
    pub w: f64,
    pub program: Program,
    pub state: DrawState,
    /// What happens after it is drawn.
    pub then: Option<Break>,
}

impl Layer {
    /// A flat quad under LESS.
    pub fn at(depth: f64) -> Self {
        let state = DrawState::default();
        Self { depth, slope: [0.0; 2], w: 1.0, program: Program::plain(false), state, then: None }
    }

    pub fn with(mut self, edit: impl FnOnce(&mut Self)) -> Self {
        edit(&mut self);
        self
    }

    fn quad(&self, tile: u32, tag: u32) -> Quad {
        let centre = f64::from(JUDGED) + 0.5;
        let side = f64::from(TILE);
        [[0.0, 0.0], [side, 0.0], [side, side], [0.0, side]].map(|[x, y]| {
            let depth = self.depth + self.slope[0] * (x - centre) + self.slope[1] * (y - centre);
            let across = (f64::from(tile) + x / side) / f64::from(COPIES + 1);
            let ndc = [2.0 * across - 1.0, 2.0 * y / side - 1.0, depth, 1.0];
            Vertex { position: ndc.map(|part| (part * self.w) as f32), tag }
        })
    }
}

/// Some layers over a cleared buffer, and what Vulkan says must come of them.
#[derive(Clone, Debug)]
pub struct Expectation {
    /// The last layer in words, as the subject of a sentence.
    pub subject: String,
    pub clear_depth: f64,
    pub bias: Bias,
    pub layers: Vec<Layer>,
    /// Whether the last layer is drawn.
    pub is_drawn: Option<bool>,
    /// The depth that is left lies in this range.
    pub leaves: Option<RangeInclusive<f64>>,
}

/// What a device made of an expectation.
#[derive(Debug, Default)]
pub struct Outcome {
    /// What went against it, in words.
    pub violation: Option<String>,
    /// The number of samples at which the last layer was drawn.
    pub drawn_samples: u32,
    /// The depth that is left at each sample, if the device can read it back.
    pub depths: Vec<f64>,
}

impl Expectation {
    pub fn new(
        subject: impl Into<String>,
        clear_depth: f64,
        layers: impl Into<Vec<Layer>>,
    ) -> Self {
        let (subject, layers) = (subject.into(), layers.into());
        Self { subject, clear_depth, bias: Bias::default(), layers, is_drawn: None, leaves: None }
    }

    pub fn drawn(self, is_drawn: bool) -> Self {
        Self { is_drawn: Some(is_drawn), ..self }
    }

    pub fn leaves(self, depth: f64) -> Self {
        Self { leaves: Some(depth - MARGIN..=depth + MARGIN), ..self }
    }

    /// The same scene as reversed-Z has it: every depth d becomes 1 - d, and GREATER takes the place
    /// of LESS. All its layers must be drawn under LESS.
    pub fn reversed(self) -> Self {
        let reverse = |mut layer: Layer| {
            let is_from_zero = layer.program.clip == Clip::ZeroToOne;
            layer.depth = if is_from_zero { 1.0 - layer.depth } else { -layer.depth };
            layer.slope = layer.slope.map(|slope| -slope);
            layer.program.test.op = CompareOp::Greater;
            layer.state.depth_range =
                layer.state.depth_range.map(|[min, max]| [1.0 - max, 1.0 - min]);
            if layer.program.fragment != Fragment::Plain {
                layer.w = 1.0 - layer.w;
            }
            layer
        };
        let Bias { constant, slope, clamp } = self.bias;
        Self {
            subject: format!("with GREATER, and every depth and bias mirrored: {}", self.subject),
            clear_depth: 1.0 - self.clear_depth,
            bias: Bias { constant: -constant, slope: -slope, clamp: 0.0 - clamp },
            layers: self.layers.into_iter().map(reverse).collect(),
            is_drawn: self.is_drawn,
            leaves: self.leaves.map(|range| 1.0 - range.end()..=1.0 - range.start()),
        }
    }

    /// What the device must have, for each layer.
    pub fn needs(&self, format: Format, samples: u32) -> impl Iterator<Item = Needs> {
        self.layers
            .iter()
            .map(move |layer| Needs::of_program(&layer.program, format, samples, self.bias))
    }

    /// Renders it, and judges every sample of one pixel.
    pub fn test(&self, renderer: &mut Renderer, support: Support, samples: u32) -> Result<Outcome> {
        // A quad at or beyond an end of the range of depth could be clipped, so none is drawn there.
        let ends = self.leaves.as_ref().map_or([None; 2], |range| {
            [*range.start(), *range.end()].map(|end| (0.0 < end && end < 1.0).then_some(end))
        });
        let (pass, mesh) = self.drawing(support, samples, ends);
        let patch = |tile, sample| Patch::new([tile * TILE + JUDGED, JUDGED], 1, sample);
        let patches: Vec<_> = (0..COPIES)
            .flat_map(|tile| (0..samples).map(move |sample| patch(tile, sample)))
            .collect();
        let frame = renderer.render(&pass, &mesh, ReadRequest::with_depth(&patches))?;

        let shows_everywhere = |tile: usize, wanted: bool| {
            let mut of_tile =
                frame.winners.iter().skip(tile * samples as usize).take(samples as usize);
            of_tile.all(|winners| (winners.won() != 0) == wanted)
        };
        let depths: Vec<_> = frame
            .depths
            .into_iter()
            .step_by((PATCH * PATCH) as usize)
            .take(samples as usize)
            .collect();
        let is_too_low = ends[0].is_some() && !shows_everywhere(1, true);
        let is_too_high = ends[1].is_some() && !shows_everywhere(2, false);
        let fault = match (self.is_drawn, &self.leaves) {
            (Some(true), _) if !shows_everywhere(0, true) => Some("was not drawn".to_owned()),
            (Some(false), _) if !shows_everywhere(0, false) => {
                Some("was drawn, and must not be".into())
            }
            (_, Some(range)) if is_too_low || is_too_high => Some(left_outside(range, &depths)),
            _ => None,
        };
        let drawn =
            frame.winners.iter().take(samples as usize).filter(|winners| winners.won() != 0);
        let violation = fault.map(|fault| format!("{} {fault}", self.subject));
        Ok(Outcome { violation, drawn_samples: drawn.count() as u32, depths })
    }

    fn drawing(&self, support: Support, samples: u32, ends: [Option<f64>; 2]) -> (Pass, Mesh) {
        let mut programs = Vec::new();
        let mut mesh = Mesh::default();
        let mut add = |layer: &Layer, quads: &[Quad]| {
            mesh.push(quads, DrawState { program: programs.len(), ..layer.state });
            programs.push(layer.program.clone());
            if let Some(then) = layer.then {
                mesh.push_break(then);
            }
        };
        // In each copy, only the quad that is asked about has the id of the nearest layer.
        let other = NEAREST + 1;
        for (index, layer) in self.layers.iter().enumerate() {
            let id = if index + 1 == self.layers.len() { NEAREST } else { other };
            add(layer, &[layer.quad(0, id), layer.quad(1, other), layer.quad(2, other)]);
        }
        for (tile, end) in (1..).zip(ends) {
            if let Some(layer) = end.map(Layer::at) {
                add(&layer, &[layer.quad(tile, NEAREST)]);
            }
        }
        let target = TargetSpec {
            format: support.format,
            // A width that is a power of two keeps every corner exact.
            size: [(COPIES + 1) * TILE, TILE],
            samples,
            keeps_stencil: support.format.has_stencil(),
            purpose: Purpose::Measure(support.read),
        };
        let constants = Constants {
            projection: Mat4::IDENTITY.to_cols_array(),
            scale: 1.0,
            ..Default::default()
        };
        (
            Pass {
                target,
                clear_depth: self.clear_depth as f32,
                programs,
                constants: vec![constants],
                bias: self.bias,
            },
            mesh,
        )
    }
}

/// Says that the depth which was left is not in `range`. `depths` are those that were read back.
pub fn left_outside(range: &RangeInclusive<f64>, depths: &[f64]) -> String {
    let wanted = rounded(range.start().midpoint(*range.end()), 2);
    match depths.iter().find(|depth| !range.contains(depth)) {
        Some(depth) => format!("left a depth of {}, and not about {wanted}", rounded(*depth, 3)),
        None => format!("left a depth that does not test as about {wanted}"),
    }
}
