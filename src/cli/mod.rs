//! The command line: one file to a subcommand, each of which parses, calls and prints.

mod check;
mod commands;
mod compare;
mod devices;
mod flags;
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
mod view;

pub use commands::main;
