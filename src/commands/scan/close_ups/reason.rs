//! What became of an overlap that is no finding.

use crate::commands::scan::render::coverage::Drawn;
use crate::text::names::named;

named! {
    /// Why no pixel of an overlap, or of a part of it, was drawn.
    pub enum Cause as "cause" {
        /// The close-ups were spent before its turn.
        CloseUpsSpent = "close-ups",
        /// The user's near or far plane leaves no view of it.
        Planes = "planes",
        /// The depth test loses its faces against the cleared buffer.
        Vanishes = "vanishes",
        /// The view that was aimed at it shows something else there.
        NoPixel = "no-pixel",
    }
}

/// Of two that hold for parts of an overlap, the later one counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reason {
    /// No eye can get to see it.
    Hidden,
    /// An eye can only from below the ground.
    Underside,
    /// It would cover fewer than 4 pixels.
    Tiny,
    /// Its gap is too wide to fight from an ordinary distance.
    GapIsWide,
    Seen(Drawn),
    /// Its faces fight, and have the same colour there, or one of them is clear.
    SameColour,
    Unseen(Cause),
    /// Its faces have the same material, normals, colours and texture coordinates.
    LookAlike,
    /// Two surfaces look alike and overlap all over.
    Doubled,
}

impl Default for Reason {
    /// Nothing is known of an overlap until it has been looked at.
    fn default() -> Self {
        Self::Unseen(Cause::CloseUpsSpent)
    }
}

impl Reason {
    pub fn name(self) -> &'static str {
        match self {
            Self::Hidden => "hidden",
            Self::Underside => "underside",
            Self::Tiny => "tiny",
            Self::GapIsWide => "gap",
            Self::Seen(_) => "seen",
            Self::SameColour => "same-colour",
            Self::Unseen(_) => "unseen",
            Self::LookAlike => "look-alike",
            Self::Doubled => "doubled",
        }
    }

    pub fn cause(self) -> Option<Cause> {
        if let Self::Unseen(cause) = self { Some(cause) } else { None }
    }

    pub fn is_unseen(self) -> bool {
        self.cause().is_some()
    }
}
