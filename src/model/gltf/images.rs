//! Finds the bytes of the images. One that cannot be had never stops a scan.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde_json::Value;

use super::buffers::Buffers;
use super::schema::Integer;
use crate::model::Material;
use crate::model::image::{Fault, Image, Location};
use crate::text::parse::Parsed;

/// The file's images. Only those that `materials` sample are looked for.
pub fn all(buffers: &Buffers, materials: &[Material]) -> Vec<Arc<Image>> {
    let properties = materials
        .iter()
        .flat_map(|m| [m.base_colour, m.emission, m.finish, m.normal_map, m.occlusion]);
    let used: BTreeSet<_> =
        properties.filter_map(|property| Some(property.texture?.image)).collect();
    let image = |(index, json)| {
        let source = if used.contains(&index) {
            source(buffers, json).map_err(Fault::Unusable)
        } else {
            Ok(Location::Embedded(Vec::new()))
        };
        Arc::new(Image::new(source))
    };
    buffers.document.images.iter().enumerate().map(image).collect()
}

fn source(buffers: &Buffers, json: &Value) -> Parsed<Location> {
    if let Some(view) = json["bufferView"].as_f64() {
        let bytes = buffers.view(Integer(view as usize))?.bytes;
        // Many images can name one large view.
        buffers.budget.spend(bytes.len(), 1)?;
        return Ok(Location::Embedded(bytes.to_vec()));
    }
    buffers.folders.locate(json["uri"].as_str().ok_or("it has no URI and no buffer view")?, "image")
}
