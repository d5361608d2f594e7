//! Two pictures for each finding: the model with the fighting pixels marked, and a close-up.

use std::collections::HashSet;

use glam::{DVec2, UVec2};

use super::finding::Finding;
use super::frames::{ModelRenderer, PairSet, TriangleId, Visible};
use super::overlap::PairKey;
use super::painting::{Painting, SIZE, rgb};
use super::pixels::{FightingPixel, Symptom, judge};
use super::sight::{Sight, box_corners};
use super::summary::ScanSummary;
use super::viewpoints::Viewpoint;
use crate::canvas::{POSTER, WALL, WRONG};
use crate::case::Case;
use crate::error::Result;
use crate::gpu::Rect;
use crate::measure::Device;
use crate::model::{Alpha, Model};

/// The findings that get pictures, in all cases together.
const PICTURED: usize = 200;
/// The least height of a close-up, in pixels of the view.
const CLOSE_UP_HEIGHT: f64 = 48.0;

/// PNG files.
pub struct FindingPictures {
    pub overview: Vec<u8>,
    pub close_up: Vec<u8>,
}

/// For each case, the pictures of its first findings. A case with none gets one of the model.
pub struct CasePictures {
    pub findings: Vec<FindingPictures>,
    pub model: Option<Vec<u8>>,
}

/// A part of a view, with the shape of a picture.
#[derive(Clone, Copy)]
struct Crop {
    centre: DVec2,
    half_size: DVec2,
}

impl Crop {
    /// The least that holds this much.
    fn around(centre: DVec2, half_size: DVec2) -> Self {
        let shape = UVec2::from(SIZE).as_dvec2();
        Self { centre, half_size: shape * (half_size / shape).max_element() }
    }

    /// Where a position in the view lies in the picture.
    fn place(&self, pixel: DVec2) -> DVec2 {
        ((pixel - self.centre) / self.half_size + 1.0) / 2.0 * UVec2::from(SIZE).as_dvec2()
    }

    /// The model, as far as the view shows it.
    fn of_model(model: &Model, case: &Case) -> Self {
        let (sight, screen) = (Sight::new(case), UVec2::from(case.camera.size).as_dvec2());
        let is_in_front =
            box_corners(model.bounds).iter().all(|corner| sight.pixel_of(*corner).is_some());
        let pixels =
            model.triangles.iter().flat_map(|t| t.corners).filter_map(|c| sight.pixel_of(c));
        let bounds = pixels.map(|pixel| [pixel; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        let [from, to] = bounds
            .filter(|_| is_in_front)
            .unwrap_or([DVec2::ZERO, screen])
            .map(|p| p.clamp(DVec2::ZERO, screen));
        Self::around(from.midpoint(to), 0.53 * (to - from) + 1.0)
    }
}

const WHOLE_PICTURE: Rect = Rect { corner: [0, 0], size: SIZE };

struct Painter<'a> {
    renderer: ModelRenderer<'a>,
    views: &'a [Viewpoint],
}

pub fn render(
    summary: &ScanSummary,
    device: &Device,
    progress: impl Fn(f64),
) -> Result<Vec<CasePictures>> {
    let setup = &summary.setup;
    let renderer = ModelRenderer::new(device, &setup.model, &summary.candidates, &setup.is_biased)?;
    let mut painter = Painter { renderer, views: &[] };
    let mut all = Vec::new();
    for case in &summary.cases {
        painter.views = &case.views;
        let pictured =
            &case.findings[..case.findings.len().min(PICTURED.div_ceil(summary.cases.len()))];
        let mut pictures = CasePictures { findings: Vec::new(), model: None };
        for (finding, _) in pictured {
            progress(
                (all.len() as f64 + pictures.findings.len() as f64 / pictured.len() as f64)
                    / summary.cases.len() as f64,
            );
            pictures.findings.push(painter.paint(finding)?);
        }
        if pictured.is_empty() && !setup.model.triangles.is_empty() {
            // Of the views around the model, this one looks from a little above.
            let view = &case.views[5.min(case.views.len() - 1)].case;
            pictures.model =
                Some(painter.overview(view, Crop::of_model(&setup.model, view))?.png(view)?);
        }
        all.push(pictures);
    }
    Ok(all)
}

impl Painter<'_> {
    fn overview(&mut self, view: &Case, crop: Crop) -> Result<Painting> {
        let visible = self
            .renderer
            .visible(&view.cropped(crop.centre, crop.half_size, SIZE), WHOLE_PICTURE)?;
        let mut painting = Painting::shaded(self.renderer.model, &visible);
        // What lies outside the view was not judged, and would look as if it did not fight.
        let screen = UVec2::from(view.camera.size).as_dvec2();
        painting.clear_outside(crop.place(DVec2::ZERO), crop.place(screen));
        Ok(painting)
    }

    /// The pixels of `finding` in a view, and the frames that they are from.
    fn pixels(
        &mut self,
        view: &Case,
        visible: &Visible,
        finding: &Finding,
    ) -> Result<(Vec<FightingPixel>, Vec<Vec<TriangleId>>)> {
        let (model, candidates) = (self.renderer.model, self.renderer.candidates);
        let is_transparent = |surface| model.alpha_of(surface) == Alpha::Transparent;
        let set = if finding.surfaces().into_iter().any(is_transparent) {
            PairSet::Transparent
        } else {
            PairSet::Opaque
        };
        let seed = self.views[finding.worst.view].seed;
        let Some(frames) = self.renderer.moving_frames(view, visible, set, seed)? else {
            return Ok(Default::default());
        };
        let keys: HashSet<_> = finding.pairs.iter().flat_map(|pair| &pair.keys).collect();
        let mut pixels = Vec::new();
        judge(model, candidates, visible, &frames, |pixel| {
            let triangles = pixel.triangles.map(|index| &model.triangles[index as usize]);
            pixels.extend(keys.contains(&PairKey::new(triangles, pixel.gap)).then_some(pixel));
        });
        Ok((pixels, frames.moving))
    }

    fn paint(&mut self, finding: &Finding) -> Result<FindingPictures> {
        let view = &self.views[finding.worst.view].case;
        let (sight, crop) = (Sight::new(view), Crop::of_model(self.renderer.model, view));
        let mut overview = self.overview(view, crop)?;
        if let Some(area) = self.renderer.area_of_pairs(&sight) {
            let visible = self.renderer.visible(view, area)?;
            let (mut pixels, _) = self.pixels(view, &visible, finding)?;
            pixels.sort_by_key(|pixel| pixel.symptom != Symptom::Steady);
            for pixel in pixels {
                let colour = if pixel.symptom == Symptom::Steady { WALL } else { WRONG };
                let centre = visible.centre(pixel.index);
                overview.fill(crop.place(centre - 0.5), crop.place(centre + 0.5), rgb(colour));
            }
        }
        let height = (2.0 * (finding.worst.counts.all() as f64).sqrt())
            .max(CLOSE_UP_HEIGHT)
            .min(crop.half_size.y);
        let centre = sight.pixel_of(finding.worst.place).unwrap_or(crop.centre);
        let near = Crop::around(centre, DVec2::new(0.0, height / 2.0));
        overview.outline(crop.place(centre - near.half_size), crop.place(centre + near.half_size));
        let close_up = self.close_up(&view.cropped(centre, near.half_size, SIZE), finding)?;
        Ok(FindingPictures { overview: overview.png(view)?, close_up: close_up.png(view)? })
    }

    /// `view` has the eye and the depth state of the worst view, so the depth test is as it was.
    fn close_up(&mut self, view: &Case, finding: &Finding) -> Result<Painting> {
        let (model, visible) = (self.renderer.model, self.renderer.visible(view, WHOLE_PICTURE)?);
        let (pixels, frames) = self.pixels(view, &visible, finding)?;
        let firsts: HashSet<_> = finding.pairs.iter().map(|pair| pair.surfaces[0]).collect();
        let first_wins = |pixel: &FightingPixel, frame: &[TriangleId]| {
            let ([a, b], winner) = (pixel.triangles, frame[pixel.index].wrapping_sub(1));
            let surface = |index: u32| model.triangles.get(index as usize).map(|t| t.surface);
            if surface(a) == surface(b) {
                winner == a.min(b)
            } else {
                surface(winner).is_some_and(|s| firsts.contains(&s))
            }
        };
        // One still picture shows flicker only if both surfaces win a part of it.
        let smaller_part = |frame: &[TriangleId]| {
            let wins = pixels.iter().filter(|pixel| first_wins(pixel, frame)).count();
            wins.min(pixels.len() - wins)
        };
        let frame = frames.iter().max_by_key(|frame| smaller_part(frame));
        let frame = frame.filter(|frame| smaller_part(frame) > pixels.len() / 10);

        let mut painting = Painting::shaded(model, &visible);
        for pixel in &pixels {
            let stripe = visible.centre(pixel.index).element_sum() as u32 / 6;
            let is_first = match (pixel.symptom, frame) {
                (Symptom::Flickers | Symptom::Wrong, Some(frame)) => first_wins(pixel, frame),
                _ => stripe.is_multiple_of(2),
            };
            painting.pixels[pixel.index] = rgb(if is_first { WALL } else { POSTER });
        }
        Ok(painting)
    }
}
