//! What a reader must know before trusting a scan: what it did not see, and what it assumed.

use std::collections::HashMap;

use glam::DVec3;

use super::finding::Finding;
use super::overlap::NEARLY_PARALLEL;
use super::sight::Sight;
use super::sighting::Sighting;
use super::summary::{CaseSummary, ScanSummary};
use super::viewpoints::{ViewKind, Viewpoint};
use super::words::Words;
use super::{Accepted, free_space};
use crate::scene::World;
use crate::text::show::{counted, rounded};

/// A model that is fewer pixels across than this shows little.
const SMALL_MODEL: f64 = 50.0;

pub fn all(summary: &ScanSummary) -> Vec<String> {
    let mut notes = about_the_model(summary);
    // A note that holds for only some of the cases names them.
    let mut of_cases: Vec<(String, Vec<&str>)> = Vec::new();
    for case in summary.cases.iter().filter(|_| !summary.setup.model.triangles.is_empty()) {
        let topics = [about_the_views, about_the_findings, about_other_overlaps];
        for note in topics.iter().flat_map(|notes| notes(summary, case)) {
            match of_cases.iter_mut().find(|(same, _)| *same == note) {
                Some((_, names)) => names.push(&case.name),
                None => of_cases.push((note, vec![&case.name])),
            }
        }
    }
    notes.extend(of_cases.into_iter().map(|(note, names)| {
        if names.len() == summary.cases.len() {
            note
        } else {
            format!("under {}: {note}", names.join(", "))
        }
    }));
    notes
}

fn about_the_model(summary: &ScanSummary) -> Vec<String> {
    let (setup, mut notes) = (&summary.setup, Vec::new());
    if setup.is_fitted && !setup.model.triangles.is_empty() {
        let camera = if setup.options.eyes.is_empty() {
            "it stands 1.2 diagonals away, with its near plane at a hundredth of the diagonal"
        } else {
            "its near plane is at a thousandth of the diagonal, or nearer in a small room"
        };
        notes.push(format!(
            "the units of files are often wrong, so the camera is fitted to the model: {camera}. \
             For your own camera, give --distance, --near, --preset or a config"
        ));
    }
    let in_piles = summary.candidates.roles.iter().filter(|role| role.is_left_out).count();
    if in_piles > 0 {
        notes.push(format!(
            "left out: {} in piles of coincident layers; the other layers stand for them",
            counted(in_piles, "triangle")
        ));
    }
    let stale = setup.options.accepted.count_missing_from(&summary.accepting_all());
    if stale > 0 {
        notes.push(format!("not found in this scan: {} of --accept", counted(stale, "pair")));
    }
    notes
}

fn about_the_views(summary: &ScanSummary, case: &CaseSummary) -> Vec<String> {
    let (model, mut notes) = (&summary.setup.model, Vec::new());
    let own = || case.views.iter().filter(|view| !matches!(view.kind, ViewKind::FileCamera(_)));
    let around =
        || own().filter(|view| view.kind == ViewKind::Around).map(|view| Sight::new(&view.case));
    let is_cut_by_far = |sight: Sight| sight.range_of_box(model.bounds)[1] > sight.lens.far;
    if own().map(|view| Sight::new(&view.case)).any(is_cut_by_far) {
        notes.push(
            "part of the model lies beyond the far plane, and was not seen there; raise --far"
                .to_owned(),
        );
    }
    let sizes = || around().map(|sight| sight.diagonal_in_pixels(model));
    let height = f64::from(case.case.camera.size[1].min(case.case.camera.size[0]));
    if let Some(largest) = sizes().reduce(f64::max).filter(|pixels| *pixels < SMALL_MODEL) {
        notes.push(format!(
            "the model is only {} pixels across from there, so a small fault may not show",
            rounded(largest, 2)
        ));
    }
    if sizes().reduce(f64::min) > Some(2.0 * height)
        || around().any(|s| s.range_of_box(model.bounds)[0] < s.lens.near)
    {
        notes.push(
            "some views show only a part of the model; a greater --distance shows all of it"
                .to_owned(),
        );
    }
    let rounds_coarsely = |view: &Viewpoint| {
        let (sight, distance) = (
            Sight::new(&view.case),
            model.diagonal().max(view.case.camera.pose.eye.distance(model.centre())),
        );
        World::new(&view.case).rounding_error(distance) > sight.pixel_size(distance)
    };
    if own().any(rounds_coarsely) {
        notes.push(
            "the model is so far from the origin that f32 moves its vertices by whole pixels, and \
             the counts are rough; add --transform camera-relative if your engine renders so"
                .to_owned(),
        );
    }
    let used = |camera: &&crate::model::FileCamera| {
        case.count_views(|kind| kind == ViewKind::FileCamera(camera.node)) > 0
    };
    let unused = model.cameras.len() - model.cameras.iter().filter(used).count();
    if unused > 0 && summary.setup.options.eyes.is_empty() {
        notes.push(format!(
            "left out: {} of the file with an impossible lens; --verbose says why",
            counted(unused, "camera")
        ));
    }
    notes
}

fn about_the_findings(summary: &ScanSummary, case: &CaseSummary) -> Vec<String> {
    let (words, mut notes) = (Words(summary), Vec::new());
    let describe = |finding: &Finding| {
        format!("{} ({} pixels)", words.pair(finding.surfaces()), finding.counts.fighting())
    };
    if let Some(worst) = case.fails_only_if_uncertain_count() {
        notes.push(format!(
            "an uncertain finding is above the threshold: {}. It shows unless alpha is 0 there, \
             and images are not read. To let it fail, add --count-uncertain",
            describe(worst)
        ));
    }
    if let Some(worst) = case.fails_only_when_snapped() {
        notes.push(format!(
            "with vertices snapped to 8 bits, as on a GPU (emulated), this fails: {}. Add --snap 8 \
             for those findings",
            describe(worst)
        ));
    }
    if let Some(pixels) = case.minor_pixels_together() {
        notes.push(format!(
            "no finding fails alone, but together they have {pixels} pixels in one view, which is \
             above the threshold. To let them fail, lower --max-pixels"
        ));
    }
    if let Some(layer) = layer_on_a_layer(case) {
        notes.push(format!(
            "{} is one of three or more layers in one plane. Give each layer its own move or bias: \
             the printed one, twice that, and so on",
            words.surface(layer)
        ));
    }
    if let Some((worst, _)) = case.findings.first().filter(|(f, _)| f.status() == "minor") {
        let Sighting { place, normal, .. } = worst.worst;
        notes.push(format!(
            "finding 1 is larger from nearer; to see that, use {}",
            flags_to_see(summary, place, normal, worst.pairs[0].area, worst.gap())
        ));
    }
    notes
}

/// A surface that has to move off another, and that has no gap to a third in the same plane.
fn layer_on_a_layer(case: &CaseSummary) -> Option<u32> {
    let found = case.findings.iter().map(|(finding, _)| finding);
    let exact = || found.clone().filter(|f| f.gap() == 0.0 && f.surfaces()[0] != f.surfaces()[1]);
    let moved: HashMap<_, _> = exact().rev().map(|f| (f.surfaces()[0], f.worst)).collect();
    exact().find_map(|upper| {
        let (lower, Sighting { place, normal, .. }) =
            (moved.get(&upper.surfaces()[1])?, upper.worst);
        let between = place - lower.place;
        let is_one_plane = normal.dot(lower.normal) > NEARLY_PARALLEL
            && normal.dot(between).abs() <= 0.01 * between.length();
        is_one_plane.then_some(upper.surfaces()[0])
    })
}

fn flags_to_see(summary: &ScanSummary, place: DVec3, normal: DVec3, area: f64, gap: f64) -> String {
    let eye = free_space::eye_in_front(&summary.setup.model, place, normal, area, gap);
    let [eye, place] = [eye, place].map(|p| Words(summary).place_within(p, eye.distance(place)));
    format!("--origin {eye} --look-at {place}")
}

fn about_other_overlaps(summary: &ScanSummary, case: &CaseSummary) -> Vec<String> {
    let (words, mut notes) = (Words(summary), Vec::new());
    let overlaps = || case.quiet.iter().filter(|overlap| !overlap.crosses);
    let fights_inside = |from: f64| from <= summary.setup.model.diagonal();
    let unseen: Vec<_> =
        overlaps().filter(|o| !o.is_shown && o.fights_from.is_some_and(fights_inside)).collect();
    if let Some(largest) = unseen.first() {
        notes.push(format!(
            "hidden or too small in every view: {} that can fight. If your camera can get to the \
             largest, look at it with {}",
            counted(unseen.len(), "overlap"),
            flags_to_see(summary, largest.place, largest.normal, largest.area, largest.gap)
        ));
    }
    let mut shown = overlaps().filter(|overlap| overlap.is_shown && overlap.gap > 0.0);
    let largest = shown.find_map(|overlap| Some((overlap.fights_from?, overlap)));
    if let (Some((from, overlap)), 0) = (largest, case.failing()) {
        notes.push(format!(
            "{} are {} apart. Such a gap can fight at {} or more, though these views did not show it",
            words.pair(overlap.surfaces),
            words.length(overlap.gap),
            words.distance(from)
        ));
    }
    notes
}

impl ScanSummary {
    /// The list that accepts every finding.
    pub(super) fn accepting_all(&self) -> Accepted {
        let found =
            self.cases.iter().flat_map(|case| case.findings.iter().map(|(finding, _)| finding));
        Accepted::of(&self.setup.model, found.flat_map(|finding| &finding.pairs))
    }
}
