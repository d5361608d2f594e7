//! The first cure is the one that a graphics programmer would give, and the answer is short.

use serde_json::Value;

use crate::check::{check, fixes, number};
use crate::support::Driver::Lavapipe;
use crate::support::assert_within;

/// A question, the name of the cure that must come first, and why. The labels are model-labelled.
/// Where a report is named, its fix is the label, and what it does not say of the camera is assumed.
const FIRST_CURES: [[&str; 3]; 22] = [
    [
        "--preset threejs --eye-height 1.7 --distance 300 --gap 0",
        "a depth bias",
        "near the horizon a long pull lifts a road marking little",
    ],
    [
        "--api opengl --eye-height 1.7 --surface-size 10 --distance 5 --gap 0",
        "a depth bias",
        "shock2quest pull 1181: glPolygonOffset(-1, -2)",
    ],
    [
        "--preset godot3 --far 50000 --distance 20000 --gap 10",
        "raising the near plane",
        "Godot issue 33727: the engine has nothing else",
    ],
    [
        "--preset aframe --distance 100 --gap 1cm",
        "log depth",
        "3DStreet issue 63: in a headset, a greater near plane clips the hands",
    ],
    [
        "--projection reversed --near 5 --far 9999 --fov 72 --distance 2412 --gap 0.0302",
        "D32F",
        "three.js issue 33166: reversed-Z needs a float buffer",
    ],
    [
        "--format d16 --near 1 --distance 800 --gap 3",
        "D24",
        "Panda3D forum, thread 1714: 16 bits are too few",
    ],
    [
        "--preset threejs --near 0.0001 --far 1000 --distance 5 --gap 5mm",
        "raising the near plane",
        "THREEAR issue 52: a near plane of 0.1 clips nothing",
    ],
    [
        "--preset threejs --distance 20 --gap 0",
        "a depth bias",
        "three-gltf-viewer issue 300: no near plane helps faces in one plane",
    ],
    [
        "--preset threejs --projection log --distance 50 --gap 0 --polygon-offset -1,-4",
        "turning log depth off",
        "three.js issue 18807: log depth ignores the offset",
    ],
    [
        "--distance 800 --gap 1cm",
        "reversed-Z + D32F",
        "it clips nothing, and the near plane would have to be 50 m",
    ],
    [
        "--distance 800 --gap 1cm --nearest 100",
        "raising the near plane",
        "the user says that nothing comes so near",
    ],
    [
        "--near 100 --far 1e7 --distance 100km --gap 5",
        "raising the near plane",
        "a globe's camera stays far from things",
    ],
    [
        "--far 100km --distance 5km --gap 10cm",
        "reversed-Z + D32F",
        "a bias would pull by a thousand gaps",
    ],
    [
        "--api d3d --near 0.5 --far 2000 --origin 1000,100,1000 --distance 30 --gap 5mm",
        "separate matrices",
        "the product of the matrices is the cause",
    ],
    [
        "--near 10 --origin 8000km,0,8000km --distance 500 --gap 0 --bias-constant -100",
        "camera-relative rendering",
        "the bias is fine, and the distance from the origin defeats it",
    ],
    [
        "--preset unity --origin 50km,0,50km --distance 20 --gap 1mm",
        "moving the origin",
        "a Transform stays f32, even in HDRP",
    ],
    [
        "--preset cesium --distance 100 --gap 1mm",
        "local vertices",
        "Earth-fixed vertices lie on a grid",
    ],
    [
        "--preset unity --scene ground --distance 500 --gap 1mm",
        "a wider gap",
        "depth is as good as it gets, and a few millimetres do not show",
    ],
    [
        "--preset babylon --distance 2000 --gap 5cm",
        "log depth",
        "the engine has no float buffer, and a near plane would clip much",
    ],
    ["--preset godot --distance 20 --gap 0", "a wider gap", "the engine has no bias"],
    ["--preset bevy --distance 30 --gap 0", "a depth bias", "a constant is enough"],
    [
        "--projection ortho --near 0 --far 100km --distance 50 --gap 1mm",
        "a tighter range",
        "most of the range is empty",
    ],
];

fn cure_named<'a>(answer: &'a Value, name: &str) -> &'a Value {
    let mut fixes = answer["fixes"].as_array().unwrap().iter();
    let found = fixes.find(|fix| fix["name"] == name && fix["verdict"] == "safe");
    found.unwrap_or_else(|| panic!("no {name} in {answer}"))
}

fn flag(cure: &Value, name: &str) -> f64 {
    let mut words = cure["flags"].as_str().unwrap().split(' ').skip_while(|word| *word != name);
    words.nth(1).map_or(0.0, |value| value.parse().unwrap())
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn the_first_cure_is_the_expected_one_and_cures_when_it_is_appended() {
    let mut wrong = Vec::new();
    for [question, expected, reason] in FIRST_CURES {
        let question = format!("{question} --trials 64");
        let first = check(Lavapipe, &question)["fixes"][0].take();
        if first["name"] != expected || first["available"] != true {
            wrong.push(format!("{question}: {}, not {expected}: {reason}", first["name"]));
        }
        let appended = format!("{question} {}", first["flags"].as_str().unwrap());
        assert_eq!(check(Lavapipe, &appended)["verdict"], "safe", "{appended}");
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn a_bias_is_a_few_units_with_a_factor_of_1_and_holds_out_to_the_far_plane() {
    let decal = "--preset threejs --gap 0";
    let answer = check(Lavapipe, &format!("{decal} --distance 10"));
    let bias = cure_named(&answer, "a depth bias");
    let units = -flag(bias, "--bias-constant");
    assert!(units <= 8.0 && flag(bias, "--bias-slope") == -1.0 && bias["hidden_rows"] == 1);
    // A step is z² / (2^24 near), and lavapipe's unit is two steps.
    let pull_at_far_plane = 2.0 * units * 2000.0 * 2000.0 / 2f64.powi(24) / 0.1;
    assert_within(number(bias, "bias_pull_far"), pull_at_far_plane, 1.1);
    let far_away = format!("{decal} --distance 1900 {}", bias["flags"].as_str().unwrap());
    assert_eq!(check(Lavapipe, &far_away)["verdict"], "safe");

    let ground =
        check(Lavapipe, &format!("{decal} --scene ground --surface-size 1km --distance 30"));
    assert_eq!(flag(cure_named(&ground, "a depth bias"), "--bias-slope"), -1.0);
}

#[test]
fn a_gap_is_a_round_length_that_holds_as_far_as_it_says() {
    let decal = "--preset godot --trials 64";
    let answer = check(Lavapipe, &format!("{decal} --distance 20 --gap 0"));
    let gap = cure_named(&answer, "a wider gap");
    assert_eq!(gap["flags"], "--gap 0.001");
    for (times, verdict) in [(1.0, "safe"), (2.0, "fights")] {
        let distance = times * number(gap, "holds_up_to");
        let there = check(Lavapipe, &format!("{decal} --gap 1mm --distance {distance}"));
        assert_eq!(there["verdict"], verdict);
    }
}

#[test]
fn no_cure_clips_what_is_said_to_come_near() {
    let answer = check(Lavapipe, "--distance 800 --gap 1cm --nearest 2 --trials 32");
    assert!(fixes(&answer, "safe").iter().all(|flags| !flags.contains("--near")), "{answer}");
    Lavapipe.run("check --distance 5 --gap 1cm --nearest 9").fails(2, &["--nearest", "9 m"]);
}

#[test]
fn the_answer_blames_the_near_plane_by_its_share_of_the_distance() {
    let answer = check(Lavapipe, "--distance 800 --gap 1cm --trials 32");
    let explanation = answer["explanation"].as_str().unwrap();
    assert!(explanation.contains("1/8,000") && explanation.contains("380 mm"), "{explanation}");
    assert!(answer["limiting_setting"] == "near" && answer["limited_by"] == "arithmetic");
}

#[test]
fn only_a_terminal_gets_colours() {
    let mut command = Lavapipe.command("check --distance 10 --gap 1cm --trials 32");
    assert!(!command.output().unwrap().stdout.contains(&0x1b));
    let forced = command.env("CLICOLOR_FORCE", "1").env_remove("NO_COLOR").output().unwrap();
    assert!(forced.stdout.starts_with(b"\x1b["));
}
