//! `run` and `devices`: files, folders and timing.

use crate::support::Driver::{Lavapipe, SwiftShader};
use crate::support::{DRIVERS, Place, Row, assert_within, column, repository, rows};

pub const SMALL: &str =
    "--size 256x128 --trials 16 --distance 10,1000 --gap 0.01 --frames 6 --overdraw 2";

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn a_run_writes_its_files_and_a_short_summary() {
    for driver in DRIVERS {
        let place = Place::new();
        let ran = place.run(driver, &format!("run {SMALL} --validate")).expect(0);
        let folder =
            std::fs::read_dir(place.path("results")).unwrap().next().unwrap().unwrap().file_name();
        let file = |name| format!("results/{}/{name}", folder.display());
        assert_eq!(ran.err, "");
        assert!(ran.out.lines().count() < 50 && ran.out.contains(&*folder.to_string_lossy()));
        assert!(
            ["software device", "1 km", " mm", "baseline"]
                .iter()
                .all(|part| ran.out.contains(part)),
            "{}",
            ran.out
        );

        let supported = if driver == SwiftShader { 10 } else { 15 };
        for (name, count) in [
            ("precision.csv", 30),
            ("fighting.csv", 30),
            ("timing.csv", 30),
            ("frames.csv", supported * 12),
        ] {
            let rows = rows(&place.read(&file(name)));
            assert!(
                rows.len() == count && rows.iter().all(|row| row.text("software") == "true"),
                "{name}"
            );
        }
        let manifest = place.json(&file("run.json"));
        assert!(
            manifest["schema"] == 1 && manifest["finished"] == true && manifest["software"] == true
        );
        assert!(
            manifest["config"]["near"][0] == 0.1 && manifest["device"]["subpixel_bits"].is_u64()
        );
        let listed = manifest["files"].as_array().unwrap().len();
        assert_eq!(
            (listed, std::fs::read_dir(place.path(&file(""))).unwrap().count()),
            (7 + supported, listed)
        );

        let wrong = |projection: &str, format: &str| {
            let mut pictures = manifest["pictures"].as_array().unwrap().iter();
            pictures.find(|p| p["projection"] == projection && p["format"] == format).unwrap()
                ["wrong"]
                .as_f64()
                .unwrap()
        };
        assert!(
            wrong("standard", "d16") > 0.5
                && (driver == SwiftShader || wrong("reversed", "d32f") == 0.0)
        );
    }
}

#[test]
fn one_seed_gives_the_same_bytes_and_the_recorded_command_repeats_them() {
    let place = Place::new();
    place.write(
        "a.toml",
        "projection = ['standard', 'log']\norigin = [-1, 2, 3]\nonly = ['precision', \
         'fighting']\nconservative = [false, true]",
    );
    place.run(Lavapipe, &format!("run a.toml {SMALL} --seed 7 --out a")).expect(0);
    let command = place.json("a/run.json")["command"].as_str().unwrap().replace("depthbench ", "");
    place.run(Lavapipe, &format!("{command} --out b")).expect(0);
    place.run(Lavapipe, &format!("{command} --out c --seed 8")).expect(0);
    for (name, measure) in [("precision.csv", "error_rms"), ("fighting.csv", "tied")] {
        let [a, b, c] = ["a", "b", "c"].map(|run| place.read(&format!("{run}/{name}")));
        assert_eq!(a, b);
        assert_ne!(column(&rows(&a), measure), column(&rows(&c), measure));
    }
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn timing_interleaves_the_cases_and_its_summary_is_that_of_its_frames() {
    let place = Place::new();
    let timed = "--projection reversed,log --format d16 --size 256x256 --overdraw 4 --frames 9 \
                 --only timing";
    place.run(Lavapipe, &format!("run {timed} --baseline log --out r --validate")).expect(0);
    let (timing, frames) = (rows(&place.read("r/timing.csv")), rows(&place.read("r/frames.csv")));
    let median = |mut values: Vec<f64>| *values.select_nth_unstable_by(4, f64::total_cmp).1;
    for (index, (row, own)) in timing.iter().zip(frames.chunks(9)).enumerate() {
        assert!(
            column(own, "position").iter().any(|position| *position != own[0].number("position"))
        );
        let (times, baseline) =
            (column(own, "gpu_ms"), column(&frames[18 + 9 * (index % 2)..][..9], "gpu_ms"));
        assert_eq!(row.number("gpu_median_ms"), median(times.clone()));
        assert_eq!(
            row.number("relative_cost"),
            median(times.iter().zip(baseline).map(|(a, b)| a / b).collect())
        );
        let ordered = ["gpu_min_ms", "gpu_ci_low_ms", "gpu_median_ms", "gpu_ci_high_ms"];
        assert_eq!([row.text("gpu_p95_ms"), row.text("gpu_p99_ms")], ["", ""], "too few frames");
        assert!(
            ordered.map(|name| row.number(name)).is_sorted()
                && row.number("gpu_median_ms") <= row.number("wall_median_ms")
        );
        assert_eq!([row.text("baseline"), row.text("stopped")], ["log d16", "frames"]);
    }
    assert_within(timing[1].number("fragments"), 4.0 * 256.0 * 256.0, 1.05);
    assert_eq!(SwiftShader.rows("timing", timed)[0].text("fragments"), "");
}

#[test]
fn with_no_time_left_sampling_ends_as_soon_as_there_is_an_interval() {
    for row in Lavapipe.rows(
        "timing",
        "--projection log --format d16 --size 64x64 --time-budget 0 --shader-load 0,3",
    ) {
        assert_eq!((row.text("stopped"), row.number("frames")), ("budget", 6.0));
        assert!(row.number("gpu_ci_low_ms") > 0.0);
    }
}

#[test]
fn force_replaces_only_what_an_earlier_run_wrote() {
    let place = Place::new();
    let run = |more: &str| {
        place.run(Lavapipe, &format!("run {SMALL} --projection log --format d16 {more}"))
    };
    place.write("r/notes.txt", "mine");
    run("--out r --dump-depth").expect(0);
    run("--out r").fails(2, &["--force"]);
    // Even a manifest that claims someone else's files does not get them removed.
    place.write("outside.csv", "mine");
    place.write(
        "r/run.json",
        place
            .read("r/run.json")
            .replace("\"files\": [", "\"files\": [\"notes.txt\", \"../outside.csv\","),
    );
    run("--out r --force --only precision").expect(0);
    assert_eq!([place.read("r/notes.txt"), place.read("outside.csv")], ["mine"; 2]);
    assert!(!place.path("r/timing.csv").exists() && !place.path("r/depth-00000.npy").exists());

    for name in ["r/fighting.csv", "other/run.json"] {
        place.write(name, "{}");
        run(&format!("--out {} --force", name.split('/').next().unwrap()))
            .fails(2, &["not even --force"]);
        assert_eq!(place.read(name), "{}");
    }
    assert_eq!(place.json("r/run.json")["finished"], true);
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn devices_tells_the_two_drivers_apart() {
    let [lavapipe, swiftshader] = [Lavapipe, SwiftShader]
        .map(|driver| driver.run("devices --json").expect(0).json()[0].clone());
    assert!(
        lavapipe["subpixel_bits"] == 8
            && swiftshader["subpixel_bits"] == 4
            && lavapipe["timestamps"] == true
    );
    assert_eq!(
        [&lavapipe, &swiftshader].map(|device| device["formats"].as_array().unwrap().len()),
        [5, 3]
    );
    let uuid = lavapipe["uuid"].as_str().unwrap();
    assert!(Lavapipe.run("devices").expect(0).out.contains(uuid));
    assert_eq!(
        Lavapipe.precision(&format!("--device {uuid} {SMALL}"))[0].text("device"),
        lavapipe["name"]
    );
    Lavapipe.run("run --device radeon").fails(2, &["`radeon`", "llvmpipe"]);
}

#[test]
fn an_aspect_in_a_config_is_recorded_and_makes_another_case() {
    let place = Place::new();
    place.write("narrow.toml", "aspect = 0.05");
    let small = format!("{SMALL} --projection standard --format d16 --only precision");
    place.run(Lavapipe, &format!("run {small} --out plain")).expect(0);
    place.run(Lavapipe, &format!("run narrow.toml {small} --out narrow")).expect(0);
    assert_eq!(place.json("narrow/run.json")["config"]["aspect"], 0.05);
    place.run(Lavapipe, "compare plain narrow").fails(2, &["aspect was empty and is 0.05"]);
}

#[test]
fn cases_that_differ_only_in_their_scene_share_their_timed_frames() {
    let rows =
        Lavapipe.rows("timing", &format!("{SMALL} --projection log --format d16 --tilt 0,30"));
    assert_eq!(column(&rows, "tilt"), [0.0, 0.0, 30.0, 30.0]);
    assert_eq!(column(&rows[..2], "gpu_mean_ms"), column(&rows[2..], "gpu_mean_ms"));
}

#[test]
fn verbose_tells_of_the_device_and_the_steps_on_standard_error_only() {
    let quiet = Lavapipe.run("run ci --only precision --out -").expect(0);
    let verbose = Lavapipe.run("run ci --only precision --out - --verbose").expect(0);
    assert!(quiet.err.is_empty() && verbose.out == quiet.out);
    verbose.fails(0, &["loader has Vulkan 1.", "llvmpipe", "chose device 0", " s: precision"]);
}

#[test]
fn only_a_device_that_can_emulate_a_gpus_snapping_is_said_to() {
    let headline = |run: &str| {
        let report = Lavapipe.run(&format!("report {} --markdown", repository(run).display()));
        report.expect(0).out.lines().nth(2).unwrap().to_owned()
    };
    assert!(
        headline("results/lavapipe").contains("as on a GPU (emulated), the safe gap is from 1")
    );
    let swiftshader = headline("results/swiftshader");
    assert!(
        !swiftshader.contains("as on a GPU") && swiftshader.contains("4 bits"),
        "{swiftshader}"
    );
}

#[test]
fn a_case_has_one_label_in_all_files_and_gets_the_same_when_it_is_read_without() {
    let place = Place::new();
    let sweep = "--projection standard,log --format d16 --near 0.1..1:3 --snap none,8";
    place.run(Lavapipe, &format!("run {SMALL} {sweep} --out r")).expect(0);
    let labels = |file: &str| -> std::collections::BTreeSet<_> {
        let of_row =
            |row: &Row| ["case", "projection", "near", "snap"].map(|c| row.text(c).to_owned());
        rows(&place.read(&format!("r/{file}.csv"))).iter().map(of_row).collect()
    };
    let of_precision = labels("precision");
    assert!(["fighting", "timing", "frames"].iter().all(|file| labels(file) == of_precision));
    let names: std::collections::BTreeSet<_> = of_precision.iter().map(|row| &row[0]).collect();
    assert!(names.len() == 12 && of_precision.len() == 12);

    let with_labels = place.run(Lavapipe, "report r").expect(0).out;
    for file in ["r/precision.csv", "r/fighting.csv", "r/timing.csv"] {
        place.write(file, place.read(file).replacen(",case\n", ",other\n", 1));
    }
    assert_eq!(place.run(Lavapipe, "report r").expect(0).out, with_labels);
}

#[test]
fn the_distance_from_the_origin_is_swept_in_one_run() {
    let case = "--projection reversed --format d32f --distance 10 --size 320x200 --snap none";
    let swept =
        Lavapipe.precision(&format!("{case} --origin 0,0,1 --origin-distance 0,1km..100km:3"));
    assert_eq!(column(&swept, "origin_distance"), [0.0, 1e3, 1e4, 1e5]);
    assert_eq!(
        swept[2].number("safe_gap"),
        Lavapipe.safe_gap(&format!("{case} --origin 0,0,10km"))
    );
    Lavapipe.run("run --origin 1km..10km:3").fails(2, &["--origin-distance"]);
    Lavapipe
        .run("check --distance 5 --origin-distance 1,10")
        .fails(2, &["--origin-distance", "one"]);
}

#[test]
fn if_only_the_format_varies_formats_are_compared() {
    let baselines = |flags: &str| -> Vec<_> {
        let rows = Lavapipe.rows("timing", &format!("{SMALL} --format d32f,d16 {flags}"));
        rows.iter().step_by(2).map(|row| row.text("baseline").to_owned()).collect()
    };
    assert_eq!(baselines("--projection log"), ["log d32f"; 2]);
    assert_eq!(baselines("--projection log --baseline log"), ["log d32f", "log d16"]);
    assert_eq!(baselines("--projection standard,log")[2..], ["standard d32f", "standard d16"]);
}

#[test]
fn ground_that_is_too_near_the_horizon_is_not_called_clipped() {
    let ground = "--near 4cm --projection reversed-infinite --format d32f --distance 1km \
                  --eye-height 3 --surface-size 50 --msaa 1,4 --snap 8 --gap 1cm";
    for rows in [Lavapipe.precision(ground), Lavapipe.fighting(ground)] {
        assert_eq!([0, 1].map(|row| rows[row].text("status")), ["ok", "unjudged"]);
        assert!(rows[1].text("clipped").is_empty() && rows[1].text("reason").contains("horizon"));
    }
}
