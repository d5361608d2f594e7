//! Parses the text of a config, and multiplies its lists into cases.

use super::layers::{Config, Source, is_unset};
use crate::common::{Result, distinct, limits};
use crate::engine::Engine;
use crate::input::case::Case;
use crate::input::settings::{CaseSettings, Key, RunSettings, Settings, Shape, ValueKind};
use crate::projection::Projection;
use crate::text::parse::{self, Parsed};
use crate::text::show;
use crate::text::units::Unit;

/// The cases of a config.
pub struct Sweep {
    /// No two of them measure the same thing.
    pub cases: Vec<Case>,
    /// The first setting whose list gives more than one case.
    pub varies: Option<Key>,
}

impl Config {
    pub(crate) fn run_settings(&self) -> Result<RunSettings> {
        Ok(self.settings_outside_cases()?.run)
    }

    /// The settings that are not part of a case. Those of a case are left at their defaults.
    pub(crate) fn settings_outside_cases(&self) -> Result<Settings> {
        let mut settings = Settings::default();
        for &key in Key::ALL.iter().filter(|key| !key.is_of_case()) {
            if let Some(text) = self.text(key) {
                settings
                    .read(key, &text, self.unit_of(key))
                    .map_err(|reason| self.blame(key, reason))?;
            }
        }
        Ok(settings)
    }

    /// The engine of the preset.
    pub(crate) fn preset(&self) -> Result<Option<Engine>> {
        Ok(self.values(Key::Preset)?[0].case.camera.preset)
    }

    /// The value of one setting of a case, among defaults. Of a list it is the first.
    pub(crate) fn first_value(&self, key: Key) -> Result<CaseSettings> {
        Ok(self.values(key)?.swap_remove(0).case)
    }

    /// One config for each position that `origin` lists, as `scan` takes several.
    pub(crate) fn for_each_origin(&self) -> Vec<Self> {
        let Some(given) = self.given.get(&Key::Origin).filter(|_| self.asks_for(Key::Origin))
        else {
            return Vec::new();
        };
        let coordinates: Vec<_> = given.text.split(',').collect();
        if !coordinates.len().is_multiple_of(3) || given.source == Source::Flag {
            return vec![self.clone()];
        }
        let with_origin = |position: &[&str]| {
            let mut config = self.clone();
            config.insert(Key::Origin, position.join(","), given.source.clone());
            config
        };
        coordinates.chunks(3).map(with_origin).collect()
    }

    /// One case for each combination of the values in the lists.
    pub(super) fn sweep(&self) -> Result<Sweep> {
        let mut combinations = vec![Settings::default()];
        for key in CaseSettings::keys() {
            let values = self.values(key)?;
            let total = combinations.len() * values.len();
            if total > limits::CASES {
                let reason = format!(
                    "this list takes the sweep to {total} cases, and the limit is {}; shorten a \
                     list, or split the run",
                    limits::CASES
                );
                return Err(self.blame(key, reason));
            }
            let mut longer = Vec::with_capacity(total);
            for combination in &combinations {
                for value in &values {
                    longer.push_mut(combination.clone()).copy(key, value);
                }
            }
            combinations = longer;
        }

        let open: Vec<_> = CaseSettings::keys().filter(|key| self.is_open(*key)).collect();
        let to_case = |Settings { mut case, .. }| {
            case.open.clone_from(&open);
            case.camera.apply_origin_distance();
            // Whether an orthographic camera is reversed is for its engine to say.
            if case.camera.projection == Projection::Ortho {
                case.open.push(Key::Projection);
            }
            Case::new(case).map_err(|invalid| self.error(invalid))
        };
        let cases = distinct(combinations.into_iter().map(to_case).collect::<Result<Vec<_>>>()?);
        let varies = match &cases[..] {
            [first, .., last] => match last.given.flags_from(&first.given).first() {
                Some((Key::Origin, _)) => Some(Key::OriginDistance),
                other => other.map(|(key, _)| *key),
            },
            _ => None,
        };
        Ok(Sweep { cases, varies })
    }

    /// The text of `key` with every length in metres, if it can be parsed.
    pub(super) fn text_in_metres(&self, key: Key) -> Option<String> {
        let values = if key.is_of_case() {
            self.values(key).ok()?
        } else {
            vec![Settings { run: self.run_settings().ok()?, ..Settings::default() }]
        };
        let items: Vec<_> = values.iter().map(|settings| settings.text(key)).collect();
        Some(items.join(","))
    }

    /// The values of `key` without repeats. Each is held in otherwise default settings.
    fn values(&self, key: Key) -> Result<Vec<Settings>> {
        let Some(text) = self.text(key) else {
            let mut settings = Settings::default();
            settings.unset(key);
            if key == Key::Projection {
                settings.case.camera.projection = if self.is_given(Key::Shader) {
                    Projection::Shader
                } else {
                    Projection::Matrix
                };
            }
            return Ok(vec![settings]);
        };
        let setting = key.setting();
        let items = match setting.shape {
            Shape::One | Shape::Repeated => Ok(vec![text]),
            Shape::List if setting.kind == ValueKind::Length => {
                with_ranges_expanded(&text, self.unit_of(key))
            }
            Shape::List => parse::list(&text, false, |item| Ok(item.into())),
        };
        let items = items.map_err(|reason| self.blame(key, reason))?;
        if items.len() > limits::CASES {
            let reason = format!("more than the limit of {} values; use fewer", limits::CASES);
            return Err(self.blame(key, reason));
        }
        let mut values = Vec::new();
        for item in items {
            let mut settings = Settings::default();
            if is_unset(key, &item) {
                settings.unset(key);
            } else {
                settings
                    .read(key, &item, self.unit_of(key))
                    .map_err(|reason| self.blame(key, reason))?;
            }
            values.push(settings);
        }
        Ok(distinct(values))
    }
}

/// The items of a list of lengths, with the values of each range in its place.
fn with_ranges_expanded(text: &str, unit: Unit) -> Parsed<Vec<String>> {
    let mut items = Vec::new();
    for item in parse::list(text, true, |item| Ok(item.to_owned()))? {
        if items.len() > limits::CASES {
            break;
        } else if item.contains("..") {
            let values = parse::lengths(&item, unit, limits::CASES as u32)?;
            items.extend(values.into_iter().map(|metres| show::number(metres) + "m"));
        } else {
            items.push(item);
        }
    }
    Ok(items)
}
