//! A camera's matrices, in the conventions of an API.

use glam::{DMat4, DVec3};
use serde::Serialize;

use super::description::compare_name;
use super::far_plane::{FarPlane, RoundingEffect};
use super::language::Rows;
use super::values::{self, DepthValue, Lookup};
use super::{Language, formula};
use crate::common::Result;
use crate::engine::Platform;
use crate::input::paste::rows;
use crate::input::{Camera, Command, Config, Key, Plan};
use crate::projection::{
    Api, Clip, Format, Handedness, Lens, Pose, Projection, Stage, clear_depth,
};
use crate::text::show::{Grid, number, rounded};
use crate::text::units::{Lengths, Unit};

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
#[allow(missing_docs, reason = "the keys are documented in docs/reference/matrix.md")]
pub struct BuiltMatrix {
    pub projection: Projection,
    pub api: Api,
    pub unit: Unit,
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
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub values: Vec<DepthValue>,
    #[serde(skip)]
    format: Format,
    #[serde(skip)]
    pub(super) lengths: Lengths,
    pub notes: Vec<String>,
    #[serde(skip)]
    pub(super) camera: Camera,
    /// With y as the API has it.
    #[serde(skip)]
    pub(super) lens: Lens,
}

impl BuiltMatrix {
    /// The one case of `config`, with the notes on it. A format matters
    /// only for looking up values.
    pub fn plan(config: &Config, needs_format: bool) -> Result<Plan> {
        if config.is_given(Key::Shader) {
            return Err(
                config.blame(Key::Shader, "matrix cannot print a shader's depth; remove it")
            );
        }
        let config = config.for_command(Command::Matrix);
        let config = if needs_format { config } else { config.without(Key::Format) };
        Plan::of_one_case(&config)
    }

    /// The matrices of the camera in `plan`, for positions in the unit of `lengths`. With a preset
    /// they are the engine's own, in its unit. With no preset and no API, they are Vulkan's.
    pub fn new(plan: &Plan, extras: Extras, lookup: &Lookup, lengths: Lengths) -> Self {
        let camera = plan.cases[0].camera.clone();
        let notes = plan.notes.clone();
        let settings = &camera.settings;
        let api = settings.api.or(settings.backend().map(|backend| backend.apis[0]));
        let api = api.unwrap_or(if settings.platform == Some(Platform::Web) {
            Api::OpenGl
        } else {
            Api::Vulkan
        });
        // An engine has y up under every API, and turns the image over later where it must.
        let y_down = api.y_down() && !settings.profile().is_some_and(|profile| profile.has(api));
        let unit = if settings.preset.is_some() {
            settings.matrix_unit()
        } else {
            lengths.0.unwrap_or(Unit::Metre)
        };
        let values = lookup.values_as_read(&camera.lens, &camera);
        let (handedness, clip) = (camera.pose.handedness, camera.settings.clip);
        // A user's own matrix is shown with the y that it has.
        let keeps_y = y_down || camera.own_matrix.is_some();
        let lens = if keeps_y { camera.lens } else { camera.lens.flipped() };
        let in_metres = lens.matrix(clip, handedness);
        let units_per_metre = unit.count(1.0);
        let matrix = lens.scaled(units_per_metre).matrix(clip, handedness);
        let view = Pose { eye: camera.pose.eye * units_per_metre, ..camera.pose }.view();
        let viewport = viewport(&camera, y_down || api == Api::OpenGl);
        let (depth, distance) =
            formula::formulas(&camera, &lens, Language::Glsl, Lengths(Some(unit)));
        let mut built = Self {
            projection: camera.projection,
            api,
            unit,
            handedness,
            clip,
            near: lens.near,
            far: Some(lens.far).filter(|far| far.is_finite()),
            matrix: rows(matrix),
            inverse: rows(matrix.inverse()),
            clear: clear_depth(lens.reversed).into(),
            compare: compare_name(lens.reversed),
            distance,
            depth,
            far_plane_f32: FarPlane::of(&lens, in_metres, clip, handedness, lengths),
            view: extras.view.then(|| rows(view)),
            viewport: extras.viewport.then(|| rows(viewport)),
            world_to_pixel: extras.combined.then(|| rows(viewport * matrix * view)),
            values,
            format: lookup.format,
            lengths,
            notes,
            camera,
            lens,
        };
        built.notes.extend(built.remarks());
        built
    }

    fn remarks(&self) -> Vec<String> {
        let far = &self.far_plane_f32;
        let profile = self.camera.settings.profile();
        let has_view = self.view.is_some() || self.world_to_pixel.is_some();
        let remarks = [
            profile.and_then(|profile| profile.unreverses_read_depth).map(String::from),
            profile.filter(|_| has_view).map(|profile| format!("the view matrix is for a {}-handed world whose up is --up; the world of {} may have other axes", self.handedness, profile.title)),
            matches!(far.effect, RoundingEffect::Moved | RoundingEffect::Lost)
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

    pub(super) fn title(&self) -> String {
        let far = self
            .far
            .map_or("no far plane".to_owned(), |far| format!("far {}", self.lengths.show(far)));
        let Self { projection, api, handedness, clip, .. } = self;
        let target = self.camera.settings.profile().map_or(api.to_string(), |profile| {
            format!("{} on {api}, in {}", profile.title, self.unit)
        });
        format!(
            "{projection} projection for {target}, {handedness}-handed, clip {clip}, near {}, {far}",
            self.lengths.show(self.near)
        )
    }

    /// Each matrix with its name.
    pub(super) fn matrices(&self) -> impl Iterator<Item = (&'static str, Rows)> {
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

    /// As a table, for a terminal.
    pub fn table(&self) -> String {
        let notes: String = self.notes.iter().map(|note| format!("Note: {note}.\n")).collect();
        if !self.values.is_empty() {
            let values = values::table(&self.values, self.format, self.lengths);
            return format!("{}\n{values}{notes}", self.title());
        }
        let mut text = format!(
            "{}\nMatrices are shown row by row, and multiply column vectors.\n\n",
            self.title()
        );
        // Nine digits give an f32 exactly, but would lose a far plane that an engine holds in f64.
        let digits = if self.far_plane_f32.effect == RoundingEffect::Lost
            && self.camera.settings.preset.is_some()
        {
            17
        } else {
            9
        };
        text.extend(
            self.matrices()
                .map(|(name, rows)| format!("{name}\n{}\n", matrix_table(&rows, digits))),
        );
        let facts =
            [("clear to", Some(number(self.clear))), ("compare", Some(self.compare.to_owned()))];
        let facts = facts
            .into_iter()
            .chain([("depth", self.depth.clone()), ("distance", Some(self.distance.clone()))]);
        text += &Grid::of_facts(facts.filter_map(|(name, value)| Some((name, value?)))).plain();
        text + &notes
    }
}

pub fn matrix_table(rows: &Rows, digits: usize) -> String {
    Grid {
        rows: rows.iter().map(|row| row.map(|v| rounded(v, digits)).to_vec()).collect(),
        ..Grid::default()
    }
    .plain()
}

/// NDC to the API's own window coordinates, which start at the top left except in OpenGL.
fn viewport(camera: &Camera, y_as_in_ndc: bool) -> DMat4 {
    let [x, y] = camera.size.map(|side| f64::from(side) / 2.0);
    let down = if y_as_in_ndc { y } else { -y };
    let (depth_scale, depth_centre) =
        if camera.settings.clip == Clip::ZeroToOne { (1.0, 0.0) } else { (0.5, 0.5) };
    DMat4::from_translation(DVec3::new(x, y, depth_centre))
        * DMat4::from_scale(DVec3::new(x, down, depth_scale))
}
