//! `depthbench compare`

use std::path::PathBuf;

use clap::{Arg, ArgMatches, Command, value_parser};

use super::{flags, output};
use crate::commands::compare::{Thresholds, compare};
use crate::common::Result;
use crate::results::StoredRun;
use crate::text::parse;

pub fn command() -> Command {
    let path =
        |name, help| Arg::new(name).required(true).value_parser(value_parser!(PathBuf)).help(help);
    Command::new("compare")
        .about("Say what changed between two runs, and fail on a regression")
        .arg(path("BASELINE", "The folder of a run, or one of its CSV files"))
        .arg(path("NEW", "The folder or CSV file of the run to judge"))
        .arg(
            flags::switch(
                "exact",
                "Fail on any change in either direction, whatever the device and the driver are \
                 called. Use it to test a driver",
            )
            .conflicts_with_all(["threshold", "share-threshold"]),
        )
        .arg(flags::option(
            "threshold",
            "FACTOR",
            "How many times larger a safe gap or RMS error may get. By default 1.01 if both runs \
             rendered the same samples, and otherwise 1.9",
        ))
        .arg(flags::option(
            "share-threshold",
            "SHARE",
            "How much a share of wrong pixels may rise, from 0 to 1. By default by 1% of itself if \
             both runs rendered the same samples, and otherwise by 0.02 plus sampling noise",
        ))
        .arg(flags::switch("timing", "Judge frame time too"))
        .arg(flags::option(
            "time-threshold",
            "FACTOR",
            "With --timing, how many times longer a frame may take. By default 1.1, and the \
             confidence intervals of the two runs must not overlap",
        ))
        .arg(flags::switch("json", "Print JSON"))
        .arg(flags::switch("markdown", "Print Markdown").conflicts_with("json"))
        .after_help(
            "Exits 0 if nothing regressed, 1 if something did, and 2 if no row matches.\n\n\
             Examples:\n  \
             depthbench compare results/lavapipe results/new --exact\n  \
             depthbench compare old/precision.csv new/precision.csv --threshold 1.2 --markdown",
        )
}

pub fn run(matches: &ArgMatches) -> Result<bool> {
    let number = |name, least, most| {
        flags::parsed(matches, name, |text| parse::within(parse::number(text)?, least..=most))
    };
    let thresholds = Thresholds {
        exact: matches.get_flag("exact"),
        factor: number("threshold", 1.0, 1e12)?,
        share: number("share-threshold", 0.0, 1.0)?,
        timing: matches.get_flag("timing"),
        time: number("time-threshold", 1.0, 1e12)?,
    };
    let load =
        |name| StoredRun::load(&matches.get_one::<PathBuf>(name).cloned().unwrap_or_default());
    let comparison = compare(&load("BASELINE")?, &load("NEW")?, thresholds)?;
    match (matches.get_flag("json"), matches.get_flag("markdown")) {
        (true, _) => output::json(&comparison)?,
        (_, true) => output::print(comparison.markdown())?,
        _ => output::print(comparison.terminal())?,
    }
    Ok(comparison.passed)
}
