//! What a scan found, ready to be printed or written.

use glam::DVec3;

use super::Setup;
use super::advice::Advice;
use super::finding::{Finding, Standing};
use super::search::Candidates;
use super::viewpoints::{ViewKind, Viewpoint};
use crate::case::Case;
use crate::model::{ModelSurface, Named};

pub struct ScanSummary {
    /// The model's path, as the user gave it.
    pub path: String,
    pub setup: Setup,
    pub(super) candidates: Candidates,
    pub(super) cases: Vec<CaseSummary>,
    pub(super) device: crate::gpu::DeviceInfo,
    pub(super) notes: Vec<String>,
}

pub struct CaseSummary {
    /// The case of the views around the model, or from the user's places.
    pub case: Case,
    /// It tells the case from the others.
    pub name: String,
    pub views: Vec<Viewpoint>,
    /// For each view, the most pixels that a finding may have.
    pub thresholds: Vec<u64>,
    /// The worst is first.
    pub findings: Vec<(Finding, Advice)>,
    /// The findings under a GPU's snapping, if that was emulated. It is not once the case fails.
    pub snapped: Option<Vec<Finding>>,
    /// The largest is first.
    pub quiet: Vec<QuietOverlap>,
}

/// Two surfaces that overlap, and that fought in none of the views.
pub struct QuietOverlap {
    pub surfaces: [u32; 2],
    pub place: DVec3,
    /// The unit normal of a side from which both are drawn.
    pub normal: DVec3,
    pub area: f64,
    pub gap: f64,
    /// Whether they touch or cross there, although they have a gap elsewhere.
    pub crosses: bool,
    /// Whether some view shows it.
    pub is_shown: bool,
    /// The distance from which such a gap fights, if it does anywhere in the frustum.
    pub fights_from: Option<f64>,
}

impl CaseSummary {
    pub fn failing(&self) -> usize {
        self.findings.iter().filter(|(finding, _)| finding.fails()).count()
    }

    /// The worst uncertain finding, if the case would fail only with that.
    pub fn fails_only_if_uncertain_count(&self) -> Option<&Finding> {
        let mut findings = self.findings.iter().map(|(finding, _)| finding);
        let worst =
            findings.find(|f| f.standing() == Standing::Uncertain && f.is_above_threshold());
        worst.filter(|_| self.failing() == 0)
    }

    /// The worst finding under a GPU's snapping, if the case passes only without that.
    pub fn fails_only_when_snapped(&self) -> Option<&Finding> {
        self.snapped.as_ref()?.first().filter(|worst| worst.fails() && self.failing() == 0)
    }

    /// The pixels of all minor findings in one view, if that is more than the view's threshold.
    pub fn minor_pixels_together(&self) -> Option<u64> {
        let mut pixels = vec![0; self.views.len()];
        let counted = self.findings.iter().filter(|(f, _)| f.standing() == Standing::Counted);
        for sighting in counted.flat_map(|(finding, _)| finding.sightings()) {
            pixels[sighting.view] += sighting.counts.fighting();
        }
        let above = pixels.into_iter().zip(&self.thresholds).filter(|(sum, most)| sum > *most);
        above.map(|(sum, _)| sum).max().filter(|_| self.failing() == 0)
    }

    pub fn count_views(&self, is_of_kind: impl Fn(ViewKind) -> bool) -> usize {
        self.views.iter().filter(|view| is_of_kind(view.kind)).count()
    }
}

/// The names of a surface.
pub struct SurfaceNames<'a> {
    pub surface: &'a ModelSurface,
    pub node: Named<'a>,
    pub mesh: Named<'a>,
    pub material: Option<Named<'a>>,
}

impl ScanSummary {
    pub fn passes(&self) -> bool {
        self.cases.iter().all(|case| case.failing() == 0)
    }

    /// Every finding of every case, with its case. The worst is first.
    pub(super) fn findings(&self) -> Vec<(&CaseSummary, &Finding, &Advice)> {
        let mut all = Vec::new();
        for case in &self.cases {
            all.extend(case.findings.iter().map(|(finding, advice)| (case, finding, advice)));
        }
        all.sort_by_key(|(_, finding, _)| std::cmp::Reverse(finding.severity()));
        all
    }

    pub(super) fn names(&self, surface: u32) -> SurfaceNames<'_> {
        let (model, surface) = (&self.setup.model, &self.setup.model.surfaces[surface as usize]);
        SurfaceNames {
            surface,
            node: model.node(surface.node),
            mesh: model.mesh(surface.mesh),
            material: model.material(surface.material),
        }
    }
}
