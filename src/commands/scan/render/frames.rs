//! The frames of one view. Each pixel holds the id of a triangle.

use glam::DVec2;

use crate::commands::scan::overlaps::Role;
use crate::commands::scan::space::exact_camera::ExactCamera;
use crate::gpu::Rect;

/// One more than the index of a triangle; 0 where there is none.
pub type TriangleId = u32;

/// The pairs that are rendered together. A see-through surface must not hide the opaque pairs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PairSet {
    Opaque,
    SeeThrough,
}

impl PairSet {
    pub fn has(self, role: Role) -> bool {
        match self {
            Self::Opaque => role.in_opaque_pair,
            Self::SeeThrough => role.in_see_through_pair,
        }
    }
}

/// What is truly visible in a part of one view.
pub struct Visible {
    pub camera: ExactCamera,
    pub area: Rect,
    /// The triangles that may show there, in the order of drawing.
    pub triangles: Vec<u32>,
    /// The nearest opaque triangle of each pixel, row by row.
    pub ids: Vec<TriangleId>,
    /// The nearest see-through one, in front of that or behind it. Empty if the area has none.
    pub see_through_ids: Vec<TriangleId>,
}

/// The same pixels as the user's case draws them, with only the triangles of one set.
pub struct MovingFrames {
    pub set: PairSet,
    /// The camera moves a little from each to the next.
    pub moving: Vec<Vec<TriangleId>>,
    /// The first of them, with each tie decided the other way.
    pub other_order: Vec<TriangleId>,
    /// The first of them with only the smaller triangles of pairs with no gap, which so show even
    /// where rounding lets the larger one win every frame. Empty if the view has none.
    pub smaller_without_gap: Vec<TriangleId>,
    /// How far movement, snapping and rounding can take an edge, in pixels.
    pub margin: f64,
    /// Whether the device told apart depths that the format stores as one value.
    pub tests_more_bits: bool,
}

impl Visible {
    pub fn see_through_id(&self, index: usize) -> TriangleId {
        self.see_through_ids.get(index).copied().unwrap_or(0)
    }

    /// The centre of the pixel with this index.
    pub fn centre(&self, index: usize) -> DVec2 {
        let width = self.area.size[0] as usize;
        let in_area = DVec2::new((index % width) as f64, (index / width) as f64);
        in_area + DVec2::from(self.area.corner.map(f64::from)) + 0.5
    }

    /// The id at a position on the screen.
    pub fn id_at(&self, pixel: DVec2) -> Option<TriangleId> {
        let in_area = (pixel - DVec2::from(self.area.corner.map(f64::from))).floor();
        let size = DVec2::from(self.area.size.map(f64::from));
        let is_inside = in_area.min_element() >= 0.0 && in_area.cmplt(size).all();
        is_inside.then(|| self.ids[(in_area.y * size.x + in_area.x) as usize])
    }
}
