//! Rewrites the text of OBJ and MTL files, so that ufbx reads them as three.js and Blender do.
//!
//! Only a position that a face needs must be right. Any other value that is missing or wrong is absent.

use std::borrow::Cow;
use std::fmt::Write;

use crate::model::errors::damage;
use crate::text::decode::decode;
use crate::text::parse::Parsed;
use crate::text::show::quoted;

/// It stands for `#` in a name, where ufbx would start a comment. It is in Unicode's private area.
const HASH: &str = "\u{e023}";

/// A name or a path as the file has it.
pub fn restored(name: &str) -> String {
    name.replace(HASH, "#")
}

/// The text of a file in any encoding, with a line feed at the end of each line.
pub fn decoded(bytes: &[u8]) -> String {
    let text = decode(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Owned);
    text.lines().flat_map(|line| line.split('\r')).flat_map(|line| [line, "\n"]).collect()
}

/// One line, or several that backslashes join.
struct Statement<'a> {
    line: usize,
    keyword: &'a str,
    rest: Cow<'a, str>,
}

fn statements(text: &str) -> impl Iterator<Item = Statement<'_>> {
    let mut lines = (1..).zip(text.lines().map(str::trim));
    std::iter::from_fn(move || {
        let (line, first) = lines.next()?;
        let (keyword, rest) = first.split_once(char::is_whitespace).unwrap_or((first, ""));
        let mut rest = Cow::Borrowed(rest.trim_start());
        // A name or a comment can end with the backslash of a Windows path.
        let can_go_on = ["v", "vt", "vn", "f", "l", "p"].contains(&keyword);
        while can_go_on && let Some(start) = rest.strip_suffix('\\') {
            rest = format!("{start} {}", lines.next().map_or("", |(_, next)| next)).into();
        }
        Some(Statement { line, keyword, rest })
    })
}

impl Statement<'_> {
    /// The words before a comment.
    fn words(&self) -> impl Iterator<Item = &str> {
        self.rest.split('#').next().unwrap_or_default().split_whitespace()
    }

    /// Its first words, as far as they are finite numbers.
    fn numbers(&self) -> Vec<&str> {
        self.words().take_while(|word| word.parse().is_ok_and(f64::is_finite)).collect()
    }

    /// A name is the whole rest of its line.
    fn with_name(&self) -> String {
        let name = self.rest.trim_end_matches('\\').replace('#', HASH);
        // Old versions of Blender write a material without a name, which ufbx refuses.
        let needs_name = name.is_empty() && self.keyword.ends_with("mtl");
        format!("{} {}", self.keyword, if needs_name { "unnamed" } else { &name })
    }

    fn refusal(&self, cause: &str) -> String {
        let text = quoted(&format!("{} {}", self.keyword, self.rest));
        damage(format!("line {} is not valid: {text} {cause}", self.line))
    }
}

/// The positions, the texture coordinates or the normals of a file.
#[derive(Clone, Copy, Default)]
struct List {
    in_file: usize,
    so_far: usize,
}

impl List {
    /// The index from 1 that `word` names. A negative one counts back from the latest item.
    fn index(self, word: &str) -> Option<usize> {
        let given: isize = word.parse().ok()?;
        let index =
            if given < 0 { (self.so_far + 1).checked_add_signed(given)? } else { given as usize };
        (1..=self.in_file).contains(&index).then_some(index)
    }
}

const LISTS: [&str; 3] = ["v", "vt", "vn"];

/// The corners of a face, a line or a point, and the position of each. `None` if one has no position.
fn corners(statement: &Statement, lists: [List; 3]) -> Option<(String, Vec<usize>)> {
    let (mut text, mut positions) = (statement.keyword.to_owned(), Vec::new());
    for corner in statement.words() {
        let mut parts = corner.split('/');
        let [position, coordinates, normal] = lists.map(|list| list.index(parts.next()?));
        let position = *positions.push_mut(position?);
        // Writing to a string cannot fail.
        let _ = match (coordinates, normal) {
            (None, None) => write!(text, " {position}"),
            (Some(coordinates), None) => write!(text, " {position}/{coordinates}"),
            (None, Some(normal)) => write!(text, " {position}//{normal}"),
            (Some(coordinates), Some(normal)) => write!(text, " {position}/{coordinates}/{normal}"),
        };
    }
    Some((text, positions))
}

/// An OBJ file with only what ufbx takes. It is refused if a face has a corner without a position.
pub fn obj(text: &str) -> Parsed<String> {
    let list_of = |statement: &Statement| LISTS.iter().position(|name| *name == statement.keyword);
    let mut lists = [List::default(); 3];
    statements(text).filter_map(|own| list_of(&own)).for_each(|list| lists[list].in_file += 1);

    let mut rewritten = String::with_capacity(text.len());
    let mut is_in_a_face = vec![false; lists[0].in_file + 1];
    let mut bad_positions = Vec::new();
    for statement in statements(text) {
        list_of(&statement).inspect(|list| lists[*list].so_far += 1);
        let line = match statement.keyword {
            "v" | "vt" | "vn" => {
                let mut numbers = statement.numbers();
                let is_whole = numbers.len() >= 3;
                numbers.resize(numbers.len().max(3), "0");
                let line = format!("{} {}", statement.keyword, numbers.join(" "));
                if statement.keyword == "v" && !is_whole {
                    bad_positions.push((lists[0].so_far, statement));
                }
                line
            }
            "f" | "l" | "p" => match corners(&statement, lists) {
                Some((_, positions)) if positions.is_empty() => continue,
                Some((line, positions)) if statement.keyword == "f" => {
                    positions.into_iter().for_each(|position| is_in_a_face[position] = true);
                    line
                }
                Some((line, _)) => line,
                None if statement.keyword == "f" => {
                    let cause = format!("names no position of the {} there are", lists[0].in_file);
                    return Err(statement.refusal(&cause));
                }
                None => continue,
            },
            "o" | "g" | "usemtl" => statement.with_name(),
            // ZBrush writes vertex colours into such comments.
            "#MRGB" => format!("#MRGB {}", statement.rest),
            _ => continue,
        };
        rewritten.extend([&line, "\n"]);
    }
    match bad_positions.iter().find(|(index, _)| is_in_a_face[*index]) {
        Some((_, statement)) => Err(statement.refusal("is not three numbers")),
        None => Ok(rewritten),
    }
}

/// An MTL file with only what ufbx takes.
pub fn mtl(text: &str) -> String {
    let is_map = |keyword: &str| {
        let keyword = keyword.to_lowercase();
        keyword.starts_with("map_")
            || ["bump", "norm", "disp", "decal", "refl"].contains(&&*keyword)
    };
    let line = |statement: Statement| {
        let Statement { keyword, rest, .. } = &statement;
        match *keyword {
            "newmtl" => Some(statement.with_name()),
            _ if keyword.starts_with('#') || rest.is_empty() => None,
            _ if is_map(keyword) => Some(statement.with_name().replace('"', "")),
            // Some exporters write the decimal comma of their computer's language.
            _ => Some(format!("{keyword} {}", rest.trim_end_matches('\\').replace(',', "."))),
        }
    };
    statements(text).filter_map(line).map(|line| line + "\n").collect()
}
