//! One layer at infinity, which faces the eye.

use glam::DVec3;
use rand::rngs::Xoshiro256PlusPlus;

use super::{Geometry, Layer, Square, wall};
use crate::input::{Lines, Sky};

impl Geometry for Sky {
    fn normal(&self, _: DVec3, bearing: f64, _: &mut Xoshiro256PlusPlus) -> Option<DVec3> {
        Some(wall::tilted(0.0, bearing))
    }

    fn square(&self, layer: Layer) -> Square {
        wall::square(layer)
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
