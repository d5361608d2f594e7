//! Writes the files of a run as its rows arrive, and records in run.json how it ended.

use std::path::{Path, PathBuf};

use super::pictures;
use super::progress::{PrintLine, Progress};
use super::unwritten::Unwritten;
use crate::commands::check::Requirements;
use crate::common::{Error, Result, limits, refuse};
use crate::input::{Config, Experiment, Key, Plan};
use crate::measure::sweep::Finished;
use crate::measure::{Benchmark, Done};
use crate::report::html;
use crate::results::{
    FightingRow, Folder, FrameRow, MANIFEST, Manifest, PrecisionRow, ProbeRow, Record,
    RequirementRow, StoredRun, TimingRow, dump_name, header_line, npy,
};

const REPORT: &str = "report.html";

/// A run in progress.
pub struct Run {
    pub(super) benchmark: Benchmark,
    pub(super) folder: Folder,
    pub(super) manifest: Manifest,
    /// The rows so far.
    pub(super) stored: StoredRun,
    pub(super) done: Done,
    pub(super) requirements: Option<Requirements>,
}

/// The CSV files that `experiment` writes, with their headers.
pub fn files_of(experiment: Experiment) -> Vec<(&'static str, Vec<u8>)> {
    fn file<R: Record>() -> (&'static str, Vec<u8>) {
        (R::FILE, header_line::<R>())
    }
    match experiment {
        Experiment::Precision => vec![file::<PrecisionRow>()],
        Experiment::Fighting => vec![file::<FightingRow>()],
        Experiment::Timing => vec![file::<TimingRow>(), file::<FrameRow>()],
        Experiment::Probe => vec![(ProbeRow::FILE, ProbeRow::header_line())],
    }
}

/// The requirements of `config`, which are checked if the run measures precision.
pub(super) fn requirements_of(config: &Config, plan: &Plan) -> Result<Option<Requirements>> {
    let are_checked = config.has_requirements() && plan.runs(Experiment::Precision);
    are_checked.then(|| Requirements::new(config, false)).transpose()
}

/// Every file that a run of `plan` may write, apart from that of the requirements.
pub(super) fn file_names(plan: &Plan) -> Result<Vec<String>> {
    let dumps = if plan.settings.dump_depth { plan.rows(Experiment::Precision) } else { 0 };
    if dumps > limits::DUMPS {
        refuse!(
            "--dump-depth would write {dumps} files, and the limit is {}; use fewer cases or \
             distances",
            limits::DUMPS
        );
    }
    let csv = plan
        .settings
        .experiments
        .iter()
        .flat_map(|experiment| files_of(*experiment))
        .map(|(name, _)| name);
    let fixed = [MANIFEST].into_iter().chain(csv).chain(plan.settings.report.then_some(REPORT));
    let pictures = pictures::cases(plan).into_iter().map(|(_, file)| file);
    Ok(fixed.map(str::to_owned).chain(pictures).chain((0..dumps).map(dump_name)).collect())
}

impl Run {
    /// Starts a run in the folder that `config` names, or in a new one.
    /// `open` opens the device, once the config is known to be right.
    pub fn start(config: &Config, open: impl FnOnce(Plan) -> Result<Benchmark>) -> Result<Self> {
        let plan = Plan::for_run(config)?;
        let requirements = requirements_of(config, &plan)?;
        let benchmark = open(plan)?;
        let plan = &benchmark.plan;
        let device = benchmark.device.gpu.info();
        let mut files = file_names(plan)?;
        files.extend(requirements.as_ref().map(|_| RequirementRow::FILE.to_owned()));
        let manifest = Manifest {
            command: config.command_line(),
            config: config.to_record(),
            shader_source: plan
                .cases
                .iter()
                .find_map(|case| Some(case.camera.settings.shader.as_ref()?.source.clone())),
            device: serde_json::to_value(device).unwrap_or_default(),
            driver: device.driver.clone(),
            software: device.software,
            snaps: Some(benchmark.device.snaps_vertices()?),
            validated: plan.settings.validate,
            files,
            ..Manifest::starting()
        };
        let folder = match plan.settings.out.as_deref() {
            Some("") => return Err(config.blame(Key::Out, "it is empty; name a folder")),
            Some(out) => Folder::claim(Path::new(out))?,
            None => Folder::fresh(Path::new("results"), &manifest.started.replace(':', "-"))?,
        };
        folder.make_room(&manifest.files, plan.settings.force)?;
        // First of all, so that no file exists which the manifest does not list.
        folder.write_manifest(&manifest)?;
        for (name, header) in
            plan.settings.experiments.iter().flat_map(|experiment| files_of(*experiment))
        {
            folder.write(name, &header)?;
        }
        let stored = StoredRun { path: folder.path().to_owned(), ..StoredRun::default() };
        Ok(Self { benchmark, folder, manifest, stored, done: Done::default(), requirements })
    }

    /// The folder.
    pub fn path(&self) -> PathBuf {
        self.folder.path().to_owned()
    }

    /// Measures what is left, and writes the report. Whatever happens, run.json tells of it.
    /// Progress goes to `print_line` if that is given, and otherwise to a bar.
    pub fn finish(mut self, print_line: Option<PrintLine>) -> Result<StoredRun> {
        let measured = self.measure(print_line);
        let Self { benchmark, folder, mut manifest, mut stored, .. } = self;
        let outcome = measured.and(benchmark.close()).and_then(|()| {
            manifest.finished = true;
            stored.manifest = Some(manifest.clone());
            if manifest.files.iter().any(|name| name == REPORT) {
                folder.write(REPORT, html::page(std::slice::from_ref(&stored)).as_bytes())
            } else {
                Ok(())
            }
        });
        manifest.finished = outcome.is_ok();
        manifest.error = outcome.as_ref().err().map(Error::to_string);
        manifest.rows = stored.counts().map(|(file, rows)| (file.to_owned(), rows)).collect();
        manifest.files.retain(|name| outcome.is_err() || folder.path().join(name).exists());
        // If this fails as well, the manifest from the start still says that the run is unfinished.
        outcome.and(folder.write_manifest(&manifest)).map(|()| stored)
    }

    fn measure(&mut self, print_line: Option<PrintLine>) -> Result<()> {
        let Self { benchmark, folder, stored, done, .. } = self;
        let progress = Progress::new(&benchmark.plan, done.rows.iter().sum(), print_line);
        let mut unwritten = Unwritten::default();
        benchmark.measure(
            *done,
            |share| progress.timing(share),
            |batch| {
                progress.rows(&batch.rows);
                store(folder, &mut unwritten, stored, batch)
            },
        )?;
        unwritten.write_all(folder)?;
        if let Some(requirements) = &self.requirements {
            progress.requirements();
            let rows = requirements.answer(&benchmark.device)?.rows();
            folder.write(RequirementRow::FILE, &RequirementRow::csv(&rows))?;
            stored.requirements = Some(rows);
        }
        self.manifest.pictures = pictures::write(benchmark, folder)?;
        log::info!("the pictures are done");
        Ok(())
    }
}

fn store(
    folder: &Folder,
    unwritten: &mut Unwritten,
    stored: &mut StoredRun,
    batch: Finished,
) -> Result<()> {
    // A row is written after the file that it names.
    for (name, samples) in &batch.dumps {
        folder.write(name, &npy(samples))?;
    }
    for (file, line) in batch.rows.iter().map(|row| row.to_line()) {
        unwritten.push(file, line);
    }
    unwritten.write(folder)?;
    batch.rows.into_iter().for_each(|row| stored.push(row));
    Ok(())
}
