//! The sentences of an answer, apart from its cures and notes.

use crate::commands::check::cures::hidden_edges;
use glam::DVec3;

use crate::commands::check::bounds::Bound;
use crate::commands::check::verdict::Pattern;
use crate::commands::check::{Answer, Change, Verdict};
use crate::input::{Key, SceneKind};
use crate::projection::Positions;
use crate::text::show::{capitalised, listed, number, percent, rounded};

fn pixels(count: f64) -> String {
    format!("{} pixel{}", rounded(count, 3), if count == 1.0 { "" } else { "s" })
}

impl Answer {
    fn show(&self, length: f64) -> String {
        self.question.lengths().show(length)
    }

    pub(super) fn gap_text(&self, safe_gap: Option<f64>) -> String {
        safe_gap.map_or("none".to_owned(), |gap| self.question.lengths().rounded_up(gap))
    }

    /// The verdict, with the gap that is needed.
    pub(super) fn headline(&self) -> String {
        let question = &self.question;
        let distance = self.show(question.distance);
        let needed = self.gap_text(self.safe_gap);
        if !self.has_verdict() {
            return format!("Safe gap: {needed} at {distance}");
        }
        if let Some(words) = self.headline_of_own_scene() {
            return format!("{}: {words}", self.verdict.name().to_uppercase());
        }
        let apart = match question.gap {
            _ if !question.has_gap => String::new(),
            0.0 => " with no gap".to_owned(),
            gap => format!(" {} apart", self.show(gap)),
        };
        let bias_cures = self
            .cures
            .iter()
            .any(|cure| cure.is_available() && matches!(cure.changes[..], [Change::Bias { .. }]));
        let need = match (self.verdict, self.safe_gap) {
            (Verdict::Clipped, _) => "are not drawn".to_owned(),
            (_, None) => "fight at every gap that fits the frustum".to_owned(),
            (Verdict::Safe, Some(0.0)) => "are kept apart by the bias".to_owned(),
            (Verdict::Safe, _) => format!("need a gap of only {needed}"),
            (Verdict::Fights, _)
                if question.is_coplanar() && self.bias_pull.is_none() && bias_cures =>
            {
                format!("need a depth bias, or a gap of {needed}")
            }
            (Verdict::Fights, _) => format!("need a gap of {needed}"),
        };
        format!("{}: surfaces{apart} at {distance} {need}", self.verdict.name().to_uppercase())
    }

    /// For lines, and for surfaces that cross, which are not asked about a gap.
    fn headline_of_own_scene(&self) -> Option<String> {
        let scene = &self.question.case.scene;
        let distance = self.show(self.question.distance);
        if let Some(width) = scene.line_width {
            let state = match self.verdict {
                Verdict::Safe => "stay whole on their faces",
                Verdict::Fights => "break up on their faces",
                Verdict::Clipped => "are not drawn",
            };
            return Some(format!("lines of {} at {distance} {state}", pixels(width)));
        }
        let state = match self.band_width.zip(self.band_pixels) {
            _ if self.verdict == Verdict::Clipped => "are not drawn".to_owned(),
            Some((width, in_pixels)) => {
                let only = if self.verdict == Verdict::Safe { "only " } else { "" };
                format!(
                    "flicker in a band of {only}{}, or {}",
                    self.question.lengths().rounded_up(width),
                    pixels(in_pixels)
                )
            }
            None => "flicker all over".to_owned(),
        };
        Some(format!("surfaces that cross at {}° at {distance} {state}", number(scene.angle?)))
    }

    /// What was seen.
    pub(super) fn evidence(&self) -> String {
        let scene = &self.question.case.scene;
        let mut sentences = Vec::from_iter(self.symptom());
        if let Some(steady) = self.measured.precision.safe_gap_p99.filter(|steady| {
            Some(*steady) < self.safe_gap
                && self.bias_pull.is_none()
                && !scene.has_lines()
                && !scene.is_crossing()
        }) {
            sentences.push(format!("99th percentile of views: {}.", self.gap_text(Some(steady))));
        }
        if self.has_verdict() && self.verdict == Verdict::Safe {
            sentences.extend(
                self.greatest_distance
                    .map(|bound| format!("They are safe up to {}.", self.show(bound.value))),
            );
            sentences.extend(self.bias_pull_text());
            sentences.extend(
                scene
                    .has_lines()
                    .then(|| capitalised(&hidden_edges(self.thinnest_wall, &self.question)) + "."),
            );
        }
        // For a user who turned snapping off.
        if let Some(snapped) =
            self.snapped.filter(|_| !self.emulates_snapping && self.verdict != Verdict::Clipped)
        {
            let verdict = if self.has_verdict() {
                format!("{}, ", snapped.verdict.name().to_uppercase())
            } else {
                String::new()
            };
            sentences.push(format!(
                "With a GPU's snapping: {verdict}safe gap {}.",
                self.gap_text(snapped.safe_gap)
            ));
        }
        sentences.join(" ")
    }

    fn symptom(&self) -> Option<String> {
        let wrong = self.measured.wrong().filter(|_| self.has_verdict())?;
        let scene = &self.question.case.scene;
        if scene.is_crossing() {
            let gap = self.gap_text(self.safe_gap);
            return Some(format!(
                "Over that width they part by the safe gap of {gap}. A band under 1 pixel is not seen."
            ));
        }
        if scene.has_lines() && wrong > 0.0 {
            return Some(format!("{} of their pixels are lost.", percent(wrong)));
        }
        let row = &self.measured.fighting;
        let steady = self.measured.precision.safe_gap_p99;
        let is_rare = wrong < 0.01 && steady.is_some_and(|steady| steady <= self.question.gap);
        let look = match self.measured.pattern() {
            None if self.verdict == Verdict::Safe => return Some("No pixel is wrong.".to_owned()),
            None if self.tests_more_bits => {
                return Some(
                    "No pixel is wrong in this pass, but the format cannot store so small a gap."
                        .to_owned(),
                );
            }
            _ if is_rare => return Some("Wrong pixels are rare, in thin triangles.".to_owned()),
            None => return Some("Wrong pixels are rare.".to_owned()),
            Some(Pattern::Missing) => "surfaces vanish",
            Some(Pattern::Speckle) => "they speckle",
            Some(Pattern::Even) if row.inverted > row.tied => "the farther surface wins steadily",
            Some(Pattern::Even) => "they tie evenly, so draw order decides and it may look stable",
            Some(Pattern::Bands) if row.inverted > row.tied => {
                "in some views the farther surface wins"
            }
            Some(Pattern::Bands) => "they go wrong in bands",
        };
        Some(format!("{} of pixels are wrong: {look}.", percent(wrong)))
    }

    fn bias_pull_text(&self) -> Option<String> {
        let pull = self.bias_pull?;
        let way = if pull < 0.0 { "away from" } else { "toward" };
        let length = self.question.lengths().to_digits(pull.abs(), 2);
        Some(format!("The bias moves the decal {length} {way} the eye."))
    }

    /// The camera that was assumed.
    pub(super) fn camera_text(&self) -> String {
        let case = &self.question.case;
        let depth = format!("{}, {}", case.name(), case.camera.planes_text());
        match case.engine_text() {
            Some(engine) => format!("{engine}: {depth}"),
            None => depth,
        }
    }

    /// The scene that was assumed, and the flags that would say more about it.
    pub(super) fn scene_text(&self) -> String {
        let case = &self.question.case;
        let mut flags = Vec::new();
        let mut text = match (case.scene.kind, case.scene.surface_size) {
            (SceneKind::Ground, Some(size)) => format!("ground in a quad of {}", self.show(size)),
            (SceneKind::Lines, Some(size)) => {
                format!("faces of {}, at every angle", self.show(size))
            }
            (SceneKind::Lines, None) => "small faces, at every angle".to_owned(),
            (SceneKind::Crossing, Some(size)) => format!("surfaces of {}", self.show(size)),
            (_, Some(size)) => format!("a wall of {}", self.show(size)),
            (_, None) if case.scene.has_large_quads() => "large quads".to_owned(),
            (_, None) => "small quads".to_owned(),
        };
        if case.given.scene.surface_size.is_none() && case.given.scene.quad_size.is_none() {
            flags.push("--surface-size");
        }
        match case.scene.eye_height {
            Some(height) => text += &format!(", {} below the eye", self.show(height)),
            None if case.scene.kind == SceneKind::Ground => {
                text += ", from above";
                flags.push("--eye-height");
            }
            None => {}
        }
        if !case.camera.lens.perspective {
            let [.., bottom, top] = case.camera.lens.sides();
            text += &format!(", in a view {} high", self.show((top - bottom).abs()));
            flags.extend(
                (case.is_open(Key::OrthoHeight) && case.uses(Key::OrthoHeight))
                    .then_some("--ortho-height"),
            );
        }
        let camera = &case.given.camera;
        let eye = case.camera.pose.eye;
        if eye != DVec3::ZERO {
            let exact = eye.to_array().map(|length| self.question.lengths().to_digits(length, 7));
            text += &format!(", with the eye at ({})", exact.join(", "));
        } else if !camera.transform.is_camera_relative() || camera.positions == Positions::F32 {
            text += ", at the origin";
            flags.push("--origin");
        }
        if flags.is_empty() { text } else { format!("{text}; set yours with {}", listed(&flags)) }
    }

    /// The figures that only the long form gives.
    pub(super) fn limits(&self) -> Vec<String> {
        let bound = |bound: Option<Bound>, tried: &str| match bound {
            Some(Bound { value, is_end_of_search: true }) => {
                format!("any, {tried} {}", self.show(value))
            }
            Some(Bound { value, .. }) => self.show(value),
            None => "none is safe".to_owned(),
        };
        let mut limits = Vec::new();
        limits.extend(self.cause.map(|cause| format!("The safe gap is limited by: {cause}.")));
        if self.has_verdict()
            && self.cause.is_some()
            && (self.question.gap > 0.0 || self.bias_pull.is_some())
        {
            limits.push(format!(
                "Greatest safe distance: {}.",
                bound(self.greatest_distance, "tried up to")
            ));
            limits.push(format!(
                "Smallest safe near plane: {}.",
                bound(self.smallest_near, "tried down to")
            ));
        }
        if self.has_verdict() && self.verdict == Verdict::Fights {
            let row = &self.measured.fighting;
            let [tied, inverted, missing] =
                [row.tied, row.inverted, row.missing].map(|share| percent(share.unwrap_or(0.0)));
            limits.push(format!(
                "Of the pixels, {tied} are tied, {inverted} inverted and {missing} missing."
            ));
            limits.extend(self.bias_pull_text());
        }
        limits
    }

    pub(super) fn device_text(&self) -> String {
        let columns = &self.measured.precision.case;
        let kind = match (columns.software, self.emulates_snapping) {
            (true, true) => " (software; a GPU's snapping emulated)",
            (true, false) => " (software)",
            (false, true) => " (8-bit snapping emulated)",
            (false, false) => "",
        };
        format!("Measured on {}{kind}.", columns.device)
    }
}
