//! Rows as CSV: written, and read back however they were saved again.

use std::sync::Arc;

use proptest::prelude::*;

use super::columns::Columns;
use super::*;
use crate::testing::seeded;

fn row(device: &str, safe_gap: f64) -> PrecisionRow {
    let (projection, format) = ("standard".into(), "d16".into());
    let case = CaseColumns {
        projection,
        format,
        near: 0.1,
        far: 1e4,
        device: device.into(),
        seed: u64::MAX,
        label: "standard d16".into(),
        store_depth: Some(true),
        ..Default::default()
    };
    PrecisionRow {
        case: Arc::new(case),
        distance: 12.5,
        safe_gap: Some(safe_gap),
        samples: 4096,
        ..Default::default()
    }
}

fn text(rows: &[PrecisionRow]) -> String {
    String::from_utf8(
        [header_line::<PrecisionRow>()]
            .into_iter()
            .chain(rows.iter().map(line))
            .flatten()
            .collect(),
    )
    .unwrap()
}

fn read(text: &str) -> crate::Result<Vec<PrecisionRow>> {
    read::from_text("a.csv", text, |_| None)
}

#[test]
fn text_never_becomes_a_formula_and_reads_back_unchanged() {
    for device in ["=cmd|' /c calc'!A0", "+1", "-x", "@SUM(1)", "'=quoted", "a \"b\", c"] {
        let written = text(&[row(device, 1.0)]);
        let record =
            csv::Reader::from_reader(written.as_bytes()).into_records().next().unwrap().unwrap();
        assert!(record.iter().all(|cell| !cell.starts_with(['=', '+', '-', '@'])), "{written}");
        assert_eq!(read(&written).unwrap()[0].case.device, device);
    }
    assert_eq!(
        text(&[row("a\nb\x1b[2J", 1.0)]).matches(char::is_control).count(),
        2,
        "only the two line ends"
    );
}

#[test]
fn a_file_that_was_saved_again_reads_the_same() {
    let rows = [row("gpu", 0.25), row("gpu", 3.5e-7)];
    let plain = text(&rows);
    let lines = |change: &dyn Fn(usize, &str) -> String| {
        plain.lines().enumerate().map(|(i, l)| change(i, l) + "\n").collect()
    };
    let variants: [String; 10] = [
        plain.replace(',', ";").replace("0.", "0,").replace("4096", "4\u{a0}096"),
        plain.replace(',', ";").replace('.', ","),
        plain.replace(',', "\t"),
        format!("sep=,\nMy run, on Monday\n\n{plain}\n,,,\n"),
        plain.to_uppercase().replace("GPU", "gpu").replace("STANDARD D16", "standard d16"),
        plain.replace("4096", "4096.0").replace("false", "False").replace(",,0.1", ",,1.0E-01"),
        plain.replace(',', " , ").trim_end().to_owned(),
        lines(&|i, line| {
            format!("{},{line},extra", if i == 0 { String::new() } else { i.to_string() })
        }),
        lines(&|_, line| line.rsplit(',').collect::<Vec<_>>().join(",")),
        lines(&|_, line| format!("\"{}\"", line.replace(',', "\",\"").replace('.', ","))),
    ];
    for variant in variants {
        assert_eq!(read(&variant).unwrap(), rows, "{variant}");
    }
}

#[test]
fn what_is_ambiguous_or_cut_short_names_file_line_and_cause() {
    let plain = text(&[row("gpu", 0.25), row("gpu", 0.75)]);
    for (broken, line, cause) in [
        (plain[..plain.len() - 40].to_owned(), 3, "cut short"),
        (plain.replace("0.75", "0,75"), 3, "not quoted"),
        (plain.replace("0.75", "\"1,234\""), 3, "ambiguous"),
        (plain.replace('\n', "\n\n").replace("0.75", "n.d."), 5, "`safe_gap` holds `n.d.`"),
        (plain.replace("safe_gap", "gap"), 1, "`safe_gap` is missing"),
        (plain.replace("ideal_step", "Safe Gap"), 1, "two columns"),
        ("a,b\n1,2\n".to_owned(), 1, "no header"),
    ] {
        let message = read(&broken).unwrap_err().to_string();
        assert!(
            message.starts_with(&format!("a.csv line {line}:")) && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn every_column_is_documented_in_the_words_of_its_declaration() {
    let manual = include_str!("../../docs/reference/columns.md");
    let tables = [
        CaseColumns::COLUMNS,
        PrecisionRow::COLUMNS,
        FightingRow::COLUMNS,
        TimingRow::COLUMNS,
        FrameRow::COLUMNS,
        ProbeRow::COLUMNS,
        super::RequirementRow::COLUMNS,
    ];
    for columns in tables {
        let table: String = columns
            .iter()
            .map(|column| format!("| `{}` |{} |\n", column.name, column.doc))
            .collect();
        assert!(manual.contains(&table), "docs/reference/columns.md needs this table:\n{table}");
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn every_float_and_every_name_round_trips(gap in any::<f64>(),
        device in "[!-~µ]([ -~µ]{0,12}[!-~])?") {
        prop_assume!(!gap.is_nan());
        let rows = [row(&device, gap)];
        prop_assert_eq!(read(&text(&rows)).unwrap(), rows);
    }

    #[test]
    fn a_cut_file_is_refused_or_gives_only_true_values(cut in 0..1200usize) {
        let rows = [row("gpu", 0.123456), row("gpu", 7654.321)];
        let plain = text(&rows);
        let result = read(&plain[..cut.min(plain.len())]);
        let causes = ["cut short", "no header", "is missing", "is empty", "two columns"];
        match &result {
            Ok(found) => prop_assert!(cut < plain.len() || found.len() == 2),
            Err(error) => prop_assert!(causes.iter().any(|cause| error.to_string().contains(cause))),
        }
        for (read, written) in result.iter().flatten().zip(&rows) {
            prop_assert_eq!((read.safe_gap, read.case.parameters()),
                (written.safe_gap, written.case.parameters()));
        }
    }

    #[test]
    fn a_damaged_file_is_read_or_refused_with_a_line(at in 0..900usize, damage in "[\n\",;\t.0-9eé%']{0,4}") {
        let mut plain = text(&[row("gpu", 0.5), row("gpu", 2.0)]);
        plain.insert_str(at.min(plain.len()), &damage);
        // Damage to one line is reported there, and leaves the rows of other lines as they were.
        let damaged_line = plain.bytes().take(at).filter(|byte| *byte == b'\n').count() + 1;
        match read(&plain) {
            Ok(rows) if damaged_line == 2 && !damage.contains('"') => {
                prop_assert_eq!(rows.last(), Some(&row("gpu", 2.0)));
            }
            Ok(rows) if damaged_line > 2 => prop_assert_eq!(&rows[0], &row("gpu", 0.5)),
            Ok(rows) => prop_assert!(rows.len() <= 2),
            Err(error) => {
                let message = error.to_string();
                let line = message.strip_prefix("a.csv line ").unwrap().split(':').next().unwrap();
                let line: usize = line.parse().unwrap();
                prop_assert!(damaged_line == 1 || (damaged_line..=damaged_line + 4).contains(&line));
            }
        }
    }
}
