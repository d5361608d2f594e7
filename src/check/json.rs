//! An answer as JSON. docs/flicker.md describes the keys.

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::Answer;
use super::cures::{Outcome, Tried};

impl Serialize for Answer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (question, camera) = (&self.question, self.question.camera());
        let (precision, fighting) = (&self.measured.precision, &self.measured.fighting);
        let wrong = if question.has_gap { self.measured.wrong() } else { None };
        let snapped = self.snapped.map(|snapped| json!({"verdict": self.has_verdict().then_some(snapped.verdict), "safe_gap": snapped.safe_gap}));
        let (marginal, fixes): (Vec<_>, Vec<_>) =
            self.tried.iter().partition(|tried| tried.outcome == Outcome::Marginal);
        json!({
            "verdict": self.has_verdict().then_some(self.verdict),
            "distance": question.distance,
            "gap": question.has_gap.then_some(question.gap),
            "projection": camera.projection,
            "format": question.depth().format,
            "near": camera.near(),
            "far": camera.far(),
            "device": precision.case.device,
            "driver": precision.case.driver,
            "software": precision.case.software,
            "wrong": wrong,
            "tied": wrong.and(fighting.tied),
            "inverted": wrong.and(fighting.inverted),
            "missing": wrong.and(fighting.missing),
            "speckled": wrong.and(fighting.speckled),
            "pattern": wrong.and(self.measured.pattern()),
            "safe_gap": self.safe_gap,
            "safe_gap_short": precision.safe_gap,
            "safe_gap_p99": precision.safe_gap_p99,
            "snapped": snapped,
            "bias_pull": self.bias_pull,
            "surface_size": question.case.scene.surface_size,
            "quad_size": question.case.scene.quad_size,
            "ideal_step": precision.ideal_step,
            "max_safe_distance": self.greatest_distance.map(|bound| bound.value),
            "min_safe_near": self.smallest_near.map(|bound| bound.value),
            "limited_by": self.cause,
            "explanation": self.explanation,
            "fixes": fixes.into_iter().map(of_try).collect::<Value>(),
            "marginal": marginal.into_iter().map(of_try).collect::<Value>(),
            "notes": self.notes,
        })
        .serialize(serializer)
    }
}

fn of_try(Tried { cure, verdict, outcome }: &Tried) -> Value {
    json!({
        "name": cure.name,
        "flags": cure.flags,
        "verdict": verdict,
        "safe_gap": cure.safe_gap,
        "helps": *outcome != Outcome::NoHelp,
        "price": cure.price,
        "engine": cure.engine_setting(),
        "available": cure.is_available(),
        "engine_confirmed": cure.engine.as_ref().map(|setting| setting.confirmed),
    })
}
