//! A summary for a terminal, or in Markdown for a pull request.

use super::by_case::RunByCase;
use super::summary::{Room, SummaryTable, paragraphs};
use super::{probes, requirements};
use crate::results::StoredRun;
use crate::text::show::{markdown as escaped, printable};

const ROOM: Room = Room { cases: 40, width: 120 };

/// The tables of each run.
pub fn terminal(runs: &[StoredRun]) -> String {
    let mut text = String::new();
    for run in runs {
        text += &format!("{}\n", printable(&run.device()));
        if let Some(table) = requirements::of_run(run) {
            text += &(table.plain() + &paragraphs(&Vec::from_iter(conclusion(run))));
        }
        let probes = run.probe.as_deref().unwrap_or_default();
        let mut tables = RunByCase::new(run).tables(ROOM);
        if tables.is_empty() {
            tables = probes::tables(probes);
        }
        text.extend(tables.iter().map(SummaryTable::plain));
        if !probes.is_empty() {
            text += &format!("\n{}", paragraphs(&probes::verdict(probes)));
        }
        text.push('\n');
    }
    text
}

/// A section for each run.
pub fn markdown(runs: &[StoredRun]) -> String {
    let mut text = String::new();
    for run in runs {
        let by_case = RunByCase::new(run);
        let (device, finding) = (escaped(&run.device()), escaped(&by_case.headline()));
        text += &format!("## depthbench on {device}\n\n");
        if let Some(table) = requirements::of_run(run) {
            text.extend(conclusion(run).map(|sentence| format!("**{}**\n\n", escaped(&sentence))));
            text += &table_in_markdown(&table);
        }
        text += &format!("{finding}\n\n");
        for sentence in probes::verdict(run.probe.as_deref().unwrap_or_default()) {
            text += &format!("{}\n\n", escaped(&sentence));
        }
        for (heading, facts) in by_case.setup() {
            text += &format!("- {heading}: {}\n", escaped(&facts));
        }
        text.push('\n');
        text.extend(run.warnings().iter().map(|warning| format!("**{}**\n\n", escaped(warning))));
        text.extend(by_case.tables(ROOM).iter().map(table_in_markdown));
        if let Some(manifest) = &run.manifest {
            text += &format!("To reproduce:\n\n    {}\n\n", printable(&manifest.command));
        }
    }
    text
}

fn conclusion(run: &StoredRun) -> Option<String> {
    requirements::conclusion(run.requirements.as_deref()?)
}

fn table_in_markdown(table: &SummaryTable) -> String {
    let mut text = format!("### {}\n\n", table.heading);
    text.extend(table.grids.iter().map(|grid| grid.markdown() + "\n"));
    text.extend(table.notes.iter().map(|note| format!("{}\n\n", escaped(note))));
    text
}
