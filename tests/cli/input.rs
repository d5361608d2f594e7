//! Bad input is refused before the device is touched; odd input is understood.

use crate::run::SMALL;
use crate::support::Driver::{Lavapipe, None as NoDevice};
use crate::support::{Place, Ran};

#[test]
fn bad_input_exits_2_naming_the_value_and_the_cure() {
    for (flags, parts) in [
        ("--near 0", ["--near: 0", "above 0"]),
        ("--near -0.5", ["-0.5", "above 0"]),
        ("--near 5 --far 5", ["far 5", "raise --far"]),
        ("--far NaN", ["`NaN`", "finite"]),
        ("--far inf", ["`inf`", "--projection infinite"]),
        ("--projection revresed", ["`revresed`", "did you mean `reversed`"]),
        ("--format d12", ["`d12`", "d16, d24"]),
        ("--projection standard,log --distance 5m,20km", ["20000", "--far"]),
        ("--near 0,1", ["`0,1`", "ambiguous"]),
        ("--gap -1mm", ["-0.001", "0 or more"]),
        ("--size 1920", ["`1920`", "WIDTHxHEIGHT"]),
        ("--near --far=10", ["--near", "--far=10"]),
        ("--tilt 90 --fov 1", ["90°", "--tilt"]),
        ("--out -", ["--out -", "--only"]),
        ("--clip 1..1", ["`1..1`", "clip range"]),
        ("--ortho-height 10", ["--ortho-height", "--projection ortho"]),
        ("--near 1000 --far 0.1", ["swapped", "--projection reversed"]),
        ("--far 0", ["far 0", "--projection infinite"]),
        ("quik", ["`quik`", "`quick`"]),
    ] {
        NoDevice.run(&format!("run {flags}")).fails(2, &parts);
    }
}

#[test]
fn with_no_driver_it_exits_3_and_says_what_to_install() {
    for command in ["run quick", "devices", "probe", "check --distance 5 --gap 1"] {
        let place = Place::new();
        place.run(NoDevice, command).fails(3, &["no Vulkan driver", "mesa-vulkan-drivers"]);
        assert!(!place.path("results").exists());
    }
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_loader_it_exits_3_and_says_what_to_install() {
    let place = Place::new();
    place.write("libvulkan.so.1", "not a library");
    let run = |command| Ran::of(Lavapipe.command(command).env("LD_LIBRARY_PATH", place.path("")));
    run("devices").fails(3, &["no Vulkan loader", "libvulkan1"]);
    run("matrix").expect(0);
}

#[cfg(all(target_os = "linux", feature = "view"))]
#[test]
fn view_with_no_display_exits_3() {
    let mut view = Lavapipe.command("view");
    Ran::of(view.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET"))
        .fails(3, &["display"]);
}

#[cfg(target_os = "linux")]
#[test]
fn past_a_limit_it_refuses_at_once_in_100_mb() {
    let place = Place::new();
    std::fs::File::create(place.path("huge.toml")).unwrap().set_len(8 << 30).unwrap();
    let many = (1..=200).map(|n| n.to_string()).collect::<Vec<_>>().join(",");
    for (flags, limit) in [
        ("huge.toml", "1 MiB"),
        ("/dev/zero", "1 MiB"),
        (&*format!("--near {many} --bias-constant {many} --bias-slope {many}"), "10000"),
        ("--distance 1..2:4000000000", "100000"),
        ("--distance 1..2:100000 --gap 1..2:1000", "2000000"),
        ("--trials 1e12", "100000"),
        ("--layers 100000", "64"),
        ("--size 100000x100000", "16384"),
        ("--frames 99999999999", "100000"),
        ("--frames 100000", "2000000"),
    ] {
        let script = format!("ulimit -v 100000; exec \"$0\" run {flags}");
        let mut capped = NoDevice.program("sh");
        Ran::of(
            capped
                .args(["-c", &script, env!("CARGO_BIN_EXE_depthbench")])
                .current_dir(place.path("")),
        )
        .fails(2, &[limit]);
    }
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn past_the_devices_limit_it_refuses_before_writing_anything() {
    let place = Place::new();
    place
        .run(crate::support::Driver::SwiftShader, "run --size 16000x16000")
        .fails(2, &["8192x8192"]);
    place.run(Lavapipe, "run --size 16000x16000 --msaa 4").fails(2, &["MiB", "--msaa"]);
    assert!(!place.path("results").exists());
}

#[test]
fn a_config_means_the_same_however_it_was_saved_and_flags_win() {
    let (place, text) = (
        Place::new(),
        "# café\r\nprojection = 'Reverse-Z'\r\nformat = 'D16'\r\nnear = 7\r\ngap = '50µm'\r\n",
    );
    place.write(
        "utf16.toml",
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    place.write("ansi.toml", text.chars().map(|c| c as u8).collect::<Vec<_>>());
    let tail = "--near 3 --near 0.5 --distance 9 --trials 8";
    let expected =
        Lavapipe.fighting(&format!("--projection reversed --format d16 --gap 0.00005 {tail}"));
    assert_eq!(expected[0].number("near"), 0.5);
    for name in ["utf16.toml", "ansi.toml"] {
        assert_eq!(
            Lavapipe.fighting(&format!("'{}' {tail}", place.path(name).display())),
            expected
        );
    }
}

#[test]
fn control_characters_and_colour_do_not_reach_a_pipe() {
    for arguments in [
        "run --projection '\x1b[2J'",
        "run '\x1b[2J'",
        "run '--\x1b[2J'",
        "compare '\x1b[2J' b",
        "--help",
    ] {
        let ran = NoDevice.run(arguments);
        assert!(!(ran.out + &ran.err).contains('\x1b'), "{arguments}");
    }
    let help = |no_color: &str| {
        Ran::of(NoDevice.command("--help").env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color)).out
    };
    assert!(help("").contains('\x1b') && !help("1").contains('\x1b'));
}

#[test]
fn init_writes_a_config_that_runs_and_overwrites_nothing() {
    let place = Place::new();
    place.run(NoDevice, "init").expect(0);
    place.run(NoDevice, "init").fails(2, &["--force"]);
    place.run(Lavapipe, &format!("run depthbench.toml {SMALL} --only precision")).expect(0);
    assert!(place.read("depthbench.toml").contains("# near = 0.1"));
}

#[test]
fn completions_and_the_man_page_know_every_subcommands_flags() {
    for command in ["completions bash", "completions zsh", "completions fish", "man"] {
        let text = NoDevice.run(command).expect(0).out.replace('\\', "");
        assert!(
            ["hybrid-threshold", "inspect", "share-threshold"]
                .iter()
                .all(|flag| text.contains(flag)),
            "{command}"
        );
    }
}

#[cfg(not(feature = "scan"))]
#[test]
fn a_build_without_the_model_readers_says_how_to_get_them() {
    NoDevice.run("scan model.glb").fails(2, &["feature `scan`"]);
}

#[cfg(not(feature = "view"))]
#[test]
fn a_build_without_the_window_says_how_to_get_it() {
    NoDevice.run("view").fails(2, &["feature `view`"]);
}
