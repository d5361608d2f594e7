//! `scan`, on models that the tests build, with faults planted in them.

mod cameras;
mod files;
mod gltf;
mod output;
mod planted;
mod scanned;
