//! From the user's settings and a model to cases, each with its views.

use super::ScanOptions;
use super::free_space;
use super::viewpoints::{self, Viewpoint};
use crate::case::Case;
use crate::config::{Config, Plan, Source};
use crate::error::{Result, refuse};
use crate::model::Model;
use crate::settings::{Key, RunSettings};
use crate::text::show::{number, quoted, round_to};
use crate::text::units::Lengths;

/// How far from its centre a model is seen by default, in diagonals of its bounding box.
const DISTANCE: f64 = 1.2;
/// The planes, in diagonals, if the file's unit is not trusted.
const NEAR: f64 = 0.01;
const NEAR_INDOORS: f64 = 0.001;
const FAR: f64 = 10.0;
/// That near plane is also within this share of the distance from a user's place to any surface.
const NEAR_IN_ROOM: f64 = 0.25;

/// A scan that has been checked, and needs only a device.
pub struct Setup {
    pub model: Model,
    pub options: ScanOptions,
    pub(super) config: Config,
    pub(super) cases: Vec<Case>,
    pub settings: RunSettings,
    /// Whether the camera is fitted to the model, because the user gave no length.
    pub(super) is_fitted: bool,
    /// The distances from which the model is seen from all around.
    pub(super) distances: Vec<f64>,
    /// For each material, whether it gets the depth bias.
    pub(super) is_biased: Vec<bool>,
    pub(super) notes: Vec<String>,
}

impl Setup {
    pub fn new(model: Model, given: &Config, options: ScanOptions) -> Result<Self> {
        let has_lengths =
            [Key::Distance, Key::Preset, Key::Near, Key::Matrix, Key::Frustum, Key::NearSize];
        let is_fitted =
            !options.has_config_file && !has_lengths.iter().any(|key| given.is_given(*key));
        let diagonal = if model.triangles.is_empty() { 1.0 } else { model.diagonal() };
        let mut config = given.clone();
        let mut fit = |key: Key, diagonals: f64| {
            if !given.is_given(key) {
                config.insert(
                    key,
                    format!("{}m", number(round_to(diagonals * diagonal, 3))),
                    Source::Library,
                );
            }
        };
        if is_fitted {
            let room = options.eyes.iter().map(|eye| free_space::around(&model, *eye) / diagonal);
            let near = room.reduce(f64::min).map(|room| NEAR_INDOORS.min(NEAR_IN_ROOM * room));
            fit(Key::Near, near.unwrap_or(NEAR));
            fit(Key::Far, FAR);
        }
        if options.eyes.is_empty() && given.is_given(Key::LookAt) {
            config.insert(Key::LookAt, "none".to_owned(), Source::Library);
        }
        let Plan { mut cases, settings, mut notes } = Plan::new(&config)?;
        for case in &mut cases {
            *case = case.with(|settings| {
                // Conservative depth changes the cost of a frame, and none of its pixels.
                (settings.depth.conservative, settings.depth.msaa) = (false, 1);
                if !given.is_given(Key::OrthoHeight) {
                    settings.camera.ortho_height = round_to(diagonal, 3);
                }
            })?;
        }
        let cases = distinct(cases);
        if given.is_given(Key::Msaa) {
            notes.push(
                "scan judges one sample in each pixel; surfaces fight alike under --msaa"
                    .to_owned(),
            );
        }
        let distances = match &settings.distances {
            Some(distances) => distances.clone(),
            None if options.eyes.is_empty() => vec![DISTANCE * diagonal],
            None => Vec::new(),
        };
        if let Some(distance) = distances.iter().find(|distance| **distance <= 0.0) {
            let reason = format!(
                "{} is not above 0; give the distance from the model's centre",
                number(*distance)
            );
            return Err(config.blame(Key::Distance, reason));
        }
        if options.eyes.is_empty() && (given.is_given(Key::Look) || given.is_given(Key::LookAt)) {
            notes.push("--look and --look-at have no effect without --origin".to_owned());
        }
        let is_biased = biased_materials(&model, &options.biased_materials)?;
        match (cases.iter().any(|case| case.depth.bias().is_on()), is_biased.contains(&true)) {
            (true, false) => notes.push(
                "no surface gets the depth bias; name its material with --bias-material".to_owned(),
            ),
            (false, true) => {
                refuse!("--bias-material needs a bias; add --bias-constant or --bias-slope")
            }
            _ => {}
        }
        let config = given.clone();
        let setup = Self {
            model,
            options,
            config,
            cases,
            settings,
            is_fitted,
            distances,
            is_biased,
            notes,
        };
        setup.cases.iter().try_for_each(|case| setup.viewpoints(case).map(drop))?;
        Ok(setup)
    }

    pub(super) fn lengths(&self) -> Lengths {
        self.cases[0].camera.lengths()
    }

    /// The views of `case`. A case under which nothing of the model is drawn is refused.
    pub(super) fn viewpoints(&self, case: &Case) -> Result<Vec<Viewpoint>> {
        let sources = viewpoints::ViewSources {
            model: &self.model,
            config: &self.config,
            distances: &self.distances,
            eyes: &self.options.eyes,
            keeps_planes: self.options.has_config_file,
            seed: self.settings.seed,
        };
        sources.all(case)
    }
}

fn distinct(cases: Vec<Case>) -> Vec<Case> {
    let mut kept = Vec::new();
    for case in cases {
        if !kept.contains(&case) {
            kept.push(case);
        }
    }
    kept
}

fn biased_materials(model: &Model, names: &[String]) -> Result<Vec<bool>> {
    let mut is_biased = vec![false; model.materials.len()];
    for name in names {
        let materials = || (0..model.materials.len()).filter_map(|index| model.material(index));
        let mut found: Vec<_> =
            materials().filter(|material| material.name == Some(name)).collect();
        if found.is_empty() {
            found.extend(
                materials().filter(|m| name.trim_start_matches('#').parse() == Ok(m.index)),
            );
        }
        if found.is_empty() {
            refuse!(
                "--bias-material: the model has no material {}; give its name or its index",
                quoted(name)
            );
        }
        found.iter().for_each(|material| is_biased[material.index] = true);
    }
    Ok(is_biased)
}
