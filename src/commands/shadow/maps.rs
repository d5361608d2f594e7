//! The maps of a light: one, or a cascade for each part of the camera's view.

use super::question::Given;
use crate::common::{Result, refuse};
use crate::engine::{FieldOfView, Kernel, Light, Slice};
use crate::input::{Case, CaseSettings, Config, Key, Plan};
use crate::projection::Projection;
use crate::text::show::{listed, number};

/// The distance of a surface from a spot or a point light, in world units, unless the user gives one.
const DEFAULT_DISTANCE: f64 = 10.0;
/// An orthographic map is alike all over, so no more than this many texels of its side are rendered.
const RENDERED_SIDE: u32 = 256;
/// The camera that cascades are fitted to without a preset.
const DEFAULT_CAMERA: (f64, FieldOfView) = (0.1, FieldOfView::Vertical(60.0));
const DEFAULT_ASPECT: f64 = 16.0 / 9.0;

#[derive(Clone, Debug)]
pub struct Map {
    /// Its camera is the light. Of a directional one it shows a part, with texels of the same size.
    pub case: Case,
    /// The texels along a side of the whole map.
    pub side: u32,
    /// Of a directional light.
    pub width: Option<f64>,
    pub kernel: Kernel,
    /// Of a cascade: the distances from the camera between which it is used.
    pub covers: Option<[f64; 2]>,
    /// From the light to the nearest surface, and to the farthest.
    pub nearest: f64,
    pub farthest: f64,
}

/// The camera that cascades are fitted to, and how far from it they end.
#[derive(Clone, Copy, Debug)]
pub struct Viewer {
    /// The vertical field of view in degrees.
    pub fov: f64,
    pub aspect: f64,
    pub near: f64,
    pub shadow_distance: f64,
}

impl Viewer {
    pub fn new(given: &Given, config: &Config) -> Result<Self> {
        let profile = given.preset.map(|preset| preset.profile());
        let (near, fov) =
            profile.map_or(DEFAULT_CAMERA, |profile| (profile.planes[0], profile.fov));
        let of = |key| Ok::<_, crate::Error>(config.first_value(key)?.camera);
        let aspect = of(Key::Aspect)?.aspect.unwrap_or(DEFAULT_ASPECT);
        let fov = match (of(Key::Fov)?.fov, of(Key::FovX)?.fov_x) {
            (_, Some(own)) => FieldOfView::Horizontal(own),
            (Some(own), _) if config.is_given(Key::Fov) => FieldOfView::Vertical(own),
            _ => fov,
        };
        let fov = match fov {
            FieldOfView::Vertical(degrees) => degrees,
            FieldOfView::Horizontal(degrees) => {
                2.0 * ((degrees / 2.0).to_radians().tan() / aspect).atan().to_degrees()
            }
        };
        let of_engine = given.known.zip(profile).map(|(shadows, profile)| {
            given.world_unit * shadows.cascades.distance.unwrap_or(profile.planes[1])
        });
        let Some(shadow_distance) = given.shadow_distance.or(of_engine) else {
            refuse!(
                "--cascades needs to know how far from the camera they end; add --shadow-distance"
            );
        };
        Ok(Self { fov, aspect, near: given.world_unit * near, shadow_distance })
    }

    /// The part of the view of each of `count` cascades, in world units.
    fn slices(&self, given: &Given, count: u32) -> Result<Vec<Slice>> {
        let cascades = &given.engine().cascades;
        if !cascades.counts.is_empty() && !cascades.counts.contains(&count) {
            let counts: Vec<_> = cascades.counts.iter().map(u32::to_string).collect();
            let counts = listed(&counts.iter().map(String::as_str).collect::<Vec<_>>());
            refuse!(
                "--cascades: {} has only {counts}, and not {count}; give one of them",
                given.engine().engine
            );
        }
        let [near, distance] = [self.near, self.shadow_distance].map(|own| own / given.world_unit);
        let ranges = (cascades.ranges)(near, distance, count);
        if !ranges.iter().all(|[near, far]| near < far) {
            let distance = number(self.shadow_distance);
            refuse!(
                "--shadow-distance: {distance} m leaves a cascade no room; give more, or fewer --cascades"
            );
        }
        let spread = (self.fov / 2.0).to_radians().tan() * self.aspect.hypot(1.0);
        Ok(ranges.into_iter().map(|[near, far]| Slice { near, far, spread }).collect())
    }

    /// The nearest is first. `config` has only the keys of a light.
    pub fn cascades(&self, given: &Given, config: &Config, count: u32) -> Result<Vec<Map>> {
        let cascades = &given.engine().cascades;
        let slices = self.slices(given, count)?;
        let cascade = |slice: &Slice| {
            let width = given.world_unit * (cascades.width)(*slice, given.side);
            let map = Map::new(given, config, Some(width))?;
            let narrowing = if cascades.narrows_filter { slices[0].far / slice.far } else { 1.0 };
            let covers = Some([slice.near, slice.far].map(|own| own * given.world_unit));
            Ok(Map { kernel: map.kernel.scaled(narrowing), covers, ..map })
        };
        slices.iter().map(cascade).collect()
    }
}

impl Map {
    /// `width` is that of a directional light. `config` has only the keys of a light.
    pub fn new(given: &Given, config: &Config, width: Option<f64>) -> Result<Self> {
        let (engine, side) = (given.engine(), given.side);
        let mut defaults = CaseSettings::default();
        defaults.depth.format = engine.format;
        if !config.is_given(Key::PolygonOffset) {
            [defaults.depth.bias_constant, defaults.depth.bias_slope] = engine.pass_bias;
        }
        let fitted_planes = width.filter(|_| given.has_fitted_planes()).zip(engine.cascades.planes);
        let planes =
            fitted_planes.map_or(given.defaults.planes, |(width, of)| of(width / given.world_unit));
        [defaults.camera.near, defaults.camera.far] =
            planes.map(|plane| Some(given.world_unit * plane));
        defaults.camera.size = [side; 2];
        if let Some(width) = width {
            let rendered = side.min(RENDERED_SIDE);
            defaults.camera.size = [rendered; 2];
            defaults.camera.projection = Projection::Ortho;
            defaults.camera.ortho_height = width * f64::from(rendered) / f64::from(side);
        } else {
            defaults.camera.fov = Some(given.cone.unwrap_or(90.0));
        }
        // A map of distances is made from a fine depth buffer.
        if given.method.stored == crate::engine::Stored::Paraboloid {
            defaults.depth.format = crate::projection::Format::D32f;
        }
        let Plan { cases, settings, .. } =
            Plan::of_one_case(&config.clone().with_defaults(defaults))?;
        // The cures of `check` take a polygon offset to pull toward the eye, so it becomes its two parts.
        let case = cases[0].with(|settings| settings.depth = cases[0].depth.clone())?;

        let (near, far) = (case.camera.lens.near, case.camera.lens.far);
        let usual = match (given.light, width) {
            (Light::Directional, Some(width)) => near.max(0.0) + width,
            _ => (given.world_unit * DEFAULT_DISTANCE).max(2.0 * near),
        };
        let usual = [usual.min(near.midpoint(far))];
        // Each cascade has planes of its own, which the user's distances know nothing of.
        let own = settings.distances.as_deref().filter(|_| fitted_planes.is_none());
        let distances = own.unwrap_or(&usual);
        if !distances.iter().all(|distance| near < *distance && *distance < far) {
            let reason = format!(
                "give distances between the light's planes, {} m and {} m, or change --near or --far",
                number(near),
                number(far)
            );
            return Err(config.blame(Key::Distance, reason));
        }
        Ok(Self {
            case,
            side,
            width,
            kernel: given.method.kernel,
            covers: None,
            nearest: distances.iter().copied().fold(far, f64::min),
            farthest: distances.iter().copied().fold(near, f64::max),
        })
    }
}
