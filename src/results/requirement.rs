//! The rows of requirements.csv: the verdict of `check` for each case at each requirement.

use super::columns::{Cell, Column, Columns, columns};
use super::write::csv_line;

columns! {
    /// How one case fares at one requirement.
    pub struct RequirementRow {
        /// The name of the case.
        case: String,
        /// The name of the requirement.
        requirement: String,
        /// Its distance along the view axis.
        distance: f64,
        /// Its gap; empty if only the safe gap was asked for.
        gap: Option<f64>,
        /// `safe`, `fights` or `clipped`; empty with no gap, or if the device cannot render the case.
        verdict: String,
        /// The gap that is needed, as `check` gives it: with a GPU's snapping, in a long run.
        safe_gap: Option<f64>,
        /// The least distance that the verdict covers.
        covered_from: Option<f64>,
        /// Why the device cannot render the case.
        error: String,
        /// The warnings of `check`, with a vertical bar between them.
        warnings: String,
    }
}

impl RequirementRow {
    /// The name of the file.
    pub const FILE: &str = "requirements.csv";
    pub const BETWEEN_WARNINGS: &str = " | ";

    /// The whole file.
    pub fn csv(rows: &[Self]) -> Vec<u8> {
        let header = csv_line(Self::COLUMNS.iter().map(|column| column.name));
        [header].into_iter().chain(rows.iter().map(|row| csv_line(row.cells()))).flatten().collect()
    }

    pub fn is_safe(&self) -> bool {
        self.verdict == "safe"
    }
}
