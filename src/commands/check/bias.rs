//! What a depth bias does. It is set once for a decal, so it must hold wherever that decal is seen
//! from; and it must not pull the decal far out of its place.

use super::Question;
use super::measurer::Measurer;
use crate::common::Result;
use crate::input::{Biased, Case, Scene};
use crate::measure::scene::eye_height;
use crate::projection::Ray;
use crate::text::parse::spaced;

/// No cure pulls a surface forward by more than this share of its distance.
const LARGEST_PULL: f64 = 0.1;
/// Things show through a decal that is pulled by more than this share of the distance, or this many metres.
const NOTABLE_PULL_SHARE: f64 = 0.01;
const NOTABLE_PULL: f64 = 1.0;
/// A decal is tried at this many distances, down to this many times the near plane.
const DISTANCES: u32 = 6;
const NEAREST_IN_NEAR_PLANES: f64 = 5.0;
/// Under a far plane that is farther still, the scene is taken to end at this many times the distance.
const FAR_END_IN_DISTANCES: f64 = 1e4;
/// A mean needs few trials.
const TRIALS_FOR_PULL: u32 = 16;

/// The sign of a bias toward the eye.
pub fn toward_the_eye(reversed: bool) -> f64 {
    if reversed { 1.0 } else { -1.0 }
}

/// The sign of a bias that helps. A decal must come toward the eye, and the faces under lines go away.
pub fn helpful_sign(case: &Case, reversed: bool) -> f64 {
    toward_the_eye(reversed != (case.scene.subject().biased() == Biased::Faces))
}

/// `question` without its bias.
pub fn without_bias(question: &Question) -> Result<Question> {
    Ok(question.with(|settings| settings.depth.remove_bias())?)
}

/// How far the bias of `question` pulls the nearer surface toward the eye, given the mean error with
/// it and without it. `None` if one of those could not be measured.
pub fn pull(question: &Question, biased: Option<f64>, unbiased: Option<f64>) -> Option<f64> {
    let measured = Some(unbiased? - biased?).filter(|pull| pull.is_finite())?;
    // A finer stand-in has a smaller unit of bias than the format itself, whose unit is up to 2 steps.
    let Case { camera, depth, .. } = &question.case;
    if question.case.has_finer_stand_in_at(question.distance) && !camera.projection.writes_depth() {
        let units = toward_the_eye(camera.is_reversed()) * depth.bias_constant;
        return Some(
            measured.max(2.0 * units * camera.ideal_step(depth.format, question.distance)?),
        );
    }
    Some(measured)
}

/// How far a pull along the view axis takes a decal off its surface.
pub fn off_the_surface(question: &Question, pull: f64) -> f64 {
    pull * question.subject().behaviour().share_off_the_surface(question.distance)
}

/// Whether a decal that is pulled so far shows through what is in front of it.
pub fn is_notable(question: &Question, pull: f64) -> bool {
    pull > (NOTABLE_PULL_SHARE * question.distance.abs()).min(NOTABLE_PULL)
}

/// Whether a bias that pulls by `pull` does little enough harm to be offered.
pub fn is_harmless(question: &Question, pull: f64) -> bool {
    let camera = &question.case.camera;
    let [.., bottom, top] = camera.lens.sides();
    let size_of_view = if camera.lens.perspective {
        question.distance
    } else {
        question.distance.abs().max((top - bottom).abs())
    };
    pull.abs() <= LARGEST_PULL * size_of_view
}

/// The greatest distance at which a decal is taken to be drawn.
pub fn far_end(question: &Question) -> f64 {
    question.case.camera.far.min(FAR_END_IN_DISTANCES * question.distance.abs())
}

/// The views in which a bias leaves no wrong pixel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Coverage {
    /// It fails at the question's own distance, head-on or at a steep angle.
    NotEveryAngle,
    /// It holds from this distance on, and fails nearer.
    From(f64),
    Everywhere,
}

pub fn coverage(measurer: &mut dyn Measurer, question: &Question) -> Result<Coverage> {
    let lens = &question.case.camera.lens;
    let nearest_ground = eye_height::distances(&question.case).map_or(0.0, |[nearest, _]| nearest);
    let nearest = (NEAREST_IN_NEAR_PLANES * lens.range(&Ray::AXIS)[0])
        .max(nearest_ground)
        .max(question.nearest.unwrap_or(0.0));
    let distances = if lens.perspective && nearest < question.distance {
        spaced(question.distance, nearest, DISTANCES, false)
    } else {
        vec![question.distance]
    };
    Ok(match clean_distances(measurer, question, &distances)? {
        [] => Coverage::NotEveryAngle,
        clean if clean.len() == distances.len() => Coverage::Everywhere,
        // A long run would meet rare failures a little farther out.
        [.., nearest] => Coverage::From((2.0 * nearest).min(question.nearest_covered())),
    })
}

/// The start of `distances`, up to the first at which a pixel is wrong at some angle.
fn clean_distances<'a>(
    measurer: &mut dyn Measurer,
    question: &Question,
    mut distances: &'a [f64],
) -> Result<&'a [f64]> {
    for view in question.at_other_tilts()?.iter().chain([question]) {
        if !distances.is_empty() {
            let results = measurer.is_clean_at(view, distances)?;
            distances = &distances[..results.iter().take_while(|is_clean| **is_clean).count()];
        }
    }
    Ok(distances)
}

/// The harm that a bias does, and its limit.
#[derive(Clone, Copy, Debug)]
pub struct BiasEffect {
    /// How far it takes the decal off its surface, at the question's distance.
    pub pull: f64,
    /// The greatest pull of its constant, farther away.
    pub far: Option<FarPull>,
    /// The rows of pixels that its slope term hides, of what stands on the decal.
    pub hidden_rows: usize,
    /// The least distance at which it holds, if it fails nearer.
    pub holds_from: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub struct FarPull {
    pub pull: f64,
    pub distance: f64,
}

impl BiasEffect {
    pub fn measure(
        measurer: &mut dyn Measurer,
        question: &Question,
        pull: f64,
        coverage: Coverage,
    ) -> Result<Self> {
        let head_on =
            question.with(|settings| settings.scene = Scene { tilt: 0.0, ..Scene::default() })?;
        let mut far: Option<FarPull> = None;
        // Under reversed-Z in a float format, the steps get finer again toward the far plane.
        for distance in [0.5, 0.996].map(|share| share * far_end(question)) {
            let there = Question { distance, trials: TRIALS_FOR_PULL, ..head_on.clone() };
            if distance > question.distance
                && let error = measurer.precision(&there, Default::default())?.error_mean
                && let Some(pull) = self::pull(&there, error, Some(0.0))
                && far.is_none_or(|far| far.pull < pull)
            {
                far = Some(FarPull { pull, distance });
            }
        }
        let holds_from = match coverage {
            Coverage::From(nearest) => Some(nearest),
            Coverage::NotEveryAngle | Coverage::Everywhere => None,
        };
        let hidden_rows = question.case.depth.bias_slope.abs().ceil() as usize;
        Ok(Self { pull, far, hidden_rows, holds_from })
    }
}
