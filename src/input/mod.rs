//! From what the user writes to valid cases. Text is parsed here, once.

// None of these uses one that is declared after it.
pub mod paste;

mod settings;

mod case;

mod config;

pub use case::{Biased, Camera, Case, Crossing, Ground, Lines, Oblique, Sky, Subject, Wall};
pub use config::{
    BUILTIN, Cell, Config, Plan, Source, TableKind, default_text, find_key, related_key, spellings,
    template,
};
pub(crate) use settings::invalid;
pub use settings::{
    Baseline, CameraSettings, CaseSettings, Command, DepthState, Experiment, Invalid, Key,
    PolygonOffset, Repeated, RunSettings, ScanSettings, Scene, SceneKind, Settings, ShadowBias,
    Shape, UserShader, ValueKind, flags_text, image_size,
};
