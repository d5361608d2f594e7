//! Takes a plan through precision and fighting, a batch of distances at a time.

use std::sync::mpsc;

use super::{Judge, Lab, Rig};
use crate::config::{Case, Experiment, Plan, Scene};
use crate::error::{Error, Result};
use crate::gpu::{Purpose, TargetSpec};
use crate::results::{DepthSample, Row, Status, dump_name};
use crate::scene::Trials;
use crate::text::show::length;

/// Trials held at once by one thread. It bounds memory, and fills a frame well.
const BATCH_TRIALS: u32 = 8192;
/// And at most this many rows of fighting, so that rows are written often.
const BATCH_ROWS: usize = 4096;

/// Some distances of one case, with their trials drawn.
pub struct Batch<'a> {
    pub(super) rig: &'a Rig,
    pub(super) points: Vec<Point>,
    /// A gap that is known to fight, so that the safe gap must lie above it.
    pub fights_at: Option<f64>,
}

pub(super) struct Point {
    pub distance: f64,
    /// Or the status of a row that cannot be rendered, and why.
    pub trials: std::result::Result<Trials, (Status, String)>,
}

impl<'a> Batch<'a> {
    /// Draws the trials of each distance.
    pub fn new(rig: &'a Rig, distances: &[f64]) -> Result<Self> {
        let (case, columns) = (rig.case(), &rig.columns);
        let point = |&distance: &f64| {
            let trials = match &rig.support {
                Err(reason) => Err((Status::Unsupported, reason.clone())),
                Ok(_) if case.scene == Scene::Sky && rig.world.camera.curve.is_some() => {
                    let reason = "a sky is beyond the far plane, and has no distance for a curve";
                    Err((Status::Clipped, reason.to_owned()))
                }
                Ok(_) if case.scene != Scene::Sky && !case.lens.reaches(distance) => {
                    let [near, far] = [case.lens.near, case.lens.far].map(length);
                    Err((
                        Status::Clipped,
                        format!("outside the frustum, which runs from {near} to {far}"),
                    ))
                }
                Ok(_) => Ok(Trials::new(&rig.world, distance, columns.trials, columns.seed)?),
            };
            Ok(Point { distance, trials })
        };
        Ok(Self {
            rig,
            fights_at: None,
            points: distances.iter().map(point).collect::<Result<_>>()?,
        })
    }
}

/// What one batch gave.
#[derive(Default)]
pub struct Finished {
    /// Its rows, in the order of their files.
    pub rows: Vec<Row>,
    /// The raw depth of its precision rows by file name, if that is wanted.
    pub dumps: Vec<(String, Vec<DepthSample>)>,
}

/// A batch to measure.
struct Job<'a> {
    case: &'a Case,
    distances: Vec<f64>,
    /// The index in precision.csv of its first row.
    first_row: usize,
    /// How many of its precision and of its fighting rows are done already.
    done: [usize; 2],
}

/// The batches that have rows beyond the first `done` of precision and of fighting.
fn jobs(plan: &Plan, done: [usize; 2]) -> impl Iterator<Item = Job<'_>> {
    let batches = plan.cases.iter().flat_map(|case| {
        let size = (BATCH_TRIALS / (plan.trials * case.msaa)) as usize;
        let size = size.min(BATCH_ROWS / plan.gaps.len()).max(1);
        plan.distances(case).chunks(size).map(|chunk| (case, chunk.to_vec())).collect::<Vec<_>>()
    });
    let mut before = [0; 2];
    batches.filter_map(move |(case, distances)| {
        let rows = [Experiment::Precision, Experiment::Fighting]
            .map(|experiment| distances.len() * plan.rows_per_distance(experiment, case));
        let done = [0, 1].map(|file| done[file].saturating_sub(before[file]).min(rows[file]));
        let job = Job { case, distances, first_row: before[0], done };
        before = [0, 1].map(|file| before[file] + rows[file]);
        (done != rows).then_some(job)
    })
}

fn measure(lab: &Lab, plan: &Plan, judge: &mut Judge, job: &Job) -> Result<Finished> {
    let rig = lab.rig(job.case, plan.trials, plan.seed)?;
    let batch = Batch::new(&rig, &job.distances)?;
    let wanted = |experiment, done| {
        job.distances.len() * plan.rows_per_distance(experiment, job.case) > done
    };
    let mut finished = Finished::default();
    if wanted(Experiment::Precision, job.done[0]) {
        let (rows, samples) = batch.precision_and_samples(judge, plan.dump_depth)?;
        for (index, (mut row, samples)) in
            (job.first_row..).zip(rows.into_iter().zip(samples)).skip(job.done[0])
        {
            if !samples.is_empty() {
                row.dump = dump_name(index);
                finished.dumps.push((row.dump.clone(), samples));
            }
            finished.rows.push(Row::Precision(row));
        }
    }
    if wanted(Experiment::Fighting, job.done[1]) {
        let rows = batch.fighting(judge, &plan.gaps)?;
        finished.rows.extend(rows.into_iter().skip(job.done[1]).map(Row::Fighting));
    }
    Ok(finished)
}

/// Two judges, so that one builds and analyses while the other's frame is on the device; one, if
/// two sets of attachments would be a burden.
pub fn judges(lab: &Lab, plan: &Plan) -> Result<Vec<Judge>> {
    let bytes = |case: &Case| {
        let purpose = Purpose::Measure(None);
        TargetSpec { format: case.format, size: case.size, samples: case.msaa, purpose }.bytes()
    };
    let modest = (256 << 20).min(lab.gpu.info().memory_bytes / 4);
    let count = if plan.cases.iter().all(|case| bytes(case) <= modest) { 2 } else { 1 };
    (0..count).map(|_| Judge::new(&lab.gpu)).collect()
}

/// Measures every row after the first `done` of precision and of fighting, a thread to a judge,
/// and hands the batches to `take` in order.
pub fn run(
    lab: &Lab,
    plan: &Plan,
    judges: &mut [Judge],
    done: [usize; 2],
    mut take: impl FnMut(Finished) -> Result<()>,
) -> Result<()> {
    let threads = judges.len();
    std::thread::scope(|scope| {
        let mut receivers = Vec::new();
        for (turn, judge) in judges.iter_mut().enumerate() {
            let (sender, receiver) = mpsc::sync_channel(1);
            let work = move || {
                for job in jobs(plan, done).skip(turn).step_by(threads) {
                    let finished = measure(lab, plan, judge, &job);
                    let failed = finished.is_err();
                    if sender.send(finished).is_err() || failed {
                        return;
                    }
                }
            };
            std::thread::Builder::new()
                .spawn_scoped(scope, work)
                .map_err(|source| Error::Io { action: "start a thread".to_owned(), source })?;
            receivers.push(receiver);
        }
        // The first thread to run out of batches is the one whose turn it is after the last.
        receivers
            .iter()
            .cycle()
            .map_while(|receiver| receiver.recv().ok())
            .try_for_each(|batch| take(batch?))
    })
}
