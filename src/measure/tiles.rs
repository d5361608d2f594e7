//! A grid of tiles whose quads are given in clip space, so that every input is an exact f32.

use glam::Mat4;
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use crate::common::{Error, Result};
use crate::gpu::{
    Bias, BiasSource, CompareOp, Constants, DepthRead, DrawState, Fragment, Frame, Mesh, NEAREST,
    Needs, PATCH, Pass, Patch, Program, Purpose, ReadRequest, Renderer, Support, TargetSpec,
    Vertex,
};
use crate::projection::{Curve, Format, clear_depth};

const TILE: u32 = 8;
const ACROSS: u32 = 32;
/// The most tiles in one drawing.
pub const TILES: usize = (ACROSS * ACROSS) as usize;
/// Where the centre of the pixel that is read lies in its tile.
pub const READ_AT: f64 = 2.5;

/// A quad that spans its tile from top to bottom.
#[derive(Clone, Copy, Debug)]
pub struct ClipQuad {
    /// Its left and right edges, in pixels from the tile's left.
    pub x: [f64; 2],
    /// Clip z at those edges.
    pub z: [f32; 2],
    /// Clip w.
    pub w: f32,
}

impl ClipQuad {
    /// A quad with the same z and w all over.
    pub fn flat(z: f32, w: f32) -> Self {
        Self { x: [1.0, 7.0], z: [z; 2], w }
    }
}

/// One format on one device, and the state that its quads are drawn with.
pub struct Tiles<'a> {
    pub renderer: &'a mut Renderer,
    pub support: Support,
    pub pass: Pass,
    pub random: Xoshiro256PlusPlus,
}

impl<'a> Tiles<'a> {
    /// A grid in the format of `support`.
    pub fn new(renderer: &'a mut Renderer, support: Support) -> Self {
        let program = Program::plain(false);
        let size = [TILE * ACROSS; 2];
        let target = TargetSpec {
            format: support.format,
            size,
            samples: 1,
            keeps_stencil: false,
            purpose: Purpose::Measure(support.read),
        };
        let constants = Constants {
            projection: Mat4::IDENTITY.to_cols_array(),
            scale: 1.0,
            ..Default::default()
        };
        let pass = Pass {
            target,
            clear_depth: clear_depth(false),
            programs: vec![program],
            constants: vec![constants],
            bias: Bias::default(),
        };
        Self { renderer, support, pass, random: Xoshiro256PlusPlus::seed_from_u64(1) }
    }

    /// A grid in D16, which every device can render and read.
    pub fn in_d16(renderer: &'a mut Renderer) -> Result<Self> {
        let support = renderer.gpu().info().support(Needs::plain(Format::D16));
        Ok(Self::new(renderer, support.map_err(Error::Device)?))
    }

    /// Reads through a shader from now on, if the device can. A copy converts to the format's own
    /// bits, and would hide a wider one behind it.
    pub fn prefer_sampling(&mut self) {
        if self.support.sampled {
            self.pass.target.purpose = Purpose::Measure(Some(DepthRead::Sample));
        }
    }

    /// Has the fragment shader write clip w as the depth.
    pub fn write_w_as_depth(&mut self) {
        self.pass.programs[0].fragment = Fragment::Depth;
        self.pass.programs[0].curve = Curve::Linear.for_shader(0.0, 1.0).branch;
    }

    /// Lets the greater depth win from now on.
    pub fn reverse_test(&mut self) {
        self.pass.programs[0].test.op = CompareOp::Greater;
        self.pass.clear_depth = clear_depth(true);
    }

    /// Applies a constant bias from now on.
    pub fn bias(&mut self, constant: f64) {
        self.pass.programs[0].depth_bias = BiasSource::Pass;
        self.pass.bias.constant = constant;
    }

    /// The depth that each quad leaves.
    pub fn depths(&mut self, quads: impl IntoIterator<Item = ClipQuad>) -> Result<Vec<f64>> {
        let frame = self.draw(quads.into_iter().map(|quad| [quad]))?;
        Ok(frame.depths.into_iter().step_by((PATCH * PATCH) as usize).collect())
    }

    /// For each stack of quads, drawn in order, whether the last one passed the depth test.
    pub fn last_wins<const N: usize>(
        &mut self,
        stacks: impl IntoIterator<Item = [ClipQuad; N]>,
    ) -> Result<Vec<bool>> {
        Ok(self.draw(stacks)?.winners.iter().map(|winners| winners.won() != 0).collect())
    }

    fn draw<const N: usize>(
        &mut self,
        stacks: impl IntoIterator<Item = [ClipQuad; N]>,
    ) -> Result<Frame> {
        let (mut quads, mut patches) = (Vec::new(), Vec::new());
        for (tile, stack) in (0..ACROSS * ACROSS).zip(stacks) {
            let corner = [tile % ACROSS, tile / ACROSS].map(|at| at * TILE);
            patches.push(Patch::new(corner.map(|at| at + READ_AT as u32), 1, 0));
            for (above, quad) in (0..N as u32).rev().zip(stack) {
                let clip = |axis: usize, within: f64| {
                    let ndc =
                        2.0 * (f64::from(corner[axis]) + within) / f64::from(TILE * ACROSS) - 1.0;
                    (ndc * f64::from(quad.w)) as f32
                };
                quads.push([(0, 1.0), (1, 1.0), (1, 7.0), (0, 7.0)].map(
                    |(side, y): (usize, f64)| Vertex {
                        position: [clip(0, quad.x[side]), clip(1, y), quad.z[side], quad.w],
                        tag: NEAREST + above,
                    },
                ));
            }
        }
        let mut mesh = Mesh::default();
        mesh.push(&quads, DrawState { biased: true, ..DrawState::default() });
        self.renderer.render(&self.pass, &mesh, ReadRequest::with_depth(&patches))
    }
}
