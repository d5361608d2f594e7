//! Two pictures for each finding: the model with the fighting pixels marked, and a close-up.

use glam::{DVec2, DVec3, UVec2};

use super::finding::Finding;
use super::frames::{MOVING_FRAMES, ModelRenderer, PairSet, Visible};
use super::overlap::PairKey;
use super::pixels::{FightingPixel, Symptom, judge};
use super::sight::{Sight, box_corners};
use super::summary::{CaseSummary, ScanSummary};
use super::survey::seed_of_view;
use crate::canvas::{BACKGROUND, POSTER, WALL, WRONG};
use crate::case::Case;
use crate::error::Result;
use crate::gpu::Rect;
use crate::measure::Device;
use crate::model::{Alpha, Model};
use crate::projection::Handedness;

/// The findings that get pictures, in all cases together.
pub const PICTURED: usize = 200;
const SIZE: [u32; 2] = [560, 420];
/// The least height of a close-up, in pixels of the view.
const CLOSE_UP_HEIGHT: f64 = 48.0;

type Rgb = [u8; 3];
const FRAME: Rgb = [255, 255, 255];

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

    /// The model and `place`, as far as the view shows them.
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

struct Painting {
    pixels: Vec<Rgb>,
}

impl Painting {
    /// The visible triangles in their materials' colours, pale, so that marks stand out.
    fn shaded(model: &Model, visible: &Visible) -> Self {
        let [right, up, forward] = visible.sight.axes();
        let light = (0.35 * right + 0.6 * up - 0.72 * forward).normalize();
        let shade = |id: &u32| {
            let Some(triangle) = id.checked_sub(1).map(|index| &model.triangles[index as usize])
            else {
                return rgb(BACKGROUND);
            };
            let normal = triangle.cross().normalize();
            let facing = normal.dot(visible.sight.toward_eye(triangle.corners[0])).signum();
            let brightness = 0.5 + 0.5 * (facing * normal.dot(light)).max(-0.4);
            let colour = DVec3::from(model.material_of(triangle).colour)
                .clamp(DVec3::ZERO, DVec3::ONE)
                .powf(1.0 / 2.2);
            // Few levels make a small file.
            (colour.lerp(DVec3::splat(0.8), 0.6) * brightness * 52.0)
                .to_array()
                .map(|level| level as u8 * 4)
        };
        Self { pixels: visible.ids.iter().map(shade).collect() }
    }

    fn fill(&mut self, from: DVec2, to: DVec2, colour: Rgb) {
        let [from, to] = [from.floor(), to.ceil()].map(|corner| corner.as_uvec2().min(SIZE.into()));
        for y in from.y..to.y {
            (from.x..to.x).for_each(|x| self.pixels[(y * SIZE[0] + x) as usize] = colour);
        }
    }

    fn outline(&mut self, from: DVec2, to: DVec2) {
        self.fill(from - 2.0, from.with_x(to.x + 2.0), FRAME);
        self.fill(from - 2.0, from.with_y(to.y + 2.0), FRAME);
        self.fill(to.with_x(from.x), to + 2.0, FRAME);
        self.fill(to.with_y(from.y), to + 2.0, FRAME);
    }

    /// As a PNG file, upright and not mirrored whatever the conventions of `case`.
    fn png(mut self, case: &Case) -> std::io::Result<Vec<u8>> {
        let is_upside_down = !case.camera.lens.y_down();
        if is_upside_down {
            self.pixels.reverse();
        }
        if is_upside_down != (case.camera.pose.handedness == Handedness::Left) {
            self.pixels.chunks_mut(SIZE[0] as usize).for_each(<[Rgb]>::reverse);
        }
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, SIZE[0], SIZE[1]);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        writer.finish()?;
        Ok(bytes)
    }
}

fn rgb([red, green, blue, _]: crate::canvas::Colour) -> Rgb {
    [red, green, blue]
}

const WHOLE_PICTURE: Rect = Rect { corner: [0, 0], size: SIZE };

struct Painter<'a> {
    renderer: ModelRenderer<'a>,
    seed: u64,
}

pub fn render(
    summary: &ScanSummary,
    device: &Device,
    progress: impl Fn(f64),
) -> Result<Vec<CasePictures>> {
    let setup = &summary.setup;
    let renderer = ModelRenderer::new(device, &setup.model, &summary.candidates, &setup.is_biased)?;
    let mut painter = Painter { renderer, seed: setup.settings.seed };
    let mut all = Vec::new();
    for case in &summary.cases {
        let pictured =
            &case.findings[..case.findings.len().min(PICTURED.div_ceil(summary.cases.len()))];
        let mut pictures = CasePictures { findings: Vec::new(), model: None };
        for (finding, _) in pictured {
            progress(
                (all.len() as f64 + pictures.findings.len() as f64 / pictured.len() as f64)
                    / summary.cases.len() as f64,
            );
            pictures.findings.push(painter.paint(case, finding)?);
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
        Ok(Painting::shaded(self.renderer.model, &visible))
    }

    /// The pixels of `finding` in a view, each with the triangle that the first frame shows.
    fn pixels(
        &mut self,
        view: &Case,
        visible: &Visible,
        finding: &Finding,
    ) -> Result<Vec<(FightingPixel, u32)>> {
        let (model, candidates) = (self.renderer.model, self.renderer.candidates);
        let is_transparent = |surface| model.alpha_of(surface) == Alpha::Transparent;
        let set = if finding.surfaces().into_iter().any(is_transparent) {
            PairSet::Transparent
        } else {
            PairSet::Opaque
        };
        let keys: std::collections::HashSet<_> =
            finding.pairs.iter().flat_map(|pair| &pair.keys).collect();
        let (seed, mut pixels) = (seed_of_view(self.seed, finding.worst.view), Vec::new());
        if let Some(frames) =
            self.renderer.moving_frames(view, visible, set, MOVING_FRAMES, seed)?
        {
            judge(model, candidates, visible, &frames, |pixel| {
                if keys.contains(&PairKey::new(
                    pixel.triangles.map(|t| &model.triangles[t as usize]),
                    pixel.gap,
                )) {
                    pixels.push((pixel, frames.moving[0][pixel.index].wrapping_sub(1)));
                }
            });
        }
        Ok(pixels)
    }

    fn paint(&mut self, case: &CaseSummary, finding: &Finding) -> Result<FindingPictures> {
        let (model, view) = (self.renderer.model, &case.views[finding.worst.view].case);
        let sight = Sight::new(view);
        let crop = Crop::of_model(model, view);
        let mut overview = self.overview(view, crop)?;
        if let Some(area) = self.renderer.area_of_pairs(&sight) {
            let visible = self.renderer.visible(view, area)?;
            let mut pixels = self.pixels(view, &visible, finding)?;
            pixels.sort_by_key(|(pixel, _)| pixel.symptom != Symptom::Steady);
            for (pixel, _) in pixels {
                let (centre, is_steady) =
                    (visible.centre(pixel.index), pixel.symptom == Symptom::Steady);
                overview.fill(
                    crop.place(centre - 0.5),
                    crop.place(centre + 0.5),
                    rgb(if is_steady { WALL } else { WRONG }),
                );
            }
        }
        let height = (2.0 * (finding.worst.counts.all() as f64).sqrt())
            .max(CLOSE_UP_HEIGHT)
            .min(crop.half_size.y);
        let near = Crop::around(
            sight.pixel_of(finding.worst.place).unwrap_or(crop.centre),
            DVec2::new(0.0, height / 2.0),
        );
        overview.outline(
            crop.place(near.centre - near.half_size),
            crop.place(near.centre + near.half_size),
        );

        // The same eye and depth state with a narrower view, so the depth test is as it was.
        let zoomed = view.cropped(near.centre, near.half_size, SIZE);
        let visible = self.renderer.visible(&zoomed, WHOLE_PICTURE)?;
        let mut close_up = Painting::shaded(model, &visible);
        for (pixel, winner) in self.pixels(&zoomed, &visible, finding)? {
            let surface = |triangle: u32| model.triangles.get(triangle as usize).map(|t| t.surface);
            let [a, b] = pixel.triangles;
            let is_first = match pixel.symptom {
                // A tie has no winner, so it gets stripes of both colours.
                Symptom::Tied | Symptom::Steady => {
                    (visible.centre(pixel.index).element_sum() as u32 / 6).is_multiple_of(2)
                }
                _ if surface(a) == surface(b) => winner == a.min(b),
                _ => finding.pairs.iter().any(|pair| Some(pair.surfaces[0]) == surface(winner)),
            };
            close_up.pixels[pixel.index] = rgb(if is_first { WALL } else { POSTER });
        }
        Ok(FindingPictures { overview: overview.png(view)?, close_up: close_up.png(view)? })
    }
}
