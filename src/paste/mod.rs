//! A matrix as it is pasted from source code, a debugger, a frame capture or a console.

mod digits;
mod explain;
mod numbers;
#[cfg(test)]
mod tests;
mod tokens;

pub use digits::Doubt;
pub use explain::{explain, matrix_text};
pub use numbers::PastedMatrix;
