//! What `check` does differently for each scene. Each scene has one file.

mod crossing;
mod ground;
mod lines;
mod parallel;
mod sky;
mod wall;

use super::cause::Diagnosis;
use super::measurer::Measurer;
use super::notes::Note;
use super::{Answer, Change, Question, Verdict};
use crate::common::Result;
use crate::input::{Camera, Subject};

/// What must hold for a scene to be SAFE.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    /// No pixel is wrong at the user's gap. With no gap, the question is for the safe one.
    UsersGap,
    /// No pixel is wrong. A gap is optional, and is 0 by default.
    NoWrongPixel,
    /// No pixel is wrong at this gap, which follows from the scene.
    OwnGap(f64),
}

/// A scene in words.
pub struct Description {
    pub text: String,
    /// The flags that would say more about it.
    pub missing_flags: Vec<&'static str>,
}

/// No method has a default, so that a new scene cannot get the advice for a wall by accident.
pub trait Behaviour {
    fn goal(&self, camera: &Camera, distance: f64) -> Goal;

    /// The distance to take if the user gives none; `None` if they must.
    fn default_distance(&self, camera: &Camera) -> Option<f64>;

    /// Refuses a question in which the camera sees nothing that could fight.
    fn check_is_seen(&self, question: &Question) -> Result<()>;

    /// The gap that adds 1 to the distance along the view axis.
    fn gap_per_distance(&self, distance: f64) -> f64;

    /// The share of a pull along the view axis that takes a decal off its surface.
    fn share_off_the_surface(&self, distance: f64) -> f64;

    /// The cause, unless it is found as for parallel surfaces.
    fn own_diagnosis(
        &self,
        measurer: &mut dyn Measurer,
        question: &Question,
        verdict: Verdict,
    ) -> Result<Option<Diagnosis>>;

    /// The change that parts the surfaces by `gap` or a little more, if that is reasonable.
    fn parting(&self, question: &Question, gap: f64) -> Option<Change>;

    /// What to do for `change`, if this scene has words of its own for that.
    fn own_advice(&self, change: Change, question: &Question) -> Option<String>;

    /// What to do if nothing cures, as a sentence.
    fn last_resort(&self) -> &'static str;

    /// What follows the verdict in the first line.
    fn headline(&self, answer: &Answer) -> String;

    /// What was seen, in sentences.
    fn evidence(&self, answer: &Answer) -> Vec<String>;

    fn description(&self, question: &Question) -> Description;

    /// Notes that only this scene has.
    fn notes(&self, question: &Question, verdict: Verdict) -> Vec<Note>;

    /// Where else to look if a SAFE scene flickers.
    fn other_flicker(&self) -> Option<&'static str>;
}

impl Subject {
    pub(super) fn behaviour(&self) -> &dyn Behaviour {
        match self {
            Self::Wall(wall) => wall,
            Self::Ground(ground) => ground,
            Self::Sky(sky) => sky,
            Self::Lines(lines) => lines,
            Self::Crossing(crossing) => crossing,
        }
    }
}
