//! A figure: a title, a plot, a legend and notes in one SVG drawing. Text is wrapped, never cut.

use maud::{Markup, PreEscaped, html};

use super::axis::Axis;
use crate::common::distinct;
use crate::report::snapping::Snapping;
use crate::text::show::{capitalised, counted, printable};

pub const PLOT_CSS: &str = include_str!("plot.css");
/// Marks a file as one that depthbench wrote.
pub const GENERATOR: &str = "depthbench";
/// The width of a figure, in the units of its view box.
pub const WIDTH: f64 = 360.0;
/// The room to the left of a plot for its labels, and to the right for half of the last label.
pub const PLOT_ACROSS: [f64; 2] = [62.0, WIDTH - 28.0];
/// The height that the labels and the name of a horizontal axis take.
pub const AXIS_HEIGHT: f64 = 40.0;
/// The width of a key in a legend, with the space after it.
const KEY_WIDTH: f64 = 44.0;

/// A kind of text.
#[derive(Clone, Copy)]
struct Font {
    class: &'static str,
    /// The size, or more for bold text, which is wider.
    size: f64,
    line_height: f64,
}

const TITLE: Font = Font { class: "title", size: 16.0, line_height: 18.0 };
const LABEL: Font = Font { class: "label", size: 12.0, line_height: 16.0 };
const NOTE: Font = Font { class: "small", size: 11.0, line_height: 14.0 };

/// The reader's font is not known, so these widths are those of a wide one, DejaVu Sans.
fn width_of(text: &str, font: Font) -> f64 {
    let of_character = |c: char| match c {
        'i' | 'j' | 'l' | ' ' | '.' | ',' | ':' | ';' | '\'' | '·' => 0.34,
        'f' | 'r' | 't' | '(' | ')' | '-' => 0.42,
        'm' | 'w' | 'M' | 'W' | '%' | '@' => 1.0,
        'a'..='z' | '0'..='9' | 'µ' => 0.64,
        _ if c.is_ascii() => 0.85,
        _ => 1.1,
    };
    font.size * text.chars().map(of_character).sum::<f64>()
}

/// `text` in lines that fit `width`. A word that is too long is broken. Every line but the last keeps
/// its final space, so that the lines together are the text.
fn wrapped(text: &str, font: Font, width: f64) -> Vec<String> {
    let mut lines = vec![String::new()];
    let text = printable(text);
    // A number stays with the word after it, which may be its unit.
    let words: Vec<_> = text.split_inclusive(' ').collect();
    let is_number = |word: &str| word.trim_end().parse::<f64>().is_ok();
    let words = words.chunk_by(|before, _| is_number(before)).map(<[_]>::concat);
    let words = words.flat_map(|word| match width_of(&word, font) {
        fits if fits <= width => vec![word],
        _ => word.chars().map(String::from).collect(),
    });
    for word in words {
        match lines.last_mut() {
            Some(last) if width_of(last, font) + width_of(word.trim_end(), font) <= width => {
                *last += &word
            }
            _ => lines.push(word),
        }
    }
    lines
}

/// A drawing that grows downward, as parts are added.
pub struct Figure {
    title: String,
    title_height: f64,
    parts: Vec<Markup>,
    height: f64,
}

impl Figure {
    pub fn new(title: &str) -> Self {
        let mut figure =
            Self { title: title.to_owned(), title_height: 0.0, parts: Vec::new(), height: 0.0 };
        figure.add_text(title, TITLE, 0.0);
        figure.title_height = figure.height;
        figure.height += 6.0;
        figure
    }

    /// A figure of `lines`, each a name with its snapping. The title says what they all have, and
    /// `add_notes_on_snapping` says it where they differ.
    pub fn with_snapping(subject: &str, details: &str, lines: &[(&str, Snapping)]) -> Self {
        match distinct(lines.iter().map(|(_, snapping)| *snapping))[..] {
            [Snapping::Unknown] | [] | [_, _, ..] => Self::new(&format!("{subject}{details}")),
            [only] => Self::new(&format!("{subject}, {only}{details}")),
        }
    }

    pub fn add_notes_on_snapping(&mut self, lines: &[(&str, Snapping)]) {
        let names_with = |kind: Snapping| -> Vec<_> {
            lines.iter().filter(|(_, own)| *own == kind).map(|(name, _)| *name).collect()
        };
        let mut kinds = distinct(lines.iter().map(|(_, snapping)| *snapping));
        kinds.sort_by_key(|kind| names_with(*kind).len());
        if let [rarer @ .., most_common] = &kinds[..]
            && !rarer.is_empty()
        {
            for kind in rarer {
                let names = names_with(*kind).join("; ");
                self.add_note(&format!("{}: {names}.", capitalised(&kind.to_string())));
            }
            self.add_note(&format!("All others are {most_common}."));
        }
    }

    fn add_text(&mut self, text: &str, font: Font, x: f64) {
        let lines = wrapped(text, font, WIDTH - x);
        let baseline = |line: usize| self.height + font.line_height * (line + 1) as f64 - 4.0;
        self.parts.push(html! {
            text class=(font.class) {
                @for (index, line) in lines.iter().enumerate() {
                    tspan x=(x) y=(baseline(index)) { (line) }
                }
            }
        });
        self.height += font.line_height * lines.len() as f64;
    }

    /// Adds a drawing whose top is at y = 0.
    pub fn add(&mut self, drawing: Markup, height: f64) {
        self.parts
            .push(html! { g transform=(format!("translate(0 {})", self.height)) { (drawing) } });
        self.height += height;
    }

    /// Adds an entry of the legend. Its key is up to 36 wide and 16 high.
    pub fn add_key(&mut self, key: Markup, name: &str) {
        self.add(html! { g.key { (key) } }, 0.0);
        self.add_text(name, LABEL, KEY_WIDTH);
    }

    pub fn add_note(&mut self, note: &str) {
        self.height += 2.0;
        self.add_text(note, NOTE, 0.0);
    }

    /// Adds a plot with a row for each name, along `axis`. A row's marks are centred on y = 0, and
    /// its name stands above them.
    pub fn add_rows(&mut self, axis: &Axis, axis_name: &str, rows: Vec<(String, Markup)>) {
        let top = self.height;
        let first_part = self.parts.len();
        for (name, marks) in rows {
            self.add_text(&name, LABEL, 0.0);
            self.height += 6.0;
            self.add(html! { path.grid d=(format!("M0 0H{}", axis.span[1])) {} (marks) }, 8.0);
        }
        self.parts.insert(first_part, axis.across([top, self.height], axis_name));
        self.height += AXIS_HEIGHT;
    }

    fn html(&self) -> Markup {
        html! {
            figure {
                svg viewBox=(format!("0 0 {WIDTH} {}", self.height + 4.0)) role="img"
                    aria-label=(self.title) { @for part in &self.parts { (part) } }
            }
        }
    }
}

/// Some figures, and how many more there would be.
#[derive(Default)]
pub struct Figures {
    pub drawn: Vec<Figure>,
    pub left_out: usize,
}

impl Figures {
    /// Draws the first `most` of `items`.
    pub fn of<T>(items: &[T], most: usize, draw: impl Fn(&T) -> Figure) -> Self {
        let drawn = items.iter().take(most).map(draw).collect();
        Self { drawn, left_out: items.len().saturating_sub(most) }
    }

    fn note(&self) -> Option<String> {
        let figures = counted(self.left_out, "more figure");
        (self.left_out > 0)
            .then(|| format!("This leaves out {figures}; the CSV files have all rows."))
    }

    /// The figures side by side; `None` if there are none. All but the first `open` are folded away.
    pub fn html(&self, open: usize) -> Option<Markup> {
        let (first, rest) = self.drawn.split_at(open.min(self.drawn.len()));
        let panels = |figures: &[Figure]| html! { div.panels { @for f in figures { (f.html()) } } };
        let all = html! {
            (panels(first))
            @if !rest.is_empty() {
                details { summary { (counted(rest.len(), "more figure")) } (panels(rest)) }
            }
            @if let Some(note) = self.note() { p.warning { (note) } }
        };
        (!self.drawn.is_empty()).then_some(all)
    }
}

/// An SVG file with the figures of all `groups`, three across, over the lines of a caption.
pub fn standalone(groups: &[Figures], caption: &[String]) -> Markup {
    const MARGIN: f64 = 16.0;
    const ACROSS: usize = 3;
    let figures: Vec<_> = groups.iter().flat_map(|group| &group.drawn).collect();
    let are_single = groups.iter().all(|group| group.drawn.len() <= 1);
    let rows: Vec<Vec<&Figure>> = if are_single {
        figures.chunks(ACROSS).map(<[_]>::to_vec).collect()
    } else {
        groups.iter().flat_map(|group| group.drawn.chunks(ACROSS)).map(Vec::from_iter).collect()
    };
    let columns = rows.iter().map(Vec::len).max().unwrap_or(1);
    let width = columns as f64 * (WIDTH + MARGIN) + MARGIN;
    let mut parts = Vec::new();
    let mut top = MARGIN;
    for row in rows {
        // The plots of a row start at one height, however many lines their titles have.
        top += row.iter().map(|figure| figure.title_height).fold(0.0, f64::max);
        for (column, figure) in row.iter().enumerate() {
            let left = MARGIN + column as f64 * (WIDTH + MARGIN);
            let place = format!("translate({left} {})", top - figure.title_height);
            parts.push(html! { g transform=(place) { @for part in &figure.parts { (part) } } });
        }
        top += row.iter().map(|figure| figure.height - figure.title_height).fold(0.0, f64::max)
            + MARGIN;
    }
    let notes = caption.iter().cloned().chain(groups.iter().find_map(Figures::note));
    for line in notes.flat_map(|note| wrapped(&note, NOTE, width - 2.0 * MARGIN)) {
        top += NOTE.line_height;
        parts.push(html! { text class=(NOTE.class) x=(MARGIN) y=(top - 4.0) { (line) } });
    }
    let height = top + MARGIN;
    html! {
        svg xmlns="http://www.w3.org/2000/svg" data-generator=(GENERATOR) width=(width)
            height=(height) viewBox=(format!("0 0 {width} {height}")) {
            style { (PreEscaped(PLOT_CSS)) }
            rect.paper width="100%" height="100%" {}
            @for part in parts { (part) }
        }
    }
}
