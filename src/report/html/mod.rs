//! The HTML report: one file, with no script and nothing to fetch. maud escapes all text.

mod cost;
mod curves;
mod maps;
mod page;
mod sections;
mod svg;

pub use page::{document, is_ours, page, plot, png_uri, table};
