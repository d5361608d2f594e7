//! Packs stacks into as few frames as will hold them, and finds which layer won each pixel.

use super::PreparedCase;
use super::scene::{MeshBuilder, StackOrder, Trial, tile_count};
use crate::common::Result;
use crate::gpu::{
    DepthRead, Gpu, MAX_QUADS, Mesh, PATCH, Pass, Patch, Purpose, ReadRequest, Renderer, Winners,
};
use crate::projection::Compare;

/// The pixels in a patch.
pub const PIXELS: usize = (PATCH * PATCH) as usize;

/// A software driver clears about this many pixels of a whole frame in the time of one patch.
const PIXELS_WORTH_A_CLEAR: usize = 900;

/// A trial to render.
#[derive(Clone, Copy)]
pub struct Stack<'a> {
    pub trial: &'a Trial,
    pub gap: f64,
    pub order: StackOrder,
}

/// One sample of each pixel of a stack's patch, rendered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PatchResult {
    /// The pixels that the nearest layer covers.
    pub covered: u16,
    /// Those of them that are not clipped.
    pub judged: u16,
    /// The winners at those pixels; for a layer alone, at the clipped ones too.
    pub winners: Winners,
}

impl PatchResult {
    /// The judged pixels that do not show the nearest layer.
    pub fn lost(self) -> u16 {
        self.judged & !self.winners.won()
    }
}

/// The depth of one sample.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct StoredDepth {
    pub depth: f64,
    /// The part of the frustum that stored it.
    pub part: usize,
}

/// The results of some stacks, in their order.
#[derive(Debug, Default, PartialEq)]
pub struct StackResults {
    /// One for each sample of each stack.
    pub patches: Vec<PatchResult>,
    /// Sixteen for each of those, if the layers were alone and the device can read depth.
    pub depths: Vec<StoredDepth>,
}

/// One thread's renderer and scratch space.
pub struct StackRenderer {
    /// What it draws with.
    pub inner: Renderer,
    /// The slow and obvious way, which tests compare with the fast one: every stack has its own
    /// draws and scissor, and the host reads the winners from a copy of the whole frame.
    pub plain: bool,
    mesh: MeshBuilder,
    /// How many stacks each tile has been given; all zero between calls.
    taken: Vec<u32>,
}

impl StackRenderer {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        Ok(Self {
            inner: Renderer::new(gpu)?,
            plain: false,
            mesh: MeshBuilder::default(),
            taken: Vec::new(),
        })
    }

    /// Renders the stacks. The test is strict, except for a sky, which gets the application's test.
    pub(super) fn render(
        &mut self,
        prepared: &PreparedCase,
        stacks: &[Stack],
    ) -> Result<StackResults> {
        let case = prepared.case();
        let pass = prepared.pass(if prepared.uses_own_test {
            case.depth.compare
        } else {
            Compare::Strict
        })?;
        self.taken.resize(self.taken.len().max(tile_count(case.camera.size) as usize), 0);
        let mut frames: Vec<Vec<usize>> = Vec::new();
        for (index, stack) in stacks.iter().enumerate() {
            let taken = &mut self.taken[stack.trial.tile as usize];
            frames.resize_with(frames.len().max(*taken as usize + 1), Vec::new);
            frames[*taken as usize].push(index);
            *taken += 1;
        }
        stacks.iter().for_each(|stack| self.taken[stack.trial.tile as usize] = 0);

        let patches = vec![PatchResult::default(); stacks.len() * case.depth.msaa as usize];
        let mut results = StackResults { patches, depths: Vec::new() };
        for members in
            frames.iter().flat_map(|frame| frame.chunks(MAX_QUADS / case.scene.layers as usize))
        {
            self.frame(prepared, &pass, stacks, members, &mut results)?;
        }
        // A shader reads UNORM as an f32, which is up to half a step of D24 from the code stored.
        let sampled = pass.target.purpose == Purpose::Measure(Some(DepthRead::Sample));
        if sampled && let Some(largest) = case.depth.format.largest_code() {
            for StoredDepth { depth, .. } in &mut results.depths {
                *depth = (*depth * largest).round() / largest;
            }
        }
        Ok(results)
    }

    /// Those of `trials` that have a wrong pixel at `gap`.
    pub(super) fn failing<'t>(
        &mut self,
        prepared: &PreparedCase,
        trials: &[&'t Trial],
        gap: f64,
        order: StackOrder,
    ) -> Result<Vec<&'t Trial>> {
        let stacks: Vec<_> = trials.iter().map(|&trial| Stack { trial, gap, order }).collect();
        let results = self.render(prepared, &stacks)?;
        let by_trial = results.patches.chunks(prepared.case().depth.msaa as usize).zip(trials);
        let failed = by_trial.filter(|(samples, _)| samples.iter().any(|patch| patch.lost() != 0));
        Ok(failed.map(|(_, trial)| *trial).collect())
    }

    /// Renders the `members` of `stacks`, which have a tile each.
    fn frame(
        &mut self,
        prepared: &PreparedCase,
        pass: &Pass,
        stacks: &[Stack],
        members: &[usize],
        results: &mut StackResults,
    ) -> Result<()> {
        let world = &prepared.world;
        let samples = prepared.case().depth.msaa as usize;
        let alone = members.iter().all(|&index| stacks[index].order == StackOrder::Alone);
        let mut patches = Vec::with_capacity(members.len() * samples);
        self.mesh.restart(prepared.case());
        for &index in members {
            let Stack { trial, gap, order } = stacks[index];
            world.add_stack(&mut self.mesh, trial, gap, order, self.plain);
            for sample in 0..samples {
                let judged = world.unclipped(trial, gap, sample as u32);
                let covered = world.of_nearest_layer(trial, sample as u32);
                results.patches[index * samples + sample] =
                    PatchResult { covered, judged, ..Default::default() };
                let mask = if alone { covered } else { judged };
                patches.push(Patch::new(trial.corner, mask, sample as u32));
            }
        }

        let mesh = self.mesh.finish(world);
        let mut frame = if self.plain && !alone {
            Default::default()
        } else {
            let [width, height] = pass.target.size.map(|side| side as usize);
            let is_sparse = members.len() * PIXELS_WORTH_A_CLEAR < width * height;
            let clears_only_patches = prepared.can_clear_patches && is_sparse && !self.plain;
            let read = ReadRequest { patches: &patches, depth: alone, clears_only_patches };
            self.inner.render(pass, mesh, read)?
        };
        if self.plain {
            let ids = self.inner.render_ids(pass, mesh)?;
            let width = prepared.case().camera.size[0];
            frame.winners =
                patches.iter().map(|patch| Winners::of_frame(*patch, &ids, width)).collect();
        }

        let depths = if frame.depths.is_empty() || !prepared.case().camera.is_split() {
            frame.depths.iter().map(|&depth| StoredDepth { depth, part: 0 }).collect()
        } else {
            depths_of_parts(&mut self.inner, pass, mesh, &patches)?
        };
        let places = || members.iter().flat_map(|index| index * samples..(index + 1) * samples);
        places()
            .zip(frame.winners)
            .for_each(|(place, winners)| results.patches[place].winners = winners);
        if !depths.is_empty() {
            results.depths.resize(results.patches.len() * PIXELS, StoredDepth::default());
            for (place, depths) in places().zip(depths.chunks(PIXELS)) {
                results.depths[place * PIXELS..][..PIXELS].copy_from_slice(depths);
            }
        }
        Ok(())
    }
}

/// Each part of a split frustum clears the depth of the one before, so this draws each alone. A
/// sample gets the depth of the nearest part that drew it.
fn depths_of_parts(
    renderer: &mut Renderer,
    pass: &Pass,
    mesh: &Mesh,
    patches: &[Patch],
) -> Result<Vec<StoredDepth>> {
    let cleared = StoredDepth { depth: pass.clear_depth.into(), part: 0 };
    let mut depths = vec![cleared; patches.len() * PIXELS];
    for draws in mesh.draws.chunk_by(|a, b| a.state.part == b.state.part) {
        let alone = Mesh { draws: draws.to_vec(), ..mesh.clone() };
        let frame = renderer.render(pass, &alone, ReadRequest::with_depth(patches))?;
        for (index, &depth) in frame.depths.iter().enumerate() {
            if frame.winners[index / PIXELS].won() >> (index % PIXELS) & 1 == 1 {
                depths[index] = StoredDepth { depth, part: draws[0].state.part };
            }
        }
    }
    Ok(depths)
}
