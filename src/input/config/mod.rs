//! The edge where text becomes types: flags, TOML and presets go in, and a [`Plan`] comes out.

mod builtin;
mod file;
mod key_names;
mod layers;
mod plan;
mod record;
mod sweep;
mod tables;
#[cfg(test)]
mod tests;
mod unused;

pub use builtin::{BUILTIN, template};
pub use key_names::{find_key, related_key, spellings};
pub use layers::{Config, Source, default_text};
pub use plan::Plan;
pub use tables::{Cell, TableKind};
