//! Compares every row of two runs, and sums up the result.

use serde::Serialize;

use super::causes::{self, BaselineRow};
use super::difference::{Difference, Effect};
use super::matching::{self, Keyed};
use super::probes;
use super::rules::{self, ComparedRow, Sensitivity};
use super::tolerance::{AppliedThresholds, FixedDecimals, Rule, Thresholds, Tolerance};
use crate::common::{Result, distinct, refuse};
use crate::results::{
    Manifest, Method, PrecisionRow, ProbeRow, Record, Status, StoredRun, TimingRow,
};
use crate::text::show::counted;

/// One thing that differs in one row.
#[derive(Clone, Debug, Serialize)]
#[allow(missing_docs, reason = "the keys are documented in docs/reference/compare.md")]
pub struct RowChange {
    pub file: &'static str,
    pub case: String,
    pub row: String,
    pub distance: Option<f64>,
    pub gap: Option<f64>,
    #[serde(flatten)]
    pub difference: Difference,
}

impl RowChange {
    pub(super) fn of_probe(row: &ProbeRow, difference: Difference) -> Self {
        let (case, row) = (row.format.clone(), row.probe.clone());
        Self { file: ProbeRow::FILE, case, row, distance: None, gap: None, difference }
    }
}

/// The result of a comparison.
#[derive(Clone, Debug, Serialize)]
#[allow(missing_docs, reason = "the keys are documented in docs/reference/compare.md")]
pub struct Comparison {
    pub passed: bool,
    pub matched: usize,
    pub added: usize,
    pub regressions: usize,
    pub improvements: usize,
    pub timing: Effect,
    pub rule: Rule,
    pub thresholds: AppliedThresholds,
    pub smallest_caught: Sensitivity,
    pub causes: Vec<String>,
    pub notes: Vec<String>,
    pub changes: Vec<RowChange>,
    #[serde(skip)]
    pub given: Thresholds,
}

/// Compares `new` with `baseline`. It is an error if no row matches.
pub fn compare(baseline: &StoredRun, new: &StoredRun, given: Thresholds) -> Result<Comparison> {
    let runs = [baseline, new];
    let rule = match runs.map(StoredRun::device_and_driver) {
        _ if given.exact => Rule::Exact,
        // Where there are cases, each pair of their rows has its own rule.
        [was, is] if was != is && baseline.cases().next().is_none() => Rule::Noise,
        _ => Rule::Strict,
    };
    let mut totals = Totals {
        runs,
        tolerance: Tolerance { rule, given, decimals: FixedDecimals::of(runs) },
        rows: Vec::new(),
        matched: 0,
        added: 0,
        sensitivity: Sensitivity::default(),
        notes: [baseline.warnings(), new.warnings(), how_the_runs_differ(baseline, new)].concat(),
        changes: Vec::new(),
    };
    if has_ground_of_version_0_1(baseline) != has_ground_of_version_0_1(new) {
        totals.notes.push(
            "Ground rows of version 0.1 differ from later ones. That is a corrected result: ground \
             now lies all around the eye, as in an engine. Make the baseline again"
                .to_owned(),
        );
    }
    totals.add_file(|run| run.precision.as_deref())?;
    totals.add_file(|run| run.fighting.as_deref())?;
    let matched_without_timing = totals.matched;
    if given.timing {
        totals.add_file(|run| run.timing.as_deref())?;
        totals.notes.extend(rows_without_intervals(baseline, given));
    } else if given.time.is_some() {
        totals.notes.push("--time-threshold has no effect without --timing".to_owned());
    }
    let has_lost_cases = totals.added > 0
        && baseline.manifest.as_ref().is_some_and(Manifest::has_old_presets)
        && new.version() != baseline.version();
    if has_lost_cases {
        totals.notes.push(
            "Since version 0.3, a preset or log depth with --unit can give other cases than before. \
             That is a corrected result; if you used one, make the baseline again".to_owned());
    }
    let Totals { tolerance, matched, added, sensitivity, mut notes, changes, rows, .. } = totals;
    let probes = probes::compare(runs, &tolerance)?;
    let (matched_requirements, of_requirements) = super::requirements::compare(runs, &tolerance);

    // Probes belong to no case, so they match between runs of any two configs.
    let only_timing = baseline.precision.is_none() && baseline.fighting.is_none() && !given.timing;
    if matched == 0 && (!rows.is_empty() || probes.matched + matched_requirements == 0) {
        let why = match notes.last() {
            _ if only_timing && baseline.timing.is_some() => "frame time counts only with --timing",
            Some(note) => note,
            None => "they hold different experiments, or one has no rows",
        };
        refuse!(
            "no row of {} matches one of {} ({why}); compare runs of the same config",
            new.path.display(),
            baseline.path.display()
        );
    }

    notes.extend(probes.notes);
    let mut causes = probes.causes;
    causes.extend(causes::in_common(&rows));
    let mut changes = [of_requirements, changes, probes.changes].concat();
    changes.sort_by(|a, b| {
        let (a, b) = (&a.difference, &b.difference);
        a.effect.cmp(&b.effect).then(b.size.total_cmp(&a.size))
    });
    let count = |effect| changes.iter().filter(|c| c.difference.effect == effect).count();
    let effects_on_time =
        changes.iter().filter(|c| c.file == TimingRow::FILE).map(|c| c.difference.effect);
    let timing = match effects_on_time.min() {
        Some(worst) => worst,
        None if matched > matched_without_timing => Effect::Unchanged,
        None => Effect::Inconclusive,
    };
    // No two runs have the same times, so a faster frame passes even under `--exact`.
    let fails = |change: &RowChange| {
        change.difference.effect == Effect::Regression
            || (given.exact && change.file != TimingRow::FILE)
    };
    Ok(Comparison {
        passed: !changes.iter().any(fails),
        matched: matched + probes.matched + matched_requirements,
        added: added + probes.added,
        regressions: count(Effect::Regression),
        improvements: count(Effect::Improvement),
        timing,
        rule: tolerance.rule,
        thresholds: tolerance.applied(),
        smallest_caught: sensitivity,
        causes,
        notes,
        changes,
        given,
    })
}

/// What has been found in the files compared so far.
struct Totals<'a> {
    /// The baseline and the new run.
    runs: [&'a StoredRun; 2],
    /// Its rule is the most lenient one that any row has had.
    tolerance: Tolerance,
    matched: usize,
    added: usize,
    sensitivity: Sensitivity,
    notes: Vec<String>,
    changes: Vec<RowChange>,
    rows: Vec<BaselineRow<'a>>,
}

impl<'a> Totals<'a> {
    fn add_file<R: Record + Keyed + ComparedRow + 'a>(
        &mut self,
        rows: fn(&StoredRun) -> Option<&[R]>,
    ) -> Result<()> {
        // A folder that lacks a file has lost its rows. A single CSV file never had the others.
        if self.runs.iter().any(|run| run.single_file && rows(run).is_none()) {
            return Ok(());
        }
        let [old_rows, new_rows] = self.runs.map(|run| rows(run).unwrap_or_default());
        let pairs = matching::pair([old_rows, new_rows], self.runs.map(|run| run.path.as_path()))?;
        let matched = pairs.partners.iter().flatten().count();
        self.matched += matched;
        self.added += new_rows.len() - matched;
        let skipped = self.skipped_columns(R::FILE);
        // If no row matches, the last note is given as the reason.
        self.notes = distinct(self.notes.drain(..).chain(pairs.notes));
        for (old, partner) in old_rows.iter().zip(pairs.partners) {
            let differences = match partner {
                Some(index) => self.compare_rows(old, &new_rows[index], &skipped),
                None => {
                    let text = "the row is lost".to_owned();
                    vec![Difference::of_kind(Effect::Regression, "row", text)]
                }
            };
            let has_changed = differences.iter().any(|found| found.effect != Effect::Inconclusive);
            self.rows.push(BaselineRow { case: old.case(), distance: old.place().1, has_changed });
            for difference in differences {
                let (row, distance, gap) = old.place();
                let case = old.case().label.clone();
                self.changes.push(RowChange {
                    file: R::FILE,
                    case,
                    row,
                    distance,
                    gap,
                    difference,
                });
            }
        }
        Ok(())
    }

    /// The columns of `file` that only one of the runs could have.
    fn skipped_columns(&mut self, file: &str) -> Vec<&'static str> {
        const SNAPPED: &str = "safe_gap_snapped";
        let [baseline, new] = self.runs;
        // In a run of this version, a column that is absent was deleted, and that must not pass.
        let is_older = new.manifest.as_ref().is_some_and(|manifest| manifest.method.is_none());
        let absent =
            baseline.absent_columns.iter().chain(new.absent_columns.iter().filter(|_| is_older));
        let mut skipped: Vec<_> =
            absent.filter(|(of, _)| *of == file).map(|(_, column)| *column).collect();
        let [had, has] = self
            .runs
            .map(|run| run.precision.iter().flatten().any(|row| row.safe_gap_snapped.is_some()));
        // The column is empty on a device that snaps, and where `--snap` is given.
        let is_explained = new.manifest.as_ref().is_none_or(|manifest| {
            manifest.snaps != Some(false) || manifest.config.contains_key("snap")
        });
        if file == PrecisionRow::FILE
            && had != has
            && (has || is_explained)
            && !skipped.contains(&SNAPPED)
        {
            self.notes.push(format!("Only one of the runs has {SNAPPED}, so it was not compared"));
            skipped.push(SNAPPED);
        }
        skipped
    }

    fn compare_rows<R: Record + ComparedRow>(
        &mut self,
        old: &R,
        new: &R,
        skipped: &[&str],
    ) -> Vec<Difference> {
        let rule = if self.tolerance.given.exact {
            Rule::Exact
        } else {
            Rule::between(old.case(), new.case(), self.runs.map(|run| run.manifest.as_ref()))
        };
        let tolerance = Tolerance { rule, ..self.tolerance };
        self.tolerance.rule = self.tolerance.rule.max(rule);
        self.sensitivity = self.sensitivity.and(new.sensitivity(old, &tolerance));
        rules::differences(old, new, &tolerance, skipped)
    }
}

fn has_ground_of_version_0_1(run: &StoredRun) -> bool {
    let is_old =
        run.manifest.as_ref().and_then(Manifest::method).is_some_and(Method::has_old_ground);
    run.cases().any(|case| case.is_old_ground() || (is_old && case.is_ground()))
}

/// Notes on what differs without keeping rows from matching.
fn how_the_runs_differ(baseline: &StoredRun, new: &StoredRun) -> Vec<String> {
    let mut facts = Vec::new();
    if let (Some(was), Some(is)) = (baseline.device_and_driver(), new.device_and_driver()) {
        facts.push(("devices", was[0].to_owned(), is[0].to_owned()));
        facts.push(("drivers", was[1].to_owned(), is[1].to_owned()));
    }
    if let (Some(was), Some(is)) = (baseline.cases().next(), new.cases().next()) {
        facts.push(("trials", was.trials.to_string(), is.trials.to_string()));
        facts.push(("seeds", was.seed.to_string(), is.seed.to_string()));
    }
    if let (Some(was), Some(is)) = (baseline.version(), new.version()) {
        facts.push(("versions of depthbench", was.to_owned(), is.to_owned()));
    }
    let differing = facts.into_iter().filter(|(_, was, is)| was != is);
    differing
        .map(|(what, was, is)| format!("The {what} differ: {was} in the baseline, {is} now"))
        .collect()
}

fn rows_without_intervals(baseline: &StoredRun, given: Thresholds) -> Vec<String> {
    let measured = || baseline.timing.iter().flatten().filter(|row| row.status == Status::Ok);
    let without_times = measured().filter(|row| row.gpu_median_ms.is_none()).count();
    let without_interval = measured().filter(|row| row.gpu_ci_high_ms.is_none()).count();
    let mut notes = Vec::new();
    if without_times > 0 {
        let rows = counted(without_times, "row");
        notes.push(format!("No GPU times in {rows} of the baseline; wall times were compared"));
    }
    if without_interval > 0 && given.time.is_none() {
        notes.push(format!(
            "No confidence interval in {} of the baseline; a slower frame fails there only with \
             --time-threshold",
            counted(without_interval, "row")
        ));
    }
    notes
}
