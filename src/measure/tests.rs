//! The fast ways of measuring, compared with plain ones on every device.

use super::*;
use crate::gpu::{DepthRead, Gpu};
use crate::input::Plan;
use crate::results::{PrecisionRow, Row, Status};
use crate::testing::{close, on_every_device, plan};

fn device(gpu: &Gpu, plan: &Plan) -> Device {
    Device::for_plan(plan, || Device::tested(gpu.clone())).unwrap()
}

fn rows(gpu: &Gpu, settings: &str, plain: bool) -> Vec<Row> {
    let plan = plan(settings);
    let device = device(gpu, &plan);
    let mut renderers = sweep::renderers(&device, &plan).unwrap();
    let mut rows = Vec::new();
    renderers.iter_mut().for_each(|renderer| renderer.plain = plain);
    let keep = |batch: sweep::Finished| {
        rows.extend(batch.rows);
        Ok(())
    };
    sweep::run(&device, &plan, &mut renderers, [0; 2], keep).unwrap();
    rows
}

#[test]
fn shared_draws_and_reduction_on_the_device_give_what_the_plain_way_does() {
    on_every_device(|gpu| {
        for settings in [
            "projection=standard,log-hybrid format=d16,d32f layers=3",
            "projection=reversed format=d32f tilt=75 origin=3e3,0,3e3 bias-constant=3",
        ] {
            let settings =
                format!("{settings} size=320x200 trials=48 distance=2,100,9990 gap=1e-4,0.1");
            let fast = rows(gpu, &settings, false);
            assert!(
                fast.iter().any(|row| matches!(row, Row::Fighting(row) if row.wrong() > Some(0.0)))
            );
            assert_eq!(fast, rows(gpu, &settings, true));
        }
    });
}

#[test]
fn a_row_is_the_same_alone_and_in_a_crowded_sweep() {
    on_every_device(|gpu| {
        let settings = "projection=standard format=d32f size=160x96 trials=300 gap=0.01";
        let crowded = rows(gpu, &format!("{settings} distance=50..150:5:lin"), false);
        let alone = rows(gpu, &format!("{settings} distance=100"), false);
        assert!(alone.len() == 2 && alone.iter().all(|row| crowded.contains(row)));
    });
}

#[test]
fn the_level_below_the_safe_gap_fails_and_a_scan_finds_almost_nothing_above() {
    on_every_device(|gpu| {
        let plan = plan("projection=standard,reversed,log format=d16,d32f size=640x360");
        let device = device(gpu, &plan);
        let mut renderer = StackRenderer::new(gpu).unwrap();
        let (mut rows, mut with_later_failures) = (0, 0);
        for case in &plan.cases {
            let prepared = device.prepare(case, 128, 1).unwrap();
            for distance in [3.0, 70.0, 900.0] {
                let batch = Batch::new(&prepared, &[distance]).unwrap();
                let safe = batch.precision(&mut renderer).unwrap()[0].safe_gap.unwrap();
                // From the level below the safe gap up to four times it.
                let step =
                    prepared.world.case.camera.ideal_step(case.depth.format, distance).unwrap();
                let search = search::Search::new(step, f64::MAX, 1, false);
                let level = (8.0 * (safe / step).log2()).round() as i32;
                let gaps: Vec<_> =
                    (level - 1..=level + 16).map(|level| search.gap(level)).collect();
                let scan = batch.fighting(&mut renderer, &gaps).unwrap();
                let wrong: Vec<_> = scan.iter().map(|row| row.wrong().unwrap() * 2048.0).collect();
                assert!(gaps[1] == safe && wrong[0] > 0.0 && wrong[1..4] == [0.0; 3], "{wrong:?}");
                // The search only samples the higher levels, so it can miss a rare pixel there.
                let missed: f64 = wrong[4..].iter().sum();
                assert!(missed <= 3.0, "{} at {distance}: {wrong:?}", case.name());
                rows += 1;
                with_later_failures += usize::from(missed > 0.0);
            }
        }
        assert!(rows == 18 && with_later_failures <= 2, "{with_later_failures} of {rows}");
    });
}

/// The precision row of `settings` when depth is read in the way given, and its fighting rows.
fn read_by(
    gpu: &Gpu,
    settings: &str,
    read: Option<DepthRead>,
) -> Option<(PrecisionRow, Vec<crate::FightingRow>)> {
    let plan = plan(settings);
    let mut prepared = device(gpu, &plan).prepare(&plan.cases[0], 64, 1).unwrap();
    let mut renderer = StackRenderer::new(gpu).unwrap();
    prepared.support.as_mut().ok()?.read = read;
    let batch = Batch::new(&prepared, &[100.0]).unwrap();
    Some((
        batch.precision(&mut renderer).unwrap().remove(0),
        batch.fighting(&mut renderer, &[0.01]).unwrap(),
    ))
}

#[test]
fn the_depth_test_decides_so_that_no_readback_is_needed() {
    on_every_device(|gpu| {
        let settings = "projection=standard format=d32f size=320x200";
        let (read, fighting) = read_by(gpu, settings, Some(DepthRead::Copy)).unwrap();
        let (blind, blind_fighting) = read_by(gpu, settings, None).unwrap();
        assert!(fighting[0].tied > Some(0.0) && read.error_max.is_some());
        assert_eq!(
            (blind.status, blind.safe_gap, blind_fighting),
            (Status::Ok, read.safe_gap, fighting)
        );
        assert!(blind.error_max.is_none() && blind.reason.contains("cannot read"));
    });
}

#[test]
fn sampled_depth_is_the_depth_that_a_copy_gives() {
    on_every_device(|gpu| {
        for format in
            gpu.info().formats.iter().filter(|info| info.copy && info.sampled.contains(&1))
        {
            let settings = format!("projection=reversed format={} size=320x200", format.format);
            let [copied, sampled] = [DepthRead::Copy, DepthRead::Sample]
                .map(|read| read_by(gpu, &settings, Some(read)).unwrap().0.error_rms.unwrap());
            assert_eq!(sampled, copied, "{settings}");
        }
    });
}

#[test]
fn a_frame_in_slices_or_repeats_draws_the_same_fragments() {
    use crate::gpu::{Purpose, Renderer, Submissions};
    use crate::measure::scene::overdraw;
    use crate::results::DrawOrder;
    on_every_device(|gpu| {
        let plan = plan("projection=standard format=d16 size=256x256");
        let prepared = device(gpu, &plan).prepare(&plan.cases[0], 1, 1).unwrap();
        let mut pass = prepared.pass(prepared.case().depth.compare).unwrap();
        let mesh = overdraw::mesh(&prepared.world, 3, DrawOrder::BackToFront);
        pass.target.purpose = Purpose::Time { stores_depth: true };
        for (repeats, slices) in [(1, 1), (5, 1), (1, 7)] {
            let frame = Renderer::new(gpu)
                .unwrap()
                .time(&pass, &mesh, Submissions { repeats, slices }, true)
                .unwrap();
            assert_eq!(
                (frame.gpu_ms.is_some(), frame.fragments.is_some()),
                (gpu.info().timestamps, gpu.info().pipeline_statistics)
            );
            // Drivers shade whole blocks along an edge.
            assert!(
                frame.fragments.is_none_or(|count| close(count as f64, 3.0 * 65536.0, 0.12)),
                "{frame:?}"
            );
        }
    });
}
