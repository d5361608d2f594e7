//! The file of known findings, which do not fail a scan.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::finding::{FightingPair, Standing};
use crate::error::{Error, Result, refuse};
use crate::model::{Model, Named};
use crate::text::decode;
use crate::text::show::round_to;

/// An overlap that has grown to more than this many times its accepted area is a new finding.
const GROWTH: f64 = 1.25;
const FILE_BYTES: u64 = 256 << 20;
/// The first line of a file that `scan` wrote.
pub const HEADING: &str =
    "# Findings of `depthbench scan` that do not fail it. Use: --accept FILE\n";

#[derive(Debug, Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct AcceptFile {
    #[serde(default)]
    accept: Vec<AcceptEntry>,
}

#[derive(Debug, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct AcceptEntry {
    surfaces: [String; 2],
    has_gap: bool,
    /// In square metres. Without it, any area is accepted.
    area: Option<f64>,
}

/// Two surfaces by their labels, in order, and whether they have a gap.
type PairLabel = ([String; 2], bool);

/// The accepted pairs, each with its area.
#[derive(Debug, Default)]
pub struct Accepted(BTreeMap<PairLabel, f64>);

/// Labels for surfaces that stay the same when a model is exported again with other indices.
struct SurfaceLabels<'a> {
    model: &'a Model,
    /// For each node, how many nodes before it have its name.
    namesakes: Vec<usize>,
}

impl<'a> SurfaceLabels<'a> {
    fn new(model: &'a Model) -> Self {
        let mut counts = HashMap::new();
        let namesakes = (0..model.node_names.len()).map(|node| {
            let count = counts.entry(model.node(node).name).or_insert(0);
            std::mem::replace(count, *count + 1)
        });
        Self { model, namesakes: namesakes.collect() }
    }

    fn of_surface(&self, index: u32) -> String {
        let surface = &self.model.surfaces[index as usize];
        let name = |item: Named| item.name.map_or(format!("#{}", item.index), str::to_owned);
        let node = self.model.node(surface.node);
        let namesakes =
            Some(self.namesakes[node.index]).filter(|count| *count > 0 && node.name.is_some());
        format!(
            "{}{}{}/{}{}",
            name(node),
            namesakes.map_or(String::new(), |count| format!("~{}", count + 1)),
            surface.instance.map_or(String::new(), |instance| format!("[{instance}]")),
            surface.primitive,
            self.model
                .material(surface.material)
                .and_then(|m| m.name)
                .map_or(String::new(), |name| format!(" ({name})"))
        )
    }

    fn of_pair(&self, pair: &FightingPair) -> PairLabel {
        in_order(pair.surfaces.map(|surface| self.of_surface(surface)), pair.gap > 0.0)
    }
}

fn in_order(mut surfaces: [String; 2], has_gap: bool) -> PairLabel {
    surfaces.sort();
    (surfaces, has_gap)
}

impl Accepted {
    pub fn read(path: &Path) -> Result<Self> {
        let text = decode::read(path, FILE_BYTES)?;
        let file: AcceptFile = toml::from_str(&text).map_err(|error| {
            let before = text.bytes().take(error.span().map_or(0, |span| span.start));
            Error::Input(format!(
                "{} line {}: {}; --write-accept FILE writes a list of accepted findings to start from",
                path.display(),
                before.filter(|byte| *byte == b'\n').count() + 1,
                error.message().trim_end()
            ))
        })?;
        let mut accepted = Self::default();
        for AcceptEntry { surfaces, has_gap, area } in file.accept {
            let area = area.unwrap_or(f64::INFINITY);
            if area.is_nan() || area < 0.0 {
                refuse!(
                    "{}: {area} is not an area; give square metres, or leave it out",
                    path.display()
                );
            }
            accepted.insert(in_order(surfaces, has_gap), area);
        }
        Ok(accepted)
    }

    fn insert(&mut self, label: PairLabel, area: f64) {
        let largest = self.0.entry(label).or_insert(area);
        *largest = largest.max(area);
    }

    /// The list that accepts `pairs`.
    pub(super) fn of<'a>(model: &Model, pairs: impl Iterator<Item = &'a FightingPair>) -> Self {
        let (labels, mut accepted) = (SurfaceLabels::new(model), Self::default());
        pairs.for_each(|pair| accepted.insert(labels.of_pair(pair), round_to(pair.area, 4)));
        accepted
    }

    pub(super) fn mark(&self, model: &Model, pairs: &mut [FightingPair]) {
        let labels = SurfaceLabels::new(model);
        for pair in pairs {
            let area = self.0.get(&labels.of_pair(pair));
            if area.is_some_and(|area| pair.area <= GROWTH * area) {
                pair.standing = Standing::Accepted;
            }
        }
    }

    /// How many of its entries `found` lacks.
    pub(super) fn count_missing_from(&self, found: &Self) -> usize {
        self.0.keys().filter(|label| !found.0.contains_key(label)).count()
    }

    pub(super) fn to_toml(&self) -> Result<String> {
        let entry = |((surfaces, has_gap), area): (&PairLabel, &f64)| AcceptEntry {
            surfaces: surfaces.clone(),
            has_gap: *has_gap,
            area: Some(*area),
        };
        let text = toml::to_string(&AcceptFile { accept: self.0.iter().map(entry).collect() })
            .map_err(|error| Error::Io {
                action: "encode TOML".to_owned(),
                source: std::io::Error::other(error),
            })?;
        Ok(format!("{HEADING}\n{text}"))
    }
}
