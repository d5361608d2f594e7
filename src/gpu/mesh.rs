//! What the vertex shader reads: quads or triangles, the draws that cover them, and the push constants.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

/// The most quads in a frame. It bounds the length of a submission.
pub const MAX_QUADS: usize = 1 << 15;

/// A vertex, as `shaders/layer.vert` reads it.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    /// A point in the world, or with w = 0 a direction.
    pub position: [f32; 4],
    /// The layer's id in the low byte; above it a lower bound of the quad's depth, times 2^24.
    /// In a target for triangle ids, all of it is the id.
    pub tag: u32,
}

/// Four vertices in order around the edge.
pub type Quad = [Vertex; 4];

/// The push constants; `shaders/constants.glsl` has the same fields, and describes them.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
#[allow(missing_docs)]
pub struct Constants {
    pub projection: [f32; 16],
    pub view: [[f32; 4]; 3],
    pub near: f32,
    pub far: f32,
    pub c: f32,
    pub scale: f32,
}

/// A rectangle of pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rect {
    /// The top left pixel.
    pub corner: [u32; 2],
    /// Width and height.
    pub size: [u32; 2],
}

/// What can change from one draw of a pass to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DrawState {
    /// The index of a program of the pass.
    pub program: usize,
    /// Whether the depth bias of the pass applies.
    pub biased: bool,
    /// The only pixels that may be touched.
    pub scissor: Option<Rect>,
    /// The viewport's `minDepth` and `maxDepth`, if they are not 0 and 1.
    pub depth_range: Option<[f32; 2]>,
    /// The index of the constants of the pass, which are those of one part of the frustum. Depth is
    /// cleared wherever it changes.
    pub part: usize,
}

/// What can happen to the depth buffer between two draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Break {
    /// It is cleared again, within the render pass.
    ClearDepth,
    /// The render pass ends, and another one loads what it stored.
    NewRenderPass,
}

/// One draw call.
#[derive(Clone, Debug, PartialEq)]
pub struct Draw {
    /// Which quads of the mesh, or which triangles.
    pub faces: Range<u32>,
    pub state: DrawState,
    /// What happens after it.
    pub then: Option<Break>,
}

/// Quads or triangles, never both, and the draws that cover them, in order.
#[derive(Clone, Debug, Default)]
pub struct Mesh {
    pub quads: Vec<Quad>,
    pub triangles: Vec<[Vertex; 3]>,
    pub draws: Vec<Draw>,
}

impl Mesh {
    /// Appends quads, to the last draw if it has the same state.
    pub fn push(&mut self, quads: &[Quad], state: DrawState) {
        if quads.is_empty() {
            return;
        }
        let start = self.quads.len() as u32;
        self.quads.extend_from_slice(quads);
        self.draw(start..self.quads.len() as u32, state);
    }

    /// The same for a triangle.
    pub fn push_triangle(&mut self, triangle: [Vertex; 3], state: DrawState) {
        let start = self.triangles.len() as u32;
        self.triangles.push(triangle);
        self.draw(start..start + 1, state);
    }

    /// Has `then` happen after the draws so far, if there are any.
    pub fn push_break(&mut self, then: Break) {
        if let Some(last) = self.draws.last_mut() {
            last.then = Some(then);
        }
    }

    /// Has the pass begin this part of the frustum, even if nothing is drawn in it.
    pub fn begin_part(&mut self, part: usize) {
        let end = self.quads.len() as u32;
        self.draw(end..end, DrawState { part, ..DrawState::default() });
    }

    /// Repeats the draws for each of `count` parts, from the last to the first. A face is drawn
    /// only in the parts that `parts_of` gives for its vertices.
    pub fn draw_in_parts(&mut self, count: usize, parts_of: impl Fn(&[Vertex]) -> Range<usize>) {
        let of_quads = self.quads.iter().map(|quad| parts_of(quad));
        let of_faces: Vec<_> =
            of_quads.chain(self.triangles.iter().map(|triangle| parts_of(triangle))).collect();
        let whole = std::mem::take(&mut self.draws);
        for part in (0..count).rev() {
            for Draw { faces, state, .. } in &whole {
                for face in faces.clone().filter(|face| of_faces[*face as usize].contains(&part)) {
                    self.draw(face..face + 1, DrawState { part, ..*state });
                }
            }
        }
    }

    fn draw(&mut self, faces: Range<u32>, state: DrawState) {
        match self.draws.last_mut() {
            Some(last)
                if last.state == state && last.then.is_none() && last.faces.end == faces.start =>
            {
                last.faces.end = faces.end;
            }
            _ => self.draws.push(Draw { faces, state, then: None }),
        }
    }
}
