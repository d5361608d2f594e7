//! Renders views of one case, and collects what fights in them.

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec3;

use super::eye::Target;
use super::reason::Reason;
use super::targets;
use crate::commands::scan::overlaps::pair::PairKey;
use crate::commands::scan::plan::ScanPlan;
use crate::commands::scan::plan::close_up_camera::CloseUpCamera;
use crate::commands::scan::plan::views::{View, ViewKind};
use crate::commands::scan::progress::Progress;
use crate::commands::scan::render::coverage::{Coverage, Shown};
use crate::commands::scan::render::renderer::ModelRenderer;
use crate::commands::scan::render::tally::{PixelCounts, Tallies, Tally};
use crate::commands::scan::render::{Scene, ViewResult};
use crate::commands::scan::space::exact_camera::ExactCamera;
use crate::commands::scan::space::{NEARLY_PARALLEL, ObjectSizes};
use crate::commands::scan::viewing::{
    DISTANCE_IN_DIAGONALS, DISTANCE_TOLERANCE, Standpoint, distance_of_overlap,
};
use crate::common::{Result, threads};
use crate::input::Case;
use crate::model::Difference;

/// Each thread holds its own frames and its own copy of the triangles. Beyond these there is one.
const MOST_TRIANGLES_FOR_TWO_THREADS: usize = 600_000;
const MOST_PIXELS_FOR_TWO_THREADS: u32 = 3840 * 2160;

/// With more than this multiple of the threshold, one view is enough to fail a pair.
pub const CLEARLY_FAILING: f64 = 2.0;
/// A view is repeated if what fights in it comes to this share of the threshold.
const WORTH_REPEATING: f64 = 0.25;

/// What the views of one case show.
#[derive(Default)]
pub struct Survey {
    pub views: Vec<View>,
    pub tallies: Tallies,
    pub(super) reasons: BTreeMap<PairKey, Reason>,
    /// The pairs with pixels that fight unseen.
    pub(super) same_colour: BTreeSet<PairKey>,
    /// By the index of the view. The user's own views have none, since there can be very many.
    coverages: BTreeMap<usize, Coverage>,
}

impl Survey {
    fn tallies_of(&self, key: &PairKey) -> impl Iterator<Item = &Tally> {
        self.tallies.get(key).into_iter().flatten()
    }

    /// What became of the pair `key`, apart from its tallies.
    pub fn reason(&self, key: &PairKey) -> Reason {
        let reason = self.reasons.get(key).copied().unwrap_or_default();
        if self.same_colour.contains(key) { reason.max(Reason::SameColour) } else { reason }
    }

    /// What the view with this index shows at `point`.
    pub fn shown(&self, view: usize, point: DVec3) -> Shown {
        let camera = ExactCamera::new(&self.views[view].case);
        self.coverages.get(&view).map_or(Shown::Nothing, |coverage| coverage.at(&camera, point))
    }

    /// A tally that makes the pair fail, or that would if it were not uncertain. One from the front
    /// goes before one from behind.
    pub(super) fn clearly_failing_tally(&self, key: &PairKey) -> Option<&Tally> {
        self.tallies_of(key)
            .filter(|own| own.standpoint == Standpoint::Ordinary && own.share() > CLEARLY_FAILING)
            .min_by_key(|tally| tally.is_from_behind)
    }

    pub(super) fn unusual_tally(&self, key: &PairKey) -> Option<&Tally> {
        self.tallies_of(key).find(|tally| tally.standpoint != Standpoint::Ordinary)
    }

    /// Records that the pair `key` has the fault of `original` at `target`, without pixels of its own.
    pub(super) fn add_repeat(
        &mut self,
        key: &PairKey,
        original: &Tally,
        target: &Target,
        gap: f64,
    ) {
        let tally = Tally {
            counts: PixelCounts::default(),
            uncertain: u64::from(original.is_uncertain()),
            place: target.point,
            normal: target.normal,
            triangles: target.triangles,
            gap,
            front: None,
            ..*original
        };
        self.tallies.entry(*key).or_default().push(tally);
    }
}

pub struct Surveyor<'a, 'd> {
    pub plan: &'a ScanPlan,
    pub case: &'a Case,
    pub scene: Scene<'a>,
    pub renderer: &'a mut ModelRenderer<'d>,
    pub object_sizes: &'a mut ObjectSizes,
}

impl Surveyor<'_, '_> {
    /// From how far a person would look at the object that has these triangles.
    pub(super) fn ordinary_distance(&mut self, triangles: [u32; 2]) -> f64 {
        DISTANCE_IN_DIAGONALS * self.object_sizes.of(self.scene.space, triangles)
    }

    /// Gives its index.
    pub fn add_view(&mut self, survey: &mut Survey, view: View) -> Result<usize> {
        let mut result = self.scene.render(self.renderer, &view)?;
        survey.coverages.insert(survey.views.len(), std::mem::take(&mut result.coverage));
        self.add_result(survey, view, result);
        Ok(survey.views.len() - 1)
    }

    /// Adds a view without its tallies, and gives that of the pair `key`. `None` if nothing was
    /// drawn at `point`.
    pub(super) fn add_view_of_pair(
        &mut self,
        survey: &mut Survey,
        view: View,
        key: &PairKey,
        point: DVec3,
    ) -> Result<Option<Tally>> {
        let result = self.scene.render(self.renderer, &view)?;
        let shown = result.coverage.at(&ExactCamera::new(&view.case), point);
        let own = result.tallies.iter().find(|(other, _)| other == key);
        let own = own.and_then(|(_, tally)| self.completed(key, *tally, &view, survey.views.len()));
        survey.views.push(view);
        Ok(matches!(shown, Shown::Drawn(_)).then(|| own.unwrap_or_default()))
    }

    /// Adds the user's own views. A repeat is left out where one rounding is as good as another.
    pub fn add_views(
        &mut self,
        survey: &mut Survey,
        views: &[View],
        progress: &Progress,
    ) -> Result<()> {
        let cameras: Vec<_> = views.chunk_by(|_, next| next.is_repeat).collect();
        let firsts: Vec<_> = cameras.iter().map(|views| &views[0]).collect();
        let mut repeats = Vec::new();
        for (views, result) in cameras.iter().zip(self.render_all(&firsts, progress)?) {
            let share = self.add_result(survey, views[0].clone(), result);
            if views.len() > 1 && (share >= WORTH_REPEATING || self.can_be_lucky(&views[0])) {
                repeats.extend(&views[1..]);
            }
        }
        for (view, result) in repeats.iter().zip(self.render_all(&repeats, progress)?) {
            self.add_result(survey, (*view).clone(), result);
        }
        Ok(())
    }

    /// Whether the rounding of two triangles alone can decide if `view` fails. Among many small
    /// triangles, one view has all kinds of rounding.
    fn can_be_lucky(&mut self, view: &View) -> bool {
        let camera = ExactCamera::new(&view.case);
        let pairs = &self.scene.overlaps.pairs;
        let (space, sides) = (self.scene.space, camera.sides(camera.whole_image(), view.range()));
        let of_view = CloseUpCamera::new(self.plan, &view.case);
        let is_drawn = |index: &u32| {
            let triangle = space.triangle(*index);
            camera.keeps(space.model, triangle) && !sides.iter().any(|side| side.excludes(triangle))
        };
        let is_large = |piece: &super::Piece| {
            let pixel_size = camera.pixel_size(camera.distance(piece.overlap.centre).abs());
            let threshold = view.threshold(pixel_size, self.ordinary_distance(piece.triangles));
            let threshold = self.plan.options.max_pixels.map_or(threshold.pixels(), u64::from);
            let centre = piece.overlap.centre;
            let edges = piece.triangles.map(|index| space.triangle(index).longest_edge());
            let widest_gap = of_view.widest_gap(
                camera.distance(centre),
                centre.length(),
                edges[0].max(edges[1]),
            );
            piece.overlap.area > threshold as f64 * pixel_size.powi(2)
                && piece.overlap.gap <= widest_gap
        };
        let pieces = pairs.values().flat_map(|pair| &pair.pieces);
        pairs.is_empty() || pieces.filter(|own| own.triangles.iter().all(is_drawn)).any(is_large)
    }

    /// Two threads take the views in turn, so that one judges while the other's frames render.
    fn render_all(&mut self, views: &[&View], progress: &Progress) -> Result<Vec<ViewResult>> {
        let scene = self.scene;
        let render_every = |step: usize, first: usize, renderer: &mut ModelRenderer| {
            let render = |index: usize| {
                if first == 0 {
                    progress.report(index, views.len())?;
                }
                let result = scene.render(renderer, views[index])?;
                Ok((index, ViewResult { coverage: Coverage::default(), ..result }))
            };
            (first..views.len()).step_by(step).map(render).collect::<Result<Vec<_>>>()
        };
        let [width, height] = self.case.camera.size;
        let has_one_thread = views.len() < 8
            || scene.overlaps.pairs.is_empty()
            || scene.space.model.triangles.len() > MOST_TRIANGLES_FOR_TWO_THREADS
            || width * height > MOST_PIXELS_FOR_TWO_THREADS;
        let mut results = if has_one_thread {
            render_every(1, 0, self.renderer)?
        } else {
            let device = self.renderer.device;
            let (mut even, odd) = threads::both(
                || render_every(2, 0, self.renderer),
                || render_every(2, 1, &mut ModelRenderer::new(device.for_second_thread()?)?),
            )?;
            even.extend(odd);
            even
        };
        results.sort_by_key(|(index, _)| *index);
        Ok(results.into_iter().map(|(_, result)| result).collect())
    }

    /// Gives all that fights in the view, as a multiple of the threshold.
    fn add_result(&mut self, survey: &mut Survey, view: View, result: ViewResult) -> f64 {
        survey.same_colour.extend(result.same_colour);
        let mut share = 0.0;
        for (key, tally) in result.tallies {
            let Some(tally) = self.completed(&key, tally, &view, survey.views.len()) else {
                continue;
            };
            share += tally.share();
            let list = survey.tallies.entry(key).or_default();
            // A model can have a million pairs, so no list gets spare room.
            list.reserve_exact(1);
            list.push(tally);
        }
        survey.views.push(view);
        share
    }

    /// `tally` with its view, its threshold and its standpoint. `None` if it is of a gap in a small
    /// object, which the close-up of a larger one happens to show from afar.
    fn completed(
        &mut self,
        key: &PairKey,
        mut tally: Tally,
        view: &View,
        index: usize,
    ) -> Option<Tally> {
        let camera = ExactCamera::new(&view.case);
        let space = self.scene.space;
        let pair = self.scene.overlaps.pairs.get(key);
        let ordinary_distance = self.ordinary_distance(tally.triangles);
        if let Some(pair) = pair.filter(|_| view.is_close_up() && key.gap_class.is_some()) {
            let [_, own] =
                self.camera().distances(distance_of_overlap(pair.area, ordinary_distance));
            if tally.distances[0] > DISTANCE_TOLERANCE * own {
                return None;
            }
        }
        let pixel_size = camera.pixel_size(camera.distance(tally.place));
        let by_default = view.threshold(pixel_size, ordinary_distance).pixels();
        tally.threshold = self.plan.options.max_pixels.map_or(by_default, u64::from);
        tally.view = index;
        let target = Target {
            point: tally.place,
            normal: tally.normal,
            thickness: tally.gap,
            triangles: tally.triangles,
            ordinary_distance,
            turn: 0.0,
        };
        tally.standpoint = match view.kind {
            ViewKind::CloseUp(close_up) => close_up.standpoint,
            ViewKind::Around if target.is_seen_from_below(space, camera.eye) => {
                Standpoint::BelowGround
            }
            // Where the user or the file puts the eye, a person is.
            _ => Standpoint::Ordinary,
        };
        if self.plan.options.counts_below && tally.standpoint == Standpoint::BelowGround {
            tally.standpoint = Standpoint::Ordinary;
        }
        // The centroid is the same in every view, and no pixel is.
        if let Some((point, piece)) = pair.and_then(|pair| targets::centroid(space, pair)) {
            let is_seen = |side: &Target| {
                side.normal.dot(tally.normal) > NEARLY_PARALLEL
                    && side.is_seen_from(space, camera.eye)
            };
            // A cut-out can be clear at its centroid.
            let faces = piece.triangles.map(|index| space.triangle(index));
            let [a, b] = faces.map(|face| space.model.sample(face, point, pixel_size));
            let differs = matches!(
                a.difference(&b, piece.overlap.are_opposite),
                Difference::Visible | Difference::Uncertain(_)
            );
            if differs && targets::sides(space, point, piece, ordinary_distance).iter().any(is_seen)
            {
                tally.place = point;
            }
        }
        Some(tally)
    }
}
