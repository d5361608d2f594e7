//! Text on its way in (encodings, names, numbers) and on its way out (units, control characters).

pub mod decode;
pub mod names;
pub mod parse;
pub mod show;
pub mod units;
