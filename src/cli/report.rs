//! `depthbench report`

use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, Command, value_parser};

use super::{flags, output};
use crate::common::{Error, Result, limits, refuse};
use crate::report::json::RunJson;
use crate::report::{html, text};
use crate::results::{Output, StoredRun, check_replaceable, write_whole};

pub fn command() -> Command {
    let runs = Arg::new("runs")
        .value_name("DIR")
        .num_args(1..)
        .required(true)
        .value_parser(value_parser!(PathBuf));
    Command::new("report")
        .about("Make one report of any number of runs, side by side")
        .arg(runs.help("The folders of runs, or single CSV files"))
        .arg(flags::option("out", "FILE", "Write the HTML report; - for standard output"))
        .arg(flags::option("plot", "FILE", "Write the safe-gap plot alone, as SVG"))
        .arg(flags::switch("markdown", "Print a summary for a pull request or a CI job"))
        .arg(
            flags::switch("json", "Print every row as JSON, with the columns of this version")
                .conflicts_with("markdown"),
        )
        .arg(flags::switch("force", "Replace a file that depthbench did not write"))
        .after_help(
            "With no flag it prints the summary of each run.\n\n\
             Examples:\n  \
             depthbench report results/lavapipe results/swiftshader --out both.html\n  \
             depthbench report results/lavapipe --markdown",
        )
}

pub fn run(matches: &ArgMatches) -> Result<bool> {
    let paths: Vec<&PathBuf> = matches.get_many("runs").into_iter().flatten().collect();
    if paths.len() > limits::RUNS {
        refuse!(
            "{} runs are more than the limit of {}; make several reports",
            paths.len(),
            limits::RUNS
        );
    }
    let wants_json = matches.get_flag("json");
    let load = if wants_json { StoredRun::load_with_frames } else { StoredRun::load };
    let runs = paths.iter().map(|path| load(path)).collect::<Result<Vec<_>>>()?;
    runs.iter()
        .flat_map(StoredRun::warnings)
        .for_each(|warning| output::message("warning", &warning));

    let page = flags::text(matches, "out");
    let plot = flags::text(matches, "plot");
    let force = matches.get_flag("force");
    if let Some(path) = plot {
        let none =
            || Error::Input("these runs have no safe gap to plot; run with precision".to_owned());
        save(path, &html::plot(&runs).ok_or_else(none)?, force)?;
    }
    if let Some(path) = page {
        save(path, &html::page(&runs), force)?;
    }
    if wants_json {
        output::compact_json(&runs.iter().map(RunJson::new).collect::<Vec<_>>())?;
    } else if matches.get_flag("markdown") {
        output::print(text::markdown(&runs))?;
    } else if page.or(plot).is_none() {
        output::print(text::terminal(&runs))?;
    }
    Ok(true)
}

fn save(path: &str, text: &str, force: bool) -> Result<()> {
    let file = Path::new(path);
    if path == "-" {
        return output::print(text);
    }
    if file.is_dir() {
        refuse!("{path} is a folder; name a file");
    }
    if file.is_file() {
        check_replaceable(file, Output::Report, html::is_ours(file), force)?;
    }
    write_whole(file, text.as_bytes())?;
    output::message("wrote", path);
    Ok(())
}
