//! Projections and scenes beyond the textbook five.

use crate::support::Driver::{Lavapipe, SwiftShader};
use crate::support::{DRIVERS, assert_within, column};

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn every_projection_stores_the_depth_of_its_formula() {
    // The program lists its own projections, so that a new one is tested without being named here.
    let refusal = crate::support::Driver::None.run("run --projection '?'").err;
    let names = refusal.trim_end().rsplit("choices are ").next().unwrap().split(", ");
    let names: Vec<_> = names.filter(|name| !["matrix", "shader"].contains(name)).collect();
    assert!(names.len() >= 12);
    let all = names.join(",");
    for driver in DRIVERS {
        let rows = driver.precision(&format!(
            "--projection {all} --format d16 --tilt 0 --distance 3,300 --log-c 0.5 --epsilon \
             2^-10 --clip zero-to-one,negative-one-to-one --size 320x200 --trials 64"
        ));
        assert_eq!(rows.len(), 4 * names.len());
        for row in rows {
            assert!(row.number("error_max_steps") < 0.52, "{row:?}");
            assert_within(row.number("safe_gap"), row.number("ideal_step"), 1.25);
        }
    }
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn formats_with_stencil_measure_as_those_without() {
    let rows = Lavapipe
        .precision("--projection standard,reversed --format d24,d24s8,d32f,d32fs8 --distance 100");
    assert_eq!(rows.len(), 8);
    for pair in rows.chunks(2) {
        assert_ne!(pair[0].text("vk_format"), pair[1].text("vk_format"));
        assert!(
            ["safe_gap", "error_rms"]
                .iter()
                .all(|name| pair[0].number(name) == pair[1].number(name))
        );
    }
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn left_and_right_handed_cases_measure_alike() {
    for driver in DRIVERS {
        let rows = driver.precision(
            "--projection standard,reversed,log,ortho --format d16,d32f --handedness right,left \
             --distance 100 --frustum -0.05,0.1,-0.02,0.07 --origin 3,4,5 --look-at 0,1,-2",
        );
        assert_eq!(rows.len(), 16);
        for pair in rows.chunks(2) {
            assert_within(pair[0].number("safe_gap"), pair[1].number("safe_gap"), 1.45);
            assert_within(pair[0].number("error_rms"), pair[1].number("error_rms"), 1.25);
        }
    }
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn an_oblique_plane_clips_where_it_is_in_every_convention() {
    for driver in DRIVERS {
        // The plane crosses the view axis at the distance measured, so it cuts the screen in half.
        let rows = driver.precision(
            "--projection standard,reversed,reversed-infinite,ortho --format d32f --oblique 40 \
             --oblique-distance 5 --clip zero-to-one,negative-one-to-one --distance 5 --tilt 0 \
             --far 100 --size 320x200 --trials 1000",
        );
        for row in rows {
            assert_within(row.number("clipped"), 0.5, 1.05);
            // An edge that is snapped can take or leave a pixel.
            assert!(row.number("leaked") < 0.001 && row.number("drawn") > 0.999, "{row:?}");
        }
    }
    let mirror = "--projection reversed --format d32f --origin 0,2,0 --look 0,-1,0 \
                  --oblique-plane 0,-1,0,-3 --tilt 0";
    assert_eq!(Lavapipe.precision(&format!("{mirror} --distance 5.1"))[0].number("drawn"), 1.0);
    Lavapipe.run(&format!("run {mirror} --distance 4.9")).fails(2, &["runs from 5 to"]);
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn tilting_the_near_plane_costs_reversed_z_its_precision() {
    let gaps = column(
        &Lavapipe.precision("oblique --projection reversed --format d32f --distance 100"),
        "safe_gap",
    );
    assert!(gaps.is_sorted() && gaps[3] > 50.0 * gaps[0], "{gaps:?}");
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn log_vertex_breaks_in_large_quads_and_fragment_depth_holds() {
    for driver in DRIVERS {
        let rows = driver.precision("large-quads --format d16 --distance 10");
        let (errors, step) = (column(&rows, "error_max"), rows[0].number("ideal_step"));
        let [log, vertex, hybrid] = [0, 4, 8].map(|first| &errors[first..first + 4]);
        assert!(log.iter().chain(hybrid).all(|error| *error < step), "{errors:?}");
        // The error of a straight line under a curve goes with the square of its length.
        assert!(vertex.is_sorted() && vertex[0] < step);
        assert_within(vertex[2] / vertex[1], 100.0, 1.5);
        assert_eq!(rows[7].text("status"), "unresolved");
    }
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn on_ground_from_behind_the_eye_log_vertex_breaks_until_it_is_tessellated() {
    for driver in DRIVERS {
        let ground = "--scene ground --format d16 --distance 200 --trials 64";
        let rows = driver.precision(&format!("{ground} --projection log,log-hybrid,log-vertex"));
        assert!(rows[..2].iter().all(|row| row.number("drawn") == 1.0));
        assert!(rows[0].number("error_max_steps") < 5.0 && rows[1].number("safe_gap") < 1.0);
        assert!(rows[2].number("drawn") < 1.0 || rows[2].number("error_max") > 100.0);
        let errors = column(
            &driver.precision(&format!("{ground} --projection log-vertex --quad-size 6,24,96")),
            "error_max",
        );
        assert!(errors[0] * 4.0 < errors[1] && errors[1] * 4.0 < errors[2], "{errors:?}");
    }
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn the_hybrid_is_log_within_its_threshold_and_log_vertex_beyond() {
    let rows = Lavapipe.precision(
        "--projection log,log-hybrid,log-vertex --format d24 --quad-size 50 --hybrid-threshold 30 \
         --distance 10,90",
    );
    let errors = column(&rows, "error_rms");
    assert_eq!([errors[2], errors[3]], [errors[0], errors[5]]);
    assert!(errors[3] > 10.0 * errors[1]);
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn conservative_depth_changes_no_result() {
    for driver in DRIVERS {
        let rows = driver.precision(
            "--projection log,log-ratio,log-offset,linear,log-hybrid --format d32f \
             --conservative=false,true --distance 0.15,50 --tilt 0,60 --trials 32 --size 320x200",
        );
        assert_eq!(rows.len(), 40);
        for rows in rows.chunks(8) {
            assert_eq!(rows[4].text("conservative"), "true");
            assert_eq!(column(&rows[..4], "error_rms"), column(&rows[4..], "error_rms"));
        }
        // Across the near plane too, where the lower bound must still clip.
        let row = &driver.precision(
            "--projection log --format d16 --conservative --scene ground --distance 20 --trials 32",
        )[0];
        assert!(row.number("drawn") == 1.0 && row.number("error_max_steps") < 5.0);
    }
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn log_depth_reaches_across_a_range_that_no_f32_matrix_holds() {
    for row in Lavapipe.precision(
        "--projection log-ratio --format d24 --near 1um,1e10 --far 1e17 --distance 9e16 --trials \
         64",
    ) {
        assert_within(row.number("safe_gap"), row.number("ideal_step"), 5.0);
    }
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn a_sky_survives_only_with_an_epsilon_that_the_format_holds_or_an_equal_test() {
    let sky = "--scene sky --projection infinite --epsilon 0,2^-21,2^-32,2^-16";
    for driver in DRIVERS {
        assert_eq!(
            column(&driver.precision(&format!("{sky} --format d16")), "drawn"),
            [0.0, 0.0, 0.0, 1.0]
        );
        assert_eq!(
            column(&driver.precision(&format!("{sky} --format d16 --compare or-equal")), "drawn"),
            [1.0; 4]
        );
    }
    assert_eq!(Lavapipe.precision(&format!("{sky} --format d24"))[1].number("drawn"), 1.0);
    let finite = &Lavapipe.precision("--scene sky --projection standard --format d24")[0];
    assert_eq!((finite.text("status"), finite.number("drawn")), ("clipped", 0.0));
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn a_bias_toward_the_eye_lets_a_decal_lie_on_its_wall() {
    for driver in DRIVERS {
        let decal = "--projection standard --format d16 --distance 100 --bias-constant 0,-4,4";
        let rows = driver.fighting(&format!("{decal} --gap 0"));
        assert!(rows[0].number("tied") > 0.99 && rows[2].number("inverted") == 1.0);
        assert_eq!(rows[1].number("tied") + rows[1].number("inverted"), 0.0);
        let gaps = column(&driver.precision(decal), "safe_gap");
        assert!(gaps[1] == 0.0 && gaps[2] > 3.0 * gaps[0], "{gaps:?}");
        // A clamp of a tenth of a step takes the bias away again.
        assert!(
            driver.fighting(&format!("{decal} --gap 0 --bias-clamp -1.5e-6"))[1].number("tied")
                > 0.8
        );
    }
    let snapped =
        "--projection reversed --format d32f --distance 100 --bias-constant 8 --bias-slope 0,1";
    let gaps = column(&SwiftShader.precision(snapped), "safe_gap");
    assert!(gaps[0] > 1e-3 && gaps[1] == 0.0, "{gaps:?}");
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn msaa_is_judged_at_each_samples_own_position() {
    // At 1 m a quarter of a pixel is many steps of D16, so a wrong position would show. On
    // SwiftShader it does: tests/python/test_notebook.py shows where that driver takes depth.
    let case = "--format d16 --near 0.5 --distance 1 --size 320x200 --msaa 4";
    let rows = Lavapipe.precision(&format!("{case} --projection standard,log-ratio"));
    assert!(rows[0].number("error_max_steps") < 0.6, "{:?}", rows[0]);
    // A fragment's one depth goes to all of its samples.
    assert!(rows[1].number("error_max") > 50.0 * rows[0].number("error_max"));
    for driver in DRIVERS {
        let row =
            &driver.precision("--projection standard --format d16 --distance 100 --msaa 4")[0];
        assert_eq!(row.number("samples"), 256.0 * 16.0 * 4.0);
        assert_within(row.number("safe_gap"), 2.1, 1.2);
    }
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn a_users_own_matrix_measures_as_the_same_one_built_in() {
    // OpenGL's, for near 1, far 101, and 90° each way.
    let columns = "[1, 0, 0, 0,  0, 1, 0, 0,  0, 0, -1.02, -1,  0, 0, -2.02, 0]";
    let rows = "{1.f, 0, 0, 0}, {0, 1.f, 0, 0}, {0, 0, -1.02f, -2.02f}, {0, 0, -1.f, 0}";
    let case = "--format d16 --clip negative-one-to-one --size 512x512 --distance 50";
    for (projection, own) in [("standard", ""), ("log", "--projection log")] {
        let built = Lavapipe
            .safe_gap(&format!("{case} --projection {projection} --near 1 --far 101 --fov 90"));
        for numbers in [columns, rows] {
            let row = &Lavapipe.precision(&format!("{case} {own} --matrix '{numbers}'"))[0];
            assert_within(row.number("safe_gap"), built, 1.1);
            assert_within(row.number("far"), 101.0, 1.000001);
            assert!(row.number("error_max_steps") < 0.6);
        }
    }
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn quads_of_a_few_pixels_are_judged_in_their_middle() {
    let rows = Lavapipe
        .precision("--projection standard --format d16 --distance 100 --quad-size 3,6 --layers 5");
    assert_eq!(column(&rows, "samples"), [1024.0, 4096.0]);
    assert_within(rows[0].number("safe_gap"), 2.1, 1.2);
}
