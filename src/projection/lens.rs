//! A projection matrix, held in a form that stays exact even when far/near is 1e20.
//!
//! Everything here is in *eye space*: x right, y up, z the distance in front of the eye. Depth is
//! 0..1. Handedness and clip range come in only where a matrix goes out or comes in.

use glam::{DMat2, DMat4, DVec2, DVec3, DVec4, Vec4Swizzles};

use super::{Clip, Handedness};

/// The nearest that a perspective near plane may be: its reciprocal still fits in f32.
pub const MIN_NEAR: f64 = 1e-20;

/// Why a matrix is not a projection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MatrixFault {
    /// Clip w is neither a constant nor a multiple of view z.
    MixedW,
    /// Clip w is negative in front of the eye.
    NegativeW,
    /// It moves or turns the eye.
    MovesEye,
    /// It flattens the screen or the depth.
    Singular,
    /// It clips the whole view axis.
    ClipsAxis,
}

/// The sides of the view volume, in one of the ways that people give them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Frustum {
    /// The vertical field of view in degrees.
    Vertical(f64),
    /// The horizontal field of view in degrees.
    Horizontal(f64),
    /// Left, right, bottom and top on the near plane.
    Sides([f64; 4]),
    /// Left, right, bottom and top at a distance of 1.
    Tangents([f64; 4]),
    /// The height of an orthographic view.
    Height(f64),
}

/// A pinhole camera in OpenCV's convention: in pixels, with y down, and with the centre of the
/// first pixel at (0, 0).
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct Intrinsics {
    pub fx: f64,
    pub fy: f64,
    pub cx: f64,
    pub cy: f64,
}

impl Intrinsics {
    /// The frustum that an image of `size` sees.
    pub fn frustum(self, size: [u32; 2]) -> Frustum {
        let [width, height] = size.map(f64::from);
        let (to_left, to_top) = (self.cx + 0.5, self.cy + 0.5);
        let sides = [
            -to_left / self.fx,
            (width - to_left) / self.fx,
            (to_top - height) / self.fy,
            to_top / self.fy,
        ];
        Frustum::Tangents(sides)
    }

    /// The intrinsics of a perspective `lens` on an image of `size`.
    pub fn of(lens: &Lens, size: [u32; 2]) -> Self {
        let [left, right, bottom, top] = lens.sides();
        let [width, height] = size.map(f64::from);
        let fx = width / (right - left);
        let fy = height / (top - bottom);
        Self { fx, fy, cx: -left * fx - 0.5, cy: top * fy - 0.5 }
    }
}

impl Frustum {
    /// Left, right, bottom and top: at distance 1 under perspective, else in metres.
    pub fn sides(self, perspective: bool, near: f64, aspect: f64) -> [f64; 4] {
        let symmetric = |top: f64| [-top * aspect, top * aspect, -top, top];
        match self {
            Self::Vertical(fov) => symmetric((fov.to_radians() / 2.0).tan()),
            Self::Horizontal(fov) => symmetric((fov.to_radians() / 2.0).tan() / aspect),
            Self::Height(height) => symmetric(height / 2.0),
            Self::Sides(sides) if perspective => sides.map(|side| side / near),
            Self::Sides(sides) | Self::Tangents(sides) => sides,
        }
    }
}

/// The points that one spot of the screen sees: `origin + direction * z` at distance z.
#[derive(Clone, Copy, Debug)]
pub struct Ray {
    /// The point at distance 0.
    pub origin: DVec3,
    /// Its z is 1.
    pub direction: DVec3,
}

impl Ray {
    /// The ray along the view axis.
    pub const AXIS: Self = Self { origin: DVec3::ZERO, direction: DVec3::Z };

    /// The point at distance `z`.
    pub fn at(&self, z: f64) -> DVec3 {
        self.origin + self.direction * z
    }

    /// The distance at which the ray meets the plane `normal · p = offset`.
    pub fn meets(&self, normal: DVec3, offset: f64) -> f64 {
        (offset - normal.dot(self.origin)) / normal.dot(self.direction)
    }
}

/// A perspective or orthographic projection.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lens {
    /// Whether w is the distance, rather than 1.
    pub perspective: bool,
    /// NDC x and y are `scale * (x, y) / w + shift`.
    scale: DMat2,
    unscale: DMat2,
    shift: DVec2,
    /// Depth is `depth_row · (x, y, z, 1) / w`.
    pub depth_row: DVec4,
    /// Where the view axis enters the volume; under an oblique plane, where it did without it.
    pub near: f64,
    /// Where it leaves; infinite if it does not.
    pub far: f64,
    /// Whether the near plane is at depth 1.
    pub reversed: bool,
}

impl Lens {
    /// A lens with y up. `far` may be infinite, and `epsilon` then keeps infinity off the clear
    /// value.
    pub fn new(
        perspective: bool,
        [left, right, bottom, top]: [f64; 4],
        [near, far]: [f64; 2],
        reversed: bool,
        epsilon: f64,
    ) -> Self {
        let size = DVec2::new(right - left, top - bottom);
        let sum = DVec2::new(right + left, top + bottom);
        let range = far - near;
        let (per_z, constant) = match (perspective, far.is_finite(), reversed) {
            (true, true, false) => (far / range, -near * (far / range)),
            (true, true, true) => (-near / range, near * (far / range)),
            (true, false, false) => (1.0 - epsilon, -near * (1.0 - epsilon)),
            (true, false, true) => (epsilon, near * (1.0 - epsilon)),
            (false, _, false) => (1.0 / range, -near / range),
            (false, _, true) => (-1.0 / range, far / range),
        };
        Self {
            perspective,
            scale: DMat2::from_diagonal(2.0 / size),
            unscale: DMat2::from_diagonal(size / 2.0),
            shift: -sum / size,
            depth_row: DVec4::new(0.0, 0.0, per_z, constant),
            near,
            far,
            reversed,
        }
    }

    /// Reads a matrix for column vectors, or says why it is not a projection under these
    /// conventions.
    pub fn from_matrix(
        matrix: DMat4,
        clip: Clip,
        handedness: Handedness,
    ) -> Result<Self, MatrixFault> {
        let eye = matrix * DMat4::from_diagonal(DVec4::new(1.0, 1.0, handedness.forward(), 1.0));
        let w = eye.row(3);
        let perspective = w.z != 0.0;
        if w.x != 0.0 || w.y != 0.0 || perspective == (w.w != 0.0) {
            return Err(MatrixFault::MixedW);
        }
        if w.z + w.w < 0.0 {
            return Err(MatrixFault::NegativeW);
        }
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| eye.row(row) / (w.z + w.w));
        let (shift, stray) = (DVec2::new(x.z, y.z), DVec2::new(x.w, y.w));
        let (shift, stray) = if perspective { (shift, stray) } else { (stray, shift) };
        if stray != DVec2::ZERO {
            return Err(MatrixFault::MovesEye);
        }
        let scale = DMat2::from_cols(x.xy(), y.xy()).transpose();
        let depth_row = if clip == Clip::ZeroToOne { z } else { (z + w) / 2.0 };
        let rising = if perspective { -depth_row.w } else { depth_row.z };
        if !scale.determinant().is_normal() || !rising.is_normal() || !depth_row.is_finite() {
            return Err(MatrixFault::Singular);
        }
        let mut lens = Self {
            perspective,
            scale,
            unscale: scale.inverse(),
            shift,
            depth_row,
            near: 0.0,
            far: 0.0,
            reversed: rising < 0.0,
        };
        [lens.near, lens.far] = lens.planes_along(&Ray::AXIS);
        if lens.near < lens.far { Ok(lens) } else { Err(MatrixFault::ClipsAxis) }
    }

    /// The matrix, for column vectors.
    pub fn matrix(&self, clip: Clip, handedness: Handedness) -> DMat4 {
        let w = self.w_row();
        let across = |i: usize| self.scale.row(i).extend(0.0).extend(0.0) + w * self.shift[i];
        let z = if clip == Clip::ZeroToOne { self.depth_row } else { 2.0 * self.depth_row - w };
        DMat4::from_cols(across(0), across(1), z, w).transpose()
            * DMat4::from_diagonal(DVec4::new(1.0, 1.0, handedness.forward(), 1.0))
    }

    fn w_row(&self) -> DVec4 {
        if self.perspective { DVec4::Z } else { DVec4::W }
    }

    /// The same lens for positions that are all `factor` times larger.
    pub fn scaled(self, factor: f64) -> Self {
        let (near, far) = (self.near * factor, self.far * factor);
        if self.perspective {
            return Self {
                depth_row: self.depth_row * DVec3::ONE.extend(factor),
                near,
                far,
                ..self
            };
        }
        let depth_row = self.depth_row / DVec3::splat(factor).extend(1.0);
        Self {
            scale: self.scale / factor,
            unscale: self.unscale * factor,
            depth_row,
            near,
            far,
            ..self
        }
    }

    /// The same lens with NDC y negated.
    pub fn flipped(self) -> Self {
        let flip = DMat2::from_diagonal(DVec2::new(1.0, -1.0));
        let (scale, unscale) = (flip * self.scale, self.unscale * flip);
        Self { scale, unscale, shift: flip * self.shift, ..self }
    }

    /// The same view with reversed-Z between other planes.
    pub fn with_reversed_depth(self, planes: [f64; 2]) -> Self {
        self.with_depth(planes, true, 0.0)
    }

    /// The same view and the same direction of depth between other planes.
    pub fn between(self, planes: [f64; 2]) -> Self {
        self.with_depth(planes, self.reversed, self.epsilon().unwrap_or(0.0))
    }

    fn with_depth(self, planes: [f64; 2], reversed: bool, epsilon: f64) -> Self {
        let depth = Self::new(self.perspective, [-1.0, 1.0, -1.0, 1.0], planes, reversed, epsilon);
        Self { scale: self.scale, unscale: self.unscale, shift: self.shift, ..depth }
    }

    /// The lens that shows only the part of this one's NDC within `half_size` of `centre`.
    pub fn cropped(self, centre: DVec2, half_size: DVec2) -> Self {
        let scale = DMat2::from_diagonal(half_size.recip()) * self.scale;
        Self { scale, unscale: scale.inverse(), shift: (self.shift - centre) / half_size, ..self }
    }

    /// NDC x and y times w, and w, of a point.
    pub fn project(&self, point: DVec3) -> DVec3 {
        let w = if self.perspective { point.z } else { 1.0 };
        (self.scale * point.truncate() + self.shift * w).extend(w)
    }

    /// Whether NDC y falls as eye-space y rises.
    pub fn y_down(&self) -> bool {
        self.scale.y_axis.y < 0.0
    }

    /// Moves the near plane to `plane`, keeping the side where `plane · p >= 0`, and turns the far
    /// plane to touch the frustum's farthest corner (Lengyel's oblique frustum). `None` if the
    /// plane keeps none of the frustum.
    pub fn with_near_plane(self, plane: DVec4) -> Option<Self> {
        // Far corners, scaled so that w is 1; this holds at infinity too.
        let corners = [(-1.0, -1.0), (1.0, -1.0), (-1.0, 1.0), (1.0, 1.0)].map(|(x, y)| {
            let ray = self.ray(DVec2::new(x, y));
            if self.perspective {
                ray.direction.extend(1.0 / self.far)
            } else {
                ray.at(self.far).extend(1.0)
            }
        });
        let reach = corners.iter().map(|corner| plane.dot(*corner)).fold(f64::MIN, f64::max);
        let at_near = if self.reversed { 1.0 } else { 0.0 };
        let at_far = if self.far.is_finite() { 1.0 - at_near } else { self.depth_row.z };
        let depth_row = at_near * self.w_row() + (at_far - at_near) / reach * plane;
        (reach > 0.0).then_some(Self { depth_row, ..self })
    }

    /// With no far plane, how far infinity stays from the clear value.
    pub fn epsilon(&self) -> Option<f64> {
        let spare = if self.reversed { self.depth_row.z + 0.0 } else { 1.0 - self.depth_row.z };
        (self.far.is_infinite() && !self.is_oblique()).then_some(spare)
    }

    /// The share of the depth range that lies beyond infinity, if it is too large to be meant as
    /// an epsilon: the sign of a matrix that was made for the other clip range.
    pub fn unused_range(&self) -> Option<f64> {
        self.epsilon().filter(|epsilon| *epsilon > 0.01)
    }

    /// Whether depth varies across the screen at one distance.
    pub fn is_oblique(&self) -> bool {
        self.depth_row.xy() != DVec2::ZERO
    }

    /// The ray through a point in NDC.
    pub fn ray(&self, ndc: DVec2) -> Ray {
        let across = self.unscale * (ndc - self.shift);
        if self.perspective {
            Ray { origin: DVec3::ZERO, direction: across.extend(1.0) }
        } else {
            Ray { origin: across.extend(0.0), direction: DVec3::Z }
        }
    }

    /// Left, right, bottom and top, as [`Frustum::sides`] gives them.
    pub fn sides(&self) -> [f64; 4] {
        let [a, b] = [-1.0, 1.0].map(|edge| self.ray(DVec2::splat(edge)).at(1.0));
        [a.x.min(b.x), a.x.max(b.x), a.y.min(b.y), a.y.max(b.y)]
    }

    /// Left, right, bottom and top on the near plane.
    pub fn sides_on_near_plane(&self) -> [f64; 4] {
        self.sides().map(|side| if self.perspective { side * self.near } else { side })
    }

    /// The horizontal and vertical fields of view in degrees, under perspective.
    pub fn fields_of_view(&self) -> Option<[f64; 2]> {
        let [left, right, bottom, top] = self.sides().map(|side| side.atan().to_degrees());
        self.perspective.then_some([right - left, top - bottom])
    }

    /// Along a ray, depth is `a + b / z` under perspective, else `a * z + b`.
    fn along(&self, ray: &Ray) -> (f64, f64) {
        (self.depth_row.xyz().dot(ray.direction), self.depth_row.dot(ray.origin.extend(1.0)))
    }

    /// The depth at distance `z` along `ray`.
    pub fn encode(&self, ray: &Ray, z: f64) -> f64 {
        let (a, b) = self.along(ray);
        if self.perspective { a + b / z } else { a * z + b }
    }

    /// The distance along `ray` at `depth`; infinite at or past the depth of infinity.
    pub fn decode(&self, ray: &Ray, depth: f64) -> f64 {
        let (a, b) = self.along(ray);
        match self.perspective {
            true if (depth - a) * b.signum() > 0.0 => b / (depth - a),
            true => f64::INFINITY,
            false => (depth - b) / a,
        }
    }

    /// The derivative of depth by distance on the view axis.
    pub fn slope(&self, z: f64) -> f64 {
        if self.perspective { -self.depth_row.w / z / z } else { self.depth_row.z }
    }

    fn planes_along(&self, ray: &Ray) -> [f64; 2] {
        let depths = if self.reversed { [1.0, 0.0] } else { [0.0, 1.0] };
        depths.map(|depth| self.decode(ray, depth))
    }

    /// The least and greatest distance along `ray` that is not clipped.
    pub fn range(&self, ray: &Ray) -> [f64; 2] {
        if self.is_oblique() { self.planes_along(ray) } else { [self.near, self.far] }
    }

    /// The distances at which some part of the screen may see a surface.
    pub fn extent(&self) -> [f64; 2] {
        match self.is_oblique() {
            true if self.perspective => [f64::MIN_POSITIVE, f64::INFINITY],
            true => [f64::NEG_INFINITY, f64::INFINITY],
            false => [self.near, self.far],
        }
    }

    /// Whether `z` lies in [`Self::extent`].
    pub fn reaches(&self, z: f64) -> bool {
        let [near, far] = self.extent();
        (near..=far).contains(&z)
    }
}
