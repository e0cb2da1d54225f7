//! The constants of each model. `sides/simpy/models.py` repeats them.

/// Processes that do nothing but hold.
pub mod hold {
    /// They share the holds equally.
    pub const PROCESSES: u64 = 100;

    /// How long the given process holds each time.
    pub fn period(process: u64) -> f64 {
        1.0 + process as f64 / PROCESSES as f64
    }
}

/// A sender and a receiver that take turns.
pub mod ping_pong {
    /// How long a request travels. A reply takes no time.
    pub const LINK_DELAY: f64 = 0.5;
    /// How long the receiver works on a request.
    pub const SERVICE_TIME: f64 = 1.234;
    /// How long the sender rests after a reply.
    pub const PAUSE: f64 = 10.0;
}

/// The single-server queue, in both its forms.
pub mod mm1 {
    /// Customers per unit of time.
    pub const ARRIVAL_RATE: f64 = 0.9;
    /// Services per unit of busy time.
    pub const SERVICE_RATE: f64 = 1.0;
}

/// Entities that pass messages on at random.
pub mod phold {
    /// The fixed part of a message's delay.
    pub const LOOKAHEAD: f64 = 0.1;
    /// The rate of the exponential part.
    pub const DELAY_RATE: f64 = 1.0;
    /// The population of `phold_1k`, at any size.
    pub const FEW_ENTITIES: usize = 1_000;

    /// The population of `phold_1m`: a million at full size. It follows the size, so that
    /// set-up is the same share of a smaller run.
    pub fn many_entities(messages: u64) -> usize {
        (messages / 5) as usize
    }
}

/// Very many short-lived processes.
pub mod crowd {
    /// How often each process holds before it ends.
    pub const HOLDS_EACH: u64 = 5;
    /// The rate of each exponential hold.
    pub const HOLD_RATE: f64 = 1.0;
}

/// An overloaded queue whose customers give up.
pub mod renege {
    /// They share one line.
    pub const SERVERS: usize = 10;
    /// Customers per unit of time.
    pub const ARRIVAL_RATE: f64 = 12.0;
    /// Services per unit of one server's busy time.
    pub const SERVICE_RATE: f64 = 1.0;
    /// How long a customer waits for service to begin.
    pub const PATIENCE: f64 = 1.0;
}
