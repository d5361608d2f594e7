//! The columns of every file. Lengths are metres, shares run from 0 to 1, and `None` is an empty
//! cell: unknown, or without meaning for the row.

use super::columns::{Cell, Column, Columns, Record, columns};
use crate::text::names::named;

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
    }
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
}

columns! {
    /// A case, and what it was measured with.
    pub struct CaseColumns {
        /// The projection; `matrix` or `shader` for your own.
        projection: String,
        /// The depth format that was asked for.
        format: String,
        /// The distance of the near plane.
        near: f64,
        /// The distance of the far plane; under an infinite projection, the end of the scene.
        far: f64,
        /// The vertical field of view in degrees, however the frustum was given.
        fov: Option<f64>,
        /// The frustum's left side on the near plane, unless it was given as an angle.
        left: Option<f64>,
        /// Its right side.
        right: Option<f64>,
        /// Its bottom.
        bottom: Option<f64>,
        /// Its top.
        top: Option<f64>,
        /// The image's width in pixels.
        width: u32,
        /// Its height.
        height: u32,
        /// The clip range of z.
        clip: String,
        /// The handedness of view space.
        handedness: String,
        /// How vertices reach clip space.
        transform: String,
        /// The application's depth test.
        compare: String,
        /// The eye's x in the world.
        origin_x: f64,
        /// Its y.
        origin_y: f64,
        /// Its z.
        origin_z: f64,
        /// The x of the direction that the eye looks in.
        look_x: f64,
        /// Its y.
        look_y: f64,
        /// Its z.
        look_z: f64,
        /// The up direction, as `[x y z]`.
        up: String,
        /// The constant C of a log curve.
        log_c: Option<f64>,
        /// The epsilon of an infinite projection.
        epsilon: Option<f64>,
        /// The distance within which `log-hybrid` writes fragment depth.
        hybrid_threshold: Option<f64>,
        /// Whether fragment depth is declared conservative.
        conservative: bool,
        /// The tilt of an oblique near plane, in degrees.
        oblique: Option<f64>,
        /// Where that plane crosses the view axis.
        oblique_distance: Option<f64>,
        /// An oblique near plane given in the world, as `[a b c d]`.
        oblique_plane: String,
        /// Your own matrix, row by row, for column vectors.
        matrix: String,
        /// The file name of your own shader.
        shader: String,
        /// `stack`, `ground` or `sky`.
        scene: String,
        /// The angle in degrees between the layers' normal and the view axis.
        tilt: f64,
        /// The side of a quad in pixels; empty for ground in one piece.
        quad_size: Option<f64>,
        /// The quads in a stack.
        layers: u32,
        /// The constant depth bias of the nearest layer.
        bias_constant: f64,
        /// Its slope-scaled bias.
        bias_slope: f64,
        /// The limit of its bias.
        bias_clamp: f64,
        /// The samples in a pixel.
        msaa: u32,
        /// The device's name.
        device: String,
        /// The driver's name and version.
        driver: String,
        /// Whether the device is a program on the CPU, whose times say nothing about a GPU.
        software: bool,
        /// The Vulkan format that was attached; for `d24` it is X8_D24, or else D24S8.
        vk_format: String,
        /// The stacks in a row.
        trials: u32,
        /// The seed of all randomness.
        seed: u64,
    }
}

/// One parameter of a case.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Parameter {
    pub name: &'static str,
    pub numeric: bool,
    pub text: String,
}

impl CaseColumns {
    /// Whether a depth bias moves the nearest layer.
    pub(crate) fn is_biased(&self) -> bool {
        self.bias_constant != 0.0 || self.bias_slope != 0.0
    }

    /// The columns that say which case this is: those before `device`.
    pub(crate) fn parameters(&self) -> Vec<Parameter> {
        let columns = Self::COLUMNS.iter().take_while(|column| column.name != "device");
        let parameter =
            |(c, text): (&Column, String)| Parameter { name: c.name, numeric: c.numeric, text };
        columns.zip(self.cells()).map(parameter).collect()
    }
}

columns! {
    /// How precise one case is at one distance.
    pub struct PrecisionRow in "precision.csv" needs ["safe_gap", "distance", "status"] {
        /// The distance along the view axis; `inf` for a sky.
        distance: f64,
        /// `ok`, `unsupported`, `clipped`, or `unresolved` if no gap that fits the frustum is safe.
        status: Status,
        /// The smallest gap, to within 10%, from which on no pixel is tied, inverted or missing.
        safe_gap: Option<f64>,
        /// The distance that one step of the format spans here. Computed, not measured.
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
        /// The greatest.
        distance_max: Option<f64>,
        /// The row's `.npy` file, with `--dump-depth`.
        dump: String,
        /// Why the status is not `ok`, or why cells are empty.
        reason: String,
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
        /// `ok`, `unsupported` or `clipped`.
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
        /// The greatest.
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
        /// `ok` or `unsupported`.
        status: Status,
        /// The frames timed, warm-up aside.
        frames: u32,
        /// The median time between GPU timestamps; empty if the device has none.
        gpu_median_ms: Option<f64>,
        /// The low end of the median's 95% confidence interval; empty below 6 frames.
        gpu_ci_low_ms: Option<f64>,
        /// Its high end.
        gpu_ci_high_ms: Option<f64>,
        /// The shortest frame.
        gpu_min_ms: Option<f64>,
        /// The mean.
        gpu_mean_ms: Option<f64>,
        /// The 95th percentile.
        gpu_p95_ms: Option<f64>,
        /// The 99th percentile.
        gpu_p99_ms: Option<f64>,
        /// The standard deviation.
        gpu_stddev_ms: Option<f64>,
        /// The median time from submission to completion, on the host's clock.
        wall_median_ms: Option<f64>,
        /// Fragment shader invocations in a frame, as the driver counts them, if it does.
        fragments: Option<u64>,
        /// The projection and format that the cost is relative to.
        baseline: String,
        /// The median, over the rounds, of this time over the baseline's in the same round.
        relative_cost: Option<f64>,
        /// The low end of its 95% confidence interval.
        relative_ci_low: Option<f64>,
        /// Its high end.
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
