//! `matrix`, which must work with no device.

use glam::dcamera::{lh, rh};
use glam::{DMat4, DVec3};
use serde_json::Value;

use crate::support::Driver::{Lavapipe, None as NoDevice};
use crate::support::{Place, Ran, assert_within};

fn json(arguments: &str) -> Value {
    NoDevice.run(&format!("matrix {arguments} --json")).expect(0).json()
}

fn matrix(rows: &Value) -> DMat4 {
    DMat4::from_cols_array_2d(&serde_json::from_value(rows.clone()).unwrap()).transpose()
}

fn inspect(matrix: DMat4) -> Value {
    json(&format!("--inspect '{:?}'", matrix.as_mat4().to_cols_array()))["readings"].clone()
}

#[test]
fn each_api_gets_glams_matrix_and_its_depth_state() {
    let (fov, aspect) = (70f64.to_radians(), 16.0 / 9.0);
    for (flags, expected, clear, compare) in [
        ("", rh::proj::vulkan::perspective(fov, aspect, 0.5, 300.0), 1.0, "less"),
        ("--api opengl", rh::proj::opengl::perspective(fov, aspect, 0.5, 300.0), 1.0, "less"),
        (
            "--api d3d --handedness left",
            lh::proj::directx::perspective(fov, aspect, 0.5, 300.0),
            1.0,
            "less",
        ),
        (
            "--api metal --projection reversed",
            rh::proj::directx::perspective(fov, aspect, 300.0, 0.5),
            0.0,
            "greater",
        ),
        (
            "--api webgpu --projection reversed-infinite",
            rh::proj::directx::perspective_infinite_reverse(fov, aspect, 0.5),
            0.0,
            "greater",
        ),
    ] {
        let sheet = json(&format!("--near 50cm --far 300 --fov 70 --aspect 16:9 {flags}"));
        assert!(matrix(&sheet["matrix"]).abs_diff_eq(expected, 1e-12), "{flags}");
        assert!((matrix(&sheet["inverse"]) * expected).abs_diff_eq(DMat4::IDENTITY, 1e-12));
        assert!(sheet["clear"] == clear && sheet["compare"] == compare);
    }
    NoDevice.run("matrix --api d3d --clip negative-one-to-one").fails(2, &["0..1"]);
}

#[test]
fn the_combined_matrix_takes_the_world_to_each_apis_pixels() {
    // Up and to the right of the target, at the near plane, a quarter of the screen each way.
    for (api, row) in [("vulkan", 25.0), ("d3d", 25.0), ("opengl", 75.0)] {
        let sheet = json(&format!(
            "--api {api} --size 100x100 --fov 90 --near 2 --origin 0,0,5 --look-at 0,0,0 \
             --combined"
        ));
        let pixel = matrix(&sheet["world_to_pixel"]).project_point3(DVec3::new(1.0, 1.0, 3.0));
        assert!(pixel.abs_diff_eq(DVec3::new(75.0, row, 0.0), 1e-9), "{api}: {pixel}");
    }
}

#[test]
fn inspect_gives_each_reading_where_the_clip_range_is_unknown() {
    let readings = inspect(rh::proj::opengl::perspective(1.0, 1.5, 0.25, 80.0));
    let [zero, negative] = [0, 1].map(|index| &readings[index]);
    assert!(negative["clip"] == "negative-one-to-one" && zero["clip"] == "zero-to-one");
    assert!(
        negative["handedness"] == "right"
            && negative["reversed"] == false
            && negative["w_friendly"] == true
    );
    for (key, value) in [("near", 0.25), ("far", 80.0), ("fov", 1f64.to_degrees()), ("aspect", 1.5)]
    {
        assert_within(negative[key].as_f64().unwrap(), value, 1.0001);
    }
    // Under 0..1 the same numbers clip at the harmonic mean of the two planes.
    assert_within(zero["near"].as_f64().unwrap(), 2.0 * 0.25 * 80.0 / 80.25, 1.0001);
}

/// godot-proposals issue 10515.
#[test]
fn a_far_plane_that_f32_loses_is_reported() {
    let reading = &inspect(rh::proj::directx::perspective(1.0, 1.0, 0.001, 1e5))[0];
    assert!(
        reading["infinite"] == true
            && reading["far_plane_f32"]["note"].as_str().unwrap().contains("f32 rounding")
    );
    assert_eq!(json("--near 0.001 --far 1e5")["far_plane_f32"]["fate"], "lost");
}

/// pyrender issue 19: the perspective inverse turned a depth at 1 m into 0.05.
#[test]
fn an_orthographic_matrix_has_an_inverse_of_its_own() {
    let reading = &inspect(rh::proj::directx::orthographic(-1.0, 1.0, -1.0, 1.0, 0.05, 100.0))[0];
    assert!(
        reading["kind"] == "orthographic"
            && reading["handedness"] == "right"
            && reading["compare"] == "less"
    );
    let ortho = "--projection ortho --near 0.05 --far 100";
    assert_within(distance_by_rust(ortho, "0.95 / 99.95"), 1.0, 1.0001);
    assert_within(distance_by_rust("--near 0.05 --far 100", "0.95 / 99.95"), 0.05, 1.02);
    assert!(
        Lavapipe.precision(&format!("{ortho} --format d24 --distance 1"))[0].number("error_max")
            < 1e-5
    );
}

/// Compiles the printed Rust, and calls its linearisation with `arguments`.
fn distance_by_rust(flags: &str, arguments: &str) -> f64 {
    let (place, code) =
        (Place::new(), NoDevice.run(&format!("matrix {flags} --as rust")).expect(0).out);
    place.write(
        "a.rs",
        format!("{code}\nfn main() {{ print!(\"{{}}\", depth_to_distance({arguments})); }}"),
    );
    Ran::of(NoDevice.program("rustc").arg(place.path("a.rs")).arg("--out-dir").arg(place.path("")))
        .expect(0);
    Ran::of(&mut std::process::Command::new(place.path("a"))).expect(0).out.parse().unwrap()
}

#[test]
fn under_an_oblique_plane_the_linearisation_takes_the_pixel() {
    for flags in ["--projection reversed", "--projection ortho --far 100"]
        .map(|p| format!("{p} --oblique 25 --oblique-distance 2"))
    {
        let ndc = matrix(&json(&flags)["matrix"]).project_point3(DVec3::new(1.0, 3.0, -9.0));
        assert_within(distance_by_rust(&flags, &format!("{:?}, {:?}", ndc.z, ndc.y)), 9.0, 1.0001);
    }
}

#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn the_printed_glsl_hlsl_wgsl_and_cpp_compile() {
    for projection in
        ["standard", "reversed-infinite", "log-offset", "ortho", "standard --oblique 30"]
    {
        let place = Place::new();
        let code = |language| {
            NoDevice
                .run(&format!("matrix --projection {projection} --combined --view --as {language}"))
                .expect(0)
                .out
        };
        place.write(
            "a.vert",
            format!(
                "#version 450\n{}void main() {{ gl_Position = PROJECTION * VIEW[3]; }}",
                code("glsl")
            ),
        );
        place.write(
            "a.hlsl",
            format!(
                "{}float4 main() : SV_Position {{ return mul(PROJECTION, VIEW[3]); }}",
                code("hlsl")
            ),
        );
        let module = naga::front::wgsl::parse_str(&code("wgsl")).unwrap();
        naga::valid::Validator::new(Default::default(), Default::default())
            .validate(&module)
            .unwrap();
        assert!(
            module.functions.iter().any(|(_, f)| f.name.as_deref() == Some("depth_to_distance"))
        );
        place.write("a.cpp", code("cpp"));
        for command in
            ["glslc a.vert", "glslc -fshader-stage=vertex a.hlsl", "c++ -fsyntax-only a.cpp"]
        {
            let words: Vec<_> = command.split(' ').collect();
            Ran::of(NoDevice.program(words[0]).args(&words[1..]).current_dir(place.path("")))
                .expect(0);
        }
    }
}

#[test]
fn numbers_that_were_rounded_for_printing_leave_the_far_plane_in_doubt() {
    let readings = &json(
        "--api opengl --inspect '0.97428 0 0 0 0 1.73205 0 0 0 0 -1.00001 -0.06000 0 0 -1 0'",
    )["readings"];
    assert!(readings[0]["few_digits"].as_str().unwrap().contains("from 4 km to 12 km"));
    assert!(
        inspect(rh::proj::opengl::perspective(1.0, 1.5, 0.03, 6000.0))[0]["few_digits"].is_null()
    );
}

#[test]
fn intrinsics_and_the_matrix_take_a_point_to_the_same_pixel() {
    let (fx, fy, cx, cy) = (520.5, 515.0, 300.25, 260.0);
    let lens = format!("--intrinsics {fx},{fy},{cx},{cy} --size 640x480 --look 0,0,-1");
    for (api, starts_at_the_top) in [("vulkan", true), ("d3d", true), ("opengl", false)] {
        let built = json(&format!("{lens} --api {api} --combined"));
        // OpenCV's camera looks along +Z with y down.
        for [x, y, z] in [[0.0, 0.0, 1.0], [0.4, -0.3, 2.0], [-5.0, 3.0, 20.0]] {
            let pixel = matrix(&built["world_to_pixel"]).project_point3(DVec3::new(x, -y, -z));
            let row = if starts_at_the_top { pixel.y } else { 480.0 - pixel.y };
            assert!((pixel.x - 0.5 - (fx * x / z + cx)).abs() < 1e-9, "{api}");
            assert!((row - 0.5 - (fy * y / z + cy)).abs() < 1e-9, "{api}");
        }
        let back = json(&format!("--api {api} --size 640x480 --inspect '{}'", built["matrix"]));
        for (key, value) in [("fx", fx), ("fy", fy), ("cx", cx), ("cy", cy)] {
            assert_within(
                back["readings"][0]["intrinsics"][key].as_f64().unwrap(),
                value,
                1.000001,
            );
        }
    }
    NoDevice.run("matrix --intrinsics 500,500,320,240").fails(2, &["--size"]);
}

#[test]
fn four_half_angles_put_the_edges_of_the_screen_at_those_angles() {
    let projection = matrix(&json("--fov-angles -52,44,-55,41 --api d3d")["matrix"]);
    let ndc = |x: f64, y: f64| {
        projection
            .project_point3(DVec3::new(x.to_radians().tan(), y.to_radians().tan(), -1.0))
            .truncate()
    };
    assert!(ndc(-52.0, -55.0).abs_diff_eq([-1.0; 2].into(), 1e-12));
    assert!(ndc(44.0, 41.0).abs_diff_eq([1.0; 2].into(), 1e-12));
    NoDevice.run("matrix --fov-angles 52,44,55,41").fails(2, &["negative"]);
}

#[test]
fn a_stored_value_gives_its_distance_and_a_distance_its_value() {
    let opengl = rh::proj::opengl::perspective(1.0, 1.5, 0.5, 200.0);
    let depth = opengl.project_point3(DVec3::new(0.0, 0.0, -30.0)).z * 0.5 + 0.5;
    let numbers = format!("'{:?}' --api opengl", opengl.to_cols_array());
    for camera in
        ["--near 0.5 --far 200", &format!("--matrix {numbers}"), &format!("--inspect {numbers}")]
    {
        let code = (depth * 65535.0).round();
        let values = &json(&format!(
            "{camera} --format d16 --depth {code},65535 --distance 30,300"
        ))["values"];
        let number = |index: usize, key: &str| values[index][key].as_f64().unwrap();
        // One step is z² (far - near) / (65535 near far).
        assert_within(number(0, "step"), 900.0 * 199.5 / 65535.0 / 100.0, 1.002);
        assert!((number(0, "distance") - 30.0).abs() < number(0, "step") / 2.0);
        assert_within(number(1, "distance"), 200.0, 1.000001);
        assert!(values[1]["note"].as_str().unwrap().contains("clear value: the far plane"));
        assert_within(number(2, "depth"), depth, 1.000000001);
        assert!(values[3]["depth"].is_null());
    }
    let values = &json("--projection reversed-infinite --depth 0.001,0")["values"];
    assert!(values[0]["distance"] == 100.0 && values[1]["distance"].is_null());
    assert_within(
        json("--projection log --far 99 --depth 0.5")["values"][0]["distance"].as_f64().unwrap(),
        9.0,
        1.000001,
    );
    NoDevice.run("matrix --depth 40000").fails(2, &["--format"]);
}

#[test]
fn with_a_unit_the_code_is_in_that_unit_and_json_is_in_metres() {
    for projection in ["standard", "ortho", "log-offset"] {
        let flags = format!("--projection {projection} --unit ft --near 2 --far 900");
        let value = &json(&format!("{flags} --distance 100"))["values"][0];
        assert_eq!(value["distance"], 30.48);
        assert_within(distance_by_rust(&flags, &value["depth"].to_string()), 100.0, 1.0001);
    }
}

#[test]
fn an_engines_matrix_is_read_as_that_engine_shows_it() {
    let opengl = rh::proj::opengl::perspective(1.0, 1.5, 0.3, 1000.0);
    let reversed = rh::proj::directx::perspective(1.0, 1.5, 1000.0, 0.3);
    let in_centimetres = lh::proj::directx::perspective(1.0, 1.5, 100_000.0, 30.0);
    for (preset, shown, compare) in [
        ("unity", opengl, "greater"),
        ("godot", opengl, "greater"),
        ("unity", reversed, "greater"),
        ("threejs", opengl, "less"),
        ("threejs", reversed, "greater"),
        ("cesium", opengl, "less"),
        ("unreal", in_centimetres, "greater"),
        ("unity", rh::proj::opengl::orthographic(-1.0, 1.0, -1.0, 1.0, 0.3, 1000.0), "greater"),
    ] {
        let built = json(&format!("--preset {preset} --matrix '{:?}'", shown.to_cols_array()));
        assert_within(built["near"].as_f64().unwrap(), 0.3, 1.000001);
        assert_within(built["far"].as_f64().unwrap(), 1000.0, 1.000001);
        assert!(built["compare"] == compare && (preset == "cesium") == built["depth"].is_string());
    }
}

#[test]
fn inspect_explains_a_projection_inside_another_matrix_and_refuses_a_damaged_one() {
    let projection = rh::proj::opengl::perspective(1.0, 1.5, 0.25, 80.0);
    let view = rh::view::look_at_mat4(DVec3::new(3.0, 4.0, 5.0), DVec3::ZERO, DVec3::Y);
    for (pasted, kind) in
        [(projection.inverse(), "inverse"), (projection * view, "view-projection")]
    {
        let found = json(&format!("--api opengl --inspect '{:.6?}'", pasted.to_cols_array()));
        assert_eq!(found["diagnosis"]["kind"], kind);
        assert_within(found["readings"][0]["near"].as_f64().unwrap(), 0.25, 1.001);
    }
    NoDevice
        .run("matrix --inspect '1.3 0 0 0  0 1.7 0 0  0 0 -1.002 -0.2002  0 0 -1 1'")
        .fails(2, &["identity", "'1.3 0 0 0  0 1.7 0 0  0 0 -1.002 -0.2002  0 0 -1 0'"]);
}
