//! A camera: where the eye is, what it sees, and how distance becomes stored depth.

use glam::{DMat4, DVec2, DVec3};

use super::optics::{self, Oblique, Optics};
use super::own_matrix::OwnMatrix;
use super::split::{self, FrustumPart};
use crate::input::paste::{PastedMatrix, StorageOrder};
use crate::input::settings::{CameraSettings, CaseSettings, Invalid, invalid};
use crate::projection::{
    Clip, Curve, Format, Frustum, Lens, Pose, Projection, Ray, Stage, Transform, clear_depth,
};
use crate::text::show::{round_to, rounded};
use crate::text::units::Lengths;

/// A view that is wider than this many degrees is more likely a misunderstanding.
const USUAL_FOV: f64 = 130.0;

/// A projection, an image size and a place in the world. Lengths are metres.
///
/// Unless a method changes them, the image is 1920x1080, clip z runs from 0 to 1, and the eye is at
/// the origin. Each method fails with [`Error::Input`](crate::Error::Input) if the camera that it
/// would make cannot exist.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Camera {
    /// What the fields below were worked out from.
    pub(crate) settings: CameraSettings,
    pub(crate) projection: Projection,
    pub(crate) near: f64,
    /// Finite even under an infinite projection, where it is the end of the scene.
    pub(crate) far: f64,
    pub(crate) frustum: Frustum,
    pub(crate) oblique: Option<Oblique>,
    pub(crate) size: [u32; 2],
    pub(crate) pose: Pose,
    /// The user's own matrix, and how it was read.
    pub(crate) own_matrix: Option<OwnMatrix>,
    /// NDC y runs down the screen, as in Vulkan.
    pub(crate) lens: Lens,
    /// `None` where the matrix gives the depth, and for a user's shader until it is sampled.
    pub(crate) curve: Option<Curve>,
    /// The nearest first. Empty unless the frustum is split.
    pub(crate) parts: Vec<FrustumPart>,
}

impl Camera {
    /// A perspective camera with a vertical field of view in degrees. A `projection` that has no
    /// far plane ignores `far`.
    pub fn perspective(
        projection: Projection,
        fov: f64,
        near: f64,
        far: f64,
    ) -> crate::Result<Self> {
        if projection.is_ortho() {
            crate::common::refuse!("{projection} has no field of view; use Camera::from_matrix");
        }
        let defaults = CameraSettings::default();
        let far = if projection.is_infinite() { defaults.far } else { Some(far) };
        Ok(Self::new(CameraSettings {
            projection,
            fov: Some(fov),
            near: Some(near),
            far,
            ..defaults
        })?)
    }

    /// The camera with your own projection matrix, exactly as the vertex shader gets it. The
    /// numbers come column by column, as in glam, GLM and GLSL. A matrix for row vectors that is
    /// stored row by row, as in DirectXMath, has the same layout. A view-projection gives the place
    /// and the direction of the camera too.
    pub fn from_matrix(columns: [impl Into<f64>; 16], clip: Clip) -> crate::Result<Self> {
        let matrix = PastedMatrix::exact(columns.map(Into::into));
        let view = matrix.view(Some(StorageOrder::ColumnMajor));
        let defaults = CameraSettings::default();
        Ok(Self::new(CameraSettings {
            projection: Projection::Matrix,
            origin: view.and_then(|view| view.eye).unwrap_or(defaults.origin),
            look: view.map_or(defaults.look, |view| view.direction),
            matrix: Some(matrix),
            matrix_order: Some(StorageOrder::ColumnMajor),
            clip,
            near: None,
            far: None,
            fov: None,
            handedness: None,
            ..defaults
        })?)
    }

    /// The same camera with an image of this size in pixels.
    pub fn with_size(self, width: u32, height: u32) -> crate::Result<Self> {
        Ok(Self::new(CameraSettings { size: [width, height], ..self.settings })?)
    }

    /// The same camera with this range of clip z.
    pub fn with_clip(self, clip: Clip) -> crate::Result<Self> {
        Ok(Self::new(CameraSettings { clip, ..self.settings })?)
    }

    /// The same camera with its eye at `position`, and vertices transformed as `transform` says.
    pub fn with_position(self, position: [f64; 3], transform: Transform) -> crate::Result<Self> {
        Ok(Self::new(CameraSettings { origin: DVec3::from(position), transform, ..self.settings })?)
    }

    /// The same camera with its frustum split at these distances, from near to far. Each part is
    /// drawn with its own matrix, after a clear of depth.
    pub fn with_splits(self, distances: &[f64]) -> crate::Result<Self> {
        let split_at = Some(distances.to_vec()).filter(|distances| !distances.is_empty());
        Ok(Self::new(CameraSettings { split_at, frusta: None, ..self.settings })?)
    }

    /// How distance becomes stored depth.
    pub fn projection(&self) -> Projection {
        self.projection
    }

    /// The distance of the near plane.
    pub fn near(&self) -> f64 {
        self.lens.near
    }

    /// The distance of the far plane, if there is one.
    pub fn far(&self) -> Option<f64> {
        self.lens.far.is_finite().then_some(self.lens.far)
    }

    pub(crate) fn new(mut settings: CameraSettings) -> Result<Self, Invalid> {
        CaseSettings { camera: settings.clone(), ..CaseSettings::default() }.check_ranges()?;
        let projection = settings.projection;
        let own_matrix =
            settings.matrix.as_ref().map(|pasted| OwnMatrix::new(pasted, &settings)).transpose()?;
        if let Some(own) = &own_matrix {
            settings.clip = own.reading.clip;
        }
        let Optics { mut lens, frustum, near, far, handedness } = match &own_matrix {
            Some(own) => own.optics(),
            None if projection == Projection::Matrix => {
                invalid!("--projection matrix needs the 16 numbers; give them with --matrix")
            }
            None => optics::build(&settings)?,
        };
        let pose = optics::pose(&settings, handedness)?;
        let oblique = Oblique::of(&settings, near);
        if let Some(oblique) = oblique {
            lens = oblique.apply(lens, &pose)?;
        }
        if projection.stage() != Stage::Matrix {
            optics::check_curve(&settings, &lens, oblique.is_some())?;
        }
        let size = settings.size;
        let curve = projection.curve(settings.log_c);
        let mut camera = Self {
            settings,
            projection,
            near,
            far,
            frustum,
            oblique,
            size,
            pose,
            own_matrix,
            lens,
            curve,
            parts: Vec::new(),
        };
        camera.parts = split::parts(&camera)?;
        if !(camera.projection_matrix().as_mat4() * pose.view().as_mat4()).is_finite() {
            invalid!(
                "the view-projection matrix overflows f32; move --origin nearer to 0,0,0, or \
                 widen the frustum"
            );
        }
        Ok(camera)
    }

    /// What the user should know about how the settings were understood.
    pub(crate) fn notes(&self) -> Vec<String> {
        let mut notes = self.own_matrix.as_ref().map(|own| own.notes.clone()).unwrap_or_default();
        if let Frustum::Vertical(fov) | Frustum::Horizontal(fov) = self.frustum
            && (0.3..3.0).contains(&fov)
            && fov.fract() != 0.0
        {
            notes
                .push("the field of view is taken in degrees; for radians write 0.8rad".to_owned());
        }
        if self.settings.fov_angles.is_some_and(|angles| angles.iter().all(|a| a.abs() < 1.6)) {
            notes.push("--fov-angles are taken in degrees; for radians write -0.9rad".to_owned());
        }
        let widest = self.lens.fields_of_view().map_or(0.0, |[x, y]| x.max(y));
        let gives_sides = self.settings.frustum.is_some() || self.settings.near_size.is_some();
        let hint = match self.settings.intrinsics {
            Some([fx, fy, ..]) if fx.max(fy) < 10.0 || widest > USUAL_FOV => Some(
                "--intrinsics are in pixels; if yours are normalised, multiply them by the image size",
            ),
            None if gives_sides && widest > USUAL_FOV => Some(
                "the sides are lengths on the near plane; if yours are tangents, multiply them by --near",
            ),
            _ => None,
        };
        notes.extend(hint.map(|hint| format!("this view is {}° wide: {hint}", rounded(widest, 3))));
        notes
    }

    /// Moves the near plane in `settings`, which began as this camera's, and keeps the field of view.
    pub(crate) fn move_near_plane(&self, settings: &mut CameraSettings, near: f64) {
        settings.near = Some(near);
        if let (Frustum::Sides(sides), true) = (self.frustum, self.lens.perspective) {
            settings.near_size = None;
            settings.frustum = Some(sides.map(|side| round_to(side * near / self.near, 6)));
        }
        if self.far <= near {
            settings.far = Some(round_to(10.0 * near, 2));
        }
    }

    /// The planes in words: `near 100 mm, far 10 km`.
    pub(crate) fn planes_text(&self) -> String {
        let near = self.lengths().show(self.near());
        let splits = self.splits_text().map(|text| format!(", {text}")).unwrap_or_default();
        match self.far() {
            Some(far) => format!("near {near}, far {}{splits}", self.lengths().show(far)),
            None => format!("near {near}, no far plane{splits}"),
        }
    }

    /// How to write lengths for the user.
    pub(crate) fn lengths(&self) -> Lengths {
        Lengths(self.settings.unit)
    }

    /// The projection matrix that the vertex shader gets, before it is rounded to f32.
    pub(crate) fn projection_matrix(&self) -> DMat4 {
        match &self.own_matrix {
            Some(own) => own.reading.matrix,
            None => self.lens.matrix(self.settings.clip, self.pose.handedness),
        }
    }

    /// In pixels.
    pub(crate) fn half_size(&self) -> DVec2 {
        DVec2::from_array(self.size.map(f64::from)) / 2.0
    }

    /// The ray through a position in pixels, where the first pixel's centre is (0.5, 0.5).
    pub(crate) fn ray(&self, pixel: DVec2) -> Ray {
        self.lens.ray(pixel / self.half_size() - 1.0)
    }

    /// The shorter side of a pixel at distance `z`.
    pub(crate) fn pixel_size(&self, z: f64) -> f64 {
        let at = |pixel: DVec2| self.ray(self.half_size() + pixel).at(z);
        at(DVec2::ZERO).distance(at(DVec2::X)).min(at(DVec2::ZERO).distance(at(DVec2::Y)))
    }

    /// Whether nearer surfaces have the greater depth.
    pub(crate) fn is_reversed(&self) -> bool {
        match &self.curve {
            Some(Curve::Sampled(curve)) => curve.is_reversed(),
            Some(_) => false,
            None => self.lens.reversed,
        }
    }

    /// The value that the depth buffer is cleared to.
    pub(crate) fn clear_depth(&self) -> f32 {
        clear_depth(self.is_reversed())
    }

    /// Whether each depth belongs to one distance.
    pub(crate) fn is_invertible(&self) -> bool {
        let mut curves = self.parts.iter().map(|part| &part.curve).chain([&self.curve]);
        !curves.any(|curve| matches!(curve, Some(Curve::Sampled(own)) if !own.is_monotonic()))
    }

    /// The exact depth at distance `z` along `ray`, in the part of the frustum that holds it.
    pub(crate) fn encode(&self, ray: &Ray, z: f64) -> f64 {
        match self.depth_at(z) {
            (lens, Some(curve)) => curve.encode(z, lens.near, lens.far),
            (lens, None) => lens.encode(ray, z),
        }
    }

    /// The distance along `ray` that `depth` stands for. Of a split frustum, ask [`Self::part`].
    pub(crate) fn decode(&self, ray: &Ray, depth: f64) -> f64 {
        match &self.curve {
            Some(curve) => curve.decode(depth, self.lens.near, self.lens.far),
            None => self.lens.decode(ray, depth),
        }
    }

    /// The distance that one step of `format` spans at `z` on the view axis: what the format alone
    /// allows. `None` where the curve is flat.
    pub(crate) fn ideal_step(&self, format: Format, z: f64) -> Option<f64> {
        let slope = match self.depth_at(z) {
            (lens, Some(curve)) => curve.slope(z, lens.near, lens.far),
            (lens, None) => lens.slope(z),
        };
        let step = format.spacing(self.encode(&Ray::AXIS, z)) / slope.abs();
        step.is_normal().then_some(step)
    }
}
