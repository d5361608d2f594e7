//! The search for the safe gap: which gaps to render next, with which trials.
//!
//! The gaps that are tried are numbered by level: level 0 is the ideal step, and each level is 9%
//! wider than the one below. One wrong pixel is enough to fail a level, so a few trials can find
//! where the failures end. Only the levels above that need every trial.

use std::collections::BTreeMap;
use std::ops::Range;

use super::scene::StackOrder;

/// Levels to a doubling: 9.05% apart.
const LEVELS_PER_DOUBLING: f64 = 8.0;
/// The lowest level, a millionth of the ideal step. With a depth bias it stands for a gap of 0.
pub const BOTTOM: i32 = -160;
/// The levels of half and of a quarter of the ideal step.
const HALF_A_STEP: i32 = -8;
const QUARTER_OF_A_STEP: i32 = -16;
/// This many levels in a row must pass, because one can by luck.
const CONFIRMED: i32 = 3;
/// How many trials, the likeliest to fight, the first rounds use.
const FIRST_TRIALS: usize = 32;

/// The gap one level above `gap`.
pub fn next_wider(gap: f64) -> f64 {
    crate::text::show::round_to(gap * (1.0 / LEVELS_PER_DOUBLING).exp2(), 4)
}

/// Some trials to render at one level.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attempt {
    pub level: i32,
    pub trials: Range<usize>,
    pub order: StackOrder,
}

/// The state of one row's search.
#[derive(Debug)]
pub struct Search {
    step: f64,
    trials: usize,
    /// The highest level that fits the frustum.
    top: i32,
    /// The highest level known to fail.
    failed: i32,
    /// For each level, how many trials from the first have passed with the nearest layer last.
    passed: BTreeMap<i32, usize>,
    /// The level that has passed with the nearest layer first too.
    passed_first: Option<i32>,
    /// False if a level that passes with the nearest layer last is sure to pass with it first.
    pub tries_both_orders: bool,
    rounds: u32,
    /// How often `failed` has risen after the first rounds.
    late_failures: u32,
}

impl Search {
    /// A search among gaps up to `largest`, around the ideal `step`.
    pub fn new(step: f64, largest: f64, trials: usize, biased: bool) -> Self {
        let top = ((largest.max(0.0) / step).log2() * LEVELS_PER_DOUBLING).floor();
        Self {
            step,
            trials,
            top: top.clamp(f64::from(BOTTOM), 4000.0) as i32,
            failed: if biased { BOTTOM - 1 } else { BOTTOM },
            passed: BTreeMap::new(),
            passed_first: None,
            tries_both_orders: true,
            rounds: 0,
            late_failures: 0,
        }
    }

    /// Records that `gap` has been seen to fight.
    pub fn record_failure_at(&mut self, gap: f64) {
        let level = ((gap / self.step).log2() * LEVELS_PER_DOUBLING + 0.01).floor();
        self.failed = self.failed.max(level.max(f64::from(BOTTOM)) as i32);
    }

    /// The gap of a level, to four digits, so that a printed gap is the very one that was rendered.
    pub fn gap(&self, level: impl Into<f64>) -> f64 {
        let level = level.into();
        let gap = self.step * (level / LEVELS_PER_DOUBLING).exp2();
        if level == f64::from(BOTTOM) { 0.0 } else { crate::text::show::round_to(gap, 4) }
    }

    /// What to render next; no trial twice, so that it fits one frame. Empty when done. Trying
    /// a level `in_two_parts` saves stacks, costs a frame, and gives the same answer.
    pub fn next(&mut self, in_two_parts: bool) -> Vec<Attempt> {
        self.rounds += 1;
        if self.failed >= self.top {
            return Vec::new();
        }
        match self.rounds {
            // Each round covers fewer levels than the last, with more trials on each. The first
            // starts at half the ideal step.
            1 => self.spread_first_trials(HALF_A_STEP, 3, 1),
            2 => self.spread_first_trials(self.floor() + 1, 2, 4),
            3 => self.spread_first_trials(self.floor() + 1, 1, 8),
            _ => self.confirm(in_two_parts).into_iter().collect(),
        }
    }

    /// Where to look from: above the last failure, or below the ideal step while there is none.
    fn floor(&self) -> i32 {
        if self.failed > BOTTOM { self.failed } else { QUARTER_OF_A_STEP.min(self.top - 1) }
    }

    /// Gives `each` of the first trials to every `stride`th level, starting at `from`.
    fn spread_first_trials(&self, from: i32, stride: usize, each: usize) -> Vec<Attempt> {
        let first_trials = FIRST_TRIALS.min(self.trials);
        let groups =
            (0..first_trials).step_by(each).map(|first| first..first_trials.min(first + each));
        let levels = (from.min(self.top)..=self.top).step_by(stride);
        levels
            .zip(groups)
            .map(|(level, trials)| Attempt { level, trials, order: StackOrder::NearestLast })
            .collect()
    }

    fn confirm(&self, in_two_parts: bool) -> Option<Attempt> {
        let done = |level: &i32| self.passed.get(level) == Some(&self.trials);
        let lowest_done = self.passed.range(self.failed + 1..).map(|(level, _)| *level).find(done);
        let level = match lowest_done {
            // The top of the window first: if it fails, the levels below need no rendering.
            None => (self.floor() + (CONFIRMED << self.late_failures.saturating_sub(1).min(8)))
                .min(self.top),
            Some(high) if high - self.failed > CONFIRMED => self.failed.midpoint(high),
            Some(_) => {
                let window = self.failed + 1..=(self.failed + CONFIRMED).min(self.top);
                let Some(level) = window.rev().find(|level| !done(level)) else {
                    // A device that tests more bits than it stores can invert what never ties.
                    let level = self.failed + 1;
                    let attempt =
                        Attempt { level, trials: 0..self.trials, order: StackOrder::NearestFirst };
                    let is_needed = self.tries_both_orders && self.passed_first != Some(level);
                    return is_needed.then_some(attempt);
                };
                level
            }
        };
        // The first quarter holds most of the failures, so it goes ahead alone.
        let trials = match self.passed.get(&level).copied().unwrap_or(0) {
            few if in_two_parts && few < self.trials / 4 => few..self.trials / 4,
            many => many..self.trials,
        };
        Some(Attempt { level, trials, order: StackOrder::NearestLast })
    }

    /// Records whether every pixel of an attempt was correct.
    pub fn record(&mut self, attempt: &Attempt, correct: bool) {
        if !correct {
            self.failed = self.failed.max(attempt.level);
            self.late_failures += u32::from(self.rounds > 3);
        } else if attempt.order == StackOrder::NearestFirst {
            self.passed_first = Some(attempt.level);
        } else {
            let passed = self.passed.entry(attempt.level).or_default();
            if *passed == attempt.trials.start {
                *passed = attempt.trials.end;
            }
        }
    }

    /// Once done: the smallest gap, at or below the safe gap, that passes a more lenient test.
    pub fn lowest_that_passes(
        &self,
        mut passes: impl FnMut(f64) -> crate::common::Result<bool>,
    ) -> crate::common::Result<Option<f64>> {
        if self.safe_gap().is_none() {
            return Ok(None);
        }
        // It is usually just below the safe gap, so the steps down start small.
        let mut good = self.failed + 1;
        let mut step = 2;
        while good - step > BOTTOM && passes(self.gap(good - step))? {
            good -= step;
            step *= 2;
        }
        let mut bad = (good - step).max(BOTTOM);
        while good - bad > 1 {
            let middle = bad + (good - bad) / 2;
            if passes(self.gap(middle))? {
                good = middle;
            } else {
                bad = middle;
            }
        }
        Ok(Some(self.gap(good)))
    }

    /// Once done: the level of the safe gap, if one fits the frustum.
    pub fn safe_level(&self) -> Option<i32> {
        (self.failed < self.top).then_some(self.failed + 1)
    }

    /// Once done: the safe gap, if one fits the frustum.
    pub fn safe_gap(&self) -> Option<f64> {
        self.safe_level().map(|level| self.gap(level))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    /// Runs a search in which `fights` plays the device; gives the stacks rendered too.
    fn run(mut search: Search, fights: impl Fn(&Attempt, f64) -> bool) -> (Option<f64>, usize) {
        let mut rendered = 0;
        loop {
            let attempts = search.next(rendered % 2 == 0);
            if attempts.is_empty() {
                return (search.safe_gap(), rendered);
            }
            for attempt in attempts {
                rendered += attempt.trials.len();
                search.record(&attempt, !fights(&attempt, search.gap(attempt.level)));
            }
        }
    }

    /// Trial `i` fights below `needs[i]`.
    fn search(needs: &[f64], largest: f64, biased: bool) -> (Option<f64>, usize) {
        run(Search::new(1.0, largest, needs.len(), biased), |attempt, gap| {
            needs[attempt.trials.clone()].iter().any(|need| gap < *need)
        })
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn the_worst_trial_sets_the_gap_within_a_tenth(
            powers in prop::collection::vec(-15.0..40.0f64, 1..300)
        ) {
            let needs: Vec<_> = powers.iter().map(|power| power.exp2()).collect();
            let worst = needs.iter().copied().fold(0.0, f64::max);
            let (found, rendered) = search(&needs, 1e15, false);
            prop_assert!((worst..worst * 1.1).contains(&found.unwrap()));
            prop_assert!(rendered < 100 + 30 * needs.len());
        }
    }

    #[test]
    fn a_gap_that_fails_only_with_the_nearest_layer_first_is_not_safe() {
        let found = run(Search::new(1.0, 100.0, 64, false), |attempt, gap| {
            gap < if attempt.order == StackOrder::NearestFirst { 2.0 } else { 1.0 }
        })
        .0
        .unwrap();
        assert!((2.0..2.2).contains(&found), "{found}");
    }

    #[test]
    fn no_gap_beyond_the_frustum_is_offered() {
        assert_eq!(search(&[5.0; 64], 4.9, false).0, None);
        assert_eq!(search(&[5.0; 64], 0.0, false).0, None);
        assert_eq!(search(&[5.0; 64], 1e-3, true).0, None);
    }

    #[test]
    fn only_a_bias_makes_a_gap_of_zero_safe() {
        assert_eq!(search(&[0.0; 64], 10.0, true).0, Some(0.0));
        assert!(search(&[0.0; 64], 10.0, false).0 > Some(0.0));
    }

    #[test]
    fn a_level_that_passes_by_luck_is_not_taken_for_safe() {
        // Above level 10 one trial fights on, but only at every third level, up to 16: a gap of 4.
        let (found, _) =
            run(Search::new(1.0, 1e3, 256, false), |Attempt { level, trials, .. }, _| {
                *level <= 10 || (*level <= 16 && level % 3 == 1 && trials.contains(&200))
            });
        assert!((4.01..4.4).contains(&found.unwrap()), "{found:?}");
    }
}
