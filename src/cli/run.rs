//! `depthbench run`

use std::path::{Path, PathBuf};

use clap::{ArgMatches, Command};

use super::help::Help;
use super::{flags, open_device, output};
use crate::commands::run::{Resumed, Run, files_of, resume};
use crate::common::{Error, Result, refuse};
use crate::input::{self, BUILTIN, Config, Key, Plan, Source};
use crate::measure::Benchmark;
use crate::report::json::RunJson;
use crate::report::text;
use crate::results::StoredRun;
use crate::text::show::{command_line, printable};

const HELP: Help = Help {
    command: input::Command::Run,
    main: &[
        "projection",
        "format",
        "distance",
        "gap",
        "preset",
        "near",
        "far",
        "only",
        "device",
        "out",
        "force",
        "resume",
    ],
    reworded: &[
        (
            Key::Far,
            "Distance of the far plane. An infinite projection has none; its default distances \
             end here",
        ),
        (
            Key::Compare,
            "Depth test of your application. It is used for the sky, the pictures and timing",
        ),
    ],
    defaults: &[],
    not_offered: &[],
};

pub fn command() -> Command {
    let resume =
        flags::switch("resume", "Finish the run in --out, or in the folder given as CONFIG");
    let builtin = BUILTIN.map(|(name, _)| name).join(", ");
    let command = Command::new("run")
        .about("Measure precision, fighting and frame time, and write them as CSV")
        .arg(
            flags::config_argument()
                .help(format!("A TOML file of settings, or a built-in one: {builtin}")),
        )
        .after_help(
            "Most settings of a case take a list with commas, which runs every combination. A \
             length takes a range too: A..B:N is N values with equal ratios.\n\n\
             Examples:\n  \
             depthbench run quick\n  \
             depthbench run --projection standard,reversed --distance 1..5km:9\n  \
             depthbench run --near 1cm..10m:7 --distance 500 --only precision\n  \
             depthbench run --preset godot --only precision --out - > godot.csv\n  \
             depthbench run --resume results/long",
        )
        .arg(resume.conflicts_with("force"))
        .arg(flags::switch("json", "At the end, print the run as `report --json` does"))
        .arg(flags::switch(
            "progress",
            "Print progress as lines on standard error, and not as a bar",
        ));
    HELP.complete(command)
}

pub fn run(matches: &ArgMatches) -> Result<bool> {
    let resuming = matches.get_flag("resume");
    let config = match matches.get_one::<PathBuf>("config") {
        Some(folder) if resuming && folder.is_dir() && !matches.contains_id("out") => {
            let mut config = flags::apply(Config::new(), matches, input::Command::Run)?;
            config.insert(Key::Out, folder.to_string_lossy().into_owned(), Source::Flag);
            config
        }
        _ => flags::config(matches, input::Command::Run)?,
    };
    let finish = if matches.get_flag("json") { print_json } else { summarise };
    let run = match (config.run_settings()?.out.as_deref(), resuming) {
        (Some("-"), false) if matches.get_flag("json") => {
            refuse!("--out - streams CSV and keeps no folder; drop it, or drop --json")
        }
        (Some("-"), false) => return stream(Plan::for_run(&config)?),
        (_, false) => Run::start(&config, open)?,
        (Some("-") | None, true) => {
            refuse!("--resume needs the run's folder, as in `depthbench run --resume results/long`")
        }
        (Some(folder), true) => match resume(Path::new(folder), &config, open)? {
            Resumed::Unfinished(run) => *run,
            Resumed::Finished(stored) => {
                output::message("note", "this run is already finished");
                return finish(*stored);
            }
        },
    };
    let path = run.path().display().to_string();
    let print_line: fn(&str) = |text| output::message("progress", text);
    finish(run.finish(matches.get_flag("progress").then_some(print_line)).inspect_err(|_| {
        let again = command_line(["depthbench", "run", "--resume", &path]);
        output::message(
            "note",
            &format!("the run is incomplete; its rows are kept, and `{again}` finishes it"),
        );
    })?)
}

fn open(plan: Plan) -> Result<Benchmark> {
    let benchmark = Benchmark::open(plan, open_device)?;
    output::notes(&benchmark.plan.notes);
    Ok(benchmark)
}

fn stream(plan: Plan) -> Result<bool> {
    let ([experiment], false) = (&plan.settings.experiments[..], plan.settings.dump_depth) else {
        refuse!(
            "--out - streams one CSV and writes no file; give one --only, such as precision, and \
             no --dump-depth"
        );
    };
    let (file, header) = files_of(*experiment).swap_remove(0);
    let benchmark = open(plan)?;
    output::print(header)?;
    let streamed = benchmark.run(|row| match row.to_line() {
        _ if output::reader_has_gone() => Err(Error::Interrupted),
        (of, line) if of == file => output::print(line),
        _ => Ok(()),
    });
    match streamed {
        Err(Error::Interrupted) if output::reader_has_gone() => Ok(true),
        other => other.map(|()| true),
    }
}

fn print_json(stored: StoredRun) -> Result<bool> {
    output::compact_json(&[RunJson::new(&StoredRun::load_with_frames(&stored.path)?)])?;
    Ok(true)
}

fn summarise(stored: StoredRun) -> Result<bool> {
    let files = stored.manifest.iter().flat_map(|manifest| &manifest.files);
    let kind = |name: &String| match name.split_once('-').zip(name.rsplit_once('.')) {
        Some(((start, _), (_, end))) => format!("{start}-*.{end}"),
        None => name.clone(),
    };
    let mut files: Vec<_> = files.map(kind).collect();
    files.dedup();
    let place = printable(&format!("In {}: {}", stored.path.display(), files.join(", ")));
    output::print(format!("{}{place}\n", text::terminal(std::slice::from_ref(&stored))))?;
    Ok(true)
}
