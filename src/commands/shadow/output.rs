//! An answer about a shadow map as text and as JSON. docs/reference/shadow.md describes the keys.

use anstyle::{AnsiColor, Style};
use serde::{Serialize, Serializer};
use serde_json::json;

use super::{ShadowAnswer, ShadowVerdict};
use crate::engine::{BiasUnit, Light};
use crate::measure::shadow_map::Kernel;
use crate::measure::snapping::measured_on;
use crate::report::layout::Layout;
use crate::text::show::{capitalised, number, rounded};

/// A normal bias above this many metres is seen: it takes the shadows of feet and of kerbs away.
const VISIBLE_BIAS: f64 = 0.05;
/// The steps of the map matter if they are more than this share of the least bias.
const NOTABLE_STEP: f64 = 0.2;

impl ShadowAnswer {
    fn show(&self, length: f64) -> String {
        self.question.case.camera.lengths().rounded_up(length)
    }

    /// How far a bias along the light parts a shadow from the foot of an upright caster.
    fn parting(&self, bias: f64) -> f64 {
        bias * self.question.angle.to_radians().sin()
    }

    /// How much a normal bias takes off the far end of a shadow. It leaves the foot where it is.
    fn shortening(&self, normal_bias: f64) -> f64 {
        normal_bias * self.question.angle.to_radians().tan()
    }

    fn cost(&self, [bias, normal_bias]: [f64; 2]) -> String {
        let parting = format!("part from their casters by {}", self.show(self.parting(bias)));
        let shortening = format!("get {} shorter", self.show(self.shortening(normal_bias)));
        match (self.parting(bias) > 0.0, self.shortening(normal_bias) > 0.0) {
            (true, true) => format!("shadows {parting}, and {shortening}"),
            (true, false) => format!("shadows {parting}"),
            (false, true) => format!("shadows {shortening}"),
            (false, false) => "shadows do not move".to_owned(),
        }
    }

    fn distances(&self) -> String {
        let [nearest, farthest] = [self.question.nearest, self.question.distance]
            .map(|length| self.question.case.camera.lengths().show(length));
        if nearest == farthest { nearest } else { format!("{nearest} to {farthest}") }
    }

    fn headline(&self) -> String {
        let place = if self.question.depends_on_distance() {
            format!(", {} from the light,", self.distances())
        } else {
            String::new()
        };
        let needs = format!(
            "surfaces at up to {}°{place} need a bias of {}, or a normal bias of {}",
            number(self.question.angle),
            self.show(self.least_bias),
            self.show(self.least_normal_bias)
        );
        match self.verdict {
            None => capitalised(&needs),
            Some(verdict) => format!("{}: {needs}", verdict.name().to_uppercase()),
        }
    }

    fn evidence(&self) -> String {
        let Some((verdict, own)) = self.verdict.zip(self.own) else {
            return format!(
                "The bias would part a shadow from its caster by {}. The normal bias would make the shadow {} shorter.",
                self.show(self.parting(self.least_bias)),
                self.show(self.shortening(self.least_normal_bias))
            );
        };
        let [bias, normal_bias] =
            own.map(|length| self.question.case.camera.lengths().show(length));
        let result = match verdict {
            ShadowVerdict::Acne if own[0] < 0.0 => "The bias has the wrong sign".to_owned(),
            ShadowVerdict::Acne => "Surfaces shadow themselves".to_owned(),
            ShadowVerdict::Safe => format!("There is no acne; {}", self.cost(own)),
            ShadowVerdict::Loose => {
                format!("That is more than twice what is needed: {}", self.cost(own))
            }
        };
        format!("Yours are {bias} and {normal_bias}. {result}.")
    }

    fn light_text(&self) -> String {
        let question = &self.question;
        let camera = &question.case.camera;
        let show = |length| camera.lengths().show(length);
        let light = match question.light {
            Light::Directional => {
                format!("directional, {} wide", show(camera.settings.ortho_height))
            }
            Light::Spot => {
                format!("spot, with a cone of {}°", number(camera.settings.fov.unwrap_or_default()))
            }
            Light::Point => "point".to_owned(),
        };
        let engine = question.preset.filter(|_| question.engine().is_some());
        let engine = engine.map_or(String::new(), |preset| format!("{}: ", preset.profile().title));
        format!("{engine}{light}, {}", camera.planes_text())
    }

    fn format_name(&self) -> &'static str {
        match self.question.bias_unit {
            BiasUnit::Depth(_) => self.question.case.depth.format.name(),
            BiasUnit::HalfFloatDistance => "half float",
        }
    }

    fn radius(&self) -> Option<f64> {
        match self.question.kernel {
            Kernel::OneTexel => None,
            Kernel::Disc(radius) | Kernel::Square(radius) => Some(radius),
        }
    }

    fn map_text(&self) -> String {
        let case = &self.question.case;
        let filter = self
            .radius()
            .map_or("no filter".to_owned(), |radius| format!("PCF of radius {}", number(radius)));
        let in_pass = if case.depth.bias().is_on() { ", a depth bias in its pass" } else { "" };
        let texel = case.camera.lengths().show(self.texel);
        format!(
            "{0}x{0} {1}, {filter}{in_pass}; a texel is {texel}",
            case.camera.size[0],
            self.format_name()
        )
    }

    /// The recommended pair as the engine's code, and how we know that it is right.
    fn engine_setting(&self) -> Option<(String, String)> {
        let (names, numbers) = (self.question.engine()?.names, self.recommended_in_engine?);
        let statements = [0, 1].map(|at| format!("{} = {};", names[at], number(numbers[at])));
        let profile = self.question.preset?.profile();
        let source = match profile.backends[0].run_in {
            _ if self.question.case.depth.bias().is_on() => {
                "only if the shadow pass itself has your depth bias; we did not run that".to_owned()
            }
            Some(version) => format!("we ran this in {} {version}", profile.title),
            None => "we ran this in three.js, and not in this framework".to_owned(),
        };
        Some((statements.join(" "), source))
    }

    /// The changes to the light that make the biases smaller, if those are large.
    fn better_cures(&self) -> Vec<String> {
        let question = &self.question;
        let mut cures = Vec::new();
        if self.step > NOTABLE_STEP * self.least_bias && self.step > NOTABLE_STEP * self.texel {
            let planes = if question.light == Light::Directional {
                "Bring the light's planes closer together"
            } else {
                "Raise the light's near plane"
            };
            let finer = if matches!(question.bias_unit, BiasUnit::HalfFloatDistance) {
                "PCF, which has a depth buffer"
            } else {
                "more bits"
            };
            cures.push(format!(
                "{planes}, or use {finer}: one step of the map is {} here.",
                self.show(self.step)
            ));
        }
        if self.least_normal_bias > VISIBLE_BIAS && self.step < self.texel {
            let tighter = match question.light {
                Light::Directional => "a narrower frustum, cascades or a larger map",
                Light::Spot => "a narrower cone or a larger map",
                Light::Point => "a larger map",
            };
            cures.push(format!(
                "The real cure is {tighter}: a bias this large is seen. For a normal bias of {}, a texel must be {} times smaller.",
                self.show(VISIBLE_BIAS), rounded(self.least_normal_bias / VISIBLE_BIAS, 2)
            ));
        }
        cures
    }

    pub(crate) fn text(&self, with_colour: bool) -> String {
        let mut layout = Layout::default();
        let colour = match self.verdict {
            Some(ShadowVerdict::Acne) => AnsiColor::Red.on_default(),
            Some(ShadowVerdict::Loose) => AnsiColor::Yellow.on_default(),
            Some(ShadowVerdict::Safe) => AnsiColor::Green.on_default(),
            None => Style::new(),
        };
        layout.unlabelled(colour.bold(), &self.headline());
        layout.paragraph("", &self.evidence());
        layout.paragraph("Light", &self.light_text());
        layout.paragraph("Map", &self.map_text());
        if self.verdict != Some(ShadowVerdict::Safe) {
            layout.blank_line();
            let [bias, normal_bias] = self.recommended.map(|length| self.show(length));
            let with_normal = if self.recommended[1] > 0.0 {
                format!("a normal bias of {normal_bias} and ")
            } else {
                String::new()
            };
            layout.paragraph(
                "Do",
                &format!("Use {with_normal}a bias of {bias} ({}).", self.cost(self.recommended)),
            );
            if let Some((code, source)) = self.engine_setting() {
                layout.code(&code);
                layout.code(&format!("// {source}"));
            }
        }
        if let Some(range) = self.holds {
            let [from, to] =
                range.map(|length| self.question.case.camera.lengths().to_digits(length, 3));
            let pair =
                if self.verdict == Some(ShadowVerdict::Safe) { "Yours hold" } else { "That holds" };
            layout.paragraph("Range", &format!("{pair} from {from} to {to} from the light. Nearer or farther, there can be acne."));
        }
        self.better_cures().iter().for_each(|cure| layout.paragraph("Better", cure));
        self.notes
            .iter()
            .for_each(|note| layout.paragraph("Note", &format!("{}.", capitalised(note))));
        layout.unlabelled(
            Style::new().dimmed(),
            &measured_on(&self.device, self.is_software, self.emulates_snapping),
        );
        layout.text(with_colour)
    }
}

impl std::fmt::Display for ShadowAnswer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text(false))
    }
}

impl Serialize for ShadowAnswer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let question = &self.question;
        let camera = &question.case.camera;
        let pair = |[bias, normal_bias]: [f64; 2]| json!({"bias": bias, "normal_bias": normal_bias, "parting": self.parting(bias), "shortening": self.shortening(normal_bias)});
        let engine =
            self.engine_setting().zip(self.recommended_in_engine.zip(self.least_in_engine));
        let engine = engine.map(|((code, source), (recommended, least))| {
            json!({"code": code, "source": source, "bias": recommended[0], "normal_bias": recommended[1], "least_bias": least[0], "least_normal_bias": least[1]})
        });
        let record = json!({
            "verdict": self.verdict,
            "texel": self.texel,
            "least_bias": self.least_bias,
            "least_normal_bias": self.least_normal_bias,
            "least_bias_parting": self.parting(self.least_bias),
            "least_normal_bias_shortening": self.shortening(self.least_normal_bias),
            "recommended": pair(self.recommended),
            "own": self.own.map(pair),
            "engine": engine,
            "better_cures": self.better_cures(),
            "preset": question.preset,
            "light": question.light,
            "map": camera.size[0],
            "format": self.format_name(),
            "width": (question.light == Light::Directional).then_some(camera.settings.ortho_height),
            "cone": camera.settings.fov.filter(|_| question.light == Light::Spot),
            "near": camera.lens.near,
            "far": camera.lens.far,
            "distance": question.distance,
            "nearest": question.nearest,
            "holds": self.holds,
            "angle": question.angle,
            "filter": question.filter,
            "radius": self.radius(),
            "step": self.step,
            "device": self.device,
            "software": self.is_software,
            "notes": self.notes,
        });
        record.serialize(serializer)
    }
}
