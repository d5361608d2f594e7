//! The patterns of `--exclude`, `--exclude-node` and `--exclude-material`.

use std::cell::Cell;
use std::path::Path;

use globset::{GlobBuilder, GlobMatcher};

use crate::common::Result;
use crate::input::{Config, Key, Repeated};
use crate::text::show::quoted;

struct Pattern {
    text: String,
    glob: GlobMatcher,
    has_matched: Cell<bool>,
}

/// The patterns of one flag.
pub struct Patterns {
    pub key: Key,
    list: Vec<Pattern>,
}

impl Patterns {
    /// For names, in which `*` stands for any characters.
    pub fn of_names(config: &Config, key: Key, texts: &Repeated) -> Result<Self> {
        Self::new(config, key, texts, |text| {
            GlobBuilder::new(text).backslash_escape(false).empty_alternates(true).build()
        })
    }

    /// For paths. A pattern stands for their last parts, and only `**` stands for several parts.
    pub fn of_paths(config: &Config, key: Key, texts: &Repeated) -> Result<Self> {
        Self::new(config, key, texts, |text| {
            let text = text.replace('\\', "/");
            let mut end = text.trim_end_matches('/');
            while let Some(rest) = ["./", "../", "/"].iter().find_map(|own| end.strip_prefix(own)) {
                end = rest;
            }
            GlobBuilder::new(&format!("**/{end}")).literal_separator(true).build()
        })
    }

    fn new(
        config: &Config,
        key: Key,
        texts: &Repeated,
        build: impl Fn(&str) -> std::result::Result<globset::Glob, globset::Error>,
    ) -> Result<Self> {
        /// A far longer one would be too much for the matcher.
        const MOST_BYTES: usize = 1000;
        let pattern = |text: &String| {
            let refusal = |cause: String| config.blame(key, format!("{} {cause}", quoted(text)));
            if text.len() > MOST_BYTES || text.matches('{').count() > 50 {
                return Err(refusal("is too long; split it into several patterns".to_owned()));
            }
            let glob = build(text).map_err(|error| {
                let cause = error.kind();
                refusal(format!("is no pattern: {cause}. Put a sign in brackets to match it: [[]"))
            })?;
            Ok(Pattern {
                text: text.clone(),
                glob: glob.compile_matcher(),
                has_matched: false.into(),
            })
        };
        Ok(Self { key, list: texts.0.iter().map(pattern).collect::<Result<_>>()? })
    }

    /// It asks every pattern, so that each knows whether it ever matched.
    fn any(&self, is_match: impl Fn(&Pattern) -> bool) -> bool {
        let matching = self.list.iter().filter(|pattern| is_match(pattern));
        matching.inspect(|pattern| pattern.has_matched.set(true)).count() > 0
    }

    pub fn match_name(&self, name: &str) -> bool {
        self.any(|pattern| pattern.text == name || pattern.glob.is_match(name))
    }

    /// Whether one matches the file at `path`, or one of the last `folders` that it lies in.
    pub fn match_path(&self, path: &Path, folders: usize) -> bool {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        self.any(|pattern| {
            let is_match = |own: &Path| own.ends_with(&pattern.text) || pattern.glob.is_match(own);
            path.ancestors().take(folders + 1).any(is_match)
        })
    }

    /// A note for each pattern that has matched nothing.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let unused = self.list.iter().filter(|pattern| !pattern.has_matched.get());
        unused.map(|own| format!("--{} {} matches nothing", self.key.name(), quoted(&own.text)))
    }
}
