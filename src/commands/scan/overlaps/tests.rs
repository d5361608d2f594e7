//! Areas and gaps that can be worked out by hand.

use std::sync::atomic::AtomicBool;

use indicatif::ProgressBar;
use serde_json::json;

use super::Overlaps;
use super::reach::Reach;
use crate::commands::scan::progress::Progress;
use crate::testing::close;
use crate::testing::gltf::{Gltf, flipped, floor, grid, level, rug};

fn overlaps(file: &Gltf) -> Overlaps {
    let progress = Progress { bar: &ProgressBar::hidden(), stop: &AtomicBool::new(false) };
    Overlaps::find(&crate::testing::model(file), Reach::of(0.01), &progress).unwrap().0
}

/// The area and the gap of each pair.
fn pairs(file: &Gltf) -> Vec<[f64; 2]> {
    overlaps(file)
        .pairs
        .values()
        .map(|pair| [pair.area, pair.largest_piece().overlap.gap])
        .collect()
}

#[test]
fn an_overlap_has_its_area_and_its_gap_however_it_is_cut() {
    for (cells, gap) in [(1, 0.0), (7, 0.0), (7, 0.004)] {
        // A third of it hangs over the edge.
        let file =
            Gltf::of(&[("floor", floor()), ("rug", grid([3.0, 6.0], gap, [0.0, 2.0], cells))]);
        let [[area, found]] = pairs(&file)[..] else { panic!("{cells} {gap}") };
        assert!(close(area, 4.0, 1e-6) && close(found, gap.into(), 1e-6), "{area} {found}");
    }
}

#[test]
fn neighbours_backs_and_wide_gaps_are_no_overlap() {
    for other in [level([5.0, 6.0], 0.0, [0.0, 1.0]), flipped(rug(0.0)), rug(0.011)] {
        assert!(pairs(&Gltf::of(&[("floor", floor()), ("other", other)])).is_empty());
    }
}

#[test]
fn large_coordinates_in_the_vertices_leave_an_overlap_of_some_metres() {
    let z = -5_400_000.0;
    let file = Gltf::of(&[
        ("floor", level([0.0, 10.0], 0.0, [z, z + 10.0])),
        ("rug", level([1.0, 5.0], 0.0, [z + 1.0, z + 4.0])),
    ]);
    let [[area, gap]] = pairs(&file)[..] else { panic!() };
    assert!(gap == 0.0 && close(area, 12.0, 0.3), "{area}");
}

#[test]
fn a_copy_is_a_look_alike_and_only_layers_with_no_gap_are_a_pile() {
    let doubled =
        overlaps(&Gltf::of(&[("floor", floor())]).with(|gltf| _ = gltf.node(json!({"mesh": 0}))));
    assert_eq!((doubled.pairs.len(), doubled.look_alikes.len()), (0, 1));
    let left_out = |gap: f32| {
        let layers = (0..12).flat_map(|layer| rug(gap * layer as f32)).collect();
        overlaps(&Gltf::of(&[("layers", layers)]))
            .roles
            .iter()
            .filter(|role| role.is_left_out)
            .count()
    };
    assert_eq!([left_out(0.0), left_out(1e-4)], [18, 0]);
}

#[test]
fn a_strip_is_no_seam_if_it_is_wide_however_coarse_the_quantisation() {
    let mut file = Gltf::of(&[("floor", floor()), ("road", floor())]);
    // One step is 25 cm, and the two overlap by one step over 10 m.
    for (mesh, x) in [[-4000.0, 1.0], [0.0, 4000.0]].into_iter().enumerate() {
        let corners: Vec<_> =
            level(x, 0.0, [0.0, 40.0]).into_iter().map(|p| p.map(|v| v as i16)).collect();
        file.primitive(mesh)["attributes"]["POSITION"] = file.accessor(5122, &corners).into();
        file.json["nodes"][mesh]["scale"] = json!([0.25, 0.25, 0.25]);
    }
    let [[area, _]] = pairs(&file)[..] else { panic!() };
    assert!(close(area, 2.5, 0.05), "{area}");
}
