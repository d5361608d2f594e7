//! Finds the table in a CSV file that a spreadsheet or pandas has saved again.

use csv::StringRecord;

use crate::text::names::fold;
use crate::text::show::quoted;

/// A line number and what is wrong there.
pub type LineError = (u64, String);

/// How far down the header may be.
const TITLE_LINES: usize = 50;

/// A table with its header found.
pub struct CsvTable<'a> {
    /// The text from the header on.
    text: &'a str,
    delimiter: u8,
    /// The line that the header is on.
    pub header_line: u64,
    /// The names of the columns, folded.
    names: Vec<String>,
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
}

impl<'a> CsvTable<'a> {
    /// The header is the first line that, under some delimiter, names a format, and a projection or a
    /// probe.
    pub fn find(text: &'a str) -> Result<Self, LineError> {
        let mut start = 0;
        for (header_line, line) in (1..).zip(text.split_inclusive('\n')).take(TITLE_LINES) {
            for delimiter in *b",;\t|" {
                let record = reader(line, delimiter).into_records().next().and_then(Result::ok);
                let names: Vec<_> = record.iter().flatten().map(fold).collect();
                let has = |name: &str| names.iter().any(|own| own == name);
                let has_format = has("format") && (has("projection") || has("probe"));
                if has_format || (has("case") && has("requirement")) {
                    return Ok(Self { text: &text[start..], delimiter, header_line, names });
                }
            }
            start += line.len();
        }
        let cause = "no header with the columns `projection` and `format` was found; give a CSV \
                     that depthbench wrote";
        Err((1, cause.to_owned()))
    }

    /// Where the column `name` is.
    pub fn column(&self, name: &str) -> Result<Option<usize>, LineError> {
        let folded = fold(name);
        let mut places = (0..).zip(&self.names).filter(|(_, n)| **n == folded).map(|(at, _)| at);
        match (places.next(), places.next()) {
            (_, Some(_)) => {
                Err((self.header_line, format!("two columns are named `{name}`; drop one")))
            }
            (place, None) => Ok(place),
        }
    }

    /// Calls `visit` with each row and its line. Blank rows and repeats of the header are skipped.
    pub fn rows(
        &self,
        mut visit: impl FnMut(&StringRecord, u64) -> Result<(), LineError>,
    ) -> Result<(), LineError> {
        let mut reader = reader(self.text, self.delimiter);
        let mut record = StringRecord::new();
        let width = self.names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        let mut counted = 0;
        let mut line = self.header_line;
        while reader.read_record(&mut record).map_err(|error| (line, error.to_string()))? {
            // The reader's own position is that of any blank lines before the record.
            let bytes = self.text.as_bytes();
            let from = record.position().map_or(counted, |position| position.byte() as usize);
            let start = from + bytes[from..].iter().take_while(|&&byte| byte == b'\n').count();
            line += bytes[counted..start].iter().filter(|&&byte| byte == b'\n').count() as u64;
            counted = start;

            let is_header =
                || record.iter().zip(&self.names).all(|(cell, name)| fold(cell) == *name);
            if record.iter().all(|cell| cell.trim().is_empty())
                || (record.len() >= width && is_header())
            {
                continue;
            }
            let cells = record.len();
            if cells < width {
                let cause = format!(
                    "the row has {cells} cells and the header {width}: it is cut short, or is not \
                     a row of results; mend it or delete it"
                );
                return Err((line, cause));
            }
            if record.iter().skip(self.names.len()).any(|cell| !cell.trim().is_empty()) {
                let cause = format!(
                    "the row has {cells} cells and the header {width}, as when decimal commas are \
                     not quoted; save the file with semicolons or with decimal points"
                );
                return Err((line, cause));
            }
            visit(&record, line)?;
        }
        Ok(())
    }

    /// Makes sure that each point or comma in `columns` is a decimal mark. In a file with both, the
    /// rarer may separate thousands, and `1,234` cannot then be read.
    pub fn check_decimal_marks(&self, columns: &[usize]) -> Result<(), LineError> {
        let mut seen: [(usize, Option<LineError>); 2] = Default::default();
        self.rows(|record, line| {
            for cell in columns.iter().filter_map(|&column| record.get(column)) {
                for (mark, (count, doubtful)) in ['.', ','].into_iter().zip(&mut seen) {
                    let Some((whole, rest)) = cell.trim().trim_start_matches('-').split_once(mark)
                    else {
                        continue;
                    };
                    *count += 1;
                    let group = rest.split(['.', ',']).next().unwrap_or(rest);
                    if (1..=3).contains(&whole.len())
                        && whole != "0"
                        && group.len() == 3
                        && group.parse::<u32>().is_ok()
                    {
                        doubtful.get_or_insert_with(|| (line, quoted(cell)));
                    }
                }
            }
            Ok(())
        })?;
        let [points, commas] = seen;
        let (usual, rarer) =
            if commas.0 <= points.0 { ("points", commas) } else { ("commas", points) };
        rarer.1.map_or(Ok(()), |(line, cell)| {
            let cause = format!(
                "{cell} is ambiguous in a file with decimal {usual}; save it with one decimal \
                 mark and no thousands separators"
            );
            Err((line, cause))
        })
    }
}
