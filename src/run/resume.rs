//! Takes up a run that stopped early. A row depends on nothing but its case, distance and seed, so
//! the rows that follow are those of an unbroken run.

use std::path::Path;

use super::{Run, file_names, files_of};
use crate::benchmark::{Benchmark, Done};
use crate::config::{Config, Experiment, Plan};
use crate::error::{Result, refuse};
use crate::measure::timing;
use crate::results::{Folder, MANIFEST, Manifest, Record, StoredRun, header_line, line};

/// A run that is in a folder already.
pub struct Earlier {
    folder: Folder,
    manifest: Manifest,
    /// Its settings, with the device and validation that are asked for now.
    pub config: Config,
}

impl Earlier {
    /// The run in `path`. Any settings in `asked` must be its own. `None` if it never got as far as
    /// run.json, and `asked` says what it was to be.
    pub fn open(path: &Path, asked: &Config) -> Result<Option<Self>> {
        let says_what = asked.command() != Config::new().command();
        if !path.join(MANIFEST).exists() {
            if says_what {
                return Ok(None);
            }
            refuse!(
                "{} has no run.json, so there is nothing to resume; check the path",
                path.display()
            );
        }
        let folder = Folder::claim(path)?;
        let manifest = Manifest::load(path)?;
        let mut config = Config::from_resolved(&manifest.config)?;
        let (had, has) = (config.resolved(), asked.resolved());
        if let Some(key) =
            had.keys().chain(has.keys()).find(|key| says_what && had.get(*key) != has.get(*key))
        {
            let [had, has] =
                [&had, &has].map(|map| map.get(key).map_or("unset".to_owned(), |v| v.to_string()));
            refuse!(
                "the run in {} has {key} {had}, not {has}; resume it with no other settings, or \
                 replace it with --force",
                path.display()
            );
        }
        let device = asked.text("device").or(manifest.device["name"].as_str());
        let validate = asked.text("validate").filter(|_| !manifest.validated).unwrap_or("true");
        config = config.with(
            device.map(|device| ("device", device)).into_iter().chain([("validate", validate)]),
        )?;
        Ok(Some(Self { folder, manifest, config }))
    }

    /// Its results, if it is finished.
    pub fn finished(&self) -> Result<Option<StoredRun>> {
        self.manifest.finished.then(|| StoredRun::load(self.folder.path())).transpose()
    }

    /// Goes on from the last whole rows, with a benchmark made from [`Self::config`].
    pub fn resume(self, benchmark: Benchmark) -> Result<Run> {
        let Self { folder, mut manifest, .. } = self;
        let (plan, device, path) =
            (&benchmark.plan, benchmark.lab.gpu.info(), folder.path().display());
        if manifest.device["name"] != device.name.as_str() || manifest.driver != device.driver {
            refuse!(
                "the run in {path} was made with the driver {}, and this is {} on {}; choose the \
                 same with --device, or start over with --force",
                manifest.driver,
                device.driver,
                device.name
            );
        }
        let shader = plan.cases.iter().find_map(|case| case.shader.as_ref());
        if let Some(shader) =
            shader.filter(|shader| Some(&shader.source) != manifest.shader_source.as_ref())
        {
            refuse!(
                "{} has changed since the run in {path} began; its run.json has the old text",
                shader.path
            );
        }

        let mut stored = StoredRun::load_unfinished(folder.path())?;
        let precision = stored
            .precision
            .iter()
            .flatten()
            .map(|r| (&*r.case.projection, &*r.case.format, r.distance));
        let fighting = stored
            .fighting
            .iter()
            .flatten()
            .map(|r| (&*r.case.projection, &*r.case.format, r.distance));
        if !follows(plan, Experiment::Precision, precision)
            || !follows(plan, Experiment::Fighting, fighting)
        {
            refuse!(
                "the CSV files in {path} were edited, and are no longer the start of its run; \
                 start over with --force"
            );
        }
        // Times are paired round by round, so timing is all or nothing.
        stored.timing.take_if(|rows| rows.len() != timing::row_count(plan));
        let rows = [
            stored.precision.as_ref().map_or(0, Vec::len),
            stored.fighting.as_ref().map_or(0, Vec::len),
        ];
        let done = Done { rows, timing: stored.timing.is_some() };

        let mut new = file_names(plan)?;
        new.retain(|name| !manifest.files.contains(name) && !folder.path().join(name).exists());
        manifest.files.extend(new);
        folder.write_manifest(&manifest)?;
        for experiment in &plan.only {
            match experiment {
                Experiment::Precision => rewrite(&folder, &stored.precision)?,
                Experiment::Fighting => rewrite(&folder, &stored.fighting)?,
                Experiment::Timing if done.timing => {}
                Experiment::Timing => {
                    files_of(*experiment)
                        .iter()
                        .try_for_each(|(name, header)| folder.write(name, header))?;
                }
            }
        }
        Ok(Run { benchmark, folder, manifest, stored, done })
    }
}

/// Whether the projections, formats and distances of some rows are the first that `plan` gives.
fn follows<'a>(
    plan: &Plan,
    experiment: Experiment,
    mut rows: impl Iterator<Item = (&'a str, &'a str, f64)>,
) -> bool {
    let mut planned = plan.cases.iter().flat_map(|case| {
        let repeats = plan.rows_per_distance(experiment, case);
        let key = move |distance| {
            std::iter::repeat_n((case.projection.name(), case.format.name(), distance), repeats)
        };
        plan.distances(case).into_owned().into_iter().flat_map(key)
    });
    rows.all(|row| planned.next() == Some(row))
}

/// Writes the rows again, which drops a torn line and brings the columns up to date.
fn rewrite<R: Record>(folder: &Folder, rows: &Option<Vec<R>>) -> Result<()> {
    let lines = [header_line::<R>()].into_iter().chain(rows.iter().flatten().map(line));
    folder.write(R::FILE, &lines.flatten().collect::<Vec<_>>())
}
