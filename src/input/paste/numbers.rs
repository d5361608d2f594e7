//! Chooses the sixteen entries among the numbers of a paste.

use glam::DVec3;

use super::tokens::{Token, tokens};
use super::{Misfit, StorageOrder, diagnose, readings};
use crate::text::parse::Parsed;
use crate::text::show;

/// The most numbers before the entries, or after them, that can be passed over.
const MOST_AROUND: usize = 8;
/// The most indices and offsets that can stand beside each row or each entry.
const MOST_BESIDE: usize = 3;

/// Sixteen numbers in the order in which they were written.
#[derive(Clone, Debug, PartialEq)]
pub struct PastedMatrix {
    pub numbers: [f64; 16],
    /// The digits of each, as written; `None` if the numbers were never text.
    pub(super) digits: Option<Box<[String; 16]>>,
    /// Numbers of the text that were taken for indices, sizes or offsets, without being sure.
    pub ignored: Vec<f64>,
}

/// Where the camera of a view-projection is, in the unit of the matrix.
#[derive(Clone, Copy, Debug)]
pub struct View {
    /// An orthographic matrix does not say.
    pub eye: Option<DVec3>,
    pub direction: DVec3,
}

impl PastedMatrix {
    /// Numbers that have lost no digits.
    pub fn exact(numbers: [f64; 16]) -> Self {
        Self { numbers, digits: None, ignored: Vec::new() }
    }

    /// Under perspective, clip w has no constant part, in either storage order.
    pub fn is_orthographic(&self) -> bool {
        let view = self.view(None);
        view.map_or(self.numbers[15].abs() > 1e-6, |view| view.eye.is_none())
    }

    /// If the numbers are a view-projection: the camera that they hold.
    pub fn view(&self, order: Option<StorageOrder>) -> Option<View> {
        readings(&self.numbers, order).err()?;
        match diagnose(&self.numbers, order)?.misfit {
            Misfit::ViewProjection { eye, direction } => Some(View { eye, direction }),
            _ => None,
        }
    }

    /// Finds the entries in `text`. If other numbers remain beside them, it takes the one choice
    /// that gives a matrix which it knows, and refuses if there are more.
    pub fn parse(text: &str) -> Parsed<Self> {
        let all = tokens(text)?;
        let plain: Vec<_> = all.iter().filter(|token| !token.looks_like_index).collect();
        if let Some(intrinsics) =
            camera_intrinsics(&plain.iter().map(|token| token.value).collect::<Vec<_>>())
        {
            return Err(format!(
                "these numbers are camera intrinsics in pixels, and no projection matrix; use \
                 --intrinsics {} with --size, --near and --far",
                show::numbers(&intrinsics)
            ));
        }
        for tokens in [plain.clone(), all.iter().collect()] {
            if let Some(matrix) = Self::of(&tokens, Vec::new()) {
                return Ok(matrix);
            }
        }
        let mut choices = choices(&plain);
        let is_projection = |choice: &Self| readings(&choice.numbers, None).is_ok();
        if choices.iter().any(is_projection) {
            choices.retain(is_projection);
        } else if choices.len() > 1 {
            choices.retain(|choice| diagnose(&choice.numbers, None).is_some());
        }
        match &choices[..] {
            [only] => Ok(only.clone()),
            [] => Err(format!(
                "found {} numbers, and a matrix has 16; paste all four rows of one matrix, with \
                 decimal points rather than commas",
                plain.len()
            )),
            [first, second, ..] => Err(format!(
                "found {} numbers, and it is ambiguous which 16 are the matrix: {} or {}; paste \
                 only those",
                plain.len(),
                show::numbers(&first.numbers),
                show::numbers(&second.numbers)
            )),
        }
    }

    fn of(tokens: &[&Token], ignored: Vec<f64>) -> Option<Self> {
        let tokens = <&[&Token; 16]>::try_from(tokens).ok()?;
        let digits = Some(Box::new(tokens.map(|token| token.text.clone())));
        Some(Self { numbers: tokens.map(|token| token.value), digits, ignored })
    }

    /// Tells the user which numbers were left out, if any were.
    pub fn note(&self) -> Option<String> {
        (!self.ignored.is_empty()).then(|| {
            let ignored = show::numbers(&self.ignored);
            format!(
                "these numbers of the paste were taken for indices, sizes or offsets: {ignored}"
            )
        })
    }
}

/// fx, fy, cx and cy, if `numbers` are a camera matrix of 3x3, or one that is padded to 3x4 or 4x4.
fn camera_intrinsics(numbers: &[f64]) -> Option<[f64; 4]> {
    let (rows, columns) =
        [(3, 3), (3, 4), (4, 4)].into_iter().find(|(r, c)| r * c == numbers.len())?;
    [[columns, 1], [1, rows]].into_iter().find_map(|[down, right]| {
        let at = |row: usize, column: usize| numbers[row * down + column * right];
        let found = [at(0, 0), at(1, 1), at(0, 2), at(1, 2)];
        let has_the_form = [at(1, 0), at(2, 0), at(2, 1), at(2, 2)] == [0.0, 0.0, 0.0, 1.0];
        // No projection has such large entries.
        (has_the_form && found.iter().all(|pixels| *pixels > 8.0)).then_some(found)
    })
}

/// The different matrices that are left when counts are dropped from `tokens`.
fn choices(tokens: &[&Token]) -> Vec<PastedMatrix> {
    // A console may show the entries twice: in a preview, and one by one.
    if let Some((preview, expanded)) = tokens.split_at_checked(16)
        && expanded.len() == 16
        && preview.iter().zip(expanded).all(|(a, b)| a.value == b.value)
    {
        return PastedMatrix::of(expanded, Vec::new()).into_iter().collect();
    }
    let is_break = |at: usize| at == 0 || tokens.get(at).is_none_or(|token| !token.continues_list);
    let mut found: Vec<PastedMatrix> = Vec::new();
    for start in 0..=MOST_AROUND.min(tokens.len()) {
        for end in tokens.len().saturating_sub(MOST_AROUND).max(start)..=tokens.len() {
            let around = || tokens[..start].iter().chain(&tokens[end..]);
            if !is_break(start) || !is_break(end) || !around().all(|token| token.is_count()) {
                continue;
            }
            for (entries, beside) in without_columns_of_counts(&tokens[start..end]) {
                let ignored = around().chain(&beside).map(|token| token.value).collect();
                let choice = PastedMatrix::of(&entries, ignored);
                found.extend(
                    choice.filter(|new| found.iter().all(|old| old.numbers != new.numbers)),
                );
            }
        }
    }
    found
}

/// Takes `tokens` as a table of 4 lines with 4 entries each, or of 16 lines with one. Gives the
/// entries and the other numbers, for each way in which those others are columns of counts.
fn without_columns_of_counts<'a>(tokens: &[&'a Token]) -> Vec<(Vec<&'a Token>, Vec<&'a Token>)> {
    let mut ways = Vec::new();
    for (lines, entries) in [(4, 4), (16, 1)] {
        let width = tokens.len() / lines;
        if !tokens.len().is_multiple_of(lines)
            || !(entries..=entries + MOST_BESIDE).contains(&width)
        {
            continue;
        }
        // Indices and offsets rise evenly. A size is the same in every line, and is not 0.
        let holds_counts = |column: usize| {
            let cells: Vec<_> = tokens.iter().skip(column).step_by(width).collect();
            let step = cells[1].value - cells[0].value;
            (step > 0.0 || (step == 0.0 && cells[0].value > 0.0))
                && cells.iter().all(|cell| cell.is_count())
                && cells.windows(2).all(|pair| pair[1].value - pair[0].value == step)
        };
        for first in 0..=width - entries {
            let is_entry = |column: usize| (first..first + entries).contains(&column);
            if (0..width).all(|column| is_entry(column) || holds_counts(column)) {
                let of_kind = |entry: bool| {
                    (0..tokens.len())
                        .filter(|i| is_entry(i % width) == entry)
                        .map(|i| tokens[i])
                        .collect()
                };
                ways.push((of_kind(true), of_kind(false)));
            }
        }
    }
    ways
}
