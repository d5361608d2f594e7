//! What is asked about a shadow map: a light, a filter and the steepest surface.

use super::ShadowBias;
use super::biases::{Bias, Biases};
use super::maps::{Map, Viewer};
use crate::common::{Result, limits, refuse};
use crate::engine::{
    BiasUnit, Choice, Engine, Filter, Light, LightDefaults, Measure, Method, Shadows, Stored,
    USUAL_SHADOWS,
};
use crate::input::{Command, Config, Key, Source};
use crate::text::parse;
use crate::text::show::number;

const DEFAULT_ANGLE: f64 = 60.0;
/// They describe the camera that cascades are fitted to, and not the light.
const KEYS_OF_THE_VIEWER: [Key; 3] = [Key::Fov, Key::FovX, Key::Aspect];

/// The settings that only a shadow map has. Each `None` takes the value of the config, or else the
/// default of the preset's engine.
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

impl ShadowSettings {
    /// `config` with each of these as if it were a flag.
    fn over(&self, config: &Config) -> Config {
        let mut config = config.for_command(Command::Shadow);
        let texts = [
            (Key::Light, self.light.map(|light| light.to_string())),
            (Key::Map, self.map.map(|side| side.to_string())),
            (Key::Width, self.width.map(|metres| number(metres) + "m")),
            (Key::Cone, self.cone.map(number)),
            (Key::Angle, self.angle.map(number)),
            (Key::Filter, self.filter.map(|filter| filter.to_string())),
            (Key::Radius, self.radius.map(number)),
            (Key::Bias, self.bias.map(ShadowBias::flag_text)),
            (Key::NormalBias, self.normal_bias.map(ShadowBias::flag_text)),
        ];
        for (key, text) in texts {
            text.into_iter().for_each(|text| config.insert(key, text, Source::Library));
        }
        config
    }
}

/// The user's choices, with the engine's defaults filled in.
#[derive(Clone, Debug)]
pub(super) struct Given {
    pub preset: Option<Engine>,
    /// The shadows of the preset's engine, if its shaders were read.
    pub known: Option<&'static Shadows>,
    pub light: Light,
    pub filter: Filter,
    pub method: Method,
    pub defaults: LightDefaults,
    /// In metres.
    pub world_unit: f64,
    /// The texels along a side of one map.
    pub side: u32,
    /// In degrees, of a spot light.
    pub cone: Option<f64>,
    pub cascades: Option<u32>,
    pub shadow_distance: Option<f64>,
    /// Whether the answer counts the normal bias in texels, although no engine does.
    answers_in_texels: bool,
}

/// How much bias does a shadow map need? [`Device::shadow`](crate::Device::shadow) answers it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ShadowQuestion {
    pub(super) given: Given,
    /// There is at least one. The last is the widest.
    pub(super) maps: Vec<Map>,
    pub(super) viewer: Option<Viewer>,
    /// In degrees.
    pub(super) angle: f64,
    /// If the user gave any bias: those of the shader.
    pub(super) own_biases: Option<Biases>,
    /// Whether the user gave the depth bias of the shadow pass.
    pub(super) has_own_pass_bias: bool,
    /// Whether they gave it with `--polygon-offset`.
    pub(super) has_polygon_offset: bool,
    /// A `--bias` without a unit and without an engine, which may be meant as stored depth.
    pub(super) bare_bias: Option<f64>,
    pub(super) notes: Vec<String>,
}

impl Given {
    fn new(config: &Config) -> Result<Self> {
        let own = config.settings_outside_cases()?.shadow;
        let preset = config.preset()?;
        let known = preset.and_then(|preset| preset.profile().shadows);
        let engine = known.unwrap_or(&USUAL_SHADOWS);
        let light =
            own.light.unwrap_or(if own.cone.is_some() { Light::Spot } else { Light::Directional });
        let of_the_sun = [Key::Width, Key::ShadowDistance, Key::Cascades];
        if let Some(key) = of_the_sun.into_iter().find(|key| config.is_given(*key))
            && light != Light::Directional
        {
            refuse!(
                "--{} is for a directional light; for a {light} light give --distance",
                key.name()
            );
        }
        if own.cone.is_some() && light != Light::Spot {
            refuse!("--cone is for a spot light; drop it, or drop --light {light}");
        }
        if own.width.is_some() && own.cascades.is_some() {
            refuse!(
                "--width is that of one map; for --cascades give --shadow-distance in its place"
            );
        }
        let has_cascades = own.shadow_distance.is_some()
            || own.cascades.is_some()
            || (engine.cascades.are_always_on
                && light == Light::Directional
                && own.width.is_none());
        let cascades = has_cascades.then(|| own.cascades.unwrap_or(engine.cascades.count));

        // The cascades of every engine are filtered by default, unless all its lights have cascades.
        let is_filtered = own.radius.is_some() || (has_cascades && !engine.cascades.are_always_on);
        let filter = own.filter.unwrap_or(if is_filtered { Filter::Pcf } else { engine.filter });
        if filter == Filter::Basic && own.radius.is_some() {
            refuse!("--radius is for --filter pcf; drop one of them");
        }
        let of_cascades = engine.cascades.defaults.filter(|_| has_cascades);
        let defaults = of_cascades.unwrap_or((engine.defaults)(light));
        let side = (engine.side)(own.map.unwrap_or(defaults.map), light, cascades.unwrap_or(1));
        if side < limits::SMALLEST_MAP {
            refuse!(
                "--map: {} gives this light only {side} texels of that atlas; give more",
                engine.engine
            );
        }
        let method =
            match (engine.method)(Choice { light, filter, radius: own.radius, side, cascades }) {
                Ok(method) => method,
                Err(reason) => refuse!(
                    "--filter {filter} is not modelled for {}: {reason}; use --filter basic",
                    engine.engine
                ),
            };
        let fixed_unit =
            preset.filter(|_| known.is_some()).and_then(|own| own.profile().fixed_unit);
        Ok(Self {
            preset,
            known,
            light,
            filter,
            method,
            defaults,
            world_unit: fixed_unit.unwrap_or(config.unit_of(Key::Unit)).to_metres(1.0),
            side,
            cone: (light == Light::Spot).then(|| own.cone.unwrap_or(engine.cone)),
            cascades,
            shadow_distance: own.shadow_distance,
            // One length that is enough in the widest cascade is far too much in the first.
            answers_in_texels: preset.is_none()
                && (cascades > Some(1) || matches!(own.normal_bias, Some(ShadowBias::Texels(_)))),
        })
    }

    pub fn engine(&self) -> &'static Shadows {
        self.known.unwrap_or(&USUAL_SHADOWS)
    }

    /// The engine, if its numbers for the biases are known here.
    pub fn engine_with_units(&self) -> Option<&'static Shadows> {
        self.known.filter(|_| self.method.units.is_ok())
    }

    /// Those of the bias and the normal bias in an answer.
    pub fn units(&self) -> [BiasUnit; 2] {
        let [unit, normal_unit] = self.units_of_bare_numbers();
        let texel = BiasUnit::new(1.0, Measure::Texel);
        [unit, if self.answers_in_texels { texel } else { normal_unit }]
    }

    /// The engine's, or else lengths.
    fn units_of_bare_numbers(&self) -> [BiasUnit; 2] {
        self.method.units.unwrap_or([BiasUnit::new(1.0, Measure::WorldUnit); 2])
    }

    /// Whether the engine chooses the planes of a directional light.
    pub fn has_fitted_planes(&self) -> bool {
        let cascades = &self.engine().cascades;
        self.light == Light::Directional
            && cascades.planes.is_some()
            && (cascades.are_always_on || self.cascades.is_some())
    }

    /// The shader's biases, with the engine's default for one that the user left out.
    fn biases(&self, config: &Config) -> Result<Biases> {
        let own = config.settings_outside_cases()?.shadow;
        let has_numbers = self.preset.is_none() || self.engine_with_units().is_some();
        let bias = |at: usize, flag: &str, given: Option<ShadowBias>| {
            let default = if has_numbers { self.defaults.biases[at] } else { 0.0 };
            Ok(match given.unwrap_or(ShadowBias::Number(default)) {
                ShadowBias::Metres(length) => Bias::of(length, Measure::Metre),
                ShadowBias::Texels(count) => Bias::of(count, Measure::Texel),
                ShadowBias::Number(amount) if has_numbers || amount == 0.0 => {
                    Bias { amount, unit: self.units_of_bare_numbers()[at] }
                }
                ShadowBias::Number(amount) => refuse!(
                    "--{flag}: the unit of {} in {} is not known to us; give a length, such as 5cm, \
                     or leave it out to see the length that you need",
                    number(amount),
                    self.preset.map_or("", |preset| preset.profile().title)
                ),
            })
        };
        let stored = own.stored_bias.map(|amount| Bias::of(amount, Measure::Stored));
        Ok(Biases {
            along_light: stored.map_or_else(|| bias(0, "bias", own.bias), Ok)?,
            along_normal: bias(1, "normal-bias", own.normal_bias)?,
        })
    }
}

impl ShadowQuestion {
    /// The question that `depthbench shadow` asks. Every flag of that command is a key of `config`.
    /// `settings` has some of them as types, and overrides it.
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input) if a value is wrong, or does not fit the kind of light.
    pub fn new(config: &Config, settings: &ShadowSettings) -> Result<Self> {
        let config = settings.over(config);
        let given = Given::new(&config)?;
        let angle = config.text(Key::Angle).map_or(Ok(DEFAULT_ANGLE), |text| {
            let angle = parse::angle(&text).and_then(|angle| parse::within(angle, 0.0..=89.0));
            angle.map_err(|reason| config.blame(Key::Angle, reason))
        })?;
        // The preset would give the planes and the format of its camera, and not of its light.
        let others = KEYS_OF_THE_VIEWER.into_iter().chain([Key::Preset, Key::Angle]);
        let of_light = others.fold(config.clone(), Config::without);
        let own = config.settings_outside_cases()?.shadow;
        let (viewer, maps) = match given.cascades {
            Some(count) => {
                let viewer = Viewer::new(&given, &config)?;
                (Some(viewer), viewer.cascades(&given, &of_light, count)?)
            }
            None => {
                let width = own.width.unwrap_or(given.world_unit * given.engine().width);
                let width = Some(width).filter(|_| given.light == Light::Directional);
                (None, vec![Map::new(&given, &of_light, width)?])
            }
        };
        let is_any_given = |keys: &[Key]| keys.iter().any(|key| config.is_given(*key));
        let has_own_pass_bias = maps[0].case.depth.bias().is_on()
            && is_any_given(&[Key::BiasConstant, Key::BiasSlope, Key::PolygonOffset]);
        let has_biases =
            has_own_pass_bias || is_any_given(&[Key::Bias, Key::StoredBias, Key::NormalBias]);
        let bare_bias = match own.bias {
            Some(ShadowBias::Number(amount)) if given.preset.is_none() && amount != 0.0 => {
                Some(amount)
            }
            _ => None,
        };
        let mut question = Self {
            own_biases: has_biases.then(|| given.biases(&config)).transpose()?,
            notes: Vec::from_iter(config.note_on_ignored_keys()?),
            given,
            maps,
            viewer,
            angle,
            has_own_pass_bias,
            has_polygon_offset: config.is_given(Key::PolygonOffset),
            bare_bias,
        };
        question.add_notes_on_assumptions(&config);
        Ok(question)
    }

    fn add_notes_on_assumptions(&mut self, config: &Config) {
        let given = &self.given;
        let mut notes = Vec::new();
        if let Some(engine) = given.known {
            notes.extend((!engine.was_run).then(|| {
                format!(
                    "we only read the shaders of {} {}, and did not run it",
                    engine.engine, engine.version
                )
            }));
            // What the caveat says of a single map does not hold where the cascades have their own.
            let is_of_another_class = given.cascades.is_some() && given.method.units.is_err();
            notes.extend((!is_of_another_class).then(|| engine.caveat.to_owned()));
            notes.extend(
                engine.spot_caveat.filter(|_| given.light == Light::Spot).map(str::to_owned),
            );
        }
        notes.extend(given.cascades.map(|_| given.engine().cascades.caveat.to_owned()));
        if let Some(profile) = given.preset.map(Engine::profile) {
            let title = profile.title;
            match (given.known, given.method.units) {
                (None, _) => notes.push(format!(
                    "we have not read the shadow shaders of {title}, so this has none of its defaults. The biases are lengths, and its own fields may count something else"
                )),
                (_, Err(reason)) => notes.push(format!(
                    "the biases are lengths, and not the numbers of {title}, since {reason}"
                )),
                _ => {}
            }
            if profile.fixed_unit.is_some_and(|unit| unit != config.unit_of(Key::Unit))
                && !config.is_given(Key::Unit)
            {
                notes.push(format!("the world of {title} is not in metres, but a bare length here is; add --unit to change that"));
            }
        }
        if let Some(key) = KEYS_OF_THE_VIEWER.into_iter().find(|key| config.asks_for(*key))
            && self.viewer.is_none()
        {
            notes.push(format!("--{} is of the camera that cascades are fitted to, and has no effect here; a spot light has --cone", key.name()));
        }
        if given.has_fitted_planes()
            && [Key::Near, Key::Far].iter().any(|key| config.asks_for(*key))
        {
            notes.push(format!(
                "--near and --far are taken for the planes of the light, and not of the camera; {} fits those itself, so leave them out",
                given.engine().engine
            ));
        }
        let map = self.widest_map();
        if self.depends_on_distance() && map.nearest == map.farthest {
            notes.push("the bias that is needed changes with the distance from the light; give your nearest and your farthest surface, as in --distance 3,20".to_owned());
        }
        if self.pass_bias_pulls() {
            notes.push(
                "a negative bias in the shadow pass pulls toward the light, and makes more acne"
                    .to_owned(),
            );
        }
        self.notes.extend(notes);
    }

    pub(super) fn widest_map(&self) -> &Map {
        &self.maps[self.maps.len() - 1]
    }

    pub(super) fn pass_bias_pulls(&self) -> bool {
        let depth = &self.widest_map().case.depth;
        depth.bias_slope < 0.0 || depth.bias_constant < 0.0
    }

    /// An orthographic depth buffer needs about the same bias at every distance. But in a float
    /// format, the constant of the shadow pass gives more the greater the depth is.
    pub(super) fn depends_on_distance(&self) -> bool {
        let depth = &self.widest_map().case.depth;
        let has_growing_constant =
            depth.format.unorm_bits().is_none() && depth.bias_constant != 0.0;
        self.given.light != Light::Directional
            || self.given.method.stored != Stored::Depth
            || has_growing_constant
    }
}
