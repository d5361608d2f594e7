//! What to do about each finding. A cure is given only if it works on the model itself.

mod settings;
mod trial;

use super::plan::CuresFor;
use std::collections::{BTreeMap, BTreeSet};

use super::findings::cure::{Cures, Move};
use super::findings::{Finding, Status};
use super::overlaps::reach::{Sampling, safe_gaps};
use super::plan::close_up_camera::{CloseUpCamera, error_of_edge};
use super::plan::views::{View, ViewKind};
use super::space::NEARLY_PARALLEL;
use super::viewing::distance_of_overlap;
use crate::commands::check::DeviceMeasurer;
use crate::commands::scan::progress::Progress;
use crate::common::{Result, distinct};
use crate::input::Case;
use trial::{Changed, Outcome, in_order};

pub use trial::CureTester;

/// Without `--all`, cures are tried for the findings of a case that fail, within these numbers.
const FINDINGS: std::ops::RangeInclusive<usize> = 3..=24;
/// A cure is tried on this many repeats of a finding.
const MOST_REPEATS: usize = 16;
/// A cure is tried in this many of the user's own views: fewer, the more there is to draw.
const VIEWS: std::ops::RangeInclusive<usize> = 4..=24;
const TRIANGLES_IN_ALL_VIEWS: usize = 2_000_000;
/// A move leaves this many times the widest gap that could fight in a close-up, so that it holds
/// from farther away too.
const ROOM_IN_CLOSE_UPS: f64 = 3.0;
/// A longer move, as a share of the size of the surface that stays, would spoil the model.
const LARGEST_MOVE: f64 = 0.1;

/// One finding, as its cures need it.
struct Fault<'a> {
    finding: &'a Finding,
    case: &'a Case,
    /// The view that shows it worst. Every cure is rendered in it.
    worst_view: &'a View,
    /// The user's own views, with those first that show it worst.
    views: Vec<&'a View>,
    /// The pairs of surfaces that a cure is tried on.
    pairs: BTreeSet<[u32; 2]>,
}

impl Fault<'_> {
    /// The views that a cure is tried in, the worst first.
    fn views_to_try(&self) -> impl Iterator<Item = &View> {
        let others = self.views.iter().filter(|view| !std::ptr::eq(**view, self.worst_view));
        [self.worst_view].into_iter().chain(others.copied())
    }
}

/// Gives the worst of `findings` their cures.
pub fn add(
    findings: &mut [Finding],
    tester: &mut CureTester,
    measurer: &mut DeviceMeasurer,
    case: &Case,
    views: &[View],
    progress: &Progress,
) -> Result<()> {
    progress.start("trying cures");
    for finding in findings.iter() {
        let is_above = finding.counts.fighting() > finding.threshold;
        for pair in &finding.pairs {
            *tester.known.entry(in_order(pair.surfaces)).or_default() |= is_above;
        }
    }
    let failing = findings.iter().filter(|finding| finding.fails()).count();
    // These come last.
    let is_left_alone =
        |own: &&Finding| [Status::Underside, Status::Accepted].contains(&own.status);
    let new = findings.len() - findings.iter().filter(is_left_alone).count();
    let count = match tester.plan.options.cures_for {
        CuresFor::None => 0,
        CuresFor::TheWorst => new.min(failing.clamp(*FINDINGS.start(), *FINDINGS.end())),
        CuresFor::All => findings.len(),
    };
    let view_count = (TRIANGLES_IN_ALL_VIEWS / (count * tester.plan.model.triangles.len()).max(1))
        .clamp(*VIEWS.start(), *VIEWS.end());
    let mut proposals = BTreeMap::new();
    for (done, finding) in findings[..count].iter_mut().enumerate() {
        progress.report(done, count)?;
        let mut tallies: Vec<_> =
            finding.tallies().filter(|tally| !views[tally.view].is_close_up()).collect();
        tallies.sort_by_key(|tally| std::cmp::Reverse(tally.counts.all()));
        // A cure can do harm in a view in which nothing fought before.
        let others = (0..views.len()).filter(|index| !views[*index].is_close_up());
        let worst_views = distinct(
            tallies.iter().map(|tally| tally.view).take(view_count).chain(others.take(view_count)),
        );
        let fault = Fault {
            finding,
            case,
            worst_view: &views[finding.worst.view],
            views: worst_views.iter().take(view_count).map(|index| &views[*index]).collect(),
            pairs: finding
                .pairs
                .iter()
                .take(MOST_REPEATS)
                .map(|pair| in_order(pair.surfaces))
                .collect(),
        };
        let moved = find_move(tester, measurer, &fault, views)?;
        let setting = match finding.status {
            // Nobody would change their camera or their materials for these.
            Status::Steady | Status::Underside | Status::Accepted => None,
            _ => settings::find(tester, measurer, &fault, views, &mut proposals)?,
        };
        finding.cures = Cures { were_tried: true, moved, setting };
    }
    Ok(())
}

fn find_move(
    tester: &mut CureTester,
    measurer: &mut DeviceMeasurer,
    fault: &Fault,
    views: &[View],
) -> Result<Option<Move>> {
    let finding = fault.finding;
    let first_gap = gap_to_try(tester, measurer, fault, views)?;
    let is_flat = finding.pairs.iter().all(|pair| {
        let normal = pair.outward();
        pair.surfaces[0] != pair.surfaces[1]
            && pair.tallies.iter().all(|tally| tally.normal.dot(normal).abs() > NEARLY_PARALLEL)
    });
    let is_biased = tester.plan.is_biased.clone();
    for only_fighting_faces in [false, true].into_iter().skip(usize::from(!is_flat)) {
        let directions = tester.triangles_to_move(finding, MOST_REPEATS, only_fighting_faces);
        let mut gap = first_gap;
        for _ in 0..3 {
            if gap > LARGEST_MOVE * tester.plan.model.surfaces[finding.surfaces()[1] as usize].size
            {
                break;
            }
            let mut offsets = directions
                .iter()
                .map(|(index, way)| (*index, way * (gap - finding.gap())))
                .collect();
            let Some(carried) = tester.carry_along(&mut offsets, &fault.pairs) else { break };
            if tester.sinks_a_face(&offsets) {
                break;
            }
            let triangles: Vec<_> = offsets.keys().copied().collect();
            let changed = Changed {
                case: fault.case,
                views: fault.views_to_try().cloned().collect(),
                is_biased: &is_biased,
                triangles: &triangles,
                gap,
                shift: finding.worst.normal * (gap - finding.gap()),
            };
            if !triangles.is_empty()
                && let Outcome::Cures(_) = tester.try_move(&offsets, changed, fault)?
            {
                return Ok(Some(Move { gap, only_fighting_faces, carried }));
            }
            gap = tester.plan.lengths().round_up_to_1_2_5(1.5 * gap);
        }
    }
    Ok(None)
}

/// A round gap that should be safe, with a margin, in every view in which the finding fights.
fn gap_to_try(
    tester: &CureTester,
    measurer: &mut DeviceMeasurer,
    fault: &Fault,
    views: &[View],
) -> Result<f64> {
    let Fault { finding, case, .. } = *fault;
    let plan = &*tester.plan;
    let longest_edge = finding.tallies().map(|tally| tally.longest_edge).fold(0.0, f64::max);
    let camera = CloseUpCamera::new(plan, case);
    let distance = match views[finding.worst.view].kind {
        ViewKind::CloseUp(close_up) => close_up.distance.max(close_up.ordinary_distance),
        _ => camera.distances(distance_of_overlap(finding.pairs[0].area, plan.ordinary_distance()))
            [1],
    };
    let in_close_ups = ROOM_IN_CLOSE_UPS
        * camera.widest_gap(distance, finding.worst.place.length(), 0.0)
        + error_of_edge(longest_edge);
    let mut in_own_views: f64 = 0.0;
    let own_views = || finding.tallies().filter(|tally| !views[tally.view].is_close_up());
    if let Some(farthest) = own_views().map(|tally| tally.distances[1]).reduce(f64::max) {
        let view = fault.views[0];

        let surface_size = Some(longest_edge.min(1e12)).filter(|edge| *edge > 0.1 * farthest);
        let case = view.case.with(|settings| settings.scene.surface_size = surface_size)?;
        let sampling = Sampling { distances: 2, trials: 128 };
        let gaps =
            safe_gaps(measurer, &case, [0.9 * farthest, farthest], sampling, plan.settings.seed)?;
        in_own_views =
            gaps.iter().map(|[_, gap]| 2.0 * gap).filter(|gap| gap.is_finite()).fold(0.0, f64::max);
    }
    // A smaller move could be lost when the model is saved again.
    let surfaces = finding.surfaces().map(|index| &plan.model.surfaces[index as usize]);
    let normal = finding.worst.normal;
    let lost = plan
        .model
        .rounding_between(
            finding.worst.triangles.map(|index| &plan.model.triangles[index as usize]),
        )
        .along(normal);
    let least = 2.1
        * (lost + surfaces[0].step_along(normal).max(surfaces[1].step_along(normal)))
            .max(finding.gap());
    Ok(plan.lengths().round_up_to_1_2_5(in_close_ups.max(in_own_views).max(least)))
}
