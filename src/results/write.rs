//! Rows as lines of CSV.

use serde_json::Value;

use super::columns::{Cell, Column, Columns};
use super::{CaseColumns, ProbeRow, Record, Row};

pub(super) fn csv_line(cells: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Vec<u8> {
    let mut writer = csv::WriterBuilder::new().buffer_capacity(1024).from_writer(Vec::new());
    // Writing to memory cannot fail.
    let _ = writer.write_record(cells);
    writer.into_inner().unwrap_or_default()
}

/// Projection and format come first, then the row's own columns, then the rest of the case.
pub(super) fn in_order<'a, T>(case: &'a [T], own: &'a [T]) -> impl Iterator<Item = &'a T> {
    case[..2].iter().chain(own).chain(&case[2..])
}

/// The header of a file.
pub fn header_line<R: Record>() -> Vec<u8> {
    csv_line(in_order(CaseColumns::COLUMNS, R::COLUMNS).map(|column: &Column| column.name))
}

/// A row. It is always one line, because no cell holds a control character.
pub fn line<R: Record>(row: &R) -> Vec<u8> {
    csv_line(in_order(&row.case().cells(), &row.cells()))
}

/// A line of CSV from JSON values that are numbers, text or null.
pub fn line_of_values(values: impl IntoIterator<Item = Value>) -> Vec<u8> {
    csv_line(values.into_iter().map(|value| match value {
        Value::String(text) => text.write(),
        other => other.as_f64().write(),
    }))
}

impl Row {
    /// The file that the row belongs in, and its line there.
    pub(crate) fn to_line(&self) -> (&'static str, Vec<u8>) {
        fn of<R: Record>(row: &R) -> (&'static str, Vec<u8>) {
            (R::FILE, line(row))
        }
        match self {
            Self::Precision(row) => of(row),
            Self::Fighting(row) => of(row),
            Self::Timing(row) => of(row),
            Self::Frame(row) => of(row),
            Self::Probe(row) => (ProbeRow::FILE, row.line()),
        }
    }
}
