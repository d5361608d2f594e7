//! Where the eye is, and where it looks.

use glam::dcamera::{lh, rh};
use glam::{DMat3, DMat4, DVec3};

use super::Handedness;

/// The eye's position and direction in the world.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    /// The position.
    pub eye: DVec3,
    /// The direction of the view axis, of any length.
    pub look: DVec3,
    /// A direction that is not along `look`.
    pub up: DVec3,
    /// Which way view-space z points.
    pub handedness: Handedness,
}

impl Pose {
    /// The matrix from the world to view space.
    pub fn view(&self) -> DMat4 {
        let look_to = match self.handedness {
            Handedness::Right => rh::view::look_to_mat4,
            Handedness::Left => lh::view::look_to_mat4,
        };
        look_to(self.eye, self.look.normalize(), self.up.normalize())
    }

    /// The matrix that turns a direction from eye space to the world.
    pub fn basis(&self) -> DMat3 {
        DMat3::from_mat4(self.view()).transpose()
            * DMat3::from_diagonal(DVec3::new(1.0, 1.0, self.handedness.forward()))
    }
}
