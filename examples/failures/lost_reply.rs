//! A client's two readers each fetch three pages from a server, over links that lose nothing. Yet
//! only two pages ever come. The debugging guides hunt the bug; `--set fixed=true` mends it.

use holdup::prelude::*;
use std::collections::BTreeSet;

const LINK_DELAY: f64 = 1.0;
const CACHE_TIME: f64 = 1.0;
const DISK_TIME: f64 = 5.0;
/// When each reader starts, and the pages that it wants.
const READERS: [(f64, [u32; 3]); 2] = [(0.0, [1, 2, 3]), (2.0, [4, 1, 5])];

#[derive(Debug)]
struct Request(u32);

#[derive(Debug)]
struct Reply(u32);

#[derive(Clone)]
struct Client {
    requests: Port<Request>,
    replies: Inbox<Reply>,
    fetched: Counter,
    fixed: bool,
}

async fn reader(client: Client, start: f64, pages: [u32; 3]) {
    hold(start).await;
    for page in pages {
        client.requests.send(Request(page));
        if client.fixed {
            client.replies.select(|reply| reply.0 == page).await;
        } else {
            // Skip any stale replies.
            while client.replies.recv().await.0 != page {}
        }
        client.fetched.add(1);
    }
}

async fn serve(server: Entity, requests: Inbox<Request>, replies: Port<Reply>) {
    let mut cache = BTreeSet::new();
    loop {
        let Request(page) = requests.recv().await;
        let cached = !cache.insert(page);
        server.show("cached", cache.len());
        spawn(look_up(page, cached, replies.clone()));
    }
}

async fn look_up(page: u32, cached: bool, replies: Port<Reply>) {
    hold(if cached { CACHE_TIME } else { DISK_TIME }).await;
    replies.send(Reply(page));
}

fn model() {
    let (client, server) = (Entity::new("client").at(0, 0), Entity::new("server").at(200, 0));
    let (replies, requests) = (client.inbox("replies"), server.inbox("requests"));
    let out = client.port("out", &requests).delay(LINK_DELAY);
    let back = server.port("back", &replies).delay(LINK_DELAY);
    let (fetched, fixed) = (Counter::new("fetched"), param("fixed", false));
    let shared = Client { requests: out, replies, fetched, fixed };
    for (start, pages) in READERS {
        client.spawn(reader(shared.clone(), start, pages));
    }
    server.spawn(serve(server, requests, back));
}

fn main() -> std::process::ExitCode {
    holdup::main(model)
}
