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
