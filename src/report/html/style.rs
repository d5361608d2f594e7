//! How lines and markers look. Colours are CSS variables, so that one drawing serves light and
//! dark; plotting crates write fixed colours.

use maud::{Markup, html};

/// How many lines a plot can tell apart.
pub const STYLES: usize = 10;

/// One line's look. Colour, dashes and marker all differ, and the first lines are wider and have
/// larger markers, so that lines which coincide do not hide each other.
#[derive(Clone, Copy, Debug)]
pub struct Style(pub usize);

impl Style {
    pub fn class(self) -> String {
        format!("s{}", self.0 % STYLES)
    }

    /// A line along `path`.
    pub fn line(self, path: &str) -> Markup {
        const WIDTHS: [f64; STYLES] = [2.4, 2.0, 1.8, 1.5, 1.5, 1.4, 1.3, 1.2, 1.2, 1.2];
        const DASHES: [&str; STYLES] =
            ["none", "11 6", "3 4", "8 3 2 3", "none", "5 3", "2 2", "12 3", "none", "1 3"];
        let index = self.0 % STYLES;
        html! { path.line d=(path) stroke-width=(WIDTHS[index]) stroke-dasharray=(DASHES[index]) {} }
    }

    /// A marker, with a tooltip if `tip` is not empty.
    pub fn marker(self, [x, y]: [f64; 2], tip: &str) -> Markup {
        const SHAPES: [&str; STYLES] = [
            "m-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0",
            "m-4-4h8v8h-8z",
            "m0-5 4.6 8h-9.2z",
            "m0-4 4 4-4 4-4-4z",
            "m0 5 4.6-8h-9.2z",
            "m-4-4 8 8m0-8-8 8",
            "m-5 0h10m-5-5v10",
            "m-2.5 0a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0-5 0",
            "m5 0-8 4.6v-9.2z",
            "m-5 0 8 4.6v-9.2z",
        ];
        html! {
            path.mark d=(format!("M{x} {y}{}", SHAPES[self.0 % STYLES])) {
                @if !tip.is_empty() { title { (tip) } }
            }
        }
    }

    /// The line and its marker, for a legend.
    pub fn line_key(self) -> Markup {
        html! { g class=(self.class()) { (self.line("M0 8H36")) (self.marker([18.0, 8.0], "")) } }
    }

    /// The marker alone, for a legend.
    pub fn marker_key(self) -> Markup {
        html! { g class=(self.class()) { (self.marker([26.0, 8.0], "")) } }
    }
}

/// A level line from `low` to `high` at the height `y`, with a stroke at each end.
pub fn whisker([low, high]: [f64; 2], y: f64) -> Markup {
    html! { path.whisker d=(format!("M{low} {}v8m0-4H{high}m0-4v8", y - 4.0)) {} }
}
