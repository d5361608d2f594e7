//! The choice of causes and cures, against a made-up device that needs no Vulkan.

use proptest::prelude::*;
use proptest::sample::select;

use super::measurer::Measurer;
use super::*;
use crate::common::Result;
use crate::engine::Engine;
use crate::input::Case;
use crate::measure::long_run::Rendered;
use crate::measure::resolve::Abilities;
use crate::measure::{Resolved, SearchExtras};
use crate::projection::{Format, Projection};
use crate::results::{FightingRow, PrecisionRow};
use crate::testing::{close, config, seeded};

/// A device whose safe gap is the sum of a few simple terms.
#[derive(Clone, Copy, Default)]
struct MadeUp {
    /// Steps of f32 that the arithmetic loses, on top of one step of the format.
    arithmetic_steps: f64,
    /// The gap that each degree of tilt costs.
    per_degree: f64,
    /// The gap that `--snap` costs, as a share of the distance. A slope bias makes up for it.
    snapping: f64,
    /// The gap that each metre of surface size costs.
    per_metre_of_size: f64,
    /// Nearer than this, no gap is safe.
    fails_within: f64,
    lacks: Option<Format>,
    /// Under any seed but the first, the safe gap is this many times larger, less one.
    seed_noise: f64,
}

impl MadeUp {
    /// The ideal step, the safe gap, and how far the bias pulls.
    fn model(&self, question: &Question) -> (f64, f64, f64) {
        let (case, camera) = (&question.case, &question.case.camera);
        let step_of = |format| camera.ideal_step(format, question.distance).unwrap();
        let step = step_of(case.depth.format);
        let is_relative = camera.settings.transform.is_camera_relative();
        let coordinates = if is_relative { 0.0 } else { 1e-7 * camera.pose.eye.length() };
        let is_snapped = case.depth.snap.is_some() && case.depth.bias_slope == 0.0;
        let noise = if question.seed == 1 { 1.0 } else { 1.0 + self.seed_noise };
        let error = step
            + self.arithmetic_steps * step_of(Format::D32f)
            + self.per_degree * case.scene.tilt
            + self.per_metre_of_size * case.scene.surface_size.unwrap_or(0.0)
            + if is_snapped { self.snapping * question.distance } else { 0.0 }
            + if question.distance < self.fails_within { 1e9 } else { 0.0 }
            + coordinates;
        let units = bias::toward_the_eye(camera.is_reversed()) * case.depth.bias_constant;
        let pull = if camera.projection.writes_depth() { 0.0 } else { units * step };
        (step, (noise * error - pull).max(0.0), pull)
    }
}

impl Measurer for MadeUp {
    fn seam_leaks(&mut self, _: &Question, _: f64) -> Result<bool> {
        Ok(false)
    }

    fn unsupported(&mut self, question: &Question) -> Result<Option<String>> {
        Ok((self.lacks == Some(question.case.depth.format)).then(|| "lacking".to_owned()))
    }

    fn is_reversed(&mut self, question: &Question) -> Result<bool> {
        Ok(question.case.camera.is_reversed())
    }

    fn tests_more_bits(&mut self, _: &Question) -> Result<bool> {
        Ok(false)
    }

    fn resolve(&mut self, case: &Case) -> Result<Resolved> {
        Resolved::new(case, Abilities { has_d24: true, snaps: false })
    }

    fn long_run(
        &mut self,
        question: &Question,
        [start, limit]: [f64; 2],
        _: Rendered,
    ) -> Result<Option<f64>> {
        let needed = self.model(&Question { seed: 2, ..question.clone() }).1;
        Ok((needed <= limit).then_some(needed.max(start)))
    }

    fn is_clean_at(&mut self, question: &Question, distances: &[f64]) -> Result<Vec<bool>> {
        Ok(distances
            .iter()
            .map(|z| self.model(&question.at_distance(*z)).1 <= question.gap)
            .collect())
    }

    fn precision(&mut self, question: &Question, _: SearchExtras) -> Result<PrecisionRow> {
        let (step, safe_gap, pull) = self.model(question);
        let ideal_step = Some(step);
        let safe_gap = Some(safe_gap);
        let error_mean = Some(-pull);
        Ok(PrecisionRow { ideal_step, safe_gap, error_mean, ..Default::default() })
    }

    fn fighting(&mut self, question: &Question) -> Result<FightingRow> {
        let tied = Some(if question.gap < self.model(question).1 { 0.5 } else { 0.0 });
        let gap = question.gap;
        let inverted = Some(0.0);
        let missing = Some(0.0);
        Ok(FightingRow { gap, tied, inverted, missing, ..Default::default() })
    }
}

fn ask(mut device: MadeUp, settings: &str) -> Answer {
    let second = device;
    Answer::find(
        &mut device,
        move || Ok(second),
        &Question::from_config(&config(settings)).unwrap(),
    )
    .unwrap()
}

fn names(answer: &Answer) -> Vec<&str> {
    answer.cures.iter().map(|cure| cure.name.as_str()).collect()
}

fn flags(answer: &Answer) -> Vec<&str> {
    answer.cures.iter().map(|cure| cure.flags.as_str()).collect()
}

#[test]
fn the_largest_term_is_named_as_the_cause() {
    let sloppy = || MadeUp { arithmetic_steps: 5.0, ..MadeUp::default() };
    let snapping = MadeUp { per_degree: 1e-4, ..MadeUp::default() };
    for (device, settings, cause) in [
        (sloppy(), "format=d16", Cause::Format),
        (sloppy(), "format=d24", Cause::Arithmetic),
        (sloppy(), "format=d24 bias-constant=-64", Cause::Arithmetic),
        (sloppy(), "projection=reversed format=d32f origin=1e5,0,0", Cause::Coordinates),
        (snapping, "projection=reversed format=d32f", Cause::Rasterizer),
    ] {
        let answer = ask(device, &format!("{settings} distance=100 gap=1um"));
        assert_eq!(answer.cause, Some(cause), "{settings}");
    }
}

#[test]
fn the_bounds_are_those_of_the_formula() {
    // One step of D16 is z² / (65535 near), when the far plane is very far.
    let answer = ask(MadeUp::default(), "format=d16 far=1e7 distance=100 gap=10cm");
    assert!(close(answer.greatest_distance.unwrap().value, (0.01 * 65535f64).sqrt(), 0.09));
    assert!(close(answer.smallest_near.unwrap().value, 1e4 / 65535.0 / 0.1, 0.15));
}

#[test]
fn cures_come_in_the_order_of_their_price_and_each_is_the_question_that_its_flags_give() {
    let settings = "preset=threejs origin=1,2,3 near-size=0.2x0.1 snap=8 distance=500 gap=1cm";
    let answer = ask(MadeUp::default(), settings);
    assert_eq!(
        names(&answer),
        [
            "the 0..1 clip range + reversed-Z + D32F",
            "log depth",
            "a wider gap",
            "a depth bias",
            "raising the near plane",
            "splitting the frustum"
        ]
    );
    for cure in &answer.cures {
        let words: Vec<_> = cure.flags.split(' ').collect();
        let more: String =
            words.chunks(2).map(|flag| format!(" {}={}", &flag[0][2..], flag[1])).collect();
        let typed = Question::from_config(&config(&format!("{settings}{more}"))).unwrap();
        assert_eq!(typed.case, cure.question.case, "{}", cure.flags);
    }
}

#[test]
fn a_format_that_the_device_lacks_is_not_offered() {
    let question = "format=d16 distance=100 gap=5cm";
    assert!(flags(&ask(MadeUp::default(), question)).contains(&"--format d24"));
    let without = ask(MadeUp { lacks: Some(Format::D24), ..MadeUp::default() }, question);
    assert!(
        flags(&without).contains(&"--format d32f") && !flags(&without).contains(&"--format d24")
    );
}

#[test]
fn what_fails_under_another_seed_is_no_cure() {
    let noisy = MadeUp { seed_noise: 20.0, ..MadeUp::default() };
    let answer = ask(noisy, "format=d16 surface-size=10 distance=100 gap=5cm");
    assert!(!flags(&answer).contains(&"--format d24") && !answer.cures.is_empty());
}

#[test]
fn a_near_plane_leads_only_if_it_is_modest() {
    for (settings, leads) in [
        ("distance=100 gap=3mm", true),
        ("distance=100 gap=0.3mm", false),
        ("distance=100 gap=0.3mm nearest=20", true),
        ("distance=100 gap=3mm nearest=0.2", false),
        ("distance=1 gap=0.2um", false),
        ("near=50 far=1e6 distance=1e4 gap=3cm", true),
    ] {
        let answer = ask(MadeUp::default(), settings);
        assert_eq!(names(&answer)[0] == "raising the near plane", leads, "{settings}");
    }
}

#[test]
fn reversed_z_turns_the_users_bias_and_turns_off_log_depth() {
    let answer = ask(MadeUp::default(), "distance=800 gap=1cm bias-constant=-0.5");
    assert_eq!(answer.cures[0].flags, "--projection reversed --bias-constant 0.5 --format d32f");
    let answer = ask(MadeUp::default(), "preset=babylon projection=log distance=10 gap=0");
    let flags: Vec<_> = answer.tried.iter().map(|tried| tried.cure.flags.as_str()).collect();
    assert!(flags.contains(&"--projection standard"), "{flags:?}");
    let answer = ask(MadeUp::default(), "preset=babylon projection=log distance=9000 gap=1um");
    let mut settings = answer.tried.iter().filter_map(|tried| tried.cure.engine_setting());
    let reversed = settings.find(|line| line.contains("useReverseDepthBuffer = true")).unwrap();
    assert!(reversed.contains("useLogarithmicDepth = false"), "{reversed}");
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_answer_fits_16_lines_of_100_columns_and_shows_reversed_z_where_it_cures(
        preset in select(Engine::ALL),
        camera in select(vec!["", "projection=ortho", "projection=reversed", "projection=log fov=1.2"]),
        place in select(vec!["", "origin=123456.7,890.1,-2345678.9", "unit=mm", "platform=desktop"]),
        scene in select(vec!["", "surface-size=20", "polygon-offset=1,0.001"]),
        distance in select(vec![0.001, 3.0, 90.0, 900.0]),
        gap in select(vec!["", "gap=0", "gap=0.001", "gap=1"]),
    ) {
        let device = MadeUp { arithmetic_steps: 3.0, ..MadeUp::default() };
        let answer = ask(device, &format!("preset={preset} {camera} {place} {scene} distance={distance} {gap}"));
        let text = answer.to_string();
        prop_assert!(text.lines().count() <= 16, "{text}");
        let whole = format!("{answer:#}");
 prop_assert!(whole.lines().all(|line| line.chars().count() <= 100));
        let is_offered = |cure: &&Cure| cure.is_reversed_float() && cure.is_available();
        for cure in answer.cures.iter().filter(is_offered).take(1) {
            prop_assert!(text.contains(&cure.advice[1..]), "{text}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_verdict_covers_nearer_views_and_agrees_with_the_greatest_distance_and_no_cure_has_another(
        preset in select(Engine::ALL),
        camera in select(vec!["", "projection=ortho", "projection=reversed", "projection=log"]),
        scene in select(vec!["", "scene=crossing", "scene=lines", "surface-size=2000"]),
        distances in select(vec![[5.0, 40.0], [12.0, 90.0], [30.0, 80.0]]),
        gap in select(vec![1e-4, 3e-3]),
    ) {
        let device = MadeUp { arithmetic_steps: 3.0, per_metre_of_size: 1e-8, ..MadeUp::default() };
        let at = |distance: f64| {
            ask(device, &format!("preset={preset} {camera} {scene} gap={gap} nearest=3 distance={distance}"))
        };
        let [nearer, farther] = distances.map(at);
        prop_assume!(farther.verdict != Verdict::Clipped);
        prop_assert!(farther.verdict != Verdict::Safe || nearer.verdict == Verdict::Safe);
        if let [Some(a), Some(b)] = [&nearer, &farther].map(Answer::max_safe_distance) {
            prop_assert!(close(a, b, 0.25), "{a} and {b}");
        }
        for answer in [&nearer, &farther] {
            let reaches = answer.max_safe_distance() >= Some(answer.question.distance);
            prop_assert_eq!(answer.verdict == Verdict::Safe, reaches);
            let usable = || answer.cures.iter().filter(|cure| cure.is_available());
            for (cure, other) in usable().flat_map(|cure| usable().map(move |other| (cure, other))) {
                let has_other = other.changes.iter().all(|change| cure.changes.contains(change));
                prop_assert!(!has_other || cure.flags == other.flags, "{}", cure.flags);
            }
        }
    }
}

#[test]
fn a_bias_keeps_its_direction_on_a_platform_that_is_not_reversed() {
    let answer =
        ask(MadeUp::default(), "preset=unity distance=10 gap=0 bias-constant=8 bias-slope=1");
    assert_eq!(answer.verdict, Verdict::Safe);
    assert!(!answer.other_platforms.is_empty());
    assert!(answer.typed_notes.iter().all(|note| note.kind != notes::NoteKind::OtherPlatform));
}

#[test]
fn what_fails_only_from_nearer_fights_and_says_where() {
    let device = MadeUp { fails_within: 8.0, ..MadeUp::default() };
    let answer = ask(device, "distance=100 gap=1");
    assert_eq!((answer.verdict, answer.measured.view.distance), (Verdict::Fights, 5.0));
    assert_eq!(ask(device, "distance=100 gap=1 nearest=10").verdict, Verdict::Safe);
}

#[test]
fn a_cure_for_a_users_matrix_keeps_its_frustum() {
    let matrix = "matrix=1,0,0,0,0,2,0,0,0,0,-1.00001,-1,0,0,-0.1,0";
    let answer = ask(MadeUp::default(), &format!("{matrix} distance=300 gap=1cm"));
    assert!(answer.cures.iter().any(|cure| cure.question.camera().projection() == Projection::Log));
    for cure in &answer.cures {
        let [left, .., top] = cure.question.case.camera.lens.sides();
        assert!(close(left, -1.0, 1e-5) && close(top, 0.5, 1e-5), "{}", cure.flags);
    }
}

#[test]
fn a_gap_that_only_a_short_run_survives_is_not_safe() {
    let device = || MadeUp { seed_noise: 0.3, ..MadeUp::default() };
    let short = ask(MadeUp::default(), "distance=100").safe_gap.unwrap();
    let [just_above, well_above] =
        [1.1, 1.4].map(|times| ask(device(), &format!("distance=100 gap={}", times * short)));
    assert_eq!([just_above.verdict, well_above.verdict], [Verdict::Fights, Verdict::Safe]);
    assert!(close(just_above.safe_gap.unwrap(), 1.3 * short, 1e-9));
}

#[test]
fn a_cure_must_hold_under_snapping_and_a_bias_then_gets_a_slope() {
    let device = || MadeUp { snapping: 1e-4, ..MadeUp::default() };
    let answer = ask(device(), "distance=100 gap=0.01mm");
    assert_eq!(names(&answer), ["a wider gap", "a depth bias"]);
    assert!(matches!(answer.cures[1].changes[..], [Change::Bias { slope: -1.0, .. }]));

    let answer = ask(device(), "projection=reversed format=d32f distance=100 gap=1mm snap=none");
    assert_eq!([answer.verdict, answer.snapped.unwrap().verdict], [Verdict::Safe, Verdict::Fights]);
}

#[test]
fn no_bias_that_pulls_a_surface_far_is_offered() {
    // One step of D16 is 140 m here.
    let answer = ask(MadeUp::default(), "format=d16 far=1e6 distance=950 gap=1cm");
    assert!(answer.tried.iter().all(|tried| tried.cure.name != "a depth bias"));
}

#[test]
fn a_huge_surface_is_named_as_the_cause_and_is_subdivided() {
    let device = MadeUp { per_metre_of_size: 1e-6, ..MadeUp::default() };
    let answer = ask(device, "scene=ground distance=1 gap=1mm");
    assert_eq!(answer.cause, Some(Cause::Size));
    let cell = |cure: &Cure| match cure.changes[..] {
        [Change::Subdivide(cell)] => Some(cell),
        _ => None,
    };
    // A cell of 1 km would be safe with no margin at all.
    assert!((200.0..500.0).contains(&answer.cures.iter().find_map(cell).unwrap()));
}

#[test]
fn surfaces_with_no_gap_get_only_a_bias_or_a_gap() {
    let answer = ask(MadeUp::default(), "distance=10 gap=0");
    let names: Vec<_> = answer.tried.iter().map(|tried| tried.cure.name.as_str()).collect();
    assert_eq!(
        (answer.cause, &names[..]),
        (Some(Cause::Coplanar), &["a depth bias", "a wider gap"][..])
    );
}

#[test]
fn the_greatest_distance_is_found_even_if_the_nearest_one_fails() {
    let device = MadeUp { fails_within: 1.0, ..MadeUp::default() };
    let answer = ask(device, "format=d16 far=1e7 distance=100 gap=10cm");
    assert!(close(answer.greatest_distance.unwrap().value, (0.01 * 65535f64).sqrt(), 0.09));
}

#[test]
fn a_bias_keeps_the_engines_own_sign_and_what_an_engine_cannot_do_comes_last() {
    for depth in ["", "projection=reversed clip=zero-to-one"] {
        let answer = ask(MadeUp::default(), &format!("preset=threejs {depth} distance=10 gap=0"));
        assert!(answer.cures[0].engine_setting().unwrap().contains("polygonOffsetUnits = -"));
    }
    let answer = ask(MadeUp::default(), "preset=godot distance=10 gap=0");
    let available: Vec<_> = answer.cures.iter().map(Cure::is_available).collect();
    assert_eq!(available, [true, false]);
    assert!(answer.cures[1].engine_setting().unwrap().starts_with("unavailable in Godot"));
}
