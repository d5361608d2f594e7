//! Parses the arguments. A flag that clap does not know may be another spelling of one of ours.

use std::ffi::OsString;

use clap::error::{ContextKind, ErrorKind};
use clap::{ArgMatches, Command};

use super::generic_flags;
use crate::common::{Result, refuse};
use crate::input::{find_key, related_key, spellings};
use crate::text::names::{fold, nearest};
use crate::text::show::{printable, quoted};

/// Exits for `--help`, and for any mistake that clap explains well itself.
pub fn parse(root: &mut Command, arguments: Vec<OsString>) -> Result<ArgMatches> {
    let mut arguments = generic_flags::resolve(root, arguments);
    loop {
        let error = match root.try_get_matches_from_mut(&arguments) {
            Ok(matches) => return Ok(matches),
            Err(error) => error,
        };
        let texts: Vec<_> = arguments.iter().map(|word| word.to_string_lossy()).collect();
        let unknown = error.get(ContextKind::InvalidArg).map(ToString::to_string);
        let unknown = unknown.filter(|_| error.kind() == ErrorKind::UnknownArgument);
        let command = texts.iter().skip(1).find_map(|word| root.find_subcommand(&**word));
        if let (Some(flag), Some(command)) = (unknown, command)
            && let Some(name) = flag.strip_prefix("--")
            && !command.get_arguments().any(|known| known.get_long() == Some(name))
            && let Some(at) = texts.iter().position(|word| word.split('=').next() == Some(&flag))
        {
            let own = own_flag(root, command, name)?;
            arguments[at] = format!("--{own}{}", &texts[at][flag.len()..]).into();
        } else {
            // clap repeats a wrong argument as it is, so its error is made from a printable copy.
            let shown = texts.iter().map(|word| printable(word));
            root.try_get_matches_from_mut(shown).err().unwrap_or(error).exit();
        }
    }
}

/// The flag of `command` that `name` is another spelling of, or else an error that leads to one.
fn own_flag<'a>(root: &Command, command: &'a Command, name: &str) -> Result<&'a str> {
    let meant = find_key(name).map_or(name, |key| key.name());
    if let Some(own) = find_flag(command, meant) {
        return Ok(own);
    }
    let start = format!("{} has no flag {}", command.get_name(), quoted(&format!("--{name}")));
    if let Some((key, advice)) = related_key(name)
        && find_flag(command, key.name()).is_some()
    {
        refuse!("{start}; {advice}");
    }
    let owners = root.get_subcommands().filter(|other| find_flag(other, meant).is_some());
    let owners: Vec<_> = owners.map(Command::get_name).collect();
    let listed = format!("`depthbench {} --help` lists its flags", command.get_name());
    if !owners.is_empty() {
        refuse!("{start}, which belongs to {}; {listed}", owners.join(", "));
    }
    let flags = command.get_arguments().filter_map(|flag| flag.get_long());
    let others =
        spellings().filter_map(|(spelling, own)| Some((spelling, find_flag(command, own)?)));
    match nearest(name, flags.map(|flag| (flag, flag)).chain(others)) {
        Some(own) => refuse!("{start}; did you mean --{own}?"),
        None => refuse!("{start}; {listed}"),
    }
}

fn find_flag<'a>(command: &'a Command, name: &str) -> Option<&'a str> {
    command.get_arguments().filter_map(|flag| flag.get_long()).find(|own| fold(own) == fold(name))
}
