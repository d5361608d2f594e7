//! What the unit tests share.

use proptest::test_runner::{Config as Proptest, RngSeed};

use crate::config::{Config, Plan};
use crate::gpu::{self, Gpu, Options};

/// Property tests run the same cases every time.
pub fn seeded(cases: u32) -> Proptest {
    Proptest {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Proptest::default()
    }
}

/// A config from words such as `near=1 format=d16`.
pub fn config(settings: &str) -> Config {
    Config::new()
        .with(settings.split_whitespace().map(|word| word.split_once('=').unwrap()))
        .unwrap()
}

/// The plan of such a config.
pub fn plan(settings: &str) -> Plan {
    Plan::new(&config(settings)).unwrap()
}

/// Runs `test` on every device there is, under validation. With no device it fails, with advice.
pub fn on_every_device(test: impl Fn(&Gpu)) {
    for device in gpu::devices().unwrap_or_else(|error| panic!("{error}")) {
        println!("on {}", device.name);
        let options = Options {
            device: Some(device.index.to_string()),
            validate: true,
            ..Options::default()
        };
        let gpu = Gpu::open(&options).unwrap_or_else(|error| panic!("{error}"));
        test(&gpu);
        gpu.close().unwrap();
    }
}

/// Whether `a` is within a share `tolerance` of `b`.
pub fn close(a: f64, b: f64, tolerance: f64) -> bool {
    a == b || (a - b).abs() <= tolerance * b.abs()
}
