//! A camera from the user's own projection matrix.

use glam::{DMat4, DVec4};

use super::optics::Optics;
use crate::engine::Backend;
use crate::input::paste::{
    self, Diagnosis, Doubt, Misfit, PastedMatrix, Reading, StorageOrder, diagnose, readings,
};
use crate::input::settings::{CameraSettings, Invalid, Key, invalid};
use crate::projection::{Clip, Frustum, Lens, MIN_NEAR, Projection, Stage};
use crate::text::parse::MAX_LENGTH;
use crate::text::show::{number, percent};
use crate::text::units::{Lengths, Unit};

/// The user's matrix as the vertex shader gets it, in metres.
#[derive(Clone, Debug)]
pub struct OwnMatrix {
    pub reading: Reading,
    /// Tells the user how it was understood.
    pub notes: Vec<String>,
}

impl OwnMatrix {
    /// Takes the one way to read `pasted` that fits the other settings.
    pub fn new(pasted: &PastedMatrix, settings: &CameraSettings) -> Result<Self, Invalid> {
        check_other_settings(settings)?;
        let mut notes: Vec<_> = pasted.note().into_iter().collect();
        let all = match readings(&pasted.numbers, settings.matrix_order) {
            Ok(all) => all,
            Err(fault) => contained_projection(pasted, settings, &mut notes).ok_or_else(|| {
                Invalid::at(
                    Key::Matrix,
                    paste::explain(&pasted.numbers, settings.matrix_order, fault),
                )
            })?,
        };
        let (shown, is_converted) = choose(all, settings)?;
        let profile = settings.matrix_profile();
        let unit = settings.matrix_unit();
        let mut reading = shown.in_metres(unit.to_metres(1.0));
        if is_converted {
            // A curve needs the standard matrix under it.
            reading = converted(reading, settings.clip, settings.projection == Projection::Matrix);
        }
        check_reading(&reading, settings.projection)?;

        let lengths = Lengths(settings.unit);
        let lens = reading.lens;
        let engine = profile.map_or("the engine", |profile| profile.title);
        let mut how = format!("{}, {}-handed, clip {}", shown.order, shown.handedness, shown.clip);
        if shown.lens.reversed {
            how += ", reversed-Z";
        }
        if unit != Unit::Metre {
            how += &format!(", in {unit}");
        }
        if is_converted {
            let reversed = if lens.reversed { "reversed-Z with " } else { "" };
            how += &format!(", which {engine} renders as {reversed}clip {}", reading.clip);
        }
        notes.push(format!(
            "--matrix is read as {how}: near {}, far {}. If that is wrong, set --clip, \
             --handedness or --matrix-order",
            lengths.show(lens.near),
            lengths.show(lens.far)
        ));
        if let Some(note) = shown.note_on_negative_clip(lengths, unit.to_metres(1.0)) {
            notes.push(note);
        } else if let Some(share) = lens.unused_range() {
            notes.push(format!(
                "--matrix leaves {} of the depth range unused, as one made for the other --clip does",
                percent(share)
            ));
        }
        // A reversed matrix gives its far plane in entries of their own, so a short one is no sign.
        if let Some(doubt) = Doubt::of(pasted, &shown).filter(|_| shown.lens.far.is_finite()) {
            notes.push(doubt.in_metres(unit.to_metres(1.0)).text(lengths));
        }
        Ok(Self { reading, notes })
    }

    pub fn optics(&self) -> Optics {
        /// With no far plane, the scene ends at the far/near ratio of the default camera.
        const DEFAULT_RATIO: f64 = 1e5;
        let lens = self.reading.lens;
        let end_of_scene = (DEFAULT_RATIO * lens.near).min(MAX_LENGTH);
        Optics {
            lens,
            frustum: Frustum::Sides(lens.sides_on_near_plane()),
            near: lens.near,
            far: if lens.far <= MAX_LENGTH { lens.far } else { end_of_scene },
            handedness: self.reading.handedness,
        }
    }
}

fn check_other_settings(settings: &CameraSettings) -> Result<(), Invalid> {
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
    Ok(())
}

/// The readings of the projection in a view-projection, or in a matrix that does not look along z.
fn contained_projection(
    pasted: &PastedMatrix,
    settings: &CameraSettings,
    notes: &mut Vec<String>,
) -> Option<Vec<Reading>> {
    let diagnosis = diagnose(&pasted.numbers, settings.matrix_order)?;
    let Diagnosis {
        misfit: Misfit::OtherAxes { .. } | Misfit::ViewProjection { .. },
        projection: Some(turned),
        order,
    } = diagnosis
    else {
        return None;
    };
    let advice = match diagnosis.misfit {
        Misfit::ViewProjection { eye: None, .. } => {
            "; it does not hold the eye, so distances count from the world's origin"
        }
        _ => "",
    };
    notes.push(format!("--matrix: {}{advice}", diagnosis.text()));
    let all = readings(&turned.to_cols_array(), Some(StorageOrder::ColumnMajor)).ok()?;
    Some(all.into_iter().map(|reading| Reading { order, ..reading }).collect())
}

/// The reading as the user's engine shows it, and whether the engine converts that for the GPU.
fn choose(mut all: Vec<Reading>, settings: &CameraSettings) -> Result<(Reading, bool), Invalid> {
    let profile = settings.matrix_profile();
    let of_engine = profile
        .map(|profile| profile.handedness)
        .filter(|h| all.iter().any(|r| r.handedness == *h));
    let handedness = settings.handedness.or(of_engine);
    all.retain(|reading| handedness.is_none_or(|handedness| handedness == reading.handedness));

    // A matrix that is reversed already comes from a shader or a frame capture, and stays as it is.
    let is_reversed = all.first().is_some_and(|reading| reading.lens.reversed);
    let backend = profile.and_then(|profile| profile.backend(settings.platform, settings.api));
    let reverses =
        |backend: &Backend| backend.projection.is_reversed() && backend.clip == settings.clip;
    let is_converted = profile.is_some_and(|profile| profile.hides_reversal)
        && backend.is_some_and(reverses)
        && !is_reversed;
    // On OpenGL, an engine that is made for 0..1 keeps its matrix, and moves clip z in the shader.
    let is_made_for = |clip| all.iter().any(|r| r.clip == clip && r.lens.unused_range().is_none());
    let is_moved = profile.is_some_and(|profile| profile.backends[0].clip == Clip::ZeroToOne)
        && settings.clip == Clip::NegativeOneToOne
        && is_made_for(Clip::ZeroToOne)
        && !is_made_for(Clip::NegativeOneToOne);
    let clip = match profile.and_then(|profile| profile.reversed_clip) {
        _ if is_converted => Clip::NegativeOneToOne,
        _ if is_moved => Clip::ZeroToOne,
        Some(clip) if is_reversed => clip,
        _ => settings.clip,
    };
    all.retain(|reading| reading.clip == clip);
    let Some(&reading) = all.first() else {
        invalid!(
            at Key::Matrix,
            "it is not a projection under this --clip and --handedness; `depthbench matrix \
             --inspect` shows the readings that it has"
        );
    };
    if all.iter().any(|other| other.order != reading.order) {
        invalid!(
            at Key::Matrix,
            "it is a projection in either storage order; say which with --matrix-order"
        );
    }
    Ok((reading, is_converted || is_moved))
}

/// What an engine does to an OpenGL-style matrix: it negates clip z for reversed-Z, and for the range
/// 0..1 takes (z + w) / 2. A matrix for 0..1 is only moved to -1..1.
fn converted(reading: Reading, clip: Clip, reversed: bool) -> Reading {
    let sign = if reversed { -1.0 } else { 1.0 };
    let [z, w] = match [reading.clip, clip] {
        [Clip::ZeroToOne, _] => [2.0, -1.0],
        [_, Clip::ZeroToOne] => [0.5 * sign, 0.5],
        _ => [sign, 0.0],
    };
    let correction =
        DMat4::from_cols(DVec4::X, DVec4::Y, DVec4::Z * z, DVec4::new(0.0, 0.0, w, 1.0));
    let matrix = correction * reading.matrix;
    let lens = Lens::from_matrix(matrix, clip, reading.handedness);
    lens.map_or(reading, |lens| Reading { matrix, clip, lens, ..reading })
}

fn check_reading(reading: &Reading, projection: Projection) -> Result<(), Invalid> {
    let lens = reading.lens;
    if lens.near.abs() > MAX_LENGTH || (lens.perspective && lens.near < MIN_NEAR) {
        invalid!(
            at Key::Matrix,
            "its near plane, at {} m, is out of range; check the numbers",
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
    Ok(())
}
