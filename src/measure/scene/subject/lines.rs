//! Lines on faces of every tilt.

use glam::DVec3;
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::{Geometry, Layer, Square, wall};
use crate::input::Lines;

/// About this share of the faces is seen head-on, where a slope factor does nothing.
const HEAD_ON_SHARE: f64 = 0.1;

impl Geometry for Lines {
    fn normal(&self, _: DVec3, bearing: f64, random: &mut Xoshiro256PlusPlus) -> Option<DVec3> {
        let share = random.random_range(-HEAD_ON_SHARE..1.0).max(0.0);
        Some(wall::tilted(share * self.steepest_tilt, bearing))
    }

    fn square(&self, layer: Layer) -> Square {
        wall::square(layer)
    }

    fn lines(&self) -> Option<Lines> {
        Some(*self)
    }

    fn band(&self, _: f64) -> Option<f64> {
        None
    }

    fn fighting_caveat(&self) -> Option<&'static str> {
        None
    }
}
