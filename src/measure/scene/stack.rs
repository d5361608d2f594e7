//! A trial with a gap: its quads, and the truth about its pixels.

use glam::{DVec2, DVec3};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::eye_height::JUDGED_ROW;
use super::surface::{CORNERS, Surface};
use super::trial::TILE;
use super::world::MAIN_PROGRAM;
use super::{MeshBuilder, Phase, Trial, World};
use crate::gpu::{NEAREST, PATCH, Rect};
use crate::projection::{Ray, Stage};

/// Which layers of a stack are drawn, and when the nearest is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StackOrder {
    /// The nearest layer and no other.
    Alone,
    /// The nearest first: it loses only to a layer with a better depth.
    NearestFirst,
    /// The nearest last: it loses ties too.
    NearestLast,
}

/// The pixels in the middle of a patch.
const MIDDLE_FOUR: u16 = 0x0660;
/// Pixels kept between an edge and what it must cover or avoid; snapping moves it 1/8 at most.
const MARGIN: f64 = 0.25;
/// A corner lies up to this share farther out than it must, at random.
const JITTER: f64 = 0.25;

/// Vulkan's standard sample locations, in sixteenths of a pixel.
fn sample_positions(count: u32) -> &'static [[u8; 2]] {
    match count {
        2 => &[[12, 12], [4, 4]],
        4 => &[[6, 2], [14, 6], [2, 10], [10, 14]],
        8 => &[[9, 5], [7, 11], [13, 9], [5, 3], [3, 13], [1, 7], [11, 15], [15, 1]],
        #[rustfmt::skip]
        16 => &[
            [9, 9], [7, 5], [5, 10], [12, 7], [3, 6], [10, 13], [13, 11], [11, 3],
            [6, 14], [8, 1], [4, 2], [2, 12], [0, 8], [15, 4], [14, 15], [1, 0],
        ],
        _ => &[[8, 8]],
    }
}

impl World {
    /// The pixels of a patch that its quads are sure to cover: all, the middle four if the
    /// quads are smaller than the patch needs, or one row of ground.
    pub fn covered(&self) -> u16 {
        match self.case.scene.quad_size {
            _ if self.case.scene.eye_height.is_some() => JUDGED_ROW,
            Some(..4.5) => MIDDLE_FOUR,
            _ => 0xffff,
        }
    }

    /// Those of them at which the nearest layer has `sample`. A line's quad is drawn over the whole
    /// patch, and only its true width counts.
    pub fn of_nearest_layer(&self, trial: &Trial, sample: u32) -> u16 {
        let Some(line) = &trial.line else { return self.covered() };
        let on_line = (0..PATCH * PATCH)
            .filter(|pixel| line.covers(self.sample_position(trial, *pixel, sample)));
        on_line.fold(0, |mask, pixel| mask | 1 << pixel)
    }

    /// The position in pixels of one sample of one pixel of a trial's patch.
    pub fn sample_position(&self, trial: &Trial, pixel: u32, sample: u32) -> DVec2 {
        let within = sample_positions(self.case.depth.msaa)[sample as usize].map(f64::from);
        let at = [trial.corner[0] + pixel % PATCH, trial.corner[1] + pixel / PATCH];
        DVec2::from_array(at.map(f64::from)) + DVec2::from_array(within) / 16.0
    }

    /// The ray through that sample, and the true distance of the nearest layer along it.
    pub fn truth(&self, trial: &Trial, pixel: u32, sample: u32) -> (Ray, f64) {
        let ray = self.case.camera.ray(self.sample_position(trial, pixel, sample));
        (
            ray,
            trial.line.map_or_else(
                || ray.meets(trial.normal, trial.offset),
                |line| line.distance_along(&ray),
            ),
        )
    }

    /// The covered pixels at which every layer truly lies inside the frustum. Those on a seam are
    /// left out, unless seams are judged.
    pub fn unclipped(&self, trial: &Trial, gap: f64, sample: u32) -> u16 {
        let lens = &self.case.camera.lens;
        if self.case.scene.kind.is_at_infinity() {
            return self.covered();
        }
        let thickness = gap * f64::from(self.case.scene.layers - 1);
        let farthest = trial.z + thickness * trial.distance_per_gap();
        let rise = 2.0 * trial.slope();
        let [least, most] = if lens.perspective {
            [trial.z / (1.0 + rise / trial.z), farthest / (1.0 - rise / trial.z)]
        } else {
            [trial.z - rise, farthest + rise]
        };
        let camera = &self.case.camera;
        let may_skip_seam = !self.judges_seams && camera.parts_touched([least, most]).len() > 1;
        let is_inside = !lens.is_oblique() && lens.near <= least && most <= lens.far;
        if trial.line.is_none() && is_inside && !may_skip_seam {
            return self.covered();
        }
        let inside = |pixel: &u32| {
            let (ray, z) = self.truth(trial, *pixel, sample);
            let [near, far] = lens.range(&ray);
            (near..=far).contains(&z)
                && ray.meets(trial.normal, trial.offset + thickness) <= far
                && (self.judges_seams || !camera.is_on_a_seam(z))
        };
        (0..PATCH * PATCH).filter(inside).fold(0, |mask, pixel| mask | 1 << pixel)
            & self.of_nearest_layer(trial, sample)
    }

    /// Adds a trial's quads. They get a scissor of their own if they could reach into another
    /// trial's patch, or if `always_scissor`.
    pub fn add_stack(
        &self,
        mesh: &mut MeshBuilder,
        trial: &Trial,
        gap: f64,
        order: StackOrder,
        always_scissor: bool,
    ) {
        let last = if order == StackOrder::Alone { 0 } else { self.case.scene.layers - 1 };
        let (half, reaches_next_patch) = self.half_size(trial, gap * f64::from(last));
        let patch = Rect { corner: trial.corner, size: [PATCH; 2] };
        let scissor = (reaches_next_patch || always_scissor).then_some(patch);
        for step in 0..=last {
            let layer = if order == StackOrder::NearestLast { last - step } else { step };
            let corners = self.corners(trial, layer, gap * f64::from(layer), half);
            let (quad, program) = if self.case.scene.kind.is_at_infinity() {
                (self.sky_quad(corners, NEAREST + layer), MAIN_PROGRAM)
            } else {
                self.quad(corners, NEAREST + layer)
            };
            let phase = match order {
                _ if layer == 0 => Phase::Nearest,
                StackOrder::NearestLast => Phase::Before,
                StackOrder::Alone | StackOrder::NearestFirst => Phase::After,
            };
            mesh.add(quad, phase, program, scissor);
        }
    }

    /// Whether a quad of the trial reaches out of the frustum, so that the device's clipper cuts it.
    pub fn meets_clipper(&self, trial: &Trial, gap: f64) -> bool {
        let lens = &self.case.camera.lens;
        let layers = self.case.scene.layers;
        let (half, _) = self.half_size(trial, gap * f64::from(layers - 1));
        let is_outside = |corner: DVec3| {
            let clip = lens.project(corner);
            clip.truncate().abs().max_element() > clip.z
                || !(lens.near..=lens.far).contains(&corner.z)
                || self.case.camera.part_at(corner.z) != self.case.camera.part_at(trial.z)
        };
        let mut corners =
            (0..layers).flat_map(|layer| self.corners(trial, layer, gap * f64::from(layer), half));
        lens.is_oblique() || corners.any(is_outside)
    }

    /// Half the side of a trial's quads in steps of a pixel, before jitter; and whether a quad
    /// could then reach the next patch. Far from the origin f32 moves vertices by many pixels,
    /// and the quad grows by as much, so that it still covers its patch.
    fn half_size(&self, trial: &Trial, thickness: f64) -> (f64, bool) {
        // A surface with a size in the world must still cover the patch.
        let size = self.case.scene.quad_size.unwrap_or(0.0);
        let perspective = self.case.camera.lens.perspective;
        let farthest = if perspective { 0.0 } else { thickness * trial.distance_per_gap() };
        let reach = trial.ray.at(trial.z).length() + farthest;
        let slack = self.rounding_error(reach) * trial.ray.direction.length() / trial.pixel;
        // A point `n` steps from the middle falls n / (1 ± n * foreshortening) pixels from it.
        let foreshortening = if perspective { trial.slope() / trial.z } else { 0.0 };
        let covered = if self.covered() == MIDDLE_FOUR { 1.0 } else { 2.0 };
        let needed = covered + MARGIN + slack;
        let least = needed / (1.0 - needed * foreshortening).max(0.2);
        let half = least.max(size / 2.0 / (1.0 + JITTER / 2.0));
        let most = half * (1.0 + JITTER);
        let room = f64::from(TILE - PATCH / 2) - MARGIN - slack;
        let is_too_large = most > room * (1.0 - most * foreshortening) || room < 0.0;
        (
            half,
            is_too_large || self.case.scene.surface_size.is_some() || self.covered() == JUDGED_ROW,
        )
    }

    /// The corners of the layer that lies `behind` the nearest. Each layer has its own: with shared
    /// corners a rasterizer's snapping error would cancel, as it never does for a decal on a wall.
    pub(super) fn corners(&self, trial: &Trial, layer: u32, behind: f64, half: f64) -> [DVec3; 4] {
        let z = trial.z + behind * trial.distance_per_gap();
        let half = if self.case.camera.lens.perspective { half * z / trial.z } else { half };
        let centre = trial.ray.at(z);
        let [right, down] = trial.steps;
        let line = trial.line.filter(|_| layer == 0);
        if let Some(size) = self.case.scene.surface_size.filter(|_| line.is_none()) {
            let moved_by_f32 = self.rounding_error(size);
            let reach = half * (right.length() + down.length()) + moved_by_f32;
            let subject = self.case.scene.subject();
            // Log depth at the vertices pushes a large quad far back. That would always favour a
            // decal, so in half of the trials the large quad must hide a small one behind it.
            let stage = self.case.camera.projection.stage();
            let is_swapped = matches!(stage, Stage::Vertex | Stage::Hybrid)
                && trial.line.is_none()
                && trial.shape % 2 == 1;
            let is_decal = (layer == 0) != is_swapped;
            return Surface { trial, subject, size, layer, is_decal, judged: centre, reach }
                .corners();
        }
        let mut random = Xoshiro256PlusPlus::seed_from_u64(trial.shape ^ u64::from(layer));
        let mut jitter = || 1.0 + JITTER * random.random::<f64>();
        let corners = CORNERS
            .map(|(x, y)| centre + right * (x * half * jitter()) + down * (y * half * jitter()));
        line.map_or(corners, |line| {
            corners.map(|corner| {
                line.pulled(&self.case.camera, line.in_its_plane(&self.case.camera, corner))
            })
        })
    }
}
