//! Broken drivers: lavapipe with one of the faults of `driver_faults.h`.

use crate::disguised::{disguised, run};
use crate::support::Driver::{Lavapipe, None as NoDevice};
use crate::support::{DRIVERS, Place, Ran, VALIDATE, repository, rows};

/// Each fault, and what the first cause that `compare` gives must say.
const FAULTS: [(&str, &str); 52] = [
    ("no-clip-control-under-greater", "clip_control_reversed_z"),
    ("or-equal-always-writes", "depth_write_off"),
    ("no-bias-under-or-equal", "bias_or_equal"),
    ("no-bias-without-writes", "bias_or_equal"),
    ("fixed-clamp-is-ignored", "bias_in_pipeline"),
    ("slope-is-a-whole-number", "bias_slope in"),
    ("clamp-needs-a-slope", "bias_clamp"),
    ("flat-depth-range-is-ignored", "viewport_depth_range"),
    ("clears-have-16-bits", "clear_value"),
    ("stencil-load-clears", "stencil in d24s8 and d32fs8"),
    ("no-bias-under-greater", "bias_reversed_z"),
    ("no-clipping-under-greater", "clip_reversed_z"),
    ("ties-fail-without-writes", "writes off"),
    ("constant-is-lost-beside-slope", "bias_constant"),
    ("small-constant-is-lost", "bias_of_one_unit"),
    ("clears-to-nearly-0", "clear_value"),
    ("greater-passes-ties", "compare_greater in every format"),
    ("less-passes-ties", "compare_less in every format"),
    ("or-equal-is-strict", "compare_less_or_equal"),
    ("equal-passes-less", "compare_equal"),
    ("not-equal-always-passes", "compare_not_equal"),
    ("never-is-less", "compare_never"),
    ("greater-is-less", "compare_greater in"),
    ("always-skips-the-write", "compare_always"),
    ("test-is-always-on", "depth_test_off"),
    ("write-is-always-on", "depth_write_off"),
    ("no-test-with-msaa", "probe msaa in"),
    ("no-bias-with-msaa", "bias_constant fails with 4 samples"),
    ("shader-depth-is-not-written", "fragment_depth"),
    ("stencil-is-ignored", "stencil in d24s8 and d32fs8"),
    ("depth-fail-keeps-stencil", "stencil in d24s8 and d32fs8"),
    ("bias-is-ignored", "bias_constant"),
    ("bias-is-always-on", "bias_off"),
    ("fixed-bias-is-ignored", "bias_in_pipeline"),
    ("clamps-and-never-clips", "clip_near"),
    ("depth-clamp-is-ignored", "depth_clamp"),
    ("clip-control-is-ignored", "clip_control"),
    ("constant-is-ignored", "bias_constant"),
    ("constant-is-halved", "bias_unit in d16, d24 and d24s8: 2 steps → 1 step"),
    ("constant-has-wrong-sign", "bias_constant"),
    ("slope-is-ignored", "bias_slope in"),
    ("slope-is-doubled", "bias_slope in"),
    ("bias-clamp-is-ignored", "bias_clamp"),
    ("negative-clamp-is-ignored", "bias_clamp"),
    ("depth-range-is-ignored", "viewport_depth_range"),
    ("depth-range-is-sorted", "viewport_depth_range"),
    ("clears-only-to-0-or-1", "clear_value"),
    ("second-clear-is-dropped", "clear_in_pass"),
    ("load-clears", "load_depth"),
    ("d24-has-16-bits", "least_precision in d24:"),
    ("d32fs8-has-24-bits", "least_precision in d32fs8:"),
    ("d24-is-a-float", "stored_bits in d24: 24 fixed → float"),
];

/// Runs `arguments` into the folder `out`, on a driver with that fault.
fn run_into(place: &Place, fault: &str, arguments: &str, out: &str) -> Ran {
    Ran::of(disguised(fault, &format!("{arguments} --out {out}")).current_dir(place.path("")))
        .expect(0)
}

/// The probes alone are run, to save time. They are the same within all of `run ci`.
#[test]
fn each_fault_fails_the_gate_and_is_its_first_cause() {
    let place = Place::new();
    for name in ["none", "none-again"] {
        run_into(&place, name, "run ci --only probe --report=false", name);
    }
    place.run(NoDevice, "compare none none-again --exact").expect(0);
    for (fault, named) in FAULTS {
        run_into(&place, fault, "run ci --only probe --report=false", fault);
        let out = place.run(NoDevice, &format!("compare none {fault} --exact")).expect(1).out;
        assert!(out.lines().nth(1).unwrap().contains(named), "{fault}:\n{out}");
        assert!(out.lines().count() <= 10, "{fault}:\n{out}");
    }
    // A violation that the baseline has must not hide one that comes after it.
    let both = "no-bias-and-no-clipping-with-msaa";
    run_into(&place, both, "run ci --only probe --report=false", both);
    let out = place.run(NoDevice, &format!("compare no-bias-with-msaa {both}")).expect(1).out;
    assert!(out.contains("probe msaa in every format: another violation"), "{out}");

    let guide = std::fs::read_to_string(repository("docs/guides/ci.md")).unwrap();
    assert!(guide.contains(&format!("plant {} faults", FAULTS.len())));
}

#[test]
fn the_whole_gate_names_the_probe_and_then_the_rows_and_catches_what_no_rule_forbids() {
    let place = Place::new();
    let gate = "run ci --size 320x200 --trials 32 --frames 1";
    let against_none = |fault: &str| {
        run_into(&place, fault, gate, fault);
        place.run(NoDevice, &format!("compare none {fault} --exact"))
    };
    against_none("none").expect(0);
    let out = against_none("greater-passes-ties").expect(1).out;
    let lines: Vec<_> = out.lines().collect();
    assert!(lines[1].contains("compare_greater") && lines.len() <= 8, "{out}");
    assert!(lines[2].contains("only with projection reversed or reversed-infinite"), "{out}");
    for file in ["precision", "fighting", "timing"] {
        for row in rows(&place.read(&format!("greater-passes-ties/{file}.csv"))) {
            let is_reversed = row.text("projection").contains("reversed");
            assert_eq!(row.text("status") == "faulty", is_reversed, "{row:?}");
            assert_eq!(row.text("reason").contains("compare_greater"), is_reversed);
        }
    }
    assert!(place.read("greater-passes-ties/report.html").contains("VIOLATION of compare_greater"));
    // A violation needs no baseline.
    std::fs::remove_file(place.path("none/probe.csv")).unwrap();
    run_into(&place, "bias-is-ignored", gate, "no-bias");
    assert!(place.run(NoDevice, "compare none no-bias").expect(1).out.contains("bias_constant"));

    let out = against_none("depth-range-is-a-little-short").expect(1).out;
    assert!(out.contains("error_rms") && !out.contains("conforms → violation"), "{out}");
}

#[test]
fn no_command_answers_from_a_feature_that_failed_and_each_answers_without_it() {
    let cottage = repository("examples/cottage.glb");
    let scan = format!("scan '{}' --size 320x200", cottage.display());
    let check = "check --distance 10 --gap 1cm --trials 16";
    let shadow = "shadow --width 20 --distance 10";
    for (fault, probe, refused, answered) in [
        ("greater-passes-ties", "compare_greater", format!("{check} --projection reversed"), check),
        (
            "no-bias-under-greater",
            "bias_reversed_z",
            format!("{check} --projection reversed --bias-slope 1"),
            check,
        ),
        ("slope-is-ignored", "bias_slope", format!("{check} --polygon-offset -1,-1"), check),
        ("no-test-with-msaa", "4 samples", format!("{check} --msaa 4"), check),
        ("clip-control-is-ignored", "clip_control", format!("{check} --api opengl"), check),
        ("bias-is-ignored", "bias_constant", format!("{shadow} --bias-constant 2"), shadow),
        ("or-equal-is-strict", "compare_less_or_equal", scan.clone(), check),
        ("greater-is-less", "compare_greater", scan, check),
    ] {
        let ran = run(fault, &refused);
        assert_eq!(ran.out, "", "{fault}");
        ran.fails(3, &[probe, "Vulkan specification"]);
        run(fault, answered).expect(0);
    }
}

#[test]
fn a_cure_that_needs_a_feature_that_failed_is_not_offered() {
    let offers_reversed_z = |fault| {
        let answer = run(fault, "check --distance 800 --gap 1cm --trials 32").expect(1);
        answer.out.contains("--projection reversed")
    };
    assert_eq!(["none", "greater-passes-ties"].map(offers_reversed_z), [true, false]);
}

#[test]
fn both_drivers_keep_every_rule_and_every_probe_is_valid_vulkan() {
    for driver in DRIVERS {
        let ran = driver.run(&format!("probe --csv {VALIDATE}")).expect(0);
        let rules: Vec<_> =
            rows(&ran.out).into_iter().filter(|row| !row.text("clause").is_empty()).collect();
        let kept = rules.iter().filter(|row| row.text("result") == "conforms").count();
        assert!(ran.err.is_empty() && kept >= 3 * 29, "{kept}: {}", ran.err);
        assert!(rules.iter().all(|row| row.text("result") != "violation"));
    }
    assert!(Lavapipe.run("run --only probe --out -").expect(0).out.starts_with("format,probe,"));
}
