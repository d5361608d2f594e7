//! The judge, on frames that the tests make up.

use std::sync::atomic::AtomicBool;

use glam::DVec3;

use super::Scene;
use super::coverage::{Coverage, Shown};
use super::frames::{MovingFrames, PairSet, TriangleId, Visible};
use super::judge::{Symptom, judge};
use crate::commands::scan::overlaps::Overlaps;
use crate::commands::scan::overlaps::reach::Reach;
use crate::commands::scan::plan::views::{View, ViewKind};
use crate::commands::scan::progress::Progress;
use crate::commands::scan::space::exact_camera::ExactCamera;
use crate::commands::scan::space::rays::Space;
use crate::gpu::Rect;
use crate::testing::gltf::Gltf;

const FLOOR: TriangleId = 1;
const RUG: TriangleId = 2;

/// The symptom of one pixel that truly shows the rug, if the frames have these `winners`. The last is
/// that of the other order. Also what that pixel counts as.
fn judged(gap: f32, bias: &str, winners: [TriangleId; 4]) -> (Option<Symptom>, Shown) {
    let triangle = |size: f32, y: f32| vec![[-size, y, -size], [0.0, y, size], [size, y, -size]];
    let file = Gltf::of(&[("floor", triangle(5.0, 0.0)), ("rug", triangle(1.0, gap))]);
    let model = crate::testing::model(&file);
    let progress =
        Progress { bar: &indicatif::ProgressBar::hidden(), stop: &AtomicBool::new(false) };
    let (overlaps, tree) = Overlaps::find(&model, Reach::of(0.01), &progress).unwrap();
    let settings =
        format!("projection=standard format=d24 size=64x64 origin=0,4,1 look-at=0,0,0 {bias}");
    let case = crate::testing::plan(&settings).cases.remove(0);
    let visible = Visible {
        camera: ExactCamera::new(&case),
        area: Rect { corner: [32, 32], size: [1, 1] },
        triangles: vec![0, 1],
        ids: vec![RUG],
        see_through_ids: Vec::new(),
    };
    let frames = MovingFrames {
        set: PairSet::Opaque,
        moving: winners[..3].iter().map(|winner| vec![*winner]).collect(),
        other_order: vec![winners[3]],
        smaller_without_gap: if gap == 0.0 { vec![RUG] } else { Vec::new() },
        margin: 0.1,
        tests_more_bits: false,
    };
    let view = View { case, kind: ViewKind::Place, seed: 0, is_repeat: false };
    let space = Space { model: &model, tree: &tree };
    let scene = Scene { space, overlaps: &overlaps, is_biased: &[false, true, false] };
    let mut symptom = None;
    judge(scene, &view, &visible, &frames, |pixel| symptom = Some(pixel.symptom));
    let mut coverage = Coverage::new(&visible);
    coverage.add(&overlaps.roles, &visible, &frames);
    (symptom, coverage.at(&visible.camera, DVec3::ZERO))
}

#[test]
fn a_pixel_has_the_symptom_that_its_frames_show() {
    use Symptom::{Flickers, Tied, Wrong};
    for (gap, bias, winners, expected) in [
        (0.001, "", [RUG; 4], None),
        (0.001, "", [RUG, FLOOR, RUG, RUG], Some(Flickers)),
        (0.001, "", [FLOOR; 4], Some(Wrong)),
        (0.001, "", [RUG, RUG, RUG, FLOOR], Some(Tied)),
        // With no gap only rounding has chosen, whichever face it chose.
        (0.0, "", [RUG; 4], Some(Tied)),
        (0.0, "", [FLOOR; 4], Some(Tied)),
        (0.0, "bias-constant=-4", [RUG; 4], None),
        (0.0, "bias-constant=-4", [FLOOR; 4], Some(Wrong)),
        (0.0, "bias-constant=4", [FLOOR; 4], None),
    ] {
        let (symptom, shown) = judged(gap, bias, winners);
        assert_eq!(symptom, expected, "{gap} {bias} {winners:?}");
        assert!(matches!(shown, Shown::Drawn(_)));
    }
}

#[test]
fn a_pixel_that_no_frame_drew_is_no_evidence() {
    assert_eq!(judged(0.0, "", [0; 4]), (None, Shown::Vanished));
}
