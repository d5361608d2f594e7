//! `depthbench presets`

use clap::{ArgMatches, Command};

use super::output;
use crate::config::presets::{PRESETS, Preset};
use crate::error::Result;
use crate::text::show::Grid;

pub fn command() -> Command {
    Command::new("presets")
        .about("List the engine presets, with their values and sources")
        .after_help("Example:\n  depthbench presets")
}

pub fn run(_: &ArgMatches) -> Result<bool> {
    output::print(PRESETS.each_ref().map(paragraph).join("\n")).map(|()| true)
}

fn paragraph(preset: &Preset) -> String {
    let flags = |confirmed: bool| {
        let values = preset.values.iter().filter(|value| value.confirmed == confirmed);
        values
            .map(|value| format!("--{} {}", value.key.name(), value.text))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let facts = [
        ("confirmed", flags(true)),
        ("assumed", flags(false)),
        ("source", preset.source.to_owned()),
        ("note", preset.caveat.to_owned()),
    ];
    format!(
        "{}\n{}",
        preset.engine,
        Grid::of_facts(facts.into_iter().filter(|fact| !fact.1.is_empty())).plain()
    )
}
