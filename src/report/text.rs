//! A summary for a terminal, or in Markdown for a pull request.

use super::by_case::RunByCase;
use super::summary::Room;
use crate::results::StoredRun;
use crate::text::show::{Grid, markdown as escaped, printable, wrapped};

const ROOM: Room = Room { cases: 40, width: 120 };
/// The characters in a line of a note.
const NOTE_WIDTH: usize = 100;

/// The tables of each run.
pub fn terminal(runs: &[StoredRun]) -> String {
    let mut text = String::new();
    for run in runs {
        text += &format!("{}\n", printable(&run.device()));
        for table in RunByCase::new(run).tables(ROOM) {
            let grids: Vec<_> = table.grids.iter().map(Grid::plain).collect();
            text += &format!("\n{}\n{}", table.heading, grids.join("\n"));
            let lines = table.notes.iter().flat_map(|note| wrapped(&printable(note), NOTE_WIDTH));
            text.extend(lines.map(|line| line + "\n"));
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
        text += &format!("## depthbench on {device}\n\n{finding}\n\n");
        for (heading, facts) in by_case.setup() {
            text += &format!("- {heading}: {}\n", escaped(&facts));
        }
        text.push('\n');
        text.extend(run.warnings().iter().map(|warning| format!("**{}**\n\n", escaped(warning))));
        for table in by_case.tables(ROOM) {
            text += &format!("### {}\n\n", table.heading);
            text.extend(table.grids.iter().map(|grid| grid.markdown() + "\n"));
            text.extend(table.notes.iter().map(|note| format!("{}\n\n", escaped(note))));
        }
        if let Some(manifest) = &run.manifest {
            text += &format!("To reproduce:\n\n    {}\n\n", printable(&manifest.command));
        }
    }
    text
}
