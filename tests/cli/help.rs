//! `-h`, `--help`, and the names that other tools have for our flags.

use crate::support::Driver;

pub const COMMANDS: [&str; 14] = [
    "run",
    "check",
    "scan",
    "shadow",
    "probe",
    "matrix",
    "view",
    "report",
    "compare",
    "devices",
    "presets",
    "init",
    "completions",
    "man",
];

pub fn help(arguments: &str) -> String {
    let mut command = Driver::None.command(arguments);
    crate::support::Ran::of(command.env("COLUMNS", "80")).expect(0).out
}

/// The flags that a help lists, in order.
pub fn listed_flags(help: &str) -> Vec<&str> {
    let entries = help
        .lines()
        .filter_map(|line| line.strip_prefix("      --").or(line.strip_prefix("  -h, --")));
    entries.filter_map(|rest| rest.split([' ', '[']).next()).collect()
}

#[test]
fn the_short_help_fits_a_screen_and_ends_with_an_example() {
    for command in COMMANDS {
        let short = help(&format!("{command} -h"));
        assert!(listed_flags(&short).len() <= 16 && short.lines().count() <= 45, "{short}");
        let examples = short.rsplit_once("Example").unwrap().1;
        assert!(
            examples.contains(&format!("  depthbench {command}")) && !examples.contains("\n\n"),
            "{short}"
        );
    }
    assert_eq!(listed_flags(&help("check -h"))[..3], ["distance", "gap", "preset"]);
    assert!(listed_flags(&help("check --help")).len() > 50);
}

#[test]
fn the_long_help_has_each_flag_in_the_group_of_its_topic() {
    for (command, heading, flags) in [
        ("check", "Depth buffer", ["near", "far"]),
        ("scan", "Models", ["exclude", "allow-folder"]),
        ("shadow", "Shadow bias", ["bias", "normal-bias"]),
    ] {
        let long = help(&format!("{command} --help"));
        let after = long.split_once(&format!("\n{heading}:\n")).unwrap().1;
        let group = after.split_once(":\n      --").unwrap().0;
        assert!(flags.iter().all(|flag| listed_flags(group).contains(flag)), "{group}");
    }
}

#[test]
fn a_command_offers_nothing_that_it_refuses_or_ignores() {
    for (command, not_offered) in [
        ("check", "sky"),
        ("check", "large-quads"),
        ("matrix", "large-quads"),
        ("scan", "oblique"),
        ("scan", "--msaa"),
        ("scan", "--conservative"),
        ("view", "`run`"),
    ] {
        assert!(
            !help(&format!("{command} --help")).contains(not_offered),
            "{command}: {not_offered}"
        );
    }
    // They are still parsed: the first complaint is about the model.
    Driver::None.run("scan none.glb --msaa 4 --conservative").fails(2, &["none.glb"]);
}

#[test]
fn every_default_in_the_help_of_matrix_is_the_one_in_force() {
    let plain = Driver::None.run("matrix --json --view --depth 0.5").expect(0).out;
    let long = Driver::None.run("matrix --help").out;
    let mut checked = 0;
    for entry in long.split("\n      --").skip(1) {
        let entry = entry.split_whitespace().collect::<Vec<_>>().join(" ");
        let Some((_, default)) = entry.split_once("[default: ") else { continue };
        let flag = entry.split(' ').next().unwrap();
        let default = default.split([']', ';']).next().unwrap();
        // These have no effect on this camera or this output, and say so.
        if !["as", "ortho-height", "log-c", "epsilon"].contains(&flag) {
            let given =
                Driver::None.run(&format!("matrix --json --view --depth 0.5 --{flag}={default}"));
            assert_eq!(given.expect(0).out, plain, "--{flag}");
            checked += 1;
        }
    }
    assert!(checked > 8);
}

#[test]
fn a_name_from_another_tool_gives_what_our_flag_gives() {
    let matrix =
        |flags: &str| Driver::None.run(&format!("matrix --json --view {flags}")).expect(0).out;
    for (theirs, ours) in [
        ("--hfov 90", "--fov-x 90"),
        ("--fovy=40", "--fov 40"),
        ("--znear 2 --zFar 50", "--near 2 --far 50"),
        ("--near 3 --minZ 2", "--near 2"),
        ("--nearClipPlane 2", "--near 2"),
        ("--resolution 640x480", "--size 640x480"),
        ("--engine bevy", "--preset bevy"),
        ("--eye -1,2,3 --look_at 0,0,0", "--origin -1,2,3 --look-at 0,0,0"),
    ] {
        assert_eq!(matrix(theirs), matrix(ours), "{theirs}");
        assert_ne!(matrix(theirs), matrix(""), "{theirs}");
    }
}

#[test]
fn a_name_with_another_meaning_leads_to_the_right_flag() {
    for (flag, advice) in [
        ("--reversed-z", "--projection reversed"),
        ("--depth-bits=24", "--format d16"),
        ("--orthographicSize 5", "whole height"),
        ("--hfob 90", "did you mean --fov-x?"),
        ("--max-pixels 9", "belongs to scan"),
        ("--yfov 1.047", "radians"),
        ("--units -1", "--bias-constant"),
        ("--scale 0.01", "check --help"),
        ("--exposure 9", "check --help"),
    ] {
        Driver::None.run(&format!("check --distance 10 {flag}")).fails(2, &[advice]);
    }
}

#[test]
fn only_a_slip_of_the_hand_gets_a_guess() {
    for (flag, is_guessed) in [
        ("--preset unty", true),
        ("--preset blender", false),
        ("--preset godot2", false),
        ("--projection frustum", false),
    ] {
        let refused = Driver::None.run(&format!("matrix {flag}")).expect(2);
        assert_eq!(refused.err.contains("did you mean"), is_guessed, "{}", refused.err);
    }
}
