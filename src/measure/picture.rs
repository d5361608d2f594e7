//! Renders the gallery with a case's own pipeline, and finds the pixels that came out wrong.

use glam::DVec2;

use super::Rig;
use crate::config::Case;
use crate::error::Result;
use crate::gpu::Renderer;
use crate::scene::NEAREST;
use crate::scene::gallery::Gallery;

/// What a pixel shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shown {
    /// Nothing, rightly.
    Background,
    /// A wall, rightly.
    Wall,
    /// A poster.
    Poster,
    /// A wall, through the poster that should hide it.
    WallThrough,
    /// Nothing, where a poster should be.
    Missing,
}

/// A rendered gallery.
#[derive(Clone, Debug)]
pub struct Picture {
    /// Width and height.
    pub size: [u32; 2],
    /// Row by row.
    pub pixels: Vec<Shown>,
    /// Each panel's distance, and the middle of the top of its label.
    pub labels: Vec<(f64, DVec2)>,
}

/// `case` at another size, with one sample to a pixel.
pub fn resized(case: &Case, size: [u32; 2]) -> Case {
    Case { size, msaa: 1, ..case.clone() }
}

/// The part of `wanted` in which whole panels fit between the planes of `case`.
pub fn span(case: &Case, wanted: [f64; 2]) -> [f64; 2] {
    let [near, far] = case.lens.range(&crate::projection::Ray::AXIS);
    let margin = 0.1 * (far - near);
    let [least, most] = match case.lens.perspective {
        true if 2.0 * near < 0.7 * far => [2.0 * near, (0.7 * far).min(1e30)],
        _ => [near + margin, far - margin],
    };
    wanted.map(|distance| distance.max(least).min(most))
}

impl Picture {
    /// Renders posters `gap` in front of their walls, over the distances of `span`.
    pub fn render(
        renderer: &mut Renderer,
        rig: &Rig,
        span: [f64; 2],
        gap: f64,
        drift: f64,
    ) -> Result<Self> {
        let (gallery, size) = (Gallery::new(&rig.world, span, gap, drift), rig.case().size);
        let ids = renderer.render_ids(&rig.pass(rig.case().compare)?, &gallery.mesh)?;
        let centres = (0..size[1])
            .flat_map(|y| (0..size[0]).map(move |x| DVec2::new(x.into(), y.into()) + 0.5));
        let shown = |(id, centre): (u8, DVec2)| match u32::from(id) {
            NEAREST => Shown::Poster,
            id => match (id == 0, gallery.shows_poster(&rig.world, centre)) {
                (true, false) => Shown::Background,
                (true, true) => Shown::Missing,
                (false, false) => Shown::Wall,
                (false, true) => Shown::WallThrough,
            },
        };
        let pixels = ids.into_iter().zip(centres).map(shown).collect();
        Ok(Self {
            size,
            pixels,
            labels: gallery.panels.iter().map(|p| (p.distance, p.label)).collect(),
        })
    }

    /// The share of the posters' pixels that do not show them.
    pub fn wrong(&self) -> f64 {
        let count = |shown| self.pixels.iter().filter(|pixel| **pixel == shown).count() as f64;
        let wrong = count(Shown::WallThrough) + count(Shown::Missing);
        wrong / (wrong + count(Shown::Poster)).max(1.0)
    }
}
