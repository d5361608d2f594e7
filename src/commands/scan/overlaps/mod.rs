//! Finds the triangles that may fight.
//!
//! Triangles enter the tree from large to small, and each looks only at those that are in it
//! already. So a floor never has to list all that lies on it, and a triangle that is found to lie
//! in a pile (many layers with no gap) never enters.

pub mod look_alike;
pub mod pair;
pub mod reach;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use glam::DVec3;

use super::space::rays::Space;
use super::space::{Aabb, HalfSpace, Region, Tree};
use crate::commands::scan::progress::Progress;
use crate::common::Result;
use crate::model::{Model, Triangle};
use pair::{Edges, Overlap, PairKey, overlap};
use reach::Reach;

/// A triangle is left out if this many look-alikes cover it, or this many layers of any look.
const PILE_OF_LOOK_ALIKES: u32 = 3;
const PILE: u32 = 8;
/// The search of one triangle ends when this many layers with a gap lie over it.
const MOST_LAYERS: f64 = 24.0;
/// The pieces that are kept for each pair of surfaces, to find where it can be seen.
const MOST_PIECES: usize = 256;

/// What the search found out about one triangle.
#[derive(Clone, Copy, Debug, Default)]
pub struct Role {
    /// It is opaque, and overlaps an opaque triangle that may look different.
    pub in_opaque_pair: bool,
    /// It is one of two triangles that overlap, of which at least one is not opaque.
    pub in_see_through_pair: bool,
    pub is_left_out: bool,
    /// It is the smaller triangle of a pair.
    is_smaller: bool,
    /// It is that of a pair with no gap.
    pub is_smaller_without_gap: bool,
}

/// The overlap of two triangles.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub overlap: Overlap,
    pub triangles: [u32; 2],
}

impl Piece {
    /// The pieces with the least of these are kept. It is random, and tends to be less for a larger
    /// piece; it depends on the piece alone.
    fn draw(&self) -> u64 {
        let bits = self.overlap.centre.to_array().map(f64::to_bits);
        let mixed = bits.iter().fold(0u64, |hash, bits| {
            (hash.rotate_left(23) ^ bits).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        });
        (((mixed >> 11) + 1) as f64 / self.overlap.area.sqrt()).to_bits()
    }
}

/// All overlaps of two surfaces at about one gap.
#[derive(Clone, Debug, Default)]
pub struct PairOverlap {
    pub area: f64,
    /// The sum of the pieces' centres, each times its area.
    moment: DVec3,
    /// All of its pieces, or a sample of them. There is at least one.
    pub pieces: Vec<Piece>,
}

impl PairOverlap {
    fn add(&mut self, piece: Piece, most_pieces: usize) {
        self.area += piece.overlap.area;
        self.moment += piece.overlap.centre * piece.overlap.area;
        // A model can have a million pairs, most with a few pieces.
        self.pieces.reserve_exact(if self.pieces.len() < self.pieces.capacity() {
            0
        } else {
            self.pieces.len().max(1)
        });
        self.pieces.push(piece);
        if self.pieces.len() == 2 * most_pieces {
            self.pieces.sort_by_cached_key(Piece::draw);
            self.pieces.truncate(most_pieces);
        }
    }

    pub fn centroid(&self) -> DVec3 {
        self.moment / self.area
    }

    pub fn largest_piece(&self) -> &Piece {
        let larger = |a: &'_ Piece, b: &'_ Piece| b.overlap.area > a.overlap.area;
        self.pieces.iter().fold(&self.pieces[0], |a, b| if larger(a, b) { b } else { a })
    }
}

pub struct Overlaps {
    pub reach: Reach,
    /// For each triangle.
    pub roles: Vec<Role>,
    /// The smaller triangle of each pair. Every overlap lies within these.
    pub smaller_triangles: Vec<u32>,
    pub pairs: BTreeMap<PairKey, PairOverlap>,
    /// The pairs with no gap whose triangles have the same material and attributes.
    pub look_alikes: BTreeMap<PairKey, PairOverlap>,
}

/// Counts the layers over four points of a triangle: its centre, and one near each corner.
struct PileCount {
    points: [DVec3; 4],
    /// For each point: all layers, and the look-alikes.
    layers: [[u32; 2]; 4],
}

impl PileCount {
    fn new(triangle: &Triangle) -> Self {
        let centre = triangle.corners.iter().sum::<DVec3>() / 3.0;
        let [a, b, c] = triangle.corners.map(|corner| centre.lerp(corner, 0.9));
        Self { points: [centre, a, b, c], layers: [[0; 2]; 4] }
    }

    /// Adds a layer, and says whether the triangle is now in a pile.
    fn add(&mut self, layer: &Triangle, looks_alike: bool) -> bool {
        for (point, [all, alike]) in self.points.iter().zip(&mut self.layers) {
            if layer.weights(*point).min_element() >= -1e-9 {
                *all += 1;
                *alike += u32::from(looks_alike);
            }
        }
        self.layers.iter().all(|[all, alike]| *all >= PILE || *alike >= PILE_OF_LOOK_ALIKES)
    }
}

/// Why the search of one triangle ended early.
#[derive(PartialEq)]
enum SearchEnd {
    InPile,
    TooManyLayers,
}

/// Calls `found` with each overlap of the triangle `index` and another of the tree, within `reach`.
pub fn search_pieces<B>(
    space: Space,
    index: u32,
    reach: &Reach,
    mut found: impl FnMut(Piece) -> ControlFlow<B>,
) -> Option<B> {
    let model = space.model;
    let triangle = space.triangle(index);
    let rounding = model.rounding(triangle);
    let edges = Edges::of(triangle);
    let normal = triangle.cross().normalize();
    let thickness = reach.around(triangle);
    // A neighbour only touches an edge, and is not searched for.

    let [a, b, c] =
        edges.0.map(|(inward, on)| HalfSpace::new(inward, on + inward * rounding.along(inward)));
    let end = |inward: DVec3| HalfSpace::new(inward, triangle.corners[0] - inward * thickness);
    let bounds = Aabb::of(triangle.corners).grown(normal.abs() * thickness);
    let prism = Region { bounds, sides: &[a, b, c, end(normal), end(-normal)] };
    space.tree.search(prism, |other_index| {
        let other = space.triangle(other_index);

        if other_index == index || prism.sides.iter().any(|side| side.excludes(other)) {
            return ControlFlow::Continue(());
        }
        match overlap(model, [triangle, other], reach.between([triangle, other])) {
            Some(overlap) => found(Piece { overlap, triangles: [index, other_index] }),
            None => ControlFlow::Continue(()),
        }
    })
}

impl Overlaps {
    fn empty(model: &Model, reach: Reach) -> Self {
        let roles = vec![Role::default(); model.triangles.len()];
        Self {
            reach,
            roles,
            smaller_triangles: Vec::new(),
            pairs: BTreeMap::new(),
            look_alikes: BTreeMap::new(),
        }
    }

    /// The overlaps of the whole model, and a tree of the triangles that are not left out.
    pub fn find(model: &Model, reach: Reach, progress: &Progress) -> Result<(Self, Tree)> {
        progress.start("searching for overlaps");
        let mut found = Self::empty(model, reach);
        let mut order: Vec<u32> = (0..model.triangles.len() as u32).collect();
        let mut tree = Tree::new(model, order.iter().copied());
        let slots = tree.disable_all();
        // Within a class of sizes the file's order stays, in which neighbours follow each other.
        order.sort_by_cached_key(|index| {
            -(model.triangles[*index as usize].area().log2() / 4.0).floor() as i32
        });

        let mut pieces = Vec::new();
        let mut is_complete = true;
        for (done, &index) in order.iter().enumerate() {
            if done % 4096 == 0 {
                progress.report(done, order.len())?;
            }
            pieces.clear();
            let end = found.collect_pieces(Space { model, tree: &tree }, index, &mut pieces);
            if end == Some(SearchEnd::InPile) {
                found.roles[index as usize].is_left_out = true;
                continue;
            }
            is_complete &= end.is_none();
            pieces.iter().for_each(|piece| found.record(model, *piece));
            tree.enable(slots[index as usize]);
        }
        // A pair may have been missed, so every triangle has to be rendered.
        if !is_complete {
            found.smaller_triangles = (0..model.triangles.len() as u32).collect();
            let has_see_through = model.triangles.iter().any(|t| model.is_see_through(t));
            for (role, triangle) in found.roles.iter_mut().zip(&model.triangles) {
                role.in_opaque_pair = !role.is_left_out && !model.is_see_through(triangle);
                role.in_see_through_pair = !role.is_left_out && has_see_through;
            }
        }
        Ok((found, tree))
    }

    /// Only the overlaps that `triangles` have, which are in rising order.
    pub fn of_some(space: Space, triangles: &[u32], reach: Reach) -> Self {
        let mut found = Self::empty(space.model, reach.clone());
        for &index in triangles {
            search_pieces::<()>(space, index, &reach, |piece| {
                let other = piece.triangles[1];
                if other > index || triangles.binary_search(&other).is_err() {
                    found.record(space.model, piece);
                }
                ControlFlow::Continue(())
            });
        }
        found
    }

    fn collect_pieces(
        &self,
        space: Space,
        index: u32,
        pieces: &mut Vec<Piece>,
    ) -> Option<SearchEnd> {
        let model = space.model;
        let triangle = space.triangle(index);
        let mut pile = PileCount::new(triangle);
        let mut layers = 0.0;
        search_pieces(space, index, &self.reach, |piece| {
            let Piece { overlap, triangles: [_, other] } = piece;
            let other = space.triangle(other);
            let is_drawn_with_it = model.material_of(other).is_double_sided
                || !(model.material_of(triangle).is_double_sided || overlap.are_opposite);
            let covers_as_much = !model.is_see_through(other) || model.is_see_through(triangle);
            if overlap.gap == 0.0 && is_drawn_with_it && covers_as_much {
                if pile.add(other, overlap.look_alike) {
                    return ControlFlow::Break(SearchEnd::InPile);
                }
            } else {
                layers += overlap.area / triangle.area();
            }
            pieces.push(piece);
            if layers > MOST_LAYERS {
                ControlFlow::Break(SearchEnd::TooManyLayers)
            } else {
                ControlFlow::Continue(())
            }
        })
    }

    fn record(&mut self, model: &Model, piece: Piece) {
        let triangles = piece.triangles.map(|index| &model.triangles[index as usize]);
        let key = PairKey::new(triangles, piece.overlap.gap);
        if piece.overlap.look_alike {
            if piece.overlap.gap == 0.0 {
                self.look_alikes.entry(key).or_default().add(piece, 1);
            }
            return;
        }
        let has_see_through = triangles.iter().any(|triangle| model.is_see_through(triangle));
        for index in piece.triangles {
            let role = &mut self.roles[index as usize];
            role.in_see_through_pair |= has_see_through;
            role.in_opaque_pair |= !has_see_through;
        }
        let smaller = piece.triangles[usize::from(triangles[1].area() < triangles[0].area())];
        self.roles[smaller as usize].is_smaller_without_gap |= piece.overlap.gap == 0.0;
        if !std::mem::replace(&mut self.roles[smaller as usize].is_smaller, true) {
            self.smaller_triangles.push(smaller);
        }
        self.pairs.entry(key).or_default().add(piece, MOST_PIECES);
    }
}
