//! The rows of a run, and its files: written, and read back.

mod case_columns;
mod cases;
mod columns;
mod csv_table;
mod dump;
mod folder;
mod json_table;
mod labels;
mod manifest;
mod probe;
mod read;
mod replace;
mod requirement;
mod rows;
mod stored;
#[cfg(test)]
mod tests;
mod upgrade;
mod version;
mod write;

pub use case_columns::CaseColumns;
pub(crate) use case_columns::Parameter;
pub(crate) use cases::CaseIndex;
pub(crate) use dump::{DepthSample, dump_name, npy};
pub(crate) use folder::{Folder, write_whole};
pub(crate) use json_table::JsonTable;
pub(crate) use labels::{CaseSetting, differing_settings, label_cases, phrases, telling_settings};
pub(crate) use manifest::{MANIFEST, Manifest, PictureEntry};
pub use probe::{ProbeResult, ProbeRow};
pub(crate) use replace::{Output, check_replaceable, check_writable};
pub(crate) use requirement::RequirementRow;
pub(crate) use rows::{DrawOrder, Record, Stopped};
pub use rows::{FightingRow, FrameRow, PrecisionRow, Row, Status, TimingRow};
pub(crate) use stored::StoredRun;
pub(crate) use version::{Method, VERSION};
pub(crate) use write::{header_line, line, line_of_values};
