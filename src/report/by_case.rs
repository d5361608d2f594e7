//! Groups the rows of a run by case.

use super::snapping::Snapping;
use crate::results::{
    CaseColumns, CaseIndex, FightingRow, PrecisionRow, Status, StoredRun, TimingRow,
};

/// The rows of one case.
#[derive(Debug)]
pub struct CaseRows<'a> {
    pub columns: &'a CaseColumns,
    /// That of all its figures but `safe_gap_snapped`.
    pub snapping: Snapping,
    /// By distance.
    pub precision: Vec<&'a PrecisionRow>,
    pub fighting: Vec<&'a FightingRow>,
    pub timing: Vec<&'a TimingRow>,
}

impl<'a> CaseRows<'a> {
    pub fn label(&self) -> &'a str {
        &self.columns.label
    }

    /// The status and the reason, if the device could not measure the case.
    pub fn unusable(&self) -> Option<(Status, &'a str)> {
        (self.precision.iter().map(|row| (row.status, &row.reason)))
            .chain(self.fighting.iter().map(|row| (row.status, &row.reason)))
            .chain(self.timing.iter().map(|row| (row.status, &row.reason)))
            .next()
            .filter(|(status, _)| matches!(status, Status::Unsupported | Status::Faulty))
            .map(|(status, reason)| (status, reason.as_str()))
    }

    /// The distances of its rows of precision. A sky has none.
    pub fn distances(&self) -> Vec<f64> {
        sorted(self.precision.iter().map(|row| row.distance))
    }

    /// The safe gap of one of its rows that is most like a GPU's, and its snapping.
    pub fn gap_most_like_a_gpus(&self, row: &PrecisionRow) -> (Option<f64>, Snapping) {
        if self.precision.iter().any(|row| row.safe_gap_snapped.is_some()) {
            (row.safe_gap_snapped, Snapping::AS_ON_A_GPU)
        } else {
            (row.safe_gap, self.snapping)
        }
    }

    /// Its row of precision at `distance`.
    pub fn precision_at(&self, distance: f64) -> Option<&'a PrecisionRow> {
        let next = self.precision.partition_point(|row| row.distance < distance);
        self.precision.get(next).copied().filter(|row| row.distance == distance)
    }
}

/// A run, case by case.
#[derive(Debug)]
pub struct RunByCase<'a> {
    pub run: &'a StoredRun,
    pub cases: Vec<CaseRows<'a>>,
}

impl<'a> RunByCase<'a> {
    pub fn new(run: &'a StoredRun) -> Self {
        let index = CaseIndex::new(run.cases());
        let of_device = Snapping::of_device(run);
        let empty = |columns: &&'a CaseColumns| CaseRows {
            columns,
            snapping: of_device.under(columns.snap),
            precision: Vec::new(),
            fighting: Vec::new(),
            timing: Vec::new(),
        };
        let mut cases: Vec<_> = index.cases.iter().map(empty).collect();
        for row in run.precision.iter().flatten() {
            cases[index.number(&row.case)].precision.push(row);
        }
        for row in run.fighting.iter().flatten() {
            cases[index.number(&row.case)].fighting.push(row);
        }
        for row in run.timing.iter().flatten() {
            cases[index.number(&row.case)].timing.push(row);
        }
        for case in &mut cases {
            case.precision.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        }
        Self { run, cases }
    }

    /// Whether the device is software.
    pub fn software(&self) -> bool {
        self.run.is_software()
    }

    /// The device's name.
    pub fn device(&self) -> &'a str {
        self.run.device_and_driver().map_or("an unknown device", |[device, _]| device)
    }

    /// Whether any row of precision has a value in `column`.
    pub fn has(&self, column: fn(&PrecisionRow) -> Option<f64>) -> bool {
        self.run.precision.iter().flatten().any(|row| column(row).is_some())
    }
}

/// The distinct finite values, in rising order.
pub fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<_> = values.into_iter().filter(|value| value.is_finite()).collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}
