//! The median and spread of repeated measurements.

#[derive(Debug, PartialEq)]
pub struct Summary {
    pub median: f64,
    /// The highest value less the lowest, as a share of the median.
    pub spread: f64,
}

impl Summary {
    /// Summarises one value or more.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let mut sorted: Vec<f64> = values.into_iter().collect();
        sorted.sort_by(f64::total_cmp);
        let last = sorted.len() - 1;
        let median = sorted[last / 2].midpoint(sorted[last.div_ceil(2)]);
        Self { median, spread: (sorted[last] - sorted[0]) / median }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_median_of_an_odd_count_is_the_middle_value() {
        let summary = Summary::of([5.0, 41.0, 1.0, 4.0, 2.0]);
        assert_eq!(summary, Summary { median: 4.0, spread: 10.0 });
    }

    #[test]
    fn the_median_of_an_even_count_lies_between_the_middle_two() {
        let summary = Summary::of([9.0, 10.0, 6.0, 7.0]);
        assert_eq!(summary, Summary { median: 8.0, spread: 0.5 });
    }

    #[test]
    fn one_value_has_no_spread() {
        assert_eq!(Summary::of([3.0]), Summary { median: 3.0, spread: 0.0 });
    }
}
