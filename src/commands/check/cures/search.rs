//! Which changes are tried, and how strong each is.

use super::tester::{Tester, margin};
use super::{Tried, bias_search, line_pull, rank};
use crate::commands::check::bias::helpful_sign;
use crate::commands::check::bounds::{self, Criterion};
use crate::commands::check::cause::LimitingSetting;
use crate::commands::check::measurer::Measurer;
use crate::commands::check::verdict::is_clean;
use crate::commands::check::{Cause, Change, Question, Verdict};
use crate::common::{Result, distinct};
use crate::engine::Platform;
use crate::input::Biased;
use crate::projection::{Format, Positions, Ray};

/// The strength of a cure is chosen to leave this many times the margin that it must have.
const SPARE: f64 = 1.7;

fn aimed_margin(question: &Question) -> f64 {
    SPARE * margin(question)
}

/// Tries the changes that leave the surfaces where they are, roughly in the order of the advice.
/// `tries_of_a_bias` gives those of a bias alone.
pub fn settings(
    tester: &mut Tester,
    tries_of_a_bias: impl FnOnce(&mut dyn Measurer) -> Result<Vec<Tried>>,
) -> Result<()> {
    let question = tester.question();
    if tester.problem.measured.verdict == Verdict::Clipped {
        return move_the_plane_that_clips(tester);
    }
    let sign = helpful_sign(&question.case, tester.measurer.is_reversed(question)?);
    let flip = Change::FlipBias { sign };
    if flip.applies_to(question) {
        tester.try_changes(&[flip])?;
        tester.try_changes(&[Change::NoBias])?;
    }

    tester.try_changes(&[Change::NoLogDepth])?;

    let mut positions_cure = false;
    if !question.is_coplanar() || question.case.depth.bias().is_on() {
        use Change::{CameraRelative, LocalVertices, MoveOrigin, SeparateMatrices};
        for change in [LocalVertices, SeparateMatrices, CameraRelative, MoveOrigin] {
            positions_cure |= tester.cures(&[change])?;
        }
    }
    let exact_positions = exact_positions(tester)?;

    if !question.is_coplanar() {
        let precision_cures = more_precision(tester, &[])?;
        let blames_origin = tester.problem.diagnosis.limiting_setting == LimitingSetting::Origin;
        if !positions_cure && (blames_origin || !precision_cures) && !exact_positions.is_empty() {
            more_precision(tester, &exact_positions)?;
        }
        tester.try_changes(&[Change::SmallerQuads])?;
        subdivide(tester)?;
        smaller_cells_with_more_precision(tester, &exact_positions)?;
    }

    if question.subject().biased() == Biased::Nothing {
        return Ok(());
    }
    let holds_everywhere = |tester: &Tester| {
        tester.tried.iter().any(|tried| tried.is_usable() && !tried.cure.fails_nearer())
    };
    let of_a_bias = tries_of_a_bias(tester.measurer)?;
    tester.tried.extend(of_a_bias);
    if !holds_everywhere(tester) && !exact_positions.is_empty() {
        bias_search::try_bias(tester, &exact_positions)?;
    }
    if let Some(lines) = question.subject().geometry().lines()
        && !holds_everywhere(tester)
    {
        line_pull::try_pull(tester, lines)?;
    }
    // On one huge surface, a bias can fail from nearer.
    let cells = tester.applicable(&[cells_of(question, question.distance)]);
    let writes_depth = question.camera().projection.writes_depth();
    let is_cured = tester.tried.iter().any(|tried| tried.is_usable());
    if !is_cured && question.is_coplanar() && !writes_depth && !cells.is_empty() {
        bias_search::try_bias(tester, &[&exact_positions[..], &cells].concat())?;
    }
    // Written depth ignores a bias, and coarse depth makes it pull too far.
    let is_cured = tester.tried.iter().any(|tried| tried.is_usable());
    if !is_cured && question.is_coplanar() && Change::NoLogDepth.applies_to(question) {
        bias_search::try_bias(tester, &[Change::NoLogDepth])?;
    }
    let finer_depth = tester.applicable(&reversed_float(question));
    if !tester.tried.iter().any(|tried| tried.is_usable()) && !finer_depth.is_empty() {
        bias_search::try_bias(tester, &[exact_positions, finer_depth].concat())?;
    }
    Ok(())
}

/// The one change, if any, that takes the distance from the origin out of the way.
fn exact_positions(tester: &mut Tester) -> Result<Vec<Change>> {
    let mut changes =
        tester.applicable(&[Change::LocalVertices, Change::CameraRelative, Change::MoveOrigin]);
    if tester.question().case.given.camera.positions == Positions::F32 {
        changes.retain(|change| *change != Change::CameraRelative);
    }
    for change in changes {
        if tester.is_available(&[change])? {
            return Ok(vec![change]);
        }
    }
    Ok(Vec::new())
}

/// Reversed-Z with a float buffer, which keeps the stencil of the question's format.
fn reversed_float(question: &Question) -> [Change; 3] {
    let has_stencil = question.case.depth.format.has_stencil();
    let float = if has_stencil { Format::D32fs8 } else { Format::D32f };
    [Change::ZeroToOneClip, Change::ReversedZ, Change::Format(float)]
}

/// Tries the ways to a finer depth step, on top of `base`. Says whether one cures and clips little.
fn more_precision(tester: &mut Tester, base: &[Change]) -> Result<bool> {
    let question = tester.question();
    let with_base = |changes: &[Change]| [base, changes].concat();
    let d24 = Change::Format(Format::D24);
    let mut cured = tester.cures(&with_base(&[d24]))?;

    let mut needed_near = None;
    if question.case.camera.lens.perspective {
        needed_near = near_plane_that_cures(tester, base)?;
    } else {
        cured |= tighten_orthographic_range(tester, base)?;
    }
    let modest_near = raise_near_plane(tester, base, needed_near, rank::modest_near(question))?;
    cured |= modest_near;
    let reversed_float = with_base(&reversed_float(question));
    let is_float_to_be_had = is_to_be_had(tester, &reversed_float)?;
    cured |= tester.cures(&reversed_float)?;
    cured |= tester.cures(&with_base(&[Change::LogDepth]))?;
    if !is_float_to_be_had {
        cured |= split_the_frustum(tester, base)?;
    }
    if !cured {
        cured = tester.cures(&with_base(&[d24, Change::LogDepth]))?;
    }
    if !modest_near {
        raise_near_plane(tester, base, needed_near, rank::greatest_near(question))?;
    }
    if base.is_empty() {
        try_common_advice(tester)?;
    }
    Ok(cured)
}

/// Whether the device and the engine have `changes`, and need no extension for them.
fn is_to_be_had(tester: &mut Tester, changes: &[Change]) -> Result<bool> {
    let question = tester.question();
    let needs_clip_control = Change::ZeroToOneClip.applies_to(question);
    let is_fixed_point_on_a_phone = question.camera().settings.platform == Some(Platform::Mobile)
        && question.depth().format.unorm_bits().is_some();
    Ok(!needs_clip_control && !is_fixed_point_on_a_phone && tester.is_available(changes)?)
}

/// Tries the split at which both parts need the same gap, and then the farthest one that leaves all
/// the distances of the verdict in the far part.
fn split_the_frustum(tester: &mut Tester, base: &[Change]) -> Result<bool> {
    let question = tester.question();
    let camera = question.camera();
    if !camera.lens.perspective || camera.curve.is_some() || question.is_one_view {
        return Ok(false);
    }
    // One step of depth spans z² / near.
    let balanced = (question.distance.powi(2) * camera.near).cbrt();
    let before = tester.tried.len();
    for split in distinct([balanced, balanced.max(0.9 * question.nearest_covered())]) {
        tester.tried.truncate(before);
        let split = Change::SplitAt(question.lengths().round_down(split, 2));
        if split.applies_to(question) && tester.cures(&[base, &[split]].concat())? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Changes that people are often told to make alone, and that seldom help.
fn try_common_advice(tester: &mut Tester) -> Result<()> {
    let question = tester.question();
    for change in reversed_float(question) {
        tester.try_changes(&[change])?;
    }
    let camera = question.camera();
    // Only log depth gains much from a nearer far plane.
    let rooms: &[f64] = if camera.curve.is_some() { &[1e4, 100.0, 1.5] } else { &[1.5] };
    for room in rooms.iter().filter(|_| camera.lens.perspective) {
        let far = question.lengths().round(room * (question.distance + question.thickness()), 2);
        if camera.far().is_some_and(|present| far < present)
            && tester.cures(&[Change::FarPlane(far)])?
        {
            break;
        }
    }
    Ok(())
}

/// The near plane that would cure the surfaces with room to spare, on top of `base`.
fn near_plane_that_cures(tester: &mut Tester, base: &[Change]) -> Result<Option<f64>> {
    let Some(question) = tester.after(base)? else { return Ok(None) };
    let aim = Criterion::Cure { margin: aimed_margin(&question) };
    let enough = bounds::smallest_near(tester.measurer, &question, Verdict::Fights, aim)?;
    Ok(Some(enough.map_or(f64::INFINITY, |bound| 1.05 * bound.value)))
}

/// Tries the `needed` near plane, or the `limit` if that is a little less.
fn raise_near_plane(
    tester: &mut Tester,
    base: &[Change],
    needed: Option<f64>,
    limit: f64,
) -> Result<bool> {
    let question = tester.question();
    let lengths = question.lengths();
    let limit = lengths.round_down(limit, 2);
    let may_cure = |needed: &f64| *needed < 2.0 * SPARE * limit;
    let Some(needed) = needed.filter(may_cure) else { return Ok(false) };
    // The room that the user has given costs nothing, and makes the cure hold farther away.
    let needed = if question.nearest.is_some() && !question.is_one_view {
        needed.max(lengths.round_down(limit, 1))
    } else {
        needed
    };
    let near = |strength: f64| lengths.round(strength * needed, 2).min(limit);
    if near(1.0) <= question.case.camera.near {
        return Ok(false);
    }
    tester.cures_at_some_strength(|strength| [base, &[Change::NearPlane(near(strength))]].concat())
}

/// Halves the room on each side of the surfaces until they are safe.
fn tighten_orthographic_range(tester: &mut Tester, base: &[Change]) -> Result<bool> {
    let question = tester.question();
    let camera = &question.case.camera;
    let front = question.distance;
    let back = front + question.thickness();
    let round = |length| question.lengths().round(length, 3);
    let rooms = (1..=24).map(|halvings| (camera.far - camera.near) / 2f64.powi(halvings));
    let mut tightest = Vec::new();
    for room in rooms.take_while(|room| *room > 0.02 * front.abs()) {
        let near =
            round(front - room).min(front).min(rank::greatest_near(question)).max(camera.near);
        let far = round(back + room).min(camera.far);
        if [near, far] == [camera.near, camera.far] {
            continue;
        }
        tightest = [base, &[Change::Planes { near, far }]].concat();
        if let Some(changed) = tester.after(&tightest)?
            && is_clean(tester.measurer, &changed, 1.1 * aimed_margin(question))?
        {
            break;
        }
    }
    tester.cures(&tightest)
}

/// If the surfaces fight once they are visible, this adds reversed-Z in a float format.
fn move_the_plane_that_clips(tester: &mut Tester) -> Result<()> {
    let question = tester.question();
    let camera = &question.case.camera;
    let distance = question.distance;
    let lengths = question.lengths();
    let moved = if question.nearest_in_view() < camera.lens.range(&Ray::AXIS)[0] {
        let room = if camera.lens.perspective {
            distance / 2.0
        } else {
            (camera.near - distance).max(0.1 * distance.abs())
        };
        let near = lengths.round_down((distance - room).min(rank::greatest_near(question)), 2);
        if camera.oblique.is_some() { Change::ObliquePlane(near) } else { Change::NearPlane(near) }
    } else {
        let farthest = distance + question.thickness();
        Change::FarPlane(lengths.round(farthest + farthest.abs().max(farthest - camera.near), 2))
    };
    if !tester.cures(&[moved])? {
        tester.try_changes(&[&[moved], &reversed_float(question)[..]].concat())?;
    }
    Ok(())
}

fn subdivide(tester: &mut Tester) -> Result<()> {
    let question = tester.question();
    let Some(size) = question.case.scene.surface_size else {
        return Ok(());
    };
    // The search for the cause has shown that the smallest cells would fight too.
    let diagnosis = tester.problem.diagnosis;
    if diagnosis.cause == Some(Cause::Size)
        && diagnosis.limiting_setting != LimitingSetting::SurfaceSize
    {
        return Ok(());
    }
    let aim = Criterion::Cure { margin: aimed_margin(question) };
    if let Some(cell) = bounds::largest_cell(tester.measurer, question, size, aim)? {
        let cell = |strength: f64| question.lengths().round_down(cell.value / strength, 1);
        tester.cures_at_some_strength(|strength| vec![Change::Subdivide(cell(strength))])?;
    }
    Ok(())
}

/// Cells that are small when they are seen from `distance`.
fn cells_of(question: &Question, distance: f64) -> Change {
    Change::Subdivide(question.lengths().round_down(distance.abs(), 1))
}

/// Where the size of a surface is the cause and smaller cells are not enough, this adds a finer step.
fn smaller_cells_with_more_precision(
    tester: &mut Tester,
    exact_positions: &[Change],
) -> Result<()> {
    let question = tester.question();
    let cells = tester.applicable(&[cells_of(question, question.nearest_covered())]);
    let cures = || tester.tried.iter().filter(|tried| tried.is_usable());
    let is_cured = cures().next().is_some();
    let has_cells = cures().any(|tried| matches!(tried.cure.changes[..], [Change::Subdivide(_)]));
    let is_the_cause = tester.problem.diagnosis.cause == Some(Cause::Size);
    let is_last_way = !is_cured && question.subject().biased() == Biased::Nothing;
    if cells.is_empty() || has_cells || question.is_one_view || !(is_the_cause || is_last_way) {
        return Ok(());
    }
    if is_last_way {
        let base = [exact_positions, &cells].concat();
        if !tester.cures(&base)? {
            more_precision(tester, &base)?;
        }
        return Ok(());
    }
    let near = question.lengths().round_down(rank::modest_near(question), 1);
    let near = (near > question.camera().near).then_some(Change::NearPlane(near));
    for finer in [Vec::from_iter(near), tester.applicable(&reversed_float(question))] {
        if tester.tried.iter().any(|tried| tried.is_usable() && tried.cure.changes == finer) {
            continue;
        }
        for cells in [cells_of(question, question.distance), cells[0]] {
            let changes = [exact_positions, &[cells], &finer].concat();
            if let Some(changed) = tester.after(&changes)?
                && is_clean(tester.measurer, &changed, aimed_margin(&changed))?
                && tester.cures(&changes)?
            {
                return Ok(());
            }
        }
    }
    Ok(())
}

/// On top of `base`, after which `safe_gap` is needed, tries a wider gap or a steeper angle with
/// room to spare. Says whether that cures.
pub fn part_the_surfaces(tester: &mut Tester, base: &[Change], safe_gap: f64) -> Result<bool> {
    let question = tester.question();
    let spare = if question.own_gap().is_some() { aimed_margin(question) } else { 2.0 };
    let subject = question.subject();
    let parting =
        |strength: f64| subject.behaviour().parting(question, strength * spare * safe_gap);
    tester.cures_at_some_strength(|strength| {
        parting(strength).map_or(Vec::new(), |change| [base, &[change]].concat())
    })
}
