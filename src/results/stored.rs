//! A run read back from its folder, or from one of its CSV files.

use std::path::{Path, PathBuf};

use super::{
    CaseColumns, FightingRow, FrameRow, MANIFEST, Manifest, PrecisionRow, Record, Row, Status,
    TimingRow, read,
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
}

impl StoredRun {
    /// Reads a run's folder, or one CSV file of any name.
    pub fn load(path: &Path) -> Result<Self> {
        if path.is_dir() {
            let run = Self::from_folder(path, false)?;
            if run.precision.is_none() && run.fighting.is_none() && run.timing.is_none() {
                refuse!(
                    "{} has no precision.csv, fighting.csv or timing.csv; give the folder of a run",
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
        } else if read::holds::<FightingRow>(&text) {
            run.fighting = Some(read::from_text(&name, &text, check_fighting)?);
        } else if read::holds::<TimingRow>(&text) {
            run.timing = Some(read::from_text(&name, &text, check_timing)?);
        } else {
            run.precision = Some(read::from_text(&name, &text, check_precision)?);
        }
        run.upgrade();
        Ok(run)
    }

    /// Reads a run that may have been killed in the middle of a line, without that line.
    pub fn load_unfinished(path: &Path) -> Result<Self> {
        Self::from_folder(path, true)
    }

    fn from_folder(path: &Path, may_be_cut: bool) -> Result<Self> {
        fn file<R: Record>(
            folder: &Path,
            may_be_cut: bool,
            check: fn(&mut R) -> Option<String>,
        ) -> Result<Option<Vec<R>>> {
            let path = folder.join(R::FILE);
            if !path.exists() {
                return Ok(None);
            }
            let name = path.display().to_string();
            if !may_be_cut {
                return read::from_text(&name, &decode::read(&path, CSV_BYTES)?, check).map(Some);
            }
            // The cut may fall inside a character, so it is made before decoding.
            let bytes = std::fs::read(&path).map_err(Error::io("read", &path))?;
            let Some(end) = bytes.iter().rposition(|&byte| byte == b'\n') else { return Ok(None) };
            read::from_text(&name, &String::from_utf8_lossy(&bytes[..=end]), check).map(Some)
        }
        let mut run = Self {
            path: path.to_owned(),
            single_file: false,
            manifest: path.join(MANIFEST).exists().then(|| Manifest::load(path)).transpose()?,
            precision: file(path, may_be_cut, check_precision)?,
            fighting: file(path, may_be_cut, check_fighting)?,
            timing: file(path, may_be_cut, check_timing)?,
        };
        run.upgrade();
        Ok(run)
    }

    /// Adds a row. Frames are not kept: nothing that reads a run needs them.
    pub fn push(&mut self, row: Row) {
        match row {
            Row::Precision(row) => self.precision.get_or_insert_default().push(row),
            Row::Fighting(row) => self.fighting.get_or_insert_default().push(row),
            Row::Timing(row) => self.timing.get_or_insert_default().push(row),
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

    /// The case of every row.
    pub fn cases(&self) -> impl Iterator<Item = &std::sync::Arc<CaseColumns>> {
        (self.precision.iter().flatten().map(|row| &row.case))
            .chain(self.fighting.iter().flatten().map(|row| &row.case))
            .chain(self.timing.iter().flatten().map(|row| &row.case))
    }

    /// How many rows each file has.
    pub fn counts(&self) -> impl Iterator<Item = (&'static str, usize)> {
        [
            self.precision.as_ref().map(|rows| (PrecisionRow::FILE, rows.len())),
            self.fighting.as_ref().map(|rows| (FightingRow::FILE, rows.len())),
            self.timing.as_ref().map(|rows| (TimingRow::FILE, rows.len())),
        ]
        .into_iter()
        .flatten()
    }

    /// The device and its driver, marked if it is software.
    pub fn device(&self) -> String {
        self.cases().next().map_or_else(
            || "an unknown device".to_owned(),
            |case| device_name(&format!("{}; {}", case.device, case.driver), case.software),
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
        Some(0.0) if !row.case.is_biased() => Some(format!("`safe_gap` {ROUNDED_AWAY}")),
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
