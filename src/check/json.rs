//! An answer as JSON. docs/flicker.md describes the keys.

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::Answer;
use super::cures::{Outcome, Tried};

impl Serialize for Answer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (question, camera) = (&self.question, self.question.camera());
        let (precision, fighting) = (&self.measured.precision, &self.measured.fighting);
        let wrong = self.measured.wrong();
        let (marginal, fixes): (Vec<_>, Vec<_>) =
            self.tried.iter().partition(|tried| tried.outcome == Outcome::Marginal);
        json!({
            "verdict": self.verdict,
            "distance": question.distance,
            "gap": question.gap,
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
            "pattern": self.measured.pattern(),
            "safe_gap": self.safe_gap,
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
    })
}
