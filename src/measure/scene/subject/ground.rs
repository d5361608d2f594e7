//! A decal on level ground, which lies all around the eye.

use std::f64::consts::{FRAC_PI_4, TAU};

use glam::DVec3;
use rand::rngs::Xoshiro256PlusPlus;

use super::{Geometry, Layer, Square};
use crate::input::{Ground, Lines};
use crate::measure::scene::eye_height;

/// With no eye height, the camera of a trial looks down by a random angle up to this one.
const STEEPEST_PITCH: f64 = FRAC_PI_4;
/// The side in metres of a decal, unless the ground is less than twice that.
const DECAL: f64 = 20.0;
/// The eye stands up to this share of the ground's side away from its middle.
const OFF_CENTRE: f64 = 0.1;

impl Geometry for Ground {
    fn normal(&self, point: DVec3, bearing: f64, _: &mut Xoshiro256PlusPlus) -> Option<DVec3> {
        if let Some(height) = self.eye_height {
            return eye_height::normal(point, height);
        }
        let (sin, cos) = (bearing / TAU * STEEPEST_PITCH).sin_cos();
        Some(DVec3::new(0.0, -cos, sin))
    }

    fn square(&self, Layer { size, is_decal, below_the_eye, shift }: Layer) -> Square {
        if is_decal {
            Square { side: (size / 2.0).min(DECAL), middle: None }
        } else {
            Square { side: size, middle: Some(below_the_eye + shift * OFF_CENTRE * size) }
        }
    }

    fn lines(&self) -> Option<Lines> {
        None
    }

    fn band(&self, _: f64) -> Option<f64> {
        None
    }

    fn fighting_caveat(&self) -> Option<&'static str> {
        None
    }
}
