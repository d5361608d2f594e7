//! The binary, as a user runs it, on lavapipe and SwiftShader. One crate, so that it links once.
#![allow(clippy::unwrap_used, clippy::expect_used)]

mod advice;
mod cameras;
mod check;
mod compare;
#[cfg(all(target_os = "linux", feature = "all-tests"))]
mod covered_views;
#[cfg(all(target_os = "linux", feature = "all-tests"))]
mod disguised;
#[cfg(all(target_os = "linux", feature = "all-tests"))]
mod driver_faults;
#[cfg(unix)]
mod faults;
mod help;
mod input;
mod known_answers;
mod layers;
mod library;
mod manual;
mod matrix;
mod percentile;
mod presets;
mod questions;
mod requirements;
mod run;
#[cfg(feature = "scan")]
mod scan;
mod scenes;
mod shader;
mod shadow;
#[cfg(unix)]
mod spirv;
mod splits;
mod support;
mod surfaces;
