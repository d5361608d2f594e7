//! How the vertices behind a figure were rounded. A safe gap depends on that, so every summary
//! says it.

use crate::measure::snapping::GPU_SNAP_BITS;
use crate::results::StoredRun;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Snapping {
    /// The device does not snap, and nothing was emulated.
    Absent,
    /// The vertex shader rounded to so many subpixel bits.
    Emulated(u32),
    /// The device itself rounds to so many, which is no finer than what was emulated.
    OfDevice(u32),
    /// Nothing was emulated, and the run does not record what the device does.
    Unknown,
}

impl Snapping {
    pub const AS_ON_A_GPU: Self = Self::Emulated(GPU_SNAP_BITS);

    /// That of the device of `run`, where nothing is emulated.
    pub fn of_device(run: &StoredRun) -> Self {
        let manifest = run.manifest.as_ref();
        let snaps = manifest.and_then(|manifest| manifest.snaps);
        let reported_bits = manifest
            .and_then(|manifest| manifest.device["subpixel_bits"].as_u64()?.try_into().ok());
        let has_snapped_gaps =
            || run.precision.iter().flatten().any(|row| row.safe_gap_snapped.is_some());
        // Older runs did not measure it. A device that reports fewer bits than a GPU does snap.
        match reported_bits.filter(|bits| snaps.unwrap_or(*bits < GPU_SNAP_BITS)) {
            Some(bits) => Self::OfDevice(bits),
            None if snaps == Some(false) || has_snapped_gaps() => Self::Absent,
            None => Self::Unknown,
        }
    }

    /// The same under the `--snap` of a case. The coarser of the two counts.
    pub fn under(self, snap: Option<u32>) -> Self {
        match (self, snap) {
            (Self::OfDevice(own), Some(bits)) if own <= bits => self,
            (_, Some(bits)) => Self::Emulated(bits),
            (_, None) => self,
        }
    }
}

impl std::fmt::Display for Snapping {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::Absent => write!(f, "without snapping"),
            Self::AS_ON_A_GPU => write!(f, "with a GPU's snapping (emulated)"),
            Self::Emulated(bits) => write!(f, "with snapping to {bits} bits (emulated)"),
            Self::OfDevice(bits) => write!(f, "with the device's snapping to {bits} bits"),
            Self::Unknown => write!(f, "with no snapping emulated"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Snapping;

    #[test]
    fn the_coarser_of_the_emulation_and_the_device_counts() {
        assert_eq!(Snapping::Absent.under(None), Snapping::Absent);
        assert_eq!(Snapping::Absent.under(Some(8)), Snapping::AS_ON_A_GPU);
        assert_eq!(Snapping::OfDevice(4).under(Some(8)), Snapping::OfDevice(4));
        assert_eq!(Snapping::OfDevice(4).under(Some(2)), Snapping::Emulated(2));
    }
}
