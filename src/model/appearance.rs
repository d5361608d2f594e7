//! How a point of a triangle looks, and whether a person could tell it from another.

use glam::{DVec3, DVec4};

use super::material::{Alpha, Definition, Property};
use super::{Image, Material, Model, Triangle, VertexAttributes};
use crate::text::names::named;

/// Colours that differ by less than this in each channel of sRGB pass for the same.
const SAME_COLOUR: f64 = 12.0 / 255.0;
/// So do roughness, metalness and occlusion, and the texels of a normal map.
const SAME_FINISH: f64 = 0.3;
const SAME_NORMAL_MAP: f64 = 0.1;
/// Normals of a white surface that are this far apart change its diffuse light by about `SAME_COLOUR`.
/// A darker one needs more, up to this many times as much, since it still has reflections.
const SAME_NORMAL: f64 = 10f64.to_radians();
const DARKEST: f64 = 4.0;

/// Whether a pixel changes when one surface wins in place of the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Difference {
    None,
    Visible,
    Uncertain(Doubt),
}

named! {
    /// Why the file does not tell whether a person would see two faces fight.
    pub enum Doubt as "reason" {
        UnreadImage = "unread-image",
        StandInImage = "stand-in-image",
        UndefinedMaterial = "undefined-material",
        OnlyColour = "only-colour",
        VertexColours = "vertex-colours",
        TextureTransform = "texture-transform",
        DiffuseFactor = "diffuse-factor",
        Blending = "blending",
        DoubleSidedShell = "double-sided-shell",
    }
}

/// One way in which an importer can take what is disputed.
#[derive(Clone, Copy, Default)]
struct Importer {
    ignores_vertex_colours: bool,
    applies_diffuse_factor: bool,
}

/// A point of a triangle, as a pixel sees it.
pub struct Sample<'a> {
    attributes: VertexAttributes<'a>,
    /// The side of the pixel there.
    pixel_size: f64,
}

impl Model {
    pub fn sample<'a>(
        &'a self,
        triangle: &'a Triangle,
        point: DVec3,
        pixel_size: f64,
    ) -> Sample<'a> {
        Sample { attributes: self.attributes(triangle, point), pixel_size }
    }
}

/// sRGB is taken to be a plain power, which is close enough to compare colours.
const GAMMA: f64 = 2.2;

impl Sample<'_> {
    /// The stored texel of `property`; all ones if it has no texture. `None` if it cannot be read.
    fn texel(&self, property: &Property) -> Option<DVec4> {
        let Some(texture) = &property.texture else { return Some(DVec4::ONE) };
        let attributes = &self.attributes;
        let uv =
            texture.transform.transform_point2(attributes.texture_coordinates(texture.coordinates));
        let density = attributes.texture_density(texture.coordinates)
            * texture.transform.matrix2.determinant().abs().sqrt();
        attributes.model.images.get(texture.image)?.sample(
            uv,
            texture.wrap,
            density * self.pixel_size,
        )
    }

    fn in_srgb(&self, property: &Property, tint: DVec4) -> Option<DVec4> {
        let factor = (property.factor * tint).clamp(DVec4::ZERO, DVec4::ONE);
        Some(factor.truncate().powf(GAMMA.recip()).extend(factor.w) * self.texel(property)?)
    }

    /// The base colour in sRGB, and its alpha. `None` if its image cannot be read.
    pub fn base_colour(&self) -> Option<DVec4> {
        self.in_srgb(&self.attributes.material().base_colour, self.attributes.colour())
    }

    fn base_colour_in(&self, importer: Importer) -> Option<DVec4> {
        let material = self.attributes.material();
        let mut tint = self.attributes.colour();
        if let Some(disputed) = material.disputed {
            if importer.ignores_vertex_colours && disputed.has_vertex_colours {
                tint = DVec4::ONE;
            }
            if importer.applies_diffuse_factor {
                tint *= DVec3::splat(disputed.diffuse_factor).extend(1.0);
            }
        }
        self.in_srgb(&material.base_colour, tint)
    }

    fn base_image(&self) -> Option<&Image> {
        let texture = self.attributes.material().base_colour.texture?;
        self.attributes.model.images.get(texture.image).map(|image| &**image)
    }

    fn has_disputed_vertex_colours(&self) -> bool {
        self.attributes.material().disputed.is_some_and(|disputed| disputed.has_vertex_colours)
            && self.attributes.surface().geometry.colours.is_some()
    }

    /// The share of what is behind it that it hides. `None` if its image cannot be read.
    pub fn opacity(&self) -> Option<f64> {
        match self.attributes.surface().alpha {
            Alpha::Opaque => Some(1.0),
            Alpha::Invisible => Some(0.0),
            Alpha::Transmissive(share) => Some(1.0 - share),
            Alpha::Masked(cutoff) => Some(f64::from(self.base_colour()?.w >= cutoff)),
            Alpha::Blended => Some(self.base_colour()?.w),
        }
    }

    /// `are_opposite` says that one shows its back, which is lit with the normal reversed.
    pub fn difference(&self, other: &Self, are_opposite: bool) -> Difference {
        let alphas = [self, other].map(|sample| sample.attributes.surface().alpha);
        let opacities = [self, other].map(|sample| match sample.attributes.surface().alpha {
            // Clear glass still shows, by its reflections.
            Alpha::Transmissive(_) => Some(1.0),
            _ => sample.opacity(),
        });
        let weight = opacities.iter().flatten().fold(1.0, |weight, opacity| weight * opacity);
        if weight < SAME_COLOUR {
            return Difference::None;
        }
        let depends_on_engine = alphas == [Alpha::Blended; 2]
            || alphas.iter().any(|alpha| matches!(alpha, Alpha::Transmissive(_)));
        let pair = Pair { samples: [self, other], weight, are_opposite };
        let mut differs = pair.differs_in(Importer::default());
        if pair.samples.iter().any(|own| own.has_disputed_vertex_colours()) {
            let without = Importer { ignores_vertex_colours: true, ..Importer::default() };
            if (pair.differs_in(without) == Ok(true)) != (differs == Ok(true)) {
                differs = Err(Doubt::VertexColours);
            } else if differs == Ok(false) {
                differs = pair.differs_in(without);
            }
        }
        match differs {
            Ok(false) => Difference::None,
            Ok(true) if depends_on_engine => Difference::Uncertain(Doubt::Blending),
            Ok(true) => Difference::Visible,
            Err(doubt) => Difference::Uncertain(doubt),
        }
    }
}

/// The same point on two faces.
struct Pair<'a> {
    samples: [&'a Sample<'a>; 2],
    /// The share of a difference that shows.
    weight: f64,
    are_opposite: bool,
}

impl Pair<'_> {
    fn materials(&self) -> [&Material; 2] {
        self.samples.map(|sample| sample.attributes.material())
    }

    /// Whether the faces differ in an engine with `importer`.
    fn differs_in(&self, importer: Importer) -> Result<bool, Doubt> {
        let [a, b] = self.materials();
        let definitions = [a.definition, b.definition];
        let are_two_materials = a.look != b.look;
        let textures = [a, b].map(|material| material.base_colour.texture);
        let are_two_images = textures[0].map(|own| own.image) != textures[1].map(|own| own.image);
        let any_image = |is_so: fn(&Image) -> bool| {
            self.samples.iter().filter_map(|sample| sample.base_image()).any(is_so)
        };
        let are_disputed = a.disputed.is_some() && b.disputed.is_some();
        let with_factor = Importer { applies_diffuse_factor: true, ..importer };
        let factors = [a, b].map(|own| own.disputed.map_or(1.0, |own| own.diffuse_factor));

        // Two materials were named apart to look apart. One alone may get any texture.
        match self.values_differ(importer) {
            Some(true) => Ok(true),
            None if are_disputed
                && are_two_images
                && any_image(Image::is_absent)
                && self.samples.iter().all(|sample| sample.opacity().is_some()) =>
            {
                Ok(true)
            }
            None => Err(Doubt::UnreadImage),
            _ if definitions.contains(&Definition::Missing) && are_two_materials => Ok(true),
            _ if definitions.contains(&Definition::Missing) => Err(Doubt::UndefinedMaterial),
            _ if are_two_images && any_image(|image| image.stand_in().is_some()) => {
                Err(Doubt::StandInImage)
            }
            _ if let [Some(a), Some(b)] = textures
                && are_disputed
                && !a.transform.abs_diff_eq(b.transform, 1e-6) =>
            {
                Err(Doubt::TextureTransform)
            }
            _ if factors[0] != factors[1] && self.values_differ(with_factor) == Some(true) => {
                Err(Doubt::DiffuseFactor)
            }
            _ if definitions == [Definition::OnlyColour; 2] && are_two_materials => {
                Err(Doubt::OnlyColour)
            }
            Some(false) => Ok(false),
        }
    }

    /// Whether the colours, normals or finishes differ. `None` if an image cannot be read.
    fn values_differ(&self, importer: Importer) -> Option<bool> {
        let [own, other] = self.samples;
        let [a, b] = self.materials();
        let apart = |a: DVec4, b: DVec4| self.weight * (a - b).truncate().abs().max_element();
        // Both are sampled, so that each missing image gets its note.
        let [own_colour, other_colour] = self.samples.map(|sample| sample.base_colour_in(importer));
        if apart(own_colour?, other_colour?) > SAME_COLOUR || a.is_unlit != b.is_unlit {
            return Some(true);
        }
        if a.is_unlit {
            return Some(false);
        }
        let sign = if self.are_opposite { -1.0 } else { 1.0 };
        let brightness = own_colour?.truncate().max_element().max(DARKEST.recip());
        let finish =
            |sample: &Sample, property: &Property| Some(property.factor * sample.texel(property)?);
        Some(
            brightness * own.attributes.normal().angle_between(sign * other.attributes.normal())
                > SAME_NORMAL
                || apart(
                    own.in_srgb(&a.emission, DVec4::ONE)?,
                    other.in_srgb(&b.emission, DVec4::ONE)?,
                ) > SAME_COLOUR
                || apart(finish(own, &a.finish)?, finish(other, &b.finish)?) > SAME_FINISH
                || apart(finish(own, &a.occlusion)?, finish(other, &b.occlusion)?) > SAME_FINISH
                || apart(finish(own, &a.normal_map)?, finish(other, &b.normal_map)?)
                    > SAME_NORMAL_MAP,
        )
    }
}
