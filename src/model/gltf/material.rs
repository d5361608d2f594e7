//! Reads the materials, and finds those that differ only in how they are written.

use crate::model::Item;
use crate::model::material::Definition;
use std::collections::HashMap;

use glam::{DAffine2, DMat2, DVec2, DVec4};
use serde_json::{Value, json};

use super::schema::Document;
use crate::model::image::Wrap;
use crate::model::material::{Alpha, Material, Property, Texture, TextureUse};

/// The file's materials, followed by glTF's default material.
pub fn all(document: &Document) -> Vec<Material> {
    let mut looks = HashMap::new();
    let default = json!({});
    let known = known_textures(document);
    let material = |(index, json): (usize, &Value)| {
        let mut textures = Vec::new();
        let content = content(&known, json, &mut textures).to_string();
        let count = looks.len();
        let property = |factor: DVec4, info: &Value| Property {
            factor,
            texture: texture(&known, info, &textures),
        };
        let number = |value: &Value| value.as_f64().unwrap_or(1.0);
        let colour = |value: &Value, default: f64| {
            DVec4::from([0, 1, 2, 3].map(|at| value[at].as_f64().unwrap_or(default)))
        };
        let extensions = &json["extensions"];
        let (base_colour, finish) = match extensions.get("KHR_materials_pbrSpecularGlossiness") {
            Some(pbr) => (
                property(colour(&pbr["diffuseFactor"], 1.0), &pbr["diffuseTexture"]),
                property(colour(&pbr["specularFactor"], 1.0), &pbr["specularGlossinessTexture"]),
            ),
            None => {
                let pbr = &json["pbrMetallicRoughness"];
                let finish = DVec4::new(
                    0.0,
                    number(&pbr["roughnessFactor"]),
                    number(&pbr["metallicFactor"]),
                    0.0,
                );
                (
                    property(colour(&pbr["baseColorFactor"], 1.0), &pbr["baseColorTexture"]),
                    property(finish, &pbr["metallicRoughnessTexture"]),
                )
            }
        };
        let strength = number(&extensions["KHR_materials_emissive_strength"]["emissiveStrength"]);
        // With this factor, no texture is the same as a flat one.
        let flat =
            if json["normalTexture"].is_object() { DVec4::ONE } else { Material::FLAT_NORMAL };
        Material {
            item: (index < document.materials.len())
                .then(|| Item::new(index, json["name"].as_str())),
            definition: Definition::Whole,
            disputed: None,
            look: *looks.entry(content).or_insert(count),
            is_double_sided: json["doubleSided"] == true,
            is_unlit: extensions.get("KHR_materials_unlit").is_some(),
            alpha: alpha(json, base_colour.factor.w),
            base_colour,
            emission: property(
                colour(&json["emissiveFactor"], 0.0) * strength,
                &json["emissiveTexture"],
            ),
            finish,
            normal_map: property(flat, &json["normalTexture"]),
            occlusion: property(DVec4::X, &json["occlusionTexture"]),
            textures,
        }
    };
    document.materials.iter().chain([&default]).enumerate().map(material).collect()
}

fn alpha(material: &Value, opacity: f64) -> Alpha {
    let cutoff = material["alphaCutoff"].as_f64().unwrap_or(0.5);
    let transmission = &material["extensions"]["KHR_materials_transmission"]["transmissionFactor"];
    match (material["alphaMode"].as_str(), transmission.as_f64()) {
        (Some("BLEND"), _) if opacity == 0.0 => Alpha::Invisible,
        (Some("MASK"), _) if opacity < cutoff => Alpha::Invisible,
        (Some("BLEND"), _) => Alpha::Blended,
        (_, Some(share)) if share > 0.0 => Alpha::Transmissive(share.min(1.0)),
        (Some("MASK"), _) => Alpha::Masked(cutoff),
        _ => Alpha::Opaque,
    }
}

#[derive(Clone, Copy)]
struct KnownTexture {
    /// Textures with the same image and the same wrapping have the same number.
    look: usize,
    /// It is out of range if the texture has no image.
    image: usize,
    wrap: [Wrap; 2],
}

/// What a material gets that names a texture which the file does not have.
const MISSING: KnownTexture =
    KnownTexture { look: usize::MAX, image: usize::MAX, wrap: [Wrap::Repeat; 2] };

fn known_textures(document: &Document) -> Vec<KnownTexture> {
    const CLAMP_TO_EDGE: u64 = 33071;
    const MIRRORED_REPEAT: u64 = 33648;
    let mut looks = HashMap::new();
    let known = |json: &Value| {
        let index = |value: &Value| value.as_f64().map(|index| index as usize);
        let sampler = index(&json["sampler"]).and_then(|at| document.samplers.get(at));
        let wrap = ["wrapS", "wrapT"].map(|key| {
            match sampler.and_then(|sampler| sampler[key].as_f64()).map(|code| code as u64) {
                Some(CLAMP_TO_EDGE) => Wrap::Clamp,
                Some(MIRRORED_REPEAT) => Wrap::Mirror,
                _ => Wrap::Repeat,
            }
        });
        // An extension names an image in another format, and `source` is then only a fallback.
        let extensions = json["extensions"].as_object().into_iter().flat_map(|all| all.values());
        let mut sources =
            [&json["extensions"]["EXT_texture_webp"], json].into_iter().chain(extensions);
        let image = sources.find_map(|holder| index(&holder["source"])).unwrap_or(MISSING.image);
        let count = looks.len();
        KnownTexture { look: *looks.entry((image, wrap)).or_insert(count), image, wrap }
    };
    document.textures.iter().map(known).collect()
}

/// The texture that `info` of a material names. `uses` are those of that material.
fn texture(known: &[KnownTexture], info: &Value, uses: &[TextureUse]) -> Option<Texture> {
    let KnownTexture { image, wrap, .. } = named_texture(known, info.get("index")?);
    let own = texture_use(info, wrap);
    let offset = &info["extensions"]["KHR_texture_transform"]["offset"];
    let offset = DVec2::from([0, 1].map(|at| offset[at].as_f64().unwrap_or(0.0)));
    Some(Texture {
        coordinates: uses.iter().position(|other| *other == own)?,
        transform: DAffine2::from_mat2_translation(own.transform, offset),
        image,
        wrap,
    })
}

fn named_texture(known: &[KnownTexture], index: &Value) -> KnownTexture {
    index.as_f64().and_then(|index| known.get(index as usize)).copied().unwrap_or(MISSING)
}

/// Whether a material means the same without this property.
fn is_default(key: &str, value: &Value) -> bool {
    let is_all =
        |number: f64| value.as_array().is_some_and(|all| all.iter().all(|part| *part == number));
    match key {
        "alphaMode" => value == "OPAQUE",
        "alphaCutoff" => *value == 0.5,
        "metallicFactor" | "roughnessFactor" | "strength" | "scale" => *value == 1.0,
        "texCoord" => *value == 0.0,
        "baseColorFactor" => is_all(1.0),
        "emissiveFactor" => is_all(0.0),
        "pbrMetallicRoughness" | "extensions" => *value == json!({}),
        _ => false,
    }
}

/// `json` without what changes no colour, with its keys in order, and with the look of each texture
/// in place of its index. Adds those textures to `textures`.
fn content(known: &[KnownTexture], json: &Value, textures: &mut Vec<TextureUse>) -> Value {
    let fields = match json {
        Value::Object(fields) => fields,
        Value::Array(items) => {
            return items.iter().map(|i| content(known, i, textures)).collect();
        }
        // So that 1 and 1.0 are equal.
        Value::Number(number) => return number.as_f64().into(),
        other => return other.clone(),
    };
    let mut kept = serde_json::Map::new();
    for (key, value) in fields {
        match key.as_str() {
            "name" | "extras" | "doubleSided" => {}
            "index" => {
                let texture = named_texture(known, value);
                let found = texture_use(json, texture.wrap);
                if !textures.contains(&found) {
                    textures.push(found);
                }
                kept.insert(key.clone(), texture.look.into());
            }
            _ => {
                let value = content(known, value, textures);
                if !is_default(key, &value) {
                    kept.insert(key.clone(), value);
                }
            }
        }
    }
    kept.sort_keys();
    kept.into()
}

fn texture_use(json: &Value, wrap: [Wrap; 2]) -> TextureUse {
    let transform = &json["extensions"]["KHR_texture_transform"];
    let scale = DVec2::from([0, 1].map(|at| transform["scale"][at].as_f64().unwrap_or(1.0)));
    TextureUse {
        set: transform["texCoord"].as_f64().or(json["texCoord"].as_f64()).unwrap_or(0.0) as u64,
        transform: DMat2::from_scale_angle(scale, -transform["rotation"].as_f64().unwrap_or(0.0)),
        repeats: wrap == [Wrap::Repeat; 2],
    }
}
