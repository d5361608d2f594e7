//! The columns of every file. Lengths are metres, shares run from 0 to 1, and `None` is an empty
//! cell: unknown, or without meaning for the row.

use std::sync::Arc;

use super::columns::{Cell, CellKind, Column, Columns, columns};
use super::{CaseColumns, ProbeRow};
use crate::text::names::named;
use crate::text::parse::Parsed;

named! {
    /// Whether a row could be measured.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Status as "status" {
        /// It was measured.
        #[default]
        Ok = "ok",
        /// The device lacks something that the case needs.
        Unsupported = "unsupported",
        /// Every pixel lies outside the frustum.
        Clipped = "clipped",
        /// No gap that fits the frustum is safe.
        Unresolved = "unresolved",
        /// The surfaces lie inside the frustum, but cover no pixel that can be judged.
        Unjudged = "unjudged",
        /// The driver breaks a rule of Vulkan that the row relies on.
        Faulty = "faulty",
    }
}

named! {
    /// The order in which the layers of a timed frame are drawn.
    pub enum DrawOrder as "draw order" {
        /// Early-Z can skip every layer but the first.
        FrontToBack = "front-to-back",
        /// Every layer is shaded.
        BackToFront = "back-to-front",
    }
}

named! {
    /// Why the sampling of a frame time ended.
    pub enum Stopped as "end of sampling" {
        Stable = "stable",
        Budget = "budget",
        Frames = "frames",
    }
}

impl Cell for Status {
    const KIND: CellKind = CellKind::Text;

    fn write(&self) -> String {
        self.to_string()
    }

    fn read(text: &str) -> Parsed<Self> {
        Self::parse(text).map_err(|cause| format!("holds an {cause}"))
    }
}

/// A row of a file: its own columns, and its case's.
pub trait Record: Columns + Clone {
    /// The name of the file.
    const FILE: &str;
    /// The columns without which the file cannot be used. The first is in no other file. A column
    /// added in a later version must not be listed, so that older files still open.
    const REQUIRED: &[&str];
    /// The row's case.
    fn case(&self) -> &Arc<CaseColumns>;
    /// The same, to replace.
    fn case_mut(&mut self) -> &mut Arc<CaseColumns>;
}

/// A row of any of a run's files.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Row {
    /// A row of precision.csv.
    Precision(PrecisionRow),
    /// A row of fighting.csv.
    Fighting(FightingRow),
    /// A row of timing.csv.
    Timing(TimingRow),
    /// A row of frames.csv.
    Frame(FrameRow),
    /// A row of probe.csv.
    Probe(ProbeRow),
}

columns! {
    /// How precise one case is at one distance.
    pub struct PrecisionRow in "precision.csv" needs ["safe_gap", "distance", "status"] {
        /// The distance along the view axis; `inf` for a sky.
        distance: f64,
        /// One of [the statuses](#statuses).
        status: Status,
        /// The smallest gap, to within 10%, at and above which no pixel is tied, inverted or
        /// missing.
        safe_gap: Option<f64>,
        /// The distance along the view axis that one step of the format spans here. Computed, not
        /// measured.
        ideal_step: Option<f64>,
        /// The mean of decoded depth minus true distance, over the pixels drawn.
        error_mean: Option<f64>,
        /// The root mean square of that error.
        error_rms: Option<f64>,
        /// The median of its magnitude.
        error_p50: Option<f64>,
        /// The 99th percentile of its magnitude.
        error_p99: Option<f64>,
        /// Its largest magnitude.
        error_max: Option<f64>,
        /// The largest error of stored depth, in steps of the format. Rounding alone gives 0.5.
        error_max_steps: Option<f64>,
        /// The share of the pixels judged where the nearest layer, drawn alone, passed the depth
        /// test. For a sky, the share that survives.
        drawn: Option<f64>,
        /// The share of all pixels where the nearest layer truly lies outside the frustum.
        clipped: Option<f64>,
        /// The share of those that were drawn all the same.
        leaked: Option<f64>,
        /// The pixels judged: those not clipped, counting each sample under MSAA.
        samples: u64,
        /// The least distance that the trials sweep.
        distance_min: Option<f64>,
        /// The greatest distance that the trials sweep.
        distance_max: Option<f64>,
        /// The row's `.npy` file, with `--dump-depth`.
        dump: String,
        /// Why the status is not `ok`, or why cells are empty.
        reason: String,
        /// For large surfaces and quads: the 99th percentile, which is the gap at which 99% of the
        /// trials are right.
        safe_gap_p99: Option<f64>,
        /// For lines: the share of their pixels that show on their own faces. At 1 they are whole.
        line_drawn: Option<f64>,
        /// For lines: the thinnest wall that hides a line behind it.
        thinnest_wall: Option<f64>,
        /// For surfaces that cross: the width of the band that flickers. It is computed from `safe_gap`, which is that of parallel quads.
        band_width: Option<f64>,
        /// The same in pixels, where the band is not foreshortened.
        band_pixels: Option<f64>,
        /// The 95th percentile: the gap at which 95% of the trials are right.
        safe_gap_p95: Option<f64>,
        /// The low end of its 95% confidence interval; empty with one trial.
        safe_gap_p95_ci_low: Option<f64>,
        /// The high end of that interval; empty below 72 trials.
        safe_gap_p95_ci_high: Option<f64>,
        /// The `safe_gap` that `--snap 8` gives, which emulates a GPU. It is measured on a device
        /// that does not snap vertices, unless `--snap` is given.
        safe_gap_snapped: Option<f64>,
    }
}

columns! {
    /// How two or more layers fare in the depth test at one distance and gap.
    pub struct FightingRow in "fighting.csv"
    needs ["tied", "inverted", "missing", "distance", "gap", "status"] {
        /// The distance of the nearest layer along the view axis.
        distance: f64,
        /// The gap between layers, along their normal.
        gap: f64,
        /// One of [the statuses](#statuses).
        status: Status,
        /// The share of the pixels judged where the nearest layer loses only when drawn last.
        tied: Option<f64>,
        /// The share where it loses even when drawn first.
        inverted: Option<f64>,
        /// The share where no layer passed.
        missing: Option<f64>,
        /// The share of trials whose pixels disagree on the winner, the nearest layer drawn last.
        speckled: Option<f64>,
        /// The share of all pixels where a layer truly lies outside the frustum.
        clipped: Option<f64>,
        /// The pixels judged: those not clipped, counting each sample under MSAA.
        samples: u64,
        /// The least distance that the trials sweep.
        distance_min: Option<f64>,
        /// The greatest distance that the trials sweep.
        distance_max: Option<f64>,
        /// Why the status is not `ok`.
        reason: String,
    }
}

impl FightingRow {
    /// The share of pixels that are tied, inverted or missing.
    pub(crate) fn wrong(&self) -> Option<f64> {
        Some((self.tied? + self.inverted? + self.missing?).min(1.0))
    }
}

columns! {
    /// What a frame of one case costs in one draw order.
    pub struct TimingRow in "timing.csv"
    needs ["gpu_median_ms", "order", "overdraw", "status"] {
        /// `front-to-back` or `back-to-front`.
        order: String,
        /// The full-screen layers in a frame.
        overdraw: u32,
        /// The iterations of extra work for each fragment.
        shader_load: u32,
        /// `ok`, `unsupported` or `faulty`.
        status: Status,
        /// The frames timed, warm-up aside.
        frames: u32,
        /// The median time between GPU timestamps; empty if the device has none.
        gpu_median_ms: Option<f64>,
        /// The low end of the median's 95% confidence interval; empty below 6 frames.
        gpu_ci_low_ms: Option<f64>,
        /// The high end of that interval.
        gpu_ci_high_ms: Option<f64>,
        /// The shortest frame.
        gpu_min_ms: Option<f64>,
        /// The mean.
        gpu_mean_ms: Option<f64>,
        /// The 95th percentile; empty below 20 frames.
        gpu_p95_ms: Option<f64>,
        /// The 99th percentile; empty below 100 frames.
        gpu_p99_ms: Option<f64>,
        /// The standard deviation.
        gpu_stddev_ms: Option<f64>,
        /// The median time from submission to completion, on the host's clock.
        wall_median_ms: Option<f64>,
        /// Fragment shader invocations in a frame, as the driver counts them, if it does.
        fragments: Option<u64>,
        /// The projection and format that the cost is relative to; with named cases, the name.
        baseline: String,
        /// The median, over the rounds, of this time over the baseline's in the same round.
        relative_cost: Option<f64>,
        /// The low end of its 95% confidence interval.
        relative_ci_low: Option<f64>,
        /// The high end of that interval.
        relative_ci_high: Option<f64>,
        /// Why sampling ended: `stable` (both intervals within 2%), `budget`, or `frames`.
        stopped: String,
        /// The median of the later half of the frames over that of the earlier half, minus 1.
        drift: Option<f64>,
        /// Whether the confidence intervals of those two halves are apart.
        drifting: Option<bool>,
        /// The frames flagged as outliers. They count in every figure all the same.
        outliers: Option<u32>,
        /// The passes between each pair of timestamps; times are for one.
        repeats: Option<u32>,
        /// The bands that a very long frame was submitted in; times are their sum.
        slices: Option<u32>,
        /// Why the status is not `ok`, or why cells are empty.
        reason: String,
        /// The size of the depth buffer that the format, the image and the samples imply: 2 bytes a
        /// sample for `d16`, 5 for `d32fs8` and otherwise 4. Computed, not measured.
        depth_bytes: Option<u64>,
    }
}

impl TimingRow {
    /// The draw order, unless the file names one that this version does not know.
    pub(crate) fn draw_order(&self) -> Option<DrawOrder> {
        DrawOrder::ALL.iter().copied().find(|order| order.name() == self.order)
    }
}

columns! {
    /// One timed frame.
    pub struct FrameRow in "frames.csv" needs ["round", "order", "wall_ms", "status"] {
        /// `front-to-back` or `back-to-front`.
        order: String,
        /// The full-screen layers in the frame.
        overdraw: u32,
        /// The iterations of extra work for each fragment.
        shader_load: u32,
        /// Always `ok`.
        status: Status,
        /// The round, from 0. Each round times every case once.
        round: u32,
        /// The frame's place in the round's shuffled order, from 0.
        position: u32,
        /// The time between GPU timestamps.
        gpu_ms: Option<f64>,
        /// The time from submission to completion.
        wall_ms: f64,
        /// Whether it lies more than 3.5 robust standard deviations from its case's median.
        outlier: bool,
        /// Always empty.
        reason: String,
    }
}
