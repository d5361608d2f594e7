//! The work of each command. None uses another, except that `scan` asks `check` for cures.

pub mod check;
pub mod compare;
#[cfg(feature = "bench")]
pub mod fuzz_hooks;
pub mod matrix;
pub mod run;
#[cfg(feature = "scan")]
pub mod scan;
pub mod shadow;
#[cfg(feature = "view")]
pub mod view;
