//! The changes that can cure fighting. Each is a function from a question to a question.
//! Nothing is rendered here.

use crate::commands::check::Question;
use crate::commands::check::bias::helpful_sign;
use crate::commands::check::measurer::Measurer;
use crate::common::Result;
use crate::input::{Camera, CameraSettings, CaseSettings, Key, Oblique, PolygonOffset, flags_text};
use crate::projection::{Clip, Format, Positions, Projection, Stage, Transform};
use crate::text::show::{numbers, round_to};

/// One change to a camera, a depth state or a scene. Lengths are metres.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Change {
    /// Move the near plane to this distance, and keep the field of view.
    NearPlane(f64),
    /// Move the far plane to this distance.
    FarPlane(f64),
    /// Move both planes of an orthographic camera.
    #[non_exhaustive]
    Planes {
        /// The distance of the near plane.
        near: f64,
        /// The distance of the far plane.
        far: f64,
    },
    /// Move an oblique near plane, so that it crosses the view axis at this distance.
    ObliquePlane(f64),
    /// Subtract the eye's position in f64, before anything is rounded to f32.
    CameraRelative,
    /// Move the origin of the world to the eye.
    MoveOrigin,
    /// Store vertices relative to something nearby, and not in Earth-fixed coordinates.
    LocalVertices,
    /// Apply the view and the projection matrix one after the other.
    SeparateMatrices,
    /// Clip z to 0..1 and not to -1..1.
    ZeroToOneClip,
    /// Put the near plane at depth 1 and the far plane at 0.
    ReversedZ,
    /// Use this depth format.
    Format(Format),
    /// Write logarithmic depth in the fragment shader.
    LogDepth,
    /// Give the nearer surface this depth bias, signed as Vulkan takes it. For lines, give it to their faces.
    #[non_exhaustive]
    Bias {
        /// The constant factor.
        constant: f64,
        /// The slope factor.
        slope: f64,
    },
    /// Make a bias that pushes the nearer surface away pull it toward the eye.
    #[non_exhaustive]
    FlipBias {
        /// The sign that a bias toward the eye has: 1 under reversed-Z, and otherwise -1.
        sign: f64,
    },
    /// Make the surfaces of smaller quads.
    SmallerQuads,
    /// Cut the rear surface into square cells with this side.
    Subdivide(f64),
    /// Move the surfaces this far apart.
    Gap(f64),
    /// Make the surfaces cross at this angle in degrees.
    CrossingAngle(f64),
    /// Turn logarithmic depth off, and let the matrix give the depth.
    NoLogDepth,
    /// Move lines toward the eye by this many times the size of a pixel at their distance.
    PullLines(f64),
    /// Split the frustum at this distance, and clear depth between its two parts.
    SplitAt(f64),
    /// Take off a depth bias that pushes the nearer surface away.
    NoBias,
}

/// A question after some changes.
pub struct Changed {
    pub question: Question,
    /// The flags that make the changes, when they are appended to the first question's command.
    pub flags: String,
}

impl Change {
    /// Whether it would change anything about `question`, and is possible for its camera.
    pub(crate) fn applies_to(self, question: &Question) -> bool {
        let (camera, depth) = (&question.case.camera, &question.case.depth);
        let transform = camera.settings.transform;
        match self {
            Self::CameraRelative => {
                camera.pose.eye != glam::DVec3::ZERO && !transform.is_camera_relative()
            }
            // With f64 positions, camera-relative rendering does the same without touching the scene.
            Self::MoveOrigin => {
                camera.pose.eye != glam::DVec3::ZERO
                    && question.case.given.camera.positions == Positions::F32
            }
            Self::LocalVertices => camera.settings.positions == Positions::EarthFixed,
            Self::SeparateMatrices => !transform.is_separate(),
            Self::ZeroToOneClip => camera.settings.clip != Clip::ZeroToOne,
            Self::ReversedZ => !camera.lens.reversed,
            Self::Format(format) => match (depth.format.unorm_bits(), format.unorm_bits()) {
                (Some(bits), Some(new_bits)) => new_bits > bits,
                (Some(_), None) => true,
                (None, _) => false,
            },
            Self::LogDepth => {
                camera.lens.perspective && camera.projection.stage() != Stage::Fragment
            }
            Self::NoLogDepth => camera.curve.is_some(),
            Self::NoBias => depth.bias().is_on() && question.gap > 0.0,
            Self::SplitAt(_) => !camera.is_split(),
            Self::FlipBias { sign } => {
                depth.bias_constant * sign < 0.0 || depth.bias_slope * sign < 0.0
            }
            Self::SmallerQuads => {
                question.case.scene.quad_size.is_some() && question.case.scene.has_large_quads()
            }
            Self::Subdivide(cell) => question.case.scene.surface_size > Some(cell),
            Self::NearPlane(_)
            | Self::FarPlane(_)
            | Self::Planes { .. }
            | Self::ObliquePlane(_)
            | Self::Bias { .. }
            | Self::Gap(_)
            | Self::PullLines(_)
            | Self::CrossingAngle(_) => true,
        }
    }

    /// Whether it changes something that a user's own matrix decides.
    fn changes_the_matrix(self) -> bool {
        match self {
            Self::NearPlane(_)
            | Self::FarPlane(_)
            | Self::Planes { .. }
            | Self::ZeroToOneClip
            | Self::ReversedZ
            | Self::LogDepth => true,
            Self::ObliquePlane(_)
            | Self::CameraRelative
            | Self::MoveOrigin
            | Self::LocalVertices
            | Self::SeparateMatrices
            | Self::Format(_)
            | Self::Bias { .. }
            | Self::FlipBias { .. }
            | Self::SmallerQuads
            | Self::Subdivide(_)
            | Self::Gap(_)
            | Self::NoLogDepth
            | Self::NoBias
            | Self::SplitAt(_)
            | Self::PullLines(_)
            | Self::CrossingAngle(_) => false,
        }
    }

    /// Makes the change in `settings`, which began as those of `question`.
    fn edit(self, question: &Question, settings: &mut CaseSettings) {
        let (before, lens) = (&question.case.camera, &question.case.camera.lens);
        let CaseSettings { camera, depth, scene, .. } = settings;
        // A polygon offset has the signs of depth that is not reversed.
        let as_offset = |part: f64| helpful_sign(&question.case, false) * part.abs() + 0.0;
        match self {
            Self::NearPlane(near) => before.move_near_plane(camera, near),
            Self::FarPlane(far) => camera.far = Some(far),
            Self::Planes { near, far } => (camera.near, camera.far) = (Some(near), Some(far)),
            Self::ObliquePlane(distance) => match before.oblique {
                Some(Oblique::World(plane)) => {
                    let crossing = before.pose.eye + before.pose.look.normalize() * distance;
                    let normal = plane.truncate();
                    camera.oblique_plane = Some(normal.extend(-normal.dot(crossing)).to_array());
                }
                Some(Oblique::Tilted { .. }) | None => camera.oblique_distance = Some(distance),
            },
            Self::CameraRelative => {
                camera.transform = Transform::new(true, camera.transform.is_separate());
            }
            Self::SeparateMatrices => {
                camera.transform = Transform::new(camera.transform.is_camera_relative(), true);
            }
            Self::MoveOrigin => move_to_origin(before, camera),
            Self::LocalVertices => camera.positions = Positions::Exact,
            Self::ZeroToOneClip => camera.clip = Clip::ZeroToOne,
            Self::ReversedZ => {
                camera.projection =
                    Projection::of_matrix(!lens.perspective, true, lens.far.is_infinite());
                // A bias keeps its direction, so in Vulkan its sign turns.
                depth.turn_bias();
                camera.shader = None;
                depth.conservative = false;
            }
            Self::LogDepth => {
                camera.projection = camera.backend().map_or(Projection::Log, |backend| backend.log);
                camera.shader = None;
                depth.conservative = false;
                // Log depth needs a far plane, and that must lie beyond the surfaces.
                if lens.far.is_infinite() && before.far < 2.0 * question.distance {
                    camera.far = Some(round_to(10.0 * question.distance, 1));
                }
            }
            Self::NoLogDepth => {
                let of_engine = camera.backend().map(|backend| backend.projection);
                camera.projection = match of_engine.filter(|own| own.stage() == Stage::Matrix) {
                    _ if camera.matrix.is_some() => Projection::Matrix,
                    own => own.unwrap_or(Projection::Standard),
                };
                camera.shader = None;
                depth.conservative = false;
            }
            Self::SplitAt(split) => (camera.split_at, camera.frusta) = (Some(vec![split]), None),
            Self::PullLines(pull) => scene.line_pull = Some(pull),
            Self::Format(format) => depth.format = format,
            Self::Bias { constant, slope } => match &mut depth.polygon_offset {
                Some(offset) => {
                    *offset = PolygonOffset { factor: as_offset(slope), units: as_offset(constant) }
                }
                None => [depth.bias_constant, depth.bias_slope] = [constant, slope],
            },
            Self::NoBias => match &mut depth.polygon_offset {
                Some(offset) => *offset = PolygonOffset { factor: 0.0, units: 0.0 },
                None => depth.remove_bias(),
            },
            Self::FlipBias { sign } => {
                for part in [&mut depth.bias_constant, &mut depth.bias_slope, &mut depth.bias_clamp]
                {
                    *part = sign * part.abs() + 0.0;
                }
                for part in depth
                    .polygon_offset
                    .iter_mut()
                    .flat_map(|offset| [&mut offset.factor, &mut offset.units])
                {
                    *part = as_offset(*part);
                }
            }
            Self::SmallerQuads => scene.quad_size = Some(16.0),
            Self::Subdivide(cell) => scene.surface_size = Some(cell),
            Self::CrossingAngle(angle) => scene.angle = Some(angle),
            // The gap is not part of the case.
            Self::Gap(_) => {}
        }
    }

    /// Whether it takes the distance from the origin out of the way.
    pub(super) fn is_about_positions(self) -> bool {
        matches!(
            self,
            Self::CameraRelative | Self::MoveOrigin | Self::LocalVertices | Self::SeparateMatrices
        )
    }

    pub(super) fn is_bias(self) -> bool {
        matches!(self, Self::Bias { .. } | Self::FlipBias { .. })
    }
}

/// Gives the same view from the origin, in `settings` that began as those of `before`.
pub fn move_to_origin(before: &Camera, settings: &mut CameraSettings) {
    settings.origin = glam::DVec3::ZERO;
    settings.look = before.pose.look;
    settings.look_at = None;
    if let Some(Oblique::World(plane)) = before.oblique {
        let moved = plane.truncate().extend(plane.dot(before.pose.eye.extend(1.0)));
        settings.oblique_plane = Some(moved.to_array());
    }
}

/// Settings that are edited step by step, and the flags that make those steps.
struct Edits {
    settings: CaseSettings,
    flags: Vec<(Key, String)>,
}

impl Edits {
    fn step(&mut self, edit: impl FnOnce(&mut CaseSettings)) {
        let before = self.settings.clone();
        edit(&mut self.settings);
        for (key, text) in self.settings.flags_from(&before) {
            self.flags.retain(|(earlier, _)| *earlier != key);
            self.flags.push((key, text));
        }
    }

    /// Replaces the user's own matrix by settings that build the same one. They have six digits, so
    /// that the camera that is rendered is the one whose flags are printed.
    fn replace_own_matrix(&mut self, camera: &Camera, keep_epsilon: bool) {
        let lens = &camera.lens;
        let short = |value| round_to(value, 6);
        // A view-projection gave the place of the camera too.
        let CameraSettings { matrix, matrix_order, origin, look, .. } =
            self.settings.camera.clone();
        if matrix.is_some_and(|matrix| matrix.view(matrix_order).is_some()) {
            let in_metres = origin.to_array().map(|length| camera.lengths().for_flag(length));
            self.flags.push((Key::Origin, in_metres.join(",")));
            self.flags.push((Key::Look, numbers(&look.to_array())));
        }
        self.step(|settings| settings.camera.matrix = None);
        // An engine can render its matrix under another clip range than its preset has.
        self.step(|settings| settings.camera.clip = camera.settings.clip);
        self.step(|settings| {
            settings.camera.handedness = Some(camera.pose.handedness);
            if camera.projection == Projection::Matrix {
                settings.camera.projection =
                    Projection::of_matrix(!lens.perspective, lens.reversed, lens.far.is_infinite());
            }
        });
        self.step(|settings| {
            settings.camera.near = Some(short(camera.near));
            settings.camera.far = Some(short(camera.far));
            settings.camera.frustum = Some(lens.sides_on_near_plane().map(short));
        });
        if keep_epsilon && let Some(epsilon) = lens.epsilon().filter(|epsilon| *epsilon > 0.0) {
            self.step(|settings| settings.camera.epsilon = short(epsilon));
        }
    }
}

/// `question` after `changes`; `None` if they make no valid case, or one that cannot be rendered.
pub fn apply(
    measurer: &mut dyn Measurer,
    question: &Question,
    changes: &[Change],
) -> Result<Option<Changed>> {
    let camera = &question.case.camera;
    let mut edits = Edits { settings: question.case.given.clone(), flags: Vec::new() };
    if camera.own_matrix.is_some() && changes.iter().any(|change| change.changes_the_matrix()) {
        // Under the clip range that it was made for, a matrix uses the whole depth range again.
        let regains_range =
            camera.lens.unused_range().is_some() && changes.contains(&Change::ZeroToOneClip);
        edits.replace_own_matrix(camera, !regains_range);
    }
    let mut gap = None;
    for &change in changes {
        edits.step(|settings| change.edit(question, settings));
        if let Change::Gap(wider) = change {
            gap = Some(wider);
            edits.flags.push((Key::Gap, question.lengths().for_flag(wider)));
        }
    }
    let Ok(changed) = question.with(|settings| *settings = edits.settings) else { return Ok(None) };
    if measurer.unsupported(&changed)?.is_some() {
        return Ok(None);
    }
    let flags = flags_text(&edits.flags);
    // A bias is set once for a decal, so it must hold at every tilt.
    let is_tilt_open = changed.is_tilt_open || changes.iter().any(|change| change.is_bias());
    let question = Question { gap: gap.unwrap_or(changed.gap), is_tilt_open, ..changed };
    Ok(Some(Changed { question, flags }))
}
