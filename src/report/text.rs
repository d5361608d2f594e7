//! A summary for a terminal, or in Markdown for a pull request.

use super::by_case::RunByCase;
use crate::results::StoredRun;
use crate::text::show::{markdown as escaped, printable};

/// The most rows in a table of text.
const ROWS: usize = 40;

/// One screen for each run.
pub fn terminal(runs: &[StoredRun]) -> String {
    let mut text = String::new();
    for by_case in RunByCase::of(runs) {
        text += &format!("{}\n", printable(&by_case.run.device()));
        for table in by_case.tables(ROWS) {
            text += &format!("\n{}\n{}", table.heading, table.grid.plain());
            text.extend(table.notes.iter().map(|note| format!("{}\n", printable(note))));
        }
        text.push('\n');
    }
    text
}

/// A section for each run.
pub fn markdown(runs: &[StoredRun]) -> String {
    let mut text = String::new();
    for by_case in RunByCase::of(runs) {
        let (device, finding) = (escaped(&by_case.run.device()), escaped(&by_case.headline()));
        text += &format!("## depthbench on {device}\n\n{finding}\n\n");
        text.extend(
            by_case.run.warnings().iter().map(|warning| format!("**{}**\n\n", escaped(warning))),
        );
        for table in by_case.tables(ROWS) {
            text += &format!("### {}\n\n{}\n", table.heading, table.grid.markdown());
            text.extend(table.notes.iter().map(|note| format!("{}\n\n", escaped(note))));
        }
        if let Some(manifest) = &by_case.run.manifest {
            text += &format!("To reproduce:\n\n    {}\n\n", printable(&manifest.command));
        }
    }
    text
}
