//! A column of precision.csv, plotted against what was swept.

use maud::{Markup, html};

use super::axis::Axis;
use super::figure::{AXIS_HEIGHT, Figure, Figures, PLOT_ACROSS, WIDTH};
use super::series::{Across, Panel, Report, Series, panels};
use super::style::{Style, whisker};
use crate::common::distinct;
use crate::projection::Projection;
use crate::report::by_case::sorted;
use crate::report::snapping::Snapping;
use crate::results::{PrecisionRow, Status};
use crate::text::show::length;

/// The bottom and the top of a plot.
pub const PLOT_UP: [f64; 2] = [236.0, 6.0];
/// The most points in a line; a longer one keeps the worst of each stretch.
const POINTS: usize = 120;
/// Up to this many points, each has a marker.
const MARKED_POINTS: usize = 10;
/// The most cases in a figure that has a row for each.
pub const ROWS: usize = 20;

type Column = fn(&PrecisionRow) -> Option<f64>;

/// What a chart shows. All its lengths are along one direction.
#[derive(Clone, Copy)]
pub struct Quantity {
    pub title: &'static str,
    pub value: Column,
    /// Whether the scene of a row has this quantity.
    applies: fn(&PrecisionRow) -> bool,
    /// Whether the confidence interval of the 95th percentile is drawn around it.
    has_band: bool,
    /// Whether the ideal step is drawn beside it.
    has_ideal_step: bool,
    /// The snapping of all its values, if that is not the one of each case.
    snapping: Option<Snapping>,
}

impl Quantity {
    const fn new(title: &'static str, value: Column) -> Self {
        Self {
            title,
            value,
            applies: |_| true,
            has_band: false,
            has_ideal_step: false,
            snapping: None,
        }
    }

    /// The name of each of `lines`, with the snapping of its values.
    fn snapping_of<'l>(&self, lines: &[&'l Line]) -> Vec<(&'l str, Snapping)> {
        let of_line = |line: &Line| self.snapping.unwrap_or(line.case.rows.snapping);
        lines.iter().map(|line| (line.name.as_str(), of_line(line))).collect()
    }

    fn interval(&self, row: &PrecisionRow) -> Option<[f64; 2]> {
        let low = row.safe_gap_p95_ci_low.filter(|low| self.has_band && *low > 0.0)?;
        Some([low, row.safe_gap_p95_ci_high?])
    }

    fn tip(&self, row: &PrecisionRow, run_suffix: &str) -> String {
        let value = (self.value)(row).map(length).unwrap_or_default();
        let interval =
            self.interval(row).map(|ends| format!(" ({})", ends.map(length).join(" to ")));
        let (label, interval) = (&row.case.label, interval.unwrap_or_default());
        format!("{label}{run_suffix}: {value}{interval} at {}", length(row.distance))
    }
}

pub const SAFE_GAP: Quantity = Quantity::new("Safe gap", |row| row.safe_gap);
pub const SNAPPED_GAP: Quantity = Quantity {
    snapping: Some(Snapping::AS_ON_A_GPU),
    ..Quantity::new("Safe gap", |row| {
        row.safe_gap_snapped.or(row.safe_gap.filter(|_| row.case.snap.is_some()))
    })
};
pub const PERCENTILE: Quantity = Quantity {
    has_band: true,
    ..Quantity::new("95th percentile of the gap", |row| row.safe_gap_p95)
};
pub const ERROR: Quantity =
    Quantity { has_ideal_step: true, ..Quantity::new("Largest error", |row| row.error_max) };
pub const BAND: Quantity = Quantity {
    applies: |row| row.case.angle.is_some(),
    ..Quantity::new("Width of the band", |row| row.band_width)
};
pub const THINNEST_WALL: Quantity = Quantity {
    applies: |row| row.case.line_width.is_some(),
    ..Quantity::new("Thinnest wall", |row| row.thinnest_wall)
};

type Line<'a> = Series<'a, &'a PrecisionRow>;
/// A point of a line: its position, and its row. `None` where the line is broken.
type Point<'a> = Option<([f64; 2], &'a PrecisionRow)>;

fn plottable(value: Option<f64>) -> Option<f64> {
    value.filter(|value| value.is_finite() && *value > 0.0)
}

/// The figures of `quantity`, at most `most`. Their scale also holds the quantities `alike`, so that
/// the figures of those can be compared with them.
pub fn figures(report: &Report, quantity: Quantity, alike: &[Quantity], most: usize) -> Figures {
    let mut lines = report.series(|case| {
        let rows = case.precision.iter().filter(|row| (quantity.applies)(row));
        rows.map(|row| (row.distance, *row)).collect()
    });
    let values = lines.iter().flat_map(|line| &line.points).flat_map(|(_, row)| {
        let of = |one: &Quantity| {
            let [low, high] = one.interval(row).map_or([None; 2], |ends| ends.map(Some));
            [(one.value)(row), low, high, row.ideal_step.filter(|_| one.has_ideal_step)]
        };
        alike.iter().chain([&quantity]).flat_map(of).filter_map(plottable).collect::<Vec<_>>()
    });
    let values: Vec<_> = values.collect();
    if let Some(snapping) = quantity.snapping {
        // A case that was run with this snapping is shown beside those that have the column.
        let has_column = |line: &Line| line.case.run.has(|row| row.safe_gap_snapped);
        let is_shown = lines.iter().any(has_column) && report.across != Across::Setting("snap");
        lines.retain(|line| has_column(line) || (is_shown && line.case.rows.snapping == snapping));
    }
    lines.retain(|line| line.case.run.has(quantity.value));
    let places = sorted(lines.iter().flat_map(|line| &line.points).map(|(x, _)| *x));
    if let [distance] = places[..] {
        let axis = Axis::of_lengths(values, [24.0, WIDTH - 28.0]);
        let at = format!(", at {}", length(distance));
        let parts: Vec<_> = lines.chunks(ROWS).collect();
        return Figures::of(&parts, most, |lines| by_case(&at, quantity, &axis, lines));
    }
    let chart = Chart {
        quantity,
        x: report.across.axis(places, PLOT_ACROSS),
        y: Axis::of_lengths(values, PLOT_UP),
        x_name: report.across.name(),
        is_across_snap: report.across == Across::Setting("snap"),
    };
    Figures::of(&panels(&lines), most, |panel| chart.figure(panel))
}

/// Where nothing but the case was swept: a row for each.
fn by_case(end_of_title: &str, quantity: Quantity, axis: &Axis, lines: &[Line]) -> Figure {
    let style = Style(1);
    let row_of = |line: &Line| {
        let row = line.points[0].1;
        let ideal_step = plottable(row.ideal_step).filter(|_| quantity.has_ideal_step);
        let marks = html! {
            g.series.(style.class()) {
                @if let Some(step) = ideal_step { path.ideal d=(format!("M{} -7v14", axis.at(step))) {} }
                @if let Some(ends) = quantity.interval(row) { (whisker(ends.map(|end| axis.at(end)), 0.0)) }
                @if let Some(value) = plottable((quantity.value)(row)) {
                    (style.marker([axis.at(value), 0.0], &quantity.tip(row, &line.case.run_suffix)))
                }
            }
        };
        (line.name.clone(), marks)
    };
    let lines: Vec<_> = lines.iter().collect();
    let snapping = quantity.snapping_of(&lines);
    let mut figure = Figure::with_snapping(quantity.title, end_of_title, &snapping);
    figure.add_rows(axis, "", lines.iter().copied().map(row_of).collect());
    add_explanations(&mut figure, quantity, &lines);
    figure.add_notes_on_snapping(&snapping);
    figure
}

/// One quantity on shared axes.
struct Chart {
    quantity: Quantity,
    x: Axis,
    y: Axis,
    x_name: String,
    is_across_snap: bool,
}

impl Chart {
    fn figure(&self, panel: &Panel<&PrecisionRow>) -> Figure {
        let lines = || (0..).map(Style).zip(&panel.series);
        let plot = html! {
            (self.x.across([PLOT_UP[1], PLOT_UP[0]], &self.x_name)) (self.y.up(PLOT_ACROSS))
            @for (style, line) in lines() { (self.line(style, line, panel.series.len())) }
        };
        // Along an axis of `--snap`, a line has no one snapping.
        let snapping =
            if self.is_across_snap { Vec::new() } else { self.quantity.snapping_of(&panel.series) };
        let mut figure =
            Figure::with_snapping(self.quantity.title, &panel.end_of_title(), &snapping);
        figure.add(plot, PLOT_UP[0] + AXIS_HEIGHT);
        lines().for_each(|(style, line)| figure.add_key(style.line_key(), &line.name));
        add_explanations(&mut figure, self.quantity, &panel.series);
        figure.add_notes_on_snapping(&snapping);
        figure
    }

    fn line(&self, style: Style, line: &Line, lines_in_panel: usize) -> Markup {
        let points = self.points(line, self.quantity.value);
        // On a dense line, markers take turns, so that each shows where lines coincide.
        let is_dense = points.len() > MARKED_POINTS;
        let every = if is_dense { points.len().div_ceil(4).max(lines_in_panel) } else { 1 };
        let turn = style.0 * every / lines_in_panel;
        let is_alone = |index: usize| {
            let neighbours = [index.wrapping_sub(1), index + 1];
            neighbours.iter().all(|at| points.get(*at).is_none_or(Option::is_none))
        };
        let marked = (0..points.len()).filter(|index| index % every == turn || is_alone(*index));
        html! {
            g.series.(style.class()) {
                @if self.quantity.has_ideal_step {
                    path.ideal d=(path(&self.points(line, |row| row.ideal_step))) {}
                }
                @if self.quantity.has_band { path.band d=(self.band(&points)) {} }
                (style.line(&path(&points)))
                @for (at, row) in marked.filter_map(|index| points[index]) {
                    (style.marker(at, &self.quantity.tip(row, &line.case.run_suffix)))
                }
            }
        }
    }

    fn points<'a>(&self, line: &Line<'a>, column: Column) -> Vec<Point<'a>> {
        let worst = |stretch: &[(f64, &'a PrecisionRow)]| {
            let values = stretch.iter().map(|&(x, row)| Some((plottable(column(row))?, x, row)));
            let values = values.collect::<Option<Vec<_>>>()?;
            let (value, x, row) = values.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
            Some(([self.x.at(x), self.y.at(value)], row))
        };
        line.points.chunks(line.points.len().div_ceil(POINTS).max(1)).map(worst).collect()
    }

    /// The outline of the confidence interval: along its high end, and back along its low end.
    fn band(&self, points: &[Point]) -> String {
        let ends = |point: &Point| {
            let ([x, _], row) = (*point)?;
            Some(self.quantity.interval(row)?.map(|end| [x, self.y.at(end)]))
        };
        let ends: Vec<_> = points.iter().map(ends).collect();
        let outline = |stretch: &[Option<[[f64; 2]; 2]>]| {
            let high = stretch.iter().flatten().map(|[_, high]| *high);
            polyline(high.chain(stretch.iter().rev().flatten().map(|[low, _]| *low))) + "z"
        };
        ends.split(Option::is_none).filter(|stretch| !stretch.is_empty()).map(outline).collect()
    }
}

/// Adds the keys that are not cases, and says why lines are absent or broken.
fn add_explanations(figure: &mut Figure, quantity: Quantity, lines: &[&Line]) {
    let rows = || lines.iter().flat_map(|line| &line.points).map(|(_, row)| *row);
    if quantity.has_ideal_step {
        figure.add_key(html! { g.s7 { path.ideal d="M0 8H36" {} } }, "ideal step (computed)");
    }
    if rows().any(|row| quantity.interval(row).is_some()) {
        figure
            .add_key(html! { g.s7 { path.band d="M0 4H36V12H0z" {} } }, "95% confidence interval");
    }
    let mut notes: Vec<(String, &str)> = Vec::new();
    for line in lines {
        let reasons = line.points.iter().filter_map(|(_, row)| note_on_point(quantity, row));
        notes.extend(distinct(reasons).into_iter().map(|reason| (reason, line.name.as_str())));
    }
    for reason in distinct(notes.iter().map(|(reason, _)| reason)) {
        let names: Vec<_> =
            notes.iter().filter(|note| note.0 == *reason).map(|note| note.1).collect();
        let names = if names.len() == lines.len() { "every case".into() } else { names.join("; ") };
        figure.add_note(&format!("{reason}: {names}."));
    }
}

/// Why the point of `row` is not drawn, or what it would be misread without.
fn note_on_point(quantity: Quantity, row: &PrecisionRow) -> Option<String> {
    let writes_depth = Projection::parse(&row.case.projection).is_ok_and(Projection::writes_depth);
    let reason = match ((quantity.value)(row), row.status) {
        (Some(0.0), _) => "A value of 0 is off the scale",
        (Some(value), _) if value.is_infinite() => "An infinite value is off the scale",
        (Some(_), _) if quantity.has_band && row.safe_gap_p95_ci_high.is_none() => {
            "Too few trials for an interval, which needs 72"
        }
        (Some(_), _) if quantity.has_ideal_step && row.case.msaa > 1 && writes_depth => {
            "Under MSAA, depth that the shader writes is one value for all samples of a pixel, which adds error on a tilted surface"
        }
        (Some(_), _) => return None,
        (None, Status::Unsupported) => {
            return Some(format!(
                "Unsupported on this device ({}), so points are left out",
                row.reason
            ));
        }
        (None, Status::Faulty) => "Not measured, because the driver fails a probe",
        (None, Status::Clipped) => "Points outside the frustum are left out",
        (None, Status::Unjudged) => "Points where no pixel can be judged are left out",
        (None, Status::Unresolved)
            if !row.reason.is_empty() && row.drawn.is_some_and(|drawn| drawn < 1.0) =>
        {
            "Points where the surface loses pixels even when it is drawn alone are left out"
        }
        (None, Status::Unresolved) => "Points where no gap is safe are left out",
        (None, Status::Ok) => "Points without a value are left out",
    };
    Some(reason.to_owned())
}

fn polyline(points: impl Iterator<Item = [f64; 2]>) -> String {
    let step = |(index, [x, y]): (usize, [f64; 2])| {
        format!("{}{x} {y}", if index == 0 { 'M' } else { 'L' })
    };
    points.enumerate().map(step).collect()
}

fn path(points: &[Point]) -> String {
    let stretch = |points: &[Point]| polyline(points.iter().flatten().map(|(at, _)| *at));
    points.split(Option::is_none).map(stretch).collect()
}
