//! Figures that a separate program measured on the same two drivers (Mesa 22.3.6), and the rules
//! of the experiment. A safe gap is a maximum over random trials, so two programs agree within a
//! factor of 2, and within 20% where the format dominates.

use crate::support::Driver::{Lavapipe, SwiftShader};
use crate::support::{DRIVERS, Row, assert_within, column};

/// Projection, formats, and the ideal step at 100 m.
type Case = (&'static str, &'static str, f64);

/// The safe gap at 100 m head-on, at 100 m tilted 30°, and at 1 km head-on; and the tolerance.
const SAFE_GAPS: [(Case, [f64; 3], f64); 7] = [
    (("standard", "d16", 1.53), [1.57, 2.1, 209.0], 1.2),
    (("standard", "d24,d32f", 0.0060), [0.027, 0.031, 3.0], 2.0),
    (("infinite", "d24,d32f", 0.0060), [0.018, 0.022, 1.9], 2.0),
    (("reversed", "d24", 0.0060), [0.0061, 0.0082, 0.61], 1.2),
    (("reversed", "d32f", 1.2e-5), [3.8e-5, 3.8e-5, 2.3e-4], 2.0),
    (("log", "d16", 0.014), [0.014, 0.019, 0.14], 1.2),
    (("log", "d24", 5.5e-5), [8.5e-5, 1.4e-4, 8.7e-4], 2.0),
];

fn is_unsupported(row: &Row) -> bool {
    row.text("status") == "unsupported"
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn safe_gaps_are_the_known_ones_on_both_drivers() {
    for (driver, ((projection, formats, ideal), gaps, factor)) in
        DRIVERS.into_iter().flat_map(|d| SAFE_GAPS.map(|g| (d, g)))
    {
        let rows = driver.precision(&format!(
            "--projection {projection} --format {formats} --tilt 0,30 --distance 100,1000"
        ));
        assert_eq!(rows.len(), 4 * formats.split(',').count());
        for rows in rows.chunks(4) {
            let format = rows[0].text("format");
            assert_eq!(is_unsupported(&rows[0]), driver == SwiftShader && format == "d24");
            if is_unsupported(&rows[0]) {
                continue;
            }
            let (gaps, factor) = match (driver, projection, format) {
                // Snapping to 1/16 pixel is worth 3 mm here, which shows in a fine format.
                (SwiftShader, "reversed", "d32f") => ([3.4e-5, 2.8e-3, 2.6e-4], factor),
                (SwiftShader, "log", "d16") => ([gaps[0], gaps[1] + 2.8e-3, gaps[2]], factor),
                _ => (gaps, factor),
            };
            println!("{driver:?} {projection} {format}");
            assert_within(rows[0].number("ideal_step"), ideal, 1.04);
            for (row, gap) in [0, 2, 1].into_iter().zip(gaps) {
                assert_within(rows[row].number("safe_gap"), gap, factor);
            }
        }
    }
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn clipping_to_minus_one_destroys_what_reversed_z_gains() {
    for driver in DRIVERS {
        let rows = driver.precision(
            "--projection reversed --format d32f --clip negative-one-to-one --tilt 0 --distance \
             100,1000",
        );
        assert_within(rows[0].number("safe_gap"), 0.011, 2.0);
        assert_within(rows[1].number("safe_gap"), 0.97, 2.0);
    }
}

/// With shared vertices the snapping would cancel, and the gap would be 65 times smaller.
#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn swiftshaders_tilted_gap_is_vertex_snapping_and_doubles_at_half_the_size() {
    let gaps = column(
        &SwiftShader.precision(
            "--projection reversed --format d32f --distance 100 --size 1920x1080,960x540",
        ),
        "safe_gap",
    );
    assert_within(gaps[0], 2.8e-3, 2.0);
    assert_within(gaps[1] / gaps[0], 2.0, 1.3);
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn results_hold_far_from_the_origin() {
    for driver in DRIVERS {
        let case = "--projection reversed --format d32f --tilt 0";
        let far_away = format!("{case} --distance 10 --origin 10000,0,10000");
        assert_within(driver.safe_gap(&far_away), 1.4e-3, 2.0);
        assert_within(
            driver.safe_gap(&format!("{far_away} --transform camera-relative")),
            3.5e-6,
            2.0,
        );
        // f32 has steps of 6 cm here: 30 pixels at 2 m. Quads must still cover their own patches,
        // and nobody else's.
        for row in driver.fighting(&format!("{case} --distance 2,10 --gap 1 --origin 1e6,0,1e6")) {
            assert_eq!(["tied", "inverted", "missing"].map(|class| row.number(class)), [0.0; 3]);
        }
    }
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn ordering_is_the_known_one_on_both_drivers() {
    for driver in DRIVERS {
        let all = driver.fighting("ordering");
        assert_eq!(all.len(), 12 * 200);
        for rows in all.chunks(200) {
            let (projection, format) = (rows[0].text("projection"), rows[0].text("format"));
            assert_eq!(rows.iter().all(is_unsupported), driver == SwiftShader && format == "d24");
            if is_unsupported(&rows[0]) {
                continue;
            }
            let percent = |class| column(rows, class).iter().sum::<f64>() / 2.0;
            let (tied, inverted, slack) = match (projection, format) {
                (_, "d16") => (98.3, 0.0, 0.3),
                ("reversed" | "reversed-infinite", "d32f") => (0.0, 0.0, 0.0),
                ("reversed" | "reversed-infinite", _) => (75.5, 0.0, 1.0),
                ("standard", _) => (44.5, 17.0, 2.0),
                _ => (46.0, 16.0, 2.0),
            };
            let found = (percent("tied") + percent("missing"), percent("inverted"));
            assert!(
                (found.0 - tied).abs() <= slack && (found.1 - inverted).abs() <= slack,
                "{driver:?} {projection} {format}: {found:?}"
            );
        }
    }
}

/// Outerra's figures of 2009. SwiftShader has no D24, so there they come from a float format,
/// whose step from 0.5 to 1 is the same.
#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn the_ideal_step_of_log_depth_is_the_published_one() {
    let case = "--projection log --far 1e7 --log-c 1,0.001 --distance 1,1000,1e7 --trials 8";
    let steps = column(&Lavapipe.precision(&format!("{case} --format d24")), "ideal_step");
    for (step, known) in steps.into_iter().zip([1.9e-6, 0.00096, 9.6, 0.00055, 0.0011, 5.5]) {
        assert_within(step, known, 1.02);
    }
    let rows = SwiftShader.precision(&format!("{case} --format d24,d32f"));
    assert!(rows[..6].iter().all(is_unsupported));
    assert_within(rows[8].number("ideal_step"), 9.6, 1.02);
    assert_within(rows[11].number("ideal_step"), 5.5, 1.02);
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn what_was_not_drawn_is_never_correct() {
    for driver in DRIVERS {
        // D16 rounds to the clear value beyond 5670 m; at 8000 m the trials sweep 4 to 10 km.
        let case = "--projection standard --format d16 --tilt 0";
        let row = &driver.fighting(&format!("{case} --distance 8000 --gap 1"))[0];
        assert_within(row.number("missing"), (10000.0 - 5670.0) / 6000.0, 1.02);
        let row = &driver.precision(&format!("{case} --distance 8000"))[0];
        assert_eq!((row.text("status"), row.text("safe_gap")), ("unresolved", ""));

        // Trials sweep 94.05 to 95.95 m, so a gap of 5 m takes half of them past the far plane.
        let rows =
            driver.fighting(&format!("{case} --far 100,50 --near 10 --distance 95 --gap 5,20"));
        assert_within(rows[0].number("clipped"), 0.5, 1.02);
        assert_eq!((rows[0].number("samples"), rows[0].number("missing")), (2048.0, 0.0));
        assert!(
            rows[1..]
                .iter()
                .all(|row| row.text("status") == "clipped" && row.text("tied").is_empty())
        );
    }
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn trials_sweep_a_whole_step_so_no_gap_beats_the_format() {
    for row in
        Lavapipe.precision("--projection standard --format d16 --tilt 0 --distance 200..260:9:lin")
    {
        let step = row.number("ideal_step");
        assert_within(row.number("distance_max") - row.number("distance_min"), step, 1.001);
        assert!(row.number("safe_gap") >= step);
        // Rounding to nearest is uniform within half a step.
        assert_within(row.number("error_max_steps"), 0.5, 1.05);
        assert_within(row.number("error_rms"), step / 12f64.sqrt(), 1.1);
        assert_within(row.number("error_p50"), step / 4.0, 1.1);
        assert!(row.number("error_mean").abs() < step / 20.0);
    }
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn an_axis_aligned_camera_would_flatter() {
    let case = "--projection reversed --format d32f --tilt 0 --distance 10 --origin 10000,0,0";
    assert!(Lavapipe.safe_gap(case) > 20.0 * Lavapipe.safe_gap(&format!("{case} --look 0,0,-1")));
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn an_unsupported_case_keeps_its_rows_and_nothing_stands_in() {
    for (only, measure) in
        [("precision", "safe_gap"), ("fighting", "tied"), ("timing", "wall_median_ms")]
    {
        let rows =
            SwiftShader.rows(only, "--projection log --format d24,d24s8 --distance 5 --gap 1,2");
        assert!(rows.len() >= 2);
        for row in rows {
            assert_eq!(
                [row.text("status"), row.text(measure), row.text("vk_format")],
                ["unsupported", "", ""]
            );
            assert!(row.text("reason").contains("d24"));
        }
    }
}
