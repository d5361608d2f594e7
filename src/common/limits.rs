//! The most that a run may ask for. Each is checked before anything of that size is allocated.

/// Bytes in a config or a shader.
pub const FILE_BYTES: u64 = 1 << 20;
/// Cases in a sweep; also timed combinations of case, overdraw and shader load.
pub const CASES: usize = 10_000;
/// Distances in a sweep.
pub const DISTANCES: u32 = 100_000;
/// Gaps in a sweep.
pub const GAPS: u32 = 1_000;
/// Rows in one CSV file.
pub const ROWS: usize = 2_000_000;
/// Trials in a row.
pub const TRIALS: u32 = 100_000;
/// Parts of a split frustum.
pub const FRUSTA: u32 = 16;
/// Layers in a stack.
pub const LAYERS: u32 = 64;
/// The fewest pixels along a side of the image.
pub const SMALLEST_SIDE: u32 = 16;
/// The most pixels along a side of the image.
pub const SIDE: u32 = 16_384;
/// The fewest texels along a side of a shadow map.
pub const SMALLEST_MAP: u32 = 64;
/// Cascades of a directional light.
pub const CASCADES: u32 = 8;
/// Timed frames of one case.
pub const FRAMES: u32 = 100_000;
/// Layers in a timed frame.
pub const OVERDRAW: u32 = 250;
/// Iterations of extra fragment work.
pub const SHADER_LOAD: u32 = 10_000;
/// Files of `--dump-depth`, one for each row of precision.
pub const DUMPS: usize = 10_000;
/// Runs in one report.
pub const RUNS: usize = 200;
/// Bytes in a model's file; also in all the geometry that is decoded from it.
pub const MODEL_BYTES: u64 = 4 << 30;
/// Triangles in a model, with every instance counted.
pub const TRIANGLES: u64 = 20_000_000;
/// Primitives that a model draws, with every instance counted.
pub const INSTANCES: u64 = 2_000_000;
/// Levels of nested nodes in a model.
pub const NESTING: u64 = 10_000;
/// The largest coordinate of a vertex in metres. Its square still fits in f32.
pub const COORDINATE: f64 = 1e15;
/// Views of a model under one case.
pub const VIEWS: usize = 10_000;
/// Pixels in one view of a model. `scan` holds up to 9 frames of 4 bytes for each.
pub const SCAN_PIXELS: u64 = 7680 * 4320;
/// Cameras of a model's file that are looked through.
pub const FILE_CAMERAS: usize = 64;
/// Bytes in the file of an image.
pub const IMAGE_BYTES: u64 = 256 << 20;
/// Pixels in an image.
pub const IMAGE_PIXELS: usize = 8192 * 8192;
