//! The table of frame times, and what a time can be said to show.

use super::by_case::RunByCase;
use super::summary::{Room, SummaryTable};
use crate::common::distinct;
use crate::results::{DrawOrder, TimingRow};
use crate::text::show::{Grid, percent};

/// How the time of a row compares with that of its baseline.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cost {
    /// The row is its own baseline.
    Baseline,
    /// There were too few frames for an interval.
    WithoutInterval {
        ratio: f64,
    },
    /// The interval covers 1.
    NoClearDifference {
        low: f64,
        high: f64,
    },
    Differs {
        ratio: f64,
        low: f64,
        high: f64,
    },
}

impl std::fmt::Display for Cost {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Baseline => write!(f, "baseline"),
            Self::WithoutInterval { ratio } => write!(f, "{ratio:.2}× (no interval)"),
            Self::NoClearDifference { low, high } => {
                write!(f, "no clear difference ({low:.2} to {high:.2})")
            }
            Self::Differs { ratio, low, high } => write!(f, "{ratio:.2}× ({low:.2} to {high:.2})"),
        }
    }
}

impl TimingRow {
    /// The median by timestamps, or else by the wall clock.
    pub(super) fn median_ms(&self) -> Option<f64> {
        self.gpu_median_ms.or(self.wall_median_ms)
    }

    /// `None` if the row has no baseline.
    pub(super) fn cost(&self) -> Option<Cost> {
        let ratio = self.relative_cost?;
        let has_own_name = self.baseline == self.case.label
            || self.baseline == format!("{} {}", self.case.projection, self.case.format);
        Some(match self.relative_ci_low.zip(self.relative_ci_high) {
            None | Some((1.0, 1.0)) if ratio == 1.0 && has_own_name => Cost::Baseline,
            None => Cost::WithoutInterval { ratio },
            Some((low, high)) if low <= 1.0 && 1.0 <= high => Cost::NoClearDifference { low, high },
            Some((low, high)) => Cost::Differs { ratio, low, high },
        })
    }

    /// What sets this row apart from others of its case, the draw order aside.
    pub(super) fn workload(&self) -> String {
        match self.shader_load {
            0 => format!("overdraw {}", self.overdraw),
            load => format!("overdraw {}, shader load {load}", self.overdraw),
        }
    }
}

/// A time to three digits, or to whole milliseconds.
pub fn milliseconds(ms: f64) -> String {
    let decimals = (2.0 - ms.log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{ms:.decimals$} ms")
}

impl RunByCase<'_> {
    pub(super) fn timing(&self) -> impl Iterator<Item = &TimingRow> + Clone {
        self.run.timing.iter().flatten()
    }

    /// What a time means on this device.
    pub(super) fn time_caveat(&self) -> &'static str {
        if self.software() { " on a software device, not a GPU" } else { "" }
    }

    /// The label of the case that the cost of `row` is relative to. The file names only its projection
    /// and format, so of the baselines with those it is the one that is most like the row's case.
    pub(super) fn baseline_label<'r>(&'r self, row: &'r TimingRow) -> &'r str {
        let own = row.case.parameters();
        let differences = |other: &&TimingRow| {
            other.case.parameters().iter().zip(&own).filter(|(a, b)| a != b).count()
        };
        let baselines = (self.timing())
            .filter(|other| other.baseline == row.baseline && other.cost() == Some(Cost::Baseline));
        baselines.min_by_key(differences).map_or(&row.baseline, |other| &other.case.label)
    }

    pub(super) fn cost_table(&self, room: Room) -> Option<SummaryTable> {
        let workloads = distinct(self.timing().map(TimingRow::workload));
        let has_workloads = workloads.len() > 1;
        let has_ratios =
            self.timing().filter_map(TimingRow::cost).any(|cost| cost != Cost::Baseline);
        let mut header = vec!["case".to_owned()];
        header.extend(has_workloads.then(|| "frame".to_owned()));
        let labels = header.len();
        for order in DrawOrder::ALL {
            header.push(order.name().replace('-', " "));
            header.extend(has_ratios.then(|| "relative".to_owned()));
        }
        let mut grid = Grid::new(labels, header);
        for case in &self.cases {
            for workload in distinct(case.timing.iter().map(|row| row.workload())) {
                let mut cells = vec![case.label().to_owned()];
                cells.extend(has_workloads.then(|| workload.clone()));
                for &order in DrawOrder::ALL {
                    let row = (case.timing.iter())
                        .find(|row| row.workload() == workload && row.draw_order() == Some(order));
                    let time =
                        row.map(|row| row.median_ms().map_or(row.status.to_string(), milliseconds));
                    cells.push(time.unwrap_or_default());
                    let cost = row.and_then(|row| row.cost()).map(|cost| cost.to_string());
                    cells.extend(has_ratios.then(|| cost.unwrap_or_default()));
                }
                grid.rows.push(cells);
            }
        }
        let heading = match &workloads[..] {
            [only] => format!("Frame time, with {only}"),
            _ => "Frame time".to_owned(),
        };
        let mut table = SummaryTable::of_grid(&heading, grid, room)?;
        let is_stamped = self.timing().any(|row| row.gpu_median_ms.is_some());
        let clock = if is_stamped { "Times" } else { "Wall-clock times" };
        table.notes.push(format!("{clock} are medians{}.", self.time_caveat()));
        table.notes.extend(has_ratios.then(|| self.note_on_ratios()));
        table.notes.extend(self.note_on_drift());
        Some(table)
    }

    fn note_on_ratios(&self) -> String {
        let baselines = self.timing().filter(|row| row.cost() == Some(Cost::Baseline));
        let labels = distinct(baselines.map(|row| &row.case.label));
        let names =
            distinct(self.timing().map(|row| &row.baseline).filter(|name| !name.is_empty()));
        let projection = names.first().and_then(|name| name.split(' ').next()).unwrap_or_default();
        let baseline = match (&labels[..], &names[..]) {
            ([only], _) => (*only).clone(),
            (_, [only]) => format!("the most similar baseline, which is {only}"),
            _ if labels.len() == names.len() => format!("{projection} in the same format"),
            _ => format!("the most similar baseline, which is {projection} in the same format"),
        };
        format!("relative: the time over that of {baseline}, with its 95% confidence interval.")
    }

    fn note_on_drift(&self) -> Option<String> {
        let drifting = self.timing().filter(|row| row.drifting == Some(true));
        let drift = drifting
            .map(|row| row.drift.unwrap_or(0.0))
            .max_by(|a, b| a.abs().total_cmp(&b.abs()))?;
        Some(format!(
            "The machine's speed changed during the run: later frames took up to {} {}. Trust the \
             ratios more than the times, since they are taken round by round.",
            percent(drift.abs()),
            if drift < 0.0 { "less time" } else { "longer" }
        ))
    }
}
