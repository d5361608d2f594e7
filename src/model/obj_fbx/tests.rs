//! Reads files that the tests write, and one that Blender wrote.

use crate::model::appearance::{Difference, Doubt};
use crate::model::material::Definition;
use std::path::Path;

use glam::{DVec3, DVec4};

use crate::model::load::from_bytes;
use crate::model::{Alpha, LoadOptions, Model, load};

const SQUARE: &str = "v 0 0 0\nv 0 0 1\nv 1 0 1\nv 1 0 0\nvt 0.2 0.5\n";

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn read(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Model, String> {
    from_bytes(bytes.into(), &Path::new("no folder").join(name), &LoadOptions::default())
}

/// Writes `files` into a folder, and reads `model/a.obj` there. The images are read when sampled.
fn read_among(files: &[(&str, &[u8])]) -> (Model, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    (load(&folder.path().join("model/a.obj"), &LoadOptions::default()).unwrap(), folder)
}

fn first_colour(model: &Model) -> Option<DVec4> {
    let triangle = &model.triangles[0];
    model.sample(triangle, triangle.corners[0], 0.0).base_colour()
}

/// A text file of FBX with a square in each of the named nodes.
fn fbx(settings: &str, nodes: &[(&str, &str)]) -> String {
    let (mut objects, mut connections) = (String::new(), String::new());
    for (id, (name, properties)) in (10..).zip(nodes) {
        objects += &format!(
            "Model: {id}, \"Model::{name}\", \"Mesh\" {{\nProperties70: {{\n{properties}\n}}\n}}\n"
        );
        connections += &format!("C: \"OO\",{id},0\nC: \"OO\",1,{id}\n");
    }
    format!(
        "; FBX 7.4.0 project file\nFBXHeaderExtension: {{\nFBXVersion: 7400\n}}\n\
         GlobalSettings: {{\nProperties70: {{\n{settings}\n}}\n}}\n\
         Objects: {{\nGeometry: 1, \"Geometry::\", \"Mesh\" {{\nVertices: *12 {{\na: 0,0,0,0,0,1,1,0,1,1,0,0\n}}\n\
         PolygonVertexIndex: *4 {{\na: 0,1,2,-4\n}}\n}}\n{objects}}}\nConnections: {{\n{connections}}}\n"
    )
}

#[test]
fn a_file_of_blender_keeps_its_axes_and_its_size() {
    let original = read(
        "a.glb",
        std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/cottage.glb")).unwrap(),
    )
    .unwrap();
    let model = read("a.fbx", fixture("models/cottage-z-up.fbx")).unwrap();
    assert_eq!((model.up(), model.triangles.len()), (DVec3::Z, original.triangles.len()));
    for triangle in &original.triangles {
        let [a, b, c] = triangle.corners.map(|p| DVec3::new(p.x, -p.z, p.y));
        let is_the_same = |own: &crate::model::Triangle| {
            own.corners.iter().sum::<DVec3>().abs_diff_eq(a + b + c, 1e-4)
                && own.cross().dot((b - a).cross(c - a)) > 0.0
        };
        assert!(model.triangles.iter().any(is_the_same), "{triangle:?}");
    }
}

#[test]
fn fbx_has_its_own_unit_unless_the_user_gives_one() {
    let inches = fbx(r#"P: "UnitScaleFactor", "double", "Number", "",2.54"#, &[("a", "")]);
    let side = |metres_per_unit| {
        let options =
            LoadOptions { metres_per_unit, default_metres_per_unit: 7.0, ..LoadOptions::default() };
        from_bytes(inches.clone().into(), Path::new("a.fbx"), &options).unwrap().bounds[1].x
    };
    assert!((side(None) - 0.0254).abs() < 1e-9 && side(Some(1.0)) == 1.0);
}

#[test]
fn a_mirrored_node_keeps_its_front_and_a_hidden_one_is_left_out() {
    let mirrored = r#"P: "Lcl Scaling", "Lcl Scaling", "", "A",-1,1,1"#;
    let hidden = r#"P: "Visibility", "Visibility", "", "A",0"#;
    let nodes = [("Wall", mirrored), ("Helper", hidden)];
    let model = read("a.FBX", fbx("", &nodes)).unwrap();
    assert_eq!(
        model.triangles.iter().map(|t| t.cross().normalize()).collect::<Vec<_>>(),
        [DVec3::Y; 2]
    );
    assert_eq!(model.skipped, ["1 node with a mesh, hidden"]);
}

#[test]
fn a_concave_polygon_covers_its_outline_in_every_encoding() {
    let text = "v 0 0 0\nv 0 0 2\nv 1 0 2\nv 1 0 1\nv 2 0 1\nv 2 0 0\nusemtl\nf 1 2 3\nf -4 -3 -2 -1 -6 -5\n";
    let utf16: Vec<u8> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [
        text.into(),
        text.replace('\n', "\r").into(),
        format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        utf16,
    ] {
        let model = read("a.obj", bytes).unwrap();
        let of_polygon = model.triangles.iter().filter(|triangle| model.face_index(triangle) == 1);
        assert_eq!(
            of_polygon
                .map(|triangle| triangle.cross().y / 2.0)
                .collect::<Vec<_>>()
                .iter()
                .map(|area| area.abs())
                .sum::<f64>(),
            3.0
        );
    }
}

#[test]
fn a_texture_is_found_beside_the_model_and_never_outside_its_folder() {
    let obj = format!("mtllib C:\\Old\\My Materials.MTL\n{SQUARE}usemtl a\nf 1/1 2/1 3/1\n");
    let image = fixture("images/palette.png");
    let colour = |name: &str, place: &str| {
        let mtl = format!("newmtl a\nKd 1 1 1\nmap_Kd -s 1 1 1 {name}\n");
        let files = [
            ("model/a.obj", obj.as_bytes()),
            ("model/my materials.mtl", mtl.as_bytes()),
            ("model/other/wood.png", b"no image"),
            (place, &image),
        ];
        first_colour(&read_among(&files).0).map(|colour| (colour * 255.0).round())
    };
    let red = Some(DVec4::new(200.0, 40.0, 30.0, 255.0));
    assert_eq!(colour(r"D:\work\Textures\WOOD.PNG", "model/textures/wood.png"), red);
    assert_eq!(colour("/home/old/Wood.png", "model/wood.png"), red);
    assert_eq!(colour("../stone.png", "stone.png"), None);
}

#[test]
fn a_library_gives_colour_and_opacity_and_a_missing_one_is_named() {
    let obj = format!("mtllib b.mtl\n{SQUARE}usemtl a\nf 1 2 3\n");
    for (line, alpha) in [
        ("d 1", Alpha::Opaque),
        ("d 0.4", Alpha::Blended),
        ("Tr 0.6", Alpha::Blended),
        ("d 0", Alpha::Opaque),
    ] {
        let mtl = format!("newmtl a\nKd 1 0 0\n{line}\n");
        let (model, _) =
            read_among(&[("model/a.obj", obj.as_bytes()), ("model/b.mtl", mtl.as_bytes())]);
        assert_eq!(
            (model.surfaces[0].alpha, first_colour(&model).unwrap().truncate()),
            (alpha, DVec3::X),
            "{line}"
        );
        assert_eq!(model.materials[0].definition, Definition::OnlyColour);
    }
    let model = read("a.obj", obj).unwrap();
    assert!(
        model.materials[0].definition == Definition::Missing
            && model.skipped[0].contains("`b.mtl` is missing")
    );
}

#[test]
fn a_fault_in_a_file_is_named() {
    let whole = fixture("models/cottage-z-up.fbx");
    for (name, bytes, cause) in [
        ("a.obj", format!("{SQUARE}f 1 2 9\n").into_bytes(), "line 6 is not valid: `f 1 2 9`"),
        ("a.obj", b"v 1,5 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3".to_vec(), "line 1"),
        ("a.obj", b"v 1e39 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3".to_vec(), "coordinate"),
        ("a.obj", b"\x64\x86\x05\0 the output of a compiler".to_vec(), "no faces"),
        ("a.fbx", whole[..whole.len() / 2].to_vec(), "damaged"),
    ] {
        let error = read(name, bytes).map(drop).unwrap_err();
        assert!(error.contains(cause), "{cause} not in {error}");
    }
}

#[test]
fn what_importers_load_is_read_and_an_absent_value_is_absent() {
    let triangle = "v 0 0 0\nv 0 0 1\nv 1 0 0\n";
    for (rest, triangles) in [
        ("vt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\nl 1 2\nl 1 99\np 3", 1),
        ("vt 0 0\nvn 0 1 0\nf 1/1/1 2/1/1 3/1/1\nf 1//1 2//1 3//1\nf 1 2 3", 3),
        ("f 1/1/1 2/2/2 3/3/3", 1),
        ("vt 0.5\nvn nan nan -1.#IND\nf 1/1/1 2/0/1 3/7/1 # a comment", 1),
        ("v nan nan nan\nf 1 2 \\\n 3\nf\nvp 0.5\ns off", 1),
        ("f 1 2 4\nv 1 0 1", 1),
        ("usemtl #ff0000\no C:\\parts\\\nf -3 -2 -1", 1),
    ] {
        let model = read("a.obj", format!("{triangle}{rest}")).unwrap();
        assert_eq!(model.triangles.len(), triangles, "{rest}");
        for own in &model.triangles {
            assert_eq!(model.attributes(own, own.corners[0]).normal(), DVec3::Y, "{rest}");
        }
    }
}

#[test]
fn a_name_is_the_rest_of_its_line() {
    let obj = format!(
        "mtllib a.mtl\n{SQUARE}o Group #1\nusemtl Material #1\nf 1/1 2/1 3/1\nusemtl Material #2\nf 1 2 3"
    );
    let mtl = "newmtl Material #1\nmap_Kd \"my #1.png\"\nnewmtl Material #2\nKd 0,25 0 0\n";
    let (model, _folder) = read_among(&[
        ("model/a.obj", obj.as_bytes()),
        ("model/a.mtl", mtl.as_bytes()),
        ("model/my #1.png", &fixture("images/palette.png")),
    ]);
    assert_eq!(model.name_of(&model.surfaces[0]), Some("Group #1"));
    assert_eq!(model.material(1).unwrap().name.as_deref(), Some("Material #2"));
    assert_eq!(model.materials[1].base_colour.factor.x, 0.25);
    assert_eq!((first_colour(&model).unwrap().x * 255.0).round(), 200.0);
}

#[test]
fn a_large_polygon_keeps_its_area_and_its_front() {
    for (inner_radius, turn) in [(1.0, 1.0), (0.5, -1.0)] {
        let angle = std::f64::consts::TAU / 200.0;
        let vertex = |at: i32| {
            let radius = if at % 2 == 0 { 1.0 } else { inner_radius };
            let (sin, cos) = (turn * angle * f64::from(at)).sin_cos();
            format!("v {} 0 {}\n", radius * cos, -radius * sin)
        };
        let corners: String = (1..=200).map(|at| format!(" {at}")).collect();
        let model =
            read("a.obj", (0..200).map(vertex).collect::<String>() + "f" + &corners).unwrap();
        let expected = 100.0 * inner_radius * angle.sin();
        assert!(crate::testing::close(model.surfaces[0].area, expected, 1e-5));
        assert!(model.triangles.iter().all(|triangle| turn * triangle.cross().y > 0.0));
    }
}

/// How two faces differ, each with a material of FBX, a translation of its texture and vertex colours.
fn difference_in_fbx(faces: [(&str, f64, &str); 2]) -> Difference {
    let (mut objects, mut connections) = (String::new(), String::new());
    for (id, (material, translation, colour)) in [10, 20].into_iter().zip(faces) {
        let layer = |kind: &str, list: &str, count: usize, value: &str| {
            format!(
                "LayerElement{kind}: 0 {{\nMappingInformationType: \"ByPolygonVertex\"\n\
                 ReferenceInformationType: \"Direct\"\n{list}: *{count} {{\na: {value},{value},{value}\n}}\n}}\n"
            )
        };
        let [uv, colours] = [layer("UV", "UV", 6, "0.3,0.5"), layer("Color", "Colors", 12, colour)];
        let [node, own, texture] = [id + 1, id + 2, id + 3];
        objects += &format!(
            "Geometry: {id}, \"Geometry::\", \"Mesh\" {{\nVertices: *9 {{\na: 0,0,0,0,0,1,1,0,0\n}}\n\
             PolygonVertexIndex: *3 {{\na: 0,1,-3\n}}\n{uv}{colours}}}\n\
             Model: {node}, \"Model::{id}\", \"Mesh\" {{\n}}\n\
             Material: {own}, \"Material::{id}\", \"\" {{\nShadingModel: \"phong\"\nProperties70: {{\n\
             P: \"DiffuseColor\", \"Color\", \"\", \"A\",1,1,1\n{material}\n}}\n}}\n\
             Texture: {texture}, \"Texture::\", \"\" {{\nProperties70: {{\n\
             P: \"Translation\", \"Vector3D\", \"\", \"A\",{translation},0,0\n}}\nRelativeFilename: \"palette.png\"\n}}\n"
        );
        connections += &format!(
            "C: \"OO\",{node},0\nC: \"OO\",{id},{node}\nC: \"OO\",{own},{node}\nC: \"OP\",{texture},{own}, \"DiffuseColor\"\n"
        );
    }
    let text = format!(
        "; FBX 7.4.0 project file\nFBXHeaderExtension: {{\nFBXVersion: 7400\n}}\n\
         Objects: {{\n{objects}}}\nConnections: {{\n{connections}}}\n"
    );
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/images/a.fbx");
    let model = from_bytes(text.into(), &path, &LoadOptions::default()).unwrap();
    let [a, b] = [0, 1].map(|at| model.sample(&model.triangles[at], DVec3::ZERO, 0.0));
    a.difference(&b, false)
}

#[test]
fn what_importers_of_fbx_dispute_is_uncertain_for_its_own_reason() {
    let (white, black) = ("1,1,1,1", "0,0,0,1");
    let dim = r#"P: "DiffuseFactor", "Number", "", "A",0.2"#;
    // The image is red up to 0.5, and three.js adds the translation to the coordinate of 0.3.
    for (faces, expected) in [
        ([("", 0.0, white), ("", 0.0, white)], Difference::None),
        ([("", 0.0, white), ("", 0.25, white)], Difference::Visible),
        ([("", 0.0, white), ("", -0.25, white)], Difference::Uncertain(Doubt::TextureTransform)),
        ([("", 0.0, black), ("", 0.25, black)], Difference::Uncertain(Doubt::VertexColours)),
        ([("", 0.0, white), ("", 0.0, black)], Difference::Uncertain(Doubt::VertexColours)),
        ([("", 0.0, white), (dim, 0.0, white)], Difference::Uncertain(Doubt::DiffuseFactor)),
    ] {
        assert_eq!(difference_in_fbx(faces), expected, "{faces:?}");
    }
}

#[test]
fn materials_that_may_differ_in_the_engine_are_never_the_same() {
    let image = fixture("images/palette.png");
    for (names, lines, expected) in [
        (["Brick", "Poster"], ["Kd 1 1 1"; 2], Difference::Uncertain(Doubt::OnlyColour)),
        (["a", "b"], ["map_Kd wood.png", "map_Kd -o 0.5 0 0 wood.png"], Difference::Visible),
        (["a", "b"], ["map_Kd wood.png", "map_Kd -s 3 wood.png"], Difference::Visible),
        (["a", "b"], ["map_Kd wood.png", "map_Kd mod:block/stone"], Difference::Visible),
        (["a", "b"], ["map_Kd gone.png"; 2], Difference::Uncertain(Doubt::UnreadImage)),
        (
            ["a", "b"],
            ["map_Kd wood.png", "map_Kd oak.png"],
            Difference::Uncertain(Doubt::StandInImage),
        ),
        (["Brick", "Brick.001"], ["Kd 1 1 1"; 2], Difference::None),
        (
            ["a", "b"],
            ["map_Kd wall/wood.png", "map_Kd door/wood.png"],
            Difference::Uncertain(Doubt::UnreadImage),
        ),
        (["a", "b"], ["map_Kd wall/wood.png", "map_Kd C:/Wall/wood.png"], Difference::None),
    ] {
        let faces = names.map(|name| format!("usemtl {name}\nf 1/1 2/1 3/1\n")).concat();
        let obj = format!("mtllib a.mtl\n{SQUARE}{faces}");
        let mtl = [0, 1].map(|at| format!("newmtl {}\n{}\n", names[at], lines[at])).concat();
        let (model, _folder) = read_among(&[
            ("model/a.obj", obj.as_bytes()),
            ("model/a.mtl", mtl.as_bytes()),
            ("model/wood.png", &image),
            ("model/crate/oak.png", &image),
        ]);
        let [a, b] = [0, 1].map(|at| model.sample(&model.triangles[at], DVec3::ZERO, 0.0));
        assert_eq!(a.difference(&b, false), expected, "{mtl}");
    }
}
