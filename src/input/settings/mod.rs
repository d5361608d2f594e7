//! Every setting: its flag, its TOML key, its help and its typed value.

mod all_settings;
mod case_settings;
mod commands;
mod declare;
mod readers;
mod scene_kind;
mod setting;
mod table;
mod value;

pub use all_settings::{CaseSettings, Settings};
pub(crate) use case_settings::invalid;
pub use case_settings::{Invalid, flags_text};
pub use readers::{
    Baseline, Experiment, PolygonOffset, Repeated, ShadowBias, UserShader, image_size,
};
pub use scene_kind::SceneKind;
pub use setting::{Command, Shape, ValueKind};
pub use table::{CameraSettings, DepthState, Key, RunSettings, ScanSettings, Scene};
pub use value::UNSET;
