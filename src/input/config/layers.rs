//! The text of each setting: the user's, or else the default. A preset decides later, in each case.

use std::collections::BTreeMap;

use super::find_key;
use super::tables::Table;
use crate::common::{Error, Result};
use crate::engine::Engine;
use crate::input::case::DECIDED;
use crate::input::paste::{PastedMatrix, StorageOrder};
use crate::input::settings::{
    CameraSettings, CaseSettings, Command, Invalid, Key, Repeated, SceneKind, Settings, Shape,
    UNSET, ValueKind,
};
use crate::text::names::fold;
use crate::text::parse;
use crate::text::show::{numbers, round_to};
use crate::text::units::Unit;

/// What to measure: settings by name, with the values that the command line would take.
///
/// The names are those of the flags of `depthbench run`, without the dashes in front. Values are
/// checked together, when a [`Benchmark`](crate::Benchmark) or a [`Question`](crate::Question) is
/// made. A file can also have `[[case]]` and `[[requirement]]` tables, and [`Config::set`] overrides
/// those as a flag does.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Config {
    pub(super) given: BTreeMap<Key, GivenValue>,
    /// The keys that were asked for, and that the command does not take.
    pub(super) ignored: Vec<(Key, Source)>,
    /// The command whose defaults apply.
    pub(super) command: Command,
    /// The values of a case that neither the user nor a preset gives.
    pub(super) defaults: CaseSettings,
    pub(super) tables: Vec<Table>,
    /// If it has tables, or was made from one that has: the name of its file.
    pub(super) file_with_tables: Option<String>,
}

#[derive(Clone, Debug)]
pub(super) struct GivenValue {
    pub text: String,
    pub source: Source,
}

/// Where a value came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    Flag,
    /// [`Config::set`].
    Library,
    /// A config file. It holds the name and the line, as in `a.toml line 3`.
    File(String),
    /// run.json, which lists the defaults too.
    EarlierRun,
}

/// The value that `command` gives `key` unless the user or a preset gives another.
pub fn default_text(command: Command, key: Key) -> Option<String> {
    default_among(&CaseSettings::default(), command, key)
}

fn default_among(defaults: &CaseSettings, command: Command, key: Key) -> Option<String> {
    let own = match (command, key) {
        (Command::Run, Key::Projection) => "standard,reversed,infinite,reversed-infinite,log",
        (Command::Run, Key::Format) => "d16,d24,d32f",
        (Command::Check, Key::Gap) => UNSET,
        (Command::Matrix, Key::Format) => "d32f",
        (Command::View, Key::Format) => "d16",
        (Command::View, Key::Distance) => "100",
        (Command::View, Key::Gap) => "0.01",
        _ => &defaults.among_defaults().text(key),
    };
    (own != UNSET).then(|| own.to_owned())
}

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
        self.insert(find_key(key).map_err(Error::Input)?, value.into(), Source::Library);
        Ok(self)
    }

    pub(crate) fn insert(&mut self, key: Key, mut text: String, source: Source) {
        if let Some(earlier) = self.given.get(&key)
            && key.setting().shape == Shape::Repeated
            && source == Source::Flag
        {
            text = [&*earlier.text, &text].join(Repeated::SEPARATOR);
        }
        for alternative in key.alternatives() {
            self.given.remove(&alternative);
        }
        self.given.insert(key, GivenValue { text, source });
    }

    /// The same config with the defaults of `command`, and without the keys that it does not take.
    pub(crate) fn for_command(&self, command: Command) -> Self {
        let ignored = self.keys_ignored_by(command);
        Self { command, ignored, ..self.clone() }
            .keeping(|key| key.setting().commands.contains(&command))
    }

    pub(super) fn keys_ignored_by(&self, command: Command) -> Vec<(Key, Source)> {
        let is_ignored =
            |key: Key| !key.setting().commands.contains(&command) && self.asks_for(key);
        let own = self.given.iter().filter(|(key, _)| is_ignored(**key));
        let own = own.map(|(key, value)| (*key, value.source.clone()));
        self.ignored.iter().cloned().chain(own).collect()
    }

    /// The keys that a config file gives, in its tables too.
    pub(crate) fn keys_of_file(&self) -> impl Iterator<Item = Key> {
        let all = self.tables.iter().flat_map(|table| &table.given).chain(&self.given);
        all.filter(|(_, value)| matches!(value.source, Source::File(_))).map(|(key, _)| *key)
    }

    fn keeping(mut self, is_kept: impl Fn(Key) -> bool) -> Self {
        let of_tables = self.tables.iter_mut().map(|table| &mut table.given);
        of_tables.chain([&mut self.given]).for_each(|given| given.retain(|key, _| is_kept(*key)));
        self
    }

    /// The same config, with `defaults` in place of those of the table of settings.
    pub(crate) fn with_defaults(self, defaults: CaseSettings) -> Self {
        Self { defaults, ..self }
    }

    /// Where the value of `key` came from, if it is not the preset's or the default.
    pub(super) fn source(&self, key: Key) -> Option<&Source> {
        let value = self.given.get(&key)?;
        (!is_unset(key, &value.text)).then_some(&value.source)
    }

    /// Whether the user set `key`, even to its default.
    pub(crate) fn is_given(&self, key: Key) -> bool {
        self.source(key).is_some()
    }

    /// Whether the user set `key`, or took it away with `none`.
    pub(crate) fn is_mentioned(&self, key: Key) -> bool {
        self.given.contains_key(&key)
    }

    /// Whether the user left `key` to the preset, the unit or the device.
    pub(super) fn is_open(&self, key: Key) -> bool {
        let has_own_default =
            self.defaults.among_defaults().text(key) != Settings::default().text(key);
        // A preset has a perspective projection of its own, which may be reversed.
        let asks_for_perspective = key == Key::Projection
            && self.is_given(Key::Preset)
            && self.given.get(&key).is_some_and(|value| fold(&value.text) == "perspective");
        let is_replaced = (key == Key::Projection && self.is_given(Key::Shader))
            || key.alternatives().any(|other| self.is_given(other));
        DECIDED.contains(&key)
            && key.setting().commands.contains(&self.command)
            && (!self.is_mentioned(key) || asks_for_perspective)
            && !has_own_default
            && !is_replaced
    }

    /// The unit of a bare length in the value of `key`. Only what the user wrote is in their unit.
    pub(crate) fn unit_of(&self, key: Key) -> Unit {
        let unit = self.given.get(&Key::Unit).and_then(|unit| Unit::from_name(&unit.text).ok());
        match self.source(key) {
            None | Some(Source::EarlierRun) => Unit::Metre,
            Some(_) => unit.unwrap_or(Unit::Metre),
        }
    }

    /// The same config without the user's value for `key`.
    pub(crate) fn without(self, key: Key) -> Self {
        self.keeping(|other| other != key)
    }

    /// The text in force for `key`, if it has a value.
    pub(crate) fn text(&self, key: Key) -> Option<String> {
        if let Some(value) = self.given.get(&key) {
            return self.is_given(key).then(|| value.text.clone());
        }
        let is_replaced = (key.setting().fixed_by_matrix && self.is_given(Key::Matrix))
            || (key == Key::Projection && self.is_given(Key::Shader))
            || key.alternatives().any(|other| self.is_given(other));
        match key {
            _ if is_replaced => None,
            Key::Scene if self.is_given(Key::EyeHeight) => Some(SceneKind::Ground.to_string()),
            Key::Scene if self.is_given(Key::LineWidth) => Some(SceneKind::Lines.to_string()),
            Key::Scene if self.is_given(Key::Angle) && !self.is_given(Key::Gap) => {
                Some(SceneKind::Crossing.to_string())
            }
            Key::Origin | Key::Look if let Some(text) = self.of_view_projection(key) => Some(text),
            // A preset will choose one, and a table is one case, so the lists of `run` do not apply.
            Key::Projection | Key::Format
                if self.is_given(Key::Preset) || self.file_with_tables.is_some() =>
            {
                Some(Settings::default().text(key))
            }
            _ => default_among(&self.defaults, self.command, key),
        }
    }

    /// The origin or the direction of the camera, if the user's matrix is a view-projection.
    fn of_view_projection(&self, key: Key) -> Option<String> {
        let named = |key| self.given.get(&key).map(|value| value.text.as_str());
        let order = named(Key::MatrixOrder).and_then(|text| StorageOrder::parse(text).ok());
        let view = PastedMatrix::parse(named(Key::Matrix)?).ok()?.view(order)?;
        let engine = |key| Engine::parse(named(key)?).ok();
        let unit = CameraSettings {
            preset: engine(Key::Preset),
            matrix_from: engine(Key::MatrixFrom),
            unit: named(Key::Unit).and_then(|text| Unit::from_name(text).ok()),
            ..CameraSettings::default()
        }
        .matrix_unit();
        let vector =
            if key == Key::Origin { view.eye? * unit.to_metres(1.0) } else { view.direction };
        Some(numbers(&vector.to_array().map(|part| round_to(part, 7))))
    }

    /// An error about the value of `key`, which says where that value came from.
    pub(crate) fn blame(&self, key: Key, reason: impl std::fmt::Display) -> Error {
        match self.source(key) {
            Some(Source::File(place)) => Error::Input(format!("{place}: {}: {reason}", key.name())),
            _ => Error::Input(format!("--{}: {reason}", key.name())),
        }
    }

    /// The error for settings of this config that make no case.
    pub(crate) fn error(&self, Invalid { key, reason }: Invalid) -> Error {
        match key {
            // The two planes are at fault together, and the user may have given only one.
            Some(Key::Far) if !self.is_given(Key::Far) => self.blame(Key::Near, reason),
            Some(key) => self.blame(key, reason),
            None => Error::Input(reason),
        }
    }
}

/// Whether `text` takes the setting away. Only one without a default can be, and `none` is a
/// valid name for a folder.
pub(super) fn is_unset(key: Key, text: &str) -> bool {
    text.trim().eq_ignore_ascii_case(UNSET)
        && default_text(Command::Run, key).is_none()
        && key.setting().kind != ValueKind::Folder
}

/// The items of an array as one list, with spaces if `0,1` would otherwise be ambiguous.
pub(super) fn join(key: Key, items: &[String]) -> String {
    let tight = items.join(",");
    let of_lengths = key.setting().kind == ValueKind::Length || key == Key::SplitAt;
    if parse::decimal_comma(&tight, of_lengths).is_some() { items.join(", ") } else { tight }
}
