//! Known findings, which do not fail a scan, and the file that lists them.

mod file;
mod update;

pub use file::{AcceptFile, HEADING};
pub use update::{AcceptUpdate, Seen};

use std::collections::BTreeMap;

use super::labels;
use crate::model::Model;

/// The worst that is known of a pair.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Known {
    pub area: f64,
    pub gap: f64,
    /// Its fighting pixels as a multiple of the threshold.
    pub share: f64,
}

impl Known {
    fn worst(self, other: Self) -> Self {
        Self {
            area: self.area.max(other.area),
            gap: self.gap.min(other.gap),
            share: self.share.max(other.share),
        }
    }
}

/// Two surfaces by their stable labels.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PairLabel {
    /// In order.
    surfaces: [String; 2],
    has_gap: bool,
}

impl PairLabel {
    fn new(mut surfaces: [String; 2], has_gap: bool) -> Self {
        surfaces.sort();
        Self { surfaces, has_gap }
    }

    pub fn of(model: &Model, surfaces: [u32; 2], has_gap: bool) -> Self {
        Self::new(surfaces.map(|surface| labels::stable(model, surface)), has_gap)
    }
}

/// The accepted pairs of one model.
#[derive(Clone, Debug, Default)]
pub struct Accepted(BTreeMap<PairLabel, Known>);

impl Accepted {
    pub fn insert(&mut self, label: PairLabel, known: Known) {
        self.0.entry(label).and_modify(|own| *own = own.worst(known)).or_insert(known);
    }

    pub fn get(&self, model: &Model, surfaces: [u32; 2], has_gap: bool) -> Option<Known> {
        if self.0.is_empty() {
            return None;
        }
        self.0.get(&PairLabel::of(model, surfaces, has_gap)).copied()
    }

    /// How many of its entries `found` lacks.
    pub fn count_missing_from(&self, found: &Self) -> usize {
        self.0.keys().filter(|label| !found.0.contains_key(label)).count()
    }
}
