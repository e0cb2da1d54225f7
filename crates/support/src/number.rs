//! Numbers as messages and reports show them.

use std::fmt::Display;

/// A whole number in full, and any other to four significant figures.
pub fn number(value: f64) -> String {
    let size = value.abs();
    if value.fract() == 0.0 && size < 1e15 {
        // Adding zero turns -0 into 0.
        format!("{}", value + 0.0)
    } else if (1e-4..1e15).contains(&size) {
        format!("{value:.*}", (3.0 - libm::log10(size).floor()).max(0.0) as usize)
    } else {
        format!("{value:.3e}")
    }
}

/// A count and its noun, which takes an `s` unless the count is one.
pub fn counted<N: Display + PartialEq + From<u8>>(count: N, noun: &str) -> String {
    format!("{count} {noun}{}", if count == N::from(1) { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_numbers_are_written_in_full_up_to_fifteen_digits() {
        assert_eq!([-0.0, 1e15 - 1.0, 1e15].map(number), ["0", "999999999999999", "1.000e15"]);
    }

    #[test]
    fn fractions_have_four_significant_figures() {
        assert_eq!([2.0 / 3.0, 12.5, 0.00005].map(number), ["0.6667", "12.50", "5.000e-5"]);
    }

    #[test]
    fn only_a_count_of_one_is_singular() {
        assert_eq!([0, 1, 2].map(|it| counted(it, "run")), ["0 runs", "1 run", "2 runs"]);
    }
}
