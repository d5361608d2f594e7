//! The sentences of an answer, apart from its cures and notes.

use glam::DVec3;

use crate::commands::check::bounds::Bound;
use crate::commands::check::subject::Description;
use crate::commands::check::views::STEEP_TILT;
use crate::commands::check::{Answer, Verdict};
use crate::input::Key;
use crate::projection::Positions;
use crate::text::show::{listed, number, percent, rounded};

pub fn pixels(count: f64) -> String {
    format!("{} pixel{}", rounded(count, 3), if count == 1.0 { "" } else { "s" })
}

impl Answer {
    fn show(&self, length: f64) -> String {
        self.question.lengths().show(length)
    }

    pub(in crate::commands::check) fn gap_text(&self, safe_gap: Option<f64>) -> String {
        safe_gap.map_or("none".to_owned(), |gap| self.question.lengths().rounded_up(gap))
    }

    /// The distance of the view that is shown, and its tilt if that was not asked about.
    pub(in crate::commands::check) fn place_text(&self) -> String {
        let view = &self.measured.view;
        let is_too_near = view.nearest_in_view() < view.camera().near;
        let distance = self.show(if is_too_near { view.nearest_in_view() } else { view.distance });
        match view.case.scene.tilt {
            tilt if tilt == self.question.case.scene.tilt => distance,
            0.0 => format!("{distance}, seen head-on,"),
            tilt => format!("{distance}, seen at {}°,", number(tilt)),
        }
    }

    /// The verdict, with the gap that is needed.
    pub(super) fn headline(&self) -> String {
        if !self.has_verdict() {
            let needed = self.gap_text(self.safe_gap);
            return format!("Safe gap: {needed} at {}", self.place_text().trim_end_matches(','));
        }
        if let Some(pull) = self.bias_pull.filter(|_| self.shows_through()) {
            let pull = self.question.lengths().to_digits(pull, 2);
            let place = self.place_text();
            return format!(
                "SAFE, but things will show through: at {place} the bias pulls the decal by {pull}"
            );
        }
        let words = self.question.subject().behaviour().headline(self);
        if let Some(split) = self.leaking_seam.filter(|_| self.verdict == Verdict::Safe) {
            return format!("SAFE, but the seam at {} leaks: {words}", self.show(split));
        }
        format!("{}: {words}", self.verdict.name().to_uppercase())
    }

    /// The views in which the surfaces are safe.
    fn safe_range(&self) -> Vec<String> {
        let question = &self.question;
        let farthest = self.max_safe_distance().unwrap_or(question.distance);
        let mut sentence = format!("They are safe up to {}", self.show(farthest));
        sentence += &format!(", and were tested down to {}", self.show(question.nearest_covered()));
        if question.at_other_tilts().is_ok_and(|tilts| !tilts.is_empty()) {
            sentence += &format!(", head-on and at {STEEP_TILT}° too");
        }
        let pull = self.bias_pull_text().filter(|_| !self.shows_through());
        [sentence + "."].into_iter().chain(pull).collect()
    }

    /// What was seen.
    pub(super) fn evidence(&self) -> String {
        let question = &self.question;
        let mut sentences = question.subject().behaviour().evidence(self);
        if self.measured.view.distance != question.distance {
            sentences.push(format!(
                "They do better at {}; if they are never seen from so near, give --nearest.",
                self.show(question.distance)
            ));
        }
        if self.has_verdict() && self.verdict == Verdict::Safe {
            sentences.extend(self.safe_range());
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
        let Description { mut text, missing_flags: mut flags } =
            self.question.subject().behaviour().description(&self.question);
        if case.given.scene.surface_size.is_none() && case.given.scene.quad_size.is_none() {
            flags.insert(0, "--surface-size");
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

    pub(in crate::commands::check) fn device_text(&self) -> String {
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
