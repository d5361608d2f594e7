//! Runs on a device that is made to fail.

use std::path::Path;

use super::*;
use crate::gpu::fault_injection::Fault;
use crate::input::Config;
use crate::measure::Benchmark;
use crate::results::{Folder, Manifest};
use crate::testing::config;

/// Enough batches that a fault can fall between two.
const SETTINGS: &str = "format=d16,d32f size=256x256 trials=32 distance=10,100 gap=0.01 frames=2 \
                        overdraw=1 validate=true";

fn start(folder: &Path) -> Run {
    let mut config = config(SETTINGS);
    config.set("out", folder.to_str().unwrap()).unwrap();
    Run::start(&config, |_| Benchmark::new(&config)).unwrap()
}

fn bytes(folder: &Path) -> [Vec<u8>; 2] {
    ["precision.csv", "fighting.csv"].map(|name| std::fs::read(folder.join(name)).unwrap())
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn each_fault_ends_the_run_with_a_message_and_resume_finishes_it() {
    let whole = tempfile::tempdir().unwrap();
    start(whole.path()).finish(None).unwrap();
    for (fault, allowed, message) in [
        (Fault::OutOfMemory, 0, "out of memory"),
        (Fault::OutOfMemory, 24, "out of memory"),
        (Fault::Lost, 70, "the device was lost"),
        (Fault::LostSilently, 70, "the device was lost"),
        (Fault::Hang, 70, "seems to hang"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let run = start(folder.path());
        run.benchmark.device.gpu.faults().inject(fault, allowed);
        let error = run.finish(None).unwrap_err();
        assert!(
            error.exit_code() == 3 && error.to_string().contains(message),
            "{fault:?}: {error}"
        );

        let manifest = Manifest::load(folder.path()).unwrap();
        assert!(!manifest.finished && manifest.error == Some(error.to_string()));
        for (part, all) in bytes(folder.path()).iter().zip(bytes(whole.path())) {
            assert!(all.starts_with(part) && part.ends_with(b"\n"), "{fault:?}");
        }
        assert!(allowed < 70 || manifest.rows["precision.csv"] > 0);

        let open = |plan| Benchmark::open(plan, crate::Device::with_options);
        let Resumed::Unfinished(run) = resume(folder.path(), &Config::new(), open).unwrap() else {
            panic!("{fault:?} left a finished run");
        };
        let stored = run.finish(None).unwrap();
        assert!(
            Manifest::load(folder.path()).unwrap().finished && stored.timing.unwrap().len() == 20
        );
        assert_eq!(bytes(folder.path()), bytes(whole.path()));
    }
}

#[test]
fn two_runs_never_share_a_folder() {
    let parent = tempfile::tempdir().unwrap();
    let folders: Vec<_> = std::thread::scope(|scope| {
        let threads: Vec<_> =
            (0..8).map(|_| scope.spawn(|| Folder::fresh(parent.path(), "now").unwrap())).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    });
    assert_eq!(std::fs::read_dir(parent.path()).unwrap().count(), 8);
    assert!(Folder::claim(folders[0].path()).unwrap_err().to_string().contains("another run"));
}
