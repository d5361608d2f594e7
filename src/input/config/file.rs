//! Config files: TOML whose keys are the flags' names.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use toml::{Spanned, Value};

use super::layers::{Config, Source, join};
use super::tables::{Table, TableKind};
use super::{BUILTIN, find_key};
use crate::common::{Error, Result, limits, refuse};
use crate::input::settings::{Key, Repeated, Shape, ValueKind};
use crate::text::{decode, names, show};

/// The most tables of one kind.
const MOST_TABLES: usize = 100;

type Entries = BTreeMap<Spanned<String>, Value>;

#[derive(Deserialize)]
struct Tables {
    #[serde(default)]
    case: Vec<Spanned<Entries>>,
    #[serde(default)]
    requirement: Vec<Spanned<Entries>>,
}

/// The text of a config, and where it is from.
struct ConfigFile<'a> {
    text: &'a str,
    name: &'a str,
    /// A path in the config is relative to this.
    folder: Option<&'a Path>,
}

impl Config {
    /// Reads a TOML file or, if there is no such file, the built-in config of that name.
    ///
    /// # Errors
    /// [`Error::Input`] if there is neither, or the file is not a config.
    pub fn load(path_or_name: impl AsRef<Path>) -> Result<Self> {
        let path = path_or_name.as_ref();
        let name = path.display().to_string();
        if path.exists() && !path.is_dir() {
            let text = decode::read(path, limits::FILE_BYTES)?;
            return ConfigFile { text: &text, name: &name, folder: path.parent() }.parse();
        }
        match BUILTIN.iter().find(|(builtin, _)| builtin.eq_ignore_ascii_case(&name)) {
            Some((name, text)) => ConfigFile { text, name, folder: None }.parse(),
            None if path.is_dir() => refuse!(
                "{} is a folder, not a config; `run --resume` finishes a run in it, and `report` \
                 shows one",
                show::quoted(&name)
            ),
            None => refuse!(
                "{} is neither a file nor a built-in config; {}The built-in ones are {}",
                show::quoted(&name),
                names::guess(&name, BUILTIN.iter().map(|b| (b.0, b.0))),
                BUILTIN.map(|(name, _)| name).join(", ")
            ),
        }
    }

    /// Reads the text of a TOML config.
    ///
    /// # Errors
    /// [`Error::Input`] if it is not TOML or has an unknown key.
    pub fn from_toml(text: &str) -> Result<Self> {
        ConfigFile { text, name: "config", folder: None }.parse()
    }
}

impl ConfigFile<'_> {
    /// Counted from 0.
    fn line_of(&self, byte: usize) -> usize {
        self.text.bytes().take(byte).filter(|&b| b == b'\n').count()
    }

    fn place_of<T>(&self, item: &Spanned<T>) -> String {
        format!("{} line {}", self.name, self.line_of(item.span().start) + 1)
    }

    fn not_toml(&self, error: toml::de::Error) -> Error {
        let line = self.line_of(error.span().map_or(0, |span| span.start));
        Error::Input(format!(
            "{} line {}: {} is not valid TOML: {}. Put names and values with units in straight \
             quotes and lists in brackets, and use a decimal point, never a comma, which is \
             ambiguous",
            self.name,
            line + 1,
            show::quoted(self.text.lines().nth(line).unwrap_or_default()),
            error.message().trim_end()
        ))
    }

    fn parse(&self) -> Result<Config> {
        let mut entries: Entries = toml::from_str(self.text).map_err(|e| self.not_toml(e))?;
        let are_tables =
            |value: &Value| value.as_array().is_some_and(|items| items.iter().all(Value::is_table));
        entries.retain(|key, value| {
            !(TableKind::NAMES.contains(&&**key.get_ref()) && are_tables(value))
        });
        let mut config = self.settings(entries, None)?;

        let tables: Tables = toml::from_str(self.text).map_err(|e| self.not_toml(e))?;
        for (kind, tables) in
            [(TableKind::Case, tables.case), (TableKind::Requirement, tables.requirement)]
        {
            if let Some(extra) = tables.get(MOST_TABLES) {
                let place = self.place_of(extra);
                refuse!(
                    "{place}: more than the limit of {MOST_TABLES} [[{kind}]] tables; split the file"
                );
            }
            for table in tables {
                let table = self.table(kind, table, &config.tables)?;
                config.tables.push(table);
            }
        }
        config.file_with_tables = config.has_tables().then(|| self.name.to_owned());
        Ok(config)
    }

    fn table(
        &self,
        kind: TableKind,
        entries: Spanned<Entries>,
        earlier: &[Table],
    ) -> Result<Table> {
        let place = self.place_of(&entries);
        let mut entries = entries.into_inner();
        let Some((key, value)) = entries.remove_entry("name") else {
            refuse!("{place}: this [[{kind}]] has no name; add one, as in `name = \"near\"`");
        };
        let line = self.place_of(&key);
        let Some(name) = value.as_str().map(str::trim).filter(|name| !name.is_empty()) else {
            refuse!("{line}: a name must be text that is not empty; write it in quotes");
        };
        // A name is written as it is shown, so two must differ there too.
        let is_same = |other: &&Table| {
            other.kind == kind && show::printable(&other.name) == show::printable(name)
        };
        if let Some(other) = earlier.iter().find(is_same) {
            refuse!(
                "{line}: the name {} is used twice, also by the [[{kind}]] at {}; rename one",
                show::quoted(name),
                other.place
            );
        }
        Ok(Table {
            kind,
            name: name.to_owned(),
            place,
            given: self.settings(entries, Some(kind))?.given,
        })
    }

    /// The keys of one table, or else those of the top level.
    fn settings(&self, entries: Entries, table: Option<TableKind>) -> Result<Config> {
        let mut entries: Vec<_> = entries.into_iter().collect();
        entries.sort_by_key(|(key, _)| key.span().start);
        let mut config = Config::new();
        for (key, value) in entries {
            let place = self.place_of(&key);
            let mut items = Vec::new();
            if !flatten(&value, &mut items) {
                if key.get_ref() == Key::Accept.name() {
                    refuse!(
                        "{place}: this is a list of accepted findings, and no config; give it to \
                         scan with --accept"
                    );
                }
                refuse!(
                    "{place}: {} is a table; write every setting at the top level, as `near = 0.1`. \
                     The only tables are [[case]] and [[requirement]], with two brackets",
                    show::quoted(key.get_ref())
                );
            }
            let key = find_key(key.get_ref())
                .map_err(|reason| Error::Input(format!("{place}: {reason}")))?;
            if let Some(kind) = TableKind::ALL.iter().find(|kind| kind.selector() == key) {
                refuse!(
                    "{place}: {kind} is not a key; write a table [[{kind}]], and choose it with --{kind}"
                );
            }
            if let Some(table) = table.filter(|table| !table.takes(key)) {
                refuse!("{place}: {}", table.refusal(key));
            }
            // A switch that is off says nothing against its alternative.
            let has_alternative = key.alternatives().next().is_some();
            if has_alternative && value.as_bool() == Some(false) {
                continue;
            }
            for same in key.alternatives().chain([key]) {
                if let Some(Source::File(earlier)) = config.given.get(&same).map(|v| &v.source) {
                    let (key, same) = (key.name(), same.name());
                    refuse!("{place}: {key} repeats {earlier}: {same}; keep one of them");
                }
            }
            let integers = value.as_array().is_some_and(|a| a.iter().all(Value::is_integer));
            let setting = key.setting();
            if let (ValueKind::File | ValueKind::InputFolder, Some(folder)) =
                (setting.kind, self.folder)
            {
                items.iter_mut().for_each(|path| *path = folder.join(&path).display().to_string());
            }
            let text = match setting.kind {
                _ if setting.shape == Shape::Repeated => items.join(Repeated::SEPARATOR),
                ValueKind::ImageSize if integers && items.len() == 2 => items.join("x"),
                _ => join(key, &items),
            };
            config.insert(key, text, Source::File(place));
        }
        Ok(config)
    }
}

/// Collects the scalars of a value as text. False if it holds a table.
fn flatten(value: &Value, items: &mut Vec<String>) -> bool {
    match value {
        Value::Table(_) => return false,
        Value::Array(values) => return values.iter().all(|value| flatten(value, items)),
        Value::String(text) => items.push(text.clone()),
        Value::Float(number) => items.push(show::number(*number)),
        other => items.push(other.to_string()),
    }
    true
}
