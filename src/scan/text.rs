//! A scan for the terminal.

use super::finding::Standing;
use super::summary::{CaseSummary, ScanSummary};
use super::words::Words;
use crate::text::show::{Grid, printable};

/// The findings of each case that the short form has in its table, and those whose cures it gives.
const ROWS: usize = 10;
const CURES: usize = 3;

impl ScanSummary {
    /// With `all`, every finding has its row and its cures.
    pub fn to_text(&self, all: bool) -> String {
        let words = Words(self);
        let mut text = printable(&words.overview(&self.cases[0])) + "\n";
        for case in self.cases.iter().filter(|_| !self.setup.model.triangles.is_empty()) {
            text += &format!("{}\n", printable(&words.verdict(case)));
            if !case.findings.is_empty() {
                text += &self.findings_text(case, all);
            }
        }
        text.extend(words.closing_lines().iter().map(|line| printable(line) + "\n"));
        text
    }

    pub(super) fn table(&self, case: &CaseSummary, rows: usize) -> Grid {
        let words = Words(self);
        let mut grid =
            Grid::new(3, ["", "status", "surfaces", "pixels", "gap", "area", "fights from"]);
        for (number, (finding, advice)) in (1..).zip(&case.findings).take(rows) {
            let repeats = Some(finding.pairs.len()).filter(|count| *count > 1);
            grid.rows.push(vec![
                format!("{number}"),
                finding.status().to_owned(),
                words.pair(finding.surfaces())
                    + &repeats.map_or(String::new(), |n| format!(", {n} times")),
                finding.counts.fighting().to_string(),
                words.gap(finding.gap()),
                words.area(finding.area()),
                words.fights_from(advice),
            ]);
        }
        grid
    }

    fn findings_text(&self, case: &CaseSummary, all: bool) -> String {
        let words = Words(self);
        let (rows, cures) =
            if all { (usize::MAX, usize::MAX) } else { (ROWS, CURES.div_ceil(self.cases.len())) };
        let mut lines = Vec::new();
        let new = (1..)
            .zip(&case.findings)
            .filter(|(_, (finding, _))| all || finding.standing() != Standing::Accepted);
        for (number, (finding, advice)) in new.take(cures) {
            lines.push(format!(
                "{number}. At {}{}. Pixels: {}; the threshold is {}.",
                words.place(finding.worst.place),
                words.file_camera(case, finding).map_or(String::new(), |c| format!(", from {c}")),
                words.symptoms(finding),
                finding.threshold
            ));
            for (index, cure) in words.cures(finding, advice).iter().enumerate() {
                let label = if index == 0 { "Cure:" } else { "  or:" };
                lines.push(format!("   {label} {}", cure.text));
                lines.extend(cure.engine_setting.iter().map(|code| format!("           {code}")));
            }
        }
        if case.findings.len() > cures {
            lines.push(format!(
                "--all shows all {} findings with their cures.",
                case.findings.len()
            ));
        }
        let lines: String = lines.iter().map(|line| printable(line) + "\n").collect();
        self.table(case, rows).plain() + &lines
    }
}
