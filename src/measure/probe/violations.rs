//! Tries the features of a device, each once, and keeps what it got wrong.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::{Mutex, PoisonError};

use super::Feature;
use super::expectation::{Expectation, Outcome, left_outside};
use crate::common::Result;
use crate::gpu::{Gpu, Needs, Renderer};
use crate::projection::Format;
use crate::text::show::counted;

/// What came of the probe of one feature.
#[derive(Clone, Debug, PartialEq)]
pub enum Conformance {
    Conforms,
    /// With what happened, in words.
    Violation(String),
    /// With what the device lacks.
    Unsupported(String),
    NotApplicable,
}

/// What came of a probe, and its evidence.
#[derive(Clone, Debug)]
pub struct Tested {
    pub conformance: Conformance,
    /// For each scene whose depth was read back: how far that is from the expected one.
    pub misses: Vec<f64>,
}

impl From<Conformance> for Tested {
    fn from(conformance: Conformance) -> Self {
        Self { conformance, misses: Vec::new() }
    }
}

/// Runs the probe of `feature`. It renders every scene, so that one fault does not hide another.
pub fn test(
    renderer: &mut Renderer,
    feature: Feature,
    format: Format,
    samples: u32,
) -> Result<Tested> {
    let info = renderer.gpu().info();
    let support = match info.support(Needs { samples, ..Needs::plain(format) }) {
        Ok(support) => support,
        Err(reason) => return Ok(Conformance::Unsupported(reason).into()),
    };
    let mut expectations = feature.expectations(format);
    if expectations.is_empty() || (feature == Feature::SampleDepth && samples == 1) {
        return Ok(Conformance::NotApplicable.into());
    }
    let lack =
        |one: &Expectation| one.needs(format, samples).find_map(|own| info.support(own).err());
    if let Some(reason) = lack(&expectations[0]) {
        return Ok(Conformance::Unsupported(reason).into());
    }
    // A later scene may need more than the feature itself.
    expectations.retain(|one| lack(one).is_none());
    if feature == Feature::Readback && support.read.is_none() {
        let reason = "the device cannot read this depth back".to_owned();
        return Ok(Conformance::Unsupported(reason).into());
    }
    let (mut violations, mut misses) = (Vec::new(), Vec::new());
    for expectation in &expectations {
        let outcome = expectation.test(renderer, support, samples)?;
        violations.extend(violation(feature, expectation, &outcome, samples));
        if let Some(range) = expectation.leaves.as_ref().filter(|_| !outcome.depths.is_empty()) {
            let mean = outcome.depths.iter().sum::<f64>() / outcome.depths.len() as f64;
            misses.push(mean - range.start().midpoint(*range.end()));
        }
    }
    let conformance = match &violations[..] {
        [] => Conformance::Conforms,
        [only] => Conformance::Violation(only.clone()),
        [first, others @ ..] => Conformance::Violation(format!(
            "{first}, and {} failed",
            counted(others.len(), "more scene")
        )),
    };
    Ok(Tested { conformance, misses })
}

/// Two features ask for more than an expectation can say.
fn violation(
    feature: Feature,
    expectation: &Expectation,
    outcome: &Outcome,
    samples: u32,
) -> Option<String> {
    let subject = &expectation.subject;
    match (feature, &expectation.leaves) {
        _ if outcome.violation.is_some() => outcome.violation.clone(),
        (Feature::Readback, Some(range))
            if !outcome.depths.iter().all(|depth| range.contains(depth)) =>
        {
            Some(format!("read back, {subject} {}", left_outside(range, &outcome.depths)))
        }
        (Feature::SampleDepth, _) if [0, samples].contains(&outcome.drawn_samples) => {
            Some(format!("{subject} won at {} of its {samples} samples", outcome.drawn_samples))
        }
        _ => None,
    }
}

/// The features that have been tried on one device, each in a format and with a number of samples.
#[derive(Default)]
pub struct Violations(Mutex<HashMap<(Feature, Format, u32), Conformance>>);

impl Violations {
    /// Why no figure can come from `features`, if one of them fails its probe.
    pub fn first(
        &self,
        gpu: &Gpu,
        features: &[Feature],
        format: Format,
        samples: u32,
    ) -> Result<Option<String>> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut renderer = None;
        for &feature in features {
            let key = (feature, format, samples);
            if let Entry::Vacant(entry) = known.entry(key) {
                let renderer = match &mut renderer {
                    Some(renderer) => renderer,
                    none => none.insert(Renderer::new(gpu)?),
                };
                entry.insert(test(renderer, feature, format, samples)?.conformance);
            }
            if let Conformance::Violation(what) = &known[&key] {
                let with_samples =
                    if samples > 1 { format!(" with {samples} samples") } else { String::new() };
                return Ok(Some(format!(
                    "the driver fails the probe {feature}{with_samples}: {what} (Vulkan specification, \"{}\")",
                    feature.clause()
                )));
            }
        }
        Ok(None)
    }
}
