//! Whether hidden fragments still skip the shader when it writes depth. Drivers count fragments
//! as they please, so this is timed: with heavy fragments, front to back is fast only under early-Z.

use super::found::{Found, UNKNOWN};
use crate::case::Case;
use crate::config::Plan;
use crate::error::Result;
use crate::measure::tiles::Tiles;
use crate::measure::{Device, timing};
use crate::projection::Projection;
use crate::results::Row;
use crate::settings::{CaseSettings, RunSettings};
use crate::text::show::rounded;

/// Of eight layers, early-Z shades one. Clearing and testing take time too.
const KEPT_BELOW: f64 = 0.55;
const LOST_ABOVE: f64 = 0.75;

/// Takes the time front to back over the time back to front: without a depth write, and with.
fn name(plain: f64, written: f64) -> &'static str {
    match written {
        // There is no early-Z to lose, or hidden surfaces are removed in either order.
        LOST_ABOVE.. if plain >= LOST_ABOVE => "order is moot",
        _ if plain >= KEPT_BELOW => UNKNOWN,
        ..KEPT_BELOW => "kept",
        LOST_ABOVE.. => "lost",
        _ => UNKNOWN,
    }
}

pub fn probe(tiles: &mut Tiles, conservative: bool) -> Result<Found> {
    let gpu = tiles.renderer.gpu();
    let (side, load) = if gpu.info().software { (128, 256) } else { (1024, 512) };
    let case = |projection| {
        let mut settings = CaseSettings::default();
        (settings.camera.projection, settings.camera.size) = (projection, [side; 2]);
        (settings.depth.format, settings.depth.conservative) = (tiles.support.format, conservative);
        Case::new(settings)
    };
    let plan = Plan {
        cases: vec![case(Projection::Standard)?, case(Projection::Log)?],
        settings: RunSettings { shader_loads: vec![load], frames: Some(5), ..Default::default() },
        notes: Vec::new(),
    };
    let mut times = Vec::new();
    timing::run(
        &Device::for_plan(&plan, || Ok(gpu.clone()))?,
        &plan,
        |_| (),
        |rows| {
            // The fastest frame is the one least disturbed.
            times.extend(rows.iter().filter_map(|row| match row {
                Row::Timing(row) => row.gpu_min_ms.or(row.wall_median_ms),
                _ => None,
            }));
            Ok(())
        },
    )?;
    let [plain_forward, plain_backward, forward, backward] = times[..] else {
        return Ok(Found::new(UNKNOWN, None, "the frames could not be timed"));
    };
    let (plain, written) = (plain_forward / plain_backward, forward / backward);
    let detail = format!(
        "front to back takes {} of the time of back to front, and {} with no depth write",
        rounded(written, 2),
        rounded(plain, 2)
    );
    Ok(Found::new(name(plain, written), Some(written), detail))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_is_claimed_where_draw_order_never_matters() {
        assert_eq!([name(0.2, 0.25), name(0.2, 1.0)], ["kept", "lost"]);
        assert_eq!(name(1.0, 1.0), "order is moot");
        assert_eq!([name(0.65, 1.0), name(0.2, 0.65)], [UNKNOWN, UNKNOWN]);
    }
}
