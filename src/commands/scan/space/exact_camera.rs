//! What a camera sees, in f64: the truth that rendered pixels are held against.

use glam::{DMat3, DVec2, DVec3, Vec3Swizzles};

use crate::commands::scan::space::HalfSpace;
use crate::commands::scan::space::polygon::Polygon;
use crate::gpu::Rect;
use crate::input::Case;
use crate::model::{Model, Triangle};
use crate::projection::Lens;

#[derive(Clone, Debug)]
pub struct ExactCamera {
    pub eye: DVec3,
    pub lens: Lens,
    /// From directions in the world to eye space.
    to_eye: DMat3,
    /// Half of the image, in pixels.
    half: DVec2,
}

/// Where the ray of a pixel meets the plane of a triangle.
#[derive(Clone, Copy, Debug)]
pub struct Hit {
    /// The distance along the view axis.
    pub z: f64,
    /// Its change from one pixel to the next, in x and in y.
    pub slope: DVec2,
    /// The pixels from there to the triangle's nearest edge; negative outside the triangle.
    pub inside: f64,
}

/// A triangle's corners on the screen: x and y in pixels times w, and w; and their distances.
#[derive(Clone, Copy, Debug)]
pub struct Projected {
    corners: [DVec3; 3],
    pub distances: DVec3,
}

impl ExactCamera {
    pub fn new(case: &Case) -> Self {
        let camera = &case.camera;
        let to_eye = camera.pose.basis().transpose();
        Self { eye: camera.pose.eye, lens: camera.lens, to_eye, half: camera.half_size() }
    }

    /// The directions of eye space in the world: right, up and forward.
    pub fn axes(&self) -> [DVec3; 3] {
        [0, 1, 2].map(|axis| self.to_eye.row(axis))
    }

    /// The distance of `point` along the view axis.
    pub fn distance(&self, point: DVec3) -> f64 {
        self.to_eye.row(2).dot(point - self.eye)
    }

    fn project_point(&self, point: DVec3) -> (DVec3, f64) {
        let in_eye = self.to_eye * (point - self.eye);
        let clip = self.lens.project(in_eye);
        (((clip.xy() + clip.z) * self.half).extend(clip.z), in_eye.z)
    }

    /// Where `point` is on the screen, if it is in front of the eye.
    pub fn pixel_of(&self, point: DVec3) -> Option<DVec2> {
        let (clip, _) = self.project_point(point);
        (clip.z > 0.0).then(|| clip.xy() / clip.z)
    }

    /// The point at distance `z` that `pixel` shows.
    pub fn point_at(&self, pixel: DVec2, z: f64) -> DVec3 {
        self.eye + self.to_eye.transpose_mul_vec3(self.lens.ray(pixel / self.half - 1.0).at(z))
    }

    /// The tangents of the angles between the view axis and the ray of `pixel`, in x and in y.
    pub fn tangents(&self, pixel: DVec2) -> DVec2 {
        self.lens.ray(pixel / self.half - 1.0).direction.xy()
    }

    /// The shorter side of a pixel at distance `z`.
    pub fn pixel_size(&self, z: f64) -> f64 {
        let at = |pixel: DVec2| self.lens.ray(pixel / self.half).at(z);
        at(DVec2::ZERO).distance(at(DVec2::X)).min(at(DVec2::ZERO).distance(at(DVec2::Y)))
    }

    /// The pixels that the model's diagonal would span at its centre.
    pub fn diagonal_in_pixels(&self, model: &Model) -> f64 {
        model.diagonal() / self.pixel_size(self.eye.distance(model.centre()))
    }

    pub fn whole_image(&self) -> Rect {
        Rect { corner: [0, 0], size: (2.0 * self.half).as_uvec2().into() }
    }

    /// Whether `point` is between the planes, and well inside the image.
    pub fn shows_well(&self, point: DVec3) -> bool {
        let is_inside = |pixel: DVec2| (pixel - self.half).abs().cmplt(0.8 * self.half).all();
        (self.lens.near..self.lens.far).contains(&self.distance(point))
            && self.pixel_of(point).is_some_and(is_inside)
    }

    /// The half-spaces that hold what `area` shows up to the distance `range`, with a pixel to spare.
    pub fn sides(&self, area: Rect, range: f64) -> [HalfSpace; 6] {
        let from = DVec2::from(area.corner.map(f64::from)) - 1.0;
        let to = from + DVec2::from(area.size.map(f64::from)) + 2.0;
        let ray = |pixel: DVec2| {
            let ray = self.lens.ray(pixel / self.half - 1.0);
            [ray.at(0.0), ray.at(1.0)].map(|point| self.to_eye.transpose_mul_vec3(point))
        };
        let inside = ray(from.midpoint(to))[1];
        let corners = [from, from.with_x(to.x), to, from.with_y(to.y)].map(ray);
        let [a, b, c, d] = [0, 1, 2, 3].map(|at| {
            let [start, end] = corners[at];
            let normal = (end - start).cross(corners[(at + 1) % 4][1] - end);
            HalfSpace::new(normal * normal.dot(inside - start).signum(), self.eye + start)
        });
        let forward = self.to_eye.row(2);
        let end = range.min(self.lens.far).min(f64::from(f32::MAX));
        [
            a,
            b,
            c,
            d,
            HalfSpace::new(forward, self.eye + forward * self.lens.near),
            HalfSpace::new(-forward, self.eye + forward * end),
        ]
    }

    pub fn project(&self, corners: [DVec3; 3]) -> Projected {
        let [a, b, c] = corners.map(|corner| self.project_point(corner));
        Projected { corners: [a.0, b.0, c.0], distances: DVec3::new(a.1, b.1, c.1) }
    }

    /// The direction from `point` to the eye, of any length.
    pub fn toward_eye(&self, point: DVec3) -> DVec3 {
        if self.lens.perspective { self.eye - point } else { -self.to_eye.row(2) }
    }

    /// Whether back-face culling keeps `triangle`.
    pub fn keeps(&self, model: &Model, triangle: &Triangle) -> bool {
        triangle.cross().dot(self.toward_eye(triangle.corners[0])) > 0.0
            || model.material_of(triangle).is_double_sided
    }

    /// The least and the greatest distance of a box along the view axis.
    pub fn range_of_box(&self, bounds: [DVec3; 2]) -> [f64; 2] {
        let middle = self.distance(bounds[0].midpoint(bounds[1]));
        let half = self.to_eye.row(2).abs().dot(bounds[1] - bounds[0]) / 2.0;
        [middle - half, middle + half]
    }

    /// False if the box lies wholly outside one plane of the frustum.
    pub fn sees_box(&self, bounds: [DVec3; 2]) -> bool {
        let corners = box_corners(bounds).map(|corner| self.project_point(corner).0);
        let is_beside = |axis: usize| {
            corners.iter().all(|corner| corner[axis] < 0.0)
                || corners.iter().all(|corner| corner[axis] > 2.0 * self.half[axis] * corner.z)
        };
        let [nearest, farthest] = self.range_of_box(bounds);
        nearest <= self.lens.far && farthest >= self.lens.near && !is_beside(0) && !is_beside(1)
    }

    /// The least distance of anything of `model` that is drawn, or `limit` if that is less.
    pub fn nearest_drawn(&self, model: &Model, limit: f64) -> f64 {
        model.triangles.iter().fold(limit, |nearest, triangle| {
            let is_nearer = triangle.corners.iter().any(|corner| self.distance(*corner) < nearest);
            if !is_nearer || !self.keeps(model, triangle) {
                return nearest;
            }
            let mut inside = Polygon::of(triangle).cut(|p| self.distance(p) - self.lens.near);
            for axis in 0..2 {
                inside = inside.cut(|p| self.project_point(p).0[axis]).cut(|p| {
                    let (clip, _) = self.project_point(p);
                    2.0 * self.half[axis] * clip.z - clip[axis]
                });
            }
            inside.corners().iter().map(|corner| self.distance(*corner)).fold(nearest, f64::min)
        })
    }

    /// The first and the last pixel whose centre is within `slack` pixels of the rectangle around
    /// `triangle`. `None` if there is no such pixel, or if the triangle is clipped.
    pub fn pixels_around(&self, triangle: &Projected, slack: f64) -> Option<[DVec2; 2]> {
        let Projected { corners, distances } = triangle;
        if distances.max_element() < self.lens.near || distances.min_element() > self.lens.far {
            return None;
        }
        let last = 2.0 * self.half - 1.0;
        if corners.iter().any(|corner| corner.z <= 0.0) {
            return Some([DVec2::ZERO, last]);
        }
        let [a, b, c] = corners.map(|corner| corner.xy() / corner.z - 0.5);
        let from = (a.min(b).min(c) - slack).max(DVec2::ZERO);
        let to = (a.max(b).max(c) + slack).min(last);
        // These casts round down, and are much faster than `floor` where the processor is old.
        let floor = |value: DVec2| value.as_uvec2().as_dvec2();
        let is_on_screen = from.cmple(to).all();
        let [from, to] = [last - floor(last - from), floor(to)];
        (is_on_screen && from.cmple(to).all()).then_some([from, to])
    }
}

pub fn box_corners([least, most]: [DVec3; 2]) -> [DVec3; 8] {
    let corner =
        |bits: usize| DVec3::select([1, 2, 4].map(|bit| bits & bit != 0).into(), most, least);
    std::array::from_fn(corner)
}

impl Projected {
    /// `None` if the triangle is seen edge-on.
    pub fn hit(&self, pixel: DVec2) -> Option<Hit> {
        let [a, b, c] =
            self.corners.map(|corner| (corner.xy() - pixel * corner.z).extend(corner.z));
        // Each edge as a function of the screen: its change in x and in y, and its value at
        // `pixel`. The values are proportional to the barycentric coordinates.
        let edges = [b.cross(c), c.cross(a), a.cross(b)];
        let sum: DVec3 = edges.iter().sum();
        let weighted = DMat3::from_cols(edges[0], edges[1], edges[2]) * self.distances;
        let z = weighted.z / sum.z;
        let to_edges = edges.map(|edge| edge.z * sum.z.signum() / edge.xy().length());
        z.is_finite().then(|| Hit {
            z,
            slope: (weighted.xy() - sum.xy() * z) / sum.z,
            inside: to_edges[0].min(to_edges[1]).min(to_edges[2]),
        })
    }
}
