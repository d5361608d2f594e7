//! What changed in the probes of a driver.

use super::comparison::RowChange;
use super::difference::{Difference, Effect};
use super::rules::of_status;
use super::tolerance::{Rule, Tolerance};
use crate::common::{Result, distinct, refuse};
use crate::measure::probe::{Compared, how_compared};
use crate::report::probes::{evidence, in_formats};
use crate::results::{ProbeResult, ProbeRow, Status, StoredRun};
use crate::text::show::{listed, rounded};

/// The probes of two runs, side by side.
#[derive(Default)]
pub struct ProbeChanges {
    pub matched: usize,
    pub added: usize,
    pub changes: Vec<RowChange>,
    /// A line for each way in which a probe changed, the likeliest cause first.
    pub causes: Vec<String>,
    pub notes: Vec<String>,
}

pub fn compare([baseline, new]: [&StoredRun; 2], tolerance: &Tolerance) -> Result<ProbeChanges> {
    let mut result = ProbeChanges::default();
    // A folder that lacks a file has lost its rows. A single CSV file never had the others.
    if [baseline, new].iter().any(|run| run.single_file && run.probe.is_none()) {
        return Ok(result);
    }
    let [old_rows, new_rows] = [compared_rows(baseline)?, compared_rows(new)?];
    let find = |rows: &[&'_ ProbeRow], like: &ProbeRow| {
        rows.iter().position(|row| row.probe == like.probe && row.format == like.format)
    };
    let mut changed: Vec<(&ProbeRow, Difference)> = Vec::new();
    let mut known_violations = Vec::new();
    for old in &old_rows {
        let Some(row) = find(&new_rows, old).map(|index| new_rows[index]) else {
            changed.push((
                old,
                Difference::of_kind(Effect::Regression, "row", "the row is lost".into()),
            ));
            continue;
        };
        result.matched += 1;
        changed.extend(difference(old, row, tolerance).map(|difference| (row, difference)));
        known_violations.extend((old.is_violation() && row.is_violation()).then_some(&*row.probe));
    }
    for row in new_rows.iter().filter(|row| find(&old_rows, row).is_none()) {
        result.added += usize::from(baseline.probe.is_some());
        // The specification is the baseline of a rule.
        if row.is_violation() {
            changed.push((row, Difference::of_kind(Effect::Regression, "result", row.outcome())));
        }
    }

    if baseline.probe.is_none() && !new_rows.is_empty() {
        let note = "The baseline has no probes, so only a violation of Vulkan would fail among them; \
                    make it again to compare the driver's choices too";
        result.notes.push(note.to_owned());
    }
    if !known_violations.is_empty() {
        let probes = listed(&distinct(known_violations));
        result.notes.push(format!("Both runs violate Vulkan in {probes}"));
    }
    result.causes =
        causes(&changed, baseline.probe.as_deref().or(new.probe.as_deref()).unwrap_or_default());
    result.changes =
        changed.into_iter().map(|(row, difference)| RowChange::of_probe(row, difference)).collect();
    Ok(result)
}

fn compared_rows(run: &StoredRun) -> Result<Vec<&ProbeRow>> {
    let mut seen = std::collections::HashSet::new();
    let rows = run.probe.iter().flatten();
    if let Some(row) = rows.clone().find(|row| !seen.insert((&row.probe, &row.format))) {
        refuse!(
            "{}: two rows are the probe {} in {}, which is ambiguous; keep one run to a file",
            run.path.display(),
            row.probe,
            row.format
        );
    }
    Ok(rows.filter(|row| how_compared(&row.probe) != Compared::Never).collect())
}

fn difference(old: &ProbeRow, new: &ProbeRow, tolerance: &Tolerance) -> Option<Difference> {
    // The pattern names every column, so a new one does not compile until it is listed here. Rows are
    // matched by the first two, and the last three are words that follow from the rest.
    let ProbeRow {
        format: _,
        probe,
        status,
        result,
        value,
        vk_format,
        detail,
        clause: _,
        device: _,
        driver: _,
    } = new;
    let of_result = |effect| {
        let text = format!("{} → {}", old.outcome(), new.outcome());
        Some(Difference::of_kind(effect, "result", text))
    };
    let is_by_value = how_compared(probe) == Compared::ByValue;
    if new.is_violation() != old.is_violation()
        && (new.is_violation() || *result == ProbeResult::Conforms)
    {
        return of_result(Effect::of(new.is_violation()));
    } else if new.is_violation() && *detail != old.detail {
        // A violation that is known must not hide a new one.
        let text = "another violation than before".to_owned();
        return Some(Difference::of_kind(Effect::Regression, "detail", text));
    } else if *status != old.status {
        return Some(of_status(old.status, *status));
    } else if *result != old.result && !(is_by_value && value.is_some()) {
        // An application may rely on the choice that the driver made before.
        return of_result(Effect::Regression);
    }
    let is_exact = tolerance.rule == Rule::Exact;
    if is_exact && *status == Status::Ok && *vk_format != old.vk_format {
        let text = format!("{} → {vk_format}", old.vk_format);
        return Some(Difference::of_kind(Effect::Change, "vk_format", text));
    }
    match (old.value, *value) {
        _ if !is_by_value && !is_exact => None,
        (Some(old), Some(new)) if tolerance.lengths_differ(old, new) => {
            let difference = Difference::of_ratio("value", old, new, |value| rounded(value, 3));
            Some(Difference {
                effect: if is_by_value { difference.effect } else { Effect::Change },
                ..difference
            })
        }
        (Some(old), None) => Some(Difference::vanished("value", old)),
        (None, Some(_)) if is_exact => {
            Some(Difference::of_kind(Effect::Change, "value", "it had no value".to_owned()))
        }
        _ => None,
    }
}

/// Probes that changed in the same way in several formats share a line.
fn causes(changed: &[(&ProbeRow, Difference)], all: &[ProbeRow]) -> Vec<String> {
    let has_violation = changed.iter().any(|(row, _)| row.is_violation());
    // These only follow from the other changes.
    let follows = |(row, difference): &&(&ProbeRow, Difference)| {
        has_violation
            && !row.is_violation()
            && (row.status == Status::Faulty || difference.effect == Effect::Change)
    };
    let mut telling: Vec<_> = changed.iter().filter(|change| !follows(change)).collect();
    // In the file, each rule comes after those that its probe relies on.
    let rank = |row: &ProbeRow| all.iter().position(|other| other.probe == row.probe);
    telling.sort_by_key(|(row, difference)| {
        let is_only_a_value = difference.metric == "value";
        (is_only_a_value, !row.is_violation(), difference.effect, rank(row).unwrap_or(usize::MAX))
    });

    let key = |(row, difference): &(&ProbeRow, Difference)| match difference.metric {
        // When a whole format or file comes or goes, every probe changes alike.
        "row" | "status" => (String::new(), difference.text.clone()),
        "value" if difference.effect == Effect::Change => (String::new(), String::new()),
        "value" => (row.probe.clone(), String::new()),
        _ => (row.probe.clone(), difference.text.clone()),
    };
    let line = |wanted: (String, String)| {
        let own: Vec<_> = telling.iter().filter(|change| key(change) == wanted).collect();
        let (row, difference) = own[0];
        let formats = in_formats(&distinct(own.iter().map(|(row, _)| &*row.format)), all);
        let probes = match &distinct(own.iter().map(|(row, _)| &*row.probe))[..] {
            many @ [_, _, _, _, ..] => format!("{} probes", many.len()),
            few => format!("probe {}", listed(few)),
        };
        if wanted == Default::default() {
            let largest =
                own.iter().max_by(|a, b| a.1.size.total_cmp(&b.1.size)).unwrap_or(&own[0]);
            let (ProbeRow { probe, format, .. }, Difference { text, .. }) = largest;
            return format!(
                "{probes} {formats}: other values, most of all {probe} in {format}: {text}"
            );
        }
        let why = if row.is_violation() { format!(": {}", evidence(row)) } else { String::new() };
        format!("{probes} {formats}: {}{why}", difference.text)
    };
    distinct(telling.iter().map(|change| key(change))).into_iter().map(line).collect()
}
