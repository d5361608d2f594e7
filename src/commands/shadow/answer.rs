//! From the lookups in a shadow map to the least biases, a pair to use, and a verdict.

use glam::DVec2;

use super::{ShadowBias, ShadowQuestion};
use crate::common::{Error, Result};
use crate::engine::Light;
use crate::gpu::{Purpose, Renderer};
use crate::input::Case;
use crate::measure::Device;
use crate::measure::Resolved;
use crate::measure::shadow_map::{SelfShadow, ShadowMapper};
use crate::projection::Ray;
use crate::text::names::named;
use crate::text::show::round_to;

/// Surfaces are rendered head-on, and at this many angles up to the steepest.
const ANGLES: u32 = 3;
/// The pair to use has a bias of this many steps of the map, and this many times the normal bias that it then needs.
const STEPS_OF_BIAS: f64 = 3.0;
const MARGIN: f64 = 1.1;
/// Biases are too large if this share of them would do, and the rest moves a shadow by more than a texel.
const NEEDED_SHARE: f64 = 0.5;
/// The range of a pair is searched in so many steps of this factor, each way.
const RANGE_STEPS: u32 = 6;
const RANGE_STEP: f64 = 1.5;

named! {
    /// What the user's own biases do.
    #[non_exhaustive]
    pub enum ShadowVerdict as "verdict" {
        /// A surface shadows itself.
        Acne = "acne",
        /// There is no acne, and the biases are not much larger than needed.
        Safe = "safe",
        /// There is no acne, and shadows move much more than they need to.
        Loose = "loose",
    }
}

/// A bias and a normal bias, as a shader applies them.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Biases {
    /// In the values of the map.
    pub in_map: f64,
    /// In metres, along the light and along the normal.
    pub along_light: f64,
    pub normal: f64,
    /// In metres too, but multiplied by the sine of the angle to the light.
    pub normal_with_sine: f64,
}

impl Biases {
    /// What they take off the excess of a lookup.
    fn effect(&self, on: &SelfShadow) -> f64 {
        self.in_map
            + self.along_light * on.per_metre
            + (self.normal + self.normal_with_sine * on.sine) * on.per_metre_of_normal
    }

    fn leave_acne(&self, lookups: &[SelfShadow]) -> bool {
        lookups.iter().any(|lookup| lookup.excess > self.effect(lookup))
    }

    /// The least multiple of `self` that leaves no acne, on top of `base`. Infinite if none does.
    fn least_multiple(&self, base: Self, lookups: &[SelfShadow]) -> f64 {
        let needed = |lookup: &SelfShadow| match lookup.excess - base.effect(lookup) {
            left if left > 0.0 => left / self.effect(lookup).max(0.0),
            _ => 0.0,
        };
        lookups.iter().map(needed).fold(0.0, f64::max)
    }
}

/// The biases that a shadow map needs, and what they cost. Lengths are metres.
///
/// It prints as `depthbench shadow` does, and serialises as `depthbench shadow --json` does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ShadowAnswer {
    /// `None` if no bias was given.
    pub verdict: Option<ShadowVerdict>,
    /// The side of a texel at the surface.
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

    /// Its case is as the device rendered it.
    pub(super) question: ShadowQuestion,
    /// The least bias and the least normal bias, each alone, in the units of the engine.
    pub(super) least_in_engine: Option<[f64; 2]>,
    /// The user's own bias and normal bias.
    pub(super) own: Option<[f64; 2]>,
    /// The length that one step of the map spans at the surface.
    pub(super) step: f64,
    pub(super) device: String,
    pub(super) is_software: bool,
    pub(super) emulates_snapping: bool,
}

/// `value` to two digits, and no less.
fn round_up(value: f64) -> f64 {
    if !value.is_normal() {
        return value;
    }
    let last_digit = 10f64.powf(value.log10().floor() - 1.0);
    round_to((value / last_digit).ceil() * last_digit, 3)
}

/// Where on the map surfaces are rendered, in NDC. Only a perspective map differs from place to place.
fn places(light: Light) -> Vec<DVec2> {
    let corner = if light == Light::Point { 1.0 } else { std::f64::consts::FRAC_1_SQRT_2 };
    match light {
        Light::Directional => vec![DVec2::ZERO],
        Light::Spot | Light::Point => vec![
            DVec2::ZERO,
            DVec2::X / 2.0,
            DVec2::X,
            DVec2::splat(corner / 2.0),
            DVec2::splat(corner),
        ],
    }
}

impl Device {
    /// Renders the shadow map of `question`, and makes the lookups of its filter.
    ///
    /// # Errors
    /// [`crate::Error::Device`] if the device lacks the map's format, or if it fails.
    /// [`crate::Error::Input`] if the map is too large for it, or the surface does not fit between the light's planes.
    pub fn shadow(&self, question: &ShadowQuestion) -> Result<ShadowAnswer> {
        let renderer = &mut Renderer::new(&self.gpu)?;
        let resolved =
            self.usable_case(&question.case.with_open_snapping()?, Purpose::Measure(None))?;
        let note = resolved.note_on_stand_in();
        let Resolved { case, emulates_snapping } = resolved;
        let question = ShadowQuestion { case, ..question.clone() };
        let prepared = &self.prepare(&question.case, 1, 0)?;
        let mut mapper =
            ShadowMapper { renderer, prepared, kernel: question.kernel, stored: question.stored() };
        let mut lookups = question.lookups(&mut mapper, question.distance)?;
        if question.nearest < question.distance {
            lookups.extend(question.lookups(&mut mapper, question.nearest)?);
        }
        let least = |biases: Biases| biases.least_multiple(Biases::default(), &lookups);
        let step = mapper.step(question.distance);
        let units = Units::of(&question);
        let (recommended, in_own_units) = units.recommend(step, &lookups);
        let own = question.own_biases.map(|own| units.applied(own));
        let verdict = own.map(|own| units.verdict(own, &lookups));
        let kept = own.filter(|_| verdict == Some(ShadowVerdict::Safe)).unwrap_or(recommended);
        Ok(ShadowAnswer {
            verdict,
            holds: question.range_without_acne(&mut mapper, kept)?,
            texel: question.texel(),
            least_bias: least(Biases { along_light: 1.0, ..Biases::default() }),
            least_normal_bias: least(Biases { normal: 1.0, ..Biases::default() }),
            recommended: units.in_metres(recommended),
            recommended_in_engine: question.engine().map(|_| in_own_units),
            least_in_engine: question.engine().map(|_| units.least_alone(&lookups)),
            own: own.map(|own| units.in_metres(own)),
            notes: question.notes.iter().cloned().chain(note).collect(),
            step,
            device: self.name().to_owned(),
            is_software: self.gpu.info().software,
            emulates_snapping,
            question,
        })
    }
}

impl ShadowQuestion {
    pub(super) fn texel(&self) -> f64 {
        self.case.camera.pixel_size(self.distance)
    }

    fn lookups(&self, mapper: &mut ShadowMapper, distance: f64) -> Result<Vec<SelfShadow>> {
        let mut lookups = Vec::new();
        for step in 0..=ANGLES {
            let angle = (self.angle * f64::from(step) / f64::from(ANGLES)).to_radians();
            lookups.extend(mapper.self_shadows(distance, angle, &places(self.light))?);
        }
        Ok(lookups)
    }

    /// Goes nearer and farther in steps, until there is acne or the surface leaves the light's planes.
    fn range_without_acne(
        &self,
        mapper: &mut ShadowMapper,
        biases: Biases,
    ) -> Result<Option<[f64; 2]>> {
        if !self.depends_on_distance() {
            return Ok(None);
        }
        let mut range = [self.nearest, self.distance];
        for (end, factor) in range.iter_mut().zip([RANGE_STEP.recip(), RANGE_STEP]) {
            for _ in 0..RANGE_STEPS {
                match self.lookups(mapper, *end * factor) {
                    Ok(lookups) if !biases.leave_acne(&lookups) => *end *= factor,
                    Ok(_) | Err(Error::Input(_)) => break,
                    Err(error) => return Err(error),
                }
            }
        }
        Ok(Some(range))
    }
}

/// Turns the numbers that a user gives their engine into biases, and back.
struct Units<'a> {
    question: &'a ShadowQuestion,
    /// The biases that the number 1 gives, with the sign that works against acne.
    bias: Biases,
    normal_bias: Biases,
    /// That sign of the bias.
    sign: f64,
}

impl<'a> Units<'a> {
    fn of(question: &'a ShadowQuestion) -> Self {
        let Case { camera, .. } = &question.case;
        let world_unit = camera.settings.world_unit().to_metres(1.0);
        let none = Biases::default();
        let (bias, sign) = match question.engine() {
            Some(_) => (
                Biases { in_map: question.bias_scale().abs().recip(), ..none },
                question.bias_scale().signum(),
            ),
            None => (Biases { along_light: world_unit, ..none }, 1.0),
        };
        let normal_bias = if question.engine().is_some_and(|engine| engine.normal_bias_has_sine) {
            Biases { normal_with_sine: world_unit, ..none }
        } else {
            Biases { normal: world_unit, ..none }
        };
        Self { question, bias, normal_bias, sign }
    }

    fn applied(&self, [bias, normal_bias]: [ShadowBias; 2]) -> Biases {
        let (in_map, along_light) = match bias {
            ShadowBias::Metres(length) | ShadowBias::Texels(length) => (0.0, length),
            ShadowBias::Number(number) => {
                (self.sign * number * self.bias.in_map, number * self.bias.along_light)
            }
        };
        let (normal, normal_with_sine) = match normal_bias {
            ShadowBias::Metres(length) | ShadowBias::Texels(length) => (length, 0.0),
            ShadowBias::Number(number) => {
                (number * self.normal_bias.normal, number * self.normal_bias.normal_with_sine)
            }
        };
        Biases { in_map, along_light, normal, normal_with_sine }
    }

    /// The values of the map that one metre spans at the surface, on the light's axis.
    fn per_metre(&self) -> f64 {
        self.question.stored().per_metre(
            &self.question.case.camera,
            &Ray::AXIS,
            self.question.distance,
        )
    }

    /// The bias and the normal bias on the steepest surface.
    fn in_metres(&self, biases: Biases) -> [f64; 2] {
        let sine = self.question.angle.to_radians().sin();
        [
            biases.along_light + biases.in_map / self.per_metre(),
            biases.normal + biases.normal_with_sine * sine,
        ]
    }

    fn least_alone(&self, lookups: &[SelfShadow]) -> [f64; 2] {
        let [bias, normal_bias] =
            [self.bias, self.normal_bias].map(|one| one.least_multiple(Biases::default(), lookups));
        [self.sign * bias + 0.0, normal_bias]
    }

    /// A normal bias does the work, since it parts no shadow from its caster. A small bias covers
    /// the steps of the map, and all that a normal bias with a sine leaves of surfaces that face the light.
    fn recommend(&self, step: f64, lookups: &[SelfShadow]) -> (Biases, [f64; 2]) {
        let is_beyond_normal_bias = |lookup: &&SelfShadow| self.normal_bias.effect(lookup) <= 0.0;
        let head_on: Vec<_> = lookups.iter().filter(is_beyond_normal_bias).copied().collect();
        let for_steps = STEPS_OF_BIAS * step / self.in_metres(self.bias)[0];
        let bias = self.sign
            * round_up(
                for_steps.max(MARGIN * self.bias.least_multiple(Biases::default(), &head_on)),
            );
        let base = self.applied([bias, 0.0].map(ShadowBias::Number));
        let numbers = [bias, round_up(MARGIN * self.normal_bias.least_multiple(base, lookups))];
        (self.applied(numbers.map(ShadowBias::Number)), numbers)
    }

    fn verdict(&self, own: Biases, lookups: &[SelfShadow]) -> ShadowVerdict {
        if own.leave_acne(lookups) {
            return ShadowVerdict::Acne;
        }
        let needed_share = own.least_multiple(Biases::default(), lookups);
        let [bias, normal_bias] = self.in_metres(own);
        let angle = self.question.angle.to_radians();
        let moved = bias * angle.sin() + normal_bias * angle.tan();
        let is_loose =
            needed_share < NEEDED_SHARE && (1.0 - needed_share) * moved > self.question.texel();
        if is_loose { ShadowVerdict::Loose } else { ShadowVerdict::Safe }
    }
}
