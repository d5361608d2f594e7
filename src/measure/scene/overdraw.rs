//! The scene that is timed: layers that each fill the screen.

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

/// `layers` quads, evenly spread in stored depth so that even D16 tells them apart. Each is
/// parallel to the near plane, so an oblique one clips none of them.
pub fn mesh(world: &World, layers: u32, order: DrawOrder) -> Mesh {
    let camera = &world.case.camera;
    let [front, back] = match camera.curve {
        Some(_) => [camera.lens.near, camera.lens.far].map(|z| camera.encode(&Ray::AXIS, z)),
        None => [1.0 - f64::from(camera.clear_depth()), f64::from(camera.clear_depth())],
    };
    let rays = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)]
        .map(|(x, y)| camera.lens.ray(1.01 * DVec2::new(x, y)));
    let mut mesh = Mesh::default();
    for step in 0..layers {
        let layer = if order == DrawOrder::FrontToBack { step } else { layers - 1 - step };
        let along = 0.1 + 0.8 * f64::from(layer) / f64::from(layers);
        let depth = front + along * (back - front);
        let corners = rays.map(|ray| match camera.decode(&ray, depth) {
            // An oblique plane can put this depth beyond infinity on one side of the screen.
            z if z.is_finite() => ray.at(z),
            _ => ray.at(world.case.camera.far),
        });
        let (quad, program) = world.quad(corners, NEAREST + layer);
        let biased = layer == 0 && world.case.depth.bias().is_on();
        mesh.push(&[quad], DrawState { program, biased, ..Default::default() });
    }
    mesh
}
