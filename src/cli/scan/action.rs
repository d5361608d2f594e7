//! Runs `scan` on one model or on many, and prints the result.

use std::io::IsTerminal;
use std::path::Path;

use clap::ArgMatches;
use indicatif::ProgressBar;
use serde_json::json;
use serde_json::value::RawValue;

use super::request::{Form, Request};
use crate::cli::{open_device, output};
use crate::commands::scan::{Line, Options, OutputFiles, Progress, Project, Scanner, Urgency};
use crate::common::{Error, Result, refuse};
use crate::model::{Item, Model};
use crate::text::show::{counted, printable, progress_bar};

/// On a terminal, this many clean models get a line. The others are only counted.
const CLEAN_LINES: usize = 20;

pub fn run(matches: &ArgMatches) -> Result<bool> {
    let request = Request::new(matches)?;
    if request.options.is_one_of_many { scan_many(&request) } else { scan_one(&request) }
}

/// Says which files were written, where that does not spoil the result.
fn print_written(lines: &[String], form: Form) -> Result<()> {
    if let Form::Text { .. } = form {
        return lines.iter().try_for_each(|line| output::print(printable(line) + "\n"));
    }
    output::notes(lines);
    Ok(())
}

fn scan_one(request: &Request) -> Result<bool> {
    let bar = progress_bar(1).with_message("reading the model");
    let paths = &request.inputs.files;
    let only_path = Some(paths[0].as_path()).filter(|_| !request.settings.is_together);
    let model = match only_path {
        Some(path) => request.load(path)?,
        None => Model::load_together(paths, |path| request.load(path))?,
    };
    if model.is_partial && model.triangles.is_empty() && request.excludes_parts() {
        refuse!("nothing is left to scan: {}; narrow the patterns", model.skipped.join("; "));
    }
    let mut plan = request.plan(model, only_path, request.options.clone())?;
    plan.notes.extend(request.notes.iter().cloned().chain(request.not_drawn.notes()));
    log::info!("the model is read");
    let mut files = OutputFiles::new(&request.places, request.known.as_ref())?;

    let device_options = plan.settings.device_options();
    let device = open_device(&device_options)?;
    let scan =
        Scanner::new(&device)?.scan(plan, &Progress { bar: &bar, stop: &device_options.stop })?;
    drop(bar);
    device.gpu.close()?;

    // The findings are printed even if a file cannot be written.
    let written = files.write(&scan, only_path);
    match request.form {
        Form::Text { all } => output::print(scan.to_text(all))?,
        Form::Json => output::json(&scan)?,
        Form::Markdown => output::print(scan.to_markdown())?,
    }
    print_written(&written?, request.form)?;
    Ok(scan.passes())
}

/// Scans one model after another. One that passes is printed at once, and the others at the end.
struct Batch<'a> {
    request: &'a Request,
    scanner: Scanner<'a>,
    project: Project,
    /// Its bar is hidden, since `bar` counts the files.
    progress: Progress<'a>,
    bar: &'a ProgressBar,
    clean_lines_left: usize,
    held_lines: Vec<Line>,
    records: Vec<Box<RawValue>>,
}

impl Batch<'_> {
    fn add_file(&mut self, path: &Path) -> Result<()> {
        self.progress.report(0, 1)?;
        self.bar.set_message(printable(&path.file_name().unwrap_or_default().to_string_lossy()));
        match self.request.load(path) {
            Ok(model) if self.request.settings.is_each_node && !model.triangles.is_empty() => {
                model
                    .top_level_nodes()
                    .try_for_each(|(node, part)| self.add_model(path, Some(node), Ok(part)))?;
            }
            model => self.add_model(path, None, model)?,
        }
        self.bar.inc(1);
        Ok(())
    }

    fn add_model(&mut self, path: &Path, node: Option<&Item>, model: Result<Model>) -> Result<()> {
        let options = Options {
            path: path.display().to_string(),
            node: node.cloned(),
            pictured: self.project.pictures_left(),
            ..self.request.options.clone()
        };
        let title = options.title();
        let plan = model.and_then(|model| self.request.plan(model, Some(path), options));
        let scan = plan.and_then(|plan| self.scanner.scan(plan, &self.progress));
        let line = match &scan {
            Ok(scan) => self.project.add(scan, Some(path))?,
            Err(Error::Input(cause)) => self.project.add_error(title, cause),
            Err(_) => return scan.map(drop),
        };
        match (self.request.form, scan) {
            (Form::Markdown, _) => {}
            (Form::Json, Ok(scan)) => self.records.push(output::raw_json(&scan)?),
            (Form::Json, Err(error)) => {
                let model = path.display().to_string();
                let record = json!({"model": model, "passes": false, "error": error.to_string()});
                self.records.push(output::raw_json(&record)?);
            }
            (Form::Text { all: true }, Ok(scan)) => {
                let urgency = line.urgency.max(Urgency::Passes);
                self.show(Line { text: scan.to_text(true) + "\n", urgency })?;
            }
            (Form::Text { .. }, _) => self.show(line)?,
        }
        Ok(())
    }

    fn show(&mut self, line: Line) -> Result<()> {
        match line.urgency {
            Urgency::Routine if self.clean_lines_left == 0 => return Ok(()),
            Urgency::Routine => self.clean_lines_left -= 1,
            Urgency::Passes => {}
            Urgency::Unsure | Urgency::Error | Urgency::Fails => {
                self.held_lines.push(line);
                return Ok(());
            }
        }
        self.bar.suspend(|| output::print(&line.text))
    }
}

fn scan_many(request: &Request) -> Result<bool> {
    // Wrong settings are refused once, and not for each file.
    let empty = request.plan(Model::default(), None, request.options.clone())?;
    let device_options = empty.settings.device_options();
    let files = OutputFiles::new(&request.places, request.known.as_ref())?;
    let device = open_device(&device_options)?;
    let paths = &request.inputs.files;
    let bar = progress_bar(paths.len() as u64);
    let mut batch = Batch {
        request,
        scanner: Scanner::new(&device)?,
        project: Project::new(files, [&request.notes[..], &empty.notes].concat())?,
        progress: Progress { bar: &ProgressBar::hidden(), stop: &device_options.stop },
        bar: &bar,
        clean_lines_left: match std::io::stdout().is_terminal() {
            is_terminal if !is_terminal => usize::MAX,
            _ if paths.len() > CLEAN_LINES => 0,
            _ => CLEAN_LINES,
        },
        held_lines: Vec::new(),
        records: Vec::new(),
    };
    let ended = paths.iter().try_for_each(|path| batch.add_file(path));
    let Batch { mut project, held_lines, records, .. } = { batch };
    drop(bar);
    let ended = ended.and_then(|()| device.gpu.close());

    project.notes.extend(request.not_drawn.notes().filter(|_| ended.is_ok()));
    let written = project.finish(ended.is_err());
    match request.form {
        Form::Text { all } => {
            output::print(
                project.closing_text(held_lines, all || request.places.folder.is_some()),
            )?;
        }
        Form::Json => output::json(&project.record(&records))?,
        Form::Markdown => output::print(project.to_markdown())?,
    }
    ended?;
    print_written(&written?, request.form)?;
    if project.errors() > 0 {
        refuse!(
            "{} could not be scanned; the result says why, and --exclude leaves a file out",
            counted(project.errors(), "model")
        );
    }
    Ok(project.passes())
}
