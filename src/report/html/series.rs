//! Chooses the x axis of the plots from what was swept, and sorts rows into series and panels.

use std::collections::HashMap;

use super::axis::Axis;
use super::style::STYLES;
use crate::common::distinct;
use crate::report::by_case::{CaseRows, RunByCase, sorted};
use crate::report::distances;
use crate::report::snapping::Snapping;
use crate::results::{CaseColumns, CaseSetting, differing_settings, phrases};
use crate::text::show::case_name;

/// The settings that are lengths, each with the name of its axis.
const LENGTHS: [(&str, &str); 8] = [
    ("near", "near plane"),
    ("far", "far plane"),
    ("origin_distance", "distance of the eye from the origin"),
    ("eye_height", "height of the eye"),
    ("surface_size", "side of the rear surface"),
    ("ortho_height", "height of the orthographic view"),
    ("hybrid_threshold", "threshold of log-hybrid"),
    ("oblique_distance", "distance of the oblique plane"),
];

/// The most settings in the title of a run. The top of the page has all.
const SETTINGS_IN_A_TITLE: usize = 4;

/// What a plot has across.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Across {
    Distance,
    /// The setting of this name.
    Setting(&'static str),
}

impl Across {
    fn length_name(self) -> Option<&'static str> {
        match self {
            Self::Distance => Some("distance"),
            Self::Setting(name) => LENGTHS.iter().find(|(own, _)| *own == name).map(|pair| pair.1),
        }
    }

    pub fn name(self) -> String {
        match (self, self.length_name()) {
            (Self::Setting(name), None) => name.replace('_', " "),
            (_, name) => name.unwrap_or_default().to_owned(),
        }
    }

    pub fn axis(self, values: impl IntoIterator<Item = f64>, span: [f64; 2]) -> Axis {
        match self.length_name() {
            Some(_) => Axis::of_lengths(values, span),
            None => Axis::of_numbers(values, span),
        }
    }
}

/// One case of one of the runs of a report.
pub struct ReportedCase<'a> {
    pub run: &'a RunByCase<'a>,
    pub rows: &'a CaseRows<'a>,
    /// The settings that tell it from the other cases of its run.
    settings: Vec<CaseSetting>,
    /// What follows a name to tell its run from the others; empty if there is one run.
    pub run_suffix: String,
}

impl ReportedCase<'_> {
    /// Its label, with its run if there are several.
    pub fn name(&self) -> String {
        format!("{}{}", self.rows.label(), self.run_suffix)
    }

    fn value_of(&self, name: &str) -> Option<f64> {
        self.rows.columns.settings().into_iter().find(|setting| setting.name == name)?.number
    }
}

/// Rows that form one line of a plot. They are from one run, and differ only in what is across.
pub struct Series<'a, T> {
    pub name: String,
    /// The case of its first row.
    pub case: &'a ReportedCase<'a>,
    /// The settings in its name.
    variant: String,
    /// By their place on the x axis.
    pub points: Vec<(f64, T)>,
}

impl<'a, T> Series<'a, T> {
    /// A series that has the name of `case`.
    pub fn of_case(case: &'a ReportedCase<'a>, points: Vec<(f64, T)>) -> Self {
        Self { name: case.name(), case, variant: phrases(&case.settings), points }
    }
}

/// The cases of all the runs of a report.
pub struct Report<'a> {
    pub runs: &'a [RunByCase<'a>],
    /// What tells each run from the others: its folder, its device, and its settings.
    pub run_titles: Vec<String>,
    pub cases: Vec<ReportedCase<'a>>,
    pub across: Across,
}

impl<'a> Report<'a> {
    pub fn new(runs: &'a [RunByCase<'a>]) -> Self {
        let between_runs = settings_between(runs);
        let run_titles = run_titles(runs, &between_runs);
        let mut cases = Vec::new();
        for (run, title) in runs.iter().zip(&run_titles) {
            let run_suffix = if runs.len() > 1 { format!(" · {title}") } else { String::new() };
            let columns: Vec<_> = run.cases.iter().map(|case| case.columns).collect();
            for (rows, settings) in run.cases.iter().zip(run.run.settings_in_labels(&columns)) {
                cases.push(ReportedCase { run, rows, settings, run_suffix: run_suffix.clone() });
            }
        }
        let across = most_swept(&cases, between_runs.first().map_or(&[], Vec::as_slice));
        Self { runs, run_titles, cases, across }
    }

    /// The rows of every case as series. `rows_of` gives a case's rows, each with its distance.
    pub fn series<T>(
        &'a self,
        rows_of: impl Fn(&'a CaseRows<'a>) -> Vec<(f64, T)>,
    ) -> Vec<Series<'a, T>> {
        let mut all: Vec<Series<T>> = Vec::new();
        let mut places = HashMap::new();
        for case in &self.cases {
            let mut rows = rows_of(case.rows);
            rows.retain(|(distance, _)| distance.is_finite());
            let Across::Setting(swept) = self.across else {
                all.extend((!rows.is_empty()).then(|| Series::of_case(case, rows)));
                continue;
            };
            let Some(x) = case.value_of(swept) else { continue };
            let CaseColumns { projection, format, .. } = case.rows.columns;
            let others = phrases(case.settings.iter().filter(|setting| setting.name != swept));
            let label = case_name(&format!("{projection} {format}"), &others);
            let distances = sorted(rows.iter().map(|(distance, _)| *distance));
            let texts = distances::labels(case.run.run.lengths(), &distances);
            for (distance, row) in rows {
                let at = format!("at {}", texts[distances.partition_point(|z| *z < distance)]);
                let name = format!("{label} {at}{}", case.run_suffix);
                let place = *places.entry(name.clone()).or_insert(all.len());
                if place == all.len() {
                    let variant = format!("{others} {at}").trim().to_owned();
                    all.push(Series { name, case, variant, points: Vec::new() });
                }
                all[place].points.push((x, row));
            }
        }
        all.iter_mut().for_each(|series| series.points.sort_by(|a, b| a.0.total_cmp(&b.0)));
        all
    }
}

/// For each run, the settings that are the same in all of it and that tell it from other runs.
fn settings_between(runs: &[RunByCase]) -> Vec<Vec<CaseSetting>> {
    let firsts = runs.iter().map(|run| run.cases.first().map(|case| case.columns.clone()));
    // Runs are told apart whatever the projection and the format of their first cases are.
    let without_name = |case: Option<CaseColumns>| CaseColumns {
        projection: String::new(),
        format: String::new(),
        log_c: None,
        epsilon: None,
        ..case.unwrap_or_default()
    };
    let firsts: Vec<_> = firsts.map(without_name).collect();
    let mut settings = differing_settings(&firsts.iter().collect::<Vec<_>>());
    for (run, own) in runs.iter().zip(&mut settings).filter(|_| runs.len() > 1) {
        let all: Vec<_> = run.cases.iter().map(|case| case.columns.settings()).collect();
        own.retain(|setting| {
            let values = all.iter().flatten().filter(|other| other.name == setting.name);
            distinct(values).len() == 1
        });
    }
    settings
}

fn run_titles(runs: &[RunByCase], settings: &[Vec<CaseSetting>]) -> Vec<String> {
    let short_name =
        |run: &RunByCase| run.device().split(" (").next().unwrap_or_default().to_owned();
    let devices_differ = distinct(runs.iter().map(short_name)).len() > 1;
    let folder_of =
        |run: &RunByCase| run.run.path.file_name().unwrap_or_default().display().to_string();
    let folders_differ = distinct(runs.iter().map(folder_of)).len() == runs.len();
    let title = |(number, (run, settings)): (u32, (&RunByCase, &Vec<CaseSetting>))| {
        let snapping = match Snapping::of_device(run.run) {
            Snapping::OfDevice(bits) => format!(", snaps to {bits} bits"),
            _ => String::new(),
        };
        let device = devices_differ.then(|| short_name(run) + &snapping);
        let mut phrases: Vec<_> = settings.iter().filter_map(CaseSetting::phrase).collect();
        if phrases.len() > SETTINGS_IN_A_TITLE {
            let more = phrases.split_off(SETTINGS_IN_A_TITLE - 1).len();
            phrases.push(format!("and {more} more settings"));
        }
        let parts: Vec<_> = device.into_iter().chain(phrases).collect();
        let folder = folder_of(run);
        let name = if folders_differ { folder } else { format!("run {number}") };
        if parts.is_empty() { name } else { format!("{name}: {}", parts.join(", ")) }
    };
    (1..).zip(runs.iter().zip(settings)).map(title).collect()
}

/// The distance, unless a setting that is a number in every case has more values.
fn most_swept(cases: &[ReportedCase], between_runs: &[CaseSetting]) -> Across {
    let distances = |case: &ReportedCase| {
        let of_fighting = sorted(case.rows.fighting.iter().map(|row| row.distance));
        case.rows.distances().len().max(of_fighting.len())
    };
    let mut best = (cases.iter().map(distances).max().unwrap_or(0).max(1), Across::Distance);
    // Each run has lines of its own, so a setting between runs would turn them into single dots.
    let between_runs = if best.0 > 1 { &[] } else { between_runs };
    let within_runs = cases.iter().flat_map(|case| &case.settings);
    for name in distinct(within_runs.chain(between_runs).map(|setting| setting.name)) {
        let values: Option<Vec<_>> = cases.iter().map(|case| case.value_of(name)).collect();
        let count = values.map_or(0, |values| sorted(values).len());
        if count > best.0 {
            best = (count, Across::Setting(name));
        }
    }
    best.1
}

/// Series that are drawn together.
pub struct Panel<'s, 'a, T> {
    /// What they have in common and other panels do not, such as `d24`; empty for an only panel.
    pub common: String,
    pub series: Vec<&'s Series<'a, T>>,
}

impl<T> Panel<'_, '_, T> {
    /// What follows the subject in its title.
    pub fn end_of_title(&self) -> String {
        match self.common.as_str() {
            "" => String::new(),
            common => format!(": {common}"),
        }
    }
}

/// Sorts series into the fewest panels in which they can be told apart. Runs are never a reason
/// for another panel, so that the same case of two runs can be compared.
pub fn panels<'s, 'a, T>(series: &'s [Series<'a, T>]) -> Vec<Panel<'s, 'a, T>> {
    // Whether panels differ in the projection, in the format and in the other settings.
    const SPLITS: [[bool; 3]; 8] = [
        [false, false, false],
        [false, true, false],
        [false, false, true],
        [true, false, false],
        [false, true, true],
        [true, false, true],
        [true, true, false],
        [true, true, true],
    ];
    let split = |by: [bool; 3]| {
        let mut panels: Vec<Panel<T>> = Vec::new();
        let mut places = HashMap::new();
        for one in series {
            let columns = one.case.rows.columns;
            let parts = [&columns.projection, &columns.format, &one.variant].into_iter().zip(by);
            let parts: Vec<_> = parts
                .filter(|(part, is_split)| *is_split && !part.is_empty())
                .map(|(part, _)| part.as_str())
                .collect();
            let place = *places.entry(parts.clone()).or_insert(panels.len());
            if place == panels.len() {
                panels.push(Panel { common: parts.join(", "), series: Vec::new() });
            }
            panels[place].series.push(one);
        }
        panels
    };
    let cost = |panels: &Vec<Panel<T>>| {
        let fullest = panels.iter().map(|panel| panel.series.len()).max().unwrap_or(0);
        (fullest.max(STYLES), panels.len())
    };
    let best = SPLITS.into_iter().map(split).min_by_key(cost).unwrap_or_default();
    let parts = |panel: &Panel<'s, 'a, T>| -> Vec<_> {
        let part = |series: &[_]| Panel { common: panel.common.clone(), series: series.to_vec() };
        panel.series.chunks(STYLES).map(part).collect()
    };
    best.iter().flat_map(parts).collect()
}
