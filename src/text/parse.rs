//! Numbers, lengths, lists and ranges as people type them. An error names the value and the cure;
//! the caller adds where the value came from.

use std::ops::RangeInclusive;

use super::show::{number as show, quoted};
use super::units::Unit;

/// A value, or why the text is not one.
pub type Parsed<T> = Result<T, String>;

/// The largest magnitude of any length. Products of it with a matrix entry still fit in f32.
pub const MAX_LENGTH: f64 = 1e30;

/// A finite number. It may be written as `2^-16`, as a fraction, or with the `f` of C.
pub fn number(text: &str) -> Parsed<f64> {
    let plain = text.trim().replace('−', "-");
    let value = match plain.strip_prefix("2^") {
        Some(exponent) => exponent.parse().ok().map(|e| 2f64.powi(e)),
        None => decimal(&plain).or_else(|| fraction(&plain)),
    };
    match value {
        // Adding zero turns -0 into 0, so that equal values print and hash alike.
        Some(value) if value.is_finite() => Ok(value + 0.0),
        Some(_) => Err(format!("{} is not a finite number; write one such as 0.5", quoted(text))),
        None if text.contains(',') => {
            Err(format!("{} is not one number; write a decimal point, as in 0.5", quoted(text)))
        }
        None => Err(format!("{} is not a number; write one such as 0.5 or 1e-3", quoted(text))),
    }
}

fn decimal(text: &str) -> Option<f64> {
    let text = text.trim();
    text.parse().ok().or_else(|| text.strip_suffix(['f', 'F'])?.parse().ok())
}

/// `1/16`, or with a whole part `1 1/2`.
fn fraction(text: &str) -> Option<f64> {
    let (above, below) = text.split_once('/')?;
    let Some((whole, above)) = above.trim().split_once(' ') else {
        return Some(decimal(above)? / decimal(below)?);
    };
    let part = f64::from(above.trim().parse::<u32>().ok()?) / decimal(below)?;
    Some(f64::from(whole.parse::<u32>().ok()?) + part)
}

/// Passes `value` on if it lies in `range`.
pub fn within(value: f64, range: RangeInclusive<f64>) -> Parsed<f64> {
    if range.contains(&value) {
        return Ok(value);
    }
    // A least value that is this small only stands for "more than 0".
    let must_be_positive = (f64::MIN_POSITIVE..1e-20).contains(range.start()) && value <= 0.0;
    let [value, low, high] = [value, *range.start(), *range.end()].map(show);
    if must_be_positive {
        return Err(format!("{value} is out of range; use more than 0"));
    }
    Err(format!("{value} is out of range; use a value from {low} to {high}"))
}

/// A whole number in `range`.
pub fn count(text: &str, range: RangeInclusive<u32>) -> Parsed<u32> {
    let value = number(text)?;
    if value.fract() != 0.0 {
        return Err(format!("{} is not a whole number; round it", quoted(text)));
    }
    Ok(within(value, f64::from(*range.start())..=f64::from(*range.end()))? as u32)
}

/// `true` or `false`, in their usual spellings.
pub fn switch(text: &str) -> Parsed<bool> {
    match text.trim().to_lowercase().as_str() {
        "true" | "yes" | "on" | "1" => Ok(true),
        "false" | "no" | "off" | "0" => Ok(false),
        _ => Err(format!("{} is neither `true` nor `false`; write one of them", quoted(text))),
    }
}

/// Splits a trailing unit from its number. `inf` and `NaN` have none.
fn split_unit(text: &str) -> (&str, &str) {
    let text = text.trim();
    match text.trim_end_matches(|c: char| c.is_alphabetic() || c == '°') {
        "" | "-" | "+" => (text, ""),
        // The `f` of C is part of the number.
        digits if text[digits.len()..].eq_ignore_ascii_case("f") => (text, ""),
        digits => (digits, &text[digits.len()..]),
    }
}

/// A length in metres, from a number with a unit, or from a bare number in `default_unit`.
pub fn length(text: &str, default_unit: Unit) -> Parsed<f64> {
    let (digits, unit) = split_unit(text);
    let unit = match unit {
        "" => default_unit,
        "Mm" => return Err(format!("{} is ambiguous; write `mm`, or use `km`", quoted(text))),
        name => Unit::from_name(name).map_err(|_| {
            format!("{} has an unknown unit; use {}", quoted(text), Unit::NAMES.join(", "))
        })?,
    };
    within(unit.to_metres(number(digits)?), -MAX_LENGTH..=MAX_LENGTH)
}

/// An angle in degrees, from a bare number or one in `deg` or `rad`.
pub fn angle(text: &str) -> Parsed<f64> {
    let (digits, unit) = split_unit(text);
    match unit.to_lowercase().as_str() {
        "" | "deg" | "°" => number(digits),
        "rad" => number(digits).map(f64::to_degrees),
        _ => Err(format!("{} has an unknown unit; use deg or rad", quoted(text))),
    }
}

/// A time in seconds, from a bare number or one in `ms`, `s` or `min`.
pub fn seconds(text: &str) -> Parsed<f64> {
    let (digits, unit) = split_unit(text);
    match unit.to_lowercase().as_str() {
        "" | "s" => number(digits),
        "ms" => Ok(number(digits)? / 1e3),
        "min" => Ok(number(digits)? * 60.0),
        _ => Err(format!("{} has an unknown unit; use ms, s or min", quoted(text))),
    }
}

/// Two values with an `x` between them, as in `1920x1080`.
pub fn pair<T>(text: &str, item: impl Fn(&str) -> Parsed<T>) -> Parsed<[T; 2]> {
    let (width, height) = text
        .split_once(['x', 'X', '×'])
        .ok_or_else(|| format!("{} is not a size; write WIDTHxHEIGHT", quoted(text)))?;
    Ok([item(width)?, item(height)?])
}

/// Exactly `N` comma-separated values.
pub fn tuple<const N: usize>(text: &str, item: impl Fn(&str) -> Parsed<f64>) -> Parsed<[f64; N]> {
    if let Some((whole, group)) = decimal_comma(text, false) {
        return Err(format!(
            "{} is ambiguous: `{whole},{group}` looks like one number, but a comma separates the {N} \
             values. Use a decimal point and no thousands mark (0.5, 1000000)",
            quoted(text)
        ));
    }
    let values = text.split(',').map(item).collect::<Parsed<Vec<_>>>()?;
    values.try_into().map_err(|values: Vec<_>| {
        format!("{} has {} values; write {N}, with commas between", quoted(text), values.len())
    })
}

/// The first two neighbours in a list that could as well be one number with a comma in it:
/// `0,1`, `1,05`, `10,000`. `0,30` and `2,5mm` count only in a list of lengths.
pub fn decimal_comma(text: &str, of_lengths: bool) -> Option<(&str, &str)> {
    let digits = |s: &str| !s.is_empty() && s.bytes().all(|b| b.is_ascii_digit());
    let items: Vec<_> = text.split(',').collect();
    items.windows(2).map(|pair| (pair[0].trim_start(), pair[1])).find(|&(before, after)| {
        let whole = before.trim_start_matches('-');
        let fraction = split_unit(after).0.trim_end();
        // Nobody ends a fraction with a zero, so `1,10km` is a list. `1,500m` may hold thousands.
        let is_round = fraction.ends_with('0') && (fraction.len() != 3 || fraction == "100");
        let has_unit = fraction.len() < after.trim_end().len();
        let one_unit = whole.len() <= 2 && has_unit && !is_round;
        let zero_first = of_lengths && (whole == "0" || one_unit) && items.len() == 2;
        let padded = fraction.len() > 1 && fraction.starts_with('0');
        digits(whole) && digits(fraction) && !after.starts_with(' ') && (zero_first || padded)
    })
}

/// Comma-separated values.
pub fn list<T>(text: &str, of_lengths: bool, item: impl Fn(&str) -> Parsed<T>) -> Parsed<Vec<T>> {
    if let Some((whole, fraction)) = decimal_comma(text, of_lengths) {
        return Err(format!(
            "`{whole},{fraction}` is ambiguous: a comma separates the values of a list. For one \
             number use a decimal point and no thousands mark (0.1, 10000); for two, write \
             {whole}.0,{fraction}"
        ));
    }
    if text.split(',').any(|part| part.trim().is_empty()) {
        return Err(format!("{} has an empty value; fill it in or drop it", quoted(text)));
    }
    text.split(',').map(|part| item(part.trim())).collect()
}

/// `count` values from `first` to `last`, both exact, evenly spaced or evenly in the logarithm.
/// Values between are cut to 12 digits: `1..1000:4` gives 10 and 100, on every platform's libm.
pub fn spaced(first: f64, last: f64, count: u32, linear: bool) -> Vec<f64> {
    let at = |i: u32| {
        let t = f64::from(i) / f64::from(count - 1);
        let value =
            if linear { first + (last - first) * t } else { first * (last / first).powf(t) };
        super::show::round_to(value, 12)
    };
    (0..count)
        .map(|i| {
            if i == 0 {
                first
            } else if i == count - 1 {
                last
            } else {
                at(i)
            }
        })
        .collect()
}

/// A list of at most `limit` lengths, where an item may be a range: `A..B:N` or `A..B:N:lin`.
pub fn lengths(text: &str, unit: Unit, limit: u32) -> Parsed<Vec<f64>> {
    let mut values = Vec::new();
    for item in list(text, true, |item| Ok(item.to_owned()))? {
        match item.split_once("..") {
            Some((first, rest)) => values.extend(range(&item, [first, rest], unit, limit)?),
            None => values.push(length(&item, unit)?),
        }
        if values.len() > limit as usize {
            return Err(format!("more than the limit of {limit} values; use fewer"));
        }
    }
    let mut seen = std::collections::HashSet::new();
    values.retain(|value| seen.insert(value.to_bits()));
    Ok(values)
}

fn range(whole: &str, [first, rest]: [&str; 2], unit: Unit, limit: u32) -> Parsed<Vec<f64>> {
    let whole = quoted(whole);
    let rest: Vec<_> = rest.split(':').map(str::trim).collect();
    let (last, number, linear) = match rest[..] {
        [last, number] => (last, number, false),
        [last, number, kind] if kind.eq_ignore_ascii_case("log") => (last, number, false),
        [last, number, kind] if kind.eq_ignore_ascii_case("lin") => (last, number, true),
        _ => return Err(format!("{whole} is not a range; write A..B:N, or A..B:N:lin")),
    };
    if last.starts_with('.') {
        return Err(format!("{whole} is ambiguous; write two dots, and 0.5 rather than .5"));
    }
    let (first, last) = (length(first, unit)?, length(last, unit)?);
    if !linear && (first.min(last) < 1.0 / MAX_LENGTH) {
        return Err(format!("{whole} is log-spaced, so both ends must be above 0; or add `:lin`"));
    }
    let number = count(number, 1..=limit).map_err(|e| format!("in {whole}, the count {e}"))?;
    Ok(spaced(first, last, number, linear))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    fn length(text: &str) -> Parsed<f64> {
        super::length(text, Unit::Metre)
    }

    fn lengths(text: &str, limit: u32) -> Parsed<Vec<f64>> {
        super::lengths(text, Unit::Metre, limit)
    }

    #[test]
    fn lengths_are_taken_as_programmers_and_builders_write_them() {
        for (text, metres) in [
            ("500ft", 152.4),
            ("1in", 0.0254),
            ("1/16 in", 0.0015875),
            ("1 1/2 inches", 0.0381),
            ("2 miles", 3218.688),
            ("3 Meters", 3.0),
            ("0.1f", 0.1),
            ("1.f/1000.f", 0.001),
            ("1e-3F", 0.001),
        ] {
            assert_eq!(length(text), Ok(metres), "{text}");
        }
        assert_eq!(super::lengths("7,2.0m", Unit::Centimetre, 9), Ok(vec![0.07, 2.0]));
    }

    #[test]
    fn units_give_exactly_the_number_written_in_metres() {
        for (text, metres) in
            [("7cm", 0.07), ("5 mm", 0.005), ("2KM", 2e3), ("3µm", 3e-6), ("1e3um", 1e-3)]
        {
            assert_eq!(length(text), Ok(metres), "{text}");
        }
        assert_eq!(length("−2"), Ok(-2.0));
        assert_eq!(number("2^-16"), Ok(1.0 / 65536.0));
    }

    #[test]
    fn what_is_not_a_length_is_named() {
        for text in ["NaN", "inf", "-inf", "5ms", "1/0", "1Mm", "1e999", "m", "", "0x10"] {
            assert!(length(text).unwrap_err().contains(&format!("`{text}`")), "{text}");
        }
    }

    #[test]
    fn a_comma_that_could_be_decimal_is_ambiguous() {
        for text in ["0,1", "0,5mm", "2,5mm", "1,05", "10,000", "-0,5", "1,500m", "1,2,003"] {
            assert!(lengths(text, 9).unwrap_err().contains("ambiguous"), "{text}");
        }
        assert_eq!(lengths("1,10", 9), Ok(vec![1.0, 10.0]));
        assert_eq!(lengths("1,10km", 9), Ok(vec![1.0, 1e4]));
        assert_eq!(lengths("5,100m", 9), Ok(vec![5.0, 100.0]));
        assert_eq!(lengths("0,0.01", 9), Ok(vec![0.0, 0.01]));
        assert_eq!(lengths("0, 1", 9), Ok(vec![0.0, 1.0]));
        assert_eq!(list("0,30", false, angle), Ok(vec![0.0, 30.0]));
    }

    #[test]
    fn ranges_hit_round_values() {
        assert_eq!(lengths("1..1km:4", 9), Ok(vec![1.0, 10.0, 100.0, 1000.0]));
        assert_eq!(lengths("-1..1:3:lin,5", 9), Ok(vec![-1.0, 0.0, 1.0, 5.0]));
        for text in ["0..1:3", "1..2", "1..2:0", "1..2:10", "1...5:3", "1..2:5,3..4:5"] {
            assert!(lengths(text, 9).is_err(), "{text}");
        }
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn a_printed_length_reads_back(digits in -1e6..1e6f64, power in -20..20) {
            let metres = digits * 10f64.powi(power);
            prop_assert_eq!(length(&show(metres)), Ok(metres));
        }

        #[test]
        fn any_text_gives_a_bounded_list_of_finite_lengths_or_an_error(
            text in "([-0-9]{1,3}|[.,:e ^µ]|\\.\\.|lin|km|inf|e30){0,12}"
        ) {
            if let Ok(values) = lengths(&text, 50) {
                prop_assert!((1..=50).contains(&values.len()));
                prop_assert!(values.iter().all(|v| v.abs() <= MAX_LENGTH));
            }
        }

        #[test]
        fn a_log_range_has_one_ratio(first in 1e-6..1e3f64, span in 2.0..1e12f64, n in 3..40u32) {
            let values = lengths(&format!("{first}..{}:{n}", first * span), 50).unwrap();
            prop_assert_eq!(values.len(), n as usize);
            for pair in values.windows(2) {
                prop_assert!(((pair[1] / pair[0]).powi(n as i32 - 1) / span - 1.0).abs() < 1e-8);
            }
        }
    }
}
