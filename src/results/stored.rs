//! A run read back from its folder, or from one of its CSV files.

use std::path::{Path, PathBuf};

use super::{
    CaseColumns, CaseSetting, FightingRow, FrameRow, MANIFEST, Manifest, PrecisionRow, ProbeRow,
    Record, RequirementRow, Row, Status, TimingRow, read, telling_settings,
};
use crate::common::{Error, Result, refuse};
use crate::text::decode;
use crate::text::show::device_name;
use crate::text::units::{Lengths, Unit};

/// Room for the limit of rows, at a kilobyte each.
const CSV_BYTES: u64 = 2 << 30;

/// The results of a run. A file that it does not have is `None`.
#[derive(Clone, Debug, Default)]
pub struct StoredRun {
    /// The folder or the file, as the user named it.
    pub path: PathBuf,
    /// Whether it is one CSV file, and not a folder.
    pub single_file: bool,
    /// Its run.json.
    pub manifest: Option<Manifest>,
    /// precision.csv
    pub precision: Option<Vec<PrecisionRow>>,
    /// fighting.csv
    pub fighting: Option<Vec<FightingRow>>,
    /// timing.csv
    pub timing: Option<Vec<TimingRow>>,
    /// frames.csv, which only [`Self::load_with_frames`] reads.
    pub frames: Option<Vec<FrameRow>>,
    /// probe.csv
    pub probe: Option<Vec<ProbeRow>>,
    /// requirements.csv
    pub requirements: Option<Vec<RequirementRow>>,
    /// The columns that its files do not have, each with its file. Their cells are read as empty.
    pub absent_columns: Vec<(&'static str, &'static str)>,
}

impl StoredRun {
    /// Reads a run's folder, or one CSV file of any name.
    pub fn load(path: &Path) -> Result<Self> {
        if path.is_dir() {
            let run = Self::from_folder(path, false)?;
            if run.counts().next().is_none() {
                refuse!(
                    "{} has no precision.csv, fighting.csv, timing.csv or probe.csv; give the \
                     folder of a run",
                    path.display()
                );
            }
            return Ok(run);
        }
        let name = path.display().to_string();
        let text = decode::read(path, CSV_BYTES)?;
        let mut run = Self { path: path.to_owned(), single_file: true, ..Self::default() };
        if read::holds::<FrameRow>(&text) {
            refuse!("{name} holds raw frames; give the timing.csv that sums them up");
        } else if read::has_column(&text, "probe") {
            run.probe = Some(read::probes(&name, &text)?);
        } else if read::has_column(&text, "requirement") {
            run.requirements = Some(read::requirements(&name, &text)?);
        } else if read::holds::<FightingRow>(&text) {
            run.fighting = Some(run.read(&name, &text, check_fighting)?);
        } else if read::holds::<TimingRow>(&text) {
            run.timing = Some(run.read(&name, &text, check_timing)?);
        } else {
            run.precision = Some(run.read(&name, &text, check_precision)?);
        }
        run.upgrade();
        Ok(run)
    }

    /// The same, with the raw frames of a folder.
    pub fn load_with_frames(path: &Path) -> Result<Self> {
        let mut run = Self::load(path)?;
        let file = path.join(FrameRow::FILE);
        if file.is_file() {
            let text = decode::read(&file, CSV_BYTES)?;
            run.frames = Some(run.read(&file.display().to_string(), &text, |_| None)?);
            run.upgrade();
        }
        Ok(run)
    }

    fn read<R: Record>(
        &mut self,
        name: &str,
        text: &str,
        check: fn(&mut R) -> Option<String>,
    ) -> Result<Vec<R>> {
        self.absent_columns.extend(read::absent_columns::<R>(text).map(|column| (R::FILE, column)));
        read::from_text(name, text, check)
    }

    /// Reads a run that may have been killed in the middle of a line, without that line.
    pub fn load_unfinished(path: &Path) -> Result<Self> {
        Self::from_folder(path, true)
    }

    fn from_folder(path: &Path, may_be_cut: bool) -> Result<Self> {
        // The name and the text of a file, if the folder has it.
        let file = |name: &str| -> Result<Option<(String, String)>> {
            let path = path.join(name);
            if !path.exists() {
                return Ok(None);
            }
            let name = path.display().to_string();
            if !may_be_cut {
                return Ok(Some((name, decode::read(&path, CSV_BYTES)?)));
            }
            // The cut may fall inside a character, so it is made before decoding.
            let bytes = std::fs::read(&path).map_err(Error::io("read", &path))?;
            let end = bytes.iter().rposition(|&byte| byte == b'\n');
            Ok(end.map(|end| (name, String::from_utf8_lossy(&bytes[..=end]).into_owned())))
        };
        let manifest = path.join(MANIFEST).exists().then(|| Manifest::load(path)).transpose()?;
        let mut run = Self { path: path.to_owned(), manifest, ..Self::default() };
        if let Some((name, text)) = file(PrecisionRow::FILE)? {
            run.precision = Some(run.read(&name, &text, check_precision)?);
        }
        if let Some((name, text)) = file(FightingRow::FILE)? {
            run.fighting = Some(run.read(&name, &text, check_fighting)?);
        }
        if let Some((name, text)) = file(TimingRow::FILE)? {
            run.timing = Some(run.read(&name, &text, check_timing)?);
        }
        if let Some((name, text)) = file(RequirementRow::FILE)? {
            run.requirements = Some(read::requirements(&name, &text)?);
        }
        if let Some((name, text)) = file(ProbeRow::FILE)? {
            run.probe = Some(read::probes(&name, &text)?);
        }
        run.upgrade();
        Ok(run)
    }

    /// Adds a row. Frames are not kept: no summary needs them.
    pub fn push(&mut self, row: Row) {
        match row {
            Row::Precision(row) => self.precision.get_or_insert_default().push(row),
            Row::Fighting(row) => self.fighting.get_or_insert_default().push(row),
            Row::Timing(row) => self.timing.get_or_insert_default().push(row),
            Row::Probe(row) => self.probe.get_or_insert_default().push(row),
            Row::Frame(_) => {}
        }
    }

    /// The version of depthbench that made the run, if it has a run.json.
    pub fn version(&self) -> Option<&str> {
        self.manifest.as_ref().map(|manifest| manifest.version.as_str())
    }

    /// How to write lengths: in the unit that the run was given, if any.
    pub fn lengths(&self) -> Lengths {
        let unit =
            self.manifest.as_ref().and_then(|manifest| manifest.config.get("unit")?.as_str());
        Lengths(unit.and_then(|name| Unit::from_name(name).ok()))
    }

    /// Whether its cases are the `[[case]]` tables of a config.
    pub fn has_named_cases(&self) -> bool {
        self.manifest.as_ref().is_some_and(|manifest| manifest.config.contains_key("case"))
    }

    /// For each of its `cases`, the settings that its label names.
    pub fn settings_in_labels(&self, cases: &[&CaseColumns]) -> Vec<Vec<CaseSetting>> {
        if self.has_named_cases() { vec![Vec::new(); cases.len()] } else { telling_settings(cases) }
    }

    /// The case of every row.
    pub fn cases(&self) -> impl Iterator<Item = &std::sync::Arc<CaseColumns>> {
        (self.precision.iter().flatten().map(|row| &row.case))
            .chain(self.fighting.iter().flatten().map(|row| &row.case))
            .chain(self.timing.iter().flatten().map(|row| &row.case))
            .chain(self.frames.iter().flatten().map(|row| &row.case))
    }

    /// How many rows each file has.
    pub fn counts(&self) -> impl Iterator<Item = (&'static str, usize)> {
        [
            self.precision.as_ref().map(|rows| (PrecisionRow::FILE, rows.len())),
            self.fighting.as_ref().map(|rows| (FightingRow::FILE, rows.len())),
            self.timing.as_ref().map(|rows| (TimingRow::FILE, rows.len())),
            self.probe.as_ref().map(|rows| (ProbeRow::FILE, rows.len())),
            self.requirements.as_ref().map(|rows| (RequirementRow::FILE, rows.len())),
        ]
        .into_iter()
        .flatten()
    }

    /// The names of the device and of its driver, from any row.
    pub fn device_and_driver(&self) -> Option<[&str; 2]> {
        let of_case = self.cases().map(|case| [&*case.device, &*case.driver]);
        of_case.chain(self.probe.iter().flatten().map(|row| [&*row.device, &*row.driver])).next()
    }

    pub fn is_software(&self) -> bool {
        self.cases().any(|case| case.software) || self.manifest.as_ref().is_some_and(|m| m.software)
    }

    /// The device and its driver, marked if it is software.
    pub fn device(&self) -> String {
        self.device_and_driver().map_or_else(
            || "an unknown device".to_owned(),
            |names| device_name(&names.join("; "), self.is_software()),
        )
    }

    /// What a reader should know about the run's completeness.
    pub fn warnings(&self) -> Vec<String> {
        let (Some(manifest), path) = (&self.manifest, self.path.display()) else {
            return Vec::new();
        };
        if !manifest.finished {
            return vec![format!("{path} is incomplete; `depthbench run --resume` finishes it")];
        }
        let changed = self.counts().filter_map(|(file, found)| {
            let written = *manifest.rows.get(file).filter(|written| **written != found)?;
            Some(format!("{path}: {file} has {found} rows and had {written}; it was cut or edited"))
        });
        changed.collect()
    }
}

/// Fixed decimals turn a small length into 0, which would pass for a perfect result.
const ROUNDED_AWAY: &str = "is 0, as when a file is saved with fixed decimals; save it with \
                            significant digits, such as the format %.6g";

fn check_share(shares: &[(&str, Option<f64>)]) -> Option<String> {
    let (name, _) = shares.iter().find(|(_, s)| s.is_some_and(|s| !(0.0..=1.0).contains(&s)))?;
    Some(format!("`{name}` is not a share from 0 to 1; if it is a percentage, add the % sign"))
}

fn check_precision(row: &mut PrecisionRow) -> Option<String> {
    match row.safe_gap {
        Some(gap) if gap < 0.0 || gap.is_infinite() => {
            Some("`safe_gap` is not a length".to_owned())
        }
        Some(0.0) if !row.case.is_biased() && row.case.line_pull.is_none() => {
            Some(format!("`safe_gap` {ROUNDED_AWAY}"))
        }
        None if row.status == Status::Ok && row.distance.is_finite() => {
            Some("`safe_gap` is empty in a row whose status is ok; restore it".to_owned())
        }
        _ => check_share(&[("drawn", row.drawn)]),
    }
}

fn check_fighting(row: &mut FightingRow) -> Option<String> {
    if row.status == Status::Ok && row.wrong().is_none() {
        return Some("a share is empty in a row whose status is ok; restore it".to_owned());
    }
    check_share(&[("tied", row.tied), ("inverted", row.inverted), ("missing", row.missing)])
}

fn check_timing(row: &mut TimingRow) -> Option<String> {
    row.order.make_ascii_lowercase();
    (row.gpu_median_ms == Some(0.0)).then(|| format!("`gpu_median_ms` {ROUNDED_AWAY}"))
}
