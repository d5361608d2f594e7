//! Holds the tree against a search of every triangle, and places against what a person would say.

use glam::DVec3;
use proptest::prelude::*;

use super::rays::{Enclosure, Space};
use super::{Aabb, HalfSpace, ObjectSizes, Region, Tree};
use crate::testing::gltf::{Gltf, Point, cuboid, flipped};

fn in_space<T>(file: &Gltf, ask: impl FnOnce(Space) -> T) -> T {
    let model = crate::testing::model(file);
    ask(Space { model: &model, tree: &Tree::new(&model, 0..model.triangles.len() as u32) })
}

fn of(triangles: Vec<Point>) -> Gltf {
    Gltf::of(&[("all", triangles)])
}

proptest! {
    #![proptest_config(crate::testing::seeded(40))]

    #[test]
    fn the_tree_finds_every_triangle_with_a_point_in_a_region(
        corners in prop::collection::vec([-9.0..9.0f32, -1.0..1.0f32, -9.0..9.0f32], 300),
        inward in [-1.0..1.0f64, -1.0..1.0f64, -1.0..1.0f64], on in [-9.0..9.0f64, -1.0..1.0f64, -9.0..9.0f64],
    ) {
        let side = HalfSpace::new(inward.into(), on.into());
        let bounds = Aabb::of([on.into()]).grown(DVec3::splat(2.0));
        in_space(&of(corners), |space| {
            let mut found = Vec::new();
            space.tree.for_each(Region { bounds, sides: &[side] }, |index| found.push(index));
            for (index, triangle) in (0..).zip(&space.model.triangles) {
                let [a, b, c] = triangle.corners;
                let points = [a, b, c, a.midpoint(b), (a + b + c) / 3.0];
                let is_inside = |point: &DVec3| side.height_of(*point) > 0.0 && bounds.meets(&Aabb::of([*point]));
                assert!(found.contains(&index) || !points.iter().any(is_inside));
            }
        });
    }
}

#[test]
fn a_search_among_long_thin_diagonal_triangles_meets_only_its_neighbours() {
    let strip = |index: u32| {
        let x = 0.01 * index as f32;
        [[x, 0.0, 0.0], [x + 100.0, 0.0, 100.0], [x + 0.01, 0.0, 0.0]]
    };
    in_space(&of((0..4000).flat_map(strip).collect()), |space| {
        let across = DVec3::new(1.0, 0.0, -1.0);
        let sides =
            [HalfSpace::new(across, DVec3::X * 20.0), HalfSpace::new(-across, DVec3::X * 20.01)];
        let mut met = 0;
        space.tree.for_each(Region { bounds: Aabb::EVERYTHING, sides: &sides }, |_| met += 1);
        assert!((1..50).contains(&met), "{met}");
    });
}

#[test]
fn a_point_is_in_a_solid_only_behind_faces_all_around() {
    let shell = || cuboid([-3.0; 3], [3.0; 3]);
    let directions = [[1.0, 0.2, 0.1], [-0.3, 1.0, 0.1], [0.2, -0.1, -1.0]]
        .map(|way| DVec3::from(way).normalize());
    let around =
        |file: Gltf| in_space(&file, |space| space.enclosure(DVec3::ZERO, &directions, 40.0));
    assert_eq!(around(of(shell())), Enclosure::Solid);
    assert_eq!(around(of(shell()).double_sided()), Enclosure::DoubleSidedShell);
    assert_eq!(around(of(flipped(shell()))), Enclosure::None);
    assert_eq!(
        around(of([flipped(shell()), cuboid([-4.0; 3], [4.0; 3])].concat())),
        Enclosure::None
    );
    assert_eq!(around(of(cuboid([-99.0; 3], [99.0; 3])).double_sided()), Enclosure::None);
}

#[test]
fn an_object_is_what_touches_and_not_what_shares_a_mesh() {
    let cube = |x: f32| cuboid([x, 0.0, 0.0], [x + 0.1, 0.1, 0.1]);
    let size = |cubes: &[f32]| {
        in_space(&of(cubes.iter().flat_map(|x| cube(*x)).collect()), |space| {
            ObjectSizes::new(space.model.triangles.len(), 4.0).of(space, [0, 1])
        })
    };
    assert_eq!(size(&[0.0, 50.0]), size(&[0.0]));
    // Sizes are rounded up by at most √2.
    assert!(
        (0.173..0.251).contains(&size(&[0.0]))
            && (0.42..0.6).contains(&size(&[0.0, 0.1, 0.2, 0.3]))
    );
}
