//! Two runs, row against row: what changed, and whether it got worse.

mod matching;
mod rules;
pub mod show;

use serde::Serialize;

use crate::error::{Result, refuse};
use crate::report::Namer;
use crate::results::{CaseColumns, Record, Stored};
use crate::text::names::named;
use matching::Keyed;
use rules::Judged;

/// How much worse a row may get.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Thresholds {
    /// The factor for the safe gap and the RMS error.
    pub factor: f64,
    /// The rise in a share of wrong pixels, on top of its sampling noise.
    pub share: f64,
    /// The factor for frame time, which is judged only if there is one.
    pub time: Option<f64>,
}

named! {
    /// What a change amounts to, the worst first.
    pub enum Verdict as "verdict" {
        Regression = "regression",
        Inconclusive = "inconclusive",
        Improvement = "improvement",
    }
}

/// One thing that differs in one row.
#[derive(Clone, Debug, Serialize)]
#[allow(missing_docs, reason = "the keys are documented in docs/ci.md")]
pub struct Change {
    pub verdict: Verdict,
    pub file: &'static str,
    pub case: String,
    pub row: String,
    pub distance: Option<f64>,
    pub gap: Option<f64>,
    #[serde(flatten)]
    pub difference: Difference,
}

/// A quantity before and after.
#[derive(Clone, Debug, Serialize)]
#[allow(missing_docs, reason = "the keys are documented in docs/ci.md")]
pub struct Difference {
    pub metric: &'static str,
    pub baseline: Option<f64>,
    pub new: Option<f64>,
    pub text: String,
    /// How large it is, on a scale that all metrics share.
    #[serde(skip)]
    size: f64,
}

/// The outcome.
#[derive(Clone, Debug, Serialize)]
#[allow(missing_docs, reason = "the keys are documented in docs/ci.md")]
pub struct Comparison {
    pub passed: bool,
    pub matched: usize,
    pub added: usize,
    pub regressions: usize,
    pub improvements: usize,
    pub timing: &'static str,
    pub thresholds: Thresholds,
    pub notes: Vec<String>,
    pub changes: Vec<Change>,
}

/// Compares `new` with `baseline`. It is an error if no row matches.
pub fn compare(baseline: &Stored, new: &Stored, thresholds: Thresholds) -> Result<Comparison> {
    let mut comparison = Comparison {
        passed: true,
        matched: 0,
        added: 0,
        regressions: 0,
        improvements: 0,
        timing: "inconclusive",
        thresholds,
        notes: [baseline.warnings(), new.warnings(), differences(baseline, new)].concat(),
        changes: Vec::new(),
    };
    let namer = Namer::new([baseline]);
    // One file stands for itself alone; a folder that lacks a file has lost its rows.
    let runs = [baseline, new];
    comparison.add(runs, &namer, |run| run.precision.as_deref())?;
    comparison.add(runs, &namer, |run| run.fighting.as_deref())?;
    if thresholds.time.is_some() {
        comparison.add(runs, &namer, |run| run.timing.as_deref())?;
    }
    if comparison.matched == 0 {
        let why = match comparison.notes.last() {
            _ if thresholds.time.is_none()
                && baseline.timing.is_some()
                && baseline.counts().count() == 1 =>
            {
                "frame time counts only with --timing"
            }
            Some(note) => note,
            None => "they hold different experiments, or one has no rows",
        };
        refuse!(
            "no row of {} matches one of {} ({why}); compare runs of the same config",
            new.path.display(),
            baseline.path.display()
        );
    }

    let changes = &mut comparison.changes;
    changes.sort_by(|a, b| {
        a.verdict.cmp(&b.verdict).then(b.difference.size.total_cmp(&a.difference.size))
    });
    let count = |verdict| changes.iter().filter(|change| change.verdict == verdict).count();
    (comparison.regressions, comparison.improvements) =
        (count(Verdict::Regression), count(Verdict::Improvement));
    comparison.passed = comparison.regressions == 0;
    if let Some(worst) =
        changes.iter().find(|c| c.file == "timing.csv" && c.verdict != Verdict::Inconclusive)
    {
        comparison.timing = worst.verdict.name();
    }
    Ok(comparison)
}

impl Comparison {
    fn add<R: Record + Keyed + Judged>(
        &mut self,
        runs: [&Stored; 2],
        namer: &Namer,
        rows: fn(&Stored) -> Option<&[R]>,
    ) -> Result<()> {
        if runs.iter().any(|run| run.single_file && rows(run).is_none()) {
            return Ok(());
        }
        let [old, new] = runs.map(|run| rows(run).unwrap_or_default());
        let pairs = matching::pair([old, new], runs.map(|run| run.path.as_path()))?;
        let matched = pairs.partners.iter().flatten().count();
        self.matched += matched;
        self.added += new.len() - matched;
        self.notes.extend(
            pairs.notes.into_iter().filter(|note| !self.notes.contains(note)).collect::<Vec<_>>(),
        );
        for (old, partner) in old.iter().zip(pairs.partners) {
            for (verdict, difference) in
                rules::judge(old, partner.map(|index| &new[index]), self.thresholds)
            {
                let (row, distance, gap) = old.place();
                let case = namer.name(old.case()).to_string();
                self.changes.push(Change {
                    verdict,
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
}

/// How the runs differ in what does not take part in matching.
fn differences(baseline: &Stored, new: &Stored) -> Vec<String> {
    let (Some(old), Some(new)) = (baseline.cases().next(), new.cases().next()) else {
        return Vec::new();
    };
    let facts = |case: &CaseColumns| {
        [case.device.clone(), case.driver.clone(), case.trials.to_string(), case.seed.to_string()]
    };
    (["devices", "drivers", "trials", "seeds"].into_iter().zip(facts(old)).zip(facts(new)))
        .filter(|((_, old), new)| old != new)
        .map(|((what, old), new)| format!("The {what} differ: {old} in the baseline, {new} now"))
        .collect()
}
