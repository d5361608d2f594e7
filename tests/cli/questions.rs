//! Questions as people type them, from public reports of depth trouble.

use crate::check::{check, fixes, number};
use crate::support::Driver::Lavapipe;
use crate::support::{Place, assert_within};

#[test]
fn an_engines_own_matrix_gets_that_engines_answer() {
    let unity = "--preset unity --matrix '1 0 0 0 0 1.7 0 0 0 0 -1.0006 -0.60018 0 0 -1 0'";
    let answer = check(Lavapipe, &format!("{unity} --distance 300 --gap 1cm"));
    assert!(answer["verdict"] == "safe" && answer["notes"].to_string().contains("reversed-Z"));
    assert_within(number(&answer, "near"), 0.3, 1.001);

    let unreal = "--preset unreal --matrix '[1 0 0 0] [0 1.77778 0 0] [0 0 0 1] [0 0 10 0]'";
    let answer = check(Lavapipe, &format!("{unreal} --distance 800cm --gap 1cm"));
    assert!(answer["verdict"] == "safe" && answer["near"] == 0.1 && answer["distance"] == 8.0);
}

#[test]
fn a_unit_applies_to_bare_numbers_and_to_the_answer_and_not_to_defaults() {
    let question = "--unit ft --near 1 --distance 2000 --gap 1in --api opengl --compare GL_LEQUAL";
    let answer = check(Lavapipe, question);
    assert_eq!(
        ["near", "far", "distance", "gap"].map(|key| number(&answer, key)),
        [0.3048, 1e4, 609.6, 0.0254]
    );
    let cure = fixes(&answer, "safe").into_iter().find(|cure| cure.starts_with("--near")).unwrap();
    assert!(cure.ends_with("ft"), "{cure}");
    let out = Lavapipe.run(&format!("check {question} {cure}")).expect(0).out;
    assert!(out.contains("at 2000 ft") && !out.contains(" mm"), "{out}");

    let place = Place::new();
    place
        .run(Lavapipe, "run --unit cm --near 20 --distance 500 --trials 8 --only precision --out r")
        .expect(0);
    let config = &place.json("r/run.json")["config"];
    assert!(config["near"][0] == 0.2 && config["distance"][0] == 5 && config["far"][0] == 10000);
}

#[test]
fn each_new_cause_is_named() {
    for (question, cause) in [
        ("--distance 10 --gap 0", "coplanar"),
        ("--origin 700,0,700 --near 0.02 --distance 5", "matrices"),
        ("--scene ground --projection log-vertex --far 1e8 --distance 5", "size"),
    ] {
        assert_eq!(Lavapipe.run(&format!("check {question} --json")).json()["limited_by"], cause);
    }
}

#[test]
fn with_no_gap_it_gives_a_safe_gap_that_is_safe() {
    let out = Lavapipe.run("check --distance 100").expect(0).out;
    let safe_gap = out.strip_prefix("Safe gap: ").unwrap().split(" at ").next().unwrap();
    assert!(out.contains("The near plane is 1/1,000 of the distance"), "{out}");
    Lavapipe.run(&format!("check --distance 100 --gap '{safe_gap}'")).expect(0);
}

#[test]
fn likely_slips_and_easy_ways_out_get_a_note() {
    for (question, words) in [
        ("--distance 10 --gap 0 --bias-constant -0.0004", "about -6711 steps"),
        ("--format d16 --tilt 0 --distance 100 --gap 1", "draw the nearer surface last"),
        ("--preset threejs --origin 500km,0,500km --distance 10", "--transform separate"),
        ("--distance 800 --gap 0 --bias-constant -64", "show through"),
        ("--preset unity --distance 50 --gap 0 --polygon-offset -1,-1 --tilt 30", "fails head-on"),
    ] {
        let notes = Lavapipe.run(&format!("check {question} --json")).json()["notes"].to_string();
        assert!(notes.contains(words), "{notes}");
    }
}

#[test]
fn a_search_finds_the_safe_range_and_no_cure_pulls_a_surface_far() {
    let answer = check(Lavapipe, "--scene ground --far 100km --distance 1000 --gap 2");
    assert!(number(&answer, "max_safe_distance") > 5.0);
    let answer = check(Lavapipe, "--near 1e-6 --far 1e9 --distance 40km --gap 100");
    let cures = fixes(&answer, "safe");
    assert!(!cures.is_empty() && cures.iter().all(|cure| !cure.starts_with("--bias")), "{cures:?}");
}
