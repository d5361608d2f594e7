//! An entry's frames as rows.

use super::{Entry, LEAST_STABLE_ROUNDS, TIGHT};
use crate::config::Plan;
use crate::measure::stats::{Sample, drift};
use crate::results::{FrameRow, Row, Status, TimingRow};

impl Entry<'_> {
    /// The times between timestamps, if every frame has one. Stamps that always span less than a
    /// fiftieth of their submission were not taken around its work.
    fn gpu_times(&self) -> Option<Vec<f64>> {
        let believable =
            self.frames.iter().any(|(frame, _)| frame.gpu_ms > Some(frame.wall_ms / 50.0));
        self.frames.iter().map(|(frame, _)| frame.gpu_ms.filter(|_| believable)).collect()
    }

    fn wall_times(&self) -> Vec<f64> {
        self.frames.iter().map(|(frame, _)| frame.wall_ms).collect()
    }

    /// The best times that there are.
    fn times(&self) -> Vec<f64> {
        self.gpu_times().unwrap_or_else(|| self.wall_times())
    }

    /// Round by round, its time over the baseline's on the same clock. What slows a whole round
    /// cancels.
    fn ratios(&self, entries: &[Self]) -> Option<Sample> {
        let baseline = &entries[self.baseline?];
        let (own, other) = (self.gpu_times().zip(baseline.gpu_times()))
            .unwrap_or_else(|| (self.wall_times(), baseline.wall_times()));
        Sample::new(own.iter().zip(other).map(|(own, other)| own / other))
    }

    fn outliers(&self) -> Vec<bool> {
        let times = self.times();
        let usual = Sample::new(times.iter().copied()).map(|sample| sample.usual_range());
        times.iter().map(|time| usual.as_ref().is_some_and(|usual| !usual.contains(time))).collect()
    }
}

/// Whether the entry's time and its relative cost are both known well enough.
pub fn is_stable(entry: &Entry, entries: &[Entry]) -> bool {
    entry.frames.len() >= LEAST_STABLE_ROUNDS
        && Sample::new(entry.times()).is_some_and(|times| times.is_tight(TIGHT))
        && entry.ratios(entries).is_none_or(|ratios| ratios.is_tight(TIGHT))
}

/// The entry's rows of frames.csv.
pub fn frames(entry: &Entry) -> Vec<Row> {
    let frames = (0..).zip(&entry.frames).zip(entry.outliers());
    let rows = frames.map(|((round, (frame, position)), outlier)| FrameRow {
        case: entry.rig.columns.clone(),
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
pub fn summary(entry: &Entry, entries: &[Entry], plan: &Plan) -> TimingRow {
    let row = TimingRow {
        case: entry.rig.columns.clone(),
        order: entry.order.to_string(),
        overdraw: entry.overdraw,
        shader_load: entry.load,
        ..Default::default()
    };
    if let Err(reason) = &entry.rig.support {
        return TimingRow { status: Status::Unsupported, reason: reason.clone(), ..row };
    }
    let (gpu, ratios) = (entry.gpu_times().and_then(Sample::new), entry.ratios(entries));
    let (gpu, ratios) = (gpu.as_ref(), ratios.as_ref());
    let end = |sample: Option<&Sample>, end: usize| Some(sample?.median_interval()?[end]);
    let quantile = |q: f64| gpu.map(|gpu| gpu.quantile(q));
    let drift = drift(&entry.times());
    let stopped = match plan.timing.frames {
        Some(_) => "frames",
        None if is_stable(entry, entries) => "stable",
        None => "budget",
    };
    TimingRow {
        frames: entry.frames.len() as u32,
        gpu_median_ms: quantile(0.5),
        gpu_ci_low_ms: end(gpu, 0),
        gpu_ci_high_ms: end(gpu, 1),
        gpu_min_ms: quantile(0.0),
        gpu_mean_ms: gpu.map(Sample::mean),
        gpu_p95_ms: quantile(0.95),
        gpu_p99_ms: quantile(0.99),
        gpu_stddev_ms: gpu.and_then(Sample::deviation),
        wall_median_ms: Sample::new(entry.wall_times()).map(|wall| wall.median()),
        fragments: entry.fragments,
        baseline: entry.baseline.map(|index| entries[index].rig.case().name()).unwrap_or_default(),
        relative_cost: ratios.map(Sample::median),
        relative_ci_low: end(ratios, 0),
        relative_ci_high: end(ratios, 1),
        stopped: stopped.to_owned(),
        drift: drift.map(|(change, _)| change),
        drifting: drift.map(|(_, flagged)| flagged),
        outliers: Some(entry.outliers().into_iter().map(u32::from).sum()),
        repeats: Some(entry.pace.repeats),
        slices: Some(entry.pace.slices),
        reason: gpu
            .map_or("no usable GPU timestamps; relative cost is from wall time", |_| "")
            .to_owned(),
        ..row
    }
}
