//! From a stored depth to its distance, and back.

use serde::Serialize;

use crate::input::Camera;
use crate::projection::{Curve, Format, Lens, Ray, clear_depth};
use crate::text::parse::{self, Parsed};
use crate::text::show::{Grid, number, quoted, rounded};
use crate::text::units::Lengths;

/// The values that the user asks about.
#[derive(Clone, Debug)]
pub struct Lookup {
    /// From 0 to 1.
    pub depths: Vec<f64>,
    pub distances: Vec<f64>,
    pub format: Format,
}

/// One stored depth with its distance along the view axis.
#[derive(Clone, Debug, Serialize)]
#[allow(missing_docs, reason = "the keys are documented in docs/reference/matrix.md")]
pub struct DepthValue {
    pub depth: Option<f64>,
    pub code: Option<u32>,
    pub distance: Option<f64>,
    pub step: Option<f64>,
    pub note: Option<String>,
}

/// Reads a list of depths from 0 to 1, or of the integers that a fixed-point `format` holds. They
/// are integers if one of them is above 1.
pub fn parse_depths(text: &str, format: Format) -> Parsed<Vec<f64>> {
    let value = |item: &str| match item.strip_prefix("0x").or(item.strip_prefix("0X")) {
        Some(hex) => u32::from_str_radix(hex, 16)
            .map(f64::from)
            .map_err(|_| format!("{} is not a hexadecimal number of 32 bits", quoted(item))),
        None => parse::number(item),
    };
    let values = parse::list(text, false, value)?;
    if let Some(negative) = values.iter().find(|value| **value < 0.0) {
        return Err(format!(
            "{} is negative, and a depth buffer holds 0 to 1; for OpenGL's NDC z, give (z + 1) / 2",
            number(*negative)
        ));
    }
    let Some(above_one) = values.iter().find(|value| **value > 1.0) else { return Ok(values) };
    let Some(largest) = format.largest_code() else {
        return Err(format!(
            "{} is above 1; give a depth from 0 to 1, or an integer with --format d16 or d24",
            number(*above_one)
        ));
    };
    let depth = |&code: &f64| {
        if code.fract() != 0.0 || code > largest {
            return Err(format!(
                "{} is not a value of {format}; give only integers up to {largest}, without stencil \
                 bits, or only depths from 0 to 1",
                number(code)
            ));
        }
        Ok(code / largest)
    };
    values.iter().map(depth).collect()
}

impl Lookup {
    /// The values under `lens`, with each depth as the engine of `camera` hands it to its user.
    pub fn values_as_read(&self, lens: &Lens, camera: &Camera) -> Vec<DepthValue> {
        let profile = camera.settings.profile();
        let is_unreversed = camera.is_reversed()
            && profile.is_some_and(|profile| profile.unreverses_read_depth.is_some());
        let converted = |depth: f64| if is_unreversed { 1.0 - depth } else { depth };
        let depths = self.depths.iter().copied().map(converted).collect();
        let mut values = Self { depths, ..self.clone() }.values(lens, camera.curve.as_ref());
        for value in &mut values {
            value.depth = value.depth.map(converted);
        }
        values
    }

    /// The values under `lens`, and the `curve` that replaces its depth if there is one.
    pub fn values(&self, lens: &Lens, curve: Option<&Curve>) -> Vec<DepthValue> {
        let (near, far) = (lens.near, lens.far);
        let of_depth = |&depth: &f64| {
            let distance =
                curve.map_or(lens.decode(&Ray::AXIS, depth), |c| c.decode(depth, near, far));
            (depth, distance)
        };
        let of_distance =
            |&z: &f64| (curve.map_or(lens.encode(&Ray::AXIS, z), |c| c.encode(z, near, far)), z);
        let slope = |z: f64| curve.map_or(lens.slope(z), |curve| curve.slope(z, near, far));
        let pairs = self.depths.iter().map(of_depth).chain(self.distances.iter().map(of_distance));
        pairs.map(|(depth, distance)| self.value(lens, depth, distance, slope(distance))).collect()
    }

    fn value(&self, lens: &Lens, depth: f64, distance: f64, slope: f64) -> DepthValue {
        let [near, far] = lens.range(&Ray::AXIS);
        let slack = 1e-9 * distance.abs();
        let clipped = |plane: &str| DepthValue {
            depth: None,
            code: None,
            distance: Some(distance),
            step: None,
            note: Some(format!("clipped: it is {plane} plane")),
        };
        if distance.is_finite() && distance < near - slack && !self.depths.contains(&depth) {
            return clipped("nearer than the near");
        } else if distance.is_finite() && distance > far + slack && !self.depths.contains(&depth) {
            return clipped("beyond the far");
        }
        let depth = depth.clamp(0.0, 1.0);
        let code = self.format.largest_code().map(|largest| (depth * largest).round());
        let stored = match (code, self.format.largest_code()) {
            (Some(code), Some(largest)) => code / largest,
            _ => f64::from(depth as f32),
        };
        let clear = f64::from(clear_depth(lens.reversed));
        let note = if stored == clear {
            let end = if far.is_finite() { "the far plane" } else { "infinity" };
            Some(format!("the clear value: {end}, or nothing was drawn here"))
        } else if distance.is_infinite() {
            Some("beyond the depth of infinity: no surface gets this value".to_owned())
        } else if distance < near - slack {
            Some("nearer than the near plane: no surface gets this value".to_owned())
        } else {
            (stored == 1.0 - clear).then(|| "the near plane".to_owned())
        };
        let step = self.format.spacing(depth) / slope.abs();
        DepthValue {
            depth: Some(depth),
            code: code.map(|code| code as u32),
            distance: distance.is_finite().then_some(distance),
            step: step.is_finite().then_some(step),
            note,
        }
    }
}

/// The values as a table.
pub fn table(values: &[DepthValue], format: Format, lengths: Lengths) -> String {
    let step = format!("one step of {format}");
    let mut grid = Grid::new(usize::MAX, ["depth", "stored as", "distance", &step, ""]);
    for value in values {
        grid.rows.push(vec![
            value.depth.map_or("-".to_owned(), |depth| rounded(depth, 9)),
            value.code.map_or("-".to_owned(), |code| code.to_string()),
            lengths.to_digits(value.distance.unwrap_or(f64::INFINITY), 6),
            value.step.map_or("-".to_owned(), |step| lengths.show(step)),
            value.note.clone().unwrap_or_default(),
        ]);
    }
    format!("Distances are along the view axis, not from the eye.\n{}", grid.plain())
}
