//! Whether hidden fragments still skip the shader when it writes depth. Drivers count fragments
//! as they please, so this is timed: with heavy fragments, front to back is fast only under
//! early-Z. A tiler may remove hidden surfaces in either order; there, eight layers are compared
//! with one.

use super::found::Found;
use crate::common::Result;
use crate::input::{Case, CaseSettings, Plan, RunSettings};
use crate::measure::{Device, timing};
use crate::projection::{Format, Projection};
use crate::results::ProbeResult::{self, Unknown};
use crate::results::Row;
use crate::text::show::rounded;

/// Of eight layers, early-Z shades one. Clearing and testing take time too.
const KEPT_BELOW: f64 = 0.55;
const LOST_ABOVE: f64 = 0.75;

/// Takes the time front to back over the time back to front: without a depth write, and with.
fn name(plain: f64, written: f64) -> ProbeResult {
    match written {
        _ if plain >= KEPT_BELOW => Unknown,
        ..KEPT_BELOW => "kept".into(),
        LOST_ABOVE.. => "lost".into(),
        _ => Unknown,
    }
}

/// Eight layers take less than this many times one, if the hidden ones are not shaded.
const REMOVED_BELOW: f64 = 3.0;
const SHADED_ABOVE: f64 = 4.5;

/// The same where draw order does not matter without a depth write. It takes the time of eight
/// layers over that of one, front to back: without a depth write, and with.
fn name_by_layers(plain: f64, written: f64) -> ProbeResult {
    match (plain, written) {
        // There is nothing to lose.
        (SHADED_ABOVE.., _) => "order is moot".into(),
        (..REMOVED_BELOW, ..REMOVED_BELOW) => "kept".into(),
        (..REMOVED_BELOW, SHADED_ABOVE..) => "lost".into(),
        _ => Unknown,
    }
}

/// The names of the two probes: of a plain depth write, and of a conservative one.
pub const NAMES: [&str; 2] = ["early_z_with_depth_write", "early_z_with_conservative"];

/// The times of one case.
struct Times {
    /// Eight layers, front to back and back to front.
    forward: f64,
    backward: f64,
    one_layer: f64,
}

/// What each of the two probes finds.
pub fn probe(device: &Device, format: Format) -> Result<[Found; 2]> {
    let (side, load) = if device.gpu.info().software { (64, 256) } else { (1024, 512) };
    let case = |projection, conservative| {
        let mut settings = CaseSettings::default();
        settings.camera.projection = projection;
        settings.camera.size = [side; 2];
        settings.depth.format = format;
        settings.depth.conservative = conservative;
        Case::new(settings)
    };
    let plan = Plan {
        has_named_cases: false,
        cases: vec![
            case(Projection::Standard, false)?,
            case(Projection::Log, false)?,
            case(Projection::Log, true)?,
        ],
        settings: RunSettings {
            overdraws: vec![8, 1],
            shader_loads: vec![load],
            frames: Some(5),
            ..Default::default()
        },
        notes: Vec::new(),
    };
    let mut times = Vec::new();
    let keep = |rows: Vec<Row>| {
        // The fastest frame is the one least disturbed.
        times.extend(rows.iter().filter_map(|row| match row {
            Row::Timing(row) => Some(row.gpu_min_ms.or(row.wall_median_ms)),
            _ => None,
        }));
        Ok(())
    };
    timing::run(device, &plan, |_| (), keep)?;
    // Each case has both orders of eight layers, and then both orders of one.
    let of_case = |case: usize| match times.get(4 * case..4 * case + 3)? {
        &[Some(forward), Some(backward), Some(one_layer)] => {
            Some(Times { forward, backward, one_layer })
        }
        _ => None,
    };
    Ok([1, 2].map(|case| match of_case(0).zip(of_case(case)) {
        Some((plain, written)) => judge(&plain, &written),
        None => Found::new(Unknown, None, "the frames could not be timed"),
    }))
}

fn judge(without_write: &Times, with_write: &Times) -> Found {
    let [plain, written] = [without_write, with_write].map(|times| times.forward / times.backward);
    let detail = format!(
        "front to back takes {} of the time of back to front, and {} with no depth write",
        rounded(written, 2),
        rounded(plain, 2)
    );
    if plain < LOST_ABOVE {
        return Found::new(name(plain, written), Some(written), detail);
    }
    let [plain_layers, layers] =
        [without_write, with_write].map(|times| times.forward / times.one_layer);
    let detail = format!(
        "{detail}; eight layers take {} times one, and {} with no depth write",
        rounded(layers, 2),
        rounded(plain_layers, 2)
    );
    Found::new(name_by_layers(plain_layers, layers), Some(written), detail)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tiler_that_stops_removing_hidden_surfaces_has_lost_early_z() {
        assert_eq!(
            [name_by_layers(1.2, 7.5), name_by_layers(1.2, 1.3)],
            ["lost".into(), "kept".into()]
        );
        assert_eq!(name_by_layers(3.7, 7.5), Unknown);
    }

    #[test]
    fn nothing_is_claimed_where_draw_order_never_matters() {
        assert_eq!([name(0.2, 0.25), name(0.2, 1.0)], ["kept".into(), "lost".into()]);
        assert_eq!(name_by_layers(7.5, 7.8), "order is moot".into());
        assert_eq!([name(0.65, 1.0), name(0.2, 0.65)], [Unknown, Unknown]);
    }
}
