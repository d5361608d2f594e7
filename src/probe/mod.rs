//! `probe`: what a driver does with depth that no query tells.
//!
//! Each probe renders inputs on which the known behaviours differ, and names one only if the
//! results fit it. The functions that do the naming take plain numbers, and are tested on made-up
//! drivers.

mod arithmetic;
mod board;
mod early_z;
mod storage;

use crate::benchmark::device_options;
use crate::config::Config;
use crate::error::Result;
use crate::gpu::{Gpu, Needs, Renderer};
use crate::projection::{Clip, Format};
use crate::results::{ProbeRow, Status};
use crate::text::show::{Grid, printable};
use board::Board;

/// The result when no known pattern fits.
const UNKNOWN: &str = "unknown";

/// What a probe found.
#[derive(Clone, Debug, PartialEq)]
struct Found {
    result: String,
    value: Option<f64>,
    detail: String,
}

impl Found {
    fn new(result: impl Into<String>, value: Option<f64>, detail: impl Into<String>) -> Self {
        Self { result: result.into(), value, detail: detail.into() }
    }

    fn not_applicable(why: &str) -> Self {
        Self::new("not applicable", None, why)
    }
}

type Probe = fn(&mut Board) -> Result<Found>;

const PROBES: [(&str, Probe); 11] = [
    ("stored_bits", storage::stored_bits),
    ("tested_bits", storage::tested_bits),
    ("unorm_rounding", storage::rounding),
    ("denormals", storage::denormals),
    ("bias_unit", storage::bias_unit),
    ("bias_with_depth_write", storage::bias_with_depth_write),
    ("perspective_divide", arithmetic::divide),
    ("interpolation", arithmetic::snapping),
    ("log2_error", arithmetic::log2_error),
    ("early_z_with_depth_write", |board| early_z::probe(board, false)),
    ("early_z_with_conservative", |board| early_z::probe(board, true)),
];

/// Runs every probe on `formats`, on the device that `config` names.
pub fn probe(config: &Config, formats: &[Format]) -> Result<Vec<ProbeRow>> {
    let gpu = Gpu::open(&device_options(config)?)?;
    let (mut rows, mut renderer) = (Vec::new(), Renderer::new(&gpu)?);
    for &format in formats {
        let support = gpu.info().support(Needs {
            format,
            samples: 1,
            clip: Clip::ZeroToOne,
            bias_clamp: false,
        });
        for (name, probe) in PROBES {
            let mut row = ProbeRow {
                format: format.to_string(),
                probe: name.to_owned(),
                device: gpu.info().name.clone(),
                driver: gpu.info().driver.clone(),
                vk_format: support.as_ref().map_or("", |support| support.vk_format).to_owned(),
                ..Default::default()
            };
            match support.clone().and_then(|support| Board::new(&mut renderer, support)) {
                Ok(mut board) => {
                    Found { result: row.result, value: row.value, detail: row.detail } =
                        probe(&mut board)?
                }
                Err(reason) => (row.status, row.detail) = (Status::Unsupported, reason),
            }
            rows.push(row);
        }
    }
    drop(renderer);
    gpu.close()?;
    Ok(rows)
}

/// The rows as a table with a column for each format, and the evidence for whatever is unknown.
pub fn table(rows: &[ProbeRow]) -> String {
    let formats: Vec<_> = rows.chunks(PROBES.len()).collect();
    let mut grid = Grid::new(
        usize::MAX,
        ["probe"].into_iter().chain(formats.iter().map(|rows| &*rows[0].format)),
    );
    for (index, (name, _)) in PROBES.iter().enumerate() {
        let cell = |rows: &&[ProbeRow]| match &rows[index] {
            row if row.status != Status::Ok => row.status.to_string(),
            row => row.result.replace("not applicable", "-"),
        };
        grid.rows.push([(*name).to_owned()].into_iter().chain(formats.iter().map(cell)).collect());
    }
    let unknown = rows.iter().filter(|row| row.result == UNKNOWN);
    let unknown = unknown.map(|row| {
        format!("{} in {} fits no known pattern: {}.\n", row.probe, row.format, row.detail)
    });
    let device = rows
        .first()
        .map(|row| printable(&format!("{}; {}", row.device, row.driver)))
        .unwrap_or_default();
    format!(
        "{device}\n\n{}\n{}--csv adds the evidence for each result.\n",
        grid.plain(),
        unknown.collect::<String>()
    )
}
