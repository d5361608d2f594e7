//! The repository's own order: shaders, layers and docs.

use std::path::{Path, PathBuf};

use crate::support::{Driver, Place, Ran, repository};

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(path).unwrap()
}

#[cfg(unix)]
#[test]
fn the_checked_in_spirv_is_that_of_its_sources() {
    use sha2::{Digest, Sha256};
    let sums = read(repository("shaders/spv/SHA256SUMS"));
    for path in files(&repository("shaders")).iter().filter(|path| !path.ends_with("SHA256SUMS")) {
        let sum: String = Sha256::digest(std::fs::read(path).unwrap())
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect();
        assert!(sums.contains(&sum), "{} has drifted; run scripts/shaders", path.display());
    }
    // The sums hold with any glslc. The one that made the files must also give the same bytes.
    let place = Place::new();
    Ran::of(Driver::None.program("bash").arg(repository("scripts/shaders")).arg(place.path("")))
        .expect(0);
    let again = place.read("SHA256SUMS");
    assert!(again == sums || again.lines().next() != sums.lines().next(), "run scripts/shaders");
}

#[test]
fn no_module_uses_one_above_it_and_vulkan_stays_in_gpu() {
    let library = read(repository("src/lib.rs"));
    let layers: Vec<_> =
        library.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).collect();
    let layers = &layers[..layers.iter().position(|layer| *layer == "testing").unwrap()];
    assert!(layers.len() > 10);
    for path in files(&repository("src")).iter().filter(|path| !path.ends_with("tests.rs")) {
        let module = path
            .strip_prefix(repository("src"))
            .unwrap()
            .iter()
            .next()
            .unwrap()
            .to_string_lossy()
            .replace(".rs", "");
        let text = read(path);
        let above = layers.iter().skip_while(|layer| **layer != module).skip(1);
        for line in text.lines().filter(|line| !line.trim_start().starts_with("//")) {
            assert!(
                above.clone().all(|layer| !line.contains(&format!("crate::{layer}"))),
                "{}: {line}",
                path.display()
            );
            assert!(
                module == "gpu" || !(line.contains("use ash") || line.contains("unsafe ")),
                "{}: {line}",
                path.display()
            );
        }
    }
}

#[test]
fn every_flag_in_the_docs_exists_and_every_link_leads_somewhere() {
    let commands =
        ["run", "check", "probe", "matrix", "view", "report", "compare", "devices", "init"];
    let help: String = commands
        .map(|command| Driver::None.run(&format!("{command} --help")).expect(0).out)
        .concat();
    let of_cargo = [
        "--features",
        "--no-default-features",
        "--path",
        "--git",
        "--locked",
        "--example",
        "--open",
        "--to",
        "--execute",
        "--inplace",
        "--bench",
    ];
    let pages = files(&repository("docs")).into_iter().chain([repository("README.md")]);
    for page in pages.filter(|path| path.extension().is_some_and(|extension| extension == "md")) {
        let text = read(&page);
        let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
        for flag in words.filter(|word| {
            word.strip_prefix("--").is_some_and(|rest| rest.starts_with(char::is_alphabetic))
        }) {
            let exists = [" ", "[", "\n"].iter().any(|end| help.contains(&format!("{flag}{end}")));
            assert!(exists || of_cargo.contains(&flag), "{}: {flag}", page.display());
        }
        for link in text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(
                link.starts_with("http") || page.with_file_name(link).exists(),
                "{}: {link}",
                page.display()
            );
        }
    }
}
