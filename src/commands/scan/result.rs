//! What a scan found, ready to be printed or written.

use std::path::Path;

use super::accept::{Accepted, PairLabel, Seen};
use super::close_ups::reason::Reason;
use super::findings::other_overlaps::OtherOverlap;
use super::findings::{Finding, Status, accepted};
use super::plan::{CasePlan, ScanPlan};
use super::viewing::{Threshold, VIEW_HEIGHT};
use crate::gpu::DeviceInfo;
use crate::text::names::named;

pub struct Scan {
    pub plan: ScanPlan,
    pub cases: Vec<CaseResult>,
    pub pictures: Pictures,
    /// The triangles that were not rendered, because many other layers cover them.
    pub left_out: usize,
    pub device: DeviceInfo,
}

pub struct CaseResult {
    pub plan: CasePlan,
    /// The worst is first.
    pub findings: Vec<Finding>,
    /// The largest is first.
    pub other_overlaps: Vec<OtherOverlap>,
    /// Whether an unseen overlap fails it.
    pub counts_unseen: bool,
}

/// PNG files.
pub struct FindingPictures {
    pub overview: Vec<u8>,
    pub close_up: Vec<u8>,
}

#[derive(Default)]
pub struct Pictures {
    /// For each case, those of its first findings.
    pub findings: Vec<Vec<FindingPictures>>,
    pub model: Option<Vec<u8>>,
}

/// Two surfaces whose gap does not fail in these views, and that would from farther away.
pub struct ThinGap {
    pub surfaces: [u32; 2],
    pub gap: f64,
    pub area: f64,
    pub fights_from: f64,
}

impl ThinGap {
    /// Whether it is large enough to fail from that distance, on an object with this ordinary distance.
    pub fn can_fail(&self, ordinary_distance: f64) -> bool {
        const SIDE: u32 = 1080;
        let pixel_size = VIEW_HEIGHT * self.fights_from / f64::from(SIDE);
        let threshold =
            Threshold { image_size: [SIDE; 2], is_close_up: false, pixel_size, ordinary_distance };
        self.area.sqrt() > threshold.side() * pixel_size
    }
}

named! {
    /// The words that a result starts with. The worst is last.
    pub enum Verdict as "verdict" {
        Clean = "CLEAN",
        Passes = "PASSES",
        /// It passes, with a large uncertain finding or with overlaps that were not seen.
        InDoubt = "PASSES, but see the notes",
        FailsUnseen = "UNSURE, which fails under --count-uncertain",
        Fights = "FIGHTS",
    }
}

impl Verdict {
    pub fn passes(self) -> bool {
        self < Self::FailsUnseen
    }
}

impl CaseResult {
    pub fn verdict(&self) -> Verdict {
        if self.failing() > 0 {
            Verdict::Fights
        } else if self.counts_unseen && self.unseen() > 0 {
            Verdict::FailsUnseen
        } else if self.fails_only_if_uncertain_count().is_some() || self.unseen() > 0 {
            Verdict::InDoubt
        } else if self.findings.is_empty() {
            Verdict::Clean
        } else {
            Verdict::Passes
        }
    }

    pub fn failing(&self) -> usize {
        self.findings.iter().filter(|finding| finding.fails()).count()
    }

    /// The worst uncertain finding, if the case would fail only with that.
    pub fn fails_only_if_uncertain_count(&self) -> Option<&Finding> {
        let worst = self.findings.iter().find(|finding| {
            finding.status == Status::Uncertain && finding.counts.fighting() > finding.threshold
        });
        worst.filter(|_| self.failing() == 0)
    }

    pub fn others_that_are(&self, reason: Reason) -> impl Iterator<Item = &OtherOverlap> {
        self.other_overlaps.iter().filter(move |overlap| overlap.reason == reason)
    }

    pub fn unseen(&self) -> usize {
        self.other_overlaps.iter().filter(|overlap| overlap.reason.is_unseen()).count()
    }

    /// The overlaps that would fight from farther away, the largest first.
    pub fn thin_gaps(&self) -> Vec<ThinGap> {
        let of_findings = self.findings.iter().filter(|finding| {
            finding.gap() > 0.0 && [Status::Minor, Status::Uncertain].contains(&finding.status)
        });
        let of_findings = of_findings.map(|own| ThinGap {
            surfaces: own.surfaces(),
            gap: own.gap(),
            area: own.area(),
            fights_from: own.fights_from,
        });
        let others = self.other_overlaps.iter().filter(|own| {
            matches!(own.reason, Reason::GapIsWide | Reason::Seen(_))
                && own.gap > 0.0
                && !own.crosses
        });
        let others = others.filter_map(|own| {
            Some(ThinGap {
                surfaces: own.surfaces,
                gap: own.gap,
                area: own.area,
                fights_from: own.fights_from?,
            })
        });
        let mut all: Vec<_> = of_findings.chain(others).collect();
        all.sort_by(|a, b| b.area.total_cmp(&a.area));
        all
    }
}

impl Scan {
    pub fn verdict(&self) -> Option<Verdict> {
        self.cases.iter().map(CaseResult::verdict).max()
    }

    pub fn passes(&self) -> bool {
        self.verdict().is_some_and(Verdict::passes)
    }

    /// Every finding of every case. The worst is first.
    pub fn findings(&self) -> Vec<(&CaseResult, &Finding)> {
        let mut all = Vec::new();
        for case in &self.cases {
            all.extend(case.findings.iter().map(|finding| (case, finding)));
        }
        all.sort_by_key(|(_, finding)| std::cmp::Reverse(finding.severity()));
        all
    }

    /// The list that accepts every finding.
    pub fn accepting_all(&self) -> Accepted {
        accepted::accepting(&self.plan.model, self.cases.iter().flat_map(|case| &case.findings))
    }

    /// What an accept file learns from it. `path` is the model's file, unless it has several.
    pub fn seen<'a>(&'a self, path: Option<&'a Path>) -> Seen<'a> {
        let model = &self.plan.model;
        let others = self.cases.iter().flat_map(|case| &case.other_overlaps);
        let undecided = others.filter(|own| {
            own.reason.is_unseen() || own.reason == Reason::Underside || own.gap > 0.0
        });
        Seen {
            model,
            path,
            is_one_of_many: self.plan.options.is_one_of_many,
            found: self.accepting_all(),
            undecided: undecided
                .map(|own| PairLabel::of(model, own.surfaces, own.gap > 0.0))
                .collect(),
        }
    }
}
