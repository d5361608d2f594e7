//! Where an eye can stand to see one point of an overlap.

use glam::DVec3;

use crate::commands::scan::space::rays::{Enclosure, Space};
use crate::commands::scan::viewing::{
    DEEPEST_GROUND, LEAST_CLOSED_ROOM, LEAST_HEIGHT, LEAST_ROOM, MOST_BACKS, MOST_SKY, ROOM_HEIGHT,
    SKY, Standpoint,
};

/// The directions that are tried, the best first: degrees from the normal, and degrees around it from
/// the side that is up. None is head-on, where two faces can tie by luck.
const DIRECTIONS: [[f64; 2]; 13] = [
    [25.0, 35.0],
    [25.0, 155.0],
    [25.0, 275.0],
    [45.0, 335.0],
    [45.0, 65.0],
    [45.0, 245.0],
    [45.0, 175.0],
    [68.0, 15.0],
    [68.0, 315.0],
    [68.0, 95.0],
    [68.0, 262.0],
    [68.0, 142.0],
    [68.0, 205.0],
];
/// A point of an overlap, and one side from which both of its faces are drawn.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub point: DVec3,
    pub normal: DVec3,
    /// The two faces.
    pub triangles: [u32; 2],
    /// They lie within this distance of the point.
    pub thickness: f64,

    /// From how far a person would look at the object.
    pub ordinary_distance: f64,
    /// The degrees by which the directions to the eye are turned around the normal.
    pub turn: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Eye {
    pub position: DVec3,
    pub standpoint: Standpoint,
}

impl Target {
    /// A point just off both faces.
    fn start(&self) -> DVec3 {
        self.point + self.normal * (self.thickness + 1e-6 * self.ordinary_distance)
    }

    /// Whether this side shows the back of both faces.
    pub fn is_behind(&self, space: Space) -> bool {
        self.triangles.iter().all(|index| space.triangle(*index).cross().dot(self.normal) < 0.0)
    }

    fn directions(&self, up: DVec3) -> [DVec3; 13] {
        let up = up.reject_from_normalized(self.normal);
        let up = if up.length() > 1e-3 {
            up.normalize()
        } else {
            self.normal
                .cross(if self.normal.x.abs() < 0.5 { DVec3::X } else { DVec3::Z })
                .normalize()
        };
        let aside = self.normal.cross(up);
        DIRECTIONS.map(|[from_normal, around]| {
            let degrees = [from_normal, around + self.turn];
            let [(off, along), (to_side, to_up)] =
                degrees.map(|angle| angle.to_radians().sin_cos());
            self.normal * along + (up * to_up + aside * to_side) * off
        })
    }

    pub fn is_seen_from(&self, space: Space, eye: DVec3) -> bool {
        space.hides(self.start(), eye, 0.0) != Some(true)
    }

    fn is_at_the_bottom(&self, space: Space) -> bool {
        let up = space.model.up();
        let [one_end, other_end] = space.model.bounds.map(|corner| up.dot(corner));
        up.dot(self.point) <= one_end.min(other_end) + LEAST_HEIGHT * self.ordinary_distance
    }

    /// Whether every eye that sees it is under the ground. This needs no ray.
    pub fn faces_the_ground(&self, space: Space) -> bool {
        let steepest = DIRECTIONS[DIRECTIONS.len() - 1][0].to_radians();
        space.model.up().dot(self.normal) < -steepest.sin() && self.is_at_the_bottom(space)
    }

    /// Whether there is room straight in front of it, outside any solid. This needs only one ray.
    pub fn is_open(&self, space: Space) -> bool {
        let [room, sky] = [LEAST_ROOM, SKY].map(|share| share * self.ordinary_distance);
        !self.faces_the_ground(space) && space.is_free(self.start(), self.normal, room, sky)
    }

    /// The height below which an eye is under the ground.
    fn lowest_eye(&self, space: Space) -> f64 {
        let scale = self.ordinary_distance;
        let height = space.model.up().dot(self.point);
        if self.is_at_the_bottom(space) {
            return height;
        }
        let within = |radius: f64| {
            space.ground_level(self.point, radius * scale, DEEPEST_GROUND * scale)
                + LEAST_HEIGHT * scale
        };
        // The walls of a hall, or the piers of a bridge, can be far from the middle of its ceiling.
        [1.0, 3.0, SKY].into_iter().map(within).find(|lowest| *lowest < height).unwrap_or(height)
    }

    /// Whether `eye` is under the ground around this point.
    pub fn is_seen_from_below(&self, space: Space, eye: DVec3) -> bool {
        space.is_under_a_sheet(eye, DEEPEST_GROUND * self.ordinary_distance)
            || space.model.up().dot(eye) < self.lowest_eye(space)
    }

    /// The best eye at a distance in `[least, wanted]`. `None` if no eye can get to see the point.
    pub fn find_eye(&self, space: Space, [least, wanted]: [f64; 2]) -> Option<Eye> {
        let start = self.start();
        let scale = self.ordinary_distance;
        let least = least.max(LEAST_ROOM * scale);
        let sky = (SKY * scale).max(2.0 * wanted);
        let up = space.model.up();
        let directions = self.directions(up);
        let mut lowest_eye = None;
        let mut best: Option<(Standpoint, f64, DVec3)> = None;
        for direction in directions {
            let mut distance = self.room(space, direction, [least, wanted], sky);
            if distance < least || !self.is_seen_from(space, start + direction * distance) {
                continue;
            }
            let mut is_below = false;
            if up.dot(direction) < 0.0 {
                let lowest = *lowest_eye.get_or_insert_with(|| self.lowest_eye(space));
                let above_ground = (lowest - up.dot(start)) / up.dot(direction);
                is_below = above_ground < least;
                distance = if is_below { distance } else { distance.min(above_ground) };
            }
            let position = start + direction * distance;
            is_below |= space.is_under_a_sheet(position, DEEPEST_GROUND * scale);
            let standpoint = if is_below { Standpoint::BelowGround } else { Standpoint::Ordinary };
            // A steeper view is taken only if it has clearly more room.
            if best.is_none_or(|(kind, room, _)| {
                standpoint < kind || (standpoint == kind && distance > 1.5 * room)
            }) {
                best = Some((standpoint, distance, position));
            }
            if !is_below && 1.5 * distance >= wanted {
                break;
            }
        }
        let (standpoint, distance, position) = best?;
        let enclosure = space.enclosure(start, &directions, sky);
        if enclosure == Enclosure::Solid {
            return None;
        }
        let around = space.surroundings(start.midpoint(position), sky);
        let is_closed = around.sky < MOST_SKY;
        let is_in_shell =
            enclosure == Enclosure::DoubleSidedShell || (is_closed && around.backs > MOST_BACKS);
        if (is_closed && distance < LEAST_CLOSED_ROOM * scale)
            || (is_in_shell && !space.has_room(position, ROOM_HEIGHT))
        {
            return None;
        }
        // A rug or a poster that faces into a shell was made to be seen from there.
        let faces_inward = |index: u32| {
            space.triangle(index).cross().dot(self.normal) > 0.0
                && space.is_in_an_inner_sheet(index, start)
        };
        if is_in_shell && !self.triangles.into_iter().any(faces_inward) {
            return Some(Eye {
                position,
                standpoint: standpoint.max(Standpoint::InDoubleSidedShell),
            });
        }
        Some(Eye { position, standpoint })
    }

    /// How far an eye can go in `direction`, up to `wanted`.
    fn room(&self, space: Space, direction: DVec3, [least, wanted]: [f64; 2], sky: f64) -> f64 {
        let first_wall = |length| {
            let mut crossings = space.crossings(self.start(), direction, length);
            crossings
                .retain(|crossing| !space.model.is_see_through(space.triangle(crossing.triangle)));
            crossings
        };
        let walls = first_wall(wanted / 0.9);
        let room = walls.first().map_or(wanted, |wall| 0.9 * wall.distance);
        // An eye looks through the back of a lone face. If the face were part of a solid, the ray
        // would leave that through a face that is drawn.
        let is_drawn = |crossing| space.is_drawn(crossing);
        if room < least
            && !walls.iter().any(is_drawn)
            && !first_wall(sky).iter().any(|c| space.is_drawn(c))
        {
            return wanted;
        }
        room
    }
}
