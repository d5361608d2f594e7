//! `depthbench run`

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use clap::{ArgMatches, Command};

use super::{flags, output};
use crate::benchmark::Benchmark;
use crate::config::{Config, Plan, Source};
use crate::error::{Error, Result, refuse};
use crate::report::text;
use crate::results::StoredRun;
use crate::run::{Resumed, Run, files_of, resume};
use crate::settings::{self, Key};
use crate::text::show::{command_line, printable};

pub fn command() -> Command {
    let resume =
        flags::switch("resume", "Finish the run in --out, or in the folder given as CONFIG");
    Command::new("run")
        .about("Measure precision, fighting and frame time, and write them as CSV")
        .arg(flags::config_argument())
        .after_help(
            "A comma-separated list makes a sweep. `none` takes an optional setting away \
             again.\n\n\
             Examples:\n  \
             depthbench run quick\n  \
             depthbench run --projection standard,reversed --near 0.1,1 --distance 1..10km:9\n  \
             depthbench run --preset godot --only precision --out - > godot.csv\n  \
             depthbench run --resume results/long",
        )
        .args(flags::of_settings(settings::Command::Run))
        .arg(resume.help_heading("Run").conflicts_with("force"))
}

pub fn run(matches: &ArgMatches) -> Result<bool> {
    let resuming = matches.get_flag("resume");
    let config = match matches.get_one::<PathBuf>("config") {
        Some(folder) if resuming && folder.is_dir() && !matches.contains_id("out") => {
            let mut config = flags::apply(Config::new(), matches, settings::Command::Run)?;
            config.insert(Key::Out, folder.to_string_lossy().into_owned(), Source::Flag);
            config
        }
        _ => flags::config(matches, settings::Command::Run)?,
    };
    let run = match (config.run_settings()?.out.as_deref(), resuming) {
        (Some("-"), false) => return stream(Plan::for_run(&config)?),
        (_, false) => Run::start(open(Plan::for_run(&config)?)?, &config)?,
        (Some("-") | None, true) => {
            refuse!("--resume needs the run's folder, as in `depthbench run --resume results/long`")
        }
        (Some(folder), true) => match resume(Path::new(folder), &config, open)? {
            Resumed::Unfinished(run) => *run,
            Resumed::Finished(stored) => {
                output::message("note", "this run is already finished");
                return summarise(*stored);
            }
        },
    };
    let path = run.path().display().to_string();
    summarise(run.finish().inspect_err(|_| {
        let again = command_line(["depthbench", "run", "--resume", &path]);
        output::message(
            "note",
            &format!("the run is incomplete; its rows are kept, and `{again}` finishes it"),
        );
    })?)
}

/// A benchmark that stops at its next frame on Ctrl-C, and at once on a second one.
fn open(plan: Plan) -> Result<Benchmark> {
    let options = plan.settings.device_options();
    crate::gpu::keep_freed_memory();
    let stop = options.stop.clone();
    // Without a handler Ctrl-C still ends the run, as a kill would.
    let _ = ctrlc::set_handler(move || {
        if stop.swap(true, Ordering::Relaxed) {
            std::process::exit(Error::Interrupted.exit_code().into());
        }
    });
    let benchmark = Benchmark::open(plan, &options)?;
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
    benchmark.run(|row| match row.to_line() {
        (of, line) if of == file => output::print(line),
        _ => Ok(()),
    })?;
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
