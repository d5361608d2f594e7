//! Surfaces with a size in the world, as an engine draws them: a wall or the ground in one quad,
//! with a smaller decal in front. They reach off the screen and behind the eye, so the device's
//! clipper cuts them.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::Trial;
use super::subject::{Layer, Square};
use crate::input::Subject;

/// The signs of a quad's corners, in order around its edge.
pub const CORNERS: [(f64, f64); 4] = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)];

/// One layer of a trial, in eye space.
pub struct Surface<'a> {
    pub trial: &'a Trial,
    pub subject: Subject,
    /// The side of the rear surface.
    pub size: f64,
    pub layer: u32,
    pub is_decal: bool,
    /// The point of this layer in the middle of the trial's patch.
    pub judged: DVec3,
    /// How far the layer must reach around that point to cover the patch.
    pub reach: f64,
}

impl Surface<'_> {
    pub fn corners(&self) -> [DVec3; 4] {
        let Self { trial, subject, size, layer, is_decal, judged, reach } = *self;
        // All layers have one heading, and each has its own place.
        let heading = Xoshiro256PlusPlus::seed_from_u64(!trial.shape).random::<f64>() * TAU;
        let mut random = Xoshiro256PlusPlus::seed_from_u64(trial.shape ^ u64::from(layer));
        let shift = DVec2::new(random.random_range(-1.0..1.0), random.random_range(-1.0..1.0));
        let (sin, cos) = heading.sin_cos();
        let (a, b) = trial.normal.any_orthonormal_pair();
        let u = a * cos + b * sin;
        let v = b * cos - a * sin;

        let below_the_eye = -DVec2::new(judged.dot(u), judged.dot(v));
        let Square { side, middle } =
            subject.geometry().square(Layer { size, is_decal, below_the_eye, shift });
        // A surface that is too small on the screen to cover the patch is made larger.
        let half = (side / 2.0).max(1.25 * reach);
        let room = DVec2::splat(half - reach);
        let middle = match middle {
            Some(wanted) if wanted.abs().cmple(room).all() => wanted,
            // A cell of ground that is not the one below the eye, or a wall, or a decal.
            _ => shift * room.min(DVec2::splat(size / 4.0).max(0.2 * room)),
        };
        CORNERS.map(|(x, y)| judged + u * (middle.x + x * half) + v * (middle.y + y * half))
    }
}
