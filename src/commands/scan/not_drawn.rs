//! Takes out of a model what the game does not draw: by the user's patterns, and by the names that
//! the engine's importer knows.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;

use super::patterns::Patterns;
use crate::engine::{Engine, NameRule};
use crate::model::Model;
use crate::model::load::extension;
use crate::text::names::without_number;
use crate::text::show::counted;

/// Without a preset, these hold for OBJ and FBX, which most often go to Unity or Unreal.
const USUAL_RULES: [NameRule; 2] = [NameRule::LevelSuffix, NameRule::CollisionPrefix];

pub struct NotDrawn {
    pub nodes: Patterns,
    pub materials: Patterns,
    pub engine: Option<Engine>,
}

/// `name` in upper case without its level of detail, and that level if it has one.
fn stem_and_level(name: &str) -> (String, Option<u32>) {
    let name = name.to_uppercase();
    let split = name.rsplit_once("_LOD");
    let split = split.and_then(|(stem, level)| Some((stem.to_owned(), Some(level.parse().ok()?))));
    split.unwrap_or((name, None))
}

/// Whether Godot finds `hint` in `name`. It ignores a number at the end.
fn has_import_hint(name: &str, hint: &str) -> bool {
    let name = name.to_lowercase();
    let name = name.trim_end_matches(|c: char| c.is_ascii_digit() || "_. ".contains(c));
    name.contains(&format!("${hint}"))
        || name.strip_suffix(hint).is_some_and(|start| start.ends_with(['-', '_']))
}

/// For each name of a model as [`stem_and_level`] gives it, the finest level that the model has.
struct Names(HashMap<String, u32>);

impl Names {
    fn of(model: &Model) -> Self {
        let mut finest = HashMap::new();
        let drawn: BTreeSet<_> = model.surfaces.iter().map(|surface| surface.node).collect();
        let mut met = BTreeSet::new();
        let nodes = drawn.iter().flat_map(|node| {
            Vec::from_iter(model.with_ancestors(*node).take_while(|own| met.insert(*own)))
        });
        for node in nodes {
            let (stem, level) =
                stem_and_level(model.nodes[node].name.as_deref().unwrap_or_default());
            // An empty parent often has the bare name of its levels.
            if let Some(level) = level.or(drawn.contains(&node).then_some(0)) {
                finest.entry(stem).and_modify(|least| *least = level.min(*least)).or_insert(level);
            }
        }
        Self(finest)
    }

    /// A prefix other than `UCX_` can be a plain word, so it needs the name of a mesh after it.
    fn is_collision_shape(&self, name: &str) -> bool {
        let owner = ["UBX_", "UCP_", "USP_"].iter().find_map(|start| name.strip_prefix(start));
        name.starts_with("UCX_")
            || owner.map(without_number).is_some_and(|owner| {
                let without_index = owner.rsplit_once('_').map_or(owner, |(stem, _)| stem);
                self.0.contains_key(owner) || self.0.contains_key(without_index)
            })
    }

    /// Why `rule` leaves out a mesh in the node `name`: in that node itself, or else below it.
    fn reason(&self, rule: NameRule, name: &str, is_own_mesh: bool) -> Option<&'static str> {
        let (stem, level) = stem_and_level(name);
        match rule {
            NameRule::LevelSuffix => {
                (self.0.get(&stem)? < &level?).then_some("of a lower level of detail")
            }
            NameRule::CollisionPrefix => {
                self.is_collision_shape(&stem).then_some("of a collision shape")
            }
            NameRule::ImportHint if has_import_hint(name, "noimp") => Some("marked -noimp"),
            NameRule::ImportHint => {
                let hints = ["colonly", "convcolonly", "navmesh"];
                (is_own_mesh && hints.iter().any(|hint| has_import_hint(name, hint)))
                    .then_some("of a collision shape or a navigation mesh")
            }
        }
    }
}

impl NotDrawn {
    /// `model` is the whole file at `path`. It gets a line about each kind of thing that is left out.
    pub fn remove_from(&self, model: &mut Model, path: &Path) {
        let rules = match self.engine {
            Some(engine) => engine.profile().name_rules,
            None if ["obj", "fbx"].contains(&&*extension(path)) => &USUAL_RULES,
            None => &[],
        };
        let names = Names::of(model);
        let mut left_out = BTreeMap::<_, BTreeSet<_>>::new();
        let mut reasons_of_nodes = HashMap::new();
        let mut is_kept = Vec::new();
        for surface in &model.surfaces {
            let of_node = *reasons_of_nodes.entry(surface.node).or_insert_with(|| {
                let ancestors = model.with_ancestors(surface.node).skip(1);
                let above =
                    ancestors.filter_map(|node| Some((model.nodes[node].name.as_deref()?, false)));
                let own = model.name_of(surface).map(|name| (name, true));
                let reason = |(name, is_own_mesh)| {
                    let by_pattern = self.nodes.match_name(name).then_some("of --exclude-node");
                    by_pattern
                        .or(rules.iter().find_map(|rule| names.reason(*rule, name, is_own_mesh)))
                };
                own.into_iter().chain(above).map(reason).fold(None, Option::or)
            });
            let material = model.material(surface.material).and_then(|own| own.name.as_deref());
            let is_excluded = material.is_some_and(|name| self.materials.match_name(name));
            if let Some(reason) = of_node {
                left_out.entry(("node", reason)).or_default().insert(surface.node);
            } else if is_excluded {
                let kind = ("material", "of --exclude-material");
                left_out.entry(kind).or_default().insert(surface.material);
            }
            is_kept.push(of_node.is_none() && !is_excluded);
        }
        model.retain_surfaces(&is_kept);
        for ((thing, reason), items) in left_out {
            model.skipped.push(format!("{} {reason}", counted(items.len(), thing)));
        }
    }

    /// A note for each pattern that has matched nothing so far.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        self.nodes.notes().chain(self.materials.notes())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::{Config, Key, Repeated};
    use crate::testing::gltf::{Gltf, floor};

    #[test]
    fn a_name_leaves_a_node_out_as_the_engine_of_the_preset_does() {
        use Engine::{Godot, ThreeJs, Unity, Unreal};
        let none =
            || Patterns::of_names(&Config::new(), Key::ExcludeNode, &Repeated::default()).unwrap();
        for (engine, file, names, kept) in [
            (None, "a.fbx", ["House_LOD1", "Door_LOD2"], 2),
            (None, "a.fbx", ["House_LOD1", "House_LOD2"], 1),
            (None, "a.obj", ["House", "House_LOD1"], 1),
            (None, "a.fbx", ["Wall", "USP_Poster"], 2),
            (None, "a.fbx", ["Wall_LOD0", "USP_Wall_02"], 1),
            (None, "a.glb", ["Wall", "UCX_Wall"], 2),
            (Some(Unreal), "a.glb", ["Wall", "UCX_Wall"], 1),
            (Some(Unity), "a.fbx", ["Wall", "UCX_Wall"], 2),
            (Some(Unity), "a.glb", ["Wall_LOD0", "Wall_LOD1"], 1),
            (Some(ThreeJs), "a.fbx", ["Wall_LOD0", "Wall_LOD1"], 2),
            (Some(Godot), "a.glb", ["Wall", "Wall-colonly.001"], 1),
            (Some(Godot), "a.fbx", ["Wall-col", "Guide_noimp"], 1),
            (Some(Godot), "a.glb", ["Wall", "Protocolonly"], 2),
        ] {
            let mut model = crate::testing::model(&Gltf::of(&names.map(|name| (name, floor()))));
            NotDrawn { nodes: none(), materials: none(), engine }
                .remove_from(&mut model, file.as_ref());
            assert_eq!(model.surfaces.len(), kept, "{engine:?} {file} {names:?}");
            assert_eq!((model.triangles.len(), model.skipped.len()), (2 * kept, 2 - kept));
        }
    }
}
