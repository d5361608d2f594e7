//! The order of the advice: by what each cure costs the rest of the user's scene.

use super::{Cure, Outcome, Problem, Tried};
use crate::commands::check::cause::LimitingSetting;
use crate::commands::check::{Cause, Change, Question};
use crate::engine::Engine;

/// The cures that a short answer gives.
pub const ADVISED_CURES: usize = 3;

/// In public reports a near plane up to this was always good advice, and a greater one seldom.
const MODEST_NEAR: f64 = 1.0;
/// In a headset, the user's hands come nearer.
const MODEST_NEAR_IN_A_HEADSET: f64 = 0.1;
/// A modest near plane also leaves room to come this many times nearer to the surfaces.
const ROOM_TO_APPROACH: f64 = 4.0;
/// A camera whose near plane is this far away already, such as a globe's, stays far from things.
const NEAR_OF_A_DISTANT_CAMERA: f64 = 10.0;
/// A wider gap is small up to this share of the distance, or this many times the present gap.
const SMALL_GAP_SHARE: f64 = 1e-3;
const SMALL_GAP_FACTOR: f64 = 10.0;
/// The pull of a bias is small up to this share of the distance, which is about two pixels.
const SMALL_PULL_SHARE: f64 = 2e-3;

/// From the first advice to the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// It changes the setting that the answer blames.
    CuresTheCause,
    ClipsLittle,
    /// It takes some work, and changes nothing that is seen.
    ChangesNothingSeen,
    TurnsOffEarlyZ,
    MovesSurfacesLittle,
    ClipsMuch,
    /// The scene is drawn in several passes, and each object must be in the right ones.
    AddsPasses,
    MovesSurfacesMuch,
    /// Another cure does the same, and more.
    Needless,
}

/// The greatest near plane that any cure may have.
pub fn greatest_near(question: &Question) -> f64 {
    let lens = &question.case.camera.lens;
    let nearest = question.nearest.into_iter().chain(question.other_distances.iter().copied());
    if !lens.perspective {
        return nearest.fold(f64::INFINITY, f64::min);
    }
    // The corners of the near plane are farther from the eye than its middle.
    let [left, right, bottom, top] = lens.sides().map(f64::abs);
    let to_corner = left.max(right).hypot(bottom.max(top)).hypot(1.0);
    let nearest = nearest.chain(question.case.scene.eye_height);
    nearest.map(|nearest| nearest / to_corner).fold(0.9 * question.distance, f64::min)
}

/// The greatest near plane that most likely clips nothing.
pub fn modest_near(question: &Question) -> f64 {
    let with_room = question.distance / ROOM_TO_APPROACH;
    let is_for_headsets = question.camera().settings.preset == Some(Engine::AFrame);
    let guess = match question.nearest {
        Some(_) => f64::INFINITY,
        None if question.case.camera.near >= NEAR_OF_A_DISTANT_CAMERA => with_room,
        None if is_for_headsets => MODEST_NEAR_IN_A_HEADSET.min(with_room),
        None => MODEST_NEAR.min(with_room),
    };
    guess.min(greatest_near(question))
}

pub fn is_small_gap(gap: f64, question: &Question) -> bool {
    let camera = question.camera();
    let small = if camera.lens.perspective {
        SMALL_GAP_SHARE * question.distance
    } else {
        camera.pixel_size(question.distance)
    };
    gap <= small.max(SMALL_GAP_FACTOR * question.gap)
}

/// Whether a cure neither clips much nor moves a surface.
pub fn is_cheap(cure: &Cure, problem: Problem) -> bool {
    rank_of_worst_change(cure, problem) <= Rank::TurnsOffEarlyZ
        && !cure.changes.iter().any(|change| change.is_bias())
}

pub fn costs_no_more(cure: &Cure, than: &Cure, problem: Problem) -> bool {
    rank_of_worst_change(cure, problem) <= rank_of_worst_change(than, problem)
}

pub fn sort(tried: &mut [Tried], problem: Problem) {
    tried.sort_by_key(|Tried { cure, outcome, .. }| {
        let is_no_cure = *outcome != Outcome::Cures;
        // A bias suits a decal, and a wider gap suits surfaces that have one.
        let changes_the_bias = cure.bias.is_some() || cure.changes.contains(&Change::NoBias);
        let is_less_apt =
            if problem.question.is_coplanar() { cure.is_gap() } else { changes_the_bias };
        (is_no_cure, !cure.is_available(), rank(cure, problem), is_less_apt, cure.fails_nearer())
    });
    let last_advised = ADVISED_CURES - 1;
    let reversed =
        tried.iter().position(|tried| tried.is_usable() && tried.cure.is_reversed_float());
    if let Some(place) = reversed.filter(|place| *place > last_advised) {
        tried[last_advised..=place].rotate_right(1);
    }
}

fn rank_of_worst_change(cure: &Cure, problem: Problem) -> Rank {
    let ranks = cure.changes.iter().map(|&change| rank_of_change(change, cure, problem));
    ranks.max().unwrap_or(Rank::Needless)
}

/// A cure ranks as its worst change. But far from the origin, and on one huge surface, little helps
/// until that is mended.
fn rank(cure: &Cure, problem: Problem) -> Rank {
    let worst = rank_of_worst_change(cure, problem);
    let mends_the_cause = |change: &Change| match change {
        Change::Subdivide(_) => problem.diagnosis.cause == Some(Cause::Size),
        _ => {
            problem.diagnosis.limiting_setting == LimitingSetting::Origin
                && change.is_about_positions()
        }
    };
    let leads = worst <= Rank::TurnsOffEarlyZ && cure.changes.iter().any(mends_the_cause);
    if leads { Rank::CuresTheCause } else { worst }
}

fn rank_of_change(change: Change, cure: &Cure, problem: Problem) -> Rank {
    use LimitingSetting as Setting;
    let question = problem.question;
    let camera = &question.case.camera;
    let distance = question.distance.abs();
    let blames = |setting| problem.diagnosis.limiting_setting == setting;
    let unless_blamed = |setting, rank| if blames(setting) { Rank::CuresTheCause } else { rank };
    let is_modest = |near: f64| near <= modest_near(question).max(camera.near);
    let farthest = question.other_distances.iter().copied().fold(distance, f64::max);
    let is_roomy = |far: f64| far >= camera.far.min(2.0 * farthest);
    let clips = |little| if little { Rank::ClipsLittle } else { Rank::ClipsMuch };
    match change {
        Change::FlipBias { .. } | Change::NoBias | Change::ObliquePlane(_) => Rank::CuresTheCause,
        Change::NearPlane(near) => clips(is_modest(near)),
        Change::FarPlane(far) => clips(is_roomy(far)),
        Change::Planes { near, far } => clips(is_modest(near) && is_roomy(far)),
        Change::CameraRelative
        | Change::MoveOrigin
        | Change::LocalVertices
        | Change::SeparateMatrices => {
            // They are there to let a bias work.
            let serves_bias = question.is_coplanar();
            if serves_bias { Rank::CuresTheCause } else { Rank::ChangesNothingSeen }
        }
        Change::ZeroToOneClip | Change::ReversedZ | Change::Format(_) => {
            let is_d24 = matches!(change, Change::Format(format) if format.unorm_bits().is_some());
            let completes_reversed_z = camera.is_reversed() && cure.is_reversed_float();
            if is_d24 || completes_reversed_z {
                unless_blamed(Setting::Format, Rank::ChangesNothingSeen)
            } else if cure.is_reversed_float()
                || cure.changes.len() > 1
                || change == Change::ReversedZ
            {
                Rank::ChangesNothingSeen
            } else {
                Rank::Needless
            }
        }
        // It mends log depth that is worked out at the vertices of a large surface.
        Change::LogDepth if camera.curve.is_some() => {
            unless_blamed(Setting::SurfaceSize, Rank::TurnsOffEarlyZ)
        }
        Change::LogDepth => Rank::TurnsOffEarlyZ,
        Change::SplitAt(_) => Rank::AddsPasses,
        // The user's own bias would work without it.
        Change::NoLogDepth if question.case.depth.bias().is_on() => Rank::CuresTheCause,
        Change::NoLogDepth => Rank::ClipsMuch,
        Change::SmallerQuads | Change::Subdivide(_)
            if problem.diagnosis.cause == Some(Cause::Size) =>
        {
            Rank::CuresTheCause
        }
        Change::SmallerQuads | Change::Subdivide(_) => Rank::MovesSurfacesLittle,
        Change::PullLines(_) => Rank::ChangesNothingSeen,
        Change::Bias { .. } if blames(Setting::Bias) => Rank::CuresTheCause,
        Change::Bias { .. } => match cure.bias {
            Some(bias) if bias.pull <= SMALL_PULL_SHARE * distance => Rank::MovesSurfacesLittle,
            _ => Rank::MovesSurfacesMuch,
        },
        Change::CrossingAngle(_) => Rank::MovesSurfacesMuch,
        Change::Gap(gap) if !is_small_gap(gap, question) => Rank::MovesSurfacesMuch,
        Change::Gap(_) if question.is_coplanar() => {
            unless_blamed(Setting::Bias, Rank::MovesSurfacesLittle)
        }
        Change::Gap(_) => unless_blamed(Setting::Gap, Rank::MovesSurfacesLittle),
    }
}
