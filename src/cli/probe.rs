//! `depthbench probe`

use clap::{ArgMatches, Command};

use super::{flags, open_device, output};
use crate::common::Result;
use crate::input::Command::Probe;
use crate::input::Config;
use crate::measure::probe;
use crate::projection::Format;
use crate::report::probes;
use crate::results::ProbeRow;
use crate::text::parse;

pub fn command() -> Command {
    Command::new("probe")
        .about(
            "Test the driver against Vulkan's rules for depth, and find what it chose where it may",
        )
        .arg(flags::option("format", "NAME", "The formats to probe [default: all]"))
        .arg(flags::switch("csv", "Print CSV, with the evidence for each result"))
        .arg(
            flags::switch("json", "Print JSON, with the evidence for each result")
                .conflicts_with("csv"),
        )
        .after_help(
            "Examples:\n  depthbench probe\n  depthbench probe --format d24 --csv > probe.csv",
        )
        .args(flags::keys_of(Probe).map(|key| flags::of_setting(key).help(key.help())))
}

pub fn run(matches: &ArgMatches) -> Result<bool> {
    let named = flags::parsed(matches, "format", |text| parse::list(text, false, Format::parse))?;
    let formats = Format::ALL
        .iter()
        .copied()
        .filter(|format| named.as_ref().is_none_or(|named| named.contains(format)));
    let options = flags::apply(Config::new(), matches, Probe)?.run_settings()?.device_options();
    let device = open_device(&options)?;
    let formats: Vec<_> = formats.collect();
    let rows = probe::run(&device, &formats, &formats)?;
    device.gpu.close()?;
    match (matches.get_flag("csv"), matches.get_flag("json")) {
        (true, _) => {
            let lines =
                [ProbeRow::header_line()].into_iter().chain(rows.iter().map(ProbeRow::line));
            output::print(lines.flatten().collect::<Vec<_>>())?;
        }
        (_, true) => output::json(&rows)?,
        _ => output::print(probes::text(&rows))?,
    }
    Ok(true)
}
