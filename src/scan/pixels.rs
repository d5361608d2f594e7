//! Finds the pixels of a view in which two surfaces fight.
//!
//! A pixel whose frames show different triangles is only a suspect: an edge or a crossing does that
//! too. It fights if both triangles truly cover it, overlap, and look different.

use glam::DVec2;

use super::frames::{MovingFrames, PairSet, TriangleId, Visible};
use super::overlap::{NEARLY_PARALLEL, Overlap, overlap};
use super::search::{Candidates, is_transparent};
use super::sight::{Hit, Projected};
use crate::model::{Model, Triangle};

/// Where two surfaces cross, the line is ragged, and that is no fighting. It may be ragged by this
/// share of the model's size on the screen, or by this many pixels if that is more.
const RAGGED_SHARE: f64 = 0.01;
const RAGGED_PIXELS: f64 = 1.5;
/// The projections and the overlaps that are kept. Neighbouring pixels mostly show the same ones.
const CACHED: usize = 256;

/// How a pixel goes wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symptom {
    /// The winner changes when the camera moves.
    Flickers,
    /// The farther surface wins in every frame.
    Wrong,
    /// The order of two draws decides, and an engine may change that at any time.
    Tied,
    /// The order of the triangles in one draw decides, which never changes.
    Steady,
}

#[derive(Clone, Copy, Debug)]
pub struct FightingPixel {
    /// Its index in the area.
    pub index: usize,
    pub symptom: Symptom,
    /// The nearer triangle is first.
    pub triangles: [u32; 2],
    /// The distance of the nearer one along the view axis.
    pub z: f64,
    pub gap: f64,
    /// The area of the overlap of the two triangles.
    pub area: f64,
}

/// A triangle, and where the ray of a pixel meets it.
#[derive(Clone, Copy)]
struct Layer {
    triangle: u32,
    hit: Hit,
}

impl Layer {
    /// Whether the planes of the two triangles meet within this many pixels.
    fn meets(&self, other: &Self, pixels: f64) -> bool {
        (self.hit.z - other.hit.z).abs() <= pixels * self.hit.slope.distance(other.hit.slope)
    }
}

struct PixelJudge<'a> {
    model: &'a Model,
    candidates: &'a Candidates,
    visible: &'a Visible,
    set: PairSet,
    margin: f64,
    /// In pixels.
    ragged: f64,
    projected: [Option<(u32, Projected)>; CACHED],
    overlaps: [Option<([u32; 2], Option<Overlap>)>; CACHED],
}

/// Calls `found` for each pixel of `frames` that fights.
pub fn judge(
    model: &Model,
    candidates: &Candidates,
    visible: &Visible,
    frames: &MovingFrames,
    mut found: impl FnMut(FightingPixel),
) {
    let mut judge = PixelJudge {
        model,
        candidates,
        visible,
        set: frames.set,
        margin: frames.margin,
        ragged: RAGGED_PIXELS.max(RAGGED_SHARE * visible.sight.size_on_screen(model)),
        projected: [None; CACHED],
        overlaps: [None; CACHED],
    };
    let mut winners = Vec::new();
    for (index, &seen) in visible.ids.iter().enumerate() {
        if seen == 0 || !frames.set.has(candidates.roles[seen as usize - 1]) {
            continue;
        }
        winners.clear();
        winners.extend(frames.moving.iter().chain([&frames.other_order]).map(|ids| ids[index]));
        let pixel = judge.any_fight(index, seen, &winners, frames).or_else(|| {
            // Two other layers can both beat the visible one, and fight each other.
            let [seen, first] = [seen - 1, winners[0].checked_sub(1)?];
            let stands_in = seen != first
                && !is_transparent(model, judge.triangle(first))
                && judge.overlap([seen, first]).is_some();
            stands_in.then(|| judge.any_fight(index, winners[0], &winners, frames))?
        });
        pixel.into_iter().for_each(&mut found);
    }
}

impl<'a> PixelJudge<'a> {
    fn triangle(&self, index: u32) -> &'a Triangle {
        &self.model.triangles[index as usize]
    }

    fn layer(&mut self, triangle: u32, pixel: DVec2) -> Option<Layer> {
        let projected = match &mut self.projected[triangle as usize % CACHED] {
            Some((cached, projected)) if *cached == triangle => projected,
            slot => {
                let corners = self.model.triangles[triangle as usize].corners;
                &slot.insert((triangle, self.visible.sight.project(corners))).1
            }
        };
        Some(Layer { triangle, hit: projected.hit(pixel)? })
    }

    fn overlap(&mut self, indices: [u32; 2]) -> Option<Overlap> {
        let triangles = indices.map(|index| self.triangle(index));
        match &mut self.overlaps
            [indices[0].wrapping_mul(31).wrapping_add(indices[1]) as usize % CACHED]
        {
            Some((cached, overlap)) if *cached == indices => *overlap,
            slot => slot.insert((indices, overlap(self.model, triangles, self.candidates.reach))).1,
        }
    }

    /// The first fight of the triangle `seen` with another of `winners`.
    fn any_fight(
        &mut self,
        index: usize,
        seen: TriangleId,
        winners: &[TriangleId],
        frames: &MovingFrames,
    ) -> Option<FightingPixel> {
        let is_new = |at: &usize| {
            ![0, seen].contains(&winners[*at]) && !winners[..*at].contains(&winners[*at])
        };
        let mut rivals = (0..winners.len()).filter(is_new).map(|at| winners[at]);
        rivals.find_map(|rival| self.fight(index, [seen, rival], winners, frames))
    }

    /// Whether the visible triangle and a rival fight in the pixel `index`. The last of `winners`
    /// is that of the other draw order.
    fn fight(
        &mut self,
        index: usize,
        ids: [TriangleId; 2],
        winners: &[TriangleId],
        frames: &MovingFrames,
    ) -> Option<FightingPixel> {
        let pixel = self.visible.centre(index);
        let triangles = ids.map(|id| self.triangle(id - 1));
        let is_of_set =
            is_transparent(self.model, triangles[1]) == (frames.set == PairSet::Transparent);
        let [a, b] = triangles.map(Triangle::cross);
        if !is_of_set
            || a.dot(b).powi(2) < NEARLY_PARALLEL.powi(2) * a.length_squared() * b.length_squared()
        {
            return None;
        }
        let [seen, rival] = [self.layer(ids[0] - 1, pixel)?, self.layer(ids[1] - 1, pixel)?];
        let is_one_surface = triangles[0].surface == triangles[1].surface;
        if seen.hit.inside < 0.0 || rival.hit.inside < 0.0 {
            // The common case: neighbours in a mesh, or a surface that lies far behind an edge.
            let point = self.visible.sight.point_at(pixel, seen.hit.z);
            let apart = b.normalize().dot(point - triangles[1].corners[0]).abs();
            let are_neighbours = seen.meets(&rival, RAGGED_PIXELS)
                || apart <= self.model.surface_of(triangles[0]).rounding;
            if apart > 2.0 * self.candidates.reach || (is_one_surface && are_neighbours) {
                return None;
            }
        }
        let [seen, rival] = [self.covering(seen, pixel)?, self.covering(rival, pixel)?];
        if seen.triangle == rival.triangle {
            return None;
        }
        let overlap =
            self.overlap([seen.triangle, rival.triangle]).filter(|overlap| !overlap.look_alike)?;

        let (other_order, moving) = winners.split_last()?;
        // Quantisation can put a surface with no gap behind the other, which a bias may overrule.
        let has_order = overlap.gap > 0.0 || (overlap.is_parted && !frames.is_biased);
        let rival_is_behind = has_order && rival.hit.z > seen.hit.z;
        let rival_wins = moving.iter().filter(|id| **id == ids[1]).count();
        let is_of_seen =
            |id: &TriangleId| *id > 0 && self.triangle(id - 1).surface == triangles[0].surface;
        let symptom = match rival_wins {
            wins if 0 < wins && wins < moving.len() && moving.iter().any(is_of_seen) => {
                Symptom::Flickers
            }
            wins if wins > 0 && rival_is_behind => Symptom::Wrong,
            _ if *other_order == moving[0] || ![moving[0], *other_order].iter().any(is_of_seen) => {
                return None;
            }
            _ if is_one_surface => Symptom::Steady,
            _ => Symptom::Tied,
        };
        if overlap.gap > 0.0 && self.cross([seen, rival], pixel) {
            return None;
        }
        if !self.extends(seen, rival, pixel) || !self.extends(rival, seen, pixel) {
            return None;
        }
        let [near, far] = if seen.hit.z <= rival.hit.z { [seen, rival] } else { [rival, seen] };
        let triangles = [near.triangle, far.triangle];
        Some(FightingPixel {
            index,
            symptom,
            triangles,
            z: near.hit.z,
            gap: overlap.gap,
            area: overlap.area,
        })
    }

    /// Whether two layers only cross near `pixel`. The planes of two facets meet nearby on curved
    /// shells too, but those are still together a little farther on.
    fn cross(&mut self, [a, b]: [Layer; 2], pixel: DVec2) -> bool {
        if !a.meets(&b, self.ragged) {
            return false;
        }
        // This near to the line, the camera's movement decides under any depth.
        if a.meets(&b, self.margin) {
            return true;
        }
        let parting = (a.hit.slope - b.hit.slope) * (a.hit.z - b.hit.z).signum();
        let there = (pixel + parting.normalize_or_zero() * 2.0 * self.ragged).floor() + 0.5;
        let half_apart = ((a.hit.z - b.hit.z).abs() + parting.dot(there - pixel)) / 2.0;
        let surfaces = [a, b].map(|layer| self.triangle(layer.triangle).surface);
        let seen = self.visible.id_at(there).and_then(|id| self.layer(id.checked_sub(1)?, there));
        let Some(seen) = seen else { return true };
        let (model, candidates, own) =
            (self.model, self.candidates, self.triangle(seen.triangle).surface);
        let completes_pair = |index: &u32| {
            let other = model.triangles[*index as usize].surface;
            *index != seen.triangle && [[own, other], [other, own]].contains(&surfaces)
        };
        let near = candidates
            .near(self.visible.sight.point_at(there, seen.hit.z), half_apart.min(candidates.reach));
        let mut others = near.filter(completes_pair).filter_map(|index| self.layer(index, there));
        !others
            .any(|other| other.hit.inside >= 0.0 && (other.hit.z - seen.hit.z).abs() < half_apart)
    }

    /// Of the triangles of the same surface that cover `pixel`, the one closest to distance `z`.
    fn of_surface(&mut self, like: u32, pixel: DVec2, z: f64) -> Option<Layer> {
        let (sight, candidates, like) = (&self.visible.sight, self.candidates, self.triangle(like));
        let near = candidates.near(sight.point_at(pixel, z), self.margin * sight.pixel_size(z));
        let model = self.model;
        let same_surface = near.filter(|index| {
            let triangle = &model.triangles[*index as usize];
            triangle.surface == like.surface && triangle.cross().dot(like.cross()) > 0.0
        });
        let layers = same_surface.filter_map(|index| self.layer(index, pixel));
        layers
            .filter(|layer| layer.hit.inside >= 0.0)
            .min_by(|a, b| (a.hit.z - z).abs().total_cmp(&(b.hit.z - z).abs()))
    }

    /// `layer`, or the neighbour that covers the centre of the pixel in its place.
    fn covering(&mut self, layer: Layer, pixel: DVec2) -> Option<Layer> {
        if layer.hit.inside >= 0.0 {
            Some(layer)
        } else {
            self.of_surface(layer.triangle, pixel, layer.hit.z)
        }
    }

    /// Whether the surface of `layer` covers the pixel in every frame: whether it goes on, in this
    /// triangle or in others that the frames draw, for the margin around the centre.
    fn extends(&mut self, layer: Layer, other: Layer, pixel: DVec2) -> bool {
        if layer.hit.inside >= self.margin {
            return true;
        }
        let corners = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
        corners.into_iter().all(|corner| {
            let offset = DVec2::from(corner) * self.margin;
            if self.layer(layer.triangle, pixel + offset).is_some_and(|own| own.hit.inside >= 0.0) {
                return true;
            }
            let [z, other_z] =
                [layer, other].map(|layer| layer.hit.z + layer.hit.slope.dot(offset));
            // Both layers can be of one surface, and the other one must not pass for this one.
            let is_two_surfaces =
                self.triangle(layer.triangle).surface != self.triangle(other.triangle).surface;
            let next = self.of_surface(layer.triangle, pixel + offset, z);
            let is_drawn =
                |next: &Layer| self.set.has(self.candidates.roles[next.triangle as usize]);
            next.filter(is_drawn).is_some_and(|next| {
                is_two_surfaces
                    || (next.triangle != other.triangle
                        && (next.hit.z - z).abs() <= (next.hit.z - other_z).abs())
            })
        })
    }
}
