//! The command line: one file to a subcommand, each of which parses, calls and prints.

mod arguments;
mod check;
mod compare;
mod devices;
mod flags;
mod generic_flags;
mod help;
mod init;
mod logger;
mod manual;
mod matrix;
mod output;
mod presets;
mod probe;
mod report;
mod run;
mod scan;
mod shadow;
mod view;

use std::process::ExitCode;
use std::sync::atomic::Ordering;

use clap::{ArgMatches, Command};

use crate::common::{Error, Result};
use crate::gpu::{DeviceOptions, keep_freed_memory};
use crate::measure::Device;

/// A subcommand's definition and its action, which gives false if a verdict failed.
type Subcommand = (fn() -> Command, fn(&ArgMatches) -> Result<bool>);

const SUBCOMMANDS: [Subcommand; 14] = [
    (run::command, run::run),
    (report::command, report::run),
    (compare::command, compare::run),
    (probe::command, probe::run),
    (check::command, check::run),
    (scan::command, scan::run),
    (shadow::command, shadow::run),
    (matrix::command, matrix::run),
    (view::command, view::run),
    (devices::command, devices::run),
    (presets::command, presets::run),
    (init::command, init::run),
    (manual::completions_command, |matches| manual::completions(command(), matches)),
    (manual::man_command, |_| manual::man(help::grouped(command()))),
];

fn command() -> Command {
    Command::new("depthbench")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .after_help(
            "Examples:\n  \
             depthbench run --out my-gpu                # a benchmark on a GPU\n  \
             depthbench compare baseline my-gpu         # a gate in CI\n  \
             depthbench check --distance 800 --gap 1cm  # will two surfaces fight?\n  \
             depthbench scan model.glb                  # which faces of a model do?\n  \
             depthbench shadow --width 40 --map 2048    # which shadow bias is enough?\n\n\
             For notebooks there is the Python package depthbench.\n\
             Lengths are metres, or take a unit: 5mm, 10cm, 2km.\n\
             Exit status: 0 done, 1 a verdict failed, 2 bad input, 3 the device or the system \
             failed, 130 interrupted.",
        )
        .arg(
            flags::switch(
                "verbose",
                "Show the Vulkan loader, the devices, and when each step ends",
            )
            .global(true)
            .display_order(usize::MAX),
        )
        .subcommand_required(true)
        .arg_required_else_help(true)
        .args_override_self(true)
        .max_term_width(100)
        .subcommands(SUBCOMMANDS.map(|(command, _)| command()))
}

/// Runs the `depthbench` command with this process's arguments. Not part of the stable interface.
pub fn main() -> ExitCode {
    match run() {
        Ok(passed) => {
            log::info!("all is done");
            ExitCode::from(u8::from(!passed))
        }
        Err(error) => {
            output::message("error", &error.to_string());
            ExitCode::from(error.exit_code())
        }
    }
}

/// Gives false if a verdict failed.
fn run() -> Result<bool> {
    let words: Vec<_> = std::env::args_os().collect();
    let asks_for_long_help = words.iter().any(|word| word == "--help" || word == "help");
    let mut root = if asks_for_long_help { help::grouped(command()) } else { command() };
    let matches = arguments::parse(&mut root, words)?;
    logger::start(matches.get_flag("verbose"));
    for (subcommand, (_, action)) in root.get_subcommands().zip(SUBCOMMANDS) {
        if let Some(matches) = matches.subcommand_matches(subcommand.get_name()) {
            return action(matches);
        }
    }
    Ok(true)
}

/// Opens a device and tests it. After that, Ctrl-C stops the work at its next frame, and a second
/// one ends the process at once.
fn open_device(options: &DeviceOptions) -> Result<Device> {
    keep_freed_memory();
    let stop = options.stop.clone();
    // Without a handler Ctrl-C still ends the process, as a kill would.
    let _ = ctrlc::set_handler(move || {
        if stop.swap(true, Ordering::Relaxed) {
            std::process::exit(Error::Interrupted.exit_code().into());
        }
    });
    Device::with_options(options)
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_subcommand_is_well_formed() {
        super::command().debug_assert();
    }
}
