//! The result of a scan for the terminal, as JSON, and in files.

mod common_names;
mod html;
mod markdown;
mod notes;
mod overlay;
mod phrases;
pub mod pictures;
pub mod project;
mod record;
mod summary;
mod terminal;

use std::collections::BTreeSet;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::accept::{AcceptFile, AcceptUpdate, HEADING};
use super::result::Scan;
use crate::common::{Error, Result, refuse};
use crate::report;
use crate::results::{Folder, Output, check_replaceable, check_writable, write_whole};

const CSV: &str = "findings.csv";
const PAGE: &str = "scan.html";
/// It is in the folder from the start of a scan of many models until its end.
const UNFINISHED: &str = "UNFINISHED.txt";
const UNFINISHED_TEXT: &str = "A run of `depthbench scan` into this folder has not finished. \
    Its files may lack models, or be of an earlier scan. Scan again with --force.\n";

/// Where the user wants files.
pub struct OutputPlaces {
    pub folder: Option<PathBuf>,
    pub accept_list: Option<PathBuf>,
    pub force: bool,
}

/// The places to write to, checked before the work starts.
pub struct OutputFiles {
    folder: Option<Folder>,
    accept_list: Option<PathBuf>,
    accept_update: AcceptUpdate,
    /// The overlays of an earlier scan that this one has not replaced yet.
    earlier_overlays: BTreeSet<PathBuf>,
}

fn starts_with(path: &Path, text: &str) -> bool {
    let mut start = Vec::new();
    let read = std::fs::File::open(path)
        .and_then(|file| file.take(text.len() as u64).read_to_end(&mut start));
    read.is_ok() && start == text.as_bytes()
}

impl OutputFiles {
    /// `known` is the file of `--accept`. An accept list that is written starts from it.
    pub fn new(places: &OutputPlaces, known: Option<&AcceptFile>) -> Result<Self> {
        let OutputPlaces { folder, accept_list, force } = places;
        if folder.as_deref() == Some(Path::new("-")) {
            refuse!("--out - is for `run`; name a folder, or use --json");
        }
        let check = |path: &Path, is_ours: &dyn Fn(&Path) -> bool| {
            if path.is_file() {
                check_replaceable(path, Output::Scan, is_ours(path), *force)
            } else {
                Ok(())
            }
        };
        let mut earlier_list = None;
        if let Some(path) = accept_list {
            if path.parent() != folder.as_deref() {
                check_writable(path, "write-accept")?;
            }
            let read = match path.is_file().then(|| AcceptFile::read(path)) {
                Some(Err(error)) if starts_with(path, HEADING.trim()) => return Err(error),
                read => read.and_then(Result::ok),
            };
            earlier_list = read.filter(AcceptFile::is_a_list);
            check(path, &|_| earlier_list.is_some())?;
        }
        let mut earlier_overlays = BTreeSet::new();
        if let Some(folder) = folder {
            check(&folder.join(CSV), &|path| starts_with(path, "case,projection,format,status,"))?;
            check(&folder.join(PAGE), &report::html::is_ours)?;
            check(&folder.join(overlay::NAME), &overlay::is_ours)?;
            check(&folder.join(UNFINISHED), &|path| starts_with(path, UNFINISHED_TEXT))?;
            let paths = std::fs::read_dir(folder).into_iter().flatten().flatten();
            earlier_overlays
                .extend(paths.map(|own| own.path()).filter(|own| overlay::is_ours(own)));
            earlier_overlays.iter().try_for_each(|path| check(path, &|_| true))?;
        }
        Ok(Self {
            folder: folder.as_deref().map(Folder::claim).transpose()?,
            accept_list: accept_list.clone(),
            accept_update: AcceptUpdate::new(known.cloned().or(earlier_list).unwrap_or_default()),
            earlier_overlays,
        })
    }

    /// Writes the files of a single model, and gives a line about each place. `path` is its file,
    /// unless it has several.
    pub fn write(&mut self, scan: &Scan, path: Option<&Path>) -> Result<Vec<String>> {
        self.write_overlay(scan, overlay::NAME)?;
        self.accept_update.add(scan.seen(path));
        let csv = [record::csv_header(), record::csv_rows(scan)].concat();
        let written = self.write_results(&csv, || html::page(scan, overlay::NAME))?;
        Ok(written.into_iter().chain(self.finish()?).collect())
    }

    fn mark_as_unfinished(&self) -> Result<()> {
        self.folder.iter().try_for_each(|own| own.write(UNFINISHED, UNFINISHED_TEXT.as_bytes()))
    }

    /// Gives false if a file of the user's has that name.
    fn write_overlay(&mut self, scan: &Scan, name: &str) -> Result<bool> {
        let Some(folder) = &self.folder else { return Ok(false) };
        let path = folder.path().join(name);
        if !self.earlier_overlays.remove(&path) && path.is_file() {
            return Ok(false);
        }
        folder.write(name, &overlay::glb(scan, name)).map(|()| true)
    }

    /// Gives the name of the overlay, if the model with this number has findings.
    fn write_overlay_of_many(&mut self, scan: &Scan, number: usize) -> Result<Option<String>> {
        let name = overlay::name_among_many(scan, number);
        Ok((!scan.findings().is_empty() && self.write_overlay(scan, &name)?).then_some(name))
    }

    /// Writes the files that cover all models, and gives a line about them.
    fn write_results(&self, csv: &[u8], page: impl FnOnce() -> String) -> Result<Option<String>> {
        let Some(folder) = &self.folder else { return Ok(None) };
        folder.write(CSV, csv)?;
        folder.write(PAGE, page().as_bytes())?;
        for path in &self.earlier_overlays {
            std::fs::remove_file(path).map_err(Error::io("remove", path))?;
        }
        let overlays = if folder.path().join(overlay::NAME).exists() {
            overlay::NAME
        } else {
            "and an overlay for each model with findings"
        };
        Ok(Some(format!("In {}: {CSV}, {PAGE}, {overlays}", folder.path().display())))
    }

    /// Ends a scan that has covered every model. Gives a line about the accept list.
    fn finish(&self) -> Result<Option<String>> {
        let marks = self.folder.iter().map(|folder| folder.path().join(UNFINISHED));
        for path in marks.filter(|path| path.is_file()) {
            std::fs::remove_file(&path).map_err(Error::io("remove", &path))?;
        }
        let Some(path) = &self.accept_list else { return Ok(None) };
        write_whole(path, self.accept_update.to_toml(path)?.as_bytes())?;
        Ok(Some(format!("Wrote {}, for --accept", path.display())))
    }
}
