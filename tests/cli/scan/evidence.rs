//! A pass and a cure need pixels that were drawn.

use serde_json::{Value, json};

use super::gltf::{Gltf, cuboid, floor, level, rug};
use super::scanned::{SIZE, Scanned, nodes, run, scan};
use crate::support::{Driver, Place};

#[test]
fn an_overlap_without_a_pixel_is_unseen_with_its_cause_and_fails_if_doubt_counts() {
    let model = Gltf::rug_on_floor(0.0);
    for (flags, cause, advice) in [
        ("--close-ups 0", "close-ups", "raise --close-ups"),
        ("--far 0.3", "planes", "raise --far"),
        ("--near 1e-6 --format d16", "vanishes", "raise --near"),
    ] {
        let scanned = scan(&model, flags);
        scanned.assert_only("unseen");
        scanned.assert_note(advice);
        assert_eq!(scanned.0["cases"][0]["other_overlaps"][0]["cause"], cause, "{flags}");
        let text =
            run(Driver::Lavapipe, &model, &format!("{flags} --count-uncertain")).expect(1).out;
        assert!(text.contains("UNSURE") && !text.contains("CLEAN"), "{text}");
    }
}

#[test]
fn a_small_open_part_of_a_large_covered_overlap_fails() {
    for (side, open) in [(10.0, 0.5), (20.0, 2.0), (100.0, 3.0), (20.0, 0.0)] {
        let inner = side - open;
        let house = [
            cuboid([0.0, -1.0, 0.0], [side, 5.0, inner]),
            cuboid([0.0, -1.0, inner - 1.0], [inner, 5.0, side]),
        ];
        let ground = level([-5.0, side + 5.0], 0.0, [-5.0, side + 5.0]);
        let paving = level([0.0, side], 0.0, [0.0, side]);
        let model = Gltf::of(&[("ground", ground), ("paving", paving), ("house", house.concat())]);
        assert_eq!(scan(&model, "").0["passes"], open == 0.0, "{open} m of {side} m");
    }
}

#[test]
fn taking_away_close_ups_images_or_range_never_makes_a_fault_pass() {
    // Two overlaps of one pair, of which only the smaller one has two colours.
    let patches = [level([-40.0, -36.0], 0.0, [0.0, 4.0]), level([38.0, 39.0], 0.0, [0.0, 1.0])];
    let ground = level([-50.0, 50.0], 0.0, [-5.0, 5.0]);
    let two_places = Gltf::of(&[("ground", ground), ("patches", patches.concat())]).with(|gltf| {
        gltf.json["materials"][1] = gltf.json["materials"][0].clone();
        gltf.attribute(1, "COLOR_0", &[[[1.0; 3]; 6], [[0.0; 3]; 6]].concat());
    });
    let in_a_shell = [
        ("walls", cuboid([-6.0, -1.0, -6.0], [6.0, 3.0, 6.0])),
        ("floor", floor()),
        ("rug", rug(0.0)),
    ];
    let models = [two_places, Gltf::of(&in_a_shell).double_sided(), Gltf::rug_on_floor(3e-6)];
    for model in &models {
        for less in
            ["", "--close-ups 0", "--close-ups 1", "--far 1", "--far 4", "--near 8", "--near 1e-7"]
        {
            // A greater near plane truly cures a gap.
            if less == "--near 8" && std::ptr::eq(model, &models[2]) {
                continue;
            }
            run(Driver::Lavapipe, model, &format!("--count-uncertain --markdown {less}")).expect(1);
        }
    }

    let obj = "mtllib m.mtl\nv 0 0 0\nv 0 0 4\nv 4 0 0\nv 0 0 1\nv 1 0 0\nvt 0.2 0.5\nvt 0.8 0.5\n\
               usemtl a\nf 1/1 2/1 3/1\nusemtl b\nf 1/1 4/1 5/1\n";
    let red = std::fs::read(crate::support::repository("tests/fixtures/images/rle.tga")).unwrap();
    for (name, contents, named) in [
        ("elsewhere.txt", &b""[..], "`b.png` is missing"),
        ("b.png", b"version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
        ("../other/b.png", &red, "stands in"),
    ] {
        let place = Place::new();
        place.write("assets/model/m.obj", obj);
        place.write("assets/model/m.mtl", "newmtl a\nmap_Kd a.tga\nnewmtl b\nmap_Kd b.png\n");
        place.write("assets/model/a.tga", &red);
        place.write(&format!("assets/model/{name}"), contents);
        let text = place
            .run(Driver::Lavapipe, &format!("scan assets --count-uncertain {SIZE}"))
            .expect(1)
            .out;
        assert!(text.contains(named), "{text}");
    }
}

#[test]
fn faces_without_a_gap_fight_even_if_rounding_favours_one_in_the_whole_view() {
    for side in [500.0, 1000.0, 2500.0, 7000.0] {
        let parts = [
            ("ground", level([-side, side], 0.0, [-side, side])),
            ("mat", level([-1.0, 1.0], 0.0, [-1.0, 1.0])),
        ];
        let place = Place::new();
        place.write("a/m.glb", Gltf::of(&parts).glb());
        place.run(Driver::Lavapipe, &format!("scan a --near 0.1 {SIZE}")).expect(1);
    }
}

/// The larger mats have the rug's material, and could take all the close-ups of a trial.
#[test]
fn a_bias_is_printed_only_if_it_cures_its_own_finding() {
    let mut parts = vec![
        ("ground", level([-1e4, 1e4], 0.0, [-1e4, 1e4])),
        ("rug", level([0.0, 1.0], 0.0, [0.0, 1.0])),
    ];
    for index in 1..=7 {
        let [x, side] = [40.0 * index as f32, 1.8 + 0.2 * index as f32];
        parts.push(("slab", level([x - 3.0, x + 6.0], 1.0, [-3.0, 6.0])));
        parts.push(("mat", level([x, x + side], 1.0, [0.0, side])));
    }
    let model = Gltf::of(&parts).with(|gltf| {
        (3..parts.len()).step_by(2).for_each(|mesh| gltf.primitive(mesh)["material"] = json!(1));
    });
    let before = scan(&model, "--near 0.1");
    assert!(before.findings().iter().any(|finding| nodes(finding) == ["rug", "ground"]));
    let mut cures: Vec<_> =
        before.findings().iter().filter_map(|own| own["cure_flags"].as_str()).collect();
    cures.sort_unstable();
    cures.dedup();
    assert!(!cures.is_empty(), "{:#}", before.0);
    for cure in cures {
        let after = scan(&model, &format!("--near 0.1 {cure}"));
        let is_left = |finding: &Value| {
            after.findings().iter().any(|own| own["surfaces"] == finding["surfaces"])
        };
        assert!(
            !before.findings().iter().any(|own| own["cure_flags"] == cure && is_left(own)),
            "{cure}"
        );
    }
}

#[test]
fn a_result_near_the_threshold_depends_neither_on_the_seed_nor_on_other_objects() {
    let pixels = |side: f32, other: Option<f32>, flags: &str| {
        let mut parts = vec![("floor", floor()), ("stain", level([0.0, side], 0.0, [0.0, side]))];
        parts.extend(other.map(|x| ("rug", level([x, x + 1.0], 0.0, [0.0, 1.0]))));
        let Scanned(json) = scan(&Gltf::of(&parts), flags);
        let own = json["findings"].as_array().unwrap().iter().find(|own| nodes(own)[0] == "stain");
        json!([own.unwrap()["status"], own.unwrap()["pixels"]])
    };
    // The threshold is a square of 14.4 cm, seen 25° off its normal.
    for (side, status) in [(0.14, "minor"), (0.17, "fails")] {
        let alone = pixels(side, None, "");
        assert_eq!(alone[0], status);
        assert_eq!(pixels(side, None, "--seed 7"), alone);
        assert_eq!(pixels(side, Some(-1.5), "")[0], status);
    }
}
