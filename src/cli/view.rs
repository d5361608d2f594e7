//! `depthbench view`

use clap::{ArgMatches, Command};

use super::flags;
use crate::config::Config;
use crate::error::Result;

/// The defaults of `view` that differ from those of `run`.
const DEFAULTS: [(&str, &str); 4] =
    [("projection", "standard"), ("format", "d16"), ("distance", "100"), ("gap", "0.01")];

pub fn command() -> Command {
    let command =
        Command::new("view").about("Watch two cases side by side in a window").after_help(
            "The first case is on the left and the last on the right; one case alone is shown \
             beside reversed d32f. The window lists its keys.\n\n\
             Examples:\n  \
             depthbench view\n  \
             depthbench view --projection standard,log --format d24 --distance 2km --gap 5cm",
        );
    flags::with_settings(command, 'v', &DEFAULTS)
}

pub fn run(matches: &ArgMatches) -> Result<bool> {
    view(&flags::apply(Config::new().with_defaults(&DEFAULTS), matches, 'v')?).map(|()| true)
}

#[cfg(feature = "view")]
use crate::view::view;

#[cfg(not(feature = "view"))]
fn view(_: &Config) -> Result<()> {
    crate::error::refuse!(
        "this build has no window; install again with the cargo feature `view`, which is on by \
         default"
    )
}
