//! Renders changes, the least invasive first, and finds out which of them cure the fighting.

use super::change::{self, Change, Changed};
use super::measurer::Measurer;
use super::verdict::{Measurement, is_clean};
use super::{Question, Verdict, bounds};
use crate::error::Result;
use crate::projection::{Format, Ray};
use crate::text::show::{length_to, round_to};

/// A cure leaves the gap this many times the safe gap.
const MARGIN: f64 = 1.5;
/// It must also be clean under this many other seeds, with the gap this many times smaller. Large
/// quads need many more seeds: clipping cuts slivers from them, which have rare, large errors.
const OTHER_SEEDS: u64 = 4;
const OTHER_SEEDS_IF_LARGE: u64 = 48;
const OTHER_MARGIN: f64 = 1.15;
/// A change helps if it leaves no more than this share of the safe gap.
const HELPS: f64 = 0.7;

/// Changes that were rendered together, and what they gave.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cure {
    /// What to change. There is at least one.
    pub changes: Vec<Change>,
    /// The question after the changes.
    pub question: Question,
    /// The safe gap after the changes, in metres.
    pub safe_gap: Option<f64>,
    /// The changes in a few words.
    pub name: String,
    /// What they cost, in words.
    pub price: String,
    /// The flags of `depthbench check` that make them.
    pub flags: String,
}

/// What became of one try.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Cures,
    /// The surfaces are safe, but without the margin that a cure must have.
    Marginal,
    /// They still fight, or are clipped, but the safe gap is clearly smaller.
    Helps,
    NoHelp,
}

/// One try.
#[derive(Clone, Debug)]
pub struct Tried {
    pub cure: Cure,
    pub verdict: Verdict,
    pub outcome: Outcome,
}

/// Tries the changes that could make the surfaces of `question` safe.
pub fn try_all(
    measurer: &mut dyn Measurer,
    question: &Question,
    measured: &Measurement,
) -> Result<Vec<Tried>> {
    let safe_gap_before = measured.precision.safe_gap;
    let mut search = CureSearch { measurer, question, safe_gap_before, tried: Vec::new() };
    match measured.verdict {
        Verdict::Safe => {}
        Verdict::Clipped => search.move_the_plane_that_clips()?,
        Verdict::Fights => search.cure_fighting()?,
    }
    Ok(search.tried)
}

/// The sign of a bias toward the eye.
pub fn bias_sign(reversed: bool) -> f64 {
    if reversed { 1.0 } else { -1.0 }
}

struct CureSearch<'a> {
    measurer: &'a mut dyn Measurer,
    question: &'a Question,
    safe_gap_before: Option<f64>,
    tried: Vec<Tried>,
}

impl CureSearch<'_> {
    /// Those of `changes` that would change something.
    fn applicable(&self, changes: &[Change]) -> Vec<Change> {
        changes.iter().copied().filter(|change| change.applies_to(self.question)).collect()
    }

    /// The float format that has stencil if the question's format has.
    fn float_format(&self) -> Change {
        let has_stencil = self.question.case.depth.format.has_stencil();
        Change::Format(if has_stencil { Format::D32fs8 } else { Format::D32f })
    }

    /// Renders those of `changes` that apply, and records the result. `None` if nothing could be
    /// rendered.
    fn try_changes(&mut self, changes: &[Change]) -> Result<Option<Outcome>> {
        let changes = self.applicable(changes);
        if changes.is_empty() {
            return Ok(None);
        }
        let Some(Changed { question, flags }) =
            change::apply(self.measurer, self.question, &changes)?
        else {
            return Ok(None);
        };
        if let Some(earlier) = self.tried.iter().find(|tried| tried.cure.flags == flags) {
            return Ok(Some(earlier.outcome));
        }
        let measured = Measurement::of(self.measurer, &question)?;
        let safe_gap = measured.precision.safe_gap;
        let outcome = match (safe_gap, self.safe_gap_before) {
            _ if measured.is_safe_by(MARGIN) && self.holds_under_other_seeds(&question)? => {
                Outcome::Cures
            }
            _ if measured.verdict == Verdict::Safe => Outcome::Marginal,
            (Some(after), before) if before.is_none_or(|before| after <= HELPS * before) => {
                Outcome::Helps
            }
            _ => Outcome::NoHelp,
        };

        let (names, mut prices): (Vec<_>, Vec<_>) =
            changes.iter().map(|change| change.name_and_price(self.question)).unzip();
        prices.retain(|price| !price.is_empty());
        if changes.iter().any(|change| change.is_bias()) {
            let pull = measured.precision.error_mean.map(|error| length_to(error.abs(), 2));
            let pull = pull.unwrap_or_else(|| "an unknown distance".to_owned());
            prices.push(format!(
                "pulls the nearer surface {pull} forward, in a unit that differs by driver"
            ));
        }
        let (name, price) = (names.join(" + "), prices.join("; "));
        let cure = Cure { changes, question, safe_gap, name, price, flags };
        self.tried.push(Tried { cure, verdict: measured.verdict, outcome });
        Ok(Some(outcome))
    }

    fn cures(&mut self, changes: &[Change]) -> Result<bool> {
        Ok(self.try_changes(changes)? == Some(Outcome::Cures))
    }

    fn holds_under_other_seeds(&mut self, question: &Question) -> Result<bool> {
        let is_large = question.case.scene.has_large_quads();
        for offset in 1..=if is_large { OTHER_SEEDS_IF_LARGE } else { OTHER_SEEDS } {
            let reseeded =
                Question { seed: question.seed.wrapping_add(offset), ..question.clone() };
            if !is_clean(self.measurer, &reseeded, OTHER_MARGIN)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Tries the changes that `make` gives for a strength of 1. While they are only marginal, it
    /// tries twice the strength in their place.
    fn cures_at_some_strength(&mut self, make: impl Fn(f64) -> Vec<Change>) -> Result<bool> {
        let before = self.tried.len();
        for strength in [1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0] {
            self.tried.truncate(before);
            match self.try_changes(&make(strength))? {
                Some(Outcome::Marginal) => {}
                outcome => return Ok(outcome == Some(Outcome::Cures)),
            }
        }
        Ok(false)
    }

    /// Whether `changes` pass a quick test with `margin`.
    fn pass_quickly(&mut self, changes: &[Change], margin: f64) -> Result<bool> {
        match change::apply(self.measurer, self.question, changes)? {
            Some(changed) => is_clean(self.measurer, &changed.question, margin),
            None => Ok(false),
        }
    }

    /// If the surfaces fight once they are visible, this adds reversed-Z in a float format.
    fn move_the_plane_that_clips(&mut self) -> Result<()> {
        let (camera, distance) = (&self.question.case.camera, self.question.distance);
        let moved = if distance < camera.lens.range(&Ray::AXIS)[0] {
            let room = if camera.lens.perspective {
                distance / 2.0
            } else {
                (camera.near - distance).max(0.1 * distance.abs())
            };
            let near = round_to(distance - room, 2);
            if camera.oblique.is_some() {
                Change::ObliquePlane(near)
            } else {
                Change::NearPlane(near)
            }
        } else {
            let farthest = distance + self.question.thickness();
            Change::FarPlane(round_to(farthest + farthest.abs().max(farthest - camera.near), 2))
        };
        if !self.cures(&[moved])? {
            self.try_changes(&[
                moved,
                Change::ZeroToOneClip,
                Change::ReversedZ,
                self.float_format(),
            ])?;
        }
        Ok(())
    }

    fn cure_fighting(&mut self) -> Result<()> {
        use Change::{CameraRelative, LogDepth, ReversedZ, SeparateMatrices, ZeroToOneClip};
        let (d24, float) = (Change::Format(Format::D24), self.float_format());
        let sign = bias_sign(self.measurer.is_reversed(self.question)?);

        self.try_changes(&[Change::FlipBias { sign }])?;
        if self.question.case.camera.lens.perspective {
            self.move_perspective_planes()?;
        } else {
            self.tighten_orthographic_range()?;
        }
        let mut cured = false;
        for change in [CameraRelative, SeparateMatrices, ZeroToOneClip, ReversedZ, d24, float] {
            cured |= self.cures(&[change])?;
        }
        let bias_cures = self.find_bias(&[], sign)?;
        self.try_changes(&[Change::SmallerQuads])?;
        self.try_changes(&[LogDepth])?;

        let best_depth = [CameraRelative, ZeroToOneClip, ReversedZ, float];
        let combinations: [&[Change]; 5] = [
            &[ZeroToOneClip, ReversedZ],
            &[ZeroToOneClip, ReversedZ, float],
            &best_depth,
            &[CameraRelative, LogDepth],
            &[CameraRelative, d24, LogDepth],
        ];
        for changes in combinations {
            if !cured && self.applicable(changes).len() > 1 {
                cured = self.cures(changes)?;
            }
        }
        let best_depth = self.applicable(&best_depth);
        if !cured && !bias_cures && !best_depth.is_empty() {
            self.find_bias(&best_depth, bias_sign(true))?;
        }
        let cures_without_bias = |tried: &Tried| {
            tried.outcome == Outcome::Cures && !tried.cure.changes.iter().any(|c| c.is_bias())
        };
        if !self.tried.iter().any(cures_without_bias) {
            self.widen_gap()?;
        }
        Ok(())
    }

    fn move_perspective_planes(&mut self) -> Result<()> {
        let (question, distance) = (self.question, self.question.distance);
        let enough = bounds::smallest_near(self.measurer, question, Verdict::Fights, MARGIN * 1.1)?;
        let near = enough.map_or(distance / 10.0, |bound| 1.05 * bound.value);
        if near > question.case.camera.near {
            self.cures_at_some_strength(|strength| {
                vec![Change::NearPlane(round_to((strength * near).min(0.9 * distance), 2))]
            })?;
        }
        let far = round_to(1.5 * (distance + question.thickness()), 2);
        if question.camera().far().is_some_and(|present| far < present) {
            self.try_changes(&[Change::FarPlane(far)])?;
        }
        Ok(())
    }

    /// Halves the room on each side of the surfaces until they are safe.
    fn tighten_orthographic_range(&mut self) -> Result<()> {
        let (camera, front) = (&self.question.case.camera, self.question.distance);
        let back = front + self.question.thickness();
        let rooms = (1..=24).map(|halvings| (camera.far - camera.near) / 2f64.powi(halvings));
        let mut tightest = None;
        for room in rooms.take_while(|room| *room > 0.02 * front.abs()) {
            let near = round_to(front - room, 3).max(camera.near);
            let far = round_to(back + room, 3).min(camera.far);
            if [near, far] != [camera.near, camera.far] {
                let planes = *tightest.insert(Change::Planes { near, far });
                if self.pass_quickly(&[planes], MARGIN * 1.2)? {
                    break;
                }
            }
        }
        self.try_changes(tightest.as_slice()).map(drop)
    }

    /// Tries a bias on top of `base`: twice the least that passes. A slope bias moves a surface
    /// much farther than a few constant units do, so those are tried first.
    fn find_bias(&mut self, base: &[Change], sign: f64) -> Result<bool> {
        let with = |(constant, slope): (f64, f64), times: f64| {
            let (constant, slope) = (sign * times * constant, sign * times * slope + 0.0);
            [base, &[Change::Bias { constant, slope }]].concat()
        };
        let without_slope = [1.0, 4.0, 16.0, 64.0].map(|constant| (constant, 0.0));
        let with_slope = (1..=8).map(|power| 4f64.powi(power)).map(|c| (c, (c / 16.0).min(1.0)));
        let mut least = (16.0, 1.0);
        // Written depth replaces the biased depth. One try is enough to show that.
        if !base.is_empty() || !self.question.case.camera.projection.writes_depth() {
            for bias in without_slope.into_iter().chain(with_slope) {
                if self.pass_quickly(&with(bias, 1.0), MARGIN)? {
                    least = bias;
                    break;
                }
            }
        }
        self.cures_at_some_strength(|strength| with(least, 2.0 * strength))
    }

    fn widen_gap(&mut self) -> Result<()> {
        if let Some(safe_gap) = self.safe_gap_before.filter(|gap| *gap > 0.0) {
            self.cures_at_some_strength(|strength| {
                vec![Change::Gap(round_to(1.2 * MARGIN * strength * safe_gap, 2))]
            })?;
        }
        Ok(())
    }
}
