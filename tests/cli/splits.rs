//! Split frusta, and passes that discard depth.

use crate::support::{DRIVERS, Driver, Row, assert_within};

const SMALL: &str = "--size 320x200 --trials 48";

fn figures(row: &Row) -> [String; 6] {
    ["status", "safe_gap", "safe_gap_p95", "ideal_step", "error_max", "error_mean"]
        .map(|column| row.text(column).to_owned())
}

#[test]
fn inside_a_part_the_rows_are_those_of_a_camera_with_only_its_planes() {
    let cameras = [
        "--projection standard,reversed,log,log-vertex --format d16,d32f",
        "--projection log --conservative --format d32f",
        "--projection reversed --format d32f --msaa 4",
        "--projection ortho --format d16",
    ];
    for driver in DRIVERS {
        for camera in cameras {
            let split = format!("{SMALL} {camera} --near 4cm --far 9km --split-at 3m,200m");
            let together = driver.precision(&format!("{split} --distance 1m,50m,3km"));
            for (part, alone) in [
                "4cm --far 3 --distance 1",
                "3 --far 200 --distance 50",
                "200 --far 9km --distance 3km",
            ]
            .into_iter()
            .enumerate()
            {
                let expected = driver.precision(&format!("{SMALL} {camera} --near {alone}"));
                let found: Vec<_> = together.iter().skip(part).step_by(3).map(figures).collect();
                assert_eq!(
                    found,
                    expected.iter().map(figures).collect::<Vec<_>>(),
                    "{camera} {alone}"
                );
                assert!(expected.iter().all(|row| row.text("status") == "ok"));
            }
        }
    }
}

#[test]
fn frusta_have_equal_ratios_and_the_last_part_of_an_infinite_projection_has_no_end() {
    let flags = "--projection reversed-infinite --format d16 --near 1 --far 1000 --distance 5000";
    let rows = Driver::Lavapipe.precision(&format!("{SMALL} {flags} --frusta 1,3"));
    assert_eq!([rows[0].text("split_at"), rows[1].text("split_at")], ["", "[10 100]"]);
    assert_eq!(rows[1].text("case"), "reversed-infinite d16 (frusta 3)");
    // One step is z² / (near × 65535), and the last part begins at 100.
    assert_within(rows[1].number("ideal_step"), 5000.0 * 5000.0 / (100.0 * 65535.0), 1.001);
}

#[test]
fn a_nearer_part_is_drawn_over_a_farther_one() {
    // The rear layer lies in the far part, where its depth is less than that of the front layer.
    let flags = "--projection standard --format d16 --split-at 10 --distance 9 --gap 1.5 --tilt 0";
    let rows = Driver::Lavapipe.fighting(&format!("{SMALL} {flags}"));
    let shares = ["tied", "inverted", "missing", "clipped"].map(|share| rows[0].number(share));
    assert_eq!(shares, [0.0; 4]);
}

#[test]
fn a_surface_across_a_split_loses_the_half_step_that_rounds_to_the_clear_value() {
    let flags = "--projection standard --format d16 --near 0.1 --split-at 50 --size 320x200";
    let row = &Driver::Lavapipe.precision(&format!("{flags} --distance 50 --tilt 0"))[0];
    // The trials sweep 1 m, and half a step is z² / (near × 65535) / 2.
    assert_within(1.0 - row.number("drawn"), 50.0 * 50.0 / (0.1 * 65535.0) / 2.0, 1.2);
    assert!(row.text("reason").contains("seam"), "{row:?}");

    let check = "check --near 0.1 --split-at 50 --distance 100 --gap 1 --size 320x200";
    let ran = Driver::Lavapipe.run(check).expect(0);
    assert!(ran.out.starts_with("SAFE, but the seam at 50 m leaks"), "{}", ran.out);
    let beyond = Driver::Lavapipe.run(&format!("{check} --nearest 60 --json")).expect(0).json();
    assert!(beyond["leaking_seam"].is_null());
}

#[test]
fn a_verdict_covers_the_end_of_each_nearer_part() {
    let check = "check --split-at 100 --distance 300 --gap 1cm --json --size 320x200 --snap none";
    let answer = Driver::Lavapipe.run(check).expect(1).json();
    assert_eq!(answer["worst_distance"], 98.5);
    Driver::Lavapipe.run(&format!("{check} --nearest 110")).expect(0);

    // The end of a part needs as much as it does when it is asked about.
    let needed = |distance: &str| {
        let question = format!("check --split-at 300 --trials 64 --json --distance {distance}");
        Driver::Lavapipe.run(&question).json()["safe_gap"].as_f64().unwrap()
    };
    assert!(1.1 * needed("1000") >= needed("295.5"));
}

#[test]
fn the_greatest_distance_ends_in_the_first_part_that_fights() {
    let at = |distance: u32| {
        let question = "check --split-at 300 --gap 10cm --trials 32 --json";
        Driver::Lavapipe.run(&format!("{question} --distance {distance}")).json()
    };
    let [near, within, beyond] = [30, 290, 1000].map(at);
    // Four steps of D24 are 10 cm at 200 m.
    assert!((100.0..200.0).contains(&near["max_safe_distance"].as_f64().unwrap()), "{near}");
    assert_eq!(near["max_safe_distance"], within["max_safe_distance"]);
    assert_eq!(near["max_safe_distance"], beyond["max_safe_distance"]);
    let far = at(7000);
    assert!(
        far["verdict"] == "safe" && far["notes"].to_string().contains("fight at 296 m"),
        "{far}"
    );
}

#[test]
fn run_and_check_split_the_frustum_of_cesium_alike() {
    let flags =
        "--preset cesium --projection standard --distance 5km --positions exact --trials 64";
    let row = &Driver::Lavapipe.precision(flags)[0];
    let answer = Driver::Lavapipe.run(&format!("check {flags} --nearest 5km --json")).json();
    assert_eq!(answer["safe_gap_short"], row.number("safe_gap_snapped"));
    assert_eq!(row.text("split_at"), "[100 100000 100000000]");
    let whole = Driver::Lavapipe.safe_gap(&format!("{flags} --frusta 1"));
    assert!(whole > 500.0 * row.number("safe_gap"));
    // Its parts overlap, so no seam leaks.
    assert_eq!(
        Driver::Lavapipe.precision(&format!("{flags} --distance 100"))[0].number("drawn"),
        1.0
    );
}

#[test]
fn a_split_is_a_cure_only_where_reversed_float_depth_is_not_to_be_had() {
    let split_of = |flags: &str| {
        let question = format!("check --distance 800 --gap 2cm --json {flags}");
        let answer = Driver::Lavapipe.run(&question).expect(1).json();
        let fixes = answer["fixes"].as_array().unwrap().iter();
        let mut splits = fixes.filter(|fix| fix["name"] == "splitting the frustum");
        splits.next().map(|fix| format!("{question} {}", fix["flags"].as_str().unwrap()))
    };
    Driver::Lavapipe.run(&split_of("--preset babylon").unwrap()).expect(0);
    assert_eq!(split_of(""), None);
}

#[test]
fn splits_out_of_order_or_outside_the_planes_are_refused() {
    for (flags, parts) in [
        ("--split-at 60,3", ["3 m comes after 60 m", "--split-at"]),
        ("--split-at 3,3", ["each once", "--split-at"]),
        ("--split-at 5cm", ["50 mm is not between the planes", "--near"]),
        ("--split-at 10km", ["10 km is not between the planes", "--far"]),
        ("--frusta 0", ["--frusta", "16"]),
        ("--frusta 2 --oblique 10", ["oblique", "--frusta"]),
    ] {
        Driver::None.run(&format!("check --distance 9 {flags}")).fails(2, &parts);
    }
}

#[test]
fn timing_gives_the_size_of_the_depth_buffer() {
    let flags = "--projection standard --format d16,d32f --frusta 1,4 --store-depth true,false \
                 --msaa 1,4 --size 64x32 --frames 1";
    for driver in DRIVERS {
        let rows = driver.rows("timing", flags);
        assert_eq!(rows.len(), 32);
        for row in &rows {
            let bytes = if row.text("format") == "d16" { 2.0 } else { 4.0 };
            assert_eq!(row.number("depth_bytes"), 64.0 * 32.0 * row.number("msaa") * bytes);
            assert_eq!(row.text("status"), "ok");
        }
    }
}
