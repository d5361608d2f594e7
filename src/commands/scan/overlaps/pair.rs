//! Where two nearly parallel triangles lie over each other, and how far apart they are there.

use glam::DVec3;

use super::look_alike::look_alike;
use crate::commands::scan::space::NEARLY_PARALLEL;
use crate::commands::scan::space::polygon::Polygon;
use crate::model::{Model, Rounding, Triangle};

/// The cosine of 1°. Triangles this parallel overlap wherever they are close enough. Others that are
/// nearly parallel overlap only if they are close all over, as the facets of two curved shells are.
const PARALLEL: f64 = 0.999_847;
/// An overlap that is narrower than the quantisation step is a seam, unless the step is coarser
/// than this share of the larger surface's size, or than this many metres. A wider seam is seen to flicker.
const WIDEST_SEAM_SHARE: f64 = 1e-3;
const WIDEST_SEAM: f64 = 0.01;

#[derive(Clone, Copy, Debug)]
pub struct Overlap {
    pub area: f64,
    pub centre: DVec3,
    /// The mean distance between the triangles; 0 if rounding or quantisation explains it.
    pub gap: f64,
    /// Whether they are apart all over, by more than rounding, even if quantisation did that.
    pub is_parted: bool,
    pub are_opposite: bool,
    pub look_alike: bool,
}

/// The edges of a triangle, each as a unit normal that points into the triangle, and a point.
pub struct Edges(pub [(DVec3, DVec3); 3]);

impl Edges {
    pub fn of(triangle: &Triangle) -> Self {
        let normal = triangle.cross();
        let [a, b, c] = triangle.corners;
        let edge = |from: DVec3, to: DVec3| (normal.cross(to - from).normalize(), from);
        Self([edge(a, b), edge(b, c), edge(c, a)])
    }

    /// Whether `other` reaches past one of the edges by no more than rounding, as a neighbour does.
    fn shut_out(&self, other: &Triangle, rounding: Rounding) -> bool {
        self.0.iter().any(|(inward, on)| {
            other.corners.iter().all(|p| inward.dot(p - on) <= rounding.along(*inward))
        })
    }
}

/// The part of the first triangle that lies over the second.
pub fn shared_polygon([a, b]: [&Triangle; 2]) -> Polygon {
    Edges::of(b)
        .0
        .iter()
        .fold(Polygon::of(a), |part, (inward, on)| part.cut(|point| inward.dot(point - on)))
}

/// The overlap of two triangles where they are at most `reach` apart. `None` if there is none or
/// only a sliver, if they cross steeply, or if culling never leaves both.
pub fn overlap(model: &Model, [a, b]: [&Triangle; 2], reach: f64) -> Option<Overlap> {
    let normal = b.cross().normalize();
    let cosine = a.cross().normalize().dot(normal);
    let are_opposite = cosine < 0.0;
    let is_culled =
        || !model.material_of(a).is_double_sided && !model.material_of(b).is_double_sided;
    if cosine.abs() < NEARLY_PARALLEL || (are_opposite && is_culled()) {
        return None;
    }
    let surfaces = [a, b].map(|triangle| model.surface_of(triangle));
    let rounding = model.rounding_between([a, b]);
    if Edges::of(b).shut_out(a, rounding) {
        return None;
    }
    let mut polygon = shared_polygon([a, b]);
    let height = |point: DVec3| normal.dot(point - b.corners[0]);
    let widest = polygon.corners().iter().fold(0.0, |most: f64, p| most.max(height(*p).abs()));
    if widest > reach {
        if cosine.abs() < PARALLEL {
            return None;
        }
        polygon = polygon.cut(|p| reach - height(p)).cut(|p| reach + height(p));
    }

    let corners = polygon.corners();
    let first = *corners.first()?;
    let area =
        polygon.edges().map(|[p, q]| (p - first).cross(q - first)).sum::<DVec3>().length() / 2.0;

    let step = surfaces[0].step_along(normal).max(surfaces[1].step_along(normal));
    let seam =
        step.min(WIDEST_SEAM_SHARE * surfaces[0].size.max(surfaces[1].size)).min(WIDEST_SEAM);
    // The area that rounding and quantisation can add, by moving each edge outward.
    let along_edges: f64 = polygon
        .edges()
        .map(|[p, q]| rounding.along(normal.cross(q - p)) + seam * p.distance(q))
        .sum();
    if 2.0 * area <= along_edges {
        return None;
    }
    let count = corners.len() as f64;
    let rounding = rounding.along(normal);
    // Two vertices on one grid that are a whole step apart had a gap before they were quantised.
    let has_gap = widest > 0.99 * step + rounding;
    Some(Overlap {
        area,
        centre: polygon.centroid(),
        gap: if has_gap {
            corners.iter().map(|p| height(*p).abs()).sum::<f64>() / count
        } else {
            0.0
        },
        is_parted: [-1.0, 1.0]
            .iter()
            .any(|side| corners.iter().all(|p| side * height(*p) > rounding)),
        are_opposite,
        look_alike: look_alike(model, [a, b], corners, are_opposite),
    })
}

/// Two surfaces, and about how far apart they are. One pair of surfaces can have several of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PairKey {
    /// The lower index is first.
    pub surfaces: [u32; 2],
    /// The binary exponent of the gap; `None` for no gap.
    pub gap_class: Option<i32>,
}

impl PairKey {
    pub fn new([a, b]: [&Triangle; 2], gap: f64) -> Self {
        Self {
            surfaces: [a.surface.min(b.surface), a.surface.max(b.surface)],
            gap_class: Self::class_of(gap),
        }
    }

    pub fn class_of(gap: f64) -> Option<i32> {
        (gap > 0.0).then(|| gap.log2().floor() as i32)
    }
}
