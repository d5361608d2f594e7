//! The quads of one frame, grouped into as few draws as their order allows.

use std::ops::Range;

use super::Quad;

/// A rectangle of pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rect {
    /// The top left pixel.
    pub corner: [u32; 2],
    /// Width and height.
    pub size: [u32; 2],
}

/// One draw call.
#[derive(Clone, Debug, PartialEq)]
pub struct Draw {
    /// Which quads of the mesh.
    pub quads: Range<u32>,
    /// Whether the depth bias applies.
    pub biased: bool,
    /// Whether `log-hybrid` takes these quads' depth from their vertices.
    pub beyond_threshold: bool,
    /// The only pixels that may be touched.
    pub scissor: Option<Rect>,
}

/// Quads and the draws that cover them, in order.
#[derive(Clone, Debug, Default)]
pub struct Mesh {
    /// The quads.
    pub quads: Vec<Quad>,
    /// The draws.
    pub draws: Vec<Draw>,
}

impl Mesh {
    /// A mesh that draws `quads` in one call.
    pub fn plain(quads: Vec<Quad>, biased: bool) -> Self {
        let quad_range = 0..quads.len() as u32;
        let draw = Draw { quads: quad_range, biased, beyond_threshold: false, scissor: None };
        Self { quads, draws: vec![draw] }
    }

    /// Appends quads, to the last draw if it has the same state.
    pub fn push(&mut self, quads: &[Quad], biased: bool, beyond: bool, scissor: Option<Rect>) {
        let start = self.quads.len() as u32;
        self.quads.extend_from_slice(quads);
        let end = self.quads.len() as u32;
        match self.draws.last_mut() {
            _ if quads.is_empty() => {}
            Some(last)
                if (last.biased, last.beyond_threshold, last.scissor)
                    == (biased, beyond, scissor) =>
            {
                last.quads.end = end;
            }
            _ => self.draws.push(Draw {
                quads: start..end,
                biased,
                beyond_threshold: beyond,
                scissor,
            }),
        }
    }
}

/// When a quad is drawn, relative to the nearest layer of its stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// Earlier.
    Before,
    /// It is the nearest layer.
    Nearest,
    /// Later.
    After,
}

/// Collects stacks that do not overlap. Only the order within a stack matters then, so all quads
/// of one phase share a draw.
#[derive(Debug, Default)]
pub struct MeshBuilder {
    /// Whether the nearest layer needs draws of its own, for a depth bias.
    biased: bool,
    /// By phase, then beyond the hybrid's threshold or not.
    shared: [[Vec<Quad>; 2]; 3],
    mesh: Mesh,
}

impl MeshBuilder {
    /// Empties the builder, keeping its memory.
    pub fn restart(&mut self, biased: bool) {
        self.biased = biased;
        self.shared.iter_mut().flatten().for_each(Vec::clear);
        self.mesh.quads.clear();
        self.mesh.draws.clear();
    }

    /// Adds a quad. Those of one stack come in the order they are to be drawn, with one scissor.
    pub fn add(&mut self, quad: Quad, phase: Phase, beyond: bool, scissor: Option<Rect>) {
        match scissor {
            Some(_) => {
                self.mesh.push(&[quad], self.biased && phase == Phase::Nearest, beyond, scissor);
            }
            None => self.shared[phase as usize][usize::from(beyond)].push(quad),
        }
    }

    /// The mesh of everything added since the restart.
    pub fn finish(&mut self) -> &Mesh {
        for (phase, [within, beyond]) in self.shared.iter_mut().enumerate() {
            let biased = self.biased && phase == Phase::Nearest as usize;
            self.mesh.push(beyond, biased, true, None);
            self.mesh.push(within, biased, false, None);
            beyond.clear();
            within.clear();
        }
        &self.mesh
    }
}
