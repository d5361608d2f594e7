//! Takes a case's geometry from f64 eye space to the f32 world that an engine would hold.

use glam::{DMat3, DVec3, Vec4};

use crate::gpu::{Constants, Mesh, Quad, Vertex};
use crate::input::{Camera, Case};
use crate::projection::{Pose, Positions, Ray, ShaderCurve, Stage};

/// The index of the program that draws a quad, unless the next one does.
pub const MAIN_PROGRAM: usize = 0;
/// The index of the program for the quads that `log-hybrid` draws as `log-vertex`.
const BEYOND_THRESHOLD_PROGRAM: usize = 1;
/// The most programs in a pass.
pub const PROGRAMS: usize = 2;

/// A bound on how far f32 moves a point, as a share of its coordinates: half a unit in the last
/// place for the vertex and for the matrix, and the sums of a dot product on top.
const F32_ERROR: f64 = 4.0 * f32::EPSILON as f64;

/// The greatest step of an f32 below 65,536, which is the remainder of an Earth-fixed coordinate.
/// Every region of the Earth has places with this step, so it is taken wherever the eye is.
const EARTH_FIXED_GRID: f64 = 1.0 / 256.0;

/// A case, ready to make vertices.
#[derive(Clone, Debug)]
pub struct World {
    pub case: Case,
    /// Whether the pixels on the seam between two parts of the frustum are judged.
    pub judges_seams: bool,
    /// The eye as the device sees it: at the origin, if rendering is camera-relative.
    pose: Pose,
    basis: DMat3,
    eye_distance: f64,
}

impl World {
    pub fn new(case: &Case) -> Self {
        let eye = if case.camera.settings.transform.is_camera_relative() {
            DVec3::ZERO
        } else {
            case.camera.pose.eye
        };
        Self {
            case: case.clone(),
            judges_seams: true,
            pose: Pose { eye, ..case.camera.pose },
            basis: case.camera.pose.basis(),
            eye_distance: eye.length(),
        }
    }

    /// The matrices and the curve's constants, for each part of the frustum.
    pub fn constants(&self) -> Vec<Constants> {
        let camera = &self.case.camera;
        (0..camera.part_count()).map(|part| self.constants_of(&camera.part(part))).collect()
    }

    /// Like most engines, this rounds each matrix to f32 and then multiplies them.
    fn constants_of(&self, camera: &Camera) -> Constants {
        let view = self.pose.view().as_mat4();
        let projection = camera.projection_matrix().as_mat4();
        let (near, far) = (camera.lens.near, camera.lens.far);
        let ShaderCurve { c, scale, .. } = shader_curve(camera);
        let first = if self.case.camera.settings.transform.is_separate() {
            projection
        } else {
            projection * view
        };
        Constants {
            projection: first.to_cols_array(),
            view: [0, 1, 2].map(|row| view.row(row).to_array()),
            near: near as f32,
            far: far.min(f64::from(f32::MAX)) as f32,
            c: c as f32,
            scale: scale as f32,
        }
    }

    /// The branch of `shaders/curve.glsl` that computes the case's curve.
    pub fn curve_branch(&self) -> u32 {
        shader_curve(&self.case.camera).branch
    }

    /// If the frustum is split, has `mesh` drawn part by part, from far to near.
    pub fn draw_in_parts(&self, mesh: &mut Mesh) {
        let camera = &self.case.camera;
        if !camera.is_split() {
            return;
        }
        let distance = |vertex: &Vertex| match Vec4::from(vertex.position).as_dvec4() {
            direction if direction.w == 0.0 => f64::MAX,
            point => self.basis.z_axis.dot(point.truncate() - self.pose.eye),
        };
        mesh.draw_in_parts(camera.part_count(), |vertices| {
            let distances = || vertices.iter().map(distance);
            let nearest = distances().fold(f64::MAX, f64::min);
            camera.parts_touched([nearest, distances().fold(nearest, f64::max)])
        });
    }

    /// How far rounding can move a point at a distance of `reach` from the eye.
    pub fn rounding_error(&self, reach: f64) -> f64 {
        let stored = match self.case.camera.settings.positions {
            Positions::Exact => 0.0,
            Positions::F32 => f64::from(f32::EPSILON) * self.origin().length(),
            Positions::EarthFixed => EARTH_FIXED_GRID,
        };
        F32_ERROR * (self.eye_distance + reach) + stored
    }

    /// The quad with these corners in eye space, and the index of the program that draws it.
    pub fn quad(&self, corners: [DVec3; 4], id: u32) -> (Quad, usize) {
        let nearest = corners.iter().fold(f64::MAX, |z, corner| z.min(corner.z));
        let bound =
            if self.case.depth.conservative { self.lower_bound(&corners, nearest) } else { 0 };
        let quad =
            self.stored(corners.map(|corner| self.basis * corner + self.pose.eye)).map(|corner| {
                Vertex { position: corner.as_vec3().extend(1.0).to_array(), tag: id | bound << 8 }
            });
        (quad, self.program(nearest))
    }

    /// Where the corners of a quad end up, once the engine has stored its place in the world.
    fn stored(&self, corners: [DVec3; 4]) -> [DVec3; 4] {
        let origin = self.origin();
        match self.case.camera.settings.positions {
            Positions::Exact => corners,
            Positions::F32 => {
                let place = origin + corners.iter().sum::<DVec3>() / 4.0;
                corners.map(|corner| corner + (place.as_vec3().as_dvec3() - place))
            }
            Positions::EarthFixed => corners.map(|corner| {
                ((corner + origin) / EARTH_FIXED_GRID).round() * EARTH_FIXED_GRID - origin
            }),
        }
    }

    /// The index of the program that draws a face whose nearest corner is at this distance.
    pub fn program(&self, nearest: f64) -> usize {
        let is_beyond = self.case.camera.projection.stage() == Stage::Hybrid
            && nearest >= self.case.depth.hybrid_threshold;
        if is_beyond { BEYOND_THRESHOLD_PROGRAM } else { MAIN_PROGRAM }
    }

    /// The point of the world that is the origin for the device.
    pub fn origin(&self) -> DVec3 {
        self.case.camera.pose.eye - self.pose.eye
    }

    /// The same vertices, seen from an eye that has moved by `shift` and looks along `look`.
    pub fn moved(&self, shift: DVec3, look: DVec3) -> Self {
        Self { pose: Pose { eye: self.pose.eye + shift, look, ..self.pose }, ..self.clone() }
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
        let z = (nearest - self.rounding_error(reach)).max(self.case.camera.lens.near);
        // Depth begins at 0 again in the next part of a split frustum.
        if self.case.camera.parts_touched([z, z.max(reach)]).len() > 1 {
            return 0;
        }
        let depth = self.case.camera.encode(&Ray::AXIS, z) - 1e-5;
        (depth.clamp(0.0, 0.999) * f64::from(1 << 24)) as u32
    }
}

/// What the shaders need to compute the curve of `camera`.
fn shader_curve(Camera { curve, lens, .. }: &Camera) -> ShaderCurve {
    curve.as_ref().map(|curve| curve.for_shader(lens.near, lens.far)).unwrap_or_default()
}
