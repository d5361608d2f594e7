//! Packs stacks into as few frames as will hold them, and finds who won each pixel.

use super::Rig;
use crate::config::{Compare, Scene};
use crate::error::Result;
use crate::gpu::{DepthRead, Gpu, MAX_QUADS, Pass, Purpose, Read, Renderer};
use crate::scene::{MeshBuilder, Order, PATCH, Patch, Tally, Trial, tile_count};

/// The pixels in a patch.
pub const PIXELS: usize = (PATCH * PATCH) as usize;

/// A trial to render.
#[derive(Clone, Copy)]
pub struct Stack<'a> {
    pub trial: &'a Trial,
    pub gap: f64,
    pub order: Order,
}

/// One sample of each pixel of a stack's patch, rendered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Seen {
    /// The pixels that are not clipped.
    pub judged: u16,
    /// The winners at those pixels; for a layer alone, at the clipped ones too.
    pub tally: Tally,
}

impl Seen {
    /// The judged pixels that do not show the nearest layer.
    pub fn lost(self) -> u16 {
        self.judged & !self.tally.won()
    }
}

/// What came of some stacks, in their order.
#[derive(Debug, Default, PartialEq)]
pub struct Outcome {
    /// One for each sample of each stack.
    pub seen: Vec<Seen>,
    /// Sixteen for each of those, if the layers were alone and the device can read depth.
    pub depths: Vec<f64>,
}

/// One thread's renderer and scratch space.
pub struct Judge {
    /// What it draws with.
    pub renderer: Renderer,
    /// The slow and obvious way, which the fast one is held against: every stack has its own
    /// draws and scissor, and the host tallies a copy of the whole frame.
    pub plain: bool,
    mesh: MeshBuilder,
    /// How many stacks each tile has been given; all zero between calls.
    taken: Vec<u32>,
}

impl Judge {
    /// A judge on `gpu`.
    pub fn new(gpu: &Gpu) -> Result<Self> {
        Ok(Self {
            renderer: Renderer::new(gpu)?,
            plain: false,
            mesh: MeshBuilder::default(),
            taken: Vec::new(),
        })
    }

    /// Renders the stacks. The test is strict, except for a sky, which meets the application's own.
    pub(super) fn render(&mut self, rig: &Rig, stacks: &[Stack]) -> Result<Outcome> {
        let case = rig.case();
        let pass =
            rig.pass(if case.scene == Scene::Sky { case.compare } else { Compare::Strict })?;
        self.taken.resize(self.taken.len().max(tile_count(case.size) as usize), 0);
        let mut frames: Vec<Vec<usize>> = Vec::new();
        for (index, stack) in stacks.iter().enumerate() {
            let taken = &mut self.taken[stack.trial.tile as usize];
            frames.resize_with(frames.len().max(*taken as usize + 1), Vec::new);
            frames[*taken as usize].push(index);
            *taken += 1;
        }
        stacks.iter().for_each(|stack| self.taken[stack.trial.tile as usize] = 0);

        let seen = vec![Seen::default(); stacks.len() * case.msaa as usize];
        let mut outcome = Outcome { seen, depths: Vec::new() };
        for members in
            frames.iter().flat_map(|frame| frame.chunks(MAX_QUADS / case.layers as usize))
        {
            self.frame(rig, &pass, stacks, members, &mut outcome)?;
        }
        // A shader reads UNORM as an f32, which is up to half a step of D24 from the code stored.
        let sampled = pass.target.purpose == Purpose::Measure(Some(DepthRead::Sample));
        if let Some(largest) = case.format.largest_code().filter(|_| sampled) {
            outcome
                .depths
                .iter_mut()
                .for_each(|depth| *depth = (*depth * largest).round() / largest);
        }
        Ok(outcome)
    }

    /// Renders the `members` of `stacks`, which have a tile each.
    fn frame(
        &mut self,
        rig: &Rig,
        pass: &Pass,
        stacks: &[Stack],
        members: &[usize],
        outcome: &mut Outcome,
    ) -> Result<()> {
        let (world, samples) = (&rig.world, rig.case().msaa as usize);
        let alone = members.iter().all(|&index| stacks[index].order == Order::Alone);
        let mut patches = Vec::with_capacity(members.len() * samples);
        self.mesh.restart(rig.case().bias.is_on());
        for &index in members {
            let Stack { trial, gap, order } = stacks[index];
            world.add_stack(&mut self.mesh, trial, gap, order, self.plain);
            for sample in 0..samples {
                let judged = world.unclipped(trial, gap, sample as u32);
                outcome.seen[index * samples + sample].judged = judged;
                let mask = if alone { world.covered() } else { judged };
                patches.push(Patch::new(trial.corner, mask, sample as u32));
            }
        }

        let mesh = self.mesh.finish();
        let mut frame = match self.plain && !alone {
            true => Default::default(),
            false => self.renderer.render(pass, mesh, Read { patches: &patches, depth: alone })?,
        };
        if self.plain {
            let (ids, width) = (self.renderer.render_ids(pass, mesh)?, rig.case().size[0]);
            frame.tallies =
                patches.iter().map(|patch| Tally::of_frame(*patch, &ids, width)).collect();
        }

        let places = || members.iter().flat_map(|index| index * samples..(index + 1) * samples);
        places().zip(frame.tallies).for_each(|(place, tally)| outcome.seen[place].tally = tally);
        if !frame.depths.is_empty() {
            outcome.depths.resize(outcome.seen.len() * PIXELS, 0.0);
            for (place, depths) in places().zip(frame.depths.chunks(PIXELS)) {
                outcome.depths[place * PIXELS..][..PIXELS].copy_from_slice(depths);
            }
        }
        Ok(())
    }
}
