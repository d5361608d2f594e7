//! How each measured column is compared.
//!
//! The patterns here name every column, so a new one does not compile until it has a metric, or is
//! declared not to have one.

use crate::results::{FightingRow, PrecisionRow, Status, TimingRow};

/// What kind of number a metric is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    /// A length, of which more is worse.
    Length,
    /// The same without a unit.
    Number,
    /// A share of pixels, of which more is worse.
    Share,
    /// A number that is neither better nor worse when it rises.
    Neutral,
}

/// Under which rules a metric is compared. Under every rule, it must not become empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    Always,
    /// It is the worst of the trials. Between samples, a rare failure of large quads makes that chance.
    UnlessFailuresAreRare,
    /// It stands in for those.
    IfFailuresAreRare,
    /// It is too noisy for other samples, and for a threshold that is meant for the main figures.
    WithSameSamples,
    OnlyIfExact,
}

/// One number of a row.
#[derive(Clone, Copy, Debug)]
pub struct Metric {
    /// The column that it comes from.
    pub column: &'static str,
    /// What the output calls it.
    pub name: &'static str,
    pub value: Option<f64>,
    pub scale: Scale,
    pub when: When,
}

impl Metric {
    fn new(column: &'static str, value: Option<f64>, scale: Scale, when: When) -> Self {
        Self { column, name: column, value, scale, when }
    }

    fn named(self, name: &'static str) -> Self {
        Self { name, ..self }
    }

    /// A column that is worked out on the host, so that no driver can move it.
    fn computed(column: &'static str, value: Option<f64>) -> Self {
        Self::new(column, value, Scale::Neutral, When::OnlyIfExact)
    }
}

/// Metrics that say much the same, the most telling first. Only the first that differs is reported.
pub type Group = Vec<Metric>;

pub fn of_precision(row: &PrecisionRow) -> Vec<Group> {
    use {Scale::*, When::*};
    let PrecisionRow {
        // Rows are matched by these, and the status is compared first.
        case: _,
        distance: _,
        status,
        // Not compared: a file name, and words that follow from the rest.
        dump: _,
        reason: _,
        safe_gap,
        safe_gap_p99,
        safe_gap_p95,
        safe_gap_p95_ci_low,
        safe_gap_p95_ci_high,
        safe_gap_snapped,
        band_width,
        band_pixels,
        line_drawn,
        thinnest_wall,
        error_rms,
        error_p50,
        error_p99,
        error_max,
        error_max_steps,
        error_mean,
        drawn,
        leaked,
        ideal_step,
        clipped,
        samples,
        distance_min,
        distance_max,
    } = *row;
    // In a row that is not `ok` few pixels are drawn, and other samples give another error.
    let of_error = |when| if status == Status::Ok { when } else { WithSameSamples };
    // A sky beyond the far plane should not be drawn, and `leaked` judges that.
    let of_drawn = if status == Status::Clipped { OnlyIfExact } else { Always };
    let rest = |share: Option<f64>| share.map(|share| 1.0 - share);
    vec![
        vec![
            Metric::new("safe_gap", safe_gap, Length, UnlessFailuresAreRare),
            Metric::new("safe_gap_p99", safe_gap_p99, Length, Always),
            Metric::new("safe_gap_p95", safe_gap_p95, Length, of_error(Always)),
            Metric::new("safe_gap_snapped", safe_gap_snapped, Length, UnlessFailuresAreRare),
            Metric::new("band_width", band_width, Length, UnlessFailuresAreRare),
            Metric::new("band_pixels", band_pixels, Number, UnlessFailuresAreRare),
            Metric::new("safe_gap_p95_ci_high", safe_gap_p95_ci_high, Length, WithSameSamples),
            Metric::new("safe_gap_p95_ci_low", safe_gap_p95_ci_low, Length, WithSameSamples),
        ],
        vec![Metric::new("line_drawn", rest(line_drawn), Share, Always).named("line not drawn")],
        vec![Metric::new("thinnest_wall", thinnest_wall, Length, Always)],
        vec![
            Metric::new("error_rms", error_rms, Length, of_error(UnlessFailuresAreRare)),
            Metric::new("error_p50", error_p50, Length, of_error(IfFailuresAreRare)),
            Metric::new("error_p99", error_p99, Length, WithSameSamples),
            Metric::new("error_max", error_max, Length, WithSameSamples),
            Metric::new("error_max_steps", error_max_steps, Number, WithSameSamples),
            Metric::new("error_mean", error_mean, Length, WithSameSamples),
        ],
        vec![Metric::new("drawn", rest(drawn), Share, of_drawn).named("not drawn")],
        vec![Metric::new("leaked", leaked, Share, WithSameSamples)],
        vec![
            Metric::computed("ideal_step", ideal_step),
            Metric::computed("clipped", clipped),
            Metric::computed("samples", Some(samples as f64)),
            Metric::computed("distance_min", distance_min),
            Metric::computed("distance_max", distance_max),
        ],
    ]
}

pub fn of_fighting(row: &FightingRow) -> Vec<Group> {
    use {Scale::*, When::*};
    let FightingRow {
        // Rows are matched by these, and the status is compared first.
        case: _,
        distance: _,
        gap: _,
        status: _,
        // Not compared: words that follow from the rest.
        reason: _,
        tied,
        inverted,
        missing,
        speckled,
        clipped,
        samples,
        distance_min,
        distance_max,
    } = *row;
    vec![
        // Draw order can settle a tie, so a tie that becomes anything else that is wrong is worse.
        vec![
            Metric::new("tied", row.wrong(), Share, Always).named("wrong"),
            Metric::new("inverted", inverted, Share, WithSameSamples),
            Metric::new("missing", missing, Share, WithSameSamples),
            Metric::new("speckled", speckled, Share, WithSameSamples),
            Metric::new("tied", tied, Share, OnlyIfExact),
        ],
        vec![
            Metric::computed("clipped", clipped),
            Metric::computed("samples", Some(samples as f64)),
            Metric::computed("distance_min", distance_min),
            Metric::computed("distance_max", distance_max),
        ],
    ]
}

/// The median frame time by one clock, and its interval.
pub struct FrameTime {
    pub gpu: Option<f64>,
    pub wall: Option<f64>,
    pub interval: Option<[f64; 2]>,
}

pub fn of_timing(row: &TimingRow) -> FrameTime {
    let TimingRow {
        // Rows are matched by these, and the status is compared first.
        case: _,
        order: _,
        overdraw: _,
        shader_load: _,
        status: _,
        gpu_median_ms,
        gpu_ci_low_ms,
        gpu_ci_high_ms,
        wall_median_ms,
        // Not compared: other statistics of the same frames, and how those were sampled.
        frames: _,
        gpu_min_ms: _,
        gpu_mean_ms: _,
        gpu_p95_ms: _,
        gpu_p99_ms: _,
        gpu_stddev_ms: _,
        baseline: _,
        relative_cost: _,
        relative_ci_low: _,
        relative_ci_high: _,
        stopped: _,
        drift: _,
        drifting: _,
        outliers: _,
        repeats: _,
        slices: _,
        reason: _,
        // Not compared: it follows from the case.
        depth_bytes: _,
        // Not compared: Vulkan lets a driver count them as it likes.
        fragments: _,
    } = *row;
    let interval = gpu_ci_low_ms.zip(gpu_ci_high_ms).map(<[f64; 2]>::from);
    FrameTime { gpu: gpu_median_ms, wall: wall_median_ms, interval }
}
