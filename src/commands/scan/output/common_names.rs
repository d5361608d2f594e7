//! Finds a name that is in the failures of many models. It is often a part that the game never draws.

use std::collections::{BTreeMap, BTreeSet};

use crate::commands::scan::result::Scan;
use crate::input::Key;
use crate::text::names::without_number;
use crate::text::show::{command_line, quoted};

/// A name is worth a line if it is in the failures of this many models.
const MANY_MODELS: usize = 3;

#[derive(Default)]
struct Uses {
    models: usize,
    /// With the numbers that an editor gives to copies.
    names: BTreeSet<String>,
}

/// By the flag that would leave it out, and the name without its number.
#[derive(Default)]
pub struct CommonNames(BTreeMap<(Key, String), Uses>);

impl CommonNames {
    pub fn add(&mut self, scan: &Scan) {
        let model = &scan.plan.model;
        let failing = scan.findings().into_iter().filter(|(_, finding)| finding.fails());
        let pairs = failing.flat_map(|(_, finding)| &finding.pairs);
        // Leaving out a surface that fights itself would hide a true fault.
        let surfaces = pairs.filter(|pair| pair.surfaces[0] != pair.surfaces[1]).flat_map(|pair| {
            let [a, b] = pair.surfaces.map(|index| (index, &model.surfaces[index as usize]));
            [(a, b.1), (b, a.1)]
        });
        let mut counted = BTreeSet::new();
        for ((_, own), other) in surfaces.filter(|((index, _), _)| model.ground != Some(*index)) {
            let node = model.name_of(own).filter(|_| own.node != other.node);
            let material = model.material(own.material).filter(|_| own.material != other.material);
            let material = material.and_then(|material| material.name.as_deref());
            for (key, name) in [(Key::ExcludeNode, node), (Key::ExcludeMaterial, material)] {
                let Some(name) = name else { continue };
                let stem = (key, without_number(name).to_owned());
                let uses = self.0.entry(stem.clone()).or_default();
                uses.models += usize::from(counted.insert(stem));
                uses.names.insert(name.to_owned());
            }
        }
    }

    /// A sentence about the most common name, if that is in many models. A node goes before a material.
    pub fn advice(&self) -> Option<String> {
        let ((key, stem), uses) = self.0.iter().rev().max_by_key(|(_, uses)| uses.models)?;
        let pattern = match Vec::from_iter(&uses.names)[..] {
            [only] => globset::escape(only),
            _ => format!("{}{{,.[0-9]*}}", globset::escape(stem)),
        };
        let thing = if *key == Key::ExcludeNode { "node" } else { "material" };
        (uses.models >= MANY_MODELS).then(|| {
            format!(
                "The {thing} {} is in the failures of {} models. If your game never draws it, add {}",
                quoted(stem),
                uses.models,
                command_line([&*format!("--{}", key.name()), &pattern])
            )
        })
    }
}
