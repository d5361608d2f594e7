//! The rows of a run, and its files: written, and read back.

mod cases;
mod columns;
mod dump;
mod folder;
mod manifest;
mod probe;
mod read;
mod rows;
mod sheet;
mod stored;
#[cfg(test)]
mod tests;
mod version;
mod write;

pub(crate) use cases::CaseIndex;
pub(crate) use columns::Record;
pub(crate) use dump::{DepthSample, dump_name, npy};
pub(crate) use folder::{Folder, write_whole};
pub(crate) use manifest::{MANIFEST, Manifest, PictureEntry};
pub(crate) use probe::{ProbeRow, probe_csv};
pub(crate) use rows::Parameter;
pub use rows::{CaseColumns, FightingRow, FrameRow, PrecisionRow, Row, Status, TimingRow};
pub(crate) use stored::StoredRun;
pub(crate) use version::{VERSION, versions_agree};
pub(crate) use write::{header_line, line};
