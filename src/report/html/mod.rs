//! The HTML report: one file, with no script and nothing to fetch. maud escapes all text.

mod axis;
mod cost;
mod curves;
mod figure;
mod maps;
mod page;
mod pictures;
mod series;
mod style;

pub use page::{document, is_ours, page, plot, table};
pub use pictures::png_uri;
