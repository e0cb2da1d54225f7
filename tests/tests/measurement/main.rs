//! Statistics, collectors and the report's figures. Expected values are worked by hand, unless a
//! comment gives them to SciPy.

mod collectors;
mod inference;
mod report;
mod series;

/// Asserts that there is a figure, and that it is within `tolerance` of `expected`.
#[track_caller]
fn assert_near(figure: impl Into<Option<f64>>, expected: f64, tolerance: f64) {
    let figure = figure.into().expect("there is data");
    assert!((figure - expected).abs() <= tolerance, "{figure} is not {expected} ± {tolerance}");
}

/// Uniform draws from 0 to 1.
fn uniforms(seed: u64, replication: u64, name: &'static str, count: usize) -> Vec<f64> {
    let draw = async move {
        let stream = holdup::Stream::new(name);
        (0..count).map(|_| stream.uniform(0, 1)).collect()
    };
    holdup::Sim::builder().seed(seed).replication(replication).block_on(draw).unwrap()
}
