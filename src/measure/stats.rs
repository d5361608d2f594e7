//! Statistics that assume nothing about the distribution: frame times are skewed and have tails.

/// The value that a share `q` of `values` do not exceed, by nearest rank. Reorders them.
pub fn quantile_in_place(values: &mut [f64], q: f64) -> Option<f64> {
    let last = values.len().checked_sub(1)?;
    let rank = ((q * values.len() as f64).ceil() as usize).saturating_sub(1).min(last);
    Some(*values.select_nth_unstable_by(rank, f64::total_cmp).1)
}

/// How often an event of this `chance` happens in `tries` tries. The chance that the count lies
/// below the range is at most 2.5%, and so is the chance that it lies above.
pub fn usual_counts(tries: usize, chance: f64) -> std::ops::RangeInclusive<usize> {
    let least = |chance: f64| {
        // In logarithms, since the chance of a count of 0 can underflow.
        let mut log_chance = tries as f64 * (1.0 - chance).ln();
        let mut count = 0;
        let mut tail = log_chance.exp();
        while tail <= 0.025 {
            log_chance += ((tries - count) as f64 / (count + 1) as f64).ln();
            log_chance += (chance / (1.0 - chance)).ln();
            count += 1;
            tail += log_chance.exp();
        }
        count
    };
    least(chance)..=tries - least(1.0 - chance)
}

/// Some values, sorted. There is at least one.
#[derive(Clone, Debug)]
pub struct Sample(Vec<f64>);

impl Sample {
    /// `None` if there are no values.
    pub fn new(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let mut values: Vec<_> = values.into_iter().collect();
        values.sort_by(f64::total_cmp);
        (!values.is_empty()).then_some(Self(values))
    }

    /// The quantile `q`, interpolated as NumPy does by default.
    pub fn quantile(&self, q: f64) -> f64 {
        let place = q * (self.0.len() - 1) as f64;
        let (below, above) = (self.0[place.floor() as usize], self.0[place.ceil() as usize]);
        below + (above - below) * place.fract()
    }

    /// The same, if there are so many values that one or more lie beyond it.
    pub fn supported_quantile(&self, q: f64) -> Option<f64> {
        (self.0.len() as f64 >= (1.0 / (1.0 - q)).round()).then(|| self.quantile(q))
    }

    /// The median.
    pub fn median(&self) -> f64 {
        self.quantile(0.5)
    }

    /// The mean.
    pub fn mean(&self) -> f64 {
        self.0.iter().sum::<f64>() / self.0.len() as f64
    }

    /// The sample standard deviation, of two values or more.
    pub fn deviation(&self) -> Option<f64> {
        let (mean, count) = (self.mean(), self.0.len());
        let squares: f64 = self.0.iter().map(|value| (value - mean).powi(2)).sum();
        (count > 1).then(|| (squares / (count - 1) as f64).sqrt())
    }

    /// An interval that holds the true median with a chance of 95% or more, from the binomial
    /// distribution of the ranks. Fewer than six values have none.
    pub fn median_interval(&self) -> Option<[f64; 2]> {
        let count = self.0.len();
        let outside = *usual_counts(count, 0.5).start();
        (outside > 0).then(|| [self.0[outside - 1], self.0[count - outside]])
    }

    /// Whether the median's interval lies within `share` of it.
    pub fn is_tight(&self, share: f64) -> bool {
        let median = self.median();
        self.median_interval()
            .is_some_and(|ends| ends.iter().all(|end| (end - median).abs() <= share * median))
    }

    /// The range outside which a value is an outlier: 3.5 standard deviations from the median, as
    /// estimated from the median absolute deviation (Iglewicz and Hoaglin's rule).
    pub fn usual_range(&self) -> std::ops::RangeInclusive<f64> {
        let median = self.median();
        let spread = Self::new(self.0.iter().map(|value| (value - median).abs()))
            .map_or(0.0, |s| s.median());
        // A coarse timer repeats one value, and its next tick is no outlier.
        let reach = (3.5 * 1.4826 * spread).max(0.01 * median);
        median - reach..=median + reach
    }
}

/// The later half's median over the earlier half's, minus 1; and whether their intervals are apart.
pub fn drift(in_order: &[f64]) -> Option<(f64, bool)> {
    let (early, late) = in_order.split_at(in_order.len() / 2);
    let (early, late) = (Sample::new(early.iter().copied())?, Sample::new(late.iter().copied())?);
    let apart = early
        .median_interval()
        .zip(late.median_interval())
        .is_some_and(|(a, b)| a[1] < b[0] || b[1] < a[0]);
    Some((late.median() / early.median() - 1.0, apart))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ranks(count: u32) -> Sample {
        Sample::new((1..=count).rev().map(f64::from)).unwrap()
    }

    #[test]
    fn the_interval_has_the_ranks_of_the_sign_test() {
        assert_eq!(ranks(5).median_interval(), None);
        for (count, low, high) in [(6, 1, 6), (10, 2, 9), (20, 6, 15), (100, 40, 61)] {
            assert_eq!(ranks(count).median_interval(), Some([low, high].map(f64::from)));
        }
        // The normal approximation: n/2 - 0.98 sqrt(n).
        assert!((ranks(10_000).median_interval().unwrap()[0] - 4902.0).abs() <= 1.0);
    }

    #[test]
    fn quantiles_and_moments_are_the_textbook_ones() {
        let sample = ranks(4);
        assert_eq!((sample.median(), sample.mean(), sample.quantile(0.75)), (2.5, 2.5, 3.25));
        assert_eq!(sample.deviation(), Some((5.0f64 / 3.0).sqrt()));
        let is_given = |count, q| ranks(count).supported_quantile(q).is_some();
        assert_eq!([is_given(19, 0.95), is_given(20, 0.95)], [false, true]);
        assert_eq!([is_given(99, 0.99), is_given(100, 0.99)], [false, true]);
        assert_eq!(quantile_in_place(&mut [3.0, 1.0, 2.0, 4.0], 0.5), Some(2.0));
        assert_eq!(quantile_in_place(&mut [3.0, 1.0, 2.0, 4.0], 0.99), Some(4.0));
    }

    #[test]
    fn a_spike_is_an_outlier_and_a_slowdown_is_drift() {
        let steady: Vec<f64> = (0..40).map(|i| 10.0 + f64::from(i % 5) / 10.0).collect();
        let usual = Sample::new(steady.iter().copied().chain([20.0])).unwrap().usual_range();
        assert!(usual.contains(&10.4) && !usual.contains(&20.0));
        assert_eq!(drift(&steady), Some((0.0, false)));
        let slowing: Vec<_> =
            steady.iter().copied().chain(steady.iter().map(|t| t * 1.5)).collect();
        let (change, flagged) = drift(&slowing).unwrap();
        assert!(flagged && (change - 0.5).abs() < 1e-9);
    }
}
