//! Warms a case up, and finds how to cut its frames into submissions.

use crate::error::Result;
use crate::gpu::{Pace, Pass, Renderer};
use crate::scene::Mesh;

/// The fragments in a first submission, before anything is known of the device. One that shades
/// only 20 million a second still takes half of a desktop watchdog's 2 s.
const FIRST_FRAGMENTS: f64 = 2e7;
/// What a submission may take once the device's speed is known.
const LONGEST_MS: f64 = 250.0;
/// What a pair of timestamps should span, and in how many ticks at the least.
const SHORTEST_MS: f64 = 2.0;
const LEAST_TICKS: f64 = 1000.0;
const MOST_REPEATS: f64 = 1000.0;

/// The pace for a frame whose cost is not known yet.
fn cautious(pass: &Pass, layers: usize) -> Pace {
    let pixels = f64::from(pass.target.size[0]) * f64::from(pass.target.size[1]);
    // About eight iterations of load cost as much as a plain fragment.
    let weight = f64::from(pass.target.samples) + f64::from(pass.program.load) / 8.0;
    Pace { repeats: 1, slices: (pixels * layers as f64 * weight / FIRST_FRAGMENTS).ceil() as u32 }
}

/// The pace for a frame of `ms`, on a timer that ticks every `tick_ns`.
fn fitting(ms: f64, tick_ns: f64) -> Pace {
    let shortest = (LEAST_TICKS * tick_ns / 1e6).clamp(SHORTEST_MS, LONGEST_MS / 2.0);
    Pace {
        repeats: (shortest / ms).ceil().clamp(1.0, MOST_REPEATS) as u32,
        slices: (ms / LONGEST_MS).ceil().max(1.0) as u32,
    }
}

/// Renders frames that do not count. Gives the pace, and the fragments in a frame.
pub fn warm_up(renderer: &mut Renderer, pass: &Pass, mesh: &Mesh) -> Result<(Pace, Option<u64>)> {
    let tick_ns = f64::from(renderer.gpu().info().timestamp_period_ns);
    let mut pace = cautious(pass, mesh.quads.len());
    // The first frame compiles shaders and touches memory, so its time says nothing.
    let fragments = renderer.time(pass, mesh, pace, true)?.fragments;
    // Without timestamps a short frame is mostly overhead, which shrinks as repeats grow.
    for _ in 0..4 {
        let frame = renderer.time(pass, mesh, pace, false)?;
        let before = pace;
        pace = fitting(frame.gpu_ms.unwrap_or(frame.wall_ms), tick_ns);
        if pace.repeats <= before.repeats {
            break;
        }
    }
    Ok((pace, fragments))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_frames_repeat_and_long_ones_are_sliced() {
        assert_eq!(fitting(0.05, 1.0), Pace { repeats: 40, slices: 1 });
        assert_eq!(fitting(20.0, 1.0), Pace { repeats: 1, slices: 1 });
        assert_eq!(fitting(5000.0, 1.0), Pace { repeats: 1, slices: 20 });
        assert_eq!(fitting(1.0, 10_000.0), Pace { repeats: 10, slices: 1 }, "a coarse timer");
        assert_eq!(fitting(0.0, 1.0), Pace { repeats: 1000, slices: 1 });
    }
}
