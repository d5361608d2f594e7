//! An answer as text: the verdict, the camera, why, and what to do.

use anstyle::{AnsiColor, Style};

use crate::commands::check::cures::{ADVISED_CURES, Outcome, Tried};
use crate::commands::check::notes::NoteKind;
use crate::commands::check::{Answer, Cure, Verdict};
use crate::report::layout::{CODE_WIDTH, Layout};
use crate::text::show::{capitalised, counted};

/// The short form is no longer than this.
const MOST_LINES: usize = 16;

/// Longer code is shown only in the long form.
const MOST_LINES_OF_CODE: usize = 8;
const CODE_IS_LEFT_OUT: &str = "(--all prints the code)";

/// How much of an answer is shown.
#[derive(Clone, Copy)]
struct Detail {
    /// Everything that was measured and tried.
    all: bool,
    cures: usize,
    /// The first cures, which come with their code.
    cures_with_code: usize,
    /// The one before the cures is always there.
    has_blank_lines: bool,
    warnings: usize,
}

const EVERYTHING: Detail = Detail {
    all: true,
    cures: usize::MAX,
    cures_with_code: usize::MAX,
    has_blank_lines: true,
    warnings: usize::MAX,
};

impl Detail {
    /// The short forms, from the longest to the shortest. A warning matters more than another cure.
    fn short_forms(warnings: usize) -> Vec<Self> {
        let mut detail = Self { all: false, cures: ADVISED_CURES, warnings, ..EVERYTHING };
        let mut forms = vec![detail];
        let steps: [fn(&mut Self); 5] = [
            |detail| detail.has_blank_lines = false,
            |detail| detail.cures_with_code = 2,
            |detail| detail.cures = 2,
            |detail| detail.cures_with_code = 1,
            |detail| detail.cures = 1,
        ];
        for shorten in steps {
            shorten(&mut detail);
            forms.push(detail);
        }
        forms.extend((0..warnings).rev().map(|warnings| Self { warnings, ..detail }));
        forms.push(Self { cures_with_code: 0, warnings: 0, ..detail });
        forms
    }
}

/// `{}` gives the short form, and `{:#}` everything that was tried.
impl std::fmt::Display for Answer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.fitting_layout(f.alternate()).text(false))
    }
}

impl Answer {
    /// The text, with the escape codes of a terminal's colours.
    pub(crate) fn coloured_text(&self, all: bool) -> String {
        self.fitting_layout(all).text(true)
    }

    fn warning_count(&self) -> usize {
        self.typed_notes.iter().filter(|note| note.kind.is_warning()).count()
    }

    /// Where else to look if safe surfaces flicker.
    fn other_flicker(&self) -> Option<String> {
        let needs_bits = self.typed_notes.iter().any(|note| note.kind == NoteKind::SixteenBits);
        let bits =
            needs_bits.then_some("see whether your buffer has only 16 bits, which would fight");
        let ways: Vec<_> =
            bits.into_iter().chain(self.question.subject().behaviour().other_flicker()).collect();
        (!ways.is_empty()).then(|| format!("If it still flickers, {}.", ways.join(". Or ")))
    }

    fn fitting_layout(&self, all: bool) -> Layout {
        if all {
            return self.layout(EVERYTHING);
        }
        let mut layout = Layout::default();
        for detail in Detail::short_forms(self.warning_count()) {
            layout = self.layout(detail);
            if layout.line_count() <= MOST_LINES {
                break;
            }
        }
        layout
    }

    fn layout(&self, detail: Detail) -> Layout {
        let mut layout = Layout::default();
        let set_apart = |layout: &mut Layout| {
            if detail.has_blank_lines {
                layout.blank_line();
            }
        };
        let is_safe = self.has_verdict() && self.verdict == Verdict::Safe;
        let colour = match self.verdict {
            Verdict::Safe if self.shows_through() || self.leaking_seam.is_some() => {
                AnsiColor::Yellow
            }
            Verdict::Safe => AnsiColor::Green,
            Verdict::Fights | Verdict::Clipped => AnsiColor::Red,
        };
        layout.unlabelled(colour.on_default().bold(), &self.headline());
        layout.paragraph("", &self.evidence());
        layout.paragraph("Camera", &self.camera_text());
        layout.paragraph("Scene", &self.scene_text());

        if !is_safe || detail.all {
            set_apart(&mut layout);
            layout.paragraph("Why", &format!("{}.", capitalised(&self.diagnosis.explanation)));
        }
        if self.has_verdict() && (!is_safe || self.shows_through()) {
            layout.blank_line();
            self.add_cures(&mut layout, detail);
        }
        if detail.all {
            self.add_failed_tries(&mut layout);
            self.limits().iter().for_each(|limit| layout.paragraph("Limit", limit));
        }
        let shown = detail.warnings;
        for note in self.typed_notes.iter().take(shown) {
            layout.note(&note.text);
        }
        if let Some(advice) = self.other_flicker().filter(|_| is_safe && !self.shows_through()) {
            layout.blank_line();
            layout.unlabelled(Style::new(), &advice);
        }

        if !is_safe {
            set_apart(&mut layout);
        }
        let more = match self.warning_count().saturating_sub(shown) {
            _ if detail.all => String::new(),
            0 => " More: --all".to_owned(),
            hidden => format!(" See --all for {}.", counted(hidden, "more note")),
        };
        layout.unlabelled(Style::new().dimmed(), &format!("{}{more}", self.device_text()));
        layout
    }

    fn add_cures(&self, layout: &mut Layout, detail: Detail) {
        let cures: Vec<_> =
            self.cures.iter().filter(|cure| detail.all || cure.is_available()).collect();
        let mut is_first_step_given = false;
        // The plane must move even if the surfaces then fight.
        if self.verdict == Verdict::Clipped
            && let Some(moved) = self
                .tried
                .iter()
                .find(|tried| tried.cure.changes.len() == 1 && tried.outcome != Outcome::Cures)
        {
            let advice = capitalised(&moved.cure.advice);
            layout.paragraph(
                "Do",
                &format!("{advice}. The surfaces may then fight, so check again."),
            );
            self.add_code(layout, &moved.cure, detail);
            is_first_step_given = true;
        } else if cures.is_empty() {
            let last_way = self.question.subject().behaviour().last_resort();
            layout.paragraph("Do", &format!("Nothing that was tried is a cure. {last_way}"));
        }
        for (index, cure) in cures.into_iter().enumerate() {
            if index >= detail.cures && !cure.is_always_shown() {
                continue;
            }
            let label = match index {
                _ if !cure.is_available() => "Not",
                0 if !is_first_step_given => "Do",
                _ => "Or",
            };
            layout.cure(label, &cure.advice, &cure.price);
            if index < detail.cures_with_code {
                self.add_code(layout, cure, detail);
            } else if index == 0 {
                layout.code(CODE_IS_LEFT_OUT);
            }
        }
        let is_only_a_part =
            |tried: &&Tried| tried.cure.helps_most && tried.outcome != Outcome::Cures;
        if let Some(Tried { cure, .. }) = self.tried.iter().find(is_only_a_part) {
            let gap = self.gap_text(cure.safe_gap);
            let advice = capitalised(&cure.advice);
            layout.paragraph(
                "Also",
                &format!("{advice}. That is not enough, but it cuts the safe gap to {gap}."),
            );
        }
    }

    /// With a preset the engine's code is the cure, and without one our flags are.
    fn add_code(&self, layout: &mut Layout, cure: &Cure, detail: Detail) {
        if let Some(setting) = &cure.engine {
            let lines = setting.lines(CODE_WIDTH);
            if detail.all || lines.len() <= MOST_LINES_OF_CODE {
                lines.iter().for_each(|line| layout.code(line));
            } else {
                layout.code(CODE_IS_LEFT_OUT);
            }
        }
        if detail.all {
            layout.code(&format!("{}  (safe gap {})", cure.flags, self.gap_text(cure.safe_gap)));
        } else if cure.engine.is_none() {
            layout.code(&cure.flags);
        }
    }

    fn add_failed_tries(&self, layout: &mut Layout) {
        for (heading, outcome) in [
            (
                "Passes here, but not with a margin, in a long run or in other views",
                Outcome::Marginal,
            ),
            ("Not enough", Outcome::Helps),
            ("No help by itself", Outcome::NoHelp),
        ] {
            let tries = self.tried.iter().filter(|tried| tried.outcome == outcome);
            let names: Vec<_> = tries
                .map(|tried| match outcome {
                    Outcome::NoHelp => tried.cure.name.clone(),
                    _ => format!(
                        "{} (safe gap {})",
                        tried.cure.name,
                        self.gap_text(tried.cure.safe_gap)
                    ),
                })
                .collect();
            if !names.is_empty() {
                layout.paragraph("Tried", &format!("{heading}: {}.", names.join(", ")));
            }
        }
    }
}
