//! From the counts of each pair of surfaces to the short list: one finding for each fault.

use std::collections::BTreeMap;

use super::overlap::PairKey;
use super::search::Candidates;
use super::sighting::{PixelCounts, Sighting, Sightings};
use crate::model::{Alpha, Model};

/// A fault is listed if it shows in this many pixels, in all views together.
pub const LEAST_PIXELS: u64 = 4;
/// This many pairs with the same materials, numbers of triangles and gap are one fault.
const MANY_REPEATS: usize = 6;
/// Fewer are one fault if they have the same meshes, or areas that differ by less than this factor.
const SAME_AREA: f64 = 1.02;
/// Gaps that differ by less than this factor are taken for the same.
const SAME_GAP: f64 = 1.5;
/// Images are not read. An alpha mask is taken to keep at least one of this many pixels, so a fault
/// with a mask counts if it has this many times the pixels of the threshold.
const MASK_KEEPS_ONE_IN: u64 = 4;

/// Whether a fault can fail the scan. The most serious is last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Accepted,
    /// A surface is transparent or has an alpha mask, so it may show nothing where it fights.
    Uncertain,
    Counted,
}

/// Two surfaces that fight, either with no gap or with one.
#[derive(Clone, Debug)]
pub struct FightingPair {
    /// First the one to move: the nearer one, or with no gap the smaller one.
    pub surfaces: [u32; 2],
    pub keys: Vec<PairKey>,
    /// The smallest gap that fights.
    pub gap: f64,
    /// The area of the overlaps at the gaps that fight.
    pub area: f64,
    pub sightings: Vec<Sighting>,
    pub standing: Standing,
}

/// One fault, with all its repeats.
#[derive(Clone, Debug)]
pub struct Finding {
    /// The pair that fights most in the worst view is first.
    pub pairs: Vec<FightingPair>,
    /// How that pair shows there.
    pub worst: Sighting,
    /// The pixels of all the pairs in the worst view.
    pub counts: PixelCounts,
    /// The most pixels that may fight in the worst view.
    pub threshold: u64,
}

impl Finding {
    pub fn surfaces(&self) -> [u32; 2] {
        self.pairs[0].surfaces
    }

    pub fn gap(&self) -> f64 {
        self.pairs.iter().map(|pair| pair.gap).fold(f64::INFINITY, f64::min)
    }

    pub fn area(&self) -> f64 {
        self.pairs.iter().map(|pair| pair.area).sum()
    }

    pub fn sightings(&self) -> impl Iterator<Item = &Sighting> {
        self.pairs.iter().flat_map(|pair| &pair.sightings)
    }

    pub fn standing(&self) -> Standing {
        self.pairs[0].standing
    }

    pub fn is_above_threshold(&self) -> bool {
        self.counts.fighting() > self.threshold
    }

    /// How it counts, in one word.
    pub fn status(&self) -> &'static str {
        match self.standing() {
            Standing::Accepted => "accepted",
            Standing::Uncertain => "uncertain",
            Standing::Counted if self.is_above_threshold() => "fails",
            Standing::Counted if self.counts.fighting() == 0 => "steady",
            Standing::Counted => "minor",
        }
    }

    pub fn fails(&self) -> bool {
        self.is_above_threshold() && self.standing() == Standing::Counted
    }

    /// A worse finding has a greater one.
    pub fn severity(&self) -> impl Ord + use<> {
        (self.fails(), self.standing(), self.counts.fighting(), self.counts.steady)
    }

    /// Lets an uncertain finding count if it has no transparent surface, and is so large that the
    /// holes of a mask hardly hide it.
    fn count_if_large_and_masked(&mut self, model: &Model) {
        let is_transparent = |surface: &u32| model.alpha_of(*surface) == Alpha::Transparent;
        if self.standing() == Standing::Uncertain
            && !self.surfaces().iter().any(is_transparent)
            && self.counts.fighting() > MASK_KEEPS_ONE_IN * self.threshold
        {
            self.pairs.iter_mut().for_each(|pair| pair.standing = Standing::Counted);
        }
    }

    /// `thresholds` has one for each view. `None` if too few pixels show the fault.
    fn new(mut pairs: Vec<FightingPair>, thresholds: &[u64]) -> Option<Self> {
        let mut by_view = BTreeMap::<usize, PixelCounts>::new();
        for sighting in pairs.iter().flat_map(|pair| &pair.sightings) {
            *by_view.entry(sighting.view).or_default() += sighting.counts;
        }
        if by_view.values().map(|counts| counts.all()).sum::<u64>() < LEAST_PIXELS {
            return None;
        }
        let (view, counts) = by_view.into_iter().max_by_key(|(view, counts)| {
            (counts.fighting() > thresholds[*view], counts.fighting(), counts.steady)
        })?;
        let worst_of = |pair: &FightingPair| {
            let in_view = pair.sightings.iter().filter(|sighting| sighting.view == view);
            in_view.max_by_key(|sighting| severity(sighting)).copied()
        };
        pairs.sort_by_cached_key(|pair| std::cmp::Reverse(worst_of(pair).as_ref().map(severity)));
        Some(Self { worst: worst_of(&pairs[0])?, pairs, counts, threshold: thresholds[view] })
    }
}

fn severity(sighting: &Sighting) -> (u64, u64) {
    (sighting.counts.fighting(), sighting.counts.steady)
}

/// The pairs of surfaces in `sightings`. They all count so far.
pub fn fighting_pairs(
    model: &Model,
    candidates: &Candidates,
    sightings: Sightings,
) -> Vec<FightingPair> {
    let mut pairs = BTreeMap::new();
    for (key, mut sightings) in sightings {
        let pair = pairs.entry((key.surfaces, key.gap_class.is_some())).or_insert(FightingPair {
            surfaces: key.surfaces,
            keys: Vec::new(),
            gap: f64::INFINITY,
            area: 0.0,
            sightings: Vec::new(),
            standing: Standing::Counted,
        });
        // A search that ended early may have missed overlaps that the render then met.
        let searched = candidates.pairs.get(&key).map_or(0.0, |pair| pair.area);
        pair.area +=
            sightings.iter().map(|sighting| sighting.largest_area).fold(searched, f64::max);
        pair.gap = sightings.iter().map(|sighting| sighting.gap).fold(pair.gap, f64::min);
        pair.keys.push(key);
        pair.sightings.append(&mut sightings);
    }
    for pair in pairs.values_mut() {
        let [first, second] = pair.surfaces.map(|index| model.surfaces[index as usize].area);
        let front = pair.sightings.iter().max_by_key(|s| severity(s)).map(|worst| worst.front);
        let is_in_order =
            if pair.gap > 0.0 { front == Some(pair.surfaces[0]) } else { first < second };
        if !is_in_order {
            pair.surfaces.reverse();
        }
    }
    pairs.into_values().collect()
}

/// Merges the repeats of each fault, and puts the worst fault first.
pub fn findings(model: &Model, pairs: Vec<FightingPair>, thresholds: &[u64]) -> Vec<Finding> {
    let surfaces = |pair: &FightingPair| pair.surfaces.map(|index| &model.surfaces[index as usize]);
    let mut by_kind = BTreeMap::<_, Vec<_>>::new();
    for pair in pairs {
        let [a, b] = surfaces(&pair)
            .map(|surface| (model.materials[surface.material].look, surface.triangle_count()));
        by_kind.entry((a.min(b), a.max(b), pair.standing)).or_default().push(pair);
    }
    let is_repeat = |a: &FightingPair, b: &FightingPair| {
        let [a_meshes, b_meshes] = [a, b].map(|pair| surfaces(pair).map(|s| (s.mesh, s.primitive)));
        a_meshes == b_meshes || a.area.max(b.area) < SAME_AREA * a.area.min(b.area)
    };
    let mut faults: Vec<Vec<FightingPair>> = Vec::new();
    for mut pairs in by_kind.into_values() {
        pairs.sort_by(|a, b| b.gap.total_cmp(&a.gap));
        while let Some(least) = pairs.last().map(|pair| pair.gap) {
            let alike = pairs.split_off(pairs.partition_point(|pair| pair.gap > SAME_GAP * least));
            if alike.len() >= MANY_REPEATS {
                faults.push(alike);
                continue;
            }
            let start = faults.len();
            for pair in alike {
                match faults[start..].iter_mut().find(|fault| is_repeat(&fault[0], &pair)) {
                    Some(fault) => fault.push(pair),
                    None => faults.push(vec![pair]),
                }
            }
        }
    }
    let mut findings: Vec<_> =
        faults.into_iter().filter_map(|pairs| Finding::new(pairs, thresholds)).collect();
    findings.iter_mut().for_each(|finding| finding.count_if_large_and_masked(model));
    findings.sort_by_key(|finding| std::cmp::Reverse(finding.severity()));
    findings
}
