//! Prints the library's log: its warnings always, and its steps under `--verbose`.

use std::sync::OnceLock;
use std::time::Instant;

use log::{Level, LevelFilter, Log, Metadata, Record};

use super::output;

struct Logger {
    start: Instant,
}

/// Starts printing, and the clock that the steps are timed by.
pub fn start(verbose: bool) {
    static LOGGER: OnceLock<Logger> = OnceLock::new();
    // This fails only if a logger is set already.
    let _ = log::set_logger(LOGGER.get_or_init(|| Logger { start: Instant::now() }));
    log::set_max_level(if verbose { LevelFilter::Info } else { LevelFilter::Warn });
    let (system, processor) = (std::env::consts::OS, std::env::consts::ARCH);
    log::info!("depthbench {} on {system}, {processor}", env!("CARGO_PKG_VERSION"));
}

impl Log for Logger {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with(env!("CARGO_CRATE_NAME"))
    }

    fn log(&self, record: &Record) {
        if self.enabled(record.metadata()) {
            let time = format!("{:7.3} s", self.start.elapsed().as_secs_f64());
            let kind = if record.level() <= Level::Warn { "note" } else { &time };
            output::message(kind, &record.args().to_string());
        }
    }

    fn flush(&self) {}
}
