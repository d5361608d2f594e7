//! Renders each overlap from where an eye can stand, at an ordinary distance, the largest first.

mod confirm;
mod eye;
mod open_parts;
pub mod reason;
pub mod survey;
mod targets;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use super::overlaps::pair::PairKey;
use super::overlaps::{PairOverlap, Piece};
use super::plan::close_up_camera::{Aim, CloseUpCamera};
use super::plan::views::{CloseUp, View, ViewKind};
use super::progress::Progress;
use super::render::coverage::{Drawn, Shown};
use super::render::tally::Tally;
use super::space::exact_camera::ExactCamera;
use super::viewing::{
    DISTANCE_TOLERANCE, FLATTEST_VIEW, LEAST_ROOM, ORDINARY_DISTANCE, SIDE_SHARE, SMALLEST_SIDE,
    Standpoint, distance_of_overlap,
};
use crate::common::Result;
use crate::model::Triangle;
use crate::text::show::round_to;
use eye::{Eye, Target};
use reason::{Cause, Reason};
use survey::{Survey, Surveyor};

/// One pair gets no more close-ups than this.
const MOST_OF_A_PAIR: usize = 6;
/// Undersides that cannot fail get no more than this together.
const MOST_OF_UNDERSIDES: usize = 3;
/// A face that is narrower than this many pixels can lie between their centres.
const NARROW_FACE: f64 = 2.0;

/// The close-ups that are left, and the points for the search of open parts.
struct Budget {
    all: usize,
    of_undersides: usize,
    points: usize,
}

/// What two pairs have in common if one repeats the other: looks, numbers of triangles, gap and area.
type Likeness = ([(usize, usize); 2], [u64; 2], bool);

/// A point that an eye can get to see.
struct Sight<'a> {
    target: Target,
    piece: &'a Piece,
    eye: Eye,
}

impl Surveyor<'_, '_> {
    fn camera(&self) -> CloseUpCamera<'_> {
        CloseUpCamera::new(self.plan, self.case)
    }

    /// Adds close-ups to `survey`, until it has seen every pair or has rendered `most` of them. The
    /// pairs of which `is_urgent` holds are first.
    pub fn add_close_ups(
        &mut self,
        survey: &mut Survey,
        most: usize,
        is_urgent: impl Fn(&PairKey) -> bool,
        progress: Option<&Progress>,
    ) -> Result<()> {
        let mut pairs: Vec<_> = self.scene.overlaps.pairs.iter().collect();
        // A pair with a gap seldom fights from so near.
        let class = |key: &PairKey| (!is_urgent(key), key.gap_class.is_some());
        pairs.sort_by(|a, b| class(a.0).cmp(&class(b.0)).then(b.1.area.total_cmp(&a.1.area)));
        let mut budget = Budget {
            all: most,
            of_undersides: MOST_OF_UNDERSIDES,
            points: open_parts::MOST_POINTS,
        };
        let mut failing: BTreeMap<Likeness, Tally> = BTreeMap::new();
        for (done, (key, pair)) in pairs.iter().enumerate() {
            progress.map(|progress| progress.report(done, pairs.len())).transpose()?;
            let likeness = self.likeness(key, pair);
            let reason = self.look_at(survey, key, pair, failing.get(&likeness), &mut budget)?;
            survey.reasons.insert(**key, reason);
            if let Some(tally) = survey.clearly_failing_tally(key) {
                failing.entry(likeness).or_insert(*tally);
            }
        }
        Ok(())
    }

    fn likeness(&self, key: &PairKey, pair: &PairOverlap) -> Likeness {
        let model = self.scene.space.model;
        let mut surfaces = key.surfaces.map(|index| {
            let surface = &model.surfaces[index as usize];
            (model.materials[surface.material].look, surface.triangle_count())
        });
        surfaces.sort_unstable();
        let gap_and_area = [round_to(pair.largest_piece().overlap.gap, 2), round_to(pair.area, 3)];
        let accepted = self.plan.options.accepted.get(model, key.surfaces, key.gap_class.is_some());
        (surfaces, gap_and_area.map(f64::to_bits), accepted.is_some())
    }

    /// Renders `pair` until it fails, or has been seen all over. If it repeats a pair that has the
    /// tally `original`, it only has to be where an eye can see it.
    fn look_at(
        &mut self,
        survey: &mut Survey,
        key: &PairKey,
        pair: &PairOverlap,
        original: Option<&Tally>,
        budget: &mut Budget,
    ) -> Result<Reason> {
        let space = self.scene.space;
        let largest = pair.largest_piece();
        let [_, farthest] =
            self.camera().distances(distance_of_overlap(pair.area, ORDINARY_DISTANCE));
        if !self.can_fight(largest, farthest.max(ORDINARY_DISTANCE)) {
            return Ok(Reason::GapIsWide);
        }
        let ordinary_distance = self.ordinary_distance(largest.triangles);
        let side = SIDE_SHARE * ordinary_distance;
        if pair.area.sqrt() < SMALLEST_SIDE * side {
            return Ok(Reason::Tiny);
        }
        // It is hidden only if no eye is found for any of its points.
        let mut reason = Reason::Hidden;
        let mut rendered = 0;
        let mut from_unusual_place: Option<Sight> = None;
        let mut points = targets::points(space, pair, side).into_iter();
        let (tried, mut without_eye) = (points.len(), 0);
        let mut open_area = None;
        loop {
            // If most of it is covered, the rest can lie between these points.
            if points.len() == 0 && open_area.is_none() && 2 * without_eye > tried {
                let open =
                    open_parts::find(space, pair, ordinary_distance, tried, &mut budget.points);
                (points, open_area) = (open.points.into_iter(), Some(open.area));
            }
            let Some((point, piece)) = points.next() else { break };
            for target in targets::sides(space, point, piece, ordinary_distance) {
                // A move must not bury a front that can be seen, so failing from behind is not enough.
                if let Some(tally) = survey.clearly_failing_tally(key)
                    && (!tally.is_from_behind || target.is_behind(space))
                {
                    return Ok(Reason::Seen(tally.drawn()));
                }
                if rendered == MOST_OF_A_PAIR {
                    return Ok(reason);
                }
                // One eye under the ground is enough.
                if from_unusual_place.is_some() && target.faces_the_ground(space) {
                    continue;
                }
                let distance = match open_area {
                    Some(area) => distance_of_overlap(area, ordinary_distance),
                    None => targets::distance(pair, piece, &target),
                };
                let range @ [least, wanted] = self.camera().distances(distance);
                if !self.can_fight(piece, wanted.max(ordinary_distance)) {
                    reason = reason.max(Reason::GapIsWide);
                    continue;
                }
                let is_cut_short = wanted < 0.99 * ordinary_distance;
                if let Some(drawn) = self.shown_before(survey, &target, piece, wanted) {
                    reason = reason.max(Reason::Seen(drawn));
                    break;
                }
                let eye = target.find_eye(space, range);
                // From nearer than usual, a gap that fights can look safe.
                let is_hindered = match eye {
                    Some(_) => is_cut_short && piece.overlap.gap > 0.0,
                    None => is_cut_short || least > LEAST_ROOM * ordinary_distance,
                };
                if is_hindered && self.can_count(target.find_eye(space, [0.0, ordinary_distance])) {
                    reason = reason.max(Reason::Unseen(Cause::Planes));
                }
                without_eye += usize::from(eye.is_none());
                let Some(eye) = eye else { continue };
                let sight = Sight { target, piece, eye };
                if eye.standpoint != Standpoint::Ordinary {
                    from_unusual_place = from_unusual_place
                        .filter(|best| best.eye.standpoint <= eye.standpoint)
                        .or(Some(sight));
                } else if let Some(original) = original {
                    survey.add_repeat(key, original, &target, piece.overlap.gap);
                    return Ok(Reason::Seen(original.drawn()));
                } else if budget.all == 0 {
                    return Ok(Reason::Unseen(Cause::CloseUpsSpent));
                } else {
                    reason = reason.max(self.render_close_up(survey, &sight, budget)?);
                    rendered += 1;
                    break;
                }
            }
        }
        let Some(sight) = from_unusual_place else { return Ok(reason) };
        let can_count = self.can_count(Some(sight.eye));
        let from_there = match survey.unusual_tally(key) {
            Some(tally) if !can_count => Reason::Seen(tally.drawn()),
            _ if let Some(tally) = survey.clearly_failing_tally(key) => Reason::Seen(tally.drawn()),
            _ if can_count && budget.all == 0 => Reason::Unseen(Cause::CloseUpsSpent),
            _ if can_count => self.render_close_up(survey, &sight, budget)?,
            _ if budget.all.min(budget.of_undersides) == 0 => Reason::Underside,
            _ => {
                budget.of_undersides -= 1;
                let shown = self.render_close_up(survey, &sight, budget)?;
                if shown.is_unseen() { Reason::Underside } else { shown }
            }
        };
        Ok(reason.max(from_there))
    }

    /// Whether there is an eye, and what it sees could fail a scan that counts what is uncertain.
    fn can_count(&self, eye: Option<Eye>) -> bool {
        eye.is_some_and(|eye| {
            eye.standpoint != Standpoint::BelowGround || self.plan.options.counts_below
        })
    }

    /// Whether the gap of `piece` may fight from `distance`.
    fn can_fight(&self, piece: &Piece, distance: f64) -> bool {
        let triangles = piece.triangles.map(|index| self.scene.space.triangle(index));
        let longest_edge = triangles.map(Triangle::longest_edge).into_iter().fold(0.0, f64::max);
        let from_origin = piece.overlap.centre.length();
        piece.overlap.gap <= self.camera().widest_gap(distance, from_origin, longest_edge)
    }

    /// Whether an earlier close-up drew `target` about as well as one of its own would.
    fn shown_before(
        &self,
        survey: &Survey,
        target: &Target,
        piece: &Piece,
        wanted: f64,
    ) -> Option<Drawn> {
        survey.views.iter().enumerate().rev().find_map(|(index, view)| {
            let ViewKind::CloseUp(CloseUp { standpoint: Standpoint::Ordinary, range, .. }) =
                view.kind
            else {
                return None;
            };
            let eye = view.case.camera.pose.eye;
            let (direction, distance) = (eye - target.point).normalize_and_length();
            // A gap needs its full distance to fight.
            let is_far_enough = piece.overlap.gap == 0.0 || DISTANCE_TOLERANCE * distance >= wanted;
            let is_as_good = distance <= range.min(DISTANCE_TOLERANCE * wanted)
                && is_far_enough
                && direction.dot(target.normal) > FLATTEST_VIEW
                && ExactCamera::new(&view.case).shows_well(target.point)
                && target.is_seen_from(self.scene.space, eye);
            match is_as_good.then(|| survey.shown(index, target.point))? {
                Shown::Drawn(drawn) => Some(drawn),
                _ => None,
            }
        })
    }

    fn view_of(&self, sight: &Sight, seed: u64) -> Result<View> {
        let aim = Aim {
            eye: sight.eye.position,
            standpoint: sight.eye.standpoint,
            point: sight.target.point,
            has_gap: sight.piece.overlap.gap > 0.0,
            ordinary_distance: sight.target.ordinary_distance,
        };
        self.camera().view(aim, seed)
    }

    /// Spends one close-up, and says what it shows at the target.
    fn render_close_up(
        &mut self,
        survey: &mut Survey,
        sight: &Sight,
        budget: &mut Budget,
    ) -> Result<Reason> {
        budget.all -= 1;
        let view = self.view_of(sight, 1)?;
        let camera = ExactCamera::new(&view.case);
        let pixel_size = camera.pixel_size(camera.distance(sight.target.point));
        let is_narrow = sight.piece.triangles.iter().any(|index| {
            let triangle = self.scene.space.triangle(*index);
            2.0 * triangle.area() / triangle.longest_edge() < NARROW_FACE * pixel_size
        });
        let index = self.add_view(survey, view)?;
        Ok(match survey.shown(index, sight.target.point) {
            Shown::Drawn(drawn) => Reason::Seen(drawn),
            Shown::Vanished => Reason::Unseen(Cause::Vanishes),
            Shown::OutsideThePlanes => Reason::Unseen(Cause::Planes),
            Shown::Nothing if is_narrow => Reason::Tiny,
            Shown::Nothing => Reason::Unseen(Cause::NoPixel),
        })
    }
}
