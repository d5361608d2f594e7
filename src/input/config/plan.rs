//! Everything that a config asks for, as types.

use std::borrow::Cow;

use super::Config;
use super::sweep::Sweep;
use super::tables::{Table, TableKind};
use crate::common::{Result, distinct, limits, refuse};
use crate::input::case::Case;
use crate::input::settings::{Baseline, Command, Experiment, Key, RunSettings};
use crate::projection::{Api, Clip, Projection};
use crate::text::{parse, show};

/// A config that has been parsed and checked.
#[derive(Clone, Debug)]
pub struct Plan {
    /// There is at least one.
    pub cases: Vec<Case>,
    /// Whether they are the `[[case]]` tables of the config.
    pub has_named_cases: bool,
    pub settings: RunSettings,
    /// What the user should know about how the config was understood.
    pub notes: Vec<String>,
}

const DEFAULT_DISTANCES: u32 = 32;

impl Plan {
    /// Checks each setting and each case. The distances may still lie outside the frustum.
    pub fn new(config: &Config) -> Result<Self> {
        Ok(Self::with_varying_key(config)?.0)
    }

    /// The same for a command that takes one case. A list that makes more is refused by name.
    pub fn of_one_case(config: &Config) -> Result<Self> {
        match Self::with_varying_key(config)? {
            (plan, _) if plan.has_named_cases && plan.cases.len() > 1 => refuse!(
                "{} takes one case, and the config has {}; choose one with --case {}",
                config.command.name(),
                plan.cases.len(),
                show::command_line([&*plan.cases[0].label])
            ),
            (plan, None) => Ok(plan),
            (_, Some(key)) => {
                let reason = format!(
                    "{} takes one case, and this list makes several; give one value, in the \
                     config or with --{}",
                    config.command.name(),
                    key.name()
                );
                Err(config.blame(key, reason))
            }
        }
    }

    fn with_varying_key(config: &Config) -> Result<(Self, Option<Key>)> {
        let tables = config.chosen(TableKind::Case)?;
        let (mut plan, varies) = if tables.is_empty() {
            Self::of_lists(config)?
        } else {
            (Self::of_tables(config, &tables)?, None)
        };
        if let Some(baseline) = plan.settings.baseline
            && !plan
                .cases
                .iter()
                .any(|case| baseline.matches(case.camera.projection, case.depth.format))
        {
            let reason = format!("`{baseline}` is not among the cases; add it");
            return Err(config.blame(Key::Baseline, reason));
        }
        plan.notes = distinct(plan.notes.into_iter().chain(config.note_on_ignored_keys()?));
        Ok((plan, varies))
    }

    fn of_tables(config: &Config, tables: &[&Table]) -> Result<Self> {
        let settings = config.run_settings()?;
        let mut all =
            Self { cases: Vec::new(), has_named_cases: true, settings, notes: Vec::new() };
        for &table in tables {
            let own = config.under([table]);
            let in_table = |error| config.in_table(TableKind::Case, Some(&table.name), error);
            let (Self { mut cases, notes, .. }, varies) = Self::of_lists(&own).map_err(in_table)?;
            if let Some(key) = varies {
                let reason =
                    "a [[case]] is one case, and this list makes several; give each a table";
                return Err(in_table(own.blame(key, reason)));
            }
            all.cases.push(Case { label: table.name.clone(), ..cases.swap_remove(0) });
            all.notes.extend(notes.iter().map(|note| format!("{}: {note}", table.name)));
        }
        Ok(all)
    }

    /// A case for each combination of the values in the lists.
    fn of_lists(config: &Config) -> Result<(Self, Option<Key>)> {
        config.check_against_own_matrix()?;
        let (Sweep { cases, varies }, settings) = (config.sweep()?, config.run_settings()?);
        if config.is_given(Key::Intrinsics) && !config.is_given(Key::Size) {
            let reason = "they are in pixels, so the image size is needed too; add --size WxH";
            return Err(config.blame(Key::Intrinsics, reason));
        }
        if let Some(api) =
            cases[0].camera.settings.api.filter(|api| !matches!(api, Api::Vulkan | Api::OpenGl))
            && cases.iter().any(|case| case.camera.settings.clip == Clip::NegativeOneToOne)
        {
            refuse!("{api} always clips z to 0..1; drop --clip");
        }
        let notes_on = |case: &Case| {
            // `check` names the backend in its line on the camera.
            let backend = case.backend_note().filter(|_| config.command != Command::Check);
            let splits = case.camera.splits_text().filter(|_| config.command == Command::Matrix);
            let splits = splits.map(|splits| {
                format!("the frustum is {splits}, and this is the matrix of all of it; for one part, give its --near and --far")
            });
            [
                Vec::from_iter(backend),
                Vec::from_iter(splits),
                case.preset_notes(),
                case.camera.notes(),
            ]
            .concat()
        };
        let mut notes = distinct(cases.iter().flat_map(notes_on));
        notes.extend(config.note_on_bare_lengths(&cases[0]));
        notes.extend(config.check_unused(&cases)?);
        Ok((Self { cases, has_named_cases: false, settings, notes }, varies))
    }

    /// The case that frame times are relative to.
    pub fn baseline(&self) -> Baseline {
        let has_standard = self.cases.iter().any(|c| c.camera.projection == Projection::Standard);
        let projection =
            if has_standard { Projection::Standard } else { self.cases[0].camera.projection };
        self.settings.baseline.unwrap_or(Baseline { projection, format: None })
    }

    /// Checks as well that a run of the plan has something to measure, and not too much.
    pub fn for_run(config: &Config) -> Result<Self> {
        let plan = Self::new(config)?;
        let with_distance: Vec<_> =
            plan.cases.iter().filter(|case| !case.scene.kind.is_at_infinity()).collect();
        let timed =
            plan.cases.len() * plan.settings.overdraws.len() * plan.settings.shader_loads.len();
        let frames = 2 * timed * plan.settings.frames.unwrap_or(1) as usize;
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
        if with_distance.is_empty() && plan.settings.experiments == [Experiment::Fighting] {
            refuse!("a sky is one layer and cannot fight; use --only precision");
        }
        if plan.settings.dump_depth && !plan.runs(Experiment::Precision) {
            refuse!("--dump-depth saves the depth that precision reads; add precision to --only");
        }
        let is_outside = |z: &&f64| !with_distance.iter().any(|case| case.camera.lens.reaches(**z));
        if let (Some(case), Some(z)) =
            (with_distance.first(), plan.settings.distances.iter().flatten().find(is_outside))
        {
            let [z, near, far] =
                [*z, case.camera.lens.near, case.camera.lens.far].map(show::number);
            let cause = format!(
                "{z} is outside every frustum (the first runs from {near} to {far}); choose a \
                 distance inside, or move --near or --far"
            );
            return Err(config.blame(Key::Distance, cause));
        }
        if let Some(case) = with_distance
            .iter()
            .find(|c| plan.settings.distances.is_none() && c.camera.far <= c.camera.near)
        {
            let [near, far] = [case.camera.near, case.camera.far].map(show::number);
            refuse!("the default distances end at far {far}, short of near {near}; raise --far");
        }
        Ok(plan)
    }

    /// Whether the plan includes `experiment`.
    pub fn runs(&self, experiment: Experiment) -> bool {
        self.settings.experiments.contains(&experiment)
    }

    /// The distances at which `case` is measured.
    pub fn distances(&self, case: &Case) -> Cow<'_, [f64]> {
        if case.scene.kind.is_at_infinity() {
            return Cow::Borrowed(&[f64::INFINITY]);
        }
        if let Some(distances) = &self.settings.distances {
            return Cow::Borrowed(distances);
        }
        let range = case.camera.far - case.camera.near;
        let (first, last) = match (2.0 * case.camera.near, 0.9 * case.camera.far) {
            (first, last) if 0.0 < first && first < last => (first, last),
            _ => (case.camera.near + 0.05 * range, case.camera.near + 0.9 * range),
        };
        parse::spaced(first, last, DEFAULT_DISTANCES, !case.camera.lens.perspective).into()
    }

    /// The rows that `experiment` gives for each distance of `case`.
    pub fn rows_per_distance(&self, experiment: Experiment, case: &Case) -> usize {
        match experiment {
            _ if !self.runs(experiment) => 0,
            Experiment::Precision => 1,
            Experiment::Fighting if !case.scene.kind.is_at_infinity() => self.settings.gaps.len(),
            Experiment::Fighting | Experiment::Timing | Experiment::Probe => 0,
        }
    }

    /// The rows that precision or fighting gives in all.
    pub fn rows(&self, experiment: Experiment) -> usize {
        let distances = |case: &Case| match &self.settings.distances {
            _ if case.scene.kind.is_at_infinity() => 1,
            Some(distances) => distances.len(),
            None => DEFAULT_DISTANCES as usize,
        };
        self.cases
            .iter()
            .map(|case| distances(case) * self.rows_per_distance(experiment, case))
            .sum()
    }
}
