//! Labelled paragraphs that fit the width of a terminal, with or without colour.

use anstyle::{AnsiColor, Style};

use crate::text::show::{capitalised, printable, wrapped};

const COLUMNS: usize = 100;
const LABEL_WIDTH: usize = 8;
/// Code and flags are indented by this much more than text.
const CODE_INDENT: usize = 2;
pub const CODE_WIDTH: usize = COLUMNS - LABEL_WIDTH - CODE_INDENT;

const LABEL: Style = Style::new().bold();
const CODE: Style = AnsiColor::Cyan.on_default();

/// Lines of styled text.
#[derive(Default)]
pub struct Layout {
    lines: Vec<Vec<(Style, String)>>,
}

impl Layout {
    pub fn line_count(&self) -> usize {
        self.lines.len()
    }

    pub fn blank_line(&mut self) {
        self.lines.push(Vec::new());
    }

    /// Text over the whole width.
    pub fn unlabelled(&mut self, style: Style, text: &str) {
        let lines = wrapped(&printable(text), COLUMNS);
        self.lines.extend(lines.into_iter().map(|line| vec![(style, line)]));
    }

    /// Text with `label` to the left of its first line.
    pub fn paragraph(&mut self, mut label: &str, text: &str) {
        for line in wrapped(&printable(text), COLUMNS - LABEL_WIDTH) {
            self.lines.push(vec![(LABEL, format!("{label:LABEL_WIDTH$}")), (Style::new(), line)]);
            label = "";
        }
    }

    /// One cure with its price. The first of a list has the label `Do`.
    pub fn cure(&mut self, label: &str, advice: &str, price: &str) {
        self.paragraph(label, &format!("{} ({price}).", capitalised(advice)));
    }

    pub fn note(&mut self, text: &str) {
        self.paragraph("Note", &format!("{}.", capitalised(text)));
    }

    /// Code or flags, under the paragraph that they belong to.
    pub fn code(&mut self, text: &str) {
        let own_indent = text.len() - text.trim_start_matches(' ').len();
        let indent = " ".repeat(LABEL_WIDTH + CODE_INDENT + own_indent);
        for line in wrapped(&printable(text), CODE_WIDTH.saturating_sub(own_indent)) {
            self.lines.push(vec![(Style::new(), indent.clone()), (CODE, line)]);
        }
    }

    pub fn text(&self, with_colour: bool) -> String {
        let piece = |(style, text): &(Style, String)| {
            if with_colour { format!("{style}{text}{style:#}") } else { text.clone() }
        };
        self.lines.iter().map(|line| line.iter().map(piece).collect::<String>() + "\n").collect()
    }
}
