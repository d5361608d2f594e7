//! The axes of a plot.

use maud::{Markup, html};

use crate::text::show::{length_to, round_to, rounded};

/// Positive values that span more than this factor get a logarithmic axis. Lengths always do.
const LOG_ABOVE: f64 = 30.0;
/// A logarithmic axis spans at least this factor, so that it has several ticks.
const LEAST_LOG_SPAN: f64 = 4.0;
/// The share of a logarithmic axis that is kept for a value of 0, if there is one.
const ROOM_FOR_ZERO: f64 = 0.18;
/// Where in that part 0 stands.
const PLACE_OF_ZERO: f64 = 0.04;

/// The room that a label such as `200 mm` takes.
const LABEL_WIDTH: f64 = 52.0;
const LABEL_HEIGHT: f64 = 14.0;

/// Maps values to positions.
#[derive(Clone, Copy, Debug)]
pub struct Axis {
    range: [f64; 2],
    /// The positions of its two ends.
    pub span: [f64; 2],
    is_log: bool,
    /// Whether 0 has a place of its own, before the logarithmic part.
    has_zero: bool,
    is_of_lengths: bool,
}

impl Axis {
    /// An axis of lengths that holds `values`.
    pub fn of_lengths(values: impl IntoIterator<Item = f64>, span: [f64; 2]) -> Self {
        Self::new(values.into_iter().collect(), span, true)
    }

    /// The same for any other numbers.
    pub fn of_numbers(values: impl IntoIterator<Item = f64>, span: [f64; 2]) -> Self {
        Self::new(values.into_iter().collect(), span, false)
    }

    /// A linear axis of times from zero.
    pub fn of_times(values: impl IntoIterator<Item = f64>, span: [f64; 2]) -> Self {
        let most = bounds(values).map_or(1.0, |[_, most]| most.max(1e-9));
        Self {
            range: [0.0, 1.08 * most],
            span,
            is_log: false,
            has_zero: false,
            is_of_lengths: false,
        }
    }

    fn new(values: Vec<f64>, span: [f64; 2], is_of_lengths: bool) -> Self {
        let [low, high] = bounds(values.iter().copied()).unwrap_or([1.0, 1.0]);
        let least_positive = bounds(values.into_iter().filter(|v| *v > 0.0)).map_or(high, |b| b[0]);
        let is_wide = high > LOG_ABOVE * least_positive;
        let is_log = (low > 0.0 && is_of_lengths) || (low >= 0.0 && is_wide);
        let range = if is_log {
            let ratio = high / least_positive;
            let margin = ratio.powf(0.04).max((LEAST_LOG_SPAN / ratio).sqrt());
            [least_positive / margin, high * margin]
        } else {
            let margin = if high > low { 0.04 * (high - low) } else { low.abs().max(1.0) };
            [low - margin, high + margin]
        };
        Self { range, span, is_log, has_zero: is_log && low == 0.0, is_of_lengths }
    }

    /// The position of `value`, to a tenth of a unit.
    pub fn at(&self, value: f64) -> f64 {
        let [low, high] = self.range;
        let start = if self.has_zero { ROOM_FOR_ZERO } else { 0.0 };
        let along = if !self.is_log {
            (value - low) / (high - low)
        } else if value > 0.0 {
            start + (1.0 - start) * (value / low).ln() / (high / low).ln()
        } else {
            PLACE_OF_ZERO
        };
        tenth(self.span[0] + along * (self.span[1] - self.span[0]))
    }

    /// The text of a value on this axis.
    pub fn text(&self, value: f64) -> String {
        if self.is_of_lengths { length_to(value, 4) } else { rounded(value, 4) }
    }

    /// Round values along the axis: at most `most`, and on a logarithmic one at least `room` apart.
    fn ticks(&self, most: usize, room: f64) -> Vec<f64> {
        let [low, high] = self.range;
        let is_inside = |value: &f64| (low..=high).contains(value);
        if !self.is_log {
            let least = (high - low) / most as f64;
            let unit = 10f64.powf(least.log10().floor());
            let step = [1.0, 2.0, 5.0].map(|m| m * unit).into_iter().find(|step| *step >= least);
            let step = step.unwrap_or(10.0 * unit);
            let tick =
                |index: usize| round_to(((low / step).ceil() + index as f64) * step, 6) + 0.0;
            return (0..=most).map(tick).filter(is_inside).collect();
        }
        let most = if self.has_zero { most - 2 } else { most };
        let powers = low.log10().floor() as i32..=high.log10().ceil() as i32;
        let with = |factors: &[f64], stride: i32| -> Vec<f64> {
            let powers = powers.clone().filter(|power| power % stride == 0);
            let ticks = powers.flat_map(|power| factors.iter().map(move |f| f * 10f64.powi(power)));
            ticks.map(|tick| round_to(tick, 2)).filter(is_inside).collect()
        };
        let dense = [&[1.0, 2.0, 3.0, 5.0][..], &[1.0, 2.0, 5.0], &[1.0, 3.0]].map(|f| with(f, 1));
        let mut choices = dense.into_iter().chain((1..200).map(|stride| with(&[1.0], stride)));
        let has_room = |pair: &[f64]| (self.at(pair[1]) - self.at(pair[0])).abs() >= room;
        let fits = |ticks: &Vec<f64>| ticks.len() <= most && ticks.windows(2).all(has_room);
        let ticks = choices.find(fits).unwrap_or_default();
        self.has_zero.then_some(0.0).into_iter().chain(ticks).collect()
    }

    /// Upright grid lines between `top` and `bottom`, labelled below, and the axis's `name`.
    pub fn across(&self, [top, bottom]: [f64; 2], name: &str) -> Markup {
        html! {
            g.x-axis {
                @for tick in self.ticks(5, LABEL_WIDTH) {
                    @let x = self.at(tick);
                    path.grid d=(format!("M{x} {top}V{bottom}")) {}
                    text.middle x=(x) y=(bottom + 15.0) { (self.text(tick)) }
                }
            }
            text.middle x=(self.span[0].midpoint(self.span[1])) y=(bottom + 31.0) { (name) }
        }
    }

    /// Level grid lines between `left` and `right`, labelled on the left.
    pub fn up(&self, [left, right]: [f64; 2]) -> Markup {
        html! {
            g.y-axis {
                @for tick in self.ticks(8, LABEL_HEIGHT) {
                    @let y = self.at(tick);
                    path.grid d=(format!("M{left} {y}H{right}")) {}
                    text.end x=(left - 5.0) y=(tenth(y + 4.0)) { (self.text(tick)) }
                }
            }
        }
    }
}

/// The least and the greatest of the finite values.
fn bounds(values: impl IntoIterator<Item = f64>) -> Option<[f64; 2]> {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite.map(|v| [v, v]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

/// Rounds a position, which keeps the page small.
pub fn tenth(value: f64) -> f64 {
    (value * 10.0).round() / 10.0
}
