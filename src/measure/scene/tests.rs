//! The rules that trials and stacks must keep.

use glam::{DMat4, DVec2, DVec4, Mat4, Vec4, Vec4Swizzles};
use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::gpu::{Patch, Vertex, Winners};
use crate::testing::{plan, seeded};

fn world(settings: &str) -> World {
    World::new(&plan(&format!("projection=standard format=d24 {settings}")).cases[0])
}

/// Where the f32 vertices of a stack fall on the screen, by the matrix that the device gets.
fn on_screen(world: &World, trial: &Trial, gap: f64) -> (Vec<[DVec2; 4]>, bool) {
    let mut builder = MeshBuilder::default();
    world.add_stack(&mut builder, trial, gap, StackOrder::NearestFirst, false);
    let mesh = builder.finish(world);
    let matrix = Mat4::from_cols_array(&world.constants()[0].projection);
    let half = DVec2::from_array(world.case.camera.size.map(f64::from)) / 2.0;
    let pixel = |vertex: Vertex| {
        let clip = (matrix * Vec4::from(vertex.position)).as_dvec4();
        (clip.xy() / clip.w + 1.0) * half
    };
    (mesh.quads.iter().map(|quad| quad.map(pixel)).collect(), mesh.draws[0].state.scissor.is_some())
}

fn contains(quad: &[DVec2; 4], point: DVec2) -> bool {
    (0..4).all(|i| (quad[(i + 1) % 4] - quad[i]).perp_dot(point - quad[i]) > 0.0)
}

#[test]
fn layers_do_not_share_screen_space_vertices() {
    let world = world("layers=3");
    let apart = |trial: &Trial| {
        let (quads, _) = on_screen(&world, trial, 1e-4);
        (0..4).all(|corner| {
            (1..3).all(|layer| quads[layer][corner].distance(quads[0][corner]) > 1.0 / 16.0)
        })
    };
    let trials = Trials::new(&world, 100.0, 256, 1).unwrap().list;
    assert!(trials.iter().filter(|trial| apart(trial)).count() > 200);
}

#[test]
fn trials_sweep_a_whole_depth_step_within_limits() {
    let step = 1000.0f64.powi(2) * (1e4 - 0.1) / (0.1 * 1e4) / 65535.0;
    for (settings, distance, range) in [
        ("format=d16", 1000.0, [1000.0 - step / 2.0, 1000.0 + step / 2.0]),
        ("format=d24", 100.0, [99.0, 101.0]),
        ("format=d16", 8000.0, [4000.0, 10000.0]),
    ] {
        let trials = Trials::new(&world(settings), distance, 256, 1).unwrap();
        assert!(
            (0..2).all(|end| (trials.range[end] - range[end]).abs() < 1e-6),
            "{:?}",
            trials.range
        );
        let mut tenths = [0; 10];
        trials
            .list
            .iter()
            .for_each(|t| tenths[((t.z - range[0]) / (range[1] - range[0]) * 10.0) as usize] += 1);
        assert!(tenths.iter().all(|count| *count > 20), "{tenths:?}");
    }
}

#[test]
fn the_default_camera_is_not_axis_aligned() {
    let forward = world("").case.camera.pose.view().row(2).xyz().abs();
    assert!(forward.min_element() > 0.2 && forward.max_element() < 0.9, "{forward}");
}

#[test]
fn trials_spread_over_the_screen_and_are_never_edge_on() {
    for tilt in [30, 80, 90] {
        let trials = Trials::new(&world(&format!("tilt={tilt}")), 10.0, 256, 1).unwrap().list;
        let mut quarters = [0; 4];
        for trial in &trials {
            assert!(trial.normal.angle_between(trial.ray.direction).to_degrees() <= 85.001);
            assert!((trial.normal.z.acos().to_degrees() - f64::from(tilt)).abs() < 1e-9);
            quarters[(trial.corner[0] / 960 + 2 * (trial.corner[1] / 540)) as usize] += 1;
        }
        assert!(quarters.iter().all(|count| *count > 40), "{quarters:?}");
    }
    assert!(
        Trials::check_possible(&world("tilt=90 fov=1")).unwrap_err().to_string().contains("--tilt")
    );
}

#[test]
fn the_default_distances_fit_one_frame() {
    let plan = plan("");
    let world = world("");
    let trials = plan
        .distances(&world.case)
        .iter()
        .flat_map(|d| Trials::new(&world, *d, 256, 1).unwrap().list)
        .collect::<Vec<_>>();
    assert_eq!(
        trials.iter().map(|trial| trial.tile).collect::<std::collections::HashSet<_>>().len(),
        32 * 256
    );
}

#[test]
fn a_pixel_takes_the_first_class_that_fits() {
    let winners = |ids: [u8; 5]| {
        Winners::of_frame(Patch::new([0, 0], 0b1_1111, 0), &[&ids[..], &[9; 11]].concat(), 4)
    };
    // Correct, tied, inverted, missing; and inverted as only a device that tests more bits than it
    // stores can make it, winning when drawn last.
    let (first, last) = (winners([1, 1, 2, 0, 2]), winners([1, 2, 2, 0, 1]));
    let mut classes = Classes::default();
    classes.add(0b1_1111, first, last);
    assert_eq!(classes, Classes { judged: 5, missing: 1, inverted: 2, tied: 1 });
    assert!(
        Winners::disagree([last].into_iter()) && !Winners::disagree([winners([2; 5])].into_iter())
    );
}

#[test]
fn timed_layers_fill_the_screen_at_depths_that_d16_tells_apart() {
    for settings in ["projection=standard", "projection=reversed-infinite", "projection=ortho"] {
        let world = world(settings);
        let matrix = DMat4::from_cols_array(&world.constants()[0].projection.map(f64::from));
        let mesh = overdraw::mesh(&world, 250, crate::results::DrawOrder::FrontToBack);
        let ndc = |vertex: &Vertex| {
            matrix.project_point3(DVec4::from(vertex.position.map(f64::from)).xyz())
        };
        assert!(
            mesh.quads
                .iter()
                .flatten()
                .all(|vertex| ndc(vertex).truncate().abs().min_element() > 1.0)
        );
        let sign = if world.case.camera.is_reversed() { -1.0 } else { 1.0 };
        assert!(
            mesh.quads
                .windows(2)
                .all(|pair| sign * (ndc(&pair[1][0]).z - ndc(&pair[0][0]).z) > 1e-3)
        );
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn every_layer_covers_its_patch_and_keeps_out_of_the_next(
        projection in select(vec!["standard", "ortho"]),
            size in select(vec!["64x64", "640x360", "3840x2160"]),
        tilt in 0..80u32, origin in select(vec![0.0, 1e3, 1e5]), distance in 5.0..5000.0f64,
            gap in 0.0..50.0f64, seed: u64,
    ) {
        let world = world(&format!("projection={projection} size={size} tilt={tilt} origin={origin},0,{origin} layers=3"));
        for trial in &Trials::new(&world, distance, 16, seed).unwrap().list {
            let (quads, scissored) = on_screen(&world, trial, gap);
            let middle = DVec2::from_array(trial.corner.map(f64::from)) + 2.0;
            for quad in quads {
                prop_assert!((0..16).all(|pixel| contains(&quad,
                    world.sample_position(trial, pixel, 0))));
                prop_assert!(scissored || quad.iter()
                    .all(|corner| (*corner - middle).abs().max_element() < 6.0));
            }
        }
    }

    #[test]
    fn a_pixel_is_clipped_exactly_when_a_layer_is_past_the_far_plane(tilt in 0..80u32,
        gap in 0.0..30.0f64, seed: u64) {
        let world = world(&format!("far=100 size=128x128 tilt={tilt}"));
        for trial in &Trials::new(&world, 90.0, 8, seed).unwrap().list {
            for pixel in 0..16 {
                let (ray, z) = world.truth(trial, pixel, 0);
                let inside = z + gap / trial.normal.dot(ray.direction) <= 100.0;
                prop_assert_eq!(world.unclipped(trial, gap, 0) >> pixel & 1 == 1, inside);
            }
        }
    }
}
