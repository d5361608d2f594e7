//! The size of the object that a triangle belongs to: all that touches it, and all that touches that.
//! It does not depend on how the file cuts the object into meshes, or on what else is in the file.

use glam::DVec3;

use super::rays::Space;
use super::{Aabb, Region};
use crate::commands::scan::viewing::{DISTANCE_IN_DIAGONALS, ORDINARY_DISTANCE};

/// Triangles touch if they come within this share of their size.
const TOUCHING: f64 = 0.05;

pub struct ObjectSizes {
    /// No object is followed beyond this size.
    limit: f64,
    /// For each triangle; 0 where it is not known yet.
    known: Vec<f32>,
}

/// Sizes are rounded up to `limit` divided by a power of √2, so that a search can end early.
fn rounded_up(size: f64, limit: f64) -> f64 {
    limit / 2f64.powf((2.0 * (limit / size).log2()).floor().max(0.0) / 2.0)
}

impl ObjectSizes {
    pub fn new(triangles: usize, limit: f64) -> Self {
        Self { limit, known: vec![0.0; triangles] }
    }

    /// With the limit beyond which a larger object is not looked at from farther away.
    pub fn up_to_the_ordinary_distance(triangles: usize) -> Self {
        Self::new(triangles, ORDINARY_DISTANCE / DISTANCE_IN_DIAGONALS)
    }

    /// The diagonal of the object that has these triangles, up to the limit.
    pub fn of(&mut self, space: Space, triangles: [u32; 2]) -> f64 {
        const VISITED: f32 = -1.0;
        let largest = rounded_up(space.model.diagonal(), self.limit);
        let mut visited = Vec::new();
        let mut waiting = triangles.to_vec();
        let mut bounds = Aabb::EMPTY;
        let mut size: f64 = 0.0;
        while let Some(index) = waiting.pop().filter(|_| size < 0.99 * largest) {
            match std::mem::replace(&mut self.known[index as usize], VISITED) {
                VISITED => continue,
                // The size of the rest of this object is known already.
                known if known > 0.0 => {
                    visited.push(index);
                    size = size.max(known.into());
                    continue;
                }
                _ => visited.push(index),
            }
            let triangle = space.triangle(index);
            let own = Aabb::of(triangle.corners);
            bounds = bounds.union(own);
            size = size.max(rounded_up(bounds.diagonal(), self.limit));
            let around = own.grown(DVec3::splat(TOUCHING * own.diagonal()));
            let touches = |other: u32| {
                let other = space.triangle(other);
                let from_plane =
                    other.cross().normalize().dot(around.centre() - other.corners[0]).abs();
                Aabb::of(other.corners).meets(&around) && 2.0 * from_plane <= around.diagonal()
            };
            if size < 0.99 * largest {
                space.tree.for_each(Region { bounds: around, sides: &[] }, |other| {
                    waiting.extend(
                        (self.known[other as usize] != VISITED && touches(other)).then_some(other),
                    );
                });
            }
        }
        visited.iter().for_each(|index| self.known[*index as usize] = size as f32);
        f64::from(size as f32)
    }
}
