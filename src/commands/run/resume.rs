//! Finishes a run that stopped early. A row depends only on its case, distance, seed, device and
//! version, so the rows that follow are those of an unbroken run.

use std::path::Path;

use super::writer::{Run, file_names, files_of, requirements_of};
use crate::common::{Result, refuse};
use crate::gpu::{self, DeviceInfo};
use crate::input::{Case, Config, Experiment, Key, Plan};
use crate::measure::{Batch, Benchmark, Done, StackRenderer, timing};
use crate::results::{
    CaseColumns, Folder, MANIFEST, Manifest, Method, PrecisionRow, Record, StoredRun, VERSION,
    header_line, line,
};

/// What `--resume` found in a folder.
pub enum Resumed {
    /// The run there is finished.
    Finished(Box<StoredRun>),
    /// A run that is ready to go on.
    Unfinished(Box<Run>),
}

/// Takes up the run in `path`. Any settings in `asked` must be its own. If it never got as far as
/// run.json, and `asked` says what it was to be, it starts now. `open` opens the device.
pub fn resume(
    path: &Path,
    asked: &Config,
    open: impl FnOnce(Plan) -> Result<Benchmark>,
) -> Result<Resumed> {
    if !path.join(MANIFEST).exists() {
        if !asked.says_what_to_measure() {
            let path = path.display();
            refuse!("{path} has no run.json, so there is nothing to resume; check the path");
        }
        return Ok(Resumed::Unfinished(Run::start(asked, open)?.into()));
    }
    let (folder, manifest) = (Folder::claim(path)?, Manifest::load(path)?);
    let config = Config::from_record(&manifest.config)?;
    if asked.says_what_to_measure() {
        check_same_settings(path, &config, asked)?;
    }
    if manifest.finished {
        return Ok(Resumed::Finished(StoredRun::load(path)?.into()));
    }

    let mut plan = Plan::for_run(&config)?;
    let now = asked.run_settings()?;
    check_same_version(path, &manifest, &plan)?;
    plan.settings.device = now.device.or_else(|| earlier_device(&manifest));
    plan.settings.validate =
        if asked.is_given(Key::Validate) { now.validate } else { manifest.validated };
    let benchmark = open(plan)?;
    check_same_device(path, &manifest, benchmark.device.gpu.info())?;
    let requirements = requirements_of(&config, &benchmark.plan)?;
    Ok(Resumed::Unfinished(
        Run { requirements, ..continue_run(folder, manifest, benchmark)? }.into(),
    ))
}

fn check_same_settings(path: &Path, earlier: &Config, asked: &Config) -> Result<()> {
    let (had, has) = (earlier.to_record(), asked.to_record());
    // Version 0.2 recorded a preset only as its values, and 0.3 did not record `--snap none`.
    let was_not_recorded = |key: &str| {
        !had.contains_key(key) && (key == "preset" || (key == "snap" && !asked.is_given(Key::Snap)))
    };
    let differs = |key: &&String| had.get(*key) != has.get(*key) && !was_not_recorded(key);
    let was_given =
        |key: &&String| Key::ALL.iter().any(|own| own.name() == *key && asked.is_given(*own));
    let differing = || had.keys().chain(has.keys()).filter(differs);
    if let Some(key) = differing().find(was_given).or_else(|| differing().next()) {
        let [had, has] = [&had, &has]
            .map(|record| record.get(key).map_or("unset".to_owned(), |v| v.to_string()));
        refuse!(
            "the run in {} has {key} {had}, not {has}; resume it with no other settings, or \
             replace it with --force",
            path.display()
        );
    }
    Ok(())
}

fn check_same_version(path: &Path, manifest: &Manifest, plan: &Plan) -> Result<()> {
    let path = path.display();
    let version = &manifest.version;
    let agrees = |case: &Case| {
        let columns = CaseColumns::of_case(case);
        manifest.method().is_some_and(|own| own.agrees_with(Method::CURRENT, &columns))
    };
    if let Some(case) = plan.cases.iter().find(|case| !agrees(case)) {
        let scene = case.scene.kind;
        refuse!(
            "the run in {path} was made by depthbench {version}, whose {scene} rows may differ from those \
             of this version, {VERSION}; finish it with that version, or start over with --force"
        );
    }
    let shader = plan.cases.iter().find_map(|case| case.camera.settings.shader.as_ref());
    if let Some(shader) = shader
        && Some(&shader.source) != manifest.shader_source.as_ref()
    {
        let shader = &shader.path;
        refuse!(
            "{shader} has changed since the run in {path} began; its run.json has the old text"
        );
    }
    Ok(())
}

/// How to ask for the run's own device: by its UUID if that is here, and otherwise by its name.
fn earlier_device(manifest: &Manifest) -> Option<String> {
    let devices = gpu::devices().unwrap_or_default();
    let same = devices.into_iter().find(|device| manifest.device["uuid"] == device.uuid.as_str());
    same.map(|device| device.uuid).or(manifest.device["name"].as_str().map(str::to_owned))
}

fn check_same_device(path: &Path, manifest: &Manifest, device: &DeviceInfo) -> Result<()> {
    let earlier = |key: &str| manifest.device[key].as_str().unwrap_or_default();
    for (what, was, is) in [
        ("driver", manifest.driver.as_str(), &device.driver),
        ("device", earlier("name"), &device.name),
        ("device UUID", earlier("uuid"), &device.uuid),
    ] {
        if was != is {
            refuse!(
                "the run in {} was made with the {what} {was}, and this one is {is}; choose the \
                 same with --device, or start over with --force",
                path.display()
            );
        }
    }
    Ok(())
}

/// Keeps the whole rows that are in `folder`, and drops the rest.
fn continue_run(folder: Folder, mut manifest: Manifest, benchmark: Benchmark) -> Result<Run> {
    let plan = &benchmark.plan;
    let path = folder.path().display();
    let mut stored = StoredRun::load_unfinished(folder.path())?;
    if !starts_the_plan(plan, Experiment::Precision, &stored.precision, |row| row.distance)
        || !starts_the_plan(plan, Experiment::Fighting, &stored.fighting, |row| row.distance)
    {
        refuse!(
            "the CSV files in {path} were edited, and are no longer the start of its run; start \
             over with --force"
        );
    }
    if manifest.version != VERSION && !first_row_repeats(&benchmark, &stored)? {
        refuse!(
            "the first row in {path} comes out differently now, as when depthbench {} did not \
             record a setting; start over with --force",
            manifest.version
        );
    }
    // The files of a version before 0.4 lack columns that cannot be filled in, so its rows are
    // measured again.
    if manifest.snaps.is_none() {
        manifest.snaps = Some(benchmark.device.snaps_vertices()?);
        stored = StoredRun { path: stored.path, ..StoredRun::default() };
    }
    // Times are paired round by round, so timing is kept whole or not at all.
    stored.timing.take_if(|rows| rows.len() != timing::row_count(plan));
    // The probes and the requirements come last, and are always run again.
    stored.requirements = None;
    stored.probe = None;
    let rows = [
        stored.precision.as_ref().map_or(0, Vec::len),
        stored.fighting.as_ref().map_or(0, Vec::len),
    ];
    let done = Done { rows, timing: stored.timing.is_some() };

    let keeps_no_row = stored.cases().next().is_none();
    manifest.validated = plan.settings.validate && (manifest.validated || keeps_no_row);
    if manifest.version != VERSION && !manifest.resumed_by.iter().any(|v| v == VERSION) {
        manifest.resumed_by.push(VERSION.to_owned());
    }
    let mut new = file_names(plan)?;
    new.retain(|name| !manifest.files.contains(name) && !folder.path().join(name).exists());
    manifest.files.extend(new);
    folder.write_manifest(&manifest)?;
    for &experiment in &plan.settings.experiments {
        match experiment {
            Experiment::Precision => rewrite(&folder, &stored.precision)?,
            Experiment::Fighting => rewrite(&folder, &stored.fighting)?,
            Experiment::Timing if done.timing => {}
            Experiment::Timing | Experiment::Probe => {
                for (name, header) in files_of(experiment) {
                    folder.write(name, &header)?;
                }
            }
        }
    }
    Ok(Run { benchmark, folder, manifest, stored, done, requirements: None })
}

/// The case and the distance of each row that `experiment` gives, in order.
fn planned_rows(plan: &Plan, experiment: Experiment) -> impl Iterator<Item = (&Case, f64)> {
    plan.cases.iter().flat_map(move |case| {
        let repeats = plan.rows_per_distance(experiment, case);
        let distances = plan.distances(case).into_owned().into_iter();
        distances.flat_map(move |distance| std::iter::repeat_n((case, distance), repeats))
    })
}

/// Whether the projections, formats and distances of `rows` are the first that `plan` gives.
fn starts_the_plan<R: Record>(
    plan: &Plan,
    experiment: Experiment,
    rows: &Option<Vec<R>>,
    distance_of: fn(&R) -> f64,
) -> bool {
    let mut planned = planned_rows(plan, experiment);
    rows.iter().flatten().all(|row| {
        planned.next().is_some_and(|(case, distance)| {
            row.case().projection == case.camera.projection.name()
                && row.case().format == case.depth.format.name()
                && distance_of(row) == distance
        })
    })
}

/// Whether this version gives the first row of the run again.
fn first_row_repeats(benchmark: &Benchmark, stored: &StoredRun) -> Result<bool> {
    let (device, plan) = (&benchmark.device, &benchmark.plan);
    let experiment = plan.settings.experiments[0];
    let Some((case, distance)) = planned_rows(plan, experiment).next() else { return Ok(true) };
    let prepared = device.prepare(case, plan.settings.trials, plan.settings.seed)?;
    let batch = Batch::new(&prepared, &[distance])?;
    let mut renderer = StackRenderer::new(&device.gpu)?;
    if let Some(old) = stored.precision.iter().flatten().next() {
        let figures = |row: &PrecisionRow| (row.safe_gap, row.error_max, row.drawn);
        return Ok(figures(&batch.precision(&mut renderer)?[0]) == figures(old));
    }
    match stored.fighting.iter().flatten().next() {
        Some(old) => Ok(batch.fighting(&mut renderer, &[old.gap])?[0].wrong() == old.wrong()),
        None => Ok(true),
    }
}

/// Writes the rows again, which drops a line that was cut and brings the columns up to date.
fn rewrite<R: Record>(folder: &Folder, rows: &Option<Vec<R>>) -> Result<()> {
    let lines = [header_line::<R>()].into_iter().chain(rows.iter().flatten().map(line));
    folder.write(R::FILE, &lines.flatten().collect::<Vec<_>>())
}
