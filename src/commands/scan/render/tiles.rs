//! The tiles of an image that lie around its overlaps. A triangle that touches none need not be drawn.

use std::ops::RangeInclusive;

use glam::{DVec2, UVec2};

/// In pixels.
const TILE: u32 = 16;

pub struct Tiles {
    columns: u32,
    last: UVec2,
    is_marked: Vec<bool>,
}

impl Tiles {
    /// With none marked.
    pub fn new(image_size: [u32; 2]) -> Self {
        let count = UVec2::from(image_size.map(|side| side.div_ceil(TILE)));
        let is_marked = vec![false; count.element_product() as usize];
        Self { columns: count.x, last: count - 1, is_marked }
    }

    /// For each row, the indices of the tiles that hold the pixels from `from` to `to`.
    fn rows(&self, [from, to]: [DVec2; 2]) -> impl Iterator<Item = RangeInclusive<usize>> + use<> {
        let [from, to] = [from, to].map(|pixel| (pixel.as_uvec2() / TILE).min(self.last));
        let columns = self.columns;
        (from.y..=to.y)
            .map(move |y| (y * columns + from.x) as usize..=(y * columns + to.x) as usize)
    }

    pub fn mark(&mut self, pixels: [DVec2; 2]) {
        self.rows(pixels).for_each(|row| self.is_marked[row].fill(true));
    }

    pub fn has_marked_one_in(&self, pixels: [DVec2; 2]) -> bool {
        self.rows(pixels).any(|row| self.is_marked[row].contains(&true))
    }
}
