//! `scan`: which surfaces of a model fight. Geometry proposes pairs, and the render decides.

mod accepted;
mod advice;
mod files;
mod finding;
mod frames;
mod free_space;
mod json;
mod look;
mod notes;
mod options;
mod overlap;
mod page;
mod painting;
mod pictures;
mod pixels;
mod polygon;
mod safe_gaps;
mod search;
mod setup;
mod sight;
mod sighting;
mod summary;
mod survey;
mod text;
mod viewpoints;
mod words;
mod work;

pub use accepted::Accepted;
pub use files::OutputFiles;
pub use options::ScanOptions;
pub use setup::Setup;
pub use work::{ScanProgress, scan};
