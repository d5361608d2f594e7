//! The pictures of a run: one scene under each projection and format.

use std::collections::HashSet;

use crate::common::{Error, Result};
use crate::gpu::Renderer;
use crate::input::{Case, Plan, SceneKind};
use crate::measure::Benchmark;
use crate::measure::picture::{self, Picture};
use crate::report::canvas::Canvas;
use crate::results::{Folder, PictureEntry};

const SIZE: [u32; 2] = [540, 320];

/// If the plan wants a report: each named case, or else the first of each projection and format,
/// with the name of its file.
pub fn cases(plan: &Plan) -> Vec<(&Case, String)> {
    let with_distance = (1..).zip(&plan.cases).filter(|(_, case)| {
        plan.settings.report && matches!(case.scene.kind, SceneKind::Stack | SceneKind::Ground)
    });
    let with_file = |(number, case): (usize, &'_ Case)| {
        let number = if plan.has_named_cases { format!("{number}-") } else { String::new() };
        format!("picture-{number}{}-{}.png", case.camera.projection, case.depth.format)
    };
    let mut seen = HashSet::new();
    let all = with_distance.map(|numbered| (numbered.1, with_file(numbered)));
    all.filter(|(_, file)| seen.insert(file.clone())).collect()
}

/// Renders and saves the pictures that the device can make.
pub fn write(benchmark: &Benchmark, folder: &Folder) -> Result<Vec<PictureEntry>> {
    let (plan, device) = (&benchmark.plan, &benchmark.device);
    let mut gaps = plan.settings.gaps.clone();
    gaps.sort_by(f64::total_cmp);
    let gap = gaps[gaps.len() / 2];

    let mut renderer = Renderer::new(&device.gpu)?;
    let mut entries = Vec::new();
    for (case, file) in cases(plan) {
        let prepared =
            device.prepare(&case.resized(SIZE), plan.settings.trials, plan.settings.seed)?;
        if prepared.support.is_err() {
            continue;
        }
        let distances = plan.distances(case);
        let [near, far] =
            [f64::min, f64::max].map(|pick| distances.iter().copied().reduce(pick).unwrap_or(1.0));
        // An infinite projection gets the same scene as the others, unless the run goes beyond it.
        let far = if case.camera.lens.perspective && far <= case.camera.far {
            far.min(0.7 * case.camera.far)
        } else {
            far
        };
        // The nearest distances never fight, and a single distance makes no series.
        let near = if far > 0.0 { near.clamp(far / 3000.0, far / 10.0) } else { near };
        let picture =
            Picture::render(&mut renderer, &prepared, picture::span(case, [near, far]), gap, 0.0)?;
        let mut canvas = Canvas::new(SIZE);
        canvas.picture([0, 0], &picture, false);
        folder.write(&file, &canvas.png().map_err(Error::io("encode", file.as_ref()))?)?;
        let projection = case.camera.projection.to_string();
        let format = case.depth.format.to_string();
        let case = case.label.clone();
        entries.push(PictureEntry { file, case, projection, format, gap, wrong: picture.wrong() });
    }
    Ok(entries)
}
