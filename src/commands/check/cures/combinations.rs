//! Cures of several changes: none has a change too many, and the best change is never left out.

use std::mem::discriminant;

use super::tester::{Tester, margin};
use super::{Cure, Outcome, Problem, Tried, rank, search};
use crate::commands::check::verdict::is_clean;
use crate::commands::check::{Change, Verdict};
use crate::common::Result;

/// A change is worth naming if it makes the safe gap this many times smaller.
const HELPS_MUCH: f64 = 2.0;
/// A change with a high price must leave a safe gap this many times smaller to count as better.
const WORTH_A_HIGH_PRICE: f64 = 2.0;

/// Tries each cure of several changes without one of them.
pub fn try_with_fewer_changes(tester: &mut Tester) -> Result<()> {
    let mut index = 0;
    while let Some(tried) = tester.tried.get(index) {
        index += 1;
        let (changes, case) = (tried.cure.changes.clone(), tried.cure.question.case.clone());
        if tried.outcome != Outcome::Cures || changes.len() == 1 {
            continue;
        }
        for dropped in 0..changes.len() {
            let fewer = [&changes[..dropped], &changes[dropped + 1..]].concat();
            let Some(question) = tester.after(&fewer)? else { continue };
            // An engine may make the dropped change together with another.
            if question.case != case && is_clean(tester.measurer, &question, margin(&question))? {
                tester.try_changes(&fewer)?;
            }
        }
    }
    Ok(())
}

/// Removes each cure that has all the changes of another, and each whose code repeats another's.
pub fn remove_needless(tried: &mut Vec<Tried>, problem: Problem) {
    let cures: Vec<_> =
        tried.iter().filter(|tried| tried.is_usable()).map(|t| t.cure.clone()).collect();
    let is_needless = |cure: &Cure| {
        cures.iter().any(|other| {
            let has = |change: &Change| cure.changes.contains(change);
            let has_alike = |change: &Change| {
                cure.changes.iter().any(|own| discriminant(own) == discriminant(change))
            };
            // More of one change can be worse than a little of it with a second one.
            let is_no_worse = other.changes.iter().all(has_alike)
                && !cure.helps_most
                && rank::costs_no_more(other, cure, problem);
            other.changes.len() < cure.changes.len()
                && (other.changes.iter().all(has) || is_no_worse)
        })
    };
    tried.retain(|tried| tried.outcome != Outcome::Cures || !is_needless(&tried.cure));

    // Where an engine makes two changes with one line, the cure that names both is the true one.
    let cures: Vec<_> =
        tried.iter().filter(|tried| tried.is_usable()).map(|t| t.cure.clone()).collect();
    let has_same_code = |a: &Cure, b: &Cure| a.engine.is_some() && a.engine == b.engine;
    tried.retain(|Tried { cure, outcome, .. }| {
        let is_fuller = |other: &Cure| other.changes.len() > cure.changes.len();
        *outcome != Outcome::Cures
            || !cures.iter().any(|other| is_fuller(other) && has_same_code(cure, other))
    });
}

/// If no cheap change is enough alone, this takes the one that helps most, and parts the surfaces by
/// what is still missing.
pub fn complete_the_best(tester: &mut Tester) -> Result<()> {
    let problem = tester.problem;
    let question = problem.question;
    let is_cheap = |cure: &Cure| rank::is_cheap(cure, problem);
    if problem.measured.verdict != Verdict::Fights
        || question.is_coplanar()
        || question.is_one_view
        || tester.tried.iter().any(|tried| tried.is_usable() && is_cheap(&tried.cure))
    {
        return Ok(());
    }
    let near = question.lengths().round_down(rank::modest_near(question), 1);
    if question.camera().lens.perspective && near >= HELPS_MUCH * question.camera().near {
        tester.try_changes(&[Change::NearPlane(near)])?;
    }

    let before = problem.measured.short_safe_gap.unwrap_or(f64::INFINITY);
    let candidate = |(index, tried): (usize, &Tried)| {
        let cure = &tried.cure;
        let is_part = tried.outcome != Outcome::Cures && cure.is_available() && is_cheap(cure);
        let gap =
            cure.safe_gap.filter(|gap| is_part && 0.0 < *gap && HELPS_MUCH * gap <= before)?;
        let price = if cure.changes.contains(&Change::LogDepth) { WORTH_A_HIGH_PRICE } else { 1.0 };
        Some((index, gap, price * gap))
    };
    let candidates = tester.tried.iter().enumerate().filter_map(candidate);
    let Some((best, gap, _)) = candidates.min_by(|a, b| a.2.total_cmp(&b.2)) else { return Ok(()) };

    let base = tester.tried[best].cure.changes.clone();
    let is_completed = search::part_the_surfaces(tester, &base, gap)?;
    let shown = if is_completed { tester.tried.len() - 1 } else { best };
    tester.tried[shown].cure.helps_most = true;
    Ok(())
}
