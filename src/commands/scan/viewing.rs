//! What `scan` assumes about how a person looks at things. Every stage takes these numbers from here.

// From how far.

/// People look at things from about this many metres. They come nearer to a small object, up to this
/// many times its diagonal.
pub const ORDINARY_DISTANCE: f64 = 5.0;
pub const DISTANCE_IN_DIAGONALS: f64 = 1.2;
/// A large overlap is seen from this many times its side, where it is a third of the image high.
pub const DISTANCE_IN_SIDES: f64 = 3.0;
/// A view shows a point well enough from within this factor of the distance that it should have.
pub const DISTANCE_TOLERANCE: f64 = 1.5;
/// And at an angle whose cosine is more than this.
pub const FLATTEST_VIEW: f64 = 0.5;

/// From how far a person looks at an object with this diagonal.
pub fn ordinary_distance(diagonal: f64) -> f64 {
    ORDINARY_DISTANCE.min(DISTANCE_IN_DIAGONALS * diagonal)
}

/// From how far a person looks at an overlap of this area, on an object with that ordinary distance.
pub fn distance_of_overlap(area: f64, ordinary_distance: f64) -> f64 {
    (DISTANCE_IN_SIDES * area.sqrt()).max(ordinary_distance)
}

// With which camera.

/// A fitted near plane is this many times nearer than what is looked at.
pub const DISTANCE_IN_NEAR_PLANES: f64 = 100.0;
/// The height of a view of 60°, as a multiple of its distance.
pub const VIEW_HEIGHT: f64 = 1.155;

// From where. These lengths are multiples of the ordinary distance.

/// An eye needs this much room, and in a closed space this much.
pub const LEAST_ROOM: f64 = 0.1;
pub const LEAST_CLOSED_ROOM: f64 = 0.2;
/// An eye that looks up is at least this high above the ground.
pub const LEAST_HEIGHT: f64 = 0.2;
/// Nothing farther below than this is the ground.
pub const DEEPEST_GROUND: f64 = 6.0;
/// A closed shell that is farther away than this is the sky.
pub const SKY: f64 = 8.0;

/// A space is closed if the sky is in less than this share of all directions.
pub const MOST_SKY: f64 = 0.1;
/// It is the inside of a shell if the backs of faces are in more than this share.
pub const MOST_BACKS: f64 = 0.4;
/// A closed shell can be a room if it is this many metres high, and half as wide.
pub const ROOM_HEIGHT: f64 = 2.2;

/// Whether a person would be where the eye is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standpoint {
    #[default]
    Ordinary,
    /// Behind double-sided faces all around, which can be a solid as well as a room.
    InDoubleSidedShell,
    BelowGround,
}

// How much flicker is seen.

/// From the ordinary distance, a fault fails if it fills a square whose side is this share of the
/// image's shorter side.
pub const SIDE_SHARE: f64 = 1.0 / 40.0;
/// From afar it is held to the same area in the world, down to this share, and to this many pixels.
const LEAST_SIDE_SHARE: f64 = 1.0 / 216.0;
const LEAST_PIXELS: f64 = 8.0;
/// An overlap is not seen if its side is less than this share of that square's: 2 pixels.
pub const SMALLEST_SIDE: f64 = 1.0 / 14.0;

/// How many pixels may fight at one place of a view. It depends on the view and the object, and on
/// nothing else in the file.
#[derive(Clone, Copy)]
pub struct Threshold {
    pub image_size: [u32; 2],
    pub is_close_up: bool,
    /// The side of a pixel at that place.
    pub pixel_size: f64,
    pub ordinary_distance: f64,
}

impl Threshold {
    /// The side in pixels of the square that may fight.
    pub fn side(self) -> f64 {
        let shorter_side = f64::from(self.image_size[0].min(self.image_size[1]));
        let in_the_world = SIDE_SHARE * VIEW_HEIGHT * self.ordinary_distance / self.pixel_size;
        // A close-up is nearer than usual only for lack of room, which must not change its verdict.
        let most = if self.is_close_up { shorter_side / 4.0 } else { SIDE_SHARE * shorter_side };
        in_the_world.min(most).max(LEAST_SIDE_SHARE * shorter_side)
    }

    pub fn pixels(self) -> u64 {
        self.side().powi(2).max(LEAST_PIXELS) as u64
    }
}
