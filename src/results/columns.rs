//! What makes a struct a set of CSV columns, each declared once.

use crate::text::names::named;
use crate::text::parse::Parsed;
use crate::text::show::{self, printable, quoted};

/// One column.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    /// The name in the header.
    pub name: &'static str,
    pub kind: CellKind,
    /// What it means. A test holds docs/reference/columns.md to this.
    #[cfg(test)]
    pub doc: &'static str,
}

named! {
    /// What the cells of a column hold.
    pub enum CellKind as "kind of cell" {
        Number = "number",
        Count = "count",
        Boolean = "boolean",
        Text = "text",
    }
}

impl Column {
    pub fn is_numeric(&self) -> bool {
        matches!(self.kind, CellKind::Number | CellKind::Count)
    }
}

/// A value that fits in a cell.
pub trait Cell: Sized {
    const KIND: CellKind;
    /// The text of the cell.
    fn write(&self) -> String;
    /// The value of a cell, whose number by now has a decimal point.
    fn read(text: &str) -> Parsed<Self>;
}

impl Cell for f64 {
    const KIND: CellKind = CellKind::Number;

    fn write(&self) -> String {
        show::number(*self)
    }

    fn read(text: &str) -> Parsed<Self> {
        let (digits, scale) = text.strip_suffix('%').map_or((text, 1.0), |d| (d.trim_end(), 100.0));
        match digits.parse::<f64>() {
            Ok(value) if !value.is_nan() => Ok(value / scale + 0.0),
            _ if text.is_empty() => Err("is empty, and needs a number".to_owned()),
            _ => Err(format!("holds {}, which is not a number", quoted(text))),
        }
    }
}

macro_rules! whole_numbers {
    ($($type:ty),+) => {$(
        impl Cell for $type {
            const KIND: CellKind = CellKind::Count;

            fn write(&self) -> String {
                self.to_string()
            }

            /// pandas writes 4096.0 in a column that has an empty cell.
            fn read(text: &str) -> Parsed<Self> {
                text.parse().or_else(|_| match f64::read(text)? {
                    value if value.fract() == 0.0 && (0.0..=Self::MAX as f64).contains(&value) => {
                        Ok(value as Self)
                    }
                    _ => Err(format!("holds {}, which is not a count", quoted(text))),
                })
            }
        }
    )+};
}
whole_numbers!(u32, u64);

impl Cell for bool {
    const KIND: CellKind = CellKind::Boolean;

    fn write(&self) -> String {
        self.to_string()
    }

    /// Spreadsheets translate these two words.
    fn read(text: &str) -> Parsed<Self> {
        match text.to_lowercase().as_str() {
            "true" | "1" | "1.0" | "yes" | "wahr" | "vrai" | "verdadero" | "vero" | "waar" => {
                Ok(true)
            }
            "false" | "0" | "0.0" | "no" | "falsch" | "faux" | "falso" | "onwaar" => Ok(false),
            _ => Err(format!("holds {}, which is neither true nor false", quoted(text))),
        }
    }
}

/// A spreadsheet runs a cell that starts with one of these. An apostrophe in front keeps it text,
/// and guards an apostrophe too, so that the guard can always be taken off again.
const GUARDED: [char; 5] = ['=', '+', '-', '@', '\''];

impl Cell for String {
    const KIND: CellKind = CellKind::Text;

    fn write(&self) -> String {
        let text = printable(self.trim());
        if text.starts_with(GUARDED) { format!("'{text}") } else { text }
    }

    fn read(text: &str) -> Parsed<Self> {
        Ok(text.strip_prefix('\'').filter(|rest| rest.starts_with(GUARDED)).unwrap_or(text).into())
    }
}

impl<T: Cell> Cell for Option<T> {
    const KIND: CellKind = T::KIND;

    fn write(&self) -> String {
        self.as_ref().map(T::write).unwrap_or_default()
    }

    fn read(text: &str) -> Parsed<Self> {
        let unknown = ["", "nan", "na", "n/a", "#n/a", "<na>", "null", "none"];
        let is_unknown = unknown.iter().any(|word| word.eq_ignore_ascii_case(text));
        if is_unknown { Ok(None) } else { T::read(text).map(Some) }
    }
}

/// A struct whose fields are columns.
pub trait Columns: Default {
    /// The columns, in order.
    const COLUMNS: &[Column];
    /// The cells, in that order.
    fn cells(&self) -> Vec<String>;
    /// Reads the column at `index` from `text`.
    fn set(&mut self, index: usize, text: &str) -> Parsed<()>;
}

/// Declares a struct and its [`Columns`]; with `in FILE needs [...]`, its `Record` too. A column has
/// the name of its field, unless `as "name"` gives another.
macro_rules! columns {
    (
        $(#[$meta:meta])*
        pub struct $type:ident $(in $file:literal needs $required:tt)? {
            $($(#[doc = $doc:literal])+ $field:ident $(as $name:literal)?: $kind:ty,)+
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug, Default, PartialEq)]
        #[non_exhaustive]
        pub struct $type {
            $(
                #[doc = concat!("The columns that ", $file, " has in common with the other files.")]
                pub case: ::std::sync::Arc<CaseColumns>,
            )?
            $($(#[doc = $doc])+ pub $field: $kind,)+
        }

        impl Columns for $type {
            const COLUMNS: &[Column] = &[$(Column {
                name: [$($name,)? stringify!($field)][0],
                kind: <$kind as Cell>::KIND,
                #[cfg(test)]
                doc: concat!($($doc),+),
            }),+];

            fn cells(&self) -> Vec<String> {
                vec![$(self.$field.write()),+]
            }

            fn set(&mut self, index: usize, text: &str) -> $crate::text::parse::Parsed<()> {
                let mut indices = 0..;
                $(if indices.next() == Some(index) {
                    self.$field = Cell::read(text)?;
                })+
                Ok(())
            }
        }

        $(impl Record for $type {
            const FILE: &str = $file;
            const REQUIRED: &[&str] = &$required;

            fn case(&self) -> &::std::sync::Arc<CaseColumns> {
                &self.case
            }

            fn case_mut(&mut self) -> &mut ::std::sync::Arc<CaseColumns> {
                &mut self.case
            }
        })?
    };
}
pub(super) use columns;
