//! The `[[case]]` and `[[requirement]]` tables of a config. Each lies over the top-level keys, and
//! under the flags.

use std::collections::BTreeMap;

use super::layers::{Config, GivenValue, Source};
use crate::common::{Error, Result, refuse};
use crate::input::settings::Key;
use crate::text::names::{guess, named};
use crate::text::show::quoted;

named! {
    pub enum TableKind as "table" {
        Case = "case",
        Requirement = "requirement",
    }
}

/// One `[[case]]` or `[[requirement]]`.
#[derive(Clone, Debug)]
pub struct Table {
    pub kind: TableKind,
    pub name: String,
    /// The file and the line of its header.
    pub place: String,
    pub given: BTreeMap<Key, GivenValue>,
}

/// One case at one requirement.
pub struct Cell {
    /// Each is `None` if the config has no such tables.
    pub case: Option<String>,
    pub requirement: Option<String>,
    /// It has no tables.
    pub config: Config,
}

impl TableKind {
    /// The setting that chooses one table of this kind.
    pub fn selector(self) -> Key {
        match self {
            Self::Case => Key::Case,
            Self::Requirement => Key::Requirement,
        }
    }

    pub fn takes(self, key: Key) -> bool {
        let is_of_scene = key.heading() == Key::Scene.heading();
        match self {
            // With a unit of its own, a case would change the lengths of the requirements.
            Self::Case => key.is_of_case() && !is_of_scene && key != Key::Unit,
            Self::Requirement => {
                let of_place = [Key::Origin, Key::OriginDistance, Key::Look, Key::LookAt];
                (is_of_scene && ![Key::Trials, Key::Seed].contains(&key))
                    || of_place.contains(&key)
                    || key == Key::PolygonOffset
            }
        }
    }

    /// Why `key` cannot stand in such a table, and where it can.
    pub fn refusal(self, key: Key) -> String {
        let other = Self::ALL.iter().find(|other| other.takes(key));
        let or_table = other.map(|other| format!("into a [[{other}]], or ")).unwrap_or_default();
        format!(
            "{} is not a key of a [[{self}]]; move it {or_table}above the first table",
            key.name()
        )
    }
}

impl Config {
    pub(crate) fn has_tables(&self) -> bool {
        !self.tables.is_empty()
    }

    pub(crate) fn has_requirements(&self) -> bool {
        self.tables.iter().any(|table| table.kind == TableKind::Requirement)
    }

    /// The tables of one kind, or only the one that `--case` or `--requirement` names.
    pub(super) fn chosen(&self, kind: TableKind) -> Result<Vec<&Table>> {
        let all: Vec<_> = self.tables.iter().filter(|table| table.kind == kind).collect();
        let Some(wanted) = self.given.get(&kind.selector()) else { return Ok(all) };
        if let Some(table) = all.iter().find(|table| table.name == wanted.text.trim()) {
            return Ok(vec![table]);
        }
        let names: Vec<_> = all.iter().map(|table| quoted(&table.name)).collect();
        let cure = if names.is_empty() {
            format!("give a config that has [[{kind}]] tables")
        } else {
            let guess = guess(&wanted.text, all.iter().map(|table| (&*table.name, &*table.name)));
            format!("{guess}The config has {}", names.join(", "))
        };
        refuse!("--{kind}: there is no {kind} {}; {cure}", quoted(&wanted.text))
    }

    /// Whether a flag gives `key`, or another setting in its place.
    pub(super) fn is_overridden(&self, key: Key) -> bool {
        let is_flag = |key| {
            let source = self.given.get(&key).map(|value| &value.source);
            matches!(source, Some(Source::Flag | Source::Library))
        };
        is_flag(key) || key.alternatives().any(is_flag)
    }

    /// The config without tables that has the keys of these, the later over the earlier.
    pub(super) fn under<'a>(&self, tables: impl IntoIterator<Item = &'a Table>) -> Self {
        let mut merged = Self { tables: Vec::new(), ..self.clone() };
        merged.given.retain(|key, _| ![Key::Case, Key::Requirement].contains(key));
        for (key, value) in tables.into_iter().flat_map(|table| &table.given) {
            if !self.is_overridden(*key) {
                merged.insert(*key, value.text.clone(), value.source.clone());
            }
        }
        merged
    }

    /// Every chosen case at every chosen requirement, the requirements varying faster.
    pub(crate) fn cells(&self) -> Result<Vec<Cell>> {
        let or_none = |kind| -> Result<Vec<_>> {
            let tables = self.chosen(kind)?;
            Ok(if tables.is_empty() { vec![None] } else { tables.into_iter().map(Some).collect() })
        };
        let requirements = or_none(TableKind::Requirement)?;
        let mut cells = Vec::new();
        for case in or_none(TableKind::Case)? {
            cells.extend(requirements.iter().map(|&requirement| Cell {
                case: case.map(|table| table.name.clone()),
                requirement: requirement.map(|table| table.name.clone()),
                config: self.under(case.into_iter().chain(requirement)),
            }));
        }
        Ok(cells)
    }

    /// Whether the user has named one table of each kind that the config has.
    pub(crate) fn names_one_cell(&self) -> bool {
        self.tables.iter().all(|table| self.given.contains_key(&table.kind.selector()))
    }

    /// The config of its only cell.
    pub(crate) fn only_cell(&self) -> Result<Self> {
        match <[Cell; 1]>::try_from(self.cells()?) {
            Ok([cell]) => Ok(cell.config),
            Err(cells) => refuse!(
                "the tables of this config make {} questions; choose one with `case` and \
                 `requirement`, or use Device::check_requirements",
                cells.len()
            ),
        }
    }

    /// `error`, with the place and the name of the table that it arose under.
    pub(crate) fn in_table(&self, kind: TableKind, name: Option<&str>, error: Error) -> Error {
        let table = self.tables.iter().find(|own| own.kind == kind && Some(&*own.name) == name);
        match (table, error) {
            (Some(Table { place, name, .. }), Error::Input(cause)) => {
                Error::Input(format!("{cause} (in the {kind} {}, {place})", quoted(name)))
            }
            (_, error) => error,
        }
    }
}
