//! From the lookups in a shadow map to the least biases, a verdict and the cures.

use super::ShadowQuestion;
use super::biases::{Axis, Biases, Judge, Price, ShadowVerdict, with_unit_of_bias};
use super::cures::{self, Changed, Cure};
use super::measure::{Measured, Measurer};
use crate::common::{Error, Result};
use crate::engine::Measure;
use crate::measure::Device;

/// The range of a pair is searched in so many steps of this factor, each way.
const RANGE_STEPS: u32 = 6;
const RANGE_STEP: f64 = 1.5;
/// Drivers take the unit of a constant bias as this many steps of a fixed-point format.
const UNITS_OF_BIAS: [(f64, &str); 2] = [(1.0, "one step"), (2.0, "two steps")];

/// The biases that a shadow map needs, and what they cost. Lengths are metres. Each holds at every
/// distance and in every cascade that was asked about.
///
/// It prints as `depthbench shadow` does, and serialises as `depthbench shadow --json` does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ShadowAnswer {
    /// `None` if no bias was given.
    pub verdict: Option<ShadowVerdict>,
    /// The side of a texel at the farthest surface, or in the widest cascade.
    pub texel: f64,
    /// The least bias along the light that leaves no acne by itself.
    pub least_bias: f64,
    /// The least bias along the normal that does.
    pub least_normal_bias: f64,
    /// A bias and a normal bias to use together.
    pub recommended: [f64; 2],
    /// The same in the units of the preset's engine, if its shaders were read.
    pub recommended_in_engine: Option<[f64; 2]>,
    /// The distances from the light between which the recommended pair leaves no acne, or the user's
    /// own if that is safe. `None` if the distance hardly matters.
    pub holds: Option<[f64; 2]>,
    /// What else is worth knowing, in words.
    pub notes: Vec<String>,
    pub(super) question: ShadowQuestion,
    pub(super) measured: Measured,
    /// The index of the place that shows the verdict.
    pub(super) shown_at: usize,
    pub(super) recommended_pair: Biases,
    /// With the bias of the shadow pass that it goes with.
    pub(super) recommended_price: Price,
    /// Empty if the user's own biases are safe.
    pub(super) cures: Vec<Cure>,
    pub(super) device: String,
    pub(super) is_software: bool,
}

impl ShadowAnswer {
    pub(super) fn judge(&self) -> Judge<'_> {
        Judge { given: &self.question.given, places: &self.measured.places }
    }
}

impl Device {
    /// Renders the shadow map of `question`, and makes the lookups of its filter.
    ///
    /// # Errors
    /// [`crate::Error::Device`] if the device lacks the map's format, or if it fails.
    /// [`crate::Error::Input`] if the map is too large for it, or the surface does not fit between the light's planes.
    pub fn shadow(&self, question: &ShadowQuestion) -> Result<ShadowAnswer> {
        let measurer = &mut Measurer::new(self)?;
        let measured = measurer.measure(question)?;
        let judge = Judge { given: &question.given, places: &measured.places };

        // The pair to use goes with the user's bias in the shadow pass, unless that is the fault.
        let asked = Changed::none(question, &measured);
        let mut base = asked.clone();
        let mut best = judge.prices(judge.recommend());
        if question.has_own_pass_bias
            && let Some(without) = base.without_own_pass_bias(measurer)?
        {
            best = without.judge().prices(without.judge().recommend());
            if question.pass_bias_pulls()
                || judge.verdict(judge.recommend(), &best).0 != ShadowVerdict::Safe
            {
                base = without;
            }
        }
        let pair = base.judge().recommend();
        let judged = question.own_biases.map(|own| judge.verdict(own, &best));
        let verdict = judged.map(|(verdict, _)| verdict);
        let safe_biases = question.own_biases.filter(|_| verdict == Some(ShadowVerdict::Safe));
        let holds = match safe_biases {
            Some(own) => range_without_acne(measurer, question, own)?,
            None => range_without_acne(measurer, &base.question, pair)?,
        };
        let mut notes = question.notes.clone();
        notes.extend(measured.resolved.note_on_stand_in());
        notes.extend(question.own_biases.and_then(|own| note_on_unit_of_bias(judge, own, &best)));
        let greatest = question.given.engine().greatest_bias;
        if pair.along_light.amount.max(pair.along_normal.amount) > greatest {
            notes.push(format!(
                "the engine takes no bias above {greatest}, so it cannot cure surfaces that are this steep; ask with a lower --angle"
            ));
        }
        let shown_at = judged.and_then(|(_, one)| {
            measured.places.iter().position(|place| std::ptr::eq(place, one.place()))
        });
        Ok(ShadowAnswer {
            verdict,
            holds,
            texel: measured.farthest().steepest.texel,
            least_bias: judge.least_in(Measure::Metre, Axis::Light),
            least_normal_bias: judge.least_in(Measure::Metre, Axis::Normal),
            recommended: base.judge().lengths(pair),
            recommended_in_engine: (question.given.engine_with_units())
                .map(|_| [pair.along_light.amount, pair.along_normal.amount]),
            recommended_pair: pair,
            recommended_price: base.judge().price(pair),
            cures: if safe_biases.is_some() {
                Vec::new()
            } else {
                cures::find(measurer, &asked, &base, &best)?
            },
            shown_at: shown_at.unwrap_or(measured.places.len() - 1),
            notes,
            device: self.name().to_owned(),
            is_software: self.gpu.info().software,
            question: question.clone(),
            measured,
        })
    }
}

/// A note if another driver's unit of a constant bias would change the verdict.
fn note_on_unit_of_bias(judge: Judge, own: Biases, best: &[Price]) -> Option<String> {
    let (verdict, _) = judge.verdict(own, best);
    UNITS_OF_BIAS.into_iter().find_map(|(steps, words)| {
        let (other, _) = Judge { places: &with_unit_of_bias(judge.places, steps), ..judge }.verdict(own, best);
        (other != verdict).then(|| {
            format!(
                "the verdict hangs on this driver's unit of bias: where the constant of the shadow pass counts {words} of the format, it is {}. Drivers have one or two; `depthbench probe` says which",
                other.name().to_uppercase()
            )
        })
    })
}

/// Goes nearer and farther in steps, until there is acne or the surface leaves the light's planes.
fn range_without_acne(
    measurer: &mut Measurer,
    question: &ShadowQuestion,
    biases: Biases,
) -> Result<Option<[f64; 2]>> {
    if !question.depends_on_distance() || question.viewer.is_some() {
        return Ok(None);
    }
    let map = question.widest_map();
    let mut range = [map.nearest, map.farthest];
    for (end, factor) in range.iter_mut().zip([RANGE_STEP.recip(), RANGE_STEP]) {
        for _ in 0..RANGE_STEPS {
            let places = match measurer.place(question, map, *end * factor) {
                Ok(place) => [place],
                Err(Error::Input(_)) => break,
                Err(error) => return Err(error),
            };
            if (Judge { given: &question.given, places: &places }).has_acne(biases) {
                break;
            }
            *end *= factor;
        }
    }
    Ok(Some(range))
}
