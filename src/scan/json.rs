//! A scan as JSON. docs/scan.md describes the keys.

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::advice::Advice;
use super::finding::{Finding, Standing};
use super::summary::{CaseSummary, ScanSummary};
use super::words::Words;

/// The most overlaps that are listed for each case.
const OVERLAPS: usize = 200;

impl Serialize for ScanSummary {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let model = &self.setup.model;
        let findings = |is_uncertain: bool| -> Value {
            let mut all = self.findings();
            all.retain(|(_, finding, _)| {
                (finding.standing() == Standing::Uncertain) == is_uncertain
            });
            all.into_iter().map(|(case, f, advice)| self.finding_json(case, f, advice)).collect()
        };
        json!({
            "model": self.path,
            "passes": self.passes(),
            "triangles": model.triangles.len(),
            "diagonal": model.diagonal(),
            "fitted_camera": self.setup.is_fitted,
            "distances": self.setup.distances,
            "seed": self.setup.settings.seed,
            "device": self.device.name,
            "driver": self.device.driver,
            "software": self.device.software,
            "findings": findings(false),
            "uncertain_findings": findings(true),
            "cases": self.cases.iter().map(|case| self.case_json(case)).collect::<Value>(),
            "skipped": model.skipped,
            "notes": self.notes,
        })
        .serialize(serializer)
    }
}

impl ScanSummary {
    fn surfaces_json(&self, surfaces: [u32; 2]) -> Value {
        let surface = |index| {
            let names = self.names(index);
            json!({
                "node": names.node.index,
                "node_name": names.node.name,
                "instance": names.surface.instance,
                "mesh": names.mesh.index,
                "mesh_name": names.mesh.name,
                "primitive": names.surface.primitive,
                "material": names.material.map(|material| material.index),
                "material_name": names.material.and_then(|material| material.name),
            })
        };
        surfaces.into_iter().map(surface).collect()
    }

    fn finding_json(&self, case: &CaseSummary, finding: &Finding, advice: &Advice) -> Value {
        let (words, camera) = (Words(self), &case.views[finding.worst.view].case.camera);
        let pairs = finding.pairs.iter().map(|pair| {
            let worst = pair.sightings.iter().max_by_key(|sighting| sighting.counts.all());
            json!({
                "surfaces": self.surfaces_json(pair.surfaces),
                "place": worst.map(|sighting| sighting.place.to_array()),
                "area": pair.area,
                "gap": pair.gap,
            })
        });
        json!({
            "case": case.name,
            "projection": case.case.camera.projection,
            "format": case.case.depth.format,
            "status": finding.status(),
            "surfaces": self.surfaces_json(finding.surfaces()),
            "place": finding.worst.place.to_array(),
            "normal": finding.worst.normal.to_array().map(|part| part + 0.0),
            "area": finding.area(),
            "gap": finding.gap(),
            "pixels": finding.counts.fighting(),
            "flickering": finding.counts.flickering,
            "wrong": finding.counts.wrong,
            "tied": finding.counts.tied,
            "steady": finding.counts.steady,
            "threshold": finding.threshold,
            "eye": camera.pose.eye.to_array(),
            "near": camera.near(),
            "far": camera.far(),
            "fights_from": advice.fights_from,
            "cure": words.cures_in_one_line(finding, advice),
            "cure_gap": advice.safe_gap,
            "cure_flags": words.cure_flags(finding, advice),
            "repeats": finding.pairs.len(),
            "pairs": pairs.collect::<Value>(),
        })
    }

    fn case_json(&self, case: &CaseSummary) -> Value {
        let camera = &case.case.camera;
        let overlaps = case.quiet.iter().take(OVERLAPS).map(|overlap| {
            json!({
                "surfaces": self.surfaces_json(overlap.surfaces),
                "place": overlap.place.to_array(),
                "area": overlap.area,
                "gap": overlap.gap,
                "visible": overlap.is_shown,
                "fights_from": overlap.fights_from,
            })
        });
        json!({
            "case": case.name,
            "projection": camera.projection,
            "format": case.case.depth.format,
            "near": camera.near(),
            "far": camera.far(),
            "size": camera.size,
            "views": case.views.len(),
            "passes": case.failing() == 0,
            "passes_snapped": case.snapped.as_ref().map(|all| !all.iter().any(Finding::fails)),
            "other_overlap_count": case.quiet.len(),
            "other_overlaps": overlaps.collect::<Value>(),
        })
    }
}
