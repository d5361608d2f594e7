//! `matrix`: a projection written out for an API, and a pasted one read back. Needs no device.

mod code;
mod formula;
pub mod inspect;

use glam::{DMat4, DVec3};
use serde::Serialize;

pub use code::Language;

use crate::config::{Case, Config, Plan};
use crate::error::{Result, refuse};
use crate::projection::inspect::{FarPlane, Fate, rows};
use crate::projection::{Api, Clip, Handedness, Lens, Projection, Stage};
use crate::text::show::{Grid, length, number, rounded};

type Rows = [[f64; 4]; 4];

/// The defaults of `matrix` that differ from those of `run`.
pub const DEFAULTS: [(&str, &str); 2] = [("projection", "standard"), ("format", "d32f")];

/// The matrices that are given only on request.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extras {
    /// World to view space.
    pub view: bool,
    /// NDC to pixels and stored depth.
    pub viewport: bool,
    /// World to pixels.
    pub combined: bool,
}

/// A projection, and what goes with it.
#[derive(Clone, Debug, Serialize)]
#[allow(missing_docs, reason = "the keys are documented in docs/matrix.md")]
pub struct Sheet {
    pub projection: Projection,
    pub api: Api,
    pub handedness: Handedness,
    pub clip: Clip,
    pub near: f64,
    pub far: Option<f64>,
    pub matrix: Rows,
    pub inverse: Rows,
    pub clear: f64,
    pub compare: &'static str,
    pub distance: String,
    pub depth: Option<String>,
    pub far_plane_f32: FarPlane,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub view: Option<Rows>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub viewport: Option<Rows>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub world_to_pixel: Option<Rows>,
    pub notes: Vec<String>,
    #[serde(skip)]
    case: Case,
    /// With y as the API has it.
    #[serde(skip)]
    lens: Lens,
}

impl Sheet {
    /// The sheet of the one case of `config`. With no API named it is Vulkan's.
    pub fn new(config: &Config, api: Option<Api>, extras: Extras) -> Result<Self> {
        let mut config = config.clone().with_defaults(&DEFAULTS);
        if let Some(api) = api.filter(|_| !config.is_given("clip")) {
            config.set("clip", api.clip().name())?;
        }
        let Plan { cases, notes, .. } = Plan::new(&config)?;
        let Ok([case]) = <[Case; 1]>::try_from(cases) else {
            refuse!(
                "matrix takes one value for each flag, and a list was given; run it once for each"
            );
        };
        // A preset that clips to -1..1 is one for WebGL.
        let of_preset = !config.is_given("clip") && case.clip == Clip::NegativeOneToOne;
        let api = api.unwrap_or(if of_preset { Api::OpenGl } else { Api::Vulkan });
        if case.clip == Clip::NegativeOneToOne && !matches!(api, Api::Vulkan | Api::OpenGl) {
            refuse!("{api} always clips z to 0..1; drop --clip");
        }

        let (handedness, clip) = (case.pose.handedness, case.clip);
        let lens = if api.y_down() { case.lens } else { case.lens.flipped() };
        let (matrix, view, viewport) =
            (lens.matrix(clip, handedness), case.pose.view(), viewport(&case, api));
        let (depth, distance) = formula::formulas(&case, &lens, Language::Glsl);
        let mut sheet = Self {
            projection: case.projection,
            api,
            handedness,
            clip,
            near: lens.near,
            far: Some(lens.far).filter(|far| far.is_finite()),
            matrix: rows(matrix),
            inverse: rows(matrix.inverse()),
            clear: if lens.reversed { 0.0 } else { 1.0 },
            compare: if lens.reversed { "greater" } else { "less" },
            distance,
            depth,
            far_plane_f32: FarPlane::of(&lens, matrix, clip, handedness),
            view: extras.view.then(|| rows(view)),
            viewport: extras.viewport.then(|| rows(viewport)),
            world_to_pixel: extras.combined.then(|| rows(viewport * matrix * view)),
            notes,
            case,
            lens,
        };
        sheet.notes.extend(sheet.remarks());
        Ok(sheet)
    }

    fn remarks(&self) -> Vec<String> {
        let far = &self.far_plane_f32;
        let remarks = [
            matches!(far.fate, Fate::Moved | Fate::Lost)
                .then(|| format!("the far plane is {}", far.note)),
            match (self.api, self.clip) {
                (Api::Vulkan, Clip::NegativeOneToOne) => {
                    Some("this clip range needs VK_EXT_depth_clip_control")
                }
                (Api::OpenGl, Clip::ZeroToOne) => {
                    Some("this clip range needs glClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE)")
                }
                _ => None,
            }
            .map(String::from),
            (self.lens.reversed && self.clip == Clip::NegativeOneToOne).then(|| {
                "the step from -1..1 to 0..1 destroys what reversed-Z gains in a float buffer; use \
                 --clip zero-to-one if you can"
                    .to_owned()
            }),
            match self.projection.stage() {
                Stage::Matrix => None,
                Stage::Vertex => {
                    Some("the vertex shader replaces the matrix's depth, with z as clip w")
                }
                Stage::Fragment | Stage::Hybrid => Some(
                    "the matrix only clips: the fragment shader writes depth, with z as clip w",
                ),
            }
            .map(String::from),
        ];
        remarks.into_iter().flatten().collect()
    }

    fn title(&self) -> String {
        let far = self.far.map_or("no far plane".to_owned(), |far| format!("far {}", length(far)));
        let Self { projection, api, handedness, clip, .. } = self;
        format!(
            "{projection} projection for {api}, {handedness}-handed, clip {clip}, near {}, {far}",
            length(self.near)
        )
    }

    /// Each matrix with its name.
    fn matrices(&self) -> impl Iterator<Item = (&'static str, Rows)> {
        let extras = [
            ("view", self.view),
            ("viewport", self.viewport),
            ("world to pixel", self.world_to_pixel),
        ];
        let extras = extras.into_iter().filter_map(|(name, rows)| Some((name, rows?)));
        [("projection", self.matrix), ("inverse projection", self.inverse)]
            .into_iter()
            .chain(extras)
    }

    /// For reading.
    pub fn table(&self) -> String {
        let mut text = format!(
            "{}\nMatrices are shown row by row, and multiply column vectors.\n\n",
            self.title()
        );
        text.extend(
            self.matrices().map(|(name, rows)| format!("{name}\n{}\n", matrix_table(&rows))),
        );
        let facts =
            [("clear to", Some(number(self.clear))), ("compare", Some(self.compare.to_owned()))];
        let facts = facts
            .into_iter()
            .chain([("depth", self.depth.clone()), ("distance", Some(self.distance.clone()))]);
        text += &Grid::of_facts(facts.filter_map(|(name, value)| Some((name, value?)))).plain();
        text.extend(self.notes.iter().map(|note| format!("Note: {note}.\n")));
        text
    }
}

/// Nine digits, which is enough to give an f32 exactly.
fn matrix_table(rows: &Rows) -> String {
    Grid {
        rows: rows.iter().map(|row| row.map(|v| rounded(v, 9)).to_vec()).collect(),
        ..Grid::default()
    }
    .plain()
}

/// NDC to the API's own window coordinates, which start at the top left except in OpenGL.
fn viewport(case: &Case, api: Api) -> DMat4 {
    let [x, y] = case.size.map(|side| f64::from(side) / 2.0);
    let down = if matches!(api, Api::Vulkan | Api::OpenGl) { y } else { -y };
    let (depth_scale, depth_centre) =
        if case.clip == Clip::ZeroToOne { (1.0, 0.0) } else { (0.5, 0.5) };
    DMat4::from_translation(DVec3::new(x, y, depth_centre))
        * DMat4::from_scale(DVec3::new(x, down, depth_scale))
}
