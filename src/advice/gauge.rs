//! Measures one case after another against the same question.

use super::{Verdict, remedies};
use crate::config::{Case, Config, Plan};
use crate::error::{Error, Result};
use crate::measure::{Batch, Judge, Lab, Rig};
use crate::projection::Ray;
use crate::results::{FightingRow, PrecisionRow};

/// Settings to change, in the order in which they would be typed.
pub type Changes = Vec<(&'static str, String)>;

/// A case at one distance.
pub struct Reading {
    pub precision: PrecisionRow,
    pub fighting: FightingRow,
    pub verdict: Verdict,
}

pub struct Gauge<'a> {
    lab: &'a Lab,
    config: &'a Config,
    /// The case that was asked about.
    case: &'a Case,
    judge: Judge,
    trials: u32,
    seed: u64,
    pub distance: f64,
    pub gap: f64,
}

impl<'a> Gauge<'a> {
    pub fn new(
        lab: &'a Lab,
        config: &'a Config,
        plan: &'a Plan,
        distance: f64,
        gap: f64,
    ) -> Result<Self> {
        Ok(Self {
            lab,
            config,
            case: &plan.cases[0],
            judge: Judge::new(&lab.gpu)?,
            trials: plan.trials,
            seed: plan.seed,
            distance,
            gap,
        })
    }

    /// `case` under the user's seed, or under one `later`.
    pub fn rig(&self, case: &Case, later: u64) -> Result<Rig> {
        self.lab.rig(case, self.trials, self.seed.wrapping_add(later))
    }

    /// The case that `changes` make when appended to the command line; `None` if that would be
    /// refused, or is unsupported here.
    pub fn variant(&self, changes: &Changes) -> Result<Option<Rig>> {
        let plan = self
            .config
            .with(remedies::applicable(self.case, changes))
            .and_then(|config| Plan::new(&config));
        match plan.and_then(|plan| self.rig(&plan.cases[0], 0)) {
            Ok(rig) => Ok(rig.support.is_ok().then_some(rig)),
            Err(Error::Input(_)) => Ok(None),
            Err(error) => Err(error),
        }
    }

    pub fn precision(&mut self, rig: &Rig) -> Result<PrecisionRow> {
        Ok(Batch::new(rig, &[self.distance])?.precision(&mut self.judge)?.remove(0))
    }

    /// The full measurement, which is what `check` at `distance` would report.
    pub fn read(&mut self, rig: &Rig, distance: f64) -> Result<Reading> {
        let mut batch = Batch::new(rig, &[distance])?;
        let mut precision = batch.precision(&mut self.judge)?.remove(0);
        let fighting = batch.fighting(&mut self.judge, &[self.gap])?.remove(0);
        // A rare failure can lie above the rungs that the search confirmed.
        if fighting.wrong() > Some(0.0) && precision.safe_gap.is_some_and(|safe| safe <= self.gap) {
            batch.fights_at = Some(self.gap);
            precision = batch.precision(&mut self.judge)?.remove(0);
        }
        let verdict = match fighting.wrong().filter(|_| self.fits(rig.case(), distance)) {
            None => Verdict::Clipped,
            Some(0.0) if precision.safe_gap.is_some_and(|safe| safe <= self.gap) => Verdict::Safe,
            Some(_) => Verdict::Fights,
        };
        Ok(Reading { precision, fighting, verdict })
    }

    /// A quick look: whether no pixel is wrong with the gap divided by `margin`.
    pub fn passes(&mut self, rig: &Rig, distance: f64, margin: f64) -> Result<bool> {
        if !self.fits(rig.case(), distance) {
            return Ok(false);
        }
        let rows = Batch::new(rig, &[distance])?.fighting(&mut self.judge, &[self.gap / margin])?;
        Ok(rows[0].wrong() == Some(0.0))
    }

    /// How far along the view axis the farthest layer lies behind the nearest.
    pub fn thickness(&self, case: &Case) -> f64 {
        // A surface seen edge-on is measured away from the axis, where the gap counts for less.
        self.gap * f64::from(case.layers - 1) / case.tilt.min(60.0).to_radians().cos()
    }

    /// Whether the stack lies inside the frustum, on the view axis.
    fn fits(&self, case: &Case, distance: f64) -> bool {
        let [near, far] = case.lens.range(&Ray::AXIS);
        near <= distance && distance + self.thickness(case) <= far
    }
}
