//! What an answer was measured for, in words: the light, its map and its cascades.

use super::ShadowAnswer;
use super::biases::{Axis, Judge};
use crate::engine::{Kernel, Light, Measure, Stored};
use crate::text::show::{counted, number, rounded};

impl ShadowAnswer {
    pub(super) fn light_text(&self) -> String {
        let question = &self.question;
        let (given, map) = (&question.given, question.widest_map());
        let planes = map.case.camera.planes_text();
        let light = match (question.viewer, given.light) {
            (Some(viewer), _) => format!(
                "directional, {} for a camera of {}° with an aspect of {}{}",
                counted(question.maps.len(), "cascade"),
                rounded(viewer.fov, 3),
                rounded(viewer.aspect, 3),
                if given.has_fitted_planes() { String::new() } else { format!(", {planes}") }
            ),
            (_, Light::Directional) => {
                format!(
                    "directional, {} wide, {planes}",
                    question.lengths().show(map.width.unwrap_or_default())
                )
            }
            (_, Light::Spot) => format!(
                "spot, with a cone of {}°, {planes}",
                number(given.cone.unwrap_or_default())
            ),
            (_, Light::Point) => format!("point, {planes}"),
        };
        match given.preset.filter(|_| given.known.is_some()) {
            Some(preset) => format!("{}: {light}", preset.profile().title),
            None => light,
        }
    }

    pub(super) fn format_name(&self) -> &'static str {
        match self.question.given.method.stored {
            Stored::Depth => self.question.widest_map().case.depth.format.name(),
            Stored::HalfFloat { .. } => "half float",
            Stored::Paraboloid => "d16",
        }
    }

    pub(super) fn radius(&self) -> Option<f64> {
        Some(self.question.given.method.kernel)
            .filter(|own| *own != Kernel::OneTexel)
            .map(Kernel::radius)
    }

    pub(super) fn map_text(&self) -> String {
        let map = self.question.widest_map();
        let filter = match self.radius() {
            None => "no filter".to_owned(),
            Some(0.0) => "one bilinear comparison".to_owned(),
            Some(radius) => format!("PCF of radius {}", rounded(radius, 3)),
        };
        let depth = &map.case.depth;
        let in_pass = if depth.bias().is_on() {
            let [constant, slope] = [depth.bias_constant, depth.bias_slope].map(number);
            format!(", a constant of {constant} and a slope factor of {slope} in its pass")
        } else {
            String::new()
        };
        let texel = match self.question.viewer {
            Some(_) => String::new(),
            None => format!(
                "; a texel is {}{}",
                self.question.lengths().show(self.texel),
                self.question.at(self.judge())
            ),
        };
        format!("{0}x{0} {1}, {filter}{in_pass}{texel}", map.side, self.format_name())
    }

    /// The places of each cascade.
    pub(super) fn cascades(&self) -> impl Iterator<Item = Judge<'_>> {
        let of_each = self.measured.places.chunk_by(|a, b| a.map.covers == b.map.covers);
        of_each
            .filter(|places| places[0].map.covers.is_some())
            .map(|places| Judge { places, ..self.judge() })
    }

    pub(super) fn cascade_text(&self, cascade: Judge) -> String {
        let place = cascade.place();
        let [from, to] = place.map.covers.unwrap_or_default();
        let [from, to, width, texel] =
            [from, to, place.map.width.unwrap_or_default(), place.steepest.texel]
                .map(|length| self.question.lengths().show(length));
        let needed = self.show(cascade.least_in(Measure::Metre, Axis::Light));
        let acne = match self.question.own_biases {
            Some(own) if cascade.has_acne(own) => "; yours leave acne",
            _ => "",
        };
        format!("{from} to {to}: {width} wide, a texel is {texel}, the least bias {needed}{acne}")
    }
}
