//! A config as run.json records it.

use serde_json::{Map, Value};

use super::find_key;
use super::layers::{Config, Source, default_text, join};
use super::tables::{Table, TableKind};
use crate::common::{Error, Result, distinct};
use crate::input::case::DECIDED;
use crate::input::settings::{Command, Key, Shape, UNSET, ValueKind};
use crate::text::show;
use crate::text::units::Unit;

/// The settings that can move the results of a run.
fn recorded_keys() -> impl Iterator<Item = Key> {
    Key::ALL.iter().copied().filter(|key| {
        let setting = key.setting();
        setting.commands.contains(&Command::Run) && !setting.local
    })
}

impl Config {
    /// Every setting in force, defaults too. One that the preset decides is left out if it differs
    /// between the cases. A bare length is in metres.
    pub(crate) fn to_record(&self) -> Map<String, Value> {
        if !self.has_tables() {
            return self.entries(recorded_keys());
        }
        // A default that was recorded would count as given, and so change what the tables mean.
        let is_kept = |key: &Key| {
            self.is_mentioned(*key) || !TableKind::ALL.iter().any(|kind| kind.takes(*key))
        };
        let mut record = self.under([]).entries(recorded_keys().filter(is_kept));
        for &kind in TableKind::ALL {
            let of_table = |table: &Table| {
                let keys = table.given.keys().copied().filter(|key| !self.is_overridden(*key));
                let name = ("name".to_owned(), table.name.clone().into());
                Value::Object([name].into_iter().chain(self.under([table]).entries(keys)).collect())
            };
            let tables: Vec<_> = self.chosen(kind).into_iter().flatten().map(of_table).collect();
            record.extend((!tables.is_empty()).then(|| (kind.to_string(), tables.into())));
        }
        record
    }

    fn entries(&self, keys: impl Iterator<Item = Key>) -> Map<String, Value> {
        let scalar = |text: &str| match serde_json::from_str::<Value>(text) {
            Ok(value) if value.is_number() || value.is_boolean() => value,
            _ => text.trim().into(),
        };
        let cases = self.sweep().map(|sweep| sweep.cases).unwrap_or_default();
        let has_tables = self.file_with_tables.is_some();
        let entry = |key: Key| {
            let setting = key.setting();
            let has_lengths = matches!(setting.kind, ValueKind::Length | ValueKind::Lengths(_));
            let is_decided = DECIDED
                .iter()
                .any(|open| self.is_open(*open) && open.with_twin().any(|twin| twin == key));
            let text = if is_decided
                && !has_tables
                && (self.is_given(Key::Preset) || [Key::Clip, Key::LogC].contains(&key))
            {
                let texts =
                    distinct(cases.iter().map(|case| case.given.among_defaults().text(key)));
                let [only] = <[String; 1]>::try_from(texts).ok()?;
                Some(only).filter(|text| text != UNSET)?
            } else if self.unit_of(key) != Unit::Metre && (has_lengths || key == Key::ObliquePlane)
            {
                self.text_in_metres(key)?
            } else if (key == Key::Snap || has_tables)
                && self.is_mentioned(key)
                && !self.is_given(key)
            {
                // Unlike no value, `none` asks for no `safe_gap_snapped`, or undoes a top-level key.
                UNSET.to_owned()
            } else {
                self.text(key)?
            };
            let value = match setting.shape {
                Shape::List => text.split(',').map(scalar).collect(),
                Shape::Repeated => text.into(),
                Shape::One if setting.kind.is_text() => text.into(),
                Shape::One => scalar(&text),
            };
            Some((setting.name.to_owned(), value))
        };
        keys.filter_map(entry).collect()
    }

    /// Reads what [`Self::to_record`] gave.
    pub(crate) fn from_record(record: &Map<String, Value>) -> Result<Self> {
        let scalar = |value: &Value| value.as_str().map_or_else(|| value.to_string(), Into::into);
        let mut config = Self::new();
        for (name, value) in record {
            if let Ok(kind) = TableKind::parse(name) {
                for table in value.as_array().into_iter().flatten() {
                    let mut entries = table.as_object().cloned().unwrap_or_default();
                    let name = entries.remove("name").as_ref().map(scalar).unwrap_or_default();
                    let given = Self::from_record(&entries)?.given;
                    config.tables.push(Table { kind, name, place: "run.json".to_owned(), given });
                }
                config.file_with_tables = Some("run.json".to_owned());
                continue;
            }
            let key = find_key(name).map_err(Error::Input)?;
            let text = match value.as_array() {
                Some(items) => join(key, &items.iter().map(scalar).collect::<Vec<_>>()),
                None => scalar(value),
            };
            config.insert(key, text, Source::EarlierRun);
        }
        Ok(config)
    }

    /// Whether the user gave any setting that can move a result.
    pub(crate) fn says_what_to_measure(&self) -> bool {
        self.has_tables() || recorded_keys().any(|key| self.given.contains_key(&key))
    }

    /// The command that repeats this run. It needs the config file only if that has tables.
    pub(crate) fn command_line(&self) -> String {
        let mut words = vec!["depthbench".to_owned(), "run".to_owned()];
        words.extend(self.file_with_tables.clone());
        let is_needed = |key: &Key| !self.has_tables() || self.is_overridden(*key);
        for key in recorded_keys().chain([Key::Case, Key::Requirement]).filter(is_needed) {
            let Some(value) = self.given.get(&key) else { continue };
            // A config may hold this default where a flag would be refused for having no effect.
            let is_idle_default = key == Key::OrthoHeight
                && default_text(Command::Run, key).as_ref() == Some(&value.text);
            if !is_idle_default || value.source == Source::Flag {
                words.extend(key.setting().words(&value.text));
            }
        }
        show::command_line(words.iter().map(String::as_str))
    }
}
