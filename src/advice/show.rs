//! The answer in a dozen lines.

use super::{Advice, Fix, Verdict};
use crate::text::show::{length, length_to, percent, printable_lines};

impl Advice {
    /// For a terminal.
    pub fn terminal(&self) -> String {
        let far = self.far.map_or("no far plane".to_owned(), |far| format!("far {}", length(far)));
        let software = if self.software { ", a software device" } else { "" };
        let mut lines = vec![
            format!(
                "{}: surfaces {} apart at {}, under {} {} (near {}, {far})",
                self.verdict.name().to_uppercase(),
                length(self.gap),
                length(self.distance),
                self.projection,
                self.format,
                length(self.near)
            ),
            format!("  {}", self.symptom()),
        ];
        lines.extend(self.limits());
        lines.extend(self.cures());
        lines.extend(self.notes.iter().map(|note| format!("Note: {note}.")));
        lines.push(format!("Measured on {}{software}.", self.device));
        printable_lines(&lines.join("\n")) + "\n"
    }

    fn symptom(&self) -> String {
        let Some(wrong) = self.wrong else {
            return format!("Nothing is drawn to fight: {}.", self.explanation);
        };
        let look = match self.pattern {
            None if self.verdict == Verdict::Safe => return "No pixel is wrong.".to_owned(),
            None => {
                return "No pixel was wrong in these trials, but the gap is below the safe gap."
                    .to_owned();
            }
            Some("missing") => "surfaces vanish",
            Some("speckle") => "they speckle",
            Some("even") if self.inverted > self.tied => "the farther surface wins steadily",
            Some("even") => "they tie evenly, so draw order decides and it may look stable",
            Some(_) => "they go wrong in bands",
        };
        let classes = [(self.tied, "tied"), (self.inverted, "inverted"), (self.missing, "missing")];
        let shares = classes.iter().filter_map(|(share, name)| {
            Some(format!("{} {name}", percent(share.filter(|s| *s > 0.0)?)))
        });
        format!(
            "{} of pixels are wrong ({}): {look}.",
            percent(wrong),
            shares.collect::<Vec<_>>().join(", ")
        )
    }

    fn limits(&self) -> Vec<String> {
        let Some(cause) = self.limited_by else { return Vec::new() };
        let bound = |value: Option<f64>, open: bool, reach: &str| match value {
            Some(value) if open => format!("any, {reach} {}", length(value)),
            Some(value) => length(value),
            None => "none is safe".to_owned(),
        };
        vec![
            format!(
                "Safe gap at this distance:  {}",
                self.safe_gap.map_or("none fits the frustum".to_owned(), length)
            ),
            format!(
                "Greatest safe distance:     {}",
                bound(self.max_safe_distance, self.open_ended[0], "tried up to")
            ),
            format!(
                "Smallest safe near plane:   {}",
                bound(self.min_safe_near, self.open_ended[1], "tried down to")
            ),
            format!("Limited by {cause}: {}.", self.explanation),
        ]
    }

    fn cures(&self) -> Vec<String> {
        let (safe, mut rest): (Vec<_>, Vec<_>) =
            self.fixes.iter().partition(|fix| fix.verdict == Verdict::Safe);
        let with_gap = |name: &str, fix: &Fix| match fix.safe_gap {
            Some(gap) => format!("{name} (safe gap {})", length_to(gap, 2)),
            None => name.to_owned(),
        };
        let mut lines = Vec::new();
        // The plane must move even if the surfaces then fight.
        if self.verdict == Verdict::Clipped {
            let moved =
                self.marginal.iter().chain(rest.drain(..)).min_by_key(|fix| fix.flags.len());
            let then = |fix: &Fix| {
                format!(
                    "To see them, use {}; then check again with that, for the cures.",
                    with_gap(&fix.flags, fix)
                )
            };
            lines.extend(moved.map(then));
        }
        if !safe.is_empty() {
            lines.push("Cures, least invasive first, each rendered:".to_owned());
        } else if self.verdict != Verdict::Safe && lines.is_empty() {
            lines.push("Nothing that was tried is a cure.".to_owned());
        }
        for fix in safe {
            let gap = fix.safe_gap.map(|gap| length_to(gap, 2)).unwrap_or_default();
            lines.push(format!("  {}  (safe gap {gap}; price: {})", fix.flags, fix.price));
        }
        let (some, none): (Vec<_>, Vec<_>) = rest.into_iter().partition(|fix| fix.helps);
        let marginal = self.marginal.iter().filter(|_| self.verdict == Verdict::Fights);
        for (heading, names) in [
            (
                "Passes with no margin",
                marginal.map(|fix| with_gap(&fix.name, fix)).collect::<Vec<_>>(),
            ),
            ("Not enough", some.into_iter().map(|fix| with_gap(&fix.name, fix)).collect()),
            ("No help by itself", none.into_iter().map(|fix| fix.name.clone()).collect()),
        ] {
            lines.extend((!names.is_empty()).then(|| format!("{heading}: {}.", names.join(", "))));
        }
        lines
    }
}
