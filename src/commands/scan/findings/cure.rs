//! What a finding holds of its cures.

use std::collections::BTreeSet;

#[derive(Clone, Debug, Default)]
pub struct Cures {
    pub were_tried: bool,
    pub moved: Option<Move>,
    pub setting: Option<SettingCure>,
}

/// A move of the first surface of each pair, toward the side from which it is seen.
#[derive(Clone, Debug)]
pub struct Move {
    /// The gap that it leaves.
    pub gap: f64,
    /// Whether only the faces that fight move, each along its own normal.
    pub only_fighting_faces: bool,
    /// The surfaces that lie on it, and move with it.
    pub carried: BTreeSet<u32>,
}

/// A change to the camera or the depth state, or a bias.
#[derive(Clone, Debug)]
pub struct SettingCure {
    pub name: String,
    pub flags: String,
    pub price: String,
    /// The same as the preset's engine has it.
    pub engine_setting: Option<String>,
}
