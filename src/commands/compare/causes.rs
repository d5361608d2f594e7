//! What the rows that changed have in common.

use std::collections::{BTreeMap, HashMap};

use crate::results::{CaseColumns, telling_settings};
use crate::text::show::{counted, length};

/// More values than this are not worth listing.
const MOST_LISTED: usize = 3;

/// One row of the baseline.
pub struct BaselineRow<'a> {
    pub case: &'a CaseColumns,
    pub distance: Option<f64>,
    pub has_changed: bool,
}

/// `40 of 360 rows changed, only with msaa 4`; `None` if no row changed.
pub fn in_common(rows: &[BaselineRow]) -> Option<String> {
    let changed = rows.iter().filter(|row| row.has_changed).count();
    let conditions: Vec<_> = of_settings(rows).into_iter().chain(of_distances(rows)).collect();
    let common = match &conditions[..] {
        [] if changed == rows.len() => String::new(),
        [] => ", with no setting in common".to_owned(),
        _ => format!(", only with {}", conditions.join("; ")),
    };
    (changed > 0).then(|| format!("{changed} of {} changed{common}", counted(rows.len(), "row")))
}

/// For each setting of which only some values have changed rows: those values.
fn of_settings(rows: &[BaselineRow]) -> Vec<String> {
    // Each case once, and whether any of its rows changed.
    let mut cases: Vec<(&CaseColumns, bool)> = Vec::new();
    let mut places = HashMap::new();
    for row in rows {
        let place = *places.entry(&row.case.label).or_insert(cases.len());
        match cases.get_mut(place) {
            Some((_, has_changed)) => *has_changed |= row.has_changed,
            None => cases.push((row.case, row.has_changed)),
        }
    }
    let settings = telling_settings(&cases.iter().map(|(case, _)| *case).collect::<Vec<_>>());
    // By the place of the setting: its name, and whether each of its values has a changed row.
    let mut values = BTreeMap::<_, BTreeMap<_, bool>>::new();
    for ((case, has_changed), settings) in cases.iter().zip(&settings) {
        let named = [("projection", &case.projection), ("format", &case.format)].into_iter();
        let all = named.chain(settings.iter().map(|setting| (setting.name, &setting.text)));
        for (place, (name, text)) in all.enumerate() {
            *values.entry((place, name)).or_default().entry(text.as_str()).or_default() |=
                has_changed;
        }
    }
    let condition = |((_, name), values): ((usize, &str), BTreeMap<&str, bool>)| {
        let texts = |changed: bool| -> Vec<_> {
            let own = values.iter().filter(|(_, has_changed)| **has_changed == changed);
            own.map(|(text, _)| if text.is_empty() { "none" } else { *text }).collect()
        };
        match (texts(true), texts(false)) {
            (_, unchanged) if unchanged.is_empty() => None,
            (changed, _) if changed.len() <= MOST_LISTED => {
                Some(format!("{name} {}", changed.join(" or ")))
            }
            (_, unchanged) if unchanged.len() <= MOST_LISTED => {
                Some(format!("{name} other than {}", unchanged.join(" or ")))
            }
            _ => None,
        }
    };
    values.into_iter().filter_map(condition).collect()
}

fn of_distances(rows: &[BaselineRow]) -> Option<String> {
    let range = |only_changed: bool| {
        let distances = rows
            .iter()
            .filter(|row| row.has_changed || !only_changed)
            .filter_map(|row| row.distance);
        distances.map(|z| [z, z]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    };
    match range(true).filter(|changed| Some(*changed) != range(false))?.map(length) {
        [least, most] if least == most => Some(format!("distance {least}")),
        [least, most] => Some(format!("distances from {least} to {most}")),
    }
}
