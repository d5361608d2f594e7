//! The tables that sum a run up, in whatever form it is shown. Each cell is from one row.

use super::by_case::{CaseRows, RunByCase, sorted};
use super::distances;
use super::snapping::Snapping;
use crate::common::distinct;
use crate::results::{FightingRow, PrecisionRow, Status};
use crate::text::show::{Grid, counted, percent, printable, rounded, wrapped};
use crate::text::units::Lengths;

/// The most different reasons under a table.
const REASONS: usize = 8;
/// Up to this many distances, fighting is shown for each. Beyond it, it is averaged.
const MOST_FIGHTING_DISTANCES: usize = 40;

/// Explains the columns that are headed `snapped`.
const SNAPPED_NOTE: &str = "snapped: the safe gap at the same distance with vertices rounded to \
    1/256 pixel, as on a GPU (emulated). This device does not round them, and the other figure is \
    its own.";

/// A table with its heading and the notes under it.
pub struct SummaryTable {
    pub heading: String,
    /// Several if cases have different distances, or if one would be too wide.
    pub grids: Vec<Grid>,
    pub notes: Vec<String>,
}

/// How much a form of output has room for.
#[derive(Clone, Copy)]
pub struct Room {
    /// The cases in a table.
    pub cases: usize,
    /// The characters in a line.
    pub width: usize,
}

/// A line of a table that has distances across.
struct TableLine<'a> {
    label: String,
    distances: Vec<f64>,
    /// Its cells at one of those distances.
    cells: Box<dyn Fn(f64) -> Vec<String> + 'a>,
}

/// Each text on lines of its own, which fit a terminal.
pub fn paragraphs(texts: &[String]) -> String {
    const WIDTH: usize = 100;
    texts.iter().flat_map(|text| wrapped(&printable(text), WIDTH)).map(|line| line + "\n").collect()
}

/// A safe gap, or the status that says why there is none.
pub fn gap_text(lengths: Lengths, gap: Option<f64>, status: Status) -> String {
    match (gap, status) {
        (Some(gap), _) => lengths.to_digits(gap, 2),
        (None, Status::Ok) => Status::Unresolved.to_string(),
        (None, status) => status.to_string(),
    }
}

/// `31 mm (28 mm to 34 mm)`
pub fn percentile_text(lengths: Lengths, row: &PrecisionRow) -> Option<String> {
    let end = |end: Option<f64>| end.map_or("unknown".to_owned(), |gap| lengths.to_digits(gap, 2));
    let [low, high] = [row.safe_gap_p95_ci_low, row.safe_gap_p95_ci_high].map(end);
    Some(format!("{} ({low} to {high})", lengths.to_digits(row.safe_gap_p95?, 2)))
}

impl RunByCase<'_> {
    /// The tables of a summary.
    pub fn tables(&self, room: Room) -> Vec<SummaryTable> {
        let gaps = self.gap_table(room);
        let fighting = gaps.is_none().then(|| self.fighting_table(room)).flatten();
        let tables = [
            gaps,
            self.crossing_table(room),
            self.lines_table(room),
            self.sky_table(room),
            fighting,
            self.cost_table(room),
        ];
        let mut tables: Vec<_> = tables.into_iter().flatten().collect();
        let reasons = distinct(self.cases.iter().filter_map(CaseRows::unusable));
        if let Some(first) = tables.first_mut() {
            let notes =
                reasons.iter().take(REASONS).map(|(status, why)| format!("{status}: {why}."));
            first.notes.extend(notes);
        }
        tables
    }

    fn gap_table(&self, room: Room) -> Option<SummaryTable> {
        let lengths = self.run.lengths();
        let has_snapped = self.has(|row| row.safe_gap_snapped);
        let cells = |row: &PrecisionRow| {
            let gaps =
                [row.safe_gap].into_iter().chain(has_snapped.then_some(row.safe_gap_snapped));
            gaps.map(|gap| gap_text(lengths, gap, row.status)).collect()
        };
        let more_columns: &[&str] = if has_snapped { &["snapped"] } else { &[] };
        let lines = self.precision_lines(|_| true, &cells);
        let mut table = self.by_distance("Safe gap by distance", lines, more_columns, room)?;
        table.notes.extend(has_snapped.then(|| SNAPPED_NOTE.to_owned()));
        let shows = |status: Status| {
            let mut cells = table.grids.iter().flat_map(|grid| &grid.rows).flatten();
            cells.any(|cell| cell == status.name())
        };
        let rows = || self.run.precision.iter().flatten();
        let mut notes = Vec::new();
        if shows(Status::Unresolved) {
            let unresolved = rows().filter(|row| row.status == Status::Unresolved);
            let loses_pixels =
                unresolved.into_iter().any(|row| row.drawn.is_some_and(|drawn| drawn < 1.0));
            let or_lost = if loses_pixels {
                ", or the surface loses pixels even when it is drawn alone; the column `reason` says which"
            } else {
                ""
            };
            notes.push(format!("unresolved: no gap that fits the frustum is safe{or_lost}."));
        }
        if shows(Status::Unjudged) {
            let reasons =
                rows().filter(|row| row.status == Status::Unjudged).map(|row| &row.reason);
            let reasons = distinct(reasons).into_iter().take(REASONS);
            notes.extend(reasons.map(|reason| format!("unjudged: {reason}.")));
        }
        let has_repeats = |case: &CaseRows| {
            case.precision.windows(2).any(|pair| pair[0].distance == pair[1].distance)
        };
        if self.cases.iter().any(has_repeats) {
            notes.push("Some cases have two rows for one distance, and the first is shown.".into());
        }
        let remarks = rows().filter(|row| row.status == Status::Ok && !row.reason.is_empty());
        let remarks = distinct(remarks.map(|row| (&row.case.format, &row.reason)));
        notes.extend(
            remarks.iter().take(REASONS).map(|(format, why)| format!("In {format}, {why}.")),
        );
        table.notes.extend(notes);
        Some(table)
    }

    /// The 95th percentiles with their intervals, for a page.
    pub(super) fn percentile_table(&self, room: Room) -> Option<SummaryTable> {
        let lengths = self.run.lengths();
        let cells = |row: &PrecisionRow| {
            vec![
                percentile_text(lengths, row)
                    .unwrap_or_else(|| gap_text(lengths, None, row.status)),
            ]
        };
        let is_measured = self.has(|row| row.safe_gap_p95);
        let heading = "95th percentile of the gap, with its 95% confidence interval";
        let mut table =
            self.by_distance(heading, self.precision_lines(|_| is_measured, &cells), &[], room)?;
        if self.has(|row| row.safe_gap_snapped) {
            table.heading += ", without snapping";
            table.notes.push("To cite a figure for a GPU, run again with --snap 8.".to_owned());
        }
        Some(table)
    }

    fn crossing_table(&self, room: Room) -> Option<SummaryTable> {
        let cells = |row: &PrecisionRow| {
            vec![row.band_pixels.map_or(row.status.to_string(), |pixels| rounded(pixels, 2))]
        };
        let lines = self.precision_lines(|case| case.columns.angle.is_some(), &cells);
        let heading = "Band that flickers where surfaces cross, in pixels";
        let mut table = self.by_distance(heading, lines, &[], room)?;
        table.notes.push("The band is computed from the safe gap of parallel quads.".to_owned());
        Some(table)
    }

    fn lines_table(&self, room: Room) -> Option<SummaryTable> {
        let lengths = self.run.lengths();
        let cells = |row: &PrecisionRow| {
            let wall = row.thinnest_wall.map_or("none".into(), |wall| lengths.to_digits(wall, 2));
            let measured = row.line_drawn.map(|drawn| format!("{}, {wall}", percent(drawn)));
            vec![measured.unwrap_or_else(|| row.status.to_string())]
        };
        let lines = self.precision_lines(|case| case.columns.line_width.is_some(), &cells);
        let heading =
            "Lines on faces: the share that is drawn, and the thinnest wall that hides them";
        self.by_distance(heading, lines, &[], room)
    }

    fn sky_table(&self, room: Room) -> Option<SummaryTable> {
        let mut grid = Grid::new(1, ["case", "survives"]);
        for case in &self.cases {
            let skies = case.precision.iter().filter(|row| row.distance.is_infinite());
            let cells = skies.map(|row| match (row.drawn, row.status) {
                (Some(drawn), Status::Ok) => percent(drawn),
                (Some(drawn), status) => format!("{} ({status})", percent(drawn)),
                (None, status) => status.to_string(),
            });
            grid.rows.extend(cells.map(|cell| vec![case.label().to_owned(), cell]));
        }
        SummaryTable::of_grid("A sky at infinity", grid, room)
    }

    fn fighting_table(&self, room: Room) -> Option<SummaryTable> {
        let rows = self.run.fighting.iter().flatten();
        if sorted(rows.map(|row| row.distance)).len() > MOST_FIGHTING_DISTANCES {
            return self.mean_fighting_table(room);
        }
        let mut lines = Vec::new();
        for case in &self.cases {
            let gaps = sorted(case.fighting.iter().map(|row| row.gap));
            for (&gap, text) in gaps.iter().zip(distances::labels(self.run.lengths(), &gaps)) {
                let rows = move || case.fighting.iter().filter(move |row| row.gap == gap);
                let cells = move |distance| {
                    let row = rows().find(|row| row.distance == distance);
                    Vec::from_iter(
                        row.map(|row| row.wrong().map_or(row.status.to_string(), percent)),
                    )
                };
                lines.push(TableLine {
                    label: format!("{}, gap {text}", case.label()),
                    distances: sorted(rows().map(|row| row.distance)),
                    cells: Box::new(cells),
                });
            }
        }
        let mut table = self.by_distance("Wrong pixels by distance", lines, &[], room)?;
        if self.cases.iter().all(|case| case.snapping == Snapping::Absent) {
            table.notes.push("These are without a GPU's snapping, which --snap 8 adds.".to_owned());
        }
        if self.cases.iter().any(|case| case.columns.angle.is_some()) {
            table.notes.push("For surfaces that cross, these are of parallel quads.".to_owned());
        }
        Some(table)
    }

    fn mean_fighting_table(&self, room: Room) -> Option<SummaryTable> {
        let shares: [fn(&FightingRow) -> Option<f64>; 4] =
            [|r| r.tied, |r| r.inverted, |r| r.missing, |r| r.speckled];
        let mut grid = Grid::new(1, ["case", "tied", "inverted", "missing", "speckled"]);
        for case in self.cases.iter().filter(|case| !case.fighting.is_empty()) {
            let cells = shares.map(|share| {
                mean(&case.fighting, share).map_or(case.fighting[0].status.to_string(), percent)
            });
            grid.rows.push([case.label().to_owned()].into_iter().chain(cells).collect());
        }
        let heading = "Fighting, as the mean over all distances and gaps";
        let mut table = SummaryTable::of_grid(heading, grid, room)?;
        table.notes.push("There are too many distances to list; fighting.csv has each.".to_owned());
        Some(table)
    }

    /// A line for each wanted case, with the `cells` of its rows of precision.
    fn precision_lines<'s>(
        &'s self,
        is_wanted: impl Fn(&CaseRows) -> bool,
        cells: &'s dyn Fn(&PrecisionRow) -> Vec<String>,
    ) -> Vec<TableLine<'s>> {
        let line = |case: &'s CaseRows| TableLine {
            label: case.label().to_owned(),
            distances: case.distances(),
            cells: Box::new(move |z| case.precision_at(z).map(cells).unwrap_or_default()),
        };
        let lines = self.cases.iter().filter(|case| is_wanted(case)).map(line);
        lines.filter(|line| !line.distances.is_empty()).collect()
    }

    /// A table with a column for each distance, and `more_columns` after each of those.
    fn by_distance(
        &self,
        heading: &str,
        mut lines: Vec<TableLine>,
        more_columns: &[&str],
        room: Room,
    ) -> Option<SummaryTable> {
        let mut notes = Vec::from_iter(note_on_lines_left_out(lines.len(), room));
        lines.truncate(room.cases);
        let mut grids = Vec::new();
        for all in distinct(lines.iter().map(|line| &line.distances)) {
            let shown = self.shown_distances(all);
            if shown.len() < all.len() {
                let (shown, all) = (shown.len(), all.len());
                notes.push(format!("These are {shown} of {all} distances; the CSV file has all."));
            }
            let header =
                distances::labels(self.run.lengths(), &shown).into_iter().flat_map(|text| {
                    [text].into_iter().chain(more_columns.iter().map(|name| (*name).to_owned()))
                });
            let mut grid = Grid::new(1, ["case".to_owned()].into_iter().chain(header));
            for line in lines.iter().filter(|line| line.distances == *all) {
                let cells = shown.iter().flat_map(|distance| (line.cells)(*distance));
                grid.rows.push([line.label.clone()].into_iter().chain(cells).collect());
            }
            grids.extend(grid.split_to_fit(room.width, 1 + more_columns.len()));
        }
        let notes = distinct(notes);
        (!grids.is_empty()).then(|| SummaryTable { heading: heading.to_owned(), grids, notes })
    }
}

impl SummaryTable {
    /// For a terminal, after a blank line.
    pub fn plain(&self) -> String {
        let grids: Vec<_> = self.grids.iter().map(Grid::plain).collect();
        format!("\n{}\n{}{}", self.heading, grids.join("\n"), paragraphs(&self.notes))
    }

    /// `None` if the grid has no rows.
    pub(super) fn of_grid(heading: &str, mut grid: Grid, room: Room) -> Option<Self> {
        let notes = Vec::from_iter(note_on_lines_left_out(grid.rows.len(), room));
        grid.rows.truncate(room.cases);
        (!grid.rows.is_empty()).then(|| Self { heading: heading.into(), grids: vec![grid], notes })
    }
}

fn note_on_lines_left_out(lines: usize, room: Room) -> Option<String> {
    let left_out = lines.checked_sub(room.cases).filter(|count| *count > 0)?;
    Some(format!("The table leaves out {}; the CSV file has all.", counted(left_out, "more line")))
}

/// The mean of a share, over the rows that have it.
pub fn mean(rows: &[&FightingRow], share: fn(&FightingRow) -> Option<f64>) -> Option<f64> {
    let shares: Vec<_> = rows.iter().filter_map(|row| share(row)).collect();
    (!shares.is_empty()).then(|| shares.iter().sum::<f64>() / shares.len() as f64)
}
