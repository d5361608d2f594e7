//! Tries the features of a device, each once, and keeps what it got wrong.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::{Mutex, PoisonError};

use super::Feature;
use super::expectation::{Expectation, Outcome, left_outside};
use crate::common::Result;
use crate::gpu::{Gpu, Needs, Renderer};
use crate::projection::Format;

/// What came of the probe of one feature.
#[derive(Clone, Debug, PartialEq)]
pub enum Conformance {
    /// With the largest difference between a depth that was read back and the expected one.
    Conforms {
        largest_miss: Option<f64>,
    },
    /// With what happened, in words.
    Violation(String),
    /// With what the device lacks.
    Unsupported(String),
    NotApplicable,
}

/// Runs the probe of `feature`.
pub fn test(
    renderer: &mut Renderer,
    feature: Feature,
    format: Format,
    samples: u32,
) -> Result<Conformance> {
    let info = renderer.gpu().info();
    let support = match info.support(Needs { samples, ..Needs::plain(format) }) {
        Ok(support) => support,
        Err(reason) => return Ok(Conformance::Unsupported(reason)),
    };
    let expectations = feature.expectations(format);
    let mut needs = expectations.iter().flat_map(|one| one.needs(format, samples));
    if let Some(reason) = needs.find_map(|needs| info.support(needs).err()) {
        return Ok(Conformance::Unsupported(reason));
    }
    if feature == Feature::Readback && support.read.is_none() {
        return Ok(Conformance::Unsupported("the device cannot read this depth back".to_owned()));
    }
    if expectations.is_empty() || (feature == Feature::SampleDepth && samples == 1) {
        return Ok(Conformance::NotApplicable);
    }
    let mut misses = Vec::new();
    for expectation in &expectations {
        let outcome = expectation.test(renderer, support, samples)?;
        if let Some(violation) = violation(feature, expectation, &outcome, samples) {
            return Ok(Conformance::Violation(violation));
        }
        if let Some(range) = &expectation.leaves {
            let expected = range.start().midpoint(*range.end());
            misses.extend(outcome.depths.iter().map(|depth| (depth - expected).abs()));
        }
    }
    Ok(Conformance::Conforms { largest_miss: misses.into_iter().reduce(f64::max) })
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
                entry.insert(test(renderer, feature, format, samples)?);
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
