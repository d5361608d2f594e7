//! The rows of a file as JSON, with the type of each column.

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::Value;

use super::columns::{Cell, CellKind, Column, Columns};
use super::write::in_order;
use super::{CaseColumns, Record};

/// `{"columns": {NAME: TYPE}, "rows": [[VALUE]]}`. Rows are converted as they are written.
pub struct JsonTable<'a> {
    columns: Vec<Column>,
    rows: usize,
    cells_of_row: Box<dyn Fn(usize) -> Vec<String> + 'a>,
}

impl<'a> JsonTable<'a> {
    /// A file that the run does not have gets its columns, and no rows.
    pub fn of<R: Record>(rows: &'a Option<Vec<R>>) -> Self {
        let rows = rows.as_deref().unwrap_or_default();
        let cells = |row: &R| in_order(&row.case().cells(), &row.cells()).cloned().collect();
        Self {
            columns: in_order(CaseColumns::COLUMNS, R::COLUMNS).copied().collect(),
            rows: rows.len(),
            cells_of_row: Box::new(move |index| cells(&rows[index])),
        }
    }

    /// For a file that does not have the columns of a case.
    pub fn without_cases<R: Columns>(rows: &'a [R]) -> Self {
        let cells_of_row = Box::new(|index: usize| rows[index].cells());
        Self { columns: R::COLUMNS.to_vec(), rows: rows.len(), cells_of_row }
    }
}

/// JSON has no infinity, so that stays the text `inf`.
fn value((cell, column): (String, &Column)) -> Value {
    match column.kind {
        CellKind::Text => String::read(&cell).unwrap_or(cell).into(),
        _ if cell.is_empty() => Value::Null,
        CellKind::Number | CellKind::Count | CellKind::Boolean => {
            serde_json::from_str(&cell).unwrap_or_else(|_| cell.into())
        }
    }
}

struct Rows<'t, 'a>(&'t JsonTable<'a>);

impl Serialize for Rows<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let JsonTable { columns, rows, cells_of_row } = self.0;
        let row =
            |index| cells_of_row(index).into_iter().zip(columns).map(value).collect::<Vec<_>>();
        serializer.collect_seq((0..*rows).map(row))
    }
}

impl Serialize for JsonTable<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let types =
            self.columns.iter().map(|column| (column.name.into(), column.kind.name().into()));
        let mut table = serializer.serialize_map(Some(2))?;
        table.serialize_entry("columns", &types.collect::<serde_json::Map<_, _>>())?;
        table.serialize_entry("rows", &Rows(self))?;
        table.end()
    }
}
