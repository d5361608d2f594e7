//! The progress bar, which shows only on a terminal.

use indicatif::ProgressBar;

use crate::input::{Experiment, Plan};
use crate::results::Row;
use crate::text::show::progress_bar;

const TIMING_STEPS: u64 = 100;

pub struct Progress(ProgressBar);

impl Progress {
    /// A bar for the rows of `plan`, of which `done` are already measured.
    pub fn new(plan: &Plan, done: usize) -> Self {
        let rows = plan.rows(Experiment::Precision) + plan.rows(Experiment::Fighting);
        Self(progress_bar(rows as u64).with_position(done as u64))
    }

    /// Counts the rows of precision and fighting.
    pub fn rows(&self, rows: &[Row]) {
        let case = match rows.first() {
            Some(Row::Precision(row)) => &row.case,
            Some(Row::Fighting(row)) => &row.case,
            _ => return,
        };
        self.0.set_message(format!("measuring {}", case.label));
        self.0.inc(rows.len() as u64);
    }

    /// Starts over, for timing.
    pub fn timing(&self, share: f64) {
        self.0.set_message("timing");
        self.0.set_length(TIMING_STEPS);
        self.0.set_position((share * TIMING_STEPS as f64) as u64);
    }
}
