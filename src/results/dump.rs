//! Raw depth beside its truth, as NumPy's `.npy`.

use npyz::WriterBuilder;

/// One sample of the nearest layer, drawn alone.
#[derive(Clone, Copy, Debug, npyz::Serialize, npyz::AutoSerialize)]
#[allow(missing_docs, reason = "the fields are documented in docs/columns.md")]
pub struct DepthSample {
    pub trial: u32,
    pub x: f32,
    pub y: f32,
    pub depth: f64,
    pub true_depth: f64,
    pub distance: f64,
    pub true_distance: f64,
    pub drawn: bool,
    pub clipped: bool,
}

/// The file for the row of precision.csv with this index.
pub fn dump_name(row: usize) -> String {
    format!("depth-{row:05}.npy")
}

/// A one-dimensional structured array.
pub fn npy(samples: &[DepthSample]) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let options = npyz::WriteOptions::new().default_dtype().shape(&[samples.len() as u64]);
    let mut writer = options.writer(&mut bytes).begin_nd()?;
    writer.extend(samples.iter().copied())?;
    writer.finish()?;
    Ok(bytes)
}
