//! One service station with Poisson arrivals, and confidence intervals over its replications.

use holdup::prelude::*;

const REPLICATIONS: u32 = 20;
/// Student's t with 19 degrees of freedom, for a two-sided interval of 99.9%.
const T_QUANTILE: f64 = 3.883;
/// An interval must be this narrow on each side, as a share of the true value, to prove anything.
const WIDEST: f64 = 0.1;
const WARMUP: u32 = 100;

/// Draws a service time.
pub type Service = fn(&Stream) -> f64;
pub const EXPONENTIAL: Service = |stream| stream.exponential(1);

/// Starts the resource `servers`, and arrivals at each of `rates` until `closing`. Class 0 has the
/// best priority, and class `n` records its times in the system in the tally `stay-n`.
pub fn open(servers: Resource, rates: &[f64], service: Service, closing: u32) {
    for (class, &rate) in (0..).zip(rates) {
        let (servers, stays) = (servers.clone(), Tally::new(format!("stay-{class}")));
        let chance = Stream::new(format!("class-{class}"));
        spawn(timeout(closing, async move {
            loop {
                hold(chance.exponential(1.0 / rate)).await;
                let work = service(&chance);
                spawn(customer(servers.clone(), class, work, stays.clone()));
            }
        }));
    }
}

/// Work that is pre-empted resumes where it stopped.
async fn customer(servers: Resource, class: i32, work: f64, stays: Tally) {
    let (arrived, mut work) = (now(), Time::from(work));
    while let Ok(permit) = servers.acquire().priority(class).or_turned_away().await {
        match permit.during(hold(work)).await {
            Ok(()) => return stays.record(now() - arrived),
            Err(loss) => work -= loss.held_for,
        }
    }
}

pub struct Replications(Vec<Report>);

impl Replications {
    /// Each is measured for `length` after a warm-up.
    pub fn of(servers: fn() -> Resource, rates: &[f64], service: Service, length: u32) -> Self {
        let replicate = |replication: u32| {
            let builder = Sim::builder().replication(replication.into()).warmup(WARMUP);
            let end = WARMUP + length;
            builder.build(|| open(servers(), rates, service, end)).run_until(end).unwrap()
        };
        Replications((0..REPLICATIONS).map(replicate).collect())
    }

    /// Checks that the figure's 99.9% interval is narrow and holds `expected`.
    #[track_caller]
    pub fn agree(&self, figure: &str, expected: f64) {
        self.agree_on(figure, |report| report.figure(figure).unwrap(), expected);
    }

    #[track_caller]
    pub fn agree_on(&self, name: &str, measure: impl Fn(&Report) -> f64, expected: f64) {
        let (values, count) = (self.0.iter().map(measure), f64::from(REPLICATIONS));
        let values: Vec<_> = values.collect();
        let mean = values.iter().sum::<f64>() / count;
        let variance = values.iter().map(|it| (it - mean).powi(2)).sum::<f64>() / (count - 1.0);
        let half_width = T_QUANTILE * (variance / count).sqrt();
        let found = format!("{name} is {mean} ± {half_width}, and in theory {expected}");
        assert!((mean - expected).abs() <= half_width, "{found}");
        assert!(half_width <= WIDEST * expected, "too wide: {found}");
    }
}
