//! Enums that people name in words, in any case and any usual spelling.

/// Drops letter case and separators, so that `Reverse-Z`, `reverse_z` and `reverseZ` fold alike.
/// Signs that change the meaning stay: `-1..1` is not `1..1`, and `c#` is not `c`.
pub fn fold(name: &str) -> String {
    let chars: Vec<char> = name.chars().collect();
    let mut folded = String::new();
    for (index, &c) in chars.iter().enumerate() {
        let follows_word = index > 0 && chars[index - 1].is_alphanumeric();
        let starts_number = !follows_word && chars.get(index + 1).is_some_and(char::is_ascii_digit);
        if c.is_alphanumeric() || (c == '#' && follows_word) {
            folded.extend(c.to_lowercase());
        } else if matches!(c, '-' | '−') && starts_number {
            folded.push('-');
        }
    }
    folded
}

/// `name` without the number that an editor gives to a copy, as in `Wall.001`.
#[cfg(feature = "scan")]
pub fn without_number(name: &str) -> &str {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    stem.strip_suffix('.').filter(|_| stem != name).unwrap_or(name)
}

/// The candidate that `name` is a slip of the hand for. Each is a spelling and the name to suggest
/// for it. A farther guess, or one with other digits, could lead to something with another meaning.
pub fn nearest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = (&'a str, &'a str)>,
) -> Option<&'a str> {
    let name: String = fold(name).chars().take(64).collect();
    let digits = |text: &str| text.chars().filter(char::is_ascii_digit).collect::<String>();
    let typos = candidates.into_iter().filter_map(|(spelling, suggestion)| {
        let spelling = fold(spelling);
        let typos = strsim::damerau_levenshtein(&name, &spelling);
        (typos <= (name.len() / 4).clamp(1, 2) && digits(&name) == digits(&spelling))
            .then_some((typos, suggestion))
    });
    typos.min_by_key(|(typos, _)| *typos).map(|(_, suggestion)| suggestion)
}

/// A sentence with the guess of [`nearest`], and a space; empty if there is no guess.
pub fn guess<'a>(name: &str, candidates: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    nearest(name, candidates).map(|own| format!("did you mean `{own}`? ")).unwrap_or_default()
}

/// Finds `text` among `spellings`, where each entry's first spelling is its name.
pub fn position(what: &str, text: &str, spellings: &[&[&str]]) -> Result<usize, String> {
    /// What graphics APIs and engines write before a name, folded.
    const PREFIXES: [&str; 10] = [
        "",
        "gl",
        "vkcompareop",
        "d3d11comparison",
        "d3d12comparisonfunc",
        "d3dcmp",
        "mtlcomparefunction",
        "comparefunction",
        "compareop",
        "three",
    ];
    let folded = fold(text);
    let find =
        |name: &str| spellings.iter().position(|entry| entry.iter().any(|s| fold(s) == name));
    PREFIXES.iter().find_map(|prefix| find(folded.strip_prefix(prefix)?)).ok_or_else(|| {
        let pairs = spellings.iter().flat_map(|entry| entry.iter().map(|s| (*s, entry[0])));
        let names: Vec<_> = spellings.iter().map(|entry| entry[0]).collect();
        let one = if text.contains(',') { "It takes no list. " } else { "" };
        let unknown = format!("unknown {what} {}", super::show::quoted(text));
        format!("{unknown}; {}{one}The choices are {}", guess(text, pairs), names.join(", "))
    })
}

/// Declares an enum with `ALL`, `name`, `parse` and `Display`.
macro_rules! named {
    (
        $(#[$meta:meta])* $visibility:vis enum $type:ident as $what:literal {
            $($(#[$doc:meta])* $variant:ident = $name:literal $(| $alias:literal)*,)+
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        $visibility enum $type { $($(#[$doc])* $variant,)+ }

        impl $type {
            #[allow(dead_code, reason = "some enums are only ever written")]
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),+];

            #[allow(dead_code, reason = "only the help of a setting lists them")]
            pub(crate) const NAMES: &[&str] = &[$($name),+];

            /// The name used in flags and in files.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)+ }
            }

            #[allow(dead_code, reason = "some enums are only ever written")]
            pub(crate) fn parse(text: &str) -> ::std::result::Result<Self, String> {
                $crate::text::names::position($what, text, &[$(&[$name $(, $alias)*]),+])
                    .map(|index| Self::ALL[index])
            }
        }

        impl ::std::fmt::Display for $type {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl ::serde::Serialize for $type {
            fn serialize<S: ::serde::Serializer>(
                &self,
                serializer: S,
            ) -> ::std::result::Result<S::Ok, S::Error> {
                serializer.serialize_str(self.name())
            }
        }
    };
}
pub(crate) use named;
