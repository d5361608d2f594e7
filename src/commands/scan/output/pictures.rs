//! Two pictures for each finding: the model with the fighting pixels marked, and a close-up.

use crate::commands::scan::plan::Options;
use std::collections::HashSet;

use glam::{DVec2, DVec3, UVec2};

use crate::commands::scan::findings::Finding;
use crate::commands::scan::overlaps::pair::PairKey;
use crate::commands::scan::plan::views::View;
use crate::commands::scan::progress::Progress;
use crate::commands::scan::render::Scene;
use crate::commands::scan::render::frames::{PairSet, TriangleId, Visible};
use crate::commands::scan::render::judge::{FightingPixel, Symptom, judge};
use crate::commands::scan::render::renderer::ModelRenderer;
use crate::commands::scan::result::{CaseResult, FindingPictures, Pictures};
use crate::commands::scan::space::exact_camera::{ExactCamera, box_corners};
use crate::common::Result;
use crate::gpu::Rect;
use crate::input::{CameraSettings, Case};

use crate::model::{Alpha, Difference, Model};
use crate::projection::{Handedness, Projection, Transform};
use crate::report::canvas::{Canvas, POSTER, WALL, WRONG};

/// Width and height.
const SIZE: [u32; 2] = [560, 420];
/// The findings whose places are marked in the picture of the model.
const MARKED: usize = 9;
/// Colours are mixed with this much grey, so that marks stand out.
const PALE: f64 = 0.25;
/// The least height of a close-up, in pixels of the view.
const CLOSE_UP_HEIGHT: f64 = 48.0;
/// A close-up must show this share of what fights in its part of the view.
const LEAST_SHARE_IN_CLOSE_UP: f64 = 0.25;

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
        let (camera, screen) = (ExactCamera::new(case), UVec2::from(case.camera.size).as_dvec2());
        let is_in_front =
            box_corners(model.bounds).iter().all(|corner| camera.pixel_of(*corner).is_some());
        let pixels =
            model.triangles.iter().flat_map(|t| t.corners).filter_map(|c| camera.pixel_of(c));
        let bounds = pixels.map(|pixel| [pixel; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        let [from, to] = bounds
            .filter(|_| is_in_front)
            .unwrap_or([DVec2::ZERO, screen])
            .map(|p| p.clamp(DVec2::ZERO, screen));
        Self::around(from.midpoint(to), 0.53 * (to - from) + 1.0)
    }
}

const WHOLE_PICTURE: Rect = Rect { corner: [0, 0], size: SIZE };

struct Painter<'a, 'd> {
    renderer: &'a mut ModelRenderer<'d>,
    scene: Scene<'a>,
    views: &'a [View],
}

pub fn render(
    renderer: &mut ModelRenderer,
    scene: Scene,
    cases: &[CaseResult],
    options: &Options,
    progress: &Progress,
) -> Result<Pictures> {
    progress.start("rendering pictures");
    let mut painter = Painter { renderer, scene, views: &[] };
    let mut all = Pictures::default();
    for (done, case) in cases.iter().enumerate() {
        painter.views = &case.plan.views;
        let pictured =
            &case.findings[..case.findings.len().min(options.pictured.div_ceil(cases.len()))];
        let pictures = all.findings.push_mut(Vec::new());
        for finding in pictured {
            progress
                .report(done * pictured.len() + pictures.len(), cases.len() * pictured.len())?;
            pictures.push(painter.paint(finding)?);
        }
    }
    let worst = cases.iter().rev().max_by_key(|case| case.verdict());
    let is_wanted = |case: &&CaseResult| {
        options.pictured > 0 && !(options.is_one_of_many && case.findings.is_empty())
    };
    if let Some(case) = worst.filter(is_wanted).filter(|_| !scene.space.model.triangles.is_empty())
    {
        all.model = Some(painter.whole_model(case)?);
    }
    Ok(all)
}

/// A view of the whole model from above a corner: one of the side that `normal` points to.
fn view_of_everything(model: &Model, case: &Case, normal: DVec3) -> Result<Case> {
    let side = (model.to_gltf_axes * normal).map(|part| if part < -0.1 { -1.0 } else { 1.0 });
    let look =
        -model.to_gltf_axes.transpose_mul_vec3(DVec3::new(0.6 * side.x, 0.55, side.z)).normalize();
    let size = model.diagonal();
    let camera = CameraSettings {
        projection: Projection::Standard,
        origin: model.centre() - look * 1.2 * size,
        look,
        up: model.upright(look),
        transform: Transform::CameraRelative,
        near: Some(0.1 * size),
        far: Some(10.0 * size),
        ..CameraSettings::default()
    };
    Ok(case.with(|settings| settings.camera = camera)?)
}

impl Painter<'_, '_> {
    /// The model in its own colours, with the number of each of the first findings at its place.
    fn whole_model(&mut self, case: &CaseResult) -> Result<Vec<u8>> {
        let model = self.scene.space.model;
        let normal = case.findings.first().map_or(DVec3::ZERO, |finding| finding.worst.normal);
        let view = &view_of_everything(model, &case.plan.case, normal)?;
        let crop = Crop::of_model(model, view);
        let mut canvas = upright(self.overview(view, crop, 0.0)?, view);
        for (index, finding) in case.findings.iter().enumerate().take(MARKED).rev() {
            let Some(pixel) = ExactCamera::new(view).pixel_of(finding.worst.place) else {
                continue;
            };
            let mut centre = crop.place(pixel);
            if !view.camera.lens.y_down() {
                centre.y = f64::from(SIZE[1]) - centre.y;
            }
            let centre = centre.clamp(DVec2::splat(12.0), UVec2::from(SIZE).as_dvec2() - 12.0);
            canvas.fill(centre - 11.0, centre + 11.0, if finding.fails() { WRONG } else { POSTER });
            canvas.text((centre - 7.0).as_uvec2().into(), 2, [255; 4], &(index + 1).to_string());
        }
        Ok(canvas.png()?)
    }

    fn overview(&mut self, view: &Case, crop: Crop, paleness: f64) -> Result<Canvas> {
        let visible = self.renderer.visible(
            self.scene,
            &view.cropped(crop.centre, crop.half_size, SIZE),
            WHOLE_PICTURE,
        )?;
        let mut canvas = shaded(self.scene.space.model, &visible, paleness);
        // What lies outside the view was not judged, and would look as if it did not fight.
        let screen = UVec2::from(view.camera.size).as_dvec2();
        canvas.clear_outside(crop.place(DVec2::ZERO), crop.place(screen));
        Ok(canvas)
    }

    /// The pixels of `finding` in a view, and the frames that they are from.
    fn pixels(
        &mut self,
        view: &Case,
        visible: &Visible,
        finding: &Finding,
    ) -> Result<(Vec<FightingPixel>, Vec<Vec<TriangleId>>)> {
        let model = self.scene.space.model;
        let is_opaque = |surface: u32| model.surfaces[surface as usize].alpha == Alpha::Opaque;
        let set = if finding.surfaces().into_iter().all(is_opaque) {
            PairSet::Opaque
        } else {
            PairSet::SeeThrough
        };
        let view = View { case: view.clone(), ..self.views[finding.worst.view] };
        let Some(frames) =
            self.renderer.moving_frames(self.scene, &view.case, visible, set, view.seed)?
        else {
            return Ok(Default::default());
        };
        let keys: HashSet<_> = finding.pairs.iter().flat_map(|pair| &pair.keys).collect();
        let mut pixels = Vec::new();
        judge(self.scene, &view, visible, &frames, |pixel| {
            let triangles = pixel.triangles.map(|index| &model.triangles[index as usize]);
            let is_of_finding = keys.contains(&PairKey::new(triangles, pixel.gap));
            pixels.extend((is_of_finding && pixel.difference != Difference::None).then_some(pixel));
        });
        Ok((pixels, frames.moving))
    }

    fn paint(&mut self, finding: &Finding) -> Result<FindingPictures> {
        let view = &self.views[finding.worst.view].case;
        let camera = ExactCamera::new(view);
        let crop = Crop::of_model(self.scene.space.model, view);
        let mut overview = self.overview(view, crop, PALE)?;
        let range = self.views[finding.worst.view].range();
        let mut fighting = Vec::new();
        if let Some(visible) = self.renderer.visible_around_pairs(self.scene, view, range)? {
            let (mut pixels, _) = self.pixels(view, &visible, finding)?;
            pixels.sort_by_key(|pixel| pixel.symptom != Symptom::Steady);
            for pixel in pixels {
                let colour = if pixel.symptom == Symptom::Steady { WALL } else { WRONG };
                let centre = *fighting.push_mut(visible.centre(pixel.index));
                overview.fill(crop.place(centre - 0.5), crop.place(centre + 0.5), colour);
            }
        }
        let height = (2.0 * (finding.worst.counts.all() as f64).sqrt())
            .max(CLOSE_UP_HEIGHT)
            .min(crop.half_size.y);
        let centre = camera.pixel_of(finding.worst.densest).unwrap_or(crop.centre);
        let near = Crop::around(centre, DVec2::new(0.0, height / 2.0));
        overview.outline(crop.place(centre - near.half_size), crop.place(centre + near.half_size));
        let close_up = self.close_up(view, near, &fighting, finding)?;
        Ok(FindingPictures {
            overview: upright(overview, view).png()?,
            close_up: upright(close_up, view).png()?,
        })
    }

    /// A part of the worst view, in which the pixels at `fighting` fight.
    fn close_up(
        &mut self,
        worst_view: &Case,
        crop: Crop,
        fighting: &[DVec2],
        finding: &Finding,
    ) -> Result<Canvas> {
        let view = &worst_view.cropped(crop.centre, crop.half_size, SIZE);
        let model = self.scene.space.model;
        let visible = self.renderer.visible(self.scene, view, WHOLE_PICTURE)?;
        let (pixels, frames) = self.pixels(view, &visible, finding)?;
        let firsts: HashSet<_> = finding.pairs.iter().map(|pair| pair.surfaces[0]).collect();
        let first_wins = |pixel: &FightingPixel, frame: &[TriangleId]| {
            let [a, b] = pixel.triangles;
            let winner = frame[pixel.index].wrapping_sub(1);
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

        let mut canvas = shaded(model, &visible, PALE);
        // A narrower view snaps its vertices more finely, which can end the fighting. Then the
        // pixels of the worst view are shown, enlarged.
        let in_crop =
            || fighting.iter().filter(|at| (**at - crop.centre).abs().cmplt(crop.half_size).all());
        let enlargement = (f64::from(SIZE[1]) / (2.0 * crop.half_size.y)).powi(2);
        if (pixels.len() as f64) < LEAST_SHARE_IN_CLOSE_UP * enlargement * in_crop().count() as f64
        {
            for centre in in_crop() {
                let colour =
                    if (centre.element_sum() as u32).is_multiple_of(2) { WALL } else { POSTER };
                canvas.fill(crop.place(centre - 0.5), crop.place(centre + 0.5), colour);
            }
            return Ok(canvas);
        }
        for pixel in &pixels {
            let stripe = visible.centre(pixel.index).element_sum() as u32 / 6;
            let is_first = match (pixel.symptom, frame) {
                (Symptom::Flickers | Symptom::Wrong, Some(frame)) => first_wins(pixel, frame),
                _ => stripe.is_multiple_of(2),
            };
            canvas.pixels[pixel.index] = if is_first { WALL } else { POSTER };
        }
        Ok(canvas)
    }
}

/// The visible triangles in their base colours, mixed with the share `paleness` of grey.
fn shaded(model: &Model, visible: &Visible, paleness: f64) -> Canvas {
    let camera = &visible.camera;
    let [right, up, forward] = camera.axes();
    let light = (0.35 * right + 0.6 * up - 0.72 * forward).normalize();
    // The distance, the colour and the opacity of a triangle in a pixel.
    let shade = |id: TriangleId, pixel: DVec2| {
        let triangle = &model.triangles[id.checked_sub(1)? as usize];
        let z = camera.project(triangle.corners).hit(pixel)?.z;
        let point = camera.point_at(pixel, z);
        let sample = model.sample(triangle, point, camera.pixel_size(z));
        let normal = triangle.cross().normalize();
        let facing = normal.dot(camera.toward_eye(point)).signum();
        let brightness = 0.65 + 0.35 * (facing * normal.dot(light)).max(-0.6);
        let colour = sample.base_colour().map_or(DVec3::splat(0.8), |colour| colour.truncate());
        Some((
            z,
            colour.lerp(DVec3::splat(0.8), paleness) * brightness,
            sample.opacity().unwrap_or(0.5).max(0.0),
        ))
    };
    let mut canvas = Canvas::new(SIZE);
    for (index, pixel) in canvas.pixels.iter_mut().enumerate() {
        let [opaque, see_through] = [visible.ids[index], visible.see_through_id(index)]
            .map(|id| shade(id, visible.centre(index)));
        let colour = match (opaque, see_through) {
            (Some((z, behind, _)), Some((front, colour, opacity))) if front <= z => {
                behind.lerp(colour, opacity)
            }
            (Some((_, colour, _)), _) => colour,
            (None, Some((_, colour, opacity))) if opacity > 0.1 => colour * opacity,
            (None, _) => continue,
        };
        // Few levels make a small file.
        let [red, green, blue] = (colour * 31.0).to_array().map(|level| (level as u8).min(31) * 8);
        *pixel = [red, green, blue, 255];
    }
    canvas
}

/// `canvas` upright and not mirrored, whatever the conventions of `case`.
fn upright(mut canvas: Canvas, case: &Case) -> Canvas {
    let is_upside_down = !case.camera.lens.y_down();
    if is_upside_down {
        canvas.pixels.reverse();
    }
    if is_upside_down != (case.camera.pose.handedness == Handedness::Left) {
        canvas.pixels.chunks_mut(SIZE[0] as usize).for_each(<[_]>::reverse);
    }
    canvas
}
