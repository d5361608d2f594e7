//! Groups the quads of one frame into as few draws as their order allows.

use super::world::{PROGRAMS, World};
use crate::gpu::{DrawState, Mesh, Quad, Rect};
use crate::input::{Biased, Case};

/// When a quad is drawn, relative to the nearest layer of its stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Before,
    /// It is the nearest layer.
    Nearest,
    After,
}

/// Collects stacks that do not overlap. Only the order within a stack matters then, so all quads
/// of one phase share a draw.
#[derive(Debug, Default)]
pub struct MeshBuilder {
    /// For each phase, whether it gets the depth bias.
    biased: [bool; 3],
    /// The quads that need no scissor, by phase and then by program.
    shared: [[Vec<Quad>; PROGRAMS]; 3],
    mesh: Mesh,
}

impl MeshBuilder {
    /// Empties the builder, keeping its memory. A line gets no bias, and its faces do.
    pub fn restart(&mut self, case: &Case) {
        let is_of_faces = case.scene.subject().biased() == Biased::Faces;
        self.biased = [is_of_faces, !is_of_faces, is_of_faces]
            .map(|gets_it| gets_it && case.depth.bias().is_on());
        self.shared.iter_mut().flatten().for_each(Vec::clear);
        self.mesh.quads.clear();
        self.mesh.draws.clear();
    }

    /// Adds a quad. Those of one stack come in the order they are to be drawn, with one scissor.
    pub fn add(&mut self, quad: Quad, phase: Phase, program: usize, scissor: Option<Rect>) {
        if scissor.is_some() {
            let biased = self.biased[phase as usize];
            self.mesh.push(&[quad], DrawState { program, biased, scissor, ..Default::default() });
        } else {
            self.shared[phase as usize][program].push(quad);
        }
    }

    /// The mesh of everything added since the restart.
    pub fn finish(&mut self, world: &World) -> &Mesh {
        for (phase, by_program) in self.shared.iter_mut().enumerate() {
            let biased = self.biased[phase];
            for (program, quads) in by_program.iter_mut().enumerate().rev() {
                self.mesh.push(quads, DrawState { program, biased, ..Default::default() });
                quads.clear();
            }
        }
        world.draw_in_parts(&mut self.mesh);
        &self.mesh
    }
}
