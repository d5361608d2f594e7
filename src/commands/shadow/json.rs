//! An answer about a shadow map as JSON. docs/reference/shadow.md describes the keys.

use serde::{Serialize, Serializer};

use super::biases::{Axis, Judge, Price};
use super::cures::Kind;
use super::{ShadowAnswer, ShadowVerdict, text};
use crate::engine::{Engine, Filter, Light, Measure};

#[derive(Serialize)]
struct Record<'a> {
    verdict: Option<ShadowVerdict>,
    texel: f64,
    least_bias: f64,
    least_stored_bias: f64,
    least_normal_bias: f64,
    least_normal_bias_texels: f64,
    least_bias_parting: f64,
    least_normal_bias_shortening: f64,
    recommended: PairRecord,
    own: Option<PairRecord>,
    engine: Option<EngineRecord>,
    cures: Vec<CureRecord<'a>>,
    cascades: Vec<CascadeRecord>,
    better_cures: Vec<String>,
    preset: Option<Engine>,
    light: Light,
    map: u32,
    format: &'a str,
    width: Option<f64>,
    cone: Option<f64>,
    shadow_distance: Option<f64>,
    near: f64,
    far: f64,
    distance: f64,
    nearest: f64,
    holds: Option<[f64; 2]>,
    angle: f64,
    filter: Filter,
    radius: Option<f64>,
    step: f64,
    device: &'a str,
    software: bool,
    notes: Vec<String>,
}

#[derive(Serialize)]
struct PairRecord {
    bias: f64,
    normal_bias: f64,
    normal_bias_texels: f64,
    parting: f64,
    shortening: f64,
}

#[derive(Serialize)]
struct EngineRecord {
    code: String,
    source: String,
    bias: f64,
    normal_bias: f64,
    least_bias: f64,
    least_normal_bias: f64,
}

#[derive(Serialize)]
struct CureRecord<'a> {
    kind: Kind,
    advice: &'a str,
    price: String,
    flags: &'a str,
    code: Option<&'a str>,
    parting: f64,
    shortening: f64,
}

#[derive(Serialize)]
struct CascadeRecord {
    from: f64,
    to: f64,
    width: Option<f64>,
    texel: f64,
    least_bias: f64,
    least_normal_bias: f64,
    has_acne: Option<bool>,
    own: Option<PairRecord>,
}

impl PairRecord {
    fn new(Price { bias, normal_bias, parting, shortening }: Price, judge: Judge) -> Self {
        let normal_bias_texels = normal_bias / judge.place().steepest.texel;
        Self { bias, normal_bias, normal_bias_texels, parting, shortening }
    }
}

impl Serialize for ShadowAnswer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (question, judge) = (&self.question, self.judge());
        let (given, map) = (&question.given, question.widest_map());
        let own_at =
            |judge: Judge| question.own_biases.map(|own| PairRecord::new(judge.price(own), judge));
        let least =
            Price::new(self.least_bias, self.least_normal_bias, question.angle.to_radians());
        let engine = text::code_of_biases(question, self.recommended_pair).map(|code| {
            let [least_bias, least_normal_bias] = self.least_in_engine(judge).map(|own| own.amount);
            EngineRecord {
                code,
                source: question.source_of_code(),
                bias: self.recommended_pair.along_light.amount,
                normal_bias: self.recommended_pair.along_normal.amount,
                least_bias,
                least_normal_bias,
            }
        });
        let cures = self.cures.iter().map(|cure| CureRecord {
            kind: cure.kind,
            advice: &cure.advice,
            price: self.price_text(cure),
            flags: &cure.flags,
            code: cure.code.as_deref(),
            parting: cure.price.parting,
            shortening: cure.price.shortening,
        });
        let cascades = self.cascades().map(|cascade| {
            let place = cascade.place();
            let [from, to] = place.map.covers.unwrap_or_default();
            CascadeRecord {
                from,
                to,
                width: place.map.width,
                texel: place.steepest.texel,
                least_bias: cascade.least_in(Measure::Metre, Axis::Light),
                least_normal_bias: cascade.least_in(Measure::Metre, Axis::Normal),
                has_acne: question.own_biases.map(|own| cascade.has_acne(own)),
                own: own_at(cascade),
            }
        });
        let record = Record {
            verdict: self.verdict,
            texel: self.texel,
            least_bias: self.least_bias,
            least_stored_bias: judge.least_in(Measure::Stored, Axis::Light),
            least_normal_bias: self.least_normal_bias,
            least_normal_bias_texels: judge.least_in(Measure::Texel, Axis::Normal),
            least_bias_parting: least.parting,
            least_normal_bias_shortening: least.shortening,
            recommended: PairRecord::new(
                Price { bias: self.recommended[0], ..self.recommended_price },
                judge,
            ),
            own: own_at(judge),
            engine,
            cures: cures.collect(),
            cascades: cascades.collect(),
            better_cures: self.better_cures(),
            preset: given.preset,
            light: given.light,
            map: map.side,
            format: self.format_name(),
            width: map.width,
            cone: given.cone,
            shadow_distance: question.viewer.map(|viewer| viewer.shadow_distance),
            near: map.case.camera.lens.near,
            far: map.case.camera.lens.far,
            distance: map.farthest,
            nearest: map.nearest,
            holds: self.holds,
            angle: question.angle,
            filter: given.filter,
            radius: self.radius(),
            step: judge.place().step,
            device: &self.device,
            software: self.is_software,
            notes: self.note_on_bare_bias().into_iter().chain(self.notes.iter().cloned()).collect(),
        };
        record.serialize(serializer)
    }
}
