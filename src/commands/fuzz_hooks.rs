//! The readers of this project, for the targets in `.fuzz/`. Not part of the stable interface.
//! Each gives whether its input was valid.

use std::path::Path;

use super::matrix::{Inspection, Known, Lookup};
use super::scan::{AcceptFile, AcceptUpdate};
use crate::input::{Config, Plan};
use crate::model::LoadOptions;

/// There is no such folder, so no other file is read.
const PATH: &str = "no such folder/input.glb";

/// Reads a .glb or .gltf file.
pub fn gltf(bytes: &[u8]) -> bool {
    crate::model::load::from_bytes(bytes.to_vec(), Path::new(PATH), &LoadOptions::default()).is_ok()
}

/// Reads a pasted matrix, as `matrix --inspect` and as `--matrix` do.
pub fn matrix(text: &str) -> bool {
    let lookup = Lookup { depths: vec![0.5], distances: vec![10.0], format: crate::Format::D24 };
    let inspected = Inspection::of(text, Known::default(), &lookup).map(|found| found.text());
    let mut config = Config::new();
    let is_a_camera = config.set("matrix", text).is_ok() && Plan::new(&config).is_ok();
    inspected.is_ok() || is_a_camera
}

/// Reads an accept file, and writes it again.
///
/// # Panics
/// If what it writes cannot be read.
pub fn accept_file(text: &str) -> bool {
    let path = Path::new(PATH);
    let Ok(file) = AcceptFile::parse(text, path) else { return false };
    let Ok(written) = AcceptUpdate::new(file).to_toml(path) else { return false };
    assert!(AcceptFile::parse(&written, path).is_ok(), "it cannot read what it wrote");
    true
}
