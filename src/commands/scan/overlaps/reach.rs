//! The reach of the search: the widest gap that can fight. For the user's views the trials of `check`
//! measure it. For close-ups it follows from the two triangles and their surfaces.

use crate::commands::check::DeviceMeasurer;
use crate::commands::scan::plan::close_up_camera::{CloseUpCamera, bias_pull, error_of_edge};
use crate::commands::scan::plan::views::View;
use crate::commands::scan::plan::{CasePlan, ScanPlan};
use crate::commands::scan::progress::Progress;
use crate::commands::scan::space::exact_camera::ExactCamera;
use crate::commands::scan::viewing::DISTANCE_IN_SIDES;
use crate::common::Result;
use crate::input::Case;
use crate::measure::SearchExtras;
use crate::model::{Surface, Triangle};
use crate::text::parse::spaced;

/// The search goes this many times beyond the widest gap that the trials saw fight.
const MARGIN: f64 = 4.0;
const SAMPLING: Sampling = Sampling { distances: 3, trials: 64 };

/// How finely safe gaps are measured.
pub struct Sampling {
    pub distances: u32,
    pub trials: u32,
}

#[derive(Clone, Debug)]
pub struct Reach {
    /// In the user's own views.
    in_views: f64,
    /// For each surface, in the farthest close-up that it can get. Empty if there are no close-ups.
    in_close_ups: Vec<f64>,
    /// The longest edge of the model.
    longest_edge: f64,
}

impl Reach {
    /// The same for every pair.
    pub fn of(length: f64) -> Self {
        Self { in_views: length, in_close_ups: Vec::new(), longest_edge: 0.0 }
    }

    /// Above this, nothing of the model fights under any of `cases`.
    pub fn measure(
        measurer: &mut DeviceMeasurer,
        plan: &ScanPlan,
        cases: &[CasePlan],
        progress: &Progress,
    ) -> Result<Self> {
        let model = &plan.model;
        progress.start("measuring safe gaps");
        let longest_edge = model.triangles.iter().map(Triangle::longest_edge).fold(0.0, f64::max);
        let mut reach =
            Self { in_views: 0.0, in_close_ups: vec![0.0; model.surfaces.len()], longest_edge };
        for (index, case) in cases.iter().enumerate().filter(|_| !model.triangles.is_empty()) {
            progress.report(index, cases.len())?;
            for views in case.views.chunk_by(|a, b| a.case.camera.lens == b.case.camera.lens) {
                let widest = MARGIN * widest_gap(measurer, plan, views, longest_edge)?;
                reach.in_views = reach.in_views.max(widest.min(model.diagonal()));
            }
            reach = reach.under(plan, &case.case, &case.views);
        }
        Ok(reach)
    }

    /// This reach, widened for the close-ups of `case` and for the bias of `views`.
    pub fn under(&self, plan: &ScanPlan, case: &Case, views: &[View]) -> Self {
        let camera = CloseUpCamera::new(plan, case);
        let from_origin = plan.model.bounds[0].abs().max(plan.model.bounds[1].abs()).length();
        let at = |wanted| camera.widest_gap(camera.distances(wanted)[1], from_origin, 0.0);
        // A gap that fights only from a little farther away is found too, for a note.
        let least = MARGIN * at(plan.ordinary_distance());
        let of_surface = |(surface, before): (&Surface, &f64)| {
            at(DISTANCE_IN_SIDES * surface.area.sqrt()).max(least).max(*before)
        };
        let pull = |view: &View| {
            let range = ExactCamera::new(&view.case).range_of_box(plan.model.bounds);
            bias_pull(&view.case, inside_frustum(&view.case, range)[1])
        };
        let pull = views.iter().map(pull).fold(0.0, f64::max);
        Self {
            in_views: self.in_views.max((MARGIN * pull).min(plan.model.diagonal())),
            in_close_ups: plan
                .model
                .surfaces
                .iter()
                .zip(&self.in_close_ups)
                .map(of_surface)
                .collect(),
            longest_edge: self.longest_edge,
        }
    }

    /// This reach, and no less than `length` for any pair.
    pub fn at_least(self, length: f64) -> Self {
        Self { in_views: self.in_views.max(length), ..self }
    }

    fn of_surface(&self, triangle: &Triangle) -> f64 {
        self.in_close_ups.get(triangle.surface as usize).copied().unwrap_or(0.0)
    }

    /// The most that it is between `triangle` and any other.
    pub fn around(&self, triangle: &Triangle) -> f64 {
        self.in_views.max(self.of_surface(triangle) + error_of_edge(self.longest_edge))
    }

    pub fn between(&self, [a, b]: [&Triangle; 2]) -> f64 {
        let edge = a.longest_edge().max(b.longest_edge()).min(self.longest_edge);
        self.in_views.max(self.of_surface(a).min(self.of_surface(b)) + error_of_edge(edge))
    }
}

/// The widest gap that fights in views that share one lens.
fn widest_gap(
    measurer: &mut DeviceMeasurer,
    plan: &ScanPlan,
    views: &[View],
    longest_edge: f64,
) -> Result<f64> {
    let ranges =
        views.iter().map(|view| ExactCamera::new(&view.case).range_of_box(plan.model.bounds));
    let range = ranges.fold([f64::MAX, f64::MIN], |a, b| [a[0].min(b[0]), a[1].max(b[1])]);
    // Rounding is worst for the eye that is farthest from the origin.
    let from_origin = |view: &&View| view.case.camera.pose.eye.length().to_bits();
    let Some(View { case, .. }) = views.iter().max_by_key(from_origin) else { return Ok(0.0) };
    let [nearest, _] = inside_frustum(case, range);

    let mut widest = 0.0;
    let mut surface_sizes = vec![None];
    if longest_edge > 0.02 * nearest {
        surface_sizes.push(Some(longest_edge.min(1e12)));
    }
    for surface_size in surface_sizes {
        let case = case.with(|settings| settings.scene.surface_size = surface_size)?;
        let gaps = safe_gaps(measurer, &case, range, SAMPLING, plan.settings.seed)?;
        widest = gaps.iter().map(|[_, gap]| *gap).fold(widest, f64::max);
    }
    Ok(widest)
}

/// Rising distances in `range`, each with its safe gap without a bias; infinite if no gap is safe.
pub fn safe_gaps(
    measurer: &mut DeviceMeasurer,
    case: &Case,
    range: [f64; 2],
    sampling: Sampling,
    seed: u64,
) -> Result<Vec<[f64; 2]>> {
    let [from, to] = inside_frustum(case, range);
    let mut distances = spaced(from, to, sampling.distances, !case.camera.lens.perspective);
    distances.extend(case.camera.splits().filter(|split| (from..to).contains(split)));
    distances.sort_by(f64::total_cmp);
    let unbiased = case.with(|settings| settings.depth.remove_bias())?;
    let prepared = measurer.prepare_case(&unbiased, sampling.trials, seed)?;
    let rows = measurer.precision_at(&prepared, &distances, SearchExtras::default())?;
    // The trials are tilted. A model also has surfaces that face the eye, which need a whole step.
    let gaps = rows
        .iter()
        .map(|row| row.safe_gap.unwrap_or(f64::INFINITY).max(row.ideal_step.unwrap_or(0.0)));
    Ok(distances.iter().zip(gaps).map(|(distance, gap)| [*distance, gap]).collect())
}

/// The part of `range` that lies well inside the frustum of `case`.
pub fn inside_frustum(case: &Case, range: [f64; 2]) -> [f64; 2] {
    let lens = &case.camera.lens;
    let room = 0.05
        * if lens.perspective { lens.near.min(lens.far - lens.near) } else { lens.far - lens.near };
    let farthest =
        lens.far - if lens.far.is_finite() { 0.02 * (lens.far - lens.near) } else { 0.0 };
    range.map(|distance| distance.max(lens.near + room).min(farthest))
}
