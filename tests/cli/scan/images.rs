//! Colours and alpha decide whether a fight shows.

use serde_json::{Value, json};

use super::gltf::{Gltf, floor, level, rug};
use super::scanned::{SIZE, Scanned, nodes, scan};
use crate::support::{Driver, Place};

/// A PNG file with one row of these texels, each 8 wide.
fn png(texels: &[[u8; 4]]) -> Vec<u8> {
    let row: Vec<u8> = texels.iter().flat_map(|texel| texel.repeat(8)).collect();
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 8 * texels.len() as u32, 1);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header().unwrap().write_image_data(&row).unwrap();
    file
}

const RED: [u8; 4] = [200, 30, 30, 255];
const BLUE: [u8; 4] = [30, 30, 200, 255];
const CLEAR: [u8; 4] = [30, 30, 200, 0];

/// Gives `material` the texture 0, and its mesh the texel at `u` all over.
fn paint(gltf: &mut Gltf, material: usize, u: f32, alpha_mode: &str) {
    let pbr = json!({"baseColorTexture": {"index": 0}});
    gltf.json["materials"][material] =
        json!({"alphaMode": alpha_mode, "pbrMetallicRoughness": pbr});
    gltf.attribute(material, "TEXCOORD_0", &[[u, 0.5]; 6]);
}

/// A red floor, and a rug that has `texel` from the same image.
fn rug_of(texel: [u8; 4], alpha_mode: &str) -> Gltf {
    Gltf::rug_on_floor(0.0).with(|gltf| {
        gltf.texture(&png(&[RED, texel]));
        paint(gltf, 0, 0.25, "OPAQUE");
        paint(gltf, 1, 0.75, alpha_mode);
    })
}

#[test]
fn two_faces_of_one_colour_do_not_fight() {
    scan(&rug_of([203, 28, 33, 255], "OPAQUE"), "").assert_only("same-colour");
    scan(&rug_of(BLUE, "OPAQUE"), "").one("fails");
    let in_shadow = rug_of(RED, "OPAQUE").with(|gltf| {
        gltf.json["materials"][1]["occlusionTexture"] =
            json!({"index": gltf.texture(&png(&[BLUE]))});
    });
    scan(&in_shadow, "").one("fails");
}

#[test]
fn alpha_counts_as_the_alpha_mode_says() {
    for mode in ["MASK", "BLEND"] {
        scan(&rug_of(CLEAR, mode), "").assert_only("same-colour");
        scan(&rug_of(BLUE, mode), "").one("fails");
    }
    scan(&rug_of(CLEAR, "OPAQUE"), "").one("fails");
    let faint = [30, 30, 200, 100];
    scan(&rug_of(faint, "MASK"), "").assert_clean();
    scan(&rug_of(faint, "BLEND"), "").one("fails");
}

#[test]
fn vertex_alpha_counts_without_an_image() {
    for mode in ["MASK", "BLEND"] {
        let model = |alpha: f32| {
            Gltf::rug_on_floor(0.0).with(|gltf| {
                gltf.json["materials"][1]["alphaMode"] = mode.into();
                gltf.attribute(1, "COLOR_0", &[[1.0, 1.0, 1.0, alpha]; 6]);
            })
        };
        scan(&model(0.0), "").assert_clean();
        scan(&model(0.9), "").one("fails");
    }
}

#[test]
fn a_net_hides_a_fault_only_where_it_is_solid() {
    for mode in ["MASK", "BLEND"] {
        let under = |texel| {
            let net = level([-5.0, 5.0], 0.05, [-5.0, 5.0]);
            Gltf::of(&[("floor", floor()), ("rug", rug(0.0)), ("net", net)]).with(|gltf| {
                gltf.texture(&png(&[texel]));
                paint(gltf, 2, 0.5, mode);
            })
        };
        assert_eq!(nodes(scan(&under(CLEAR), "").one("fails")), ["rug", "floor"]);
        scan(&under(BLUE), "").assert_clean();
    }
}

#[test]
fn two_blended_faces_are_uncertain() {
    let model = rug_of([30, 30, 200, 200], "BLEND").with(|gltf| paint(gltf, 0, 0.25, "BLEND"));
    let scanned = scan(&model, "");
    scanned.one_uncertain();
    scanned.assert_note("--count-uncertain");
    scan(&model, "--count-uncertain").one("fails");
}

#[test]
fn an_image_that_cannot_be_had_makes_a_finding_uncertain() {
    let place = Place::new();
    let image = png(&[RED, RED]);
    place.write("outside.png", &image);
    place.write("a/beside.png", &image);
    place.write("a/cut.png", &image[..40]);
    place.write("a/other.png", b"\xabKTX 20\xbb");
    let scan_with = |image: Value, flags: &str| {
        place.write(
            "a/model.glb",
            rug_of(RED, "OPAQUE").with(|gltf| gltf.json["images"][0] = image).glb(),
        );
        Scanned::of(place.run(Driver::Lavapipe, &format!("scan a/model.glb {SIZE} --json {flags}")))
    };
    for (uri, cause) in [
        ("gone.png", "missing"),
        ("../outside.png", "outside the model's folder"),
        ("https://example.invalid/a.png", "fetches nothing"),
        ("cut.png", "damaged"),
        ("other.png", "not PNG, JPEG, WebP"),
    ] {
        let scanned = scan_with(json!({"uri": uri}), "");
        scanned.one_uncertain();
        scanned.assert_note(cause);
    }
    scan_with(json!({"uri": "beside.png"}), "").assert_clean();
    scan_with(json!({"uri": "../outside.png"}), "--allow-folder .").assert_clean();
}
