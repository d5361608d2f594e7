//! A cure in words: its name, what to do, and its price.

use super::{Cure, rank};
use crate::commands::check::bias::BiasEffect;
use crate::commands::check::{Change, Question};
use crate::input::Biased;
use crate::projection::{Format, Positions};
use crate::text::show::{counted, listed, number, percent};

pub fn name(changes: &[Change], question: &Question) -> String {
    let names: Vec<_> = changes.iter().map(|&change| name_of(change, question)).collect();
    names.join(" + ")
}

fn name_of(change: Change, question: &Question) -> &'static str {
    let camera = &question.case.camera;
    match change {
        Change::NearPlane(near) if near > camera.near => "raising the near plane",
        Change::NearPlane(_) => "moving the near plane in",
        Change::FarPlane(far) if far < camera.far => "moving the far plane in",
        Change::FarPlane(_) => "moving the far plane out",
        Change::Planes { .. } => "a tighter range",
        Change::ObliquePlane(_) => "moving the oblique plane in",
        Change::CameraRelative => "camera-relative rendering",
        Change::MoveOrigin => "moving the origin",
        Change::LocalVertices => "local vertices",
        Change::SeparateMatrices => "separate matrices",
        Change::ZeroToOneClip => "the 0..1 clip range",
        Change::ReversedZ => "reversed-Z",
        Change::Format(format) if format.unorm_bits().is_some() => "D24",
        Change::Format(_) => "D32F",
        Change::LogDepth => "log depth",
        Change::NoLogDepth => "turning log depth off",
        Change::PullLines(_) => "pulling the lines",
        Change::SplitAt(_) => "splitting the frustum",
        Change::Bias { .. } => "a depth bias",
        Change::FlipBias { .. } => "turning the bias",
        Change::NoBias => "taking the bias off",
        Change::SmallerQuads => "smaller quads",
        Change::Subdivide(_) => "subdividing",
        Change::Gap(_) => "a wider gap",
        Change::CrossingAngle(_) => "a steeper angle",
    }
}

/// What to do, as a sentence without its full stop.
pub fn advice(changes: &[Change], question: &Question) -> String {
    let show = |length| question.lengths().show(length);
    let has_preset = question.camera().settings.preset.is_some();
    let mut things_to_use = Vec::new();
    let mut steps = Vec::new();
    for &change in changes {
        if let Some(own) = question.subject().behaviour().own_advice(change, question) {
            steps.push(own);
            continue;
        }
        match change {
            // An engine that has both turns them on together.
 Change::ZeroToOneClip if has_preset && changes.contains(&Change::ReversedZ) => {}
            Change::CameraRelative | Change::LogDepth | Change::ReversedZ | Change::ZeroToOneClip => {
                things_to_use.push(name_of(change, question));
            }
            Change::Format(format) if format.unorm_bits().is_some() => things_to_use.push("a 24-bit depth buffer"),
            Change::Format(_) => things_to_use.push("a float depth buffer"),
            Change::NearPlane(near) if near > question.case.camera.near => {
                steps.push(format!("raise the near plane to {}", show(near)));
            }
            Change::NearPlane(near) => steps.push(format!("move the near plane in to {}", show(near))),
            Change::FarPlane(far) => steps.push(format!("move the far plane to {}", show(far))),
            Change::Planes { near, far } => steps.push(format!("put the planes at {} and {}", show(near), show(far))),
            Change::ObliquePlane(at) => steps.push(format!("move the clip plane to {} from the eye", show(at))),
            Change::MoveOrigin => steps.push("move the whole scene, so that the camera stays near the origin".to_owned()),
            Change::LocalVertices => steps.push("give the geometry vertices near 0, and put its place on the Earth into its modelMatrix".to_owned()),
            Change::SeparateMatrices => steps.push("apply the view and the projection matrix one after the other".to_owned()),
            Change::SplitAt(split) => steps.push(format!("split the frustum at {}: draw the far part, clear depth, and draw the near part", show(split))),
            Change::NoLogDepth => steps.push("turn log depth off".to_owned()),
            Change::PullLines(pull) => steps.push(format!("move the lines toward the eye by {}", length_of_pull(pull, question))),
            Change::Bias { constant, .. } if question.case.depth.bias_constant.abs() > constant.abs() => steps.push("use a smaller constant in the bias".to_owned()),
            Change::Bias { slope, .. } if question.case.depth.bias_slope.abs() > slope.abs() => steps.push("use a smaller slope factor in the bias".to_owned()),
            Change::CrossingAngle(angle) => steps.push(format!("let the surfaces cross at {}° or more", number(angle))),
            Change::Bias { .. } if question.is_coplanar() => steps.push("give the decal a depth bias".to_owned()),
            Change::Bias { .. } => steps.push("give the nearer surface a depth bias, if it is a decal".to_owned()),
            Change::FlipBias { .. } => steps.push("turn the sign of the bias".to_owned()),
            Change::NoBias => steps.push("take the bias off".to_owned()),
            Change::SmallerQuads => steps.push("cut the surfaces into smaller triangles".to_owned()),
            Change::Subdivide(cell) => steps.push(format!("cut the rear surface into cells of {} or less", show(cell))),
            Change::Gap(gap) => steps.push(format!("move the surfaces {} apart", show(gap))),
        }
    }
    if !things_to_use.is_empty() {
        steps.insert(0, format!("use {}", listed(&things_to_use)));
    }
    steps.join(", and ")
}

fn length_of_pull(pull: f64, question: &Question) -> String {
    let length = pull * question.camera().pixel_size(question.distance);
    if question.camera().lens.perspective {
        format!("{} of their distance", percent(length / question.distance))
    } else {
        question.lengths().rounded_up(length)
    }
}

/// What `cure` costs the user who asked `question`.
pub fn price(cure: &Cure, question: &Question) -> String {
    let has_reversal = cure.changes.contains(&Change::ReversedZ);
    let is_worth_saying = |change: &&Change| !(has_reversal && matches!(change, Change::Format(_)));
    let prices: Vec<_> = (cure.changes.iter().filter(is_worth_saying))
        .map(|&change| price_of(change, cure, question))
        .collect();
    prices.join("; ")
}

fn price_of(change: Change, cure: &Cure, question: &Question) -> String {
    let camera = &question.case.camera;
    let show = |length| question.lengths().show(length);
    let price = match change {
        Change::NearPlane(near) if near <= camera.near => "less precision at every distance",
        Change::NearPlane(near) if near > rank::modest_near(question) => {
            &format!("only if nothing comes within {}", show(near))
        }
        Change::NearPlane(near) => &format!("clips what is nearer than {}", show(near)),
        Change::FarPlane(far) if far < camera.far => &format!("clips what is beyond {}", show(far)),
        Change::FarPlane(_) => "more of the scene to draw",
        Change::Planes { near, far } => {
            &format!("only if all that you draw lies between {} and {}", show(near), show(far))
        }
        Change::ObliquePlane(_) => "it no longer clips where it did",
        Change::CameraRelative => "needs f64 positions on the CPU",
        Change::MoveOrigin => "all objects must move when the camera goes far",
        Change::LocalVertices => "a transform for each piece of geometry",
        Change::SeparateMatrices => "a second multiply for each vertex",
        Change::ZeroToOneClip => "needs clip control",
        Change::ReversedZ if cure.engine.is_some() => "code that reads depth changes",
        Change::ReversedZ => "the depth test and the clear value must flip",
        Change::Format(_) => match question.case.depth.format {
            Format::D16 => "twice the depth memory",
            Format::D24 | Format::D32f => "no more memory, unless you need stencil",
            Format::D24s8 | Format::D32fs8 => "up to twice the depth memory",
        },
        Change::LogDepth => "turns off early-Z and depth bias",
        Change::NoBias => "other surfaces with this material lose it too",
        Change::NoLogDepth => "less precision far away",
        Change::SplitAt(_) => {
            "a second pass, which must overlap the first a little; effects see only its depth"
        }
        Change::PullLines(_) => &hidden_edges(cure.thinnest_wall, question),
        Change::Bias { .. } | Change::FlipBias { .. }
            if question.subject().biased() == Biased::Faces =>
        {
            &hidden_edges(cure.thinnest_wall, question)
        }
        Change::CrossingAngle(_) => "another shape along the line",
        Change::Bias { .. } | Change::FlipBias { .. } => match &cure.bias {
            Some(bias) => &price_of_bias(bias, &cure.question),
            None => "pulls the nearer surface forward",
        },
        Change::SmallerQuads | Change::Subdivide(_) => "more triangles",
        Change::Gap(gap) if rank::is_small_gap(gap, question) => &price_of_gap(cure),
        Change::Gap(_) => &format!("so wide a gap will be seen; {}", price_of_gap(cure)),
    };
    price.to_owned()
}

pub fn hidden_edges(thinnest_wall: Option<f64>, question: &Question) -> String {
    match thinnest_wall {
        Some(wall) => format!(
            "hidden edges show through walls thinner than {}",
            question.lengths().rounded_up(wall)
        ),
        None => "hidden edges can show through walls of any thickness".to_owned(),
    }
}

fn price_of_bias(bias: &BiasEffect, biased: &Question) -> String {
    let show = |length| biased.lengths().to_digits(length, 2);
    let mut price = match biased.case.scene.eye_height {
        Some(_) => format!("lifts it {} here, over anything lower", show(bias.pull)),
        None => format!("pulls it {} forward here", show(bias.pull)),
    };
    if let Some(far) = bias.far.filter(|far| far.pull > 1.5 * bias.pull) {
        price += &format!(", and pulls {} at {}", show(far.pull), show(far.distance));
    }
    price += &match bias.hidden_rows {
        0 => "; with no slope term it can fail at grazing angles".to_owned(),
        rows => format!("; hides {} of pixels of what stands on it", counted(rows, "row")),
    };
    if let Some(nearest) = bias.holds_from {
        price += &format!("; can fail from nearer than {}", show(nearest));
    }
    price
}

fn price_of_gap(cure: &Cure) -> String {
    let question = &cure.question;
    let Some(farthest) = cure.holds_up_to else { return "the gap may show".to_owned() };
    let camera = &question.case.given.camera;
    let depends_on_origin =
        !camera.transform.is_camera_relative() || camera.positions == Positions::F32;
    let origin = if depends_on_origin {
        ", and less far when the scene is farther from the origin"
    } else {
        ""
    };
    let farthest =
        question.lengths().show(question.lengths().round_down(farthest, 2).max(question.distance));
    format!("holds up to {farthest} from the eye{origin}")
}
