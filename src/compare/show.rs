//! A comparison in words.

use std::collections::HashMap;

use super::{Change, Comparison};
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

    /// A line for each change; rows of one case that changed in the same way share one.
    fn lines(&self) -> Vec<Vec<String>> {
        let (mut lines, mut places) = (Vec::<(&Change, usize)>::new(), HashMap::new());
        for change in &self.changes {
            let place =
                *places.entry((&change.case, &change.difference.text)).or_insert(lines.len());
            match lines.get_mut(place) {
                Some((_, rows)) => *rows += 1,
                None => lines.push((change, 1)),
            }
        }
        let cells = |(change, rows): (&Change, usize)| {
            let row = if rows == 1 { change.row.clone() } else { counted(rows, "row") };
            vec![
                change.verdict.to_string(),
                change.case.clone(),
                row,
                change.difference.text.clone(),
            ]
        };
        lines.into_iter().map(cells).collect()
    }

    fn grid(&self) -> Grid {
        let rows = self.lines().into_iter().take(LISTED).collect();
        Grid { rows, ..Grid::new(4, ["verdict", "case", "row", "change"]) }
    }

    fn remarks(&self) -> Vec<String> {
        let more = self.lines().len().checked_sub(LISTED).filter(|more| *more > 0);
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
