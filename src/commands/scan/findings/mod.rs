//! From the counts of each pair of surfaces to the short list: one finding for each fault.

pub mod accepted;
pub mod cure;
pub mod faces;
pub mod fights_from;
pub mod other_overlaps;
mod pairs;
#[cfg(test)]
mod tests;

use super::space::rays::Space;
use std::collections::BTreeMap;

use super::overlaps::Overlaps;
use super::plan::ScanPlan;
use super::render::tally::{PixelCounts, Tallies, Tally};
use crate::model::{Doubt, Model};
use crate::text::names::named;
use cure::Cures;

pub use pairs::FightingPair;

/// A fault is listed if it shows in this many pixels, in all views together.
pub const LEAST_PIXELS: u64 = 4;
/// This many pairs with the same materials, numbers of triangles and gap are one fault.
const MANY_REPEATS: usize = 6;
/// Fewer are one fault if they have the same meshes, or areas that differ by less than this factor.
const SAME_AREA: f64 = 1.02;
/// Gaps that differ by less than this factor are taken for the same.
const SAME_GAP: f64 = 1.5;

named! {
    /// How a finding counts. The most serious is last.
    #[derive(Default)]
    pub enum Status as "status" {
        /// It is in the accept file.
        Accepted = "accepted",
        /// It shows only from below the ground.
Underside = "underside",
/// The file does not tell whether it shows.
Uncertain = "uncertain",
        /// Its faces only tie within one draw, which never changes.
        Steady = "steady",
        /// Its pixels are not above the threshold.
        Minor = "minor",
        #[default]
        Fails = "fails",
    }
}

/// One fault, with all its repeats.
#[derive(Clone, Debug)]
pub struct Finding {
    /// The pair that fights most in the worst view is first.
    pub pairs: Vec<FightingPair>,
    /// How that pair shows there.
    pub worst: Tally,
    /// The pixels of all the pairs in the worst view.
    pub counts: PixelCounts,
    /// The most pixels that may fight in the worst view.
    pub threshold: u64,
    pub status: Status,
    /// Whether it fails only together with other small findings in the same view.
    pub fails_with_others: bool,
    /// The least distance at which it is known to fight; 0 if it does at any distance.
    pub fights_from: f64,
    /// Empty until they have been tried.
    pub cures: Cures,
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

    pub fn tallies(&self) -> impl Iterator<Item = &Tally> {
        self.pairs.iter().flat_map(|pair| &pair.tallies)
    }

    pub fn fails(&self) -> bool {
        self.status == Status::Fails
    }

    /// Why it is uncertain, if it is.
    pub fn doubt(&self) -> Option<Doubt> {
        let of_pixels = self.worst.doubt.filter(|_| self.worst.is_uncertain());
        (self.status == Status::Uncertain).then(|| of_pixels.unwrap_or(Doubt::DoubleSidedShell))
    }

    /// A worse finding has a greater one.
    pub fn severity(&self) -> impl Ord + use<> {
        (self.status, self.counts.fighting(), self.counts.steady)
    }

    /// Its pixels in the worst view, as a multiple of the threshold.
    pub fn share(&self) -> f64 {
        self.counts.fighting() as f64 / (self.threshold as f64).max(0.5)
    }

    /// `None` if too few pixels show the fault.
    fn new(mut pairs: Vec<FightingPair>) -> Option<Self> {
        let mut by_view = BTreeMap::<usize, (PixelCounts, f64)>::new();
        for tally in pairs.iter().flat_map(|pair| &pair.tallies) {
            let (counts, share) = by_view.entry(tally.view).or_default();
            *counts += tally.counts;
            *share += tally.share();
        }
        if by_view.values().map(|(counts, _)| counts.all()).sum::<u64>() < LEAST_PIXELS {
            return None;
        }
        let (view, (counts, share)) = by_view
            .into_iter()
            .max_by_key(|(_, (counts, share))| (*share > 1.0, counts.fighting(), counts.steady))?;
        let worst_of = |pair: &FightingPair| {
            let in_view = pair.tallies.iter().filter(|tally| tally.view == view);
            in_view.max_by_key(|tally| tally.severity()).copied()
        };
        pairs.sort_by_cached_key(|pair| {
            std::cmp::Reverse(worst_of(pair).as_ref().map(Tally::severity))
        });
        let worst = worst_of(&pairs[0])?;
        // Repeats at other distances have other thresholds.
        let threshold = if share > 0.0 {
            (counts.fighting() as f64 / share + 1e-6) as u64
        } else {
            worst.threshold
        };
        let status = match pairs[0].excuse {
            Some(excuse) => excuse,
            None if counts.fighting() > threshold => Status::Fails,
            None if counts.fighting() > 0 => Status::Minor,
            None => Status::Steady,
        };
        let nearest = pairs.iter().flat_map(|pair| &pair.tallies).map(|tally| tally.distances[0]);
        let fights_from = nearest.fold(f64::INFINITY, f64::min).max(0.0);
        Some(Self {
            worst,
            counts,
            threshold,
            status,
            fails_with_others: false,
            fights_from,
            cures: Cures::default(),
            pairs,
        })
    }
}

/// The findings of one case. The worst is first.
pub fn collect(
    plan: &ScanPlan,
    space: Space,
    overlaps: &Overlaps,
    tallies: Tallies,
) -> Vec<Finding> {
    let ScanPlan { model, options, .. } = plan;
    let mut pairs = pairs::collect(space, overlaps, tallies, options.counts_uncertain);
    accepted::mark(&options.accepted, model, &mut pairs);
    let mut findings: Vec<_> =
        group_repeats(model, pairs).into_iter().filter_map(Finding::new).collect();
    fail_small_ones_together(&mut findings);
    findings.sort_by_key(|finding| std::cmp::Reverse(finding.severity()));
    findings
}

/// Minor findings fail if one view shows more of their pixels together than the threshold allows.
fn fail_small_ones_together(findings: &mut [Finding]) {
    let is_minor = |finding: &Finding| finding.status == Status::Minor;
    let mut shares = BTreeMap::<usize, f64>::new();
    for tally in findings.iter().filter(|finding| is_minor(finding)).flat_map(Finding::tallies) {
        *shares.entry(tally.view).or_default() += tally.share();
    }
    for finding in findings.iter_mut().filter(|finding| is_minor(finding)) {
        if finding.tallies().any(|tally| tally.counts.fighting() > 0 && shares[&tally.view] > 1.0) {
            finding.status = Status::Fails;
            finding.fails_with_others = true;
        }
    }
}

/// For each fault, the pairs that repeat it.
fn group_repeats(model: &Model, pairs: Vec<FightingPair>) -> Vec<Vec<FightingPair>> {
    let surfaces = |pair: &FightingPair| pair.surfaces.map(|index| &model.surfaces[index as usize]);
    let mut by_kind = BTreeMap::<_, Vec<_>>::new();
    for pair in pairs {
        let [a, b] = surfaces(&pair)
            .map(|surface| (model.materials[surface.material].look, surface.triangle_count()));
        by_kind.entry((a.min(b), a.max(b), pair.excuse)).or_default().push(pair);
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
    faults
}
