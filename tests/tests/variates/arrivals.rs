//! Arrivals whose rate changes with time.

use holdup::prelude::*;

use crate::draws;

fn gaps(arrivals: Arrivals, now: f64) -> Vec<Option<f64>> {
    draws(10_000, move |stream| stream.sample(arrivals.gap_after(now)))
}

#[test]
fn a_rate_of_zero_until_eight_gives_the_first_arrival_just_after_eight() {
    let gaps: Vec<_> =
        gaps(Arrivals::with_rates([(0, 0), (8, 60)]), 0.0).into_iter().flatten().collect();
    assert!(gaps.iter().all(|gap| *gap >= 8.0));
    let mean = gaps.iter().sum::<f64>() / 10_000.0;
    assert!(((mean - 8.0) * 60.0 - 1.0).abs() < 0.04, "{mean}");
}

#[test]
fn gaps_follow_the_integral_of_the_rate_across_repeats() {
    let gaps =
        gaps("arrivals(times=[1, 2, 3], rates=[0.5, 0, 0.2], repeat=4)".parse().unwrap(), 41.5);
    for (wait, expected) in
        [(0.5, 0.25), (1.5, 0.25), (2.5, 0.45), (3.5, 0.45), (4.0, 0.7), (8.5, 1.65_f64)]
    {
        let share = gaps.iter().filter(|gap| gap.unwrap() > wait).count() as f64 / 10_000.0;
        assert!((share - (-expected).exp()).abs() < 0.02, "{share} wait longer than {wait}");
    }
}

#[test]
fn arrivals_end_when_the_rate_stays_at_zero() {
    let closing = Arrivals::with_rates([(0, 1), (1, 0)]);
    let none = gaps(closing.clone(), 0.0).iter().filter(|gap| gap.is_none()).count();
    assert!((none as f64 / 10_000.0 - (-1_f64).exp()).abs() < 0.02);
    assert!(gaps(closing, 1.0).iter().all(Option::is_none));
    assert!(gaps(Arrivals::with_rates([(0, 0)]).repeat_every(1), 0.0).iter().all(Option::is_none));
}

#[test]
fn a_tiny_rate_skips_its_empty_repeats_at_once() {
    let gaps = gaps(Arrivals::with_rates([(0, 1e-15)]).repeat_every(1), 0.0);
    assert!((gaps.iter().flatten().sum::<f64>() / 1e19 - 1.0).abs() < 0.04);
}

#[test]
fn arrivals_read_back_from_their_text() {
    let day = Arrivals::with_rates([(8, 60), (17, 0)]).repeat_every(24);
    assert_eq!(day.to_string(), "arrivals(times=[8, 17], rates=[60, 0], repeat=24)");
    assert_eq!(day.to_string().parse(), Ok(day));
}

#[test]
fn bad_steps_are_refused() {
    for (text, expected) in [
        ("arrivals(times=[2, 1], rates=[1, 1])", "`times` must rise, but 1 follows 2"),
        ("arrivals(times=[0], rates=[-1])", "item 1 of `rates` must be zero or more, not -1"),
        (
            "arrivals(times=[5], rates=[1], repeat=5)",
            "`repeat` must be after the last time, 5, not 5",
        ),
    ] {
        assert_eq!(
            text.parse::<Arrivals>().unwrap_err().to_string(),
            format!("arrivals: {expected}")
        );
    }
}
