//! The points of an overlap that an eye is looked for, and from how far each should be seen.

use glam::DVec3;

use super::eye::Target;
use crate::commands::scan::overlaps::pair::shared_polygon;
use crate::commands::scan::overlaps::{PairOverlap, Piece};
use crate::commands::scan::space::rays::Space;
use crate::commands::scan::viewing::distance_of_overlap;
use crate::model::Triangle;

/// The most points of one pair, and the most that are added to the centre of one piece.
const MOST_POINTS: usize = 256;
const MOST_POINTS_OF_A_PIECE: usize = 64;

/// The centroid of the overlap with the piece that holds it, if one does.
pub fn centroid<'a>(space: Space, pair: &'a PairOverlap) -> Option<(DVec3, &'a Piece)> {
    let centroid = pair.centroid();
    let holds_centroid = |piece: &&Piece| {
        piece.triangles.iter().map(|index| space.triangle(*index)).all(|triangle| {
            let height = triangle.cross().normalize().dot(centroid - triangle.corners[0]).abs();
            height <= 2.0 * piece.overlap.gap + 1e-3 * pair.area.sqrt()
                && triangle.weights(centroid).min_element() >= -1e-9
        })
    };
    pair.pieces.iter().find(holds_centroid).map(|piece| (centroid, piece))
}

/// Points that are spread over the overlap, about one for each `spacing` squared. Its centroid is
/// first, since that does not depend on how the faces are cut into triangles.
pub fn points<'a>(space: Space, pair: &'a PairOverlap, spacing: f64) -> Vec<(DVec3, &'a Piece)> {
    let mut points = Vec::from_iter(centroid(space, pair));

    let mut pieces: Vec<_> = pair.pieces.iter().collect();
    pieces.sort_by(|a, b| b.overlap.area.total_cmp(&a.overlap.area));
    let count = ((4.0 * pair.area / (spacing * spacing)) as usize).clamp(4, MOST_POINTS);
    points.extend(pieces.iter().take(count).map(|piece| (piece.overlap.centre, *piece)));
    // Something can stand on the centre of a large piece.
    let area_of_a_point = (pair.area / count as f64).max(spacing * spacing / 4.0);
    for piece in pieces {
        let more = ((piece.overlap.area / area_of_a_point) as usize).min(MOST_POINTS_OF_A_PIECE);
        if more < 2 {
            break;
        }
        let polygon = shared_polygon(piece.triangles.map(|index| space.triangle(index)));
        let edges: Vec<_> = polygon.edges().collect();
        for (step, [from, to]) in edges.iter().cycle().take(more).enumerate() {
            // Multiples of the golden ratio spread evenly.
            let on_edge = from.lerp(*to, (0.5 + 0.618_034 * step as f64).fract());
            let outward = 0.97 * (1.0 - step as f64 / more as f64).sqrt();
            points.push((piece.overlap.centre.lerp(on_edge, outward), piece));
        }
    }
    points
}

/// `point` from each side on which both faces of `piece` are drawn. Their front is first.
pub fn sides(space: Space, point: DVec3, piece: &Piece, ordinary_distance: f64) -> Vec<Target> {
    let model = space.model;
    let mut triangles = piece.triangles.map(|index| space.triangle(index));
    triangles.sort_by_key(|triangle| model.material_of(triangle).is_double_sided);
    let mut normal = triangles[0].cross().normalize();
    let has_two_sides = model.material_of(triangles[0]).is_double_sided;
    if has_two_sides && piece.overlap.are_opposite && normal.dot(model.up()) < 0.0 {
        normal = -normal;
    }
    let height = |triangle: &Triangle| {
        triangle.cross().normalize().dot(point - triangle.corners[0]).abs()
            + model.rounding(triangle).along(normal)
    };
    let thickness = 1.1 * height(triangles[0]).max(height(triangles[1]));
    let side = |normal| Target {
        point,
        normal,
        triangles: piece.triangles,
        thickness,
        ordinary_distance,
        turn: 0.0,
    };
    [side(normal)].into_iter().chain(has_two_sides.then(|| side(-normal))).collect()
}

/// The distance from which the part of `pair` around `target` should be seen.
pub fn distance(pair: &PairOverlap, piece: &Piece, target: &Target) -> f64 {
    let kept: f64 = pair.pieces.iter().map(|piece| piece.overlap.area).sum();
    // Two merged meshes can overlap in many small places, far apart. Only those nearby count.
    let mut area = pair.area;
    for _ in 0..2 {
        let is_near =
            |other: &&Piece| other.overlap.centre.distance_squared(target.point) <= 4.0 * area;
        let near: f64 = pair.pieces.iter().filter(is_near).map(|other| other.overlap.area).sum();
        area = (near * pair.area / kept).max(piece.overlap.area);
    }
    distance_of_overlap(area, target.ordinary_distance)
}
