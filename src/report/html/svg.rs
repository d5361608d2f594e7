//! Axes, lines and markers. Colours are CSS variables, so that one drawing serves light and dark;
//! plotting crates write fixed colours.

use maud::{Markup, html};

use crate::text::show::{length_to, round_to, rounded};

pub const PLOT_CSS: &str = include_str!("plot.css");
/// Marks a file as one that depthbench wrote.
pub const GENERATOR: &str = "depthbench";
/// The width of a panel, in the units of its view box.
pub const WIDTH: f64 = 360.0;
/// How many lines a panel can tell apart.
pub const STYLES: usize = 8;

/// Maps values to positions.
#[derive(Clone, Copy, Debug)]
pub struct Axis {
    range: [f64; 2],
    pub span: [f64; 2],
    log: bool,
    lengths: bool,
}

impl Axis {
    /// An axis of lengths that holds `values`: logarithmic if they are all positive.
    pub fn of_lengths(values: impl IntoIterator<Item = f64>, span: [f64; 2]) -> Self {
        let [low, high] = bounds(values);
        let (log, range) = if low > 0.0 {
            let margin = (high / low).powf(0.03).max(if high < 10.0 * low { 3.2 } else { 1.0 });
            (true, [low / margin, high * margin])
        } else {
            (false, [low, high.max(low + 1e-9)])
        };
        Self { range, span, log, lengths: true }
    }

    /// A linear axis of times from zero.
    pub fn of_times(values: impl IntoIterator<Item = f64>, span: [f64; 2]) -> Self {
        Self { range: [0.0, 1.08 * bounds(values)[1].max(1e-9)], span, log: false, lengths: false }
    }

    /// The position of `value`, to a tenth of a unit.
    pub fn at(&self, value: f64) -> f64 {
        let [low, high] = self.range;
        let t = if self.log {
            (value / low).ln() / (high / low).ln()
        } else {
            (value - low) / (high - low)
        };
        tenth(self.span[0] + t * (self.span[1] - self.span[0]))
    }

    /// Round values along the axis, at most `most`, with their labels.
    fn ticks(&self, most: f64) -> Vec<(f64, String)> {
        let [low, high] = if self.log { self.range.map(f64::log10) } else { self.range };
        let least = (high - low) / most;
        let unit = 10f64.powf(least.log10().floor());
        let step = if self.log {
            least.ceil().max(1.0)
        } else {
            [1.0, 2.0, 5.0, 10.0]
                .map(|m| m * unit)
                .into_iter()
                .find(|s| *s >= least)
                .unwrap_or(unit)
        };
        let places = (0..=most as u32)
            .map(|i| ((low / step).ceil() + f64::from(i)) * step)
            .filter(|p| *p <= high);
        let values =
            places.map(|place| round_to(if self.log { 10f64.powf(place) } else { place }, 6));
        values
            .map(|v| (self.at(v), if self.lengths { length_to(v, 3) } else { rounded(v, 3) }))
            .collect()
    }

    /// Upright grid lines between `top` and `bottom`, labelled below, and the axis's `name`.
    pub fn across(&self, [top, bottom]: [f64; 2], name: &str) -> Markup {
        html! {
            @for (x, label) in self.ticks(5.0) {
                path.grid d=(format!("M{x} {top}V{bottom}")) {}
                text.middle x=(x) y=(bottom + 15.0) { (label) }
            }
            text.middle x=(self.span[0].midpoint(self.span[1])) y=(bottom + 31.0) { (name) }
        }
    }

    /// Level grid lines between `left` and `right`, labelled on the left.
    pub fn up(&self, [left, right]: [f64; 2]) -> Markup {
        html! {
            @for (y, label) in self.ticks(7.0) {
                path.grid d=(format!("M{left} {y}H{right}")) {}
                text.end x=(left - 5.0) y=(tenth(y + 4.0)) { (label) }
            }
        }
    }
}

fn bounds(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite.map(|v| [v, v]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or([1.0, 1.0])
}

/// Rounds a position, which keeps the page small.
pub fn tenth(value: f64) -> f64 {
    (value * 10.0).round() / 10.0
}

/// Cuts text that would run out of a drawing.
pub fn fit(text: &str, most: usize) -> String {
    if text.chars().count() > most {
        text.chars().take(most - 1).chain(['…']).collect()
    } else {
        text.to_owned()
    }
}

/// A drawing with a title, which scales to its box.
pub fn panel(title: &str, height: f64, content: &Markup) -> Markup {
    html! {
        svg viewBox=(format!("0 0 {WIDTH} {height}")) role="img" aria-label=(title) {
            text.title x="0" y="14" { (fit(title, 44)) }
            (content)
        }
    }
}

/// One line's look. Colour, dashes, width and marker all differ, and later lines are thinner and
/// have smaller markers, so that lines which coincide nest instead of hiding each other.
#[derive(Clone, Copy, Debug)]
pub struct Style(pub usize);

impl Style {
    pub fn class(self) -> String {
        format!("s{}", self.0 % STYLES)
    }

    /// A line along `path`.
    pub fn line(self, path: &str) -> Markup {
        const WIDTHS: [f64; STYLES] = [4.2, 3.0, 2.2, 1.5, 1.8, 1.4, 1.3, 1.2];
        const DASHES: [&str; STYLES] =
            ["none", "11 6", "3 4", "8 3 2 3", "none", "5 3", "2 2", "12 3"];
        let index = self.0 % STYLES;
        html! { path.line d=(path) stroke-width=(WIDTHS[index])
        stroke-dasharray=(DASHES[index]) {} }
    }

    /// A marker, with a tooltip if `tip` is not empty.
    pub fn marker(self, [x, y]: [f64; 2], filled: bool, tip: &str) -> Markup {
        const SHAPES: [&str; STYLES] = [
            "m-6.5 0a6.5 6.5 0 1 0 13 0a6.5 6.5 0 1 0-13 0",
            "m-4.2-4.2h8.4v8.4h-8.4z",
            "m0-5 4.6 8h-9.2z",
            "m0-4 4 4-4 4-4-4z",
            "m0 5 4.6-8h-9.2z",
            "m-4-4 8 8m0-8-8 8",
            "m-5 0h10m-5-5v10",
            "m-2.5 0a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0-5 0",
        ];
        html! {
            path.mark.filled[filled] d=(format!("M{x} {y}{}", SHAPES[self.0 % STYLES])) {
                @if !tip.is_empty() { title { (tip) } }
            }
        }
    }

    /// The line and its marker, 44 by 16, for a legend.
    pub fn sample(self) -> Markup {
        html! { g class=(self.class()) {
        (self.line("M0 8H44")) (self.marker([22.0, 8.0], false, "")) } }
    }
}

/// A legend of drawings 44 by 16 and their names.
pub fn legend<'a>(entries: impl IntoIterator<Item = (Markup, &'a str)>) -> Markup {
    html! {
        ul.legend {
            @for (drawing, name) in entries {
                li { svg width="44" height="16" aria-hidden="true" { (drawing) } (name) }
            }
        }
    }
}
