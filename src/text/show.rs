//! Numbers and users' text, made fit to be read.

use comfy_table::{CellAlignment, Table, presets};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// The shortest text that reads back as exactly `value`.
pub fn number(value: f64) -> String {
    if value == 0.0 || (1e-4..1e9).contains(&value.abs()) {
        format!("{}", value + 0.0)
    } else {
        format!("{value:e}")
    }
}

/// Comma-separated numbers, each exact.
pub fn numbers(values: &[f64]) -> String {
    values.iter().map(|&value| number(value)).collect::<Vec<_>>().join(",")
}

/// Rounds to `digits` significant digits.
pub fn round_to(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value)
}

/// A number to `digits` significant digits.
pub fn rounded(value: f64, digits: usize) -> String {
    number(round_to(value, digits))
}

/// A length to three digits in the unit that suits it: `12.2 µm`, `1.5 km`.
pub fn length(metres: f64) -> String {
    length_to(metres, 3)
}

/// A length to `digits` digits in the unit that suits it.
pub fn length_to(metres: f64, digits: usize) -> String {
    const UNITS: [(f64, &str); 5] =
        [(1e3, "km"), (1.0, "m"), (1e-3, "mm"), (1e-6, "µm"), (1e-9, "nm")];
    let metres = round_to(metres, digits);
    match UNITS.iter().find(|(size, _)| (*size..1e8).contains(&metres.abs())) {
        Some((size, unit)) => format!("{} {unit}", rounded(metres / size, digits)),
        None if metres.is_infinite() => "infinity".to_owned(),
        None if metres == 0.0 => "0 m".to_owned(),
        None => format!("{metres:e} m"),
    }
}

/// A share as a percentage. Only none is `0%`, and only all is `100%`.
pub fn percent(share: f64) -> String {
    match round_to(share * 100.0, if share < 0.1 { 2 } else { 3 }) {
        shown if shown == 100.0 && share < 1.0 => ">99.9%".to_owned(),
        shown => format!("{}%", number(shown)),
    }
}

/// `1 row`, `2 rows`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `a`, `a and b`, `a, b and c`.
pub fn listed(items: &[&str]) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}

/// One part in `parts`, to two digits: `1/8,000`.
pub fn one_in(parts: f64) -> String {
    let digits = rounded(parts, 2);
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return format!("1/{digits}");
    }
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!("1/{}", groups.join(","))
}

/// `text` with a capital first letter, unless its first word is a name such as `three.js`.
pub fn capitalised(text: &str) -> String {
    let first_word = text.split([' ', ',']).next().unwrap_or_default();
    let mut text = text.to_owned();
    if let Some(first) = text.get_mut(..1).filter(|_| !first_word.contains('.')) {
        first.make_ascii_uppercase();
    }
    text
}

/// `text` in lines of at most `width` characters. A number stays with the word after it.
pub fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut rest: Vec<char> = text.trim().chars().collect();
    while rest.len() > width {
        let is_break = |at: &usize| {
            rest[*at] == ' ' && !(rest[at - 1].is_ascii_digit() && rest[at + 1].is_alphabetic())
        };
        let end = (1..=width).rev().find(is_break).unwrap_or(width);
        lines.push(rest.drain(..end).collect());
        rest.drain(..rest.iter().take_while(|c| **c == ' ').count());
    }
    lines.extend((!rest.is_empty()).then(|| rest.into_iter().collect()));
    lines
}

/// The name of a case, with what sets it apart: `reversed d32f (near 1, tilt 0)`.
pub fn case_name(projection_and_format: &str, details: &str) -> String {
    match details {
        "" => projection_and_format.to_owned(),
        _ => format!("{projection_and_format} ({details})"),
    }
}

/// The name of a device, marked if it is software.
pub fn device_name(name: &str, is_software: bool) -> String {
    format!("{name}{}", if is_software { ", a software device" } else { "" })
}

/// Whether a terminal or an editor obeys `c`: it is a control, or changes the direction of text.
fn steers(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `json` with an escape for each such character that JSON allows to stand as it is.
pub fn with_json_escapes(json: &str) -> String {
    let mut out = String::with_capacity(json.len());
    for c in json.chars() {
        if steers(c) && c != '\n' {
            out += &format!("\\u{:04x}", u32::from(c));
        } else {
            out.push(c);
        }
    }
    out
}

/// One line of text that cannot steer a terminal: control characters become visible escapes.
pub fn printable(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        if steers(c) {
            out.extend(c.escape_default());
        } else {
            out.push(c);
        }
    }
    out
}

/// Like [`printable`], but line breaks stay.
pub fn printable_lines(text: &str) -> String {
    text.split('\n').map(printable).collect::<Vec<_>>().join("\n")
}

/// A user's value inside a message, cut short if it is long.
pub fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(80).collect();
    format!("`{}{}`", printable(&shown), if shown.len() < text.len() { "…" } else { "" })
}

/// Text that Markdown shows as it is.
pub fn markdown(text: &str) -> String {
    let mut out = String::new();
    for c in printable(text).chars() {
        match c {
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '&' => out.push_str("&amp;"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '!' | '@' | '$' => {
                out.extend(['\\', c]);
            }
            _ => out.push(c),
        }
    }
    out
}

/// A command line that this system's shells split back into `words`.
pub fn command_line<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    let quote = if cfg!(windows) { quote_for_windows } else { quote_for_posix };
    words.into_iter().map(quote).collect::<Vec<_>>().join(" ")
}

fn is_plain(word: &str, also: &str) -> bool {
    let plain = |c: char| c.is_ascii_alphanumeric() || "-+_.,:/=".contains(c) || also.contains(c);
    !word.is_empty() && word.chars().all(plain)
}

fn quote_for_posix(word: &str) -> String {
    match shlex::try_quote(word) {
        _ if is_plain(word, "") => word.to_owned(),
        Ok(quoted) => quoted.into_owned(),
        Err(_) => printable(word),
    }
}

/// For cmd and PowerShell, where a backslash is plain. No quoting hides `%` from the first and `$`
/// from the second in a way that both understand.
fn quote_for_windows(word: &str) -> String {
    if is_plain(word, "\\") {
        return word.to_owned();
    }
    // A backslash before the closing quote would escape it. A slash ends a path just as well.
    let word = word.strip_suffix('\\').map_or(word.to_owned(), |start| format!("{start}/"));
    format!("\"{}\"", word.replace('"', "\"\""))
}

/// A bar of `steps` steps. It shows only on a terminal, and goes when it is dropped.
pub fn progress_bar(steps: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg:32!} {wide_bar} {percent:>3}% {elapsed:>4}");
    let bar = ProgressBar::new(steps.max(1))
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_finish(ProgressFinish::AndClear)
        .with_message("starting");
    bar.enable_steady_tick(std::time::Duration::from_millis(250));
    bar
}

/// Cells of text under a header, for a terminal, for Markdown or for HTML.
#[derive(Clone, Debug, Default)]
pub struct Grid {
    /// The names of the columns.
    pub header: Vec<String>,
    /// The cells.
    pub rows: Vec<Vec<String>>,
    /// How many leading columns hold words; the rest hold numbers and align right.
    pub labels: usize,
}

impl Grid {
    /// An empty grid.
    pub fn new(labels: usize, header: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { header: header.into_iter().map(Into::into).collect(), rows: Vec::new(), labels }
    }

    /// Names and their values, with no header.
    pub fn of_facts<'a>(facts: impl IntoIterator<Item = (&'a str, String)>) -> Self {
        let rows = facts.into_iter().map(|(name, value)| vec![name.to_owned(), value]).collect();
        Self { header: Vec::new(), rows, labels: 2 }
    }

    /// The same cells in grids that are each at most `width` characters wide, where that can be
    /// done. Each repeats the columns of words. The other columns stay together in groups of `group`.
    pub fn split_to_fit(&self, width: usize, group: usize) -> Vec<Self> {
        let lines = || std::iter::once(&self.header).chain(&self.rows);
        let width_of = |columns: std::ops::Range<usize>| -> usize {
            let widest =
                |at| lines().filter_map(|line| Some(line.get::<usize>(at)?.chars().count())).max();
            columns.map(|at| widest(at).unwrap_or(0) + 2).sum()
        };
        let room = width.saturating_sub(width_of(0..self.labels));
        let mut grids = Vec::new();
        let mut start = self.labels;
        while start < self.header.len() {
            let mut end = start + group;
            while end < self.header.len() && width_of(start..end + group) <= room {
                end += group;
            }
            let part = |line: &Vec<String>| -> Vec<_> {
                let numbers = line.iter().take(end).skip(start);
                line.iter().take(self.labels).chain(numbers).cloned().collect()
            };
            let rows = self.rows.iter().map(part).collect();
            grids.push(Self { header: part(&self.header), rows, labels: self.labels });
            start = end;
        }
        grids
    }

    /// Aligned columns without borders.
    pub fn plain(&self) -> String {
        let mut table = Table::new();
        table.load_style(presets::NOTHING);
        for row in std::iter::once(&self.header).chain(&self.rows).filter(|row| !row.is_empty()) {
            table.add_row(row.iter().map(|cell| printable(cell)));
        }
        for (index, column) in table.column_iter_mut().enumerate() {
            column.set_padding((2, 0));
            if index >= self.labels {
                column.set_cell_alignment(CellAlignment::Right);
            }
        }
        table.trim_fmt() + "\n"
    }

    /// A Markdown table.
    pub fn markdown(&self) -> String {
        let line = |cells: &[String]| {
            format!("| {} |\n", cells.iter().map(|c| markdown(c)).collect::<Vec<_>>().join(" | "))
        };
        let rule = (0..self.header.len()).map(|i| if i < self.labels { "---|" } else { "--:|" });
        let body: String = self.rows.iter().map(|row| line(row)).collect();
        format!("{}|{}\n{body}", line(&self.header), rule.collect::<String>())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_windows_path_keeps_its_single_backslashes() {
        let quoted = [r"results\2026", r"C:\my runs\a", r"a&b\"].map(quote_for_windows);
        assert_eq!(quoted, [r"results\2026", r#""C:\my runs\a""#, r#""a&b/""#]);
    }

    #[test]
    fn lengths_take_the_unit_that_suits_them() {
        for (metres, text) in [
            (1.22e-5, "12.2 µm"),
            (0.9999, "1 m"),
            (2100.0, "2.1 km"),
            (-0.03, "-30 mm"),
            (1e16, "1e16 m"),
            (2e-11, "2e-11 m"),
        ] {
            assert_eq!(length(metres), text);
        }
    }

    #[test]
    fn a_share_never_rounds_to_none_or_all() {
        assert_eq!([0.0, 0.00024, 0.99999, 1.0].map(percent), ["0%", "0.024%", ">99.9%", "100%"]);
    }

    #[test]
    fn control_characters_and_markup_are_disarmed() {
        assert_eq!(printable("a\x1b[2J\n\u{9b}"), "a\\u{1b}[2J\\n\\u{9b}");
        assert_eq!(markdown("<b>|[x]"), "&lt;b&gt;\\|\\[x\\]");
    }
}
