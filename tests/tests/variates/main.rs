//! Variates: their theory and draws against SciPy, their text form, and changing arrival rates.

mod arrivals;
mod laws;
mod pinned;
mod text;

use holdup::prelude::*;

/// Repeats a draw from one seeded stream.
fn draws<T: 'static>(count: usize, draw: impl Fn(&Stream) -> T + 'static) -> Vec<T> {
    let all = async move {
        let stream = Stream::new("draws");
        (0..count).map(|_| draw(&stream)).collect()
    };
    Sim::block_on(all).unwrap()
}

fn variate(text: &str) -> Variate {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}
