//! Decides the pairs that are near the threshold by the median of several views of their own. So a
//! verdict depends neither on one view, nor on which other overlap that view was aimed at.

use std::ops::RangeInclusive;

use super::survey::{CLEARLY_FAILING, Survey, Surveyor};
use super::{Sight, targets};
use crate::commands::scan::overlaps::pair::PairKey;
use crate::commands::scan::plan::views::ViewKind;
use crate::commands::scan::progress::Progress;
use crate::commands::scan::render::tally::Tally;
use crate::commands::scan::viewing::Standpoint;
use crate::common::Result;

/// In multiples of the threshold.
const NEAR_THE_THRESHOLD: RangeInclusive<f64> = 0.6..=CLEARLY_FAILING;
/// For each view, the degrees by which it is turned around the normal.
const TURNS: [f64; 3] = [0.0, 130.0, 250.0];
/// The views are aimed at the centre of an overlap if that is within this share of their distance
/// from where it fights most.
const NEAR_THE_CENTRE: f64 = 0.3;

impl Survey {
    fn is_of_ordinary_close_up(&self, tally: &Tally) -> bool {
        self.views[tally.view].is_close_up() && tally.standpoint == Standpoint::Ordinary
    }

    /// The worst close-up of each pair that is near the threshold. The worst of them is first.
    pub(super) fn near_the_threshold(&self) -> Vec<(PairKey, Tally)> {
        let worst = |(key, tallies): (&PairKey, &Vec<Tally>)| {
            let close_ups = tallies.iter().filter(|tally| self.is_of_ordinary_close_up(tally));
            let worst = close_ups.max_by(|a, b| a.share().total_cmp(&b.share()))?;
            NEAR_THE_THRESHOLD.contains(&worst.share()).then_some((*key, *worst))
        };
        let mut found: Vec<_> = self.tallies.iter().filter_map(worst).collect();
        found.sort_by(|a, b| b.1.share().total_cmp(&a.1.share()));
        found
    }

    /// Makes `median` the worst close-up of the pair `key`. The others keep their views, where
    /// several pairs can fail together.
    pub(super) fn settle(&mut self, key: PairKey, median: Tally) {
        let mut tallies = self.tallies.remove(&key).unwrap_or_default();
        for tally in &mut tallies {
            if self.is_of_ordinary_close_up(tally) && tally.share() > median.share() {
                (tally.counts, tally.uncertain) = (median.counts, median.uncertain);
                tally.threshold = median.threshold;
            }
        }
        tallies.push(median);
        self.tallies.insert(key, tallies);
    }
}

impl Surveyor<'_, '_> {
    /// It renders no more than `most` views, or those of one pair.
    pub fn confirm(&mut self, survey: &mut Survey, most: usize, progress: &Progress) -> Result<()> {
        let mut pairs = survey.near_the_threshold();
        pairs.truncate(most.div_ceil(TURNS.len()));
        for (done, (key, worst)) in pairs.iter().enumerate() {
            progress.report(done, pairs.len())?;
            if let Some(median) = self.median_of_own_views(survey, key, worst)? {
                survey.settle(*key, median);
            }
        }
        Ok(())
    }

    /// `None` if there are not enough views that show the pair, so that `worst` stands.
    fn median_of_own_views(
        &mut self,
        survey: &mut Survey,
        key: &PairKey,
        worst: &Tally,
    ) -> Result<Option<Tally>> {
        let space = self.scene.space;
        let (Some(pair), ViewKind::CloseUp(first)) =
            (self.scene.overlaps.pairs.get(key), survey.views[worst.view].kind)
        else {
            return Ok(None);
        };
        let is_near = worst.place.distance(worst.densest) < NEAR_THE_CENTRE * first.distance;
        let point = if is_near { worst.place } else { worst.densest };
        let nearest =
            pair.pieces.iter().min_by_key(|own| own.overlap.centre.distance(point).to_bits());
        let piece = nearest.unwrap_or(pair.largest_piece());
        let ordinary_distance = self.ordinary_distance(worst.triangles);
        let sides = targets::sides(space, point, piece, ordinary_distance);
        let Some(side) = sides.into_iter().find(|side| side.normal.dot(worst.normal) > 0.0) else {
            return Ok(None);
        };
        let range = self.camera().distances(targets::distance(pair, piece, &side));

        let mut tallies = Vec::new();
        for (seed, turn) in (1..).zip(TURNS) {
            let target = super::Target { turn, ..side };
            let eye =
                target.find_eye(space, range).filter(|eye| eye.standpoint <= first.standpoint);
            let Some(eye) = eye else { return Ok(None) };
            let view = self.view_of(&Sight { target, piece, eye }, seed)?;
            let Some(tally) = self.add_view_of_pair(survey, view, key, point)? else {
                return Ok(None);
            };
            tallies.push(tally);
        }
        tallies.sort_by(|a, b| a.share().total_cmp(&b.share()));
        // A view in which nothing fights cannot be the worst view of a finding.
        let median = tallies[TURNS.len() / 2];
        Ok(tallies.into_iter().find(|own| own.share() >= median.share() && own.counts.all() > 0))
    }
}
