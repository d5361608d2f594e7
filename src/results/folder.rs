//! The folder that a run writes into: one run at a time, and never over anyone else's files.

use std::fs::{self, File, TryLockError};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::manifest::{MANIFEST, Manifest, is_run_file};
use super::{Output, check_replaceable};
use crate::common::{Error, Result, refuse};

/// The system drops the lock on this file when the process ends, however it ends.
const LOCK: &str = ".depthbench.lock";

/// A folder that this process has to itself.
#[derive(Debug)]
pub struct Folder {
    path: PathBuf,
    _lock: File,
}

impl Folder {
    /// Makes a folder under `parent` whose name starts with `stem`, and that did not exist before.
    pub fn fresh(parent: &Path, stem: &str) -> Result<Self> {
        fs::create_dir_all(parent).map_err(Error::io("create", parent))?;
        let mut path = parent.join(stem);
        for attempt in 2.. {
            match fs::create_dir(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                    path = parent.join(format!("{stem}-{attempt}"));
                }
                made => {
                    made.map_err(Error::io("create", &path))?;
                    break;
                }
            }
        }
        Self::claim(&path)
    }

    /// Takes the folder at `path`, making it if need be.
    pub fn claim(path: &Path) -> Result<Self> {
        if path.exists() && !path.is_dir() {
            refuse!("--out {} is a file; name a folder", path.display());
        }
        fs::create_dir_all(path).map_err(Error::io("create", path))?;
        let lock_path = path.join(LOCK);
        // Windows cannot lock a file that is open only for appending.
        let lock =
            File::options().read(true).write(true).create(true).truncate(false).open(&lock_path);
        let lock = lock.map_err(Error::io("write in", path))?;
        match lock.try_lock() {
            // The file is gone if its last holder finished between the open and the lock.
            Ok(()) if lock_path.exists() => {}
            Ok(()) | Err(TryLockError::WouldBlock) => refuse!(
                "another run is writing to {}; wait for it, or name another folder with --out",
                path.display()
            ),
            // Some network file systems have no locks, and each says so with another error.
            Err(TryLockError::Error(error)) => log::info!("the folder is not locked: {error}"),
        }
        Ok(Self { path: path.to_owned(), _lock: lock })
    }

    /// Where the folder is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Makes sure that none of `names` is in the folder. With `force`, the files that an earlier
    /// run lists as its own are removed; nothing else ever is.
    pub fn make_room(&self, names: &[String], force: bool) -> Result<()> {
        let present = |name: &&String| self.path.join(name).symlink_metadata().is_ok();
        let earlier = Manifest::load(&self.path).map(|run| run.files).unwrap_or_default();
        let mut ours: Vec<_> =
            earlier.iter().filter(|name| is_run_file(name)).filter(present).collect();
        let foreign = names.iter().filter(present).find(|name| !ours.contains(name));
        if let Some(name) = foreign.or(ours.first().copied()) {
            check_replaceable(&self.path.join(name), Output::Run, foreign.is_none(), force)?;
        }
        // The manifest goes last: until then it shows that the files that are left are ours.
        ours.sort_by_key(|name| *name == MANIFEST);
        for name in ours {
            let file = self.path.join(name);
            fs::remove_file(&file).map_err(Error::io("remove", &file))?;
        }
        Ok(())
    }

    /// Writes a file whole or not at all.
    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<()> {
        write_whole(&self.path.join(name), bytes)
    }

    /// Writes run.json.
    pub fn write_manifest(&self, manifest: &Manifest) -> Result<()> {
        let json = serde_json::to_string_pretty(manifest).map_err(std::io::Error::from);
        self.write(MANIFEST, (json.map_err(Error::io("write", &self.path))? + "\n").as_bytes())
    }

    /// Adds whole lines to a file. If they do not all fit, the file stays as it was.
    pub fn append(&self, name: &str, lines: &[u8]) -> Result<()> {
        let path = self.path.join(name);
        let append = || {
            // Not in append mode, in which Windows cannot shorten a file.
            let mut file = File::options().write(true).open(&path)?;
            let length = std::io::Seek::seek(&mut file, std::io::SeekFrom::End(0))?;
            file.write_all(lines).inspect_err(|_| drop(file.set_len(length)))
        };
        append().map_err(Error::io("write", &path))
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = fs::remove_file(self.path.join(LOCK));
    }
}

/// Writes a temporary file and renames it, so that neither a reader nor a crash meets half a file.
/// A symbolic link stays, and the file that it points to is written.
pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    let is_link = path.is_symlink();
    // Renaming would replace a device or a pipe, or the file that the shell opened as /dev/stdout.
    let is_stream = is_link && (path.starts_with("/dev") || path.starts_with("/proc"));
    let written = if is_stream || ((is_link || path.exists()) && !path.is_file()) {
        let stream = File::options().append(true).create(true).open(path);
        match stream.and_then(|mut stream| stream.write_all(bytes)) {
            // Its reader has all that it wants.
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            written => written,
        }
    } else if is_link {
        path.canonicalize().and_then(|target| replace(&target, bytes))
    } else {
        replace(path, bytes)
    };
    written.map_err(Error::io("write", path))
}

fn replace(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let temporary = path.with_file_name(format!(".{name}.depthbench-part"));
    let write = || {
        let mut file = File::create(&temporary)?;
        file.write_all(bytes)?;
        // Without this, a power cut can leave the new name on an empty file.
        file.sync_all()?;
        drop(file);
        fs::rename(&temporary, path)
    };
    write().inspect_err(|_| drop(fs::remove_file(&temporary)))
}
