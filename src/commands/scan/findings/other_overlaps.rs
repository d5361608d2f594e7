//! The overlaps that are no finding, each with its reason.

use std::collections::BTreeMap;

use glam::DVec3;

use super::fights_from::FightingDistances;
use super::{Finding, Status};
use crate::commands::scan::close_ups::reason::Reason;
use crate::commands::scan::close_ups::survey::Survey;
use crate::commands::scan::overlaps::pair::PairKey;
use crate::commands::scan::overlaps::{Overlaps, PairOverlap};
use crate::common::Result;
use crate::model::Model;

/// Two surfaces that look alike are one object twice if this share of each overlaps the other.
const DOUBLED: f64 = 0.9;

/// Two surfaces that overlap, and that fought in none of the views.
pub struct OtherOverlap {
    pub surfaces: [u32; 2],
    pub place: DVec3,
    pub area: f64,
    pub gap: f64,
    /// Whether they touch or cross there, although they have a gap elsewhere.
    pub crosses: bool,
    pub reason: Reason,
    /// The distance from which such a gap fights, if it does anywhere in the frustum.
    pub fights_from: Option<f64>,
}

fn kind_of_look_alike(model: &Model, key: &PairKey, pair: &PairOverlap) -> Reason {
    let is_covered = |surface: &u32| pair.area >= DOUBLED * model.surfaces[*surface as usize].area;
    if key.surfaces.iter().all(is_covered) { Reason::Doubled } else { Reason::LookAlike }
}

/// For each pair of surfaces that is not among `findings`: its overlaps with no gap, and those at
/// its smallest gap. The largest is first.
pub fn list(
    overlaps: &Overlaps,
    findings: &[Finding],
    survey: &Survey,
    distances: &mut FightingDistances,
) -> Result<Vec<OtherOverlap>> {
    let model = &distances.plan.model;
    let kind = |key: &PairKey| (key.surfaces, key.gap_class.is_some());
    let mut statuses = BTreeMap::new();
    for finding in findings {
        let keys = finding.pairs.iter().flat_map(|pair| &pair.keys);
        statuses.extend(keys.map(|key| (kind(key), finding.status)));
    }
    let reason = |key: &PairKey| survey.reason(key);
    // The part of a pair that was not seen may be worse than the part that was.
    let unfound = overlaps.pairs.iter().filter(|(key, _)| match statuses.get(&kind(key)) {
        Some(Status::Fails | Status::Accepted) => false,
        Some(_) => reason(key).is_unseen(),
        None => true,
    });
    let look_alikes = overlaps
        .look_alikes
        .iter()
        .map(|(key, pair)| (key, pair, kind_of_look_alike(model, key, pair)));
    let mut others = BTreeMap::new();
    for (key, pair, reason) in
        unfound.map(|(key, pair)| (key, pair, reason(key))).chain(look_alikes)
    {
        let largest = pair.largest_piece().overlap;
        let overlap = OtherOverlap {
            surfaces: key.surfaces,
            place: largest.centre,
            area: pair.area,
            gap: largest.gap,
            crosses: largest.gap > 0.0 && !largest.is_parted,
            reason,
            fights_from: distances.of_gap(largest.gap, distances.case)?,
        };
        others.entry((kind(key), reason)).or_insert(overlap);
    }
    let mut others: Vec<_> = others.into_values().collect();
    others.sort_by(|a, b| b.area.total_cmp(&a.area));
    Ok(others)
}
