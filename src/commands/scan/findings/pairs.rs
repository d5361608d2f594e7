//! Merges the tallies of two surfaces, and finds out whether they have a reason not to fail.

use super::faces::Faces;
use std::collections::BTreeMap;

use glam::DVec3;

use super::Status;
use crate::commands::scan::overlaps::Overlaps;
use crate::commands::scan::overlaps::pair::PairKey;
use crate::commands::scan::render::tally::{Tallies, Tally};
use crate::commands::scan::space::FlatAreas;
use crate::commands::scan::space::rays::Space;
use crate::commands::scan::viewing::Standpoint;

/// Two surfaces that fight, either with no gap or with one.
#[derive(Clone, Debug)]
pub struct FightingPair {
    /// First the one to move: the nearer one, or with no gap that of the smaller flat region.
    pub surfaces: [u32; 2],
    pub keys: Vec<PairKey>,
    /// The smallest gap that fights.
    pub gap: f64,
    /// The area of the overlaps at the gaps that fight.
    pub area: f64,
    /// There is at least one.
    pub tallies: Vec<Tally>,
    /// The overlapping parts, once they have been listed.
    pub faces: Faces,
    /// Its reason not to fail, if it has one.
    pub excuse: Option<Status>,
}

impl FightingPair {
    /// The side to which its first surface should move. If an eye can see the fronts of double-sided
    /// faces, a move toward their backs would bury it.
    pub fn outward(&self) -> DVec3 {
        let best =
            self.tallies.iter().max_by_key(|tally| (!tally.is_from_behind, tally.severity()));
        best.map_or(DVec3::Y, |tally| tally.normal)
    }

    /// Whether it fights at about this gap.
    pub fn has_gap_of(&self, gap: f64) -> bool {
        self.keys.iter().any(|key| key.gap_class == PairKey::class_of(gap))
    }

    /// Its pixels in the view that shows it worst, as a multiple of the threshold.
    pub fn share(&self) -> f64 {
        self.tallies.iter().map(Tally::share).fold(0.0, f64::max)
    }
}

fn excuse(tally: &Tally, counts_uncertain: bool) -> Option<Status> {
    let is_uncertain = tally.is_uncertain() || tally.standpoint == Standpoint::InDoubleSidedShell;
    if tally.standpoint == Standpoint::BelowGround {
        Some(Status::Underside)
    } else {
        (is_uncertain && !counts_uncertain).then_some(Status::Uncertain)
    }
}

/// The pairs of surfaces in `tallies`.
pub fn collect(
    space: Space,
    overlaps: &Overlaps,
    tallies: Tallies,
    counts_uncertain: bool,
) -> Vec<FightingPair> {
    let mut by_surfaces = BTreeMap::<_, Vec<_>>::new();
    for (key, tallies) in tallies {
        by_surfaces
            .entry((key.surfaces, key.gap_class.is_some()))
            .or_default()
            .push((key, tallies));
    }
    let mut areas = FlatAreas::default();
    let pair = |((surfaces, _), of_keys): (_, Vec<(PairKey, Vec<Tally>)>)| {
        // The tallies with the same excuse as the most serious one are kept.
        let seriousness = |tally: &&Tally| {
            // A repeat of a failing pair was not rendered, so it has no pixels and no front.
            let is_over = tally.share() > 1.0 || tally.front.is_none();
            (is_over, excuse(tally, counts_uncertain).unwrap_or(Status::Fails))
        };
        let most_serious =
            of_keys.iter().flat_map(|(_, tallies)| tallies).max_by_key(seriousness)?;
        let mut pair = FightingPair {
            surfaces,
            keys: Vec::new(),
            gap: f64::INFINITY,
            area: 0.0,
            tallies: Vec::new(),
            faces: Faces::default(),
            excuse: excuse(most_serious, counts_uncertain),
        };
        for (key, mut tallies) in of_keys {
            tallies.retain(|tally| excuse(tally, counts_uncertain) == pair.excuse);
            if tallies.is_empty() {
                continue;
            }
            // A search that ended early may have missed overlaps that the render then met.
            let searched = overlaps.pairs.get(&key).map_or(0.0, |pair| pair.area);
            pair.area += tallies.iter().map(|tally| tally.largest_area).fold(searched, f64::max);
            pair.gap = tallies.iter().map(|tally| tally.gap).fold(pair.gap, f64::min);
            pair.keys.push(key);
            pair.tallies.reserve_exact(tallies.len());
            pair.tallies.append(&mut tallies);
        }
        put_first_what_moves(space, &mut areas, &mut pair);
        Some(pair)
    };
    by_surfaces.into_iter().filter_map(pair).collect()
}

fn put_first_what_moves(space: Space, areas: &mut FlatAreas, pair: &mut FightingPair) {
    let best = pair.tallies.iter().max_by_key(|tally| (!tally.is_from_behind, tally.severity()));
    let Some(best) = best.filter(|_| pair.surfaces[0] != pair.surfaces[1]) else { return };
    let moving = match best.front.filter(|_| pair.gap > 0.0) {
        Some(front) => front,
        // The ground is the last surface, and stays where it is.
        None if space.model.ground == Some(pair.surfaces[1]) => pair.surfaces[0],
        // A rug can be larger than one tile, and is smaller than the floor that the tiles make.
        None => {
            let [a, b] = best.triangles.map(|index| {
                let surface = space.triangle(index).surface;
                (areas.around(space, index) as f32, std::cmp::Reverse(surface))
            });
            if a < b { a.1.0 } else { b.1.0 }
        }
    };
    if moving != pair.surfaces[0] {
        pair.surfaces.reverse();
    }
}
