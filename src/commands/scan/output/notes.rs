//! What a reader must know before trusting a scan: what it did not see, and what it assumed.

use super::phrases::Phrases;
use crate::commands::scan::findings::Status;
use crate::commands::scan::plan::ScanPlan;
use crate::input::Key;
use crate::model::load::extension;

use crate::commands::scan::close_ups::reason::{Cause, Reason};
use crate::commands::scan::plan::views::{View, ViewKind};
use crate::commands::scan::result::{CaseResult, Scan};
use crate::commands::scan::space::exact_camera::ExactCamera;
use crate::measure::scene::World;
use crate::text::show::{counted, rounded};

/// A model that is fewer pixels across than this shows little.
const SMALL_MODEL: f64 = 50.0;
/// In metres.
const GREAT_HEIGHT: f64 = 40.0;
const LARGE_PART: f64 = 20.0;

pub fn all(scan: &Scan) -> Vec<String> {
    let mut notes = scan.plan.notes.clone();
    notes.extend(about_the_model(scan));
    // A note that holds for only some of the cases names them.
    let mut of_cases: Vec<(String, Vec<&str>)> = Vec::new();
    for case in scan.cases.iter().filter(|_| !scan.plan.model.triangles.is_empty()) {
        let topics = [about_the_views, about_the_findings, about_the_unseen, about_other_overlaps];
        for note in topics.iter().flat_map(|notes| notes(scan, case)) {
            match of_cases.iter_mut().find(|(same, _)| *same == note) {
                Some((_, names)) => names.push(&case.plan.description),
                None => of_cases.push((note, vec![&case.plan.description])),
            }
        }
    }
    notes.extend(of_cases.into_iter().map(|(note, names)| {
        if names.len() == scan.cases.len() {
            note
        } else {
            format!("under {}: {note}", names.join(", "))
        }
    }));
    notes
}

/// A note if the model is so high, and its parts are so large, that its unit is hardly the metre.
pub fn about_the_unit(plan: &ScanPlan) -> Option<String> {
    let model = &plan.model;
    let height = model.up().abs().dot(model.bounds[1] - model.bounds[0]);
    let large_parts = model.surfaces.iter().filter(|surface| surface.size > LARGE_PART).count();
    (!plan.options.has_unit && height > GREAT_HEIGHT && 2 * large_parts > model.surfaces.len()).then(|| format!(
        "the model is {} high, and what fails depends on its size; if it is in centimetres or millimetres, add --model-unit cm or --model-unit mm",
        plan.lengths().show(height)
    ))
}

/// Of the images that were needed: those that cannot be read, and those that stand in for another.
pub fn about_the_images(plan: &ScanPlan) -> Vec<String> {
    let images = || plan.model.images.iter().enumerate();
    let unread = images().filter_map(|(index, image)| {
        Some(format!("image {index} cannot be read: {}", image.fault()?))
    });
    let stand_ins = images().filter_map(|(_, image)| Some(image.stand_in()?.to_owned()));
    let first_of = |notes: Vec<String>| match &notes[..] {
        [] => None,
        [only] => Some(only.clone()),
        [first, others @ ..] => Some(format!("{first} (and {} more)", others.len())),
    };
    [unread.collect(), stand_ins.collect()].into_iter().filter_map(first_of).collect()
}

fn about_the_model(scan: &Scan) -> Vec<String> {
    let plan = &scan.plan;
    let mut notes = Vec::new();
    if plan.is_fitted() && !plan.model.triangles.is_empty() {
        notes.push("the camera is fitted to each overlap; for your own, give --preset or --near, and --distance".to_owned());
    }
    notes.extend(about_the_unit(plan));
    notes.extend(about_the_images(plan));
    if scan.left_out > 0 {
        notes.push(format!(
            "left out: {} in piles (many layers with no gap); a few layers of each were rendered",
            counted(scan.left_out, "triangle")
        ));
    }
    let stale = plan.options.accepted.count_missing_from(&scan.accepting_all());
    if stale > 0 && !plan.options.is_one_of_many {
        notes.push(format!("not found in this scan: {} of --accept", counted(stale, "pair")));
    }
    notes
}

fn about_the_views(scan: &Scan, case: &CaseResult) -> Vec<String> {
    let model = &scan.plan.model;
    let mut notes = Vec::new();
    let own = || {
        case.plan
            .views
            .iter()
            .filter(|view| matches!(view.kind, ViewKind::Around | ViewKind::Place))
    };
    let around = || {
        own().filter(|view| view.kind == ViewKind::Around).map(|view| ExactCamera::new(&view.case))
    };
    let is_cut_by_far =
        |camera: ExactCamera| camera.range_of_box(model.bounds)[1] > camera.lens.far;
    if own().map(|view| ExactCamera::new(&view.case)).any(is_cut_by_far) {
        notes.push(
            "part of the model lies beyond the far plane, and was not seen there; raise --far"
                .to_owned(),
        );
    }
    let sizes = || around().map(|camera| camera.diagonal_in_pixels(model));
    let height = f64::from(case.plan.case.camera.size[1].min(case.plan.case.camera.size[0]));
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
    let rounds_coarsely = |view: &View| {
        let camera = ExactCamera::new(&view.case);
        let distance = view
            .range()
            .min(model.diagonal().max(view.case.camera.pose.eye.distance(model.centre())));
        World::new(&view.case).rounding_error(distance) > camera.pixel_size(distance)
    };
    if own().chain(case.plan.views.iter().filter(|view| view.is_close_up())).any(rounds_coarsely) {
        notes.push(
            "the model is so far from the origin that f32 moves its vertices by whole pixels, and \
             the counts are rough; add --transform camera-relative if your engine renders so"
                .to_owned(),
        );
    }
    let used = |camera: &&crate::model::FileCamera| {
        case.plan.count_views(|kind| kind == ViewKind::FileCamera(camera.node)) > 0
    };
    let unused = model.cameras.len() - model.cameras.iter().filter(used).count();
    if unused > 0 && scan.plan.options.eyes.is_empty() {
        notes.push(format!(
            "left out: {} of the file with an impossible lens; --verbose says why",
            counted(unused, "camera")
        ));
    }
    notes
}

fn about_the_findings(scan: &Scan, case: &CaseResult) -> Vec<String> {
    let note = case.fails_only_if_uncertain_count().map(|worst| format!(
        "an uncertain finding is above the threshold: {} ({} pixels). To let it fail, add --count-uncertain",
        Phrases(scan).pair(worst.surfaces()),
        worst.counts.fighting()
    ));
    let plan = &scan.plan;
    let may_lie_on_its_side = extension(plan.options.path.as_ref()) == "obj"
        && !plan.config.is_given(Key::Up)
        && case.findings.iter().any(|finding| finding.status == Status::Underside);
    let about_up = may_lie_on_its_side.then(|| "an OBJ file does not say which axis is up, so Y was assumed; if it is Z, add --up 0,0,1".to_owned());
    note.into_iter().chain(about_up).collect()
}

/// One note for each cause.
pub fn about_the_unseen(scan: &Scan, case: &CaseResult) -> Vec<String> {
    let note = |&cause: &Cause| {
        let overlaps = || case.others_that_are(Reason::Unseen(cause));
        let largest = Phrases(scan).area(overlaps().next()?.area);
        let which = format!("{}, of up to {largest}", counted(overlaps().count(), "overlap"));
        Some(match cause {
            Cause::CloseUpsSpent => format!(
                "the {} were spent before {which}; raise --close-ups to see them",
                counted(scan.plan.options.close_ups, "close-up")
            ),
            Cause::Planes => format!(
                "the near or the far plane leaves no ordinary view of {which}; lower --near or raise --far"
            ),
            Cause::Vanishes => format!(
                "no pixel was drawn of {which}: the faces vanish, since their depth is that of the cleared buffer; raise --near"
            ),
            Cause::NoPixel => format!(
                "no pixel was drawn of {which}, though a close-up was aimed there; --json gives the places, for --origin and --look-at"
            ),
        })
    };
    Cause::ALL.iter().filter_map(note).collect()
}

fn about_other_overlaps(scan: &Scan, case: &CaseResult) -> Vec<String> {
    let phrases = Phrases(scan);
    let mut notes = Vec::new();
    let kinds = [
        (Reason::Doubled, "of an object with its copy"),
        (Reason::LookAlike, "of faces that look alike"),
        (Reason::SameColour, "with the same colour or a clear face"),
        (Reason::Hidden, "that no eye can reach"),
        (Reason::Underside, "that face the ground"),
        (Reason::Tiny, "too small to see"),
    ];
    let counts = kinds.into_iter().filter_map(|(reason, words)| {
        let area = case.others_that_are(reason).map(|overlap| overlap.area).reduce(|a, b| a + b)?;
        Some(format!("{} {words} ({})", case.others_that_are(reason).count(), phrases.area(area)))
    });
    let counts: Vec<_> = counts.collect();
    if !counts.is_empty() {
        let has_look_alikes = case.others_that_are(Reason::LookAlike).next().is_some();
        let warning = if has_look_alikes {
            ". Faces that look alike can flicker if your engine gives them textures"
        } else {
            ""
        };
        notes.push(format!(
            "overlaps that do not show: {}. --json lists them{warning}",
            counts.join(", ")
        ));
    }
    if let Some(thin) = case.thin_gaps().first().filter(|_| case.failing() == 0) {
        notes.push(format!(
            "{} are {} apart. They do not fail in these views, but such a gap fights from {}; look from farther with --distance",
            phrases.pair(thin.surfaces),
            phrases.length(thin.gap),
            phrases.distance(thin.fights_from)
        ));
    }
    notes
}
