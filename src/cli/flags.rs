//! Flags from the table of settings, and a config from those flags.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, ValueHint, value_parser};

use crate::common::{Error, Result, refuse};
use crate::input::{Command, Config, Key, Repeated, Shape, Source, ValueKind, find_key};
use crate::text::parse::Parsed;

/// The settings that `command` takes.
pub fn keys_of(command: Command) -> impl Iterator<Item = Key> {
    Key::ALL.iter().copied().filter(move |key| key.setting().commands.contains(&command))
}

/// The argument that names a config.
pub fn config_argument() -> Arg {
    Arg::new("config")
        .value_name("CONFIG")
        .value_parser(value_parser!(PathBuf))
        .help("A TOML file of settings; flags override it")
}

/// The flag of a setting, without its help.
pub fn of_setting(key: Key) -> Arg {
    let setting = key.setting();
    let flag = Arg::new(setting.name).long(setting.name).value_name(setting.kind.placeholder());
    let flag = if setting.shape == Shape::Repeated { flag.action(ArgAction::Append) } else { flag };
    match setting.kind {
        // Without the `=`, a switch would take the config that follows it for its value.
        ValueKind::Switch => {
            flag.num_args(0..=1).require_equals(true).default_missing_value("true")
        }
        ValueKind::File | ValueKind::InputFolder | ValueKind::Folder => {
            flag.value_hint(ValueHint::AnyPath)
        }
        ValueKind::Name(_) => flag,
        ValueKind::Length | ValueKind::Lengths(_) | ValueKind::ImageSize | ValueKind::Other(_) => {
            flag.allow_hyphen_values(true)
        }
    }
}

/// The config that [`config_argument`] names, with the flags of `command` on top.
pub fn config(matches: &ArgMatches, command: Command) -> Result<Config> {
    let file = matches.get_one::<PathBuf>("config").map_or(Ok(Config::new()), Config::load)?;
    apply(file, matches, command)
}

/// `config` with the flags of `command`. Of two flags that say the same thing, the last wins.
pub fn apply(mut config: Config, matches: &ArgMatches, command: Command) -> Result<Config> {
    let value_of = |key: Key| {
        let mut values = matches.get_many::<String>(key.name())?.map(String::as_str);
        match key.setting().shape {
            Shape::Repeated => Some(values.collect::<Vec<_>>().join(Repeated::SEPARATOR)),
            Shape::One | Shape::List => values.next().map(str::to_owned),
        }
    };
    let mut given: Vec<_> =
        keys_of(command).filter_map(|key| Some((key, value_of(key)?))).collect();
    given.sort_by_key(|(key, _)| matches.index_of(key.name()));
    for (key, value) in given {
        if value.starts_with("--") && find_key(&value).is_ok() {
            refuse!("--{} has no value before {value}; give it one", key.name());
        }
        config.insert(key, value, Source::Flag);
    }
    Ok(config)
}

/// A flag that takes no value.
pub fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).action(ArgAction::SetTrue).help(help)
}

/// A flag that takes a value.
pub fn option(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).allow_negative_numbers(true).help(help)
}

/// The value of a flag, if it was given.
pub fn text<'a>(matches: &'a ArgMatches, name: &str) -> Option<&'a str> {
    matches.get_one::<String>(name).map(String::as_str)
}

/// The parsed value of a flag, if it was given.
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
