//! What a run found, in a few sentences.

use super::by_case::{CaseRows, RunByCase, sorted};
use super::cost_table::{Cost, milliseconds};
use super::distances;
use super::snapping::Snapping;
use super::summary::mean;
use crate::common::distinct;
use crate::measure::snapping::GPU_SNAP_BITS;
use crate::results::{FightingRow, PrecisionRow, Status};
use crate::text::show::percent;

impl RunByCase<'_> {
    /// Sentences on precision, and one on cost.
    pub fn headline(&self) -> String {
        let precision = (self.gap_sentences())
            .or_else(|| self.scene_sentence())
            .or_else(|| self.fighting_sentence())
            .unwrap_or_else(|| format!("No safe gap was measured on {}.", self.device()));
        let cost = self.cost_sentence().unwrap_or_else(|| "Frame time was not measured.".into());
        format!("{precision} {cost}")
    }

    /// A sentence for each kind of snapping in the run, that of a GPU first.
    fn gap_sentences(&self) -> Option<String> {
        let distance = self.reference_distance()?;
        let is_parallel =
            |case: &&CaseRows| case.columns.angle.or(case.columns.line_width).is_none();
        let rows_with = |snapping: Option<Snapping>| -> Vec<_> {
            let cases = self.cases.iter().filter(is_parallel);
            let alike = cases.filter(|case| snapping.is_none_or(|own| own == case.snapping));
            alike.filter_map(|case| case.precision_at(distance)).collect()
        };
        let mut kinds = distinct(self.cases.iter().map(|case| case.snapping));
        kinds.sort_by_key(|snapping| *snapping != Snapping::AS_ON_A_GPU);

        let mut sentences = Vec::new();
        if let Some(gaps) = self.range_of_gaps(&rows_with(None), |row| row.safe_gap_snapped) {
            sentences.push(format!("{}, {gaps}.", snapping_phrase(Snapping::AS_ON_A_GPU)));
        }
        for snapping in kinds {
            let gaps = self.range_of_gaps(&rows_with(Some(snapping)), |row| row.safe_gap);
            sentences.extend(gaps.map(|gaps| format!("{}, {gaps}.", snapping_phrase(snapping))));
        }
        let distance = distances::label(self.run.lengths(), distance);
        let start =
            format!("The next figures are for surfaces at {distance}, on {}.", self.device());
        (!sentences.is_empty()).then(|| format!("{start} {}", sentences.join(" ")))
    }

    /// `the safe gap is from 1 mm under A to 2 m under B`
    fn range_of_gaps(
        &self,
        rows: &[&PrecisionRow],
        column: fn(&PrecisionRow) -> Option<f64>,
    ) -> Option<String> {
        let gaps = rows.iter().filter_map(|row| Some((column(row)?, &row.case.label)));
        let [least, most] = extremes(gaps)?
            .map(|(gap, label)| format!("{} under {label}", self.run.lengths().to_digits(gap, 2)));
        let range = if least == most { least } else { format!("from {least} to {most}") };
        let is_unresolved = |row: &&&PrecisionRow| {
            column(row).is_none() && matches!(row.status, Status::Ok | Status::Unresolved)
        };
        let unresolved: Vec<_> =
            rows.iter().filter(is_unresolved).map(|row| &*row.case.label).collect();
        Some(match unresolved.len() {
            0 => format!("the safe gap is {range}"),
            1 | 2 => format!(
                "the safe gap is {range}, and no gap is safe under {}",
                unresolved.join(" or ")
            ),
            count => format!("the safe gap is {range}, and no gap is safe in {count} cases"),
        })
    }

    /// For a run with only lines, or surfaces that cross.
    fn scene_sentence(&self) -> Option<String> {
        let rows = || self.cases.iter().flat_map(|case| &case.precision);
        let count = |passes: Vec<bool>, what: &str| {
            let passing = passes.iter().filter(|passes| **passes).count();
            (!passes.is_empty()).then(|| format!("{what} in {passing} of {} rows", passes.len()))
        };
        let lines = rows().filter_map(|row| Some(row.line_drawn? >= 1.0)).collect();
        let bands = rows().filter_map(|row| Some(row.band_pixels? <= 1.0)).collect();
        let parts = [
            count(lines, "lines stay whole"),
            count(bands, "the band where surfaces cross is within a pixel"),
        ];
        let parts: Vec<_> = parts.into_iter().flatten().collect();
        (!parts.is_empty()).then(|| format!("On {}, {}.", self.device(), parts.join(", and ")))
    }

    fn fighting_sentence(&self) -> Option<String> {
        let shares = (self.cases.iter())
            .filter_map(|case| Some((mean(&case.fighting, FightingRow::wrong)?, case.label())));
        let [least, most] =
            extremes(shares)?.map(|(share, label)| format!("{} under {label}", percent(share)));
        let range = if least == most { least } else { format!("from {least} to {most}") };
        Some(format!(
            "On {}, the mean share of wrong pixels over all distances and gaps is {range}.",
            self.device()
        ))
    }

    fn cost_sentence(&self) -> Option<String> {
        let caveat = self.time_caveat();
        let clear = self.timing().filter_map(|row| match row.cost()? {
            Cost::Differs { ratio, low, high } => Some((ratio.ln().abs(), (row, ratio, low, high))),
            _ => None,
        });
        if let Some([_, (_, (row, ratio, low, high))]) = extremes(clear) {
            return Some(format!(
                "The largest clear difference in frame time{caveat}: {} takes {ratio:.2} times \
                 ({low:.2} to {high:.2}) as long as {} when drawn {}, with {}.",
                row.case.label,
                self.baseline_label(row),
                row.order.replace('-', " "),
                row.workload()
            ));
        }
        let times = sorted(self.timing().filter_map(|row| row.median_ms()));
        let [least, most] = [*times.first()?, *times.last()?].map(milliseconds);
        let was_compared =
            self.timing().any(|row| matches!(row.cost(), Some(Cost::NoClearDifference { .. })));
        let verdict =
            if was_compared { ", with no clear difference from the baseline" } else { "" };
        Some(format!("A frame takes {least} to {most}{caveat}{verdict}."))
    }
}

/// The start of a sentence about figures with this snapping.
fn snapping_phrase(snapping: Snapping) -> String {
    match snapping {
        Snapping::AS_ON_A_GPU => "With vertices snapped as on a GPU (emulated)".into(),
        Snapping::Emulated(bits) => format!("With vertices snapped to {bits} bits (emulated)"),
        Snapping::OfDevice(bits) if bits < GPU_SNAP_BITS => {
            format!("With the device's own snapping to {bits} bits, where most GPUs have 8")
        }
        Snapping::OfDevice(_) => "With the device's own snapping of vertices".into(),
        Snapping::Absent => "As this device renders them, without a GPU's snapping".into(),
        Snapping::Unknown => "As this device renders them, with no snapping emulated".into(),
    }
}

/// The items with the least and the greatest value; of equal ones, the first.
fn extremes<T: Copy>(items: impl Iterator<Item = (f64, T)>) -> Option<[(f64, T); 2]> {
    items.fold(None, |found, item| {
        let [least, most] = found.unwrap_or([item, item]);
        Some([
            if item.0 < least.0 { item } else { least },
            if item.0 > most.0 { item } else { most },
        ])
    })
}
