//! Says what sixteen pasted numbers are.

use serde::Serialize;

use super::built::matrix_table;
use super::description::Description;
use super::values::{self, DepthValue, Lookup};
use crate::common::{Error, Result, refuse};
use crate::input::Camera;
use crate::input::paste::{
    self, Diagnosis, Doubt, Misfit, PastedMatrix, Reading, StorageOrder, diagnose,
    eye_of_view_matrix, readings, rows,
};
use crate::projection::{Clip, Format, Handedness, Intrinsics};
use crate::text::show::{Grid, number, rounded};
use crate::text::units::{Lengths, Unit};

/// What the user already knows about the numbers.
#[derive(Clone, Copy, Debug, Default)]
pub struct Known {
    pub order: Option<StorageOrder>,
    pub clip: Option<Clip>,
    pub handedness: Option<Handedness>,
    pub unit: Option<Unit>,
    /// The image size, with which intrinsics can be given.
    pub size: Option<[u32; 2]>,
}

/// A matrix that holds a projection without being a plain one.
#[derive(Debug, Serialize)]
#[allow(missing_docs, reason = "the keys are documented in docs/reference/matrix.md")]
struct Contained {
    kind: &'static str,
    text: String,
    eye: Option<[f64; 3]>,
    direction: Option<[f64; 3]>,
    projection: [[f64; 4]; 4],
    #[serde(skip)]
    as_pasted: String,
}

/// Every reading, the likeliest first.
#[derive(Debug, Serialize)]
pub struct Inspection {
    readings: Vec<Description>,
    diagnosis: Option<Contained>,
    /// Those of the only reading.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    values: Vec<DepthValue>,
    notes: Vec<String>,
    #[serde(skip)]
    lengths: Lengths,
    #[serde(skip)]
    format: Format,
}

impl Inspection {
    /// Reads `text`. A damaged matrix is an error that says what is wrong with it.
    pub fn of(text: &str, known: Known, lookup: &Lookup) -> Result<Self> {
        let refusal = |reason| Error::Input(format!("--inspect: {reason}"));
        let pasted = PastedMatrix::parse(text).map_err(refusal)?;
        let lengths = Lengths(known.unit);
        let metres = known.unit.map_or(1.0, |u| u.to_metres(1.0));
        let (mut all, diagnosis) = match readings(&pasted.numbers, known.order) {
            Ok(all) => (all, None),
            Err(fault) => {
                let found =
                    diagnose(&pasted.numbers, known.order).and_then(|d| contained(d, metres));
                let (all, contained) = found
                    .ok_or_else(|| refusal(paste::explain(&pasted.numbers, known.order, fault)))?;
                (all, Some(contained))
            }
        };
        all.retain(|reading| {
            known.clip.is_none_or(|clip| clip == reading.clip)
                && known.handedness.is_none_or(|handedness| handedness == reading.handedness)
        });
        let Some(likeliest) = all.first() else {
            refuse!(
                "the numbers are no projection under that --api, --clip and --handedness; leave \
                 those out"
            );
        };
        let notes = pasted
            .note()
            .into_iter()
            .chain(other_meaning(likeliest))
            .chain(likeliest.note_on_negative_clip(Lengths(known.unit), metres))
            .collect();

        let describe = |reading: &Reading| {
            let doubt = if diagnosis.is_none() { Doubt::of(&pasted, reading) } else { None };
            let reading = reading.in_metres(metres);
            let size = if reading.lens.perspective { known.size } else { None };
            Description {
                intrinsics: size.map(|size| Intrinsics::of(&reading.lens, size)),
                values: lookup.values(&reading.lens, None),
                ..Description::of(&reading, doubt.map(|doubt| doubt.in_metres(metres)), lengths)
            }
        };
        let readings: Vec<_> = all.iter().map(describe).collect();
        let values = if let [only] = &readings[..] { only.values.clone() } else { Vec::new() };
        Ok(Self { readings, diagnosis, values, notes, lengths, format: lookup.format })
    }

    /// The user's matrix as the engine of `camera` sends it to the GPU.
    pub fn of_engine(camera: &Camera, size: Option<[u32; 2]>, lookup: &Lookup) -> Option<Self> {
        let own = camera.own_matrix.as_ref()?;
        let lens = &own.reading.lens;
        let values = lookup.values_as_read(lens, camera);
        let description = Description {
            intrinsics: size.filter(|_| lens.perspective).map(|size| Intrinsics::of(lens, size)),
            values: values.clone(),
            ..Description::of(&own.reading, None, camera.lengths())
        };
        Some(Self {
            readings: vec![description],
            diagnosis: None,
            values,
            notes: own.notes.clone(),
            lengths: camera.lengths(),
            format: lookup.format,
        })
    }

    /// A paragraph for each reading.
    pub fn text(&self) -> String {
        let mut text = String::new();
        if let Some(Contained { text: what, as_pasted, .. }) = &self.diagnosis {
            text += &format!(
                "This is no plain projection: {what}.\nThe projection is '{as_pasted}'.\n\n"
            );
        }
        if self.readings.len() > 1 {
            text += &format!(
                "The numbers alone allow {} readings; --api or --clip, and --handedness, choose.\n\n",
                self.readings.len()
            );
        }
        let with_values = |description: &Description| match &description.values[..] {
            [] => paragraph(description, self.lengths),
            all => {
                paragraph(description, self.lengths)
                    + &values::table(all, self.format, self.lengths)
            }
        };
        text += &self.readings.iter().map(with_values).collect::<Vec<_>>().join("\n");
        text.extend(self.notes.iter().map(|note| format!("Note: {note}.\n")));
        text
    }
}

/// The readings of the projection that `diagnosis` found inside another kind of matrix.
fn contained(diagnosis: Diagnosis, metres: f64) -> Option<(Vec<Reading>, Contained)> {
    let (kind, eye, direction) = match diagnosis.misfit {
        Misfit::Inverse => ("inverse", None, None),
        Misfit::ViewProjection { eye, direction } => ("view-projection", eye, Some(direction)),
        Misfit::OtherAxes { direction } => ("other-axes", None, Some(direction)),
        Misfit::NearIsZero
        | Misfit::FlatScreen { .. }
        | Misfit::LeftoverOne
        | Misfit::NoW { .. }
        | Misfit::View { .. } => return None,
    };
    let projection = diagnosis.projection?;
    let all = readings(&projection.to_cols_array(), Some(StorageOrder::ColumnMajor)).ok()?;
    let contained = Contained {
        kind,
        text: diagnosis.text(),
        eye: eye.map(|eye| (eye * metres).to_array()),
        direction: direction.map(|direction| direction.to_array()),
        projection: rows(all[0].in_metres(metres).matrix),
        as_pasted: paste::matrix_text(projection, diagnosis.order),
    };
    Some((all.into_iter().map(|r| Reading { order: diagnosis.order, ..r }).collect(), contained))
}

/// A warning, if numbers that make a valid projection are as likely to be something else.
fn other_meaning(reading: &Reading) -> Option<String> {
    let lens = reading.lens;
    let [left, right, bottom, top] = reading.lens.sides();
    if eye_of_view_matrix(reading.matrix).is_some() {
        Some(
            "these numbers scale nothing, so they are more likely a view matrix or a model matrix"
                .to_owned(),
        )
    } else if lens.reversed && lens.epsilon() == Some(0.0) && right - left < top - bottom {
        let note = "the image would be taller than wide. If it is not, these numbers are the inverse \
                    of a reversed-infinite projection, which has the same form";
        Some(note.to_owned())
    } else {
        None
    }
}

fn paragraph(description: &Description, lengths: Lengths) -> String {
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
    let sides = (off_centre || angles.is_none())
        .then(|| frustum.map(|side| rounded(lengths.count(side), 6)).join(", "));
    let half_angles = if off_centre { description.fov_angles } else { None };
    let intrinsics = description.intrinsics.map(|Intrinsics { fx, fy, cx, cy }| {
        [fx, fy, cx, cy].map(|value| rounded(value, 6)).join(",")
            + " (fx,fy,cx,cy, as OpenCV has them)"
    });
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
        ("near", Some(format!("{}{oblique}", lengths.to_digits(description.near, 5)))),
        (
            "far",
            Some(description.far.map_or("infinite".to_owned(), |far| lengths.to_digits(far, 5))),
        ),
        (
            "epsilon",
            description
                .epsilon
                .filter(|epsilon| *epsilon != 0.0)
                .map(|epsilon| rounded(epsilon, 3)),
        ),
        ("field of view", angles),
        ("left, right, bottom, top", sides),
        ("half-angles", half_angles.map(|angles| angles.map(|a| rounded(a, 5)).join(","))),
        ("intrinsics", intrinsics),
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
        .map(|rows| format!("Normalised, row by row:\n{}", matrix_table(&rows, 9)));
    format!("If clip z is {clip}:\n{}{}", grid.plain(), normalised.unwrap_or_default())
}
