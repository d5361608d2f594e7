//! Patches of 4x4 pixels to read back, and which layer won each of their pixels.

use bytemuck::{Pod, Zeroable};

/// The side of a patch, in pixels.
pub const PATCH: u32 = 4;
/// The id that the nearest layer writes. The clear value is 0, and farther layers count up.
pub const NEAREST: u32 = 1;

/// One sample of each pixel in a patch, as `shaders/reduce.comp` reads it.
/// In a mask, bit `4 * row + column` is a pixel.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Patch {
    corner: u32,
    mask_and_sample: u32,
}

impl Patch {
    /// The patch at `corner`, of which the pixels in `mask` are judged.
    pub fn new([x, y]: [u32; 2], mask: u16, sample: u32) -> Self {
        Self { corner: x | y << 16, mask_and_sample: u32::from(mask) | sample << 16 }
    }

    /// The top left pixel.
    pub fn corner(self) -> [u32; 2] {
        [self.corner & 0xffff, self.corner >> 16]
    }

    /// The pixels that are judged.
    pub fn mask(self) -> u16 {
        self.mask_and_sample as u16
    }
}

/// The ids in the judged pixels of a patch, as `shaders/reduce.comp` writes them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Winners {
    won_and_missing: u32,
    id_range: u32,
}

impl Winners {
    /// What the shader computes, from a whole frame of ids `width` wide.
    pub fn of_frame(patch: Patch, ids: &[u8], width: u32) -> Self {
        let [x, y] = patch.corner();
        let (mut won, mut missing, mut lowest, mut highest) = (0, 0, 255, 0);
        for pixel in (0..PATCH * PATCH).filter(|pixel| patch.mask() >> pixel & 1 == 1) {
            let id = u32::from(ids[((y + pixel / PATCH) * width + x + pixel % PATCH) as usize]);
            won |= u32::from(id == NEAREST) << pixel;
            missing |= u32::from(id == 0) << pixel;
            (lowest, highest) = (id.min(lowest), id.max(highest));
        }
        Self { won_and_missing: won | missing << 16, id_range: lowest | highest << 16 }
    }

    /// The judged pixels that show the nearest layer.
    pub fn won(self) -> u16 {
        self.won_and_missing as u16
    }

    /// The judged pixels that show no layer.
    pub fn missing(self) -> u16 {
        (self.won_and_missing >> 16) as u16
    }

    /// Whether the judged pixels of these winners show more than one id.
    pub fn disagree(winners: impl Iterator<Item = Self> + Clone) -> bool {
        let lowest = winners.clone().map(|winners| winners.id_range & 0xffff).min();
        lowest < winners.map(|winners| winners.id_range >> 16).max()
    }
}
