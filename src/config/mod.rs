//! Settings from TOML, flags and presets, and the validated [`Plan`] that they make.

mod builtin;
mod case;
mod file;
pub mod limits;
mod optics;
mod plan;
pub mod presets;
pub mod settings;
mod sweep;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

pub use builtin::{BUILTIN, template};
pub use case::{Bias, Case, Compare, Oblique, Scene, UserShader};
pub use plan::{Experiment, Plan};

use crate::error::{Error, Result};
use crate::text::parse::{self, Parsed};
use crate::text::show;
use settings::{Kind, SETTINGS, Setting};

/// What to measure: settings by name, with the values that the command line would take.
///
/// The names are those of the flags of `depthbench run`, without the dashes in front. Values are
/// checked together, when a [`Benchmark`](crate::Benchmark) is made.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Config {
    given: BTreeMap<&'static str, Value>,
    /// A command's own defaults, which a preset overrides.
    fallback: BTreeMap<&'static str, &'static str>,
}

#[derive(Clone, Debug)]
struct Value {
    text: String,
    /// How to point at the value in a message: `--near`, or `a.toml line 3: near`.
    source: String,
}

/// The value that takes an optional setting away again.
const UNSET: &str = "none";

impl Config {
    /// The defaults of `depthbench run`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets `key` as the flag `--key value` would, replacing any earlier value.
    ///
    /// # Errors
    /// [`Error::Input`] if there is no such setting.
    pub fn set(&mut self, key: &str, value: impl Into<String>) -> Result<&mut Self> {
        let setting = settings::find(key).map_err(Error::Input)?;
        self.insert(setting, value.into(), format!("--{}", setting.key));
        Ok(self)
    }

    /// A copy with some settings changed.
    pub(crate) fn with<'a, V: Into<String>>(
        &self,
        changes: impl IntoIterator<Item = (&'a str, V)>,
    ) -> Result<Self> {
        let mut config = self.clone();
        for (key, value) in changes {
            config.set(key, value)?;
        }
        Ok(config)
    }

    /// Replaces the defaults of some settings.
    pub(crate) fn with_defaults(mut self, defaults: &[(&'static str, &'static str)]) -> Self {
        self.fallback.extend(defaults.iter().copied());
        self
    }

    fn insert(&mut self, setting: &Setting, text: String, source: String) {
        for rival in settings::rivals(setting.key) {
            self.given.remove(rival);
        }
        self.given.insert(setting.key, Value { text, source });
    }

    /// Whether the user set `key`, rather than a preset or a default.
    pub(crate) fn is_given(&self, key: &str) -> bool {
        self.given.get(key).is_some_and(|value| !is_unset(key, &value.text))
    }

    /// Whether the user set `key` to something other than its default.
    fn is_changed(&self, key: &str) -> bool {
        self.is_given(key)
            && self.text(key) != settings::exact(key).and_then(|setting| setting.default)
    }

    /// The text in force for `key`: the user's, the preset's, or the default.
    pub(crate) fn text(&self, key: &str) -> Option<&str> {
        if let Some(value) = self.given.get(key) {
            return Some(value.text.as_str()).filter(|text| !is_unset(key, text));
        }
        let preset = self.given.get("preset").and_then(|name| presets::find(&name.text).ok());
        let of_preset = |key: &str| preset.and_then(|preset| preset.value(key));
        let implied = self.is_given("matrix") && settings::FROM_MATRIX.contains(&key);
        let replaced = key == "projection" && self.is_given("shader");
        if implied || replaced || settings::rivals(key).any(|rival| self.is_given(rival)) {
            return None;
        }
        if settings::rivals(key).any(|rival| of_preset(rival).is_some()) {
            return None;
        }
        of_preset(key)
            .or_else(|| self.fallback.get(key).copied())
            .or_else(|| settings::exact(key)?.default)
    }

    /// An error about the value of `key`, saying where it came from.
    pub(crate) fn blame(&self, key: &str, cause: impl std::fmt::Display) -> Error {
        match self.given.get(key) {
            Some(value) => Error::Input(format!("{}: {cause}", value.source)),
            None => Error::Input(format!("--{key}: {cause}")),
        }
    }

    /// Parses the value of `key`, if it has one.
    pub(crate) fn get<T>(&self, key: &str, parse: impl Fn(&str) -> Parsed<T>) -> Result<Option<T>> {
        self.text(key).map(parse).transpose().map_err(|cause| self.blame(key, cause))
    }

    /// Parses the value of a setting that has a default.
    pub(crate) fn one<T>(&self, key: &str, parse: impl Fn(&str) -> Parsed<T>) -> Result<T> {
        self.get(key, parse)?.ok_or_else(|| self.blame(key, "a value is needed"))
    }

    /// Parses a list, dropping repeats. It is empty if `key` has no value.
    fn list<T: PartialEq>(&self, key: &str, item: impl Fn(&str) -> Parsed<T>) -> Result<Vec<T>> {
        let lengths = takes_lengths(key);
        let values = self.get(key, |text| parse::list(text, lengths, &item))?.unwrap_or_default();
        if values.len() > limits::CASES {
            let cause = format!("more than the limit of {} values; use fewer", limits::CASES);
            return Err(self.blame(key, cause));
        }
        let mut unique = Vec::new();
        for value in values {
            if !unique.contains(&value) {
                unique.push(value);
            }
        }
        Ok(unique)
    }

    /// The settings that shape a run's results.
    fn of_results() -> impl Iterator<Item = &'static Setting> {
        SETTINGS.iter().filter(|s| s.commands.contains('r') && !settings::LOCAL.contains(&s.key))
    }

    /// Every setting in force, defaults too, as run.json keeps them.
    pub(crate) fn resolved(&self) -> serde_json::Map<String, serde_json::Value> {
        let scalar = |text: &str| match serde_json::from_str::<serde_json::Value>(text) {
            Ok(value) if value.is_number() || value.is_boolean() => value,
            _ => text.trim().into(),
        };
        let entry = |setting: &Setting| {
            let text = self.text(setting.key)?;
            let value = match setting.kind {
                Kind::List | Kind::Switches => text.split(',').map(scalar).collect(),
                Kind::Text => text.into(),
                Kind::One | Kind::Switch => scalar(text),
            };
            Some((setting.key.to_owned(), value))
        };
        Self::of_results().filter(|setting| setting.key != "preset").filter_map(entry).collect()
    }

    /// Reads back what [`Self::resolved`] gave.
    pub(crate) fn from_resolved(map: &serde_json::Map<String, serde_json::Value>) -> Result<Self> {
        let scalar = |v: &serde_json::Value| v.as_str().map_or_else(|| v.to_string(), Into::into);
        let text = |key, value: &serde_json::Value| match value.as_array() {
            Some(items) => join(key, items.iter().map(scalar).collect()),
            None => scalar(value),
        };
        Self::new().with(map.iter().map(|(key, value)| (key.as_str(), text(key, value))))
    }

    /// The command that repeats this run with no config file.
    pub(crate) fn command(&self) -> String {
        let mut words = vec!["depthbench".to_owned(), "run".to_owned()];
        for setting in Self::of_results() {
            if let Some(value) = self.given.get(setting.key) {
                words.extend(setting.words(&value.text));
            }
        }
        show::command_line(words.iter().map(String::as_str))
    }
}

fn is_unset(key: &str, text: &str) -> bool {
    text.trim().eq_ignore_ascii_case(UNSET)
        && settings::exact(key).is_some_and(|s| s.default.is_none() && s.key != "out")
}

fn takes_lengths(key: &str) -> bool {
    settings::exact(key).is_some_and(|setting| setting.value == "LENGTH")
}

/// The items of an array as one list, spaced if `0,1` would otherwise be ambiguous.
fn join(key: &str, items: Vec<String>) -> String {
    let tight = items.join(",");
    if parse::decimal_comma(&tight, takes_lengths(key)).is_some() {
        items.join(", ")
    } else {
        tight
    }
}
