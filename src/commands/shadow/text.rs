//! An answer about a shadow map as text.

use anstyle::{AnsiColor, Style};

use super::biases::{Axis, Bias, Biases, Judge, Price, round_up};
use super::cures::{Cure, Kind};
use super::{ShadowAnswer, ShadowQuestion, ShadowVerdict};
use crate::engine::{Light, Measure, Stored};
use crate::measure::snapping::measured_on;
use crate::report::layout::{CODE_WIDTH, Layout};
use crate::text::show::{capitalised, number, round_to, rounded};
use crate::text::units::Lengths;

/// A normal bias above this many metres is seen: it takes the shadows of feet and of kerbs away.
const VISIBLE_BIAS: f64 = 0.05;
/// The steps of the map matter if they are more than this share of the least bias.
const NOTABLE_STEP: f64 = 0.2;
/// Biases that are more than this many times too small are no base for the right ones.
const LARGEST_MULTIPLE: f64 = 100.0;

impl ShadowQuestion {
    pub(super) fn lengths(&self) -> Lengths {
        self.widest_map().case.camera.lengths()
    }

    /// Such as ` at 20 m`. It is empty if there is no other place, and the distance hardly matters.
    pub(super) fn at(&self, judge: Judge) -> String {
        let place = judge.place();
        let cascade = self.maps.iter().position(|map| map.covers == place.map.covers);
        match cascade.filter(|_| self.maps.len() > 1) {
            Some(index) => format!(" in cascade {}", index + 1),
            None if self.depends_on_distance() => {
                format!(" at {}", self.lengths().show(place.distance))
            }
            None => String::new(),
        }
    }

    fn cost(&self, price: Price) -> String {
        let parting =
            format!("part from their casters by {}", self.lengths().rounded_up(price.parting));
        let shortening = format!("get {} shorter", self.lengths().rounded_up(price.shortening));
        match (price.parting > 0.0, price.shortening > 0.0) {
            (true, true) => format!("shadows {parting}, and {shortening}"),
            (true, false) => format!("shadows {parting}"),
            (false, true) => format!("shadows {shortening}"),
            (false, false) if price.bias > 0.0 => {
                format!(
                    "what is lower than {} casts no shadow",
                    self.lengths().rounded_up(price.bias)
                )
            }
            (false, false) => "shadows do not move".to_owned(),
        }
    }

    /// How we know that the engine's code is right.
    pub(super) fn source_of_code(&self) -> String {
        let engine = self.given.engine();
        let (name, version) = (engine.engine, engine.version);
        let is_framework =
            self.given.preset.is_some_and(|own| !name.starts_with(own.profile().title));
        if self.has_own_pass_bias {
            "only if the shadow pass itself has your depth bias; we did not run that".to_owned()
        } else if !engine.was_run || (self.viewer.is_some() && !engine.cascades.are_always_on) {
            format!("we only read this in {name} {version}, and did not run it")
        } else if is_framework {
            format!("we ran this in {name}, and not in this framework")
        } else {
            format!("we ran this in {name} {version}")
        }
    }
}

/// Two statements with their numbers, each of which is a float in any language.
pub fn filled(templates: [&str; 2], numbers: [f64; 2]) -> String {
    let statement =
        |at: usize| templates[at].replace("{}", &format!("{:?}", round_to(numbers[at], 6)));
    [0, 1].map(statement).join(" ")
}

/// `biases` are in the engine's units.
pub fn code_of_biases(question: &ShadowQuestion, biases: Biases) -> Option<String> {
    let engine = question.given.engine_with_units()?;
    let templates =
        engine.cascades.code.filter(|_| question.viewer.is_some()).unwrap_or(engine.code);
    Some(filled(templates, [biases.along_light.amount, biases.along_normal.amount]))
}

/// The advice to use `pair`.
pub fn use_pair(question: &ShadowQuestion, judge: Judge, pair: Biases) -> String {
    let [bias, normal_bias] = judge.lengths(pair);
    let show = |length| question.lengths().rounded_up(length);
    let texels = rounded(normal_bias / judge.place().steepest.texel, 2);
    let with_normal = if normal_bias > 0.0 {
        format!("a normal bias of {} ({texels} texels) and ", show(normal_bias))
    } else {
        String::new()
    };
    // A length is the same everywhere, and the other units are not.
    let is_length = |own: Bias| own.unit.measure == Measure::WorldUnit;
    let are_lengths = is_length(pair.along_light) && is_length(pair.along_normal);
    let place = if are_lengths { String::new() } else { question.at(judge) };
    format!("use {with_normal}a bias of {}{place}", show(bias))
}

impl ShadowAnswer {
    pub(super) fn show(&self, length: f64) -> String {
        self.question.lengths().rounded_up(length)
    }

    /// The least bias and the least normal bias in the engine's units, each alone.
    pub(super) fn least_in_engine(&self, judge: Judge) -> [Bias; 2] {
        let [unit, normal_unit] = self.question.given.units();
        let mut along_normal = judge.least(normal_unit, Axis::Normal);
        if along_normal.amount > self.question.given.engine().greatest_bias {
            along_normal.amount = f64::INFINITY;
        }
        [judge.least(unit, Axis::Light), along_normal]
    }

    /// The least normal bias on the steepest surface, and `None` if none is enough. An engine's can
    /// fade toward a surface that faces the light, and must then be longer there.
    fn least_normal_bias_on_the_steepest(&self, judge: Judge) -> Option<f64> {
        let [_, along_normal] = self.least_in_engine(judge);
        let length = if along_normal.unit.fades() {
            judge.lengths(Biases { along_normal, ..judge.no_biases() })[1]
        } else {
            judge.least_in(Measure::Metre, Axis::Normal)
        };
        along_normal.amount.is_finite().then_some(length)
    }

    fn needs(&self, judge: Judge) -> String {
        let bias = self.show(judge.least_in(Measure::Metre, Axis::Light));
        match self.least_normal_bias_on_the_steepest(judge) {
            Some(length) => format!("a bias of {bias}, or a normal bias of {}", self.show(length)),
            None => format!("a bias of {bias}, if there is no normal bias"),
        }
    }

    /// An engine's number can be another length at each place, so that no length says what it needs.
    fn has_headline_in_numbers(&self) -> bool {
        self.measured.places.len() > 1 && self.question.given.engine_with_units().is_some()
    }

    /// The least biases in the numbers of the engine.
    fn needs_in_numbers(&self) -> String {
        let [bias, normal_bias] =
            self.least_in_engine(self.judge()).map(|own| round_up(own.amount, 3));
        let of_normal = if normal_bias.is_finite() {
            format!(", or a normal bias of {}", number(normal_bias))
        } else {
            ", if there is no normal bias".to_owned()
        };
        let engine = self.question.given.engine().engine;
        format!("a bias of {}{of_normal}, in the numbers of {engine}", number(bias))
    }

    fn headline(&self) -> String {
        let question = &self.question;
        let map = question.widest_map();
        let [nearest, farthest] =
            [map.nearest, map.farthest].map(|own| question.lengths().show(own));
        let place = match question.viewer {
            Some(viewer) => format!(
                ", within {} of the camera,",
                question.lengths().show(viewer.shadow_distance)
            ),
            None if !question.depends_on_distance() => String::new(),
            None if nearest == farthest => format!(", {nearest} from the light,"),
            None => format!(", {nearest} to {farthest} from the light,"),
        };
        let has_pass_bias = map.case.depth.bias().is_on();
        let needs = if self.has_headline_in_numbers() {
            self.needs_in_numbers()
        } else {
            self.needs(self.judge())
        };
        let needs = match (has_pass_bias, self.least_bias > 0.0) {
            (true, false) => "no more than the bias of the shadow pass".to_owned(),
            (true, true) => format!("the bias of the shadow pass and {needs}"),
            (false, _) => needs,
        };
        let needs = format!("surfaces at up to {}°{place} need {needs}", number(question.angle));
        match self.verdict {
            None => capitalised(&needs),
            Some(verdict) => format!("{}: {needs}", verdict.name().to_uppercase()),
        }
    }

    /// It says how a number without a unit was taken.
    pub(super) fn note_on_bare_bias(&self) -> Option<String> {
        // Stored depth ends at 1.
        let amount = self.question.bare_bias.filter(|amount| amount.abs() <= 1.0)?;
        let judge = self.judge();
        let length = |bias| judge.lengths(Biases { along_light: bias, ..judge.no_biases() })[0];
        // A shader may add a negative number where another subtracts a positive one.
        let [taken, other] =
            [Bias::of(amount, Measure::WorldUnit), Bias::of(amount.abs(), Measure::Stored)]
                .map(|bias| self.question.lengths().show(length(bias)));
        let [amount, stored] = [amount, amount.abs()].map(number);
        Some(format!(
            "--bias {amount} is taken as a length, {taken}. If your shader adds it to a depth, give --stored-bias {stored}, which is {other}{}",
            self.question.at(judge)
        ))
    }

    fn evidence(&self) -> String {
        let (question, all) = (&self.question, self.judge());
        let Some((verdict, own)) = self.verdict.zip(question.own_biases) else {
            let [bias, _] = self.least_in_engine(all);
            let alone = all.price(Biases { along_light: bias, ..all.no_biases() });
            let angle = question.angle.to_radians();
            let normal_bias = self.least_normal_bias_on_the_steepest(all).filter(|own| *own > 0.0);
            let of_normal = normal_bias.map_or(String::new(), |length| {
                let shortening = self.show(Price::new(0.0, length, angle).shortening);
                format!(" The normal bias would make the shadow {shortening} shorter.")
            });
            return format!(
                "A bias that holds everywhere parts a shadow from its caster by {}{}.{of_normal}",
                self.show(alone.parting),
                question.at(all)
            );
        };
        let there = Judge { places: &self.measured.places[self.shown_at..=self.shown_at], ..all };
        let price = there.price(own);
        let [bias, normal_bias] =
            [price.bias, price.normal_bias].map(|own| question.lengths().show(own));
        let has_pass_bias = there.place().map.case.depth.bias().is_on();
        let with_pass = if has_pass_bias { ", with that of the shadow pass," } else { "" };
        let multiple = if question.has_own_pass_bias {
            all.needed_multiple(own)
        } else {
            all.needed_multiple_in_the_shader(own)
        };
        let greatest = question.given.engine().greatest_bias;
        let can_be_set = multiple * own.along_light.amount.max(own.along_normal.amount) <= greatest;
        let result = match verdict {
            ShadowVerdict::Acne if there.lengths(own)[0] < 0.0 => {
                "The bias has the wrong sign".to_owned()
            }
            ShadowVerdict::Acne if multiple <= LARGEST_MULTIPLE && can_be_set => {
                let multiple = number(round_up(multiple, 2));
                format!(
                    "Surfaces shadow themselves until all your biases are {multiple} times as large"
                )
            }
            ShadowVerdict::Acne => "Surfaces shadow themselves".to_owned(),
            ShadowVerdict::Safe => format!("There is no acne; {}", question.cost(price)),
            ShadowVerdict::Loose => {
                let place = if all.places.len() > 1 { " there" } else { "" };
                format!("That is more than twice what is needed{place}: {}", question.cost(price))
            }
        };
        format!(
            "Yours are a bias of {bias}{with_pass} and a normal bias of {normal_bias}{}. {result}.",
            question.at(there)
        )
    }

    /// The least biases in the units that people have.
    fn least_text(&self) -> String {
        let judge = self.judge();
        let shown = |amount: f64| number(round_up(amount, 3));
        let [_, along_normal] = self.least_in_engine(judge);
        let texels = shown(match self.least_normal_bias_on_the_steepest(judge) {
            Some(length) if along_normal.unit.fades() => length / judge.place().steepest.texel,
            _ => judge.least_in(Measure::Texel, Axis::Normal),
        });
        let mut text = if self.question.given.engine_with_units().is_none() {
            let stored = shown(judge.least_in(Measure::Stored, Axis::Light));
            format!("a bias of {stored} in stored depth. ")
        } else if self.has_headline_in_numbers() {
            String::new()
        } else {
            self.needs_in_numbers() + ". "
        };
        text += &if along_normal.amount.is_finite() {
            format!("The normal bias is {texels} texels.")
        } else {
            "The engine's normal bias alone is never enough.".to_owned()
        };
        capitalised(&text)
    }

    pub(super) fn price_text(&self, cure: &Cure) -> String {
        let place = self.question.at(self.judge());
        let moves = format!("{}{place}", self.question.cost(cure.price));
        cure.other_price.as_ref().map_or(moves.clone(), |other| format!("{other}; {moves}"))
    }

    /// The changes to the light that make the biases smaller, and that have no value.
    pub(super) fn better_cures(&self) -> Vec<String> {
        let (given, step) = (&self.question.given, self.measured.farthest().step);
        let mut cures = Vec::new();
        let has_no_finer_map = given.method.stored == Stored::HalfFloat { radial: true };
        if step > NOTABLE_STEP * self.least_bias.max(self.texel) && !has_no_finer_map {
            // The steps of a stored distance hardly depend on the planes.
            let has_planes = given.method.stored == Stored::Depth
                && given.known.is_none_or(|own| own.code_of_planes.is_some());
            let planes = match given.light {
                _ if !has_planes || self.cures.iter().any(|cure| cure.kind == Kind::Planes) => {
                    "Use"
                }
                Light::Directional => "Bring the light's planes closer together, or use",
                _ => "Raise the light's near plane, or use",
            };
            let finer = match given.method.stored {
                Stored::HalfFloat { .. } => "PCF, which has a depth buffer",
                Stored::Depth | Stored::Paraboloid => "a map with more bits",
            };
            cures.push(format!(
                "{planes} {finer}: one step of the map is {} here.",
                self.show(step)
            ));
        }
        // The widest cascade is seen only from afar.
        let nearest = self.cascades().next().unwrap_or(self.judge());
        let needed = nearest.least_in(Measure::Metre, Axis::Normal);
        if needed > 1.1 * VISIBLE_BIAS && step < self.texel {
            let tighter = match given.light {
                _ if given.cascades.is_some() => {
                    "a shorter shadow distance, more cascades or a larger map"
                }
                Light::Directional => "a narrower frustum, cascades or a larger map",
                Light::Spot => "a narrower cone or a larger map",
                Light::Point => "a larger map",
            };
            cures.push(format!(
                "The real cure is {tighter}: a bias this large is seen. For a normal bias of {}{}, a texel must be {} times smaller.",
                self.show(VISIBLE_BIAS),
                self.question.at(nearest),
                rounded(needed / VISIBLE_BIAS, 2)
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
        self.note_on_bare_bias().inspect(|note| layout.note(note));
        layout.paragraph("", &self.evidence());
        layout.paragraph("Light", &self.light_text());
        layout.paragraph("Map", &self.map_text());
        for (number, cascade) in (1..).zip(self.cascades()) {
            layout.paragraph(&format!("  {number}"), &self.cascade_text(cascade));
        }
        if self.least_bias > 0.0 {
            layout.paragraph("Least", &self.least_text());
        }
        for (index, cure) in self.cures.iter().enumerate() {
            if index == 0 {
                layout.blank_line();
            }
            layout.cure(if index == 0 { "Do" } else { "Or" }, &cure.advice, &self.price_text(cure));
            match &cure.code {
                Some(code) if code.len() > CODE_WIDTH => {
                    code.split_inclusive("; ").for_each(|statement| layout.code(statement));
                }
                code => layout.code(code.as_ref().unwrap_or(&cure.flags)),
            }
            if let Some(preset) = self.question.given.preset.filter(|_| cure.code.is_some()) {
                let source = self.question.source_of_code();
                let of_planes = if cure.kind == Kind::Planes { ", but for the planes" } else { "" };
                layout.code(&format!("{} {source}{of_planes}", preset.profile().comment));
            }
        }
        if let Some(range) = self.holds {
            let [from, to] = range.map(|length| self.question.lengths().to_digits(length, 3));
            let pair = match self.cures.first().map(|cure| cure.kind) {
                None => "Yours hold",
                Some(Kind::Planes) => "Under your present planes, the pair of biases holds",
                Some(_) => "The pair of biases holds",
            };
            layout.paragraph("Range", &format!("{pair} at least from {from} to {to} from the light. Nearer or farther, there can be acne."));
        }
        self.better_cures().iter().for_each(|cure| layout.paragraph("Better", cure));
        self.notes.iter().for_each(|note| layout.note(note));
        let emulates_snapping = self.measured.resolved.emulates_snapping;
        layout.unlabelled(
            Style::new().dimmed(),
            &measured_on(&self.device, self.is_software, emulates_snapping),
        );
        layout.text(with_colour)
    }
}

impl std::fmt::Display for ShadowAnswer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text(false))
    }
}
