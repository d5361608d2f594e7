//! Runs that the system cuts short. Faults of the device are injected in `src/commands/run/tests.rs`.

use std::process::{Child, Stdio};
use std::time::Duration;

use crate::support::Driver::{Lavapipe, SwiftShader};
use crate::support::{Place, Ran};

const LONG: &str =
    "run --format d16,d32f --size 640x360 --trials 128 --gap 0.01,1 --frames 2 --overdraw 1";
const FILES: [&str; 2] = ["precision.csv", "fighting.csv"];

/// Starts a run, and waits for its first rows; most of it is then still to come.
fn started(place: &Place, arguments: &str) -> Child {
    let mut command = Lavapipe.command(arguments);
    let child = command
        .current_dir(place.path(""))
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let rows = || {
        std::fs::read_to_string(place.path("cut/precision.csv"))
            .map_or(0, |text| text.lines().count())
    };
    assert!((0..60_000).any(|_| {
        std::thread::sleep(Duration::from_millis(1));
        rows() > 1
    }));
    child
}

fn assert_resumes(place: &Place, resume: &str) {
    assert_eq!(place.json("cut/run.json")["finished"], false);
    place.run(Lavapipe, resume).expect(0);
    place.run(Lavapipe, &format!("{LONG} --out whole")).expect(0);
    for name in FILES {
        assert!(
            place.read(&format!("cut/{name}")) == place.read(&format!("whole/{name}")),
            "{name} differs"
        );
    }
    assert!(
        place.json("cut/run.json")["finished"] == true && place.path("cut/report.html").exists()
    );
}

#[test]
fn ctrl_c_keeps_whole_rows_and_resume_finishes_the_run() {
    let place = Place::new();
    let child = started(&place, &format!("{LONG} --out cut"));
    Ran::of(Lavapipe.program("sh").args(["-c", &format!("kill -INT {}", child.id())])).expect(0);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130));
    assert!(String::from_utf8_lossy(&output.stderr).contains("depthbench run --resume cut"));
    assert!(place.read("cut/precision.csv").ends_with('\n'));
    assert_resumes(&place, "run --resume cut");
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn after_a_kill_resume_drops_the_torn_line_and_takes_only_the_same_run() {
    let place = Place::new();
    let mut child = started(&place, &format!("{LONG} --out cut"));
    child.kill().unwrap();
    child.wait().unwrap();
    let rows = place.read("cut/precision.csv");
    place.write("cut/precision.csv", &rows[..rows.len() - 77]);

    place
        .run(Lavapipe, &format!("{LONG} --near 1 --out cut --resume"))
        .fails(2, &["near", "--force"]);
    place.run(SwiftShader, "run --resume cut --device 0").fails(2, &["driver"]);
    assert!(place.run(Lavapipe, "report cut --markdown").err.contains("cut short"));
    assert_resumes(&place, &format!("{LONG} --out cut --resume"));
}

#[test]
fn a_second_run_keeps_out_of_a_folder_in_use_even_with_force() {
    let place = Place::new();
    let mut child = started(&place, &format!("{LONG} --frames 40000 --out cut"));
    let second = place.run(Lavapipe, &format!("{LONG} --out cut --force"));
    child.kill().unwrap();
    child.wait().unwrap();
    second.fails(2, &["another run"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_leaves_whole_rows_and_a_message() {
    let place = Place::new();
    let library = place.path("full_disk.so");
    let source = crate::support::repository("tests/cli/full_disk.c");
    Ran::of(Lavapipe.program("cc").args(["-shared", "-fPIC", "-o"]).arg(&library).arg(source))
        .expect(0);
    let mut run = Lavapipe.command(&format!("{LONG} --out cut"));
    Ran::of(run.env("LD_PRELOAD", library).current_dir(place.path("")))
        .fails(3, &["cannot write", "free some space"]);
    assert!(FILES.iter().all(|name| place.read(&format!("cut/{name}")).ends_with('\n')));
    assert_resumes(&place, "run --resume cut");
}

#[test]
fn a_folder_that_cannot_be_made_exits_3() {
    let place = Place::new();
    place.write("file", "");
    place.run(Lavapipe, "run quick --out file/run").fails(3, &["file/run", "--out"]);
}

#[test]
fn a_closed_pipe_gets_no_message_and_hides_no_verdict() {
    for (arguments, code) in [
        ("run --only precision --out -", 0),
        ("devices", 0),
        ("matrix", 0),
        ("man", 0),
        ("completions bash", 0),
        ("run --help", 0),
        ("check --distance 800 --gap 1cm", 1),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(Ran::of(Lavapipe.command(arguments).stdout(writer)).expect(code).err, "");
    }
}
