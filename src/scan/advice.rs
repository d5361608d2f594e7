//! What to do about each finding. The figures are those of `check`, asked once for all findings of
//! a kind.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use super::Setup;
use super::finding::Finding;
use super::safe_gaps::{Curves, inside_frustum};
use super::sight::Sight;
use super::sighting::Sighting;
use super::viewpoints::Viewpoint;
use crate::check::{Change, Cure, Question};
use crate::error::Result;
use crate::measure::Device;
use crate::settings::Key;
use crate::text::show::round_to;

/// A triangle counts as a large surface if its edge is more than this share of its distance.
const LARGE: f64 = 0.5;

#[derive(Clone, Debug)]
pub struct Advice {
    /// The distance from which the surfaces fight; 0 if they do at any distance.
    pub fights_from: f64,
    /// A gap that is safe, with a margin, at the greatest distance at which they fought.
    pub safe_gap: Option<f64>,
    /// The least invasive change to the camera or the depth state. With no gap, it is a bias.
    pub setting: Option<Cure>,
}

/// What a group of findings needs at most.
#[derive(Clone, Copy)]
struct Demand {
    view: usize,
    gap: f64,
    distance: f64,
    longest_edge: f64,
}

impl Demand {
    fn of(finding: &Finding) -> Self {
        let most = |of: fn(&Sighting) -> f64| finding.sightings().map(of).fold(f64::MIN, f64::max);
        Self {
            view: finding.worst.view,
            gap: finding.gap(),
            distance: most(|sighting| sighting.distances[1]),
            longest_edge: most(|sighting| sighting.longest_edge),
        }
    }
}

pub struct Adviser<'a> {
    device: &'a Device,
    setup: &'a Setup,
    views: &'a [Viewpoint],
    nearest: OnceCell<f64>,
}

impl<'a> Adviser<'a> {
    pub fn new(device: &'a Device, setup: &'a Setup, views: &'a [Viewpoint]) -> Self {
        Self { device, setup, views, nearest: OnceCell::new() }
    }

    /// The least distance of anything that a view shows. No cure may clip that.
    fn nearest(&self) -> f64 {
        let of_view = |least, view: &Viewpoint| {
            Sight::new(&view.case).nearest_drawn(&self.setup.model, least)
        };
        *self.nearest.get_or_init(|| self.views.iter().fold(f64::INFINITY, of_view))
    }

    pub fn advise(
        &self,
        findings: &[Finding],
        curves: &mut Curves,
        progress: impl Fn(f64),
    ) -> Result<Vec<Advice>> {
        let demands: Vec<_> = findings.iter().map(Demand::of).collect();
        let farthest =
            demands.iter().fold(0.0, |most: f64, demand| most.max(demand.distance.abs()));
        let group = |demand: &Demand| {
            let lens = |view: &Viewpoint| view.case.camera.lens;
            (
                self.views.iter().position(|view| lens(view) == lens(&self.views[demand.view])),
                (demand.gap > 0.0).then(|| (demand.gap.log2() / 3.0).floor() as i32),
                (farthest / demand.distance.abs()).log2() as i32,
            )
        };
        let mut groups = BTreeMap::new();
        for demand in &demands {
            let all = groups.entry(group(demand)).or_insert(*demand);
            all.gap = all.gap.min(demand.gap);
            all.distance = all.distance.max(demand.distance);
            all.longest_edge = all.longest_edge.max(demand.longest_edge);
        }
        let mut cures = BTreeMap::new();
        for (key, demand) in &groups {
            progress(cures.len() as f64 / groups.len() as f64);
            cures.insert(*key, self.cures(demand)?);
        }

        let advice = |(finding, demand): (&Finding, &Demand)| {
            let [setting, wider_gap] = &cures[&group(demand)];
            let seen = finding.sightings().map(|s| s.distances[0]).fold(f64::INFINITY, f64::min);
            let computed = if demand.gap > 0.0 {
                curves.fights_from(&self.views[demand.view].case, demand.gap)?
            } else {
                Some(0.0)
            };
            // A smaller move could be lost when the model is quantised again.
            let step = |index: u32| {
                self.setup.model.surfaces[index as usize].step_along(finding.worst.normal)
            };
            let least = finding.surfaces().into_iter().map(step).fold(demand.gap, f64::max);
            let least = self.setup.lengths().round(2.1 * least, 2);
            Ok(Advice {
                fights_from: computed.map_or(seen, |computed| computed.min(seen)).max(0.0),
                safe_gap: wider_gap.as_ref().map(|cure| cure.question.gap.max(least)),
                setting: setting.clone(),
            })
        };
        findings.iter().zip(&demands).map(advice).collect()
    }

    fn cures(&self, demand: &Demand) -> Result<[Option<Cure>; 2]> {
        let (case, config) = (&self.views[demand.view].case, &self.setup.config);
        let distance = inside_frustum(case, [demand.distance; 2])[0];
        let surface_size = (demand.longest_edge > LARGE * distance.abs())
            .then(|| round_to(demand.longest_edge.min(1e12), 2));
        let question = Question {
            case: case.with(|settings| settings.scene.surface_size = surface_size)?,
            distance,
            gap: demand.gap,
            has_gap: true,
            trials: self.setup.settings.trials,
            seed: self.setup.settings.seed,
            format_is_default: !config.is_given(Key::Format),
            engine: config.preset()?.map(|preset| preset.engine),
            notes: Vec::new(),
        };
        let is_usable = |cure: &Cure| {
            cure.changes.iter().all(|change| match *change {
                Change::NearPlane(near) => near < 0.9 * self.nearest(),
                // The planes would fit one finding, and clip the rest of the model.
                Change::FarPlane(_) | Change::Planes { .. } => false,
                // `scan` has no flag for it: it is a change to the model.
                Change::Subdivide(_) | Change::SmallerQuads => false,
                _ => true,
            })
        };
        self.device.cheapest_cure_and_gap(question, &is_usable)
    }
}
