//! Small tests of a device, on which every other result depends.

use super::probe::{Feature, Violations};
use super::tiles::{ClipQuad, Tiles};
use crate::common::{Error, Result};
use crate::gpu::{DrawState, Mesh, Pass, Rect, Renderer, Support, Vertex};
use crate::projection::Format;

fn flat(depth: f64) -> ClipQuad {
    ClipQuad::flat(depth as f32, 1.0)
}

/// Renders a scene whose answer is certain, and fails if the device gives another.
pub fn draws_correctly(renderer: &mut Renderer) -> Result<()> {
    let mut tiles = Tiles::in_d16(renderer)?;
    let [near, far] = [0.25, 0.75];
    let wins = tiles.last_wins([[far, near].map(flat), [near, far].map(flat)])?;
    let depths = tiles.depths([near, far].map(flat))?;
    let fault = if wins != [true, false] {
        "the nearer of two quads did not win the depth test".to_owned()
    } else if !depths.iter().zip([near, far]).all(|(read, drawn)| (read - drawn).abs() < 1e-3) {
        format!("depths of {near} and {far} were read back as {depths:?}")
    } else {
        return Ok(());
    };
    // The probes may tell which part of the depth state is at fault.
    let gpu = renderer.gpu();
    let cause = Violations::default().first(gpu, &Feature::USED_BY_ALL, Format::D16, 1)?;
    Err(failure(renderer, &[fault].into_iter().chain(cause).collect::<Vec<_>>().join(", and ")))
}

/// The same for the way that `scan` draws. `pass` has reversed depth and the identity as its matrix.
pub fn draws_triangle_ids(renderer: &mut Renderer, pass: Pass) -> Result<()> {
    // Each byte of an id has a channel of its own.
    const NEAREST: u32 = 0x01fe_8003;
    let mut mesh = Mesh::default();
    for (tag, depth) in [(1, 0.25), (NEAREST, 0.75), (2, 0.5)] {
        let over_everything = [[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]];
        let vertex = |[x, y]: [f32; 2]| Vertex { position: [x, y, depth, 1.0], tag };
        mesh.push_triangle(over_everything.map(vertex), DrawState::default());
    }
    let ids =
        renderer.render_triangle_ids(&[pass], &mesh, Rect { corner: [4, 4], size: [4, 4] })?;
    match ids.concat().into_iter().find(|id| *id != NEAREST) {
        Some(id) => Err(failure(renderer, &format!("triangle {NEAREST} was read back as {id}"))),
        None => Ok(()),
    }
}

fn failure(renderer: &Renderer, fault: &str) -> Error {
    Error::Device(format!(
        "{} failed its self-test: {fault}. No result from it could be trusted; update its driver, \
         or choose another with --device",
        renderer.gpu().info().name
    ))
}

/// Whether the depth test tells apart depths that a fixed-point format stores as one value. Vulkan
/// allows that within a render pass, and a later pass sees only what was stored.
pub fn tests_more_bits(renderer: &mut Renderer, support: Support) -> Result<bool> {
    let Some(largest) = support.format.largest_code() else { return Ok(false) };
    // Both depths of a pair get one code, whether the device rounds to nearest, down or up. The
    // codes are small, so that f32 has bits to spare.
    let pairs = (1000..1032).map(f64::from).flat_map(|code| {
        [[0.35, 0.1], [0.9, 0.65]].map(|pair| pair.map(|part| flat((code + part) / largest)))
    });
    Ok(Tiles::new(renderer, support).last_wins(pairs)?.contains(&true))
}
