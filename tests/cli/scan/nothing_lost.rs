//! `scan` removes only what it wrote, and an update of an accept file keeps what it did not look at.

use super::gltf::{Gltf, floor, rug};
use super::scanned::SIZE;
use crate::support::{Driver, Place, Ran};

fn scan_in(place: &Place, arguments: &str) -> Ran {
    place.run(Driver::Lavapipe, &format!("scan {arguments} {SIZE}"))
}

#[test]
fn a_copy_of_an_overlay_stays_and_no_overlay_is_part_of_a_scene() {
    let place = Place::new();
    place.write("assets/m.glb", Gltf::rug_on_floor(0.0).glb());
    scan_in(&place, "assets --out o").expect(1);
    let copies = ["o/before-findings.glb", "o/2-m.findings.glb"];
    for copy in copies {
        std::fs::copy(place.path("o/1-m.findings.glb"), place.path(copy)).unwrap();
    }
    let text =
        scan_in(&place, "assets/m.glb o/2-m.findings.glb --together --out o --force").expect(1).out;
    assert!(text.contains("an overlay of scan is no model"), "{text}");
    assert!(copies.iter().all(|copy| place.path(copy).exists()));
    assert!(!place.path("o/1-m.findings.glb").exists() && !place.path("o/UNFINISHED.txt").exists());
}

#[test]
fn an_update_keeps_comments_and_every_entry_that_was_not_looked_at() {
    let place = Place::new();
    for name in ["a", "b", "c"] {
        place.write(&format!("assets/{name}.glb"), Gltf::rug_on_floor(0.0).glb());
    }
    scan_in(&place, "assets --write-accept k.toml").expect(1);
    let edited = place.read("k.toml").replace("[[accept]]", "# ticket 123\n[[accept]]");
    let edited =
        format!("# Ours.\n{}# The end.\n", edited.replace("area = 6.0", "area = 6.0 # in m²"));
    let edited = edited.replace("assets/b", "./assets\\\\b").replace('\n', "\r\n");
    place.write("k.toml", format!("\u{feff}{edited}"));
    let update = "--accept k.toml --write-accept k.toml --force";
    for flags in ["", "--close-ups 0", "--exclude-node rug", "--exclude a.glb", "--each-node"] {
        scan_in(&place, &format!("assets {flags} {update}")).expect(0);
        assert_eq!(place.read("k.toml"), edited, "{flags}");
    }

    place.write("assets/a.glb", Gltf::rug_on_floor(1.0).glb());
    std::fs::remove_file(place.path("assets/c.glb")).unwrap();
    let text = scan_in(&place, &format!("assets {update}")).expect(0).out;
    assert!(text.contains("1 pair of models that do not exist"), "{text}");
    let after = place.read("k.toml");
    assert!(
        !after.contains("a.glb") && after.contains("b.glb") && after.contains("c.glb"),
        "{after}"
    );
    for comment in ["# Ours.", "# ticket 123", "# in m²", "# The end."] {
        assert_eq!(after.matches(comment).count(), edited.matches(comment).count(), "{after}");
    }
}

#[test]
fn entries_without_a_model_survive_another_model_and_any_way_to_write_a_path() {
    let place = Place::new();
    place.write("tg/a/m.glb", Gltf::of(&[("floor", floor())]).glb());
    place.write("tg/b/m.glb", Gltf::of(&[("lamp", rug(3.0)), ("rug", rug(0.0))]).glb());
    scan_in(&place, "tg --together --write-accept k.toml").expect(1);
    let known = place.read("k.toml");
    scan_in(&place, "tg/a/m.glb --write-accept k.toml --force").expect(0);
    assert_eq!(place.read("k.toml"), known);
    // Version 0.3 named each file by its path as it was typed.
    place.write("old.toml", known.replace("\"a/", "\"tg/a/").replace("\"b/", "\"tg/b/"));
    for arguments in
        ["./tg --accept k.toml", "tg/b tg/a/../a --accept k.toml", "./tg --accept old.toml"]
    {
        scan_in(&place, &format!("{arguments} --together")).expect(0);
    }
}

#[cfg(unix)]
#[test]
fn an_interrupted_folder_is_marked_and_its_accept_file_is_not_written() {
    let place = Place::new();
    for index in 0..100 {
        place.write(&format!("assets/{index}.glb"), Gltf::rug_on_floor(0.0).glb());
    }
    let mut command =
        Driver::Lavapipe.command(&format!("scan assets --out o --write-accept k.toml {SIZE}"));
    let mut child =
        command.current_dir(place.path("")).stdout(std::process::Stdio::null()).spawn().unwrap();
    while !place.path("o/1-0.findings.glb").exists() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    Ran::of(Driver::Lavapipe.program("sh").args(["-c", &format!("kill -INT {}", child.id())]))
        .expect(0);
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert!(place.path("o/UNFINISHED.txt").exists() && !place.path("k.toml").exists());
    assert!(place.read("o/scan.html").contains("UNFINISHED"));
}
