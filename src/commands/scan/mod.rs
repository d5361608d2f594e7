//! `scan`: which surfaces of a model fight. Geometry proposes pairs, and the render decides.
//!
//! `inputs` lists the models, and `not_drawn` takes out what the game does not draw. Each stage then
//! has a folder, and uses only those before it. [`Scanner::scan`] goes through them in this order:
//!
//! 1. `plan` makes the cases, and the user's own views of each.
//! 2. `overlaps` finds the triangles that lie close over each other.
//! 3. `render` draws a view, and counts the pixels that fight.
//! 4. `close_ups` finds where an eye can stand to see each overlap, and collects the counts of all views.
//! 5. `findings` merges them into one finding for each fault, with its status.
//! 6. `cures` tries moves and settings on the model.
//! 7. `output` prints and writes the result.
//!
//! Below them all, `viewing` has what is assumed about how a person looks at things, `space` says what
//! is where in a model, and `accept` has the known findings.

mod accept;
mod close_ups;
mod cures;
mod findings;
mod inputs;
mod labels;
mod not_drawn;
mod output;
mod overlaps;
mod patterns;
mod plan;
mod progress;
mod render;
mod result;
mod space;
mod viewing;

pub use accept::AcceptFile;
#[cfg(feature = "bench")]
pub use accept::AcceptUpdate;
pub use inputs::{Inputs, take_config};
pub use not_drawn::NotDrawn;
pub use output::project::{Line, Project, Urgency};
pub use output::{OutputFiles, OutputPlaces};
pub use patterns::Patterns;
pub use plan::{CuresFor, Options, ScanPlan};
pub use progress::Progress;
pub use result::Scan;

use super::check::DeviceMeasurer;
use crate::common::Result;
use crate::measure::Device;
use close_ups::survey::{Survey, Surveyor};
use cures::CureTester;
use findings::fights_from::FightingDistances;
use findings::other_overlaps;
use overlaps::Overlaps;
use overlaps::reach::Reach;
use plan::CasePlan;
use render::Scene;
use render::renderer::ModelRenderer;
use result::CaseResult;
use space::rays::Space;
use space::{ObjectSizes, Tree};

/// What the scans of all models share: an open device, and the pipelines that are built on it.
pub struct Scanner<'d> {
    measurer: DeviceMeasurer<'d>,
    renderer: ModelRenderer<'d>,
}

impl<'d> Scanner<'d> {
    pub fn new(device: &'d Device) -> Result<Self> {
        Ok(Self { measurer: DeviceMeasurer::new(device)?, renderer: ModelRenderer::new(device)? })
    }

    pub fn scan(&mut self, mut plan: ScanPlan, progress: &Progress) -> Result<Scan> {
        let Self { measurer, renderer } = self;
        let cases = plan.cases_on(measurer)?;
        let reach = Reach::measure(measurer, &plan, &cases, progress)?;
        let (overlaps, tree) = Overlaps::find(&plan.model, reach, progress)?;
        log::info!("{} pairs overlap", overlaps.pairs.len());

        let object_sizes = ObjectSizes::up_to_the_ordinary_distance(plan.model.triangles.len());
        let mut scanner = CaseScanner { plan, overlaps, tree, object_sizes, measurer, renderer };
        let cases = cases
            .into_iter()
            .map(|case| scanner.scan_case(case, progress))
            .collect::<Result<Vec<_>>>()?;
        let CaseScanner { plan, overlaps, tree, .. } = scanner;
        let scene = Scene {
            space: Space { model: &plan.model, tree: &tree },
            overlaps: &overlaps,
            is_biased: &plan.is_biased,
        };
        let pictures = output::pictures::render(renderer, scene, &cases, &plan.options, progress)?;
        let left_out = overlaps.roles.iter().filter(|role| role.is_left_out).count();
        Ok(Scan { plan, cases, pictures, left_out, device: renderer.device.gpu.info().clone() })
    }
}

/// What the cases of one scan share.
struct CaseScanner<'a, 'd> {
    plan: ScanPlan,
    overlaps: Overlaps,
    tree: Tree,
    object_sizes: ObjectSizes,
    measurer: &'a mut DeviceMeasurer<'d>,
    renderer: &'a mut ModelRenderer<'d>,
}

impl CaseScanner<'_, '_> {
    fn survey(&mut self, case: &CasePlan, progress: &Progress) -> Result<Survey> {
        let plan = &self.plan;
        let mut surveyor = Surveyor {
            plan,
            case: &case.case,
            scene: Scene {
                space: Space { model: &plan.model, tree: &self.tree },
                overlaps: &self.overlaps,
                is_biased: &plan.is_biased,
            },
            renderer: self.renderer,
            object_sizes: &mut self.object_sizes,
        };
        let mut survey = Survey::default();
        progress.start(&format!("rendering {}", case.case.name()));
        surveyor.add_views(&mut survey, &case.views, progress)?;
        progress.start("rendering close-ups");
        surveyor.add_close_ups(&mut survey, plan.options.close_ups, |_| false, Some(progress))?;
        progress.start("confirming results near the threshold");
        surveyor.confirm(&mut survey, plan.options.close_ups, progress)?;
        Ok(survey)
    }

    fn scan_case(&mut self, mut case: CasePlan, progress: &Progress) -> Result<CaseResult> {
        let mut survey = self.survey(&case, progress)?;
        case.views = std::mem::take(&mut survey.views);
        let space = Space { model: &self.plan.model, tree: &self.tree };
        let mut findings = findings::collect(
            &self.plan,
            space,
            &self.overlaps,
            std::mem::take(&mut survey.tallies),
        );

        if self.plan.options.wants_faces {
            findings::faces::add(space, &self.overlaps, &mut findings);
        }

        progress.start("measuring from how far gaps fight");
        let distances = &mut FightingDistances::new(self.measurer, &self.plan, &case.case);
        let other_overlaps = other_overlaps::list(&self.overlaps, &findings, &survey, distances)?;
        findings.iter_mut().try_for_each(|finding| distances.extend(finding, &case.views))?;

        let mut tester = CureTester {
            plan: &mut self.plan,
            tree: &mut self.tree,
            reach: &self.overlaps.reach,
            roles: &self.overlaps.roles,
            renderer: self.renderer,
            object_sizes: &mut self.object_sizes,
            known: Default::default(),
        };
        cures::add(&mut findings, &mut tester, self.measurer, &case.case, &case.views, progress)?;
        let counts_unseen = self.plan.options.counts_uncertain;
        Ok(CaseResult { findings, other_overlaps, plan: case, counts_unseen })
    }
}
