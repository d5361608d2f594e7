//! Runs as JSON, for programs: every row with today's columns, whichever version wrote it.

use serde::Serialize;
use serde_json::{Map, Value};

use super::snapping::Snapping;
use super::text;
use crate::results::{CaseIndex, JsonTable, Manifest, StoredRun};

/// One run. docs/reference/compare.md describes the keys.
#[derive(Serialize)]
pub struct RunJson<'a> {
    path: String,
    manifest: Option<&'a Manifest>,
    summary: String,
    cases: Vec<CaseJson<'a>>,
    precision: JsonTable<'a>,
    fighting: JsonTable<'a>,
    timing: JsonTable<'a>,
    frames: JsonTable<'a>,
    probe: JsonTable<'a>,
    requirements: JsonTable<'a>,
}

#[derive(Serialize)]
struct CaseJson<'a> {
    case: &'a str,
    /// The parts of its label.
    name: String,
    settings: Map<String, Value>,
    /// How its vertices were rounded, in words.
    snapping: String,
}

impl<'a> RunJson<'a> {
    pub fn new(run: &'a StoredRun) -> Self {
        let cases = CaseIndex::new(run.cases()).cases;
        let of_device = Snapping::of_device(run);
        let of_cases = cases.iter().zip(run.settings_in_labels(&cases)).map(|(case, settings)| {
            let phrases =
                settings.iter().filter_map(|one| Some((one.name.into(), one.phrase()?.into())));
            let name = format!("{} {}", case.projection, case.format);
            let snapping = of_device.under(case.snap).to_string();
            CaseJson { case: &case.label, name, settings: phrases.collect(), snapping }
        });
        Self {
            path: run.path.display().to_string(),
            manifest: run.manifest.as_ref(),
            summary: text::terminal(std::slice::from_ref(run)),
            cases: of_cases.collect(),
            precision: JsonTable::of(&run.precision),
            fighting: JsonTable::of(&run.fighting),
            timing: JsonTable::of(&run.timing),
            frames: JsonTable::of(&run.frames),
            probe: JsonTable::without_cases(run.probe.as_deref().unwrap_or_default()),
            requirements: JsonTable::without_cases(run.requirements.as_deref().unwrap_or_default()),
        }
    }
}
