//! Asks the engine of a preset how it makes some changes.

use super::words;
use crate::commands::check::bias::toward_the_eye;
use crate::commands::check::{Change, Question};
use crate::engine::{Adjustment, Context, EngineSetting};
use crate::projection::Ray;

/// The power of reversed depth that moves a line by `pull` pixel sizes or more, wherever it is judged.
fn exponent_of_pull(question: &Question, pull: f64) -> f64 {
    let camera = question.camera();
    let at = |z: f64| {
        let [before, after] =
            [z, z - pull * camera.pixel_size(z)].map(|z| camera.encode(&Ray::AXIS, z));
        after.ln() / before.ln()
    };
    at(question.distance).min(at(question.nearest_covered())).max(0.0)
}

/// How the engine of the preset makes `changes`, which lead from one question to the other.
pub fn of(before: &Question, changes: &[Change], after: &Question) -> Option<EngineSetting> {
    let (engine, context) = after.case.engine_context()?;
    let depth = after.depth();

    let sign = toward_the_eye(after.camera().is_reversed());
    let mut adjustments = Vec::new();
    let mut scene_changes = Vec::new();
    for &change in changes {
        let mut adjust = |adjustment| adjustments.push(adjustment);

        match change {
            Change::NearPlane(near) => adjust(Adjustment::Planes { near: Some(near), far: None }),
            Change::FarPlane(far) => adjust(Adjustment::Planes { near: None, far: Some(far) }),
            Change::Planes { near, far } => {
                adjust(Adjustment::Planes { near: Some(near), far: Some(far) })
            }
            Change::Bias { .. } | Change::FlipBias { .. } | Change::NoBias => {
                adjust(Adjustment::Bias {
                    constant: sign * depth.bias_constant + 0.0,
                    slope: sign * depth.bias_slope + 0.0,
                })
            }
            Change::LogDepth => adjust(Adjustment::LogDepth),
            Change::NoLogDepth => adjust(Adjustment::NoLogDepth),
            Change::PullLines(pull) => {
                adjust(Adjustment::PullLines { exponent: exponent_of_pull(after, pull) })
            }
            Change::SplitAt(at) => {
                let camera = after.camera();
                let near_part = [camera.near, camera.end_that_closes_seam(depth.format, at)];
                adjust(Adjustment::Split { near_part, far_part: [at, camera.far] });
            }
            Change::ReversedZ => adjust(Adjustment::ReversedZ),
            Change::ZeroToOneClip => adjust(Adjustment::ZeroToOneClip),
            Change::Format(format) => adjust(Adjustment::Format(format)),
            Change::CameraRelative => adjust(Adjustment::CameraRelative),
            Change::SeparateMatrices => adjust(Adjustment::SeparateMatrices),
            Change::Subdivide(_)
            | Change::MoveOrigin
            | Change::LocalVertices
            | Change::SmallerQuads
            | Change::Gap(_)
            | Change::CrossingAngle(_)
            | Change::ObliquePlane(_) => scene_changes.push(words::advice(&[change], before)),
        }
    }
    let context = Context {
        adjustments,
        scene_changes,
        was_reversed: before.camera().is_reversed(),
        had_log_depth: before.camera().curve.is_some(),
        ..context
    };
    Some(EngineSetting::new(engine, &context))
}
