//! The cures that leave the model as it is: a bias for faces with no gap, and otherwise a change to
//! the camera, which `check` proposes.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use super::trial::{Changed, CureTester, Outcome};
use super::{Fault, MOST_REPEATS, SettingCure};
use crate::commands::check::{Change, Cure, DeviceMeasurer, Proposal, Question, toward_the_eye};
use crate::commands::scan::overlaps::reach::inside_frustum;
use crate::commands::scan::plan::views::View;
use crate::commands::scan::render::exact_camera::ExactCamera;
use crate::common::Result;
use crate::text::show::{command_line, round_to};

/// A triangle counts as a large surface if its edge is more than this share of its distance.
const LARGE: f64 = 0.5;
/// A slope factor of 1 holds best. A smaller one hides less of what stands on the surface.
const SLOPES: [f64; 3] = [1.0, 0.25, 0.0];
/// The trials of `check` only propose a cure here, so a few are enough.
const TRIALS: u32 = 32;

/// Renders the fault with `changes` to its case. `None` if they cannot be made.
fn try_changes(
    tester: &mut CureTester,
    measurer: &mut DeviceMeasurer,
    fault: &Fault,
    changes: &[Change],
    is_biased: &[bool],
    triangles: &[u32],
) -> Result<Option<(Outcome, Proposal)>> {
    let Some(proposal) =
        Proposal::new(measurer, fault.case, changes)?.filter(Proposal::is_available)
    else {
        return Ok(None);
    };
    let mut views = Vec::new();
    for view in &fault.views {
        let Some(changed) = Proposal::new(measurer, &view.case, changes)? else { return Ok(None) };
        views.push(View { case: changed.case, ..**view });
    }
    let changed = Changed { case: &proposal.case, views, is_biased, triangles };
    Ok(Some((tester.try_change(changed, &fault.pairs)?, proposal)))
}

/// The weakest bias on the materials of the first surfaces that cures and does no harm.
pub(super) fn bias(
    tester: &mut CureTester,
    measurer: &mut DeviceMeasurer,
    fault: &Fault,
) -> Result<Option<SettingCure>> {
    let Fault { finding, case, .. } = *fault;
    let model = &tester.plan.model;
    let materials_of = |side: usize| -> BTreeSet<_> {
        finding
            .pairs
            .iter()
            .map(|pair| model.surfaces[pair.surfaces[side] as usize].material)
            .collect()
    };
    let materials = materials_of(0);
    let mut is_biased = tester.plan.is_biased.clone();
    materials.iter().for_each(|material| is_biased[*material] = true);
    // A bias cannot separate two faces that both get it, and the default material has no name.
    if case.camera.projection.writes_depth()
        || materials_of(1).iter().any(|material| is_biased[*material])
        || materials.iter().any(|material| model.material(*material).is_none())
    {
        return Ok(None);
    }
    let surfaces = (0..).zip(&model.surfaces).filter(|(_, surface)| is_biased[surface.material]);
    let triangles: Vec<_> = surfaces.flat_map(|(index, _)| model.triangles_of(index)).collect();

    // A bias would hide a smaller surface that lies in the same plane.
    let hair = 1e-5 * tester.plan.ordinary_distance();
    let mut pulled = tester.triangles_to_move(finding, MOST_REPEATS, true);
    pulled.values_mut().for_each(|normal| *normal *= hair);
    let is_unbiased = |surface: &u32| !is_biased[model.surfaces[*surface as usize].material];
    if tester.buried_by(&pulled, &fault.pairs).keys().any(is_unbiased) {
        return Ok(None);
    }

    let has_slope = case.camera.settings.profile().is_none_or(|engine| engine.has_slope_bias);
    let has_fine_steps = case.camera.is_reversed() && case.depth.format.unorm_bits().is_none();
    let sign = toward_the_eye(case.camera.is_reversed());
    for slope in SLOPES.into_iter().filter(|slope| has_slope || *slope == 0.0) {
        let first = match (has_fine_steps, slope) {
            (true, 0.0) => 2048.0,
            (true, _) => 16.0,
            (false, _) => 4.0,
        };
        for constant in [first, 4.0 * first, 16.0 * first] {
            let change = Change::Bias { constant: sign * constant, slope: sign * slope + 0.0 };
            match try_changes(tester, measurer, fault, &[change], &is_biased, &triangles)? {
                None => return Ok(None),
                Some((Outcome::StillFights, _)) if constant < 16.0 * first => {}
                // A smaller slope factor would cure even less.
                Some((Outcome::StillFights | Outcome::NotSeen, _)) => return Ok(None),
                Some((Outcome::Harms, _)) => break,
                Some((Outcome::Cures, proposal)) => {
                    let names = materials
                        .iter()
                        .map(|index| command_line(["--bias-material", &format!("#{index}")]));
                    let rows = if slope > 0.0 {
                        ", and hide 1 row of pixels of what stands on it"
                    } else {
                        ""
                    };
                    return Ok(Some(SettingCure {
                        name: "a depth bias".to_owned(),
                        flags: [proposal.flags.clone()]
                            .into_iter()
                            .chain(names)
                            .collect::<Vec<_>>()
                            .join(" "),
                        price: format!("from farther away it can show through thin things{rows}"),
                        engine_setting: proposal.engine_setting(),
                    }));
                }
            }
        }
    }
    Ok(None)
}

/// The first change to the camera that clips nothing and that cures. `known` has the proposals of
/// `check` for the findings before, by their rough gap and distance.
pub(super) fn camera(
    tester: &mut CureTester,
    measurer: &mut DeviceMeasurer,
    fault: &Fault,
    views: &[View],
    known: &mut BTreeMap<[i32; 2], Vec<Cure>>,
) -> Result<Option<SettingCure>> {
    let finding = fault.finding;
    let view = &views[finding.worst.view];
    // A camera that was fitted to one close-up is nobody's to change.
    if tester.plan.is_fitted() && fault.views.is_empty() {
        return Ok(None);
    }
    let distance = finding.tallies().map(|tally| tally.distances[1]).fold(f64::MIN, f64::max);
    let kind = [finding.gap().log2().floor() as i32, distance.abs().log2().ceil() as i32];
    if let Entry::Vacant(entry) = known.entry(kind) {
        entry.insert(proposals(tester, measurer, fault, view, views, distance)?);
    }
    let model = &tester.plan.model;
    let first_surfaces: BTreeSet<_> =
        finding.pairs.iter().take(MOST_REPEATS).map(|pair| pair.surfaces[0]).collect();
    let triangles: Vec<_> =
        first_surfaces.into_iter().flat_map(|surface| model.triangles_of(surface)).collect();
    let is_biased = tester.plan.is_biased.clone();
    for cure in &known[&kind] {
        if let Some((Outcome::Cures, proposal)) =
            try_changes(tester, measurer, fault, &cure.changes, &is_biased, &triangles)?
        {
            let engine_setting = proposal.engine_setting();
            return Ok(Some(SettingCure {
                name: cure.name.clone(),
                flags: proposal.flags,
                price: cure.price.clone(),
                engine_setting,
            }));
        }
    }
    Ok(None)
}

fn proposals(
    tester: &CureTester,
    measurer: &mut DeviceMeasurer,
    fault: &Fault,
    view: &View,
    views: &[View],
    distance: f64,
) -> Result<Vec<Cure>> {
    let plan = &*tester.plan;
    let distance = inside_frustum(&view.case, [distance; 2])[0];
    let longest_edge = fault.finding.tallies().map(|tally| tally.longest_edge).fold(0.0, f64::max);
    let surface_size =
        (longest_edge > LARGE * distance.abs()).then(|| round_to(longest_edge.min(1e12), 2));
    let case = view.case.with(|settings| settings.scene.surface_size = surface_size)?;
    let mut question = Question::of_case(case, &plan.config, distance, Some(fault.finding.gap()))?;
    question.trials = TRIALS;
    // The user's own views say how near things come. A close-up does not.
    let own_views = views.iter().filter(|view| !view.is_close_up());
    let nearest = own_views.fold(f64::INFINITY, |least, view| {
        ExactCamera::new(&view.case).nearest_drawn(&plan.model, least)
    });

    question.nearest = Some(nearest.min(distance)).filter(|_| nearest.is_finite());
    question.is_one_view = true;
    let mut cures = measurer.device.camera_cures(question)?;
    let is_usable = |change: &Change| match *change {
        Change::NearPlane(near) => near < 0.9 * nearest,
        // The planes would fit one finding, and clip the rest of the model.
        Change::FarPlane(_) | Change::Planes { .. } => false,
        // `scan` has no flag for these, or a bias needs its materials.
        Change::Subdivide(_) | Change::SmallerQuads | Change::MoveOrigin | Change::Bias { .. } => {
            false
        }
        _ => true,
    };
    cures.retain(|cure| cure.changes.iter().all(is_usable));
    Ok(cures)
}
