//! Surfaces that cross. Parallel quads are rendered, and the band follows from their safe gap.

use glam::DVec3;
use rand::rngs::Xoshiro256PlusPlus;

use super::{Geometry, Layer, Square, wall};
use crate::input::{Crossing, Lines};

impl Geometry for Crossing {
    fn normal(&self, _: DVec3, bearing: f64, _: &mut Xoshiro256PlusPlus) -> Option<DVec3> {
        Some(wall::tilted(self.tilt, bearing))
    }

    fn square(&self, layer: Layer) -> Square {
        wall::square(layer)
    }

    fn lines(&self) -> Option<Lines> {
        None
    }

    /// With the safe gap, this is the band that flickers: it has two sides, but the usual error is
    /// half of the worst.
    fn band(&self, gap: f64) -> Option<f64> {
        Some(gap / self.angle.to_radians().sin())
    }

    fn fighting_caveat(&self) -> Option<&'static str> {
        Some("these shares are of parallel quads at this gap, not of surfaces that cross")
    }
}
