//! Where a view drew the faces that overlap. Nothing else can say that an overlap was seen.

use glam::{DVec2, DVec3};

use super::frames::{MovingFrames, Visible};
use super::tally::Tally;
use crate::commands::scan::overlaps::Role;
use crate::commands::scan::space::exact_camera::ExactCamera;

/// The side of a cell in pixels.
const CELL: usize = 4;

/// The evidence that a pixel of an overlap was drawn. Only a rendered frame gives one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Drawn(());

impl Tally {
    /// Its pixels were counted in frames.
    pub fn drawn(&self) -> Drawn {
        Drawn(())
    }
}

/// What a view shows at a point. Of two that hold near it, the later one counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shown {
    OutsideThePlanes,
    /// No face of an overlap covers a pixel there.
    Nothing,
    /// One does, and the depth test of the case lets nothing through.
    Vanished,
    Drawn(Drawn),
}

/// The rendered part of a view, in cells.
#[derive(Default)]
pub struct Coverage {
    corner: DVec2,
    columns: usize,
    cells: Vec<Shown>,
}

impl Coverage {
    pub fn new(visible: &Visible) -> Self {
        let [columns, rows] = visible.area.size.map(|side| (side as usize).div_ceil(CELL));
        let corner = visible.area.corner.map(f64::from).into();
        Self { corner, columns, cells: vec![Shown::Nothing; columns * rows] }
    }

    pub fn add(&mut self, roles: &[Role], visible: &Visible, frames: &MovingFrames) {
        let width = visible.area.size[0] as usize;
        for (y, winners) in frames.moving[0].chunks(width).enumerate() {
            let cells = &mut self.cells[y / CELL * self.columns..];
            for (x, winner) in winners.iter().enumerate() {
                let index = y * width + x;
                let is_in_set = |id: u32| id > 0 && frames.set.has(roles[id as usize - 1]);
                let cell = &mut cells[x / CELL];
                if is_in_set(visible.ids[index]) || is_in_set(visible.see_through_id(index)) {
                    let shown = if *winner > 0 { Shown::Drawn(Drawn(())) } else { Shown::Vanished };
                    *cell = shown.max(*cell);
                }
            }
        }
    }

    /// `camera` is that of the view.
    pub fn at(&self, camera: &ExactCamera, point: DVec3) -> Shown {
        let is_between_planes =
            (camera.lens.near..=camera.lens.far).contains(&camera.distance(point));
        let Some(pixel) = camera.pixel_of(point).filter(|_| is_between_planes) else {
            return Shown::OutsideThePlanes;
        };
        let cell = |offset: [f64; 2]| {
            let place = (pixel + DVec2::from(offset) - self.corner) / CELL as f64;
            let is_inside = place.min_element() >= 0.0 && place.x < self.columns as f64;
            let index =
                (place.y as usize).saturating_mul(self.columns).saturating_add(place.x as usize);
            self.cells.get(index).copied().filter(|_| is_inside)
        };
        let around = [[0.0, 0.0], [-2.0, 0.0], [2.0, 0.0], [0.0, -2.0], [0.0, 2.0]];
        around.into_iter().filter_map(cell).max().unwrap_or(Shown::Nothing)
    }
}
