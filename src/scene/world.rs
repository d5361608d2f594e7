//! Takes a case's geometry from f64 eye space to the f32 world that an engine would hold.

use glam::{DMat3, DVec3};

use super::{Constants, Quad, Vertex};
use crate::config::Case;
use crate::projection::{Camera, Curve, Pose, Ray};

/// A bound on how far f32 moves a point, as a share of its coordinates: half a unit in the last
/// place for the vertex and for the matrix, and the sums of a dot product on top.
const F32_NOISE: f64 = 4.0 * f32::EPSILON as f64;

/// A case, ready to make vertices.
#[derive(Clone, Debug)]
pub struct World {
    /// The case.
    pub case: Case,
    /// Its lens, curve and screen.
    pub camera: Camera,
    /// The eye as the device sees it: at the origin, if rendering is camera-relative.
    pose: Pose,
    basis: DMat3,
    eye_distance: f64,
}

impl World {
    /// `sampled` is the curve of the case's own shader, if it has one.
    pub fn new(case: &Case, sampled: Option<Curve>) -> Self {
        let curve = sampled.or_else(|| case.projection.curve(case.log_c.unwrap_or(1.0)));
        let eye = if case.transform.is_camera_relative() { DVec3::ZERO } else { case.pose.eye };
        Self {
            case: case.clone(),
            camera: Camera { lens: case.lens, curve, size: case.size },
            pose: Pose { eye, ..case.pose },
            basis: case.pose.basis(),
            eye_distance: eye.length(),
        }
    }

    /// The matrices and the curve's constants. Like most engines, this rounds each matrix to f32
    /// and then multiplies them.
    pub fn constants(&self) -> Constants {
        let (view, projection) =
            (self.pose.view().as_mat4(), self.case.projection_matrix().as_mat4());
        let (near, far) = (self.camera.lens.near, self.camera.lens.far);
        let (_, c, scale) =
            self.camera.curve.as_ref().map_or((0, 0.0, 0.0), |curve| curve.for_shader(near, far));
        let first = if self.case.transform.is_separate() { projection } else { projection * view };
        Constants {
            projection: first.to_cols_array(),
            view: [0, 1, 2].map(|row| view.row(row).to_array()),
            near: near as f32,
            far: far.min(f64::from(f32::MAX)) as f32,
            c: c as f32,
            scale: scale as f32,
        }
    }

    /// How far rounding can move a point that is `reach` from the eye.
    pub fn noise(&self, reach: f64) -> f64 {
        F32_NOISE * (self.eye_distance + reach)
    }

    /// The quad with these corners in eye space, and whether it is beyond the hybrid's threshold.
    pub fn quad(&self, corners: [DVec3; 4], id: u32) -> (Quad, bool) {
        let nearest = corners.iter().fold(f64::MAX, |z, corner| z.min(corner.z));
        let bound = if self.case.conservative { self.lower_bound(&corners, nearest) } else { 0 };
        let quad = corners.map(|corner| Vertex {
            position: (self.basis * corner + self.pose.eye).as_vec3().extend(1.0).to_array(),
            tag: id | bound << 8,
        });
        (quad, self.case.hybrid_threshold.is_some_and(|threshold| nearest >= threshold))
    }

    /// The quad at infinity in these directions.
    pub fn sky_quad(&self, directions: [DVec3; 4], id: u32) -> Quad {
        directions.map(|direction| Vertex {
            position: (self.basis * direction.normalize()).as_vec3().extend(0.0).to_array(),
            tag: id,
        })
    }

    /// A depth that no fragment of the quad is below, in units of 2^-24. The margins cover the
    /// rounding of the vertices and of the device's logarithm.
    fn lower_bound(&self, corners: &[DVec3; 4], nearest: f64) -> u32 {
        let reach = corners.iter().fold(0.0, |most: f64, corner| most.max(corner.length()));
        let z = (nearest - self.noise(reach)).max(self.camera.lens.near);
        let depth = self.camera.encode(&Ray::AXIS, z) - 1e-5;
        (depth.clamp(0.0, 0.999) * f64::from(1 << 24)) as u32
    }
}
