//! Compares every row of two runs, and sums up the result.

use serde::Serialize;

use super::difference::{Difference, Effect};
use super::matching::{self, Keyed};
use super::rules::{self, ComparedRow, Sensitivity};
use super::tolerance::{AppliedThresholds, FixedDecimals, Rule, Thresholds, Tolerance};
use crate::common::{Result, distinct, refuse};
use crate::results::{Manifest, Method, Record, Status, StoredRun, TimingRow};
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
    pub notes: Vec<String>,
    pub changes: Vec<RowChange>,
    #[serde(skip)]
    pub given: Thresholds,
}

/// Compares `new` with `baseline`. It is an error if no row matches.
pub fn compare(baseline: &StoredRun, new: &StoredRun, given: Thresholds) -> Result<Comparison> {
    let runs = [baseline, new];
    let mut totals = Totals {
        runs,
        tolerance: Tolerance { rule: Rule::Strict, given, decimals: FixedDecimals::of(runs) },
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
    let Totals { tolerance, matched, added, sensitivity, notes, mut changes, .. } = totals;

    if matched == 0 {
        let only_timing = baseline.timing.is_some() && baseline.counts().count() == 1;
        let why = match notes.last() {
            _ if only_timing && !given.timing => "frame time counts only with --timing",
            Some(note) => note,
            None => "they hold different experiments, or one has no rows",
        };
        refuse!(
            "no row of {} matches one of {} ({why}); compare runs of the same config",
            new.path.display(),
            baseline.path.display()
        );
    }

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
    Ok(Comparison {
        passed: count(Effect::Regression) == 0,
        matched,
        added,
        regressions: count(Effect::Regression),
        improvements: count(Effect::Improvement),
        timing,
        rule: tolerance.rule,
        thresholds: tolerance.applied(),
        smallest_caught: sensitivity,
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
}

impl Totals<'_> {
    fn add_file<R: Record + Keyed + ComparedRow>(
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
        self.notes = distinct(self.notes.drain(..).chain(pairs.notes));
        for (old, partner) in old_rows.iter().zip(pairs.partners) {
            let differences = match partner {
                Some(index) => self.compare_rows(old, &new_rows[index]),
                None => {
                    let text = "the row is lost".to_owned();
                    vec![Difference::of_kind(Effect::Regression, "row", text)]
                }
            };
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

    fn compare_rows<R: Record + ComparedRow>(&mut self, old: &R, new: &R) -> Vec<Difference> {
        let rule =
            Rule::between(old.case(), new.case(), self.runs.map(|run| run.manifest.as_ref()));
        let tolerance = Tolerance { rule, ..self.tolerance };
        self.tolerance.rule = self.tolerance.rule.max(rule);
        self.sensitivity = self.sensitivity.and(new.sensitivity(old, &tolerance));
        rules::differences(old, new, &tolerance)
    }
}

fn has_ground_of_version_0_1(run: &StoredRun) -> bool {
    let is_old =
        run.manifest.as_ref().and_then(Manifest::method).is_some_and(Method::has_old_ground);
    run.cases().any(|case| case.is_old_ground() || (is_old && case.is_ground()))
}

/// Notes on what differs without keeping rows from matching.
fn how_the_runs_differ(baseline: &StoredRun, new: &StoredRun) -> Vec<String> {
    let (Some(was), Some(is)) = (baseline.cases().next(), new.cases().next()) else {
        return Vec::new();
    };
    let mut facts = vec![
        ("devices", was.device.clone(), is.device.clone()),
        ("drivers", was.driver.clone(), is.driver.clone()),
        ("trials", was.trials.to_string(), is.trials.to_string()),
        ("seeds", was.seed.to_string(), is.seed.to_string()),
    ];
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
