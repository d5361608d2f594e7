//! Works out a case's lens, and refuses the combinations that make no sense.

use glam::{DMat4, DVec4};

use super::{Case, Config, Oblique, Scene, settings};
use crate::error::{Result, refuse};
use crate::projection::pasted::{self, Order};
use crate::projection::{Frustum, Lens, Projection, Ray, Stage};
use crate::text::parse::{self, MAX_LENGTH, Parsed};
use crate::text::show::{self, number};

/// The nearest that a perspective near plane may be: its reciprocal still fits in f32.
const MIN_NEAR: f64 = 1e-20;

/// Fills in `case.lens`.
pub fn complete(case: &mut Case, config: &Config, notes: &mut Vec<String>) -> Result<()> {
    let projection = case.projection;
    if projection == Projection::Shader && case.shader.is_none() {
        refuse!("--projection shader needs the GLSL file; give it with --shader FILE");
    }
    case.lens = match config.get("matrix", pasted::numbers)? {
        Some(numbers) => own_lens(case, &numbers, config, notes)?,
        None if projection == Projection::Matrix => {
            refuse!("--projection matrix needs the 16 numbers; give them with --matrix")
        }
        None => built_lens(case, config)?,
    };
    if let Some(oblique) = case.oblique {
        case.lens = oblique_lens(case, oblique)?;
    }
    if projection.stage() != Stage::Matrix {
        check_curve(case)?;
    }
    if !case.lens.perspective && case.scene != Scene::Stack {
        refuse!(
            "--scene {} reaches the horizon, and an orthographic view has none; use --scene stack",
            case.scene
        );
    }
    let matrix = case.projection_matrix().as_mat4();
    if !(matrix * case.pose.view().as_mat4()).is_finite() {
        refuse!(
            "the view-projection matrix of {} overflows f32; move --origin in, or widen the \
             frustum",
            case.name()
        );
    }
    Ok(())
}

fn aspect(text: &str) -> Parsed<f64> {
    let ratio = match text.split_once([':', '/']) {
        Some((width, height)) => parse::number(width)? / parse::number(height)?,
        None => parse::number(text)?,
    };
    parse::within(ratio, 1e-4..=1e4)
}

fn built_lens(case: &Case, config: &Config) -> Result<Lens> {
    let Case { projection, near, far, .. } = *case;
    let perspective = !projection.is_ortho();
    if perspective && near < MIN_NEAR {
        let cause = format!(
            "{} is no use under perspective, which divides by distance; use a near plane above 0, \
             such as 0.1 (the least is {MIN_NEAR:e})",
            number(near)
        );
        return Err(config.blame("near", cause));
    }
    let far_is_idle = projection.is_infinite() && !config.is_changed("far");
    if far - near <= 1e-9 * far.abs().max(1.0 / MAX_LENGTH) && !far_is_idle {
        let (near, far) = (number(near), number(far));
        let cause = format!("far {far} is not beyond near {near}; raise --far or lower --near");
        return Err(config.blame(if config.is_given("far") { "far" } else { "near" }, cause));
    }
    let of_size = f64::from(case.size[0]) / f64::from(case.size[1]);
    let aspect = config.get("aspect", aspect)?.unwrap_or(of_size);
    let sides = case.frustum.sides(perspective, near, aspect);
    let narrowest = (sides[1] - sides[0]).min(sides[3] - sides[2]);
    let widest = sides.iter().fold(0.0, |most: f64, side| most.max(side.abs()));
    if narrowest < 1e-9 * widest || narrowest < MIN_NEAR || (perspective && widest > 1e7) {
        refuse!(
            "the frustum's sides, {}, are too close together or too wide for f32; check \
             --frustum, --near-size and --near",
            show::numbers(&sides)
        );
    }
    let planes = [near, if projection.is_infinite() { f64::INFINITY } else { far }];
    let epsilon = case.epsilon.unwrap_or(0.0);
    Ok(Lens::new(perspective, sides, planes, projection.is_reversed(), epsilon).flipped())
}

/// Reads the user's matrix, and copies what it fixes into the case.
fn own_lens(
    case: &mut Case,
    numbers: &[f64; 16],
    config: &Config,
    notes: &mut Vec<String>,
) -> Result<Lens> {
    let projection = case.projection;
    if projection.stage() == Stage::Matrix && projection != Projection::Matrix {
        refuse!("--matrix and --projection {projection} each give the matrix; drop one of them");
    }
    let mut fixed =
        settings::FROM_MATRIX.iter().filter(|&&k| k != "projection" && k != "handedness");
    if let Some(key) = fixed.find(|key| config.is_given(key)) {
        return Err(config.blame(key, "the numbers of --matrix already fix this; drop one of them"));
    }
    let order = config.get("matrix-order", Order::parse)?;
    let mut readings = pasted::readings(numbers, order).map_err(|e| config.blame("matrix", e))?;
    let any_hand = !config.is_given("handedness");
    readings.retain(|r| r.clip == case.clip && (any_hand || r.handedness == case.pose.handedness));
    let Some(reading) = readings.first() else {
        let cause = "it is not a projection under this --clip and --handedness; `depthbench \
                     matrix --inspect` shows the readings that it has";
        return Err(config.blame("matrix", cause));
    };
    if readings.iter().any(|other| other.order != reading.order) {
        let cause = "it is a projection in either storage order; say which with --matrix-order";
        return Err(config.blame("matrix", cause));
    }
    let lens = reading.lens;
    if lens.near.abs() > MAX_LENGTH || (lens.perspective && lens.near < MIN_NEAR) {
        let cause = format!("its near plane, at {}, is out of range; check it", number(lens.near));
        return Err(config.blame("matrix", cause));
    }
    if projection != Projection::Matrix && lens.perspective && reading.w_scale() != 1.0 {
        refuse!(
            "--projection {projection} takes clip w as the distance, and this matrix is not \
             W-friendly; divide all 16 numbers by {}",
            number(reading.w_scale())
        );
    }
    let note = format!(
        "--matrix is read as {}, {}-handed, clip {}: near {}, far {}. If that is wrong, set \
         --clip, --handedness or --matrix-order",
        reading.order,
        reading.handedness,
        reading.clip,
        show::length(lens.near),
        show::length(lens.far)
    );
    let unused = lens.unused_range().map(|epsilon| {
        format!(
            "--matrix leaves {} of the depth range unused, as one made for the other --clip does",
            show::percent(epsilon)
        )
    });
    for note in [note].into_iter().chain(unused) {
        if !notes.contains(&note) {
            notes.push(note);
        }
    }
    let at_near = if lens.perspective { lens.near } else { 1.0 };
    case.frustum = Frustum::Sides(lens.sides().map(|side| side * at_near));
    case.near = lens.near;
    // With no far plane the scene ends as far from the near plane as it does by default.
    case.far = if lens.far <= MAX_LENGTH { lens.far } else { (1e5 * lens.near).min(MAX_LENGTH) };
    case.pose.handedness = reading.handedness;
    case.matrix = Some(reading.matrix);
    Ok(lens)
}

fn oblique_lens(case: &Case, oblique: Oblique) -> Result<Lens> {
    if case.matrix.is_some() {
        refuse!("an oblique near plane would change your --matrix; build it into the numbers");
    }
    let plane = match oblique {
        Oblique::Tilted { degrees, distance } => {
            let (sin, cos) = degrees.to_radians().sin_cos();
            DVec4::new(0.0, sin, cos, -cos * distance.unwrap_or(case.near))
        }
        Oblique::World(plane) => {
            let forward = case.pose.handedness.forward();
            let to_eye =
                DMat4::from_diagonal(DVec4::new(1.0, 1.0, forward, 1.0)) * case.pose.view();
            to_eye.inverse().transpose() * plane
        }
    };
    if case.lens.perspective && plane.w > -MIN_NEAR {
        refuse!(
            "the eye is on the kept side of the oblique plane, or on the plane; negate \
             --oblique-plane, or use an --oblique-distance above 0"
        );
    }
    let faces_forward = case.lens.perspective || plane.z > 1e-9 * plane.truncate().length();
    match case.lens.with_near_plane(plane).filter(|_| faces_forward) {
        // A plane square to the axis is an ordinary near plane in a new place.
        Some(mut lens) if !lens.is_oblique() => {
            lens.near = Ray::AXIS.meets(plane.truncate(), -plane.w);
            Ok(lens)
        }
        Some(lens) => Ok(lens),
        None => refuse!(
            "the oblique plane keeps none of the frustum, or faces the eye; move it nearer than \
             --far, or turn it"
        ),
    }
}

/// What a depth curve needs of the matrix under it.
fn check_curve(case: &Case) -> Result<()> {
    let (projection, lens) = (case.projection, &case.lens);
    if !lens.perspective {
        refuse!(
            "--projection {projection} takes the distance from clip w, which is always 1 under an \
             orthographic matrix; use a perspective matrix, or drop --projection"
        );
    }
    if case.oblique.is_some() || lens.is_oblique() {
        refuse!(
            "an oblique near plane works by bending the matrix's depth, which {projection} \
             replaces; use --projection standard, reversed, infinite or reversed-infinite"
        );
    }
    if lens.far > MAX_LENGTH || lens.reversed {
        refuse!(
            "--projection {projection} needs a standard matrix with a far plane under it, and \
             this one is reversed or infinite; give another --matrix"
        );
    }
    if case.conservative && case.bias.is_on() {
        refuse!(
            "a depth bias would move the bound that --conservative promises, and written depth \
             ignores a bias anyway; drop one of them"
        );
    }
    let largest = match projection {
        Projection::LogRatio => lens.far / lens.near,
        _ => lens.far * case.log_c.unwrap_or(1.0),
    };
    if largest > 1e37 {
        refuse!(
            "{projection} would take the logarithm of {}, which overflows f32; lower --far or \
             --log-c, or raise --near",
            number(largest)
        );
    }
    Ok(())
}
