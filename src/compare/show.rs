//! A comparison in words.

use super::Comparison;
use crate::text::show::{Grid, counted, markdown as escaped, printable};

/// The most changes that are listed; `--json` has them all.
const LISTED: usize = 30;

impl Comparison {
    fn headline(&self) -> String {
        format!(
            "{}: {} and {} in {}",
            if self.passed { "PASS" } else { "FAIL" },
            counted(self.regressions, "regression"),
            counted(self.improvements, "improvement"),
            counted(self.matched, "matched row")
        )
    }

    fn grid(&self) -> Grid {
        let mut grid = Grid::new(4, ["verdict", "case", "row", "change"]);
        let rows = self.changes.iter().take(LISTED);
        grid.rows = rows
            .map(|c| {
                vec![
                    c.verdict.to_string(),
                    c.case.clone(),
                    c.row.clone(),
                    c.difference.text.clone(),
                ]
            })
            .collect();
        grid
    }

    fn remarks(&self) -> Vec<String> {
        let more = self.changes.len().checked_sub(LISTED).filter(|more| *more > 0);
        let timing = match self.thresholds.time {
            Some(_) => format!("Frame time: {}", self.timing),
            None => "Frame time: inconclusive, as it counts only with --timing".to_owned(),
        };
        (more
            .map(|more| format!("{} not shown; --json lists all", counted(more, "more change")))
            .into_iter())
        .chain(
            (self.added > 0).then(|| format!("{} had no baseline", counted(self.added, "new row"))),
        )
        .chain(self.notes.iter().cloned())
        .chain([timing])
        .collect()
    }

    /// For a terminal.
    pub fn terminal(&self) -> String {
        let table = if self.changes.is_empty() { String::new() } else { self.grid().plain() };
        let remarks: String =
            self.remarks().iter().map(|remark| format!("{}.\n", printable(remark))).collect();
        format!("{}\n{table}{remarks}", self.headline())
    }

    /// For a pull request.
    pub fn markdown(&self) -> String {
        let table =
            if self.changes.is_empty() { String::new() } else { self.grid().markdown() + "\n" };
        let remarks: String =
            self.remarks().iter().map(|remark| format!("- {}.\n", escaped(remark))).collect();
        format!("## depthbench {}\n\n{table}{remarks}", self.headline())
    }
}
