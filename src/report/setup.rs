//! The camera, the scene and the trials of a run, in words.

use super::by_case::{RunByCase, sorted};
use super::distances;
use crate::common::distinct;
use crate::input::SceneKind;
use crate::results::CaseColumns;
use crate::text::show::rounded;

/// More values than this are given as a range.
const MOST_LISTED: usize = 4;

/// `a, b or c`
fn alternatives(values: &[String]) -> Option<String> {
    match values {
        [] => None,
        [first, .., last] if values.len() > MOST_LISTED => {
            Some(format!("{} values from {first} to {last}", values.len()))
        }
        [only] => Some(only.clone()),
        [others @ .., last] => Some(format!("{} or {last}", others.join(", "))),
    }
}

/// `value`, unless it is the usual one in every case.
fn unless_always(usual: &str, values: Option<String>) -> Option<String> {
    values.filter(|values| values != usual)
}

/// Joins those of the phrases that have a value, each with its value in place of `{}`.
fn sentence<const N: usize>(phrases: [(&str, Option<String>); N]) -> String {
    let filled =
        phrases.into_iter().filter_map(|(phrase, value)| Some(phrase.replace("{}", &value?)));
    filled.collect::<Vec<_>>().join("; ")
}

impl RunByCase<'_> {
    /// What was measured, as headings with their text. A setting that was swept has all its values.
    pub fn setup(&self) -> Vec<(&'static str, String)> {
        let parts = [
            ("Camera", self.camera()),
            ("Depth state", self.depth_state()),
            ("Scene", self.scene()),
            ("Trials", self.trials()),
        ];
        parts.into_iter().filter(|(_, text)| !text.is_empty()).collect()
    }

    fn texts(&self, value: impl Fn(&CaseColumns) -> String) -> Option<String> {
        let values = self.cases.iter().map(|case| value(case.columns));
        alternatives(&distinct(values.filter(|text| !text.is_empty())))
    }

    fn values(&self, value: impl Fn(&CaseColumns) -> Option<f64>) -> Vec<f64> {
        sorted(self.cases.iter().filter_map(|case| value(case.columns)))
    }

    fn numbers(&self, value: impl Fn(&CaseColumns) -> Option<f64>) -> Option<String> {
        alternatives(&distinct(self.values(value).into_iter().map(|number| rounded(number, 4))))
    }

    fn lengths(&self, value: impl Fn(&CaseColumns) -> Option<f64>) -> Option<String> {
        alternatives(&distances::labels(self.run.lengths(), &self.values(value)))
    }

    fn camera(&self) -> String {
        let ortho_height = |c: &CaseColumns| c.fov.is_none().then_some(c.top? - c.bottom?);
        let is_at_origin =
            self.values(|c| c.origin_distance).iter().all(|distance| *distance == 0.0);
        let eye = if is_at_origin {
            Some("at".to_owned())
        } else {
            self.lengths(|c| c.origin_distance).map(|distance| format!("{distance} from"))
        };
        sentence([
            ("near plane {}", self.lengths(|c| Some(c.near))),
            (
                "far plane {}",
                self.lengths(|c| (!c.projection.contains("infinite")).then_some(c.far)),
            ),
            ("{} frusta", unless_always("1", self.numbers(|c| c.frusta.map(f64::from)))),
            ("splits at {} m", self.texts(|c| c.split_at.clone())),
            ("vertical field of view {}°", self.numbers(|c| c.fov)),
            ("orthographic height {}", self.lengths(ortho_height)),
            ("{} pixels", self.texts(|c| format!("{}x{}", c.width, c.height))),
            ("eye {} the origin of the world", eye),
            ("{} transform", unless_always("precomposed", self.texts(|c| c.transform.clone()))),
            ("{} positions", self.texts(|c| c.positions.clone())),
            ("clip range {}", unless_always("zero-to-one", self.texts(|c| c.clip.clone()))),
            ("near plane tilted by {}°", self.numbers(|c| c.oblique)),
            ("oblique near plane {}", self.texts(|c| c.oblique_plane.clone())),
        ])
    }

    fn depth_state(&self) -> String {
        let store = |c: &CaseColumns| {
            if c.store_depth == Some(false) { "discarded" } else { "stored" }.to_owned()
        };
        let snap = |c: &CaseColumns| c.snap.map_or("none".into(), |bits| format!("{bits} bits"));
        sentence([
            ("{} samples in a pixel", unless_always("1", self.numbers(|c| Some(c.msaa.into())))),
            ("constant bias {}", unless_always("0", self.numbers(|c| Some(c.bias_constant)))),
            ("slope bias {}", unless_always("0", self.numbers(|c| Some(c.bias_slope)))),
            ("bias clamp {}", unless_always("0", self.numbers(|c| Some(c.bias_clamp)))),
            ("log constant C {}", unless_always("1", self.numbers(|c| c.log_c))),
            ("epsilon {}", unless_always("0", self.numbers(|c| c.epsilon))),
            ("depth {} after a timed frame", unless_always("stored", self.texts(store))),
            ("shader {}", self.texts(|c| c.shader.clone())),
            ("emulated snapping {}", unless_always("none", self.texts(snap))),
        ])
    }

    fn scene(&self) -> String {
        let kind = |c: &CaseColumns| SceneKind::parse(&c.scene).ok();
        let description = |c: &CaseColumns| match kind(c) {
            Some(SceneKind::Stack) => format!("{} parallel quads", c.layers),
            Some(SceneKind::Ground) if c.eye_height.is_some() => "a decal on level ground".into(),
            Some(SceneKind::Ground) => "a decal on level ground, seen from above".into(),
            Some(SceneKind::Sky) => "a sky at infinity".into(),
            Some(SceneKind::Lines) => "lines on their faces".into(),
            Some(SceneKind::Crossing) => "surfaces that cross".into(),
            None => c.scene.clone(),
        };
        let tilt = |c: &CaseColumns| kind(c)?.fixed_tilt().is_none().then_some(c.tilt);
        let quad_size = |c: &CaseColumns| c.quad_size.filter(|_| c.line_width.is_none());
        sentence([
            ("{}", self.texts(description)),
            ("tilted by {}°", self.numbers(tilt)),
            ("quads of {} pixels", self.numbers(quad_size)),
            ("a rear surface of {}", self.lengths(|c| c.surface_size)),
            ("eye {} above the ground", self.lengths(|c| c.eye_height)),
            ("lines {} pixels wide", self.numbers(|c| c.line_width)),
            ("crossing at {}°", self.numbers(|c| c.angle)),
        ])
    }

    fn trials(&self) -> String {
        sentence([
            ("{} random placements for each figure", self.texts(|c| c.trials.to_string())),
            ("seed {}", self.texts(|c| c.seed.to_string())),
        ])
    }
}
