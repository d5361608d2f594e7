//! The columns that every row of a run has: its case, and what that was measured with.

use std::path::Path;

use glam::DVec3;

use super::columns::{Cell, Column, Columns, columns};
use crate::gpu::DeviceInfo;
use crate::input::paste::rows;
use crate::input::{CameraSettings, Case, DepthState, Key, Oblique, Scene, SceneKind};
use crate::projection::{Frustum, Positions};
use crate::text::show;

columns! {
    /// A case, and what it was measured with.
    pub struct CaseColumns {
        /// The projection; `matrix` or `shader` for your own.
        projection: String,
        /// The depth format that was asked for.
        format: String,
        /// The distance of the near plane.
        near: f64,
        /// The distance of the far plane; under an infinite projection, the end of the scene.
        far: f64,
        /// The vertical field of view in degrees, however the frustum was given.
        fov: Option<f64>,
        /// The frustum's left side on the near plane, unless it was given as an angle.
        left: Option<f64>,
        /// The frustum's right side.
        right: Option<f64>,
        /// The frustum's bottom.
        bottom: Option<f64>,
        /// The frustum's top.
        top: Option<f64>,
        /// The image's width in pixels.
        width: u32,
        /// The image's height in pixels.
        height: u32,
        /// The clip range of z.
        clip: String,
        /// The handedness of view space.
        handedness: String,
        /// How vertices reach clip space.
        transform: String,
        /// The application's depth test.
        compare: String,
        /// The eye's x in the world.
        origin_x: f64,
        /// The eye's y.
        origin_y: f64,
        /// The eye's z.
        origin_z: f64,
        /// The x of the direction that the eye looks in.
        look_x: f64,
        /// The y of that direction.
        look_y: f64,
        /// The z of that direction.
        look_z: f64,
        /// The up direction, as `[x y z]`.
        up: String,
        /// The constant C of a log curve.
        log_c: Option<f64>,
        /// The epsilon of an infinite projection.
        epsilon: Option<f64>,
        /// The distance within which `log-hybrid` writes fragment depth.
        hybrid_threshold: Option<f64>,
        /// Whether fragment depth is declared conservative.
        conservative: bool,
        /// The tilt of an oblique near plane, in degrees.
        oblique: Option<f64>,
        /// Where that plane crosses the view axis.
        oblique_distance: Option<f64>,
        /// An oblique near plane given in the world, as `[a b c d]`.
        oblique_plane: String,
        /// Your own matrix, row by row, for column vectors.
        matrix: String,
        /// The file name of your own shader.
        shader: String,
        /// `stack`, `ground`, `sky`, `lines` or `crossing`.
        scene: String,
        /// The angle in degrees between the layers' normal and the view axis; for lines, the greatest one.
        tilt: f64,
        /// The side of a quad in pixels; empty if `surface_size` has a value.
        quad_size: Option<f64>,
        /// The quads in a stack.
        layers: u32,
        /// The constant depth bias of the nearest layer; for lines, of their faces.
        bias_constant: f64,
        /// The slope-scaled depth bias of the same.
        bias_slope: f64,
        /// The limit of the depth bias; 0 is none.
        bias_clamp: f64,
        /// The samples in a pixel.
        msaa: u32,
        /// The frustum's width over its height, if that is not the image's.
        aspect: Option<f64>,
        /// The side of the quad that the rear surface is made of; empty if `quad_size` has a value.
        surface_size: Option<f64>,
        /// The subpixel bits that the vertex shader rounded to, as an emulation of a GPU.
        snap: Option<u32>,
        /// `f32` or `earth-fixed`, if positions are rounded before the eye is subtracted.
        positions: String,
        /// The height of the eye above the ground, if it was given.
        eye_height: Option<f64>,
        /// The width of a line in pixels, if the scene has lines.
        line_width: Option<f64>,
        /// The angle in degrees at which the surfaces cross, if they do.
        angle: Option<f64>,
        /// The device's name.
        device: String,
        /// The driver's name and version.
        driver: String,
        /// Whether the device is a program on the CPU, whose times say nothing about a GPU.
        software: bool,
        /// The Vulkan format that was attached; for `d24` it is X8_D24, or else D24S8.
        vk_format: String,
        /// The stacks in a row.
        trials: u32,
        /// The seed of the random numbers.
        seed: u64,
        /// The distance of the eye from the origin of the world.
        origin_distance: Option<f64>,
        /// How far the lines were moved toward the eye, as a multiple of the size of a pixel.
        line_pull: Option<f64>,
        /// The parts of the frustum.
        frusta: Option<u32>,
        /// The distances at which the frustum is split, as `[a b]`.
        split_at: String,
        /// Whether a timed frame stores its depth.
        store_depth: Option<bool>,
        /// The name of a `[[case]]`, or else a short label that tells the cases of a run apart. It
        /// is the same in all files, and the last column, where a cut does no harm.
        label as "case": String,
    }
}

/// The columns that say what a case was measured with, or that follow from others.
const NOT_PARAMETERS: [&str; 8] =
    ["device", "driver", "software", "vk_format", "trials", "seed", "origin_distance", "case"];

/// One parameter of a case.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Parameter {
    pub name: &'static str,
    pub numeric: bool,
    pub text: String,
}

impl Parameter {
    /// Whether only some projections have it, so that it belongs to the projection's name.
    pub fn is_of_projection(&self) -> bool {
        ["log_c", "epsilon", "hybrid_threshold", "conservative", "shader", "matrix"]
            .contains(&self.name)
    }
}

/// Brackets keep a leading minus sign from making a formula of the cell.
fn bracketed(values: &[f64]) -> String {
    format!("[{}]", show::numbers(values).replace(',', " "))
}

/// Derived values are cut to 12 digits, so that they match across platforms' maths libraries.
fn tidy(value: f64) -> f64 {
    show::round_to(value, 12)
}

/// It has fewer digits than the coordinates, so that a distance that was asked for comes back whole.
pub(super) fn distance_from_origin(eye: DVec3) -> f64 {
    show::round_to(eye.length(), 10)
}

impl CaseColumns {
    /// The columns of `case` on `device`.
    pub(crate) fn new(
        case: &Case,
        device: &DeviceInfo,
        vk_format: &str,
        trials: u32,
        seed: u64,
    ) -> Self {
        Self {
            device: device.name.clone(),
            driver: device.driver.clone(),
            software: device.software,
            vk_format: vk_format.to_owned(),
            trials,
            seed,
            ..Self::of_case(case)
        }
    }

    /// The columns that do not depend on what `case` is measured with.
    pub(crate) fn of_case(case: &Case) -> Self {
        // These patterns name every setting, so a new one does not compile until it has a column.
        // One with `_` is recorded below, in the form that the camera has worked out.
        let CameraSettings {
            projection,
            clip,
            transform,
            log_c,
            epsilon,
            size,
            aspect,
            origin,
            origin_distance: _,
            ref shader,
            positions,
            preset: _,
            platform: _,
            api: _,
            extent: _,
            near: _,
            unit: _,
            matrix_from: _,
            intrinsics: _,
            fov_angles: _,
            far: _,
            matrix: _,
            matrix_order: _,
            handedness: _,
            fov: _,
            fov_x: _,
            near_size: _,
            frustum: _,
            ortho_height: _,
            look: _,
            look_at: _,
            up: _,
            oblique: _,
            oblique_distance: _,
            oblique_plane: _,
            split_at: _,
            frusta: _,
        } = case.camera.settings;
        let DepthState {
            format,
            compare,
            hybrid_threshold,
            conservative,
            bias_constant,
            bias_slope,
            bias_clamp,
            msaa,
            snap,
            store_depth,
            polygon_offset: _,
        } = case.depth;
        let Scene {
            kind,
            tilt,
            quad_size,
            surface_size,
            layers,
            eye_height,
            line_width,
            line_pull,
            angle,
        } = case.scene;

        let camera = &case.camera;
        let sides = match camera.frustum {
            Frustum::Sides(sides) => Some(sides),
            Frustum::Tangents(sides) => Some(sides.map(|side| side * camera.near)),
            Frustum::Height(_) => Some(camera.lens.sides()),
            Frustum::Vertical(_) | Frustum::Horizontal(_) => None,
        };
        let [left, right, bottom, top] = [0, 1, 2, 3].map(|i| sides.map(|sides| tidy(sides[i])));
        let (oblique, oblique_distance, oblique_plane) = match camera.oblique {
            Some(Oblique::Tilted { degrees, distance }) => (Some(degrees), Some(distance), None),
            Some(Oblique::World(plane)) => (None, None, Some(bracketed(&plane.to_array()))),
            None => (None, None, None),
        };
        let shader = shader.as_ref().and_then(|shader| Path::new(&shader.path).file_name());
        let matrix = camera
            .own_matrix
            .as_ref()
            .map(|own| bracketed(rows(own.reading.matrix).as_flattened()));
        let splits: Vec<_> = camera.splits().collect();
        let aspect_of_size = tidy(f64::from(size[0]) / f64::from(size[1]));
        Self {
            projection: projection.to_string(),
            format: format.to_string(),
            near: camera.near,
            far: camera.far,
            fov: camera.lens.fields_of_view().map(|fov| tidy(fov[1])),
            left,
            right,
            bottom,
            top,
            width: size[0],
            height: size[1],
            clip: clip.to_string(),
            handedness: camera.pose.handedness.to_string(),
            transform: transform.to_string(),
            compare: compare.to_string(),
            origin_x: origin.x,
            origin_y: origin.y,
            origin_z: origin.z,
            look_x: camera.pose.look.x,
            look_y: camera.pose.look.y,
            look_z: camera.pose.look.z,
            up: bracketed(&camera.pose.up.to_array()),
            log_c: case.uses(Key::LogC).then_some(log_c),
            epsilon: case.uses(Key::Epsilon).then_some(epsilon),
            hybrid_threshold: case.uses(Key::HybridThreshold).then_some(hybrid_threshold),
            conservative,
            oblique,
            oblique_distance,
            oblique_plane: oblique_plane.unwrap_or_default(),
            matrix: matrix.unwrap_or_default(),
            shader: shader.unwrap_or_default().to_string_lossy().into_owned(),
            scene: kind.to_string(),
            tilt,
            quad_size,
            layers,
            bias_constant,
            bias_slope,
            bias_clamp,
            msaa,
            aspect: aspect.map(tidy).filter(|aspect| *aspect != aspect_of_size),
            surface_size,
            snap,
            positions: if positions == Positions::Exact {
                String::new()
            } else {
                positions.to_string()
            },
            eye_height,
            line_width,
            line_pull,
            angle,
            origin_distance: Some(distance_from_origin(origin)),
            label: case.label.clone(),
            frusta: Some(camera.part_count() as u32),
            split_at: if camera.is_split() { bracketed(&splits) } else { String::new() },
            store_depth: Some(store_depth),
            ..Self::default()
        }
    }

    /// Whether this is ground in one piece from version 0.1, which had no size of its own.
    pub(crate) fn is_old_ground(&self) -> bool {
        self.is_ground() && self.quad_size.is_none() && self.surface_size.is_none()
    }

    pub(crate) fn is_ground(&self) -> bool {
        self.scene == SceneKind::Ground.name()
    }

    /// Whether a depth bias moves the nearest layer.
    pub(crate) fn is_biased(&self) -> bool {
        self.bias_constant != 0.0 || self.bias_slope != 0.0
    }

    /// The columns that say which case this is.
    pub(crate) fn parameters(&self) -> Vec<Parameter> {
        let parameter = |(c, text): (&Column, String)| Parameter {
            name: c.name,
            numeric: c.is_numeric(),
            text,
        };
        let mut cells = self.cells();
        // Old ground is the same case as today's default ground, measured wrongly.
        if self.is_old_ground() {
            let surface_size = SceneKind::Ground.default_surface_size();
            cells = Self { surface_size, ..self.clone() }.cells();
        }
        let all = Self::COLUMNS.iter().zip(cells);
        all.filter(|(column, _)| !NOT_PARAMETERS.contains(&column.name)).map(parameter).collect()
    }
}
