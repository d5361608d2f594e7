//! A summary for a terminal, or in Markdown for a pull request.

use super::outline::Outline;
use crate::results::StoredRun;
use crate::text::show::{markdown as escaped, printable};

/// The most rows in a table of text.
const ROWS: usize = 40;

/// One screen for each run.
pub fn terminal(runs: &[StoredRun]) -> String {
    let mut text = String::new();
    for outline in Outline::of(runs) {
        text += &format!("{}\n", printable(&outline.run.device()));
        for table in outline.tables(ROWS) {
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
    for outline in Outline::of(runs) {
        let (device, finding) = (escaped(&outline.run.device()), escaped(&outline.finding()));
        text += &format!("## depthbench on {device}\n\n{finding}\n\n");
        text.extend(
            outline.run.warnings().iter().map(|warning| format!("**{}**\n\n", escaped(warning))),
        );
        for table in outline.tables(ROWS) {
            text += &format!("### {}\n\n{}\n", table.heading, table.grid.markdown());
            text.extend(table.notes.iter().map(|note| format!("{}\n\n", escaped(note))));
        }
        if let Some(manifest) = &outline.run.manifest {
            text += &format!("To reproduce:\n\n    {}\n\n", printable(&manifest.command));
        }
    }
    text
}
