//! From the case that a user asks about to the one that a device renders for it.

use super::snapping::GPU_SNAP_BITS;
use crate::common::Result;
use crate::input::{Case, Key};
use crate::projection::{Clip, Format};

/// What decides how a device renders a case.
#[derive(Clone, Copy, Debug)]
pub struct Abilities {
    pub has_d24: bool,
    /// Whether it snaps vertices as coarsely as a GPU does, or more.
    pub snaps: bool,
}

/// A case as one device renders it.
#[derive(Clone, Debug)]
pub struct Resolved {
    pub case: Case,
    pub emulates_snapping: bool,
}

impl Resolved {
    /// Fills in what the user left open: a GPU's snapping, and a stand-in for D24.
    pub fn new(case: &Case, device: Abilities) -> Result<Self> {
        let mut case = case.clone();
        let emulates_snapping = case.is_open(Key::Snap) && !device.snaps;
        if emulates_snapping {
            case = case.with(|settings| settings.depth.snap = Some(GPU_SNAP_BITS))?;
        }
        case.stand_in = stand_in(&case).filter(|_| !device.has_d24);
        Ok(Self { case, emulates_snapping })
    }

    pub fn note_on_stand_in(&self) -> Option<String> {
        let (asked, measured) = (self.case.depth.format, self.case.stand_in?);
        Some(format!(
            "this device has no {asked}, so {measured} was measured instead; where that is finer, \
             the steps of {asked} are allowed for"
        ))
    }
}

/// The format that can stand in for a D24 that the user did not name. Under reversed-Z with a 0..1
/// range, a float has nothing in common with D24, so there is none.
fn stand_in(case: &Case) -> Option<Format> {
    let format = case.depth.format;
    let gains_from_float =
        case.camera.is_reversed() && case.camera.settings.clip == Clip::ZeroToOne;
    let float = if format.has_stencil() { Format::D32fs8 } else { Format::D32f };
    (format.unorm_bits() == Some(24) && case.is_open(Key::Format) && !gains_from_float)
        .then_some(float)
}
