//! AODV's parameters, and the times that follow from them (RFC 3561, section 10).

use holdup::Time;

use crate::SettingError;
use crate::routing::limits::{count_within, seconds_within};

const TIMEOUT_BUFFER: f64 = 2.0;
pub(super) const ALLOWED_HELLO_LOSS: f64 = 2.0;

/// How [`Aodv`](super::Aodv) behaves. Times are in seconds, and the defaults are RFC 3561's.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AodvSettings {
    /// How long a route lasts unused: 3.
    pub active_route_timeout: f64,
    /// A cautious guess at the time that one hop takes: 0.04.
    pub node_traversal_time: f64,
    /// The most hops in a route: 35.
    pub net_diameter: u8,
    /// How far the first request goes: 1. Set it to `net_diameter` to flood at once.
    pub ttl_start: u8,
    /// How much further each request goes than the last: 2.
    pub ttl_increment: u8,
    /// The widest ring that is tried before the whole network: 7.
    pub ttl_threshold: u8,
    /// How often a request to the whole network is repeated: 2.
    pub request_retries: u8,
    /// The time between hellos, which a MAC that reports no failures needs. The default is none.
    /// It should be less than half of `active_route_timeout`: see [`warning`](Self::warning).
    pub hello_interval: Option<f64>,
    /// Whether a node that answers for a destination also tells it the way back: true.
    pub gratuitous_replies: bool,
    /// Whether only the destination may answer a request: false.
    pub destination_only: bool,
    /// The longest random wait before a broadcast: 0.01.
    pub jitter: f64,
    /// How many packets may wait for routes: 64.
    pub buffer: usize,
}

impl Default for AodvSettings {
    fn default() -> Self {
        AodvSettings {
            active_route_timeout: 3.0,
            node_traversal_time: 0.04,
            net_diameter: 35,
            ttl_start: 1,
            ttl_increment: 2,
            ttl_threshold: 7,
            request_retries: 2,
            hello_interval: None,
            gratuitous_replies: true,
            destination_only: false,
            jitter: 0.01,
            buffer: 64,
        }
    }
}

impl AodvSettings {
    /// Says which setting is out of its range, if one is.
    ///
    /// # Errors
    /// The first setting that is out of its range.
    pub fn check(&self) -> Result<(), SettingError> {
        seconds_within("active_route_timeout", self.active_route_timeout, 0.001..=1e6)?;
        seconds_within("node_traversal_time", self.node_traversal_time, 1e-6..=60.0)?;
        seconds_within("hello_interval", self.hello_interval.unwrap_or(1.0), 0.001..=1e6)?;
        seconds_within("jitter", self.jitter, 0.0..=60.0)?;
        count_within("net_diameter", self.net_diameter, 1..=255)?;
        count_within("ttl_start", self.ttl_start, 1..=255)?;
        count_within("ttl_increment", self.ttl_increment, 1..=255)?;
        count_within("request_retries", self.request_retries, 0..=16)?;
        count_within("buffer", self.buffer, 1..=1_000_000)
    }

    /// Says how settings that are each in range together break a rule of RFC 3561, if they do.
    pub fn warning(&self) -> Option<String> {
        let (timeout, interval) = (self.active_route_timeout, self.hello_interval?);
        (timeout <= ALLOWED_HELLO_LOSS * interval).then(|| {
            format!(
                "active_route_timeout ({timeout} s) must be more than twice hello_interval \
                 ({interval} s) to follow RFC 3561, section 10; as it is, an idle route lapses \
                 before missed hellos can show that its link has broken"
            )
        })
    }

    pub(super) fn net_traversal_time(&self) -> Time {
        Time::from(2.0 * self.node_traversal_time * f64::from(self.net_diameter))
    }

    pub(super) fn ring_traversal_time(&self, ttl: u8) -> Time {
        Time::from(2.0 * self.node_traversal_time * (f64::from(ttl) + TIMEOUT_BUFFER))
    }

    pub(super) fn path_discovery_time(&self) -> Time {
        self.net_traversal_time() * 2.0
    }

    /// How long the way back to the originator of a request is kept, `hops` from it.
    pub(super) fn reverse_route_time(&self, hops: u8) -> Time {
        self.path_discovery_time() - 2.0 * f64::from(hops) * self.node_traversal_time
    }

    pub(super) fn my_route_timeout(&self) -> Time {
        Time::from(2.0 * self.active_route_timeout)
    }

    pub(super) fn delete_period(&self) -> Time {
        Time::from(5.0 * self.active_route_timeout.max(self.hello_interval.unwrap_or(0.0)))
    }
}
