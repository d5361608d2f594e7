//! Gives rows that were read what this version would have written: labels, and other columns that
//! follow from the rest.

use std::collections::HashMap;
use std::sync::Arc;

use glam::DVec3;

use super::case_columns::distance_from_origin;
use super::labels::{are_usable, labels};
use super::{CaseColumns, CaseIndex, Record, Status, StoredRun};

impl StoredRun {
    pub(super) fn upgrade(&mut self) {
        self.edit_cases(|case| {
            let eye = DVec3::new(case.origin_x, case.origin_y, case.origin_z);
            CaseColumns {
                origin_distance: Some(distance_from_origin(eye)),
                frusta: case.frusta.or(Some(1)),
                store_depth: case.store_depth.or(Some(true)),
                ..(**case).clone()
            }
        });
        self.add_labels();
        for row in self.precision.iter_mut().flatten() {
            mend_clipped_ground(&mut row.status, &mut row.clipped, &row.reason);
        }
        for row in self.fighting.iter_mut().flatten() {
            mend_clipped_ground(&mut row.status, &mut row.clipped, &row.reason);
        }
    }

    /// Labels the cases, unless the labels in the files tell them apart.
    fn add_labels(&mut self) {
        if are_usable(&CaseIndex::new(self.cases()), self.has_named_cases()) {
            return;
        }
        self.edit_cases(|case| CaseColumns { label: String::new(), ..(**case).clone() });
        let index = CaseIndex::new(self.cases());
        let parameters = index.cases.iter().map(|case| case.parameters());
        let by_parameters: HashMap<_, _> = parameters.zip(labels(&index.cases)).collect();
        self.edit_cases(|case| CaseColumns {
            label: by_parameters[&case.parameters()].clone(),
            ..(**case).clone()
        });
    }

    /// Replaces the case of every row. Rows that follow one another and share it go on sharing it.
    pub(crate) fn edit_cases(&mut self, edit: impl Fn(&Arc<CaseColumns>) -> CaseColumns) {
        fn of_file<R: Record>(
            rows: &mut Option<Vec<R>>,
            edit: &impl Fn(&Arc<CaseColumns>) -> CaseColumns,
        ) {
            let rows = rows.as_deref_mut().unwrap_or_default();
            for of_case in rows.chunk_by_mut(|a, b| Arc::ptr_eq(a.case(), b.case())) {
                let edited = Arc::new(edit(of_case[0].case()));
                of_case.iter_mut().for_each(|row| *row.case_mut() = edited.clone());
            }
        }
        of_file(&mut self.precision, &edit);
        of_file(&mut self.fighting, &edit);
        of_file(&mut self.timing, &edit);
        of_file(&mut self.frames, &edit);
    }
}

/// Version 0.3 called ground `clipped` where it was too near the horizon to judge.
fn mend_clipped_ground(status: &mut Status, clipped: &mut Option<f64>, reason: &str) {
    if *status == Status::Clipped && reason.starts_with("from this eye height") {
        *status = Status::Unjudged;
        *clipped = None;
    }
}
