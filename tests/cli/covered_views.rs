//! A verdict of `check` holds for all that the user will see, and so do its cures.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use serde_json::Value;

use crate::check::{fixes, number};
use crate::disguised::{disguised, run};
use crate::support::Driver::Lavapipe;
use crate::support::{Ran, assert_within, repository};

fn check(arguments: &str) -> Value {
    Lavapipe.run(&format!("check {arguments} --json")).json()
}

/// Seeded combinations of a preset, a kind of camera and a scene.
fn cameras_and_scenes(count: usize) -> Vec<String> {
    let presets = ["threejs", "unity --platform web", "godot3", "cesium", "babylon", "aframe"];
    let cameras = ["", "--projection ortho --ortho-height 20", "--projection log", "--near 0.01"];
    let scenes = ["--gap 2mm", "--gap 0.1mm", "--scene crossing", "--gap 0 --polygon-offset -1,-4"];
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    let combination = |index: usize| {
        let [preset, scene] = [&presets[..], &scenes].map(|list| list.choose(random).unwrap());
        format!("--preset {preset} {} {scene} --trials 32", cameras[index % cameras.len()])
    };
    (0..count).map(combination).collect()
}

#[test]
fn what_is_safe_is_safe_nearer_and_the_greatest_distance_is_where_verdicts_turn() {
    let mut boundaries = 0;
    for question in cameras_and_scenes(12) {
        let at = |distance: f64| check(&format!("{question} --nearest 2 --distance {distance}"));
        let [nearer, farther] = [at(6.0), at(70.0)];
        assert!(farther["verdict"] != "safe" || nearer["verdict"] == "safe", "{question}");
        if nearer["verdict"] == "safe" && farther["verdict"] == "fights" {
            let greatest = number(&nearer, "max_safe_distance");
            assert_within(number(&farther, "max_safe_distance"), greatest, 1.2);
            assert_eq!(at(0.8 * greatest)["verdict"], "safe", "{question}");
            assert_eq!(at(1.5 * greatest)["verdict"], "fights", "{question}");
            boundaries += 1;
        }
    }
    assert!(boundaries >= 2, "{boundaries}");
}

#[test]
fn the_greatest_distance_of_a_runway_does_not_depend_on_the_distance_asked() {
    let runway =
        "--near 4cm --projection reversed-infinite --format d32f --eye-height 150 --gap 1cm";
    let found = ["500", "3km"].map(|z| check(&format!("{runway} --distance {z}")));
    assert_eq!(found[0]["max_safe_distance"], found[1]["max_safe_distance"]);
    assert!((1e3..3e3).contains(&number(&found[0], "max_safe_distance")), "{}", found[0]);
}

#[test]
fn a_device_without_d24_is_never_more_hopeful() {
    for question in cameras_and_scenes(8) {
        let question = format!("check {question} --distance 20 --json");
        let [with, without] = ["none", "no-d24"].map(|disguise| run(disguise, &question).json());
        assert!(without["note_kinds"].to_string().contains("stand-in"), "{without}");
        assert!(with["verdict"] == "safe" || without["verdict"] != "safe", "{question}");
        // Safe gaps lie on levels that are 9% apart.
        assert!(1.1 * number(&without, "safe_gap") >= number(&with, "safe_gap"), "{question}");
    }
    run("no-d24", "check --projection ortho --distance 20 --gap 0.1mm").expect(1);

    let shadow = "shadow --width 1 --near 0 --far 10km --distance 5 --angle 1 --json";
    let [with, without] = ["none", "no-d24"].map(|disguise| run(disguise, shadow).json());
    assert!(1.1 * number(&without, "least_bias") >= number(&with, "least_bias"), "{without}");
}

#[test]
#[cfg(feature = "scan")]
fn scan_without_d24_finds_what_d24_cannot_store() {
    // One step of D24 is 6 mm here, and the sign is 1 mm from its wall.
    let flags = "scan --size 320x200 --projection ortho --near 0 --far 100km --json";
    let found = Ran::of(disguised("no-d24", flags).arg(repository("examples/cottage.glb"))).json();
    let is_the_sign = |finding: &&Value| finding["surfaces"][0]["node_name"] == "Sign";
    assert_eq!(
        found["findings"].as_array().unwrap().iter().find(is_the_sign).unwrap()["status"],
        "fails"
    );
}

#[test]
fn a_bias_must_hold_head_on_unless_a_tilt_is_given() {
    let decal = "--preset threejs --distance 20 --gap 0 --polygon-offset -2,0 --trials 32";
    let answer = check(decal);
    assert!(
        answer["verdict"] == "fights"
            && answer["worst_tilt"] == 0.0
            && number(&answer, "wrong") > 0.9
    );
    assert_eq!(check(&format!("{decal} --tilt 30"))["verdict"], "safe");
}

#[test]
fn a_far_too_strong_bias_is_safe_and_gets_a_smaller_one() {
    let decal = "--api opengl --near 1 --far 1000km --distance 10km --gap 0 --trials 32";
    let answer = check(&format!("{decal} --polygon-offset 0,-637000"));
    assert!(answer["verdict"] == "safe" && answer["shows_through"] == true);
    let smaller = check(&format!("{decal} {}", fixes(&answer, "safe")[0]));
    assert!(smaller["verdict"] == "safe" && smaller["shows_through"] == false);
    assert!(number(&smaller, "bias_pull") < 0.05 * number(&answer, "bias_pull"));
}

#[test]
fn a_safe_answer_says_if_16_bits_would_fight_unless_the_format_was_given() {
    // One step of D16 is 0.6 m here.
    for (more, is_said) in
        [("--gap 10cm", true), ("--gap 10cm --format d24", false), ("--gap 3", false)]
    {
        let answer = check(&format!("--near 0.01 --far 500 --distance 20 --trials 32 {more}"));
        assert_eq!(answer["note_kinds"].to_string().contains("16-bits"), is_said, "{more}");
    }
}

#[test]
fn the_plain_cure_comes_first_and_holds() {
    for (question, first) in [
        (
            "--near 5cm --far 30000km --distance 3km --gap 1cm --eye-height 150",
            "reversed-Z + D32F + a wider gap",
        ),
        (
            "--scene lines --preset threejs --projection log --distance 20 --polygon-offset 1,4",
            "turning log depth off",
        ),
        ("--scene lines --preset bevy --line-width 2 --distance 161", "pulling the lines"),
        ("--scene crossing --preset unreal --surface-size 40km --distance 2km", "subdividing"),
        ("--preset unity --platform mobile --distance 300 --gap 1cm", "D32F"),
        ("--preset unreal --platform mobile --distance 300 --gap 1cm", "D32F"),
    ] {
        let cure = check(question)["fixes"][0].take();
        assert!(cure["name"] == first && cure["available"] == true, "{question}: {cure}");
        let cured = check(&format!("{question} {}", cure["flags"].as_str().unwrap()));
        assert_eq!(cured["verdict"], "safe", "{question}");
    }
}

#[test]
fn a_bias_that_does_harm_can_be_taken_off() {
    let question = "--preset threejs --distance 20 --gap 1cm --polygon-offset 1,1 --trials 32";
    let answer = check(question);
    assert!(fixes(&answer, "safe")[..2].contains(&"--polygon-offset 0,0"), "{answer}");
    assert_eq!(check(&format!("{question} --polygon-offset 0,0"))["verdict"], "safe");
}

#[test]
fn a_view_projection_gives_the_answer_of_its_camera() {
    let projection = glam::DMat4::from_cols_array(&[
        1.0, 0.0, 0.0, 0.0, 0.0, 1.5, 0.0, 0.0, 0.0, 0.0, -1.001, -1.0, 0.0, 0.0, -0.2002, 0.0,
    ]);
    let eye = glam::DVec3::new(3000.0, 20.0, -400.0);
    let view = (glam::DMat4::from_translation(eye) * glam::DMat4::from_rotation_y(0.7)).inverse();
    let numbers = (projection * view).to_cols_array().map(|number| number.to_string()).join(",");
    let question = format!("--matrix {numbers} --distance 50 --gap 1mm --trials 32");
    let answer = check(&question);
    assert_within(number(&answer, "near"), 0.2, 1.001);
    assert_eq!(answer["origin"], serde_json::json!(eye.to_array()));
    let columns = (projection * view).to_cols_array();
    let camera = depthbench::Camera::from_matrix(columns, depthbench::Clip::ZeroToOne).unwrap();
    let depth = depthbench::DepthState::new(depthbench::Format::D24);
    let device = depthbench::Device::open_named("lavapipe").unwrap();
    let of_library =
        device.check(&depthbench::Question::new(&camera, &depth, 50.0, 1.0).unwrap()).unwrap();
    assert_within(
        serde_json::to_value(&of_library).unwrap()["origin"][0].as_f64().unwrap(),
        eye.x,
        1.0001,
    );
    assert!(of_library.max_safe_distance() > Some(50.0) && of_library.min_safe_near() < Some(0.2));

    let cures = fixes(&answer, "safe");
    assert!(!cures.is_empty());
    for cure in cures.iter().take(2) {
        let cured = check(&format!("{question} {cure}"));
        assert!(cured["verdict"] == "safe" && cured["origin"] == answer["origin"], "{cure}");
    }
}

#[test]
fn depth_is_read_as_mujoco_hands_it_out() {
    // With planes at 0.02 and 100, its users take near / (1 - depth * (1 - near / far)).
    let printed = Lavapipe.run("matrix --preset mujoco --extent 2 --depth 0.98 --json").json();
    assert_within(number(&printed["values"][0], "distance"), 0.02 / (1.0 - 0.98 * 0.9998), 1.0001);
}
