//! Tells which rows belong to one case.

use std::collections::HashMap;
use std::sync::Arc;

use super::CaseColumns;

/// The distinct cases among some rows, numbered in the order of their first appearance.
pub struct CaseIndex<'a> {
    /// The first row's columns for each.
    pub cases: Vec<&'a CaseColumns>,
    /// Rows that follow one another share their columns, so most are known by address alone.
    by_address: HashMap<*const CaseColumns, usize>,
}

impl<'a> CaseIndex<'a> {
    /// Takes the case of every row.
    pub fn new(of_rows: impl IntoIterator<Item = &'a Arc<CaseColumns>>) -> Self {
        let mut cases = Vec::new();
        let mut by_parameters = HashMap::new();
        let mut by_address = HashMap::new();
        for case in of_rows {
            by_address.entry(Arc::as_ptr(case)).or_insert_with(|| {
                *by_parameters.entry((case.parameters(), &case.label)).or_insert_with(|| {
                    cases.push(&**case);
                    cases.len() - 1
                })
            });
        }
        Self { cases, by_address }
    }

    /// The number of a case that was given to [`Self::new`].
    pub fn number(&self, case: &Arc<CaseColumns>) -> usize {
        self.by_address[&Arc::as_ptr(case)]
    }
}
