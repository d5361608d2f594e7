//! Tries a cure on the model itself: the finding must go, and no new one may come.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use glam::DVec3;

use super::Fault;
use crate::commands::scan::close_ups::reason::Reason;
use crate::commands::scan::close_ups::survey::{Survey, Surveyor};
use crate::commands::scan::findings::{Finding, LEAST_PIXELS};
use crate::commands::scan::overlaps::pair::PairKey;
use crate::commands::scan::overlaps::reach::Reach;
use crate::commands::scan::overlaps::{Overlaps, Piece, Role, search_pieces};
use crate::commands::scan::plan::ScanPlan;
use crate::commands::scan::plan::views::View;
use crate::commands::scan::render::Scene;
use crate::commands::scan::render::coverage::{Drawn, Shown};
use crate::commands::scan::render::renderer::ModelRenderer;
use crate::commands::scan::space::rays::Space;
use crate::commands::scan::space::{ObjectSizes, Tree};
use crate::common::Result;
use crate::input::Case;

/// A trial renders this many close-ups of the overlaps that the cure touches.
const CLOSE_UPS: usize = 6;
/// A move takes along no more surfaces than this.
const MOST_CARRIED: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The finding's own place was drawn, and does not fight.
    Cures(Drawn),
    StillFights,
    /// Another pair fights, or is buried.
    Harms,
    /// Nothing shows whether it cures.
    NotSeen,
}

/// The model's case and views after a cure, and the triangles that it acts on.
pub struct Changed<'a> {
    pub case: &'a Case,
    /// The views that showed the finding, the worst first.
    pub views: Vec<View>,
    pub is_biased: &'a [bool],
    /// In rising order.
    pub triangles: &'a [u32],
    /// The gap of the finding afterwards, and how far its first surface has moved.
    pub gap: f64,
    pub shift: DVec3,
}

/// All that a trial works on. It moves triangles, and puts them back.
pub struct CureTester<'a, 'd> {
    pub plan: &'a mut ScanPlan,
    pub tree: &'a mut Tree,
    pub reach: &'a Reach,
    /// Those of the scan. A triangle that it left out of a pile is not searched in a trial either.
    pub roles: &'a [Role],
    pub renderer: &'a mut ModelRenderer<'d>,
    pub object_sizes: &'a mut ObjectSizes,
    /// The pairs of surfaces that fight already, and whether they are above the threshold.
    pub known: BTreeMap<[u32; 2], bool>,
}

pub fn in_order([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

impl CureTester<'_, '_> {
    pub fn space(&self) -> Space<'_> {
        Space { model: &self.plan.model, tree: self.tree }
    }

    fn is_kept(&self, triangle: u32) -> bool {
        !self.roles[triangle as usize].is_left_out
    }

    pub(super) fn try_change(&mut self, changed: Changed, fault: &Fault) -> Result<Outcome> {
        let cured = &fault.pairs;
        if self.renderer.device.prepare(changed.case, 1, 0)?.support.is_err() {
            return Ok(Outcome::NotSeen);
        }
        let plan = &*self.plan;
        let space = Space { model: &plan.model, tree: self.tree };
        let reach = self.reach.under(plan, changed.case, &changed.views[1..]);
        // The pair must be drawn even where it has become too wide to fight.
        let reach = reach.at_least(1.5 * changed.gap);
        let triangles: Vec<_> =
            changed.triangles.iter().copied().filter(|index| self.is_kept(*index)).collect();
        let overlaps = Overlaps::of_some(space, &triangles, reach);
        let mut surveyor = Surveyor {
            plan,
            case: changed.case,
            scene: Scene { space, overlaps: &overlaps, is_biased: changed.is_biased },
            renderer: self.renderer,
            object_sizes: self.object_sizes,
        };
        let mut survey = Survey::default();
        for view in changed.views {
            surveyor.add_view(&mut survey, view)?;
        }
        let is_cured = |key: &PairKey| cured.contains(&key.surfaces);
        surveyor.add_close_ups(&mut survey, CLOSE_UPS, is_cured, None)?;

        let place = fault.finding.worst.densest;
        let own_surfaces = in_order(fault.finding.surfaces());
        let mut own_keys = overlaps.pairs.keys().filter(|key| key.surfaces == own_surfaces);
        let in_worst_view = survey.shown(0, place).max(survey.shown(0, place + changed.shift));
        let mut outcome = match in_worst_view {
            Shown::Drawn(drawn) => Outcome::Cures(drawn),
            // A new near plane can clip a close-up, which is then made anew.
            _ => (own_keys.find_map(|key| match survey.reason(key) {
                Reason::Seen(drawn) => Some(Outcome::Cures(drawn)),
                _ => None,
            }))
            .unwrap_or(Outcome::NotSeen),
        };
        for (key, tallies) in &survey.tallies {
            if tallies.iter().map(|tally| tally.counts.all()).sum::<u64>() < LEAST_PIXELS / 2 {
                continue;
            }
            let is_above_threshold = tallies.iter().any(|tally| tally.share() > 1.0);
            match self.known.get(&key.surfaces) {
                _ if cured.contains(&key.surfaces) => outcome = Outcome::StillFights,
                Some(was_above) if *was_above || !is_above_threshold => {}
                _ => return Ok(Outcome::Harms),
            }
        }
        Ok(outcome)
    }

    /// Tries `changed` with each triangle of `offsets` moved by its offset.
    pub(super) fn try_move(
        &mut self,
        offsets: &BTreeMap<u32, DVec3>,
        changed: Changed,
        fault: &Fault,
    ) -> Result<Outcome> {
        let triangles = &mut self.plan.model.triangles;
        let before: Vec<_> =
            offsets.keys().map(|index| triangles[*index as usize].corners).collect();
        for (index, offset) in offsets {
            triangles[*index as usize].corners.iter_mut().for_each(|corner| *corner += offset);
        }
        self.tree.slack = offsets.values().map(|offset| offset.length()).fold(0.0, f64::max);
        let outcome = self.try_change(changed, fault);
        self.tree.slack = 0.0;
        for (index, corners) in offsets.keys().zip(before) {
            self.plan.model.triangles[*index as usize].corners = corners;
        }
        outcome
    }

    /// The surfaces that would be buried if the triangles of `offsets` moved, each with the offset of
    /// one under it. They lie in its way, or in its plane and are smaller. The pairs of `cured` are
    /// meant to part.
    pub fn buried_by(
        &self,
        offsets: &BTreeMap<u32, DVec3>,
        cured: &BTreeSet<[u32; 2]>,
    ) -> BTreeMap<u32, DVec3> {
        let space = self.space();
        let model = space.model;
        let mut buried = BTreeMap::new();
        for (&index, offset) in offsets.iter().filter(|(index, _)| self.is_kept(**index)) {
            let own = space.triangle(index);
            let normal = own.cross().normalize();
            let forward = offset.dot(normal);
            if forward <= 0.0 && !model.material_of(own).is_double_sided {
                continue;
            }
            search_pieces::<()>(space, index, &Reach::of(forward.abs()), |piece| {
                let Piece { overlap, triangles: [_, other_index] } = piece;
                let other = space.triangle(other_index);
                let is_in_its_way = if overlap.gap > 0.0 {
                    overlap.is_parted
                        && forward * normal.dot(other.corners[0] - own.corners[0]) > 0.0
                } else {
                    model.surface_of(other).area < model.surface_of(own).area
                };
                let is_meant = cured.contains(&in_order([own.surface, other.surface]));
                if is_in_its_way
                    && !is_meant
                    && !offsets.contains_key(&other_index)
                    && !overlap.are_opposite
                    && !overlap.look_alike
                {
                    buried.insert(other.surface, *offset);
                }
                ControlFlow::Continue(())
            });
        }
        buried
    }

    /// Whether `offsets` take a face behind one that it lies in front of, as when a slab is lowered
    /// so that its bottom stops fighting, and its top sinks into the ground.
    pub fn sinks_a_face(&self, offsets: &BTreeMap<u32, DVec3>) -> bool {
        let space = self.space();
        offsets.iter().filter(|(index, _)| self.is_kept(**index)).any(|(&index, offset)| {
            let own = space.triangle(index);
            let normal = own.cross().normalize();
            let backward = -offset.dot(normal);
            let is_passed = |Piece { overlap, triangles: [_, other_index] }: Piece| {
                let is_behind =
                    normal.dot(space.triangle(other_index).corners[0] - own.corners[0]) < 0.0;
                let stays = !offsets.contains_key(&other_index);
                if overlap.is_parted
                    && is_behind
                    && stays
                    && !overlap.are_opposite
                    && !overlap.look_alike
                {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            };
            backward > 0.0 && search_pieces(space, index, &Reach::of(backward), is_passed).is_some()
        })
    }

    /// Adds to `offsets` the surfaces that they would bury, and gives those. `None` if that leads to
    /// too many, or to one that moves already.
    pub fn carry_along(
        &self,
        offsets: &mut BTreeMap<u32, DVec3>,
        cured: &BTreeSet<[u32; 2]>,
    ) -> Option<BTreeSet<u32>> {
        let mut carried = BTreeSet::new();
        loop {
            let buried = self.buried_by(offsets, cured);
            if buried.is_empty() {
                return Some(carried);
            }
            for (surface, offset) in buried {
                carried.insert(surface);
                let triangles = self.plan.model.triangles_of(surface);
                if carried.len() > MOST_CARRIED || offsets.range(triangles.clone()).next().is_some()
                {
                    return None;
                }
                offsets.extend(triangles.map(|index| (index, offset)));
            }
        }
    }

    /// The triangles of the first surface of each pair, with the pair's normal. With `only_fighting`,
    /// just those that overlap the second surface, each with its own normal.
    pub fn triangles_to_move(
        &self,
        finding: &Finding,
        pairs: usize,
        only_fighting: bool,
    ) -> BTreeMap<u32, DVec3> {
        let space = self.space();
        let mut found = BTreeMap::new();
        for pair in finding.pairs.iter().take(pairs) {
            let [first, second] = pair.surfaces;
            let normal = pair.outward();
            for index in space.model.triangles_of(first) {
                if !only_fighting {
                    found.insert(index, normal);
                    continue;
                }
                let own = space.triangle(index);
                let fights = search_pieces(space, index, self.reach, |piece| {
                    let other_index = piece.triangles[1];
                    let other = space.triangle(other_index);
                    // Of two faces of one surface, the smaller one moves.
                    let is_the_one =
                        first != second || (own.area(), other_index) < (other.area(), index);
                    let is_of_pair = other.surface == second && pair.has_gap_of(piece.overlap.gap);
                    if is_of_pair && is_the_one && !piece.overlap.look_alike {
                        ControlFlow::Break(())
                    } else {
                        ControlFlow::Continue(())
                    }
                });
                found.extend(fights.map(|()| (index, own.cross().normalize())));
            }
        }
        found
    }
}
