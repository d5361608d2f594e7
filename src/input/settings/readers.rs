//! The types and the parsers that only one setting has.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use glam::DVec3;

use crate::common::{distinct, limits};
use crate::engine::Filter;
use crate::gpu::UserProgram;
use crate::projection::{Format, Projection};
use crate::text::names::{fold, named};
use crate::text::parse::{self, Parsed};
use crate::text::units::Unit;
use crate::text::{decode, show};

named! {
    /// One of the things that a run measures.
    pub enum Experiment as "experiment" {
        Precision = "precision",
        Fighting = "fighting" | "z-fighting",
        Timing = "timing" | "time",
        Probe = "probe" | "probes",
    }
}

/// The case that frame times are relative to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Baseline {
    pub projection: Projection,
    /// `None` stands for the format of each case that is compared with the baseline.
    pub format: Option<Format>,
}

impl Baseline {
    pub(super) fn parse(text: &str) -> Parsed<Self> {
        let (projection, format) = match text.split_once('/') {
            Some((projection, format)) => (projection, Some(Format::parse(format)?)),
            None => (text, None),
        };
        Ok(Self { projection: Projection::parse(projection)?, format })
    }

    pub fn matches(self, projection: Projection, format: Format) -> bool {
        self.projection == projection && self.format.is_none_or(|own| own == format)
    }
}

impl std::fmt::Display for Baseline {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.format {
            Some(format) => write!(f, "{}/{format}", self.projection),
            None => write!(f, "{}", self.projection),
        }
    }
}

/// A depth bias in OpenGL's order and sign, which engines keep under reversed-Z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PolygonOffset {
    pub factor: f64,
    pub units: f64,
}

impl PolygonOffset {
    pub(super) fn parse(text: &str) -> Parsed<Self> {
        let [factor, units] = parse::tuple(text, parse::number).map_err(|reason| {
            format!(
                "{reason}. It takes FACTOR,UNITS; --bias-slope and --bias-constant each take one"
            )
        })?;
        Ok(Self { factor, units })
    }
}

/// The values of a flag that is repeated. As text, each is one line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Repeated(pub Vec<String>);

impl Repeated {
    pub const SEPARATOR: &str = "\n";

    pub(super) fn parse(text: &str) -> Parsed<Self> {
        let values = text.split(Self::SEPARATOR).filter(|value| !value.is_empty());
        Ok(Self(distinct(values.map(str::to_owned))))
    }
}

/// A shadow bias of the user's own.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ShadowBias {
    /// A length in metres.
    Metres(f64),
    /// The number that the engine of the preset is given. Without a preset it is in world units.
    Number(f64),
    /// A multiple of the side of a texel at the surface.
    Texels(f64),
}

impl ShadowBias {
    pub(super) fn parse(text: &str, unit: Unit) -> Parsed<Self> {
        let text = text.trim();
        match text.strip_suffix("texels").or(text.strip_suffix("texel")) {
            Some(count) => parse::number(count).map(Self::Texels),
            None => (parse::number(text).map(Self::Number))
                .or_else(|_| parse::length(text, unit).map(Self::Metres)),
        }
    }

    /// The text that gives it on the command line.
    pub(crate) fn flag_text(self) -> String {
        let unit = match self {
            Self::Metres(_) => "m",
            Self::Number(_) => "",
            Self::Texels(_) => "texels",
        };
        show::number(self.amount()) + unit
    }

    pub(crate) fn amount(self) -> f64 {
        let (Self::Metres(amount) | Self::Number(amount) | Self::Texels(amount)) = self;
        amount
    }
}

pub fn filter(text: &str) -> Parsed<Filter> {
    /// Filters that people have, and whose bias does not follow from the texels that they compare.
    const NOT_MODELLED: [&str; 9] =
        ["vsm", "esm", "msm", "pcss", "poisson", "variance", "exponential", "moment", "contact"];
    if NOT_MODELLED.iter().any(|name| fold(text).contains(name)) {
        return Err(format!(
            "{} is not modelled, and needs another bias than PCF does; use basic or pcf",
            show::quoted(text)
        ));
    }
    Filter::parse(text)
}

pub fn map_side(text: &str) -> Parsed<u32> {
    let side = |text: &str| parse::count(text, limits::SMALLEST_MAP..=limits::SIDE);
    if !text.contains(['x', 'X', '×', ',']) {
        return side(text);
    }
    match parse::pair(text, side)? {
        [width, height] if width == height => Ok(width),
        _ => Err("the map must be square; give the number of texels along its coarser side".into()),
    }
}

/// A user's GLSL depth function, compiled.
#[derive(Debug, PartialEq, Eq)]
pub struct UserShader {
    /// The path as the user gave it.
    pub path: String,
    /// The text of the file.
    pub source: String,
    pub program: UserProgram,
}

pub fn shader(path: &str) -> Parsed<Arc<UserShader>> {
    let source = decode::read(Path::new(path), limits::FILE_BYTES).map_err(|e| e.to_string())?;
    let program = UserProgram::compile(path, &source)?;
    Ok(Arc::new(UserShader { path: path.to_owned(), source, program }))
}

pub fn text(text: &str) -> Parsed<String> {
    Ok(text.to_owned())
}

pub fn far(text: &str, unit: Unit) -> Parsed<f64> {
    if text.parse::<f64>() == Ok(f64::INFINITY) {
        return Err(format!(
            "{} is not a finite number; for no far plane use --projection infinite or \
             reversed-infinite",
            show::quoted(text)
        ));
    }
    parse::length(text, unit)
}

/// In metres. The name of a unit stands for one of it.
pub fn unit_or_length(text: &str) -> Parsed<f64> {
    match Unit::from_name(text) {
        Ok(unit) => Ok(unit.to_metres(1.0)),
        Err(reason) if !text.contains(|c: char| c.is_ascii_digit()) => Err(reason),
        Err(_) => parse::length(text, Unit::Metre),
    }
}

pub fn sample_count(text: &str) -> Parsed<u32> {
    let count = parse::count(text.trim_end_matches(['x', 'X']), 1..=16)?;
    if !count.is_power_of_two() {
        return Err(format!("{count} is not a sample count; use 1, 2, 4, 8 or 16"));
    }
    Ok(count)
}

pub fn frustum(text: &str, unit: Unit) -> Parsed<[f64; 4]> {
    let [left, right, bottom, top] = parse::tuple(text, |side| parse::length(side, unit))?;
    if left >= right || bottom >= top {
        return Err(format!("{} needs left < right and bottom < top", show::quoted(text)));
    }
    Ok([left, right, bottom, top])
}

pub fn image_size(text: &str) -> Parsed<[u32; 2]> {
    parse::pair(text, |side| parse::count(side, limits::SMALLEST_SIDE..=limits::SIDE))
}

pub fn aspect(text: &str) -> Parsed<f64> {
    match text.split_once([':', '/']) {
        Some((width, height)) => Ok(parse::number(width)? / parse::number(height)?),
        None => parse::number(text),
    }
}

pub fn position(text: &str, unit: Unit) -> Parsed<DVec3> {
    parse::tuple(text, |item| parse::length(item, unit)).map(DVec3::from)
}

pub fn origin(text: &str, unit: Unit) -> Parsed<DVec3> {
    position(text, unit).map_err(|reason| match text.split(',').count() {
        3 if !text.contains("..") => reason,
        _ => format!(
            "{reason}. For a distance from the origin, or a list or range of them, `run` has \
             --origin-distance"
        ),
    })
}

pub fn direction(text: &str) -> Parsed<DVec3> {
    position(text, Unit::Metre)
}

/// A normal, and an offset that is a length.
pub fn plane(text: &str, unit: Unit) -> Parsed<[f64; 4]> {
    let [a, b, c, _] = parse::tuple(text, |item| parse::length(item, Unit::Metre))?;
    let [.., d] = parse::tuple::<4>(text, |item| parse::length(item, unit))?;
    Ok([a, b, c, d])
}

pub fn intrinsics(text: &str) -> Parsed<[f64; 4]> {
    let [fx, fy, cx, cy] = parse::tuple(text, parse::number)?;
    if fx <= 0.0 || fy <= 0.0 {
        return Err(format!("{} needs focal lengths above 0, in pixels", show::quoted(text)));
    }
    Ok([fx, fy, cx, cy])
}

pub fn fov_angles(text: &str) -> Parsed<[f64; 4]> {
    let [left, right, down, up] = parse::tuple(text, parse::angle)?;
    if left >= right || down >= up {
        return Err(format!(
            "{} needs left < right and down < up; left and down are usually negative, as in \
             -52,44,-55,44. OpenXR has up before down, so swap its last two",
            show::quoted(text)
        ));
    }
    Ok([left, right, down, up])
}

pub fn gaps(text: &str, unit: Unit) -> Parsed<Vec<f64>> {
    let gaps = parse::lengths(text, unit, limits::GAPS)?;
    match gaps.iter().find(|gap| **gap < 0.0) {
        Some(gap) => Err(format!("{} is negative; use a gap of 0 or more", show::number(*gap))),
        None => Ok(gaps),
    }
}

pub fn seed(text: &str) -> Parsed<u64> {
    text.trim().parse().map_err(|_| {
        format!("{} is not a seed; use a whole number from 0 to {}", show::quoted(text), u64::MAX)
    })
}

pub fn time_budget(text: &str) -> Parsed<Duration> {
    const ONE_DAY: f64 = 86_400.0;
    parse::within(parse::seconds(text)?, 0.0..=ONE_DAY).map(Duration::from_secs_f64)
}

/// A list without its repeats.
pub fn set_of<T: PartialEq>(text: &str, item: impl Fn(&str) -> Parsed<T>) -> Parsed<Vec<T>> {
    parse::list(text, false, item).map(distinct)
}

/// The experiments, in the order in which they run.
pub fn experiments(text: &str) -> Parsed<Vec<Experiment>> {
    let mut experiments = set_of(text, Experiment::parse)?;
    experiments.sort();
    Ok(experiments)
}
