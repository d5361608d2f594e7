//! How an engine makes and reads a shadow map.

use crate::projection::Format;
use crate::text::names::named;

named! {
    /// A kind of light.
    #[non_exhaustive]
    pub enum Light as "light" {
        /// Parallel rays, as of the sun. Its map is orthographic.
        Directional = "directional" | "sun",
        /// A cone.
        Spot = "spot",
        /// All directions. Its map is a cube.
        Point = "point" | "omni",
    }
}

named! {
    /// How a shadow map is read.
    #[non_exhaustive]
    pub enum Filter as "filter" {
        /// One texel is compared.
        Basic = "basic" | "none" | "hard" | "BasicShadowMap",
        /// Several bilinear comparisons within a radius are averaged.
        Pcf = "pcf" | "PCFShadowMap",
    }
}

/// The texels that one lookup compares.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kernel {
    OneTexel,
    /// Bilinear comparisons within this radius in texels.
    Disc(f64),
    Square(f64),
}

/// What a map holds and a lookup compares, from 0 at the near plane to 1 at the far one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stored {
    Depth,
    /// The distance in a float of 16 bits: along the axis, or with `radial` from the light.
    HalfFloat {
        radial: bool,
    },
    /// The distance from the light in 16 bits, in a map whose texels are about alike in all directions.
    Paraboloid,
}

/// What the number of a bias is a multiple of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    Metre,
    WorldUnit,
    /// The whole range of what the map holds.
    Stored,
    /// The same in clip space, which the distance then divides.
    ClipDepth,
    /// The side of a texel at the surface, or halfway to the light's far plane.
    Texel,
    TexelAtHalfRange,
    /// The distance from the light, over the side of the map.
    DistanceOverSide,
}

/// How an engine turns the number of a bias into a length.
#[derive(Clone, Copy, Debug)]
pub struct BiasUnit {
    pub measure: Measure,
    /// It is negative if a negative number works against acne.
    pub scale: f64,
    /// A factor for the angle in radians between the light and the normal.
    pub by_angle: fn(f64) -> f64,
}

impl BiasUnit {
    pub const fn new(scale: f64, measure: Measure) -> Self {
        Self { measure, scale, by_angle: |_| 1.0 }
    }

    /// Whether it gives little on a surface that faces the light, where a filter still needs some.
    pub fn fades(self) -> bool {
        (self.by_angle)(0.1) < 0.1f64.sin() / 2.0
    }

    pub const fn by_angle(self, by_angle: fn(f64) -> f64) -> Self {
        Self { by_angle, ..self }
    }
}

/// What the user has chosen of a light.
#[derive(Clone, Copy)]
pub struct Choice {
    pub light: Light,
    pub filter: Filter,
    /// `None` leaves the radius of PCF to the engine.
    pub radius: Option<f64>,
    /// The texels along a side of one map.
    pub side: u32,
    /// `None` if the light has one map of a given width.
    pub cascades: Option<u32>,
}

/// How an engine then makes and reads the map.
#[derive(Clone, Copy, Debug)]
pub struct Method {
    pub kernel: Kernel,
    pub stored: Stored,
    /// Those of its bias and its normal bias, or why they are not known.
    pub units: Result<[BiasUnit; 2], &'static str>,
}

/// The defaults of one kind of light. Lengths are world units.
#[derive(Clone, Copy, Debug)]
pub struct LightDefaults {
    /// The size that its user sets.
    pub map: u32,
    pub planes: [f64; 2],
    /// The bias and the normal bias, in its own units.
    pub biases: [f64; 2],
}

/// The part of the camera's frustum between two distances.
#[derive(Clone, Copy, Debug)]
pub struct Slice {
    pub near: f64,
    pub far: f64,
    /// The distance of a corner from the view axis, over its distance along that.
    pub spread: f64,
}

impl Slice {
    /// The greatest distance between two of its corners.
    pub fn diagonal(self) -> f64 {
        let Self { near, far, spread } = self;
        (far - near).hypot(spread * (far + near)).max(2.0 * spread * far)
    }

    /// The radius of the sphere around it whose centre is the mean of its corners.
    pub fn radius_about_the_middle(self) -> f64 {
        ((self.far - self.near) / 2.0).hypot(self.spread * self.far)
    }

    /// The radius of the smallest sphere around it.
    pub fn least_radius(self) -> f64 {
        let Self { near, far, spread } = self;
        let centre = (near.midpoint(far) * (1.0 + spread * spread)).min(far);
        (far - centre).hypot(spread * far)
    }
}

/// How an engine covers the view with the maps of a directional light. Lengths are world units.
#[derive(Debug)]
pub struct Cascades {
    /// Whether every directional light has them, and gets its planes from its width.
    pub are_always_on: bool,
    pub count: u32,
    /// The counts that it has. Empty if it takes any.
    pub counts: &'static [u32],
    /// `None` if it is the camera's far plane.
    pub distance: Option<f64>,
    /// From the camera's near plane, the shadow distance and the count: where each starts and ends.
    pub ranges: fn(f64, f64, u32) -> Vec<[f64; 2]>,
    /// The width of a map with so many texels along its side.
    pub width: fn(Slice, u32) -> f64,
    /// The light's planes for that width. `None` if they are those of a single map.
    pub planes: Option<fn(f64) -> [f64; 2]>,
    /// Whether the filter is as wide in the world in each cascade as in the first.
    pub narrows_filter: bool,
    /// Its map size and biases, if they are not those of a single map.
    pub defaults: Option<LightDefaults>,
    /// The code that sets the biases of all, if it is not that of a single map.
    pub code: Option<[&'static str; 2]>,
    pub caveat: &'static str,
}

/// The ranges between `near` and `distance` that meet at `splits`.
pub fn ranges_between(
    near: f64,
    splits: impl Iterator<Item = f64>,
    distance: f64,
) -> Vec<[f64; 2]> {
    let ends: Vec<_> = [near].into_iter().chain(splits).chain([distance]).collect();
    ends.array_windows().copied().collect()
}

/// Each split lies halfway between that of equal lengths and that of equal ratios (Zhang and others,
/// "Parallel-split shadow maps", 2006).
pub const USUAL_CASCADES: Cascades = Cascades {
    are_always_on: false,
    count: 1,
    counts: &[],
    distance: None,
    ranges: |near, distance, count| {
        let split = |index: u32| {
            let share = f64::from(index) / f64::from(count);
            (near + (distance - near) * share).midpoint(near * (distance / near).powf(share))
        };
        ranges_between(near, (1..count).map(split), distance)
    },
    width: |slice, _| slice.diagonal(),
    planes: None,
    narrows_filter: false,
    defaults: None,
    code: None,
    caveat: "each split lies halfway between equal lengths and equal ratios, and each map is as wide as the diagonal of its part of the view; if yours differ, give each --width",
};

#[derive(Debug)]
pub struct Shadows {
    pub defaults: fn(Light) -> LightDefaults,
    pub width: f64,
    pub cone: f64,
    pub format: Format,
    pub filter: Filter,
    /// From the size that its user sets, and the count of cascades: the texels along one map's side.
    pub side: fn(u32, Light, u32) -> u32,
    /// Or why that filter is not modelled for that light.
    pub method: fn(Choice) -> Result<Method, &'static str>,
    /// The constant and the slope factor of the depth bias that its shadow pass always has.
    pub pass_bias: [f64; 2],
    /// The greatest number that it takes for either bias.
    pub greatest_bias: f64,
    pub cascades: Cascades,
    /// The code that sets its bias and its normal bias. `{}` stands for the number.
    pub code: [&'static str; 2],
    /// The same for the light's planes, if its user can set them.
    pub code_of_planes: Option<[&'static str; 2]>,
    /// The engine and the version that these facts are of, and whether we ran it.
    pub engine: &'static str,
    pub version: &'static str,
    pub was_run: bool,
    /// What its user must know to read an answer.
    pub caveat: &'static str,
    pub spot_caveat: Option<&'static str>,
}

impl Choice {
    /// One texel without a filter, and otherwise PCF of this shape and default radius.
    pub fn kernel(self, shape: fn(f64) -> Kernel, radius: f64) -> Kernel {
        match self.filter {
            Filter::Basic => Kernel::OneTexel,
            Filter::Pcf => shape(self.radius.unwrap_or(radius)),
        }
    }

    /// The radius in an engine whose hardest filter is one bilinear comparison.
    pub fn radius_or(self, default: f64) -> f64 {
        match self.filter {
            Filter::Basic => 0.0,
            Filter::Pcf => self.radius.unwrap_or(default),
        }
    }
}

/// What is assumed without an engine.
pub const USUAL_SHADOWS: Shadows = Shadows {
    defaults: |_| LightDefaults { map: 2048, planes: [0.5, 500.0], biases: [0.0, 0.0] },
    width: 100.0,
    cone: 90.0,
    format: Format::D24,
    filter: Filter::Pcf,
    side: |map, _, _| map,
    method: |choice| {
        let units = Ok([BiasUnit::new(1.0, Measure::WorldUnit); 2]);
        Ok(Method { kernel: choice.kernel(Kernel::Square, 1.0), stored: Stored::Depth, units })
    },
    pass_bias: [0.0, 0.0],
    greatest_bias: f64::INFINITY,
    cascades: USUAL_CASCADES,
    code: ["", ""],
    code_of_planes: None,
    engine: "",
    version: "",
    was_run: false,
    caveat: "",
    spot_caveat: None,
};
