//! Multiplies the lists of a config into cases.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use glam::{DVec3, DVec4};

use super::{Bias, Case, Compare, Config, Oblique, Scene, UserShader, limits, optics};
use crate::error::{Result, refuse};
use crate::projection::{Clip, Format, Frustum, Handedness, Lens, Pose, Projection, Transform};
use crate::text::parse::{self, Parsed};
use crate::text::{decode, show};

/// The side in pixels of a quad unless `--quad-size` says otherwise: it just covers the 4x4
/// pixels that are judged.
const QUAD_SIZE: f64 = 6.0;

struct Sweep<'a> {
    config: &'a Config,
    cases: Vec<Case>,
}

impl Sweep<'_> {
    /// Replaces each case by one for every value of `key`. Earlier axes vary more slowly.
    fn axis<T: Copy + PartialEq>(
        &mut self,
        key: &str,
        item: impl Fn(&str) -> Parsed<T>,
        set: impl Fn(&mut Case, T),
    ) -> Result<()> {
        let values = self.config.list(key, item)?;
        let total = self.cases.len() * values.len();
        if total > limits::CASES {
            let cause = format!(
                "this list takes the sweep to {total} cases, and the limit is {}; shorten a list, \
                 or split the run",
                limits::CASES
            );
            return Err(self.config.blame(key, cause));
        }
        if !values.is_empty() {
            let vary = |case: &Case, &value| {
                let mut case = case.clone();
                set(&mut case, value);
                case
            };
            let cases = self.cases.iter().flat_map(|c| values.iter().map(move |v| vary(c, v)));
            self.cases = cases.collect();
        }
        Ok(())
    }
}

/// The cases of `config`, each valid and no two alike. Remarks for the user go to `notes`.
pub fn cases(config: &Config, notes: &mut Vec<String>) -> Result<Vec<Case>> {
    let number =
        |low: f64, high: f64| move |text: &str| parse::within(parse::number(text)?, low..=high);
    let angle =
        |low: f64, high: f64| move |text: &str| parse::within(parse::angle(text)?, low..=high);
    let size = |text: &str| parse::pair(text, |side| parse::count(side, 16..=limits::SIDE));
    let layers = |text: &str| parse::count(text, 2..=limits::LAYERS);

    let mut s = Sweep { config, cases: vec![base(config)?] };
    s.axis("projection", Projection::parse, |c, v| c.projection = v)?;
    s.axis("format", Format::parse, |c, v| c.format = v)?;
    s.axis("near", parse::length, |c, v| c.near = v)?;
    s.axis("far", far, |c, v| c.far = v)?;
    s.axis("clip", Clip::parse, |c, v| c.clip = v)?;
    s.axis("compare", Compare::parse, |c, v| c.compare = v)?;
    s.axis("log-c", number(1e-12, 1e12), |c, v| c.log_c = Some(v))?;
    s.axis("epsilon", number(0.0, 0.5), |c, v| c.epsilon = Some(v))?;
    s.axis("hybrid-threshold", parse::positive_length, |c, v| c.hybrid_threshold = Some(v))?;
    s.axis("conservative", parse::switch, |c, v| c.conservative = v)?;
    s.axis("bias-constant", number(-1e9, 1e9), |c, v| c.bias.constant = v)?;
    s.axis("bias-slope", number(-1e6, 1e6), |c, v| c.bias.slope = v)?;
    s.axis("bias-clamp", number(-1.0, 1.0), |c, v| c.bias.clamp = v)?;
    s.axis("msaa", samples, |c, v| c.msaa = v)?;
    s.axis("fov", angle(0.001, 179.0), |c, v| c.frustum = Frustum::Vertical(v))?;
    s.axis("fov-x", angle(0.001, 179.0), |c, v| c.frustum = Frustum::Horizontal(v))?;
    s.axis("ortho-height", parse::positive_length, |c, v| {
        if c.projection.is_ortho() && !matches!(c.frustum, Frustum::Sides(_)) {
            c.frustum = Frustum::Height(v);
        }
    })?;
    s.axis("size", size, |c, v| c.size = v)?;
    s.axis("handedness", Handedness::parse, |c, v| c.pose.handedness = v)?;
    s.axis("transform", Transform::parse, |c, v| c.transform = v)?;
    let distance = config.get("oblique-distance", parse::length)?;
    s.axis("oblique", angle(-89.0, 89.0), |c, degrees| {
        c.oblique = Some(Oblique::Tilted { degrees, distance });
    })?;
    s.axis("scene", Scene::parse, |c, v| c.scene = v)?;
    s.axis("tilt", angle(0.0, 90.0), |c, v| c.tilt = v)?;
    s.axis("quad-size", number(2.0, 1e6), |c, v| c.quad_size = Some(v))?;
    s.axis("layers", layers, |c, v| c.layers = v)?;

    let mut cases = s.cases;
    for case in &mut cases {
        drop_inert(case);
        optics::complete(case, config, notes)?;
    }
    let mut seen = HashSet::new();
    cases.retain(|case| seen.insert(format!("{case:?}")));
    check_unused(&cases, config, notes)?;
    Ok(cases)
}

/// The case that the axes start from, with the settings that take no list.
fn base(config: &Config) -> Result<Case> {
    let plane = config.get("oblique-plane", |text| parse::tuple::<4>(text, parse::length))?;
    let shader = config.text("shader").map(|path| -> Result<_> {
        let source = decode::read(Path::new(path), limits::FILE_BYTES)?;
        Ok(Arc::new(UserShader { path: path.to_owned(), source }))
    });
    let shader = shader.transpose()?;
    let near_size = config.get("near-size", |text| parse::pair(text, parse::positive_length))?;
    let sides = match near_size {
        Some([width, height]) => Some([-width, width, -height, height].map(|side| side / 2.0)),
        None => config.get("frustum", sides)?,
    };
    Ok(Case {
        projection: if shader.is_some() { Projection::Shader } else { Projection::Matrix },
        format: Format::D32f,
        near: 0.0,
        far: 0.0,
        frustum: sides.map_or(Frustum::Vertical(0.0), Frustum::Sides),
        size: [0; 2],
        clip: Clip::ZeroToOne,
        transform: Transform::Precomposed,
        compare: Compare::Strict,
        pose: pose(config)?,
        log_c: None,
        epsilon: None,
        hybrid_threshold: None,
        conservative: false,
        oblique: plane.map(|plane| Oblique::World(DVec4::from_array(plane))),
        matrix: None,
        shader,
        scene: Scene::Stack,
        tilt: 0.0,
        quad_size: None,
        layers: 2,
        bias: Bias::default(),
        msaa: 1,
        // Replaced by `optics::complete`.
        lens: Lens::new(false, [-1.0, 1.0, -1.0, 1.0], [0.0, 1.0], false, 0.0),
    })
}

fn pose(config: &Config) -> Result<Pose> {
    let vector = |key| config.get(key, |text| parse::tuple(text, parse::length).map(DVec3::from));
    let eye = vector("origin")?.unwrap_or_default();
    let (key, look) = match vector("look-at")? {
        Some(target) => ("look-at", target - eye),
        None => ("look", vector("look")?.unwrap_or_default()),
    };
    if look.length() < 1.0 / parse::MAX_LENGTH {
        return Err(config.blame(key, "the eye would look along 0,0,0; give a direction"));
    }
    let apart = |up: DVec3| look.normalize().cross(up.normalize_or_zero()).length() > 1e-6;
    let up = vector("up")?.unwrap_or(if apart(DVec3::Y) { DVec3::Y } else { DVec3::Z });
    if !apart(up) {
        let up = show::numbers(&up.to_array());
        return Err(
            config.blame("up", format!("{up} is zero or along the view axis; give another"))
        );
    }
    Ok(Pose { eye, look, up, handedness: Handedness::Right })
}

fn far(text: &str) -> Parsed<f64> {
    if text.parse::<f64>() == Ok(f64::INFINITY) {
        return Err(format!(
            "{} is not a finite number; for no far plane use --projection infinite or \
             reversed-infinite",
            show::quoted(text)
        ));
    }
    parse::length(text)
}

fn samples(text: &str) -> Parsed<u32> {
    match parse::count(text.trim_end_matches(['x', 'X']), 1..=16)? {
        count if count.is_power_of_two() => Ok(count),
        count => Err(format!("{count} is not a sample count; use 1, 2, 4, 8 or 16")),
    }
}

fn sides(text: &str) -> Parsed<[f64; 4]> {
    match parse::tuple(text, parse::length)? {
        sides @ [left, right, bottom, top] if left < right && bottom < top => Ok(sides),
        _ => Err(format!("{} needs left < right and bottom < top", show::quoted(text))),
    }
}

/// Clears the parameters that have no effect on this case.
fn drop_inert(case: &mut Case) {
    use Projection::{Log, LogHybrid, LogVertex};
    let projection = case.projection;
    case.log_c = case.log_c.filter(|_| matches!(projection, Log | LogVertex | LogHybrid));
    case.epsilon = case.epsilon.filter(|_| projection.is_infinite());
    case.hybrid_threshold = case.hybrid_threshold.filter(|_| projection == LogHybrid);
    case.conservative &= projection.writes_depth();
    case.shader = case.shader.take().filter(|_| projection == Projection::Shader);
    match case.scene {
        Scene::Stack => case.quad_size = case.quad_size.or(Some(QUAD_SIZE)),
        Scene::Ground => case.tilt = 90.0,
        Scene::Sky => (case.tilt, case.quad_size) = (0.0, case.quad_size.or(Some(QUAD_SIZE))),
    }
}

/// Refuses, or remarks on, a setting that the user gave and that no case uses.
fn check_unused(cases: &[Case], config: &Config, notes: &mut Vec<String>) -> Result<()> {
    let unused = |key, used: fn(&Case) -> bool| config.is_changed(key) && !cases.iter().any(used);
    if config.list("conservative", parse::switch)? == [true]
        && unused("conservative", |c| c.conservative)
    {
        refuse!(
            "--conservative is a promise about depth written by the fragment shader, and none of \
             these projections writes it; use log, log-hybrid, log-ratio, log-offset or linear"
        );
    }
    if unused("shader", |c| c.shader.is_some()) {
        refuse!("--shader replaces the projection; drop --projection, or add `shader` to its list");
    }
    if unused("ortho-height", |c| matches!(c.frustum, Frustum::Height(_))) {
        refuse!(
            "--ortho-height is for --projection ortho or reversed-ortho, without --frustum or \
             --near-size; other projections, log depth among them, need perspective"
        );
    }
    if unused("oblique-distance", |c| matches!(c.oblique, Some(Oblique::Tilted { .. }))) {
        refuse!("--oblique-distance places the plane that --oblique tilts; give --oblique too");
    }
    let like_radians = |case: &&Case| {
        matches!(case.frustum,
        Frustum::Vertical(fov) | Frustum::Horizontal(fov) if (0.3..3.0).contains(&fov)
        && fov.fract() != 0.0)
    };
    notes.extend(
        cases
            .iter()
            .find(like_radians)
            .map(|_| "the field of view is taken in degrees; for radians write 0.8rad".to_owned()),
    );
    let idle = [
        unused("log-c", |c| c.log_c.is_some()).then_some("log-c"),
        unused("epsilon", |c| c.epsilon.is_some()).then_some("epsilon"),
        unused("hybrid-threshold", |c| c.hybrid_threshold.is_some()).then_some("hybrid-threshold"),
        unused("fov", |c| c.lens.perspective).then_some("fov"),
        unused("fov-x", |c| c.lens.perspective).then_some("fov-x"),
        unused("tilt", |c| c.scene == Scene::Stack).then_some("tilt"),
        unused("bias-clamp", |c| c.bias.is_on()).then_some("bias-clamp"),
    ];
    notes.extend(idle.iter().flatten().map(|key| format!("--{key} has no effect on these cases")));
    Ok(())
}
