//! Flags from the table of settings, and a config from those flags.

use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint};

use crate::config::Config;
use crate::config::settings::{self, Kind, SETTINGS, Setting};
use crate::error::{Error, Result, refuse};
use crate::text::parse::Parsed;

fn taken_by(command: char) -> impl Iterator<Item = &'static Setting> {
    SETTINGS.iter().filter(move |setting| setting.commands.contains(command))
}

/// Adds the flags of the settings that the command with this initial takes. `defaults` are its
/// own, for the help; an empty one means that there is none.
pub fn with_settings(
    command: Command,
    initial: char,
    defaults: &[(&str, &'static str)],
) -> Command {
    command.args(taken_by(initial).map(|setting| {
        let own = defaults.iter().find(|(key, _)| *key == setting.key).map(|(_, default)| *default);
        let help = match own.or(setting.default).filter(|default| !["", "false"].contains(default))
        {
            Some(default) => format!("{} [default: {default}]", setting.help),
            None => setting.help.to_owned(),
        };
        let flag = Arg::new(setting.key)
            .long(setting.key)
            .value_name(setting.value)
            .help(help)
            .help_heading(setting.group);
        let flag = flag.aliases(setting.key.contains('-').then(|| setting.key.replace('-', "_")));
        match setting.kind {
            // Without the `=`, a switch would swallow the config that follows it.
            Kind::Switch | Kind::Switches => {
                flag.num_args(0..=1).require_equals(true).default_missing_value("true")
            }
            Kind::One | Kind::List => flag.allow_hyphen_values(true),
            Kind::Text if ["FILE", "DIR"].contains(&setting.value) => {
                flag.value_hint(ValueHint::AnyPath)
            }
            Kind::Text => flag,
        }
    }))
}

/// `config` with the flags of the command with this initial, of which the last wins.
pub fn apply(mut config: Config, matches: &ArgMatches, initial: char) -> Result<Config> {
    let mut given: Vec<_> =
        taken_by(initial).filter_map(|s| Some((s.key, text(matches, s.key)?))).collect();
    given.sort_by_key(|(key, _)| matches.index_of(key));
    for &(key, value) in &given {
        if value.starts_with("--") && settings::find(value).is_ok() {
            refuse!("--{key} has no value before {value}; give it one");
        }
        config.set(key, value)?;
    }
    Ok(config)
}

/// A flag that takes no value.
pub fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).action(ArgAction::SetTrue).help(help)
}

/// A flag that takes one.
pub fn option(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).allow_negative_numbers(true).help(help)
}

/// The value of a flag, if it was given.
pub fn text<'a>(matches: &'a ArgMatches, name: &str) -> Option<&'a str> {
    matches.get_one::<String>(name).map(String::as_str)
}

/// The same, parsed.
pub fn parsed<T>(
    matches: &ArgMatches,
    name: &str,
    parse: impl Fn(&str) -> Parsed<T>,
) -> Result<Option<T>> {
    text(matches, name)
        .map(parse)
        .transpose()
        .map_err(|cause| Error::Input(format!("--{name}: {cause}")))
}
