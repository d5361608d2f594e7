//! The cures that `scan` prints. `properties.rs` applies them to random models.

use super::gltf::{Gltf, cuboid, floor, level, rug};
use super::scanned::{FROM_AFAR, large, nodes, number, scan};

#[test]
fn each_cure_makes_the_scan_clean() {
    for gap in [0.0, 0.001] {
        let model = |gap| large(Gltf::rug_on_floor(gap));
        let scanned = scan(&model(gap), FROM_AFAR);
        let finding = scanned.one("fails");
        let flags = finding["cure_flags"].as_str().unwrap();
        // With no gap, a bias on the floor would be clean too, and would hide the rug.
        let rug = finding["surfaces"].as_array().unwrap().iter().find(|s| s["node_name"] == "rug");
        let on_the_rug = format!("--bias-material '#{}'", rug.unwrap()["material"]);
        assert_eq!(flags.ends_with(&on_the_rug), gap == 0.0, "{flags}");
        scan(&model(gap), &format!("{FROM_AFAR} {flags}")).assert_clean();
        let moved = model(number(&finding["cure_gap"]) as f32 / 20.0);
        scan(&moved, FROM_AFAR).assert_clean();
    }
}

#[test]
fn a_cure_names_one_direction_only_for_a_flat_fault() {
    let cure = |model: &Gltf| scan(model, "").one("fails")["cure"].to_string();
    assert!(cure(&Gltf::rug_on_floor(0.0)).contains("along 0,1,0"));
    let boxes = ["box", "copy"].map(|name| (name, cuboid([-1.0; 3], [1.0; 3])));
    assert!(cure(&Gltf::of(&boxes)).contains("each along its own normal"));
}

#[test]
fn a_cure_does_not_clip_a_near_thing_that_stands_beside_the_fault() {
    let model = large(Gltf::rug_on_floor(0.001));
    let flags = "--origin 30,500,-20 --look-at 30,0,-19 --near 0.1";
    let cure = |model: &Gltf| scan(model, flags).one("fails")["cure_flags"].to_string();
    assert!(cure(&model).contains("--near"), "{}", cure(&model));
    // It is 1 m from the eye, near the edge of the image.
    let model =
        model.with(|gltf| _ = gltf.part("lamp", &level([30.5, 30.6], 499.0, [-20.1, -19.9])));
    assert!(!cure(&model).contains("--near"), "{}", cure(&model));
}

#[test]
fn a_poster_is_moved_and_a_copy_is_removed() {
    let first_cure =
        |model: &Gltf| scan(model, "").one("fails")["cure"].as_str().unwrap().to_owned();
    assert!(first_cure(&Gltf::rug_on_floor(0.0)).starts_with("move rug"));
    assert!(first_cure(&Gltf::of(&[("floor", floor()), ("copy", floor())])).starts_with("remove"));
}

#[test]
fn a_bias_does_not_swallow_a_step_on_the_path() {
    let step = cuboid([1.0, 0.0, -1.5], [2.0, 0.15, -0.5]);
    let model = Gltf::of(&[
        ("lawn", level([-50.0, 50.0], 0.0, [-50.0, 50.0])),
        ("path", rug(0.0)),
        ("step", step),
    ]);
    let flags = "--preset threejs --distance 60";
    let scanned = scan(&model, flags);
    let cure = scanned.one("fails")["cure_flags"].as_str().unwrap();
    scan(&model, &format!("{flags} {cure}")).assert_clean();
}

#[test]
fn a_move_takes_along_what_it_would_bury() {
    let mat = |height| level([1.0, 2.0], height, [-1.5, -0.5]);
    let model = Gltf::of(&[("floor", floor()), ("rug", rug(0.0)), ("mat", mat(0.0))]);
    let scanned = scan(&model, "");
    let finding =
        scanned.findings().iter().find(|finding| nodes(finding) == ["rug", "floor"]).unwrap();
    assert!(finding["cure"].to_string().contains("with what lies on it: mat"), "{finding:#}");
    assert!(finding["cure_flags"].is_null(), "a bias would hide the mat");
    let gap = number(&finding["cure_gap"]) as f32;
    let moved = Gltf::of(&[("floor", floor()), ("rug", rug(gap)), ("mat", mat(gap))]);
    assert_eq!(nodes(scan(&moved, "").one("fails")), ["mat", "rug"]);
}

#[test]
fn a_move_does_not_sink_the_top_of_a_slab_whose_bottom_fights() {
    // The top of the road is 1 mm above the grass, which is less than any move.
    let model = |road_top| {
        let grass = cuboid([-4.0, 0.0, -4.0], [4.0, 0.2, 4.0]);
        Gltf::of(&[("grass", grass), ("road", cuboid([-1.0, 0.0, -3.0], [1.0, road_top, 3.0]))])
    };
    let cure = |road_top| scan(&model(road_top), "--below").one("fails")["cure"].to_string();
    assert!(cure(0.201).contains("the fighting faces of road"), "{}", cure(0.201));
    assert!(cure(1.0).starts_with("\"move road"), "{}", cure(1.0));
}

#[test]
fn a_rug_moves_and_not_the_smaller_tiles_under_it() {
    let mut model = Gltf::of(&[("rug", rug(0.0))]);
    let stone = model.material("stone");
    let tile = model.mesh("tile", &level([0.0, 1.0], 0.0, [0.0, 1.0]), stone);
    for index in 0..36 {
        model.node(serde_json::json!({"name": "tile", "mesh": tile, "translation": [index % 6 - 2, 0, index / 6 - 4]}));
    }
    let cure = scan(&model, "").one("fails")["cure"].as_str().unwrap().to_owned();
    assert!(
        cure.starts_with("move rug") && cure.contains("'#0'") && !cure.contains("each repeat"),
        "{cure}"
    );
}
