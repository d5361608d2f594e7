//! The library's way to run a benchmark: a config goes in, and rows come out.

use super::sweep::{self, Finished};
use super::{Device, probe, timing};
use crate::common::Result;
use crate::gpu::DeviceOptions;
use crate::input::{Config, Experiment, Plan};
use crate::projection::Format;
use crate::results::{Row, label_cases};

/// A checked config and an open device.
#[non_exhaustive]
pub struct Benchmark {
    pub(crate) plan: Plan,
    pub(crate) device: Device,
}

/// How far an earlier attempt got.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Done {
    /// The rows of precision and of fighting.
    pub rows: [usize; 2],
    /// Whether all of timing was done.
    pub timing: bool,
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
        Self::open(Plan::for_run(config)?, Device::with_options)
    }

    pub(crate) fn open(
        mut plan: Plan,
        open_device: impl FnOnce(&DeviceOptions) -> Result<Device>,
    ) -> Result<Self> {
        label_cases(&mut plan.cases);
        let device = Device::for_plan(&plan, || open_device(&plan.settings.device_options()))?;
        Ok(Self { plan, device })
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

    /// Measures what is not `done`. `timing_progress` is told what share of timing is done.
    pub(crate) fn measure(
        &self,
        done: Done,
        timing_progress: impl FnMut(f64),
        mut take: impl FnMut(Finished) -> Result<()>,
    ) -> Result<()> {
        let (device, plan) = (&self.device, &self.plan);
        sweep::run(device, plan, &mut sweep::renderers(device, plan)?, done.rows, &mut take)?;
        log::info!("precision and fighting are done");
        if plan.runs(Experiment::Timing) && !done.timing {
            timing::run(device, plan, timing_progress, |rows| {
                take(Finished { rows, dumps: Vec::new() })
            })?;
            log::info!("timing is done");
        }
        if plan.runs(Experiment::Probe) {
            // The timed probes take most of the time, and depend little on the format.
            let rows = probe::run(device, Format::ALL, &[Format::D32f])?;
            let rows = rows.into_iter().map(Row::Probe).collect();
            take(Finished { rows, dumps: Vec::new() })?;
        }
        Ok(())
    }

    /// Closes the device, and fails if validation objected to that.
    pub(crate) fn close(self) -> Result<()> {
        self.device.gpu.close()
    }
}

impl std::fmt::Debug for Benchmark {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let device = &self.device.gpu.info().name;
        let cases = self.plan.cases.len();
        f.debug_struct("Benchmark").field("device", device).field("cases", &cases).finish()
    }
}
