//! A case as the columns that every row carries.

use std::path::Path;

use crate::config::{Case, Oblique};
use crate::gpu::DeviceInfo;
use crate::projection::Frustum;
use crate::projection::inspect::rows;
use crate::results::CaseColumns;
use crate::text::show;

/// Brackets keep a leading minus from making a formula of the cell.
fn bracketed(values: &[f64]) -> String {
    format!("[{}]", show::numbers(values).replace(',', " "))
}

/// The columns of `case` on `device`.
pub fn columns(
    case: &Case,
    device: &DeviceInfo,
    vk_format: &str,
    trials: u32,
    seed: u64,
) -> CaseColumns {
    // Derived values are cut to 12 digits, so that they match across platforms' libm.
    let tidy = |value: f64| show::round_to(value, 12);
    let sides = match case.frustum {
        Frustum::Sides(sides) => Some(sides.map(tidy)),
        Frustum::Height(_) => Some(case.lens.sides().map(tidy)),
        Frustum::Vertical(_) | Frustum::Horizontal(_) => None,
    };
    let [left, right, bottom, top] = [0, 1, 2, 3].map(|side| sides.map(|sides| sides[side]));
    let (tilted, plane) = match case.oblique {
        Some(Oblique::Tilted { degrees, distance }) => (Some((degrees, distance)), None),
        Some(Oblique::World(plane)) => (None, Some(bracketed(&plane.to_array()))),
        None => (None, None),
    };
    let shader = case.shader.as_ref().and_then(|shader| Path::new(&shader.path).file_name());
    let (eye, look) = (case.pose.eye, case.pose.look);
    CaseColumns {
        projection: case.projection.to_string(),
        format: case.format.to_string(),
        near: case.near,
        far: case.far,
        fov: case.lens.fields_of_view().map(|fov| tidy(fov[1])),
        left,
        right,
        bottom,
        top,
        width: case.size[0],
        height: case.size[1],
        clip: case.clip.to_string(),
        handedness: case.pose.handedness.to_string(),
        transform: case.transform.to_string(),
        compare: case.compare.to_string(),
        origin_x: eye.x,
        origin_y: eye.y,
        origin_z: eye.z,
        look_x: look.x,
        look_y: look.y,
        look_z: look.z,
        up: bracketed(&case.pose.up.to_array()),
        log_c: case.log_c,
        epsilon: case.epsilon,
        hybrid_threshold: case.hybrid_threshold,
        conservative: case.conservative,
        oblique: tilted.map(|(degrees, _)| degrees),
        oblique_distance: tilted.map(|(_, distance)| distance.unwrap_or(case.near)),
        oblique_plane: plane.unwrap_or_default(),
        matrix: case
            .matrix
            .map(|matrix| bracketed(rows(matrix).as_flattened()))
            .unwrap_or_default(),
        shader: shader.unwrap_or_default().to_string_lossy().into_owned(),
        scene: case.scene.to_string(),
        tilt: case.tilt,
        quad_size: case.quad_size,
        layers: case.layers,
        bias_constant: case.bias.constant,
        bias_slope: case.bias.slope,
        bias_clamp: case.bias.clamp,
        msaa: case.msaa,
        device: device.name.clone(),
        driver: device.driver.clone(),
        software: device.software,
        vk_format: vk_format.to_owned(),
        trials,
        seed,
    }
}
