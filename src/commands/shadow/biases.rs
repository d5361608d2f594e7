//! What biases do to the lookups in a map: whether they leave acne, and how far they move a shadow.

use super::measure::{Lookup, Place};
use super::question::Given;
use crate::engine::{BiasUnit, Measure, Stored};
use crate::text::names::named;
use crate::text::show::round_to;

/// The pair to use has a bias of at least this many steps of the map, and this many times what it needs.
const STEPS_OF_BIAS: f64 = 3.0;
const MARGIN: f64 = 1.1;
/// A shadow that parts from its caster is taken to be this many times worse than one that gets shorter.
const PARTING_IS_WORSE: f64 = 2.0;
/// Biases are too large if this share of them would do, and the rest moves a shadow by more than a texel.
const NEEDED_SHARE: f64 = 0.5;
/// But not if they move shadows less than this many times as far as the pair to use.
const NOTABLY_FARTHER: f64 = 1.5;

/// At least this share of a bias is seen, which is the sine of 6°.
const LEAST_SHARE_SEEN: f64 = 0.1;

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

#[derive(Clone, Copy, Debug)]
pub struct Bias {
    pub amount: f64,
    pub unit: BiasUnit,
}

/// The two biases of a shader. That of the shadow pass is in the lookups.
#[derive(Clone, Copy, Debug)]
pub struct Biases {
    pub along_light: Bias,
    pub along_normal: Bias,
}

/// Which way a bias moves a lookup.
#[derive(Clone, Copy)]
pub enum Axis {
    Light,
    Normal,
}

/// What all biases together do to a shadow on the steepest surface, in metres.
#[derive(Clone, Copy, Debug)]
pub struct Price {
    /// With that of the shadow pass.
    pub bias: f64,
    pub normal_bias: f64,
    /// How far the shadow parts from the foot of an upright caster.
    pub parting: f64,
    /// How much the normal bias takes off its far end.
    pub shortening: f64,
}

impl Price {
    /// `angle` is in radians.
    pub fn new(bias: f64, normal_bias: f64, angle: f64) -> Self {
        Self {
            bias,
            normal_bias,
            parting: bias * angle.sin(),
            shortening: normal_bias * angle.tan(),
        }
    }

    /// Under a light from straight above nothing parts, and a bias takes the shadows of low things.
    pub fn movement(self) -> f64 {
        self.parting.max(LEAST_SHARE_SEEN * self.bias) + self.shortening
    }
}

impl Bias {
    pub fn of(amount: f64, measure: Measure) -> Self {
        Self { amount, unit: BiasUnit::new(1.0, measure) }
    }

    /// `size` of `unit`, with the sign that works against acne.
    fn sized(size: f64, unit: BiasUnit) -> Self {
        Self { amount: size * unit.scale.signum() + 0.0, unit }
    }

    fn is_in_stored_depth(self) -> bool {
        matches!(self.unit.measure, Measure::Stored | Measure::ClipDepth)
    }
}

/// `value` to so many digits, and no less.
pub fn round_up(value: f64, digits: i32) -> f64 {
    if !value.is_normal() {
        return value;
    }
    let last_digit = 10f64.powf(value.abs().log10().floor() + f64::from(1 - digits));
    round_to((value.abs() / last_digit - 1e-9).ceil() * last_digit, 6).copysign(value)
}

/// Applies biases to the lookups of some places.
#[derive(Clone, Copy)]
pub struct Judge<'a> {
    pub given: &'a Given,
    pub places: &'a [Place],
}

impl<'a> Judge<'a> {
    /// The same for each place alone.
    pub fn each_place(self) -> impl Iterator<Item = Judge<'a>> {
        self.places.chunks(1).map(move |places| Self { places, ..self })
    }

    /// The place with the largest texels, which prices are given for.
    pub fn place(self) -> &'a Place {
        &self.places[self.places.len() - 1]
    }

    fn lookups(self) -> impl Iterator<Item = (&'a Place, &'a Lookup)> {
        self.places.iter().flat_map(|place| place.lookups.iter().map(move |lookup| (place, lookup)))
    }

    /// How far `bias` moves `lookup`, if stored depth were linear.
    fn length(self, bias: Bias, place: &Place, lookup: &Lookup) -> f64 {
        let light = &place.map.case.camera;
        let measure = match bias.unit.measure {
            Measure::Metre => 1.0,
            Measure::WorldUnit => self.given.world_unit,
            Measure::Stored => lookup.plain.per_metre.recip(),
            Measure::ClipDepth => self.given.world_unit / (lookup.plain.z * lookup.plain.per_metre),
            Measure::Texel => lookup.texel,
            Measure::TexelAtHalfRange => light.pixel_size(light.lens.far / 2.0),
            Measure::DistanceOverSide => place.distance / f64::from(place.map.side),
        };
        bias.amount * bias.unit.scale * measure * (bias.unit.by_angle)(lookup.plain.angle)
    }

    /// What `bias` takes off the excess of `lookup`.
    fn effect(self, bias: Bias, axis: Axis, place: &Place, lookup: &Lookup) -> f64 {
        let along_light = match axis {
            Axis::Light => 1.0,
            Axis::Normal => lookup.plain.angle.cos().recip(),
        };
        self.length(bias, place, lookup) * along_light * lookup.plain.per_metre
    }

    /// The same for both of `biases` and the shadow pass.
    fn whole_effect(self, biases: Biases, place: &Place, lookup: &Lookup) -> f64 {
        self.effect(biases.along_light, Axis::Light, place, lookup)
            + self.effect(biases.along_normal, Axis::Normal, place, lookup)
            + lookup.by_slope
            + lookup.by_constant
    }

    pub fn has_acne(self, biases: Biases) -> bool {
        self.lookups()
            .any(|(place, lookup)| lookup.plain.excess > self.whole_effect(biases, place, lookup))
    }

    pub fn no_biases(self) -> Biases {
        let [along_light, along_normal] = self.given.units().map(|unit| Bias { amount: 0.0, unit });
        Biases { along_light, along_normal }
    }

    /// The least bias in `unit` that leaves no acne on top of `base`. Infinite if none does.
    fn least_on_top(self, base: Biases, unit: BiasUnit, axis: Axis) -> Bias {
        let needed = |(place, lookup): (&Place, &Lookup)| {
            let left = lookup.plain.excess - self.whole_effect(base, place, lookup);
            let of_one = self.effect(Bias::sized(1.0, unit), axis, place, lookup);
            if left > 0.0 { left / of_one.max(0.0) } else { 0.0 }
        };
        Bias::sized(self.lookups().map(needed).fold(0.0, f64::max), unit)
    }

    /// The least bias in `unit` that leaves no acne, with only that of the shadow pass.
    pub fn least(self, unit: BiasUnit, axis: Axis) -> Bias {
        self.least_on_top(self.no_biases(), unit, axis)
    }

    /// The same as a multiple of `measure`.
    pub fn least_in(self, measure: Measure, axis: Axis) -> f64 {
        self.least(BiasUnit::new(1.0, measure), axis).amount
    }

    pub fn price(self, biases: Biases) -> Price {
        self.price_on(&self.place().steepest, biases)
    }

    /// The two of `biases` in metres, without the bias of the shadow pass.
    pub fn lengths(self, biases: Biases) -> [f64; 2] {
        let alone = Lookup { by_slope: 0.0, by_constant: 0.0, ..self.place().steepest };
        let price = self.price_on(&alone, biases);
        [price.bias, price.normal_bias]
    }

    fn price_on(self, steepest: &Lookup, biases: Biases) -> Price {
        let place = self.place();
        let own = self.length(biases.along_light, place, steepest);
        let (in_depth, in_metres) =
            if biases.along_light.is_in_stored_depth() { (own, 0.0) } else { (0.0, own) };
        let in_depth =
            in_depth + (steepest.by_slope + steepest.by_constant) / steepest.plain.per_metre;
        // Perspective depth is linear in the reciprocal of the distance.
        let is_reciprocal = place.map.case.camera.lens.perspective
            && self.given.method.stored == Stored::Depth
            && in_depth > 0.0;
        let in_depth =
            if is_reciprocal { in_depth / (1.0 + in_depth / place.distance) } else { in_depth };
        let normal_bias = self.length(biases.along_normal, place, steepest);
        Price::new(in_depth + in_metres, normal_bias, steepest.plain.angle)
    }

    /// The pair in the engine's units that moves shadows least, with some to spare. Mostly the normal
    /// bias does the work, since it parts no shadow from its caster. It holds with any driver's unit of bias.
    pub fn recommend(self) -> Biases {
        Judge { places: &with_weakest_unit_of_bias(self.places), ..self }.recommend_as_measured()
    }

    fn recommend_as_measured(self) -> Biases {
        let [unit, normal_unit] = self.given.units();
        let for_steps = |place: &Place| {
            STEPS_OF_BIAS * place.step / self.length(Bias::sized(1.0, unit), place, &place.steepest)
        };
        let for_steps = self.places.iter().map(for_steps).fold(0.0, f64::max);
        let alone = MARGIN * self.least(unit, Axis::Light).amount.abs();
        let pair = |share: f64| {
            let size = for_steps.max(share * alone);
            let spared =
                Biases { along_light: Bias::sized(size / MARGIN, unit), ..self.no_biases() };
            let along_normal = self.least_on_top(spared, normal_unit, Axis::Normal).amount.abs();
            Biases {
                along_light: Bias::sized(round_up(size, 2), unit),
                along_normal: Bias::sized(round_up(MARGIN * along_normal, 2), normal_unit),
            }
        };
        let cost = |biases: &Biases| {
            let price = self.price(*biases);
            Some(PARTING_IS_WORSE * price.parting + price.shortening)
                .filter(|cost| cost.is_finite())
        };
        let shares = [0.0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1.0 + 1e-9];
        let priced = shares.map(pair).into_iter().filter_map(|pair| Some((cost(&pair)?, pair)));
        priced.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(self.no_biases(), |(_, pair)| pair)
    }

    /// The least multiple of all the biases, with that of the shadow pass, that leaves no acne.
    pub fn needed_multiple(self, biases: Biases) -> f64 {
        let share = |(place, lookup): (&Place, &Lookup)| {
            lookup.plain.excess / self.whole_effect(biases, place, lookup).max(f64::MIN_POSITIVE)
        };
        self.lookups().map(share).fold(0.0, f64::max)
    }

    /// The same for `biases` alone, where the shadow pass stays as it is.
    pub fn needed_multiple_in_the_shader(self, biases: Biases) -> f64 {
        let share = |(place, lookup): (&Place, &Lookup)| {
            let of_pass = self.whole_effect(self.no_biases(), place, lookup);
            let of_shader = self.whole_effect(biases, place, lookup) - of_pass;
            (lookup.plain.excess - of_pass) / of_shader.max(f64::MIN_POSITIVE)
        };
        self.lookups().map(share).fold(0.0, f64::max)
    }

    /// Whether less than half of all the biases would do, and the rest moves a shadow visibly.
    fn is_far_more_than_needed(self, biases: Biases) -> bool {
        let needed_share = self.needed_multiple(biases);
        let moves_visibly = |one: Judge| {
            (1.0 - needed_share) * one.price(biases).movement() > one.place().steepest.texel
        };
        needed_share < NEEDED_SHARE && self.each_place().any(moves_visibly)
    }

    /// The verdict of `biases`, and the place that shows it. `best` are the prices, at each place, of
    /// the pair that the user could have.
    pub fn verdict(self, biases: Biases, best: &[Price]) -> (ShadowVerdict, Judge<'a>) {
        let places: Vec<_> = self.each_place().collect();
        if let Some(first) = places.iter().find(|one| one.has_acne(biases)) {
            return (ShadowVerdict::Acne, *first);
        }
        // Biases that are needed in one place can be far too large in another.
        let floats = |(one, best): &(&Judge, &Price)| {
            one.is_far_more_than_needed(biases)
                && NEEDED_SHARE * one.price(biases).movement() > best.movement()
        };
        let cannot_be_less = places
            .iter()
            .zip(best)
            .all(|(one, best)| one.price(biases).movement() <= NOTABLY_FARTHER * best.movement());
        match places.iter().zip(best).rfind(floats) {
            Some((one, _)) => (ShadowVerdict::Loose, *one),
            None if self.is_far_more_than_needed(biases) && !cannot_be_less => {
                (ShadowVerdict::Loose, places[places.len() - 1])
            }
            None => (ShadowVerdict::Safe, places[places.len() - 1]),
        }
    }

    pub fn prices(self, biases: Biases) -> Vec<Price> {
        self.each_place().map(|one| one.price(biases)).collect()
    }
}

/// `places` on the driver whose unit of bias does least against acne.
pub fn with_weakest_unit_of_bias(places: &[Place]) -> Vec<Place> {
    let pulls = places.iter().any(|place| place.map.case.depth.bias_constant < 0.0);
    with_unit_of_bias(places, if pulls { 2.0 } else { 1.0 })
}

/// `places` on a driver whose unit of bias is this many steps of a fixed-point format.
pub fn with_unit_of_bias(places: &[Place], steps: f64) -> Vec<Place> {
    let mut places = places.to_vec();
    for Place { map, lookups, steepest, .. } in &mut places {
        let depth = &map.case.depth;
        let Some(largest_code) = depth.format.largest_code() else { continue };
        let by_constant = depth.bias_constant * steps / largest_code;
        lookups.iter_mut().chain([steepest]).for_each(|lookup| lookup.by_constant = by_constant);
    }
    places
}
