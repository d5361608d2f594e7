//! A frustum that is split into parts. Each part has its own matrix and its own clear of depth.

use std::ops::Range;

use super::Camera;
use crate::common::limits;
use crate::input::settings::{Invalid, Key, invalid};
use crate::projection::{Curve, Format, Lens};
use crate::text::parse::spaced;
use crate::text::show::{listed, round_to};

/// An engine culls by loose bounds, so it draws a face in each part that the face comes within this
/// share of its distance of.
const CULLING_MARGIN: f64 = 0.01;
/// The seam of a split is taken to reach this share of its distance each way.
const SEAM_SHARE: f64 = 0.005;

/// One part of a split frustum.
#[derive(Clone, Debug)]
pub struct FrustumPart {
    pub near: f64,
    /// Infinite in the last part of an infinite projection.
    pub far: f64,
    /// The curve of the whole camera, or a user's shader as it is sampled between these planes.
    pub curve: Option<Curve>,
}

/// The parts that the settings of `camera` ask for, the nearest first. Empty if it has only one.
pub(super) fn parts(camera: &Camera) -> Result<Vec<FrustumPart>, Invalid> {
    let settings = &camera.settings;
    let mut overlap = 0.0;
    let splits = match (&settings.split_at, settings.frusta) {
        (Some(splits), _) => checked(camera, Key::SplitAt, splits.clone())?,
        (None, Some(count)) => {
            // Orthographic depth is as precise at every distance, so its parts have equal lengths.
            let planes = spaced(camera.near, camera.far, count + 1, !camera.lens.perspective);
            checked(camera, Key::Frusta, planes[1..count as usize].to_vec())?
        }
        (None, None) => match settings.profile().and_then(|profile| profile.splitting) {
            Some(splitting) => {
                overlap = splitting.overlap;
                let has_curve = camera.curve.is_some();
                by_ratio(camera, if has_curve { splitting.log_ratio } else { splitting.ratio })
            }
            None => Vec::new(),
        },
    };
    if splits.is_empty() {
        return Ok(Vec::new());
    }
    let starts = splits.iter().map(|split| round_to(split * (1.0 - overlap), 15));
    let nears = [camera.lens.near].into_iter().chain(starts);
    let fars = splits.iter().copied().chain([camera.lens.far]);
    let part = |(near, far)| FrustumPart { near, far, curve: camera.curve.clone() };
    Ok(nears.zip(fars).map(part).collect())
}

/// The splits of an engine whose parts have at most this ratio of far to near.
fn by_ratio(camera: &Camera, ratio: f64) -> Vec<f64> {
    if camera.own_matrix.is_some() || camera.oblique.is_some() || camera.near <= 0.0 {
        return Vec::new();
    }
    let splits = (1..).map(|power| round_to(camera.near * ratio.powi(power), 12));
    splits.take_while(|split| *split < camera.far).collect()
}

fn checked(camera: &Camera, key: Key, splits: Vec<f64>) -> Result<Vec<f64>, Invalid> {
    let show = |length| camera.lengths().to_digits(length, 6);
    if !splits.is_empty() && (camera.oblique.is_some() || camera.lens.is_oblique()) {
        invalid!(at key, "a frustum with an oblique near plane cannot be split; drop one of the two");
    }
    if splits.len() >= limits::FRUSTA as usize {
        invalid!(at key, "that makes more than the limit of {} parts; give fewer", limits::FRUSTA);
    }
    let is_between = |near: f64, far: f64| far - near > 1e-6 * near.abs();
    let Lens { near, far, .. } = camera.lens;
    if let Some(split) = splits.iter().find(|z| !(is_between(near, **z) && is_between(**z, far))) {
        invalid!(
            at key,
            "{} is not between the planes ({}); give a distance inside, or move --near or --far",
            show(*split),
            camera.planes_text()
        );
    }
    if let Some([first, second]) = splits.array_windows().find(|[a, b]| !is_between(*a, *b)) {
        let [first, second] = [*first, *second].map(show);
        invalid!(at key, "{second} comes after {first}; give the splits from near to far, each once");
    }
    Ok(splits)
}

impl Camera {
    pub(crate) fn is_split(&self) -> bool {
        !self.parts.is_empty()
    }

    pub(crate) fn part_count(&self) -> usize {
        self.parts.len().max(1)
    }

    /// The distances at which one part ends and the next begins, the nearest first.
    pub(crate) fn splits(&self) -> impl Iterator<Item = f64> {
        self.parts[..self.part_count() - 1].iter().map(|part| part.far)
    }

    /// The index of the part that holds distance `z`. A split belongs to the nearer part.
    pub(crate) fn part_at(&self, z: f64) -> usize {
        self.splits().take_while(|split| *split < z).count()
    }

    /// The parts in which an engine draws a face that reaches from one distance to the other.
    pub(crate) fn parts_touched(&self, [nearest, farthest]: [f64; 2]) -> Range<usize> {
        let first = self.part_at(nearest - CULLING_MARGIN * nearest.abs());
        first..self.part_at(farthest + CULLING_MARGIN * farthest.abs()) + 1
    }

    /// Whether distance `z` is so near to a split that both parts, or neither, may draw it.
    pub(crate) fn is_on_a_seam(&self, z: f64) -> bool {
        self.splits().any(|split| (z - split).abs() <= SEAM_SHARE * split.abs())
    }

    /// The camera that draws one part, and nothing else.
    pub(crate) fn part(&self, index: usize) -> Self {
        let Some(part) = self.parts.get(index) else { return self.clone() };
        Self {
            near: part.near,
            far: if part.far.is_finite() { part.far } else { self.far.max(part.near) },
            lens: self.lens.between([part.near, part.far]),
            curve: part.curve.clone(),
            own_matrix: None,
            parts: Vec::new(),
            ..self.clone()
        }
    }

    /// The lens and the curve of the part that holds distance `z`.
    pub(super) fn depth_at(&self, z: f64) -> (Lens, Option<&Curve>) {
        match self.parts.get(self.part_at(z)) {
            Some(part) => (self.lens.between([part.near, part.far]), part.curve.as_ref()),
            None => (self.lens, self.curve.as_ref()),
        }
    }

    /// `split at 3 m and 60 km`; `None` if the frustum is whole.
    pub(crate) fn splits_text(&self) -> Option<String> {
        let splits: Vec<_> = self.splits().map(|split| self.lengths().show(split)).collect();
        let splits: Vec<_> = splits.iter().map(String::as_str).collect();
        self.is_split().then(|| format!("split at {}", listed(&splits)))
    }

    /// How far the nearer part must reach to close the seam at `split`, with room for rounding.
    pub(crate) fn end_that_closes_seam(&self, format: Format, split: f64) -> f64 {
        const STEPS: f64 = 8.0;
        const LEAST_SHARE: f64 = 1e-3;
        let steps = STEPS * self.ideal_step(format, split).unwrap_or(0.0);
        let overlap = self.lengths().round_up_to_1_2_5(steps.max(LEAST_SHARE * split.abs()));
        round_to(split + overlap, 12)
    }

    /// The distances up to `z` at which depth can be coarsest: the end of each nearer part, and `z`.
    pub(crate) fn part_ends_up_to(&self, z: f64) -> impl Iterator<Item = f64> {
        self.splits().filter(move |split| *split < z).chain([z])
    }
}
