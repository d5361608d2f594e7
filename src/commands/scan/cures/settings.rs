//! The cures that leave the model as it is: a bias for faces with no gap, and otherwise a change to
//! the camera. `check` proposes them, and they are tried on the model.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use glam::DVec3;

use super::trial::{Changed, CureTester, Outcome};
use super::{Fault, MOST_REPEATS};
use crate::commands::check::{Change, Cure, DeviceMeasurer, Proposal, Question};
use crate::commands::scan::findings::cure::SettingCure;
use crate::commands::scan::overlaps::reach::inside_frustum;
use crate::commands::scan::plan::views::View;
use crate::commands::scan::space::exact_camera::ExactCamera;
use crate::common::Result;
use crate::text::show::{command_line, counted, round_to};

/// A triangle counts as a large surface if its edge is more than this share of its distance.
const LARGE: f64 = 0.5;
/// The trials of `check` only propose a cure here, so a few are enough.
const TRIALS: u32 = 32;

/// What `check` is asked about a finding, roughly. Findings that agree in it share their proposals.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct RoughQuestion {
    /// Binary exponents.
    gap: i32,
    distance: i32,
    surface_size: Option<i32>,
}

/// The materials of the first surfaces, if a bias on them can part the pairs and hides no other face.
fn materials_to_bias(tester: &CureTester, fault: &Fault) -> Option<BTreeSet<usize>> {
    let model = &tester.plan.model;
    let material_of = |surface: u32| model.surfaces[surface as usize].material;
    let pairs = || fault.finding.pairs.iter();
    let materials: BTreeSet<_> = pairs().map(|pair| material_of(pair.surfaces[0])).collect();
    let is_biased = |surface: u32| {
        tester.plan.is_biased[material_of(surface)] || materials.contains(&material_of(surface))
    };
    // A bias cannot separate two faces that both get it, and the default material has no name.
    if fault.case.camera.projection.writes_depth()
        || pairs().any(|pair| is_biased(pair.surfaces[1]))
        || materials.iter().any(|material| model.material(*material).is_none())
    {
        return None;
    }
    // It would hide a smaller surface that lies in the same plane.
    let hair = 1e-5 * tester.plan.ordinary_distance();
    let mut pulled = tester.triangles_to_move(fault.finding, MOST_REPEATS, true);
    pulled.values_mut().for_each(|normal| *normal *= hair);
    tester.buried_by(&pulled, &fault.pairs).into_keys().all(is_biased).then_some(materials)
}

/// The first proposal of `check` that cures the model and does no harm. `known` has the proposals
/// for the findings before.
pub(super) fn find(
    tester: &mut CureTester,
    measurer: &mut DeviceMeasurer,
    fault: &Fault,
    views: &[View],
    known: &mut BTreeMap<RoughQuestion, Vec<Cure>>,
) -> Result<Option<SettingCure>> {
    let finding = fault.finding;
    let materials = if finding.gap() > 0.0 {
        // A camera that was fitted to one close-up is nobody's to change.
        (!tester.plan.is_fitted() || !fault.views.is_empty()).then(BTreeSet::new)
    } else {
        materials_to_bias(tester, fault)
    };
    let Some(materials) = materials else { return Ok(None) };
    let model = &tester.plan.model;
    let mut is_biased = tester.plan.is_biased.clone();
    materials.iter().for_each(|material| is_biased[*material] = true);
    let first_surfaces: BTreeSet<_> =
        finding.pairs.iter().take(MOST_REPEATS).map(|pair| pair.surfaces[0]).collect();
    let is_changed = |index: &u32| {
        let gets_the_bias = is_biased[model.surfaces[*index as usize].material];
        first_surfaces.contains(index) || (gets_the_bias && !materials.is_empty())
    };
    let surfaces = (0..model.surfaces.len() as u32).filter(is_changed);
    let triangles: Vec<_> = surfaces.flat_map(|surface| model.triangles_of(surface)).collect();
    let numbers = materials.iter().map(|index| format!("#{}", model.material_number(*index)));
    let material_flags: String =
        numbers.map(|number| format!(" {}", command_line(["--bias-material", &number]))).collect();

    for cure in proposals(tester, measurer, fault, views, known)? {
        let Some(proposal) = Proposal::new(measurer, fault.case, &cure.changes)? else { continue };
        let changed_views = fault.views_to_try().map(|view| {
            let changed = Proposal::new(measurer, &view.case, &cure.changes)?;
            Ok(changed.map(|changed| View { case: changed.case, ..*view }))
        });
        let Some(views) = changed_views.collect::<Result<Option<Vec<_>>>>()? else { continue };
        let changed = Changed {
            case: &proposal.case,
            views,
            is_biased: &is_biased,
            triangles: &triangles,
            gap: finding.gap(),
            shift: DVec3::ZERO,
        };
        if proposal.is_available()
            && let Outcome::Cures(_) = tester.try_change(changed, fault)?
        {
            return Ok(Some(SettingCure {
                name: cure.name.clone(),
                engine_setting: proposal.engine_setting(),
                flags: proposal.flags + &material_flags,
                price: price(cure),
            }));
        }
    }
    Ok(None)
}

/// The figures that `check` gives for a bias are those of one view, which the user may not have.
fn price(cure: &Cure) -> String {
    let [Change::Bias { slope, .. }] = cure.changes[..] else { return cure.price.clone() };
    let rows = match slope.abs().ceil() as usize {
        0 => String::new(),
        rows => format!(", and hide {} of pixels of what stands on it", counted(rows, "row")),
    };
    format!("from farther away it can show through thin things{rows}")
}

fn proposals<'a>(
    tester: &CureTester,
    measurer: &mut DeviceMeasurer,
    fault: &Fault,
    views: &[View],
    known: &'a mut BTreeMap<RoughQuestion, Vec<Cure>>,
) -> Result<&'a [Cure]> {
    let (plan, finding, view) = (&*tester.plan, fault.finding, fault.worst_view);
    let distance = finding.tallies().map(|tally| tally.distances[1]).fold(f64::MIN, f64::max);
    let distance = inside_frustum(&view.case, [distance; 2])[0];
    let longest_edge = finding.tallies().map(|tally| tally.longest_edge).fold(0.0, f64::max);
    let surface_size =
        (longest_edge > LARGE * distance.abs()).then(|| round_to(longest_edge.min(1e12), 2));
    let exponent = |length: f64| length.abs().log2().ceil() as i32;
    let rough = RoughQuestion {
        gap: exponent(finding.gap()),
        distance: exponent(distance),
        surface_size: surface_size.map(exponent),
    };
    let entry = match known.entry(rough) {
        Entry::Occupied(entry) => return Ok(entry.into_mut()),
        Entry::Vacant(entry) => entry,
    };
    let case = view.case.with(|settings| {
        settings.scene.surface_size = surface_size;
        // The user's own bias is on other materials, or is too weak.
        settings.depth.remove_bias();
    })?;
    let mut question = Question::of_case(case, &plan.config, distance, Some(finding.gap()))?;
    question.trials = TRIALS;
    question.is_one_view = true;
    if finding.gap() == 0.0 {
        let mut cures = question.least_bias(measurer)?;
        // Its slope factor holds at any angle. A smaller one hides less of what stands on the surface.
        if let [cure] = &cures[..]
            && let [Change::Bias { constant, slope }] = cure.changes[..]
            && slope != 0.0
        {
            cures.push(cure.clone());
            cures[1].changes = vec![Change::Bias { constant, slope: slope / 4.0 }];
        }
        return Ok(entry.insert(cures));
    }
    // The user's own views say how near things come. A close-up does not.
    let own_views = views.iter().filter(|view| !view.is_close_up());
    let nearest = own_views.fold(f64::INFINITY, |least, view| {
        ExactCamera::new(&view.case).nearest_drawn(&plan.model, least)
    });
    question.nearest = Some(nearest.min(distance)).filter(|_| nearest.is_finite());
    let mut cures = question.camera_cures(measurer)?;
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
    Ok(entry.insert(cures))
}
