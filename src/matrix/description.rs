//! What a pasted projection matrix is.

use serde::Serialize;

use super::far_plane::FarPlane;
use crate::projection::{
    Clip, Handedness, Lens, Projection, Reading, StorageOrder, clear_depth, rows,
};
use crate::text::show::length_to;

/// The depth test that lets the nearer surface win.
pub fn compare_name(reversed: bool) -> &'static str {
    if reversed { "greater" } else { "less" }
}

/// What the numbers mean under one reading.
#[derive(Clone, Debug, Serialize)]
#[allow(missing_docs, reason = "the keys are documented in docs/matrix.md")]
pub struct Description {
    pub storage: StorageOrder,
    pub clip: Clip,
    pub kind: &'static str,
    pub projection: Projection,
    pub handedness: Handedness,
    pub reversed: bool,
    pub infinite: bool,
    pub oblique: bool,
    pub y_down: bool,
    pub near: f64,
    pub far: Option<f64>,
    pub epsilon: Option<f64>,
    pub fov: Option<f64>,
    pub fov_x: Option<f64>,
    pub aspect: f64,
    pub frustum: [f64; 4],
    pub clear: f64,
    pub compare: &'static str,
    pub w_friendly: bool,
    pub normalised: Option<[[f64; 4]; 4]>,
    pub far_plane_f32: FarPlane,
    pub few_digits: Option<String>,
    pub matrix: [[f64; 4]; 4],
}

impl Description {
    /// Describes one reading.
    pub fn of(reading: &Reading) -> Self {
        let Reading { order, clip, handedness, matrix, lens } = *reading;
        let (infinite, scale) = (lens.far.is_infinite(), reading.w_scale());
        let frustum = lens.sides_on_near_plane();

        Self {
            storage: order,
            clip,
            kind: if lens.perspective { "perspective" } else { "orthographic" },
            projection: Projection::of_matrix(!lens.perspective, lens.reversed, infinite),
            handedness,
            reversed: lens.reversed,
            infinite,
            oblique: lens.is_oblique(),
            y_down: lens.y_down(),
            near: lens.near + 0.0,
            far: (!infinite).then_some(lens.far),
            epsilon: lens.epsilon(),
            fov: lens.fields_of_view().map(|fov| fov[1]),
            fov_x: lens.fields_of_view().map(|fov| fov[0]),
            aspect: (frustum[1] - frustum[0]) / (frustum[3] - frustum[2]),
            frustum,
            clear: clear_depth(lens.reversed).into(),
            compare: compare_name(lens.reversed),
            w_friendly: lens.perspective && scale == 1.0,
            normalised: (scale != 1.0).then(|| rows(matrix / scale)),
            far_plane_f32: FarPlane::of(&lens, matrix, clip, handedness),
            few_digits: few_digits(reading),
            matrix: rows(matrix),
        }
    }
}

/// A warning, if the numbers look rounded for printing and that leaves the far plane in doubt.
fn few_digits(reading: &Reading) -> Option<String> {
    let numbers = reading.matrix.to_cols_array();
    let decimals =
        numbers.iter().map(|n| n.to_string().split('.').nth(1).map_or(0, str::len)).max()?;
    let ends = [-0.5, 0.5].map(|half| {
        let mut matrix = reading.matrix;
        matrix.z_axis.z += half * 10f64.powi(-(decimals as i32));
        Lens::from_matrix(matrix, reading.clip, reading.handedness)
            .map_or(f64::INFINITY, |lens| lens.far)
    });
    let (least, most) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
    ((1..=6).contains(&decimals) && most - least > 0.02 * (least - reading.lens.near)).then(|| {
        format!(
            "if they were rounded to {decimals} decimals, far is anywhere from {} to {}; paste 9 \
             digits",
            length_to(least, 2),
            length_to(most, 2)
        )
    })
}
