//! The parts of a scan in phrases, for the terminal, the page and the notes alike.

use glam::DVec3;

use super::notes;
use crate::commands::scan::findings::cure::Move;
use crate::commands::scan::findings::{Finding, Status};
use crate::commands::scan::labels;

use crate::commands::scan::plan::views::ViewKind;
use crate::commands::scan::result::{CaseResult, Scan, Verdict};
use crate::common::distinct;
use crate::measure::snapping::measured_on;
use crate::model::Doubt;
use crate::text::show::{counted, listed, number, round_to, rounded};
use crate::text::units::Unit;

/// Moving a surface by more than this share of its size is seldom possible.
const LARGE_MOVE: f64 = 0.02;
/// The precision of a direction.
const DIRECTION: f64 = 0.01;

pub struct Phrases<'a>(pub &'a Scan);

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

/// `vector` to the power of 10 that is at or below `precision`.
fn coordinates(vector: DVec3, precision: f64) -> String {
    let last_digit = 10f64.powf((precision.log10() + 1e-9).floor());
    vector
        .to_array()
        .map(|part| number(round_to((part / last_digit).round() * last_digit, 14) + 0.0))
        .join(",")
}

/// Why a finding is uncertain.
pub fn doubt(doubt: Doubt) -> &'static str {
    match doubt {
        Doubt::UnreadImage => "an image that decides its colour cannot be read",
        Doubt::StandInImage => {
            "the faces look alike only with an image that stands in for a missing one"
        }
        Doubt::UndefinedMaterial => "both faces have a material that the file does not define",
        Doubt::OnlyColour => {
            "two materials have the same colour, and an engine may replace them by name"
        }
        Doubt::VertexColours => "it depends on vertex colours, which some importers of FBX ignore",
        Doubt::TextureTransform => {
            "the transforms of the textures differ, and importers apply them in different ways"
        }
        Doubt::DiffuseFactor => "the diffuse factors differ, which only some importers apply",
        Doubt::Blending => "the engine decides how the two faces blend",
        Doubt::DoubleSidedShell => {
            "it is inside a closed double-sided mesh, which can be a solid or a room"
        }
    }
}

impl Phrases<'_> {
    pub fn length(&self, metres: f64) -> String {
        self.0.plan.lengths().show(metres)
    }

    /// To two digits, since safe gaps are known no better.
    pub fn distance(&self, metres: f64) -> String {
        self.0.plan.lengths().to_digits(metres, 2)
    }

    pub fn area(&self, square_metres: f64) -> String {
        let unit = self.0.plan.lengths().0.unwrap_or(Unit::Metre);
        format!("{} {unit}²", rounded(unit.count(unit.count(square_metres)), 3))
    }

    /// As `--origin` takes it, to a hundredth of the side of the finding's first overlap, or finer.
    pub fn place(&self, point: DVec3, finding: &Finding) -> String {
        let scale = self.0.plan.lengths().count(1.0);
        coordinates(point * scale, self.precision(finding) * scale)
    }

    fn precision(&self, finding: &Finding) -> f64 {
        finding.pairs[0].area.sqrt().min(self.0.plan.ordinary_distance()) / 100.0
    }

    /// Such as `Y`, or `-Z`.
    pub fn up_axis(&self) -> String {
        let up = self.0.plan.model.up();
        let sign = if up.element_sum() < 0.0 { "-" } else { "" };
        format!("{sign}{}", ["X", "Y", "Z"][up.abs().max_position()])
    }

    pub fn place_with_axis(&self, finding: &Finding) -> String {
        format!("{} ({} up)", self.place(finding.worst.place, finding), self.up_axis())
    }

    /// The place of `finding` after an import into Blender, and the direction of its move there.
    pub fn in_blender(&self, finding: &Finding) -> String {
        let model = &self.0.plan.model;
        let turned = |vector: DVec3| {
            let in_gltf = model.to_gltf_axes * vector;
            DVec3::new(in_gltf.x, -in_gltf.z, in_gltf.y)
        };
        let scale = model.gltf_units_per_metre;
        let place =
            coordinates(turned(finding.worst.place) * scale, self.precision(finding) * scale);
        match &finding.cures.moved {
            Some(moved) if !moved.only_fighting_faces => {
                format!(
                    "{place}; the move is along {}",
                    coordinates(turned(finding.pairs[0].outward()), DIRECTION)
                )
            }
            _ => place,
        }
    }

    pub fn gap(&self, gap: f64) -> String {
        if gap > 0.0 { self.length(gap) } else { "none".to_owned() }
    }

    pub fn fights_from(&self, finding: &Finding) -> String {
        if finding.fights_from > 0.0 {
            self.distance(finding.fights_from)
        } else {
            "any distance".to_owned()
        }
    }

    pub fn surface(&self, index: u32) -> String {
        labels::short(&self.0.plan.model, index)
    }

    pub fn pair(&self, [first, second]: [u32; 2]) -> String {
        if first == second {
            format!("two faces of {}", self.surface(first))
        } else {
            format!("{} and {}", self.surface(first), self.surface(second))
        }
    }

    fn move_by(&self, finding: &Finding, moved: &Move) -> String {
        let [first, second] = finding.surfaces();
        let length = moved.gap - finding.gap();
        let which =
            if first == second { "the smaller layer".to_owned() } else { self.surface(first) };
        let by = self.0.plan.lengths().rounded_up(length);
        let mut text = if moved.only_fighting_faces {
            format!("move the fighting faces of {which} by {by}, each along its own normal")
        } else {
            format!(
                "move {which} by {by} along {} ({} up)",
                coordinates(finding.pairs[0].outward(), DIRECTION),
                self.up_axis()
            )
        };
        if !moved.carried.is_empty() {
            let carried: Vec<_> =
                moved.carried.iter().map(|surface| self.surface(*surface)).collect();
            text += &format!(
                ", with what lies on it: {}",
                listed(&carried.iter().map(String::as_str).collect::<Vec<_>>())
            );
        }
        if finding.pairs.iter().any(|pair| pair.surfaces[0] != first) {
            text += ", and each repeat likewise";
        }
        // Two double-sided sheets can be seen from both sides, and a move hides one of them from one side.
        let model = &self.0.plan.model;
        let is_double_sided =
            |index: u32| model.materials[model.surfaces[index as usize].material].is_double_sided;

        if finding.gap() == 0.0 && is_double_sided(first) && is_double_sided(second) {
            text += ", or the other way if it should show on the other side";
        }
        if length > LARGE_MOVE * self.0.plan.model.surfaces[second as usize].size {
            text += " (a lot for this model; with more depth precision, less is enough)";
        }
        text
    }

    /// The cures, the most fitting first.
    pub fn cures(&self, finding: &Finding) -> Vec<CureText> {
        if !finding.cures.were_tried {
            return vec!["none was tried; add --all".to_owned().into()];
        }
        let moved = finding.cures.moved.as_ref().map(|moved| self.move_by(finding, moved).into());
        let setting = finding.cures.setting.as_ref().map(|cure| CureText {
            text: format!("{}: {} (price: {})", cure.name, cure.flags, cure.price),
            engine_setting: cure.engine_setting.clone(),
        });
        let removed = || Some("remove one of the faces where they overlap".to_owned().into());
        let cures = if finding.gap() > 0.0 && (moved.is_some() || setting.is_some()) {
            [setting, moved, None]
        } else if self.is_one_on_the_other(finding) {
            [moved, setting, removed()]
        } else {
            [removed(), moved, setting]
        };
        cures.into_iter().flatten().collect()
    }

    /// False if each surface covers the other all over, so that only one of them can ever show.
    fn is_one_on_the_other(&self, finding: &Finding) -> bool {
        let sticks_out = |index: u32| {
            finding.pairs[0].area < 0.99 * self.0.plan.model.surfaces[index as usize].area
        };
        finding.surfaces().into_iter().any(sticks_out)
    }

    pub fn cures_in_one_line(&self, finding: &Finding) -> String {
        let cures = self.cures(finding).into_iter().map(|cure| match cure.engine_setting {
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
            (counts.tied, "decided by rounding or by the order of the draws"),
            (counts.steady, "tied in a fixed order (these never change, and do not count)"),
        ];
        let parts = parts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, state)| format!("{count} {state}"));
        let together = if finding.fails_with_others {
            ", which it exceeds together with other findings in one view"
        } else {
            ""
        };
        format!(
            "{}; the threshold is {}{together}",
            parts.collect::<Vec<_>>().join(", "),
            finding.threshold
        )
    }

    /// The camera of the file that shows `finding` best, if one does. It can have its own planes.
    pub fn file_camera(&self, case: &CaseResult, finding: &Finding) -> Option<String> {
        let view = &case.plan.views[finding.worst.view];
        let ViewKind::FileCamera(node) = view.kind else { return None };
        Some(format!(
            "the camera of node {} ({})",
            self.0.plan.model.nodes[node].index,
            view.case.camera.planes_text()
        ))
    }

    /// The verdict of a case, in one line.
    pub fn verdict(&self, case: &CaseResult) -> String {
        let (found, failing) = (case.findings.len(), case.failing());
        let under = format!("under {}", case.plan.description);
        let unseen = match case.unseen() {
            0 => String::new(),
            count => format!("; {} not seen", counted(count, "overlap")),
        };
        let (word, findings) = (case.verdict(), counted(found, "finding"));
        let verdict = match word {
            Verdict::InDoubt | Verdict::FailsUnseen => format!("{word}: {findings} {under}"),
            Verdict::Clean => format!("{word} in these views: nothing fights {under}"),
            Verdict::Passes => format!("{word}: {findings} {under}; none fails the scan"),
            Verdict::Fights => format!(
                "{word}: {findings} {under}; {failing} {} the scan",
                if failing == 1 { "fails" } else { "fail" }
            ),
        };
        verdict + &unseen
    }

    /// What the words in the tables of findings mean.
    pub fn legend(&self) -> Vec<String> {
        let meaning = |status| match status {
            Status::Fails => "more pixels fight in one view than the threshold allows",
            Status::Minor => "pixels fight, but no more than the threshold allows",
            Status::Steady => {
                "two faces tie and are drawn in a fixed order, so the same one always wins"
            }
            Status::Uncertain => {
                "the file does not tell whether it shows; --count-uncertain lets it fail"
            }
            Status::Underside => "it shows only from below the ground; --below lets it fail",
            Status::Accepted => "it is listed in the file of --accept",
        };
        let findings = self.0.cases.iter().flat_map(|case| &case.findings);
        let statuses = distinct(findings.map(|finding| finding.status));
        let lines = statuses.into_iter().map(|status| format!("{status}: {}.", meaning(status)));
        lines.chain([labels::SHORT_LEGEND.to_owned()]).collect()
    }

    /// The model, and the views of a case.
    pub fn overview(&self, case: &CaseResult) -> String {
        let (plan, [width, height]) = (&self.0.plan, case.plan.case.camera.size);
        let triangles = counted(plan.model.triangles.len(), "triangle");
        if plan.model.triangles.is_empty() {
            return format!("{}: {triangles}, so nothing can fight.", self.0.plan.options.title());
        }
        let distances = match plan.distances[..] {
            [one] => self.length(one),
            _ => counted(plan.distances.len(), "distance"),
        };
        let views = [
            (
                case.plan.count_views(|kind| kind == ViewKind::Around),
                format!("all around from {distances}"),
            ),
            (
                case.plan.count_views(|kind| kind == ViewKind::Place),
                format!("from {}", counted(plan.options.eyes.len(), "place")),
            ),
            (
                case.plan.count_views(|kind| matches!(kind, ViewKind::FileCamera(_))),
                "from the file's cameras".to_owned(),
            ),
        ];
        let views = views
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(n, words)| format!("{} {words}", counted(*n, "view")));
        let close_ups = case.plan.views.iter().filter(|view| view.is_close_up()).count();
        let views = views.chain([counted(close_ups, "close-up")]);
        format!(
            "{}: {triangles}, {} across. {}, at {width}x{height}.",
            self.0.plan.options.title(),
            self.length(plan.model.diagonal()),
            views.collect::<Vec<_>>().join(" and ")
        )
    }

    /// What was skipped, the notes, and the device.
    pub fn closing_lines(&self) -> Vec<String> {
        let skipped = &self.0.plan.model.skipped;
        let mut lines: Vec<_> =
            notes::all(self.0).iter().map(|note| format!("Note: {note}.")).collect();
        lines.extend((!skipped.is_empty()).then(|| format!("Skipped: {}.", skipped.join("; "))));
        lines.push(self.device());
        lines
    }

    pub fn device(&self) -> String {
        let device = &self.0.device;
        measured_on(&device.name, device.software, self.0.plan.emulates_snapping)
    }
}
