//! Finds the small parts of a large overlap that are not covered, such as paving beside a house
//! that stands on the rest of it.

use glam::DVec3;

use super::targets;
use crate::commands::scan::overlaps::pair::shared_polygon;
use crate::commands::scan::overlaps::{PairOverlap, Piece};
use crate::commands::scan::space::rays::Space;
use crate::commands::scan::viewing::SIDE_SHARE;

/// The points are this many times the side of a failing fault apart, if there are then no more
/// than the most of one pair.
const SPACING: f64 = 2.0;
const MOST_POINTS_OF_A_PAIR: usize = 16_384;
/// The most points of one model. Each takes one ray.
pub const MOST_POINTS: usize = 16 * MOST_POINTS_OF_A_PAIR;
/// An eye is looked for at no more than this many of the open points.
const MOST_OPEN_POINTS: usize = 32;

/// The part of an overlap that has free space in front of it.
#[derive(Default)]
pub struct OpenPart<'a> {
    pub points: Vec<(DVec3, &'a Piece)>,
    pub area: f64,
}

/// Takes the points that it tries off `points_left`. It tries none unless they are more than `tried`.
pub fn find<'a>(
    space: Space,
    pair: &'a PairOverlap,
    ordinary_distance: f64,
    tried: usize,
    points_left: &mut usize,
) -> OpenPart<'a> {
    let area: f64 = pair.pieces.iter().map(|piece| piece.overlap.area).sum();
    let spacing = SPACING * SIDE_SHARE * ordinary_distance;
    let count =
        ((area / (spacing * spacing)) as usize).min(MOST_POINTS_OF_A_PAIR.min(*points_left));
    if count <= tried {
        return OpenPart::default();
    }
    *points_left -= count;
    let area_of_a_point = area / count as f64;
    let mut open = spread(space, pair, area_of_a_point);
    open.retain(|(point, piece)| {
        let sides = targets::sides(space, *point, piece, ordinary_distance);
        sides.iter().any(|side| side.is_open(space))
    });
    let area = open.len() as f64 * area_of_a_point;
    let step = open.len().div_ceil(MOST_OPEN_POINTS).max(1);
    OpenPart { points: open.into_iter().step_by(step).collect(), area }
}

fn spread<'a>(
    space: Space,
    pair: &'a PairOverlap,
    area_of_a_point: f64,
) -> Vec<(DVec3, &'a Piece)> {
    let mut points = Vec::new();
    let mut points_due = 0.0;
    for piece in &pair.pieces {
        let polygon = shared_polygon(piece.triangles.map(|index| space.triangle(index)));
        let Some((first, others)) = polygon.corners().split_first() else { continue };
        for corners in others.windows(2) {
            let [a, b] = [corners[0] - *first, corners[1] - *first];
            points_due += 0.5 * a.cross(b).length() / area_of_a_point;
            while points.len() < (points_due as usize).min(MOST_POINTS_OF_A_PAIR) {
                // Multiples of these two numbers spread evenly over a square: the R2 sequence.
                let [u, v] = [0.754_877_666, 0.569_840_291]
                    .map(|step| (0.5 + step * (points.len() + 1) as f64).fract());
                let [u, v] = if u + v > 1.0 { [1.0 - u, 1.0 - v] } else { [u, v] };
                points.push((*first + u * a + v * b, piece));
            }
        }
    }
    points
}
