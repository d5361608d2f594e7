//! The scene for pictures: posters on walls, each pair farther away than the last.

use glam::{DVec2, DVec3};

use super::World;
use crate::gpu::{DrawState, Mesh, NEAREST};
use crate::text::parse::spaced;

/// Posters across and down.
const GRID: [u32; 2] = [3, 2];

/// One wall and its poster.
#[derive(Clone, Debug)]
pub struct Poster {
    /// The distance of the poster's middle.
    pub distance: f64,
    /// The pixel under the wall where its label goes.
    pub label: DVec2,
    /// The poster's true outline, in pixels.
    outline: [DVec2; 4],
    normal: DVec3,
    offset: f64,
}

/// The whole scene.
#[derive(Clone, Debug)]
pub struct PosterScene {
    /// Walls first, then their posters, as an engine draws decals.
    pub mesh: Mesh,
    /// From the nearest to the farthest.
    pub posters: Vec<Poster>,
}

impl PosterScene {
    /// Walls from `span[0]` to `span[1]`, each poster `gap` in front of its wall. As `drift` goes
    /// round, in radians, the eye sways and moves in and out.
    pub fn new(world: &World, span: [f64; 2], gap: f64, drift: f64) -> Self {
        let (camera, perspective) = (&world.case.camera, world.case.camera.lens.perspective);
        let cell =
            DVec2::from_array([0, 1].map(|i| f64::from(camera.size[i]) / f64::from(GRID[i])));
        let distances = spaced(span[0], span[1], GRID[0] * GRID[1], span[0] <= 0.0);
        let mut scene = Self { mesh: Mesh::default(), posters: Vec::new() };
        for (index, distance) in (0..).zip(distances) {
            let place = DVec2::new(f64::from(index % GRID[0]), f64::from(index / GRID[0]));
            let centre = (place + DVec2::new(0.5, 0.43)) * cell;
            let ray = camera.ray(centre);
            // Turned away from its own ray, so that depth runs across it.
            let turn = DVec3::new(0.55 + 0.03 * drift.sin(), 0.2, 0.0);
            let normal = (ray.direction.normalize() + turn).normalize();
            let sway = if perspective { 0.01 * distance * (0.7 * drift).sin() } else { 0.0 };
            let offset = normal.dot(ray.at(distance + sway));

            // Farther walls are smaller, and each narrows toward its far edge.
            let half = cell * DVec2::new(0.46, 0.37) * (1.0 - 0.05 * f64::from(index));
            let outline = |scale: f64| {
                [(-1.0, -0.8), (1.0, -1.0), (1.0, 1.0), (-1.0, 0.8)]
                    .map(|(x, y)| centre + DVec2::new(x, y) * half * scale)
            };
            for (id, scale, behind) in [(NEAREST + 1, 1.0, gap), (NEAREST, 0.82, 0.0)] {
                let corners = outline(scale).map(|pixel| {
                    let ray = camera.ray(pixel);
                    ray.at(ray.meets(normal, offset + behind))
                });
                let (quad, program) = world.quad(corners, id);
                let biased = id == NEAREST && world.case.depth.bias().is_on();
                scene.mesh.push(&[quad], DrawState { program, biased, ..Default::default() });
            }
            let label = DVec2::new(centre.x, centre.y + half.y + 3.0);
            scene.posters.push(Poster { distance, label, outline: outline(0.82), normal, offset });
        }
        world.draw_in_parts(&mut scene.mesh);
        scene
    }

    /// Whether a poster truly covers this position, by half a pixel or more, inside the frustum.
    pub fn shows_poster(&self, world: &World, pixel: DVec2) -> bool {
        self.posters.iter().any(|poster| {
            let inside = |i: usize| {
                let from = poster.outline[i];
                let to = poster.outline[(i + 1) % 4];
                let side = (to - from).perp_dot(pixel - from);
                side > 0.0 && side * side > 0.25 * (to - from).length_squared()
            };
            (0..4).all(inside) && {
                let ray = world.case.camera.ray(pixel);
                let [near, far] = world.case.camera.lens.range(&ray);
                (near..=far).contains(&ray.meets(poster.normal, poster.offset))
            }
        })
    }
}
