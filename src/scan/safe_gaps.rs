//! What `check`'s trials say about a case: how wide a gap can fight, and from how far.

use super::search::CLOSE;
use super::sight::Sight;
use super::viewpoints::Viewpoint;
use crate::case::Case;
use crate::error::Result;
use crate::measure::snapping::GPU_SNAP_BITS;
use crate::measure::{Batch, Device, StackRenderer};
use crate::model::{Model, Triangle};
use crate::projection::Lens;
use crate::text::parse::spaced;

/// The search goes this many times beyond the widest gap that the trials saw fight.
const REACH_MARGIN: f64 = 4.0;
const REACH_TRIALS: u32 = 64;
const REACH_DISTANCES: u32 = 3;
const CURVE_TRIALS: u32 = 256;
const CURVE_DISTANCES: u32 = 24;
/// A curve goes up to this many times the distance of the model's far side.
const CURVE_RANGE: f64 = 100.0;

pub struct GapMeasurer<'a> {
    device: &'a Device,
    renderer: StackRenderer,
    seed: u64,
}

/// Distances in rising order, each with its safe gap; infinite if no gap is safe.
struct SafeGapCurve(Vec<[f64; 2]>);

/// The part of `range` that lies well inside the frustum of `case`.
pub fn inside_frustum(case: &Case, range: [f64; 2]) -> [f64; 2] {
    let lens = &case.camera.lens;
    let room = 0.05
        * if lens.perspective { lens.near.min(lens.far - lens.near) } else { lens.far - lens.near };
    let farthest =
        lens.far - if lens.far.is_finite() { 0.02 * (lens.far - lens.near) } else { 0.0 };
    range.map(|distance| distance.max(lens.near + room).min(farthest))
}

impl<'a> GapMeasurer<'a> {
    pub fn new(device: &'a Device, seed: u64) -> Result<Self> {
        Ok(Self { device, renderer: StackRenderer::new(&device.gpu)?, seed })
    }

    /// Whether the device interpolates depth from exact vertices, as no GPU does.
    pub fn lacks_snapping(&mut self) -> Result<bool> {
        Ok(!self.device.snaps(&mut self.renderer.inner)?)
    }

    fn measure(
        &mut self,
        case: &Case,
        range: [f64; 2],
        distances: u32,
        trials: u32,
    ) -> Result<SafeGapCurve> {
        let [from, to] = inside_frustum(case, range);
        let distances = spaced(from, to, distances, !case.camera.lens.perspective);
        let unbiased = case.with(|s| (s.depth.bias_constant, s.depth.bias_slope) = (0.0, 0.0))?;
        let prepared = self.device.prepare(&unbiased, trials, self.seed)?;
        let mut batch = Batch::new(&prepared, &distances)?;
        batch.extras.wants_p99 = false;
        let rows = batch.precision(&mut self.renderer)?;
        let gaps = rows
            .iter()
            .map(|row| row.safe_gap.unwrap_or(f64::INFINITY).max(row.ideal_step.unwrap_or(0.0)));
        Ok(SafeGapCurve(
            distances.iter().zip(gaps).map(|(distance, gap)| [*distance, gap]).collect(),
        ))
    }

    /// A gap above which nothing of `model` fights in any of `views`, on this device or a GPU.
    pub fn reach(&mut self, model: &Model, views: &[Viewpoint]) -> Result<f64> {
        let longest = model.triangles.iter().map(Triangle::longest_edge).fold(0.0, f64::max);
        let mut reach = CLOSE * model.diagonal();
        for views in views.chunk_by(|a, b| a.case.camera.lens == b.case.camera.lens) {
            let ranges = views.iter().map(|view| Sight::new(&view.case).range_of_box(model.bounds));
            let range = ranges.fold([f64::MAX, f64::MIN], |a, b| [a[0].min(b[0]), a[1].max(b[1])]);
            // Rounding is worst for the eye that is farthest from the origin.
            let from_origin = |view: &&Viewpoint| view.case.camera.pose.eye.length().to_bits();
            let Some(view) = views.iter().max_by_key(from_origin) else { continue };
            let snap = view.case.depth.snap.or(self.lacks_snapping()?.then_some(GPU_SNAP_BITS));
            let is_large = longest > 0.02 * inside_frustum(&view.case, range)[0];
            for surface_size in
                [None].into_iter().chain(is_large.then_some(Some(longest.min(1e12))))
            {
                let case = view
                    .case
                    .with(|s| (s.depth.snap, s.scene.surface_size) = (snap, surface_size))?;
                let curve = self.measure(&case, range, REACH_DISTANCES, REACH_TRIALS)?;
                reach = curve.0.iter().fold(reach, |most, [_, gap]| most.max(REACH_MARGIN * gap));
            }
            reach = reach.max(self.pull_of_bias(&view.case, inside_frustum(&view.case, range)[1]));
        }
        Ok(reach.min(model.diagonal()))
    }

    /// The most that the depth bias of `case` moves a surface at distance `z`, along its normal.
    fn pull_of_bias(&self, case: &Case, z: f64) -> f64 {
        let step = case.camera.ideal_step(case.depth.format, z).unwrap_or(0.0);
        let pixel = Sight::new(case).pixel_size(z);
        REACH_MARGIN * (case.depth.bias_constant.abs() * step + case.depth.bias_slope.abs() * pixel)
    }
}

/// The safe gaps of small quads under each lens of one case, measured when they are first needed.
pub struct Curves<'a, 'b> {
    measurer: &'a mut GapMeasurer<'b>,
    model: &'a Model,
    known: Vec<(Lens, SafeGapCurve)>,
}

impl<'a, 'b> Curves<'a, 'b> {
    pub fn new(measurer: &'a mut GapMeasurer<'b>, model: &'a Model) -> Self {
        Self { measurer, model, known: Vec::new() }
    }

    /// The least distance at which `gap` fights under `case`, if it does anywhere.
    pub fn fights_from(&mut self, case: &Case, gap: f64) -> Result<Option<f64>> {
        let (lens, eye) = (case.camera.lens, case.camera.pose.eye);
        if let Some((_, curve)) = self.known.iter().find(|(known, _)| *known == lens) {
            return Ok(curve.fights_from(gap));
        }
        let farthest = CURVE_RANGE * (eye.distance(self.model.centre()) + self.model.diagonal());
        // An eye that comes near the model has the model's coordinates, and so their rounding.
        let case = case.with(|settings| settings.camera.origin = self.model.centre())?;
        let curve =
            self.measurer.measure(&case, [lens.near, farthest], CURVE_DISTANCES, CURVE_TRIALS)?;
        Ok(self.known.push_mut((lens, curve)).1.fights_from(gap))
    }
}

impl SafeGapCurve {
    /// The least distance at which `gap` is below the safe gap. `None` if it is safe throughout.
    fn fights_from(&self, gap: f64) -> Option<f64> {
        let at = self.0.iter().position(|[_, safe_gap]| *safe_gap > gap)?;
        let ([near, safe], [far, unsafe_below]) = (self.0[at.saturating_sub(1)], self.0[at]);
        // Between two measurements the safe gap is taken to be a power of the distance.
        let share = (gap / safe).ln() / (unsafe_below / safe).ln();
        let between = near * (far / near).powf(share);
        Some(if (near..=far).contains(&between) { between } else { near })
    }
}
