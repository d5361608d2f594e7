//! Where the eye is, and the whole map between distance and stored depth.

use glam::dcamera::{lh, rh};
use glam::{DMat3, DMat4, DVec2, DVec3};

use super::{Curve, Format, Handedness, Lens, Ray};

/// The eye's place and bearing in the world.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    /// The position.
    pub eye: DVec3,
    /// The direction of the view axis, of any length.
    pub look: DVec3,
    /// A direction that is not along `look`.
    pub up: DVec3,
    /// Which way view-space z points.
    pub handedness: Handedness,
}

impl Pose {
    /// The matrix from the world to view space.
    pub fn view(&self) -> DMat4 {
        let look_to = match self.handedness {
            Handedness::Right => rh::view::look_to_mat4,
            Handedness::Left => lh::view::look_to_mat4,
        };
        look_to(self.eye, self.look.normalize(), self.up.normalize())
    }

    /// The matrix that turns a direction from eye space to the world.
    pub fn basis(&self) -> DMat3 {
        DMat3::from_mat4(self.view()).transpose()
            * DMat3::from_diagonal(DVec3::new(1.0, 1.0, self.handedness.forward()))
    }
}

/// A lens on a screen, with the curve that replaces its depth if there is one.
#[derive(Clone, Debug)]
pub struct Camera {
    /// NDC y runs down the screen, as in Vulkan.
    pub lens: Lens,
    /// `None` where the matrix gives the depth.
    pub curve: Option<Curve>,
    /// Width and height in pixels.
    pub size: [u32; 2],
}

impl Camera {
    fn half_size(&self) -> DVec2 {
        DVec2::from_array(self.size.map(f64::from)) / 2.0
    }

    /// The ray through a position in pixels, where the first pixel's centre is (0.5, 0.5).
    pub fn ray(&self, pixel: DVec2) -> Ray {
        self.lens.ray(pixel / self.half_size() - 1.0)
    }

    /// Whether nearer surfaces have the greater depth.
    pub fn is_reversed(&self) -> bool {
        match &self.curve {
            Some(Curve::Sampled(curve)) => curve.is_reversed(),
            Some(_) => false,
            None => self.lens.reversed,
        }
    }

    /// The value that the depth buffer is cleared to.
    pub fn clear(&self) -> f32 {
        if self.is_reversed() { 0.0 } else { 1.0 }
    }

    /// Whether each depth belongs to one distance.
    pub fn is_invertible(&self) -> bool {
        !matches!(&self.curve, Some(Curve::Sampled(curve)) if !curve.is_monotonic())
    }

    /// The exact depth at distance `z` along `ray`.
    pub fn encode(&self, ray: &Ray, z: f64) -> f64 {
        match &self.curve {
            Some(curve) => curve.encode(z, self.lens.near, self.lens.far),
            None => self.lens.encode(ray, z),
        }
    }

    /// The distance along `ray` that `depth` stands for.
    pub fn decode(&self, ray: &Ray, depth: f64) -> f64 {
        match &self.curve {
            Some(curve) => curve.decode(depth, self.lens.near, self.lens.far),
            None => self.lens.decode(ray, depth),
        }
    }

    /// The distance that one step of `format` spans at `z` on the view axis: what the format alone
    /// allows. `None` where the curve is flat.
    pub fn ideal_step(&self, format: Format, z: f64) -> Option<f64> {
        let slope = match &self.curve {
            Some(curve) => curve.slope(z, self.lens.near, self.lens.far),
            None => self.lens.slope(z),
        };
        let step = format.spacing(self.encode(&Ray::AXIS, z)) / slope.abs();
        step.is_normal().then_some(step)
    }
}
