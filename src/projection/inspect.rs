//! What a pasted projection matrix is, and what f32 has done to its far plane.

use glam::DMat4;
use serde::Serialize;

use super::pasted::{Order, Reading};
use super::{Clip, Handedness, Lens, Projection};
use crate::text::names::named;
use crate::text::show::{length, length_to};

/// A matrix as four rows.
pub fn rows(matrix: DMat4) -> [[f64; 4]; 4] {
    matrix.transpose().to_cols_array_2d().map(|row| row.map(|value| value + 0.0))
}

named! {
    /// What rounding a matrix to f32 does to its far plane.
    pub enum Fate as "fate" {
        /// It stays within 1%.
        Kept = "kept",
        Moved = "moved",
        /// The rounded matrix has none.
        Lost = "lost",
        /// The matrix has none to begin with.
        Infinite = "infinite",
    }
}

/// The far plane of a matrix in f32.
#[derive(Clone, Debug, Serialize)]
pub struct FarPlane {
    /// What became of it.
    pub fate: Fate,
    /// Where it is after rounding, if anywhere.
    pub far: Option<f64>,
    /// The same in a sentence.
    pub note: String,
}

impl FarPlane {
    /// Rounds `matrix`, which is `lens` under the given conventions, and finds its far plane again.
    pub fn of(lens: &Lens, matrix: DMat4, clip: Clip, handedness: Handedness) -> Self {
        let far_of = |m: DMat4| Lens::from_matrix(m, clip, handedness).map(|lens| lens.far).ok();
        let rounded = matrix.as_mat4();
        let far = far_of(rounded.as_dmat4()).filter(|far| far.is_finite());
        // Numbers that were f32 before they were pasted show no change. How far the neighbouring
        // f32 values would put the plane tells how much it can have moved.
        let slack = [f32::next_up, f32::next_down].map(|next| {
            let mut nudged = rounded;
            nudged.z_axis.z = next(nudged.z_axis.z);
            far_of(nudged.as_dmat4()).unwrap_or(f64::INFINITY)
        });
        let (least, most) = (slack[0].min(slack[1]), slack[0].max(slack[1]));
        let (fate, note) = match far {
            _ if lens.is_oblique() => (Fate::Kept, "oblique, like the near plane".to_owned()),
            None if lens.far.is_finite() => (
                Fate::Lost,
                format!(
                    "lost: rounded to f32 this is an infinite projection, and nothing is clipped \
                     at {}",
                    length(lens.far)
                ),
            ),
            None if !lens.reversed && lens.depth_row.z == 1.0 => (
                Fate::Infinite,
                format!(
                    "none: this is an infinite projection. If a far plane was meant, f32 rounding \
                     has lost it, as it loses any beyond about {}",
                    length_to(2.0 * least, 2)
                ),
            ),
            None => (Fate::Infinite, "none: this is an infinite projection".to_owned()),
            Some(far) if (far - lens.far).abs() > 0.01 * (far - lens.near) => (
                Fate::Moved,
                format!("moved by f32 rounding from {} to {}", length(lens.far), length(far)),
            ),
            Some(far) if most - least > 0.02 * (far - lens.near) => (
                Fate::Moved,
                format!(
                    "probably moved by f32 rounding: it is at {}, and the neighbouring f32 values \
                     put it at {} or {}",
                    length(far),
                    length(least),
                    length(most)
                ),
            ),
            Some(far) => (Fate::Kept, format!("kept, at {}", length_to(far, 5))),
        };
        Self { fate, far, note }
    }
}

/// What the numbers mean under one reading.
#[derive(Clone, Debug, Serialize)]
#[allow(missing_docs, reason = "the keys are documented in docs/matrix.md")]
pub struct Finding {
    pub storage: Order,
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

impl Finding {
    /// Describes one reading.
    pub fn of(reading: &Reading) -> Self {
        let Reading { order, clip, handedness, matrix, lens } = *reading;
        let (infinite, scale) = (lens.far.is_infinite(), reading.w_scale());
        let frustum =
            lens.sides().map(|side| side * if lens.perspective { lens.near } else { 1.0 });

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
            clear: if lens.reversed { 0.0 } else { 1.0 },
            compare: if lens.reversed { "greater" } else { "less" },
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
