//! The results of many models. Of each it keeps only text, so that memory hardly grows with their number.

use std::path::Path;

use maud::{Markup, html};
use serde_json::{Value, json};

use super::phrases::Phrases;
use super::{OutputFiles, html as page, record};
use crate::commands::scan::AcceptFile;
use crate::commands::scan::result::{Scan, Verdict};
use crate::common::Result;
use crate::report::html::document;
use crate::text::show::{Grid, counted, markdown, printable};

/// The findings that get pictures, in one model and in all.
const PICTURED: usize = 6;
const PICTURED_IN_ALL: usize = 300;
/// The models that the table in Markdown lists, and those that get a section there.
const MARKDOWN_ROWS: usize = 50;
const MARKDOWN_SECTIONS: usize = 5;

struct ModelResult {
    title: String,
    /// `None` if it could not be scanned.
    verdict: Option<Verdict>,
    /// The pixels of its worst finding.
    pixels: u64,
    /// Its findings in a few words, or the error.
    summary: String,
    section: Option<Markup>,
    markdown: String,
}

impl ModelResult {
    fn word(&self) -> &'static str {
        match self.verdict {
            None => "ERROR",
            Some(Verdict::InDoubt) => "UNSURE",
            Some(verdict) => verdict.name(),
        }
    }

    fn line(&self) -> String {
        let separator = if self.summary.is_empty() { "" } else { ": " };
        printable(&format!("{:<7}{}{separator}{}", self.word(), self.title, self.summary)) + "\n"
    }
}

pub struct Project {
    files: OutputFiles,
    models: Vec<ModelResult>,
    csv: Vec<u8>,
    found: AcceptFile,
    pictured: usize,
    measured_on: Option<String>,
    pub notes: Vec<String>,
}

impl Project {
    pub fn new(files: OutputFiles, notes: Vec<String>) -> Self {
        let (models, found) = Default::default();
        Self {
            files,
            models,
            csv: record::csv_header(),
            found,
            pictured: 0,
            measured_on: None,
            notes,
        }
    }

    /// The most findings of the next model that get pictures.
    pub fn pictures_left(&self) -> usize {
        if self.files.folder.is_some() {
            PICTURED.min(PICTURED_IN_ALL.saturating_sub(self.pictured))
        } else {
            0
        }
    }

    /// Gives its line for the terminal. `path` is its file, unless it has several.
    pub fn add(&mut self, scan: &Scan, path: Option<&Path>) -> Result<String> {
        let phrases = Phrases(scan);
        let findings = scan.findings();
        let verdict = scan.cases.iter().map(|case| case.verdict()).max();
        self.found.add(path, &scan.accepting_all());
        self.pictured += scan.pictures.findings.iter().map(Vec::len).sum::<usize>();
        self.measured_on = Some(phrases.device());
        let mut section = None;
        if self.files.folder.is_some() {
            self.csv.extend(record::csv_rows(scan));
            let overlay = self.files.write_overlay_of_many(scan, self.models.len() + 1)?;
            section = Some(page::model(scan, overlay.as_deref()));
        }
        let result = ModelResult {
            title: scan.plan.options.title(),
            verdict,
            pixels: findings.first().map_or(0, |(_, finding)| finding.counts.fighting()),
            summary: phrases.summary(),
            section,
            markdown: if scan.passes() { String::new() } else { scan.to_markdown() },
        };
        Ok(self.models.push_mut(result).line())
    }

    /// Gives its line for the terminal. What `known` accepts for it stays accepted.
    pub fn add_error(
        &mut self,
        title: String,
        cause: &str,
        path: Option<&Path>,
        known: &AcceptFile,
    ) -> String {
        self.found.add(path, &known.for_model(path));
        let summary = cause.strip_prefix(&format!("{title}: ")).unwrap_or(cause).to_owned();
        let result = ModelResult {
            title,
            verdict: None,
            pixels: 0,
            summary,
            section: None,
            markdown: String::new(),
        };
        self.models.push_mut(result).line()
    }

    /// Sorts the models, the worst first, and writes the files. Gives a line about each place.
    pub fn finish(&mut self, known: &AcceptFile) -> Result<Vec<String>> {
        self.models.sort_by_key(|model| {
            std::cmp::Reverse((model.verdict.is_none(), model.verdict, model.pixels))
        });
        let stale = known.count_missing_from(&self.found);
        self.notes
            .extend((stale > 0).then(|| {
                format!("not found in this scan: {} of --accept", counted(stale, "pair"))
            }));
        self.found.keep_other_models(known);
        self.files.write_shared(|| (&self.csv[..], self.page()), &self.found)
    }

    fn count(&self, verdict: Option<Verdict>) -> usize {
        self.models.iter().filter(|model| model.verdict == verdict).count()
    }

    pub fn errors(&self) -> usize {
        self.count(None)
    }

    pub fn passes(&self) -> bool {
        self.errors() + self.count(Some(Verdict::Fights)) == 0
    }

    fn summary(&self) -> String {
        let kinds = [
            (None, "could not be scanned"),
            (Some(Verdict::Fights), "with findings that fail"),
            (Some(Verdict::InDoubt), "unsure"),
            (Some(Verdict::Passes), "with findings that pass"),
            (Some(Verdict::Clean), "clean"),
        ];
        let counts = kinds.map(|(verdict, words)| (self.count(verdict), words));
        let parts: Vec<_> = counts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, words)| format!("{count} {words}"))
            .collect();
        format!("{}: {}.", counted(self.models.len(), "model"), parts.join(", "))
    }

    fn closing_lines(&self) -> impl Iterator<Item = String> {
        self.notes.iter().map(|note| format!("Note: {note}.")).chain(self.measured_on.clone())
    }

    /// What follows the lines of the models in the terminal.
    pub fn closing_text(&self, has_details: bool) -> String {
        let hint = (!has_details).then(|| {
            "For the cures and the notes of a model, scan it alone, or add --all or --out."
                .to_owned()
        });
        [self.summary()]
            .into_iter()
            .chain(hint)
            .chain(self.closing_lines())
            .map(|line| printable(&line) + "\n")
            .collect()
    }

    /// The keys that follow `files` in JSON.
    pub fn closing_json(&self) -> Value {
        json!({"passes": self.passes(), "failing": self.count(Some(Verdict::Fights)), "errors": self.errors(), "notes": self.notes})
    }

    pub fn to_markdown(&self) -> String {
        let mut text = format!("## Z-fighting\n\n**{}**\n\n", self.summary());
        let mut grid = Grid::new(3, ["result", "model", "findings"]);
        let listed = self.models.iter().filter(|model| model.verdict != Some(Verdict::Clean));
        grid.rows.extend(listed.map(|model| {
            vec![model.word().to_owned(), model.title.clone(), model.summary.clone()]
        }));
        let more = grid.rows.split_off(grid.rows.len().min(MARKDOWN_ROWS)).len();
        if !grid.rows.is_empty() {
            text += &(grid.markdown() + "\n");
        }
        if more > 0 {
            text += &format!("The table leaves out {}.\n\n", counted(more, "model"));
        }
        text.extend(self.notes.iter().map(|note| markdown(&format!("Note: {note}.")) + "\n\n"));
        let sections =
            self.models.iter().filter(|model| !model.markdown.is_empty()).take(MARKDOWN_SECTIONS);
        text + &sections.map(|model| model.markdown.as_str()).collect::<Vec<_>>().join("\n")
    }

    fn page(&self) -> String {
        let title = format!("Z-fighting in {}", counted(self.models.len(), "model"));
        let body = html! {
            h1 { (title) }
            p.finding { (self.summary()) }
            ol { @for (index, model) in self.models.iter().enumerate() {
                li {
                    b { (model.word()) } " "
                    @if model.section.is_some() { a href={"#model-" (index)} { (printable(&model.title)) } } @else { (printable(&model.title)) }
                    div.note { (printable(&model.summary)) }
                }
            } }
            @for line in self.closing_lines() { p.note { (printable(&line)) } }
            @for (index, model) in self.models.iter().enumerate() {
                @if let Some(section) = &model.section {
                    section id={"model-" (index)} { h2 { (printable(&model.title)) } (section) }
                }
            }
        };
        document(&title, &body)
    }
}
