//! The steps of a scan, in order.

use std::collections::{BTreeMap, BTreeSet};

use indicatif::ProgressBar;

use super::Setup;
use super::advice::Adviser;
use super::finding::{Finding, Standing, fighting_pairs, findings};
use super::frames::ModelRenderer;
use super::notes;
use super::overlap::PairKey;
use super::safe_gaps::{Curves, GapMeasurer};
use super::search::Candidates;
use super::sight::Sight;
use super::sighting::Sightings;
use super::summary::{CaseSummary, QuietOverlap, ScanSummary};
use super::survey::Survey;
use super::viewpoints::Viewpoint;
use crate::case::Case;
use crate::error::{Error, Result};
use crate::gpu::Purpose;
use crate::measure::{D32F_FOR_D24, Device};
use crate::model::{Alpha, Model};
use crate::projection::Format;
use crate::settings::Key;
use crate::text::show::command_line;

/// By default a finding fails if its pixels fill a square whose side is this share of the model's
/// diagonal on the screen, and are more than the least threshold.
const THRESHOLD_SIDE: f64 = 1.0 / 40.0;
const LEAST_THRESHOLD: u64 = 8;
/// Each thread holds its own copies of the triangles, so a larger model gets only one.
const MOST_FOR_TWO_THREADS: usize = 600_000;

/// Shows one step after another on a progress bar.
pub struct ScanProgress<'a>(pub &'a ProgressBar);

impl ScanProgress<'_> {
    const STEPS: u64 = 1000;

    /// Starts a step, and gives the function that takes the share of it that is done.
    pub fn step(&self, name: &str) -> impl Fn(f64) + Sync + use<'_> {
        log::info!("{name}");
        self.0.set_message(name.to_owned());
        self.0.set_length(Self::STEPS);
        self.0.set_position(0);
        |share| self.0.set_position((share * Self::STEPS as f64) as u64)
    }
}

pub fn scan(
    device: &Device,
    mut setup: Setup,
    path: String,
    progress: &ScanProgress,
) -> Result<ScanSummary> {
    for case in &mut setup.cases {
        if !setup.config.is_given(Key::Format) && device.lacks_d24_for(case) {
            *case = case.with(|settings| settings.depth.format = Format::D32f)?;
            setup.notes.push(D32F_FOR_D24.to_owned());
        }
        device.check_support(case, Purpose::TriangleIds)?;
    }
    setup.notes.dedup();
    let mut measurer = GapMeasurer::new(device, setup.settings.seed)?;
    let views: Vec<_> =
        setup.cases.iter().map(|case| setup.viewpoints(case)).collect::<Result<_>>()?;

    let (done, mut reach) = (progress.step("measuring safe gaps"), 0.0);
    for (index, views) in views.iter().enumerate().filter(|_| !setup.model.triangles.is_empty()) {
        done(index as f64 / setup.cases.len() as f64);
        reach = measurer.reach(&setup.model, views)?.max(reach);
    }
    let candidates = Candidates::find(&setup.model, reach, progress.step("searching for overlaps"));
    log::info!("{} pairs overlap within {reach} m", candidates.pairs.len());

    let mut cases = Vec::new();
    for (case, views) in setup.cases.iter().zip(views) {
        let work =
            CaseWork { device, setup: &setup, candidates: &candidates, progress, views: &views };
        let summary = work.summarise(case, &mut measurer)?;
        cases.push(CaseSummary { views, ..summary });
    }
    let notes = setup.notes.clone();
    let mut summary =
        ScanSummary { path, setup, candidates, cases, device: device.gpu.info().clone(), notes };
    summary.notes.extend(notes::all(&summary));
    Ok(summary)
}

struct CaseWork<'a> {
    device: &'a Device,
    setup: &'a Setup,
    candidates: &'a Candidates,
    progress: &'a ScanProgress<'a>,
    views: &'a [Viewpoint],
}

impl CaseWork<'_> {
    /// The summary still lacks its views.
    fn summarise(&self, case: &Case, measurer: &mut GapMeasurer) -> Result<CaseSummary> {
        let Self { device, setup, views, .. } = *self;
        let emulates_snapping =
            !setup.config.is_mentioned(Key::Snap) && measurer.lacks_snapping()?;
        let mut survey = self.survey(&case.name(), emulates_snapping)?;
        let found = self.findings(std::mem::take(&mut survey.sightings));

        let mut curves = Curves::new(measurer, &setup.model);
        let mut quiet = self.quiet_overlaps(&survey, found.iter());
        for overlap in quiet.iter_mut().filter(|overlap| overlap.gap > 0.0) {
            overlap.fights_from = curves.fights_from(&views[0].case, overlap.gap)?;
        }
        let adviser = Adviser::new(device, setup, views);
        let advice = adviser.advise(&found, &mut curves, self.progress.step("finding cures"))?;
        Ok(CaseSummary {
            case: case.clone(),
            name: name_among(case, &setup.cases),
            views: Vec::new(),
            thresholds: self.thresholds(),
            findings: found.into_iter().zip(advice).collect(),
            snapped: survey.snapped.map(|sightings| self.findings(sightings)),
            quiet,
        })
    }

    /// Two threads take the views in turn, so that one judges while the other's frames render.
    fn survey(&self, name: &str, emulates_snapping: bool) -> Result<Survey> {
        if self
            .candidates
            .roles
            .iter()
            .all(|role| !role.in_opaque_pair && !role.in_transparent_pair)
        {
            return Ok(Survey::new(emulates_snapping));
        }
        let Self { setup, candidates, views, .. } = *self;
        let done = self.progress.step(&format!("rendering {name}"));
        let threads = if setup.model.triangles.len() > MOST_FOR_TWO_THREADS { 1 } else { 2 };
        let share = |device: &Device, first: usize| -> Result<Survey> {
            let mut renderer =
                ModelRenderer::new(device, &setup.model, candidates, &setup.is_biased)?;
            let mut survey = Survey::new(emulates_snapping);
            let fails = |sightings| self.findings(sightings).iter().any(Finding::fails);
            for view in views.iter().enumerate().skip(first).step_by(threads) {
                if first == 0 {
                    done(view.0 as f64 / views.len() as f64);
                }
                survey.add_view(&mut renderer, view, fails)?;
            }
            Ok(survey)
        };
        if threads == 1 {
            return share(self.device, 0);
        }
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new()
                .spawn_scoped(scope, || share(self.device.for_second_thread()?, 1))
                .map_err(|source| Error::Io { action: "start a thread".to_owned(), source })?;
            let mut survey = share(self.device, 0)?;
            survey.merge(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
            Ok(survey)
        })
    }

    fn findings(&self, sightings: Sightings) -> Vec<Finding> {
        let (model, options) = (&self.setup.model, &self.setup.options);
        let mut pairs = fighting_pairs(model, self.candidates, sightings);
        for pair in pairs.iter_mut().filter(|_| !options.counts_uncertain) {
            if pair.surfaces.iter().any(|surface| model.alpha_of(*surface) != Alpha::Opaque) {
                pair.standing = Standing::Uncertain;
            }
        }
        options.accepted.mark(model, &mut pairs);
        findings(model, pairs, &self.thresholds())
    }

    fn thresholds(&self) -> Vec<u64> {
        let (model, given) = (&self.setup.model, self.setup.options.max_pixels);
        let threshold = |view| given.map_or_else(|| default_threshold(model, view), u64::from);
        self.views.iter().map(threshold).collect()
    }

    /// For each pair of surfaces that is not among `found`: its overlaps with no gap, and those at
    /// its smallest gap.
    fn quiet_overlaps<'a>(
        &self,
        survey: &Survey,
        found: impl Iterator<Item = &'a Finding>,
    ) -> Vec<QuietOverlap> {
        let kind = |key: &PairKey| (key.surfaces, key.gap_class.is_some());
        let listed: BTreeSet<_> =
            found.flat_map(|f| &f.pairs).flat_map(|pair| &pair.keys).map(kind).collect();
        let mut quiet = BTreeMap::new();
        for (key, pair) in
            self.candidates.pairs.iter().filter(|(key, _)| !listed.contains(&kind(key)))
        {
            let Some((largest, indices)) = pair.samples.first() else { continue };
            let model = &self.setup.model;
            let [a, b] = indices.map(|index| &model.triangles[index as usize]);
            let one_sided = if model.material_of(a).is_double_sided { b } else { a };
            let overlap = QuietOverlap {
                surfaces: key.surfaces,
                place: largest.centre,
                normal: one_sided.cross().normalize(),
                area: pair.area,
                gap: largest.gap,
                crosses: largest.gap > 0.0 && !largest.is_parted,
                is_shown: survey.shown.contains(key),
                fights_from: key.gap_class.is_none().then_some(0.0),
            };
            quiet.entry((kind(key), overlap.is_shown)).or_insert(overlap);
        }
        let mut quiet: Vec<_> = quiet.into_values().collect();
        quiet.sort_by(|a, b| b.area.total_cmp(&a.area));
        quiet
    }
}

/// It grows with the model on the screen, so that the same fault fails at any distance and size.
fn default_threshold(model: &Model, view: &Viewpoint) -> u64 {
    let side = THRESHOLD_SIDE * Sight::new(&view.case).size_on_screen(model);
    ((side * side) as u64).max(LEAST_THRESHOLD)
}

/// The projection and the format, and any other setting in which the cases differ.
fn name_among(case: &Case, all: &[Case]) -> String {
    let mut flags: Vec<_> =
        all.iter().flat_map(|other| case.given.flags_from(&other.given)).collect();
    flags.sort();
    flags.dedup();
    flags.retain(|(key, _)| ![Key::Projection, Key::Format].contains(key));
    let words: Vec<_> = flags.iter().flat_map(|(key, text)| key.setting().words(text)).collect();
    format!("{} {}", case.name(), command_line(words.iter().map(String::as_str)))
        .trim_end()
        .to_owned()
}
