//! The check that every side computed the same thing.
//!
//! Sides differ in their random numbers and sizes, so each is held to the answer that theory
//! gives at its size. That also catches a mistake that all of them share.

use bench_workloads::{Workload, mm1, phold, ping_pong, renege};

use crate::race::Race;

/// How many standard errors a random answer may be from its mean.
const STANDARD_ERRORS: f64 = 5.0;

/// The standard error of the share who renege, times the root of the number of customers.
/// Estimated by simulation, at the constants of the workload.
const RENEGE_DEVIATION: f64 = 1.1;

/// One line for each side and workload with a wrong answer in any round.
pub fn disagreements(race: &Race) -> Vec<String> {
    let mut lines = Vec::new();
    for heat in &race.heats {
        for entry in &heat.entries {
            let expected = Expected::of(heat.workload, entry.size);
            if let Some(run) = entry.runs.iter().find(|run| !expected.admits(run.answer)) {
                lines.push(format!(
                    "{} answered {} to `{} {}`; expected {:.4} ± {:.4}",
                    entry.side,
                    run.answer,
                    heat.workload,
                    entry.size,
                    expected.value,
                    expected.tolerance,
                ));
            }
        }
    }
    lines
}

struct Expected {
    value: f64,
    tolerance: f64,
}

impl Expected {
    fn of(workload: Workload, size: u64) -> Self {
        let size = size as f64;
        match workload {
            Workload::Hold | Workload::Phold1m | Workload::Crowd => {
                Self { value: size, tolerance: 0.0 }
            }
            Workload::PingPong => Self::ping_pong_end_time(size),
            Workload::Mm1 | Workload::Mm1Queue => Self::mm1_time_in_system(size),
            Workload::Phold1k => Self::phold_end_time(size),
            Workload::Renege => {
                let share = reneging_share(
                    renege::SERVERS,
                    renege::ARRIVAL_RATE,
                    renege::SERVICE_RATE,
                    renege::PATIENCE,
                );
                Self::random(share, RENEGE_DEVIATION / size.sqrt())
            }
        }
    }

    fn random(mean: f64, standard_error: f64) -> Self {
        Self { value: mean, tolerance: STANDARD_ERRORS * standard_error }
    }

    fn ping_pong_end_time(rounds: f64) -> Self {
        let value = rounds * (ping_pong::LINK_DELAY + ping_pong::SERVICE_TIME + ping_pong::PAUSE);
        // A floating-point clock rounds three times a round.
        Self { value, tolerance: 3.0 * rounds * f64::EPSILON * value }
    }

    fn mm1_time_in_system(customers: f64) -> Self {
        let load = mm1::ARRIVAL_RATE / mm1::SERVICE_RATE;
        let mean = 1.0 / (mm1::SERVICE_RATE - mm1::ARRIVAL_RATE);
        // Successive customers are strongly correlated; this is the heavy-traffic limit.
        let deviation = 2.0 * mean / (1.0 - load);
        Self::random(mean, deviation / customers.sqrt())
    }

    /// Each entity's first message starts a chain of hops, and the chains run side by side.
    fn phold_end_time(messages: f64) -> Self {
        let chains = phold::FEW_ENTITIES as f64;
        let (hop, deviation) =
            (phold::LOOKAHEAD + 1.0 / phold::DELAY_RATE, 1.0 / phold::DELAY_RATE);
        let steady = Self::random(messages * hop / chains, deviation * messages.sqrt() / chains);
        // All chains start at once, which delays the end by up to the lookahead.
        Self { tolerance: steady.tolerance + phold::LOOKAHEAD, ..steady }
    }

    fn admits(&self, answer: f64) -> bool {
        (answer - self.value).abs() <= self.tolerance
    }
}

/// The share who leave an M/M/c queue with fixed patience, whose load is not exactly one.
///
/// Each term is a probability relative to that of exactly one idle server.
fn reneging_share(servers: usize, arrival_rate: f64, service_rate: f64, patience: f64) -> f64 {
    let capacity = servers as f64 * service_rate;
    let excess = arrival_rate - capacity;
    let growth = (excess * patience).exp();
    let served_at_once =
        (1..servers).fold(1.0, |sum, busy| 1.0 + sum * busy as f64 * service_rate / arrival_rate);
    let served_later = arrival_rate * (growth - 1.0) / excess;
    let leaves = arrival_rate * growth / capacity;
    leaves / (served_at_once + served_later + leaves)
}

#[cfg(test)]
mod tests {
    use std::num::NonZeroU32;

    use super::*;
    use crate::program::Run;
    use crate::race::{Entry, Heat};

    #[test]
    fn a_count_must_be_exact() {
        let expected = Expected::of(Workload::Hold, 20_000_000);
        assert!(expected.admits(20_000_000.0));
        assert!(!expected.admits(20_000_001.0));
    }

    #[test]
    fn ping_pong_may_round_but_not_lose_one_delay() {
        assert!(Expected::of(Workload::PingPong, 100).admits(1173.4));
        let expected = Expected::of(Workload::PingPong, 2_000_000);
        assert!(expected.admits(23_468_000.01));
        assert!(!expected.admits(23_467_999.5));
    }

    #[test]
    fn the_mm1_tolerance_narrows_with_the_root_of_the_size() {
        // 5 × 200 / √1,000,000 = 1, and half that at four times the size.
        let expected = Expected::of(Workload::Mm1, 1_000_000);
        assert!(expected.admits(9.01) && expected.admits(10.99) && !expected.admits(11.01));
        let expected = Expected::of(Workload::Mm1, 4_000_000);
        assert!(expected.admits(10.49) && !expected.admits(10.51));
    }

    #[test]
    fn mm1_without_its_service_time_is_caught_at_full_size() {
        assert!(!Expected::of(Workload::Mm1Queue, 2_000_000).admits(9.0));
    }

    #[test]
    fn phold_ends_after_its_share_of_hops() {
        // 4,000 hops of 1.1 a chain, give or take 5 × 2,000 / 1,000 + 0.1.
        let expected = Expected::of(Workload::Phold1k, 4_000_000);
        assert!(expected.admits(4_390.0) && expected.admits(4_410.0) && !expected.admits(4_410.2));
    }

    #[test]
    fn reneging_without_patience_is_erlangs_loss() {
        // Two servers at load 3: 4.5 / (1 + 3 + 4.5).
        assert!((reneging_share(2, 3.0, 1.0, 0.0) - 9.0 / 17.0).abs() < 1e-12);
    }

    #[test]
    fn very_patient_customers_leave_at_the_rate_of_the_overload() {
        assert!((reneging_share(10, 12.0, 1.0, 50.0) - 2.0 / 12.0).abs() < 1e-12);
    }

    #[test]
    fn the_renege_workload_loses_nearly_18_percent() {
        // 8.867 / (2.775 + 38.334 + 8.867)
        assert!((Expected::of(Workload::Renege, 100).value - 0.1774).abs() < 1e-4);
    }

    #[test]
    fn nan_is_never_right() {
        for workload in Workload::ALL {
            assert!(!Expected::of(workload, 100).admits(f64::NAN));
        }
    }

    #[test]
    fn a_side_is_judged_at_its_own_size_in_every_round() {
        let entry = |side, size, answers: [f64; 2]| Entry {
            side,
            size,
            reduced: false,
            runs: answers.map(|answer| Run { seconds: 1.0, peak_bytes: 1, answer }).into(),
        };
        let entries =
            vec![entry("right", 100, [100.0, 100.0]), entry("wrong", 1000, [1000.0, 999.0])];
        let race = Race {
            rounds: NonZeroU32::new(2).unwrap(),
            scale: 1.0,
            sides: Vec::new(),
            heats: vec![Heat { workload: Workload::Crowd, entries, absences: Vec::new() }],
        };
        assert_eq!(
            disagreements(&race),
            ["wrong answered 999 to `crowd 1000`; expected 1000.0000 ± 0.0000"]
        );
    }
}
