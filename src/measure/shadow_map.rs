//! Renders surfaces into a shadow map, reads it back, and makes lookups in it as a filter does.
//!
//! The light is the camera of a case, so all positions are in its eye space, and a pixel is a texel.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3, UVec2};

use super::PreparedCase;
use crate::common::{Error, Result};
use crate::engine::{Kernel, Stored};
use crate::gpu::{DrawState, Mesh, NEAREST, PATCH, Patch, ReadRequest, Rect, Renderer};
use crate::input::Camera;
use crate::projection::{Compare, Ray};

/// The directions in which a surface slopes away, with the axes and the diagonals among them.
const BEARINGS: u32 = 16;
/// Each is rendered at this many distances, which round differently.
const DISTANCES: u32 = 4;
/// The samples around the rim of a disc.
const DISC_SAMPLES: u32 = 32;
/// Lookups lie at these places within a texel, along each axis. A bilinear comparison reaches
/// farthest from just beside its centre, and a single one from just inside its edge.
const WITHIN_A_TEXEL: [f64; 4] = [0.001, 0.499, 0.501, 0.999];
/// How far f32 can move the depth of the surface that receives the shadow.
const RECEIVER_ERROR: f64 = f32::EPSILON as f64;

impl Kernel {
    pub fn radius(self) -> f64 {
        match self {
            Self::OneTexel => 0.0,
            Self::Disc(radius) | Self::Square(radius) => radius,
        }
    }

    pub fn scaled(self, factor: f64) -> Self {
        match self {
            Self::OneTexel => self,
            Self::Disc(radius) => Self::Disc(factor * radius),
            Self::Square(radius) => Self::Square(factor * radius),
        }
    }

    /// The greatest sum of a compared texel's distances from the lookup, along x and along y.
    pub fn reach_along_both_axes(self) -> f64 {
        match self {
            Self::OneTexel => 1.0,
            Self::Disc(radius) => std::f64::consts::SQRT_2 * radius + 2.0,
            Self::Square(radius) => 2.0 * radius + 2.0,
        }
    }

    /// The side of the part of a map that holds the lookups around its middle texel.
    pub fn footprint(self) -> u32 {
        (2 * self.radius().ceil() as u32 + 5).next_multiple_of(PATCH)
    }

    /// The texels of a lookup at `position`, each with its weight. Only the middle and the rim of
    /// the kernel are sampled, since a flat surface is nearest to the light at the rim.
    pub fn texels(self, position: DVec2) -> Vec<(UVec2, f64)> {
        let rim: Vec<_> = match self {
            Self::OneTexel => return vec![(position.as_uvec2(), 1.0)],
            Self::Disc(_) => (0..DISC_SAMPLES)
                .map(|step| DVec2::from_angle(TAU * f64::from(step) / f64::from(DISC_SAMPLES)))
                .collect(),
            Self::Square(_) => {
                (0..9).map(|at| DVec2::new(f64::from(at % 3), f64::from(at / 3)) - 1.0).collect()
            }
        };
        let samples = rim.len() as f64 + 1.0;
        let bilinear = |offset: DVec2| {
            let corner = position + offset * self.radius() - 0.5;
            [[0, 0], [1, 0], [0, 1], [1, 1]].map(|step| {
                let texel = corner.as_uvec2() + UVec2::from(step);
                (texel, (1.0 - (texel.as_dvec2() - corner).abs()).element_product() / samples)
            })
        };
        rim.into_iter().chain([DVec2::ZERO]).flat_map(bilinear).collect()
    }
}

impl Stored {
    /// The exact value of the point at distance `z` along `ray`.
    pub fn value(self, light: &Camera, ray: &Ray, z: f64) -> f64 {
        let (near, far) = (light.lens.near, light.lens.far);
        match self {
            Self::Depth => light.encode(ray, z),
            Self::HalfFloat { radial: false } => (z - near) / (far - near),
            Self::HalfFloat { radial: true } => (ray.at(z).length() + near) / (far + near),
            Self::Paraboloid => ray.at(z).length() / far,
        }
    }

    /// How much that value grows over one metre along the light.
    pub fn per_metre(self, light: &Camera, ray: &Ray, z: f64) -> f64 {
        let step = 1e-6
            * z.abs().max(light.lens.far - light.lens.near).min(if light.lens.perspective {
                z
            } else {
                f64::MAX
            });
        (self.value(light, ray, z + step) - self.value(light, ray, z))
            / (step * ray.direction.length())
    }

    /// The step around `value`. `None` if it is that of the depth format.
    fn own_step(self, value: f64) -> Option<f64> {
        match self {
            Self::Depth => None,
            Self::HalfFloat { .. } => Some(value.abs().log2().floor().max(-14.0).exp2() / 1024.0),
            Self::Paraboloid => Some(f64::from(u16::MAX).recip()),
        }
    }
}

/// A plane, `normal · p = offset`. Its normal points away from the light.
#[derive(Clone, Copy, Debug)]
pub struct Plane {
    pub normal: DVec3,
    pub offset: f64,
}

impl Plane {
    /// The plane through the point `distance` along `ray`, whose normal is `angle` off that ray.
    pub fn at(ray: &Ray, distance: f64, angle: f64, bearing: f64) -> Self {
        let (along, length) = ray.direction.normalize_and_length();
        let right = DVec3::X.reject_from_normalized(along).normalize();
        let aside = right * bearing.cos() + along.cross(right) * bearing.sin();
        let normal = along * angle.cos() + aside * angle.sin();
        Self { normal, offset: normal.dot(ray.at(distance / length)) }
    }

    pub fn distance_along(&self, ray: &Ray) -> f64 {
        ray.meets(self.normal, self.offset)
    }

    /// Its quad that covers `area` of the map, with some to spare.
    pub fn over(&self, light: &Camera, area: Rect) -> [DVec3; 4] {
        let (corner, size) =
            (UVec2::from(area.corner).as_dvec2(), UVec2::from(area.size).as_dvec2());
        // The corners lie off the subpixel grid, as those of a model do.
        [[0.0, 0.0, 0.31], [1.0, 0.0, 0.47], [1.0, 1.0, 0.59], [0.0, 1.0, 0.23]].map(
            |[x, y, spare]| {
                let side = DVec2::new(x, y);
                let ray = light.ray(corner + side * size + (2.0 * side - 1.0) * spare);
                ray.at(self.distance_along(&ray))
            },
        )
    }
}

/// A square of a shadow map that was read back.
pub struct MapPart {
    area: Rect,
    /// Row by row.
    values: Vec<f64>,
}

impl MapPart {
    /// The stored value of a texel. Outside the part, nothing casts a shadow.
    pub fn value(&self, texel: UVec2) -> f64 {
        let own = texel.wrapping_sub(self.area.corner.into());
        let side = self.area.size[0];
        if own.max_element() < side {
            self.values[(own.y * side + own.x) as usize]
        } else {
            f64::INFINITY
        }
    }
}

/// The worst lookup on one surface that shadows itself.
#[derive(Clone, Copy, Debug)]
pub struct SelfShadow {
    /// How far the surface lies behind what the map holds, in the map's own values.
    pub excess: f64,
    /// How much those grow over one metre along the light.
    pub per_metre: f64,
    /// In radians, between the light and the normal.
    pub angle: f64,
    /// The distance of the surface along the light's axis.
    pub z: f64,
}

pub struct ShadowMapper<'a> {
    pub renderer: &'a mut Renderer,
    pub prepared: &'a PreparedCase,
    pub kernel: Kernel,
    pub stored: Stored,
}

impl ShadowMapper<'_> {
    /// Draws the quads of each square into it, and reads those back. No two squares may overlap.
    /// `None` if the planes of the light clip a texel.
    pub fn render(&mut self, squares: &[(Rect, Vec<[DVec3; 4]>)]) -> Result<Option<Vec<MapPart>>> {
        let (world, light) = (&self.prepared.world, &self.prepared.case().camera);
        let mut mesh = Mesh::default();
        let mut patches = Vec::new();
        for (area, quads) in squares {
            let quads: Vec<_> =
                quads.iter().map(|corners| world.quad(*corners, NEAREST).0).collect();
            mesh.push(
                &quads,
                DrawState { biased: true, scissor: Some(*area), ..DrawState::default() },
            );
            let across = area.size[0] / PATCH;
            let corner = |at: u32| {
                [area.corner[0] + PATCH * (at % across), area.corner[1] + PATCH * (at / across)]
            };
            patches.extend((0..across * across).map(|at| Patch::new(corner(at), u16::MAX, 0)));
        }
        let pass = self.prepared.pass(Compare::Strict)?;
        let frame = self.renderer.render(&pass, &mesh, ReadRequest::with_depth(&patches))?;
        if frame.depths.is_empty() {
            return Err(Error::Device(
                "this device cannot read that depth format back; change --format".to_owned(),
            ));
        }
        if frame.winners.iter().any(|winners| winners.won() != u16::MAX) {
            return Ok(None);
        }
        let mut depths = frame.depths.as_slice();
        let part = |(area, _): &(Rect, _)| {
            let side = area.size[0];
            let own;
            (own, depths) = depths.split_at((side * side) as usize);
            let value = |at: u32| {
                let (x, y) = (at % side, at / side);
                let patch = y / PATCH * (side / PATCH) + x / PATCH;
                let depth = own[(patch * PATCH * PATCH + y % PATCH * PATCH + x % PATCH) as usize];
                if self.stored == Stored::Depth {
                    // A stand-in has more bits than the map would keep.
                    let case = self.prepared.case();
                    let largest = case.stand_in.and(case.depth.format.largest_code());
                    return largest.map_or(depth, |largest| (depth * largest).round() / largest);
                }
                // A device may round toward 0 when it stores a distance, and so lose a whole step.
                let ray = light.ray((UVec2::from(area.corner) + UVec2::new(x, y)).as_dvec2() + 0.5);
                let exact = self.stored.value(light, &ray, light.decode(&ray, depth));
                exact - self.stored.own_step(exact).unwrap_or(0.0)
            };
            MapPart { area: *area, values: (0..side * side).map(value).collect() }
        };
        Ok(Some(squares.iter().map(part).collect()))
    }

    /// Surfaces at `distance` from the light and `angle` radians off it, which slope in every
    /// direction. They lie around each of `places`, which are positions in NDC. `None` if one is not drawn.
    pub fn self_shadows(
        &mut self,
        distance: f64,
        angle: f64,
        places: &[DVec2],
    ) -> Result<Option<Vec<SelfShadow>>> {
        let light = &self.prepared.case().camera;
        let side = self.kernel.footprint();
        let squares_across = light.size[0] / side;
        let mut frames: Vec<Vec<(Rect, Plane)>> = Vec::new();
        for (place, step) in
            places.iter().flat_map(|place| (0..BEARINGS * DISTANCES).map(move |step| (place, step)))
        {
            let first =
                ((place + 1.0) / 2.0 * f64::from(squares_across.saturating_sub(4))).as_uvec2();
            let square =
                (first + UVec2::new(step % 4, step / 4 % 4)).min(UVec2::splat(squares_across - 1));
            let area = Rect { corner: (square * side).into(), size: [side; 2] };
            let ray = light.ray(UVec2::from(area.corner).as_dvec2() + f64::from(side) / 2.0);
            // The distances sweep a step of the format, so that no rounding is met by luck alone.
            let swept = distance + self.step(distance) * (0.618_034 * f64::from(step)).fract();
            let plane = Plane::at(&ray, swept, angle, TAU * f64::from(step) / f64::from(BEARINGS));
            match frames.iter_mut().find(|frame| frame.iter().all(|(other, _)| *other != area)) {
                Some(frame) => frame.push((area, plane)),
                None => frames.push(vec![(area, plane)]),
            }
        }
        let mut found = Vec::new();
        for frame in frames {
            let squares: Vec<_> =
                frame.iter().map(|(area, plane)| (*area, vec![plane.over(light, *area)])).collect();
            let Some(parts) = self.render(&squares)? else { return Ok(None) };
            found.extend(
                frame
                    .iter()
                    .zip(parts)
                    .map(|((_, plane), part)| self.worst_lookup(plane, &part, angle)),
            );
        }
        Ok(Some(found))
    }

    /// The length that one step of what is stored spans at `distance` on the light's axis.
    pub fn step(&self, distance: f64) -> f64 {
        let case = self.prepared.case();
        let value = self.stored.value(&case.camera, &Ray::AXIS, distance);
        let spacing = self.stored.own_step(value).unwrap_or(case.depth.format.spacing(value));
        spacing / self.stored.per_metre(&case.camera, &Ray::AXIS, distance)
    }

    fn worst_lookup(&self, plane: &Plane, part: &MapPart, angle: f64) -> SelfShadow {
        let light = &self.prepared.case().camera;
        let middle = UVec2::from(part.area.corner).as_dvec2() + f64::from(part.area.size[0] / 2);
        let mut excess = f64::NEG_INFINITY;
        for position in
            WITHIN_A_TEXEL.iter().flat_map(|x| WITHIN_A_TEXEL.map(|y| middle + DVec2::new(*x, y)))
        {
            let ray = light.ray(position);
            let own = self.stored.value(light, &ray, plane.distance_along(&ray)) + RECEIVER_ERROR;
            excess = self
                .kernel
                .texels(position)
                .iter()
                .map(|(texel, _)| own - part.value(*texel))
                .fold(excess, f64::max);
        }
        let ray = light.ray(middle);
        let z = plane.distance_along(&ray);
        SelfShadow { excess, per_metre: self.stored.per_metre(light, &ray, z), angle, z }
    }
}
