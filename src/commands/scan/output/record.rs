//! A scan for programs: JSON and findings.csv, from the same records. Lengths are metres.
//! docs/reference/scan.md describes the keys, and docs/reference/columns.md the columns.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::notes;
use super::phrases::Phrases;
use crate::commands::scan::close_ups::reason::{Cause, Reason};
use crate::commands::scan::findings::{Finding, Status};
use crate::commands::scan::plan::views::ViewKind;
use crate::commands::scan::render::tally::PixelCounts;
use crate::commands::scan::result::{CaseResult, Scan};
use crate::model::{Doubt, Model};
use crate::projection::{Format, Projection};
use crate::results::line_of_values;

/// The most other overlaps that are listed for each case and each reason.
const OVERLAPS: usize = 200;

#[derive(Serialize)]
struct ScanRecord<'a> {
    model: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    node: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    node_name: Option<&'a str>,
    passes: bool,
    triangles: usize,
    diagonal: f64,
    up: [f64; 3],
    fitted_camera: bool,
    distances: Vec<f64>,
    seed: u64,
    device: &'a str,
    driver: &'a str,
    software: bool,
    findings: Vec<FindingRecord<'a>>,
    uncertain_findings: Vec<FindingRecord<'a>>,
    cases: Vec<CaseRecord<'a>>,
    skipped: &'a [String],
    notes: Vec<String>,
}

/// Up to `cure_flags`, the fields are the columns of findings.csv, in their order.
#[derive(Default, Serialize)]
struct FindingRecord<'a> {
    case: &'a str,
    projection: &'a str,
    format: &'a str,
    status: Status,
    pixels: u64,
    #[serde(flatten)]
    counts: PixelCounts,
    threshold: u64,
    gap: f64,
    area: f64,
    fights_from: f64,
    place: [f64; 3],
    repeats: usize,
    surfaces: [SurfaceRecord<'a>; 2],
    cure: String,
    cure_gap: Option<f64>,
    cure_flags: Option<String>,
    #[serde(flatten)]
    details: Option<FindingDetails<'a>>,
}

/// What only JSON has of a finding.
#[derive(Serialize)]
struct FindingDetails<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    uncertain_reason: Option<Doubt>,
    normal: [f64; 3],
    eye: [f64; 3],
    near: f64,
    far: Option<f64>,
    pairs: Vec<PairRecord<'a>>,
}

#[derive(Default, Serialize)]
struct SurfaceRecord<'a> {
    node: usize,
    node_name: Option<&'a str>,
    instance: Option<usize>,
    mesh: usize,
    mesh_name: Option<&'a str>,
    primitive: usize,
    material: Option<usize>,
    material_name: Option<&'a str>,
    /// Only under `--together`.
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
}

#[derive(Serialize)]
struct PairRecord<'a> {
    surfaces: [SurfaceRecord<'a>; 2],
    place: Option<[f64; 3]>,
    area: f64,
    gap: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    triangles: Option<&'a [BTreeSet<u32>; 2]>,
}

#[derive(Serialize)]
struct CaseRecord<'a> {
    case: &'a str,
    projection: Projection,
    format: Format,
    near: f64,
    far: Option<f64>,
    size: [u32; 2],
    views: usize,
    close_ups: usize,
    passes: bool,
    passes_snapped: Option<bool>,
    unseen_overlaps: usize,
    other_overlap_count: usize,
    other_overlap_counts: BTreeMap<&'static str, usize>,
    other_overlaps: Vec<OverlapRecord<'a>>,
}

#[derive(Serialize)]
struct OverlapRecord<'a> {
    #[serde(flatten)]
    pair: PairRecord<'a>,
    reason: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<Cause>,
    visible: bool,
    fights_from: Option<f64>,
}

impl Serialize for Scan {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let model = &self.plan.model;
        let (uncertain_findings, findings) =
            findings(self).partition(|finding| finding.status == Status::Uncertain);
        let record = ScanRecord {
            model: &self.plan.options.path,
            node: self.plan.options.node.as_ref().map(|node| node.index),
            node_name: self.plan.options.node.as_ref().and_then(|node| node.name.as_deref()),
            passes: self.passes(),
            triangles: model.triangles.len(),
            diagonal: model.diagonal(),
            up: (model.up() + 0.0).to_array(),
            fitted_camera: self.plan.is_fitted(),
            distances: distances(self),
            seed: self.plan.settings.seed,
            device: &self.device.name,
            driver: &self.device.driver,
            software: self.device.software,
            findings,
            uncertain_findings,
            cases: self.cases.iter().map(|case| case_record(self, case)).collect(),
            skipped: &model.skipped,
            notes: notes::all(self),
        };
        record.serialize(serializer)
    }
}

/// Those of --distance. With no view of the user's own, it is the distance of the farthest close-up.
fn distances(scan: &Scan) -> Vec<f64> {
    let plan = &scan.plan;
    if !plan.distances.is_empty() || !plan.options.eyes.is_empty() {
        return plan.distances.clone();
    }
    let close_ups =
        scan.cases.iter().flat_map(|case| &case.plan.views).filter_map(|view| match view.kind {
            ViewKind::CloseUp(close_up) => Some(close_up.distance),
            _ => None,
        });
    vec![close_ups.reduce(f64::max).unwrap_or(plan.ordinary_distance())]
}

/// The columns of findings.csv with their values. `of_scan` are the model, the device and the driver.
fn columns(finding: FindingRecord, of_scan: [&str; 3], up: &str) -> Vec<(String, Value)> {
    let (place, files) = (finding.place, finding.surfaces.each_ref().map(|surface| surface.file));
    let mut columns = Vec::new();
    for (key, value) in fields(&json!(FindingRecord { details: None, ..finding })) {
        match key.as_str() {
            "place" => columns
                .extend(["x", "y", "z"].map(String::from).into_iter().zip(place.map(Value::from))),
            "surfaces" => {
                for (index, prefix) in ["a", "b"].iter().enumerate() {
                    let own = fields(&value[index]).filter(|(key, _)| key != "file");
                    columns.extend(own.map(|(key, value)| (format!("{prefix}_{key}"), value)));
                }
            }
            _ => columns.push((key, value)),
        }
    }
    let [model, device, driver] = of_scan;
    let last = json!({"model": model, "device": device, "driver": driver, "a_file": files[0], "b_file": files[1], "up": up});
    columns.extend(fields(&last));
    columns
}

pub fn csv_header() -> Vec<u8> {
    line_of_values(
        columns(FindingRecord::default(), [""; 3], "").into_iter().map(|(name, _)| name.into()),
    )
}

pub fn csv_rows(scan: &Scan) -> Vec<u8> {
    let of_scan =
        [&scan.plan.options.path, &scan.device.name, &scan.device.driver].map(String::as_str);
    let up = Phrases(scan).up_axis();
    let row = |finding| {
        line_of_values(columns(finding, of_scan, &up).into_iter().map(|(_, value)| value))
    };
    findings(scan).flat_map(row).collect()
}

fn fields(object: &Value) -> impl Iterator<Item = (String, Value)> + use<> {
    object.as_object().cloned().unwrap_or_default().into_iter()
}

/// Every finding of every case. The worst is first.
fn findings(scan: &Scan) -> impl Iterator<Item = FindingRecord<'_>> {
    scan.findings().into_iter().map(|(case, finding)| finding_record(scan, case, finding))
}

fn finding_record<'a>(
    scan: &'a Scan,
    case: &'a CaseResult,
    finding: &'a Finding,
) -> FindingRecord<'a> {
    let model = &scan.plan.model;
    let camera = &case.plan.views[finding.worst.view].case.camera;
    let pairs = finding.pairs.iter().map(|pair| {
        let worst = pair.tallies.iter().max_by_key(|tally| tally.counts.all());
        PairRecord {
            surfaces: surface_records(model, pair.surfaces),
            place: worst.map(|tally| tally.place.to_array()),
            area: pair.area,
            gap: pair.gap,
            triangles: Some(&pair.faces.indices),
        }
    });
    FindingRecord {
        case: &case.plan.name,
        projection: case.plan.case.camera.projection.name(),
        format: case.plan.case.depth.format.name(),
        status: finding.status,
        pixels: finding.counts.fighting(),
        counts: finding.counts,
        threshold: finding.threshold,
        gap: finding.gap(),
        area: finding.area(),
        fights_from: finding.fights_from,
        place: finding.worst.place.to_array(),
        repeats: finding.pairs.len(),
        surfaces: surface_records(model, finding.surfaces()),
        cure: Phrases(scan).cures_in_one_line(finding),
        cure_gap: finding.cures.moved.as_ref().map(|moved| moved.gap),
        cure_flags: finding.cures.setting.as_ref().map(|cure| cure.flags.clone()),
        details: Some(FindingDetails {
            uncertain_reason: finding.doubt(),
            // Adding 0 turns -0 into 0.
            normal: (finding.pairs[0].outward() + 0.0).to_array(),
            eye: camera.pose.eye.to_array(),
            near: camera.near(),
            far: camera.far(),
            pairs: pairs.collect(),
        }),
    }
}

fn surface_records(model: &Model, surfaces: [u32; 2]) -> [SurfaceRecord<'_>; 2] {
    surfaces.map(|index| {
        let surface = &model.surfaces[index as usize];
        let material = model.material(surface.material);
        let (node, mesh) = (&model.nodes[surface.node], &model.meshes[surface.mesh]);
        SurfaceRecord {
            node: node.index,
            node_name: node.name.as_deref(),
            instance: surface.instance,
            mesh: mesh.index,
            mesh_name: mesh.name.as_deref(),
            primitive: surface.primitive,
            material: material.map(|material| material.index),
            material_name: material.and_then(|material| material.name.as_deref()),
            file: node.file.as_ref().map(|file| file.path.as_str()),
        }
    })
}

fn case_record<'a>(scan: &'a Scan, case: &'a CaseResult) -> CaseRecord<'a> {
    let model = &scan.plan.model;
    let camera = &case.plan.case.camera;
    let mut counts = BTreeMap::new();
    let listed = case.other_overlaps.iter().filter(|overlap| {
        let count = counts.entry(overlap.reason.name()).or_insert(0);
        *count += 1;
        *count <= OVERLAPS
    });
    let other_overlaps = listed
        .map(|overlap| OverlapRecord {
            pair: PairRecord {
                surfaces: surface_records(model, overlap.surfaces),
                place: Some(overlap.place.to_array()),
                area: overlap.area,
                gap: overlap.gap,
                triangles: None,
            },
            reason: overlap.reason.name(),
            cause: overlap.reason.cause(),
            visible: matches!(overlap.reason, Reason::Seen(_) | Reason::SameColour),
            fights_from: overlap.fights_from,
        })
        .collect();
    CaseRecord {
        case: &case.plan.name,
        projection: camera.projection,
        format: case.plan.case.depth.format,
        near: camera.near(),
        far: camera.far(),
        size: camera.size,
        views: case.plan.views.len(),
        close_ups: case.plan.views.iter().filter(|view| view.is_close_up()).count(),
        unseen_overlaps: case.unseen(),
        passes: case.verdict().passes(),
        passes_snapped: scan.plan.emulates_snapping.then_some(case.verdict().passes()),
        other_overlap_count: case.other_overlaps.len(),
        other_overlap_counts: counts,
        other_overlaps,
    }
}
