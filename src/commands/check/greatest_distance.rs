//! The greatest distance at which the surfaces are safe.
//!
//! It belongs to the camera and the gap. So only the distances of a fixed scale are tried, and none
//! of them depends on the distance that was asked about.
//!
//! Beyond a split, surfaces that fought can be safe again. The search ends where they first fight.

use super::bounds::Bound;
use super::measurer::Measurer;
use super::verdict::{Measurement, first_end_that_fights, is_clean, is_safe};
use super::{Question, Verdict};
use crate::common::Result;
use crate::measure::scene::eye_height;
use crate::projection::Ray;
use crate::text::parse::MAX_LENGTH;
use crate::text::show::round_to;

/// A mark of the scale is 4.4% farther than the one before.
const MARKS_PER_DOUBLING: f64 = 16.0;
/// The first pass takes strides of this many marks.
const STRIDE: i32 = 32;
/// With no far plane, the search ends at this many times the near plane.
const REACH: f64 = 1e13;

/// Distances from `nearest` to `farthest`, both counted from `zero`.
#[derive(Clone, Copy)]
struct Scale {
    /// An orthographic distance can be negative, so it is counted from the near plane.
    zero: f64,
    nearest: f64,
    farthest: f64,
    /// Whether it ends because the surfaces fight, and not with the frustum.
    is_cut: bool,
}

impl Scale {
    fn of(question: &Question) -> Self {
        let lens = &question.case.camera.lens;
        let [near, far] = lens.range(&Ray::AXIS);
        let [first, last] = eye_height::distances(&question.case).unwrap_or([0.0, f64::INFINITY]);
        let zero = if lens.perspective { 0.0 } else { near };
        let far = if far.is_finite() { far } else { (REACH * near).min(MAX_LENGTH) };
        let first_end = question.case.camera.splits().next().unwrap_or(far);
        let nearest = if lens.perspective { 1.05 * near } else { 1e-3 * (first_end - near) };
        let nearest = round_to(nearest.max(1.01 * first), 3);
        // The thickness of a stack is a fixed length, or a fixed share of its distance.
        let thickness = question.at_distance(far).thickness();
        let is_share = thickness > question.at_distance(far.midpoint(near)).thickness();
        let fits = if is_share { far / (1.0 + thickness / far) } else { far - zero - thickness };
        let farthest = round_to(0.999 * fits, 4).min(round_to(0.99 * last, 3)).max(nearest);
        Self { zero, nearest, farthest, is_cut: false }
    }

    /// The same, cut at the first end of a part beyond `from` at which the surfaces fight.
    fn up_to_a_failing_part(
        self,
        measurer: &mut dyn Measurer,
        question: &Question,
        from: f64,
    ) -> Result<Self> {
        let end = first_end_that_fights(measurer, question, from..f64::MAX)?;
        Ok(end.map_or(self, |end| self.cut_at(end - self.zero)))
    }

    fn cut_at(self, farthest: f64) -> Self {
        Self { farthest: farthest.clamp(self.nearest, self.farthest), is_cut: true, ..self }
    }

    /// The last mark that is not beyond `distance`.
    fn mark(&self, distance: f64) -> i32 {
        let from_zero = (distance - self.zero).clamp(self.nearest, self.farthest);
        (from_zero.log2() * MARKS_PER_DOUBLING).floor() as i32
    }

    fn ends(&self) -> [i32; 2] {
        [self.mark(f64::NEG_INFINITY), self.mark(f64::INFINITY) + 1]
    }

    fn distance(&self, mark: i32) -> f64 {
        let from_zero = round_to((f64::from(mark) / MARKS_PER_DOUBLING).exp2(), 3);
        self.zero + from_zero.clamp(self.nearest, self.farthest)
    }
}

/// A distance up to which a cure holds. It is found sooner than the greatest, and may be half of that.
pub fn with_margin(measurer: &mut dyn Measurer, question: &Question) -> Result<f64> {
    let scale = Scale::of(question).up_to_a_failing_part(measurer, question, question.distance)?;
    let found = search(measurer, question, scale, &[])?;
    Ok(found.map_or(question.distance, |bound| bound.value.max(question.distance)))
}

/// `measured` is the verdict of `question`. The result never contradicts it, though at the
/// boundary a verdict is a matter of chance.
pub fn find(
    measurer: &mut dyn Measurer,
    question: &Question,
    measured: &Measurement,
) -> Result<Option<Bound>> {
    // Safe surfaces may fight in a part that is nearer than the verdict covers. A note says so.
    let from = if measured.verdict == Verdict::Safe { question.distance } else { f64::MIN };
    let scale = Scale::of(question).up_to_a_failing_part(measurer, question, from)?;
    // In large quads the verdict can hold well beyond the quick test, which has a wide margin.
    let farther: &[i32] = if question.case.scene.has_large_quads() { &[16, 8] } else { &[] };
    let found = search(measurer, question, scale, farther)?;
    let shown_at = measured.view.distance;
    Ok(match measured.verdict {
        Verdict::Safe if found.is_none_or(|bound| bound.value < question.distance) => {
            Some(Bound { value: question.distance, is_end_of_search: false })
        }
        Verdict::Fights if found.is_some_and(|bound| bound.value >= shown_at) => {
            let scale = scale.cut_at(round_to(0.9 * (shown_at - scale.zero), 3));
            search(measurer, question, scale, &[])?.filter(|bound| bound.value < shown_at)
        }
        _ => found,
    })
}

/// `farther` are the marks beyond the quick test's boundary that the verdict is tried at first.
fn search(
    measurer: &mut dyn Measurer,
    question: &Question,
    scale: Scale,
    farther: &[i32],
) -> Result<Option<Bound>> {
    // In large quads a long run widens the gap more, and the boundary is less sharp.
    let is_large = question.case.scene.has_large_quads();
    let (margin, resolution) = if is_large { (2.0, 4) } else { (1.1, 1) };
    let [first, last] = scale.ends();
    let mut is_clean_at =
        |mark: i32| is_clean(measurer, &question.only_at(scale.distance(mark)), margin);

    let mut good = scale.mark(question.distance).div_euclid(STRIDE) * STRIDE;
    while !is_clean_at(good)? {
        if good <= first {
            return Ok(None);
        }
        good -= STRIDE;
    }
    while good < last && is_clean_at(good + STRIDE)? {
        good += STRIDE;
    }
    let mut stride = STRIDE / 2;
    while good < last && stride >= resolution {
        if is_clean_at(good + stride)? {
            good += stride;
        }
        stride /= 2;
    }

    // The verdict itself decides. It can fail by a rare pixel where the quick test passed.
    let good = good.min(last);
    let farther = if good < last { farther } else { &[] };
    let nearer = [0, -1, -3, -6, -12, -24].map(|steps| steps * resolution);
    for mark in farther.iter().chain(&nearer).map(|offset| (good + offset).clamp(first, last)) {
        let value = scale.distance(mark);
        if is_safe(measurer, &question.at_distance(value))? {
            return Ok(Some(Bound { value, is_end_of_search: mark == last && !scale.is_cut }));
        }
    }
    Ok(None)
}
