//! `depthbench probe`

use clap::{ArgMatches, Command};

use super::{flags, output};
use crate::config::Config;
use crate::error::Result;
use crate::probe;
use crate::projection::Format;
use crate::results::probe_csv;
use crate::text::parse;

pub fn command() -> Command {
    let command = Command::new("probe")
        .about("Measure what the driver does with depth that no query tells")
        .arg(flags::option("format", "NAME", "The formats to probe [default: all]"))
        .arg(flags::switch("csv", "Print CSV, with the evidence for each result"))
        .arg(flags::switch("json", "Print the same as JSON").conflicts_with("csv"))
        .after_help(
            "Examples:\n  depthbench probe\n  depthbench probe --format d24 --csv > probe.csv",
        );
    flags::with_settings(command, 'p', &[])
}

pub fn run(matches: &ArgMatches) -> Result<bool> {
    let named = flags::parsed(matches, "format", |text| parse::list(text, false, Format::parse))?;
    let formats = Format::ALL
        .iter()
        .copied()
        .filter(|format| named.as_ref().is_none_or(|named| named.contains(format)));
    let rows =
        probe::probe(&flags::apply(Config::new(), matches, 'p')?, &formats.collect::<Vec<_>>())?;
    match (matches.get_flag("csv"), matches.get_flag("json")) {
        (true, _) => output::print(probe_csv(&rows))?,
        (_, true) => output::json(&rows)?,
        _ => output::print(probe::table(&rows))?,
    }
    Ok(true)
}
