//! Renders the views of one case, and collects what fights in them.

use std::collections::BTreeSet;

use super::frames::{ModelRenderer, PairSet, Visible};
use super::overlap::PairKey;
use super::sight::Sight;
use super::sighting::{Sightings, count};
use super::viewpoints::Viewpoint;
use crate::case::Case;
use crate::error::Result;
use crate::measure::snapping::GPU_SNAP_BITS;

#[derive(Debug)]
pub struct Survey {
    pub sightings: Sightings,
    /// The opaque pairs under the emulated snapping of a GPU. It is given up once the case fails
    /// without that.
    pub snapped: Option<Sightings>,
    /// The pairs that some view shows, whether they fight or not.
    pub shown: BTreeSet<PairKey>,
}

fn append(all: &mut Sightings, more: Sightings) {
    for (key, sightings) in more {
        let list = all.entry(key).or_default();
        // A model can have a million pairs, so no list gets spare room.
        list.reserve_exact(sightings.len());
        list.extend(sightings);
    }
}

impl Survey {
    pub fn new(emulates_snapping: bool) -> Self {
        let snapped = emulates_snapping.then(Sightings::new);
        Self { sightings: Sightings::new(), snapped, shown: BTreeSet::new() }
    }

    /// Adds the view with this `index`. `fails` says whether some sightings fail the case.
    pub fn add_view(
        &mut self,
        renderer: &mut ModelRenderer,
        (index, view): (usize, &Viewpoint),
        fails: impl Fn(Sightings) -> bool,
    ) -> Result<()> {
        let Some(area) = renderer.area_of_pairs(&Sight::new(&view.case)) else { return Ok(()) };
        let visible = renderer.visible(&view.case, area)?;
        self.note_what_is_visible(renderer, &visible);

        let mut render = |case: &Case, set| -> Result<Sightings> {
            let frames = renderer.moving_frames(case, &visible, set, view.seed)?;
            Ok(frames.map(|frames| count(renderer, &visible, &frames, index)).unwrap_or_default())
        };
        let opaque = render(&view.case, PairSet::Opaque)?;
        self.snapped.take_if(|_| fails(opaque.clone()));
        append(&mut self.sightings, opaque);
        append(&mut self.sightings, render(&view.case, PairSet::Transparent)?);
        if let Some(snapped) = &mut self.snapped {
            let case = view.case.with(|settings| settings.depth.snap = Some(GPU_SNAP_BITS))?;
            append(snapped, render(&case, PairSet::Opaque)?);
        }
        Ok(())
    }

    fn note_what_is_visible(
        &mut self,
        ModelRenderer { model, candidates, .. }: &ModelRenderer,
        visible: &Visible,
    ) {
        for (key, pair) in &candidates.pairs {
            let is_shown = pair.samples.iter().any(|(overlap, triangles)| {
                let Some(pixel) = visible.sight.pixel_of(overlap.centre) else { return false };
                let covers = |index: &u32| {
                    let triangle = &model.triangles[*index as usize];
                    let hit = visible.sight.project(triangle.corners).hit(pixel.floor() + 0.5);
                    visible.sight.keeps(model, triangle) && hit.is_some_and(|hit| hit.inside >= 0.0)
                };
                triangles.iter().any(|index| Some(index + 1) == visible.id_at(pixel))
                    && triangles.iter().all(covers)
            });
            if is_shown {
                self.shown.insert(*key);
            }
        }
    }

    /// Adds the views of `other`.
    pub fn merge(&mut self, other: Self) {
        append(&mut self.sightings, other.sightings);
        match (&mut self.snapped, other.snapped) {
            (Some(own), Some(other)) => append(own, other),
            _ => self.snapped = None,
        }
        self.shown.extend(other.shown);
    }
}
