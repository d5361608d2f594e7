//! Which findings an accept file covers, and the entries that would cover them.

use super::{FightingPair, Finding, Status};
use crate::commands::scan::accept::{Accepted, Known, PairLabel};
use crate::model::Model;
use crate::text::show::round_to;

/// An overlap that has grown to more than this many times its accepted area is a new finding.
const GROWTH: f64 = 1.25;
/// So is one whose gap has shrunk by this factor, or that fails with this many times the pixels.
const NARROWING: f64 = 2.0;
const WORSENING: f64 = 4.0;

fn covers(known: Known, pair: &FightingPair) -> bool {
    let counts = pair.excuse.is_none();
    pair.area <= GROWTH * known.area
        && NARROWING * pair.gap >= known.gap
        && !(counts && pair.share() > (WORSENING * known.share).max(1.0))
}

/// The list that accepts `findings`.
pub fn accepting<'a>(model: &Model, findings: impl Iterator<Item = &'a Finding>) -> Accepted {
    let mut accepted = Accepted::default();
    for finding in findings {
        // An underside that comes into view is new. The counts of a failing pair vary a lot from
        // view to view, so there only its area and its gap are held.
        let share = match finding.share() {
            _ if finding.status == Status::Underside => 0.0,
            share if share > 1.0 => f64::INFINITY,
            share => round_to(share, 2),
        };
        for pair in &finding.pairs {
            accepted.insert(
                PairLabel::of(model, pair.surfaces, pair.gap > 0.0),
                Known { area: round_to(pair.area, 4), gap: round_to(pair.gap, 3), share },
            );
        }
    }
    accepted
}

pub(super) fn mark(accepted: &Accepted, model: &Model, pairs: &mut [FightingPair]) {
    for pair in pairs {
        let known = accepted.get(model, pair.surfaces, pair.gap > 0.0);
        // An underside keeps its status, so that the file is the same when it is written again.
        if known.is_some_and(|known| covers(known, pair)) && pair.excuse != Some(Status::Underside)
        {
            pair.excuse = Some(Status::Accepted);
        }
    }
}
