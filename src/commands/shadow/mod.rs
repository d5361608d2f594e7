//! `shadow`: the least bias that leaves a shadow map without acne, and what it costs.
//!
//! `question` reads the settings, and `maps` makes the light's maps of them. `measure` renders
//! surfaces into those. `biases` applies biases to its lookups, and `cures` proposes better ones.

mod answer;
mod biases;
mod cures;
mod json;
mod maps;
mod measure;
mod picture;
mod question;
mod setup;
mod text;

pub use crate::input::ShadowBias;
pub use answer::ShadowAnswer;
pub use biases::ShadowVerdict;
pub use question::{ShadowQuestion, ShadowSettings};
