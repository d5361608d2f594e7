//! The views that a verdict covers besides the one that was asked about: nearer ones, and under a
//! bias also those head-on and at a steep angle.

use super::Question;
use super::measurer::Measurer;
use crate::common::Result;
use crate::input::Key;
use crate::measure::scene::eye_height;
use crate::projection::Ray;
use crate::text::parse::spaced;
use crate::text::show::round_to;

/// Unless the user says how near things come, a verdict holds down to this share of the distance.
const NEAREST_SHARE: f64 = 0.05;
/// Each nearer view is up to this many times nearer than the last, unless that takes too many.
const DISTANCE_STEP: f64 = 3.0;
const MOST_NEARER_VIEWS: u32 = 8;
/// Trials sweep 1% of their distance each way. This far before a split, all stay off its seam.
const BEFORE_A_SPLIT: f64 = 0.015;
/// A steep view of a wall, in degrees off the view axis.
pub const STEEP_TILT: f64 = 75.0;

/// The views of one case.
struct Approach {
    question: Question,
    distances: Vec<f64>,
}

impl Question {
    /// The least distance that the verdict covers.
    pub(super) fn nearest_covered(&self) -> f64 {
        if self.is_one_view {
            return self.distance;
        }
        let lens = &self.case.camera.lens;
        let [near, far] = lens.range(&Ray::AXIS);
        let in_frustum = if lens.perspective { 1.5 * near } else { near + 1e-3 * (far - near) };
        let on_ground = eye_height::distances(&self.case).map(|[nearest, _]| 1.05 * nearest);
        let wanted = self.nearest.unwrap_or(NEAREST_SHARE * self.distance);
        round_to(on_ground.into_iter().fold(wanted.max(in_frustum), f64::max), 3).min(self.distance)
    }

    /// The same question at the other tilts that the verdict covers. Head-on, the slope term of a
    /// bias gives nothing, and at a steep angle its constant gives little.
    pub(super) fn at_other_tilts(&self) -> Result<Vec<Self>> {
        let case = &self.case;
        let has_bias = case.depth.bias().is_on() && !case.camera.projection.writes_depth();
        let mut turned = Vec::new();
        if has_bias && self.is_tilt_open && case.uses(Key::Tilt) {
            for tilt in [0.0, STEEP_TILT].into_iter().filter(|tilt| *tilt != case.scene.tilt) {
                let question = self.with(|settings| settings.scene.tilt = tilt)?;
                turned.extend(question.with_visible_layers().ok());
            }
        }
        Ok(turned)
    }

    /// From the farthest to the nearest.
    fn nearer_distances(&self) -> Vec<f64> {
        let nearest = self.nearest_covered();
        if !(0.0 < nearest && nearest < self.distance) {
            return Vec::new();
        }
        let count = ((self.distance / nearest).log(DISTANCE_STEP).ceil() as u32)
            .clamp(1, MOST_NEARER_VIEWS);
        let even = spaced(self.distance, nearest, count + 1, false).split_off(1);
        let mut distances: Vec<_> = even.into_iter().map(|z| round_to(z, 3)).collect();
        distances.extend(self.ends_of_parts().filter(|end| (nearest..self.distance).contains(end)));
        distances.sort_by(|a, b| b.total_cmp(a));
        distances
    }

    /// The view just before each split, from the nearest on. Depth is coarsest there.
    pub(super) fn ends_of_parts(&self) -> impl Iterator<Item = f64> {
        let [first, last] = eye_height::distances(&self.case).unwrap_or([f64::MIN, f64::MAX]);
        let ends = self.case.camera.splits().map(|z| round_to(z - BEFORE_A_SPLIT * z.abs(), 4));
        ends.filter(move |end| (first..=last).contains(end))
    }

    pub(super) fn is_end_of_a_part(&self) -> bool {
        self.ends_of_parts().any(|end| end == self.distance)
    }

    /// The same question at one distance, and at no nearer one.
    pub(super) fn only_at(&self, distance: f64) -> Self {
        Self { nearest: Some(distance), ..self.at_distance(distance) }
    }

    fn approaches(&self) -> Result<Vec<Approach>> {
        let nearer = self.nearer_distances();
        let all = [&[self.distance], &nearer[..]].concat();
        let turned = self.at_other_tilts()?.into_iter();
        let mut approaches: Vec<_> =
            turned.map(|question| Approach { question, distances: all.clone() }).collect();
        if !nearer.is_empty() {
            approaches.push(Approach { question: self.clone(), distances: nearer });
        }
        Ok(approaches)
    }
}

/// The other views in which a pixel is wrong, if the gap of `question` is `gap`. There is a list for
/// each tilt, from the farthest view to the nearest.
pub fn failing(
    measurer: &mut dyn Measurer,
    question: &Question,
    gap: f64,
) -> Result<Vec<Vec<Question>>> {
    let mut failing = Vec::new();
    for Approach { question: turned, distances } in question.approaches()? {
        let views: Vec<_> = distances.iter().map(|&z| turned.at_distance(z)).collect();
        let clean = if question.own_gap().is_some() {
            views
                .iter()
                .map(|view| is_clean(measurer, question, view, gap))
                .collect::<Result<_>>()?
        } else {
            measurer.is_clean_at(&Question { gap, ..turned }, &distances)?
        };
        let failed = views.into_iter().zip(clean).filter(|(_, is_clean)| !is_clean);
        failing.push(failed.map(|(view, _)| view).collect());
    }
    Ok(failing)
}

/// Whether no pixel is wrong in `view`, if the gap of `question` is `gap`.
pub fn is_clean(
    measurer: &mut dyn Measurer,
    question: &Question,
    view: &Question,
    gap: f64,
) -> Result<bool> {
    let there = Question { gap: gap * question.gap_scale_to(view), ..view.clone() };
    Ok(measurer.is_clean_at(&there, &[view.distance])?[0])
}
