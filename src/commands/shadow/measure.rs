//! Renders surfaces into each map of a light, and makes the lookups of its filter.

use glam::DVec2;

use super::ShadowQuestion;
use super::maps::Map;
use crate::common::{Error, Result, refuse};
use crate::engine::{Light, Stored};
use crate::gpu::{Purpose, Renderer};
use crate::input::Case;
use crate::measure::shadow_map::{SelfShadow, ShadowMapper};
use crate::measure::{Device, Resolved};
use crate::projection::Ray;

/// Surfaces are rendered head-on, and at this many angles up to the steepest.
const ANGLES: u32 = 3;
/// A normal bias that fades toward a surface that faces the light can fail between those.
const ANGLES_UNDER_A_FADING_BIAS: u32 = 12;

/// The worst lookup on one surface. Depths are in the values of the map.
#[derive(Clone, Copy, Debug)]
pub struct Lookup {
    /// As it is without a bias in the shadow pass.
    pub plain: SelfShadow,
    /// The side of a texel at the surface.
    pub texel: f64,
    /// How far the slope factor and the constant of the shadow pass push the surface away.
    pub by_slope: f64,
    pub by_constant: f64,
}

/// The surfaces at one distance from the light, in one map.
#[derive(Clone, Debug)]
pub struct Place {
    pub map: Map,
    pub distance: f64,
    /// The steepest is last.
    pub lookups: Vec<Lookup>,
    /// The steepest surface on the light's axis, with the most that the shadow pass pushes one.
    pub steepest: Lookup,
    /// The length that one step of the map spans there.
    pub step: f64,
}

/// All that was rendered for a question.
#[derive(Clone, Debug)]
pub struct Measured {
    /// The nearest is first, and the one with the largest texels last.
    pub places: Vec<Place>,
    pub resolved: Resolved,
}

impl Measured {
    pub fn farthest(&self) -> &Place {
        &self.places[self.places.len() - 1]
    }
}

pub struct Measurer<'a> {
    pub device: &'a Device,
    renderer: Renderer,
}

/// Where on the map surfaces are rendered, in NDC. Only a perspective map differs from place to place.
fn spots(light: Light, stored: Stored) -> Vec<DVec2> {
    let corner = if light == Light::Point { 1.0 } else { std::f64::consts::FRAC_1_SQRT_2 };
    if light == Light::Directional || stored == Stored::Paraboloid {
        return vec![DVec2::ZERO];
    }
    vec![DVec2::ZERO, DVec2::X / 2.0, DVec2::X, DVec2::splat(corner / 2.0), DVec2::splat(corner)]
}

impl<'a> Measurer<'a> {
    pub fn new(device: &'a Device) -> Result<Self> {
        Ok(Self { device, renderer: Renderer::new(&device.gpu)? })
    }

    fn resolve(&self, case: &Case) -> Result<Resolved> {
        match self.device.usable_case(&case.with_open_snapping()?, Purpose::Measure(None)) {
            // The device's own message is about an image, and names --size.
            Err(Error::Input(_)) => refuse!(
                "--map: {} has no room for {1}x{1} texels of {2}; give fewer",
                self.device.name(),
                case.camera.size[0],
                case.depth.format
            ),
            resolved => resolved,
        }
    }

    pub fn measure(&mut self, question: &ShadowQuestion) -> Result<Measured> {
        let mut places = Vec::new();
        for map in &question.maps {
            if map.nearest < map.farthest {
                places.push(self.place(question, map, map.nearest)?);
            }
            places.push(self.place(question, map, map.farthest)?);
        }
        Ok(Measured { places, resolved: self.resolve(&question.widest_map().case)? })
    }

    /// The lookups under a shadow pass with this constant and slope factor, and the step of the map.
    fn render(
        &mut self,
        question: &ShadowQuestion,
        map: &Map,
        distance: f64,
        pass_bias: [f64; 2],
    ) -> Result<(Option<Vec<SelfShadow>>, f64)> {
        let case = map.case.with(|settings| {
            settings.depth.remove_bias();
            [settings.depth.bias_constant, settings.depth.bias_slope] = pass_bias;
        })?;
        let prepared = &self.device.prepare(&self.resolve(&case)?.case, 1, 0)?;
        let stored = question.given.method.stored;
        let mut mapper =
            ShadowMapper { renderer: &mut self.renderer, prepared, kernel: map.kernel, stored };
        let is_fading = question.given.units()[1].fades();
        let angles = if is_fading { ANGLES_UNDER_A_FADING_BIAS } else { ANGLES };
        let spots = spots(question.given.light, stored);
        let angle = |step: u32| (question.angle * f64::from(step) / f64::from(angles)).to_radians();
        let all = (0..=angles).map(|step| mapper.self_shadows(distance, angle(step), &spots));
        let all = all.collect::<Result<Option<Vec<_>>>>()?;
        Ok((all.map(|all| all.concat()), mapper.step(distance)))
    }

    /// It is refused if a surface at that distance is not drawn.
    pub fn place(&mut self, question: &ShadowQuestion, map: &Map, distance: f64) -> Result<Place> {
        let (light, depth) = (&map.case.camera, &map.case.depth);
        let show = |length| light.lengths().show(length);
        let (plain, step) = self.render(question, map, distance, [0.0; 2])?;
        let plain = plain.ok_or_else(|| {
            Error::Input(if light.lens.perspective && step > 0.01 * distance {
                format!(
                    "at {}, one step of {} spans {}, so a surface is lost in the far plane; raise --near to {} or more, or give a --format with more bits",
                    show(distance), depth.format, show(step),
                    // A step shrinks as the near plane grows.
                    light.lengths().rounded_up((light.lens.near * step / (0.005 * distance)).min(distance / 2.0))
                )
            } else {
                format!(
                    "a surface at {} and at that --angle does not fit between the light's planes, at {} and {}, where one step of the map spans {}; \
                     change --distance, --near or --far, lower --angle, or raise --map",
                    show(distance), show(light.lens.near), show(light.lens.far), show(step)
                )
            })
        })?;
        let mut under = |pass_bias: [f64; 2]| {
            self.render(question, map, distance, pass_bias)?.0.ok_or_else(|| {
                Error::Input(format!(
                    "the depth bias of the shadow pass pushes a surface at {} out of the map, so that it casts no shadow; lower --bias-constant or --bias-slope",
                    show(distance)
                ))
            })
        };
        let (constant, slope) = (depth.bias_constant, depth.bias_slope);
        let with_slope = if slope == 0.0 { plain.clone() } else { under([0.0, slope])? };
        let with_both =
            if constant == 0.0 { with_slope.clone() } else { under([constant, slope])? };

        let per_metre = question.given.method.stored.per_metre(light, &Ray::AXIS, distance);
        // The unit of a stand-in is not that of the format.
        let of_the_format =
            self.resolve(&map.case)?.case.stand_in.map(|_| constant * step * per_metre);
        let lookup = |(at, plain): (usize, &SelfShadow)| Lookup {
            plain: *plain,
            texel: light.pixel_size(plain.z),
            by_slope: plain.excess - with_slope[at].excess,
            by_constant: of_the_format.unwrap_or(with_slope[at].excess - with_both[at].excess),
        };
        let lookups: Vec<_> = plain.iter().enumerate().map(lookup).collect();

        let angle = question.angle.to_radians();
        let most = |push: fn(&Lookup) -> f64| {
            let lengths = lookups.iter().map(|own| push(own) / own.plain.per_metre);
            per_metre * lengths.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
        };
        let steepest = Lookup {
            plain: SelfShadow { excess: 0.0, per_metre, angle, z: distance },
            texel: light.pixel_size(distance),
            by_slope: most(|own| own.by_slope),
            by_constant: most(|own| own.by_constant),
        };
        Ok(Place { map: map.clone(), distance, lookups, steepest, step })
    }
}
