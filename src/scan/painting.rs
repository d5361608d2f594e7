//! A picture of a model: shaded triangles, marks on them, and the PNG file.

use glam::{DVec2, DVec3};

use super::frames::Visible;
use crate::canvas::{BACKGROUND, Colour};
use crate::case::Case;
use crate::model::Model;
use crate::projection::Handedness;

/// Width and height.
pub const SIZE: [u32; 2] = [560, 420];

type Rgb = [u8; 3];
const FRAME: Rgb = [255, 255, 255];

/// Row by row.
pub struct Painting {
    pub pixels: Vec<Rgb>,
}

impl Painting {
    /// The visible triangles in their materials' colours, pale, so that marks stand out.
    pub fn shaded(model: &Model, visible: &Visible) -> Self {
        let [right, up, forward] = visible.sight.axes();
        let light = (0.35 * right + 0.6 * up - 0.72 * forward).normalize();
        let shade = |id: &u32| {
            let Some(triangle) = id.checked_sub(1).map(|index| &model.triangles[index as usize])
            else {
                return rgb(BACKGROUND);
            };
            let normal = triangle.cross().normalize();
            let facing = normal.dot(visible.sight.toward_eye(triangle.corners[0])).signum();
            let brightness = 0.5 + 0.5 * (facing * normal.dot(light)).max(-0.4);
            let colour = DVec3::from(model.material_of(triangle).colour)
                .clamp(DVec3::ZERO, DVec3::ONE)
                .powf(1.0 / 2.2);
            // Few levels make a small file.
            (colour.lerp(DVec3::splat(0.8), 0.6) * brightness * 52.0)
                .to_array()
                .map(|level| level as u8 * 4)
        };
        Self { pixels: visible.ids.iter().map(shade).collect() }
    }

    pub fn fill(&mut self, from: DVec2, to: DVec2, colour: Rgb) {
        let [from, to] = [from.floor(), to.ceil()].map(|corner| corner.as_uvec2().min(SIZE.into()));
        for y in from.y..to.y {
            (from.x..to.x).for_each(|x| self.pixels[(y * SIZE[0] + x) as usize] = colour);
        }
    }

    /// Paints all but a rectangle in the colour of the background.
    pub fn clear_outside(&mut self, from: DVec2, to: DVec2) {
        let (end, colour) = (DVec2::from(SIZE.map(f64::from)), rgb(BACKGROUND));
        self.fill(DVec2::ZERO, end.with_x(from.x), colour);
        self.fill(DVec2::ZERO, end.with_y(from.y), colour);
        self.fill(to.with_y(0.0), end, colour);
        self.fill(to.with_x(0.0), end, colour);
    }

    pub fn outline(&mut self, from: DVec2, to: DVec2) {
        self.fill(from - 2.0, from.with_x(to.x + 2.0), FRAME);
        self.fill(from - 2.0, from.with_y(to.y + 2.0), FRAME);
        self.fill(to.with_x(from.x), to + 2.0, FRAME);
        self.fill(to.with_y(from.y), to + 2.0, FRAME);
    }

    /// As a PNG file, upright and not mirrored whatever the conventions of `case`.
    pub fn png(mut self, case: &Case) -> std::io::Result<Vec<u8>> {
        let is_upside_down = !case.camera.lens.y_down();
        if is_upside_down {
            self.pixels.reverse();
        }
        if is_upside_down != (case.camera.pose.handedness == Handedness::Left) {
            self.pixels.chunks_mut(SIZE[0] as usize).for_each(<[Rgb]>::reverse);
        }
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, SIZE[0], SIZE[1]);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        writer.finish()?;
        Ok(bytes)
    }
}

pub fn rgb([red, green, blue, _]: Colour) -> Rgb {
    [red, green, blue]
}
