//! What `scan` is told beyond the settings of a case.

use glam::DVec3;

use super::Accepted;

#[derive(Debug)]
pub struct ScanOptions {
    /// Whether the settings came with a config file.
    pub has_config_file: bool,
    /// The places that the user wants to look from.
    pub eyes: Vec<DVec3>,
    /// A finding fails with more pixels than this. By default it depends on the view.
    pub max_pixels: Option<u32>,
    /// Whether a finding with a transparent or masked surface can fail.
    pub counts_uncertain: bool,
    /// The names or indices of the materials that get the depth bias.
    pub biased_materials: Vec<String>,
    pub accepted: Accepted,
}
