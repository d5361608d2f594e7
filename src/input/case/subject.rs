//! What a scene shows, with only the settings that it has.
//!
//! `measure/scene/subject` gives each its geometry, and `commands/check/subject` its verdict and
//! its words. Each has one match, so the compiler leads to all that a new scene needs.

use crate::input::settings::{Scene, SceneKind};

const USUAL_LINE_WIDTH: f64 = 1.0;
const USUAL_CROSSING_ANGLE: f64 = 2.0;

/// Angles are in degrees.
#[derive(Clone, Copy, Debug)]
pub enum Subject {
    Wall(Wall),
    Ground(Ground),
    Sky(Sky),
    Lines(Lines),
    Crossing(Crossing),
}

#[derive(Clone, Copy, Debug)]
pub struct Wall {
    pub tilt: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Ground {
    /// `None` if the ground is seen from above.
    pub eye_height: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub struct Sky;

#[derive(Clone, Copy, Debug)]
pub struct Lines {
    /// In pixels.
    pub width: f64,
    /// How far they are moved toward the eye, as a multiple of the size of a pixel there.
    pub pull: f64,
    /// Their faces have every tilt up to this one.
    pub steepest_tilt: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    /// Between the two surfaces.
    pub angle: f64,
    pub tilt: f64,
}

/// What a depth bias is set on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Biased {
    /// The nearer surface, which must come toward the eye.
    Decal,
    /// The faces under lines, which must go away from the eye.
    Faces,
    /// A bias cannot help.
    Nothing,
}

impl Subject {
    pub fn biased(self) -> Biased {
        match self {
            Self::Wall(_) | Self::Ground(_) | Self::Sky(_) => Biased::Decal,
            Self::Lines(_) => Biased::Faces,
            Self::Crossing(_) => Biased::Nothing,
        }
    }
}

impl Scene {
    pub(crate) fn subject(&self) -> Subject {
        let tilt = self.kind.fixed_tilt().unwrap_or(self.tilt);
        match self.kind {
            SceneKind::Stack => Subject::Wall(Wall { tilt }),
            SceneKind::Ground => Subject::Ground(Ground { eye_height: self.eye_height }),
            SceneKind::Sky => Subject::Sky(Sky),
            SceneKind::Lines => Subject::Lines(Lines {
                width: self.line_width.unwrap_or(USUAL_LINE_WIDTH),
                pull: self.line_pull.unwrap_or(0.0),
                steepest_tilt: tilt,
            }),
            SceneKind::Crossing => Subject::Crossing(Crossing {
                angle: self.angle.unwrap_or(USUAL_CROSSING_ANGLE),
                tilt,
            }),
        }
    }
}
