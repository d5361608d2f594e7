//! A matrix as it is pasted from source code, a debugger or a console.

use crate::projection::MatrixFault;
use crate::text::parse::{self, Parsed};
use crate::text::show::quoted;

/// Says why sixteen numbers are not a projection.
pub fn explain(fault: MatrixFault) -> String {
    let reason = match fault {
        MatrixFault::MixedW => {
            "its w is neither a constant nor a multiple of view z; if it includes the view matrix, \
             give the projection alone"
        }
        MatrixFault::NegativeW => "its w is negative in front of the eye",
        MatrixFault::MovesEye => {
            "it moves or turns the eye as well; if it includes the view matrix, give the \
             projection alone"
        }
        MatrixFault::Singular => "it is singular: it flattens the screen or the depth",
        MatrixFault::ClipsAxis => "it clips all of the view axis",
    };
    format!("the numbers are not a projection matrix: {reason}")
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
