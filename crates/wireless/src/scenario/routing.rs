//! The table `[routing]`. A protocol's keys are the fields of its settings.

use std::collections::BTreeMap;

use super::layers::Layer;
use super::table::Table;
use super::value::{self, duration, flag};
use crate::address_of;
use crate::routing::{Aodv, AodvSettings, Dsr, DsrSettings, StaticRoutes, Zrp, ZrpSettings};

/// Reads settings over their defaults, and checks them. Every field must be listed, so a new
/// setting does not compile until it has a key.
macro_rules! settings {
    ($table:ident, $settings:ident { $($key:ident: $parse:expr,)* }) => {{
        let mut settings = $settings::default();
        let $settings { $($key),* } = &mut settings;
        $($table.set($key, stringify!($key), $parse);)*
        $table.check(settings.check());
        settings
    }};
}

pub(super) fn read(table: &mut Table<'_>) -> Layer {
    table.kind(&[
        ("direct", |_| None),
        ("static", fixed),
        ("aodv", aodv),
        ("dsr", dsr),
        ("zrp", zrp),
    ])
}

fn fixed(table: &mut Table<'_>) -> Layer {
    let mut tables = BTreeMap::<usize, StaticRoutes>::new();
    table.list("routes", |route| {
        let [from, via] = ["from", "via"].map(|key| route.need(key, "0", route.reader.node()));
        let to = route.get("to", route.reader.node());
        let (routes, via) = (tables.remove(&from?).unwrap_or_default(), address_of(via?));
        let routes = match to {
            Some(to) => routes.via(address_of(to), via),
            None => routes.gateway(via),
        };
        tables.insert(from?, routes)
    });
    Some(Box::new(|network| network.routing(move |node| tables.remove(&node).unwrap_or_default())))
}

fn aodv(table: &mut Table<'_>) -> Layer {
    let settings = settings!(
        table,
        AodvSettings {
            active_route_timeout: duration,
            node_traversal_time: duration,
            net_diameter: small,
            ttl_start: small,
            ttl_increment: small,
            ttl_threshold: small,
            request_retries: small,
            hello_interval: |text: &str| duration(text).map(Some),
            gratuitous_replies: flag,
            destination_only: flag,
            jitter: duration,
            buffer: large,
        }
    );
    if let Some(warning) = settings.warning() {
        table.warn("hello_interval", warning);
    }
    Some(Box::new(move |network| network.routing(move |_| Aodv::new(settings))))
}

fn dsr(table: &mut Table<'_>) -> Layer {
    let settings = settings!(
        table,
        DsrSettings {
            route_cache_timeout: duration,
            send_buffer_timeout: duration,
            request_period: duration,
            max_request_period: duration,
            hop_limit: small,
            ask_neighbours_first: flag,
            cached_replies: flag,
            salvage: flag,
            overhear: flag,
            jitter: duration,
            buffer: large,
            cache: large,
        }
    );
    Some(Box::new(move |network| network.routing(move |_| Dsr::new(settings))))
}

fn zrp(table: &mut Table<'_>) -> Layer {
    let settings = settings!(
        table,
        ZrpSettings {
            radius: small,
            beacon_interval: duration,
            link_state_interval: duration,
            query_timeout: duration,
            query_retries: small,
            route_timeout: duration,
            jitter: duration,
            buffer: large,
            cache: large,
        }
    );
    Some(Box::new(move |network| network.routing(move |_| Zrp::new(settings))))
}

fn small(text: &str) -> Result<u8, String> {
    value::whole(0..=u8::MAX)(text)
}

fn large(text: &str) -> Result<usize, String> {
    value::whole(0..=1_000_000)(text)
}
