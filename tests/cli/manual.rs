//! The manual agrees with the binary.

use std::path::PathBuf;

use crate::help::{COMMANDS, help, listed_flags};
use crate::support::{Driver, Place, files_in, repository};

/// Each page, with its text.
fn pages() -> Vec<(PathBuf, String)> {
    let mut paths = files_in(&repository("docs"));
    paths.extend(["README.md", "CONTRIBUTING.md"].map(repository));
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    paths.into_iter().map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

fn flags_in(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
    words
        .filter_map(|word| word.strip_prefix("--"))
        .filter(|name| name.starts_with(char::is_alphabetic))
}

#[test]
fn every_flag_belongs_to_the_command_that_it_is_written_with() {
    let helps = COMMANDS.map(|command| help(&format!("{command} --help")));
    let is_listed = |help: &str, flag: &str| listed_flags(help).contains(&flag) || flag == "shader";
    let of_other_programs = [
        "features",
        "no-default-features",
        "path",
        "git",
        "locked",
        "open",
        "fuzz-dir",
        "capture-file",
        "wait-for-exit",
        "no-deps",
        "name",
    ];
    for (page, text) in pages() {
        // A piece is a line, or a part of one between backticks.
        let text = text.replace("\\\n", " ");
        for piece in text.split(['\n', '`']) {
            let words = piece.split_once("depthbench ").map_or(piece, |(_, rest)| rest);
            let command = COMMANDS.iter().position(|name| words.starts_with(&format!("{name} ")));
            for flag in flags_in(piece) {
                let exists = match command.filter(|_| !piece.starts_with(' ') || words != piece) {
                    Some(command) => is_listed(&helps[command], flag),
                    None => {
                        helps.iter().any(|help| is_listed(help, flag))
                            || of_other_programs.contains(&flag)
                            // Another tool's name for a flag, or one that gets advice.
                            || !Driver::None.run(&format!("check --{flag}")).err.contains("lists its flags")
                    }
                };
                assert!(exists, "{}: --{flag} in {piece}", page.display());
            }
        }
    }
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| {
        let kept = heading
            .trim_start_matches('#')
            .trim()
            .chars()
            .filter(|c| c.is_alphanumeric() || " -_".contains(*c));
        kept.collect::<String>().to_lowercase().replace(' ', "-")
    };
    for (page, text) in pages() {
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let linked =
                std::fs::read(target).unwrap_or_else(|_| panic!("{}: {link}", page.display()));
            let linked = String::from_utf8_lossy(&linked);
            let mut headings = linked.lines().filter(|line| line.starts_with('#')).map(anchor);
            assert!(
                heading.is_empty() || headings.any(|own| own == heading),
                "{}: {link}",
                page.display()
            );
        }
    }
}

/// The words of a line, without those that differ between machines: the processor's width in the
/// name of lavapipe, and frame times.
fn steady_words(line: &str) -> Vec<&str> {
    let mut words: Vec<_> = line.split_whitespace().collect();
    if let Some(at) = words.iter().position(|word| word.starts_with("bits)")) {
        words.remove(at - 1);
    }
    let first_time = words.iter().position(|word| *word == "ms");
    words.truncate(first_time.map_or(words.len(), |at| at - 1));
    words
}

/// Whether `shown` is `printed`. A line `...` stands for any number of lines.
fn is_excerpt(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skip| is_excerpt(rest, &printed[skip..])),
        [first, rest @ ..] => printed.first().is_some_and(|line| {
            steady_words(line) == steady_words(first) && is_excerpt(rest, &printed[1..])
        }),
    }
}

#[test]
fn an_excerpt_with_one_changed_figure_is_noticed() {
    let printed = ["gap 3 mm", "more", "end 2 ms"];
    assert!(is_excerpt(&["gap 3 mm", "...", "end 5 ms"], &printed));
    assert!(!is_excerpt(&["gap 4 mm", "..."], &printed) && !is_excerpt(&["gap 3 mm"], &printed));
}

/// The commands of a page run one after another in one folder, on lavapipe.
#[test]
#[cfg_attr(
    not(all(feature = "all-tests", feature = "scan")),
    ignore = "second tier: run scripts/test"
)]
fn every_console_example_shows_what_the_binary_prints() {
    let mut stale = String::new();
    let mut checked = 0;
    for (page, text) in pages() {
        let place = Place::new();
        for folder in ["examples", "results/lavapipe", "results/swiftshader"] {
            place.copy(folder, folder);
        }
        let blocks =
            text.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
        for example in blocks.flat_map(|block| block.split("$ depthbench ").skip(1)) {
            let shown: Vec<_> = example.lines().collect();
            let ran = place.run(Driver::Lavapipe, shown[0]);
            let printed = ran.out + &ran.err;
            if !is_excerpt(&shown[1..], &printed.lines().collect::<Vec<_>>()) {
                stale += &format!("{}:\n$ depthbench {}\n{printed}\n", page.display(), shown[0]);
            }
            checked += 1;
        }
    }
    assert!(stale.is_empty() && checked > 10, "the binary now prints:\n{stale}");
}
