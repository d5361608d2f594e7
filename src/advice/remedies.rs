//! Each remedy as the flags that apply it to a case, and its price. Nothing is rendered here.

use super::gauge::Changes;
use crate::config::{Bias, Case, Oblique, settings};
use crate::projection::{Clip, Format, Frustum, Projection, Stage, Transform};
use crate::text::show::{length, number, numbers, round_to};

/// Something to try.
#[derive(Clone, Debug)]
pub struct Remedy {
    pub name: String,
    pub changes: Changes,
    pub price: String,
}

impl Remedy {
    pub fn new(name: impl Into<String>, changes: Changes, price: impl Into<String>) -> Self {
        Self { name: name.into(), changes, price: price.into() }
    }

    /// All of `parts` at once. Of a repeated flag the last wins, so only that one is kept.
    pub fn together(parts: &[&Self]) -> Self {
        let join = |text: fn(&Self) -> &str, with| {
            parts.iter().map(|part| text(part)).collect::<Vec<_>>().join(with)
        };
        let mut changes = Changes::new();
        for change in parts.iter().flat_map(|part| &part.changes) {
            changes.retain(|earlier| earlier.0 != change.0);
            changes.push(change.clone());
        }
        Self::new(join(|part| &part.name, " + "), changes, join(|part| &part.price, "; "))
    }
}

/// `changes` as they must be typed. If they touch what a user's own matrix fixes, the matrix is
/// first replaced by the flags that build its like.
pub fn applicable(case: &Case, changes: &Changes) -> Changes {
    let mut changes = changes.clone();
    changes.retain(|(key, value)| {
        (*key, value.as_str()) != ("bias-slope", "0") || case.bias.slope != 0.0
    });
    let touched =
        changes.iter().any(|(key, _)| *key == "clip" || settings::FROM_MATRIX.contains(key));
    let (Some(_), Frustum::Sides(sides), true) = (case.matrix, case.frustum, touched) else {
        return changes;
    };
    let lens = &case.lens;
    let projection = match case.projection {
        Projection::Matrix => {
            Projection::of_matrix(!lens.perspective, lens.reversed, lens.far.is_infinite())
        }
        curve => curve,
    };
    let mut rebuilt = vec![
        ("matrix", "none".to_owned()),
        ("projection", projection.to_string()),
        ("handedness", case.pose.handedness.to_string()),
        ("near", number(round_to(case.near, 6))),
        ("far", number(round_to(case.far, 6))),
        ("frustum", numbers(&sides.map(|side| round_to(side, 6)))),
    ];
    // Moving to the clip range that a matrix was made for gives it its whole depth range back.
    let undone = lens.unused_range().is_some() && changes.iter().any(|change| change.0 == "clip");
    let epsilon = lens.epsilon().filter(|epsilon| *epsilon > 0.0 && !undone);
    rebuilt.extend(epsilon.map(|epsilon| ("epsilon", number(round_to(epsilon, 6)))));
    rebuilt.retain(|(key, _)| changes.iter().all(|change| change.0 != *key));
    [rebuilt, changes].concat()
}

/// The same view from the origin.
pub fn at_origin(case: &Case) -> Changes {
    let mut changes =
        vec![("origin", "0,0,0".to_owned()), ("look", numbers(&case.pose.look.to_array()))];
    if let Some(Oblique::World(plane)) = case.oblique {
        let moved = plane.truncate().extend(plane.dot(case.pose.eye.extend(1.0)));
        changes.push(("oblique-plane", numbers(&moved.to_array())));
    }
    changes
}

/// The near plane at `near`, with the same field of view.
pub fn near_at(case: &Case, near: f64) -> Changes {
    let mut changes = vec![("near", number(near))];
    if let (Frustum::Sides(sides), true) = (case.frustum, case.lens.perspective) {
        changes.push(("frustum", numbers(&sides.map(|side| round_to(side * near / case.near, 6)))));
    }
    if case.far <= near {
        changes.push(("far", number(round_to(10.0 * near, 2))));
    }
    changes
}

pub fn near(case: &Case, near: f64) -> Remedy {
    let (name, price) = match near > case.near {
        true => ("raising the near plane", format!("clips what is nearer than {}", length(near))),
        false => ("moving the near plane in", "less precision at every distance".to_owned()),
    };
    Remedy::new(name, near_at(case, near), price)
}

/// An oblique near plane, moved to cross the view axis at `distance`.
pub fn oblique(case: &Case, distance: f64) -> Remedy {
    let change = match case.oblique {
        Some(Oblique::World(plane)) => {
            let crossing = case.pose.eye + case.pose.look.normalize() * distance;
            let moved = plane.truncate().extend(-plane.truncate().dot(crossing));
            ("oblique-plane", numbers(&moved.to_array()))
        }
        _ => ("oblique-distance", number(distance)),
    };
    Remedy::new("moving the oblique plane in", vec![change], "it no longer clips where it did")
}

pub fn far(case: &Case, far: f64) -> Remedy {
    let (name, price) = match far < case.far {
        true => ("moving the far plane in", format!("clips what is beyond {}", length(far))),
        false => ("moving the far plane out", "more of the scene to draw".to_owned()),
    };
    Remedy::new(name, vec![("far", number(far))], price)
}

pub fn range([near, far]: [f64; 2]) -> Remedy {
    let changes = vec![("near", number(near)), ("far", number(far))];
    Remedy::new(
        "a tighter range",
        changes,
        format!("clips what is outside {} to {}", length(near), length(far)),
    )
}

pub fn camera_relative(case: &Case) -> Option<Remedy> {
    let changes =
        vec![("transform", Transform::new(true, case.transform.is_separate()).to_string())];
    (case.pose.eye != glam::DVec3::ZERO && !case.transform.is_camera_relative())
        .then(|| Remedy::new("camera-relative rendering", changes, "f64 positions on the CPU"))
}

pub fn separate(case: &Case) -> Option<Remedy> {
    let changes =
        vec![("transform", Transform::new(case.transform.is_camera_relative(), true).to_string())];
    (!case.transform.is_separate())
        .then(|| Remedy::new("separate matrices", changes, "a second multiply for each vertex"))
}

pub fn clip_range(case: &Case) -> Option<Remedy> {
    let changes = vec![("clip", Clip::ZeroToOne.to_string())];
    (case.clip != Clip::ZeroToOne).then(|| {
        Remedy::new("the 0..1 clip range", changes, "needs clip control in OpenGL and WebGL")
    })
}

/// Another projection, without the settings that belong to the present one.
fn projected(case: &Case, projection: Projection, far: Option<f64>) -> Changes {
    let mut changes = vec![("projection", projection.to_string())];
    changes.extend(case.shader.as_ref().map(|_| ("shader", "none".to_owned())));
    changes.extend(case.conservative.then(|| ("conservative", "false".to_owned())));
    changes.extend(far.map(|far| ("far", number(far))));
    changes
}

pub fn reversed(case: &Case) -> Option<Remedy> {
    let lens = &case.lens;
    let changes = projected(
        case,
        Projection::of_matrix(!lens.perspective, true, lens.far.is_infinite()),
        None,
    );
    (!lens.reversed).then(|| {
        Remedy::new("reversed-Z", changes, "flip the depth test, the clear value and depth readers")
    })
}

pub fn d24(case: &Case) -> Option<Remedy> {
    (case.format == Format::D16)
        .then(|| Remedy::new("D24", vec![("format", "d24".to_owned())], "twice the depth memory"))
}

pub fn float(case: &Case) -> Option<Remedy> {
    let (format, price) = match case.format {
        Format::D16 => (Format::D32f, "twice the depth memory"),
        Format::D24 => (Format::D32f, "no more memory, unless you need stencil"),
        Format::D24s8 => (Format::D32fs8, "up to twice the depth memory"),
        Format::D32f | Format::D32fs8 => return None,
    };
    Some(Remedy::new("D32F", vec![("format", format.to_string())], price))
}

/// The case's own bias with its sign turned, if it pushes the nearer surface away.
pub fn turned_bias(case: &Case, reversed: bool) -> Option<Remedy> {
    let Bias { constant, slope, clamp } = case.bias;
    let toward = if reversed { 1.0 } else { -1.0 };
    let parts = [("bias-constant", constant), ("bias-slope", slope), ("bias-clamp", clamp)];
    let changes = parts
        .iter()
        .filter(|part| part.1 * toward < 0.0)
        .map(|(key, value)| (*key, number(-value)));
    (constant * toward < 0.0 || slope * toward < 0.0)
        .then(|| Remedy::new("turning the bias", changes.collect(), ""))
}

pub fn tessellated(case: &Case) -> Option<Remedy> {
    case.has_large_quads().then(|| {
        Remedy::new("smaller quads", vec![("quad-size", "16".to_owned())], "more triangles")
    })
}

/// A bias toward the eye.
pub fn bias(constant: f64, slope: f64, reversed: bool) -> Remedy {
    let sign = if reversed { 1.0 } else { -1.0 };
    let changes =
        vec![("bias-constant", number(sign * constant)), ("bias-slope", number(sign * slope))];
    Remedy::new("a depth bias", changes, "")
}

/// Log depth needs a far plane, which goes beyond `distance` if there is none.
pub fn log(case: &Case, distance: f64) -> Option<Remedy> {
    let far = (case.lens.far.is_infinite() && case.far < 2.0 * distance)
        .then(|| round_to(10.0 * distance, 1));
    let price = "writes fragment depth, which turns off early-Z and depth bias";
    (case.lens.perspective && case.projection.stage() != Stage::Fragment)
        .then(|| Remedy::new("log depth", projected(case, Projection::Log, far), price))
}
