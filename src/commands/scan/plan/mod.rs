//! From the user's settings and a model to cases, each with its views.

pub mod close_up_camera;
pub mod free_space;
pub mod views;

use super::accept::Accepted;
use super::labels;
use super::viewing::{DISTANCE_IN_NEAR_PLANES, ORDINARY_DISTANCE, ordinary_distance};
use crate::commands::check::DeviceMeasurer;
use crate::common::{Result, distinct, limits, refuse};
use crate::gpu::Purpose;
use crate::input::{Case, CaseSettings, Command, Config, Key, Plan, RunSettings, flags_text};
use crate::measure::probe::Feature;
use crate::model::{Item, Model};
use crate::projection::Compare;
use crate::projection::Transform;
use crate::text::show::{length, number, quoted, round_to};
use crate::text::units::Lengths;
use glam::DVec3;
use views::{View, ViewKind};

/// Vertices have a large offset if they lie this many diagonals from their node.
const LARGE_OFFSET: f64 = 4.0;
/// That gets a note if a step of f32 is more than this many diagonals there.
const COARSE_STEP: f64 = 1e-5;
/// The fitted far plane, in diagonals of the model.
const FAR: f64 = 10.0;
/// The far plane that `check` has by default.
const DEFAULT_FAR: f64 = 10_000.0;
/// A fitted near plane is also within this share of the distance from a user's place to any surface.
const NEAR_IN_ROOM: f64 = 0.25;
/// Each of these gives a length of the user's own, so the camera is not fitted.
const OWN_LENGTHS: [Key; 8] = [
    Key::SplitAt,
    Key::Frusta,
    Key::Distance,
    Key::Preset,
    Key::Near,
    Key::Matrix,
    Key::Frustum,
    Key::NearSize,
];

/// Which findings get cures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CuresFor {
    None,
    TheWorst,
    All,
}

/// What `scan` is told beyond the settings of a case.
#[derive(Clone, Debug)]
pub struct Options {
    /// The model's path, as the user gave it.
    pub path: String,
    /// The node that is scanned alone, under `--each-node`.
    pub node: Option<Item>,
    /// Whether other models are scanned with the same flags and the same accept file.
    pub is_one_of_many: bool,
    /// Whether the settings came with a config file that describes a camera.
    pub has_camera_config: bool,
    /// Whether the user has said what a unit of the model is.
    pub has_unit: bool,
    /// The places that the user wants to look from.
    pub eyes: Vec<DVec3>,
    /// A finding fails with more pixels than this. By default it depends on the view.
    pub max_pixels: Option<u32>,
    /// Whether an uncertain finding or an unseen overlap can fail.
    pub counts_uncertain: bool,
    /// Whether a finding can fail that shows only from below the ground.
    pub counts_below: bool,
    /// The most close-ups of one case.
    pub close_ups: usize,
    /// The names or indices of the materials that get the depth bias.
    pub biased_materials: Vec<String>,
    pub accepted: Accepted,
    pub cures_for: CuresFor,
    /// Whether the faces of each finding are listed.
    pub wants_faces: bool,
    /// The most findings that get pictures, in all cases together.
    pub pictured: usize,
}

impl Options {
    /// The path, and the node if only one is scanned.
    pub fn title(&self) -> String {
        match &self.node {
            Some(node) => format!("{}, {}", self.path, labels::of_item("node", node)),
            None => self.path.clone(),
        }
    }
}

/// A scan that has been checked, and needs only a device.
pub struct ScanPlan {
    pub model: Model,
    pub options: Options,
    /// As the user gave it.
    pub config: Config,
    pub settings: RunSettings,
    cases: Vec<Case>,
    /// The near plane that was fitted to the model, if the user gave no length.
    pub fitted_near: Option<f64>,
    /// The user's own views decide what fights from farther away than this.
    pub farthest_close_up: f64,
    /// The precision with which the device places vertices.
    pub subpixel_bits: u32,
    /// The distances from which the model is seen from all around.
    pub distances: Vec<f64>,
    /// For each material, whether it gets the depth bias.
    pub is_biased: Vec<bool>,
    /// Whether a GPU's snapping was added to the cases.
    pub emulates_snapping: bool,
    pub notes: Vec<String>,
}

/// One case, as a device renders it.
pub struct CasePlan {
    /// The case of the views around the model, or from the user's places.
    pub case: Case,
    /// For people: the case with its planes, and whatever else tells it from the others.
    pub description: String,
    /// For programs: the projection and the format, and the flags that tell it from the others.
    pub name: String,
    /// The user's own views. The close-ups are added as they are rendered.
    pub views: Vec<View>,
}

impl CasePlan {
    pub fn count_views(&self, is_of_kind: impl Fn(ViewKind) -> bool) -> usize {
        self.views.iter().filter(|view| is_of_kind(view.kind)).count()
    }
}

impl ScanPlan {
    pub fn new(model: Model, config: Config, options: Options) -> Result<Self> {
        let config = config.for_command(Command::Scan);
        let is_given = |key| config.is_given(key);
        let is_fitted = !options.has_camera_config && !OWN_LENGTHS.into_iter().any(is_given);
        let diagonal = if model.triangles.is_empty() { 1.0 } else { model.diagonal() };
        let mut defaults = CaseSettings::default();
        defaults.camera.ortho_height = round_to(diagonal, 3);
        if is_fitted {
            let room =
                options.eyes.iter().map(|eye| NEAR_IN_ROOM * free_space::around(&model, *eye));
            let near = room.fold(ordinary_distance(diagonal) / DISTANCE_IN_NEAR_PLANES, f64::min);
            defaults.camera.near = Some(round_to(near, 3));
            // The answer must not depend on where the model stands.
            defaults.camera.transform = Transform::CameraRelative;
        }
        if !options.has_camera_config
            && OWN_LENGTHS.into_iter().all(|key| key == Key::Near || !is_given(key))
        {
            let farthest_eye = options
                .eyes
                .iter()
                .map(|eye| eye.distance(model.centre()))
                .fold(diagonal, f64::max);
            let far = round_to(FAR * farthest_eye, 3);
            // A near plane of the user's own may lie beyond a small model.
            defaults.camera.far = Some(if is_fitted { far } else { far.max(DEFAULT_FAR) });
        }
        let fitted_near = defaults.camera.near.filter(|_| is_fitted);
        // Conservative depth changes the cost of a frame, and none of its pixels.
        let mut used =
            config.clone().with_defaults(defaults).without(Key::Conservative).without(Key::Msaa);
        if options.eyes.is_empty() {
            used = used.without(Key::LookAt);
        }
        let Plan { mut cases, settings, mut notes, .. } = Plan::new(&used)?;
        notes
            .extend(keep_offset_in_vertices(&model, if is_fitted { &mut [] } else { &mut cases })?);
        cases.iter().try_for_each(check_size)?;
        let other_platforms: Vec<_> = cases[0]
            .on_other_platforms()
            .into_iter()
            .map(|(flag, _)| flags_text(&[flag]))
            .collect();
        if !other_platforms.is_empty() {
            notes.push(format!(
                "other platforms have other depth buffers; for them add {}",
                other_platforms.join(" or ")
            ));
        }
        if is_given(Key::Msaa) {
            notes.push(
                "scan judges one sample in each pixel; surfaces fight alike under --msaa"
                    .to_owned(),
            );
        }
        if options.eyes.is_empty() && (is_given(Key::Look) || is_given(Key::LookAt)) {
            notes.push("--look and --look-at have no effect without --origin".to_owned());
        }
        let distances = settings.distances.clone().unwrap_or_default();
        let farthest_close_up = if distances.is_empty() && options.eyes.is_empty() {
            f64::INFINITY
        } else {
            distances.iter().fold(ORDINARY_DISTANCE, |most, distance| most.max(*distance))
        };
        if let Some(distance) = distances.iter().find(|distance| **distance <= 0.0) {
            let distance = number(*distance);
            let reason =
                format!("{distance} is not above 0; give the distance from the model's centre");
            return Err(config.blame(Key::Distance, reason));
        }
        let is_biased = biased_materials(&model, &options)?;
        match (
            cases.iter().any(|case| case.depth.bias().is_on()),
            !options.biased_materials.is_empty(),
        ) {
            (true, false) => notes.push(
                "no surface gets the depth bias; name its material with --bias-material".to_owned(),
            ),
            (false, true) => {
                refuse!("--bias-material needs a bias; add --bias-constant or --bias-slope")
            }
            _ => {}
        }
        let plan = Self {
            model,
            options,
            config,
            settings,
            cases,
            fitted_near,
            farthest_close_up,
            subpixel_bits: 8,
            distances,
            is_biased,
            emulates_snapping: false,
            notes,
        };
        // A case without a usable view is refused before a device is opened.
        plan.cases.iter().try_for_each(|case| plan.views(case).map(drop))?;
        Ok(plan)
    }

    pub fn is_fitted(&self) -> bool {
        self.fitted_near.is_some()
    }

    /// From how far a person would look at the model's largest object, at most.
    pub fn ordinary_distance(&self) -> f64 {
        ordinary_distance(self.model.diagonal())
    }

    pub fn lengths(&self) -> Lengths {
        self.cases[0].camera.lengths()
    }

    /// The cases as the device renders them. It adds a note if that is not as they were asked for.
    pub fn cases_on(&mut self, measurer: &mut DeviceMeasurer) -> Result<Vec<CasePlan>> {
        self.subpixel_bits = measurer.device.gpu.info().subpixel_bits;
        let mut cases = Vec::new();
        for case in &self.cases {
            let resolved = measurer.device.usable_case(case, Purpose::TriangleIds)?;
            self.notes = distinct(self.notes.drain(..).chain(resolved.note_on_stand_in()));
            self.emulates_snapping |= resolved.emulates_snapping;
            let case = resolved.case;
            // Each view is drawn under both tests, to decide its ties in both ways.
            let tests =
                Compare::ALL.iter().map(|test| Feature::of_test(case.camera.is_reversed(), *test));
            measurer.device.require(
                &tests.collect::<Vec<_>>(),
                case.rendered_format(),
                case.depth.msaa,
            )?;
            cases.push(case);
        }
        let plan_case = |case: &Case| {
            let name = match &case.label {
                own if !own.is_empty() => own.clone(),
                _ => format!("{} {}", case.name(), flags_text(&case.differences(&cases))),
            };
            Ok(CasePlan {
                case: case.clone(),
                description: case.description(&cases),
                name: name.trim_end().to_owned(),
                views: self.views(case)?,
            })
        };
        cases.iter().map(plan_case).collect()
    }
}

fn check_size(case: &Case) -> Result<()> {
    let [width, height] = case.camera.size.map(u64::from);
    if width * height > limits::SCAN_PIXELS {
        let megabytes = (9 * 4 * width * height) >> 20;
        refuse!(
            "--size {width}x{height} needs {megabytes} MB of memory for the frames of one view; scan takes at most {} pixels, which is 7680x4320",
            limits::SCAN_PIXELS
        );
    }
    Ok(())
}

/// An engine renders relative to the camera only as far as a large offset is in the nodes. If it is
/// in the vertices or the instances, this turns that off in `cases`, and gives a note.
fn keep_offset_in_vertices(model: &Model, cases: &mut [Case]) -> Result<Option<String>> {
    let offset =
        model.surfaces.iter().map(|surface| surface.offset_in_vertices).fold(0.0, f64::max);
    if offset <= LARGE_OFFSET * model.diagonal() {
        return Ok(None);
    }
    for case in cases {
        if case.is_open(Key::Transform) && case.camera.settings.transform.is_camera_relative() {
            *case = case.with(|settings| settings.camera.transform = Transform::Separate)?;
        }
    }
    let step = offset * f64::from(f32::EPSILON);
    Ok((step > COARSE_STEP * model.diagonal()).then(|| format!(
        "vertices or instances lie {} from their nodes, where f32 has steps of up to {}. To keep small \
         gaps, that offset must be in a node when the model is exported",
        length(offset),
        length(step)
    )))
}

fn biased_materials(model: &Model, options: &Options) -> Result<Vec<bool>> {
    let mut is_biased = vec![false; model.materials.len()];
    for name in &options.biased_materials {
        let materials =
            || (0..model.materials.len()).filter_map(|index| Some((index, model.material(index)?)));
        let mut found: Vec<_> =
            materials().filter(|(_, material)| material.name.as_ref() == Some(name)).collect();
        if found.is_empty() {
            found.extend(materials().filter(|(index, _)| {
                name.trim_start_matches('#').parse() == Ok(model.material_number(*index))
            }));
        }
        if found.is_empty() && !options.is_one_of_many {
            refuse!(
                "--bias-material: the model has no material {}; give its name or its index",
                quoted(name)
            );
        }
        found.iter().for_each(|(index, _)| is_biased[*index] = true);
    }
    Ok(is_biased)
}
