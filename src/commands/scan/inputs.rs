//! From the paths on the command line to a list of model files.

use std::collections::{BTreeSet, HashSet};
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use walkdir::WalkDir;

use super::patterns::Patterns;
use crate::common::{Result, refuse};
use crate::model::load::{EXTENSIONS, OTHER_EXTENSIONS, extension};
use crate::model::real_path;
use crate::text::show::counted;

/// What an overlay of `scan` says that it was made by.
pub const OVERLAY_GENERATOR: &str = "depthbench scan overlay";
/// These lie beside models, and are never a config.
const COMPANIONS: [&str; 6] = ["mtl", "bin", "png", "jpg", "jpeg", "tga"];
/// A note names this many paths.
const MOST_NAMED: usize = 5;
/// A hidden folder is searched for a model among this many entries.
const MOST_HIDDEN_ENTRIES: usize = 10_000;

#[derive(Debug, Default)]
pub struct Inputs {
    /// In the order of the command line, and within a folder by name. A folder that cannot be
    /// listed is here too, so that it is reported as a damaged file is.
    pub files: Vec<PathBuf>,
    /// The folders that the user named.
    pub folders: Vec<PathBuf>,
    /// Whether the user named just one file, and no folder.
    pub is_one_file: bool,
    pub notes: Vec<String>,
}

/// What was met and is not scanned.
#[derive(Default)]
struct PassedOver {
    excluded: usize,
    other_formats: Vec<String>,
    linked_folders: Vec<PathBuf>,
    hidden: Vec<PathBuf>,
    overlays: Vec<PathBuf>,
}

fn is_readable_model(path: &Path) -> bool {
    EXTENSIONS.contains(&extension(path).as_str())
}

fn is_model(path: &Path) -> bool {
    is_readable_model(path) || OTHER_EXTENSIONS.contains(&extension(path).as_str())
}

/// The first bytes of the file at `path` as text, if it is an overlay that `scan` wrote.
pub fn start_of_overlay(path: &Path) -> Option<String> {
    // Reading a pipe would take its bytes away.
    let file = std::fs::File::open(path.is_file().then_some(path)?).ok()?;
    let mut start = Vec::new();
    file.take(400).read_to_end(&mut start).ok()?;
    let start = String::from_utf8_lossy(&start).into_owned();
    start.contains(&format!("\"generator\":\"{OVERLAY_GENERATOR}\"")).then_some(start)
}

/// Whether a hidden file is a model, or a hidden folder has one.
fn hides_a_model(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    // macOS puts such a file beside each that it copies.
    let is_of_the_system = name == ".git" || name.starts_with("._");
    let mut entries = WalkDir::new(path).into_iter().flatten().take(MOST_HIDDEN_ENTRIES);
    !is_of_the_system && entries.any(|entry| is_readable_model(entry.path()))
}

fn named(paths: &[PathBuf]) -> String {
    let mut names: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
    let more = names.split_off(names.len().min(MOST_NAMED)).len();
    names.join(", ") + &if more > 0 { format!(" and {more} more") } else { String::new() }
}

impl PassedOver {
    fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if !self.other_formats.is_empty() {
            notes.push(format!(
                "not scanned: {} of the kinds {}; scan one alone to see how to convert it",
                counted(self.other_formats.len(), "file"),
                Vec::from_iter(BTreeSet::from_iter(self.other_formats.iter().cloned())).join(" ")
            ));
        }
        for (paths, reason) in [
            (&self.linked_folders, "a link to a folder is not followed; name it to scan it"),
            (&self.hidden, "what is hidden is scanned only if you name it"),
            (&self.overlays, "an overlay of scan is no model"),
        ] {
            notes.extend(
                (!paths.is_empty()).then(|| format!("not scanned: {}; {reason}", named(paths))),
            );
        }
        if self.excluded > 0 {
            notes.push(format!("--exclude leaves out {}", counted(self.excluded, "model")));
        }
        notes
    }
}

/// Takes the config out of the paths of the command line, if they have one.
pub fn take_config(paths: &mut Vec<PathBuf>) -> Result<Option<PathBuf>> {
    // After a single model, a config can have any name.
    let is_config = |at: usize, path: &Path| {
        let is_other_file = !is_model(path) && !COMPANIONS.contains(&&*extension(path));
        let is_second_of_two = (at, paths.len()) == (1, 2) && path.exists() && !path.is_dir();
        extension(path) == "toml" || (is_second_of_two && is_other_file)
    };
    match (0..paths.len()).filter(|at| is_config(*at, &paths[*at])).collect::<Vec<_>>()[..] {
        [] => Ok(None),
        [at] if paths.len() > 1 => Ok(Some(paths.remove(at))),
        [at] => refuse!("{} is a config; name a model or a folder too", paths[at].display()),
        [first, second, ..] => refuse!(
            "{} and {} are both configs; give only one",
            paths[first].display(),
            paths[second].display()
        ),
    }
}

impl Inputs {
    pub fn new(paths: &[PathBuf], excluded: &Patterns) -> Result<Self> {
        let is_one_file = paths.len() == 1 && !paths[0].is_dir();
        let mut inputs = Self { is_one_file, ..Self::default() };
        let mut passed_over = PassedOver::default();
        for path in paths {
            let is_named = |part: &Component| matches!(part, Component::Normal(_));
            let parts = path.components().rev().take_while(is_named).count();
            // The folders above an absolute path are not the user's choice.
            let own_parts = if path.is_absolute() { 1 } else { parts };
            if path.is_dir() {
                inputs.add_folder(path, excluded, &mut passed_over)?;
            } else if excluded.match_path(path, own_parts.saturating_sub(1)) {
                passed_over.excluded += 1;
            } else if !is_one_file && start_of_overlay(path).is_some() {
                passed_over.overlays.push(path.clone());
            } else {
                inputs.files.push(path.clone());
            }
        }
        let mut seen = HashSet::new();
        inputs.files.retain(|file| seen.insert(real_path(file)));
        let scanned: Vec<_> = inputs.folders.iter().map(|folder| real_path(folder)).collect();
        let is_scanned =
            |link: &PathBuf| scanned.iter().any(|own| real_path(link).starts_with(own));
        passed_over.linked_folders.retain(|link| !is_scanned(link));
        inputs.notes = passed_over.notes();
        if inputs.files.is_empty() {
            refuse!("no model is left to scan: {}", inputs.notes.join(". "));
        }
        inputs.notes.extend(excluded.notes());
        Ok(inputs)
    }

    fn add_folder(
        &mut self,
        folder: &Path,
        excluded: &Patterns,
        passed_over: &mut PassedOver,
    ) -> Result<()> {
        let before = self.files.len() + passed_over.excluded;
        let mut entries = WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter();
        while let Some(entry) = entries.next() {
            let (path, depth) = match &entry {
                Ok(entry) => (entry.path(), entry.depth()),
                Err(error) => (error.path().unwrap_or(folder), error.depth()),
            };
            let is_excluded = depth > 0 && excluded.match_path(path, depth - 1);
            let is_hidden =
                path.file_name().is_some_and(|name| name.to_string_lossy().starts_with('.'));
            // A pipe would never end. A broken link stays, and is reported.
            let is_file = path.is_file() || !path.exists();
            if depth > 0 && is_hidden {
                if entry.as_ref().is_ok_and(|entry| entry.file_type().is_dir()) {
                    entries.skip_current_dir();
                }
                passed_over
                    .hidden
                    .extend((!is_excluded && hides_a_model(path)).then(|| path.into()));
            } else if is_excluded {
                passed_over.excluded += usize::from(is_file && is_readable_model(path));
            } else if entry.is_err() {
                self.files.push(path.into());
            } else if path.is_symlink() && path.is_dir() {
                passed_over.linked_folders.push(path.into());
            } else if is_file && is_readable_model(path) {
                self.files.extend(start_of_overlay(path).is_none().then(|| path.into()));
            } else if is_file && is_model(path) {
                passed_over.other_formats.push(format!(".{}", extension(path)));
            }
        }
        if self.files.len() + passed_over.excluded == before {
            let notes: String =
                passed_over.notes().iter().map(|note| format!(" ({note})")).collect();
            refuse!(
                "{} has no .glb, .gltf, .obj or .fbx file; name a folder with models{notes}",
                folder.display()
            );
        }
        self.folders.push(folder.to_owned());
        Ok(())
    }
}
