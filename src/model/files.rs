//! Reads a model's file, and finds the files that it names. None outside the allowed folders is read.

use std::collections::HashMap;
use std::io::Read;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::errors::{check_limit, damaged};
use crate::common::limits;
use crate::text::parse::Parsed;
use crate::text::show::quoted;

/// A search by name looks at this many files and folders.
const MOST_SEARCHED: usize = 500_000;

pub const GIT_LFS_CURE: &str = "fetch the real file with `git lfs pull`";

pub fn is_git_lfs_pointer(bytes: &[u8]) -> bool {
    bytes.starts_with(b"version https://git-lfs")
}

/// The bytes of a file or a pipe.
pub fn read_file(path: &Path) -> Parsed<Vec<u8>> {
    let unreadable = |error| format!("cannot read it: {error}; check the path");
    let file = std::fs::File::open(path).map_err(unreadable)?;
    let length = file.metadata().map_err(unreadable)?.len();
    check_limit(length, limits::MODEL_BYTES, "bytes")?;
    let mut bytes = Vec::with_capacity(length as usize);
    // A pipe has no length, so the read is bounded as well.
    file.take(limits::MODEL_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    check_limit(bytes.len() as u64, limits::MODEL_BYTES, "bytes")?;
    Ok(bytes)
}

/// `path` with its links followed, or as it is if it does not exist.
pub fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// A folder that files may be read from. Many models can share it, and it is listed only once.
#[derive(Debug)]
pub struct AllowedFolder {
    /// With symbolic links followed, and without.
    real: PathBuf,
    absolute: PathBuf,
    /// Its files by their names in lower case, listed when a search first needs that.
    files: OnceLock<HashMap<String, Vec<PathBuf>>>,
}

impl AllowedFolder {
    pub fn new(path: &Path) -> Arc<Self> {
        let absolute = without_dots(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned()));
        Arc::new(Self { real: real_path(path), absolute, files: OnceLock::new() })
    }

    pub fn holds(&self, path: &Path) -> bool {
        path.starts_with(&self.real) || path.starts_with(&self.absolute)
    }

    /// No symbolic link is followed or listed.
    fn files_named(&self, name: &str) -> &[PathBuf] {
        let files = self.files.get_or_init(|| {
            let entries = walkdir::WalkDir::new(&self.real).sort_by_file_name().into_iter();
            let entries = entries.filter_entry(|entry| entry.file_name() != ".git").flatten();
            let mut files = HashMap::<_, Vec<_>>::new();
            for entry in entries.take(MOST_SEARCHED).filter(|entry| entry.file_type().is_file()) {
                let name = entry.file_name().to_string_lossy().to_lowercase();
                files.entry(name).or_default().push(entry.into_path());
            }
            files
        });
        files.get(name).map_or(&[], Vec::as_slice)
    }
}

/// A file that a model names.
#[derive(Clone, Debug, PartialEq)]
pub struct Found {
    pub path: PathBuf,
    /// If it may be another file that only has the same name: a note that says so.
    pub stand_in: Option<String>,
}

/// Where the files of a model may be.
pub struct Folders {
    /// The folder that names are relative to.
    base: PathBuf,
    /// One of them holds that.
    allowed: Vec<Arc<AllowedFolder>>,
}

/// The last part of a path of any system.
fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

impl Folders {
    pub fn new(model: &Path, more: &[Arc<AllowedFolder>]) -> Self {
        // A model that is piped into /dev/stdin has no folder of its own.
        let parent = model.parent().filter(|parent| !["", "/dev"].map(Path::new).contains(parent));
        let base = real_path(parent.unwrap_or(Path::new(".")));
        let mut allowed = more.to_vec();
        if !allowed.iter().any(|folder| folder.holds(&base)) {
            allowed.push(AllowedFolder::new(&base));
        }
        Self { base, allowed }
    }

    /// The first of `spellings` that exists. Messages call it the `kind` `name`.
    pub fn find(&self, spellings: &[&str], name: &str, kind: &str) -> Parsed<PathBuf> {
        // The end of a long path says most.
        let name = if name.chars().count() > 60 { file_name(name) } else { name };
        let check = |path: PathBuf| {
            if self.allowed.iter().any(|folder| folder.holds(&path)) {
                return Ok(path);
            }
            Err(format!(
                "its {kind} {} is outside the model's folder; if you trust the model, allow that \
                 place with --allow-folder DIR",
                quoted(name)
            ))
        };
        for spelling in spellings {
            // The name is checked before the file is touched, and again with links followed.
            let path = check(without_dots(&self.base.join(spelling.replace('\\', "/"))))?;
            if let Ok(real) = path.canonicalize() {
                let real = check(real)?;
                if !real.is_file() {
                    damaged!("its {kind} {} is not a file", quoted(name));
                }
                return Ok(real);
            }
        }
        Err(format!(
            "its {kind} {} is missing; put that file beside the model, or name its folder with \
             --allow-folder",
            quoted(name)
        ))
    }

    /// As `find`, for a `name` that may be a path of another computer, in any letter case. Of the
    /// files with its last part, it takes the one whose folders agree best, and then the nearest.
    pub fn search(&self, name: &str, kind: &str) -> Parsed<Found> {
        let reason = match self.find(&[name], name, kind) {
            Ok(path) => return Ok(Found { path, stand_in: None }),
            Err(reason) => reason,
        };
        let wanted = name.to_lowercase();
        let agreeing_parts = |path: &Path| {
            let own = path.iter().rev().map(|part| part.to_string_lossy().to_lowercase());
            own.zip(wanted.rsplit(['/', '\\'])).take_while(|(own, wanted)| own == wanted).count()
        };
        let shared_with_base =
            |path: &Path| path.iter().zip(&self.base).take_while(|(a, b)| a == b).count();
        let namesakes =
            self.allowed.iter().flat_map(|folder| folder.files_named(file_name(&wanted)));
        let best = namesakes.min_by_key(|path| {
            (std::cmp::Reverse((agreeing_parts(path), shared_with_base(path))), path.iter().count())
        });
        let path = best.ok_or(reason)?.clone();

        // Two models often have a `textures/wood.png` each.
        let parts_that_prove_it = if path.starts_with(&self.base) { 2 } else { 3 };
        let is_beside = path.parent() == Some(&self.base);
        let stand_in = (!is_beside && agreeing_parts(&path) < parts_that_prove_it).then(|| {
            let shared = shared_with_base(&path);
            let up = self.base.iter().skip(shared).map(|_| "..".as_ref());
            let from_model: PathBuf = up.chain(path.iter().skip(shared)).collect();
            format!(
                "its {kind} {} is not where the file says, so {} stands in for it",
                quoted(file_name(name)),
                quoted(&from_model.to_string_lossy())
            )
        });
        Ok(Found { path, stand_in })
    }
}

fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => drop(plain.pop()),
            Component::CurDir => {}
            other => plain.push(other),
        }
    }
    plain
}
