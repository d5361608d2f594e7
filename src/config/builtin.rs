//! The configs that ship inside the binary.

use super::settings::{Kind, SETTINGS};

/// Each built-in config's name and text.
pub const BUILTIN: [(&str, &str); 8] = [
    ("quick", include_str!("../../configs/quick.toml")),
    ("default", include_str!("../../configs/default.toml")),
    ("full", include_str!("../../configs/full.toml")),
    ("ci", include_str!("../../configs/ci.toml")),
    ("ordering", include_str!("../../configs/ordering.toml")),
    ("early-z", include_str!("../../configs/early-z.toml")),
    ("large-quads", include_str!("../../configs/large-quads.toml")),
    ("oblique", include_str!("../../configs/oblique.toml")),
];

/// A config that lists every setting with its help, commented out at its default.
pub fn template() -> String {
    let mut text = String::from(
        "# A depthbench config. Run it with `depthbench run FILE`; flags override it.\n\
         # Remove the `#` before a setting to change it. A list makes a sweep.\n\
         # Lengths are metres, or strings with a unit such as \"5mm\".\n",
    );
    let literal = |item: &str| match item.parse::<f64>().is_ok() || item.parse::<bool>().is_ok() {
        true => item.to_owned(),
        false => format!("\"{item}\""),
    };
    let mut group = "";
    for setting in SETTINGS.iter().filter(|setting| setting.commands.contains('r')) {
        if std::mem::replace(&mut group, setting.group) != setting.group {
            text += &format!("\n## --- {group} ---\n");
        }
        let value = match setting.default {
            Some(list) if setting.kind == Kind::List && list.contains(',') => {
                format!("[{}]", list.split(',').map(literal).collect::<Vec<_>>().join(", "))
            }
            Some(default) => literal(default),
            None => literal(setting.value),
        };
        text += &format!("\n## {}\n# {} = {value}\n", setting.help, setting.key);
    }
    text
}
