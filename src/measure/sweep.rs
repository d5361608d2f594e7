//! Takes a plan through precision and fighting, a batch of distances at a time.

use std::sync::mpsc;

use super::snapping::GPU_SNAP_BITS;
use super::{Batch, Device, SearchExtras, StackRenderer};
use crate::common::{Result, threads};
use crate::gpu::Purpose;
use crate::input::{Case, Experiment, Key, Plan};
use crate::results::{DepthSample, PrecisionRow, Row, dump_name};

/// Trials held at once by one thread. It bounds memory, and fills a frame well.
const BATCH_TRIALS: u32 = 8192;
/// And at most this many rows of fighting, so that rows are written often.
const BATCH_ROWS: usize = 4096;

/// What one batch gave.
#[derive(Default)]
pub struct Finished {
    /// Its rows, in the order of their files.
    pub rows: Vec<Row>,
    /// The raw depth of its precision rows by file name, if that is wanted.
    pub dumps: Vec<(String, Vec<DepthSample>)>,
}

/// A batch to measure.
struct PlannedBatch<'a> {
    case: &'a Case,
    distances: Vec<f64>,
    /// The index in precision.csv of its first row.
    first_row: usize,
    /// How many of its precision and of its fighting rows are done already.
    done: [usize; 2],
}

/// The batches that have rows beyond the first `done` of precision and of fighting.
fn planned_batches(plan: &Plan, done: [usize; 2]) -> impl Iterator<Item = PlannedBatch<'_>> {
    let batches = plan.cases.iter().flat_map(|case| {
        let size = (BATCH_TRIALS / (plan.settings.trials * case.depth.msaa)) as usize;
        let size = size.min(BATCH_ROWS / plan.settings.gaps.len()).max(1);
        plan.distances(case).chunks(size).map(|chunk| (case, chunk.to_vec())).collect::<Vec<_>>()
    });
    let mut before = [0; 2];
    batches.filter_map(move |(case, distances)| {
        let rows = [Experiment::Precision, Experiment::Fighting]
            .map(|experiment| distances.len() * plan.rows_per_distance(experiment, case));
        let done = [0, 1].map(|file| done[file].saturating_sub(before[file]).min(rows[file]));
        let planned = PlannedBatch { case, distances, first_row: before[0], done };
        before = [0, 1].map(|file| before[file] + rows[file]);
        (done != rows).then_some(planned)
    })
}

fn measure(
    device: &Device,
    plan: &Plan,
    renderer: &mut StackRenderer,
    planned: &PlannedBatch,
) -> Result<Finished> {
    let prepared = device.prepare(planned.case, plan.settings.trials, plan.settings.seed)?;
    let batch = Batch::new(&prepared, &planned.distances)?;
    let wanted = |experiment, done| {
        planned.distances.len() * plan.rows_per_distance(experiment, planned.case) > done
    };
    let mut finished = Finished::default();
    if wanted(Experiment::Precision, planned.done[0]) {
        let (mut rows, samples) =
            batch.precision_and_samples(renderer, plan.settings.dump_depth)?;
        if planned.case.is_open(Key::Snap) && !device.snaps_vertices()? {
            add_snapped_gaps(device, plan, renderer, planned, &mut rows)?;
        }
        for (index, (mut row, samples)) in
            (planned.first_row..).zip(rows.into_iter().zip(samples)).skip(planned.done[0])
        {
            if !samples.is_empty() {
                row.dump = dump_name(index);
                finished.dumps.push((row.dump.clone(), samples));
            }
            finished.rows.push(Row::Precision(row));
        }
    }
    if wanted(Experiment::Fighting, planned.done[1]) {
        let rows = batch.fighting(renderer, &plan.settings.gaps)?;
        finished.rows.extend(rows.into_iter().skip(planned.done[1]).map(Row::Fighting));
    }
    Ok(finished)
}

/// Fills in `safe_gap_snapped`, by measuring the same trials with the snapping of a GPU emulated.
fn add_snapped_gaps(
    device: &Device,
    plan: &Plan,
    renderer: &mut StackRenderer,
    planned: &PlannedBatch,
    rows: &mut [PrecisionRow],
) -> Result<()> {
    let case = planned.case.with(|settings| settings.depth.snap = Some(GPU_SNAP_BITS))?;
    let prepared = device.prepare(&case, plan.settings.trials, plan.settings.seed)?;
    let mut batch = Batch::new(&prepared, &planned.distances)?;
    batch.extras = SearchExtras::default();
    for (row, snapped) in rows.iter_mut().zip(batch.precision(renderer)?) {
        row.safe_gap_snapped = snapped.safe_gap;
    }
    Ok(())
}

/// Two renderers, so that one builds and analyses while the other's frame is on the device; or one,
/// if two sets of attachments would take too much memory.
pub fn renderers(device: &Device, plan: &Plan) -> Result<Vec<StackRenderer>> {
    let bytes = |case: &Case| case.target(Purpose::Measure(None)).bytes();
    let most_bytes = (256 << 20).min(device.gpu.info().memory_bytes / 4);
    let mut renderers = vec![StackRenderer::new(&device.gpu)?];
    let has_second_batch = planned_batches(plan, [0; 2]).nth(1).is_some();
    if has_second_batch && plan.cases.iter().all(|case| bytes(case) <= most_bytes) {
        renderers.push(StackRenderer::new(&device.for_second_thread()?.gpu)?);
    }
    Ok(renderers)
}

/// Measures every row after the first `done` of precision and of fighting, with one thread for
/// each renderer, and hands the batches to `take` in order.
pub fn run(
    device: &Device,
    plan: &Plan,
    renderers: &mut [StackRenderer],
    done: [usize; 2],
    mut take: impl FnMut(Finished) -> Result<()>,
) -> Result<()> {
    let thread_count = renderers.len();
    std::thread::scope(|scope| {
        let mut receivers = Vec::new();
        for (turn, renderer) in renderers.iter_mut().enumerate() {
            let (sender, receiver) = mpsc::sync_channel(1);
            let work = move || {
                for planned in planned_batches(plan, done).skip(turn).step_by(thread_count) {
                    let finished = measure(device, plan, renderer, &planned);
                    let failed = finished.is_err();
                    if sender.send(finished).is_err() || failed {
                        return;
                    }
                }
            };
            threads::spawn(scope, work)?;
            receivers.push(receiver);
        }
        // Threads take batches in turn, so the first closed channel in that order means that all
        // batches have arrived.
        receivers
            .iter()
            .cycle()
            .map_while(|receiver| receiver.recv().ok())
            .try_for_each(|batch| take(batch?))
    })
}
