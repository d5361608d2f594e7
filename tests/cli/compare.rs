//! `compare` and `report`, mostly on the kept run of schema 1, which every version must open.

use crate::support::Driver::{Lavapipe, None as NoDevice};
use crate::support::{DRIVERS, Place, Ran, Row, column, repository, rows};

const KEPT: &str = "tests/fixtures/schema-1/run";

/// The kept run as `old`, and as `new` with `edit` applied to the cells of one file's rows.
fn edited(file: &str, edit: impl Fn(&Row, &str, &str) -> Option<String>) -> Place {
    let place = Place::new();
    place.copy(KEPT, "old");
    place.copy(KEPT, "new");
    let text = place.read(&format!("old/{file}"));
    let names: Vec<_> = text.lines().next().unwrap().split(',').collect();
    let mut writer = csv::Writer::from_path(place.path(&format!("new/{file}"))).unwrap();
    writer.write_record(&names).unwrap();
    for row in rows(&text) {
        let cells = names.iter().map(|name| {
            edit(&row, name, row.text(name)).unwrap_or_else(|| row.text(name).to_owned())
        });
        writer.write_record(cells).unwrap();
    }
    place
}

fn compare(place: &Place, flags: &str) -> Ran {
    place.run(NoDevice, &format!("compare old new {flags}"))
}

fn scaled(file: &str, prefix: &'static str, factor: f64) -> Place {
    edited(file, move |row, name, cell| {
        let factor = if row.text("projection") == "log" { factor * 1.01 } else { factor };
        name.starts_with(prefix)
            .then(|| cell.parse::<f64>().ok().map(|value| (value * factor).to_string()))?
    })
}

#[test]
fn two_seeds_of_the_default_sweep_pass() {
    for driver in DRIVERS {
        let place = Place::new();
        for (out, seed) in [("old", 1), ("new", 2)] {
            place
                .run(
                    driver,
                    &format!(
                        "run --only precision,fighting --gap 1mm,1 --report=false --seed {seed} \
                         --out {out}"
                    ),
                )
                .expect(0);
        }
        let outcome = compare(&place, "--json").expect(0).json();
        assert!(
            outcome["matched"] == 1440
                && outcome["improvements"] == 0
                && outcome["notes"][0].as_str().unwrap().contains("seeds")
        );
    }
}

#[test]
fn a_doubling_fails_worst_first_and_a_halving_passes() {
    let place = scaled("precision.csv", "safe_gap", 2.0);
    let outcome = compare(&place, "--json").expect(1).json();
    let worst = &outcome["changes"][0];
    assert!(
        worst["metric"] == "safe_gap" && worst["case"].as_str().unwrap().starts_with("log"),
        "{worst}"
    );
    assert!(compare(&place, "--markdown").expect(1).out.contains("| regression | log "));
    compare(&place, "--threshold 2.1").expect(0);
    assert!(place.run(NoDevice, "compare new old").expect(0).out.contains("improvement  log"));
}

#[test]
fn with_the_same_samples_a_small_change_fails_and_the_rule_is_named() {
    let wider = scaled("precision.csv", "safe_gap", 1.4);
    let out = compare(&wider, "").expect(1).out;
    assert!(out.contains("Rule: strict") && out.contains("over 1.01 times wider"), "{out}");
    compare(&wider, "--threshold 1.9").expect(0);

    let inverted = edited("fighting.csv", |row, name, _| {
        let clean = ["tied", "inverted", "missing"].iter().all(|class| row.text(class) == "0");
        (name == "inverted" && clean).then(|| "0.03".into())
    });
    assert!(compare(&inverted, "").expect(1).out.contains("wrong 0% → 3%"));
    inverted.run(NoDevice, "compare old/fighting.csv new/fighting.csv").expect(1);
    let itself = inverted.run(NoDevice, "compare old old --timing --json").expect(0).json();
    assert_eq!(itself["timing"], "unchanged");
}

#[test]
fn a_lost_row_a_lost_file_and_a_newly_unsupported_case_are_regressions() {
    let place = edited("precision.csv", |row, name, _| {
        (name == "status" && row.text("format") == "d16").then(|| "unsupported".into())
    });
    assert!(compare(&place, "").expect(1).out.contains("ok → unsupported"));
    place.run(NoDevice, "compare new old").expect(0);

    let text = place.read("old/precision.csv");
    place.write("new/precision.csv", &text[..text.trim_end().rfind('\n').unwrap()]);
    assert_eq!(compare(&place, "--json").expect(1).json()["regressions"], 1);
    std::fs::remove_file(place.path("new/precision.csv")).unwrap();
    assert!(compare(&place, "").expect(1).out.contains("lost"));
    place.run(NoDevice, "compare old new/fighting.csv").expect(0);
}

#[test]
fn frame_time_counts_only_on_request_and_only_with_intervals_apart() {
    let slower = scaled("timing.csv", "gpu_", 50.0);
    assert_eq!(compare(&slower, "--json").expect(0).json()["timing"], "inconclusive");
    assert_eq!(compare(&slower, "--json --timing").expect(1).json()["timing"], "regression");
    let overlapping = scaled("timing.csv", "gpu_median", 50.0);
    assert_eq!(
        compare(&overlapping, "--json --timing").expect(0).json()["changes"][0]["verdict"],
        "inconclusive"
    );
}

#[test]
fn when_nothing_matches_it_is_an_error_that_names_the_setting() {
    let place = edited("precision.csv", |_, name, _| (name == "near").then(|| "0.2".into()));
    place
        .run(NoDevice, "compare old/precision.csv new/precision.csv")
        .fails(2, &["no row", "near was 0.5 and is 0.2"]);
    place.run(NoDevice, "compare old/precision.csv new/fighting.csv").fails(2, &["no row"]);
    place.run(NoDevice, "compare old missing").fails(2, &["missing"]);
}

#[test]
fn a_file_from_a_spreadsheet_with_fewer_digits_matches_row_for_row() {
    let place = edited("precision.csv", |_, _, cell| {
        cell.parse::<f64>().ok().map(|value| format!("{value:.3E}"))
    });
    let text = format!(
        "\u{feff}Depth results\r\n{}",
        place.read("new/precision.csv").replace("\n", "\r\n")
    );
    place.write(
        "new/precision.csv",
        text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    let outcome = compare(&place, "--json").expect(0).json();
    assert!(
        outcome["added"] == 0 && outcome["changes"].as_array().unwrap().is_empty(),
        "{outcome}"
    );
    place.run(NoDevice, "report new --out new.html").expect(0);

    let fixed = edited("precision.csv", |_, name, cell| {
        (name == "safe_gap").then(|| cell.parse::<f64>().ok().map(|v| format!("{v:.3}")))?
    });
    compare(&fixed, "").fails(2, &["precision.csv line", "fixed decimals"]);
}

#[test]
fn another_devices_name_is_told_as_text_and_is_no_regression() {
    let place = edited("precision.csv", |_, name, _| {
        (name == "device").then(|| "'=1+1 \x1b[2J<b>|".into())
    });
    let out = compare(&place, "").expect(0).out;
    assert!(out.contains("devices differ") && out.contains(" =1+1 \\u{1b}[2J<b>| now"), "{out}");
    let markdown = place.run(NoDevice, "report new --markdown").expect(0).out;
    assert!(markdown.contains("&lt;b&gt;\\|") && !markdown.contains(['\x1b', '<']), "{markdown}");
}

#[test]
fn report_replaces_an_earlier_report_and_nothing_else() {
    let place = edited("precision.csv", |_, _, _| None);
    for _ in 0..2 {
        place.run(NoDevice, "report old new --out both.html --plot both.svg").expect(0);
    }
    assert_eq!(place.read("both.html").matches("data:image/png").count(), 8);
    place.run(NoDevice, "report old --out new/precision.csv").fails(2, &["--force"]);
}

#[cfg(unix)]
#[test]
fn report_writes_through_a_symbolic_link() {
    let place = edited("precision.csv", |_, _, _| None);
    place.write("target.html", "");
    for (link, target) in [("link.html", "target.html"), ("dangling.html", "new.html")] {
        std::os::unix::fs::symlink(target, place.path(link)).unwrap();
        place.run(NoDevice, &format!("report old --out {link}")).expect(0);
        assert!(place.path(link).is_symlink() && place.read(target).contains("Safe gap"));
    }
}

#[test]
fn the_order_of_the_rows_in_a_file_does_not_change_the_summary() {
    let place = edited("timing.csv", |_, _, _| None);
    let text = place.read("old/timing.csv");
    let mut lines: Vec<_> = text.lines().collect();
    lines[1..].sort_by_key(|line| line.contains("front-to-back"));
    place.write("new/timing.csv", lines.join("\n"));
    let [old, new] =
        ["old", "new"].map(|run| place.run(NoDevice, &format!("report {run}")).expect(0));
    assert_eq!(old.out, new.out);
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn the_kept_config_and_run_of_schema_1_still_open_and_still_agree() {
    let place = Place::new();
    place.copy(KEPT, "old");
    let config = repository("tests/fixtures/schema-1/config.toml");
    place.run(Lavapipe, &format!("run '{}' --out new", config.display())).expect(0);
    let outcome = compare(&place, "--json --timing --time-threshold 1e9").expect(0).json();
    assert!(outcome["matched"] == 12 + 24 + 8 && outcome["added"] == 0, "{outcome}");

    // And it resumes.
    let text = place.read("old/precision.csv");
    place.write("old/precision.csv", &text[..text.len() / 2]);
    let mut manifest = place.json("old/run.json");
    let here = place.json("new/run.json");
    (manifest["finished"], manifest["device"], manifest["driver"]) =
        (false.into(), here["device"].clone(), here["driver"].clone());
    place.write("old/run.json", manifest.to_string());
    for (key, value, part) in [
        ("/version", "7.0.0", "depthbench 7.0.0"),
        ("/device/uuid", "another", "UUID"),
        ("/config/look", "1,2,3", "comes out differently"),
    ] {
        let mut other = manifest.clone();
        *other.pointer_mut(key).unwrap() = value.into();
        place.write("old/run.json", other.to_string());
        place.run(Lavapipe, "run --resume old").fails(2, &[part]);
    }
    manifest["validated"] = true.into();
    place.write("old/run.json", manifest.to_string());
    place.run(Lavapipe, "run --resume old --validate=false").expect(0);
    assert_eq!(place.json("old/run.json")["validated"], false);
    assert_eq!(
        column(&rows(&place.read("old/precision.csv")), "distance"),
        column(&rows(&text), "distance")
    );

    manifest["schema"] = 99.into();
    place.write("old/run.json", manifest.to_string());
    compare(&place, "").fails(2, &["schema 99", "upgrade"]);
}

#[test]
fn a_ratio_has_its_interval_and_a_change_of_speed_is_told_once() {
    let summary = |low: &'static str, drifting: &'static str| {
        let place = edited("timing.csv", |row, name, _| match name {
            _ if row.text("projection") != "log" => None,
            "relative_cost" => Some("1.32".into()),
            "relative_ci_low" => Some(low.into()),
            "relative_ci_high" => Some("1.68".into()),
            "drifting" => Some(drifting.into()),
            _ => None,
        });
        place.run(NoDevice, "report new").expect(0).out
            + &place.run(NoDevice, "report new --out -").out
    };
    let clear = summary("1.1", "false");
    assert!(clear.contains("1.32× (1.10 to 1.68)") && !clear.contains("no clear"), "{clear}");
    assert!(!clear.contains("speed changed"));
    let unclear = summary("0.9", "true");
    assert!(unclear.contains("no clear difference (0.90 to 1.68)") && !unclear.contains("1.32×"));
    assert_eq!(unclear.matches("speed changed").count(), 2, "once in the table, once on the page");
}

#[test]
fn a_change_in_any_measured_column_fails() {
    let place = Place::new();
    let scenes = "--scene ground,lines,crossing --projection standard --format d24 --distance 200 \
                  --gap 10cm --size 128x128 --trials 80 --only precision,fighting --report=false";
    place.run(Lavapipe, &format!("run {scenes} --out old")).expect(0);
    // These say which row it is, or are words.
    let others = ["projection", "format", "distance", "gap", "status", "dump", "reason"];
    // These are computed on the host, or count only through a sum.
    let only_exact = ["ideal_step", "clipped", "samples", "distance_min", "distance_max"];
    for file in ["precision.csv", "fighting.csv"] {
        let text = place.read(&format!("old/{file}"));
        let names: Vec<_> = text.lines().next().unwrap().split(',').collect();
        for changed in
            names.iter().take_while(|name| **name != "near").filter(|n| !others.contains(n))
        {
            let mut writer = csv::Writer::from_path(place.path("new.csv")).unwrap();
            writer.write_record(&names).unwrap();
            for row in rows(&text) {
                let cell = |name: &&str| match (row.text(name).parse::<f64>(), *name) {
                    _ if name != changed => row.text(name).to_owned(),
                    (Ok(value), "drawn" | "line_drawn") => (value / 2.0).to_string(),
                    (Ok(value), "tied" | "inverted" | "missing" | "speckled" | "clipped") => {
                        ((1.0 + value) / 2.0).to_string()
                    }
                    (Ok(value), _) => (2.0 * value).to_string(),
                    // Nothing is clipped here, so `leaked` has no value.
                    (Err(_), "leaked") => "0.5".to_owned(),
                    (Err(_), _) => String::new(),
                };
                writer.write_record(names.iter().map(cell)).unwrap();
            }
            drop(writer);
            let compare =
                |flags| place.run(NoDevice, &format!("compare old/{file} new.csv {flags}"));
            assert_eq!(compare("--exact").code, Some(1), "{changed}");
            let passes = only_exact.contains(changed) || *changed == "leaked";
            assert_eq!(compare("").code, Some(i32::from(!passes)), "{changed}");
        }
    }
}

#[test]
fn a_baseline_without_probes_passes_with_a_note_and_probe_files_compare_alone() {
    let place = Place::new();
    place.copy("results/lavapipe", "old");
    place.copy("results/lavapipe", "new");
    let probes = place.read("new/probe.csv");
    // Early-Z is timed, so it is not compared.
    place.write("timed.csv", probes.replace(",lost,", ",unknown,"));
    place.write("unit.csv", probes.replace("2 steps", "1 step"));
    assert!(probes.contains(",lost,"));
    place.run(NoDevice, "compare old/probe.csv timed.csv --exact").expect(0);
    assert!(place.run(NoDevice, "compare old unit.csv").expect(1).out.contains("2 steps → 1 step"));

    std::fs::remove_file(place.path("old/probe.csv")).unwrap();
    assert!(compare(&place, "--exact").expect(0).out.contains("The baseline has no probes"));
    assert!(place.run(NoDevice, "compare new old").expect(1).out.contains("the row is lost"));
}
