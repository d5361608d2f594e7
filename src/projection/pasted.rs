//! Sixteen numbers, as they come out of source code, a debugger or a console.

use glam::DMat4;

use super::{Clip, Handedness, Lens};
use crate::text::names::named;
use crate::text::parse::{self, Parsed};
use crate::text::show::quoted;

named! {
    /// How the sixteen numbers lay out a matrix for column vectors.
    pub enum Order as "storage order" {
        RowMajor = "row-major" | "rows" | "row",
        ColumnMajor = "column-major" | "columns" | "column",
    }
}

impl Order {
    /// The matrix that `numbers` spell in this order.
    pub fn matrix(self, numbers: &[f64; 16]) -> DMat4 {
        let columns = DMat4::from_cols_array(numbers);
        if self == Self::RowMajor { columns.transpose() } else { columns }
    }
}

/// Picks out the numbers. Brackets, separators, comments, `f` suffixes, names such as `mat4`, and
/// array sizes such as `m[16]` are passed over; anything else is an error.
pub fn numbers(text: &str) -> Parsed<[f64; 16]> {
    let code: Vec<_> = text.lines().map(|line| line.split("//").next().unwrap_or(line)).collect();
    let code = without_subscripts(&code.join("\n").replace('−', "-"));
    // What stands before an assignment is a declaration, whose type may hold numbers.
    let code = code
        .split_once('=')
        .filter(|_| code.matches('=').count() == 1)
        .map_or(&*code, |(_, value)| value);
    let mut values = Vec::new();
    for word in code.split(|c: char| c.is_whitespace() || ",;[](){}<>|=:&\"'".contains(c)) {
        let is_name = word.starts_with(|c: char| c.is_alphabetic() || c == '_');
        if word.is_empty() || (is_name && word.parse::<f64>().is_err()) {
            continue;
        }
        let suffixes = ["_f32", "_f64", "f32", "f64", "lf", "f", "F"];
        let digits = suffixes.iter().find_map(|s| word.strip_suffix(s)).filter(|_| !is_name);
        let value = parse::number(digits.unwrap_or(word))?;
        if !(value as f32).is_finite() {
            return Err(format!("{} does not fit in an f32; check it", quoted(word)));
        }
        values.push(value);
    }
    values.try_into().map_err(|values: Vec<_>| {
        format!(
            "found {} numbers, and a matrix has 16; paste all four rows, with decimal points \
             rather than commas, and nothing else",
            values.len()
        )
    })
}

/// Drops `[16]`, `[4][4]` and `(16)` where they follow a name.
fn without_subscripts(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let (mut rest, mut in_name) = (text, false);
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        let after_digits = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        if in_name && matches!(c, '[' | '(') && after_digits.starts_with([']', ')']) {
            rest = &after_digits[1..];
            continue;
        }
        let starts_word = !out.ends_with(|c: char| c.is_alphanumeric() || c == '.');
        in_name = (c.is_alphabetic() && starts_word) || (in_name && c.is_alphanumeric());
        out.push(c);
    }
    out
}

/// One way to take the numbers as a projection.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    /// The layout of the numbers.
    pub order: Order,
    /// The clip range.
    pub clip: Clip,
    /// The view space.
    pub handedness: Handedness,
    /// The numbers as a matrix, at their own scale.
    pub matrix: DMat4,
    /// What the matrix does.
    pub lens: Lens,
}

impl Reading {
    /// The factor by which clip w differs from the distance, or from 1 if orthographic.
    pub fn w_scale(&self) -> f64 {
        (self.matrix.row(3).z + self.matrix.row(3).w).abs()
    }

    /// How far-fetched this reading is; 0 is an everyday matrix.
    fn strangeness(&self) -> u32 {
        let lens = &self.lens;
        // With no far plane, infinity lands on the end of the depth range, or within an epsilon.
        let wasteful = lens.unused_range().is_some();
        let behind = !lens.perspective && lens.far < -lens.near * (1.0 - 1e-6);
        4 * u32::from((self.w_scale() - 1.0).abs() > 1e-6)
            + 2 * u32::from(lens.is_oblique())
            + u32::from(wasteful || behind)
    }
}

/// Every way to take the numbers as a projection, the likeliest first. Only the likelier storage
/// order is kept, unless nothing tells the two apart.
pub fn readings(numbers: &[f64; 16], order: Option<Order>) -> Parsed<Vec<Reading>> {
    let mut found = Vec::new();
    let mut cause = "";
    let symmetric = Order::RowMajor.matrix(numbers) == Order::ColumnMajor.matrix(numbers);
    let orders = order.or(symmetric.then_some(Order::RowMajor));
    for &order in Order::ALL.iter().rev().filter(|o| orders.is_none_or(|only| only == **o)) {
        for &clip in Clip::ALL {
            for &handedness in Handedness::ALL {
                let matrix = order.matrix(numbers);
                match Lens::from_matrix(matrix, clip, handedness) {
                    Ok(lens) => found.push(Reading { order, clip, handedness, matrix, lens }),
                    // The wrong handedness always fails this way, which explains nothing.
                    Err(why) if why.contains("negative") && !cause.is_empty() => {}
                    Err(why) => cause = why,
                }
            }
        }
    }
    let best = |order: Order| {
        found.iter().filter(|r| r.order == order).map(Reading::strangeness).min().unwrap_or(99)
    };
    let scores = [Order::RowMajor, Order::ColumnMajor].map(best);
    found.retain(|r| scores[r.order as usize] <= scores[0].min(scores[1]));
    found.sort_by_key(|r| (r.strangeness(), r.lens.reversed && !r.lens.perspective, r.order));
    if found.is_empty() {
        return Err(format!("the numbers are not a projection matrix: {cause}"));
    }
    Ok(found)
}
