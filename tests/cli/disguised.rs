//! Devices unlike ours: lavapipe behind the stand-in for the loader in `disguise.c`.

use std::path::PathBuf;
use std::process::Command;
use std::sync::OnceLock;

use crate::support::Driver::{Lavapipe, SwiftShader};
use crate::support::{Place, Ran, repository, rows};

/// The binary with `arguments`, on a device in that `disguise`.
pub fn disguised(disguise: &str, arguments: &str) -> Command {
    static BUILT: OnceLock<(PathBuf, String)> = OnceLock::new();
    let (folder, real_loader) = BUILT.get_or_init(|| {
        let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("disguise");
        std::fs::create_dir_all(&folder).unwrap();
        let mut compile = Command::new("cc");
        compile.args(["-shared", "-fPIC", "-Wall", "-Werror", "-o"]);
        compile.arg(folder.join("libvulkan.so.1")).arg(repository("tests/cli/disguise.c"));
        Ran::of(compile.arg("-ldl")).expect(0);
        let found = Ran::of(Command::new("cc").arg("-print-file-name=libvulkan.so.1")).expect(0);
        (folder, found.out.trim().to_owned())
    });
    let mut command = Lavapipe.command(arguments);
    command
        .env("LD_LIBRARY_PATH", folder)
        .env("REAL_LOADER", real_loader)
        .env("DISGUISE", disguise);
    command
}

pub fn run(disguise: &str, arguments: &str) -> Ran {
    let place = Place::new();
    Ran::of(disguised(disguise, arguments).current_dir(place.path("")))
}

#[test]
fn a_device_that_draws_nothing_gives_no_result() {
    for command in ["run quick --only timing --out -", "check --distance 10 --gap 1cm", "probe"] {
        let ran = run("blank", command);
        assert_eq!(ran.out, "");
        ran.fails(3, &["self-test"]);
    }
}

#[test]
fn a_gap_that_only_the_extra_bits_hold_is_not_safe() {
    // One step of D16 is 1.5 m here.
    let case = "--projection standard --format d16 --distance 100";
    let answer = run("more-bits", &format!("check {case} --gap 10cm --json")).expect(1).json();
    assert!(answer["wrong"] == 0.0 && answer["safe_gap"].as_f64() > Some(1.5), "{answer}");
    assert!(answer["notes"].to_string().contains("more bits"), "{answer}");
    run("more-bits", &format!("check {case} --gap 10cm --trials 8 --bias-constant -1")).expect(1);
    run("more-bits", &format!("check {case} --gap 4")).expect(0);

    let flagged = |disguise: &str, only: &str| -> Vec<bool> {
        let ran = run(disguise, &format!("run {case} --gap 0.1,4 --only {only} --out -")).expect(0);
        rows(&ran.out).iter().map(|row| row.text("reason").contains("more bits")).collect()
    };
    assert_eq!(flagged("more-bits", "precision"), [true]);
    assert_eq!(flagged("more-bits", "fighting"), [true, false]);
    assert_eq!(flagged("none", "fighting"), [false, false]);
}

#[test]
#[cfg(feature = "scan")]
fn scan_trusts_neither_a_blank_frame_nor_the_extra_bits() {
    let cottage = repository("examples/cottage.glb");
    let scan = |disguise, flags| {
        let mut command = disguised(disguise, &format!("scan --size 480x360 --json {flags}"));
        Ran::of(command.arg(&cottage))
    };
    scan("blank", "").fails(3, &["self-test"]);
    // The sign is 1 mm from its wall, and one step of D16 is 4 mm there.
    let found = scan("more-bits", "--format d16 --near 0.1").expect(1).json();
    let is_the_sign = |finding: &&serde_json::Value| finding["surfaces"][0]["node_name"] == "Sign";
    assert_eq!(
        found["findings"].as_array().unwrap().iter().find(is_the_sign).unwrap()["status"],
        "fails"
    );
}

#[test]
fn on_a_tiler_the_probe_does_not_call_a_lost_early_z_harmless() {
    let found = rows(&run("tiler", "probe --format d32f --csv").expect(0).out);
    let row = found.iter().find(|row| row.text("probe") == "early_z_with_depth_write").unwrap();
    assert_eq!(row.text("result"), "lost", "{row:?}");
}

#[test]
fn a_lost_or_hung_device_ends_the_run_and_resume_finishes_it() {
    for (disguise, words) in [("lost", "DEVICE_LOST"), ("hung", "seems to hang")] {
        let place = Place::new();
        let mut command = disguised(disguise, "run quick --only precision --out cut");
        Ran::of(command.current_dir(place.path(""))).fails(3, &[words, "--resume cut"]);
        assert_eq!(place.json("cut/run.json")["finished"], false);
        place.run(Lavapipe, "run --resume cut").expect(0);
    }
}

#[test]
fn a_translation_layer_is_chosen_only_by_name() {
    let both = std::env::join_paths([Lavapipe, SwiftShader].map(|d| d.manifest())).unwrap();
    let chosen = |disguise: &str, flags: &str| {
        let mut command = disguised(disguise, &format!("check --distance 10 --json {flags}"));
        let ran = Ran::of(command.env("VK_DRIVER_FILES", &both).env("VK_ICD_FILENAMES", &both));
        ran.expect(0).json()["device"].to_string()
    };
    assert!(chosen("none", "").contains("llvmpipe"));
    assert!(chosen("translated", "").contains("SwiftShader"));
    assert!(chosen("translated", "--device llvmpipe").contains("llvmpipe"));
}

#[test]
fn a_device_with_no_memory_is_a_fault_of_the_device() {
    run("null", "run quick").fails(3, &["no memory"]);
    assert!(!run("null", "devices").expect(0).out.contains("inf ns"));
}

#[test]
fn validation_is_clean_with_its_checks_at_submission() {
    let mut command = Lavapipe.command("run ci --only precision --out - --validate");
    let checks = "VALIDATION_CHECK_ENABLE_SYNCHRONIZATION_VALIDATION_QUEUE_SUBMIT";
    assert_eq!(Ran::of(command.env("VK_LAYER_ENABLES", checks)).expect(0).err, "");
}
