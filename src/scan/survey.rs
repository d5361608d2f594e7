//! Renders every view of one case, and counts the fighting pixels of each pair of surfaces.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use glam::{DVec2, DVec3};

use super::frames::{MOVING_FRAMES, ModelRenderer, MovingFrames, PairSet, Visible};
use super::overlap::PairKey;
use super::pixels::{FightingPixel, Symptom, judge};
use super::viewpoints::Viewpoint;
use crate::error::Result;
use crate::measure::snapping::GPU_SNAP_BITS;
use crate::model::Model;

/// The side in pixels of the squares in which the densest fighting is looked for.
const CELL: f64 = 16.0;
/// Of this many pixels, one is used to find the nearest visible point.
const NEAREST_SAMPLING: usize = 97;

/// Pixels by their symptom.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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
#[derive(Clone, Copy, Debug)]
pub struct Sighting {
    pub view: usize,
    pub counts: PixelCounts,
    /// A point where the fighting is dense, and the surfaces' unit normal there, toward the eye.
    pub place: DVec3,
    pub normal: DVec3,
    /// The surface that is nearer to the eye there.
    pub front: u32,
    /// The least and the greatest distance of a pixel.
    pub distances: [f64; 2],
    /// The smallest gap of a pixel.
    pub gap: f64,
    /// The largest overlap of two triangles, and their longest edge.
    pub largest_area: f64,
    pub longest_edge: f64,
}

pub type Sightings = BTreeMap<PairKey, Vec<Sighting>>;

#[derive(Debug)]
pub struct Survey {
    pub sightings: Sightings,
    /// The opaque pairs under a GPU's snapping, if that was emulated.
    pub snapped: Sightings,
    /// The pairs that some view shows, whether they fight or not.
    pub shown: BTreeSet<PairKey>,
    /// The least distance of anything visible.
    pub nearest: f64,
}

impl Default for Survey {
    fn default() -> Self {
        let [sightings, snapped] = Default::default();
        Self { sightings, snapped, shown: BTreeSet::new(), nearest: f64::INFINITY }
    }
}

/// The seed of the camera's movement in one view.
pub fn seed_of_view(seed: u64, view: usize) -> u64 {
    seed.rotate_left(32) ^ view as u64
}

impl Survey {
    /// Adds the view with this `index`.
    pub fn add_view(
        &mut self,
        renderer: &mut ModelRenderer,
        (index, view): (usize, &Viewpoint),
        emulates_snapping: bool,
        seed: u64,
    ) -> Result<()> {
        let sight = super::sight::Sight::new(&view.case);
        let Some(area) = renderer.area_of_pairs(&sight) else { return Ok(()) };
        let visible = renderer.visible(&view.case, area)?;
        self.note_what_is_visible(renderer, &visible);

        let snapped = view.case.with(|settings| settings.depth.snap = Some(GPU_SNAP_BITS))?;
        let mut kinds =
            vec![(&view.case, PairSet::Opaque, false), (&view.case, PairSet::Transparent, false)];
        kinds.extend(emulates_snapping.then_some((&snapped, PairSet::Opaque, true)));
        for (case, set, is_snapped) in kinds {
            let sightings = if is_snapped { &mut self.snapped } else { &mut self.sightings };
            let roles = &renderer.candidates.roles;
            if !visible.ids.iter().any(|id| *id > 0 && set.has(roles[*id as usize - 1])) {
                continue;
            }
            let seed = seed_of_view(seed, index);
            if let Some(frames) =
                renderer.moving_frames(case, &visible, set, MOVING_FRAMES, seed)?
            {
                for (key, sighting) in count(renderer, &visible, &frames, index) {
                    sightings.entry(key).or_default().push(sighting);
                }
            }
        }
        Ok(())
    }

    fn note_what_is_visible(
        &mut self,
        ModelRenderer { model, candidates, .. }: &ModelRenderer,
        visible: &Visible,
    ) {
        for (key, pair) in &candidates.pairs {
            let is_shown = pair.samples.iter().any(|(overlap, triangles)| {
                let Some(pixel) = visible.sight.pixel_of(overlap.centre) else { return false };
                let covers = |index: &u32| {
                    let triangle = &model.triangles[*index as usize];
                    let hit = visible.sight.project(triangle.corners).hit(pixel.floor() + 0.5);
                    visible.sight.keeps(model, triangle) && hit.is_some_and(|hit| hit.inside >= 0.0)
                };
                triangles.iter().any(|index| Some(index + 1) == visible.id_at(pixel))
                    && triangles.iter().all(covers)
            });
            if is_shown {
                self.shown.insert(*key);
            }
        }
        for (index, id) in
            visible.ids.iter().enumerate().step_by(NEAREST_SAMPLING).filter(|(_, id)| **id > 0)
        {
            let projected = visible.sight.project(model.triangles[*id as usize - 1].corners);
            let z = projected.hit(visible.centre(index)).map_or(f64::INFINITY, |hit| hit.z);
            self.nearest = self.nearest.min(z.max(projected.distances.min_element()));
        }
    }

    /// Adds the views of `other`.
    pub fn merge(&mut self, other: Self) {
        let own = [&mut self.sightings, &mut self.snapped];
        for (own, other) in own.into_iter().zip([other.sightings, other.snapped]) {
            for (key, sightings) in other {
                let all = own.entry(key).or_default();
                all.extend(sightings);
                all.sort_by_key(|sighting| sighting.view);
            }
        }
        self.shown.extend(other.shown);
        self.nearest = self.nearest.min(other.nearest);
    }
}

/// The fighting pixels of one pair in one view, as they come in.
#[derive(Default)]
struct PairPixels {
    counts: PixelCounts,
    distances: Option<[f64; 2]>,
    /// For each square of the screen: the weight of its pixels, and the last of them.
    cells: BTreeMap<[u32; 2], (u64, FightingPixel)>,
    /// Each pair of triangles, with its gap and the area of its overlap. Most repeats are left out.
    overlaps: Vec<([u32; 2], f64, f64)>,
}

fn count(
    renderer: &ModelRenderer,
    visible: &Visible,
    frames: &MovingFrames,
    view: usize,
) -> Vec<(PairKey, Sighting)> {
    let (model, mut slots, mut pairs) =
        (renderer.model, HashMap::new(), Vec::<(PairKey, PairPixels)>::new());
    let mut last = None;
    judge(model, renderer.candidates, visible, frames, |pixel| {
        let [a, b] = pixel.triangles;
        let triangles = [a.min(b), a.max(b)];
        let slot = match last {
            Some((same, slot)) if same == triangles => slot,
            _ => {
                let key = PairKey::new(triangles.map(|t| &model.triangles[t as usize]), pixel.gap);
                let slot = *slots.entry(key).or_insert_with(|| {
                    pairs.push((key, PairPixels::default()));
                    pairs.len() - 1
                });
                pairs[slot].1.overlaps.push((triangles, pixel.gap, pixel.area));
                last.insert((triangles, slot)).1
            }
        };
        pairs[slot].1.add(pixel, visible.centre(pixel.index));
    });
    pairs
        .into_iter()
        .filter_map(|(key, pixels)| Some((key, pixels.sighting(model, visible, view)?)))
        .collect()
}

impl PairPixels {
    fn add(&mut self, pixel: FightingPixel, position: DVec2) {
        *match pixel.symptom {
            Symptom::Flickers => &mut self.counts.flickering,
            Symptom::Wrong => &mut self.counts.wrong,
            Symptom::Tied => &mut self.counts.tied,
            Symptom::Steady => &mut self.counts.steady,
        } += 1;
        let [nearest, farthest] = self.distances.unwrap_or([pixel.z; 2]);
        self.distances = Some([nearest.min(pixel.z), farthest.max(pixel.z)]);
        // The place should be where pixels fight, if any do.
        let weight = if pixel.symptom == Symptom::Steady { 1 } else { (CELL * CELL) as u64 };
        let cell = self.cells.entry((position / CELL).as_uvec2().into()).or_insert((0, pixel));
        *cell = (cell.0 + weight, pixel);
    }

    fn sighting(&self, model: &Model, visible: &Visible, view: usize) -> Option<Sighting> {
        let most = self.cells.values().map(|(weight, _)| *weight).max()?;
        let dense =
            || self.cells.values().filter(|(weight, _)| 2 * weight >= most).map(|(_, pixel)| pixel);
        let middle = dense().map(|pixel| visible.centre(pixel.index)).sum::<DVec2>()
            / dense().count() as f64;
        let pixel =
            dense().min_by_key(|pixel| visible.centre(pixel.index).distance(middle).to_bits())?;
        let place = visible.sight.point_at(visible.centre(pixel.index), pixel.z);
        let front = &model.triangles[pixel.triangles[0] as usize];
        let normal = front.cross().normalize();
        let triangles = self.overlaps.iter().flat_map(|(pair, ..)| pair);
        Some(Sighting {
            view,
            counts: self.counts,
            place,
            normal: normal * normal.dot(visible.sight.toward_eye(place)).signum(),
            front: front.surface,
            distances: self.distances?,
            gap: self.overlaps.iter().map(|(_, gap, _)| *gap).fold(f64::INFINITY, f64::min),
            largest_area: self.overlaps.iter().map(|(.., area)| *area).fold(0.0, f64::max),
            longest_edge: triangles
                .map(|t| model.triangles[*t as usize].longest_edge())
                .fold(0.0, f64::max),
        })
    }
}
