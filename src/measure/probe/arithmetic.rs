//! How depth is worked out: the divide, the interpolation and the logarithm.

use rand::RngExt;

use super::found::Found;
use crate::common::Result;
use crate::gpu::Spirv;
use crate::measure::snapping::SteepQuads;
use crate::measure::tiles::{ClipQuad, TILES, Tiles};
use crate::results::ProbeResult::{self, Unknown};
use crate::text::show::rounded;

/// Takes, for each input, the depth that it left and those that the two candidates leave.
fn name_divide(depths: &[f64]) -> Found {
    let telling: Vec<_> = depths.chunks(3).filter(|three| three[1] != three[2]).collect();
    let [division, reciprocal] =
        [1, 2].map(|candidate| telling.iter().filter(|t| t[0] == t[candidate]).count());
    let result = match telling.len() {
        ..16 => Unknown,
        all if division == all => "division".into(),
        all if reciprocal == all => "reciprocal".into(),
        _ => Unknown,
    };
    let detail = format!(
        "of {} inputs where z/w and z·(1/w) differ, {division} match the first and {reciprocal} \
         the second",
        telling.len()
    );
    Found::new(result, None, detail)
}

/// The candidates are worked out in f32 here and drawn with w = 1, so the device rounds them to
/// the format itself, however it does.
pub fn divide(tiles: &mut Tiles) -> Result<Found> {
    let largest = tiles.support.format.largest_code().unwrap_or(f64::from(1 << 24));
    let inputs = std::iter::repeat_with(|| {
        // On a boundary between codes, for rounding to nearest or for truncation, one bit shows.
        let depth =
            (tiles.random.random_range(0.5..0.99) * 2.0 * largest).round() / (2.0 * largest);
        let w = tiles.random.random_range(1.0..1000.0f32);
        ((depth * f64::from(w)) as f32, w)
    });
    let inputs: Vec<_> = inputs.filter(|(z, w)| z / w != z * (1.0 / w)).take(TILES / 3).collect();
    let quads = |&(z, w): &(f32, f32)| {
        [ClipQuad::flat(z, w), ClipQuad::flat(z / w, 1.0), ClipQuad::flat(z * (1.0 / w), 1.0)]
    };
    Ok(name_divide(&tiles.depths(inputs.iter().flat_map(quads))?))
}

fn name_snapping(steep: &SteepQuads, bits: u32) -> Found {
    let exact = steep.miss_if_exact();
    let snapped = steep.miss_if_snapped(bits);
    let noise = steep.unavoidable_miss();
    let result = match (exact < noise, snapped < noise) {
        (true, _) if snapped > 3.0 * exact => "exact".into(),
        (_, true) if exact > 3.0 * snapped => "snapped".into(),
        _ => Unknown,
    };
    let [exact, snapped] = [exact, snapped].map(|miss| rounded(miss, 2));
    let detail = format!(
        "depth misses the plane through exact vertices by {exact}, and through vertices snapped \
         to {bits} bits by {snapped} (95th percentile)"
    );
    Found::new(result, Some(bits.into()), detail)
}

pub fn snapping(tiles: &mut Tiles) -> Result<Found> {
    Ok(name_snapping(&SteepQuads::render(tiles)?, tiles.renderer.gpu().info().subpixel_bits))
}

/// In a compute shader, where no interpolation adds error of its own.
pub fn log2_error(tiles: &mut Tiles) -> Result<Found> {
    let inputs: Vec<f32> =
        (0..1 << 16).map(|_| tiles.random.random_range(-8.0..40.0f32).exp2()).collect();
    let outputs = tiles.renderer.evaluate(&Spirv::log2(), &inputs, [0.0; 2])?;
    let (mut ulps, mut near_one) = (0f64, 0f64);
    for (&input, output) in inputs.iter().zip(outputs) {
        let exact = f64::from(input).log2();
        let error = (f64::from(output) - exact).abs();
        let size = exact.abs() as f32;
        if (0.5..=2.0).contains(&input) {
            near_one = near_one.max(error)
        } else {
            ulps = ulps.max(error / f64::from(size.next_up() - size))
        }
    }
    let detail = format!(
        "the most outside 0.5..2, where Vulkan allows 3; inside, the error reaches {} of the \
         4.8e-7 allowed",
        rounded(near_one, 2)
    );
    Ok(Found::new(ProbeResult::Pattern(format!("{} ulp", rounded(ulps, 2))), Some(ulps), detail))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::projection::Format;

    #[test]
    fn a_divide_that_matches_neither_candidate_throughout_is_unknown() {
        let driver = |pick: fn(usize) -> f64, count| {
            name_divide(&(0..count).flat_map(|i| [pick(i), 1.0, 2.0]).collect::<Vec<_>>()).result
        };
        assert_eq!(
            [driver(|_| 1.0, 50), driver(|_| 2.0, 50)],
            ["division".into(), "reciprocal".into()]
        );
        assert_eq!(driver(|i| if i % 10 == 0 { 1.0 } else { 2.0 }, 50), Unknown);
        assert_eq!(driver(|_| 2.0, 3), Unknown, "too few inputs to tell");
    }

    #[test]
    fn snapping_to_another_grid_than_the_one_declared_is_unknown() {
        let quads: Vec<_> = (0..99)
            .map(|i| ClipQuad { x: [0.5 + f64::from(i) / 99.0, 7.0], z: [0.0, 1.0], w: 1.0 })
            .collect();
        let driver = |grid: f64| {
            let left = quads.iter().map(|quad| (quad.x[0] * grid).round() / grid);
            let depths: Vec<_> = left.map(|left| (2.5 - left) / (7.0 - left)).collect();
            let steep = SteepQuads { quads: quads.clone(), depths, format: Format::D32f };
            (name_snapping(&steep, 8).result, steep.snapped_bits())
        };
        assert_eq!(driver(1e12), ("exact".into(), None));
        assert_eq!(driver(256.0), ("snapped".into(), Some(8)));
        assert_eq!(driver(16.0), (Unknown, Some(4)));
    }
}
