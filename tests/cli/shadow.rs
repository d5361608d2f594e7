//! `shadow`. tests/python/test_scenes.py holds it to real engines.

use std::f64::consts::SQRT_2;

use depthbench::{Config, Device, ShadowBias, ShadowQuestion, ShadowSettings, ShadowVerdict};
use serde_json::Value;

use crate::check::number;
use crate::support::Driver::{self, Lavapipe};
use crate::support::{DRIVERS, Place, VALIDATE, assert_within};

fn shadow(driver: Driver, arguments: &str) -> Value {
    let ran = driver.run(&format!("shadow {arguments} --json {VALIDATE}"));
    let answer = ran.json();
    ran.expect(i32::from(answer["verdict"] == "acne"));
    answer
}

/// A lookup reaches `texels` along the slope, and the surface falls by the tangent over each.
#[test]
fn the_least_biases_follow_from_the_texel_the_filter_and_the_angle() {
    for driver in DRIVERS {
        for (filter, texels, angle) in [
            ("--filter basic", SQRT_2 / 2.0, 30.0),
            ("--filter basic", SQRT_2 / 2.0, 80.0),
            ("--radius 1", SQRT_2 + 0.95, 45.0),
            ("--radius 4", SQRT_2 + 0.95 * 4.0, 60.0),
        ] {
            let answer = shadow(
                driver,
                &format!("--preset threejs --map 1024 --width 40 {filter} --angle {angle}"),
            );
            let (texel, angle) = (40.0 / 1024.0, f64::to_radians(angle));
            assert_within(number(&answer, "texel"), texel, 1.0001);
            assert_within(number(&answer, "least_bias"), texels * texel * angle.tan(), 1.2);
            assert_within(number(&answer, "least_normal_bias"), texels * texel * angle.sin(), 1.2);
        }
    }
}

#[test]
fn the_format_and_a_bias_in_the_pass_count_and_the_unit_does_not() {
    let least = |flags: &str| {
        number(&shadow(Lavapipe, &format!("--map 512 --filter basic {flags}")), "least_bias")
    };
    // Head-on, only the rounding of the format is left: half a step of 500 m in 16 bits.
    assert_within(least("--format d16 --angle 0"), 500.0 / 65535.0 / 2.0, 1.1);
    assert!(least("--bias-slope 1.1") < 0.01 * least(""));
    assert_within(least("--unit cm --width 10000 --near 50 --far 50000"), least(""), 1.001);
}

#[test]
fn a_cure_holds_on_a_driver_with_the_other_unit_of_bias() {
    for light in [
        "--preset unity --cone 60 --far 15 --distance 2,14 --bias 0.1 --normal-bias 0.5 --filter pcf",
        "--cone 45 --near 1 --far 96 --format d16 --distance 5,40 --bias-constant 1.25 --bias-slope 1.75",
    ] {
        let cures = shadow(Lavapipe, light)["cures"].take();
        let flags = cures[0]["flags"].as_str().unwrap();
        for driver in DRIVERS {
            assert_ne!(shadow(driver, &format!("{light} {flags}"))["verdict"], "acne", "{flags}");
        }
    }
}

#[test]
fn the_multiple_that_an_answer_asks_for_ends_the_acne() {
    let light = "shadow --preset unity --cone 60 --far 15 --distance 2,14 --filter pcf";
    let with =
        |times: f64| Lavapipe.run(&format!("{light} --bias {times} --normal-bias {}", times / 2.0));
    let words: Vec<_> = with(1.0).expect(1).out.split_whitespace().map(str::to_owned).collect();
    let before_times = words.iter().position(|word| word == "times").unwrap() - 1;
    let multiple: f64 = words[before_times].parse().unwrap();
    with(multiple).expect(0);
    with(0.9 * multiple).expect(1);
}

#[test]
fn a_huge_bias_is_loose_under_a_light_from_above_and_a_float_constant_names_its_distance() {
    assert_eq!(shadow(Lavapipe, "--width 20 --angle 0 --stored-bias 0.5")["verdict"], "loose");
    let answer = shadow(Lavapipe, "--width 20 --format d32f --bias-constant 30000");
    // At half the distance, the exponent of the depth is less and the constant gives half.
    assert!(answer["holds"][0].as_f64().unwrap() > 10.0, "{answer}");
}

#[test]
fn cascades_without_an_engine_get_a_normal_bias_in_texels_and_a_bare_number_stays_a_length() {
    let light = "--map 256 --shadow-distance 100 --cascades 3";
    let answer = shadow(Lavapipe, &format!("{light} --normal-bias 0.01"));
    assert_eq!(answer["verdict"], "acne");
    assert_within(number(&answer["own"], "normal_bias"), 0.01, 1.0001);
    let flags = answer["cures"][0]["flags"].as_str().unwrap();
    assert!(flags.ends_with("texels"), "{flags}");
    assert_eq!(shadow(Lavapipe, &format!("{light} {flags}"))["verdict"], "safe");
}

#[test]
fn own_biases_get_a_verdict_and_the_recommended_pair_is_safe() {
    for light in [
        "threejs",
        "threejs --cone 50",
        "threejs --light point",
        "babylon --filter pcf",
        "babylon --far 200",
    ] {
        let verdict = |bias: f64, normal_bias: f64| {
            shadow(
                Lavapipe,
                &format!("--preset {light} --map 256 --bias {bias} --normal-bias {normal_bias}"),
            )["verdict"]
                .clone()
        };
        let engine = &shadow(Lavapipe, &format!("--preset {light} --map 256"))["engine"];
        let least = number(engine, "least_bias");
        assert_eq!(
            verdict(number(engine, "bias"), number(engine, "normal_bias")),
            "safe",
            "{light}"
        );
        assert_eq!(
            [0.9, 1.1, 10.0, -1.1].map(|times| verdict(times * least, 0.0)),
            ["acne", "safe", "loose", "acne"],
            "{light}"
        );
    }
}

#[test]
fn what_is_not_modelled_or_not_possible_is_refused_by_name() {
    for (flags, part) in [
        ("--filter vsm", "vsm"),
        ("--filter PCSS", "PCSS"),
        ("--preset babylon --light point --filter pcf", "Poisson"),
        ("--preset unreal --bias 1", "give a length"),
        ("--preset godot --cascades 3", "1, 2 and 4"),
        ("--cascades 3", "--shadow-distance"),
        ("--preset bevy --shadow-distance 5", "fewer --cascades"),
        ("--cone 40 --cascades 2", "directional"),
        ("--picture no/such/folder.png", "--picture"),
        ("--cone 40 --width 10", "--width"),
        ("--angle 90", "--angle"),
        ("--map 0", "from 64 to 16384"),
        ("--distance 600", "planes"),
    ] {
        Driver::None.run(&format!("shadow {flags}")).fails(2, &[part]);
    }
    let unread = shadow(Lavapipe, "--preset unreal --map 256");
    assert!(unread["engine"].is_null() && unread["notes"].to_string().contains("not read"));
}

#[test]
fn the_picture_replaces_no_file_unasked() {
    let place = Place::new();
    place.run(Lavapipe, "shadow --map 256 --picture a.png").expect(0);
    assert!(std::fs::read(place.path("a.png")).unwrap().starts_with(b"\x89PNG"));
    place.run(Lavapipe, "shadow --map 256 --picture a.png").fails(2, &["--force"]);
}

#[test]
fn the_library_answers_as_the_command_does() {
    let mut settings = ShadowSettings::default();
    settings.normal_bias = Some(ShadowBias::Metres(0.02));
    let question =
        ShadowQuestion::new(&Config::from_toml("preset = 'threejs'").unwrap(), &settings).unwrap();
    let answer = Device::open_named("lavapipe").unwrap().shadow(&question).unwrap();
    assert_eq!(answer.verdict, Some(ShadowVerdict::Acne));
    assert_eq!(
        serde_json::to_value(&answer).unwrap(),
        shadow(Lavapipe, "--preset threejs --normal-bias 2cm")
    );
}

/// A bias in the values of a perspective map is a length that grows with the square of the distance.
#[test]
fn a_bias_that_holds_far_from_a_spot_light_fails_near_it() {
    let ask = |distance: &str| {
        shadow(
            Lavapipe,
            &format!("--preset threejs --cone 60 --map 1024 --bias -0.0002 --distance {distance}"),
        )
    };
    let far = ask("20");
    let from = far["holds"][0].as_f64().unwrap();
    assert!(far["verdict"] == "safe" && from > 5.0, "{far}");
    assert_ne!(ask(&from.to_string())["verdict"], "acne");
    assert_eq!(ask("5,20")["verdict"], "acne");
}

#[test]
fn every_bias_has_its_price_where_that_is_worst() {
    let sine = 60f64.to_radians().sin();
    // A unit of bias is one or two steps of the format, and the planes are 499.5 m apart.
    let step = 499.5 / 65535.0;
    // In a perspective map, 1/z grows by the bias times (1/near - 1/far).
    let of_spot = 20.0 - 1.0 / (1.0 / 20.0 + 0.005 * (2.0 - 0.002));
    for (flags, least, most) in [
        ("--format d16 --bias-constant 1000", 1000.0 * step, 2001.0 * step),
        ("--bias-slope 100 --bias 1mm", 8.4, 8.5),
        ("--width 20 --near 0 --far 400 --stored-bias 0.005", 2.0, 2.0),
        ("--preset threejs --light spot --distance 3,20 --bias -0.005", of_spot, of_spot),
    ] {
        let answer = shadow(Lavapipe, flags);
        let parting = number(&answer["own"], "parting") / sine;
        assert!(
            answer["verdict"] == "loose" && 0.999 * least < parting && parting < 1.001 * most,
            "{answer:#}"
        );
    }
}

#[test]
fn every_cure_is_safe_when_its_flags_are_appended() {
    for (flags, kinds) in [
        ("--map 256 --width 20", &["biases", "slope-bias"][..]),
        ("--map 256 --polygon-offset 100,5000", &["slope-bias", "biases"]),
        (
            "--map 256 --unit cm --width 2000 --stored-bias 0.05",
            &["stored-bias", "biases", "slope-bias"],
        ),
        ("--cone 90 --near 0.005 --far 5 --distance 1,4 --format d16 --map 1024", &["planes"]),
        (
            "--preset threejs --format d16 --far 5000 --distance 10,20 --bias 0",
            &["planes", "biases"],
        ),
        ("--preset threejs --cascades 3 --shadow-distance 200 --bias 0", &["biases"]),
        ("--preset bevy --light point --distance 2,8 --bias 3", &["biases"]),
        ("--preset godot --cascades 2 --bias 0 --normal-bias 0", &["biases"]),
        ("--preset godot --light spot --distance 1,4 --bias 0", &["biases"]),
        ("--preset unity --filter pcf --bias 10", &["biases"]),
    ] {
        let answer = shadow(Lavapipe, flags);
        let cures = answer["cures"].as_array().unwrap();
        let found: Vec<_> = cures.iter().map(|cure| cure["kind"].as_str().unwrap()).collect();
        assert!(found.starts_with(kinds), "{flags}: {found:?}");
        for cure in cures {
            let after = shadow(Lavapipe, &format!("{flags} {}", cure["flags"].as_str().unwrap()));
            assert_eq!(after["verdict"], "safe", "{flags} {cure:#}");
            assert_within(
                number(&after["own"], "parting") + 1e-9,
                number(cure, "parting") + 1e-9,
                1.02,
            );
        }
    }
}

#[test]
fn the_least_bias_holds_in_each_unit_over_the_whole_range() {
    let light = "--map 256 --cone 60 --near 1 --far 100 --distance 5,30 --filter basic";
    let answer = shadow(Lavapipe, light);
    for (key, flag, unit) in [
        ("least_bias", "bias", "m"),
        ("least_stored_bias", "stored-bias", ""),
        ("least_normal_bias_texels", "normal-bias", "texels"),
    ] {
        let has_acne = |times: f64| {
            let value = times * number(&answer, key);
            shadow(Lavapipe, &format!("{light} --{flag} {value}{unit}"))["verdict"] == "acne"
        };
        assert_eq!([0.98, 1.02].map(has_acne), [true, false], "{key}");
    }
}

#[test]
fn a_bare_bias_and_a_verdict_that_hangs_on_the_driver_are_said() {
    let text = Lavapipe
        .run("shadow --width 20 --near 0 --far 400 --angle 30 --filter basic --bias 0.005")
        .out;
    let start = text.split_once("Yours").unwrap().0;
    assert!(start.contains("5 mm") && start.contains("--stored-bias 0.005"), "{text}");
    // The surfaces need 120 mm, and one step is 30 µm.
    let notes = |constant| {
        shadow(Lavapipe, &format!("--width 50 --bias-constant {constant}"))["notes"].to_string()
    };
    assert!(notes(2500).contains("unit of bias") && !notes(100).contains("unit of bias"));
}

/// The widths are worked out by hand from each engine's source, for its default camera at 16:9.
#[test]
fn cascades_are_split_and_fitted_as_the_engine_does() {
    for (preset, side, ends, widths) in [
        ("bevy", 2048.0, [10.0, 24.66, 60.82, 150.0], [17.0, 42.0, 103.0, 254.0]),
        ("godot", 2048.0, [10.045, 20.04, 50.025, 100.0], [33.03, 63.58, 159.59, 317.3]),
    ] {
        let answer = shadow(Lavapipe, &format!("--preset {preset} --angle 30"));
        let cascades = answer["cascades"].as_array().unwrap();
        assert_eq!(cascades.len(), 4);
        for (at, cascade) in cascades.iter().enumerate() {
            assert_within(number(cascade, "to"), ends[at], 1.001);
            assert_within(number(cascade, "width"), widths[at], 1.001);
            assert_within(number(cascade, "texel"), widths[at] / side, 1.001);
        }
        assert_eq!(answer["notes"].to_string().contains("only read"), preset == "godot");
    }
}

#[test]
fn a_config_gives_what_its_flags_give_and_a_camera_does_not_take_its_bias() {
    let place = Place::new();
    place.write(
        "sun.toml",
        "map = 256\nwidth = '20m'\nangle = 45\nstored-bias = 0.001\njson = true\n",
    );
    assert_eq!(
        place.run(Lavapipe, "shadow sun.toml").json(),
        shadow(Lavapipe, "--map 256 --width 20 --angle 45 --stored-bias 0.001")
    );
    place.write("camera.toml", "bias = -2\n");
    place
        .run(Driver::None, "check camera.toml --distance 5")
        .fails(2, &["line 1", "--polygon-offset"]);
}
