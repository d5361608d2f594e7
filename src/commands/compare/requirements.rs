//! What changed in the verdicts of the requirements.

use super::comparison::RowChange;
use super::difference::{Difference, Effect};
use super::tolerance::{Rule, Tolerance};
use crate::results::{RequirementRow, StoredRun};
use crate::text::show::length;

/// The number of rows that both runs have, and the changes.
pub fn compare(runs: [&StoredRun; 2], tolerance: &Tolerance) -> (usize, Vec<RowChange>) {
    // A folder that lacks a file has lost its rows. A single CSV file never had the others.
    if runs.iter().any(|run| run.single_file && run.requirements.is_none()) {
        return Default::default();
    }
    let [old_rows, new_rows] = runs.map(|run| run.requirements.as_deref().unwrap_or_default());
    let key =
        |row: &RequirementRow| (row.case.clone(), row.requirement.clone(), row.distance, row.gap);
    let (mut matched, mut changes) = (0, Vec::new());
    for old in old_rows {
        let new = new_rows.iter().find(|new| key(new) == key(old));
        matched += usize::from(new.is_some());
        let lost = || Difference::of_kind(Effect::Regression, "row", "the row is lost".to_owned());
        let difference = new.map_or_else(|| Some(lost()), |new| difference(old, new, tolerance));
        changes.extend(difference.map(|difference| RowChange {
            file: RequirementRow::FILE,
            case: old.case.clone(),
            row: old.requirement.clone(),
            distance: Some(old.distance),
            gap: old.gap,
            difference,
        }));
    }
    (matched, changes)
}

fn difference(
    old: &RequirementRow,
    new: &RequirementRow,
    tolerance: &Tolerance,
) -> Option<Difference> {
    if old.verdict != new.verdict {
        let [was, is] = [old, new]
            .map(|row| if row.verdict.is_empty() { "not measured" } else { &row.verdict });
        let text = format!("verdict {was} → {is}");
        return Some(Difference::of_kind(Effect::of(!new.is_safe()), "verdict", text));
    }
    match (old.safe_gap, new.safe_gap) {
        (Some(was), None) => Some(Difference::vanished("safe_gap", was)),
        // With other samples, one rare failure can move the gap of a long run by any factor.
        (Some(was), Some(is))
            if tolerance.rule != Rule::Noise && tolerance.lengths_differ(was, is) =>
        {
            Some(Difference::of_ratio("safe_gap", was, is, length))
        }
        _ => None,
    }
}
