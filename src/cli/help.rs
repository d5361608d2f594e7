//! The help of a command that takes settings. `-h` has what most people need, and `--help` all.

use clap::{Arg, Command};

use super::flags;
use crate::input::{self, Key, Shape, default_text};

/// The help of `--snap` in the commands that answer as a GPU would.
pub const EMULATED_SNAP: &str = "Subpixel bits that vertices are rounded to. By default it is the device's own rounding; on a \
    device that has none, the 8 bits of a GPU are emulated. `none` gives the device's own answer";

/// A list of choices that is longer than this is left out of `-h`.
const SHORT_CHOICES: usize = 12;

/// How one command shows its flags.
pub struct Help {
    pub command: input::Command,
    /// The flags of `-h`, the most needed first.
    pub main: &'static [&'static str],
    /// Settings that mean something else here than the table of settings says.
    pub reworded: &'static [(Key, &'static str)],
    /// Defaults that are not those of the table. An empty one is not shown.
    pub defaults: &'static [(Key, &'static str)],
    /// Flags and choices that the command ignores or refuses. They are parsed, but not offered.
    pub not_offered: &'static [&'static str],
}

/// In `shadow` these settings are about the light and its map, and so stand in other groups.
const GROUPS_OF_SHADOW: [(&str, &[Key]); 4] = [
    ("Shadow map", &[Key::Format]),
    ("Light", &[Key::Near, Key::Far, Key::Distance, Key::Angle]),
    ("Cascades", &[Key::ShadowDistance, Key::Cascades, Key::Fov, Key::FovX, Key::Aspect]),
    ("Shadow bias", &[Key::BiasConstant, Key::BiasSlope, Key::PolygonOffset]),
];

/// The group in which the subcommand of this name shows a setting.
fn heading(subcommand: &str, key: Key) -> &'static str {
    let own =
        GROUPS_OF_SHADOW.iter().find(|(_, keys)| subcommand == "shadow" && keys.contains(&key));
    own.map_or(key.heading(), |(heading, _)| heading)
}

/// `root` for the long help, in which the flags of `-h` stand in their groups too.
pub fn grouped(root: Command) -> Command {
    root.mut_subcommands(|command| {
        if command.get_arguments().all(|flag| flag.get_help_heading().is_none()) {
            return command;
        }
        let name = command.get_name().to_owned();
        command.mut_args(|flag| {
            let key = Key::ALL.iter().find(|key| flag.get_long() == Some(key.name()));
            match key {
                Some(key) => flag.help_heading(heading(&name, *key)),
                None => flag.help_heading(None::<&str>),
            }
        })
    })
}

impl Help {
    /// Adds the flags of the settings to `command`, and sorts all its flags into the two helps.
    pub fn complete(&self, command: Command) -> Command {
        // The groups with the most needed flags come first.
        let subcommand = command.get_name().to_owned();
        let group_of = |key: &Key| heading(&subcommand, *key);
        let key_of = |name: &&str| Key::ALL.iter().find(|key| key.name() == *name);
        let groups: Vec<_> = self.main.iter().filter_map(key_of).map(group_of).collect();
        let place_of_group = |key: &Key| {
            groups.iter().position(|group| *group == group_of(key)).unwrap_or(usize::MAX)
        };
        let mut keys: Vec<_> = flags::keys_of(self.command).collect();
        keys.sort_by_cached_key(place_of_group);
        let flags = keys
            .into_iter()
            .map(|key| self.describe(flags::of_setting(key), key).help_heading(group_of(&key)));
        command.args(flags).mut_args(|flag| {
            let name = flag.get_id().to_string();
            match self.main.iter().position(|main| *main == name) {
                _ if flag.is_positional() => flag,
                Some(place) => flag.help_heading(None::<&str>).display_order(place),
                None if flag.get_help_heading().is_none() => {
                    flag.help_heading("More options").hide_short_help(true)
                }
                None => flag.hide(!self.offers(&name)).hide_short_help(true),
            }
        })
    }

    fn offers(&self, name: &str) -> bool {
        !self.not_offered.contains(&name) && (name != "shader" || cfg!(feature = "glsl"))
    }

    /// `-h` has the first sentence. Both helps end with the choices and the default.
    fn describe(&self, flag: Arg, key: Key) -> Arg {
        let own = |list: &[(Key, &'static str)]| {
            list.iter().find(|entry| entry.0 == key).map(|entry| entry.1)
        };
        let text = own(self.reworded).unwrap_or(key.help());
        let default =
            match own(self.defaults).map(str::to_owned).or(default_text(self.command, key)) {
                Some(default) if !["", "false"].contains(&default.as_str()) => {
                    format!(" [default: {default}]")
                }
                _ => String::new(),
            };
        let mut choices = key.setting().choices.to_vec();
        choices.retain(|choice| self.offers(choice));
        let listed = |most: usize| match choices.len() {
            count if count == 0 || count > most => String::new(),
            _ => format!(" [one of: {}]", choices.join(", ")),
        };
        let first_sentence = text.split(". ").next().unwrap_or(text);
        let is_repeated = key.setting().shape == Shape::Repeated;
        let text = format!("{text}{}", if is_repeated { ". It can be repeated" } else { "" });
        flag.help(format!("{first_sentence}{}{default}", listed(SHORT_CHOICES)))
            .long_help(format!("{text}{}{default}", listed(usize::MAX)))
    }
}
