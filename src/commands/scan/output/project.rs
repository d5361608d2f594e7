//! The results of many models. Of each it keeps only text, so that memory hardly grows with their number.

use std::path::Path;

use maud::{Markup, html};
use serde::Serialize;
use serde_json::value::RawValue;

use super::common_names::CommonNames;
use super::phrases::Phrases;
use super::{OutputFiles, html as page, record, summary};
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

/// How much a model's line matters. The list of a folder ends with what matters most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Urgency {
    /// It is clean, and there is nothing more to say.
    Routine,
    Passes,
    Unsure,
    Error,
    Fails,
}

pub struct Line {
    pub urgency: Urgency,
    pub text: String,
}

/// The JSON of many models.
#[derive(Serialize)]
pub struct ProjectRecord<'a> {
    files: &'a [Box<RawValue>],
    passes: bool,
    failing: usize,
    errors: usize,
    notes: Vec<String>,
}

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
            Some(Verdict::InDoubt | Verdict::FailsUnseen) => "UNSURE",
            Some(verdict) => verdict.name(),
        }
    }

    fn line(&self, is_worth_reading: bool) -> Line {
        let separator = if self.summary.is_empty() { "" } else { ": " };
        let text = format!("{:<7}{}{separator}{}", self.word(), self.title, self.summary);
        let urgency = match self.verdict {
            Some(Verdict::Clean) if !is_worth_reading => Urgency::Routine,
            Some(Verdict::Clean | Verdict::Passes) => Urgency::Passes,
            Some(Verdict::InDoubt) => Urgency::Unsure,
            None => Urgency::Error,
            Some(Verdict::FailsUnseen | Verdict::Fights) => Urgency::Fails,
        };
        Line { urgency, text: printable(&text) + "\n" }
    }
}

pub struct Project {
    files: OutputFiles,
    models: Vec<ModelResult>,
    csv: Vec<u8>,
    common_names: CommonNames,
    /// The models whose material library is missing or was replaced.
    without_library: usize,
    /// The models that have nothing to draw, such as animations.
    without_triangles: usize,
    pictured: usize,
    measured_on: Option<String>,
    is_interrupted: bool,
    pub notes: Vec<String>,
}

impl Project {
    pub fn new(files: OutputFiles, notes: Vec<String>) -> Result<Self> {
        files.mark_as_unfinished()?;
        Ok(Self {
            files,
            models: Vec::new(),
            csv: record::csv_header(),
            common_names: CommonNames::default(),
            without_library: 0,
            without_triangles: 0,
            pictured: 0,
            measured_on: None,
            is_interrupted: false,
            notes,
        })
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
    pub fn add(&mut self, scan: &Scan, path: Option<&Path>) -> Result<Line> {
        let phrases = Phrases(scan);
        let findings = scan.findings();
        let summary = summary::of(scan);
        self.files.accept_update.add(scan.seen(path));
        self.common_names.add(scan);
        self.without_library += usize::from(!scan.plan.model.passed_over.is_empty());
        self.without_triangles += usize::from(scan.plan.model.triangles.is_empty());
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
            verdict: scan.verdict(),
            pixels: findings.first().map_or(0, |(_, finding)| finding.counts.fighting()),
            summary: summary.text,
            section,
            markdown: if scan.passes() { String::new() } else { scan.to_markdown() },
        };
        Ok(self.models.push_mut(result).line(summary.is_worth_reading))
    }

    /// Gives its line for the terminal.
    pub fn add_error(&mut self, title: String, cause: &str) -> Line {
        let summary = cause.strip_prefix(&format!("{title}: ")).unwrap_or(cause).to_owned();
        let result = ModelResult {
            title,
            verdict: None,
            pixels: 0,
            summary,
            section: None,
            markdown: String::new(),
        };
        self.models.push_mut(result).line(true)
    }

    /// Sorts the models, the worst first, and writes the files. Gives a line about each place.
    /// An interrupted scan leaves its folder marked, and the accept list as it was.
    pub fn finish(&mut self, is_interrupted: bool) -> Result<Vec<String>> {
        self.is_interrupted = is_interrupted;
        self.models.sort_by_key(|model| {
            std::cmp::Reverse((model.verdict.is_none(), model.verdict, model.pixels))
        });
        let mended = self.files.accept_update.count_mended();
        if mended > 0 {
            self.notes
                .push(format!("not found in this scan: {} of --accept", counted(mended, "pair")));
        }
        if self.without_library > 0 {
            self.notes.push(format!(
                "the material library of {} is missing, is a Git LFS pointer, or was found elsewhere",
                counted(self.without_library, "model")
            ));
        }
        let written = self.files.write_results(&self.csv, || self.page())?;
        let list = if is_interrupted { None } else { self.files.finish()? };
        Ok(written.into_iter().chain(list).collect())
    }

    fn count(&self, verdict: Option<Verdict>) -> usize {
        self.models.iter().filter(|model| model.verdict == verdict).count()
    }

    pub fn errors(&self) -> usize {
        self.count(None)
    }

    fn failing(&self) -> usize {
        self.count(Some(Verdict::Fights)) + self.count(Some(Verdict::FailsUnseen))
    }

    pub fn passes(&self) -> bool {
        self.errors() + self.failing() == 0 && !self.is_interrupted
    }

    fn summary(&self) -> String {
        let kinds = [
            (None, "could not be scanned"),
            (Some(Verdict::Fights), "with findings that fail"),
            (Some(Verdict::FailsUnseen), "with unseen overlaps, which fail"),
            (Some(Verdict::InDoubt), "unsure"),
            (Some(Verdict::Passes), "with findings that pass"),
        ];
        let mut counts = Vec::from(kinds.map(|(verdict, words)| (self.count(verdict), words)));
        let clean = self.count(Some(Verdict::Clean)).saturating_sub(self.without_triangles);
        counts.extend([(clean, "clean"), (self.without_triangles, "with no triangles to scan")]);
        let parts: Vec<_> = counts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, words)| format!("{count} {words}"))
            .collect();
        let start =
            if self.is_interrupted { "UNFINISHED: the scan was interrupted after " } else { "" };
        format!("{start}{}: {}.", counted(self.models.len(), "model"), parts.join(", "))
    }

    fn closing_lines(&self) -> impl Iterator<Item = String> {
        self.notes.iter().map(|note| format!("Note: {note}.")).chain(self.measured_on.clone())
    }

    /// What follows the lines of the models that pass in the terminal: the notes, then the `held`
    /// lines of the others, and then the counts.
    pub fn closing_text(&self, mut held: Vec<Line>, has_details: bool) -> String {
        let as_line = |text: String| printable(&text) + "\n";
        held.sort_by_key(|line| line.urgency);
        let hint = "For the cures and the notes of a model, scan it alone, or add --all or --out.";
        let before = self.closing_lines().chain((!has_details).then(|| hint.to_owned()));
        let after = self.common_names.advice().into_iter().chain([self.summary()]);
        let held = held.into_iter().map(|line| line.text);
        before.map(as_line).chain(held).chain(after.map(as_line)).collect()
    }

    /// `files` has the JSON of each model.
    pub fn record<'a>(&self, files: &'a [Box<RawValue>]) -> ProjectRecord<'a> {
        let notes = self.notes.iter().cloned().chain(self.common_names.advice()).collect();
        let (passes, failing, errors) = (self.passes(), self.failing(), self.errors());
        ProjectRecord { files, passes, failing, errors, notes }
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
        text.extend(self.common_names.advice().map(|advice| markdown(&advice) + "\n\n"));
        let sections =
            self.models.iter().filter(|model| !model.markdown.is_empty()).take(MARKDOWN_SECTIONS);
        text + &sections.map(|model| model.markdown.as_str()).collect::<Vec<_>>().join("\n")
    }

    fn page(&self) -> String {
        let title = format!("Z-fighting in {}", counted(self.models.len(), "model"));
        let body = html! {
            h1 { (title) }
            p.finding { (self.summary()) }
            @if let Some(advice) = self.common_names.advice() { p { (printable(&advice)) } }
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
