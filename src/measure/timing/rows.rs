//! An entry's frames as rows.

use std::sync::Arc;

use super::entry::Entry;
use crate::input::{Case, Plan};
use crate::measure::stats::{Sample, drift};
use crate::results::{CaseColumns, FrameRow, Row, Stopped, TimingRow};

/// The entry's rows of frames.csv.
pub fn frames(case: &Arc<CaseColumns>, entry: &Entry) -> Vec<Row> {
    let frames = (0..).zip(&entry.frames).zip(entry.outliers());
    let rows = frames.map(|((round, (frame, position)), outlier)| FrameRow {
        case: case.clone(),
        order: entry.order.to_string(),
        overdraw: entry.overdraw,
        shader_load: entry.load,
        round,
        position: *position,
        gpu_ms: frame.gpu_ms,
        wall_ms: frame.wall_ms,
        outlier,
        ..Default::default()
    });
    rows.map(Row::Frame).collect()
}

/// The entry's row of timing.csv.
pub fn summary(
    case: &Arc<CaseColumns>,
    entry: &Entry,
    entries: &[Entry],
    plan: &Plan,
) -> TimingRow {
    let row = TimingRow {
        case: case.clone(),
        order: entry.order.to_string(),
        overdraw: entry.overdraw,
        shader_load: entry.load,
        depth_bytes: Some(depth_bytes(entry.prepared.case())),
        ..Default::default()
    };
    if let Err(unusable) = &entry.prepared.support {
        return TimingRow { status: unusable.status, reason: unusable.reason.clone(), ..row };
    }
    let gpu = entry.gpu_sample();
    let ratios = entry.ratios(entries);
    let (gpu, ratios) = (gpu.as_ref(), ratios.as_ref());
    let end = |sample: Option<&Sample>, end: usize| Some(sample?.median_interval()?[end]);
    let quantile = |q: f64| gpu.map(|gpu| gpu.quantile(q));
    let drift = drift(&entry.times().into_iter().flatten().collect::<Vec<_>>());
    let stopped = match plan.settings.frames {
        Some(_) => Stopped::Frames,
        None if entry.is_stable(entries) => Stopped::Stable,
        None => Stopped::Budget,
    };
    let reason = match entry.frames.iter().filter(|(frame, _)| frame.gpu_ms.is_none()).count() {
        _ if gpu.is_none() => {
            "no usable GPU timestamps; relative cost is from wall time".to_owned()
        }
        0 => String::new(),
        rejected => format!("the wall clock contradicts {rejected} GPU times, which are left out"),
    };
    TimingRow {
        frames: entry.frames.len() as u32,
        gpu_median_ms: quantile(0.5),
        gpu_ci_low_ms: end(gpu, 0),
        gpu_ci_high_ms: end(gpu, 1),
        gpu_min_ms: quantile(0.0),
        gpu_mean_ms: gpu.map(Sample::mean),
        gpu_p95_ms: gpu.and_then(|gpu| gpu.supported_quantile(0.95)),
        gpu_p99_ms: gpu.and_then(|gpu| gpu.supported_quantile(0.99)),
        gpu_stddev_ms: gpu.and_then(Sample::deviation),
        wall_median_ms: Sample::new(entry.wall_times().into_iter().flatten())
            .map(|wall| wall.median()),
        fragments: entry.fragments,
        baseline: entry
            .baseline
            .map(|index| entries[index].prepared.case())
            .map(|case| if plan.has_named_cases { case.label.clone() } else { case.name() })
            .unwrap_or_default(),
        relative_cost: ratios.map(Sample::median),
        relative_ci_low: end(ratios, 0),
        relative_ci_high: end(ratios, 1),
        stopped: stopped.to_string(),
        drift: drift.map(|(change, _)| change),
        drifting: drift.map(|(_, flagged)| flagged),
        outliers: Some(entry.outliers().into_iter().map(u32::from).sum()),
        repeats: Some(entry.submissions.repeats),
        slices: Some(entry.submissions.slices),
        reason,
        ..row
    }
}

fn depth_bytes(case: &Case) -> u64 {
    let [width, height] = case.camera.size.map(u64::from);
    width * height * u64::from(case.depth.msaa) * case.depth.format.bytes()
}
