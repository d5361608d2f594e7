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
            Some("even") => "they tie evenly, so draw order decides and it may look stable",
            Some(_) => "they tie in bands",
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
        let or = |value: Option<f64>, none: &str| value.map_or(none.to_owned(), length);
        vec![
            format!(
                "Safe gap at this distance:  {}",
                or(self.safe_gap, "none that fits the frustum")
            ),
            format!("Greatest safe distance:     {}", or(self.max_safe_distance, "none")),
            format!("Smallest safe near plane:   {}", or(self.min_safe_near, "none")),
            format!("Limited by {cause}: {}.", self.explanation),
        ]
    }

    fn cures(&self) -> Vec<String> {
        let (safe, rest): (Vec<_>, Vec<_>) =
            self.fixes.iter().partition(|fix| fix.verdict == Verdict::Safe);
        let mut lines = Vec::new();
        if !safe.is_empty() {
            lines.push("Cures, least invasive first, each rendered:".to_owned());
        } else if self.verdict != Verdict::Safe {
            lines.push("Nothing that was tried is a cure.".to_owned());
        }
        for fix in safe {
            let gap = fix.safe_gap.map(|gap| length_to(gap, 2)).unwrap_or_default();
            lines.push(format!("  {}  (safe gap {gap}; price: {})", fix.flags, fix.price));
        }
        // A plane that must move is worth its flags even if the surfaces then fight.
        let named = |fix: &Fix| {
            if self.verdict == Verdict::Clipped { fix.flags.clone() } else { fix.name.clone() }
        };
        let with_gap = |fix: &Fix| match fix.safe_gap {
            Some(gap) => format!("{} (safe gap {})", named(fix), length_to(gap, 2)),
            None => named(fix),
        };
        let (some, none): (Vec<_>, Vec<_>) =
            rest.into_iter().partition(|fix| fix.helps || self.verdict == Verdict::Clipped);
        for (heading, names) in [
            ("Passes with no margin", self.marginal.iter().map(with_gap).collect::<Vec<_>>()),
            ("Not enough", some.into_iter().map(with_gap).collect()),
            ("No help by itself", none.into_iter().map(named).collect()),
        ] {
            lines.extend((!names.is_empty()).then(|| format!("{heading}: {}.", names.join(", "))));
        }
        lines
    }
}
