//! Renders one view, and counts the pixels that fight in it.

mod batches;
pub mod coverage;
pub mod frames;
pub mod judge;
pub mod renderer;
mod shows;
pub mod tally;
#[cfg(test)]
mod tests;
mod tiles;

use std::collections::BTreeSet;

use super::overlaps::Overlaps;
use super::overlaps::pair::PairKey;
use super::plan::views::View;
use super::space::rays::Space;
use crate::common::Result;
use coverage::Coverage;
use frames::PairSet;
use renderer::ModelRenderer;
use tally::{Tally, count};

/// What is rendered.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub space: Space<'a>,
    pub overlaps: &'a Overlaps,
    /// For each material, whether it gets the depth bias.
    pub is_biased: &'a [bool],
}

#[derive(Default)]
pub struct ViewResult {
    pub tallies: Vec<(PairKey, Tally)>,
    /// The pairs with pixels that fight, and that look the same either way.
    pub same_colour: BTreeSet<PairKey>,
    pub coverage: Coverage,
}

impl Scene<'_> {
    pub fn render(self, renderer: &mut ModelRenderer, view: &View) -> Result<ViewResult> {
        let mut result = ViewResult::default();
        let Some(visible) = renderer.visible_around_pairs(self, &view.case, view.range())? else {
            return Ok(result);
        };
        result.coverage = Coverage::new(&visible);
        for set in [PairSet::Opaque, PairSet::SeeThrough] {
            if let Some(frames) =
                renderer.moving_frames(self, &view.case, &visible, set, view.seed)?
            {
                result.coverage.add(&self.overlaps.roles, &visible, &frames);
                count(self, view, &visible, &frames, &mut result);
            }
        }
        Ok(result)
    }
}
