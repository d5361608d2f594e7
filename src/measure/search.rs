//! The search for the safe gap: which gaps to render next, with which trials.
//!
//! Gaps lie on a ladder that starts at the ideal step. One wrong pixel condemns a rung, so a few
//! trials find where the failures end; only the rungs above that need every trial.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::scene::Order;

/// Rungs to a doubling: 9.05% apart.
const RUNGS_PER_OCTAVE: f64 = 8.0;
/// The lowest rung, a millionth of the ideal step. With a depth bias it stands for a gap of 0.
const BOTTOM: i32 = -160;
/// This many rungs in a row must pass, because one can by luck.
const CONFIRMED: i32 = 3;
/// The trials, the likeliest to fight, that scout ahead.
const SCOUTS: usize = 32;

/// Some trials to render at one rung.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attempt {
    pub rung: i32,
    pub trials: Range<usize>,
    pub order: Order,
}

/// The state of one row's search.
#[derive(Debug)]
pub struct Search {
    step: f64,
    trials: usize,
    /// The highest rung that fits the frustum.
    top: i32,
    /// The highest rung known to fail.
    failed: i32,
    /// For each rung, how many trials from the first have passed with the nearest layer last.
    passed: BTreeMap<i32, usize>,
    /// The rung that has passed with the nearest layer first too.
    passed_first: Option<i32>,
    rounds: u32,
    /// How often `failed` has risen since the scouts came back.
    setbacks: u32,
}

impl Search {
    /// A search among gaps up to `largest`, around the ideal `step`.
    pub fn new(step: f64, largest: f64, trials: usize, biased: bool) -> Self {
        let top = ((largest.max(0.0) / step).log2() * RUNGS_PER_OCTAVE).floor();
        Self {
            step,
            trials,
            top: top.clamp(f64::from(BOTTOM), 4000.0) as i32,
            failed: if biased { BOTTOM - 1 } else { BOTTOM },
            passed: BTreeMap::new(),
            passed_first: None,
            rounds: 0,
            setbacks: 0,
        }
    }

    /// Takes in that `gap` has been seen to fight.
    pub fn condemn(&mut self, gap: f64) {
        let rung = ((gap / self.step).log2() * RUNGS_PER_OCTAVE + 0.01).floor();
        self.failed = self.failed.max(rung.max(f64::from(BOTTOM)) as i32);
    }

    /// The gap of a rung, to four digits, so that a printed gap is the very one that was rendered.
    pub fn gap(&self, rung: i32) -> f64 {
        let gap = self.step * (f64::from(rung) / RUNGS_PER_OCTAVE).exp2();
        if rung == BOTTOM { 0.0 } else { crate::text::show::round_to(gap, 4) }
    }

    /// What to render next; no trial twice, so that it fits one frame. Empty when done. If `thrifty`,
    /// a rung is tried in two parts, which saves stacks, costs a frame, and gives the same answer.
    pub fn next(&mut self, thrifty: bool) -> Vec<Attempt> {
        self.rounds += 1;
        if self.failed >= self.top {
            return Vec::new();
        }
        match self.rounds {
            1 => self.scout(-8, 3, 1),
            2 => self.scout(self.floor() + 1, 2, 4),
            3 => self.scout(self.floor() + 1, 1, 8),
            _ => self.confirm(thrifty).into_iter().collect(),
        }
    }

    /// Where to look from: above the last failure, or below the ideal step while there is none.
    fn floor(&self) -> i32 {
        if self.failed > BOTTOM { self.failed } else { (-16).min(self.top - 1) }
    }

    /// Shares the scouts out, `each` to a rung, over rungs `stride` apart.
    fn scout(&self, from: i32, stride: usize, each: usize) -> Vec<Attempt> {
        let scouts = SCOUTS.min(self.trials);
        let groups = (0..scouts).step_by(each).map(|first| first..scouts.min(first + each));
        let rungs = (from.min(self.top)..=self.top).step_by(stride);
        rungs
            .zip(groups)
            .map(|(rung, trials)| Attempt { rung, trials, order: Order::NearestLast })
            .collect()
    }

    fn confirm(&self, thrifty: bool) -> Option<Attempt> {
        let done = |rung: &i32| self.passed.get(rung) == Some(&self.trials);
        let lowest_done = self.passed.range(self.failed + 1..).map(|(rung, _)| *rung).find(done);
        let rung = match lowest_done {
            // The top of the window first: if it fails, the rungs below need no rendering.
            None => {
                (self.floor() + (CONFIRMED << self.setbacks.saturating_sub(1).min(8))).min(self.top)
            }
            Some(high) if high - self.failed > CONFIRMED => self.failed.midpoint(high),
            Some(_) => {
                let window = self.failed + 1..=(self.failed + CONFIRMED).min(self.top);
                let Some(rung) = window.rev().find(|rung| !done(rung)) else {
                    // A device that tests more bits than it stores can invert what never ties.
                    let rung = self.failed + 1;
                    let attempt =
                        Attempt { rung, trials: 0..self.trials, order: Order::NearestFirst };
                    return (self.passed_first != Some(rung)).then_some(attempt);
                };
                rung
            }
        };
        // The first quarter holds most of the failures, so it goes ahead alone.
        let trials = match self.passed.get(&rung).copied().unwrap_or(0) {
            few if thrifty && few < self.trials / 4 => few..self.trials / 4,
            many => many..self.trials,
        };
        Some(Attempt { rung, trials, order: Order::NearestLast })
    }

    /// Takes in whether every pixel of an attempt was correct.
    pub fn record(&mut self, attempt: &Attempt, correct: bool) {
        if !correct {
            self.failed = self.failed.max(attempt.rung);
            self.setbacks += u32::from(self.rounds > 3);
        } else if attempt.order == Order::NearestFirst {
            self.passed_first = Some(attempt.rung);
        } else {
            let passed = self.passed.entry(attempt.rung).or_default();
            if *passed == attempt.trials.start {
                *passed = attempt.trials.end;
            }
        }
    }

    /// Once done: the safe gap, if one fits the frustum.
    pub fn safe_gap(&self) -> Option<f64> {
        (self.failed < self.top).then(|| self.gap(self.failed + 1))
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
                search.record(&attempt, !fights(&attempt, search.gap(attempt.rung)));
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
            gap < if attempt.order == Order::NearestFirst { 2.0 } else { 1.0 }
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
    fn a_rung_that_passes_by_luck_is_not_taken_for_safe() {
        // Above rung 10 one trial fights on, but only at every third rung, up to 16: a gap of 4.
        let (found, _) =
            run(Search::new(1.0, 1e3, 256, false), |Attempt { rung, trials, .. }, _| {
                *rung <= 10 || (*rung <= 16 && rung % 3 == 1 && trials.contains(&200))
            });
        assert!((4.01..4.4).contains(&found.unwrap()), "{found:?}");
    }
}
