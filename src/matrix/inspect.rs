//! Says what sixteen pasted numbers are.

use serde::Serialize;

use super::built::matrix_table;
use super::description::Description;
use crate::error::{Error, Result, refuse};
use crate::paste;
use crate::projection::{Clip, Handedness, StorageOrder, readings};
use crate::text::show::{Grid, length_to, number, rounded};

/// What the user already knows about the numbers.
#[derive(Clone, Copy, Debug, Default)]
#[allow(missing_docs)]
pub struct Known {
    pub order: Option<StorageOrder>,
    pub clip: Option<Clip>,
    pub handedness: Option<Handedness>,
}

/// Every reading, the likeliest first.
#[derive(Debug, Serialize)]
pub struct Inspection {
    readings: Vec<Description>,
}

impl Inspection {
    /// Reads `text`.
    pub fn of(text: &str, known: Known) -> Result<Self> {
        let readings = paste::numbers(text)
            .and_then(|numbers| readings(&numbers, known.order).map_err(paste::explain));
        let mut readings = readings.map_err(|cause| Error::Input(format!("--inspect: {cause}")))?;
        readings.retain(|r| {
            known.clip.is_none_or(|c| c == r.clip)
                && known.handedness.is_none_or(|h| h == r.handedness)
        });
        if readings.is_empty() {
            refuse!(
                "the numbers are no projection under that --api, --clip and --handedness; leave \
                 those out"
            );
        }
        Ok(Self { readings: readings.iter().map(Description::of).collect() })
    }

    /// A paragraph for each reading.
    pub fn text(&self) -> String {
        let mut text = match self.readings.len() {
            1 => String::new(),
            count => format!(
                "The numbers alone allow {count} readings; --api or --clip, and --handedness, \
                 choose.\n\n"
            ),
        };
        text += &self.readings.iter().map(paragraph).collect::<Vec<_>>().join("\n");
        text
    }
}

fn paragraph(description: &Description) -> String {
    let Description { kind, handedness, storage, projection, frustum, .. } = description;
    let clip = match description.clip {
        Clip::ZeroToOne => "0..1 (Vulkan, Direct3D, Metal, WebGPU)",
        Clip::NegativeOneToOne => "-1..1 (OpenGL, WebGL)",
    };
    let off_centre =
        [0, 2].iter().any(|&i| (frustum[i] + frustum[i + 1]).abs() > 1e-6 * frustum[i].abs());
    let angles = description.fov.zip(description.fov_x).map(|(y, x)| {
        format!(
            "{}° vertical, {}° horizontal, aspect {}",
            rounded(y, 4),
            rounded(x, 4),
            rounded(description.aspect, 4)
        )
    });
    let sides =
        (off_centre || angles.is_none()).then(|| frustum.map(|side| rounded(side, 6)).join(", "));
    let w_friendly = match (description.w_friendly, description.fov) {
        (true, _) => "yes: clip w is the distance",
        (false, Some(_)) => "no: fog, W-buffers and log depth need the matrix below",
        (false, None) => "does not apply: w is constant",
    };
    let oblique = if description.oblique { " on the view axis; the plane is oblique" } else { "" };
    let facts = [
        ("kind", Some(format!("{kind}, {handedness}-handed, as `{projection}`"))),
        (
            "given as",
            Some(format!(
                "{storage}, for column vectors; y {}",
                if description.y_down { "down" } else { "up" }
            )),
        ),
        ("near", Some(format!("{}{oblique}", length_to(description.near, 5)))),
        ("far", Some(description.far.map_or("infinite".to_owned(), |far| length_to(far, 5)))),
        (
            "epsilon",
            description
                .epsilon
                .filter(|epsilon| *epsilon != 0.0)
                .map(|epsilon| rounded(epsilon, 3)),
        ),
        ("field of view", angles),
        ("left, right, bottom, top", sides),
        ("reversed", Some(if description.reversed { "yes" } else { "no" }.to_owned())),
        (
            "depth state",
            Some(format!(
                "clear to {}, compare {}",
                number(description.clear),
                description.compare
            )),
        ),
        ("far plane in f32", Some(description.far_plane_f32.note.clone())),
        ("few digits", description.few_digits.clone()),
        ("W-friendly", Some(w_friendly.to_owned())),
    ];
    let grid = Grid::of_facts(facts.into_iter().filter_map(|(name, value)| Some((name, value?))));
    let normalised = description
        .normalised
        .map(|rows| format!("Normalised, row by row:\n{}", matrix_table(&rows)));
    format!("If clip z is {clip}:\n{}{}", grid.plain(), normalised.unwrap_or_default())
}
