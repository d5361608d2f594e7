//! Who won each pixel of a trial, and the classes that follow from it.

use bytemuck::{Pod, Zeroable};

use super::{NEAREST, PATCH};

/// One sample of each pixel in a trial's 4x4 patch, as `shaders/reduce.comp` reads it.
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
pub struct Tally {
    won_and_missing: u32,
    id_range: u32,
}

impl Tally {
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

    /// Whether the judged pixels of these tallies show more than one id.
    pub fn disagree(tallies: impl Iterator<Item = Self> + Clone) -> bool {
        let lowest = tallies.clone().map(|tally| tally.id_range & 0xffff).min();
        lowest < tallies.map(|tally| tally.id_range >> 16).max()
    }
}

/// Counts of pixels that are not clipped, by class.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Classes {
    /// All of them.
    pub judged: u64,
    /// No layer passed.
    pub missing: u64,
    /// The nearest layer lost although it was drawn first.
    pub inverted: u64,
    /// The nearest layer lost only when drawn last.
    pub tied: u64,
}

impl Classes {
    /// Adds a patch, given its tallies with the nearest layer drawn first and drawn last. A pixel
    /// takes the first class that fits.
    pub fn add(&mut self, judged: u16, first: Tally, last: Tally) {
        let missing = first.missing() | last.missing();
        let inverted = judged & !missing & !first.won();
        let tied = judged & !missing & !inverted & !last.won();
        self.judged += u64::from(judged.count_ones());
        self.missing += u64::from(missing.count_ones());
        self.inverted += u64::from(inverted.count_ones());
        self.tied += u64::from(tied.count_ones());
    }
}
