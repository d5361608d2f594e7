//! Reads the file of known findings.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::{Accepted, Known, PairLabel};
use crate::common::{Error, Result, refuse};
use crate::model::{Model, real_path};
use crate::text::decode;
use crate::text::show::{counted, quoted};

const FILE_BYTES: u64 = 256 << 20;
/// The first line of a file that `scan` starts.
pub const HEADING: &str =
    "# Findings of `depthbench scan` that do not fail it. Use: --accept FILE\n";

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct AcceptToml {
    #[serde(default)]
    accept: Vec<EntryToml>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct EntryToml {
    /// Relative to the accept file's folder. Without it, the entry holds for every model.
    model: Option<String>,
    surfaces: [String; 2],
    has_gap: bool,
    /// In square metres. Without it, any area is accepted.
    area: Option<f64>,
    /// In metres. Without it, any gap is accepted.
    gap: Option<f64>,
    /// The fighting pixels as a multiple of the threshold. Without it, any number is accepted.
    times_threshold: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct Entry {
    /// As [`identity`] gives it.
    pub model: Option<PathBuf>,
    label: PairLabel,
    pub known: Known,
}

#[derive(Clone, Debug, Default)]
pub struct AcceptFile {
    /// With its comments.
    pub(super) text: String,
    pub(super) has_windows_lines: bool,
    pub(super) folder: PathBuf,
    /// In the order of the text.
    pub(super) entries: Vec<Entry>,
    by_model: HashMap<Option<PathBuf>, Vec<usize>>,
}

/// The same for every way to write the path of one file, even if that is gone. It is Unicode, as all
/// text in TOML is.
pub fn identity(path: &Path) -> PathBuf {
    let real = match (path.canonicalize(), path.parent(), path.file_name()) {
        (Ok(real), ..) => real,
        (_, Some(parent), Some(name)) => identity(&Path::new(".").join(parent)).join(name),
        _ => path.to_owned(),
    };
    real.to_string_lossy().into_owned().into()
}

pub fn folder_of(file: &Path) -> PathBuf {
    identity(&Path::new(".").join(file.parent().unwrap_or(Path::new(""))))
}

impl Entry {
    /// Its pair as `model` names it. In a scene of several files, a label starts with its file,
    /// whose path may have been written in another way.
    pub fn label_in(&self, model: &Model) -> PairLabel {
        let with_own_file = |label: &String| {
            let renamed = label.split_once(": ").and_then(|(path, rest)| {
                let path = PathBuf::from(path.replace('\\', "/"));
                let same = model.files.iter().filter(|file| {
                    path.ends_with(&file.name)
                        || (path.file_name() == Path::new(&file.name).file_name()
                            && real_path(&path) == real_path(file.path.as_ref()))
                });
                Some(format!("{}: {rest}", same.max_by_key(|file| file.name.len())?.name))
            });
            renamed.unwrap_or_else(|| label.clone())
        };
        PairLabel::new(self.label.surfaces.each_ref().map(with_own_file), self.label.has_gap)
    }
}

impl AcceptFile {
    pub fn read(path: &Path) -> Result<Self> {
        let file = Self::parse(&decode::read(path, FILE_BYTES)?, path)?;
        // A pipe cannot be read again.
        let bytes = path.is_file().then(|| std::fs::read(path).ok()).flatten();
        Ok(Self { has_windows_lines: bytes.is_some_and(|bytes| bytes.contains(&b'\r')), ..file })
    }

    /// `text` is the contents of the file at `path`.
    pub fn parse(text: &str, path: &Path) -> Result<Self> {
        let toml: AcceptToml = toml::from_str(text).map_err(|error| {
            let before = text.bytes().take(error.span().map_or(0, |span| span.start));
            Error::Input(format!(
                "{} line {}: {}; --write-accept FILE writes a list of accepted findings to start from",
                path.display(),
                before.filter(|byte| *byte == b'\n').count() + 1,
                error.message().trim_end()
            ))
        })?;
        let mut file = Self { text: text.to_owned(), folder: folder_of(path), ..Self::default() };
        for EntryToml { model, surfaces, has_gap, area, gap, times_threshold } in toml.accept {
            let values = [
                (area, "an area", "square metres"),
                (gap, "a gap", "metres"),
                (times_threshold, "a multiple of the threshold", "0 or more"),
            ];
            for (value, what, cure) in values {
                if let Some(value) = value.filter(|value| value.is_nan() || *value < 0.0) {
                    refuse!(
                        "{}: {value} is not {what}; give {cure}, or leave it out",
                        path.display()
                    );
                }
            }
            if let Some(model) = model.as_ref().filter(|model| model.len() > 4096) {
                refuse!("{}: {} is too long for a path; mend it", path.display(), quoted(model));
            }
            let known = Known {
                area: area.unwrap_or(f64::INFINITY),
                gap: gap.unwrap_or(0.0),
                share: times_threshold.unwrap_or(f64::INFINITY),
            };
            let model = model.map(|model| {
                let as_written = file.folder.join(&model);
                let with_slashes = || file.folder.join(model.replace('\\', "/"));
                identity(&if as_written.exists() { as_written } else { with_slashes() })
            });
            file.by_model.entry(model.clone()).or_default().push(file.entries.len());
            file.entries.push(Entry { model, label: PairLabel::new(surfaces, has_gap), known });
        }
        Ok(file)
    }

    /// Whether it is a list of findings, and not some other file that has no keys.
    pub fn is_a_list(&self) -> bool {
        !self.entries.is_empty()
            || self.text.trim().is_empty()
            || self.text.contains(HEADING.trim())
    }

    /// The entries that hold for the file at `path`, or for a scene of several, with their indices.
    pub(super) fn entries_for(&self, path: Option<&Path>) -> impl Iterator<Item = (usize, &Entry)> {
        let own = path.and_then(|path| self.by_model.get(&Some(identity(path))));
        let indices = self.by_model.get(&None).into_iter().chain(own).flatten();
        indices.map(|index| (*index, &self.entries[*index]))
    }

    /// What it accepts of `model`, which is from the file at `path` unless it has several.
    pub fn for_model(&self, model: &Model, path: Option<&Path>) -> Accepted {
        let mut accepted = Accepted::default();
        self.entries_for(path).for_each(|(_, own)| accepted.insert(own.label_in(model), own.known));
        accepted
    }

    pub(super) fn names_models(&self) -> bool {
        self.by_model.keys().any(Option::is_some)
    }

    /// A note on the entries whose model is neither on the disk nor among `files`.
    pub fn note_on_gone_models(&self, files: &[PathBuf]) -> Option<String> {
        let mut gone: Vec<_> = self.entries.iter().filter_map(|own| own.model.as_ref()).collect();
        gone.retain(|model| !model.exists());
        // A name that is not Unicode does not exist as the file has it.
        for file in files.iter().filter(|file| file.to_str().is_none()) {
            gone.retain(|model| **model != identity(file));
        }
        Some(format!(
            "--accept has {} of models that do not exist, such as {}; a `model` is a path from the \
             folder of the accept file",
            counted(gone.len(), "pair"),
            gone.first()?.display()
        ))
    }
}
