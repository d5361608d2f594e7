//! Decides which frames to time, and gives each case the rows of its frames.

use std::collections::HashMap;

use super::entry::Entry;
use super::{rows, sampling};
use crate::common::Result;
use crate::gpu::Submissions;
use crate::input::{Baseline, Case, Plan};
use crate::measure::scene::overdraw;
use crate::measure::{Device, PreparedCase};
use crate::results::{DrawOrder, Row};

/// Times the cases of `plan`. Rows go to `take`: the frames, even of a run that then fails, and
/// then their summaries. `progress` is told what share of the sampling is surely done.
pub fn run(
    device: &Device,
    plan: &Plan,
    mut progress: impl FnMut(f64),
    mut take: impl FnMut(Vec<Row>) -> Result<()>,
) -> Result<()> {
    let prepare = |case: &Case| device.prepare(case, plan.settings.trials, plan.settings.seed);
    // Cases that differ only in their scene draw the same frames, which are timed once.
    let mut timed = Vec::<PreparedCase>::new();
    let mut cases = Vec::new();
    for case in &plan.cases {
        let as_timed = overdraw::timed(case);
        let index = timed.iter().position(|other| *other.case() == as_timed);
        cases.push((prepare(case)?.columns, index.unwrap_or(timed.len())));
        if index.is_none() {
            timed.push(prepare(&as_timed)?);
        }
    }

    let mut entries = entries(plan, &timed);
    let sampled = sampling::sample(device, plan, &mut entries, &mut progress);
    let by_timed_case: Vec<_> = entries.chunks(entries_per_case(plan)).collect();
    let all = || {
        cases.iter().flat_map(|(columns, index)| {
            by_timed_case[*index].iter().map(move |entry| (columns, entry))
        })
    };
    for (columns, entry) in all() {
        take(rows::frames(columns, entry))?;
    }
    sampled?;
    let summary = |(columns, entry)| Row::Timing(rows::summary(columns, entry, &entries, plan));
    take(all().map(summary).collect())
}

/// How many rows timing.csv gets.
pub fn row_count(plan: &Plan) -> usize {
    plan.cases.len() * entries_per_case(plan)
}

fn entries_per_case(plan: &Plan) -> usize {
    plan.settings.overdraws.len() * plan.settings.shader_loads.len() * DrawOrder::ALL.len()
}

fn entries<'a>(plan: &Plan, timed: &'a [PreparedCase]) -> Vec<Entry<'a>> {
    let per_case = entries_per_case(plan);
    let mut entries = Vec::new();
    for (prepared, baseline) in timed.iter().zip(baselines(plan, timed)) {
        for &overdraw in &plan.settings.overdraws {
            for &load in &plan.settings.shader_loads {
                for &order in DrawOrder::ALL {
                    entries.push(Entry {
                        prepared,
                        order,
                        overdraw,
                        load,
                        baseline: baseline.map(|case| case * per_case + entries.len() % per_case),
                        submissions: Submissions { repeats: 1, slices: 1 },
                        fragments: None,
                        frames: Vec::new(),
                    });
                }
            }
        }
    }
    entries
}

/// For each case, the index of the case that its time is relative to. Where that would be the case
/// itself every time, and the user named no baseline, formats are compared with the first one.
fn baselines(plan: &Plan, timed: &[PreparedCase]) -> Vec<Option<usize>> {
    let first = timed.iter().position(|prepared| prepared.support.is_ok());
    if plan.has_named_cases && plan.settings.baseline.is_none() {
        return vec![first; timed.len()];
    }
    let baseline = plan.baseline();
    let found = most_alike(baseline, timed);
    let compares_nothing = (0..).zip(&found).all(|(own, other)| other.is_none_or(|i| i == own));
    match first.filter(|_| compares_nothing && plan.settings.baseline.is_none()) {
        Some(first) => {
            let format = Some(timed[first].case().depth.format);
            most_alike(Baseline { format, ..baseline }, timed)
        }
        None => found,
    }
}

/// For each case, the baseline case most like it: the same in all but the projection if there is
/// such a one, and otherwise at least the same in size and samples.
fn most_alike(baseline: Baseline, timed: &[PreparedCase]) -> Vec<Option<usize>> {
    let keys = |prepared: &PreparedCase| {
        let case = prepared.case();
        let mut others = prepared.columns.parameters().split_off(2);
        // A split frustum is relative to a whole one, and so is a pass that discards depth.
        let is_of_cost = |name| ["frusta", "split_at", "store_depth"].contains(&name);
        others.retain(|parameter| !parameter.is_of_projection() && !is_of_cost(parameter.name));
        let format = baseline.format.unwrap_or(case.depth.format);
        [Some(others), None].map(|others| (format, case.camera.size, case.depth.msaa, others))
    };
    let mut candidates = HashMap::new();
    for (index, prepared) in timed.iter().enumerate() {
        if prepared.support.is_ok()
            && baseline.matches(prepared.case().camera.projection, prepared.case().depth.format)
        {
            for key in keys(prepared) {
                candidates.entry(key).or_insert(index);
            }
        }
    }
    timed
        .iter()
        .map(|prepared| keys(prepared).iter().find_map(|key| candidates.get(key).copied()))
        .collect()
}
