//! The flat region that a triangle is part of, such as a rug or a tiled floor. It does not depend on
//! how the file cuts that into meshes.

use std::collections::{BTreeSet, HashMap};

use glam::DVec3;

use super::NEARLY_PARALLEL;
use super::rays::{Space, way_out};

/// No region is followed beyond this.
const MOST_TRIANGLES: usize = 2048;
/// Two corners are one if they are within this share of an edge.
const SAME_CORNER: f64 = 1e-4;

/// Triangles with one look and one normal, which are joined at their corners.
struct FlatRegion {
    triangles: BTreeSet<u32>,
    /// Whether it is joined to a face at an angle, as on a body.
    has_fold: bool,
}

impl FlatRegion {
    fn around(space: Space, first: u32) -> Self {
        let own = space.triangle(first);
        let (normal, look) = (own.cross().normalize(), space.model.material_of(own).look);
        let tolerance = SAME_CORNER * own.longest_edge();
        let mut region = Self { triangles: BTreeSet::from([first]), has_fold: false };
        let mut waiting = vec![first];
        while let Some(index) = waiting.pop().filter(|_| region.is_whole()) {
            for corner in space.triangle(index).corners {
                for neighbour in space.near(corner, tolerance) {
                    let other = space.triangle(neighbour);
                    let is_joined =
                        other.corners.iter().any(|other| other.abs_diff_eq(corner, tolerance));
                    if !is_joined {
                        continue;
                    }
                    if other.cross().normalize().dot(normal) < NEARLY_PARALLEL {
                        region.has_fold = true;
                    } else if space.model.material_of(other).look == look
                        && region.triangles.insert(neighbour)
                    {
                        waiting.push(neighbour);
                    }
                }
            }
        }
        region
    }

    fn is_whole(&self) -> bool {
        self.triangles.len() <= MOST_TRIANGLES
    }
}

/// The areas of flat regions, by the index of a triangle. Each is worked out when it is first needed.
#[derive(Default)]
pub struct FlatAreas(HashMap<u32, f64>);

impl FlatAreas {
    pub fn around(&mut self, space: Space, index: u32) -> f64 {
        if let Some(area) = self.0.get(&index) {
            return *area;
        }
        let region = FlatRegion::around(space, index);
        let mut area: f64 =
            region.triangles.iter().map(|index| space.triangle(*index).area()).sum();
        if !region.is_whole() {
            area = area.max(space.model.surface_of(space.triangle(index)).area);
        }
        self.0.extend(region.triangles.into_iter().map(|index| (index, area)));
        area
    }
}

impl Space<'_> {
    /// Whether a triangle is part of a flat sheet, such as a rug or a poster, that does not reach out
    /// of the shell around `point`.
    pub fn is_in_an_inner_sheet(&self, index: u32, point: DVec3) -> bool {
        let region = FlatRegion::around(*self, index);
        let corners = region.triangles.iter().flat_map(|index| self.triangle(*index).corners);
        let farthest =
            corners.max_by_key(|corner| corner.distance(point).to_bits()).unwrap_or(point);
        let (direction, length) = (farthest - point).normalize_and_length();
        region.is_whole()
            && !region.has_fold
            && way_out(&self.crossings(point, direction, 0.98 * length)).is_none()
    }
}
