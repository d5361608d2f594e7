//! Which distances a summary shows. Each is one that was measured: nothing is interpolated.

use super::by_case::{RunByCase, sorted};
use crate::common::distinct;
use crate::text::show::round_to;
use crate::text::units::Lengths;

/// Up to this many distances that the user gave, a table has them all.
const MOST_GIVEN: usize = 40;
/// How many it has of more than that, and of the default distances.
const FEW: usize = 5;

impl RunByCase<'_> {
    /// Those of the distances of a case that a table shows.
    pub(super) fn shown_distances(&self, all: &[f64]) -> Vec<f64> {
        let manifest = self.run.manifest.as_ref();
        let were_given = manifest.is_none_or(|manifest| manifest.config.contains_key("distance"));
        if all.len() <= if were_given { MOST_GIVEN } else { FEW } {
            return all.to_vec();
        }
        let round = near_powers_of_ten(all);
        // The ends of a range that was typed are always shown.
        evenly(if round.len() >= 3 && !were_given { &round } else { all }, FEW)
    }

    /// The one distance at which cases are ranked: one that as many of them as possible have.
    pub(super) fn reference_distance(&self) -> Option<f64> {
        let shown = self.cases.iter().map(|case| self.shown_distances(&case.distances()));
        let ends =
            self.cases.iter().filter_map(|case| case.precision.last()).map(|row| row.distance);
        let candidates = sorted(shown.flatten().chain(ends));
        let cases_at = |distance: &f64| {
            let rows = self.cases.iter().filter_map(|case| case.precision_at(*distance));
            rows.filter(|row| row.samples > 0 || row.safe_gap.is_some()).count()
        };
        let most = candidates.iter().map(cases_at).max().filter(|most| *most > 0)?;
        let common: Vec<_> = candidates.into_iter().filter(|z| cases_at(z) == most).collect();
        Some(common[common.len() / 2])
    }
}

/// For each power of ten within the rising `distances`, the one that is nearest to it.
fn near_powers_of_ten(distances: &[f64]) -> Vec<f64> {
    let (Some(&first), Some(&last)) = (distances.first(), distances.last()) else {
        return Vec::new();
    };
    if first <= 0.0 {
        return Vec::new();
    }
    let nearest = |power: i32| {
        let miss = |distance: &f64| (distance.log10() - f64::from(power)).abs();
        distances.iter().copied().min_by(|a, b| miss(a).total_cmp(&miss(b)))
    };
    distinct((first.log10().ceil() as i32..=last.log10().floor() as i32).filter_map(nearest))
}

/// At most `most` of `values`, from the first to the last.
fn evenly(values: &[f64], most: usize) -> Vec<f64> {
    let count = values.len().min(most);
    (0..count).map(|i| values[i * (values.len() - 1) / (count - 1).max(1)]).collect()
}

/// The text of each of some distances. One that was typed keeps its digits, and no two are alike.
pub fn labels(lengths: Lengths, distances: &[f64]) -> Vec<String> {
    const TYPED_DIGITS: usize = 7;
    let with_digits = |digits: usize| -> Vec<_> {
        let text = |&distance: &f64| {
            let count = lengths.count(distance);
            let was_typed = round_to(count, TYPED_DIGITS) == count;
            lengths.to_digits(distance, if was_typed { digits.max(TYPED_DIGITS) } else { digits })
        };
        distances.iter().map(text).collect()
    };
    let is_distinct = |texts: &Vec<String>| texts.windows(2).all(|pair| pair[0] != pair[1]);
    (3..17).map(with_digits).find(is_distinct).unwrap_or_else(|| with_digits(17))
}

/// The text of one distance.
pub fn label(lengths: Lengths, distance: f64) -> String {
    labels(lengths, &[distance]).concat()
}
