//! A config as run.json records it.

use serde_json::{Map, Value};

use super::find_key;
use super::layers::{Config, Source, default_text, join};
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
        let scalar = |text: &str| match serde_json::from_str::<Value>(text) {
            Ok(value) if value.is_number() || value.is_boolean() => value,
            _ => text.trim().into(),
        };
        let cases = self.sweep().map(|sweep| sweep.cases).unwrap_or_default();
        let entry = |key: Key| {
            let setting = key.setting();
            let has_lengths = matches!(setting.kind, ValueKind::Length | ValueKind::Lengths(_));
            let is_decided = DECIDED
                .iter()
                .any(|open| self.is_open(*open) && open.with_twin().any(|twin| twin == key));
            let text = if is_decided
                && (self.is_given(Key::Preset) || [Key::Clip, Key::LogC].contains(&key))
            {
                let texts =
                    distinct(cases.iter().map(|case| case.given.among_defaults().text(key)));
                let [only] = <[String; 1]>::try_from(texts).ok()?;
                Some(only).filter(|text| text != UNSET)?
            } else if self.unit_of(key) != Unit::Metre && (has_lengths || key == Key::ObliquePlane)
            {
                self.text_in_metres(key)?
            } else if key == Key::Snap && self.is_mentioned(key) && !self.is_given(key) {
                // Unlike no value, `none` asks for no `safe_gap_snapped`.
                UNSET.to_owned()
            } else {
                self.text(key)?
            };
            let value = match setting.shape {
                Shape::List => text.split(',').map(scalar).collect(),
                Shape::One if setting.kind.is_text() => text.into(),
                Shape::One => scalar(&text),
            };
            Some((setting.name.to_owned(), value))
        };
        recorded_keys().filter_map(entry).collect()
    }

    /// Reads what [`Self::to_record`] gave.
    pub(crate) fn from_record(record: &Map<String, Value>) -> Result<Self> {
        let scalar = |value: &Value| value.as_str().map_or_else(|| value.to_string(), Into::into);
        let mut config = Self::new();
        for (name, value) in record {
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
        recorded_keys().any(|key| self.given.contains_key(&key))
    }

    /// The command that repeats this run without a config file.
    pub(crate) fn command_line(&self) -> String {
        let mut words = vec!["depthbench".to_owned(), "run".to_owned()];
        for key in recorded_keys() {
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
