//! Cuts a triangle with planes.

use glam::DVec3;

use crate::model::Triangle;

/// What is left of a triangle after six planes have cut it. Rounding can add corners to the 9.
pub struct Polygon {
    corners: [DVec3; 12],
    count: usize,
}

impl Polygon {
    pub fn of(triangle: &Triangle) -> Self {
        let mut corners = [DVec3::ZERO; 12];
        corners[..3].copy_from_slice(&triangle.corners);
        Self { corners, count: 3 }
    }

    pub fn corners(&self) -> &[DVec3] {
        &self.corners[..self.count]
    }

    pub fn edges(&self) -> impl Iterator<Item = [DVec3; 2]> {
        (0..self.count).map(|at| [self.corners[at], self.corners[(at + 1) % self.count]])
    }

    /// The centre of its area, which must not be 0.
    pub fn centroid(&self) -> DVec3 {
        let first = self.corners[0];
        let (mut moment, mut area) = (DVec3::ZERO, 0.0);
        for [p, q] in self.edges().map(|edge| edge.map(|corner| corner - first)) {
            let weight = p.cross(q).length();
            moment += weight * (p + q) / 3.0;
            area += weight;
        }
        first + moment / area
    }

    /// The part where `height` is not negative.
    pub fn cut(&self, height: impl Fn(DVec3) -> f64) -> Self {
        let mut kept = Self { count: 0, ..*self };
        for [from, to] in self.edges() {
            let (a, b) = (height(from), height(to));
            let crossing = (a * b < 0.0).then(|| from.lerp(to, a / (a - b)));
            for corner in (a >= 0.0).then_some(from).into_iter().chain(crossing) {
                if let Some(slot) = kept.corners.get_mut(kept.count) {
                    *slot = corner;
                    kept.count += 1;
                }
            }
        }
        kept
    }
}
