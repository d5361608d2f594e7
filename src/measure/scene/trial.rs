//! Trials: where on the screen each stack is, how far away, and which way it faces.

use super::line::Line;
use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::{World, eye_height};
use crate::common::{Result, refuse};
use crate::gpu::PATCH;
use crate::projection::Ray;
use crate::text::show::number;

/// The side of the tile that a trial has to itself; the patch is in its middle.
pub(super) const TILE: u32 = 8;
/// The cosine of 85°. A trial seen farther off its normal than that is replaced by another.
const GRAZING: f64 = 0.087_155_742;
/// Directions tried in a trial's own tile before it looks for another tile.
const TRIES_IN_PLACE: u32 = 8;

/// One stack, without its gap. All vectors are in eye space.
#[derive(Clone, Debug)]
pub struct Trial {
    /// Its tile, counted along the rows. Two trials in one tile need two frames.
    pub tile: u32,
    /// The top left pixel of its patch.
    pub corner: [u32; 2],
    /// The ray through the middle of the patch.
    pub ray: Ray,
    /// The distance of the nearest layer along that ray.
    pub z: f64,
    /// The layers' unit normal, pointing away from the eye.
    pub normal: DVec3,
    /// The nearest layer is the plane `normal · p = offset`.
    pub offset: f64,
    /// The steps within the nearest layer that move one pixel right, and one step down.
    pub(super) steps: [DVec3; 2],
    /// The least distance across the view that moves one pixel, at the nearest layer.
    pub(super) pixel: f64,
    /// If the nearest layer is a line. `z`, `normal` and `offset` are then those of its face.
    pub(super) line: Option<Line>,
    /// The seed of the layers' corners.
    pub(super) shape: u64,
}

impl Trial {
    /// The distance along the view axis that a unit of gap adds.
    pub fn distance_per_gap(&self) -> f64 {
        1.0 / self.normal.dot(self.ray.direction)
    }

    /// The most that distance changes over one pixel each way.
    pub(super) fn slope(&self) -> f64 {
        self.steps[0].z.abs() + self.steps[1].z.abs()
    }
}

/// The tiles on a screen of this size.
pub fn tile_count(size: [u32; 2]) -> u32 {
    (size[0] / TILE) * (size[1] / TILE)
}

/// The trials of one row. They depend on the seed and the distance and not on what else is in the
/// run, so a row is the same alone and in a sweep, and all cases meet the same trials.
#[derive(Clone, Debug)]
pub struct Trials {
    /// The trials, those likeliest to fight first.
    pub list: Vec<Trial>,
    /// The least and greatest distance that they sweep.
    pub range: [f64; 2],
}

impl Trials {
    /// Draws `count` trials around `distance`, which the lens must reach.
    pub fn new(world: &World, distance: f64, count: u32, seed: u64) -> Result<Self> {
        Self::draw(world, distance, count, seed, 100_000)
    }

    /// Refuses a case whose layers are edge-on nearly everywhere on the screen.
    pub fn check_possible(world: &World) -> Result<()> {
        if world.case.scene.eye_height.is_some() {
            return Ok(());
        }
        let near = world.case.camera.near.max(world.case.camera.lens.near);
        Self::draw(world, near, 4, 0, 1_000).map(drop)
    }

    fn draw(world: &World, distance: f64, count: u32, seed: u64, tries: u32) -> Result<Self> {
        let range = sweep_range(world, distance);
        let mixed_seed = Xoshiro256PlusPlus::seed_from_u64(seed).random::<u64>();
        let mut random = Xoshiro256PlusPlus::seed_from_u64(mixed_seed ^ distance.to_bits());
        let tiles = u64::from(tile_count(world.case.camera.size));
        let places = (tiles / u64::from(count)).max(1);
        let offset = tile_offset(distance, places);
        // Trial i has the same `places` tiles in every row of a run. Each distance takes another of
        // them, so that the rows can share a frame.
        let mut shifts = Xoshiro256PlusPlus::seed_from_u64(mixed_seed);

        // One trial falls in each equal part of the range. The parts are shuffled, so that a
        // trial's distance does not depend on its place on the screen.
        let mut parts: Vec<u32> = (0..count).collect();
        rand::seq::SliceRandom::shuffle(parts.as_mut_slice(), &mut random);

        let mut list = Vec::with_capacity(count as usize);
        for (index, part) in parts.into_iter().enumerate() {
            let start = index as u64 * tiles / u64::from(count);
            let own_tile = start + (offset + shifts.random_range(0..places)) % places;
            let along = (f64::from(part) + random.random::<f64>()) / f64::from(count);
            let found = (0..tries).find_map(|attempt| {
                let tile =
                    if attempt < TRIES_IN_PLACE { own_tile } else { random.random_range(0..tiles) };
                place(world, tile as u32, range, along, &mut random)
            });
            let Some(trial) = found else {
                if world.case.scene.eye_height.is_some() {
                    refuse!(
                        "no pixel shows the ground at {} m from that --eye-height; change --distance",
                        number(distance)
                    );
                }
                refuse!(
                    "at a tilt of {}°, layers are seen more than 85° off their normal nearly all \
                     over the screen; lower --tilt{}",
                    world.case.scene.tilt,
                    if world.case.camera.lens.perspective {
                        ", or widen --fov or --size"
                    } else {
                        ""
                    }
                );
            };
            list.push(trial);
        }
        // Depth is coarsest far away, and a gap is worth least where the layer faces the ray.
        let safety =
            |trial: &Trial| trial.distance_per_gap() / (trial.z * trial.z).max(f64::MIN_POSITIVE);
        list.sort_by_cached_key(|trial| safety(trial).to_bits());
        Ok(Self { list, range })
    }

    /// The largest gap with which at least half of the stacks stay inside the frustum.
    pub fn largest_gap(&self, world: &World) -> f64 {
        let room =
            |t: &Trial| (world.case.camera.lens.range(&t.ray)[1] - t.z) / t.distance_per_gap();
        let mut rooms: Vec<f64> = self.list.iter().map(room).collect();
        let middle = rooms.len() / 2;
        let room = *rooms.select_nth_unstable_by(middle, f64::total_cmp).1;
        // With no far plane: far past where depth stops changing, and well within f32.
        let reach = self.range[0].abs().max(self.range[1].abs());
        let most = if world.case.camera.lens.perspective { (1e6 * reach).min(1e32) } else { 1e32 };
        room.min(most) / f64::from(world.case.scene.layers - 1)
    }
}

/// Half an ideal step each way, so that the trials fall at every position within a step: at least
/// 1% and at most 50% of the distance, and cut to the frustum.
fn sweep_range(world: &World, distance: f64) -> [f64; 2] {
    if world.case.scene.kind.is_at_infinity() {
        return [1.0, 1.0];
    }
    let lens = &world.case.camera.lens;
    let step = world.case.camera.ideal_step(world.case.depth.format, distance).unwrap_or(0.0);
    let half = (step / 2.0).max(0.01 * distance.abs());
    // An orthographic distance may be 0, where the upper limit would leave nothing to sweep.
    let half = if lens.perspective { half.min(0.5 * distance) } else { half };
    let [near, far] = lens.extent();
    let [first, last] = eye_height::distances(&world.case).unwrap_or([near, far]);
    [(distance - half).max(near).max(first), (distance + half).min(far).min(last)]
}

/// Which of a trial's `places` tiles a distance takes. Any rule would be correct; a good one lets
/// more rows share a frame.
fn tile_offset(distance: f64, places: u64) -> u64 {
    /// Found by trying: with this factor, each of the 32 default distances gets a tile of its own.
    const SPREAD: f64 = 1031.25;
    let fraction = (distance.abs().max(f64::MIN_POSITIVE).log2() * SPREAD).rem_euclid(1.0);
    (fraction * places as f64) as u64
}

/// A trial in `tile`, `along` the way through `range`; `None` if it is seen too near to edge-on.
fn place(
    world: &World,
    tile: u32,
    range: [f64; 2],
    along: f64,
    random: &mut Xoshiro256PlusPlus,
) -> Option<Trial> {
    let (camera, lens) = (&world.case.camera, &world.case.camera.lens);
    let columns = camera.size[0] / TILE;
    let corner = [tile % columns, tile / columns].map(|at| at * TILE + (TILE - PATCH) / 2);
    let centre = DVec2::from_array(corner.map(|at| f64::from(at + PATCH / 2)));
    let height = world.case.scene.eye_height;
    let centre = if height.is_some() { centre - DVec2::Y / 2.0 } else { centre };
    let ray = camera.ray(centre);
    let wanted = range[0] + along * (range[1] - range[0]);

    let bearing = random.random::<f64>() * TAU;
    let shape = random.random();
    let subject = world.case.scene.subject();
    let normal = subject.geometry().normal(ray.at(wanted), bearing, random)?;
    let facing = normal.dot(ray.direction);
    if facing < GRAZING * ray.direction.length() && height.is_none() {
        return None;
    }

    // One pixel across at distance 1, and the same step kept within the plane.
    let axes = [DVec2::X, DVec2::Y * eye_height::step_down(&world.case)];
    let across = axes.map(|axis| camera.ray(centre + axis).at(1.0) - ray.at(1.0));
    let steps = across.map(|step| step - ray.direction * (normal.dot(step) / facing));
    let rise = f64::from(PATCH / 2) * (steps[0].z.abs() + steps[1].z.abs());
    // On a screen of few pixels, the horizon can be near even so.
    if lens.perspective && rise > 0.25 {
        return None;
    }
    // Keep the whole patch inside the frustum where the range touches its planes.
    let [near, far] = lens.extent();
    let [first, last] = if lens.perspective {
        [near * (1.0 + 1.5 * rise), far * (1.0 - 1.5 * rise)]
    } else {
        [near + 1.5 * rise, far - 1.5 * rise]
    };
    let [first, last] = [first, last].map(|z| z.max(range[0]).min(range[1]));
    let z = if height.is_some() { wanted } else { first + along * (last - first) };

    let scale = if lens.perspective { z } else { 1.0 };
    let mut trial = Trial {
        line: None,
        tile,
        corner,
        ray,
        z,
        normal,
        offset: normal.dot(ray.at(z)),
        steps: steps.map(|step| step * scale),
        pixel: across[0].length().min(across[1].length()) * scale,
        shape,
    };
    if let Some(lines) = subject.geometry().lines() {
        trial.line = Some(Line::new(camera, &trial, centre, lines, random)?);
    }
    Some(trial)
}
