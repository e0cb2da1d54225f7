//! Random streams, keyed by name so that adding one never shifts another's numbers.
//!
//! The hash, the generator and the logarithm are fixed algorithms, the same on every platform.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::convert::Infallible;
use std::fmt;
use std::rc::Rc;

use rand::distr::{Distribution, Open01};
use rand::{Rng, RngExt, SeedableRng, TryRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use siphasher::sip128::SipHasher24;

use super::Settings;
use crate::core::{Core, Owner, fail};

/// A `rand` generator, seeded from the run's seed, its replication and the stream's name. Clones,
/// and streams made with the same name, share one sequence.
///
/// The shorthands each use one number and are monotone in it, which is what common random numbers
/// and [`antithetic`](Stream::antithetic) streams need.
///
/// ```
/// # use holdup::prelude::*;
/// Sim::block_on(async {
///     let arrivals = Stream::new("arrivals");
///     hold(arrivals.exponential(2.0)).await;
///     hold(arrivals.sample(holdup::rand_distr::Exp::new(0.9).unwrap())).await;
/// })?;
/// # Ok::<(), holdup::SimError>(())
/// ```
#[derive(Clone)]
pub struct Stream(Rc<Shared>);

struct Shared {
    owner: Owner,
    generator: RefCell<Generator>,
    name: String,
}

struct Generator {
    bits: Xoshiro256PlusPlus,
    /// All ones for an antithetic stream, and otherwise zero.
    flip: u64,
}

/// The plain streams by name, and the antithetic ones.
#[derive(Default)]
struct Streams([RefCell<BTreeMap<String, Stream>>; 2]);

impl Stream {
    /// The stream with this name.
    #[track_caller]
    pub fn new(name: impl AsRef<str>) -> Stream {
        Stream::open(&Core::current("Stream::new"), name.as_ref(), false)
    }

    /// The mirror image of the stream with this name: where that draws *u*, this draws 1 − *u*.
    #[track_caller]
    pub fn antithetic(name: impl AsRef<str>) -> Stream {
        Stream::open(&Core::current("Stream::antithetic"), name.as_ref(), true)
    }

    fn open(core: &Core, name: &str, antithetic: bool) -> Stream {
        let mut streams = core.extension::<Streams>().0[usize::from(antithetic)].borrow_mut();
        if let Some(stream) = streams.get(name) {
            return stream.clone();
        }
        let hasher =
            SipHasher24::new_with_keys(Settings::of(core).seed, Settings::of(core).replication);
        let mut seed = [0; 32];
        for (half, prefix) in seed.chunks_mut(16).zip([[0], [1]]) {
            let key = [&prefix, core.region.prefix.as_bytes(), name.as_bytes()].concat();
            half.copy_from_slice(&hasher.hash(&key).as_bytes());
        }
        let flip = if antithetic { u64::MAX } else { 0 };
        let generator = RefCell::new(Generator { bits: SeedableRng::from_seed(seed), flip });
        let stream = Stream(Rc::new(Shared { owner: core.owner, generator, name: name.into() }));
        streams.insert(name.into(), stream.clone());
        stream
    }

    #[inline(always)]
    #[track_caller]
    fn generator(&self) -> std::cell::RefMut<'_, Generator> {
        self.0.owner.check("a stream");
        self.0.generator.borrow_mut()
    }

    /// A draw from any `rand` distribution.
    #[inline(always)]
    #[track_caller]
    pub fn sample<T>(&self, distribution: impl Distribution<T>) -> T {
        distribution.sample(&mut *self.generator())
    }

    /// An exponential draw with this mean (not this rate).
    #[inline]
    #[track_caller]
    pub fn exponential(&self, mean: impl Into<f64>) -> f64 {
        let mean = mean.into();
        if !(0.0..f64::INFINITY).contains(&mean) {
            fail(format_args!("an exponential mean must be finite and not negative, not {mean}"));
        }
        -mean * libm::log(self.sample(Open01))
    }

    /// A uniform draw between `low` and `high`.
    #[inline]
    #[track_caller]
    pub fn uniform(&self, low: impl Into<f64>, high: impl Into<f64>) -> f64 {
        let (low, high) = (low.into(), high.into());
        if !(0.0..f64::INFINITY).contains(&(high - low)) {
            fail(format_args!("a uniform draw needs finite bounds in order, not {low} and {high}"));
        }
        low + (high - low) * self.sample::<f64>(Open01)
    }

    /// True with this probability.
    #[inline]
    #[track_caller]
    pub fn chance(&self, probability: f64) -> bool {
        if !(0.0..=1.0).contains(&probability) {
            fail(format_args!("a probability must be from 0 to 1, not {probability}"));
        }
        self.sample::<f64>(Open01) < probability
    }

    /// A whole number below `count`, each as likely as another: an index into a slice.
    #[inline]
    #[track_caller]
    pub fn index(&self, count: usize) -> usize {
        if count == 0 {
            fail("cannot draw an index into nothing");
        }
        // The bias is below count / 2⁶⁴.
        ((u128::from(self.generator().random::<u64>()) * count as u128) >> 64) as usize
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Stream").field(&self.0.name).finish()
    }
}

/// Implements `TryRng`, and so `Rng`, from an expression for the next 64 bits.
macro_rules! generates {
    ($($type:ty),* => |$this:ident| $next:expr) => {$(
        impl TryRng for $type {
            type Error = Infallible;

            #[inline]
            fn try_next_u64(&mut self) -> Result<u64, Infallible> {
                let $this = self;
                Ok($next)
            }

            #[inline]
            fn try_next_u32(&mut self) -> Result<u32, Infallible> {
                Ok((self.next_u64() >> 32) as u32)
            }

            fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
                rand::rand_core::utils::fill_bytes_via_next_word(bytes, || self.try_next_u64())
            }
        }
    )*};
}

generates!(Generator => |generator| generator.bits.next_u64() ^ generator.flip);
generates!(Stream, &Stream => |stream| stream.generator().next_u64());
