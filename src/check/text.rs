//! An answer in about a dozen lines.

use super::bounds::Bound;
use super::cures::Outcome;
use super::verdict::Pattern;
use super::{Answer, Cure, Verdict};
use crate::text::show::{length, length_to, percent, printable_lines};

impl std::fmt::Display for Answer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut lines = vec![self.headline(), format!("  {}", self.symptom())];
        lines.extend(self.limit_lines());
        lines.extend(self.cure_lines());
        lines.extend(self.notes.iter().map(|note| format!("Note: {note}.")));
        let columns = &self.measured.precision.case;
        let software = if columns.software { ", a software device" } else { "" };
        lines.push(format!("Measured on {}{software}.", columns.device));
        writeln!(f, "{}", printable_lines(&lines.join("\n")))
    }
}

impl Answer {
    fn headline(&self) -> String {
        let (question, camera) = (&self.question, self.question.camera());
        format!(
            "{}: surfaces {} apart at {}, under {} (near {}, {})",
            self.verdict.name().to_uppercase(),
            length(question.gap),
            length(question.distance),
            question.case.name(),
            length(camera.near()),
            camera.far().map_or("no far plane".to_owned(), |far| format!("far {}", length(far)))
        )
    }

    fn symptom(&self) -> String {
        let Some(wrong) = self.measured.wrong() else {
            return format!("The surfaces are not drawn: {}.", self.explanation);
        };
        let row = &self.measured.fighting;
        let look = match self.measured.pattern() {
            None if self.verdict == Verdict::Safe => return "No pixel is wrong.".to_owned(),
            None => {
                return "No pixel was wrong in these trials, but the gap is below the safe gap."
                    .to_owned();
            }
            Some(Pattern::Missing) => "surfaces vanish",
            Some(Pattern::Speckle) => "they speckle",
            Some(Pattern::Even) if row.inverted > row.tied => "the farther surface wins steadily",
            Some(Pattern::Even) => "they tie evenly, so draw order decides and it may look stable",
            Some(Pattern::Bands) => "they go wrong in bands",
        };
        let classes = [(row.tied, "tied"), (row.inverted, "inverted"), (row.missing, "missing")];
        let shares: Vec<_> = classes
            .iter()
            .filter_map(|(share, name)| Some((share.filter(|share| *share > 0.0)?, name)))
            .map(|(share, name)| format!("{} {name}", percent(share)))
            .collect();
        format!("{} of pixels are wrong ({}): {look}.", percent(wrong), shares.join(", "))
    }

    fn limit_lines(&self) -> Vec<String> {
        let Some(cause) = self.cause else { return Vec::new() };
        let bound = |bound: Option<Bound>, tried: &str| match bound {
            Some(Bound { value, is_end_of_search: true }) => {
                format!("any, {tried} {}", length(value))
            }
            Some(Bound { value, .. }) => length(value),
            None => "none is safe".to_owned(),
        };
        let safe_gap = self.safe_gap.map_or("none fits the frustum".to_owned(), length);
        vec![
            format!("Safe gap at this distance:  {safe_gap}"),
            format!("Greatest safe distance:     {}", bound(self.greatest_distance, "tried up to")),
            format!("Smallest safe near plane:   {}", bound(self.smallest_near, "tried down to")),
            format!("Limited by {cause}: {}.", self.explanation),
        ]
    }

    fn cure_lines(&self) -> Vec<String> {
        let with_safe_gap = |label: &str, cure: &Cure| match cure.safe_gap {
            Some(gap) => format!("{label} (safe gap {})", length_to(gap, 2)),
            None => label.to_owned(),
        };
        let mut lines = Vec::new();
        // The plane must move even if the surfaces then fight.
        if self.verdict == Verdict::Clipped
            && let Some(moved) = self.tried.first().filter(|tried| tried.outcome != Outcome::Cures)
        {
            lines.push(format!(
                "To see them, use {}; then check again with that, for the cures.",
                with_safe_gap(&moved.cure.flags, &moved.cure)
            ));
        }
        if !self.cures.is_empty() {
            lines.push("Cures, least invasive first, each rendered:".to_owned());
        } else if self.verdict != Verdict::Safe && lines.is_empty() {
            lines.push("Nothing that was tried is a cure.".to_owned());
        }
        for cure in &self.cures {
            let gap = cure.safe_gap.map(|gap| length_to(gap, 2)).unwrap_or_default();
            lines.push(format!("  {}  (safe gap {gap}; price: {})", cure.flags, cure.price));
        }
        if self.verdict == Verdict::Fights {
            for (heading, outcome) in [
                ("Passes with no margin", Outcome::Marginal),
                ("Not enough", Outcome::Helps),
                ("No help by itself", Outcome::NoHelp),
            ] {
                let tries = self.tried.iter().filter(|tried| tried.outcome == outcome);
                let names: Vec<_> = tries
                    .map(|tried| match outcome {
                        Outcome::NoHelp => tried.cure.name.clone(),
                        _ => with_safe_gap(&tried.cure.name, &tried.cure),
                    })
                    .collect();
                if !names.is_empty() {
                    lines.push(format!("{heading}: {}.", names.join(", ")));
                }
            }
        }
        lines
    }
}
