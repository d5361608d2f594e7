//! How far a run is: a bar on a terminal, or lines of text for a program or a log.

use std::cell::{Cell, RefCell};

use indicatif::ProgressBar;

use crate::input::{Experiment, Plan};
use crate::results::Row;
use crate::text::show::progress_bar;

/// Takes a line such as `40% timing`.
pub type PrintLine = fn(&str);

pub struct Progress {
    shown_as: ShownAs,
    /// The rows of precision and fighting, and how many of them are done.
    rows: usize,
    done: Cell<usize>,
}

enum ShownAs {
    Bar(ProgressBar),
    Lines { print: PrintLine, last: RefCell<String> },
}

impl Progress {
    /// For the rows of `plan`, of which `done` are already measured.
    pub fn new(plan: &Plan, done: usize, print_line: Option<PrintLine>) -> Self {
        let shown_as = match print_line {
            Some(print) => ShownAs::Lines { print, last: RefCell::default() },
            None => ShownAs::Bar(progress_bar(100)),
        };
        let rows = plan.rows(Experiment::Precision) + plan.rows(Experiment::Fighting);
        let progress = Self { shown_as, rows: rows.max(1), done: Cell::new(done) };
        progress.show(0.0, "starting");
        progress
    }

    /// Counts the rows of precision and fighting.
    pub fn rows(&self, rows: &[Row]) {
        let case = match rows.first() {
            Some(Row::Precision(row)) => &row.case,
            Some(Row::Fighting(row)) => &row.case,
            _ => return,
        };
        self.done.set(self.done.get() + rows.len());
        self.show(self.done.get() as f64 / self.rows as f64, &format!("measuring {}", case.label));
    }

    /// Starts over, for timing.
    pub fn timing(&self, share: f64) {
        self.show(share, "timing");
    }

    pub fn requirements(&self) {
        self.show(1.0, "checking the requirements");
    }

    fn show(&self, share: f64, step: &str) {
        let percent = (100.0 * share) as u64;
        match &self.shown_as {
            ShownAs::Bar(bar) => {
                bar.set_message(step.to_owned());
                bar.set_position(percent);
            }
            ShownAs::Lines { print, last } => {
                let line = format!("{percent}% {step}");
                if last.replace(line.clone()) != line {
                    print(&line);
                }
            }
        }
    }
}
