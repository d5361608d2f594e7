//! An answer as text and as JSON.

mod json;
mod phrases;
mod text;

pub(super) use phrases::pixels;
