//! Which versions of depthbench give the same rows.

/// The version of this build.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The versions that are known to render the same samples for a case, a seed and a device.
/// When a change moves rows, take the older versions off this list.
const SAME_SAMPLES: [&str; 2] = ["0.1.0", VERSION];

/// Whether two versions are known to render the same samples.
pub fn versions_agree(a: &str, b: &str) -> bool {
    a == b || (SAME_SAMPLES.contains(&a) && SAME_SAMPLES.contains(&b))
}
