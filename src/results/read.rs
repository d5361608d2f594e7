//! Turns a table's cells into rows.

use std::borrow::Cow;
use std::sync::Arc;

use csv::StringRecord;

use super::columns::{Column, Columns};
use super::csv_table::{CsvTable, LineError};
use super::{CaseColumns, ProbeRow, Record, RequirementRow};
use crate::common::{Error, Result, limits};
use crate::projection::{Format, Projection};

/// The columns of a case that every file must have. Without one of the others, rows still open,
/// and match only rows that also lack it.
const REQUIRED: [&str; 4] = ["projection", "format", "near", "far"];

/// Each column that the table has: its index in the struct, and its place in the table.
struct Layout(Vec<(usize, &'static Column, usize)>);

impl Layout {
    fn new<T: Columns>(
        table: &CsvTable,
        required: &[&str],
    ) -> std::result::Result<Self, LineError> {
        let mut found = Vec::new();
        for (index, column) in T::COLUMNS.iter().enumerate() {
            match table.column(column.name)? {
                Some(place) => found.push((index, column, place)),
                None if required.contains(&column.name) => {
                    let cause = format!("the column `{}` is missing; put it back", column.name);
                    return Err((table.header_line, cause));
                }
                None => {}
            }
        }
        Ok(Self(found))
    }

    fn read<T: Columns>(&self, record: &StringRecord) -> std::result::Result<T, String> {
        let mut value = T::default();
        for &(index, column, place) in &self.0 {
            let text = record.get(place).unwrap_or_default().trim();
            let text = if column.is_numeric() && (text.contains(',') || !text.is_ascii()) {
                Cow::Owned(
                    text.replace(',', ".").replace('−', "-").replace(['\u{a0}', '\u{202f}'], ""),
                )
            } else {
                Cow::Borrowed(text)
            };
            value.set(index, &text).map_err(|cause| format!("`{}` {cause}", column.name))?;
        }
        Ok(value)
    }
}

/// Puts names back in the spelling that depthbench writes.
fn respell(case: &mut CaseColumns) {
    let CaseColumns { projection, format, clip, handedness, transform, compare, scene, .. } = case;
    for name in [&mut *projection, &mut *format, clip, handedness, transform, compare, scene] {
        name.make_ascii_lowercase();
    }
    // R writes NA, and pandas can write nan, where a cell was empty.
    for text in [&mut case.oblique_plane, &mut case.matrix, &mut case.shader, &mut case.split_at] {
        if ["na", "nan"].iter().any(|word| text.eq_ignore_ascii_case(word)) {
            text.clear();
        }
    }
    if let Ok(known) = Projection::parse(projection) {
        *projection = known.to_string();
    }
    if let Ok(known) = Format::parse(format) {
        *format = known.to_string();
    }
}

fn rows<R: Record>(
    text: &str,
    check: fn(&mut R) -> Option<String>,
) -> std::result::Result<Vec<R>, LineError> {
    let table = CsvTable::find(text)?;
    let of_case = Layout::new::<CaseColumns>(&table, &REQUIRED)?;
    let own = Layout::new::<R>(&table, R::REQUIRED)?;
    let numeric = of_case.0.iter().chain(&own.0).filter(|(_, column, _)| column.is_numeric());
    table.check_decimal_marks(&numeric.map(|&(.., place)| place).collect::<Vec<_>>())?;

    let mut rows: Vec<R> = Vec::new();
    let mut previous = StringRecord::new();
    table.rows(|record, line| {
        if rows.len() == limits::ROWS {
            return Err((
                line,
                format!("more than the limit of {} rows; split the file", limits::ROWS),
            ));
        }
        let mut row: R = own.read(record).map_err(|cause| (line, cause))?;
        // Rows of one case follow one another, and share it.
        let same = of_case.0.iter().all(|&(.., place)| record.get(place) == previous.get(place));
        *row.case_mut() = match rows.last() {
            Some(last) if same => last.case().clone(),
            _ => {
                let mut case = of_case.read(record).map_err(|cause| (line, cause))?;
                respell(&mut case);
                previous.clone_from(record);
                Arc::new(case)
            }
        };
        if let Some(cause) = check(&mut row) {
            return Err((line, cause));
        }
        rows.push(row);
        Ok(())
    })?;
    Ok(rows)
}

/// The rows in the text of the file `name`. `check` may tidy each, or say why it cannot be right.
pub fn from_text<R: Record>(
    name: &str,
    text: &str,
    check: fn(&mut R) -> Option<String>,
) -> Result<Vec<R>> {
    rows(text, check).map_err(in_file(name))
}

/// The rows in the text of a probe.csv.
pub fn probes(name: &str, text: &str) -> Result<Vec<ProbeRow>> {
    let required = ["probe", "format", "status", "result"];
    let mut rows: Vec<ProbeRow> = without_cases(text, &required).map_err(in_file(name))?;
    for row in &mut rows {
        row.probe.make_ascii_lowercase();
        row.format.make_ascii_lowercase();
    }
    Ok(rows)
}

/// The rows in the text of a requirements.csv.
pub fn requirements(name: &str, text: &str) -> Result<Vec<RequirementRow>> {
    let required = ["case", "requirement", "distance", "gap", "verdict", "safe_gap"];
    let mut rows: Vec<RequirementRow> = without_cases(text, &required).map_err(in_file(name))?;
    rows.iter_mut().for_each(|row| row.verdict.make_ascii_lowercase());
    Ok(rows)
}

/// The rows of a file that does not have the columns of a case.
fn without_cases<R: Columns>(
    text: &str,
    required: &[&str],
) -> std::result::Result<Vec<R>, LineError> {
    let table = CsvTable::find(text)?;
    let layout = Layout::new::<R>(&table, required)?;
    let mut rows = Vec::new();
    table.rows(|record, line| {
        rows.push(layout.read(record).map_err(|cause| (line, cause))?);
        Ok(())
    })?;
    Ok(rows)
}

fn in_file(name: &str) -> impl Fn(LineError) -> Error {
    move |(line, cause)| Error::Input(format!("{name} line {line}: {cause}"))
}

/// Whether `text` has the column that only `R`'s file has.
pub fn holds<R: Record>(text: &str) -> bool {
    has_column(text, R::REQUIRED[0])
}

pub fn has_column(text: &str, name: &str) -> bool {
    CsvTable::find(text).is_ok_and(|table| table.column(name) != Ok(None))
}

/// The columns of `R` that `text` does not have.
pub fn absent_columns<R: Record>(text: &str) -> impl Iterator<Item = &'static str> {
    let table = CsvTable::find(text).ok();
    let names = R::COLUMNS.iter().map(|column| column.name);
    names.filter(move |name| table.as_ref().is_none_or(|table| table.column(name) == Ok(None)))
}
