//! The expressions between distance and stored depth.

use glam::{DVec2, Vec4Swizzles};

use super::Language;
use crate::config::Case;
use crate::projection::Lens;

/// Depth in terms of `z`, where a shader must write it; and distance in terms of `depth`, and under
/// an oblique near plane of `ndc_x` and `ndc_y` too.
pub fn formulas(case: &Case, lens: &Lens, language: Language) -> (Option<String>, String) {
    let literal = |value| language.literal(value);
    let curve = case.projection.curve(case.log_c.unwrap_or(1.0));
    let call = |name: &str, argument: String| language.call(name, &argument);
    if let Some([depth, distance]) =
        curve.and_then(|curve| curve.formulas(lens.near, lens.far, &literal, &call))
    {
        return (Some(depth), distance);
    }

    // The part of depth that does not change along a ray. It is linear in NDC.
    let fixed = |ndc: DVec2| match lens.ray(ndc) {
        ray if lens.perspective => lens.depth_row.xyz().dot(ray.direction),
        ray => lens.depth_row.dot(ray.origin.extend(1.0)),
    };
    let centre = fixed(DVec2::ZERO);
    let terms = [
        (centre, ""),
        (fixed(DVec2::X) - centre, " * ndc_x"),
        (fixed(DVec2::Y) - centre, " * ndc_y"),
    ];
    let minus = |(value, of): &(f64, &str)| {
        format!(" {} {}{of}", if *value < 0.0 { '+' } else { '-' }, literal(value.abs()))
    };
    let rest = match terms.iter().filter(|(value, _)| *value != 0.0).map(minus).collect::<String>()
    {
        terms if terms.is_empty() => "depth".to_owned(),
        terms => format!("(depth{terms})"),
    };
    let distance = match lens.perspective {
        true => format!("{} / {rest}", literal(lens.depth_row.w)),
        false => format!("{rest} * {}", literal(1.0 / lens.depth_row.z)),
    };
    (None, distance)
}
