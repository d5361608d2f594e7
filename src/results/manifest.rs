//! run.json: what a run was, and how far it got.

use std::collections::BTreeMap;
use std::path::{Component, Path};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::version::{METHOD, VERSION};
use crate::common::{Error, Result, refuse};
use crate::text::decode;

/// The name of the file.
pub const MANIFEST: &str = "run.json";
/// The version of a run's files. It rises only for a change that older versions would misread.
const SCHEMA: u32 = 1;
const TOOL: &str = "depthbench";

/// A picture in the run's folder.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[allow(missing_docs, reason = "the keys are documented in docs/reference/columns.md")]
pub struct PictureEntry {
    pub file: String,
    pub case: String,
    pub projection: String,
    pub format: String,
    pub gap: f64,
    pub wrong: f64,
}

/// The contents of run.json. Every key has a default, so that a key can be added.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[allow(missing_docs, reason = "the keys are documented in docs/reference/columns.md")]
pub struct Manifest {
    pub schema: u32,
    pub tool: String,
    pub version: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub method: Option<u32>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub resumed_by: Vec<String>,
    pub started: String,
    pub finished: bool,
    pub error: Option<String>,
    pub command: String,
    pub config: Map<String, Value>,
    pub shader_source: Option<String>,
    pub device: Value,
    pub driver: String,
    pub software: bool,
    pub snaps: Option<bool>,
    pub validated: bool,
    pub rows: BTreeMap<String, usize>,
    pub files: Vec<String>,
    pub pictures: Vec<PictureEntry>,
}

impl Manifest {
    /// That of a run that starts now.
    pub fn starting() -> Self {
        Self {
            schema: SCHEMA,
            tool: TOOL.to_owned(),
            version: VERSION.to_owned(),
            method: Some(METHOD),
            started: humantime::format_rfc3339_seconds(std::time::SystemTime::now()).to_string(),
            ..Self::default()
        }
    }

    /// Reads the one in `folder`.
    pub fn load(folder: &Path) -> Result<Self> {
        let path = folder.join(MANIFEST);
        let manifest: Self =
            serde_json::from_str(&decode::read(&path, 64 << 20)?).map_err(|error| {
                Error::Input(format!(
                    "{} is damaged: {error}; restore it or delete it",
                    path.display()
                ))
            })?;
        if manifest.tool != TOOL {
            refuse!("{} was not written by depthbench; use another folder", path.display());
        }
        if manifest.schema > SCHEMA {
            refuse!(
                "{} has schema {}, and this version reads up to {SCHEMA}; upgrade depthbench",
                path.display(),
                manifest.schema
            );
        }
        Ok(manifest)
    }
}

impl PictureEntry {
    /// The picture, if it is in `folder` and is a PNG of a sensible size.
    pub fn load(&self, folder: &Path) -> Option<Vec<u8>> {
        let path = folder.join(&self.file);
        let small =
            path.symlink_metadata().is_ok_and(|file| file.is_file() && file.len() < 1 << 20);
        let bytes = (small && is_run_file(&self.file)).then(|| std::fs::read(path))?;
        bytes.ok().filter(|bytes| bytes.starts_with(b"\x89PNG"))
    }
}

/// Whether a name from a manifest is one that a run writes, and so cannot lead out of its folder.
pub(super) fn is_run_file(name: &str) -> bool {
    let plain =
        matches!(Path::new(name).components().collect::<Vec<_>>()[..], [Component::Normal(_)]);
    let fixed = [
        MANIFEST,
        "precision.csv",
        "fighting.csv",
        "timing.csv",
        "frames.csv",
        "probe.csv",
        "requirements.csv",
        "report.html",
    ];
    let numbered = |start, end| name.starts_with(start) && name.ends_with(end);
    plain && (fixed.contains(&name) || numbered("picture-", ".png") || numbered("depth-", ".npy"))
}
