//! The files that a scan writes. None replaces a file that `scan` did not write.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::accepted::HEADING;
use super::page::page;
use super::pictures;
use super::summary::ScanSummary;
use super::words::Words;
use super::work::ScanProgress;
use crate::error::{Result, refuse};
use crate::measure::Device;
use crate::report::html;
use crate::results::{FindingRow, Folder, table_csv, write_whole};

const CSV: &str = "findings.csv";
const PAGE: &str = "scan.html";

/// The places to write to, checked before the work starts.
pub struct OutputFiles {
    folder: Option<Folder>,
    accept_list: Option<PathBuf>,
}

fn starts_with(path: &Path, text: &[u8]) -> bool {
    let mut start = Vec::new();
    let read = std::fs::File::open(path)
        .and_then(|file| file.take(text.len() as u64).read_to_end(&mut start));
    read.is_ok() && start == text
}

fn check_replaceable(path: &Path, is_ours: impl Fn(&Path) -> bool, force: bool) -> Result<()> {
    if !path.is_file() {
        Ok(())
    } else if !is_ours(path) {
        refuse!(
            "{} was not written by scan, so not even --force replaces it; move it, or name another place",
            path.display()
        )
    } else if !force {
        refuse!("{} exists; add --force to replace it, or name another place", path.display())
    } else {
        Ok(())
    }
}

impl OutputFiles {
    pub fn new(folder: Option<&Path>, accept_list: Option<&Path>, force: bool) -> Result<Self> {
        if folder == Some(Path::new("-")) {
            refuse!("--out - is for `run`; name a folder, or use --json");
        }
        if let Some(path) = accept_list {
            check_replaceable(
                path,
                |path| starts_with(path, HEADING.trim_end().as_bytes()),
                force,
            )?;
        }
        if let Some(folder) = folder {
            check_replaceable(
                &folder.join(CSV),
                |path| starts_with(path, b"case,projection,format,status,"),
                force,
            )?;
            check_replaceable(&folder.join(PAGE), html::is_ours, force)?;
        }
        Ok(Self {
            folder: folder.map(Folder::claim).transpose()?,
            accept_list: accept_list.map(Path::to_owned),
        })
    }

    /// Writes the files, and gives a line about each place.
    pub fn write(
        &self,
        summary: &ScanSummary,
        device: &Device,
        progress: &ScanProgress,
    ) -> Result<Vec<String>> {
        let mut lines = Vec::new();
        if let Some(folder) = &self.folder {
            folder.write(CSV, &table_csv(&rows(summary)))?;
            let pictures = pictures::render(summary, device, progress.step("rendering pictures"))?;
            folder.write(PAGE, page(summary, &pictures).as_bytes())?;
            lines.push(format!("In {}: {CSV}, {PAGE}", folder.path().display()));
        }
        if let Some(path) = &self.accept_list {
            write_whole(path, summary.accepting_all().to_toml()?.as_bytes())?;
            lines.push(format!("Wrote {}, for --accept", path.display()));
        }
        Ok(lines)
    }
}

fn rows(summary: &ScanSummary) -> Vec<FindingRow> {
    let (words, mut rows) = (Words(summary), Vec::new());
    for (case, finding, advice) in summary.findings() {
        let [a, b] = finding.surfaces().map(|index| summary.names(index));
        let text = |name: Option<&str>| name.unwrap_or_default().to_owned();
        let (counts, place) = (finding.counts, finding.worst.place);
        rows.push(FindingRow {
            case: case.name.clone(),
            projection: case.case.camera.projection.to_string(),
            format: case.case.depth.format.to_string(),
            status: finding.status().to_owned(),
            pixels: counts.fighting(),
            flickering: counts.flickering,
            wrong: counts.wrong,
            tied: counts.tied,
            steady: counts.steady,
            threshold: finding.threshold,
            gap: finding.gap(),
            area: finding.area(),
            fights_from: advice.fights_from,
            x: place.x,
            y: place.y,
            z: place.z,
            repeats: finding.pairs.len() as u64,
            a_node: a.node.index as u64,
            a_node_name: text(a.node.name),
            a_instance: a.surface.instance.map(|index| index as u64),
            a_mesh: a.mesh.index as u64,
            a_mesh_name: text(a.mesh.name),
            a_primitive: a.surface.primitive as u64,
            a_material: a.material.map(|material| material.index as u64),
            a_material_name: text(a.material.and_then(|material| material.name)),
            b_node: b.node.index as u64,
            b_node_name: text(b.node.name),
            b_instance: b.surface.instance.map(|index| index as u64),
            b_mesh: b.mesh.index as u64,
            b_mesh_name: text(b.mesh.name),
            b_primitive: b.surface.primitive as u64,
            b_material: b.material.map(|material| material.index as u64),
            b_material_name: text(b.material.and_then(|material| material.name)),
            cure: words.cures_in_one_line(finding, advice),
            cure_gap: advice.safe_gap,
            cure_flags: words.cure_flags(finding, advice).unwrap_or_default(),
            model: summary.path.clone(),
            device: summary.device.name.clone(),
            driver: summary.device.driver.clone(),
        });
    }
    rows
}
