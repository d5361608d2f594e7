//! The rules, on made-up rows.

use std::sync::Arc;

use super::comparison::Comparison;
use super::difference::Effect;
use super::tolerance::Rule;
use super::*;
use crate::results::{CaseColumns, FightingRow, Manifest, PrecisionRow, StoredRun, TimingRow};

/// A run of one clean case with 64 trials, changed by `edit`.
fn run(seed: u64, edit: impl Fn(&mut PrecisionRow, &mut FightingRow, &mut TimingRow)) -> StoredRun {
    let case = Arc::new(CaseColumns { trials: 64, seed, ..Default::default() });
    let mut precision = PrecisionRow {
        case: case.clone(),
        safe_gap: Some(0.03125),
        error_rms: Some(0.001_234_567_890_123_4),
        error_max: Some(0.004),
        drawn: Some(1.0),
        ..Default::default()
    };
    let [tied, inverted, missing] = [Some(0.0); 3];
    let mut fighting =
        FightingRow { case: case.clone(), tied, inverted, missing, ..Default::default() };
    let mut timing = TimingRow {
        case,
        gpu_median_ms: Some(10.0),
        gpu_ci_low_ms: Some(8.0),
        gpu_ci_high_ms: Some(12.0),
        wall_median_ms: Some(11.0),
        ..Default::default()
    };
    edit(&mut precision, &mut fighting, &mut timing);
    StoredRun {
        precision: Some(vec![precision]),
        fighting: Some(vec![fighting]),
        timing: Some(vec![timing]),
        manifest: Some(Manifest { finished: true, ..Manifest::starting() }),
        ..Default::default()
    }
}

fn against_clean(new: &StoredRun, given: Thresholds) -> Comparison {
    compare(&run(1, |_, _, _| ()), new, given).unwrap()
}

#[test]
fn the_same_samples_may_differ_only_by_lost_digits() {
    let passes = |new| against_clean(&new, Thresholds::default()).passed;
    assert!(!passes(run(1, |_, row, _| row.inverted = Some(0.03))));
    assert!(!passes(run(1, |_, row, _| row.tied = Some(1.0 / 16384.0))));
    assert!(!passes(run(1, |row, _, _| row.safe_gap = Some(0.03125 * 1.09))));
    assert!(passes(run(1, |row, _, _| row.safe_gap = Some(0.0313))));
    assert!(passes(run(1, |row, _, _| (row.safe_gap, row.error_rms) = (Some(0.031), Some(0.001)))));
}

#[test]
fn other_samples_get_an_allowance_and_the_stated_limit_is_the_true_one() {
    let with = |share| run(2, move |_, row, _| row.inverted = Some(share));
    let comparison = against_clean(&with(0.0), Thresholds::default());
    assert_eq!(comparison.rule, Rule::Noise);
    let limit = comparison.smallest_caught.share.unwrap();
    assert!((0.25..0.35).contains(&limit), "{limit}");
    let passed =
        [0.99, 1.01].map(|k| against_clean(&with(k * limit), Thresholds::default()).passed);
    assert_eq!(passed, [true, false]);
}

#[test]
fn the_method_decides_the_rule_and_a_new_version_number_does_not() {
    for (version, method, rule) in [
        ("0.1.0", None, Rule::Strict),
        ("0.2.0", None, Rule::Strict),
        ("0.3.0", None, Rule::Strict),
        ("9.0.0", Manifest::starting().method, Rule::Strict),
        ("9.0.0", Some(99), Rule::Noise),
        ("9.0.0", None, Rule::Noise),
    ] {
        let mut new = run(1, |_, _, _| ());
        let manifest = new.manifest.as_mut().unwrap();
        (manifest.version, manifest.method) = (version.to_owned(), method);
        assert_eq!(against_clean(&new, Thresholds::default()).rule, rule);
    }
}

#[test]
fn a_given_threshold_is_the_whole_threshold() {
    for seed in [1, 2] {
        let new = run(seed, |_, row, _| row.inverted = Some(0.07));
        let passes = |share| against_clean(&new, Thresholds { share, ..Default::default() }).passed;
        assert_eq!([Some(0.0), Some(0.06), Some(0.08)].map(passes), [false, false, true]);
    }
}

#[test]
fn a_metric_that_vanishes_is_a_regression() {
    let timed = Thresholds { timing: true, ..Default::default() };
    for (new, metric) in [
        (run(2, |row, _, _| row.error_rms = None), "error_rms"),
        (run(2, |row, _, _| row.error_max = None), "error_max"),
        (run(2, |row, _, _| row.drawn = None), "not drawn"),
        (run(2, |_, _, row| row.gpu_median_ms = None), "gpu_median_ms"),
    ] {
        let comparison = against_clean(&new, timed);
        assert!(!comparison.passed && comparison.changes[0].difference.metric == metric);
    }
}

#[test]
fn frame_time_is_unchanged_inconclusive_or_worse() {
    let timing = |median: f64, time| {
        let new = run(1, |_, _, row| {
            row.gpu_median_ms = Some(median);
            row.gpu_ci_low_ms = Some(0.8 * median);
        });
        against_clean(&new, Thresholds { timing: true, time, ..Default::default() }).timing
    };
    assert_eq!(timing(10.0, None), Effect::Unchanged);
    assert_eq!(timing(14.0, None), Effect::Inconclusive);
    assert_eq!(timing(16.0, None), Effect::Regression);
    assert_eq!(timing(14.0, Some(1.1)), Effect::Regression);
}

#[test]
fn exact_fails_on_a_change_for_the_better_whatever_the_driver_is_called() {
    let exact = Thresholds { exact: true, ..Default::default() };
    let on_new_driver = |factor: f64| {
        let mut new = run(1, |row, _, _| row.safe_gap = Some(0.03125 * factor));
        new.edit_cases(|case| CaseColumns { driver: "newer".into(), ..(**case).clone() });
        new
    };
    let passed = |given| [1.0, 0.999, 1.8].map(|k| against_clean(&on_new_driver(k), given).passed);
    assert_eq!([passed(exact), passed(Thresholds::default())], [[true, false, false], [true; 3]]);
}

#[test]
fn the_changed_rows_are_told_by_what_they_have_in_common() {
    let sweep = |is_worse: fn(&CaseColumns, f64) -> bool| {
        let mut rows = Vec::new();
        for (format, msaa) in [("d16", 1), ("d16", 4), ("d24", 1), ("d24", 4)] {
            let label = format!("{format} {msaa}");
            let case =
                Arc::new(CaseColumns { format: format.into(), msaa, label, ..Default::default() });
            for distance in [1.0, 10.0, 100.0] {
                let safe_gap = Some(if is_worse(&case, distance) { 3.0 } else { 1.0 });
                rows.push(PrecisionRow {
                    case: case.clone(),
                    distance,
                    safe_gap,
                    ..Default::default()
                });
            }
        }
        StoredRun { precision: Some(rows), ..Default::default() }
    };
    let causes =
        |new| compare(&sweep(|_, _| false), &sweep(new), Default::default()).unwrap().causes;
    assert_eq!(causes(|case, _| case.msaa == 4), ["6 of 12 rows changed, only with msaa 4"]);
    assert_eq!(
        causes(|case, distance| case.format == "d24" && distance > 5.0),
        ["4 of 12 rows changed, only with format d24; distances from 10 m to 100 m"]
    );
    assert!(causes(|_, _| false).is_empty());
}
