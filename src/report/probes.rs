//! The results of the probes, for people.

use super::summary::{SummaryTable, paragraphs};
use crate::common::distinct;
use crate::results::{ProbeResult, ProbeRow, Status};
use crate::text::show::{Grid, counted, listed, printable};

/// The most violations that a summary spells out. Later ones often follow from the first.
const SPELLED_OUT: usize = 4;

/// `in d16 and d24`, or `in every format`.
pub fn in_formats(formats: &[&str], all: &[ProbeRow]) -> String {
    let measured =
        distinct(all.iter().filter(|row| row.status == Status::Ok).map(|row| &*row.format));
    if measured.len() > 2 && measured.iter().all(|format| formats.contains(format)) {
        return "in every format".to_owned();
    }
    format!("in {}", listed(formats))
}

/// What a driver got wrong, with the clause that says so.
pub fn evidence(row: &ProbeRow) -> String {
    format!("{} (Vulkan specification, \"{}\")", row.detail, row.clause)
}

/// A sentence for each rule that is violated, the likeliest cause first.
fn violations(rows: &[ProbeRow]) -> Vec<String> {
    let violated = || rows.iter().filter(|row| row.is_violation());
    let sentence = |probe: &String| {
        let own: Vec<_> = violated().filter(|row| row.probe == *probe).collect();
        let formats: Vec<_> = own.iter().map(|row| &*row.format).collect();
        format!("VIOLATION of {probe} {}: {}.", in_formats(&formats, rows), evidence(own[0]))
    };
    distinct(violated().map(|row| &row.probe)).into_iter().map(sentence).collect()
}

/// Whether the driver keeps the rules, in a few sentences. Empty if no rule was tried.
pub fn verdict(rows: &[ProbeRow]) -> Vec<String> {
    let mut sentences = violations(rows);
    if sentences.len() > SPELLED_OUT {
        let more = counted(sentences.len() - SPELLED_OUT, "more rule");
        sentences.truncate(SPELLED_OUT);
        sentences.push(format!("The driver violates {more}; probe.csv has all."));
    }
    let kept = rows.iter().filter(|row| row.result == ProbeResult::Conforms);
    let kept = distinct(kept.map(|row| &row.probe)).len();
    if sentences.is_empty() && kept > 0 {
        sentences.push(format!(
            "The driver keeps the {} of Vulkan that could be probed.",
            counted(kept, "rule")
        ));
    }
    sentences
}

/// A table of the choices and one of the rules, each with a column for each format.
pub fn tables(rows: &[ProbeRow]) -> Vec<SummaryTable> {
    let formats = distinct(rows.iter().map(|row| &*row.format));
    let table = |heading: &str, of_rules: bool, notes: Vec<String>| {
        let mut grid = Grid::new(usize::MAX, ["probe"].iter().chain(&formats).copied());
        let own = || rows.iter().filter(|row| row.clause.is_empty() != of_rules);
        for probe in distinct(own().map(|row| &row.probe)) {
            let cell = |format: &&str| match own()
                .find(|row| row.probe == *probe && row.format == *format)
            {
                Some(row) if row.result != ProbeResult::NotApplicable => row.outcome(),
                _ => "-".to_owned(),
            };
            grid.rows.push([probe.clone()].into_iter().chain(formats.iter().map(cell)).collect());
        }
        (!grid.rows.is_empty()).then(|| SummaryTable {
            heading: heading.into(),
            grids: vec![grid],
            notes,
        })
    };
    let unknown = rows.iter().filter(|row| row.result == ProbeResult::Unknown);
    let unknown = unknown.map(|row| {
        format!("{} in {} fits no known pattern: {}.", row.probe, row.format, row.detail)
    });
    let tables = [
        table("What the driver chose, where Vulkan leaves a choice", false, unknown.collect()),
        table("Rules that Vulkan fixes", true, Vec::new()),
    ];
    tables.into_iter().flatten().collect()
}

/// What `depthbench probe` prints.
pub fn text(rows: &[ProbeRow]) -> String {
    let device =
        rows.first().map(|row| format!("{}; {}", row.device, row.driver)).unwrap_or_default();
    let tables: String = tables(rows).iter().map(SummaryTable::plain).collect();
    let violations = violations(rows);
    let verdict = if violations.is_empty() { verdict(rows) } else { violations };
    let verdict = paragraphs(&verdict);
    format!("{}\n{tables}\n{verdict}--csv adds the evidence for each result.\n", printable(&device))
}
