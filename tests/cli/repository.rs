//! The checked-in shaders and the docs agree with the code.

use std::path::Path;

use crate::support::{Driver, Place, Ran, files_in, repository};

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(path).unwrap()
}

#[cfg(unix)]
#[test]
#[cfg_attr(not(feature = "all-tests"), ignore = "second tier: run scripts/test")]
fn the_checked_in_spirv_is_that_of_its_sources() {
    use sha2::{Digest, Sha256};
    let sums = read(repository("shaders/spv/SHA256SUMS"));
    for path in files_in(&repository("shaders")).iter().filter(|path| !path.ends_with("SHA256SUMS"))
    {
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
fn every_flag_in_the_docs_exists_and_every_link_leads_somewhere() {
    let commands =
        ["run", "check", "scan", "probe", "matrix", "view", "report", "compare", "devices", "init"];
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
    let pages = files_in(&repository("docs")).into_iter().chain([repository("README.md")]);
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
