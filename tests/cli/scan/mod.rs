//! `scan`, on models that the tests build, with faults planted in them.

mod cameras;
mod cures;
mod evidence;
mod excluding;
mod eyes;
mod files;
#[path = "../../support/gltf.rs"]
mod gltf;
mod images;
mod nothing_lost;
mod output;
mod overlay;
mod planted;
mod projects;
mod properties;
mod scanned;
