//! The scene that is timed: layers that each fill the screen.

use std::ops::Range;

use glam::{DVec2, DVec3};

use super::World;
use crate::gpu::{DrawState, Mesh, NEAREST};
use crate::input::{Case, Scene};
use crate::projection::Ray;
use crate::results::DrawOrder;

/// `case` as it is timed. Its own scene is not drawn. Its position changes no cost, and far from
/// the origin f32 could not hold layers this close to the eye.
pub fn timed(case: &Case) -> Case {
    let mut case = case.clone();
    case.camera.pose.eye = DVec3::ZERO;
    case.scene = Scene::default();
    case
}

/// `layers` quads, shared evenly between the parts of the frustum. The parts are drawn from far to
/// near, and the quads of each in `order`.
pub fn mesh(world: &World, layers: u32, order: DrawOrder) -> Mesh {
    let parts = world.case.camera.part_count();
    let first_layer = |part: usize| (layers * part as u32).div_ceil(parts as u32);
    let mut mesh = Mesh::default();
    for part in (0..parts).rev() {
        let own = first_layer(part)..first_layer(part + 1);
        if own.is_empty() {
            mesh.begin_part(part);
        }
        add_part(&mut mesh, world, part, own, order);
    }
    mesh
}

/// The quads are evenly spread in stored depth, so that even D16 tells them apart. Each is parallel
/// to the near plane, so an oblique one clips none of them.
fn add_part(mesh: &mut Mesh, world: &World, part: usize, layers: Range<u32>, order: DrawOrder) {
    let camera = &world.case.camera.part(part);
    let [front, back] = match camera.curve {
        Some(_) => [camera.lens.near, camera.lens.far].map(|z| camera.encode(&Ray::AXIS, z)),
        None => [1.0 - f64::from(camera.clear_depth()), f64::from(camera.clear_depth())],
    };
    let rays = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)]
        .map(|(x, y)| camera.lens.ray(1.01 * DVec2::new(x, y)));
    let count = layers.len() as u32;
    for step in 0..count {
        let place = if order == DrawOrder::FrontToBack { step } else { count - 1 - step };
        let layer = layers.start + place;
        let along = 0.1 + 0.8 * f64::from(place) / f64::from(count);
        let depth = front + along * (back - front);
        let corners = rays.map(|ray| match camera.decode(&ray, depth) {
            // An oblique plane can put this depth beyond infinity on one side of the screen.
            z if z.is_finite() => ray.at(z),
            _ => ray.at(camera.far),
        });
        let (quad, program) = world.quad(corners, NEAREST + layer);
        let biased = layer == 0 && world.case.depth.bias().is_on();
        mesh.push(&[quad], DrawState { program, biased, part, ..Default::default() });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_part_is_begun_from_far_to_near_and_the_layers_are_shared_between_them() {
        let plan = crate::testing::plan("projection=standard format=d24 frusta=3");
        let world = World::new(&plan.cases[0]);
        let parts = |layers| -> Vec<_> {
            let draws = mesh(&world, layers, DrawOrder::FrontToBack).draws;
            draws.iter().map(|draw| (draw.state.part, draw.faces.len())).collect()
        };
        assert_eq!(parts(8), [(2, 2), (1, 3), (0, 3)]);
        assert_eq!(parts(1), [(2, 0), (1, 0), (0, 1)]);
    }
}
