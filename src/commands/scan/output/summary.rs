//! A model in one line, for the list of a folder.

use super::notes;
use super::phrases::{Phrases, doubt};
use crate::commands::scan::close_ups::reason::Reason;
use crate::commands::scan::findings::Status;
use crate::commands::scan::result::{CaseResult, Scan};
use crate::model::Doubt;
use crate::text::show::{capitalised, counted};

pub struct Summary {
    pub text: String,
    /// Whether it says something that the user may have to act on.
    pub is_worth_reading: bool,
}

/// The findings of all cases by their status, the worst of them, and what is not known.
pub fn of(scan: &Scan) -> Summary {
    let phrases = Phrases(scan);
    let findings = scan.findings();
    let most = |count: fn(&CaseResult) -> usize| scan.cases.iter().map(count).max().unwrap_or(0);
    let by_status = findings.chunk_by(|a, b| a.1.status == b.1.status);
    let mut counts: Vec<_> = by_status
        .map(|same| match same[0].1.status {
            Status::Fails => format!("{} failing", same.len()),
            status => format!("{} {status}", same.len()),
        })
        .collect();
    let unseen = most(CaseResult::unseen);
    counts.extend((unseen > 0).then(|| format!("{} not seen", counted(unseen, "overlap"))));

    let mut sentences = Vec::from_iter((!counts.is_empty()).then(|| counts.join(", ")));
    match findings.first().map(|(_, worst)| worst) {
        Some(worst) if worst.fails() => sentences.push(format!(
            "the worst: {}, at {}",
            phrases.pair(worst.surfaces()),
            phrases.place_with_axis(worst)
        )),
        _ => {
            let thin_gaps = scan.cases.iter().flat_map(CaseResult::thin_gaps);
            let thin_gaps = thin_gaps.filter(|thin| thin.can_fail(scan.plan.ordinary_distance()));
            let thinnest = thin_gaps.min_by(|a, b| a.fights_from.total_cmp(&b.fights_from));
            sentences.extend(thinnest.map(|thin| {
                format!(
                    "a gap of {} fights from {}; try --distance",
                    phrases.length(thin.gap),
                    phrases.distance(thin.fights_from)
                )
            }));
            sentences.extend(
                scan.cases.iter().flat_map(|case| notes::about_the_unseen(scan, case)).take(1),
            );
            // The images get their own sentences.
            let doubts = findings.iter().filter_map(|(_, finding)| finding.doubt());
            let first =
                doubts.take(1).find(|own| ![Doubt::UnreadImage, Doubt::StandInImage].contains(own));
            sentences.extend(first.map(|own| format!("uncertain, since {}", doubt(own))));
        }
    }
    let has_overlaps = !findings.is_empty() || most(|case| case.other_overlaps.len()) > 0;
    let passed_over = scan.plan.model.passed_over.iter().filter(|_| has_overlaps);
    sentences.extend(passed_over.map(|line| format!("skipped: {line}")));
    sentences.extend(notes::about_the_images(&scan.plan));
    sentences
        .extend(notes::about_the_unit(&scan.plan).map(|_| "it may need --model-unit".to_owned()));
    let is_worth_reading = !sentences.is_empty();

    let look_alikes = most(|case| {
        case.others_that_are(Reason::LookAlike).chain(case.others_that_are(Reason::Doubled)).count()
    });
    if scan.plan.model.triangles.is_empty() {
        sentences.push("no triangles".to_owned());
    } else if look_alikes > 0 && !is_worth_reading {
        sentences.push(format!("{} of faces that look alike", counted(look_alikes, "overlap")));
    }
    sentences.iter_mut().skip(1).for_each(|sentence| *sentence = capitalised(sentence));
    Summary { text: sentences.join(". "), is_worth_reading }
}
