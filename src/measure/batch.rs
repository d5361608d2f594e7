//! Some distances of one case, which share their frames.

use super::PreparedCase;
use super::scene::{Trials, eye_height};
use crate::common::Result;
use crate::results::Status;
use crate::text::show::length;

/// The reason of a row of thin lines, none of which covers a pixel that is judged.
pub(super) const NO_PIXEL_COVERED: &str = "no trial covers a pixel; raise --trials";

/// What the search for the safe gap is told, or asked for, beyond the usual.
#[derive(Clone, Copy, Debug, Default)]
pub struct SearchExtras {
    /// A gap that is known to fight, so that the safe gap must lie above it.
    pub fights_at: Option<f64>,
    /// Whether to find `safe_gap_p99` too, which takes a few more frames.
    pub wants_p99: bool,
    /// The same for `safe_gap_p95` and its interval.
    pub wants_p95: bool,
}

/// Some distances of one case, each with its random trials.
pub struct Batch<'a> {
    pub(super) prepared: &'a PreparedCase,
    pub(super) points: Vec<AtDistance>,
    pub extras: SearchExtras,
}

pub(super) struct AtDistance {
    pub distance: f64,
    /// Or the status of a row that cannot be rendered, and why.
    pub trials: std::result::Result<Trials, (Status, String)>,
}

impl<'a> Batch<'a> {
    /// Makes the trials of each distance.
    pub fn new(prepared: &'a PreparedCase, distances: &[f64]) -> Result<Self> {
        let case = prepared.case();
        let columns = &prepared.columns;
        let point = |&distance: &f64| {
            let trials = match &prepared.support {
                Err(unusable) => Err((unusable.status, unusable.reason.clone())),
                Ok(_)
                    if case.scene.kind.is_at_infinity()
                        && prepared.world.case.camera.curve.is_some() =>
                {
                    let reason = "a sky is beyond the far plane, and has no distance for a curve";
                    Err((Status::Clipped, reason.to_owned()))
                }
                Ok(_)
                    if !case.scene.kind.is_at_infinity() && !case.camera.lens.reaches(distance) =>
                {
                    let [near, far] = [case.camera.lens.near, case.camera.lens.far].map(length);
                    Err((
                        Status::Clipped,
                        format!("outside the frustum, which runs from {near} to {far}"),
                    ))
                }
                Ok(_)
                    if let Some([nearest, farthest]) =
                        eye_height::distances(case).filter(|[nearest, farthest]| {
                            !(*nearest..=*farthest).contains(&distance)
                        }) =>
                {
                    let height = case.scene.eye_height.map(length).unwrap_or_default();
                    let [nearest, farthest] = [nearest, farthest].map(length);
                    Err((
                        Status::Unjudged,
                        format!(
                            "from an eye height of {height}, ground can be judged only from {nearest} to \
                             {farthest}, where it is about one pixel below the horizon"
                        ),
                    ))
                }
                Ok(_) => Ok(Trials::new(&prepared.world, distance, columns.trials, columns.seed)?),
            };
            Ok(AtDistance { distance, trials })
        };
        Ok(Self {
            prepared,
            extras: SearchExtras { fights_at: None, wants_p99: true, wants_p95: true },
            points: distances.iter().map(point).collect::<Result<_>>()?,
        })
    }
}
