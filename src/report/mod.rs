//! Rows, for people: terminal tables, Markdown, HTML and pictures.

pub mod canvas;
pub mod devices;
pub mod html;
mod outline;
mod summary;
pub mod text;

pub use outline::Namer;
