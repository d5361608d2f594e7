//! Rows, for people: terminal tables, Markdown and HTML.

mod by_case;
pub mod canvas;
mod cost_table;
pub mod devices;
mod distances;
mod headline;
pub mod html;
pub mod json;
pub mod layout;
pub mod probes;
pub mod requirements;
mod setup;
mod snapping;
mod summary;
pub mod text;
