//! Configs with `[[case]]` and `[[requirement]]` tables.

use serde_json::{Value, json};

use crate::support::{Driver, Place, rows};

const CONFIG: &str = r#"near = "4cm"
size = "320x200"
trials = 32

[[case]]
name = "=float <b>"
projection = "reversed"
format = "d32f"

[[case]]
name = "web"
preset = "threejs"

[[case]]
name = "twin"
projection = "reversed"
format = "d32f"

[[requirement]]
name = "desk"
distance = 1
gap = "1mm"

[[requirement]]
name = "road"
distance = 500
gap = "5cm"
eye_height = 30
"#;

fn place() -> Place {
    let place = Place::new();
    place.write("a.toml", CONFIG);
    place
}

fn cells(table: &Value) -> &[Value] {
    table["results"].as_array().unwrap()
}

#[test]
fn a_requirement_fails_where_the_near_plane_clips_its_nearest_view() {
    let place = Place::new();
    let config =
        "near = 1\n[[requirement]]\nname = 'desk'\ndistance = 5\ngap = '1cm'\nnearest = 0.2";
    place.write("a.toml", config);
    let check = "check a.toml --trials 16";
    assert!(place.run(Driver::Lavapipe, check).expect(1).out.contains("CLIPPED"));
    let one = format!("{check} --requirement desk");
    let answer = place.run(Driver::Lavapipe, &format!("{one} --json")).expect(1).json();
    let cure = answer["fixes"][0]["flags"].as_str().unwrap();
    place.run(Driver::Lavapipe, &format!("{one} {cure}")).expect(0);
}

#[test]
fn each_cell_is_the_answer_to_the_same_question_in_flags() {
    let place = place();
    let table = place.run(Driver::Lavapipe, "check a.toml --json").expect(1).json();
    let common = "check --json --near 4cm --size 320x200 --trials 32";
    let cases = ["--projection reversed --format d32f", "--preset threejs"];
    let requirements = ["--distance 1 --gap 1mm", "--distance 500 --gap 5cm --eye-height 30"];
    for (index, cell) in cells(&table).iter().enumerate().take(4) {
        let flags = format!("{common} {} {}", cases[index / 2], requirements[index % 2]);
        let single = place.run(Driver::Lavapipe, &flags).json();
        for (key, value) in single.as_object().unwrap() {
            let is_of_cures = ["fixes", "marginal", "min_safe_near"].contains(&&**key);
            assert!(cell.get(key).is_some_and(|own| is_of_cures || own == value), "{flags}: {key}");
        }
    }
    assert_eq!(table["cases_that_hold"], json!(["=float <b>", "twin"]));
    assert_eq!([&cells(&table)[3]["case"], &cells(&table)[3]["requirement"]], ["web", "road"]);

    let text = place.run(Driver::Lavapipe, "check a.toml").expect(1).out;
    assert!(text.contains("Holds everywhere: =float <b> and twin."), "{text}");
    let flags = text.lines().find_map(|line| line.split_once("add its names: ")).unwrap().1;
    let one = place.run(Driver::Lavapipe, &format!("check a.toml {flags} --json")).expect(1).json();
    assert_eq!(one["safe_gap"], cells(&table)[3]["safe_gap"]);
    let cure = one["fixes"][0]["flags"].as_str().unwrap();
    place.run(Driver::Lavapipe, &format!("check a.toml {flags} {cure}")).expect(0);
}

#[test]
fn one_case_with_all_its_requirements_is_a_gate() {
    let place = place();
    let table = place.run(Driver::Lavapipe, "check a.toml --case twin --json").expect(0).json();
    assert_eq!((cells(&table).len(), &table["passes"]), (2, &json!(true)));
    // A flag lies over every table.
    place.run(Driver::Lavapipe, "check a.toml --case twin --format d16").expect(1);
    place.run(Driver::Lavapipe, "check a.toml --case twin --far 100").expect(1);
}

#[test]
#[cfg(feature = "all-tests")]
fn a_case_that_the_device_cannot_render_never_holds() {
    let place = place();
    let flags = "check a.toml --case twin --format d24 --json";
    let table = place.run(Driver::SwiftShader, flags).expect(3).json();
    assert_eq!((&table["passes"], &table["cases_that_hold"]), (&json!(false), &json!([])));
    assert!(cells(&table)[0]["error"].is_string());
}

#[test]
fn a_run_has_the_names_in_every_file_and_opens_its_report_with_the_table() {
    let place = place();
    let run = "run a.toml --distance 10 --requirement desk --frames 2 --only precision,fighting,timing --out r";
    place.run(Driver::Lavapipe, run).expect(0);
    for file in ["precision", "fighting", "timing", "frames", "requirements"] {
        let mut names: Vec<_> = (rows(&place.read(&format!("r/{file}.csv"))).iter())
            .map(|row| row.text("case").to_owned())
            .collect();
        names.dedup();
        assert_eq!(names, ["'=float <b>", "web", "twin"], "{file}");
    }
    let timing = rows(&place.read("r/timing.csv"));
    assert!(timing.iter().all(|row| row.text("baseline") == "'=float <b>"));

    let check = "check a.toml --distance 10 --requirement desk --json";
    let table = place.run(Driver::Lavapipe, check).json();
    for (row, cell) in rows(&place.read("r/requirements.csv")).iter().zip(cells(&table)) {
        assert_eq!(
            [&cell["verdict"], &cell["safe_gap"]],
            [&json!(row.text("verdict")), &json!(row.number("safe_gap"))]
        );
    }
    let page = place.read("r/report.html");
    assert!(page.find("<table") < page.find("<nav") && page.contains("=float &lt;b&gt;"));
    assert_eq!(place.run(Driver::None, "report r --out -").expect(0).out, page);

    place.run(Driver::None, "compare r r").expect(0);
    for file in ["run.json", "precision.csv", "fighting.csv", "requirements.csv"] {
        let text = place.read(&format!("r/{file}"));
        place.write(&format!("worse/{file}"), text.replacen(",safe,", ",fights,", 1));
    }
    let worse = place.run(Driver::None, "compare r worse").expect(1).out;
    assert!(worse.contains("verdict safe → fights"), "{worse}");
}

#[test]
fn a_resumed_run_needs_no_config_and_gives_the_same_rows() {
    let place = place();
    place.write(
        "a.toml",
        format!("unit = \"ft\"\nsplit_at = [20]\n{CONFIG}")
            .replace("preset =", "split_at = \"none\"\npreset ="),
    );
    place.run(Driver::Lavapipe, "run a.toml --only precision --far 3km --out r").expect(0);
    let files = || ["precision", "requirements"].map(|file| place.read(&format!("r/{file}.csv")));
    let whole = files();
    place.write(
        "r/run.json",
        place.read("r/run.json").replace("\"finished\": true", "\"finished\": false"),
    );
    place.write("r/precision.csv", whole[0].split_inclusive('\n').take(5).collect::<String>());
    std::fs::remove_file(place.path("r/requirements.csv")).unwrap();
    place.write("a.toml", "");
    place.run(Driver::Lavapipe, "run --resume r").expect(0);
    assert_eq!(files(), whole);
}

#[test]
fn a_mistake_in_a_table_is_refused_with_its_line() {
    for (from, to, parts) in [
        ("\"twin\"", "\"web\"", &["line 15", "used twice", "line 10"][..]),
        ("\"road\"", "\"desk\"", &["line 25", "used twice"]),
        ("preset = \"threejs\"", "gap = 1", &["line 12", "into a [[requirement]]"]),
        ("eye_height = 30", "format = \"d16\"", &["line 28", "into a [[case]]"]),
        ("eye_height = 30", "seed = 3", &["line 28", "above the first table"]),
        ("name = \"web\"", "", &["line 10", "no name"]),
        ("preset = \"threejs\"", "neer = 1", &["line 12", "did you mean `near`"]),
        ("preset = \"threejs\"", "split_at = [9, 2]", &["line 12", "`web`", "comes after"]),
        ("preset = \"threejs\"", "near = [1, 2]", &["line 12", "`web`", "list"]),
        ("gap = \"1mm\"", "", &["line 19", "has no gap"]),
        ("trials = 32", "[cases]", &["line 3", "[[case]]"]),
    ] {
        let place = Place::new();
        place.write("a.toml", CONFIG.replace(from, to));
        place.run(Driver::None, "check a.toml").fails(2, parts);
        place.run(Driver::None, "run a.toml").fails(2, parts);
    }
    place().run(Driver::None, "check a.toml --case twim").fails(2, &["did you mean `twin`"]);
    place().run(Driver::None, "matrix a.toml").fails(2, &["--case"]);
    place().run(Driver::None, "matrix a.toml --case web").expect(0);
}

#[test]
fn the_near_plane_of_a_cure_clips_no_other_requirement() {
    let greatest_near = |config: &str| {
        let place = Place::new();
        place.write("a.toml", config);
        let ran = place.run(Driver::Lavapipe, "check a.toml --case web --requirement road --json");
        let answer = ran.json();
        let cures = answer["fixes"].as_array().unwrap().iter();
        let flags = cures.filter_map(|cure| cure["flags"].as_str()?.split_once("--near "));
        let near = |(_, rest): (_, &str)| rest.split(' ').next().unwrap().parse::<f64>().unwrap();
        flags.map(near).fold(0.0, f64::max)
    };
    let config = CONFIG.replace("5cm", "1cm").replace("eye_height = 30", "");
    assert!(greatest_near(&config.replace("distance = 1\n", "distance = 900\n")) > 1.0);
    assert!(greatest_near(&config) < 1.0);
}
