//! `depthbench run`

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use clap::{Arg, ArgMatches, Command, value_parser};

use super::{flags, output};
use crate::benchmark::{Benchmark, device_options};
use crate::config::{BUILTIN, Config, Plan};
use crate::error::{Error, Result, refuse};
use crate::report::text;
use crate::results::StoredRun;
use crate::run::{Earlier, Run, files_of};
use crate::text::show::{command_line, printable};

pub fn command() -> Command {
    let builtin = BUILTIN.map(|(name, _)| name).join(", ");
    let config = Arg::new("config").value_name("CONFIG").value_parser(value_parser!(PathBuf));
    let command = Command::new("run")
        .about("Measure precision, fighting and frame time, and write them as CSV")
        .arg(config.help(format!("A TOML file, or one of: {builtin}. Flags override it")))
        .after_help(
            "A comma-separated list makes a sweep. `none` takes an optional setting away \
             again.\n\n\
             Examples:\n  \
             depthbench run quick\n  \
             depthbench run --projection standard,reversed --near 0.1,1 --distance 1..10km:9\n  \
             depthbench run --preset godot --only precision --out - > godot.csv\n  \
             depthbench run --resume results/long",
        );
    let resume =
        flags::switch("resume", "Finish the run in --out, or in the folder given as CONFIG");
    flags::with_settings(command, 'r', &[]).arg(resume.help_heading("Run").conflicts_with("force"))
}

pub fn run(matches: &ArgMatches) -> Result<bool> {
    let (first, resume) = (matches.get_one::<PathBuf>("config"), matches.get_flag("resume"));
    let folder = first.filter(|path| resume && path.is_dir() && !matches.contains_id("out"));
    let config = first.filter(|_| folder.is_none()).map_or(Ok(Config::new()), Config::load)?;
    let mut config = flags::apply(config, matches, 'r')?;
    if let Some(folder) = folder {
        config.set("out", folder.to_string_lossy())?;
    }

    let earlier = match config.text("out").map(Path::new) {
        _ if !resume => None,
        Some(path) if path != "-" => Earlier::open(path, &config)?,
        _ => {
            refuse!("--resume needs the run's folder, as in `depthbench run --resume results/long`")
        }
    };
    let run = match earlier {
        Some(earlier) => match earlier.finished()? {
            Some(stored) => {
                output::message("note", "this run is already finished");
                return summarise(stored);
            }
            None => {
                let benchmark = open(&earlier.config)?;
                earlier.resume(benchmark)?
            }
        },
        None if config.text("out") == Some("-") => return stream(&config),
        None => Run::start(open(&config)?, &config)?,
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
fn open(config: &Config) -> Result<Benchmark> {
    let options = device_options(config)?;
    let stop = options.stop.clone();
    // Without a handler Ctrl-C still ends the run, as a kill would.
    let _ = ctrlc::set_handler(move || {
        if stop.swap(true, Ordering::Relaxed) {
            std::process::exit(Error::Interrupted.exit_code().into());
        }
    });
    let benchmark = Benchmark::with_options(config, &options)?;
    output::notes(&benchmark.plan.notes);
    Ok(benchmark)
}

fn stream(config: &Config) -> Result<bool> {
    let plan = Plan::for_run(config)?;
    let ([experiment], false) = (&plan.only[..], plan.dump_depth) else {
        refuse!(
            "--out - streams one CSV and writes no file; give one --only, such as precision, and \
             no --dump-depth"
        );
    };
    let (file, header) = files_of(*experiment).swap_remove(0);
    let benchmark = open(config)?;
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
