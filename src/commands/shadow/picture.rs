//! A wall on the ground, seen from above, with too little bias, with enough, and with too much.

use glam::{DVec2, DVec3};

use super::ShadowAnswer;
use crate::common::{Result, refuse};
use crate::gpu::{Rect, Renderer};
use crate::measure::Device;
use crate::measure::shadow_map::{MapPart, Plane, ShadowMapper};
use crate::report::canvas::{Canvas, GLYPH, INK, POSTER, WALL};

/// The side of one view in pixels, and of the ground in it in texels.
const PANEL: u32 = 300;
const GROUND: f64 = 32.0;
const SPACING: u32 = 8;
/// The side in texels of the part of the map that is rendered.
const MAP_PART: u32 = 64;
/// In texels: the width of the wall, the length of its shadow, and how far too much bias parts the two.
const WALL_WIDTH: f64 = 20.0;
const SHADOW_LENGTH: f64 = 18.0;
const TOO_FAR: f64 = 6.0;
/// In radians, the direction of the slope in the map.
const BEARING: f64 = 0.5;
/// In degrees. At other angles the wall or its shadow would not fit the picture.
const ANGLES: [f64; 2] = [30.0, 75.0];

/// The ground, with its axes each one texel long.
struct Ground {
    plane: Plane,
    /// The foot of the wall.
    foot: DVec3,
    away_from_light: DVec3,
    along_wall: DVec3,
}

impl Device {
    /// A PNG file for `answer`.
    pub(crate) fn shadow_picture(&self, answer: &ShadowAnswer) -> Result<Vec<u8>> {
        let question = &answer.question;
        let (map, stored) = (question.widest_map(), question.given.method.stored);
        // The picture is of the bias in the shader alone, so that too little of it shows acne.
        let case = &self
            .resolve(&answer.measured.resolved.case.with(|settings| settings.depth.remove_bias())?)?
            .case;
        let light = &case.camera;
        let angle = question.angle.clamp(ANGLES[0], ANGLES[1]).to_radians();
        let ray = light.ray(light.half_size());
        let plane = Plane::at(&ray, map.farthest, angle, BEARING);
        let away_from_light =
            DVec3::Z.reject_from_normalized(plane.normal).normalize() * answer.texel;
        let foot = ray.at(map.farthest) - away_from_light * 0.3 * GROUND;
        let ground = Ground {
            plane,
            foot,
            away_from_light,
            along_wall: plane.normal.cross(away_from_light),
        };

        let (side, top) = (
            ground.along_wall * WALL_WIDTH / 2.0,
            -plane.normal * answer.texel * SHADOW_LENGTH / angle.tan(),
        );
        let wall = [foot - side, foot + side, foot + side + top, foot - side + top];
        let area = Rect { corner: [(light.size[0] - MAP_PART) / 2; 2], size: [MAP_PART; 2] };
        let prepared = &self.prepare(case, 1, 0)?;
        let renderer = &mut Renderer::new(&self.gpu)?;
        let mut mapper = ShadowMapper { renderer, prepared, kernel: map.kernel, stored };
        let Some(parts) = mapper.render(&[(area, vec![plane.over(light, area), wall])])? else {
            refuse!(
                "--picture: its scene does not fit between the light's planes; change --distance, or raise --map"
            );
        };

        // The least bias grows with the tangent, and the picture's angle may be steeper than the question's.
        let lookups = answer.measured.farthest().lookups.iter();
        let least = lookups.map(|own| own.plain.excess / own.plain.per_metre).fold(0.0, f64::max);
        let enough = least * (angle.tan() / question.angle.max(1.0).to_radians().tan()).max(1.0);
        let too_much = enough + TOO_FAR * answer.texel / angle.sin();
        let mut canvas = Canvas::new([3 * PANEL + 4 * SPACING, PANEL + 3 * SPACING + 2 * GLYPH]);
        for (index, (name, bias)) in
            (0..).zip([("too little", 0.15 * enough), ("enough", enough), ("too much", too_much)])
        {
            let left = SPACING + index * (PANEL + SPACING);
            paint(&mut canvas, left, answer, &ground, &parts[0], bias);
            let length = light.lengths().to_digits(bias, 2);
            canvas.text([left, PANEL + 2 * SPACING], 2, INK, &format!("{name} {length}"));
        }
        Ok(canvas.png()?)
    }
}

/// Paints the view with `bias` metres along the light, which comes from the top of the picture.
fn paint(
    canvas: &mut Canvas,
    left: u32,
    answer: &ShadowAnswer,
    ground: &Ground,
    map: &MapPart,
    bias: f64,
) {
    let (question, light) = (&answer.question, &answer.measured.resolved.case.camera);
    for (x, y) in (0..PANEL).flat_map(|y| (0..PANEL).map(move |x| (x, y))) {
        let place = DVec2::new(x.into(), y.into()) / f64::from(PANEL) * GROUND
            - DVec2::new(0.5, 0.2) * GROUND;
        let clip = light
            .lens
            .project(ground.foot + ground.along_wall * place.x + ground.away_from_light * place.y);
        let position = (clip.truncate() / clip.z + 1.0) * light.half_size();
        let ray = light.ray(position);
        let z = ground.plane.distance_along(&ray);
        let stored = question.given.method.stored;
        let own = stored.value(light, &ray, z) - bias * stored.per_metre(light, &ray, z);
        let lit: f64 = question
            .widest_map()
            .kernel
            .texels(position)
            .iter()
            .filter(|(texel, _)| own <= map.value(*texel))
            .map(|(_, weight)| weight)
            .sum();
        let is_wall = place.x.abs() <= WALL_WIDTH / 2.0 && (-0.6..0.0).contains(&place.y);
        let shade =
            |channel: u8| (f64::from(channel) * (0.25 + 0.75 * (16.0 * lit).round() / 16.0)) as u8;
        let corner = DVec2::new((left + x).into(), (SPACING + y).into());
        canvas.fill(corner, corner + 1.0, if is_wall { POSTER } else { WALL.map(shade) });
    }
}
