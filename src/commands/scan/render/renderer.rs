//! Renders the model's own triangles from one view: once as they truly are, and then under the case.

use glam::{DMat4, DVec3};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::Scene;
use super::batches::{self, BatchRenderer, Job};
use super::frames::{MovingFrames, PairSet, TriangleId, Visible};
use super::tiles::Tiles;
use crate::commands::scan::space::exact_camera::ExactCamera;
use crate::commands::scan::space::{Aabb, Region};
use crate::common::Result;
use crate::gpu::{
    Bias, Constants, DrawState, Needs, Pass, Program, Purpose, Rect, Renderer, TargetSpec,
};
use crate::input::Case;
use crate::measure::probe::Feature;
use crate::measure::scene::World;
use crate::measure::{Device, self_test};
use crate::model::Triangle;
use crate::projection::{Clip, Compare, Format, Pose, Transform};

/// The frames of one view between which the camera moves.
const MOVING_FRAMES: usize = 5;
/// The most that the image moves between them, in pixels, unless the subpixel grid is coarser. That
/// is enough to round every vertex anew, and a pixel still shows the same place.
const MOVEMENT: f64 = 1.0 / 64.0;
/// A pixel is never asked to lie deeper inside a triangle than this.
const LARGEST_MARGIN: f64 = 0.5;
/// The judge looks at pixels this far beside an overlap, as a share of the image's shorter side.
const SURROUNDINGS: f64 = 1.0 / 40.0;

pub struct ModelRenderer<'d> {
    pub device: &'d Device,
    batches: BatchRenderer,
    has_passed_self_test: bool,
}

impl<'d> ModelRenderer<'d> {
    pub fn new(device: &'d Device) -> Result<Self> {
        Ok(Self {
            device,
            batches: BatchRenderer::new(Renderer::new(&device.gpu)?),
            has_passed_self_test: false,
        })
    }

    /// The side of one step of the subpixel grid under `case`, in pixels.
    fn subpixel(&self, case: &Case) -> f64 {
        let bits = self.device.gpu.info().subpixel_bits.min(case.depth.snap.unwrap_or(u32::MAX));
        0.5f64.powi(bits.min(32) as i32)
    }

    /// What is visible around the overlaps within `range`, if the view has any. Between them, a pixel
    /// can lack its triangle.
    pub fn visible_around_pairs(
        &mut self,
        scene: Scene,
        case: &Case,
        range: f64,
    ) -> Result<Option<Visible>> {
        let camera = ExactCamera::new(case);
        let sides = camera.sides(camera.whole_image(), range);
        let triangles =
            scene.overlaps.smaller_triangles.iter().map(|index| scene.space.triangle(*index));
        let mut tiles = Tiles::new(case.camera.size);
        let around = SURROUNDINGS * f64::from(case.camera.size[0].min(case.camera.size[1]));
        let rectangle = triangles
            .filter(|triangle| {
                !sides.iter().any(|side| side.excludes(triangle))
                    && camera.keeps(scene.space.model, triangle)
            })
            .filter_map(|triangle| camera.pixels_around(&camera.project(triangle.corners), 0.0))
            .inspect(|[from, to]| tiles.mark([from - around, to + around]))
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        let Some([from, to]) = rectangle else { return Ok(None) };
        let area =
            Rect { corner: from.as_uvec2().into(), size: (to - from + 1.0).as_uvec2().into() };
        self.visible_in(scene, case, area, range, Some(&tiles)).map(Some)
    }

    /// What is visible in all of `area`.
    pub fn visible(&mut self, scene: Scene, case: &Case, area: Rect) -> Result<Visible> {
        self.visible_in(scene, case, area, f64::INFINITY, None)
    }

    /// Renders `area` up to the distance `range`, with the best precision that the device has:
    /// reversed-Z in a float format, relative to the camera.
    fn visible_in(
        &mut self,
        scene: Scene,
        case: &Case,
        area: Rect,
        range: f64,
        tiles: Option<&Tiles>,
    ) -> Result<Visible> {
        let camera = ExactCamera::new(case);
        let model = scene.space.model;
        let mut triangles = Vec::new();
        scene.space.tree.for_each(
            Region { bounds: Aabb::EVERYTHING, sides: &camera.sides(area, range) },
            |index| triangles.push(index),
        );
        triangles.retain(|index| {
            let triangle = scene.space.triangle(*index);
            let pixels = || camera.pixels_around(&camera.project(triangle.corners), 1.0);
            camera.keeps(model, triangle)
                && tiles
                    .is_none_or(|tiles| pixels().is_some_and(|own| tiles.has_marked_one_in(own)))
        });
        triangles.sort_unstable();

        let mut planes = [camera.lens.near, camera.lens.far.min(range)];
        if !camera.lens.perspective {
            let [nearest, farthest] = camera.range_of_box(model.bounds);
            let room = 0.01 * model.diagonal();
            let tight = [planes[0].max(nearest - room), planes[1].min(farthest + room)];
            planes = if tight[0] < tight[1] { tight } else { planes };
        }
        let pose = Pose { eye: DVec3::ZERO, ..case.camera.pose };
        let projection =
            camera.lens.with_reversed_depth(planes).matrix(Clip::ZeroToOne, pose.handedness);
        let passes = [self.precise_pass(case, projection * pose.view())];
        if !std::mem::replace(&mut self.has_passed_self_test, true) {
            let pass = self.precise_pass(case, DMat4::IDENTITY);
            let features = [&Feature::USED_BY_ALL[..], &[Feature::Greater]].concat();
            self.device.require(&features, pass.target.format, 1)?;
            self_test::draws_triangle_ids(&mut self.batches.renderer, pass)?;
        }

        let mut precise = case.clone();
        precise.camera.settings.transform = Transform::CameraRelative;
        precise.camera.parts.clear();
        let world = &World::new(&precise);
        let job = Job { model, passes: &passes, world, state: &|_, _| DrawState::default() };
        let slack = self.subpixel(case);
        let [opaque, see_through] = [false, true].map(|wanted| {
            let indices = triangles
                .iter()
                .copied()
                .filter(|index| model.is_see_through(scene.space.triangle(*index)) == wanted);
            batches::place(model, indices, &camera, area, slack)
        });
        let mut draw =
            |placed| self.batches.draw(&job, placed, area).map(|mut frames| frames.swap_remove(0));
        let ids = draw(&opaque)?;
        let see_through_ids = if see_through.is_empty() { Vec::new() } else { draw(&see_through)? };
        Ok(Visible { camera, area, triangles, ids, see_through_ids })
    }

    fn precise_pass(&self, case: &Case, matrix: DMat4) -> Pass {
        // Every device has one of these.
        let formats = [Format::D32f, Format::D32fs8, Format::D24].into_iter();
        let mut supported =
            formats.filter_map(|f| self.device.gpu.info().support(Needs::plain(f)).ok());
        let format = supported.next().map_or(Format::D32f, |support| support.format);
        Pass {
            target: TargetSpec {
                format,
                keeps_stencil: false,
                ..case.target(Purpose::TriangleIds)
            },
            clear_depth: 0.0,
            programs: vec![Program::plain(true)],
            constants: vec![Constants {
                projection: matrix.as_mat4().to_cols_array(),
                ..Constants::default()
            }],
            bias: Bias::default(),
        }
    }

    /// Renders the triangles of `set` under `case`, in frames that move and one that turns
    /// the ties. `None` if the view shows none of them.
    pub fn moving_frames(
        &mut self,
        scene: Scene,
        case: &Case,
        visible: &Visible,
        set: PairSet,
        seed: u64,
    ) -> Result<Option<MovingFrames>> {
        let Visible { camera, area, .. } = visible;
        let model = scene.space.model;
        let is_in_set = |index: &u32| set.has(scene.overlaps.roles[*index as usize]);
        let shows_set = match set {
            PairSet::Opaque => {
                visible.ids.iter().any(|id: &TriangleId| *id > 0 && is_in_set(&(id - 1)))
            }
            PairSet::SeeThrough => !visible.see_through_ids.is_empty(),
        };
        let indices = || visible.triangles.iter().copied().filter(is_in_set);
        let corners = indices().flat_map(|index| scene.space.triangle(index).corners);
        let [nearest, farthest] = corners
            .map(|corner| camera.distance(corner))
            .fold([f64::INFINITY, f64::NEG_INFINITY], |[least, most], z| {
                [least.min(z), most.max(z)]
            });
        if !shows_set || nearest > farthest {
            return Ok(None);
        }
        let prepared = self.device.prepare(case, 1, seed)?;
        let world = &prepared.world;
        let movement = MOVEMENT.max(2.0 * self.subpixel(case));
        // A floor can reach behind the eye, and no pixel shows that part.
        let typical = nearest.max(camera.lens.near).max(0.01 * farthest);
        let slack = movement
            + self.subpixel(case)
            + world.rounding_error(typical) / camera.pixel_size(typical);
        let placed = batches::place(model, indices(), camera, *area, slack);
        let Some(nearest) = placed.iter().map(|placed| f64::from(placed.distance)).reduce(f64::min)
        else {
            return Ok(None);
        };

        let pass = |compare, world: &World| -> Result<Pass> {
            let pass = prepared.pass(compare)?;
            let target = TargetSpec { purpose: Purpose::TriangleIds, ..pass.target };
            Ok(Pass { target, constants: world.constants(), ..pass })
        };
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut passes = vec![pass(case.depth.compare, world)?];
        for frame in 1..MOVING_FRAMES {
            let mut amounts = DVec3::from([0; 3].map(|_| random.random_range(-0.5..0.5)));
            // Even steps forward meet every part of a step of the depth format.
            amounts.z = frame as f64 / (MOVING_FRAMES - 1) as f64;
            passes.push(pass(
                case.depth.compare,
                &moved(world, camera, *area, amounts * movement, nearest),
            )?);
        }
        // The first triangle wins a tie under a strict test, and the last one under the other.
        let other =
            if case.depth.compare == Compare::Strict { Compare::OrEqual } else { Compare::Strict };
        passes.push(pass(other, world)?);
        let state = |triangle: &Triangle, distance| DrawState {
            program: world.program(distance),
            biased: scene.is_biased[model.surface_of(triangle).material],
            ..DrawState::default()
        };
        let job = Job { model, passes: &passes, world, state: &state };
        let mut moving = self.batches.draw(&job, &placed, *area)?;
        let other_order = moving.pop().unwrap_or_default();
        let mut smaller = placed;
        smaller.retain(|own| scene.overlaps.roles[own.triangle as usize].is_smaller_without_gap);
        let first_pass = Job { passes: &passes[..1], ..job };
        let smaller_without_gap = if smaller.is_empty() {
            Vec::new()
        } else {
            self.batches.draw(&first_pass, &smaller, *area)?.swap_remove(0)
        };
        Ok(Some(MovingFrames {
            smaller_without_gap,
            set,
            moving,
            other_order,
            margin: slack.min(LARGEST_MARGIN),
            tests_more_bits: prepared.tests_more_bits,
        }))
    }
}

/// `world` with its camera moved to the right, up and forward, by so little that nothing in `area`
/// at distance `nearest` or beyond moves by more than those `pixels`, and half of the third.
fn moved(world: &World, camera: &ExactCamera, area: Rect, pixels: DVec3, nearest: f64) -> World {
    let [right, up, forward] = camera.axes();
    let pixel = camera.pixel_size(1.0);
    let across = (right * pixels.x + up * pixels.y) * pixel;
    if !camera.lens.perspective {
        return world.moved(across + forward * pixels.z * pixel, forward);
    }
    // A turn and a step forward move the image most at the widest angle from the view axis.
    let corners = [area.corner, [0, 1].map(|axis| area.corner[axis] + area.size[axis])];
    let tangents = corners.map(|corner| camera.tangents(corner.map(f64::from).into()).abs());
    let widest = tangents[0].max(tangents[1]).length().max(0.01);
    let step = 0.5 * pixels.z * camera.pixel_size(nearest.max(camera.lens.near)) / widest;
    world.moved(forward * step, forward + across / (1.0 + widest * widest))
}
