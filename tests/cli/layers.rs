//! Which modules of the library may use which. docs/architecture.md has the same order.

use crate::support::{files_in, repository};

/// From the bottom. A module may use only those in the lines above its own.
const LAYERS: &[&[&str]] = &[
    &["common"],
    &["text"],
    &["projection"],
    &["engine", "gpu", "model"],
    &["input::paste"],
    &["input::settings"],
    &["input::case"],
    &["input::config"],
    &["input"],
    &["results"],
    &["measure"],
    &["report"],
    &["commands::check", "commands::compare", "commands::matrix", "commands::probe"],
    &["commands::run", "commands::scan", "commands::shadow", "commands::view"],
    &["commands"],
    &["cli"],
];

/// The line and the name of the module that a path such as `input::case::Camera` lies in.
fn layer(path: &str) -> Option<(usize, &'static str)> {
    let is_inside = |module: &&str| format!("{path}::").starts_with(&format!("{module}::"));
    let mut lines = LAYERS.iter().enumerate();
    lines.find_map(|(line, modules)| Some((line, modules.iter().copied().find(is_inside)?)))
}

/// The paths after `crate::` in `code`, up to their first brace.
fn used_paths(code: &str) -> impl Iterator<Item = &str> {
    let ends_path = |c: char| !c.is_alphanumeric() && !"_:".contains(c);
    code.split("crate::").skip(1).filter_map(move |rest| rest.split(ends_path).next())
}

#[test]
fn no_module_uses_one_above_it_and_vulkan_stays_in_gpu() {
    let root = repository("src");
    let mut checked = 0;
    for file in files_in(&root) {
        let relative = file.strip_prefix(&root).unwrap().with_extension("");
        let path =
            relative.iter().map(|part| part.to_str().unwrap()).collect::<Vec<_>>().join("::");
        if ["lib", "main"].contains(&path.as_str())
            || path.contains("tests")
            || path.starts_with("testing")
        {
            continue;
        }
        let (own_line, own) = layer(&path).unwrap_or_else(|| panic!("add {path} to LAYERS"));
        let text = std::fs::read_to_string(&file).unwrap();
        let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
        let code = lines
            .filter(|line| !line.trim_start().starts_with("//"))
            .collect::<Vec<_>>()
            .join("\n");
        // Either of these would hide a path from this test.
        assert!(!code.contains("crate::{") && !code.contains("super::super"), "{path}");
        for (line, used) in used_paths(&code).filter_map(layer) {
            // A macro names its own module by the parent's re-export.
            assert!(line < own_line || path.starts_with(used), "{path} uses {used}");
            checked += 1;
        }
        let has_vulkan =
            code.contains("use ash") || code.contains(" ash::") || code.contains("unsafe ");
        assert!(own == "gpu" || !has_vulkan, "{path} uses Vulkan");
    }
    assert!(checked > 300, "only {checked} paths were found");
}

/// From the bottom. A part of `scan` may use only those before it.
const PARTS_OF_SCAN: [&str; 16] = [
    "viewing",
    "progress",
    "labels",
    "patterns",
    "inputs",
    "not_drawn",
    "accept",
    "space",
    "plan",
    "overlaps",
    "render",
    "close_ups",
    "findings",
    "cures",
    "result",
    "output",
];

#[test]
fn no_part_of_scan_uses_a_later_one() {
    let root = repository("src/commands/scan");
    let place = |name: &str| PARTS_OF_SCAN.iter().position(|part| *part == name);
    let mut checked = 0;
    for file in files_in(&root).into_iter().filter(|file| *file != root.join("mod.rs")) {
        let relative = file.strip_prefix(&root).unwrap().with_extension("");
        let own = place(relative.iter().next().unwrap().to_str().unwrap()).unwrap();
        let mut code = std::fs::read_to_string(&file).unwrap();
        if relative.iter().count() == 1 || relative.ends_with("mod") {
            code = code.split("mod tests {").next().unwrap().replace("super::", "commands::scan::");
        }
        for rest in code.split("commands::scan::").skip(1) {
            let used = rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
            assert!(place(used).is_some_and(|used| used <= own), "{} uses {used}", file.display());
            checked += 1;
        }
    }
    assert!(checked > 100, "only {checked} paths were found");
}
