//! `depthbench check`

use clap::{ArgMatches, Command};

use super::help::{EMULATED_SNAP, Help};
use super::{flags, open_device, output};
use crate::commands::check::{Question, Requirements, Verdict};
use crate::common::{Error, Result};
use crate::input::Command::Check;
use crate::input::{Config, Key};

const HELP: Help = Help {
    command: Check,
    main: &[
        "distance",
        "gap",
        "preset",
        "platform",
        "near",
        "projection",
        "format",
        "surface-size",
        "eye-height",
        "origin",
        "nearest",
        "unit",
        "all",
        "json",
    ],
    reworded: &[
        (Key::Snap, EMULATED_SNAP),
        (
            Key::Scene,
            "What is drawn. Lines lie on their own faces, which get the depth bias. Lines and crossing need no --gap",
        ),
        (Key::Distance, "Distance from the eye to the nearer surface, along the view axis"),
        (
            Key::Gap,
            "Distance between the two surfaces; 0 for a decal. Without it, the answer is the \
             smallest gap that is safe",
        ),
        (
            Key::Compare,
            "Depth test of your application. It changes only the advice about draw order",
        ),
    ],
    defaults: &[],
    not_offered: &["sky"],
};

pub fn command() -> Command {
    let command = Command::new("check")
        .about("Say whether two surfaces fight, why, and what cures it")
        .override_usage("depthbench check --distance <LENGTH> [--gap <LENGTH>] [OPTIONS] [CONFIG]")
        .arg(flags::config_argument())
        .arg(flags::switch("all", "Print every cure, and everything else that was tried"))
        .arg(flags::switch("json", "Print JSON"))
        .after_help(
            "Lengths are metres, or take a unit: 5mm, 2km. Exits 1 unless it is SAFE.\n\n\
             Examples:\n  \
             depthbench check --distance 800 --gap 1cm\n  \
             depthbench check --preset threejs --distance 500 --gap 5cm --json\n  \
             depthbench check --scene lines --line-width 2 --distance 10\n  \
             depthbench check --scene crossing --angle 2 --distance 500\n  \
             depthbench check simulator",
        );
    HELP.complete(command)
}

pub fn run(matches: &ArgMatches) -> Result<bool> {
    let config = flags::config(matches, Check)?.for_command(Check);
    if !config.names_one_cell() {
        return print_table(&config, matches.get_flag("json"));
    }
    let mut question = Question::from_config(&config)?;
    question.wants_all_limits = matches.get_flag("json") || matches.get_flag("all");
    let device = open_device(&config.run_settings()?.device_options())?;
    let answer = device.check(&question)?;
    device.gpu.close()?;
    if matches.get_flag("json") {
        output::json(&answer)?;
    } else {
        output::print_coloured(&answer.coloured_text(matches.get_flag("all")))?;
    }
    Ok(answer.verdict == Verdict::Safe || !answer.has_verdict())
}

/// Every case at every requirement.
fn print_table(config: &Config, as_json: bool) -> Result<bool> {
    let requirements = Requirements::new(config, as_json)?;
    let device = open_device(&config.run_settings()?.device_options())?;
    let table = requirements.answer(&device)?;
    device.gpu.close()?;
    if as_json {
        output::json(&table)?
    } else {
        output::print(table.to_string())?
    }
    match table.results.iter().find_map(|result| result.error.clone()) {
        Some(reason) if !table.has_failure() => Err(Error::Device(reason)),
        _ => Ok(table.passes()),
    }
}
