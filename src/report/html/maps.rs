//! Where a case fights: a map with what was swept across, and the gap upward.

use maud::{Markup, html};

use super::axis::tenth;
use super::figure::{AXIS_HEIGHT, Figure, Figures, PLOT_ACROSS};
use super::series::{Across, Report, Series};
use crate::report::by_case::sorted;
use crate::results::FightingRow;
use crate::text::show::{length, percent, round_to};

/// The most cells across and up; beyond that, a cell shows the worst of the rows that fall in it.
const COLUMNS: usize = 32;
const ROWS: usize = 16;
/// Up to this many columns, each cell has its figure written in it.
const WRITTEN_COLUMNS: usize = 5;
const CELL_HEIGHT: f64 = 18.0;

/// The class of each shade of a cell, the most wrong pixels that it stands for, and its meaning.
const SHADES: [(&str, f64, &str); 5] = [
    ("shade0", 0.0, "no wrong pixel"),
    ("shade1", 0.01, "up to 1%"),
    ("shade2", 0.1, "up to 10%"),
    ("shade3", 0.5, "up to 50%"),
    ("shade4", 1.0, "more"),
];

/// The key to the maps.
pub fn legend() -> Markup {
    html! {
        ul.legend {
            @for (class, _, meaning) in SHADES {
                li {
                    svg width="16" height="16" aria-hidden="true" { rect class=(class) width="16" height="16" {} }
                    (meaning)
                }
            }
            li { "A blank was not measured; fighting.csv says why." }
        }
    }
}

/// A map for each series.
pub fn figures(report: &Report, most: usize) -> Figures {
    let series =
        report.series(|case| case.fighting.iter().map(|row| (row.distance, *row)).collect());
    Figures::of(&series, most, |series| map(series, report.across))
}

/// The values along one side of a map, sorted into its cells.
struct Side {
    values: Vec<f64>,
    cells: usize,
}

impl Side {
    fn new(values: impl IntoIterator<Item = f64>, most: usize) -> Self {
        let values = sorted(values);
        Self { cells: values.len().clamp(1, most), values }
    }

    fn cell_of(&self, value: f64) -> usize {
        let rank = self.values.partition_point(|other| *other < value);
        (rank * self.cells / self.values.len().max(1)).min(self.cells - 1)
    }

    fn first_in(&self, cell: usize) -> Option<f64> {
        self.values.get((cell * self.values.len()).div_ceil(self.cells)).copied()
    }
}

fn map(series: &Series<&FightingRow>, across: Across) -> Figure {
    let snapping = [(series.name.as_str(), series.case.rows.snapping)];
    let shown = if across == Across::Setting("snap") { &[][..] } else { &snapping };
    let mut figure = Figure::with_snapping(&series.name, "", shown);
    if let Some((_, reason)) = series.case.rows.unusable() {
        figure.add_note(&format!("Not measured: {reason}."));
        return figure;
    }
    let xs = Side::new(series.points.iter().map(|(x, _)| *x), COLUMNS);
    let gaps = Side::new(series.points.iter().map(|(_, row)| row.gap), ROWS);
    let mut cells: Vec<Option<&FightingRow>> = vec![None; xs.cells * gaps.cells];
    for &(x, row) in series.points.iter().filter(|(_, row)| row.wrong().is_some()) {
        let cell = &mut cells[gaps.cell_of(row.gap) * xs.cells + xs.cell_of(x)];
        *cell = Some(cell.filter(|worst| worst.wrong() >= row.wrong()).unwrap_or(row));
    }

    let [left, right] = PLOT_ACROSS;
    let step = (right - left) / xs.cells as f64;
    let bottom = gaps.cells as f64 * CELL_HEIGHT;
    let middle_of = |column: usize| tenth(left + step * (column as f64 + 0.5));
    let top_of = |row: usize| bottom - CELL_HEIGHT * (row + 1) as f64;
    let width = tenth(step - 1.0);
    let mut outlines = SHADES.map(|_| String::new());
    let mut figures = Vec::new();
    for (index, row) in cells.iter().enumerate() {
        let Some((row, wrong)) = row.and_then(|row| Some((row, row.wrong()?))) else { continue };
        let (column, y) = (index % xs.cells, top_of(index / xs.cells));
        let shade = SHADES.iter().position(|(_, most, _)| wrong <= *most).unwrap_or(0);
        let x = tenth(left + step * column as f64);
        outlines[shade] += &format!("M{x} {y}h{width}v{}h-{width}z", CELL_HEIGHT - 1.0);
        if xs.cells <= WRITTEN_COLUMNS {
            figures.push(html! {
                text.cell.small.middle x=(middle_of(column)) y=(y + 13.0) {
                    (percent(wrong)) title { (tip(row, &series.case.run_suffix)) }
                }
            });
        }
    }
    let x_axis = across.axis([], PLOT_ACROSS);
    let plot = html! {
        @for ((class, ..), outline) in SHADES.iter().zip(&outlines) {
            @if !outline.is_empty() { path class=(class) d=(outline) {} }
        }
        @for figure in figures { (figure) }
        @for row in 0..gaps.cells {
            text.end.small x=(left - 5.0) y=(top_of(row) + 13.0) {
                (gaps.first_in(row).map(length).unwrap_or_default())
            }
        }
        @for column in (0..xs.cells).step_by(xs.cells.div_ceil(WRITTEN_COLUMNS)) {
            text.middle.small x=(middle_of(column)) y=(bottom + 13.0) {
                (xs.first_in(column).map(|x| x_axis.text(round_to(x, 3))).unwrap_or_default())
            }
        }
        text.middle.small x=(left.midpoint(right)) y=(bottom + 28.0) { (across.name()) " across, gap upward" }
    };
    figure.add(plot, bottom + AXIS_HEIGHT - 6.0);
    if xs.values.len() > xs.cells || gaps.values.len() > gaps.cells {
        figure.add_note("A cell shows the worst of the rows that fall in it.");
    }
    figure
}

fn tip(row: &FightingRow, run_suffix: &str) -> String {
    let [tied, inverted, missing] =
        [row.tied, row.inverted, row.missing].map(|share| share.map(percent).unwrap_or_default());
    format!(
        "{}{run_suffix}: {tied} tied, {inverted} inverted, {missing} missing at {}, gap {}",
        row.case.label,
        length(row.distance),
        length(row.gap)
    )
}
