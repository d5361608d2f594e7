//! The overlaps of a scan as a .glb file, to import over the model.

use std::path::Path;

use glam::{DVec3, Vec3};
use serde_json::{Value, json};

use super::phrases::Phrases;
use crate::commands::scan::findings::Finding;
use crate::commands::scan::inputs::{OVERLAY_GENERATOR, start_of_overlay};
use crate::commands::scan::result::Scan;
use crate::text::show::printable;

/// The name of the overlay of a single model. That of one of many ends with it.
pub const NAME: &str = "findings.glb";
/// Magenta, yellow, cyan, orange, green and red, in linear RGB.
const COLOURS: [[f32; 3]; 6] = [
    [1.0, 0.0, 1.0],
    [1.0, 1.0, 0.0],
    [0.0, 1.0, 1.0],
    [1.0, 0.3, 0.0],
    [0.1, 1.0, 0.0],
    [1.0, 0.0, 0.05],
];
/// An overlap is lifted by this share of the distance from which it is seen, or it would fight too.
const LIFT: f64 = 5e-4;

/// The name of the overlay of the model with this number among many.
pub fn name_among_many(scan: &Scan, number: usize) -> String {
    let stem = Path::new(&scan.plan.options.path).file_stem().unwrap_or_default().to_string_lossy();
    let stem: String =
        stem.chars().take(40).map(|c| if c.is_alphanumeric() { c } else { '-' }).collect();
    format!("{number}-{stem}.{NAME}")
}

/// Whether `scan` wrote the file at `path` under that name. A user's copy has another.
pub fn is_ours(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_numbered = || {
        let (number, stem) = name.strip_suffix(NAME)?.strip_suffix('.')?.split_once('-')?;
        Some(
            number.parse::<usize>().is_ok()
                && stem.chars().all(|c| c.is_alphanumeric() || c == '-'),
        )
    };
    // The overlays of version 0.3 do not hold their names.
    let has_its_name = |start: String| {
        !start.contains("\"written_as\"") || start.contains(&format!("\"written_as\":\"{name}\""))
    };
    (name == NAME || is_numbered() == Some(true))
        && start_of_overlay(path).is_some_and(|start| name == NAME || has_its_name(start))
}

/// The place of `finding` in the coordinates of glTF, and its corners relative to that place.
fn corners(scan: &Scan, finding: &Finding) -> (DVec3, Vec<Vec3>) {
    let model = &scan.plan.model;
    let to_gltf = model.to_gltf_axes * model.gltf_units_per_metre;
    let lift = LIFT * scan.plan.ordinary_distance().max(finding.pairs[0].area.sqrt());
    let triangles = finding.pairs.iter().flat_map(|pair| &pair.faces.overlap);
    let lifted = triangles.flat_map(|&[a, b, c]| {
        let offset = (b - a).cross(c - a).normalize() * lift - finding.worst.place;
        [a, b, c].map(|corner| (to_gltf * (corner + offset)).as_vec3())
    });
    (to_gltf * finding.worst.place, lifted.collect())
}

/// One node for each finding, with its number and its status in its name.
pub fn glb(scan: &Scan, file_name: &str) -> Vec<u8> {
    let asset = json!({"generator": OVERLAY_GENERATOR, "version": "2.0", "extras": {"written_as": file_name}});
    let mut json = json!({"asset": asset, "scene": 0, "scenes": [{}]});
    let mut bytes: Vec<u8> = Vec::new();
    // glTF allows no empty list, so each is made with its first item.
    let push = |list: &mut Value, item: Value| match list.as_array_mut() {
        Some(items) => items.push(item),
        None => *list = json!([item]),
    };
    let mut index = 0;
    for case in &scan.cases {
        let prefix =
            if scan.cases.len() > 1 { format!("{}: ", case.plan.name) } else { String::new() };
        for (number, finding) in (1..).zip(&case.findings) {
            let (place, corners) = corners(scan, finding);
            let name = printable(&format!(
                "{prefix}{number} {}: {}",
                finding.status,
                Phrases(scan).pair(finding.surfaces())
            ));
            let Some([least, most]) =
                corners.iter().map(|c| [*c; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
            else {
                continue;
            };
            let start = bytes.len();
            bytes.extend(corners.iter().flat_map(Vec3::to_array).flat_map(f32::to_le_bytes));
            let [red, green, blue] = COLOURS[index % COLOURS.len()];
            for (list, item) in [
                (
                    "bufferViews",
                    json!({"buffer": 0, "byteOffset": start, "byteLength": bytes.len() - start, "target": 34962}),
                ),
                (
                    "accessors",
                    json!({"bufferView": index, "componentType": 5126, "count": corners.len(), "type": "VEC3", "min": least.to_array(), "max": most.to_array()}),
                ),
                (
                    "materials",
                    json!({"name": format!("finding {number}"), "doubleSided": true, "emissiveFactor": [red, green, blue],
                    "pbrMetallicRoughness": {"baseColorFactor": [red, green, blue, 1], "metallicFactor": 0}}),
                ),
                (
                    "meshes",
                    json!({"name": name, "primitives": [{"attributes": {"POSITION": index}, "material": index}]}),
                ),
                ("nodes", json!({"name": name, "mesh": index, "translation": place.to_array()})),
            ] {
                push(&mut json[list], item);
            }
            push(&mut json["scenes"][0]["nodes"], index.into());
            index += 1;
        }
    }
    if !bytes.is_empty() {
        json["buffers"] = json!([{"byteLength": bytes.len()}]);
    }
    container(&json, &bytes)
}

fn container(json: &Value, bytes: &[u8]) -> Vec<u8> {
    let mut text = json.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let word = |number: usize| (number as u32).to_le_bytes();
    let mut chunks = [&word(text.len()), b"JSON", &text[..]].concat();
    if !bytes.is_empty() {
        chunks.extend([&word(bytes.len()), b"BIN\0", bytes].concat());
    }
    [b"glTF", &word(2), &word(12 + chunks.len()), &chunks[..]].concat()
}
