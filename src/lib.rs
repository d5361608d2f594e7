//! Measures depth-buffer precision, z-fighting and their cost by rendering on a Vulkan device.
//!
//! # Do two surfaces fight?
//!
//! Open a [`Device`] once, and ask it a [`Question`]. The [`Answer`] has a verdict, the safe gap,
//! its cause, and cures.
//!
//! ```
//! use depthbench::{Camera, DepthState, Device, Format, Projection, Question, Verdict};
//!
//! let device = Device::open()?;
//! let camera = Camera::perspective(Projection::Standard, 60.0, 0.1, 10_000.0)?;
//! let question = Question::new(&camera, &DepthState::new(Format::D32f), 800.0, 0.01)?;
//!
//! let answer = device.check(&question)?;
//! assert_eq!(answer.verdict, Verdict::Fights);
//! assert_eq!(device.check(&answer.cures[0].question)?.verdict, Verdict::Safe);
//! # Ok::<(), depthbench::Error>(())
//! ```
//!
//! # Sweeps
//!
//! A [`Config`] goes in, and [`Row`]s come out: the rows of the CSV files that the `depthbench`
//! command writes. Settings have the names and values of that command's flags.
//!
//! ```
//! use depthbench::{Benchmark, Config, Row};
//!
//! let mut config = Config::new();
//! config.set("projection", "standard,reversed")?.set("format", "d32f")?;
//! config.set("distance", "1km")?.set("only", "precision")?;
//!
//! let mut safe_gaps = Vec::new();
//! Benchmark::new(&config)?.run(|row| {
//!     if let Row::Precision(row) = row {
//!         safe_gaps.extend(row.safe_gap);
//!     }
//!     Ok(())
//! })?;
//! assert!(safe_gaps[1] < safe_gaps[0]);
//! # Ok::<(), depthbench::Error>(())
//! ```

// Some items of the lower layers serve only `scan`. A build with it finds any that are truly unused.
#![cfg_attr(not(feature = "scan"), allow(dead_code, unused_imports))]

// The layers, from the bottom. None uses one that is declared after it.
mod common;
mod text;

mod projection;

mod engine;
mod gpu;
#[cfg(feature = "scan")]
mod model;

mod input;

mod results;

mod measure;

mod report;

mod commands;

mod cli;

#[cfg(test)]
mod testing;

#[doc(hidden)]
pub use cli::main;
pub use commands::check::{
    Answer, Cause, Change, Cure, Question, RequirementResult, RequirementTable, Snapped, Verdict,
};
#[cfg(feature = "bench")]
#[doc(hidden)]
pub use commands::fuzz_hooks as fuzz;
pub use commands::shadow::{
    ShadowAnswer, ShadowBias, ShadowQuestion, ShadowSettings, ShadowVerdict,
};
pub use common::{Error, Result};
pub use engine::{Filter, Light};
pub use input::{Camera, Config, DepthState, Scene};
#[cfg(feature = "bench")]
#[doc(hidden)]
pub use measure::bench_hooks as bench;
pub use measure::{Benchmark, Device};
pub use projection::{Clip, Format, Projection, Transform};
pub use results::{
    CaseColumns, FightingRow, FrameRow, PrecisionRow, ProbeResult, ProbeRow, Row, Status, TimingRow,
};
