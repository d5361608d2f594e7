//! `depthbench check`

use clap::{ArgMatches, Command};

use super::{flags, output};
use crate::advice::{self, Verdict};
use crate::config::Config;
use crate::error::Result;

pub fn command() -> Command {
    let command = Command::new("check")
        .about("Say whether two surfaces fight, why, and what cures it")
        .override_usage("depthbench check --distance <LENGTH> --gap <LENGTH> [OPTIONS]")
        .arg(flags::switch("json", "Print JSON"))
        .after_help(
            "Exits 0 if the surfaces are safe, and 1 if they fight or are clipped.\n\n\
             Examples:\n  \
             depthbench check --distance 800 --gap 1cm\n  \
             depthbench check --preset threejs --distance 500 --gap 5cm --json\n  \
             depthbench check --distance 10 --gap 1mm --origin 10km,0,10km",
        );
    flags::with_settings(command, 'c', &[&advice::DEFAULTS[..], &[("gap", "")]].concat())
}

pub fn run(matches: &ArgMatches) -> Result<bool> {
    let advice = advice::check(&flags::apply(Config::new(), matches, 'c')?)?;
    if matches.get_flag("json") {
        output::json(&advice)?
    } else {
        output::print(advice.terminal())?
    }
    Ok(advice.verdict == Verdict::Safe)
}
