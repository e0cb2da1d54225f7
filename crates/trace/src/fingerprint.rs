//! A run boiled down to one number.
//!
//! Everything is hashed as little-endian bytes of a fixed width, with SipHash-1-3 and a zero key.
//! Source places stay out, and so do warnings' texts, which quote them.

use std::collections::BTreeMap;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::ControlFlow;
use std::panic::Location;

use holdup_kernel::observe::{Awaited, Cause, Happening, InboxId, MessageId, Observer, Record};
use holdup_kernel::{__records, Entity, Point, ProcessId, Time};
use siphasher::sip::SipHasher13;

/// Hashing is quicker a batch at a time.
const BATCH: usize = 4096;
/// A byte that UTF-8 never has.
const END_OF_TEXT: u8 = 0xff;

/// An observer that hashes all that happens. It displays as 16 hexadecimal digits.
///
/// The same run has the same fingerprint on every platform and in every build, wherever its source
/// lies. It may be read between any two events, and allocates nothing as it goes.
///
/// ```
/// # use holdup::prelude::*;
/// # use holdup_trace::Fingerprint;
/// # use std::{cell::RefCell, rc::Rc};
/// let of = |delay: i32| {
///     let fingerprint = Rc::new(RefCell::new(Fingerprint::new()));
///     let mut sim = Sim::builder().observer(fingerprint.clone()).build(|| { spawn(hold(delay)); });
///     sim.run().map(|_| fingerprint.borrow().value())
/// };
/// assert_eq!(of(3)?, of(3)?);
/// assert_ne!(of(3)?, of(4)?);
/// # Ok::<(), SimError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Fingerprint {
    own: Strand,
    /// Each region is hashed alone, so that it makes no difference how their events interleave.
    regions: BTreeMap<u32, Strand>,
}

#[derive(Clone, Debug, Default)]
struct Strand {
    hasher: SipHasher13,
    pending: Bytes,
    time: Time,
}

impl Fingerprint {
    /// The fingerprint of nothing yet.
    pub fn new() -> Fingerprint {
        Fingerprint::default()
    }

    /// The fingerprint of the run so far.
    pub fn value(&self) -> u64 {
        Fingerprint::of_parts(self.parts())
    }

    /// The hash of what happened outside any region, as number 0, and that of each region heard.
    pub fn parts(&self) -> Vec<(u32, u64)> {
        let regions = self.regions.iter().map(|(&number, strand)| (number, strand.value()));
        [(0, self.own.value())].into_iter().chain(regions).collect()
    }

    /// The fingerprint of a run, from the [`parts`](Fingerprint::parts) that its workers heard.
    pub fn of_parts(parts: impl IntoIterator<Item = (u32, u64)>) -> u64 {
        let parts: BTreeMap<_, _> = parts.into_iter().collect();
        if let (1, Some(&only)) = (parts.len(), parts.get(&0)) {
            return only;
        }
        let mut bytes = Bytes::default();
        for (number, hash) in parts {
            bytes.write_u32(number);
            bytes.0.extend(hash.to_le_bytes());
        }
        bytes.finish()
    }
}

impl Observer for Fingerprint {
    fn observe(&mut self, record: &Record<'_>) -> ControlFlow<()> {
        match (record.region, &record.what) {
            (0, _) => self.own.add(record),
            // Only regions that share a `Sim` tell of these. What arrives is hashed where it arrives.
            (region, Happening::Sends { to, .. } | Happening::Links { to, .. })
                if to.entity().region() != region => {}
            (region, _) => self.regions.entry(region).or_default().add(record),
        }
        ControlFlow::Continue(())
    }
}

impl Strand {
    fn value(&self) -> u64 {
        let mut hasher = self.hasher;
        hasher.write(&self.pending.0);
        hasher.finish()
    }

    fn add(&mut self, record: &Record<'_>) {
        if record.time != self.time {
            self.time = record.time;
            self.pending.0.push(b'@');
            record.time.add_to(&mut self.pending);
        }
        record.process.add_to(&mut self.pending);
        record.what.add_to(&mut self.pending);
        if self.pending.0.len() >= BATCH {
            self.hasher.write(&self.pending.0);
            self.pending.0.clear();
        }
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.value())
    }
}

#[derive(Clone, Debug, Default)]
struct Bytes(Vec<u8>);

/// What may be part of a fingerprint.
trait Hashed {
    fn add_to(&self, bytes: &mut Bytes);
}

/// Implements [`Hashed`] for an enum of the kernel's table of records.
macro_rules! hash_kinds {
    ([$enum:ty] $(
        $(#[$doc:meta])* $name:ident $({ $($field:ident: $type:ty),* })? $(($only:ident: $its:ty))?
        => $kind:literal $({ $($keys:tt)* })? $(($($nested:tt)*))? $(at $place:ident)?,
        hash $($tag:literal)? $([$($hashed:expr),*])?, $(drawing $drawing:literal,)?
        says $($phrase:literal $(if $condition:ident)?),+;
    )*) => {
        impl Hashed for $enum {
            #[allow(unused_variables, reason = "an entry may hash only some of its fields")]
            fn add_to(&self, bytes: &mut Bytes) {
                match self {
                    $(Self::$name $({ $($field),* })? $(($only))? => {
                        $(bytes.0.push($tag);)?
                        hash_kinds!(@first bytes $([$($hashed),*])? [$($($field),*)? $($only)?]);
                    })*
                    _ => unreachable!("the enum is made from the same table"),
                }
            }
        }
    };
    (@first $bytes:ident [$($value:expr),*] $($unused:tt)?) => { $($value.add_to($bytes);)* };
}

__records!(live Happening => hash_kinds [Happening<'_>]);
__records!(live Cause => hash_kinds [Cause]);
__records!(live Awaited => hash_kinds [Awaited]);

/// Implements [`Hashed`] for each type of field.
macro_rules! hash_fields {
    (|$it:ident, $bytes:ident| $($($type:ty)|+ => $add:expr,)*) => {$($(
        impl Hashed for $type {
            #[inline]
            #[allow(unused_variables, reason = "some types add nothing")]
            fn add_to(&self, $bytes: &mut Bytes) {
                let $it = self;
                $add
            }
        }
    )+)*};
}

hash_fields! { |it, bytes|
    bool | Entity | ProcessId | InboxId => it.hash(bytes),
    // `Option`'s own hash has the width of a pointer.
    Option<Entity> | Option<ProcessId> => {
        bytes.0.push(it.is_some().into());
        if let Some(handle) = it {
            handle.hash(bytes);
        }
    },
    MessageId | Location<'_> => (),
    Time => bytes.0.extend(it.ticks().to_le_bytes()),
    // The bits of a NaN differ between processors.
    f64 => bytes.0.extend(if it.is_nan() { u64::MAX } else { it.to_bits() }.to_le_bytes()),
    Option<f64> => it.unwrap_or(f64::NAN).add_to(bytes),
    str => {
        bytes.0.extend_from_slice(it.as_bytes());
        bytes.0.push(END_OF_TEXT);
    },
    Option<&str> => it.unwrap_or_default().add_to(bytes),
    fmt::Arguments<'_> => {
        // A `Debug` that fails has still said something, and must not end the run.
        let _ = fmt::write(bytes, *it);
        bytes.0.push(END_OF_TEXT);
    },
    &dyn fmt::Debug => format_args!("{:?}", *it).add_to(bytes),
    Option<&[u8]> => {
        bytes.0.extend(u64::from(it.is_some()).to_le_bytes());
        if let Some(image) = it {
            bytes.0.extend((image.len() as u64).to_le_bytes());
            bytes.0.extend_from_slice(image);
        }
    },
    (f64, f64) => [it.0, it.1].iter().for_each(|it| it.add_to(bytes)),
    Point => {
        (it.x, it.y).add_to(bytes);
        it.z.add_to(bytes);
    },
    [Point] | [(f64, f64)] => {
        bytes.write_u32(it.len() as u32);
        it.iter().for_each(|point| point.add_to(bytes));
    },
}

impl fmt::Write for Bytes {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.extend_from_slice(text.as_bytes());
        Ok(())
    }
}

/// The kernel's handles hash as `u16`s and `u32`s that count from the start of the run.
impl Hasher for Bytes {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn write_u16(&mut self, number: u16) {
        self.0.extend(number.to_le_bytes());
    }

    fn write_u32(&mut self, number: u32) {
        self.0.extend(number.to_le_bytes());
    }

    fn finish(&self) -> u64 {
        SipHasher13::new().hash(&self.0)
    }
}
