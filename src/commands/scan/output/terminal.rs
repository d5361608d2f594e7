//! A scan for the terminal.

use super::phrases::{Phrases, doubt};
use crate::commands::scan::findings::Status;
use crate::commands::scan::result::{CaseResult, Scan};
use crate::text::show::{Grid, printable};

/// The findings of each case that the short form has in its table, and those whose cures it gives.
const ROWS: usize = 10;
const CURES: usize = 3;

impl Scan {
    /// With `all`, every finding has its row and its cures.
    pub fn to_text(&self, all: bool) -> String {
        let phrases = Phrases(self);
        let mut legend = phrases.legend();
        let mut text = printable(&phrases.overview(&self.cases[0])) + "\n";
        for case in self.cases.iter().filter(|_| !self.plan.model.triangles.is_empty()) {
            text += &format!("{}\n", printable(&phrases.verdict(case)));
            if !case.findings.is_empty() {
                text += &self.table(case, if all { usize::MAX } else { ROWS }).plain();
                // It stands once, under the first table.
                text.extend(legend.drain(..).map(|line| format!("  {line}\n")));
                text += &self.cures_text(case, all);
            }
        }
        text.extend(phrases.closing_lines().iter().map(|line| printable(line) + "\n"));
        text
    }

    pub fn table(&self, case: &CaseResult, rows: usize) -> Grid {
        let phrases = Phrases(self);
        let mut grid =
            Grid::new(3, ["", "status", "surfaces", "pixels", "gap", "area", "fights from"]);
        for (number, finding) in (1..).zip(&case.findings).take(rows) {
            let repeats = Some(finding.pairs.len()).filter(|count| *count > 1);
            grid.rows.push(vec![
                format!("{number}"),
                finding.status.to_string(),
                phrases.pair(finding.surfaces())
                    + &repeats.map_or(String::new(), |n| format!(", {n} times")),
                finding.counts.fighting().to_string(),
                phrases.gap(finding.gap()),
                phrases.area(finding.area()),
                phrases.fights_from(finding),
            ]);
        }
        grid
    }

    fn cures_text(&self, case: &CaseResult, all: bool) -> String {
        let phrases = Phrases(self);
        let cures = if all { usize::MAX } else { CURES.div_ceil(self.cases.len()) };
        let mut lines = Vec::new();
        let new = (1..).zip(&case.findings).filter(|(_, finding)| {
            all || ![Status::Accepted, Status::Underside].contains(&finding.status)
        });
        for (number, finding) in new.take(cures) {
            lines.push(format!(
                "{number}. At {}, seen from {}. Pixels: {}.",
                phrases.place_with_axis(finding),
                phrases.file_camera(case, finding).unwrap_or_else(|| phrases
                    .place(case.plan.views[finding.worst.view].case.camera.pose.eye, finding)),
                phrases.symptoms(finding)
            ));
            lines.extend(finding.doubt().map(|own| format!("   Uncertain: {}.", doubt(own))));
            for (index, cure) in phrases.cures(finding).iter().enumerate() {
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
        lines.iter().map(|line| printable(line) + "\n").collect()
    }
}
