//! Frame time, and precision against it.

use maud::{Markup, html};

use super::axis::Axis;
use super::curves::{PLOT_UP, ROWS};
use super::figure::{AXIS_HEIGHT, Figure, Figures, PLOT_ACROSS, WIDTH};
use super::series::{Report, ReportedCase, Series, panels};
use super::style::{Style, whisker};
use crate::common::distinct;
use crate::report::cost_table::milliseconds;
use crate::report::distances;
use crate::results::{DrawOrder, TimingRow};
use crate::text::show::length;

const ORDERS: [(DrawOrder, Style, &str); 2] = [
    (DrawOrder::FrontToBack, Style(1), "drawn front to back"),
    (DrawOrder::BackToFront, Style(2), "drawn back to front"),
];

fn timing<'a>(report: &'a Report) -> impl Iterator<Item = &'a TimingRow> {
    report.runs.iter().flat_map(|run| run.timing())
}

fn axis_name(report: &Report) -> String {
    let is_stamped = timing(report).any(|row| row.gpu_median_ms.is_some());
    let is_software = report.runs.iter().all(|run| run.software());
    let device = if is_software { ", software device" } else { "" };
    format!("{}ms a frame{device}", if is_stamped { "" } else { "wall-clock " })
}

/// Each case's median time with its interval, in figures for each workload.
pub fn times(report: &Report, most: usize) -> Figures {
    let mut parts = Vec::new();
    for workload in distinct(timing(report).map(TimingRow::workload)) {
        let rows = timing(report).filter(|row| row.workload() == workload);
        let ends = rows.filter_map(|row| row.gpu_ci_high_ms.or(row.median_ms()));
        let axis = Axis::of_times(ends, [8.0, WIDTH - 20.0]);
        let is_timed =
            |case: &&ReportedCase| case.rows.timing.iter().any(|r| r.workload() == workload);
        let cases: Vec<_> = report.cases.iter().filter(is_timed).collect();
        parts.extend(cases.chunks(ROWS).map(|cases| (workload.clone(), axis, cases.to_vec())));
    }
    let axis_name = axis_name(report);
    Figures::of(&parts, most, |(workload, axis, cases)| {
        let mut figure = Figure::new(&format!("Frame time, with {workload}"));
        let rows = cases.iter().map(|case| match case.rows.unusable() {
            Some((status, _)) => (format!("{}: {status}", case.name()), html! {}),
            None => (case.name(), time_marks(case, workload, axis)),
        });
        figure.add_rows(axis, &axis_name, rows.collect());
        ORDERS.iter().for_each(|(_, style, name)| figure.add_key(style.marker_key(), name));
        figure
    })
}

fn time_marks(case: &ReportedCase, workload: &str, axis: &Axis) -> Markup {
    let rows = case.rows.timing.iter().filter(|row| row.workload() == workload);
    html! {
        @for row in rows {
            @let order = ORDERS.iter().find(|(order, ..)| row.draw_order() == Some(*order));
            @if let Some((ms, (_, style, _))) = row.median_ms().zip(order) {
                @let tip = format!("{}: {}, {}", case.name(), milliseconds(ms), row.order);
                g.series.(style.class()) {
                    @if let Some((low, high)) = row.gpu_ci_low_ms.zip(row.gpu_ci_high_ms) {
                        (whisker([axis.at(low), axis.at(high)], 0.0))
                    }
                    (style.marker([axis.at(ms), 0.0], &tip))
                }
            }
        }
    }
}

/// Safe gap against frame time, with a marker for each case that the legend names.
pub fn trade_off(report: &Report, most: usize) -> Figures {
    let both = report.runs.iter().filter(|run| run.timing().next().is_some());
    let (Some(distance), Some(first)) =
        (both.clone().find_map(|run| run.reference_distance()), timing(report).next())
    else {
        return Figures::default();
    };
    let workload = first.workload();
    let choice = |case: &ReportedCase| {
        let is_wanted = |row: &&&TimingRow| {
            row.draw_order() == Some(DrawOrder::FrontToBack) && row.workload() == workload
        };
        let ms = case.rows.timing.iter().find(is_wanted)?.median_ms()?;
        let row = case.rows.precision_at(distance)?;
        let (gap, snapping) = case.rows.gap_most_like_a_gpus(row);
        Some((ms, (gap.filter(|gap| *gap > 0.0)?, snapping)))
    };
    let choices: Vec<_> = (report.cases.iter())
        .filter_map(|case| Some(Series::of_case(case, vec![choice(case)?])))
        .collect();
    let x = Axis::of_times(choices.iter().map(|choice| choice.points[0].0), PLOT_ACROSS);
    let y = Axis::of_lengths(choices.iter().map(|choice| choice.points[0].1.0), PLOT_UP);
    let title = format!("Safe gap at {}", distances::label(report.runs[0].run.lengths(), distance));
    let x_name = axis_name(report);
    Figures::of(&panels(&choices), most, |panel| {
        let choices = || (0..).map(Style).zip(&panel.series);
        let plot = html! {
            (x.across([PLOT_UP[1], PLOT_UP[0]], &x_name)) (y.up(PLOT_ACROSS))
            @for (style, choice) in choices() {
                @let (ms, (gap, _)) = choice.points[0];
                @let tip = format!("{}: {}, {}", choice.name, length(gap), milliseconds(ms));
                g.series.(style.class()) { (style.marker([x.at(ms), y.at(gap)], &tip)) }
            }
        };
        let snapping: Vec<_> = panel
            .series
            .iter()
            .map(|choice| (choice.name.as_str(), choice.points[0].1.1))
            .collect();
        let mut figure = Figure::with_snapping(&title, &panel.end_of_title(), &snapping);
        figure.add(plot, PLOT_UP[0] + AXIS_HEIGHT);
        choices().for_each(|(style, choice)| figure.add_key(style.marker_key(), &choice.name));
        figure.add_note(&format!("Frames are drawn front to back, with {workload}."));
        figure.add_notes_on_snapping(&snapping);
        figure
    })
}
