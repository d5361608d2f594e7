//! Draws triangles of a model into frames of ids, in batches of a bounded size.

use glam::{DVec2, DVec3};

use super::frames::TriangleId;
use crate::commands::scan::space::exact_camera::ExactCamera;
use crate::common::{Error, Result};
use crate::gpu::{DrawState, Mesh, Pass, Rect, Renderer, Vertex};
use crate::measure::scene::World;
use crate::model::{Model, Triangle};

/// The most triangles in one submission, unless one row of pixels has more. They take 60 MB.
const BATCH: usize = 1 << 20;

/// A triangle that may cover a pixel, and the first and the last row in which it may.
#[derive(Clone, Copy)]
pub struct Placed {
    pub triangle: u32,
    rows: [u16; 2],
    /// The distance of its nearest corner.
    pub distance: f32,
}

/// Those of `indices` that may cover a pixel of `area`, if their edges move by `slack` pixels.
pub fn place(
    model: &Model,
    indices: impl Iterator<Item = u32>,
    camera: &ExactCamera,
    area: Rect,
    slack: f64,
) -> Vec<Placed> {
    let first = DVec2::from(area.corner.map(f64::from));
    let end = first + DVec2::from(area.size.map(f64::from));
    let placed = |index: u32| {
        let projected = camera.project(model.triangles[index as usize].corners);
        let [from, to] = camera.pixels_around(&projected, slack)?;
        (from.cmplt(end).all() && to.cmpge(first).all()).then(|| Placed {
            triangle: index,
            rows: [from.y as u16, to.y as u16],
            distance: projected.distances.min_element() as f32,
        })
    };
    indices.filter_map(placed).collect()
}

/// What all batches of some frames share.
pub struct Job<'a> {
    pub model: &'a Model,
    /// One for each frame.
    pub passes: &'a [Pass],
    /// It has the origin for the device, and the parts of the frustum.
    pub world: &'a World,
    /// The state of a triangle whose nearest corner is at some distance.
    pub state: &'a dyn Fn(&Triangle, f64) -> DrawState,
}

pub struct BatchRenderer {
    pub renderer: Renderer,
    mesh: Mesh,
    batch: usize,
}

impl BatchRenderer {
    pub fn new(renderer: Renderer) -> Self {
        Self { renderer, mesh: Mesh::default(), batch: BATCH }
    }

    /// With too many triangles, the upper and the lower half of `area` are drawn one after the other.
    pub fn draw(
        &mut self,
        job: &Job,
        triangles: &[Placed],
        area: Rect,
    ) -> Result<Vec<Vec<TriangleId>>> {
        let Rect { corner: [x, y], size: [width, height] } = area;
        if triangles.is_empty() {
            return Ok(vec![vec![0; width as usize * height as usize]; job.passes.len()]);
        }
        if triangles.len() <= self.batch || height == 1 {
            return self.draw_one_batch(job, triangles, area);
        }
        let mut frames = vec![Vec::new(); job.passes.len()];
        for rows in [y..y + height / 2, y + height / 2..y + height] {
            let is_in_half = |placed: &&Placed| {
                u32::from(placed.rows[0]) < rows.end && u32::from(placed.rows[1]) >= rows.start
            };
            let in_half: Vec<_> = triangles.iter().filter(is_in_half).copied().collect();
            let half = Rect { corner: [x, rows.start], size: [width, rows.len() as u32] };
            for (frame, part) in frames.iter_mut().zip(self.draw(job, &in_half, half)?) {
                frame.extend(part);
            }
        }
        Ok(frames)
    }

    fn draw_one_batch(
        &mut self,
        job: &Job,
        triangles: &[Placed],
        area: Rect,
    ) -> Result<Vec<Vec<TriangleId>>> {
        let origin = job.world.origin();
        self.mesh.triangles.clear();
        self.mesh.draws.clear();
        self.mesh.triangles.reserve_exact(triangles.len());
        for placed in triangles {
            let triangle = &job.model.triangles[placed.triangle as usize];
            let vertex = |corner: DVec3| Vertex {
                position: (corner - origin).as_vec3().extend(1.0).to_array(),
                tag: placed.triangle + 1,
            };
            self.mesh.push_triangle(
                triangle.corners.map(vertex),
                (job.state)(triangle, placed.distance.into()),
            );
        }
        job.world.draw_in_parts(&mut self.mesh);
        let frames = self.renderer.render_triangle_ids(job.passes, &self.mesh, area)?;
        let largest = frames.iter().map(|ids| ids.iter().fold(0, |most, id| most.max(*id))).max();
        if largest > Some(job.model.triangles.len() as u32) {
            return Err(Error::Device(format!(
                "{} drew a triangle that the model does not have; update its driver, or choose \
                 another with --device",
                self.renderer.gpu().info().name
            )));
        }
        Ok(frames)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::Purpose;
    use crate::testing::gltf::{Gltf, grid};

    #[test]
    fn small_batches_draw_the_frame_of_one_batch() {
        let model =
            crate::testing::model(&Gltf::of(&[("floor", grid([-5.0, 5.0], 0.0, [-5.0, 5.0], 20))]));
        let case = &crate::testing::plan(
            "projection=standard format=d32f size=96x64 origin=1,6,5 look-at=0,0,0",
        )
        .cases[0];
        let (camera, world) = (ExactCamera::new(case), World::new(case));
        let area = camera.whole_image();
        let placed = place(&model, 0..800, &camera, area, 0.1);
        let constants = world.constants();
        let target = case.target(Purpose::TriangleIds);
        let programs = vec![crate::gpu::Program::plain(false)];
        let passes =
            [Pass { target, clear_depth: 1.0, programs, constants, bias: Default::default() }];
        let job = Job {
            model: &model,
            passes: &passes,
            world: &world,
            state: &|_, _| DrawState::default(),
        };
        crate::testing::on_every_device(|gpu| {
            let mut renderer = BatchRenderer::new(Renderer::new(gpu).unwrap());
            let whole = renderer.draw(&job, &placed, area).unwrap();
            assert!(whole[0].iter().filter(|id| **id > 0).count() > 2000);
            renderer.batch = 100;
            assert_eq!(renderer.draw(&job, &placed, area).unwrap(), whole);
        });
    }
}
