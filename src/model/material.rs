//! What a material means for fighting: which sides are drawn, whether it hides what is behind it,
//! and what decides its colour.

use super::Item;
use glam::{DAffine2, DMat2, DVec4};

use super::image::Wrap;

/// How a surface covers what is behind it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Alpha {
    Opaque,
    /// It has holes where its alpha is below this cutoff.
    Masked(f64),
    Blended,
    /// This share of the light passes through it. Unlike a blended one, it writes depth.
    Transmissive(f64),
    /// Its alpha is 0, or below the cutoff, everywhere.
    Invisible,
}

/// How much the file says of the look of a material.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Definition {
    Whole,
    /// Only a colour, in a format whose materials engines often replace by name.
    OnlyColour,
    /// Nothing, so the engine decides its look.
    Missing,
}

/// What the importers of OBJ and FBX take in different ways, beside the transforms of textures.
#[derive(Clone, Copy, Debug)]
pub struct Disputed {
    /// In FBX they are often masks for a shader, and no colours.
    pub has_vertex_colours: bool,
    /// Some multiply the base colour by it.
    pub diffuse_factor: f64,
}

/// One use of a texture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TextureUse {
    /// The n of `TEXCOORD_n`.
    pub set: u64,
    /// The rotation and the scale of `KHR_texture_transform`.
    pub transform: DMat2,
    /// Whether coordinates that differ by 1 give the same texel.
    pub repeats: bool,
}

/// Where the texels of a property come from.
#[derive(Clone, Copy, Debug)]
pub struct Texture {
    /// An index into the material's `textures`.
    pub coordinates: usize,
    pub transform: DAffine2,
    /// An index into the model's images. It may be out of range.
    pub image: usize,
    pub wrap: [Wrap; 2],
}

/// A factor, which a texture may multiply.
#[derive(Clone, Copy, Debug)]
pub struct Property {
    pub factor: DVec4,
    pub texture: Option<Texture>,
}

#[derive(Clone, Debug)]
pub struct Material {
    /// `None` for the default material.
    pub item: Option<Item>,
    pub definition: Definition,
    /// `None` in glTF, whose specification leaves nothing open.
    pub disputed: Option<Disputed>,
    /// Materials that look the same have the same number here.
    pub look: usize,
    pub is_double_sided: bool,
    pub is_unlit: bool,
    pub alpha: Alpha,
    /// Linear red, green and blue, and alpha.
    pub base_colour: Property,
    pub emission: Property,
    /// Roughness is in green, and metalness in blue.
    pub finish: Property,
    pub normal_map: Property,
    /// It is in red.
    pub occlusion: Property,
    pub textures: Vec<TextureUse>,
}

impl Property {
    pub fn plain(factor: DVec4) -> Self {
        Self { factor, texture: None }
    }
}

impl Material {
    /// What `normal_map` has as its factor if there is no texture.
    pub const FLAT_NORMAL: DVec4 = DVec4::new(0.5, 0.5, 1.0, 1.0);

    /// Opaque, rough and single-sided.
    pub(super) fn of_colour(colour: DVec4, look: usize) -> Self {
        Self {
            item: None,
            definition: Definition::Whole,
            disputed: None,
            look,
            is_double_sided: false,
            is_unlit: false,
            alpha: Alpha::Opaque,
            base_colour: Property::plain(colour),
            emission: Property::plain(DVec4::ZERO),
            finish: Property::plain(DVec4::Y),
            normal_map: Property::plain(Self::FLAT_NORMAL),
            occlusion: Property::plain(DVec4::X),
            textures: Vec::new(),
        }
    }

    /// How a surface of this material covers. A mask needs a texture or vertex alpha to have holes.
    pub(super) fn alpha_with(&self, has_vertex_alpha: bool) -> Alpha {
        match self.alpha {
            Alpha::Masked(_) if !has_vertex_alpha && self.base_colour.texture.is_none() => {
                Alpha::Opaque
            }
            alpha => alpha,
        }
    }
}
