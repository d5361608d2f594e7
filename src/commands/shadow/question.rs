//! What is asked about a shadow map: a light, a filter and the steepest surface.

use crate::common::{Error, Result, refuse};
use crate::engine::{BiasUnit, Engine, Filter, Light, Shadows, USUAL_SHADOWS};
use crate::input::{Case, CaseSettings, Command, Config, Key, Plan};
use crate::measure::shadow_map::{Kernel, Stored};
use crate::projection::Projection;
use crate::text::parse;
use crate::text::show::number;

const DEFAULT_ANGLE: f64 = 60.0;
/// The distance of a surface from a spot or a point light, in world units, unless the user gives one.
const DEFAULT_DISTANCE: f64 = 10.0;
const SMALLEST_MAP: u32 = 64;

pub use crate::input::ShadowBias;

/// The settings that only a shadow map has. Each `None` takes the default of the preset's engine.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ShadowSettings {
    /// By default it is directional, or a spot if there is a `cone`.
    pub light: Option<Light>,
    /// The side of the map in texels.
    pub map: Option<u32>,
    /// The side in metres of the square that a directional light covers.
    pub width: Option<f64>,
    /// The whole angle of a spot light in degrees.
    pub cone: Option<f64>,
    /// The steepest angle in degrees between the light and the normal of a surface; by default 60.
    pub angle: Option<f64>,
    /// How the map is read.
    pub filter: Option<Filter>,
    /// The radius of PCF in texels.
    pub radius: Option<f64>,
    /// The bias along the light.
    pub bias: Option<ShadowBias>,
    /// The bias along the normal.
    pub normal_bias: Option<ShadowBias>,
}

/// How much bias does a shadow map need? [`Device::shadow`](crate::Device::shadow) answers it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ShadowQuestion {
    /// Its camera is the light.
    pub(super) case: Case,
    pub(super) preset: Option<Engine>,
    pub(super) light: Light,
    pub(super) filter: Filter,
    pub(super) kernel: Kernel,
    pub(super) bias_unit: BiasUnit,
    /// In degrees.
    pub(super) angle: f64,
    /// From the light to the farthest surface, and to the nearest.
    pub(super) distance: f64,
    pub(super) nearest: f64,
    /// The user's bias and normal bias, if they gave one of them.
    pub(super) own_biases: Option<[ShadowBias; 2]>,
    pub(super) notes: Vec<String>,
}

fn within(flag: &str, value: f64, least: f64, greatest: f64) -> Result<f64> {
    parse::within(value, least..=greatest)
        .map_err(|reason| Error::Input(format!("--{flag}: {reason}")))
}

fn shadows_of(preset: Option<Engine>) -> Option<&'static Shadows> {
    preset?.profile().shadows
}

impl ShadowSettings {
    fn checked_light(&self) -> Result<Light> {
        let light = self.light.unwrap_or(if self.cone.is_some() {
            Light::Spot
        } else {
            Light::Directional
        });
        if self.width.is_some() && light != Light::Directional {
            refuse!("--width is for a directional light; for a {light} light give --distance");
        }
        if self.cone.is_some() && light != Light::Spot {
            refuse!("--cone is for a spot light; drop it, or drop --light {light}");
        }
        Ok(light)
    }

    fn checked_filter(&self, engine: &Shadows) -> Result<(Filter, Kernel)> {
        let filter =
            self.filter.unwrap_or(if self.radius.is_some() { Filter::Pcf } else { engine.filter });
        let radius = within("radius", self.radius.unwrap_or(engine.radius), 0.0, 24.0)?;
        let kernel = match filter {
            Filter::Basic if self.radius.is_some() => {
                refuse!("--radius is for --filter pcf; drop one of them")
            }
            Filter::Basic => Kernel::OneTexel,
            Filter::Pcf if engine.has_square_kernel => Kernel::Square(radius),
            Filter::Pcf => Kernel::Disc(radius),
        };
        Ok((filter, kernel))
    }
}

impl ShadowQuestion {
    /// The question that `depthbench shadow` asks. `config` gives what other commands have too: `preset`,
    /// `unit`, the map's `format`, the light's `near` and `far`, the `distance` of the surface from the
    /// light, and the depth bias of the shadow pass.
    ///
    /// # Errors
    /// [`Error::Input`] if a value is wrong, or does not fit the kind of light.
    pub fn new(config: &Config, settings: &ShadowSettings) -> Result<Self> {
        let config = config.for_command(Command::Shadow);
        let preset = config.preset()?;
        let engine = shadows_of(preset).unwrap_or(&USUAL_SHADOWS);
        let unit = config.unit_of(Key::Unit);
        let own = config.settings_outside_cases()?.shadow;
        let angle = config
            .text(Key::Angle)
            .map(|text| parse::angle(&text))
            .transpose()
            .map_err(|e| config.blame(Key::Angle, e))?;
        let config = config.without(Key::Angle);
        let settings = &ShadowSettings {
            light: settings.light.or(own.light),
            map: settings.map.or(own.map),
            width: settings.width.or(own.width),
            cone: settings.cone.or(own.cone),
            angle: settings.angle.or(angle),
            filter: settings.filter.or(own.filter),
            radius: settings.radius.or(own.radius),
            bias: settings.bias.or(own.bias),
            normal_bias: settings.normal_bias.or(own.normal_bias),
        };
        let light = settings.checked_light()?;
        let (filter, kernel) = settings.checked_filter(engine)?;
        let title = preset.map_or("", |preset| preset.profile().title);
        let bias_unit = (engine.bias_unit)(light, filter).map_err(|reason| {
            Error::Input(format!(
                "--filter {filter} is not modelled for {title}: {reason}; use --filter basic"
            ))
        })?;

        let mut defaults = CaseSettings::default();
        let map = settings.map.unwrap_or(engine.map);
        within("map", map.into(), SMALLEST_MAP.into(), crate::common::limits::SIDE.into())?;
        let width =
            within("width", settings.width.unwrap_or(unit.to_metres(engine.width)), 1e-6, 1e9)?;
        defaults.depth.format = engine.format;
        defaults.camera.size = [map; 2];
        [defaults.camera.near, defaults.camera.far] =
            engine.planes.map(|plane| Some(unit.to_metres(plane)));
        match light {
            Light::Directional => {
                (defaults.camera.projection, defaults.camera.ortho_height) =
                    (Projection::Ortho, width)
            }
            Light::Spot => {
                defaults.camera.fov =
                    Some(within("cone", settings.cone.unwrap_or(engine.cone), 0.1, 170.0)?)
            }
            Light::Point => defaults.camera.fov = Some(90.0),
        }
        // The preset would give the planes and the format of its camera, not of its light.
        let plan = Plan::of_one_case(&config.clone().without(Key::Preset).with_defaults(defaults))?;
        let case = plan.cases[0].clone();
        let (near, far) = (case.camera.lens.near, case.camera.lens.far);
        let usual = if light == Light::Directional {
            near.max(0.0) + width
        } else {
            unit.to_metres(DEFAULT_DISTANCE).max(2.0 * near)
        };
        let usual = [usual.min(near.midpoint(far))];
        let distances = plan.settings.distances.as_deref().unwrap_or(&usual);
        if !distances.iter().all(|distance| near < *distance && *distance < far) {
            let reason = format!(
                "give distances between the light's planes, {} m and {} m",
                number(near),
                number(far)
            );
            return Err(config.blame(Key::Distance, reason));
        }

        let mut question = Self {
            angle: within("angle", settings.angle.unwrap_or(DEFAULT_ANGLE), 0.0, 89.0)?,
            own_biases: None,
            notes: Vec::new(),
            case,
            preset,
            light,
            filter,
            kernel,
            bias_unit,
            distance: distances.iter().copied().fold(near, f64::max),
            nearest: distances.iter().copied().fold(far, f64::min),
        };
        question.own_biases = question.checked_biases(settings)?;
        question.notes = question.notes_on_assumptions(&config);
        Ok(question)
    }

    fn checked_biases(&self, settings: &ShadowSettings) -> Result<Option<[ShadowBias; 2]>> {
        let given = [settings.bias, settings.normal_bias];
        for (flag, bias) in ["bias", "normal-bias"].into_iter().zip(given) {
            let Some(ShadowBias::Metres(value) | ShadowBias::Number(value)) = bias else {
                continue;
            };
            within(flag, value, -1e9, 1e9)?;
            if let Some(preset) = self
                .preset
                .filter(|_| self.engine().is_none() && bias == Some(ShadowBias::Number(value)))
            {
                refuse!(
                    "--{flag}: the unit of {} in {} is not known to us; give a length, such as 5cm, or leave it out to see the length that you need",
                    number(value),
                    preset.profile().title
                );
            }
        }
        let defaults = self.engine().unwrap_or(&USUAL_SHADOWS).biases.map(ShadowBias::Number);
        Ok((given != [None; 2]).then(|| [0, 1].map(|at| given[at].unwrap_or(defaults[at]))))
    }

    fn notes_on_assumptions(&self, config: &Config) -> Vec<String> {
        let mut notes = Vec::new();
        match (self.preset, self.engine()) {
            (_, Some(engine)) => notes.push(engine.caveat.to_owned()),
            (Some(preset), None) => notes.push(format!(
                "we have not read the shadow shaders of {}, so this has none of its defaults, and the biases are lengths",
                preset.profile().title
            )),
            (None, None) => {}
        }
        if let Some(caveat) = self
            .engine()
            .and_then(|engine| engine.spot_caveat)
            .filter(|_| self.light == Light::Spot)
        {
            notes.push(caveat.to_owned());
        }
        if let Some(profile) = self.preset.map(Engine::profile)
            && profile.fixed_unit.is_some_and(|unit| unit != config.unit_of(Key::Unit))
            && !config.is_given(Key::Unit)
        {
            notes.push(format!("the world of {} is not in metres, but a bare length here is; add --unit to change that", profile.title));
        }
        if self.depends_on_distance() && self.nearest == self.distance {
            notes.push("the bias that is needed changes with the distance from the light; give your nearest and your farthest surface, as in --distance 3,20".to_owned());
        }
        if self.case.depth.bias_slope < 0.0 || self.case.depth.bias_constant < 0.0 {
            notes.push(
                "a negative bias in the shadow pass pulls toward the light, and makes more acne"
                    .to_owned(),
            );
        }
        notes
    }

    /// An orthographic depth buffer needs about the same bias at every distance.
    pub(super) fn depends_on_distance(&self) -> bool {
        self.light != Light::Directional || self.stored() != Stored::Depth
    }

    /// The shadow maps of the preset's engine, if they are known.
    pub(super) fn engine(&self) -> Option<&'static Shadows> {
        shadows_of(self.preset)
    }

    pub(super) fn stored(&self) -> Stored {
        match self.bias_unit {
            BiasUnit::Depth(_) => Stored::Depth,
            BiasUnit::HalfFloatDistance => Stored::HalfFloat { radial: self.light == Light::Point },
        }
    }

    /// The engine's number for a bias of 1 in the values of the map.
    pub(super) fn bias_scale(&self) -> f64 {
        match self.bias_unit {
            BiasUnit::Depth(scale) => scale,
            BiasUnit::HalfFloatDistance => 1.0,
        }
    }
}
