//! A preset is a model of its engine: its platforms, its units, its cameras and its signs.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;

use crate::check::{check, fixes, number};
use crate::support::Driver::{self, Lavapipe};
use crate::support::assert_within;

/// The presets whose user chooses the unit of the world.
const FREE_UNIT: [&str; 9] =
    ["threejs", "r3f", "aframe", "babylon", "bevy", "godot", "godot3", "unity", "mujoco"];
const FIXED_UNIT: [&str; 3] = ["cesium", "unreal", "ue4"];
const UNITS: [(&str, f64); 4] = [("mm", 1e-3), ("cm", 1e-2), ("ft", 0.3048), ("km", 1e3)];

fn matrix(arguments: &str) -> Value {
    Driver::None.run(&format!("matrix {arguments} --json")).expect(0).json()
}

/// The distance in metres at which the buffer holds `depth`.
fn distance_of(camera: &str, depth: f64) -> f64 {
    number(&matrix(&format!("{camera} --depth {depth}"))["values"][0], "distance")
}

fn notes(answer: &Value) -> String {
    answer["notes"].to_string()
}

#[test]
fn a_stored_depth_is_read_as_the_engine_wrote_it() {
    let (near, far) = (0.3, 1000.0);
    for (camera, depth, expected) in [
        ("--preset unity --projection ortho", 0.9, far - 0.9 * (far - near)),
        ("--preset godot --projection ortho", 0.9, 4000.0 - 0.9 * (4000.0 - 0.05)),
        ("--preset bevy --projection ortho", 0.9, 100.0),
        ("--preset threejs --projection ortho", 0.9, 0.1 + 0.9 * 1999.9),
        ("--preset unity --api opengl", 0.999, near * far / (far - 0.999 * (far - near))),
        ("--preset unity --platform web", 0.999, near * far / (far - 0.999 * (far - near))),
        // three.js takes the logarithm of 1 + w, in world units.
        ("--preset threejs --projection log --unit mm", 0.5, (2001f64.sqrt() - 1.0) / 1000.0),
        // WebGPURenderer has Ulrich's curve.
        ("--preset threejs --projection log --api webgpu", 0.5, (0.1f64 * 2000.0).sqrt()),
        // MuJoCo hands out 1 minus the stored depth.
        ("--preset mujoco --extent 10", 0.0, 0.1),
        ("--preset bevy --platform web --matrix 1,0,0,0,0,2,0,0,0,0,0,-1,0,0,0.1,0", 0.001, 100.0),
    ] {
        assert_within(distance_of(camera, depth), expected, 1.0001);
    }
}

#[test]
fn the_matrix_of_a_preset_has_y_up_and_the_unit_of_the_engine() {
    let bevy = glam::dcamera::rh::proj::directx::perspective_infinite_reverse;
    let unreal = glam::dcamera::lh::proj::directx::perspective_infinite_reverse;
    let (aspect, degrees) = (16.0 / 9.0, f64::to_radians);
    for (preset, expected) in [
        ("bevy", bevy(degrees(45.0), aspect, 0.1)),
        ("unreal", unreal(2.0 * (1.0 / aspect).atan(), aspect, 10.0)),
    ] {
        let rows: [[f64; 4]; 4] =
            serde_json::from_value(matrix(&format!("--preset {preset}"))["matrix"].take()).unwrap();
        let printed = glam::DMat4::from_cols_array_2d(&rows).transpose();
        assert!(printed.abs_diff_eq(expected, 1e-6), "{preset}: {printed}");
    }
}

#[test]
fn a_guess_at_a_name_never_leads_to_an_engine_with_other_depth() {
    for name in ["godot2", "godot-3.5", "unity4", "ue3", "playcanvas", "pyvista"] {
        let ran = Driver::None.run(&format!("matrix --preset {name}")).expect(2);
        let guess = ran.err.split_once("did you mean `").map(|(_, rest)| rest.split('`').next());
        assert!(matches!(guess, None | Some(Some("godot3"))), "{name}: {}", ran.err);
    }
}

#[test]
fn what_could_mean_two_things_is_refused_or_echoed() {
    for flags in ["--origin 1,000,000", "--origin 2,500,000", "--look-at 1,000,000"] {
        Driver::None.run(&format!("matrix {flags}")).fails(2, &["thousands"]);
    }
    Driver::None.run("matrix --platform web --api d3d").fails(2, &["--platform web", "d3d"]);
    for (flags, words) in [
        ("--preset unreal --near 10", "--unit cm"),
        ("--preset unreal --fov 90", "--fov-x"),
        ("--preset mujoco --near 0.01", "multiply the znear"),
        ("--preset godot --projection log", "unavailable in Godot"),
        ("--intrinsics 0.94,1.25,0.5,0.5 --size 640x480", "normalised"),
        ("--frustum -1.39,1.24,-1.47,1.46 --near 0.1", "tangents"),
        ("--inspect '1.2 0 0 0 0 2.1 0 0 0 0 -0.002004008 -1.002004008 0 0 -1 0'", "0 at 500 m"),
    ] {
        let out = Driver::None.run(&format!("matrix {flags}")).expect(0).out;
        assert!(out.contains(words), "{flags}: {out}");
    }
}

/// The verdicts are those of the engines, or follow from their source.
#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn the_verdict_is_the_one_in_the_users_engine() {
    for (question, verdict) in [
        ("threejs --unit mm --distance 500 --gap 0.01", "fights"),
        ("unity --projection ortho --distance 10 --gap 0.05mm", "fights"),
        ("unity --api opengl --distance 300 --gap 6cm", "fights"),
        ("godot --platform web --distance 300 --gap 1cm", "fights"),
        ("godot3 --distance 90 --gap 1cm", "fights"),
        ("threejs --projection reversed --format d32f --distance 500 --gap 1cm", "safe"),
        ("threejs --api webgpu --projection reversed --distance 500 --gap 1cm", "safe"),
        ("babylon --projection ortho --distance 100 --gap 1.5mm", "fights"),
        ("unity --distance 50 --gap 0 --polygon-offset -1,-1 --tilt 30", "safe"),
        ("unity --scene ground --distance 500 --gap 1mm", "fights"),
        (
            "cesium --surface-size 20 --distance 100 --gap 1mm --origin 4201km,172km,4780km",
            "fights",
        ),
        ("cesium --projection standard --surface-size 100 --distance 500 --gap 5cm", "safe"),
        ("ue4 --origin 50km,0,50km --distance 20 --gap 1mm", "fights"),
        ("unreal --origin 50km,0,50km --distance 20 --gap 1mm", "safe"),
        (
            "unity --transform camera-relative --origin 50km,0,50km --distance 20 --gap 1mm",
            "fights",
        ),
    ] {
        let answer = check(Lavapipe, &format!("--preset {question} --trials 32"));
        assert_eq!(answer["verdict"], verdict, "{question}");
    }
}

#[test]
fn a_safe_answer_names_each_platform_on_which_it_fights() {
    let question = "--preset unity --distance 300 --gap 2cm --trials 32";
    let answer = check(Lavapipe, question);
    assert_eq!(answer["verdict"], "safe");
    assert!(notes(&answer).contains("--platform web FIGHTS"), "{answer}");
    assert_eq!(check(Lavapipe, &format!("{question} --platform web"))["verdict"], "fights");
    let on_desktop = check(Lavapipe, &format!("{question} --platform desktop"));
    assert!(!notes(&on_desktop).contains("FIGHTS"), "{on_desktop}");
}

#[test]
fn a_safe_answer_says_what_the_engine_lacks_for_it() {
    for (question, words) in [
        ("bevy --distance 50 --gap 0 --polygon-offset -1,-64", "no slope term"),
        ("godot --distance 50 --gap 0 --polygon-offset -1,-64", "no depth bias"),
        ("threejs --projection reversed --distance 50 --gap 0 --polygon-offset -1,-4", "r187"),
        ("mujoco --distance 20 --gap 0.5mm", "--format d24, as in a window, FIGHTS"),
    ] {
        let answer = check(Lavapipe, &format!("--preset {question} --trials 32"));
        assert!(answer["verdict"] == "safe" && notes(&answer).contains(words), "{answer}");
    }
}

#[test]
fn a_bias_in_the_engines_sign_is_named_and_turned() {
    let question = "--preset unity --distance 50 --gap 0 --bias-constant -1 --bias-slope -1";
    let answer = check(Lavapipe, &format!("{question} --trials 32"));
    assert!(notes(&answer).contains("--polygon-offset -1,-1"), "{answer}");
    let turned = fixes(&answer, "safe")[0];
    assert!(turned.starts_with("--bias-constant") && !turned.contains(" -1"), "{turned}");
}

#[test]
fn an_orthographic_camera_has_a_far_plane_in_every_engine() {
    for preset in ["bevy", "unreal"] {
        let camera = format!("--preset {preset} --projection ortho --near 0 --far 1000");
        let answer = check(Lavapipe, &format!("{camera} --distance 1000.9 --gap 1 --trials 32"));
        assert!(answer["verdict"] == "clipped" && answer["fixes"][0]["available"] == true);
    }
}

/// Seen from a height h, a gap g spans g z / h along the view axis.
#[test]
fn from_a_lower_eye_the_same_gap_spans_more_depth() {
    for height in [1.5, 10.0, 50.0] {
        let ground = format!(
            "--projection standard --format d16 --near 10 --scene ground --eye-height {height}"
        );
        let gap = Lavapipe.safe_gap(&format!("{ground} --surface-size 50 --distance 100"));
        let step = 100.0 * 100.0 / 10.0 / 65535.0;
        assert_within(gap, step * height / 100.0, 1.3);
    }
}

prop_compose! {
    /// A camera of one of `presets`, on a platform that it has.
    fn cameras(presets: Vec<&'static str>)(
        preset in select(presets),
        platform in select(vec!["", "--platform desktop", "--platform mobile", "--platform web"]),
        kind in select(vec!["", "--projection ortho", "--projection reversed", "--projection log"]),
    ) -> String {
        let platform = if preset == "mujoco" { "" } else { platform };
        let kind = if preset == "cesium" && kind.ends_with("reversed") { "" } else { kind };
        format!("--preset {preset} {platform} {kind}")
    }
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(seeded(16))]

    /// The engine gets the same numbers, whatever length its user thinks they are.
    #[test]
    fn the_same_numbers_in_another_unit_need_the_same_gap(
        camera in cameras(FREE_UNIT.to_vec()), (unit, metres) in select(UNITS.to_vec()),
    ) {
        let question = format!("{camera} --format d16 --distance 50 --trials 64");
        let in_unit = Lavapipe.safe_gap(&format!("{question} --unit {unit}"));
        assert_within(in_unit / metres, Lavapipe.safe_gap(&question), 1.2);
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_unit_moves_the_planes_unless_the_engine_fixes_its_own(
        camera in cameras([&FREE_UNIT[..], &FIXED_UNIT].concat()),
        (unit, metres) in select(UNITS.to_vec()),
    ) {
        let is_fixed = FIXED_UNIT.iter().any(|preset| camera.contains(preset));
        let in_unit = distance_of(&format!("{camera} --unit {unit}"), 0.25);
        let expected = distance_of(&camera, 0.25) * if is_fixed { 1.0 } else { metres };
        assert_within(in_unit, expected, 1.000001);
    }

    #[test]
    fn a_preset_agrees_with_its_own_matrix_pasted_back(
        camera in cameras([&FREE_UNIT[..], &FIXED_UNIT].concat()),
        unit in select(vec!["", "--unit mm", "--unit ft"]),
    ) {
        let camera = format!("{camera} {unit}");
        // The matrix itself says whether it is orthographic or reversed.
        let engine = camera.replace("--projection ortho", "").replace("--projection reversed", "");
        let pasted = format!("{engine} --matrix '{}'", matrix(&camera)["matrix"]);
        for depth in [0.25, 0.9] {
            assert_within(distance_of(&pasted, depth), distance_of(&camera, depth), 1.001);
        }
    }
}
