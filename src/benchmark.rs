//! The library's front door: a config in, rows out.

use crate::config::{Config, Experiment, Plan};
use crate::error::Result;
use crate::gpu::{Gpu, Options};
use crate::measure::sweep::{self, Finished};
use crate::measure::{Lab, timing};
use crate::results::Row;
use crate::text::parse;

/// A checked config and an open device.
#[non_exhaustive]
pub struct Benchmark {
    pub(crate) plan: Plan,
    pub(crate) lab: Lab,
}

/// How far an earlier attempt got.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Done {
    /// The rows of precision and of fighting.
    pub rows: [usize; 2],
    /// Whether all of timing was done.
    pub timing: bool,
}

/// Which device `config` asks for, and how.
pub(crate) fn device_options(config: &Config) -> Result<Options> {
    Ok(Options {
        device: config.text("device").map(str::to_owned),
        validate: config.one("validate", parse::switch)?,
        stop: Default::default(),
    })
}

impl Benchmark {
    /// Checks `config`, and then opens the device that it names, or the best one.
    ///
    /// The settings about files (`out`, `force`, `report`, `dump-depth`) belong to the command
    /// line, and write nothing here.
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input) for a bad config, and
    /// [`Error::Device`](crate::Error::Device) if there is no loader, driver or usable device.
    pub fn new(config: &Config) -> Result<Self> {
        Self::with_options(config, &device_options(config)?)
    }

    pub(crate) fn with_options(config: &Config, options: &Options) -> Result<Self> {
        let plan = Plan::for_run(config)?;
        Ok(Self { lab: Lab::new(&plan, || Gpu::open(options))?, plan })
    }

    /// Measures everything, and hands each row to `take` as soon as it is known. Rows of one kind
    /// come in the order of their file; a case that the device cannot render still has its rows.
    ///
    /// # Errors
    /// The first error of `take`, or [`Error::Device`](crate::Error::Device) if the device fails
    /// or validation objects. The rows handed over until then stand.
    pub fn run(self, mut take: impl FnMut(Row) -> Result<()>) -> Result<()> {
        self.measure(
            Done::default(),
            |_| (),
            |batch| batch.rows.into_iter().try_for_each(&mut take),
        )?;
        self.close()
    }

    /// Measures what is not `done`. `timing_progress` hears the share of timing that is.
    pub(crate) fn measure(
        &self,
        done: Done,
        timing_progress: impl FnMut(f64),
        mut take: impl FnMut(Finished) -> Result<()>,
    ) -> Result<()> {
        let (lab, plan) = (&self.lab, &self.plan);
        sweep::run(lab, plan, &mut sweep::judges(lab, plan)?, done.rows, &mut take)?;
        if plan.runs(Experiment::Timing) && !done.timing {
            timing::run(lab, plan, timing_progress, |rows| {
                take(Finished { rows, dumps: Vec::new() })
            })?;
        }
        Ok(())
    }

    /// Lets go of the device, and fails if validation objected to that.
    pub(crate) fn close(self) -> Result<()> {
        self.lab.gpu.close()
    }
}

impl std::fmt::Debug for Benchmark {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (device, cases) = (&self.lab.gpu.info().name, self.plan.cases.len());
        f.debug_struct("Benchmark").field("device", device).field("cases", &cases).finish()
    }
}
