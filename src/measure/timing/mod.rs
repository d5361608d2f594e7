//! Timing: every case once a round, in shuffled order, until the medians are known well enough.

mod pace;
mod rows;

use std::collections::HashMap;
use std::time::{Duration, Instant};

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;

use super::{Lab, Rig};
use crate::config::{Case, Plan, limits};
use crate::error::Result;
use crate::gpu::{Pace, Pass, Purpose, Renderer, Timed};
use crate::results::{CaseColumns, Row};
use crate::scene::Mesh;
use crate::scene::overdraw::{self, DrawOrder};

/// Rounds before the budget may end sampling. Six is the least that gives a 95% interval.
const LEAST_ROUNDS: usize = 6;
/// Rounds before sampling may count as stable: a few frames can agree by chance.
const LEAST_STABLE_ROUNDS: usize = 15;
/// A median is stable when its interval lies within this share of it.
const TIGHT: f64 = 0.02;

/// How long a GPU is kept busy before any frame counts, for its clocks to come up from idle.
const RAMP: Duration = Duration::from_millis(500);

/// One row of timing.csv, while it is sampled.
struct Entry<'a> {
    rig: &'a Rig,
    order: DrawOrder,
    overdraw: u32,
    load: u32,
    /// The index of the entry that its cost is relative to.
    baseline: Option<usize>,
    pace: Pace,
    fragments: Option<u64>,
    /// Each round's frame, and its place in the round.
    frames: Vec<(Timed, u32)>,
}

impl Entry<'_> {
    fn scene(&self) -> Result<(Pass, Mesh)> {
        let mut pass = self.rig.pass(self.rig.case().compare)?;
        pass.target.purpose = Purpose::Time;
        for program in std::iter::once(&mut pass.program).chain(&mut pass.beyond) {
            program.load = self.load;
        }
        Ok((pass, overdraw::mesh(&self.rig.world, self.overdraw, self.order)))
    }
}

/// Times the cases of `plan`. Rows go to `take`: the frames, even of a run that then fails, and
/// their summaries. `progress` hears what share of the sampling is surely done.
pub fn run(
    lab: &Lab,
    plan: &Plan,
    mut progress: impl FnMut(f64),
    mut take: impl FnMut(Vec<Row>) -> Result<()>,
) -> Result<()> {
    let rig = |case: &Case| -> Result<Rig> {
        let columns = lab.rig(case, plan.trials, plan.seed)?.columns;
        let mut rig = lab.rig(&overdraw::timed(case), plan.trials, plan.seed)?;
        rig.columns = columns;
        Ok(rig)
    };
    let rigs = plan.cases.iter().map(rig).collect::<Result<Vec<_>>>()?;
    let mut entries = entries(plan, &rigs);
    let sampled = sample(lab, plan, &mut entries, &mut progress);
    for entry in &entries {
        take(rows::frames(entry))?;
    }
    sampled?;
    take(entries.iter().map(|entry| Row::Timing(rows::summary(entry, &entries, plan))).collect())
}

/// How many rows timing.csv gets.
pub fn row_count(plan: &Plan) -> usize {
    plan.cases.len() * plan.timing.overdraws.len() * plan.timing.loads.len() * DrawOrder::ALL.len()
}

fn entries<'a>(plan: &Plan, rigs: &'a [Rig]) -> Vec<Entry<'a>> {
    let per_case = row_count(plan) / rigs.len();
    let mut entries = Vec::new();
    for (rig, baseline) in rigs.iter().zip(baselines(plan, rigs)) {
        for &overdraw in &plan.timing.overdraws {
            for &load in &plan.timing.loads {
                for &order in DrawOrder::ALL {
                    let baseline = baseline.map(|case| case * per_case + entries.len() % per_case);
                    let pace = Pace { repeats: 1, slices: 1 };
                    entries.push(Entry {
                        rig,
                        order,
                        overdraw,
                        load,
                        baseline,
                        pace,
                        fragments: None,
                        frames: Vec::new(),
                    });
                }
            }
        }
    }
    entries
}

/// For each case, the baseline case most like it: the same in all but the projection if there is
/// such a one, and otherwise at least in size and samples.
fn baselines(plan: &Plan, rigs: &[Rig]) -> Vec<Option<usize>> {
    let (projection, format) = plan.timing.baseline;
    let keys = |rig: &Rig| {
        let case = rig.case();
        let rest = CaseColumns {
            projection: String::new(),
            format: String::new(),
            log_c: None,
            epsilon: None,
            hybrid_threshold: None,
            conservative: false,
            ..(*rig.columns).clone()
        };
        [Some(rest.parameters()), None]
            .map(|rest| (format.unwrap_or(case.format), case.size, case.msaa, rest))
    };
    let mut candidates = HashMap::new();
    for (index, rig) in rigs.iter().enumerate().filter(|(_, rig)| rig.support.is_ok()) {
        if rig.case().projection == projection && format.is_none_or(|f| f == rig.case().format) {
            for key in keys(rig) {
                candidates.entry(key).or_insert(index);
            }
        }
    }
    rigs.iter().map(|rig| keys(rig).iter().find_map(|key| candidates.get(key).copied())).collect()
}

fn sample(
    lab: &Lab,
    plan: &Plan,
    entries: &mut [Entry],
    progress: &mut dyn FnMut(f64),
) -> Result<()> {
    let mut renderer = Renderer::new(&lab.gpu)?;
    let mut live: Vec<_> = (0..entries.len()).filter(|&i| entries[i].rig.support.is_ok()).collect();
    for &index in &live {
        let entry = &mut entries[index];
        let (pass, mesh) = entry.scene()?;
        (entry.pace, entry.fragments) = pace::first_frame(&mut renderer, &pass, &mesh)?;
    }
    let (warming, ramp) =
        (Instant::now(), if lab.gpu.info().software { Duration::ZERO } else { RAMP });
    for (turn, &index) in live.iter().cycle().enumerate() {
        if turn >= live.len() && warming.elapsed() >= ramp {
            break;
        }
        let entry = &mut entries[index];
        let (pass, mesh) = entry.scene()?;
        entry.pace = pace::settle(&mut renderer, &pass, &mesh, entry.pace)?;
    }

    let mut random = Xoshiro256PlusPlus::seed_from_u64(plan.seed);
    let most = (limits::FRAMES as usize).min(limits::ROWS / live.len().max(1));
    let (start, mut next_look) = (Instant::now(), LEAST_STABLE_ROUNDS);
    for rounds in 1..=plan.timing.frames.map_or(most, |frames| frames as usize) {
        live.shuffle(&mut random);
        for (position, &index) in (0..).zip(&live) {
            let entry = &mut entries[index];
            let (pass, mesh) = entry.scene()?;
            // Attachments that had to make way for others are cold again.
            if !renderer.holds(&pass.target) {
                renderer.time(&pass, &mesh, entry.pace, false)?;
            }
            entry.frames.push((renderer.time(&pass, &mesh, entry.pace, false)?, position));
        }
        if let Some(frames) = plan.timing.frames {
            progress(rounds as f64 / f64::from(frames));
            continue;
        }
        let spent = start.elapsed().as_secs_f64() / plan.timing.budget.max(1e-9);
        progress(spent.min(rounds as f64 / LEAST_ROUNDS as f64).min(1.0));
        // Each look is a chance to stop on a fluke, so looks grow rarer.
        let look = rounds == next_look;
        if look {
            next_look += rounds / 3;
        }
        let stable = look && live.iter().all(|&index| rows::is_stable(&entries[index], entries));
        if stable || (spent >= 1.0 && rounds >= LEAST_ROUNDS) {
            break;
        }
    }
    Ok(())
}
