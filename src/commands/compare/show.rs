//! A comparison in words.

use super::comparison::{Comparison, RowChange};
use super::difference::Effect;
use super::tolerance::Rule;
use crate::common::distinct;
use crate::results::ProbeRow;
use crate::text::show::{Grid, counted, markdown as escaped, percent, printable, rounded};

/// The most causes, and the most kinds of change, that are listed; `--json` has them all.
const CAUSES: usize = 5;
const KINDS: usize = 6;

impl Comparison {
    fn headline(&self) -> String {
        let other = self.changes.iter().filter(|c| c.difference.effect == Effect::Change).count();
        let other = if other == 0 {
            String::new()
        } else {
            format!(", {}", counted(other, "other change"))
        };
        format!(
            "{}: {}{other} and {} in {}",
            if self.passed { "PASS" } else { "FAIL" },
            counted(self.regressions, "regression"),
            counted(self.improvements, "improvement"),
            counted(self.matched, "matched row")
        )
    }

    /// The first causes, and the last, which says what the changed rows have in common.
    fn cause_lines(&self) -> Vec<String> {
        match &self.causes[..] {
            [others @ .., last] if self.causes.len() > CAUSES => {
                let (first, rest) = others.split_at(CAUSES - 2);
                let more = format!("{}; --json lists all", counted(rest.len(), "more cause"));
                [first, &[last.clone(), more]].concat()
            }
            all => all.to_vec(),
        }
    }

    /// A line for each kind of change, with its worst row.
    fn lines(&self) -> Vec<Vec<String>> {
        let of_cases = || self.changes.iter().filter(|change| change.file != ProbeRow::FILE);
        let kind = |change: &RowChange| {
            let difference = &change.difference;
            let text = (difference.baseline.is_none()).then(|| difference.text.clone());
            (difference.effect, difference.metric, text)
        };
        let line = |wanted| {
            let mut alike = of_cases().filter(|change| kind(change) == wanted);
            let RowChange { case, row, difference, .. } = alike.next()?;
            let rows = (1 + alike.count()).to_string();
            Some(vec![
                difference.effect.to_string(),
                case.clone(),
                row.clone(),
                difference.text.clone(),
                rows,
            ])
        };
        distinct(of_cases().map(kind)).into_iter().filter_map(line).collect()
    }

    fn grid(&self) -> Option<Grid> {
        let rows: Vec<_> = self.lines().into_iter().take(KINDS).collect();
        let header = ["verdict", "worst case", "row", "change", "rows like it"];
        (!rows.is_empty()).then(|| Grid { rows, ..Grid::new(4, header) })
    }

    fn remarks(&self) -> Vec<String> {
        let mut remarks = Vec::new();
        let not_listed = self.lines().len().saturating_sub(KINDS);
        if not_listed > 0 {
            remarks.push(format!(
                "{} of change not shown; --json lists all",
                counted(not_listed, "more kind")
            ));
        }
        if self.added > 0 {
            remarks.push(format!("{} had no baseline", counted(self.added, "new row")));
        }
        remarks.extend(self.notes.iter().cloned());
        remarks.push(self.rule_applied());
        remarks.extend(self.smallest_change().filter(|_| self.rule != Rule::Exact));
        remarks.push(if self.given.timing {
            format!("Frame time: {}", self.timing)
        } else {
            "Frame time: not judged; add --timing to judge it".to_owned()
        });
        remarks
    }

    fn rule_applied(&self) -> String {
        let rule = match self.rule {
            Rule::Exact => "exact, so any change fails, for the better too",
            Rule::Strict => {
                "strict, because the same seed, trials and driver give the same rows. They may \
                 differ only by digits lost in a spreadsheet"
            }
            Rule::Noise => {
                "sampling noise is allowed, because the seed, the trials, the driver or the method \
                 differs. To test a driver, use --exact"
            }
        };
        match (self.given.factor, self.given.share) {
            (None, None) => format!("Rule: {rule}"),
            (Some(_), None) => format!("Rule: your --threshold for lengths; for shares, {rule}"),
            (None, Some(_)) => {
                format!("Rule: your --share-threshold for shares; for lengths, {rule}")
            }
            (Some(_), Some(_)) => "Rule: your thresholds, with no other allowance".to_owned(),
        }
    }

    fn smallest_change(&self) -> Option<String> {
        let caught = self.smallest_caught;
        let mut parts = Vec::new();
        if let Some(factor) = caught.factor {
            parts.push(format!("a safe gap over {} times wider", rounded(factor, 3)));
        }
        match caught.share {
            Some(share) if share < 1e-6 => parts.push("one wrong pixel in a clean row".to_owned()),
            Some(share) => parts.push(format!("a clean row over {} wrong", percent(share))),
            None => {}
        }
        if let Some(factor) = caught.time {
            parts.push(format!("a frame over {} times slower", rounded(factor, 3)));
        }
        (!parts.is_empty())
            .then(|| format!("Smallest change that would fail: {}", parts.join("; ")))
    }

    /// For a terminal.
    pub fn terminal(&self) -> String {
        let sentences = |texts: Vec<String>, start: &str| -> String {
            texts.iter().map(|text| format!("{start}{}.\n", printable(text))).collect()
        };
        let table = self.grid().map(|grid| grid.plain()).unwrap_or_default();
        let (causes, remarks) =
            (sentences(self.cause_lines(), "- "), sentences(self.remarks(), ""));
        format!("{}\n{causes}{table}{remarks}", self.headline())
    }

    /// For a pull request.
    pub fn markdown(&self) -> String {
        let list = |texts: Vec<String>| -> String {
            texts.iter().map(|text| format!("- {}.\n", escaped(text))).collect()
        };
        let parts = [
            format!("## depthbench {}\n", self.headline()),
            list(self.cause_lines()),
            self.grid().map(|grid| grid.markdown()).unwrap_or_default(),
            list(self.remarks()),
        ];
        parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n")
    }
}
