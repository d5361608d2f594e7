//! Brings an accept file up to date with a scan. Its comments stay, and so does every entry that
//! the scan did not look at.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Component, Path, PathBuf};

use serde_json::json;
use toml_edit::{Decor, DocumentMut, Item, RawString, Table, Value};

use super::file::{HEADING, folder_of, identity};
use super::{AcceptFile, Accepted, Known, PairLabel};
use crate::commands::scan::labels;
use crate::common::{Error, Result};
use crate::model::Model;
use crate::text::show::with_json_escapes;

/// What a scan saw of one model.
pub struct Seen<'a> {
    pub model: &'a Model,
    /// Its file, unless it has several.
    pub path: Option<&'a Path>,
    pub is_one_of_many: bool,
    /// The pairs that fight.
    pub found: Accepted,
    /// The pairs that still overlap, and that may fight in a view that was not rendered.
    pub undecided: BTreeSet<PairLabel>,
}

#[derive(Default)]
pub struct AcceptUpdate {
    before: AcceptFile,
    /// For each entry that was looked at: how its pair fights now, if it does.
    looked_at: BTreeMap<usize, Option<Known>>,
    /// By their model.
    added: BTreeMap<Option<PathBuf>, Accepted>,
}

impl AcceptUpdate {
    pub fn new(before: AcceptFile) -> Self {
        Self { before, ..Self::default() }
    }

    pub fn add(&mut self, seen: Seen) {
        let Seen { model, path, is_one_of_many, found, undecided } = seen;
        let mut entries = self.before.entries_for(path).peekable();
        let surfaces = (0..model.surfaces.len() as u32).filter(|_| entries.peek().is_some());
        let labels: HashSet<_> = surfaces.map(|index| labels::stable(model, index)).collect();
        let mut listed = BTreeSet::new();
        for (index, entry) in entries {
            let label = entry.label_in(model);
            let now = found.0.get(&label).copied();
            let has_both = label.surfaces.iter().all(|surface| labels.contains(surface));
            let lost_a_surface = entry.model.is_some()
                && !model.is_partial
                && !label.surfaces.iter().any(|surface| surface == labels::GROUND);
            if is_one_of_many && entry.model.is_none() {
                // It holds for other models too, so one of them cannot change it.
                let is_enough = now.is_some_and(|now| entry.known.worst(now) == entry.known);
                listed.extend(is_enough.then_some(label));
            } else if let Some(now) = now {
                let known = self.looked_at.entry(index).or_default();
                *known = Some(known.map_or(now, |known| known.worst(now)));
                listed.insert(label);
            } else if (has_both || lost_a_surface) && !undecided.contains(&label) {
                self.looked_at.entry(index).or_default();
            }
        }
        let named = path.filter(|_| is_one_of_many || self.before.names_models()).map(identity);
        for (label, known) in found.0.into_iter().filter(|(label, _)| !listed.contains(label)) {
            self.added.entry(named.clone()).or_default().insert(label, known);
        }
    }

    /// The entries whose pairs no longer fight.
    pub fn count_mended(&self) -> usize {
        self.looked_at.values().filter(|now| now.is_none()).count()
    }

    /// The contents of a file at `path`.
    pub fn to_toml(&self, path: &Path) -> Result<String> {
        let folder = folder_of(path);
        let mut text = self.updated_entries(&folder)?;
        if !text.is_empty() && !text.ends_with('\n') {
            text += "\n";
        }
        if !text.contains("[[") && !text.contains(HEADING.trim()) {
            text.insert_str(0, HEADING);
        }
        for (model, accepted) in &self.added {
            for (PairLabel { surfaces, has_gap }, known) in &accepted.0 {
                text += "\n[[accept]]\n";
                if let Some(model) = model {
                    text += &format!("model = {}\n", string(&relative(model, &folder)));
                }
                let [a, b] = surfaces.each_ref().map(|surface| string(surface));
                text += &format!("surfaces = [{a}, {b}]\nhas_gap = {has_gap}\n");
                for (key, value) in
                    values(*known).into_iter().filter(|(key, _)| *has_gap || *key != "gap")
                {
                    text.extend(value.is_finite().then(|| format!("{key} = {value:?}\n")));
                }
            }
        }
        Ok(if self.before.has_windows_lines { text.replace('\n', "\r\n") } else { text })
    }

    /// The earlier file with its entries changed or removed, as it is written in `folder`.
    fn updated_entries(&self, folder: &Path) -> Result<String> {
        let mut document: DocumentMut = (self.before.text.parse())
            .map_err(|error| Error::Input(format!("the accept file cannot be updated: {error}")))?;
        let Some(list) = document.remove("accept") else { return Ok(document.to_string()) };
        // An entry can be an inline table, or a list of its values.
        let tables = list.into_array_of_tables().unwrap_or_default();
        if tables.len() != self.before.entries.len() {
            crate::common::refuse!(
                "the accept file cannot be updated; write each entry as [[accept]]"
            );
        }
        let mut kept = toml_edit::ArrayOfTables::new();
        let mut comments = String::new();
        for (index, (mut table, entry)) in tables.into_iter().zip(&self.before.entries).enumerate()
        {
            match self.looked_at.get(&index) {
                Some(None) => {
                    comments += &comments_of_removed(&table);
                    continue;
                }
                Some(Some(now)) => update(&mut table, *now),
                None => {}
            }
            if let Some(model) = entry.model.as_ref().filter(|_| folder != self.before.folder) {
                replace(&mut table, "model", relative(model, folder).into());
            }
            if !comments.is_empty() {
                let prefix = std::mem::take(&mut comments) + text_of(table.decor().prefix());
                table.decor_mut().set_prefix(prefix);
            }
            kept.push(table);
        }
        document.insert("accept", Item::ArrayOfTables(kept));
        document.set_trailing(comments + text_of(Some(document.trailing())));
        Ok(document.to_string())
    }
}

fn values(known: Known) -> [(&'static str, f64); 3] {
    [("area", known.area), ("gap", known.gap), ("times_threshold", known.share)]
}

/// A string of JSON is one of TOML too, and can have escapes wherever they are needed.
fn string(text: &str) -> String {
    with_json_escapes(&json!(text).to_string())
}

/// The way from `folder` to `path`, with the slashes that work on every system.
fn relative(path: &Path, folder: &Path) -> String {
    let shared = path.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return path.display().to_string();
    }
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let parts =
        up.chain(path.components().skip(shared)).map(|part| part.as_os_str().to_string_lossy());
    parts.collect::<Vec<_>>().join("/")
}

fn text_of(raw: Option<&RawString>) -> &str {
    raw.and_then(RawString::as_str).unwrap_or_default()
}

/// Replaces the value of `key` if the table has one, and keeps the comments around it.
fn replace(table: &mut Table, key: &str, mut new: Value) {
    if let Some(old) = table.get_mut(key).and_then(Item::as_value_mut) {
        *new.decor_mut() = old.decor().clone();
        *old = new;
    }
}

/// A key that the user has left out accepts any value, and stays out.
fn update(table: &mut Table, now: Known) {
    for (key, value) in values(now) {
        if table.get(key).and_then(Item::as_float) != Some(value) {
            replace(table, key, value.into());
        }
    }
}

/// All comments above an entry and in it. Those that were about it get a line that says so.
fn comments_of_removed(table: &Table) -> String {
    let above = text_of(table.decor().prefix());
    let around =
        |decor: &Decor| [decor.prefix(), decor.suffix()].map(|raw| text_of(raw).to_owned());
    let mut pieces = vec![text_of(table.decor().suffix()).to_owned()];
    for (keys, value) in table.get_values() {
        pieces.extend(keys.iter().flat_map(|key| around(key.leaf_decor())));
        for item in value.as_array().into_iter().flatten().chain([value]) {
            pieces.extend(around(item.decor()));
        }
        pieces.extend(value.as_array().map(|array| text_of(Some(array.trailing())).to_owned()));
    }
    let lines = pieces.iter().flat_map(|piece| piece.lines()).map(str::trim);
    let inside: String =
        lines.filter(|line| !line.is_empty()).flat_map(|line| [line, "\n"]).collect();
    let is_about_it =
        !inside.is_empty() || above.lines().last().is_some_and(|line| line.contains('#'));
    match above.trim_end() {
        _ if is_about_it => format!("{above}{inside}# (That pair no longer fights.)\n"),
        "" => String::new(),
        comments => format!("{comments}\n"),
    }
}
