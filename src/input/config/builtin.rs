//! The configs that ship inside the binary.

use super::default_text;
use crate::input::settings::{Command, Key, Shape};

/// Each built-in config's name and text.
pub const BUILTIN: [(&str, &str); 9] = [
    ("quick", include_str!("../../../configs/quick.toml")),
    ("default", include_str!("../../../configs/default.toml")),
    ("full", include_str!("../../../configs/full.toml")),
    ("ci", include_str!("../../../configs/ci.toml")),
    ("ordering", include_str!("../../../configs/ordering.toml")),
    ("early-z", include_str!("../../../configs/early-z.toml")),
    ("large-quads", include_str!("../../../configs/large-quads.toml")),
    ("oblique", include_str!("../../../configs/oblique.toml")),
    ("simulator", include_str!("../../../configs/simulator.toml")),
];

/// A config that lists every setting with its help, commented out at its default.
pub fn template() -> String {
    let mut text = String::from(
        "# A depthbench config. `run`, `check`, `scan`, `shadow`, `view` and `matrix` read it;\n\
         # flags override it.\n\
         # Remove the `#` before a setting to change it. A list makes a sweep.\n\
         # Lengths are metres, or strings with a unit such as \"5mm\".\n",
    );
    let literal = |item: &str| {
        if item.parse::<f64>().is_ok() || item.parse::<bool>().is_ok() {
            item.to_owned()
        } else {
            format!("\"{item}\"")
        }
    };
    let mut heading = "";
    let is_listed = |key: &&Key| ![Key::Case, Key::Requirement].contains(key);
    for &key in Key::ALL.iter().filter(is_listed) {
        if heading != key.heading() {
            heading = key.heading();
            text += &format!("\n## --- {heading} ---\n");
        }
        let value = match default_text(Command::Run, key) {
            _ if key.setting().shape == Shape::Repeated => "[]".to_owned(),
            Some(list) if key.setting().shape == Shape::List && list.contains(',') => {
                format!("[{}]", list.split(',').map(literal).collect::<Vec<_>>().join(", "))
            }
            Some(default) => literal(&default),
            None => literal(key.setting().kind.placeholder()),
        };
        text += &format!("\n## {}\n", key.help());
        if let Some(command) = key.setting().only_command() {
            text += &format!("## Only for `{}`.\n", command.name());
        }
        if let choices @ [_, ..] = key.setting().choices {
            text += &format!("## One of: {}\n", choices.join(", "));
        }
        text += &format!("# {} = {value}\n", key.name());
    }
    text + "\n## To compare a few setups at a few places, end the file with [[case]] and [[requirement]]\n\
            ## tables. docs/guides/setup.md shows how.\n"
}
