//! The pictures of a run: one scene under each projection and format.

use std::collections::HashSet;

use crate::benchmark::Benchmark;
use crate::config::{Case, Plan, Scene};
use crate::error::{Error, Result};
use crate::gpu::Renderer;
use crate::measure::picture::{self, Picture};
use crate::report::canvas::Canvas;
use crate::results::{Folder, PictureEntry};

const SIZE: [u32; 2] = [540, 320];

/// The first case of each projection and format, if the plan wants a report.
pub fn cases(plan: &Plan) -> Vec<&Case> {
    let mut seen = HashSet::new();
    let solid = plan.cases.iter().filter(|case| plan.report && case.scene != Scene::Sky);
    solid.filter(|case| seen.insert((case.projection, case.format))).collect()
}

pub fn file_name(case: &Case) -> String {
    format!("picture-{}-{}.png", case.projection, case.format)
}

/// Renders and saves the pictures that the device can make.
pub fn write(benchmark: &Benchmark, folder: &Folder) -> Result<Vec<PictureEntry>> {
    let (plan, lab) = (&benchmark.plan, &benchmark.lab);
    let mut gaps = plan.gaps.clone();
    gaps.sort_by(f64::total_cmp);
    let gap = gaps[gaps.len() / 2];

    let (mut renderer, mut entries) = (Renderer::new(&lab.gpu)?, Vec::new());
    for case in cases(plan) {
        let rig = lab.rig(&picture::resized(case, SIZE), plan.trials, plan.seed)?;
        if rig.support.is_err() {
            continue;
        }
        let distances = plan.distances(case);
        let [near, far] =
            [f64::min, f64::max].map(|pick| distances.iter().copied().reduce(pick).unwrap_or(1.0));
        // The nearest distances never fight, and a single one makes no series.
        // An infinite projection gets the scene that the others do, unless the run goes beyond it.
        let far =
            if case.lens.perspective && far <= case.far { far.min(0.7 * case.far) } else { far };
        let near = if far > 0.0 { near.clamp(far / 3000.0, far / 10.0) } else { near };
        let picture =
            Picture::render(&mut renderer, &rig, picture::span(case, [near, far]), gap, 0.0)?;
        let mut canvas = Canvas::new(SIZE);
        canvas.picture([0, 0], &picture, false);
        let file = file_name(case);
        folder.write(&file, &canvas.png().map_err(Error::io("encode", file.as_ref()))?)?;
        let (projection, format) = (case.projection.to_string(), case.format.to_string());
        entries.push(PictureEntry { file, projection, format, gap, wrong: picture.wrong() });
    }
    Ok(entries)
}
