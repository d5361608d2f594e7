//! Finds the pixels of a view in which two surfaces fight.
//!
//! A pixel whose frames show different triangles is only a suspect: an edge or a crossing does that
//! too. It fights if both triangles truly cover it, overlap, and look different. Two faces with no gap
//! are suspects even if one wins every frame.

use std::collections::HashMap;
use std::ops::ControlFlow;

use glam::DVec2;

use super::Scene;
use super::frames::{MovingFrames, PairSet, TriangleId, Visible};
use super::shows::Shows;
use crate::commands::check::toward_the_eye;
use crate::commands::scan::overlaps::pair::{Overlap, overlap};
use crate::commands::scan::overlaps::{Overlaps, search_pieces};
use crate::commands::scan::plan::views::{View, ViewKind};
use crate::commands::scan::space::NEARLY_PARALLEL;
use crate::commands::scan::space::exact_camera::{Hit, Projected};
use crate::commands::scan::space::rays::Space;
use crate::commands::scan::viewing::ORDINARY_DISTANCE;
use crate::model::{Alpha, Difference, Model, Triangle};
use crate::projection::Ray;

/// Where two surfaces cross, the line is ragged, and that is no fighting. It may be ragged by this
/// share of the side of the threshold's square, or by this many pixels if that is more.
const RAGGED_SHARE: f64 = 0.4;
const RAGGED_PIXELS: f64 = 1.5;
/// The projections and the overlaps that are kept. Neighbouring pixels mostly show the same ones.
const CACHED: usize = 256;
/// A triangle is held against this many of those that it has no gap to, the largest overlap first.
const MOST_PARTNERS: usize = 16;

/// How a pixel goes wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symptom {
    /// The winner changes when the camera moves.
    Flickers,
    /// The farther surface wins in every frame.
    Wrong,
    /// The order of two draws decides, which an engine may change at any time. Or the faces have no
    /// gap, and rounding happens to favour one of them in this view.
    Tied,
    /// An order decides that never changes: of the triangles in one draw, or blended after opaque.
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
    /// Whether the pixel changes with the winner.
    pub difference: Difference,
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
    space: Space<'a>,
    overlaps: &'a Overlaps,
    is_biased: &'a [bool],
    view: &'a View,
    visible: &'a Visible,
    frames: &'a MovingFrames,
    projected: [Option<(u32, Projected)>; CACHED],
    pairs: [Option<([u32; 2], Option<Overlap>)>; CACHED],
    /// For each triangle that was asked about, those that it has no gap to.
    partners: HashMap<u32, [Option<u32>; MOST_PARTNERS]>,
}

/// Calls `found` for each pixel of `frames` that fights, and that nothing hides.
pub fn judge(
    scene: Scene,
    view: &View,
    visible: &Visible,
    frames: &MovingFrames,
    mut found: impl FnMut(FightingPixel),
) {
    let Scene { space, overlaps, is_biased } = scene;
    let mut judge = PixelJudge {
        model: space.model,
        space,
        overlaps,
        is_biased,
        view,
        visible,
        frames,
        projected: [None; CACHED],
        pairs: [None; CACHED],
        partners: HashMap::new(),
    };
    let mut shows = Shows::new(space, visible);
    let is_in_set = |id: &TriangleId| *id > 0 && frames.set.has(overlaps.roles[*id as usize - 1]);
    let mut winners = Vec::new();
    for (index, &opaque) in visible.ids.iter().enumerate() {
        let see_through =
            if frames.set == PairSet::SeeThrough { visible.see_through_id(index) } else { 0 };
        let may_show = match frames.set {
            PairSet::Opaque => is_in_set(&opaque),
            PairSet::SeeThrough => see_through > 0,
        };
        if !may_show {
            continue;
        }
        winners.clear();
        winners.extend(frames.moving.iter().chain([&frames.other_order]).map(|ids| ids[index]));
        let mut nearest = [see_through, opaque].into_iter().filter(is_in_set);
        let pixel = nearest
            .find_map(|seen| {
                judge.any_fight(index, seen, &winners).or_else(|| judge.stored_tie(index, seen))
            })
            .or_else(|| {
                // Two other layers can both beat the visible one, or lie behind a see-through one.
                let first = winners[0]
                    .checked_sub(1)
                    .filter(|_| ![opaque, see_through].contains(&winners[0]))?;
                let may_show = frames.set == PairSet::SeeThrough
                    || judge.overlap([opaque.checked_sub(1)?, first]).is_some();
                may_show.then(|| judge.any_fight(index, winners[0], &winners))?
            })
            .or_else(|| {
                let mut nearest = [see_through, opaque].into_iter().filter(is_in_set);
                nearest.find_map(|seen| judge.fight_without_gap(index, seen, &winners))
            });
        if let Some(pixel) = pixel
            && let Some(difference) = shows.difference(&pixel, frames.set)
        {
            found(FightingPixel { difference, ..pixel });
        }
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
                &slot.insert((triangle, self.visible.camera.project(corners))).1
            }
        };
        Some(Layer { triangle, hit: projected.hit(pixel)? })
    }

    fn overlap(&mut self, indices: [u32; 2]) -> Option<Overlap> {
        let triangles = indices.map(|index| self.triangle(index));
        match &mut self.pairs
            [indices[0].wrapping_mul(31).wrapping_add(indices[1]) as usize % CACHED]
        {
            Some((cached, overlap)) if *cached == indices => *overlap,
            slot => {
                slot.insert((
                    indices,
                    overlap(self.model, triangles, self.overlaps.reach.between(triangles)),
                ))
                .1
            }
        }
    }

    /// The first fight of the triangle `seen` with another of `winners`.
    fn any_fight(
        &mut self,
        index: usize,
        seen: TriangleId,
        winners: &[TriangleId],
    ) -> Option<FightingPixel> {
        let is_new = |at: &usize| {
            ![0, seen].contains(&winners[*at]) && !winners[..*at].contains(&winners[*at])
        };
        let mut rivals = (0..winners.len()).filter(is_new).map(|at| winners[at]);
        rivals.find_map(|rival| self.fight(index, [seen, rival], winners))
    }

    /// The fight of `seen` with a face that it has no gap to, and that won in no frame.
    fn fight_without_gap(
        &mut self,
        index: usize,
        seen: TriangleId,
        winners: &[TriangleId],
    ) -> Option<FightingPixel> {
        let smaller = *self.frames.smaller_without_gap.get(index).filter(|id| **id > 0)?;
        if smaller != seen {
            return self.fight(index, [seen, smaller], winners);
        }
        let (space, reach) = (self.space, &self.overlaps.reach);
        let partners = *self.partners.entry(seen - 1).or_insert_with(|| {
            let mut pieces = Vec::new();
            search_pieces::<()>(space, seen - 1, reach, |piece| {
                pieces.extend(
                    (piece.overlap.gap == 0.0 && !piece.overlap.look_alike).then_some(piece),
                );
                ControlFlow::Continue(())
            });
            pieces.sort_by(|a, b| b.overlap.area.total_cmp(&a.overlap.area));
            std::array::from_fn(|at| pieces.get(at).map(|piece| piece.triangles[1]))
        });
        let pixel = self.visible.centre(index);
        partners.into_iter().flatten().find_map(|partner| {
            let is_drawn = self.visible.camera.keeps(self.model, self.triangle(partner));
            let covers = is_drawn && self.layer(partner, pixel)?.hit.inside >= 0.0;
            covers.then(|| self.fight(index, [seen, partner + 1], winners))?
        })
    }

    /// What it means that one of two faces with no gap wins every frame.
    fn symptom_without_gap(
        &self,
        layers: [Layer; 2],
        overlap: &Overlap,
        pixel: DVec2,
        winners: &[TriangleId],
    ) -> Option<Symptom> {
        let triangles = layers.map(|layer| self.triangle(layer.triangle));
        let winner = self.triangle(winners[0].checked_sub(1)?);
        let case = &self.view.case;
        let has_bias = case.depth.bias().is_on() && !case.camera.projection.writes_depth();
        let is_biased =
            |own: &Triangle| has_bias && self.is_biased[self.model.surface_of(own).material];
        if is_biased(triangles[0]) != is_biased(triangles[1]) {
            let sign = toward_the_eye(case.camera.is_reversed());
            let [pulls, pushes] = [sign, -sign].map(|sign| {
                sign * case.depth.bias_constant > 0.0 || sign * case.depth.bias_slope > 0.0
            });
            let is_of_pair = triangles.iter().any(|own| own.surface == winner.surface);
            let should_lose = pulls != pushes && is_biased(winner) == pushes;
            return (is_of_pair && should_lose).then_some(Symptom::Wrong);
        }
        // Quantised faces can be a step apart at this pixel, and then geometry decides.
        let normal = triangles[1].cross().normalize();
        let point = self.visible.camera.point_at(pixel, layers[0].hit.z);
        let apart = normal.dot(point - triangles[1].corners[0]).abs();
        let is_within_rounding = apart <= self.model.rounding_between(triangles).along(normal);
        (is_within_rounding && !overlap.is_parted).then_some(Symptom::Tied)
    }

    /// On a device that tests more bits than it stores: the fight of `seen` with a layer behind it
    /// whose depth is stored as the same value. The frames cannot show that.
    fn stored_tie(&mut self, index: usize, seen: TriangleId) -> Option<FightingPixel> {
        let case = &self.view.case;
        let may_be_finer = self.frames.tests_more_bits || case.stand_in.is_some();
        let largest_code = case.depth.format.largest_code().filter(|_| may_be_finer)?;
        let pixel = self.visible.centre(index);
        let z = self.layer(seen - 1, pixel)?.hit.z;
        if !self.frames.tests_more_bits && !case.has_finer_stand_in_at(z) {
            return None;
        }
        let step = case.camera.ideal_step(case.depth.format, z)?;
        let [from, to] = [z, z + step].map(|z| self.visible.camera.point_at(pixel, z));
        let (direction, length) = (to - from).normalize_and_length();
        let code = |z: f64| (case.camera.encode(&Ray::AXIS, z) * largest_code).round();
        self.space.crossings(from, direction, length).into_iter().find_map(|crossing| {
            let [own, other] = [seen - 1, crossing.triangle]
                .map(|index| self.is_biased[self.model.surface_of(self.triangle(index)).material]);
            let rival = crossing.triangle + 1;
            let ties = rival != seen
                && own == other
                && code(z) == code(z + step * crossing.distance / length);
            ties.then(|| self.fight(index, [seen, rival], &[seen, rival, seen]))?
        })
    }

    /// Whether the visible triangle and a rival fight in the pixel `index`.
    fn fight(
        &mut self,
        index: usize,
        ids: [TriangleId; 2],
        winners: &[TriangleId],
    ) -> Option<FightingPixel> {
        let pixel = self.visible.centre(index);
        let [seen, rival] = self.covers(ids, pixel)?;
        let overlap =
            self.overlap([seen.triangle, rival.triangle]).filter(|overlap| !overlap.look_alike)?;
        // Quantisation can put a surface with no gap behind the other, which a bias may overrule.
        let has_order =
            overlap.gap > 0.0 || (overlap.is_parted && !self.view.case.depth.bias().is_on());
        let symptom = match self.symptom(ids, winners, has_order && rival.hit.z > seen.hit.z) {
            None if overlap.gap == 0.0 => {
                self.symptom_without_gap([seen, rival], &overlap, pixel, winners)
            }
            shown => shown,
        }?;
        let is_crossing = overlap.gap > 0.0 && self.is_only_a_crossing([seen, rival], pixel);
        let fights =
            !is_crossing && self.extends(seen, rival, pixel) && self.extends(rival, seen, pixel);
        let [near, far] = if seen.hit.z <= rival.hit.z { [seen, rival] } else { [rival, seen] };
        fights.then_some(FightingPixel {
            index,
            symptom,
            triangles: [near.triangle, far.triangle],
            z: near.hit.z,
            gap: overlap.gap,
            area: overlap.area,
            difference: Difference::Visible,
        })
    }

    /// The two layers that truly cover `pixel`, if the visible triangle and its rival lead to two.
    fn covers(&mut self, ids: [TriangleId; 2], pixel: DVec2) -> Option<[Layer; 2]> {
        let [seen, rival] = ids.map(|id| id - 1);
        if !self.can_fight(self.triangle(seen), self.triangle(rival)) {
            return None;
        }
        let layers = [self.layer(seen, pixel)?, self.layer(rival, pixel)?];
        if self.is_only_an_edge(layers, pixel) {
            return None;
        }
        let [seen, rival] = [self.covering(layers[0], pixel)?, self.covering(layers[1], pixel)?];
        (seen.triangle != rival.triangle).then_some([seen, rival])
    }

    /// Whether the rival is of the set that was rendered, and is nearly parallel.
    fn can_fight(&self, seen: &Triangle, rival: &Triangle) -> bool {
        let [a, b] = [seen.cross(), rival.cross()];
        [seen, rival].iter().any(|triangle| self.model.is_see_through(triangle))
            == (self.frames.set == PairSet::SeeThrough)
            && a.dot(b).powi(2) >= NEARLY_PARALLEL.powi(2) * a.length_squared() * b.length_squared()
    }

    /// The common case: neighbours in a mesh, or a surface that lies far behind an edge.
    fn is_only_an_edge(&self, [seen, rival]: [Layer; 2], pixel: DVec2) -> bool {
        if seen.hit.inside >= 0.0 && rival.hit.inside >= 0.0 {
            return false;
        }
        let [own, other] = [seen, rival].map(|layer| self.triangle(layer.triangle));
        let point = self.visible.camera.point_at(pixel, seen.hit.z);
        let normal = other.cross().normalize();
        let apart = normal.dot(point - other.corners[0]).abs();
        let touch =
            seen.meets(&rival, RAGGED_PIXELS) || apart <= self.model.rounding(own).along(normal);
        apart > 2.0 * self.overlaps.reach.between([own, other])
            || (own.surface == other.surface && touch)
    }

    /// What the frames' `winners` show, if anything. The last is that of the other draw order.
    fn symptom(
        &self,
        [seen, rival]: [TriangleId; 2],
        winners: &[TriangleId],
        rival_is_behind: bool,
    ) -> Option<Symptom> {
        let (other_order, moving) = winners.split_last()?;
        let surface = |id: TriangleId| self.triangle(id - 1).surface;
        let is_of_seen = |id: &TriangleId| *id > 0 && surface(*id) == surface(seen);
        let rival_wins = moving.iter().filter(|id| **id == rival).count();
        let order_decides =
            *other_order != moving[0] && (is_of_seen(&moving[0]) || is_of_seen(other_order));
        if 0 < rival_wins && rival_wins < moving.len() && moving.iter().any(is_of_seen) {
            Some(Symptom::Flickers)
        } else if rival_wins > 0 && rival_is_behind {
            Some(Symptom::Wrong)
        } else {
            let [a, b] = [seen, rival]
                .map(|id| self.model.surface_of(self.triangle(id - 1)).alpha == Alpha::Blended);
            let is_order_fixed = surface(seen) == surface(rival) || a != b;
            order_decides.then_some(if is_order_fixed { Symptom::Steady } else { Symptom::Tied })
        }
    }

    /// Whether two layers only cross near `pixel`. The planes of two facets meet nearby on curved
    /// shells too, but those are still together a little farther on.
    fn is_only_a_crossing(&mut self, [a, b]: [Layer; 2], pixel: DVec2) -> bool {
        let ordinary_distance = match self.view.kind {
            ViewKind::CloseUp(close_up) => close_up.distance,
            _ => ORDINARY_DISTANCE,
        };
        let pixel_size = self.visible.camera.pixel_size(a.hit.z);
        let side = self.view.threshold(pixel_size, ordinary_distance).side();
        let ragged = RAGGED_PIXELS.max(RAGGED_SHARE * side);
        if !a.meets(&b, ragged) {
            return false;
        }
        // This near to the line, the camera's movement decides under any depth.
        if a.meets(&b, self.frames.margin) {
            return true;
        }
        let parting = (a.hit.slope - b.hit.slope) * (a.hit.z - b.hit.z).signum();
        let there = (pixel + parting.normalize_or_zero() * 2.0 * ragged).floor() + 0.5;
        let half_apart = ((a.hit.z - b.hit.z).abs() + parting.dot(there - pixel)) / 2.0;
        let surfaces = [a, b].map(|layer| self.triangle(layer.triangle).surface);
        let seen = self.visible.id_at(there).and_then(|id| self.layer(id.checked_sub(1)?, there));
        let Some(seen) = seen else { return true };
        let model = self.model;
        let own = self.triangle(seen.triangle).surface;
        let completes_pair = |index: &u32| {
            let other = model.triangles[*index as usize].surface;
            *index != seen.triangle && [[own, other], [other, own]].contains(&surfaces)
        };
        let reach = self.overlaps.reach.around(self.triangle(seen.triangle));
        let near = self
            .space
            .near(self.visible.camera.point_at(there, seen.hit.z), half_apart.min(reach))
            .into_iter();
        let mut others = near.filter(completes_pair).filter_map(|index| self.layer(index, there));
        !others
            .any(|other| other.hit.inside >= 0.0 && (other.hit.z - seen.hit.z).abs() < half_apart)
    }

    /// Of the triangles of the same surface that cover `pixel`, the one closest to distance `z`.
    fn of_surface(&mut self, like: u32, pixel: DVec2, z: f64) -> Option<Layer> {
        let camera = &self.visible.camera;
        let like = self.triangle(like);
        let near = self
            .space
            .near(camera.point_at(pixel, z), self.frames.margin * camera.pixel_size(z))
            .into_iter();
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
        if layer.hit.inside >= self.frames.margin {
            return true;
        }
        let corners = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
        corners.into_iter().all(|corner| {
            let offset = DVec2::from(corner) * self.frames.margin;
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
                |next: &Layer| self.frames.set.has(self.overlaps.roles[next.triangle as usize]);
            next.filter(is_drawn).is_some_and(|next| {
                is_two_surfaces
                    || (next.triangle != other.triangle
                        && (next.hit.z - z).abs() <= (next.hit.z - other_z).abs())
            })
        })
    }
}
