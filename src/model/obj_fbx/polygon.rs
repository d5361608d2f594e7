//! Cuts a polygon with very many corners into triangles, most of them small.
//!
//! ufbx and earcut make a fan of a convex one. The long, thin triangles of two fans cross in so many
//! places that the search for overlaps takes quadratic time.

use glam::{DVec2, DVec3};

/// Ears are clipped all around while one round takes at least this share of the corners.
const LEAST_SHARE_OF_A_ROUND: f64 = 0.1;

/// Clips every other corner of `outline` that is an ear, and gives the corners that are left.
fn clip_ears(points: &[DVec2], outline: &[u32], triangles: &mut Vec<[u32; 3]>) -> Vec<u32> {
    let count = outline.len();
    let around = |at: usize| [count - 1, 0, 1].map(|step| outline[(at + step) % count]);
    let is_left_of = |from: u32, to: u32, point: u32| {
        let [from, to, point] = [from, to, point].map(|index| points[index as usize]);
        (to - from).perp_dot(point - from)
    };
    let is_convex = |[a, b, c]: [u32; 3]| is_left_of(a, b, c) > 0.0;
    // Only these can lie in an ear.
    let x = |index: &u32| points[*index as usize].x;
    let mut others: Vec<_> =
        (0..count).filter(|at| !is_convex(around(*at))).map(|at| outline[at]).collect();
    others.sort_by(|a, b| x(a).total_cmp(&x(b)));
    let is_empty = |ear @ [a, b, c]: [u32; 3]| {
        let [least, most] = [f64::min, f64::max].map(|pick| pick(pick(x(&a), x(&b)), x(&c)));
        let beside = others[others.partition_point(|own| x(own) < least)..].iter();
        let is_inside = |point: u32| {
            [[a, b], [b, c], [c, a]].iter().all(|[from, to]| is_left_of(*from, *to, point) >= 0.0)
        };
        !beside.take_while(|own| x(own) <= most).any(|own| !ear.contains(own) && is_inside(*own))
    };

    let mut left = vec![outline[0]];
    for at in 1..count {
        let ear = around(at);
        if left.last() == Some(&ear[0]) && is_convex(ear) && is_empty(ear) {
            triangles.push(ear);
        } else {
            left.push(ear[1]);
        }
    }
    left
}

/// The triangles as indices of `corners`, with the front of the polygon. Empty if it has no area.
pub fn triangulate(corners: &[DVec3]) -> Vec<[u32; 3]> {
    let from_first: Vec<_> = corners.iter().map(|corner| corner - corners[0]).collect();
    let normal: DVec3 = from_first.array_windows().map(|[a, b]| a.cross(*b)).sum();
    let Some(normal) = normal.try_normalize() else { return Vec::new() };
    // Seen along these axes, the polygon runs counter-clockwise.
    let right = normal.any_orthonormal_vector();
    let up = normal.cross(right);
    let points: Vec<_> =
        from_first.iter().map(|own| DVec2::new(own.dot(right), own.dot(up))).collect();

    let mut triangles = Vec::new();
    let mut outline: Vec<u32> = (0..corners.len() as u32).collect();
    while outline.len() > 8 {
        let before = outline.len() as f64;
        outline = clip_ears(&points, &outline, &mut triangles);
        if outline.len() as f64 > (1.0 - LEAST_SHARE_OF_A_ROUND) * before {
            break;
        }
    }
    let mut indices: Vec<u32> = Vec::new();
    let flat = outline.iter().map(|index| points[*index as usize].to_array());
    earcut::Earcut::new().earcut(flat, &[], &mut indices);
    triangles.extend(indices.as_chunks().0.iter().map(|triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|at| outline[at as usize]);
        let [p, q, r] = [a, b, c].map(|index| points[index as usize]);
        if (q - p).perp_dot(r - p) < 0.0 { [a, c, b] } else { [a, b, c] }
    }));
    triangles
}
