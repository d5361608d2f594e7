//! Where `scan` looks from, and with which camera.

use serde_json::json;

use super::gltf::{Gltf, cuboid, level, rug};
use super::scanned::{SIZE, Scanned, nodes, number, run, scan, vector};
use crate::support::{Driver, Place, assert_within};

/// A rug on a floor in a solid box, where `scan` puts no eye by itself.
fn room() -> Gltf {
    Gltf::rug_on_floor(0.0)
        .with(|gltf| _ = gltf.part("walls", &cuboid([-5.5, -0.5, -5.5], [5.5, 3.0, 5.5])))
}

#[test]
fn the_camera_is_fitted_to_a_model_of_any_size_unless_a_length_is_given() {
    for scale in [1e-3, 1.0, 1e5] {
        let model = Gltf::rug_on_floor(0.0).with(|gltf| {
            (0..2)
                .for_each(|node| gltf.json["nodes"][node]["scale"] = json!([scale, scale, scale]));
        });
        let scanned = scan(&model, "");
        let finding = scanned.one("fails");
        scanned.assert_note("the camera is fitted");
        let distance = vector(&finding["eye"]).distance(vector(&finding["place"]));
        assert_within(distance, 10.0 * scale, 2.0);
        assert_within(number(&finding["near"]), distance / 100.0, 1.05);
        assert_eq!(scanned.0["cases"][0]["case"], "standard d24");
    }
    for (flags, near, far) in
        [("--distance 30", 0.1, 1e4), ("--near 2", 2.0, 1e4), ("--preset godot", 0.05, 4e3)]
    {
        let Scanned(json) = scan(&Gltf::rug_on_floor(1.0), flags);
        assert_eq!([&json["cases"][0]["near"], &json["cases"][0]["far"]].map(number), [near, far]);
        assert_eq!(json["fitted_camera"], false);
    }
}

#[test]
fn a_model_is_scaled_only_as_the_engines_importer_scales_it() {
    let model = Gltf::rug_on_floor(0.002);
    // three.js takes the numbers as they are, whatever its user calls one unit.
    let [in_metres, in_millimetres] = ["", "--unit mm"].map(|unit| {
        scan(&model, &format!("--preset threejs --distance 200 {unit}")).one("fails").clone()
    });
    assert_within(number(&in_millimetres["pixels"]), number(&in_metres["pixels"]), 1.3);
    assert_within(number(&in_millimetres["gap"]), 2e-6, 1.01);
    // Unreal turns the metres of glTF into its centimetres.
    let imported = scan(&model, "--preset unreal --unit cm --distance 3000");
    assert_within(number(&imported.0["diagonal"]), 200f64.sqrt(), 1.001);
}

#[test]
fn an_engine_is_camera_relative_only_for_an_offset_that_is_in_the_nodes() {
    let [x, z] = [500_000.0, 500_000.0];
    let plane = |half: f32, y| level([x - half, x + half], y, [z - half, z + half]);
    let in_vertices = Gltf::of(&[("floor", plane(10.0, 0.0)), ("rug", plane(6.0, 0.002))]);
    let scanned = scan(&in_vertices, "--preset threejs --near 5");
    assert_within(number(&scanned.one("fails")["gap"]), 0.002, 1.001);
    scanned.assert_note("offset must be in a node");

    let in_nodes = Gltf::rug_on_floor(0.002).with(|gltf| {
        (0..2).for_each(|node| gltf.json["nodes"][node]["translation"] = json!([x, 0, z]));
    });
    scan(&in_nodes, "--preset threejs --near 5").assert_clean();
}

#[test]
fn a_config_gives_the_camera_and_each_case_of_a_list_has_its_own_findings() {
    let place = Place::new();
    place.write("model.glb", Gltf::rug_on_floor(0.001).glb());
    place.write(
        "camera.toml",
        "distance = 100\nprojection = ['standard', 'reversed']\nformat = ['d16', 'd32f']\ngap = 1",
    );
    let scanned = Scanned::of(
        place.run(Driver::Lavapipe, &format!("scan model.glb camera.toml {SIZE} --json")),
    );
    let cases = scanned.0["cases"].as_array().unwrap();
    let passing: Vec<_> =
        cases.iter().filter(|case| case["passes"] == true).map(|case| &case["case"]).collect();
    assert_eq!(
        (cases.len(), passing, scanned.findings().len()),
        (4, vec![&json!("reversed d32f")], 3)
    );
}

#[test]
fn every_kind_of_camera_tells_a_rug_on_the_floor_from_one_above_it() {
    let presets =
        ["threejs", "babylon", "cesium", "bevy", "unreal"].map(|name| format!("--preset {name}"));
    let others = [
        "--projection infinite,log,log-hybrid,linear,ortho,reversed-ortho --format d32f",
        "--matrix '1.3 0 0 0  0 1.73 0 0  0 0 -1.0001 -1  0 0 -0.10001 0'",
        "--fov 20 --distance 60 --compare or-equal --transform separate --msaa 4",
    ];
    for flags in presets.iter().map(String::as_str).chain(others) {
        let scanned = scan(&Gltf::rug_on_floor(0.0), flags);
        assert!(
            scanned.0["cases"].as_array().unwrap().iter().all(|case| case["passes"] == false),
            "{flags}"
        );
        scan(&Gltf::rug_on_floor(0.2), flags).assert_clean();
    }
}

#[test]
fn a_unit_applies_to_the_model_too_unless_it_has_its_own() {
    let model = Gltf::rug_on_floor(0.0);
    let area = |flags| number(&scan(&model, flags).one("fails")["area"]);
    assert_within(area("--unit ft --distance 20"), 6.0 * 0.3048 * 0.3048, 1.001);
    assert_within(area("--unit cm --model-unit m --distance 2000"), 6.0, 1.001);
    assert_within(area("--model-unit 50cm --distance 10"), 1.5, 1.001);
    assert!(run(Driver::Lavapipe, &model, "--unit ft").expect(1).out.contains("6 ft²"));
}

#[test]
fn a_room_is_seen_from_the_users_places() {
    scan(&room(), "").assert_clean();
    scan(&room(), "--look-at 0,0,0").assert_note("no effect without --origin");
    for flags in
        ["--origin 1,1.6,2", "--origin 50,0,0 --origin -3,1,0", "--origin 1,1.6,2 --look-at 1,0,-1"]
    {
        assert_eq!(nodes(scan(&room(), flags).one("fails")), ["rug", "floor"]);
    }
    scan(&room(), "--origin 1,1.6,2 --look 0,0.5,1").assert_clean();
}

#[test]
fn a_room_is_seen_from_the_files_cameras() {
    let perspective = json!({"type": "perspective", "perspective": {"yfov": 1.0, "znear": 0.05}});
    let orthographic = json!({"type": "orthographic", "orthographic": {"xmag": 4, "ymag": 3, "znear": 0, "zfar": 20}});
    for lens in [perspective, orthographic] {
        let looking = |pitch: f64| {
            room().with(|gltf| {
                gltf.add("cameras", lens.clone());
                let rotation = [(pitch / 2.0).sin(), 0.0, 0.0, (pitch / 2.0).cos()];
                let child = gltf.add("nodes", json!({"camera": 0, "rotation": rotation}));
                gltf.node(json!({"translation": [1, 1.6, 1], "children": [child]}));
            })
        };
        assert_within(number(&scan(&looking(-0.8), "").one("fails")["eye"][1]), 1.6, 1.05);
        let text = run(Driver::Lavapipe, &looking(-0.8), "").expect(1).out;
        assert!(text.contains("from the camera of node 3 (near "), "{text}");
        scan(&looking(1.2), "").assert_clean();
    }
}

#[test]
fn a_wide_camera_of_the_file_keeps_its_sides() {
    let perspective = json!({"perspective": {"yfov": 0.6, "aspectRatio": 9, "znear": 0.05}});
    let orthographic = json!({"orthographic": {"xmag": 6, "ymag": 0.8, "znear": 0, "zfar": 20}});
    for lens in [perspective, orthographic] {
        // It looks straight down, 3 m beside the rug.
        let model = room().with(|gltf| {
            gltf.add("cameras", lens);
            gltf.node(
                json!({"camera": 0, "translation": [-3, 2.5, -1], "rotation": [-1, 0, 0, 1]}),
            );
        });
        scan(&model, "").one("fails");
    }
}

#[test]
fn a_model_that_no_view_shows_is_refused_and_not_called_clean() {
    for flags in ["--distance 20km", "--origin 0,20,0 --look 0,1,0"] {
        run(Driver::None, &Gltf::rug_on_floor(0.0), flags)
            .fails(2, &["no view shows", "--distance"]);
    }
    scan(&Gltf::rug_on_floor(1.0), "--distance 20 --far 21").assert_note("beyond the far plane");
    scan(&Gltf::rug_on_floor(1.0), "--distance 2km").assert_note("pixels across");
}

#[test]
fn far_from_the_origin_a_gap_holds_only_relative_to_the_camera() {
    let mut model = Gltf::of(&[("floor", super::gltf::floor()), ("rug", rug(0.02))]);
    (0..2)
        .for_each(|node| model.json["nodes"][node]["translation"] = json!([1.2e6, 4.1e6, -4.7e6]));
    let scanned = scan(&model, "--distance 20");
    assert_within(number(&scanned.one("fails")["gap"]), 0.02, 1.001);
    assert!(scanned.one("fails")["cure_flags"].as_str().unwrap().contains("camera-relative"));
    scan(&model, "--distance 20 --transform camera-relative").assert_clean();
}

#[test]
fn the_same_seed_gives_the_same_findings() {
    let findings = |flags| {
        scan(&Gltf::rug_on_floor(1e-4), &format!("--distance 30 {flags}")).findings().to_vec()
    };
    assert_eq!(findings("--seed 7"), findings("--seed 7"));
    assert_ne!(findings("--seed 7"), findings("--seed 8"));
}

#[test]
fn wrong_settings_are_refused_before_a_device_is_opened() {
    for (flags, parts) in [
        ("--distance 0", ["--distance", "above 0"]),
        ("--origin 1,2", ["--origin", "1,2"]),
        ("--max-pixels many", ["--max-pixels", "many"]),
        ("--bias-constant -2 --bias-material wool", ["--bias-material", "wool"]),
        ("--bias-material 1", ["--bias-material", "--bias-constant"]),
        ("--ground low", ["--ground", "low"]),
        ("a.toml b.toml", ["b.toml", "only one"]),
        ("--size 16000x16000", ["--size", "MB of memory"]),
        ("--gltf-scene 1", ["1 scene", "--gltf-scene"]),
        ("--distance 20..30:500", ["12000 views", "limit"]),
    ] {
        run(Driver::None, &Gltf::rug_on_floor(0.0), flags).fails(2, &parts);
    }
}
