//! The parts of a scan in words, for the terminal, the page and the notes alike.

use glam::DVec3;

use super::advice::Advice;
use super::finding::Finding;
use super::overlap::NEARLY_PARALLEL;
use super::summary::{CaseSummary, ScanSummary};
use super::viewpoints::ViewKind;
use crate::case::Case;
use crate::check::Change;
use crate::model::Named;
use crate::text::show::{command_line, counted, number, round_to, rounded};
use crate::text::units::Unit;

/// The characters of a name that a short label keeps.
const NAME_LENGTH: usize = 24;
/// Moving a surface by more than this share of the model's diagonal is seldom possible.
const LARGE_MOVE: f64 = 0.02;

pub struct Words<'a>(pub &'a ScanSummary);

pub struct CureText {
    pub text: String,
    /// The same as the preset's engine has it.
    pub engine_setting: Option<String>,
}

impl From<String> for CureText {
    fn from(text: String) -> Self {
        Self { text, engine_setting: None }
    }
}

fn shortened(name: &str) -> String {
    match name.char_indices().nth(NAME_LENGTH) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name.to_owned(),
    }
}

impl Words<'_> {
    pub fn length(&self, metres: f64) -> String {
        self.0.setup.lengths().show(metres)
    }

    /// To two digits, since safe gaps are known no better.
    pub fn distance(&self, metres: f64) -> String {
        self.0.setup.lengths().to_digits(metres, 2)
    }

    pub fn area(&self, square_metres: f64) -> String {
        let unit = self.0.setup.lengths().0.unwrap_or(Unit::Metre);
        format!("{} {unit}²", rounded(unit.count(unit.count(square_metres)), 3))
    }

    /// As `--origin` takes it, to a thousandth of the model's size.
    pub fn place(&self, point: DVec3) -> String {
        self.place_within(point, self.0.setup.model.diagonal())
    }

    /// The same, to a thousandth of `size`.
    pub fn place_within(&self, point: DVec3, size: f64) -> String {
        let lengths = self.0.setup.lengths();
        let last_digit = 10f64.powf((lengths.count(size) / 1e3).log10().floor());
        let coordinate = |metres| {
            number(round_to((lengths.count(metres) / last_digit).round() * last_digit, 14))
        };
        point.to_array().map(coordinate).join(",")
    }

    pub fn gap(&self, gap: f64) -> String {
        if gap > 0.0 { self.length(gap) } else { "none".to_owned() }
    }

    pub fn fights_from(&self, advice: &Advice) -> String {
        if advice.fights_from > 0.0 {
            self.distance(advice.fights_from)
        } else {
            "any distance".to_owned()
        }
    }

    /// A surface in short: `Rug #3/0 (wool)` is primitive 0 of node 3, with the material wool.
    pub fn surface(&self, index: u32) -> String {
        let names = self.0.names(index);
        format!(
            "{}#{}{}/{}{}",
            names.node.name.or(names.mesh.name).map_or(String::new(), |name| shortened(name) + " "),
            names.node.index,
            names.surface.instance.map_or(String::new(), |instance| format!("[{instance}]")),
            names.surface.primitive,
            names
                .material
                .and_then(|m| m.name)
                .map_or(String::new(), |name| format!(" ({})", shortened(name)))
        )
    }

    /// A surface in full.
    pub fn surface_in_full(&self, index: u32) -> String {
        let names = self.0.names(index);
        let item = |kind: &str, item: Named| match item.name {
            Some(name) => format!("{kind} {} “{name}”", item.index),
            None => format!("{kind} {}", item.index),
        };
        format!(
            "{}{}, {}, primitive {}, {}",
            item("node", names.node),
            names
                .surface
                .instance
                .map_or(String::new(), |instance| format!(", instance {instance}")),
            item("mesh", names.mesh),
            names.surface.primitive,
            names
                .material
                .map_or("the default material".to_owned(), |material| item("material", material))
        )
    }

    pub fn pair(&self, [first, second]: [u32; 2]) -> String {
        if first == second {
            format!("two faces of {}", self.surface(first))
        } else {
            format!("{} and {}", self.surface(first), self.surface(second))
        }
    }

    /// The flags that make the advised change to the camera or the depth state. A bias cannot
    /// separate two faces of one material, since both would get it.
    pub fn cure_flags(&self, finding: &Finding, advice: &Advice) -> Option<String> {
        let cure = advice.setting.as_ref()?;
        if !cure.changes.iter().any(|change| matches!(change, Change::Bias { .. })) {
            return Some(cure.flags.clone());
        }
        let [material, other] = finding.surfaces().map(|index| self.0.names(index).material);
        let material = material.filter(|own| Some(own.index) != other.map(|other| other.index))?;
        let index = material.index.to_string();
        Some(format!("{} {}", cure.flags, command_line(["--bias-material", &index])))
    }

    fn move_by(&self, finding: &Finding, length: f64) -> String {
        let ([first, second], normal) = (finding.surfaces(), finding.worst.normal);
        let which = if first == second { "one layer".to_owned() } else { self.surface(first) };
        let by = self.0.setup.lengths().rounded_up(length);
        let is_flat = finding.sightings().all(|s| s.normal.dot(normal).abs() > NEARLY_PARALLEL);
        let text = if is_flat {
            let normal = normal.to_array().map(|part| number((part * 100.0).round() / 100.0));
            format!("move {which} by {by} along {}", normal.join(","))
        } else {
            format!("move the fighting faces of {which} by {by}, each along its own normal")
        };
        if length > LARGE_MOVE * self.0.setup.model.diagonal() {
            return text + " (a lot for this model; with more depth precision, less is enough)";
        }
        text
    }

    /// The cures, the most fitting first.
    pub fn cures(&self, finding: &Finding, advice: &Advice) -> Vec<CureText> {
        let moved = advice.safe_gap.map(|gap| self.move_by(finding, gap - finding.gap()).into());
        let setting =
            advice.setting.as_ref().zip(self.cure_flags(finding, advice)).map(|(cure, flags)| {
                let text = format!("{}: {flags} (price: {})", cure.name, cure.price);
                CureText { text, engine_setting: cure.engine_setting().map(str::to_owned) }
            });
        let removed = || "remove one of the faces".to_owned().into();
        let mut cures: Vec<_> = if finding.gap() > 0.0 {
            [setting, moved].into_iter().flatten().collect()
        } else {
            [Some(removed()), moved, setting].into_iter().flatten().collect()
        };
        if cures.is_empty() {
            cures.push(removed());
        }
        cures
    }

    pub fn cures_in_one_line(&self, finding: &Finding, advice: &Advice) -> String {
        let cures = self.cures(finding, advice).into_iter().map(|cure| match cure.engine_setting {
            Some(code) => format!("{}. {code}", cure.text),
            None => cure.text,
        });
        cures.collect::<Vec<_>>().join("; or ")
    }

    pub fn symptoms(&self, finding: &Finding) -> String {
        let counts = finding.counts;
        let parts = [
            (counts.flickering, "flickering"),
            (counts.wrong, "showing the farther surface"),
            (counts.tied, "decided by the order of the draws"),
            (counts.steady, "tied steadily within one draw, and not counted"),
        ];
        let parts = parts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, state)| format!("{count} {state}"));
        parts.collect::<Vec<_>>().join(", ")
    }

    /// The camera of the file that shows `finding` best, if one does. It can have its own planes.
    pub fn file_camera(&self, case: &CaseSummary, finding: &Finding) -> Option<String> {
        let view = &case.views[finding.worst.view];
        let ViewKind::FileCamera(node) = view.kind else { return None };
        Some(format!("the camera of node {node} ({})", self.planes(&view.case)))
    }

    fn planes(&self, Case { camera, .. }: &Case) -> String {
        let far = camera.far().map(|far| format!("far {}", self.length(far)));
        format!("near {}, {}", self.length(camera.near()), far.as_deref().unwrap_or("no far plane"))
    }

    /// The verdict of a case, in one line.
    pub fn verdict(&self, case: &CaseSummary) -> String {
        let (found, failing) = (case.findings.len(), case.failing());
        let under = format!("under {} ({})", case.name, self.planes(&case.case));
        let has_doubt = case.fails_only_when_snapped().is_some()
            || case.fails_only_if_uncertain_count().is_some()
            || case.minor_pixels_together().is_some();
        match (failing, found) {
            (0, _) if has_doubt => {
                format!("PASSES, but see the notes: {} {under}", counted(found, "finding"))
            }
            (0, 0) => format!("CLEAN in these views: nothing fights {under}"),
            (0, _) => format!("PASSES: {} {under}, and none fails", counted(found, "finding")),
            _ => format!(
                "FIGHTS: {} {under}, and {failing} {}",
                counted(found, "finding"),
                if failing == 1 { "fails" } else { "fail" }
            ),
        }
    }

    /// The model, and the views of a case.
    pub fn overview(&self, case: &CaseSummary) -> String {
        let (setup, [width, height]) = (&self.0.setup, case.case.camera.size);
        let triangles = counted(setup.model.triangles.len(), "triangle");
        if setup.model.triangles.is_empty() {
            return format!("{}: {triangles}, so nothing can fight.", self.0.path);
        }
        let distances = match setup.distances[..] {
            [one] => self.length(one),
            _ => counted(setup.distances.len(), "distance"),
        };
        let views = [
            (
                case.count_views(|kind| kind == ViewKind::Around),
                format!("all around from {distances}"),
            ),
            (
                case.count_views(|kind| kind == ViewKind::Place),
                format!("from {}", counted(setup.options.eyes.len(), "place")),
            ),
            (
                case.count_views(|kind| matches!(kind, ViewKind::FileCamera(_))),
                "from the file's cameras".to_owned(),
            ),
        ];
        let views = views
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(n, words)| format!("{} {words}", counted(*n, "view")));
        format!(
            "{}: {triangles}, {} across. {}, at {width}x{height}.",
            self.0.path,
            self.length(setup.model.diagonal()),
            views.collect::<Vec<_>>().join(" and ")
        )
    }

    /// What was skipped, the notes, and the device.
    pub fn closing_lines(&self) -> Vec<String> {
        let (skipped, device) = (&self.0.setup.model.skipped, &self.0.device);
        let mut lines: Vec<_> = self.0.notes.iter().map(|note| format!("Note: {note}.")).collect();
        lines.extend((!skipped.is_empty()).then(|| format!("Skipped: {}.", skipped.join("; "))));
        lines.push(format!(
            "Measured on {}{}.",
            device.name,
            if device.software { ", a software device" } else { "" }
        ));
        lines
    }
}
