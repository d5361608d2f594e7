//! The table of cases against requirements, and which cases hold everywhere.

use super::cost_table::milliseconds;
use super::summary::SummaryTable;
use crate::common::distinct;
use crate::results::{DrawOrder, RequirementRow, StoredRun, TimingRow};
use crate::text::show::{Grid, capitalised, listed, rounded};
use crate::text::units::Lengths;

/// The most warnings under the table.
const WARNINGS: usize = 8;

/// The names of the cases, in their order.
fn cases(rows: &[RequirementRow]) -> Vec<&str> {
    distinct(rows.iter().map(|row| &*row.case))
}

/// The cases that are safe at every requirement. One that lacks a row is not.
pub fn cases_that_hold(rows: &[RequirementRow]) -> Vec<&str> {
    let holds = |case: &&str| {
        rows.iter().all(|any| find(rows, case, &any.requirement).is_some_and(|own| own.is_safe()))
    };
    cases(rows).into_iter().filter(holds).collect()
}

fn find<'a>(rows: &'a [RequirementRow], case: &str, name: &str) -> Option<&'a RequirementRow> {
    rows.iter().find(|row| row.case == case && row.requirement == name)
}

/// Which cases hold everywhere, as a sentence. `None` if no gap was given.
pub fn conclusion(rows: &[RequirementRow]) -> Option<String> {
    let holding = cases_that_hold(rows);
    rows.iter().any(|row| row.gap.is_some()).then(|| match holding[..] {
        [] => "No case holds everywhere.".to_owned(),
        _ => format!("Holds everywhere: {}.", listed(&holding)),
    })
}

/// `warnings` are those of the whole table, in the order of their numbers.
fn cell(row: &RequirementRow, warnings: &[&str], lengths: Lengths) -> String {
    let needed = match row.safe_gap {
        None => "no gap is safe".to_owned(),
        Some(0.0) => "by its bias".to_owned(),
        Some(gap) => lengths.rounded_up(gap),
    };
    let numbered =
        (1..).zip(warnings).filter(|(_, text)| warnings_of(row).any(|own| own == **text));
    let mark: String = numbered.map(|(number, _)| format!(" [{number}]")).collect();
    match &*row.verdict {
        _ if !row.error.is_empty() => "not measured".to_owned(),
        "clipped" => format!("CLIPPED{mark}"),
        "" => needed + &mark,
        verdict => format!("{} {needed}{mark}", verdict.to_uppercase()),
    }
}

/// What a requirement asks, and the distances that its verdicts cover.
fn demand(name: &str, rows: &[RequirementRow], lengths: Lengths) -> Option<String> {
    let own = || rows.iter().filter(|row| row.requirement == name);
    let first = own().next()?;
    let gap = first.gap.map(|gap| format!("a gap of {} ", lengths.show(gap))).unwrap_or_default();
    let nearest = own().filter_map(|row| row.covered_from).reduce(f64::max);
    let nearer = (nearest.filter(|nearest| *nearest < first.distance))
        .map(|nearest| format!(", and down to {}", lengths.show(nearest)));
    Some(format!("{name}: {gap}at {}{}.", lengths.show(first.distance), nearer.unwrap_or_default()))
}

fn warnings_of(row: &RequirementRow) -> impl Iterator<Item = &str> {
    let texts = row.warnings.split(RequirementRow::BETWEEN_WARNINGS).chain([&*row.error]);
    texts.filter(|text| !text.is_empty())
}

/// Each of the warnings and errors `texts` with its number, and the cells that have it.
fn footnotes(texts: &[&str], rows: &[RequirementRow]) -> Vec<String> {
    let line = |(number, &text): (u32, &&str)| {
        let has_it = |row: &&RequirementRow| warnings_of(row).any(|own| own == text);
        let places = cases(rows).into_iter().filter_map(|case| {
            let own: Vec<_> = rows.iter().filter(|row| row.case == case).collect();
            let names: Vec<_> =
                own.iter().copied().filter(has_it).map(|row| &*row.requirement).collect();
            match names.len() {
                0 => None,
                count if count == own.len() => Some(case.to_owned()),
                _ => Some(format!("{case} at {}", listed(&names))),
            }
        });
        format!("[{number}] {} ({}).", capitalised(text), places.collect::<Vec<_>>().join("; "))
    };
    let mut lines: Vec<_> = (1..).zip(texts).take(WARNINGS).map(line).collect();
    if texts.len() > WARNINGS {
        lines.push(format!("There are {} more; the JSON has all.", texts.len() - WARNINGS));
    }
    lines
}

/// The frame time of `case`, its cost relative to the baseline, and the size of its depth buffer.
fn cost_cells(case: &str, timing: &[&TimingRow]) -> [String; 3] {
    let Some(row) = timing.iter().find(|row| row.case.label == case) else {
        return Default::default();
    };
    let megabytes = |bytes: u64| format!("{} MB", rounded(bytes as f64 / 1e6, 3));
    [
        row.median_ms().map_or(row.status.to_string(), milliseconds),
        row.cost().map(|cost| cost.to_string()).unwrap_or_default(),
        row.depth_bytes.map(megabytes).unwrap_or_default(),
    ]
}

/// A line for each case, with its cost if `timing` has that.
pub fn table(rows: &[RequirementRow], timing: &[&TimingRow], lengths: Lengths) -> SummaryTable {
    let names = distinct(rows.iter().map(|row| &*row.requirement));
    let warnings = distinct(rows.iter().flat_map(warnings_of));
    let of_cost: &[&str] = if timing.is_empty() { &[] } else { &["frame", "relative", "depth"] };
    let mut grid = Grid::new(1 + names.len(), [&["case"], &names[..], of_cost].concat());
    for case in cases(rows) {
        let verdicts = names.iter().map(|name| match find(rows, case, name) {
            Some(row) => cell(row, &warnings, lengths),
            None => "not measured".to_owned(),
        });
        let cost = cost_cells(case, timing).into_iter().take(of_cost.len());
        grid.rows.push([case.to_owned()].into_iter().chain(verdicts).chain(cost).collect());
    }
    let mut notes: Vec<_> = names.iter().filter_map(|name| demand(name, rows, lengths)).collect();
    notes.extend(footnotes(&warnings, rows));
    let heading = "Each case at each requirement, with the gap that it needs".to_owned();
    SummaryTable { heading, grids: vec![grid], notes }
}

/// The table of a run with requirements, with the cost of its first kind of frame.
pub fn of_run(run: &StoredRun) -> Option<SummaryTable> {
    let rows = run.requirements.as_deref().filter(|rows| !rows.is_empty())?;
    let all = run.timing.iter().flatten();
    let workload = all.clone().next().map(TimingRow::workload);
    let is_shown = |row: &&TimingRow| {
        row.draw_order() == Some(DrawOrder::FrontToBack) && Some(row.workload()) == workload
    };
    let mut table = table(rows, &all.filter(is_shown).collect::<Vec<_>>(), run.lengths());
    let device = if run.is_software() { " on a software device, not a GPU" } else { "" };
    table.notes.extend(workload.map(|workload| {
        format!(
            "frame: the median time{device}, drawn front to back with {workload}. relative: the \
             median over the rounds of its time over the baseline's, with its 95% confidence interval. depth: the size of the \
             depth buffer."
        )
    }));
    table.notes.push(
        "These gaps are those of check at this image size: with a GPU's snapping, and in 100 times as many trials as \
         the other figures."
            .to_owned(),
    );
    Some(table)
}
