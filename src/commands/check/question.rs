//! What is asked: one case, one distance and one gap.

use std::f64::consts::PI;

use glam::{DQuat, DVec3};

use super::notes::{Note, NoteKind};
use super::subject::Goal;
use crate::common::{Error, Result};
use crate::input::{
    Camera, CameraSettings, Case, CaseSettings, Command, Config, DepthState, Invalid, Key, Plan,
    RunSettings, Scene, Subject, invalid,
};
use crate::projection::Ray;
use crate::text::parse::{self, MAX_LENGTH};
use crate::text::show::number;
use crate::text::units::Lengths;

/// The headings that a long run is spread over, where they matter.
const HEADINGS: u32 = 8;

/// Do two surfaces fight? [`Device::check`](crate::Device::check) answers it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Question {
    pub(crate) case: Case,
    pub(crate) distance: f64,
    pub(crate) gap: f64,
    /// False if only the safe gap is asked for.
    pub(crate) has_gap: bool,
    /// How near things come to the eye, if the user said so.
    pub(crate) nearest: Option<f64>,
    /// True for a `[[requirement]]`, which fails if its surfaces are clipped at `nearest`.
    pub(crate) is_requirement: bool,
    /// The distances of the config's other requirements. The planes of a cure keep them in view.
    pub(crate) other_distances: Vec<f64>,
    /// True if only this distance matters, as for a finding of `scan`. Then `nearest` is only how
    /// near other things come, and a cure takes no more of that room than it needs.
    pub(crate) is_one_view: bool,
    /// False if the user gave the tilt.
    pub(crate) is_tilt_open: bool,
    /// False if only the short text is wanted, which spares the search for limits that it does not show.
    pub(crate) wants_all_limits: bool,
    /// False for a cell of a table of requirements.
    pub(crate) wants_cures: bool,
    pub(crate) trials: u32,
    pub(crate) seed: u64,
    /// What the user should know about how the question was understood.
    pub(super) notes: Vec<Note>,
}

impl Question {
    /// Asks about two surfaces that are `gap` metres apart, of which the nearer is `distance`
    /// metres along the view axis. The scene is [`Scene::default`].
    ///
    /// # Errors
    /// [`Error::Input`] if the gap is negative, or the distance is not in front of the eye.
    pub fn new(camera: &Camera, depth: &DepthState, distance: f64, gap: f64) -> Result<Self> {
        let (camera, depth) = (camera.settings.clone(), depth.clone());
        let case = Case::new(CaseSettings {
            camera,
            depth,
            scene: Scene::default(),
            open: vec![Key::Snap],
        })?;
        Ok(Self::of_case(case, &Config::new(), distance, Some(gap))?.checked()?)
    }

    /// The question that `depthbench check` asks with these settings. Every flag of that command
    /// is a key here, presets too, and keys that only `run` uses are ignored. With no `gap`, the
    /// answer has the safe gap and its cause, and its verdict is the one at that safe gap.
    ///
    /// # Errors
    /// [`Error::Input`] if a value is wrong, if `distance` is not set, or if a list or the tables of
    /// the config make more than one question. The keys `case` and `requirement` choose tables.
    pub fn from_config(config: &Config) -> Result<Self> {
        let with_tables = config.for_command(Command::Check);
        let config = with_tables.only_cell()?;
        let Plan { mut cases, settings, mut notes, .. } = Plan::of_one_case(&config)?;
        let one = |key: Key, values: &[f64]| match values {
            _ if !config.is_given(key) => Err(Error::Input(format!(
                "check needs --{}, as in `--distance 800 --gap 1.5cm`",
                key.name()
            ))),
            [one] => Ok(*one),
            _ => Err(config.blame(
                key,
                format!(
                    "check takes one value, and this is a list; give one with --{}",
                    key.name()
                ),
            )),
        };
        let subject = cases[0].scene.subject();
        let distance = match settings.distances.as_deref() {
            None if let Some(own) = subject.behaviour().default_distance(&cases[0].camera) => own,
            distances => one(Key::Distance, distances.unwrap_or_default())?,
        };
        let gap = config.is_given(Key::Gap).then(|| one(Key::Gap, &settings.gaps)).transpose()?;
        let mut question = Self::of_case(cases.swap_remove(0), &config, distance, gap)?;
        question.is_requirement = with_tables.has_requirements();
        if with_tables.is_given(Key::Requirement) {
            let cells = with_tables.without(Key::Requirement).cells()?;
            let all = cells.iter().filter_map(|cell| cell.config.run_settings().ok()?.distances);
            question.other_distances = all.flatten().filter(|other| *other != distance).collect();
        }
        if gap.is_some() && question.own_gap().is_some() {
            notes.push(format!("--gap has no effect with --scene {}", question.case.scene.kind));
        }
        question.notes = notes.into_iter().map(|text| NoteKind::Setting.says(text)).collect();
        question.checked().map_err(|invalid| config.error(invalid))?.with_visible_layers()
    }

    /// A question about one of the cases of `config`. With no `gap` it asks for the safe gap.
    pub(crate) fn of_case(
        case: Case,
        config: &Config,
        distance: f64,
        gap: Option<f64>,
    ) -> Result<Self> {
        let RunSettings { nearest, trials, seed, .. } = config.run_settings()?;
        Ok(Self {
            case,
            distance,
            gap: gap.unwrap_or(0.0),
            has_gap: gap.is_some(),
            nearest,
            is_requirement: false,
            other_distances: Vec::new(),
            is_one_view: false,
            is_tilt_open: !config.is_given(Key::Tilt),
            wants_all_limits: true,
            wants_cures: true,
            trials,
            seed,
            notes: Vec::new(),
        }
        .with_gap_of_its_scene())
    }

    pub(super) fn subject(&self) -> Subject {
        self.case.scene.subject()
    }

    fn goal(&self) -> Goal {
        self.subject().behaviour().goal(&self.case.camera, self.distance)
    }

    fn with_gap_of_its_scene(self) -> Self {
        match self.goal() {
            Goal::UsersGap => self,
            Goal::NoWrongPixel => Self { has_gap: true, ..self },
            Goal::OwnGap(gap) => Self { gap, has_gap: true, ..self },
        }
    }

    /// The gap, if the scene decides it and not the user.
    pub(super) fn own_gap(&self) -> Option<f64> {
        match self.goal() {
            Goal::UsersGap | Goal::NoWrongPixel => None,
            Goal::OwnGap(gap) => Some(gap),
        }
    }

    /// The gap of another `view` of the same scene, as a multiple of this one's.
    pub(super) fn gap_scale_to(&self, view: &Self) -> f64 {
        self.own_gap().zip(view.own_gap()).map_or(1.0, |(own, other)| other / own)
    }

    /// The same question about another scene.
    ///
    /// # Errors
    /// [`Error::Input`] if this camera cannot see that scene.
    pub fn with_scene(self, scene: &Scene) -> Result<Self> {
        let question = self.with(|settings| settings.scene = scene.clone())?;
        Self { is_tilt_open: scene.tilt == Scene::default().tilt, ..question }.with_visible_layers()
    }

    /// The same question, about a scene in which things come as near to the eye as `nearest` metres.
    /// The verdict then holds down to that distance, and not to a twentieth of the question's.
    /// No cure clips those things, and a near plane that does not clip them is the first advice.
    ///
    /// # Errors
    /// [`Error::Input`] if `nearest` is not above 0, or is beyond the surfaces.
    pub fn with_nearest(self, nearest: f64) -> Result<Self> {
        parse::within(nearest, f64::MIN_POSITIVE..=MAX_LENGTH)
            .map_err(|reason| Invalid::at(Key::Nearest, reason))?;
        Ok(Self { nearest: Some(nearest), ..self }.checked()?)
    }

    /// The camera.
    pub fn camera(&self) -> &Camera {
        &self.case.camera
    }

    /// The depth format and state.
    pub fn depth(&self) -> &DepthState {
        &self.case.depth
    }

    /// The distance of the nearer surface along the view axis, in metres.
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// The distance between the surfaces along their normal, in metres.
    pub fn gap(&self) -> f64 {
        self.gap
    }

    fn checked(self) -> std::result::Result<Self, Invalid> {
        parse::within(self.distance, -MAX_LENGTH..=MAX_LENGTH)
            .map_err(|reason| Invalid::at(Key::Distance, reason))?;
        parse::within(self.gap, 0.0..=MAX_LENGTH)
            .map_err(|reason| Invalid::at(Key::Gap, reason))?;
        if let Some(nearest) = self.nearest.filter(|nearest| *nearest > self.distance.abs()) {
            let [nearest, distance] = [nearest, self.distance].map(|z| self.lengths().show(z));
            invalid!(at Key::Nearest, "{nearest} is farther than the surfaces themselves, at {distance}; give how near anything comes to the eye");
        }
        if self.case.camera.lens.perspective && self.distance < 1e-18 {
            let distance = number(self.distance);
            invalid!(at Key::Distance, "{distance} is not in front of the eye; use more than 0");
        }
        Ok(self)
    }

    /// Refuses a scene of which this camera sees nothing that could fight.
    pub(super) fn with_visible_layers(self) -> Result<Self> {
        self.subject().behaviour().check_is_seen(&self)?;
        Ok(self)
    }

    /// The same question with the settings of its case changed by `edit`.
    pub(crate) fn with(
        &self,
        edit: impl FnOnce(&mut CaseSettings),
    ) -> std::result::Result<Self, Invalid> {
        Ok(Self { case: self.case.with(edit)?, ..self.clone() }.with_gap_of_its_scene())
    }

    /// How to write lengths for the user.
    pub(crate) fn lengths(&self) -> Lengths {
        self.case.camera.lengths()
    }

    pub(crate) fn is_coplanar(&self) -> bool {
        self.has_gap && self.gap == 0.0
    }

    /// The trials that confirm a safe gap.
    pub(crate) fn long_run_trials(&self) -> u32 {
        100 * self.trials
    }

    /// Whether the safe gap depends on where the camera looks, and the user did not say where. Away
    /// from the origin, the heading decides how large the terms of a matrix product are.
    pub(crate) fn heading_matters(&self) -> bool {
        let camera = &self.case.camera;
        let is_given = camera.settings.look != CameraSettings::default().look
            || camera.settings.look_at.is_some()
            || camera.settings.oblique_plane.is_some();
        camera.pose.eye != DVec3::ZERO
            && !camera.settings.transform.is_camera_relative()
            && !is_given
    }

    /// The same question with the camera turned about the vertical, if its heading matters.
    pub(crate) fn in_every_heading(&self) -> Result<Vec<Self>> {
        if !self.heading_matters() {
            return Ok(vec![self.clone()]);
        }
        // The opposite heading has terms of the same size.
        let turned = |step: u32| {
            let turn = DQuat::from_rotation_y(PI * f64::from(step) / f64::from(HEADINGS));
            let question =
                self.with(|settings| settings.camera.look = turn * settings.camera.look)?;
            Ok(Self { seed: self.seed.wrapping_add(u64::from(step) << 32), ..question })
        };
        (0..HEADINGS).map(turned).collect()
    }

    pub(crate) fn at_distance(&self, distance: f64) -> Self {
        Self { distance, ..self.clone() }.with_gap_of_its_scene()
    }

    /// How far along the view axis the farthest layer lies behind the nearest.
    pub(crate) fn thickness(&self) -> f64 {
        let gap_per_distance = self.subject().behaviour().gap_per_distance(self.distance);
        self.gap * f64::from(self.case.scene.layers - 1) / gap_per_distance
    }

    /// The least distance at which the surfaces must not be clipped.
    pub(super) fn nearest_in_view(&self) -> f64 {
        let nearest = self.nearest.filter(|_| self.is_requirement);
        nearest.map_or(self.distance, |nearest| nearest.min(self.distance))
    }

    /// Whether the stack lies inside the frustum, on the view axis.
    pub(crate) fn fits_frustum(&self) -> bool {
        let [near, far] = self.case.camera.lens.range(&Ray::AXIS);
        near <= self.nearest_in_view() && self.distance + self.thickness() <= far
    }
}
