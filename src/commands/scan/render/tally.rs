//! Counts the fighting pixels of one view for each pair of surfaces.

use std::collections::BTreeMap;

use glam::{DVec2, DVec3};

use super::frames::{MovingFrames, Visible};
use super::judge::{FightingPixel, Symptom, judge};
use super::{Scene, ViewResult};
use crate::commands::scan::overlaps::pair::PairKey;
use crate::commands::scan::plan::views::View;
use crate::commands::scan::viewing::Standpoint;
use crate::model::{Difference, Doubt, Model};

/// The side in pixels of the squares in which the densest fighting is looked for.
const CELL: f64 = 16.0;

/// Pixels by their symptom.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub struct PixelCounts {
    pub flickering: u64,
    pub wrong: u64,
    pub tied: u64,
    pub steady: u64,
}

impl PixelCounts {
    /// All but the steady ties, which nobody sees change.
    pub fn fighting(self) -> u64 {
        self.flickering + self.wrong + self.tied
    }

    pub fn all(self) -> u64 {
        self.fighting() + self.steady
    }
}

impl std::ops::AddAssign for PixelCounts {
    fn add_assign(&mut self, other: Self) {
        self.flickering += other.flickering;
        self.wrong += other.wrong;
        self.tied += other.tied;
        self.steady += other.steady;
    }
}

/// The fighting of one pair in one view.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub view: usize,
    pub standpoint: Standpoint,
    pub counts: PixelCounts,
    /// Those of its pixels of which it is not known whether they change colour.
    pub uncertain: u64,
    /// Why that is not known of the first of them.
    pub doubt: Option<Doubt>,
    /// The most pixels that may fight.
    pub threshold: u64,
    /// A point where the fighting is dense.
    pub densest: DVec3,
    /// The centroid of the overlap if that shows, or else the same point. And the surfaces' unit normal
    /// there, toward the eye.
    pub place: DVec3,
    pub normal: DVec3,
    /// The two triangles there, the nearer one first.
    pub triangles: [u32; 2],
    /// The surface of the nearer one. `None` for a repeat that was not rendered.
    pub front: Option<u32>,
    /// Whether the eye sees the backs of both.
    pub is_from_behind: bool,
    /// The least and the greatest distance of a pixel.
    pub distances: [f64; 2],
    /// The smallest gap of a pixel.
    pub gap: f64,
    /// The largest overlap of two triangles, and their longest edge.
    pub largest_area: f64,
    pub longest_edge: f64,
}

impl Tally {
    /// Its fighting pixels as a multiple of the threshold. Above 1 it fails.
    pub fn share(&self) -> f64 {
        self.counts.fighting() as f64 / (self.threshold as f64).max(0.5)
    }

    /// A worse tally has a greater one.
    pub fn severity(&self) -> (u64, u64) {
        (self.counts.fighting(), self.counts.steady)
    }

    /// Whether it could be anything from harmless to a fault.
    pub fn is_uncertain(&self) -> bool {
        let certain = self.counts.all().saturating_sub(self.uncertain);
        self.uncertain > 0 && certain <= self.threshold.min(self.uncertain)
    }
}

pub type Tallies = BTreeMap<PairKey, Vec<Tally>>;

/// The fighting pixels of one pair in one view, as they come in.
struct PairPixels {
    /// It still lacks its place.
    tally: Tally,
    /// For each square of the screen: the weight of its pixels, and the last of them.
    cells: BTreeMap<[u32; 2], (u64, FightingPixel)>,
}

/// Adds to `result` one tally for each pair that fights in `frames`. It still lacks its view, its
/// standpoint and its threshold.
pub fn count(
    scene: Scene,
    view: &View,
    visible: &Visible,
    frames: &MovingFrames,
    result: &mut ViewResult,
) {
    let model = scene.space.model;
    let mut pairs = BTreeMap::new();
    judge(scene, view, visible, frames, |pixel| {
        let key = PairKey::new(pixel.triangles.map(|index| scene.space.triangle(index)), pixel.gap);
        if pixel.difference == Difference::None {
            result.same_colour.insert(key);
        } else {
            pairs.entry(key).or_insert_with(PairPixels::new).add(
                model,
                pixel,
                visible.centre(pixel.index),
            );
        }
    });
    let tallies =
        pairs.into_iter().filter_map(|(key, pixels)| Some((key, pixels.finish(model, visible)?)));
    result.tallies.extend(tallies);
}

impl PairPixels {
    fn new() -> Self {
        let distances = [f64::INFINITY, f64::NEG_INFINITY];
        let tally = Tally { distances, gap: f64::INFINITY, ..Tally::default() };
        Self { tally, cells: BTreeMap::new() }
    }

    fn add(&mut self, model: &Model, pixel: FightingPixel, position: DVec2) {
        let tally = &mut self.tally;
        match pixel.symptom {
            Symptom::Flickers => tally.counts.flickering += 1,
            Symptom::Wrong => tally.counts.wrong += 1,
            Symptom::Tied => tally.counts.tied += 1,
            Symptom::Steady => tally.counts.steady += 1,
        }
        if let Difference::Uncertain(doubt) = pixel.difference {
            tally.uncertain += 1;
            tally.doubt.get_or_insert(doubt);
        }
        tally.distances = [tally.distances[0].min(pixel.z), tally.distances[1].max(pixel.z)];
        tally.gap = tally.gap.min(pixel.gap);
        tally.largest_area = tally.largest_area.max(pixel.area);
        // The place should be where pixels fight, if any do.
        let weight = if pixel.symptom == Symptom::Steady { 1 } else { (CELL * CELL) as u64 };
        let cell = self.cells.entry((position / CELL).as_uvec2().into()).or_insert((0, pixel));
        if cell.0 == 0 || cell.1.triangles != pixel.triangles {
            let edges = pixel.triangles.map(|index| model.triangles[index as usize].longest_edge());
            tally.longest_edge = edges.into_iter().fold(tally.longest_edge, f64::max);
        }
        *cell = (cell.0 + weight, pixel);
    }

    /// Places the tally in the middle of the squares where it is dense.
    fn finish(&self, model: &Model, visible: &Visible) -> Option<Tally> {
        let most = self.cells.values().map(|(weight, _)| *weight).max()?;
        let dense =
            || self.cells.values().filter(|(weight, _)| 2 * weight >= most).map(|(_, pixel)| pixel);
        let middle = dense().map(|pixel| visible.centre(pixel.index)).sum::<DVec2>()
            / dense().count() as f64;
        let pixel =
            dense().min_by_key(|pixel| visible.centre(pixel.index).distance(middle).to_bits())?;
        let place = visible.camera.point_at(visible.centre(pixel.index), pixel.z);
        let front = &model.triangles[pixel.triangles[0] as usize];
        let normal = front.cross().normalize();
        let normal = normal * normal.dot(visible.camera.toward_eye(place)).signum();
        let is_from_behind = pixel
            .triangles
            .iter()
            .all(|index| model.triangles[*index as usize].cross().dot(normal) < 0.0);
        Some(Tally {
            densest: place,
            place,
            normal,
            triangles: pixel.triangles,
            front: Some(front.surface),
            is_from_behind,
            ..self.tally
        })
    }
}
