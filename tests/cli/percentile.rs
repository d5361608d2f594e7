//! The figure to cite, tested as a statistic: its interval over many seeds, and against `--trials`.

use depthbench::{Benchmark, Config, PrecisionRow, Row};

use crate::support::Driver::Lavapipe;
use crate::support::{assert_within, column};

/// Rounding noise, the steps of a format, and the rare failures of large quads.
const CASES: [&str; 3] = [
    "projection=standard format=d32f",
    "projection=log format=d16",
    "projection=reversed format=d32f surface-size=200",
];

fn rows(settings: &str) -> Vec<PrecisionRow> {
    let mut config = Config::new();
    let fixed = "only=precision snap=none size=256x256 distance=100 device=llvmpipe";
    for word in format!("{fixed} {settings}").split_whitespace() {
        let (key, value) = word.split_once('=').unwrap();
        config.set(key, value).unwrap();
    }
    let mut rows = Vec::new();
    let keep = |row| {
        if let Row::Precision(row) = row {
            rows.push(row);
        }
        Ok(())
    };
    Benchmark::new(&config).unwrap().run(keep).unwrap();
    rows
}

/// The same row with 40 other sets of trials. These depend on the distance as they do on the seed,
/// and one run of nearly equal distances is faster than 40 runs.
fn repeats(case: &str, trials: u32) -> Vec<PrecisionRow> {
    rows(&format!("{case} trials={trials} seed={trials} distance=100.0001..100.004:40:lin"))
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

#[test]
fn the_interval_covers_the_value_of_a_long_run_and_the_figure_does_not_drift() {
    for case in CASES {
        let long = rows(&format!("{case} trials=20000 seed=99")).remove(0);
        let truth = long.safe_gap_p95.unwrap();
        assert_within(long.safe_gap_p95_ci_high.unwrap(), long.safe_gap_p95_ci_low.unwrap(), 1.1);
        for trials in [16, 80, 256, 1024] {
            let rows = repeats(case, trials);
            let covers = |row: &&PrecisionRow| {
                row.safe_gap_p95_ci_low.unwrap() <= truth
                    && row.safe_gap_p95_ci_high.is_none_or(|high| truth <= high)
            };
            let covered = rows.iter().filter(covers).count();
            assert!(covered >= 36, "{case}, {trials} trials: {covered} of 40");
            assert!(rows.iter().all(|row| row.safe_gap_p95_ci_high.is_some() == (trials >= 72)));
            let usual = median(rows.iter().map(|row| row.safe_gap_p95.unwrap()).collect());
            assert_within(usual, truth, if trials < 72 { 1.2 } else { 1.07 });
        }
    }
}

#[test]
fn about_one_trial_in_twenty_is_wrong_at_the_percentile() {
    // Head-on in D16, a trial's pixels are all right or all wrong.
    let case = "--projection log --format d16 --tilt 0 --distance 50 --size 256x256 --snap none";
    let gap = Lavapipe.precision(&format!("{case} --trials 1024"))[0].number("safe_gap_p95");
    let other = Lavapipe.fighting(&format!("{case} --trials 8000 --seed 5 --gap {gap}"));
    assert_within(other[0].number("tied") + other[0].number("inverted"), 0.05, 1.6);
}

#[test]
fn every_scene_with_a_safe_gap_has_a_percentile_within_its_interval() {
    let scenes = "--scene stack,ground,lines,crossing --projection standard --format d16,d32f";
    for row in Lavapipe.precision(&format!("{scenes} --distance 3,30 --size 320x200 --trials 100"))
    {
        let ordered = ["safe_gap_p95_ci_low", "safe_gap_p95", "safe_gap_p95_ci_high", "safe_gap"];
        assert!(ordered.map(|name| row.number(name)).is_sorted(), "{row:?}");
    }
}

#[test]
fn the_snapped_column_is_the_safe_gap_of_snap_8_and_adds_no_row() {
    let sweep = "--projection reversed,log --format d32f --distance 10,100 --size 320x200";
    let [open, none, eight] =
        ["", "--snap none", "--snap 8"].map(|snap| Lavapipe.precision(&format!("{sweep} {snap}")));
    assert_eq!(column(&open, "safe_gap_snapped"), column(&eight, "safe_gap"));
    assert_eq!(column(&open, "safe_gap"), column(&none, "safe_gap"));
    assert!(none.iter().chain(&eight).all(|row| row.text("safe_gap_snapped").is_empty()));
    #[cfg(feature = "all-tests")]
    for row in crate::support::Driver::SwiftShader.precision(sweep) {
        assert_eq!(row.text("safe_gap_snapped"), "", "this device snaps");
    }
}
