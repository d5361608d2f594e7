//! Which files of the library may use which.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use crate::support::{files_in, repository};

/// One file of the library, without its comments and its tests.
struct Source {
    path: PathBuf,
    /// The module of `lib.rs` that it belongs to.
    layer: String,
    code: String,
}

fn sources() -> Vec<Source> {
    let root = repository("src");
    let paths = files_in(&root).into_iter().filter(|path| {
        let name = path.file_name().unwrap().to_str().unwrap();
        name.ends_with(".rs") && !["tests.rs", "testing.rs", "lib.rs", "main.rs"].contains(&name)
    });
    let source = |path: PathBuf| {
        let text = std::fs::read_to_string(&path).unwrap();
        let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
        let code: Vec<_> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
        let top = path.strip_prefix(&root).unwrap().iter().next().unwrap();
        Source { layer: top.to_string_lossy().replace(".rs", ""), path, code: code.join("\n") }
    };
    paths.map(source).collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// Each path that starts with `root`, as its words. A group in braces gives one for each item.
fn paths<'a>(code: &'a str, root: &str) -> Vec<Vec<&'a str>> {
    let mut found = Vec::new();
    for rest in code.split(root).skip(1) {
        let (mut depth, mut start) = (0, 0);
        for (at, c) in rest.char_indices() {
            depth += i32::from(c == '{') - i32::from(c == '}');
            let ends = depth <= 0 && !(c.is_alphanumeric() || "_:".contains(c));
            if ends || (c == ',' && depth == 1 && rest.starts_with('{')) {
                found.push(words(&rest[start..at]).collect::<Vec<_>>());
                start = at;
            }
            if ends {
                break;
            }
        }
    }
    found.retain(|path| !path.is_empty());
    found
}

/// The names that follow one of `keywords` in an item at the top level of a file.
fn declared<'a>(code: &'a str, keywords: &[&str]) -> Vec<&'a str> {
    // Items inside `named!` and `columns!` are indented once.
    let is_item = |line: &&str| {
        !line.starts_with(' ')
            || line.starts_with("    pub enum")
            || line.starts_with("    pub struct")
    };
    let name = |line| {
        let mut words = words(line).skip_while(|word| ["pub", "crate", "super"].contains(word));
        if keywords.contains(&words.next()?) { words.next() } else { None }
    };
    code.lines().filter(is_item).filter_map(name).collect()
}

#[test]
fn paths_are_found_inside_groups() {
    let found = paths("use crate::{a::{B, c}, d};\nlet x = crate::e::f(1);", "crate::");
    assert_eq!(found, [vec!["a", "B", "c"], vec!["d"], vec!["e", "f"]]);
}

#[test]
fn no_module_uses_one_above_it_and_vulkan_stays_in_gpu() {
    let library = std::fs::read_to_string(repository("src/lib.rs")).unwrap();
    let layers = declared(&library, &["mod"]);
    assert!(layers.len() > 10);
    for Source { path, layer, code } in sources() {
        let above: Vec<_> = layers.iter().skip_while(|name| **name != layer).skip(1).collect();
        for used in paths(&code, "crate::") {
            assert!(!above.contains(&&used[0]), "{} uses {}", path.display(), used[0]);
        }
        let has_vulkan = words(&code).any(|word| word == "ash") || code.contains("unsafe ");
        assert!(layer == "gpu" || !has_vulkan, "{}", path.display());
    }
}

#[test]
fn no_two_files_import_each_other() {
    let sources = sources();
    let imports = |from: &Source, to: &Source| {
        let own = paths(&from.code, "crate::").into_iter().filter(|path| path[0] == from.layer);
        let used: BTreeSet<_> =
            paths(&from.code, "super::").into_iter().chain(own).flatten().collect();
        let kinds = ["struct", "enum", "trait", "type", "fn", "const"];
        let stem = to.path.file_stem().unwrap().to_str().unwrap();
        let types =
            declared(&to.code, &kinds).into_iter().filter(|n| n.starts_with(char::is_uppercase));
        types.chain([stem]).any(|name| used.contains(name))
    };
    let mut found = 0;
    for (index, a) in sources.iter().enumerate() {
        // A `mod.rs` holds no code, so nothing can be imported from it.
        let is_list = declared(&a.code, &["struct", "enum", "trait", "fn", "const"]).is_empty();
        assert!(!a.path.ends_with("mod.rs") || is_list, "{}", a.path.display());
        for b in sources[..index].iter().filter(|b| b.layer == a.layer) {
            let both_ways = [imports(a, b), imports(b, a)];
            assert_ne!(both_ways, [true; 2], "{} and {}", a.path.display(), b.path.display());
            found += usize::from(both_ways.contains(&true));
        }
    }
    assert!(found > 100, "only {found} imports were found");
}

#[test]
fn no_two_types_have_one_name() {
    let (sources, mut seen) = (sources(), BTreeMap::new());
    for source in &sources {
        for name in declared(&source.code, &["struct", "enum", "trait"]) {
            let earlier = seen.insert(name, &source.path);
            assert_eq!(earlier, None, "{name} is also in {}", source.path.display());
        }
    }
    assert!(seen.len() > 100);
}
