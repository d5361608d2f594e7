//! A camera from the user's own projection matrix.

use super::optics::Optics;
use crate::paste;
use crate::projection::{Frustum, MIN_NEAR, Projection, Reading, Stage, readings};
use crate::settings::{CameraSettings, Invalid, Key, invalid};
use crate::text::parse::MAX_LENGTH;
use crate::text::show::{length, number, percent};

/// The one way to read `numbers` that fits the other settings.
pub fn read(numbers: &[f64; 16], settings: &CameraSettings) -> Result<Reading, Invalid> {
    let projection = settings.projection;
    if projection.stage() == Stage::Matrix && projection != Projection::Matrix {
        invalid!("--matrix and --projection {projection} each give the matrix; drop one of them");
    }
    if settings.near.is_some() || settings.far.is_some() {
        invalid!("the numbers of --matrix already fix the near and the far plane");
    }
    if settings.oblique.is_some() || settings.oblique_plane.is_some() {
        invalid!("an oblique near plane would change your --matrix; build it into the numbers");
    }
    let mut readings = readings(numbers, settings.matrix_order)
        .map_err(|fault| Invalid::at(Key::Matrix, paste::explain(fault)))?;
    readings.retain(|reading| {
        reading.clip == settings.clip && settings.handedness.is_none_or(|h| h == reading.handedness)
    });
    let Some(&reading) = readings.first() else {
        invalid!(
            at Key::Matrix,
            "it is not a projection under this --clip and --handedness; `depthbench matrix \
             --inspect` shows the readings that it has"
        );
    };
    if readings.iter().any(|other| other.order != reading.order) {
        invalid!(
            at Key::Matrix,
            "it is a projection in either storage order; say which with --matrix-order"
        );
    }
    let lens = reading.lens;
    if lens.near.abs() > MAX_LENGTH || (lens.perspective && lens.near < MIN_NEAR) {
        invalid!(
            at Key::Matrix,
            "its near plane, at {}, is out of range; check the numbers",
            number(lens.near)
        );
    }
    if projection != Projection::Matrix && lens.perspective && reading.w_scale() != 1.0 {
        invalid!(
            "--projection {projection} takes clip w as the distance, and this matrix is not \
             W-friendly; divide all 16 numbers by {}",
            number(reading.w_scale())
        );
    }
    Ok(reading)
}

pub fn optics(reading: &Reading) -> Optics {
    /// With no far plane, the scene ends at the far/near ratio of the default camera.
    const DEFAULT_RATIO: f64 = 1e5;
    let lens = reading.lens;
    let end_of_scene = (DEFAULT_RATIO * lens.near).min(MAX_LENGTH);
    Optics {
        lens,
        frustum: Frustum::Sides(lens.sides_on_near_plane()),
        near: lens.near,
        far: if lens.far <= MAX_LENGTH { lens.far } else { end_of_scene },
        handedness: reading.handedness,
    }
}

/// Tells the user how the matrix was read.
pub fn notes(reading: &Reading) -> Vec<String> {
    let Reading { order, handedness, clip, lens, .. } = reading;
    let mut notes = vec![format!(
        "--matrix is read as {order}, {handedness}-handed, clip {clip}: near {}, far {}. If that \
         is wrong, set --clip, --handedness or --matrix-order",
        length(lens.near),
        length(lens.far)
    )];
    if let Some(share) = lens.unused_range() {
        notes.push(format!(
            "--matrix leaves {} of the depth range unused, as one made for the other --clip does",
            percent(share)
        ));
    }
    notes
}
