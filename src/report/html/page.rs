//! The page and its parts.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::curves::{self, Quantity};
use super::figure::{GENERATOR, PLOT_CSS, standalone};
use super::series::Report;
use super::{cost, maps, pictures};
use crate::common::distinct;
use crate::report::by_case::RunByCase;
use crate::report::summary::{Room, SummaryTable};
use crate::report::{probes, requirements};
use crate::results::{ProbeRow, StoredRun};
use crate::text::show::{Grid, printable};

const PAGE_CSS: &str = include_str!("page.css");
/// The browser enforces that the page runs and fetches nothing.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";
/// A table on a page scrolls, so it can have any width.
const ROOM: Room = Room { cases: 1000, width: usize::MAX };
/// How many figures of one kind show without a click, and how many there are at most.
const OPEN_FIGURES: usize = 6;
const FIGURES: usize = 36;
/// The same for the maps of fighting, which are smaller.
const OPEN_MAPS: usize = 15;
const MAPS: usize = 240;
/// The most figures of one kind in the file of `--plot`.
const FIGURES_IN_A_FILE: usize = 12;

/// The three figures for the gap that surfaces need. They are drawn on one scale.
const GAPS: [Quantity; 3] = [curves::SNAPPED_GAP, curves::SAFE_GAP, curves::PERCENTILE];

/// One part of the page.
struct Part {
    anchor: &'static str,
    heading: &'static str,
    explanation: &'static str,
    /// `None` if the runs have nothing for this part.
    content: Option<Markup>,
}

/// The report of `runs`, side by side.
pub fn page(runs: &[StoredRun]) -> String {
    let runs: Vec<_> = runs.iter().map(RunByCase::new).collect();
    let report = Report::new(&runs);
    let mut parts = parts(&report);
    parts.retain(|part| part.content.is_some());
    let body = html! {
        h1 { "Depth precision and its cost" }
        (for_each_run(&report, |run| html! {
            @if let Some(decision) = decision(run.run) { (decision) }
            p.finding[run.run.requirements.is_none()] { (run.headline()) }
            dl.setup { @for (heading, facts) in run.setup() { dt { (heading) } dd { (facts) } } }
            @if probe_rows(run).iter().any(ProbeRow::is_violation) {
                @for sentence in probes::verdict(probe_rows(run)) { p.warning { (sentence) } }
            }
            @for warning in run.run.warnings() { p.warning { (warning) } }
        }))
        nav { @for part in &parts { a href={ "#" (part.anchor) } { (part.heading) } } }
        @for part in parts {
            section {
                h2 id=(part.anchor) { (part.heading) }
                p.note { (part.explanation) }
                (part.content.unwrap_or_default())
            }
        }
    };
    document(&distinct(runs.iter().map(RunByCase::device)).join(", "), &body)
}

/// Which cases hold everywhere, and what each costs. `None` if the run has no requirements.
fn decision(run: &StoredRun) -> Option<Markup> {
    let summary = requirements::of_run(run)?;
    let conclusion = requirements::conclusion(run.requirements.as_deref()?);
    Some(html! {
        div.decision {
            @if let Some(sentence) = conclusion { p.finding { b { (printable(&sentence)) } } }
            p { (summary.heading) ":" }
            @for grid in &summary.grids { (table(grid)) }
            @for note in &summary.notes { p.note { (printable(note)) } }
        }
    })
}

/// A whole page around `body`, with the project's styles.
pub fn document(title: &str, body: &Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" data-generator=(GENERATOR) {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                link rel="icon" href="data:,";
                title { "depthbench: " (title) }
                style { (PreEscaped(PLOT_CSS)) (PreEscaped(PAGE_CSS)) }
            }
            body { (body) }
        }
    };
    page.into_string()
}

/// The report's plots of the safe gap, as an SVG file. `None` if no safe gap was measured.
pub fn plot(runs: &[StoredRun]) -> Option<String> {
    let runs: Vec<_> = runs.iter().map(RunByCase::new).collect();
    let report = Report::new(&runs);
    let mut groups =
        Vec::from(GAPS.map(|gap| curves::figures(&report, gap, &GAPS, FIGURES_IN_A_FILE)));
    groups.retain(|figures| !figures.drawn.is_empty());
    let caption = |(run, title): (&RunByCase, &String)| {
        let title = if runs.len() > 1 { format!("{title}. ") } else { String::new() };
        let setup: String =
            run.setup().iter().map(|(name, facts)| format!(" {name}: {facts}.")).collect();
        format!("{title}Measured by depthbench on {}.{setup}", run.run.device())
    };
    let captions: Vec<_> = runs.iter().zip(&report.run_titles).map(caption).collect();
    (!groups.is_empty()).then(|| standalone(&groups, &captions).into_string())
}

/// Whether the file starts as a page or a plot from here does, or is empty.
pub fn is_ours(path: &std::path::Path) -> bool {
    use std::io::Read;
    let mut start = Vec::new();
    std::fs::File::open(path).and_then(|file| file.take(200).read_to_end(&mut start)).is_ok()
        && (start.is_empty()
            || String::from_utf8_lossy(&start).contains(&format!("data-generator=\"{GENERATOR}\"")))
}

fn parts(report: &Report) -> Vec<Part> {
    let gap = |quantity| curves::figures(report, quantity, &GAPS, FIGURES);
    let other = |quantity| curves::figures(report, quantity, &[], FIGURES);
    let maps = maps::figures(report, MAPS).html(OPEN_MAPS);
    vec![
        Part {
            anchor: "snapped",
            heading: "Safe gap on a GPU (emulated)",
            explanation: "A GPU rounds vertices to 1/256 pixel before it interpolates depth. This \
                device does not, so the vertex shader did it here. No GPU was measured for these figures.",
            content: gap(curves::SNAPPED_GAP).html(OPEN_FIGURES),
        },
        Part {
            anchor: "safe-gap",
            heading: "Safe gap",
            explanation: "The least gap between two parallel surfaces, along their normal, at and \
                above which no pixel is wrong. Lower is better. It is the worst of random trials, \
                so it grows with their number.",
            content: gap(curves::SAFE_GAP).html(OPEN_FIGURES),
        },
        Part {
            anchor: "percentile",
            heading: "95th percentile",
            explanation: "The gap at which 95% of the trials are right, with its 95% confidence \
                interval. It does not grow with the number of trials, so it is the figure to cite. \
                Where a plot says \"without snapping\", run again with --snap 8 to cite one for a GPU.",
            content: gap(curves::PERCENTILE).html(OPEN_FIGURES),
        },
        Part {
            anchor: "crossing",
            heading: "Surfaces that cross",
            explanation: "The width of the band that flickers where two surfaces cross, computed \
                from the safe gap. The tables below have it in pixels; within one pixel it is not seen.",
            content: other(curves::BAND).html(OPEN_FIGURES),
        },
        Part {
            anchor: "lines",
            heading: "Lines on faces",
            explanation: "The thinnest wall that hides a line behind it. An offset on the faces keeps \
                lines whole, and makes this thicker. The tables below say whether they are whole.",
            content: other(curves::THINNEST_WALL).html(OPEN_FIGURES),
        },
        Part {
            anchor: "error",
            heading: "Error",
            explanation: "The largest difference between the distance decoded from the depth buffer \
                and the true one. The ideal step is the distance that one step of the format spans. \
                Both are along the view axis, which a safe gap is not.",
            content: other(curves::ERROR).html(OPEN_FIGURES),
        },
        Part {
            anchor: "fighting",
            heading: "Fighting",
            explanation: "The share of pixels in which the nearer of two parallel surfaces is tied, \
                inverted or missing.",
            content: maps.map(|maps| html! { (maps::legend()) (maps) }),
        },
        Part {
            anchor: "time",
            heading: "Frame time",
            explanation: "The median time of a stack of full-screen layers, with its 95% confidence \
                interval. The table below has the ratios, which are more exact.",
            content: cost::times(report, FIGURES).html(OPEN_FIGURES),
        },
        Part {
            anchor: "choice",
            heading: "Precision against cost",
            explanation: "Toward the lower left is better. Front to back is the order in which \
                early-Z saves most.",
            content: cost::trade_off(report, FIGURES).html(OPEN_FIGURES),
        },
        Part {
            anchor: "numbers",
            heading: "Numbers",
            explanation: "The CSV files have every row, to full precision.",
            content: (!report.cases.is_empty()).then(|| for_each_run(report, tables)),
        },
        Part {
            anchor: "probes",
            heading: "Probes",
            explanation: "Small scenes that test the driver against Vulkan's rules for depth, and show \
                what it chose where it may. No figure on this page relies on a rule that is violated. \
                probe.csv has the evidence.",
            content: (report.runs.iter().any(|run| run.run.probe.is_some()))
                .then(|| for_each_run(report, probe_tables)),
        },
        Part {
            anchor: "pictures",
            heading: "Pictures",
            explanation: "These illustrate fighting, and no figure comes from them. Each is rendered \
                with the camera and the depth state of the case that it names, at a small size and \
                without MSAA. It shows blue posters just in front of sand-coloured walls, at the \
                distances written. Sand inside a poster is fighting. A wall that is missing has a \
                depth that rounds to the clear value.",
            content: pictures::html(report),
        },
        Part {
            anchor: "runs",
            heading: "Devices and commands",
            explanation: "",
            content: Some(for_each_run(report, provenance)),
        },
    ]
}

/// The `content` of each run, under its title if there are several.
fn for_each_run(report: &Report, content: impl Fn(&RunByCase) -> Markup) -> Markup {
    html! {
        @for (run, title) in report.runs.iter().zip(&report.run_titles) {
            div.run {
                @if report.runs.len() > 1 { h3 { (title) } }
                (content(run))
            }
        }
    }
}

pub fn table(grid: &Grid) -> Markup {
    html! {
        div.scroll tabindex="0" { table {
            tr { @for (i, name) in grid.header.iter().enumerate() {
                th.words[i < grid.labels] { (name) } } }
            @for row in &grid.rows {
                tr { @for (i, cell) in row.iter().enumerate() {
                    td.words[i < grid.labels] { (printable(cell)) } } }
            }
        } }
    }
}

fn tables(run: &RunByCase) -> Markup {
    let mut tables = run.tables(ROOM);
    if let Some(percentiles) = run.percentile_table(ROOM) {
        tables.insert(1, percentiles);
    }
    summary_tables(&tables)
}

fn probe_rows<'a>(run: &RunByCase<'a>) -> &'a [ProbeRow] {
    run.run.probe.as_deref().unwrap_or_default()
}

fn probe_tables(run: &RunByCase) -> Markup {
    let rows = probe_rows(run);
    html! {
        @if rows.is_empty() {
            p { "This run has no probes." }
        } @else {
            @for sentence in probes::verdict(rows) { p { (sentence) } }
            details { summary { "The result of each probe" } (summary_tables(&probes::tables(rows))) }
        }
    }
}

fn summary_tables(tables: &[SummaryTable]) -> Markup {
    html! {
        @for summary in tables {
            div.summary {
                p { b { (summary.heading) } }
                @for grid in &summary.grids { (table(grid)) }
                p.note { (summary.notes.join(" ")) }
            }
        }
    }
}

fn provenance(run: &RunByCase) -> Markup {
    html! {
        dl {
            @if let Some([device, driver]) = run.run.device_and_driver() {
                dt { "Device" } dd { (device) @if run.software() {
                    " (software: its times say nothing about a GPU)" } }
                dt { "Driver" } dd { (driver) }
            }
            @if let Some(manifest) = &run.run.manifest {
                dt { "Run" } dd { (manifest.started) ", depthbench " (manifest.version) }
                dt { "Command" } dd { code { (manifest.command) } }
            }
        }
    }
}
