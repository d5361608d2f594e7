//! A decal on a wall, which has one tilt and leans in every direction.

use glam::{DVec2, DVec3};
use rand::rngs::Xoshiro256PlusPlus;

use super::{Geometry, Layer, Square};
use crate::input::{Lines, Wall};

/// The normal that is `tilt` degrees off the view axis.
pub fn tilted(tilt: f64, bearing: f64) -> DVec3 {
    let (sin, cos) = tilt.to_radians().sin_cos();
    (DVec2::from_angle(bearing) * sin).extend(cos)
}

/// The decal is half as wide as the wall.
pub fn square(layer: Layer) -> Square {
    Square { side: if layer.is_decal { layer.size / 2.0 } else { layer.size }, middle: None }
}

impl Geometry for Wall {
    fn normal(&self, _: DVec3, bearing: f64, _: &mut Xoshiro256PlusPlus) -> Option<DVec3> {
        Some(tilted(self.tilt, bearing))
    }

    fn square(&self, layer: Layer) -> Square {
        square(layer)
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
