//! Rows, for people: terminal tables, Markdown, HTML and pictures.

pub mod canvas;
pub mod devices;
mod finding;
pub mod html;
mod outline;
mod summary;
pub mod text;

pub use outline::CaseNamer;
