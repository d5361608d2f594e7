//! Folders, several files as one scene, the ground, and libraries of meshes.

use serde_json::{Value, json};

use super::gltf::{Gltf, cuboid, floor, rug};
use super::scanned::{SIZE, Scanned, nodes, number, scan};
use crate::support::{Driver, Place, Ran, assert_within, files_in, rows};

fn scan_in(place: &Place, arguments: &str) -> Ran {
    place.run(Driver::Lavapipe, &format!("scan {arguments} {SIZE}"))
}

fn project() -> Place {
    let place = Place::new();
    place.write("assets/a clean.glb", Gltf::rug_on_floor(1.0).glb());
    place.write("assets/rooms/hall.GLB", Gltf::rug_on_floor(0.0).glb());
    place.write("assets/.cache/hall.glb", "hidden");
    place.write("assets/notes.txt", "no model");
    place.write("assets/source.blend", "BLENDER");
    place
}

fn of_each(json: &Value, key: &str) -> Value {
    json["files"].as_array().unwrap().iter().map(|file| file[key].clone()).collect()
}

#[test]
fn each_model_of_a_folder_gets_the_result_that_it_gets_alone() {
    let place = project();
    let json = scan_in(&place, "assets assets/rooms/hall.GLB --json").expect(1).json();
    assert_eq!((of_each(&json, "passes"), &json["passes"]), (json!([true, false]), &json!(false)));
    let alone = scan_in(&place, "assets/rooms/hall.GLB --json").json();
    assert_eq!(json["files"][1]["findings"], alone["findings"]);
    assert!(json["notes"].to_string().contains(".blend"));
}

#[test]
fn a_damaged_file_stops_no_other_and_gives_the_worst_status() {
    let place = project();
    place.write("assets/broken.fbx", "Kaydara FBX Binary  \0");
    let text = scan_in(&place, "assets missing.glb --out o").expect(2).out;
    let words = text.lines().map(|line| line.split(' ').next().unwrap());
    let words: Vec<_> = words.filter(|word| word.chars().all(char::is_uppercase)).collect();
    assert_eq!(words, ["CLEAN", "ERROR", "ERROR", "FIGHTS"]);
    assert!(
        text.contains("4 models: 2 could not be scanned, 1 with findings that fail, 1 clean."),
        "{text}"
    );
    let page = place.read("o/scan.html");
    assert!(
        ["broken.fbx", "hall.GLB", "a clean.glb"].map(|name| page.find(name).unwrap()).is_sorted()
    );
    assert!(of_each(&scan_in(&place, "assets --json").expect(2).json(), "error")[1].is_string());
    assert!(scan_in(&place, "assets --markdown").expect(2).out.contains("| FIGHTS | assets"));
}

#[test]
fn wrong_input_is_refused_once_and_before_a_device_is_opened() {
    let place = project();
    place.write("empty/a.ifc", "ISO");
    place.run(Driver::None, "scan empty").fails(2, &["has no .glb", ".ifc"]);
    place.run(Driver::None, "scan assets --near -1").fails(2, &["--near"]);
}

#[test]
fn the_output_folder_has_an_overlay_for_each_model_and_is_not_scanned_itself() {
    let place = project();
    place.write("assets/b.glb", Gltf::rug_on_floor(0.0).glb());
    let overlays = || {
        files_in(&place.path("assets/o"))
            .iter()
            .filter(|file| file.extension().unwrap() == "glb")
            .count()
    };
    scan_in(&place, "assets --out assets/o").expect(1);
    let models: Vec<_> = rows(&place.read("assets/o/findings.csv"))
        .iter()
        .map(|row| row.text("model").replace('\\', "/"))
        .collect();
    assert_eq!(
        (models, overlays()),
        (vec!["assets/b.glb".to_owned(), "assets/rooms/hall.GLB".to_owned()], 2)
    );
    place.write("assets/b.glb", Gltf::rug_on_floor(1.0).glb());
    assert!(scan_in(&place, "assets --out assets/o --force").expect(1).out.contains("3 models"));
    assert_eq!(overlays(), 1);
}

#[test]
fn one_accept_file_covers_a_folder_and_each_entry_only_its_own_model() {
    let place = project();
    place.write("ci/README", "");
    scan_in(&place, "assets --write-accept ci/known.toml").expect(1);
    assert!(place.read("ci/known.toml").contains("model = \"../assets/rooms/hall.GLB\""));
    for paths in ["assets", "./assets/rooms/", "assets/rooms/hall.GLB"] {
        scan_in(&place, &format!("{paths} --accept ci/known.toml")).expect(0);
    }
    place.write("assets/copy.glb", Gltf::rug_on_floor(0.0).glb());
    let json = scan_in(&place, "assets --accept ci/known.toml --json").expect(1).json();
    assert_eq!(of_each(&json, "passes"), json!([true, false, true]));

    // The entries of one model are written again, and hold for no other.
    let known = place.read("ci/known.toml");
    scan_in(
        &place,
        "assets/rooms/hall.GLB --accept ci/known.toml --write-accept ci/known.toml --force",
    )
    .expect(0);
    assert_eq!(place.read("ci/known.toml"), known);
    scan_in(&place, "assets/copy.glb --accept ci/known.toml --write-accept ci/more.toml").expect(1);
    assert_eq!(place.read("ci/more.toml").matches("model = ").count(), 2);

    // A model that cannot be read today keeps its entries.
    place.write("assets/rooms/hall.GLB", "");
    scan_in(&place, "assets --accept ci/known.toml --write-accept ci/known.toml --force").expect(2);
    assert_eq!(place.read("ci/known.toml").matches("[[accept]]").count(), 2);
}

#[test]
fn files_that_are_clean_alone_fight_together_whatever_their_axes() {
    let place = Place::new();
    place.write("floor.glb", Gltf::of(&[("floor", floor())]).glb());
    place.write("rug.glb", Gltf::of(&[("far", rug(9.0)), ("rug", rug(0.0))]).glb());
    place.write("rug.obj", "v 0 0 0\nv 3 0 0\nv 3 2 0\nv 0 2 0\nf 1 2 3 4\n");
    scan_in(&place, "floor.glb rug.glb").expect(0);
    for (second, node) in [("rug.glb", 1), ("rug.obj --up 0,0,1", 1)] {
        let scanned =
            Scanned::of(scan_in(&place, &format!("floor.glb {second} --together --json")));
        let finding = scanned.one("fails");
        let [a, b] = [0, 1].map(|side| &finding["surfaces"][side]);
        assert_eq!(
            json!([a["file"], a["node"], b["file"], b["node"]]),
            json!([second[..7], node, "floor.glb", 0])
        );
        assert_eq!(finding["place"], json!([1.5, 0.0, -1.0]));
        assert!(finding["cure"].to_string().contains(&format!("move {}: ", &second[..7])));
    }
}

#[test]
fn a_pavement_fights_the_ground_until_it_is_raised() {
    let building = |height| {
        Gltf::of(&[
            ("house", cuboid([-3.0, 0.0, -3.0], [0.0, 5.0, 3.0])),
            ("pavement", rug(height)),
        ])
    };
    scan(&building(0.0), "").assert_clean();
    let scanned = scan(&building(0.0), "--ground 0");
    let finding = scanned.one("fails");
    assert_eq!(nodes(finding), ["pavement", "ground"]);
    assert_within(number(&finding["area"]), 6.0, 1.001);
    scan(&building(number(&finding["cure_gap"]) as f32), "--ground 0").assert_clean();
    scan(&building(-0.25), "--ground -25cm").one("fails");
}

#[test]
fn each_top_level_node_of_a_library_is_scanned_alone() {
    let library =
        Gltf::of(&[("van", floor()), ("truck", floor()), ("logo", rug(0.0))]).with(|gltf| {
            gltf.json["nodes"][1]["children"] = json!([2]);
            gltf.json["scenes"][0]["nodes"] = json!([]);
            gltf.node(json!({"name": "root", "children": [0, 1]}));
        });
    let place = Place::new();
    place.write("library.glb", library.glb());
    let json = scan_in(&place, "library.glb --each-node --json").expect(1).json();
    assert_eq!(
        [of_each(&json, "node_name"), of_each(&json, "passes")],
        [json!(["van", "truck"]), json!([true, false])]
    );
    assert_eq!(nodes(Scanned(json["files"][1].clone()).one("fails")), ["logo", "truck"]);
}
