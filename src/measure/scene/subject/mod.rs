//! The geometry in which the scenes differ. Each scene has one file.

mod crossing;
mod ground;
mod lines;
mod sky;
mod wall;

use glam::{DVec2, DVec3};
use rand::rngs::Xoshiro256PlusPlus;

use crate::input::{Lines, Subject};

/// A square in the plane of a layer.
pub struct Square {
    pub side: f64,
    /// Where its middle would best lie, relative to the judged point; `None` for anywhere.
    pub middle: Option<DVec2>,
}

/// What decides the square of one layer, if the surfaces have a size in the world.
#[derive(Clone, Copy)]
pub struct Layer {
    /// The side of the rear surface.
    pub size: f64,
    pub is_decal: bool,
    /// The point of the layer that is nearest to the eye, relative to the judged point.
    pub below_the_eye: DVec2,
    /// Random, from -1 to 1.
    pub shift: DVec2,
}

/// No method has a default, so that a new scene must answer each.
pub trait Geometry {
    /// The normal in eye space of the layers that are judged at `point`. `bearing` is a random
    /// angle in radians. `None` if the scene cannot be seen there.
    fn normal(&self, point: DVec3, bearing: f64, random: &mut Xoshiro256PlusPlus) -> Option<DVec3>;

    fn square(&self, layer: Layer) -> Square;

    /// If the nearest layer is a line.
    fn lines(&self) -> Option<Lines>;

    /// If the surfaces cross: the width over which they part by `gap`.
    fn band(&self, gap: f64) -> Option<f64>;

    /// Where the rows of fighting.csv are not of this scene itself.
    fn fighting_caveat(&self) -> Option<&'static str>;
}

impl Subject {
    pub fn geometry(&self) -> &dyn Geometry {
        match self {
            Self::Wall(wall) => wall,
            Self::Ground(ground) => ground,
            Self::Sky(sky) => sky,
            Self::Lines(lines) => lines,
            Self::Crossing(crossing) => crossing,
        }
    }
}
