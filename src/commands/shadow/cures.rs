//! What to do about a shadow map. Each cure is rendered, and is given only if it is then SAFE.
//!
//! The changes to the light and to its pass are those of `check`.

use super::biases::{
    Axis, Bias, Biases, Judge, Price, ShadowVerdict, round_up, with_weakest_unit_of_bias,
};
use super::measure::{Measured, Measurer};
use super::{ShadowQuestion, text};
use crate::commands::check::{Change, DeviceMeasurer, Proposal};
use crate::common::{Error, Result};
use crate::engine::{Light, Measure, Stored};
use crate::input::{Key, flags_text};
use crate::text::show::{number, numbers};

/// The planes are the real fault if one step of the map is more than this share of a texel, and
/// other planes let shadows move this many times less.
const COARSE_STEP: f64 = 0.2;
const GAIN_OF_PLANES: f64 = 1.25;
/// Better planes make a step this share of a texel.
const FINE_STEP: f64 = 0.1;
/// A new near plane is at most this share of the nearest surface's distance, or of the only one given.
const NEAR_SHARES: [f64; 2] = [0.5, 0.1];
/// The constants that are tried beside a slope factor. They cover the rounding of the format.
const CONSTANTS: [f64; 3] = [2.0, 8.0, 32.0];
const MARGIN: f64 = 1.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Planes,
    Biases,
    StoredBias,
    SlopeBias,
}

#[derive(Clone, Debug)]
pub struct Cure {
    pub kind: Kind,
    /// A sentence without its full stop.
    pub advice: String,
    /// At the place with the largest texels.
    pub price: Price,
    /// What else it costs.
    pub other_price: Option<String>,
    /// Appended to the command, they give SAFE.
    pub flags: String,
    /// In the preset's engine.
    pub code: Option<String>,
}

/// The question after some changes, rendered.
#[derive(Clone)]
pub struct Changed {
    pub question: ShadowQuestion,
    pub measured: Measured,
    advice: String,
    flags: String,
}

impl Changed {
    pub fn none(question: &ShadowQuestion, measured: &Measured) -> Self {
        let (question, measured) = (question.clone(), measured.clone());
        Self { question, measured, advice: String::new(), flags: String::new() }
    }

    pub fn judge(&self) -> Judge<'_> {
        Judge { given: &self.question.given, places: &self.measured.places }
    }

    /// With `change` on top. `None` if that cannot be rendered.
    fn with(&self, measurer: &mut Measurer, change: Change) -> Result<Option<Self>> {
        let of_check = &mut DeviceMeasurer::new(measurer.device)?;
        let mut question = self.question.clone();
        let (mut advice, mut flags) = Default::default();
        for map in &mut question.maps {
            let Some(proposal) = Proposal::new(of_check, &map.case, &[change])? else {
                return Ok(None);
            };
            Proposal { case: map.case, advice, flags, .. } = proposal;
        }
        if let Change::Bias { constant, slope } = change
            && question.has_polygon_offset
        {
            flags = flags_text(&[(Key::PolygonOffset, numbers(&[slope, constant]))]);
        }
        match measurer.measure(&question) {
            Ok(measured) => Ok(Some(Self {
                question,
                measured,
                advice,
                flags: joined([&self.flags, &flags], " "),
            })),
            Err(Error::Input(_)) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// The same with the engine's own shadow pass in place of the user's.
    pub fn without_own_pass_bias(&self, measurer: &mut Measurer) -> Result<Option<Self>> {
        let [constant, slope] = self.question.given.engine().pass_bias;
        let changed = self.with(measurer, Change::Bias { constant, slope })?;
        Ok(changed
            .map(|own| Self { advice: "take your bias out of the shadow pass".to_owned(), ..own }))
    }

    /// `advice` is about `biases`, which follow the changes.
    fn cure(&self, kind: Kind, advice: &str, biases: Biases) -> Cure {
        let given = &self.question.given;
        let value = |bias: Bias| match bias.unit.measure {
            Measure::WorldUnit if given.engine_with_units().is_none() && bias.amount != 0.0 => {
                number(round_up(bias.amount * given.world_unit, 3)) + "m"
            }
            Measure::Texel if given.engine_with_units().is_none() && bias.amount != 0.0 => {
                number(bias.amount) + "texels"
            }
            _ => number(bias.amount),
        };
        let key = if kind == Kind::StoredBias { Key::StoredBias } else { Key::Bias };
        let own = flags_text(&[
            (key, value(biases.along_light)),
            (Key::NormalBias, value(biases.along_normal)),
        ]);
        Cure {
            kind,
            advice: joined([&self.advice, advice], ", and "),
            price: self.judge().price(biases),
            other_price: None,
            flags: joined([&self.flags, &own], " "),
            code: text::code_of_biases(&self.question, biases),
        }
    }

    fn cure_with_pair(&self, kind: Kind) -> Cure {
        let pair = self.judge().recommend();
        self.cure(kind, &text::use_pair(&self.question, self.judge(), pair), pair)
    }
}

fn joined(parts: [&str; 2], separator: &str) -> String {
    Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join(separator)
}

/// `base` is the light that the recommended pair is for, and `best` are the prices that a verdict is
/// held against. The first cure is the best.
pub fn find(
    measurer: &mut Measurer,
    asked: &Changed,
    base: &Changed,
    best: &[Price],
) -> Result<Vec<Cure>> {
    let question = &base.question;
    let pair = base.cure_with_pair(Kind::Biases);
    let planes = better_planes(measurer, base, pair.price)?;
    let mut cures = vec![pair];
    if question.given.preset.is_none() {
        let own = question.own_biases.map(|own| own.along_light.unit.measure);
        let has_stored_bias = own == Some(Measure::Stored) || question.bare_bias.is_some();
        // The kind of bias that the user has is the least work.
        if let Some(cure) = slope_bias(measurer, asked, best)? {
            cures.insert(usize::from(!question.has_own_pass_bias), cure);
        }
        if let Some(cure) = stored_bias(base, best).filter(|_| has_stored_bias) {
            cures.insert(0, cure);
        }
    }
    cures.splice(..0, planes);
    Ok(cures)
}

fn stored_bias(base: &Changed, best: &[Price]) -> Option<Cure> {
    let judge = base.judge();
    let with_least_unit = Judge { places: &with_weakest_unit_of_bias(judge.places), ..judge };
    let amount = round_up(MARGIN * with_least_unit.least_in(Measure::Stored, Axis::Light), 2);
    let biases = Biases { along_light: Bias::of(amount, Measure::Stored), ..judge.no_biases() };
    let advice = format!("use a bias of {} in stored depth", number(amount));
    (amount <= 1.0 && judge.verdict(biases, best).0 == ShadowVerdict::Safe)
        .then(|| base.cure(Kind::StoredBias, &advice, biases))
}

/// A slope factor that covers the filter, and a constant that holds with any driver's unit.
fn slope_bias(measurer: &mut Measurer, asked: &Changed, best: &[Price]) -> Result<Option<Cure>> {
    let slope = round_up(MARGIN * asked.question.widest_map().kernel.reach_along_both_axes(), 2);
    let none = asked.judge().no_biases();
    for constant in CONSTANTS {
        let Some(mut changed) = asked.with(measurer, Change::Bias { constant, slope })? else {
            break;
        };
        let judge = changed.judge();
        let with_least_unit = Judge { places: &with_weakest_unit_of_bias(judge.places), ..judge };
        if !with_least_unit.has_acne(none) && judge.verdict(none, best).0 == ShadowVerdict::Safe {
            let [constant, slope] = [constant, slope].map(number);
            changed.advice = format!(
                "give the shadow pass a depth bias with a slope factor of {slope} and a constant of {constant}"
            );
            return Ok(Some(changed.cure(Kind::SlopeBias, "none in the shader", none)));
        }
    }
    Ok(None)
}

/// A farther near plane or a tighter range, with the pair that is then enough.
fn better_planes(measurer: &mut Measurer, base: &Changed, before: Price) -> Result<Option<Cure>> {
    let (given, place) = (&base.question.given, base.measured.farthest());
    let (map, lens) = (&place.map, &place.map.case.camera.lens);
    let are_the_users = given.known.is_none_or(|engine| engine.code_of_planes.is_some());
    if place.step < COARSE_STEP * place.steepest.texel
        || given.cascades.is_some()
        || given.method.stored != Stored::Depth
        || !are_the_users
    {
        return Ok(None);
    }
    let lengths = map.case.camera.lengths();
    let (near, far, change) = match map.width {
        Some(width) => {
            let near = lengths.round(map.nearest - width, 3).max(lens.near);
            let far = lengths.round(map.farthest + width, 3).min(lens.far);
            (near, far, Change::Planes { near, far })
        }
        None => {
            let limit = map.nearest * NEAR_SHARES[usize::from(map.nearest == map.farthest)];
            let enough = lens.near * place.step / (FINE_STEP * place.steepest.texel);
            let near = lengths.round_down(enough.min(limit), 1).max(lens.near);
            (near, lens.far, Change::NearPlane(near))
        }
    };
    if (near, far) == (lens.near, lens.far) {
        return Ok(None);
    }
    let Some(mut changed) = base.with(measurer, change)? else { return Ok(None) };
    changed.advice =
        joined([&base.advice, &changed.advice.replacen("the ", "the light's ", 1)], ", ");
    let mut cure = changed.cure_with_pair(Kind::Planes);
    cure.other_price = Some(match given.light {
        Light::Directional => {
            let [nearest, farthest] = [map.nearest, map.farthest].map(|own| lengths.show(own));
            let place =
                if nearest == farthest { nearest } else { format!("{nearest} to {farthest}") };
            format!(
                "only what lies between the planes casts or gets a shadow. They are for surfaces {place} from the light; if yours are elsewhere, give them with --distance"
            )
        }
        _ => format!("nothing within {} of the light casts a shadow", lengths.show(near)),
    });
    if let Some((templates, of_biases)) = given.engine().code_of_planes.zip(cure.code.take()) {
        let planes = [near, far].map(|plane| plane / given.world_unit);
        cure.code = Some(format!("{} {of_biases}", text::filled(templates, planes)));
    }
    Ok((GAIN_OF_PLANES * cure.price.movement() < before.movement()).then_some(cure))
}
