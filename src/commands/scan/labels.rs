//! What a surface is called: in a table, in full, and in an accept file.

use std::collections::BTreeSet;

use crate::model::{Item, Model, Surface};

/// A name with more characters than this is cut.
const NAME_LENGTH: usize = 24;
/// It keeps this many at its start, and around each of up to two places where another name differs.
const KEPT: usize = 10;

/// The surface that `--ground` adds.
pub const GROUND: &str = "the ground";

/// Explains a label of [`short`].
pub const SHORT_LEGEND: &str = "A surface is shown as: name #node/primitive (material).";

/// A long `name` without the parts in which it agrees with the most similar of `others`.
fn shortened<'a>(name: &str, others: impl Iterator<Item = &'a str>) -> String {
    let length = name.chars().count();
    if length <= NAME_LENGTH {
        return name.to_owned();
    }
    let first_difference =
        |other: &str| name.chars().zip(other.chars()).take_while(|(a, b)| a == b).count();
    let differences: BTreeSet<_> =
        others.filter(|other| *other != name).map(first_difference).collect();
    let starts: Vec<_> = differences
        .range(KEPT..)
        .rev()
        .take(2)
        .map(|at| at.saturating_sub(KEPT / 3).min(length - KEPT))
        .collect();
    let head = if starts.is_empty() { NAME_LENGTH } else { KEPT };
    let mut text = String::new();
    for (at, character) in name.chars().enumerate() {
        if at < head || starts.iter().any(|start| (*start..start + KEPT).contains(&at)) {
            text.push(character);
        } else if !text.ends_with('…') {
            text.push('…');
        }
    }
    text
}

/// `Rug #3/0 (wool)` is primitive 0 of node 3, with the material wool.
pub fn short(model: &Model, index: u32) -> String {
    if model.ground == Some(index) {
        return GROUND.to_owned();
    }
    let shorten = |name: &str| {
        let materials = model.materials.iter().flat_map(|material| &material.item);
        let items = model.nodes.iter().chain(&model.meshes).chain(materials);
        shortened(name, items.filter_map(|item| item.name.as_deref()))
    };
    let surface = &model.surfaces[index as usize];
    let node = &model.nodes[surface.node];
    let node = match model.name_of(surface) {
        Some(name) => format!("{} #{}", shorten(name), node.index),
        None => format!("#{}", node.index),
    };
    label(model, surface, node, shorten)
}

/// The kind, the index and the name of `item`.
pub fn of_item(kind: &str, item: &Item) -> String {
    match &item.name {
        Some(name) => format!("{kind} {} “{name}”", item.index),
        None => format!("{kind} {}", item.index),
    }
}

/// Every index and every name of the surface.
pub fn full(model: &Model, index: u32) -> String {
    if model.ground == Some(index) {
        return "the ground that --ground adds".to_owned();
    }
    let surface = &model.surfaces[index as usize];
    let node = &model.nodes[surface.node];
    let mut parts = Vec::from_iter(node.file.as_ref().map(|file| file.path.clone()));
    parts.push(of_item("node", node));
    parts.extend(surface.instance.map(|instance| format!("instance {instance}")));
    parts.push(of_item("mesh", &model.meshes[surface.mesh]));
    parts.push(format!("primitive {}", surface.primitive));
    parts.push(match model.material(surface.material) {
        Some(material) => of_item("material", material),
        None => "the default material".to_owned(),
    });
    parts.join(", ")
}

/// A label that stays the same when a model is exported again with other indices. It is the short
/// one without the index of a named node, and with `~2` on the second node of one name.
pub fn stable(model: &Model, index: u32) -> String {
    if model.ground == Some(index) {
        return GROUND.to_owned();
    }
    let surface = &model.surfaces[index as usize];
    let node = &model.nodes[surface.node];
    let node = match (&node.name, node.earlier_namesakes) {
        (None, _) => format!("#{}", node.index),
        (Some(name), 0) => name.clone(),
        (Some(name), earlier) => format!("{name}~{}", earlier + 1),
    };
    label(model, surface, node, str::to_owned)
}

fn label(model: &Model, surface: &Surface, node: String, show: impl Fn(&str) -> String) -> String {
    let file = model.nodes[surface.node]
        .file
        .as_ref()
        .map(|file| format!("{}: ", file.name))
        .unwrap_or_default();
    let instance = surface.instance.map(|instance| format!("[{instance}]")).unwrap_or_default();
    let material = model.material(surface.material).and_then(|material| material.name.as_ref());
    let material = material.map(|name| format!(" ({})", show(name))).unwrap_or_default();
    format!("{file}{node}{instance}/{}{material}", surface.primitive)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_names_are_cut_where_they_agree() {
        let names = [
            "Y3_Label_TransmissionTexture_Left_Mesh_Export",
            "Y3_Label_TransmissionTexture_Right_Mesh_Export",
            "Y3_Label_TransmissionTexture_Right_Mesh_Export.001",
            "A long name that is like none of the others",
        ];
        let expected = [
            "Y3_Label_T…re_Left_Me…",
            "Y3_Label_T…re_Right_Mesh_Export",
            "Y3_Label_T…re_Right_M…Export.001",
            "A long name that is like…",
        ];
        assert_eq!(names.map(|name| shortened(name, names.into_iter())), expected);
    }
}
