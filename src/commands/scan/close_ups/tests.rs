//! Where eyes stand, and what a survey concludes, without a device.

use glam::DVec3;

use super::eye::Target;
use super::reason::{Cause, Reason};
use super::survey::Survey;
use crate::commands::scan::overlaps::pair::PairKey;
use crate::commands::scan::plan::views::{CloseUp, View, ViewKind};
use crate::commands::scan::render::tally::{PixelCounts, Tally};
use crate::commands::scan::space::Tree;
use crate::commands::scan::space::rays::Space;
use crate::commands::scan::viewing::Standpoint;
use crate::testing::gltf::{Gltf, Point, cuboid, flipped, floor, level};

const KEY: PairKey = PairKey { surfaces: [0, 1], gap_class: None };

#[test]
fn an_eye_stands_where_there_is_room_and_never_in_a_solid() {
    let around = || cuboid([-5.0, -0.1, -5.0], [5.0, 2.5, 5.0]);
    let eye = |other: Vec<Point>, normal: DVec3| {
        let model = crate::testing::model(&Gltf::of(&[("floor", floor()), ("other", other)]));
        let tree = Tree::new(&model, 0..model.triangles.len() as u32);
        let point = DVec3::new(1.0, 0.0, 2.0);
        let target = Target {
            point,
            normal,
            triangles: [0, 1],
            thickness: 0.0,
            ordinary_distance: 5.0,
            turn: 0.0,
        };
        let eye = target.find_eye(Space { model: &model, tree: &tree }, [0.0, 5.0])?;
        Some((eye.standpoint, eye.position.distance(point), eye.position.y))
    };
    let far_away = || level([90.0, 91.0], 0.0, [0.0, 1.0]);
    let (standpoint, distance, _) = eye(far_away(), DVec3::Y).unwrap();
    assert!(standpoint == Standpoint::Ordinary && (distance - 5.0).abs() < 1e-3);
    assert_eq!(eye(far_away(), -DVec3::Y).unwrap().0, Standpoint::BelowGround);
    let (standpoint, _, height) = eye(flipped(around()), DVec3::Y).unwrap();
    assert!(standpoint == Standpoint::Ordinary && (1.0..2.5).contains(&height), "{height}");
    assert!(eye(around(), DVec3::Y).is_none());
    assert!(eye(cuboid([-50.0, 0.01, -50.0], [50.0, 1.0, 50.0]), DVec3::Y).is_none());
    let ground = level([-9.0, 9.0], -3.0, [-9.0, 9.0]);
    assert_eq!(eye(ground, -DVec3::Y).unwrap().0, Standpoint::Ordinary);
}

#[test]
fn an_overlap_is_unseen_until_all_of_it_was_looked_at() {
    let mut survey = Survey::default();
    survey.same_colour.insert(KEY);
    assert_eq!(survey.reason(&KEY), Reason::Unseen(Cause::CloseUpsSpent));
    let seen = Reason::Seen(Tally::default().drawn());
    assert!(seen.max(Reason::Unseen(Cause::Planes)).is_unseen());
    survey.reasons.insert(KEY, seen);
    assert_eq!(survey.reason(&KEY), Reason::SameColour);
}

#[test]
fn the_median_overrules_the_close_ups_of_a_pair_and_not_the_users_own_views() {
    let case = crate::testing::plan("projection=standard format=d24").cases.remove(0);
    let close_up = CloseUp {
        distance: 5.0,
        standpoint: Standpoint::Ordinary,
        range: 10.0,
        ordinary_distance: 5.0,
    };
    let view = |kind| View { case: case.clone(), kind, seed: 0, is_repeat: false };
    let tally = |view, flickering| Tally {
        view,
        counts: PixelCounts { flickering, ..PixelCounts::default() },
        threshold: 100,
        ..Tally::default()
    };
    let mut survey = Survey::default();
    survey.views = vec![view(ViewKind::Place), view(ViewKind::CloseUp(close_up))];
    for (pixels, is_near) in [(50, false), (250, false), (90, true), (160, true)] {
        survey.tallies.insert(KEY, vec![tally(0, 120), tally(1, pixels)]);
        assert_eq!(survey.near_the_threshold().len(), usize::from(is_near), "{pixels}");
    }
    survey.settle(KEY, tally(1, 80));
    let pixels: Vec<_> = survey.tallies[&KEY].iter().map(|own| own.counts.fighting()).collect();
    assert_eq!(pixels, [120, 80, 80]);
}
