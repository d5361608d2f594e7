//! Runs every probe, and gives their rows.

use super::found::Found;
use super::violations::{self, Conformance, Tested};
use super::{Feature, arithmetic, early_z, storage};
use crate::common::{Result, threads};
use crate::gpu::{Needs, Renderer, Support};
use crate::measure::Device;
use crate::measure::prepared::Unusable;
use crate::measure::tiles::Tiles;
use crate::projection::Format;
use crate::results::{ProbeResult, ProbeRow, Status};
use crate::text::show::listed;

/// The probe that tries rules again with each number of samples.
const MULTISAMPLING: &str = "msaa";
/// The rules that it leaves out. They are rarely needed, and a software driver takes long to compile each.
const ONLY_WITH_ONE_SAMPLE: [Feature; 12] = [
    Feature::BiasOrEqual,
    Feature::ReversedClipControl,
    Feature::ReversedBiasClamp,
    Feature::TestOff,
    Feature::Prepass,
    Feature::ReversedFragmentDepth,
    Feature::Equal,
    Feature::NotEqual,
    Feature::Always,
    Feature::Never,
    Feature::DepthClamp,
    Feature::DepthBounds,
];
/// What the timed probes rely on, beyond what every measurement does.
const TIMED_PROBES_USE: [Feature; 2] = [Feature::FragmentDepth, Feature::ConservativeDepth];

/// How `compare` treats the rows of a probe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compared {
    ByResult,
    /// Its result is only its value in words, and less is better.
    ByValue,
    /// It is timed, so it can change from run to run.
    Never,
}

/// The probe of something that Vulkan leaves to the driver.
struct Choice {
    name: &'static str,
    probe: fn(&mut Tiles) -> Result<Found>,
    /// What it relies on, beyond what every measurement does.
    uses: &'static [Feature],
    compared: Compared,
}

impl Choice {
    const fn new(name: &'static str, probe: fn(&mut Tiles) -> Result<Found>) -> Self {
        Self { name, probe, uses: &[], compared: Compared::ByResult }
    }
}

const CHOICES: [Choice; 11] = [
    Choice::new("stored_bits", storage::stored_bits),
    Choice::new("tested_bits", storage::tested_bits),
    Choice::new("unorm_rounding", storage::rounding),
    Choice { uses: &[Feature::Greater], ..Choice::new("denormals", storage::denormals) },
    Choice { uses: &[Feature::BiasConstant], ..Choice::new("bias_unit", storage::bias_unit) },
    Choice { uses: &[Feature::BiasConstant], ..Choice::new("bias_of_one_unit", storage::one_unit) },
    Choice {
        uses: &[Feature::BiasSlope],
        ..Choice::new("bias_slope_formula", storage::slope_formula)
    },
    Choice {
        uses: &[Feature::FragmentDepth],
        ..Choice::new("bias_with_depth_write", storage::bias_with_depth_write)
    },
    Choice::new("perspective_divide", arithmetic::divide),
    Choice::new("interpolation", arithmetic::snapping),
    Choice { compared: Compared::ByValue, ..Choice::new("log2_error", arithmetic::log2_error) },
];

pub fn how_compared(probe: &str) -> Compared {
    if early_z::NAMES.contains(&probe) {
        return Compared::Never;
    }
    CHOICES
        .iter()
        .find(|choice| choice.name == probe)
        .map_or(Compared::ByResult, |choice| choice.compared)
}

/// Runs every probe on `formats`, and the timed ones on those of them that are among `timed`.
pub fn run(device: &Device, formats: &[Format], timed: &[Format]) -> Result<Vec<ProbeRow>> {
    let untimed = |device: &Device, formats: &[Format]| -> Result<Vec<FormatRows>> {
        let renderer = &mut Renderer::new(&device.gpu)?;
        formats.iter().map(|format| FormatRows::new(renderer, *format)).collect()
    };
    let (first, second) = formats.split_at(formats.len().div_ceil(2));
    let (mut all, more) = threads::both(
        || untimed(device, first),
        || {
            if second.is_empty() {
                Ok(Vec::new())
            } else {
                untimed(device.for_second_thread()?, second)
            }
        },
    )?;
    all.extend(more);
    for of_format in all.iter_mut().filter(|rows| timed.contains(&rows.format)) {
        of_format.add_timed(device)?;
    }
    Ok(all.into_iter().flat_map(FormatRows::into_rows).collect())
}

/// The results in one format.
struct FormatRows {
    format: Format,
    /// The columns that all its rows share.
    shared: ProbeRow,
    support: std::result::Result<Support, String>,
    rules: Vec<Rule>,
    choices: Vec<ProbeRow>,
}

impl FormatRows {
    /// Runs the probes that are not timed.
    fn new(renderer: &mut Renderer, format: Format) -> Result<Self> {
        let info = renderer.gpu().info();
        let support = info.support(Needs::plain(format));
        let shared = ProbeRow {
            format: format.to_string(),
            device: info.name.clone(),
            driver: info.driver.clone(),
            vk_format: support.as_ref().map_or("", |support| support.vk_format).to_owned(),
            ..Default::default()
        };
        let mut rows = Self {
            format,
            shared,
            support,
            rules: test_rules(renderer, format)?,
            choices: Vec::new(),
        };
        for choice in CHOICES {
            let found = match rows.support_for(choice.uses) {
                Ok(support) => Ok((choice.probe)(&mut Tiles::new(renderer, support))?),
                Err(unusable) => Err(unusable),
            };
            rows.add_choice(choice.name, found);
        }
        log::info!("{format} is probed");
        Ok(rows)
    }

    fn add_timed(&mut self, device: &Device) -> Result<()> {
        let found = match self.support_for(&TIMED_PROBES_USE) {
            Ok(_) => early_z::probe(device, self.format)?.map(Ok),
            Err(unusable) => [Err(unusable.clone()), Err(unusable)],
        };
        early_z::NAMES
            .into_iter()
            .zip(found)
            .for_each(|(name, found)| self.add_choice(name, found));
        Ok(())
    }

    /// How the device supports the probe of a choice that relies on `features`, or why it does not.
    fn support_for(&self, features: &[Feature]) -> std::result::Result<Support, Unusable> {
        let unsupported = |reason| Unusable { status: Status::Unsupported, reason };
        let support = self.support.clone().map_err(unsupported)?;
        let is_violated = |feature: &&Feature| {
            let mut own = self.rules.iter().filter(|rule| rule.name == feature.name());
            own.any(|rule| matches!(rule.tested.conformance, Conformance::Violation(_)))
        };
        match Feature::USED_BY_ALL.iter().chain(features).find(is_violated) {
            _ if support.read.is_none() => {
                Err(unsupported("the device cannot read this depth back".into()))
            }
            Some(feature) => Err(Unusable {
                status: Status::Faulty,
                reason: format!("the driver fails the probe {feature}"),
            }),
            None => Ok(support),
        }
    }

    fn add_choice(&mut self, name: &str, found: std::result::Result<Found, Unusable>) {
        let row = ProbeRow { probe: name.to_owned(), ..self.shared.clone() };
        self.choices.push(match found {
            Ok(Found { result, value, detail }) => ProbeRow { result, value, detail, ..row },
            Err(Unusable { status, reason }) => ProbeRow { status, detail: reason, ..row },
        });
    }

    fn into_rows(self) -> Vec<ProbeRow> {
        let rules = self.rules.iter().map(|rule| rule.row(self.shared.clone()));
        self.choices.into_iter().chain(rules).collect()
    }
}

/// The probe of something that Vulkan fixes, and what came of it.
struct Rule {
    name: &'static str,
    clause: &'static str,
    tested: Tested,
}

impl Rule {
    fn row(&self, mut row: ProbeRow) -> ProbeRow {
        row.probe = self.name.to_owned();
        row.clause = self.clause.to_owned();
        // Unlike the largest miss, this changes with each of them.
        let Tested { conformance, misses } = &self.tested;
        let squares: f64 = misses.iter().map(|miss| miss * miss).sum();
        row.value = (!misses.is_empty()).then(|| (squares / misses.len() as f64).sqrt());
        match conformance.clone() {
            Conformance::Conforms => row.result = ProbeResult::Conforms,
            Conformance::Violation(what) => {
                (row.result, row.detail) = (ProbeResult::Violation, what)
            }
            Conformance::Unsupported(why) => (row.status, row.detail) = (Status::Unsupported, why),
            Conformance::NotApplicable => row.result = ProbeResult::NotApplicable,
        }
        row
    }
}

fn test_rules(renderer: &mut Renderer, format: Format) -> Result<Vec<Rule>> {
    let mut rules = Vec::new();
    let mut conforming = Vec::new();
    for &feature in Feature::ALL.iter().filter(|feature| **feature != Feature::SampleDepth) {
        let tested = violations::test(renderer, feature, format, 1)?;
        if tested.conformance == Conformance::Conforms && !ONLY_WITH_ONE_SAMPLE.contains(&feature) {
            conforming.push(feature);
        }
        rules.push(Rule { name: feature.name(), clause: feature.clause(), tested });
    }
    // What fails with one sample is not the fault of multisampling.
    rules.push(multisampled(renderer, format, MULTISAMPLING, &conforming)?);
    rules.push(multisampled(
        renderer,
        format,
        Feature::SampleDepth.name(),
        &[Feature::SampleDepth],
    )?);
    Ok(rules)
}

/// Tries `features` with every number of samples above 1 that the device has.
fn multisampled(
    renderer: &mut Renderer,
    format: Format,
    name: &'static str,
    features: &[Feature],
) -> Result<Rule> {
    let (mut violations, mut misses, mut was_tried) = (Vec::new(), Vec::new(), false);
    for samples in [2, 4, 8, 16] {
        for &feature in features {
            let tested = violations::test(renderer, feature, format, samples)?;
            misses.extend(tested.misses);
            match tested.conformance {
                Conformance::Violation(what) => violations.push((feature, samples, what)),
                Conformance::Conforms => was_tried = true,
                Conformance::Unsupported(_) | Conformance::NotApplicable => {}
            }
        }
    }
    let (clause, conformance) = match &violations[..] {
        [(first, samples, what), others @ ..] => {
            let others: Vec<_> = others
                .iter()
                .map(|(feature, samples, _)| format!("{feature} with {samples}"))
                .collect();
            (
                first.clause(),
                Conformance::Violation(format!(
                    "{first} fails with {samples} samples: {what}{}",
                    also_failing(&others)
                )),
            )
        }
        [] if was_tried => (Feature::SampleDepth.clause(), Conformance::Conforms),
        [] => (
            Feature::SampleDepth.clause(),
            Conformance::Unsupported(format!("the device cannot render {format} with MSAA")),
        ),
    };
    Ok(Rule { name, clause, tested: Tested { conformance, misses } })
}

/// It names a few, and counts the rest.
fn also_failing(others: &[String]) -> String {
    const NAMED: usize = 3;
    let mut names: Vec<_> = others.iter().take(NAMED).cloned().collect();
    names.extend((others.len() > NAMED).then(|| format!("{} more", others.len() - NAMED)));
    let names: Vec<_> = names.iter().map(String::as_str).collect();
    if names.is_empty() { String::new() } else { format!("; so do {}", listed(&names)) }
}
