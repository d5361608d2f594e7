//! A config, checked and spelled out: everything that a run will do.

use std::borrow::Cow;

use super::{Case, Config, Scene, limits, presets, sweep};
use crate::error::{Result, refuse};
use crate::projection::{Format, Projection};
use crate::text::names::named;
use crate::text::parse::{self, Parsed};
use crate::text::show;

named! {
    /// One of the three things that a run measures.
    pub enum Experiment as "experiment" {
        Precision = "precision",
        Fighting = "fighting" | "z-fighting",
        Timing = "timing" | "time",
    }
}

/// How frames are timed.
#[derive(Clone, Debug)]
pub struct TimingPlan {
    /// The numbers of full-screen layers.
    pub overdraws: Vec<u32>,
    /// The amounts of extra fragment work.
    pub loads: Vec<u32>,
    /// A fixed number of frames, instead of sampling until stable.
    pub frames: Option<u32>,
    /// Seconds after which sampling stops, stable or not.
    pub budget: f64,
    /// What costs are relative to; with no format, the same format as each case.
    pub baseline: (Projection, Option<Format>),
}

/// A validated config.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "fields named after a setting are described in settings.rs")]
pub struct Plan {
    pub cases: Vec<Case>,
    distances: Option<Vec<f64>>,
    pub gaps: Vec<f64>,
    pub trials: u32,
    pub seed: u64,
    pub only: Vec<Experiment>,
    pub timing: TimingPlan,
    pub dump_depth: bool,
    pub report: bool,
    /// Remarks for the user on how the config was taken.
    pub notes: Vec<String>,
}

const DEFAULT_DISTANCES: u32 = 32;

impl Plan {
    /// Checks each setting and each case. The distances may still lie outside the frustum.
    pub fn new(config: &Config) -> Result<Self> {
        config.get("preset", presets::find)?;
        let mut notes = Vec::new();
        let cases = sweep::cases(config, &mut notes)?;
        let mut only = config.list("only", Experiment::parse)?;
        only.sort();
        Ok(Self {
            distances: config.get("distance", |text| parse::lengths(text, limits::DISTANCES))?,
            gaps: config.one("gap", gaps)?,
            trials: config.one("trials", |text| parse::count(text, 1..=limits::TRIALS))?,
            seed: config.one("seed", seed)?,
            only,
            timing: timing(config, &cases)?,
            dump_depth: config.one("dump-depth", parse::switch)?,
            report: config.one("report", parse::switch)?,
            cases,
            notes,
        })
    }

    /// Checks as well that a run of the plan has something to measure, and not too much.
    pub fn for_run(config: &Config) -> Result<Self> {
        let plan = Self::new(config)?;
        let solid: Vec<_> = plan.cases.iter().filter(|case| case.scene != Scene::Sky).collect();
        let timed = plan.cases.len() * plan.timing.overdraws.len() * plan.timing.loads.len();
        let frames = 2 * timed * plan.timing.frames.unwrap_or(1) as usize;
        if plan.runs(Experiment::Timing) && (timed > limits::CASES || frames > limits::ROWS) {
            refuse!(
                "timing would take {timed} combinations of case, --overdraw and --shader-load and \
                 at least {frames} frames; the limits are {} and {}. Shorten a list or lower \
                 --frames",
                limits::CASES,
                limits::ROWS
            );
        }
        let rows = plan.rows(Experiment::Precision).max(plan.rows(Experiment::Fighting));
        if rows > limits::ROWS {
            refuse!(
                "the run would write {rows} rows to one file, and the limit is {}; use fewer \
                 cases, distances or gaps, or split the run",
                limits::ROWS
            );
        }
        if solid.is_empty() && plan.only == [Experiment::Fighting] {
            refuse!("a sky is one layer and cannot fight; use --only precision");
        }
        if plan.dump_depth && !plan.runs(Experiment::Precision) {
            refuse!("--dump-depth saves the depth that precision reads; add precision to --only");
        }
        let unseen = |z: &&f64| !solid.iter().any(|case| case.lens.reaches(**z));
        if let (Some(case), Some(z)) = (solid.first(), plan.distances.iter().flatten().find(unseen))
        {
            let [z, near, far] = [*z, case.lens.near, case.lens.far].map(show::number);
            let cause = format!(
                "{z} is outside every frustum (the first runs from {near} to {far}); choose a \
                 distance inside, or move --near or --far"
            );
            return Err(config.blame("distance", cause));
        }
        if let Some(case) = solid.iter().find(|c| plan.distances.is_none() && c.far <= c.near) {
            let [near, far] = [case.near, case.far].map(show::number);
            refuse!("the default distances end at far {far}, short of near {near}; raise --far");
        }
        Ok(plan)
    }

    /// Whether the plan includes `experiment`.
    pub fn runs(&self, experiment: Experiment) -> bool {
        self.only.contains(&experiment)
    }

    /// The distances at which `case` is measured.
    pub fn distances(&self, case: &Case) -> Cow<'_, [f64]> {
        if case.scene == Scene::Sky {
            return Cow::Borrowed(&[f64::INFINITY]);
        }
        if let Some(distances) = &self.distances {
            return Cow::Borrowed(distances);
        }
        let range = case.far - case.near;
        let (first, last) = match (2.0 * case.near, 0.9 * case.far) {
            (first, last) if 0.0 < first && first < last => (first, last),
            _ => (case.near + 0.05 * range, case.near + 0.9 * range),
        };
        parse::spaced(first, last, DEFAULT_DISTANCES, !case.lens.perspective).into()
    }

    /// The rows that `experiment` gives for each distance of `case`.
    pub fn rows_per_distance(&self, experiment: Experiment, case: &Case) -> usize {
        match experiment {
            _ if !self.runs(experiment) => 0,
            Experiment::Precision => 1,
            Experiment::Fighting if case.scene != Scene::Sky => self.gaps.len(),
            Experiment::Fighting | Experiment::Timing => 0,
        }
    }

    /// The rows that precision or fighting gives in all.
    pub fn rows(&self, experiment: Experiment) -> usize {
        let distances = |case: &Case| match (&self.distances, case.scene) {
            (_, Scene::Sky) => 1,
            (Some(distances), _) => distances.len(),
            (None, _) => DEFAULT_DISTANCES as usize,
        };
        self.cases
            .iter()
            .map(|case| distances(case) * self.rows_per_distance(experiment, case))
            .sum()
    }
}

fn gaps(text: &str) -> Parsed<Vec<f64>> {
    let gaps = parse::lengths(text, limits::GAPS)?;
    match gaps.iter().find(|gap| **gap < 0.0) {
        Some(gap) => Err(format!("{} is negative; use a gap of 0 or more", show::number(*gap))),
        None => Ok(gaps),
    }
}

fn seed(text: &str) -> Parsed<u64> {
    text.trim().parse().map_err(|_| {
        format!("{} is not a seed; use a whole number from 0 to {}", show::quoted(text), u64::MAX)
    })
}

fn timing(config: &Config, cases: &[Case]) -> Result<TimingPlan> {
    let baseline = config.get("baseline", |text| {
        let (projection, format) = match text.split_once('/') {
            Some((projection, format)) => (projection, Some(Format::parse(format)?)),
            None => (text, None),
        };
        let projection = Projection::parse(projection)?;
        let fits = |c: &Case| c.projection == projection && format.is_none_or(|f| f == c.format);
        match cases.iter().any(fits) {
            true => Ok((projection, format)),
            false => Err(format!("{} is not among the cases; add it", show::quoted(text))),
        }
    })?;
    let standard = cases.iter().find(|case| case.projection == Projection::Standard);
    let default = standard.or(cases.first()).map_or(Projection::Standard, |case| case.projection);
    Ok(TimingPlan {
        overdraws: config.list("overdraw", |text| parse::count(text, 1..=limits::OVERDRAW))?,
        loads: config.list("shader-load", |text| parse::count(text, 0..=limits::SHADER_LOAD))?,
        frames: config.get("frames", |text| parse::count(text, 1..=limits::FRAMES))?,
        budget: config.one("time-budget", |t| parse::within(parse::seconds(t)?, 0.0..=86400.0))?,
        baseline: baseline.unwrap_or((default, None)),
    })
}
