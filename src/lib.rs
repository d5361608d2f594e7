//! Measures depth-buffer precision, z-fighting and their cost by rendering on a Vulkan device.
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

// The layers, from the bottom. None uses one that is declared after it.
mod error;
mod text;

mod projection;

mod config;

mod scene;

mod gpu;

mod results;

mod measure;

mod benchmark;

mod report;

mod advice;
mod compare;
mod explain;
mod probe;
mod run;
#[cfg(feature = "view")]
mod view;

mod cli;

#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod bench;
#[cfg(test)]
mod testing;

pub use benchmark::Benchmark;
#[doc(hidden)]
pub use cli::main;
pub use config::Config;
pub use error::{Error, Result};
pub use results::{CaseColumns, FightingRow, FrameRow, PrecisionRow, Row, Status, TimingRow};
