//! A board of tiles whose quads are given in clip space, so that every input is an exact f32.

use glam::Mat4;
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use crate::config::Bias;
use crate::error::Result;
use crate::gpu::{
    ClipZ, DepthRead, Fragment, Frame, Pass, Program, Purpose, Read, Renderer, Support, TargetSpec,
    Test,
};
use crate::projection::{Clip, Curve};
use crate::scene::{Constants, Mesh, NEAREST, PATCH, Patch, Vertex};

const TILE: u32 = 8;
const ACROSS: u32 = 32;
/// The most tiles in one drawing.
pub const TILES: usize = (ACROSS * ACROSS) as usize;
/// Where the centre of the pixel that is read lies in its tile.
pub const READ_AT: f64 = 2.5;

/// A quad that spans its tile from top to bottom.
#[derive(Clone, Copy, Debug)]
pub struct Card {
    /// Its left and right edges, in pixels from the tile's left.
    pub x: [f64; 2],
    /// Clip z at those edges.
    pub z: [f32; 2],
    /// Clip w.
    pub w: f32,
}

impl Card {
    /// A card with the same z and w all over.
    pub fn flat(z: f32, w: f32) -> Self {
        Self { x: [1.0, 7.0], z: [z; 2], w }
    }
}

/// One format on one device, and the state that its cards are drawn with.
pub struct Board<'a> {
    pub renderer: &'a mut Renderer,
    pub support: Support,
    pub pass: Pass,
    pub random: Xoshiro256PlusPlus,
}

impl<'a> Board<'a> {
    /// A board, or why there can be none.
    pub fn new(renderer: &'a mut Renderer, support: Support) -> std::result::Result<Self, String> {
        let read = support.read.ok_or("the device cannot read this depth back")?;
        let program = Program {
            curve: 0,
            clip_z: ClipZ::Matrix,
            fragment: Fragment::Plain,
            separate: false,
            clip: Clip::ZeroToOne,
            test: Test { reversed: false, or_equal: false },
            depth_bias: false,
            load: 0,
        };
        let size = [TILE * ACROSS; 2];
        let target = TargetSpec {
            format: support.format,
            size,
            samples: 1,
            purpose: Purpose::Measure(Some(read)),
        };
        let constants = Constants {
            projection: Mat4::IDENTITY.to_cols_array(),
            scale: 1.0,
            ..Default::default()
        };
        let pass = Pass { target, program, beyond: None, constants, bias: Bias::default() };
        Ok(Self { renderer, support, pass, random: Xoshiro256PlusPlus::seed_from_u64(1) })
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
        (self.pass.program.fragment, self.pass.program.curve) =
            (Fragment::Depth, Curve::Linear.for_shader(0.0, 1.0).0);
    }

    /// Applies a constant bias from now on.
    pub fn bias(&mut self, constant: f64) {
        (self.pass.program.depth_bias, self.pass.bias.constant) = (true, constant);
    }

    /// The depth that each card leaves.
    pub fn depths(&mut self, cards: impl IntoIterator<Item = Card>) -> Result<Vec<f64>> {
        let frame = self.draw(cards.into_iter().map(|card| [card]))?;
        Ok(frame.depths.into_iter().step_by((PATCH * PATCH) as usize).collect())
    }

    /// For each pile of cards, drawn in order, whether the last one passed the depth test.
    pub fn last_wins<const N: usize>(
        &mut self,
        piles: impl IntoIterator<Item = [Card; N]>,
    ) -> Result<Vec<bool>> {
        Ok(self.draw(piles)?.tallies.iter().map(|tally| tally.won() != 0).collect())
    }

    fn draw<const N: usize>(
        &mut self,
        piles: impl IntoIterator<Item = [Card; N]>,
    ) -> Result<Frame> {
        let (mut quads, mut patches) = (Vec::new(), Vec::new());
        for (tile, pile) in (0..ACROSS * ACROSS).zip(piles) {
            let corner = [tile % ACROSS, tile / ACROSS].map(|at| at * TILE);
            patches.push(Patch::new(corner.map(|at| at + READ_AT as u32), 1, 0));
            for (above, card) in (0..N as u32).rev().zip(pile) {
                let clip = |axis: usize, within: f64| {
                    let ndc =
                        2.0 * (f64::from(corner[axis]) + within) / f64::from(TILE * ACROSS) - 1.0;
                    (ndc * f64::from(card.w)) as f32
                };
                quads.push([(0, 1.0), (1, 1.0), (1, 7.0), (0, 7.0)].map(
                    |(side, y): (usize, f64)| Vertex {
                        position: [clip(0, card.x[side]), clip(1, y), card.z[side], card.w],
                        tag: NEAREST + above,
                    },
                ));
            }
        }
        self.renderer.render(
            &self.pass,
            &Mesh::plain(quads, true),
            Read { patches: &patches, depth: true },
        )
    }
}
