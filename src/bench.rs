//! What `benches/speed.rs` needs to see inside. Not part of the stable interface.

use std::time::{Duration, Instant};

use crate::measure::{Judge, sweep, timing};
use crate::{Benchmark, Config, Result, Row, TimingRow};

/// A benchmark that stays open, so that its pipelines are warm after the first sweep.
pub struct Bench(Benchmark);

impl Bench {
    /// Opens the device.
    pub fn new(config: &Config) -> Result<Self> {
        Benchmark::new(config).map(Self)
    }

    fn time(&self, mut judges: Vec<Judge>) -> Result<Duration> {
        let start = Instant::now();
        sweep::run(&self.0.lab, &self.0.plan, &mut judges, [0; 2], |_| Ok(()))?;
        Ok(start.elapsed())
    }

    /// The time of precision and fighting, as a run does them.
    pub fn sweep(&self) -> Result<Duration> {
        self.time(sweep::judges(&self.0.lab, &self.0.plan)?)
    }

    /// The same on one thread, in the fast way or in the plain one.
    pub fn serial_sweep(&self, plain: bool) -> Result<Duration> {
        let mut judge = Judge::new(&self.0.lab.gpu)?;
        judge.plain = plain;
        self.time(vec![judge])
    }

    /// The time of each of the run's command buffers when it is submitted again as it is.
    pub fn replay(&self) -> Result<Vec<Duration>> {
        let Benchmark { lab, plan } = &self.0;
        lab.gpu.replay(true);
        self.serial_sweep(false)?;
        if plan.runs(crate::config::Experiment::Timing) {
            timing::run(lab, plan, |_| (), |_| Ok(()))?;
        }
        Ok(lab.gpu.replay(false))
    }

    /// Times the first case against itself, and gives the rows of its second entry.
    pub fn against_itself(&self, seed: u64) -> Result<Vec<TimingRow>> {
        let mut plan = self.0.plan.clone();
        (plan.cases, plan.seed) = (vec![plan.cases[0].clone(); 2], seed);
        let mut rows = Vec::new();
        timing::run(
            &self.0.lab,
            &plan,
            |_| (),
            |batch| {
                rows.extend(
                    batch.into_iter().filter_map(|row| {
                        if let Row::Timing(row) = row { Some(row) } else { None }
                    }),
                );
                Ok(())
            },
        )?;
        Ok(rows.split_off(rows.len() / 2))
    }
}
