//! Flags from a program that does not know what each one takes, such as the Python package.
//!
//! It writes every flag as `--name=value`, and separates the items of a list with [`SEPARATOR`].

use std::ffi::OsString;

use clap::{Arg, ArgAction, Command};

use crate::input::{ValueKind, find_key};
use crate::text::names::fold;
use crate::text::parse;

/// ASCII's unit separator, which no value has.
const SEPARATOR: char = '\u{1f}';

/// `arguments`, with each such flag in the form that its command takes.
pub fn resolve(root: &Command, arguments: Vec<OsString>) -> Vec<OsString> {
    let Some(command) = arguments.iter().skip(1).find_map(|word| root.find_subcommand(word)) else {
        return arguments;
    };
    let mut are_flags = true;
    let resolve_one = |word: OsString| {
        are_flags &= word != "--";
        let flag = word.to_str().filter(|_| are_flags).and_then(|word| word.strip_prefix("--"));
        let Some((name, value)) = flag.and_then(|flag| flag.split_once('=')) else {
            return vec![word];
        };
        let own = fold(find_key(name).map_or(name, |key| key.name()));
        let known = (command.get_arguments().chain(root.get_arguments()))
            .find(|flag| flag.get_long().is_some_and(|long| fold(long) == own));
        words(name, value, known).into_iter().map(OsString::from).collect()
    };
    arguments.into_iter().flat_map(resolve_one).collect()
}

fn words(name: &str, value: &str, flag: Option<&Arg>) -> Vec<String> {
    let items: Vec<_> = value.split(SEPARATOR).collect();
    let kind = find_key(name).ok().map(|key| key.setting().kind);
    let are_single_values = items.iter().all(|item| !item.contains(','));
    let values = match (flag.map(Arg::get_action), kind, parse::switch(value)) {
        (Some(ArgAction::SetTrue), _, Ok(true)) => return vec![format!("--{name}")],
        (Some(ArgAction::SetTrue), _, Ok(false)) => return Vec::new(),
        (_, Some(ValueKind::ImageSize), _)
            if items.len() == 2 && !value.contains(['x', 'X', ',']) =>
        {
            vec![items.join("x")]
        }
        // The coordinates of one point.
        (_, Some(ValueKind::Lengths(_)), _) if are_single_values => vec![items.join(", ")],
        (Some(ArgAction::Append), ..) => items.into_iter().map(str::to_owned).collect(),
        // With a space after it, a comma is never taken for a decimal one.
        _ => vec![items.join(", ")],
    };
    values.iter().map(|value| format!("--{name}={value}")).collect()
}
