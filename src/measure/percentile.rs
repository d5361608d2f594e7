//! The search for the 95th percentile of the safe gap, and for the ends of its interval.
//!
//! At the true percentile, each trial is wrong with a chance of 5%. So the number of wrong trials
//! there is binomial, whatever the errors are like. The interval holds the gaps at which the count
//! is neither too high nor too low for that.
//!
//! Gaps are given as the levels of `search.rs`. Those that are rendered lie whole steps below the
//! safe gap, and a step is smaller the more trials there are.

use std::collections::BTreeMap;

use super::search::BOTTOM;
use super::stats::usual_counts;

/// One trial in this many is wrong at the percentile.
const ONE_IN: usize = 20;

/// The levels in a step. Four times as many trials halve the interval, and so the step.
fn levels_in_a_step(trials: usize) -> f64 {
    match trials {
        ..1024 => 2.0,
        1024..4096 => 1.0,
        4096..16_384 => 0.5,
        16_384.. => 0.25,
    }
}

/// The levels of a percentile and of its interval. An end is `None` if there are too few trials.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PercentileLevels {
    /// It is interpolated between two levels that were rendered.
    pub estimate: f64,
    pub low: Option<f64>,
    pub high: Option<f64>,
}

/// The state of one row's search.
#[derive(Debug)]
pub struct PercentileSearch {
    safe_level: f64,
    /// The lowest level that counts. Without a bias, that of a gap of 0 does not.
    lowest_level: f64,
    trials: usize,
    /// The most trials that may be wrong at the low end and at the high end.
    allowed_at_low: Option<usize>,
    allowed_at_high: Option<usize>,
    /// The number of wrong trials at each step that has been rendered. Step 0 is the safe gap.
    wrong: BTreeMap<u32, usize>,
}

/// Where the number of wrong trials passes a limit, as far as that is known.
struct Crossing {
    /// The first step with more wrong trials than the limit.
    failing: Option<u32>,
    /// The last step before that one that has been rendered.
    passing: u32,
}

impl PercentileSearch {
    /// A search below `safe_level`, at which none of `trials` trials is wrong.
    pub fn new(safe_level: i32, trials: usize, biased: bool) -> Self {
        let usual = usual_counts(trials, 1.0 / ONE_IN as f64);
        Self {
            safe_level: safe_level.into(),
            lowest_level: if biased { BOTTOM } else { BOTTOM + 1 }.into(),
            trials,
            allowed_at_low: Some(*usual.end()).filter(|most| *most < trials),
            allowed_at_high: usual.start().checked_sub(1),
            wrong: BTreeMap::from([(0, 0)]),
        }
    }

    pub fn level(&self, step: u32) -> f64 {
        (self.safe_level - f64::from(step) * levels_in_a_step(self.trials)).max(self.lowest_level)
    }

    pub fn record(&mut self, step: u32, wrong_trials: usize) {
        self.wrong.insert(step, wrong_trials);
    }

    /// The step to render next with every trial; `None` when the search is done.
    pub fn next(&self) -> Option<u32> {
        let limits = [Some(self.trials / ONE_IN), self.allowed_at_high, self.allowed_at_low];
        limits.into_iter().flatten().find_map(|limit| self.next_for(limit))
    }

    fn next_for(&self, limit: usize) -> Option<u32> {
        let Crossing { failing, passing } = self.crossing(limit);
        let wanted = limit as f64 + 0.5;
        match failing {
            Some(failing) if failing == passing + 1 => None,
            Some(failing) => {
                let share = self.share_of_the_way(passing, failing, wanted).clamp(0.25, 0.75);
                let further = (share * f64::from(failing - passing)).round() as u32;
                Some((passing + further).clamp(passing + 1, failing - 1))
            }
            None if self.level(passing) == self.lowest_level => None,
            None if passing == 0 => Some((2.0 / levels_in_a_step(self.trials)) as u32),
            None => {
                let share = self.share_of_the_way(0, passing, wanted).min(2.0);
                Some(((share * f64::from(passing)).round() as u32).max(passing + 1))
            }
        }
    }

    /// How far from one rendered step toward another `wanted` trials would be wrong. The root of the
    /// count rises about evenly from step to step.
    fn share_of_the_way(&self, from: u32, to: u32, wanted: f64) -> f64 {
        let [at_start, at_end] = [from, to].map(|step| (self.wrong[&step] as f64).sqrt());
        (wanted.sqrt() - at_start) / (at_end - at_start)
    }

    fn crossing(&self, limit: usize) -> Crossing {
        let mut passing = 0;
        for (&step, &wrong) in &self.wrong {
            if wrong > limit {
                return Crossing { failing: Some(step), passing };
            }
            passing = step;
        }
        Crossing { failing: None, passing }
    }

    /// Once done: the result. The ends are gaps that were rendered, and that lie just outside of
    /// those with a usual count.
    pub fn levels(&self) -> PercentileLevels {
        let Crossing { failing, passing } = self.crossing(self.trials / ONE_IN);
        let below_passing = failing.map_or(0.0, |failing| {
            let wanted = self.trials as f64 / ONE_IN as f64;
            self.share_of_the_way(passing, failing, wanted)
                * (self.level(passing) - self.level(failing))
        });
        let low =
            |limit| self.crossing(limit).failing.map_or(BOTTOM.into(), |step| self.level(step));
        PercentileLevels {
            estimate: self.level(passing) - below_passing,
            low: self.allowed_at_low.map(low),
            high: self.allowed_at_high.map(|limit| self.level(self.crossing(limit).passing)),
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::*;

    /// The result for trials of which each is wrong below its own level.
    fn search(needs: &[f64], biased: bool) -> PercentileLevels {
        let safe_level = needs.iter().fold(f64::MIN, |most, need| most.max(*need)).ceil() as i32;
        let mut search = PercentileSearch::new(safe_level, needs.len(), biased);
        while let Some(step) = search.next() {
            search.record(step, needs.iter().filter(|need| search.level(step) < **need).count());
        }
        search.levels()
    }

    #[test]
    fn the_ends_are_the_order_statistics_of_the_binomial_table() {
        // Of 100 values, the 90th and the 100th enclose the 95th percentile.
        let needs: Vec<_> = (1..=100).map(|rank| f64::from(2 * rank)).collect();
        let expected = PercentileLevels { estimate: 190.0, low: Some(178.0), high: Some(200.0) };
        assert_eq!(search(&needs, false), expected);
    }

    #[test]
    fn an_end_that_the_trials_cannot_give_is_unknown() {
        // 0.95^71 is above 2.5%, and 0.95^72 is below.
        let ends = |trials: usize| {
            let levels = search(&vec![3.0; trials], false);
            [levels.low, levels.high].map(|end| end.is_some())
        };
        assert_eq!([1, 2, 71, 72].map(ends), [[false; 2], [true, false], [true, false], [true; 2]]);
    }

    #[test]
    fn a_bias_can_make_the_percentile_zero_while_the_safe_gap_is_not() {
        let mut needs = vec![f64::from(BOTTOM); 200];
        needs[0] = 40.0;
        assert_eq!(search(&needs, true).estimate, f64::from(BOTTOM));
        assert_eq!(search(&needs, false).estimate, f64::from(BOTTOM + 1));
    }

    #[test]
    fn the_interval_covers_the_percentile_of_any_distribution() {
        // Each turns a uniform number into a level, so its value at 0.95 is the true percentile.
        let distributions: [fn(f64) -> f64; 3] =
            [|u| 300.0 * u, |u| -40.0 * (1.0 - u).ln(), |u| (1.0 - u).powf(-0.5) * 20.0];
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        for level_of in distributions {
            let covers = |_: &u32| {
                let needs: Vec<_> = (0..256).map(|_| level_of(random.random())).collect();
                let PercentileLevels { low, high, .. } = search(&needs, false);
                (low.unwrap()..=high.unwrap()).contains(&level_of(0.95))
            };
            let covered = (0..400).filter(covers).count();
            assert!((376..400).contains(&covered), "{covered} of 400");
        }
    }
}
