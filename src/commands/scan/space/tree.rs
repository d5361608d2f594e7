//! A bounding volume hierarchy of triangles.
//!
//! The volume of a node is the convex hull of two boxes, one around each end of its triangles. One
//! box around long, thin triangles that lie diagonally would hold all their neighbours too, and a
//! search would take quadratic time.

use std::ops::ControlFlow;

use glam::DVec3;

use crate::model::{Model, Triangle};

const LEAF_SIZE: usize = 8;

/// A box along the axes.
#[derive(Clone, Copy, Debug)]
pub struct Aabb {
    pub least: DVec3,
    pub most: DVec3,
}

impl Aabb {
    pub const EMPTY: Self = Self { least: DVec3::INFINITY, most: DVec3::NEG_INFINITY };
    pub const EVERYTHING: Self = Self { least: DVec3::NEG_INFINITY, most: DVec3::INFINITY };

    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        points
            .into_iter()
            .fold(Self::EMPTY, |all, point| all.union(Self { least: point, most: point }))
    }

    pub fn union(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }

    pub fn grown(self, by: DVec3) -> Self {
        Self { least: self.least - by, most: self.most + by }
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.least.cmple(other.most).all() && other.least.cmple(self.most).all()
    }

    pub fn centre(&self) -> DVec3 {
        self.least.midpoint(self.most)
    }

    pub fn diagonal(&self) -> f64 {
        self.least.distance(self.most)
    }

    /// The greatest value of `direction · p` in it.
    fn extent_along(&self, direction: DVec3) -> f64 {
        (direction * self.least).max(direction * self.most).element_sum()
    }
}

/// The points with `normal · p >= offset`. The normal has length 1.
#[derive(Clone, Copy, Debug)]
pub struct HalfSpace {
    normal: DVec3,
    offset: f64,
}

impl HalfSpace {
    pub fn new(inward: DVec3, on: DVec3) -> Self {
        let normal = inward.normalize_or_zero();
        Self { normal, offset: normal.dot(on) }
    }

    pub fn excludes(&self, triangle: &Triangle) -> bool {
        triangle.corners.iter().all(|corner| self.height_of(*corner) <= 0.0)
    }

    pub fn height_of(&self, point: DVec3) -> f64 {
        self.normal.dot(point) - self.offset
    }
}

/// The part of a box that lies in some half-spaces.
#[derive(Clone, Copy)]
pub struct Region<'a> {
    pub bounds: Aabb,
    pub sides: &'a [HalfSpace],
}

/// The convex hull of two boxes.
#[derive(Clone, Copy)]
struct Hull([Aabb; 2]);

impl Hull {
    fn of(triangle: &Triangle) -> Self {
        let [a, b, c] = longest_edge_first(triangle);
        let share = (c - a).dot(b - a) / a.distance_squared(b);
        let height = c - a.lerp(b, share);
        let is_near = |end: DVec3| c.distance_squared(end) <= 16.0 * height.length_squared();
        match [is_near(a), is_near(b)] {
            [true, _] if share < 0.5 => Self([Aabb::of([a, c]), Aabb::of([b])]),
            [_, true] => Self([Aabb::of([a]), Aabb::of([b, c])]),
            _ => Self([Aabb::of([a, a + height]), Aabb::of([b, b + height])]),
        }
    }

    /// Whether one of the boxes on the way from its first box to its second meets `bounds`.
    fn meets(&self, bounds: &Aabb) -> bool {
        let Self([a, b]) = self;
        if !a.union(*b).meets(bounds) {
            return false;
        }
        // How far each side of a box lies outside `bounds`, at both ends of the way.
        let outside = |own: &Aabb| [own.least - bounds.most, bounds.least - own.most];
        let (mut from, mut to) = (0f64, 1f64);
        for (start, end) in outside(a).into_iter().zip(outside(b)) {
            for (start, end) in start.to_array().into_iter().zip(end.to_array()) {
                if start > 0.0 {
                    from = from.max(start / (start - end));
                } else if end > 0.0 {
                    to = to.min(start / (start - end));
                }
            }
        }
        from <= to + 1e-9
    }

    fn union(self, Self([c, d]): Self) -> Self {
        let Self([a, b]) = self;
        let apart = |x: Aabb, y: Aabb| x.centre().distance_squared(y.centre());
        if apart(a, c) + apart(b, d) <= apart(a, d) + apart(b, c) {
            Self([a.union(c), b.union(d)])
        } else {
            Self([a.union(d), b.union(c)])
        }
    }
}

fn longest_edge_first(triangle: &Triangle) -> [DVec3; 3] {
    let [a, b, c] = triangle.corners;
    let [ab, bc, ca] = [a.distance_squared(b), b.distance_squared(c), c.distance_squared(a)];
    if ab >= bc && ab >= ca {
        [a, b, c]
    } else if bc >= ca {
        [b, c, a]
    } else {
        [c, a, b]
    }
}

/// Node n has the children 2n + 1 and 2n + 2, each with half of its part of `order`.
pub struct Tree {
    order: Vec<u32>,
    hulls: Vec<Hull>,
    /// A search finds only the triangles that are enabled, and skips the nodes that have none.
    is_node_enabled: Vec<bool>,
    is_enabled: Vec<bool>,
    /// How far any triangle has been moved since the tree was built.
    pub slack: f64,
}

impl Tree {
    /// With all of `triangles` enabled.
    pub fn new(model: &Model, triangles: impl Iterator<Item = u32>) -> Self {
        let with_key = |index: u32| {
            let [a, b, _] = longest_edge_first(&model.triangles[index as usize]);
            (a.midpoint(b), index)
        };
        let mut keyed: Vec<_> = triangles.map(with_key).collect();
        let nodes = 2 * keyed.len().div_ceil(LEAF_SIZE).next_power_of_two();
        let mut hulls = vec![Hull([Aabb::EMPTY; 2]); nodes];
        if !keyed.is_empty() {
            build(model, &mut keyed, 0, &mut hulls);
        }
        let order: Vec<_> = keyed.into_iter().map(|(_, index)| index).collect();
        let is_node_enabled = vec![!order.is_empty(); nodes];
        Self { is_enabled: vec![true; order.len()], is_node_enabled, order, hulls, slack: 0.0 }
    }

    /// Disables every triangle of a tree that has them all, and gives the slot of each.
    pub fn disable_all(&mut self) -> Vec<u32> {
        self.is_enabled.fill(false);
        self.is_node_enabled.fill(false);
        let mut slots = vec![0; self.order.len()];
        (0..).zip(&self.order).for_each(|(slot, index)| slots[*index as usize] = slot);
        slots
    }

    pub fn enable(&mut self, slot: u32) {
        let slot = slot as usize;
        self.is_enabled[slot] = true;
        let mut node = 0;
        let mut part = 0..self.order.len();
        self.is_node_enabled[node] = true;
        while part.len() > LEAF_SIZE {
            let middle = part.start + part.len() / 2;
            (node, part) = if slot < middle {
                (2 * node + 1, part.start..middle)
            } else {
                (2 * node + 2, middle..part.end)
            };
            self.is_node_enabled[node] = true;
        }
    }

    /// Calls `found` with the triangles that may reach into `region`, and some near them.
    pub fn search<B>(&self, region: Region, found: impl FnMut(u32) -> ControlFlow<B>) -> Option<B> {
        let bounds = region.bounds.grown(DVec3::splat(self.slack));
        let reaches = |Hull([a, b]): &Hull| {
            let is_inside = |side: &HalfSpace| {
                a.extent_along(side.normal).max(b.extent_along(side.normal)) + self.slack
                    >= side.offset
            };
            a.union(*b).meets(&bounds) && region.sides.iter().all(is_inside)
        };
        self.visit(reaches, found)
    }

    /// The same, for every one of them.
    pub fn for_each(&self, region: Region, mut found: impl FnMut(u32)) {
        self.search::<()>(region, |index| {
            found(index);
            ControlFlow::Continue(())
        });
    }

    /// The same for a box that is small beside the triangles.
    pub fn for_each_around(&self, bounds: Aabb, mut found: impl FnMut(u32)) {
        let bounds = bounds.grown(DVec3::splat(self.slack));
        let each = |index| {
            found(index);
            ControlFlow::<()>::Continue(())
        };
        self.visit(|hull| hull.meets(&bounds), each);
    }

    /// The same for the triangles near the segment from `start` along `way`.
    pub fn along<B>(
        &self,
        start: DVec3,
        way: DVec3,
        found: impl FnMut(u32) -> ControlFlow<B>,
    ) -> Option<B> {
        let inverse = way.map(|part| if part == 0.0 { f64::MIN_POSITIVE } else { part }).recip();
        let pad = DVec3::splat(self.slack + 1e-9 * way.length());
        let is_hit = |Hull([a, b]): &Hull| {
            let bounds = a.union(*b).grown(pad);
            let [enter, leave] =
                [bounds.least, bounds.most].map(|corner| (corner - start) * inverse);
            enter.min(leave).max_element().max(0.0) <= enter.max(leave).min_element().min(1.0)
        };
        self.visit(is_hit, found)
    }

    fn visit<B>(
        &self,
        is_wanted: impl Fn(&Hull) -> bool,
        mut found: impl FnMut(u32) -> ControlFlow<B>,
    ) -> Option<B> {
        // The tree has fewer than 32 levels, and the stack holds one node of each.
        let mut stack = [(0, 0, self.order.len()); 33];
        let mut height = 1;
        while height > 0 {
            height -= 1;
            let (node, start, end) = stack[height];
            if !self.is_node_enabled[node] || !is_wanted(&self.hulls[node]) {
                continue;
            }
            if end - start > LEAF_SIZE {
                let middle = start + (end - start) / 2;
                stack[height] = (2 * node + 2, middle, end);
                stack[height + 1] = (2 * node + 1, start, middle);
                height += 2;
                continue;
            }
            for slot in (start..end).filter(|slot| self.is_enabled[*slot]) {
                if let ControlFlow::Break(value) = found(self.order[slot]) {
                    return Some(value);
                }
            }
        }
        None
    }
}

/// Sorts `part` into its subtree, and fills in the hulls of that.
fn build(model: &Model, part: &mut [(DVec3, u32)], node: usize, hulls: &mut [Hull]) {
    if part.len() <= LEAF_SIZE {
        let own = part.iter().map(|(_, index)| Hull::of(&model.triangles[*index as usize]));
        hulls[node] = own.reduce(Hull::union).unwrap_or(hulls[node]);
        return;
    }
    let keys = Aabb::of(part.iter().map(|(key, _)| *key));
    let axis = (keys.most - keys.least).max_position();
    let middle = part.len() / 2;
    part.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (first, second) = part.split_at_mut(middle);
    build(model, first, 2 * node + 1, hulls);
    build(model, second, 2 * node + 2, hulls);
    hulls[node] = hulls[2 * node + 1].union(hulls[2 * node + 2]);
}
