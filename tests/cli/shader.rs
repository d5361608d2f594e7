//! `--shader`: with the feature `glsl`, and without.

use crate::support::{Driver, Place};

const SIGNATURE: &str = "float depth(float z, float near, float far)";

#[cfg(not(feature = "glsl"))]
#[test]
fn a_build_without_the_compiler_says_how_to_get_it() {
    let place = Place::new();
    place.write("a.glsl", format!("{SIGNATURE} {{ return z / far; }}"));
    place.run(Driver::None, "run --shader a.glsl").fails(2, &["--features glsl"]);
}

#[cfg(feature = "glsl")]
mod compiled {
    use super::*;
    use crate::support::{DRIVERS, Row, assert_within, rows};

    fn measure(driver: Driver, source: &str, arguments: &str) -> Vec<Row> {
        let place = Place::new();
        place.write("a.glsl", source);
        driver.precision(&format!("--shader '{}' {arguments}", place.path("a.glsl").display()))
    }

    #[test]
    fn a_users_log_measures_as_the_built_in_one_with_its_inverse_found_numerically() {
        let source =
            format!("#version 450\n{SIGNATURE} {{ return log2(z + 1.0) / log2(far + 1.0); }}");
        for driver in DRIVERS {
            let rows = measure(
                driver,
                &source,
                "--projection shader,log --format d16 --distance 100 --conservative=false,true",
            );
            for (column, factor) in [("safe_gap", 1.1), ("ideal_step", 1.01), ("error_rms", 1.02)] {
                assert!(rows.len() == 4 && rows[0].text("shader") == "a.glsl");
                rows.iter().for_each(|row| {
                    assert_within(row.number(column), rows[2].number(column), factor)
                });
            }
        }
    }

    #[test]
    fn a_falling_function_gets_the_reversed_test_and_a_given_inverse_is_the_one_used() {
        let source = format!(
            "{SIGNATURE} {{ return near / z; }}\nfloat inverse_depth(float d, float near, float \
             far) {{ return near / d + 2.0; }}"
        );
        let row = &measure(Driver::Lavapipe, &source, "--format d32f --distance 100")[0];
        assert!(row.number("safe_gap") < 1e-4);
        assert_within(row.number("error_mean"), 2.0, 1.001);
    }

    #[test]
    fn a_function_with_no_inverse_still_gets_its_safe_gap_fighting_and_timing() {
        let place = Place::new();
        place.write("a.glsl", format!("{SIGNATURE} {{ return z < 5000.0 ? z / far : 0.3; }}"));
        place
            .run(
                Driver::Lavapipe,
                "run quick --shader a.glsl --format d16 --distance 10 --out r --validate",
            )
            .expect(0);
        let [precision, fighting, timing] = ["precision", "fighting", "timing"]
            .map(|name| rows(&place.read(&format!("r/{name}.csv"))));
        assert_within(precision[0].number("safe_gap"), 1.4 * 10000.0 / 65535.0, 1.5);
        assert!(
            precision[0].text("error_max").is_empty()
                && precision[0].text("reason").contains("no inverse")
        );
        assert!(fighting[0].number("tied") > 0.9 && timing[0].number("gpu_median_ms") > 0.0);
    }

    #[test]
    fn a_shader_that_cannot_be_used_is_refused_at_the_users_line() {
        for (source, parts) in [
            (format!("#version 450\n{SIGNATURE} {{\n  return oops;\n}}"), ["a.glsl:3", "oops"]),
            ("float other() { return 1.0; }".to_owned(), ["a.glsl", SIGNATURE]),
            (
                format!(
                    "layout(binding = 5) uniform U {{ float k; }};\n{SIGNATURE} {{ return z * k; \
                     }}"
                ),
                ["a.glsl", "uniform"],
            ),
        ] {
            let place = Place::new();
            place.write("a.glsl", source);
            place.run(Driver::None, "run --shader a.glsl").fails(2, &parts);
        }
    }

    /// The printed matrix makes the depth, and the printed function must give the distance back.
    #[test]
    fn the_printed_glsl_linearisation_returns_the_true_distance() {
        for (projection, depth) in [
            ("standard", "clip.z / clip.w"),
            ("reversed", "clip.z / clip.w"),
            ("infinite --api d3d", "clip.z / clip.w"),
            ("standard --api opengl", "clip.z / clip.w * 0.5 + 0.5"),
            ("reversed-ortho", "clip.z"),
            ("log --log-c 0.1", "distance_to_depth(clip.w)"),
            ("log-ratio", "distance_to_depth(clip.w)"),
            ("log-offset", "distance_to_depth(clip.w)"),
            ("linear", "distance_to_depth(clip.w)"),
        ] {
            let code = Driver::None
                .run(&format!("matrix --projection {projection} --near 2 --far 50 --as glsl"))
                .expect(0)
                .out;
            let source = format!(
                "{code}{SIGNATURE} {{ vec4 clip = PROJECTION * vec4(0, 0, -z, 1); return {depth}; \
                 }}\nfloat inverse_depth(float d, float near, float far) {{ return \
                 depth_to_distance(d); }}"
            );
            for row in measure(
                Driver::Lavapipe,
                &source,
                "--format d32f --near 2 --far 50 --distance 3,40 --trials 8",
            ) {
                assert!(
                    row.number("error_max") < 1e-5 * row.number("distance"),
                    "{projection}: {row:?}"
                );
            }
        }
    }
}
