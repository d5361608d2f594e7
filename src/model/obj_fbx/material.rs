//! The materials of an OBJ or FBX file, and their images.

use crate::text::show::quoted;
use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use glam::{DAffine2, DMat2, DVec2, DVec4};
use ufbx::{MaterialMap, Scene, WrapMode};

use super::obj_text::restored;
use crate::model::Item;
use crate::model::files::Folders;
use crate::model::image::{Fault, Image, Location, Wrap};
use crate::model::material::{
    Alpha, Definition, Disputed, Material, Property, Texture, TextureUse,
};
use crate::text::names::without_number;

/// The share of light that is taken to pass a surface whose alpha is in an image of its own.
const UNKNOWN_ALPHA: f64 = 0.5;

struct MaterialReader<'a> {
    folders: &'a Folders,
    images: Vec<Arc<Image>>,
    /// The index of each image, by the names of its file.
    known: HashMap<[String; 2], usize>,
    /// The name for which each file was taken.
    taken: HashMap<PathBuf, String>,
}

/// The file's materials, followed by the default material, and the images that they use.
pub fn all(scene: &Scene, folders: &Folders) -> (Vec<Material>, Vec<Arc<Image>>) {
    let mut reader = MaterialReader {
        folders,
        images: Vec::new(),
        known: HashMap::new(),
        taken: HashMap::new(),
    };
    let mut looks = HashMap::new();
    let mut materials = Vec::new();
    for (index, own) in scene.materials.iter().map(|own| Some(&**own)).chain([None]).enumerate() {
        let defined =
            own.filter(|own| !own.element.props.props.is_empty() || !own.textures.is_empty());
        let mut material = match defined {
            Some(own) => reader.material(own),
            None => Material {
                definition: Definition::Missing,
                ..Material::of_colour(DVec4::ONE, index)
            },
        };
        let properties =
            [material.base_colour, material.emission, material.finish, material.normal_map];
        let mut name = "";
        if material.definition == Definition::Missing
            || properties.iter().any(|property| property.texture.is_some())
        {
            let transform = material
                .base_colour
                .texture
                .map_or(DMat2::IDENTITY, |texture| texture.transform.matrix2);
            let clamps = properties
                .iter()
                .flat_map(|p| p.texture)
                .any(|texture| texture.wrap.contains(&Wrap::Clamp));
            material.textures = vec![TextureUse { set: 0, transform, repeats: !clamps }];
        } else if let Some(own) = own {
            material.definition = Definition::OnlyColour;
            name = without_number(&own.element.name);
        }
        material.disputed = Some(Disputed {
            has_vertex_colours: scene.metadata.file_format == ufbx::FileFormat::Fbx,
            diffuse_factor: defined.and_then(|own| number(&own.pbr.base_factor)).unwrap_or(1.0),
        });
        let count = looks.len();
        material.look = *looks.entry(format!("{name} {material:?}")).or_insert(count);
        material.item = own.map(|own| Item::new(index, Some(&restored(&own.element.name))));
        materials.push(material);
    }
    (materials, reader.images)
}

/// Whether both paths name the folder of their file, and not the same one.
fn are_in_different_folders(a: &str, b: &str) -> bool {
    let folder = |path: &str| {
        path.rsplit(['/', '\\'])
            .skip(1)
            .find(|part| !["", ".", ".."].contains(part))
            .map(str::to_lowercase)
    };
    folder(a).zip(folder(b)).is_some_and(|(a, b)| a != b)
}

/// The first number of `map`, if the file gives one.
fn number(map: &MaterialMap) -> Option<f64> {
    map.has_value.then_some(map.value_vec4.x)
}

fn colour(map: &MaterialMap, default: f64) -> DVec4 {
    let value = map.value_vec4;
    match map.value_components {
        _ if !map.has_value => DVec4::new(default, default, default, 1.0),
        1 => DVec4::new(value.x, value.x, value.x, 1.0),
        _ => DVec4::new(value.x, value.y, value.z, 1.0),
    }
}

/// Exporters disagree on how to write opacity, and many write 0 for a solid surface.
fn opacity(own: &ufbx::Material) -> f64 {
    let property = |name| own.element.props.find_prop(name).map(|property| property.value_vec4.x);
    let transparency = number(&own.fbx.transparency_factor)
        .map(|factor| factor * colour(&own.fbx.transparency_color, 1.0).x);
    let given = property("Opacity")
        .or(number(&own.pbr.opacity))
        .or(property("Tr").or(transparency).map(|share| 1.0 - share));
    given.filter(|opacity| *opacity > 0.0).map_or(1.0, |opacity| opacity.min(1.0))
}

/// From the coordinates of a mesh to those of the image, with v running up.
fn uv_transform(texture: &ufbx::Texture) -> DAffine2 {
    // The options -s and -o of an MTL file. A number that is left out is 0 here.
    let option = |name| {
        let value = texture.element.props.find_prop(name)?.value_vec4;
        Some(DVec2::new(value.x, value.y))
    };
    let scale = option("s").unwrap_or(DVec2::ONE).map(|part| if part == 0.0 { 1.0 } else { part });
    let m = &texture.texture_to_uv;
    if texture.has_uv_transform {
        DAffine2::from_cols_array(&[m.m00, m.m10, m.m01, m.m11, m.m03, m.m13])
    } else {
        DAffine2::from_scale_angle_translation(scale, 0.0, option("o").unwrap_or(DVec2::ZERO))
    }
}

impl MaterialReader<'_> {
    fn material(&mut self, own: &ufbx::Material) -> Material {
        let pbr = &own.pbr;
        let mut base_colour = Property {
            factor: colour(&pbr.base_color, 1.0),
            texture: self.texture(&pbr.base_color),
        };
        // Some exporters write black where a texture replaces the colour.
        if base_colour.texture.is_some() && base_colour.factor == DVec4::W {
            base_colour.factor = DVec4::ONE;
        }
        base_colour.factor.w = opacity(own);
        let maps = [&pbr.opacity, &own.fbx.transparency_factor, &own.fbx.transparency_color];
        let alpha = match maps.into_iter().find_map(|map| self.texture(map)) {
            Some(alpha) if base_colour.texture.is_some_and(|base| base.image == alpha.image) => {
                Alpha::Blended
            }
            Some(_) => Alpha::Transmissive(UNKNOWN_ALPHA),
            None if base_colour.factor.w < 1.0 => Alpha::Blended,
            None => Alpha::Opaque,
        };
        let glow = self.texture(&pbr.emission_color);
        let emission = colour(&pbr.emission_color, f64::from(glow.is_some()))
            * number(&pbr.emission_factor).unwrap_or(1.0);
        let finish = DVec4::new(
            0.0,
            number(&pbr.roughness).unwrap_or(1.0),
            number(&pbr.metalness).unwrap_or(0.0),
            0.0,
        );
        let normal_map = match self.texture(&pbr.normal_map) {
            None => Property::plain(Material::FLAT_NORMAL),
            texture => Property { factor: DVec4::ONE, texture },
        };
        Material {
            alpha,
            base_colour,
            emission: Property { factor: emission, texture: glow },
            finish: Property::plain(finish),
            normal_map,
            ..Material::of_colour(DVec4::ONE, 0)
        }
    }

    fn texture(&mut self, map: &MaterialMap) -> Option<Texture> {
        let texture = map.texture.as_ref()?;
        // A layered texture has its files one level down.
        let file = texture.file_textures.first().unwrap_or(texture);
        let names = [&file.relative_filename, &file.absolute_filename].map(|name| restored(name));
        let image = *self.known.entry(names).or_insert_with_key(|[relative, absolute]| {
            let mut search = |name: &str| {
                let found = self.folders.search(name, "image").map_err(Fault::Absent)?;
                let other = self.taken.entry(found.path.clone()).or_insert_with(|| name.to_owned());
                if are_in_different_folders(name, other) {
                    return Err(Fault::Unusable(format!(
                        "only one file was found for {} and {}; keep their folders",
                        quoted(other),
                        quoted(name)
                    )));
                }
                Ok(Location::File(found))
            };
            let source = match &file.content[..] {
                [] if relative.is_empty() => search(absolute),
                [] => search(relative).or_else(|reason| search(absolute).map_err(|_| reason)),
                bytes => Ok(Location::Embedded(bytes.to_vec())),
            };
            self.images.push(Arc::new(Image::new(source)));
            self.images.len() - 1
        });
        // Here v runs up the image, and in glTF down.
        let flip = DAffine2::from_scale_angle_translation(DVec2::new(1.0, -1.0), 0.0, DVec2::Y);
        let wrap = [file.wrap_u, file.wrap_v]
            .map(|mode| if mode == WrapMode::Clamp { Wrap::Clamp } else { Wrap::Repeat });
        Some(Texture { coordinates: 0, transform: flip * uv_transform(file), image, wrap })
    }
}
