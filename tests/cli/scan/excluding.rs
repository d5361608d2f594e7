//! What the user says is not drawn, by flags and by a config, and the list of a folder.

use serde_json::{Value, json};

use super::gltf::{Gltf, floor, rug};
use super::scanned::SIZE;
use crate::support::{Driver, Place, Ran};

fn scan_in(place: &Place, arguments: &str) -> Ran {
    place.run(Driver::Lavapipe, &format!("scan {arguments} {SIZE}"))
}

/// Three machines with a reference block each, one with a thin gap, and a file that is no model.
fn project() -> Place {
    let place = Place::new();
    for (name, block) in [("a", "Block"), ("b", "Block.001"), ("c", "Block")] {
        let model = Gltf::of(&[(name, rug(0.0)), (block, floor())]);
        place.write(&format!("assets/machines/{name}.glb"), model.glb());
    }
    place.write("assets/old/broken.obj", "f 1 2 3");
    place.write("assets/table.glb", Gltf::rug_on_floor(0.001).glb());
    place
}

#[test]
fn a_folder_ends_with_its_failures_and_with_the_flag_that_leaves_their_common_part_out() {
    let place = project();
    let text = scan_in(&place, "assets --exclude old").expect(1).out;
    let lines: Vec<_> = text.lines().collect();
    assert!(
        lines[0].starts_with("CLEAN") && lines[0].contains("a gap of 1 mm fights from"),
        "{text}"
    );
    let [first, .., advice, _] = lines[lines.len() - 5..] else { panic!("{text}") };
    assert!(first.starts_with("FIGHTS") && advice.contains("failures of 3 models"), "{text}");
    let flag = advice.split_once("add ").unwrap().1;
    let text = scan_in(&place, &format!("assets --exclude old {flag}")).expect(0).out;
    assert!(text.contains("4 clean") && !text.contains("matches nothing"), "{text}");
}

#[test]
fn patterns_leave_out_files_nodes_and_materials_and_one_without_a_match_gets_a_note() {
    let place = project();
    let models = |flags: &str| {
        let json = scan_in(&place, &format!("assets --close-ups 0 --json {flags}")).json();
        json["files"].as_array().unwrap().len()
    };
    for (pattern, left) in [
        ("*.obj", 4),
        ("machines/", 2),
        ("./assets/machines/[ab].glb", 3),
        ("assets/*.glb", 4),
        ("**/{a,b}.*", 3),
        ("assets", 5),
    ] {
        assert_eq!(models(&format!("--exclude '{pattern}'")), left, "{pattern}");
    }
    let json = scan_in(
        &place,
        "assets --exclude old --exclude-material 'Block*' --exclude-node Blok --json",
    )
    .expect(0)
    .json();
    assert_eq!(json["files"][0]["skipped"], json!(["1 material of --exclude-material"]));
    assert!(json["notes"].to_string().contains("--exclude-node `Blok` matches nothing"));
    for (flags, part) in [
        ("assets --exclude '*'", "no model is left"),
        ("assets/table.glb --exclude-node '*'", "nothing is left"),
        ("assets --exclude-node 'a['", "`a[` is no pattern"),
        ("assets --allow-folder typo", "no folder `typo`"),
    ] {
        place.run(Driver::None, &format!("scan {flags}")).fails(2, &[part]);
    }
}

#[test]
fn a_part_that_is_left_out_hides_nothing_and_takes_its_children_along() {
    let hull = super::gltf::cuboid([-6.0, -0.2, -6.0], [6.0, 0.2, 6.0]);
    let model = Gltf::of(&[("floor", floor()), ("rug", rug(0.0)), ("hull", hull)]).with(|gltf| {
        gltf.json["scenes"][0]["nodes"] = json!([0, 1]);
        gltf.node(json!({"name": "Colliders", "children": [2]}));
    });
    super::scanned::scan(&model, "").assert_only("hidden");
    super::scanned::scan(&model, "--exclude-node 'Coll*'").one("fails");
}

#[test]
fn a_config_gives_what_the_same_flags_give_and_flags_add_to_its_patterns() {
    let place = project();
    place.write("ci/known.toml", "");
    place.write(
        "ci/scan.toml",
        "exclude = ['old']\nexclude-node = ['Block', 'x,y']\naccept = 'known.toml'\nground = '-1cm'\n\
         close-ups = 5\njson = true\ntogether = false\neach-node = false\n",
    );
    let flags = "--exclude old --exclude-node Block --exclude-node x,y --accept ci/known.toml \
                 --ground -1cm --close-ups 5 --json";
    let [from_config, from_flags]: [Value; 2] = ["ci/scan.toml", flags].map(|settings| {
        scan_in(&place, &format!("assets {settings} --exclude b.glb")).expect(0).json()
    });
    assert_eq!(from_config, from_flags);
    assert_eq!(from_config["files"][0]["fitted_camera"], true);

    // The config of a benchmark keeps its meaning.
    place.write("run.toml", "format = 'd24'\nscene = 'ground'\nout = 'results'\n");
    let text = scan_in(&place, "assets/table.glb run.toml").expect(0).out;
    assert!(text.contains("scan ignores scene") && !place.path("results").exists(), "{text}");
}

#[cfg(unix)]
#[test]
fn what_a_folder_has_and_is_not_scanned_is_named() {
    let place = Place::new();
    for folder in ["assets", "assets/.old", "real"] {
        place.write(&format!("{folder}/m.glb"), Gltf::rug_on_floor(1.0).glb());
    }
    std::os::unix::fs::symlink("../real", place.path("assets/shared")).unwrap();
    let text = scan_in(&place, "assets").expect(0).out;
    assert!(text.contains("not scanned: assets/shared") && text.contains("assets/.old"), "{text}");
    assert!(!scan_in(&place, "assets real").expect(0).out.contains("assets/shared"));
}
