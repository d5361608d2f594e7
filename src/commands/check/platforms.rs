//! Whether an answer also holds on the engine's other platforms.

use serde::Serialize;

use super::measurer::Measurer;
use super::notes::{Note, NoteKind};
use super::verdict::Measurement;
use super::{Question, Verdict};
use crate::common::Result;
use crate::input::{Key, flags_text};

/// The same question, on another platform.
#[derive(Clone, Debug, Serialize)]
pub struct OtherPlatform {
    /// What selects it.
    flags: String,
    /// `None` if no gap was given, or if this device cannot render it.
    verdict: Option<Verdict>,
    safe_gap: Option<f64>,
    #[serde(skip)]
    is_supported: bool,
    /// The flags, and where they apply if they do not say that.
    #[serde(skip)]
    name: String,
}

pub fn measure(measurer: &mut dyn Measurer, question: &Question) -> Result<Vec<OtherPlatform>> {
    let mut others = Vec::new();
    for (flag, case) in question.case.on_other_platforms() {
        let coarser = case.camera.settings.profile().and_then(|profile| profile.coarser_format);
        let place =
            coarser.filter(|_| flag.0 == Key::Format).map(|(_, place)| format!(", as {place},"));
        let flags = flags_text(&[flag]);
        let name = flags.clone() + &place.unwrap_or_default();
        let mut there = Question { case, ..question.clone() };
        // An engine keeps the direction of a bias, so in Vulkan its sign turns with the depth.
        if there.camera().is_reversed() != question.camera().is_reversed() {
            there = there.with(|settings| settings.depth.turn_bias())?;
        }
        if measurer.unsupported(&there)?.is_some() {
            others.push(OtherPlatform {
                flags,
                name,
                verdict: None,
                safe_gap: None,
                is_supported: false,
            });
            continue;
        }
        let measured = Measurement::of(measurer, &there)?.confirmed(measurer, &there)?;
        let verdict = question.has_gap.then_some(measured.verdict);
        others.push(OtherPlatform {
            flags,
            name,
            verdict,
            safe_gap: measured.safe_gap,
            is_supported: true,
        });
    }
    Ok(others)
}

/// One line on the platforms where the surfaces fight, or with no gap need a much wider one.
pub fn note(question: &Question, safe_gap: Option<f64>, others: &[OtherPlatform]) -> Option<Note> {
    let or_infinite = |gap: Option<f64>| gap.unwrap_or(f64::INFINITY);
    let describe = |other: &OtherPlatform| {
        let needs = other.safe_gap.map_or("no gap is safe".to_owned(), |gap| {
            format!("safe gap {}", question.lengths().rounded_up(gap))
        });
        match other.verdict {
            _ if !other.is_supported => {
                Some(format!("{} may fight, and this device cannot render it", other.name))
            }
            Some(Verdict::Fights) => Some(format!("{} FIGHTS ({needs})", other.name)),
            None if or_infinite(other.safe_gap) > 2.0 * or_infinite(safe_gap) => {
                Some(format!("{} ({needs})", other.name))
            }
            _ => None,
        }
    };
    let worse: Vec<_> = others.iter().filter_map(describe).collect();
    let text = format!("other platforms are worse: {}", worse.join("; "));
    (!worse.is_empty()).then(|| NoteKind::OtherPlatform.says(text))
}
