//! When a command may replace a file that exists.

use std::path::Path;

use crate::common::{Result, refuse};

/// What is about to be written.
#[derive(Clone, Copy, Debug)]
pub enum Output {
    Run,
    Scan,
    Report,
    /// Any other file that the user names.
    NamedFile,
}

/// Refuses to replace the existing file at `path`, unless that is allowed. `is_ours` says that the
/// same command wrote it.
///
/// Results cost time to measure, so they go only with `force`; and `run` and `scan` choose their
/// files' names, so someone else's file never goes. A report is made again in an instant, and the
/// user names its file.
pub fn check_replaceable(path: &Path, output: Output, is_ours: bool, force: bool) -> Result<()> {
    let folder = path.parent().unwrap_or(path).display();
    let path = path.display();
    match output {
        Output::Run if !is_ours => refuse!(
            "no run.json lists {path} as depthbench's, so not even --force replaces it; move it, \
             or name another folder with --out"
        ),
        Output::Scan if !is_ours => refuse!(
            "{path} was not written by scan, so not even --force replaces it; move it, or name \
             another place"
        ),
        _ if force => Ok(()),
        Output::Report if is_ours => Ok(()),
        Output::Report => refuse!(
            "{path} exists, and is not a report of depthbench's; name another file, or add --force"
        ),
        Output::Run => refuse!(
            "{folder} already holds a run; add --force to replace it or --resume to finish it, or \
             name another folder with --out"
        ),
        Output::Scan | Output::NamedFile => {
            refuse!("{path} exists; add --force to replace it, or name another place")
        }
    }
}

/// Refuses a file that the user names with `flag` and that cannot be written, before any work is done.
pub fn check_writable(path: &Path, flag: &str) -> Result<()> {
    let is_stream = path.is_symlink() || (path.exists() && !path.is_file() && !path.is_dir());
    if is_stream {
        return Ok(());
    }
    if path.is_dir() {
        refuse!("--{flag}: {} is a folder; name a file", path.display());
    }
    let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));
    if !folder.is_dir() {
        refuse!("--{flag}: there is no folder {}; make it first", folder.display());
    }
    let trial = folder.join(format!(".{}.depthbench-part", std::process::id()));
    if let Err(error) = std::fs::File::create(&trial).and_then(|_| std::fs::remove_file(&trial)) {
        refuse!("--{flag}: cannot write in {}: {error}; name another place", folder.display());
    }
    Ok(())
}
