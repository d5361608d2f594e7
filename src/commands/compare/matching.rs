//! Pairs rows by case, distance and gap, also when a spreadsheet has dropped digits.

use std::collections::HashMap;
use std::path::Path;

use crate::common::{Result, refuse};
use crate::results::{
    CaseIndex, DrawOrder, FightingRow, Parameter, PrecisionRow, Record, TimingRow,
};
use crate::text::show::{counted, length};

/// A row that is told from the others of its case by a few numbers.
pub trait Keyed {
    /// Those numbers.
    fn key(&self) -> [f64; 3];
    /// The same in words, and its distance and gap.
    fn place(&self) -> (String, Option<f64>, Option<f64>);
}

impl Keyed for PrecisionRow {
    fn key(&self) -> [f64; 3] {
        [self.distance, 0.0, 0.0]
    }

    fn place(&self) -> (String, Option<f64>, Option<f64>) {
        (format!("at {}", length(self.distance)), Some(self.distance), None)
    }
}

impl Keyed for FightingRow {
    fn key(&self) -> [f64; 3] {
        [self.distance, self.gap, 0.0]
    }

    fn place(&self) -> (String, Option<f64>, Option<f64>) {
        (
            format!("at {}, gap {}", length(self.distance), length(self.gap)),
            Some(self.distance),
            Some(self.gap),
        )
    }
}

impl Keyed for TimingRow {
    fn key(&self) -> [f64; 3] {
        [
            self.overdraw.into(),
            self.shader_load.into(),
            u8::from(self.draw_order() == Some(DrawOrder::BackToFront)).into(),
        ]
    }

    fn place(&self) -> (String, Option<f64>, Option<f64>) {
        (
            format!("{}, overdraw {}, load {}", self.order, self.overdraw, self.shader_load),
            None,
            None,
        )
    }
}

/// Whether one number is the other, cut to three digits or more.
fn alike(a: f64, b: f64) -> bool {
    let digits = |value: f64| {
        format!("{:e}", value.abs()).split('e').next().map_or(0, |d| d.replace('.', "").len())
    };
    let kept = digits(a).min(digits(b)).max(3);
    // Half a unit of the last digit kept, since programs differ in how they round a tie.
    let unit = 10f64.powf(a.abs().min(b.abs()).log10().floor() + 1.0 - kept as f64);
    a == b || (a - b).abs() <= 0.5000001 * unit
}

fn same_parameter(a: &Parameter, b: &Parameter) -> bool {
    a.text == b.text
        || (a.numeric
            && a.text.parse().ok().zip(b.text.parse().ok()).is_some_and(|(a, b)| alike(a, b)))
}

/// The outcome of pairing.
#[derive(Default)]
pub struct Pairs {
    /// For each row of the baseline, the index of its partner.
    pub partners: Vec<Option<usize>>,
    /// What a reader should know about the pairing.
    pub notes: Vec<String>,
}

/// A case's parameters, and the indices of its rows.
type Group = (Vec<Parameter>, Vec<usize>);

fn groups<R: Record + Keyed>(rows: &[R], path: &Path) -> Result<Vec<Group>> {
    let cases = CaseIndex::new(rows.iter().map(R::case));
    let mut groups: Vec<Group> =
        cases.cases.iter().map(|case| (case.parameters(), Vec::new())).collect();
    // Named cases can have the same settings. Those are paired in their order.
    let mut counts = HashMap::new();
    for (parameters, _) in &mut groups {
        let count = counts.entry(parameters.clone()).and_modify(|count| *count += 1).or_insert(1);
        parameters.push(Parameter { name: "repeat", numeric: false, text: count.to_string() });
    }
    for (index, row) in rows.iter().enumerate() {
        groups[cases.number(row.case())].1.push(index);
    }
    for (_, members) in &mut groups {
        members.sort_by(|&a, &b| {
            rows[a].key().partial_cmp(&rows[b].key()).unwrap_or(std::cmp::Ordering::Equal)
        });
        if let Some(same) =
            members.windows(2).find(|pair| rows[pair[0]].key() == rows[pair[1]].key())
        {
            let row = &rows[same[0]];
            refuse!(
                "{}: rows {} and {} of {} are both {} {} {}, which is ambiguous; keep one run to \
                 a file, with all its columns and enough digits",
                path.display(),
                same[0] + 1,
                same[1] + 1,
                R::FILE,
                row.case().projection,
                row.case().format,
                row.place().0
            );
        }
    }
    Ok(groups)
}

/// Pairs the rows of the baseline with the new ones: equal keys first, then keys that agree in the
/// digits that both have, where only one does.
pub fn pair<R: Record + Keyed>([old, new]: [&[R]; 2], paths: [&Path; 2]) -> Result<Pairs> {
    let (old_groups, new_groups) = (groups(old, paths[0])?, groups(new, paths[1])?);
    let mut free: HashMap<_, _> =
        new_groups.iter().map(|(parameters, members)| (parameters, members)).collect();
    let exact: Vec<_> = old_groups.iter().map(|(parameters, _)| free.remove(parameters)).collect();

    let mut pairs = Pairs { partners: vec![None; old.len()], notes: Vec::new() };
    let mut rounded = 0;
    for ((parameters, members), exact) in old_groups.iter().zip(exact) {
        let differing = |other: &[Parameter]| {
            parameters.iter().zip(other).filter(|(a, b)| !same_parameter(a, b)).count()
        };
        let mut unclaimed =
            new_groups.iter().map(|(other, _)| other).filter(|other| free.contains_key(other));
        let partners = match exact {
            Some(partners) => partners,
            None => {
                match unclaimed.clone().filter(|other| differing(other) == 0).collect::<Vec<_>>()[..]
                {
                    [only] => free.remove(only).unwrap_or(members),
                    _ => {
                        // The first two parameters are the projection and the format.
                        if pairs.notes.is_empty()
                            && let Some(other) = unclaimed.find(|o| o[..2] == parameters[..2])
                        {
                            pairs.notes.push(settings_differ(parameters, other));
                        }
                        continue;
                    }
                }
            }
        };
        for (old_index, new_index) in pair_rows([old, new], members, partners) {
            pairs.partners[old_index] = Some(new_index);
            rounded += usize::from(exact.is_none() || old[old_index].key() != new[new_index].key());
        }
    }
    if rounded > 0 {
        pairs.notes.push(format!(
            "{} of {} matched only after rounding",
            counted(rounded, "row"),
            R::FILE
        ));
    } else if pairs.notes.is_empty()
        && !new.is_empty()
        && pairs.partners.iter().all(Option::is_none)
        && !old.is_empty()
    {
        pairs.notes.push(
            "The settings differ: the runs have no case, distance and gap in common".to_owned(),
        );
    }
    Ok(pairs)
}

/// Within one case. Both lists are sorted by key.
fn pair_rows<R: Keyed>(
    [old, new]: [&[R]; 2],
    members: &[usize],
    partners: &[usize],
) -> Vec<(usize, usize)> {
    let bits = |row: &R| row.key().map(f64::to_bits);
    let mut free: HashMap<_, _> =
        partners.iter().map(|&index| (bits(&new[index]), index)).collect();
    let (mut pairs, mut rest) = (Vec::new(), Vec::new());
    for &index in members {
        match free.remove(&bits(&old[index])) {
            Some(partner) => pairs.push((index, partner)),
            None => rest.push(index),
        }
    }
    for index in rest {
        let key = old[index].key();
        let reach = 0.01 * key[0].abs();
        let from = partners.partition_point(|&other| new[other].key()[0] < key[0] - reach);
        let near =
            partners[from..].iter().take_while(|&&other| new[other].key()[0] <= key[0] + reach);
        let mut like = near.filter(|&&other| {
            free.contains_key(&bits(&new[other]))
                && key.iter().zip(new[other].key()).all(|(a, b)| alike(*a, b))
        });
        if let (Some(&only), None) = (like.next(), like.next()) {
            free.remove(&bits(&new[only]));
            pairs.push((index, only));
        }
    }
    pairs
}

fn settings_differ(old: &[Parameter], new: &[Parameter]) -> String {
    let shown = |parameter: &Parameter| {
        if parameter.text.is_empty() { "empty" } else { &parameter.text }.to_owned()
    };
    let differing = old.iter().zip(new).filter(|(a, b)| a != b);
    let list: Vec<_> = differing
        .map(|(a, b)| format!("{} was {} and is {}", a.name, shown(a), shown(b)))
        .collect();
    format!("The settings differ: {}", list.join(", "))
}

#[cfg(test)]
mod tests {
    use super::alike;

    #[test]
    fn numbers_match_in_the_digits_that_both_have() {
        for (a, b) in [
            (0.282576123, 0.283),
            (1131.7, 1130.0),
            (0.28245, 0.2825),
            (0.28245, 0.2824),
            (0.99996, 1.0),
        ] {
            assert!(alike(a, b) && alike(b, a), "{a} {b}");
        }
        for (a, b) in [(100.0, 104.0), (0.1, 0.101), (0.282576, 0.282579), (0.0, 1e-9), (1.0, -1.0)]
        {
            assert!(!alike(a, b) && !alike(b, a), "{a} {b}");
        }
    }
}
