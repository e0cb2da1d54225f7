//! A client reads blocks through a cache, which calls a disk when it misses. The cache and the
//! disk are plain structs, called in simulated time.

use std::collections::BTreeMap;

use holdup::prelude::*;

const BLOCKS: [u32; 5] = [1, 2, 1, 3, 2];
const NETWORK_DELAY: f64 = 0.5;
const SEEK: f64 = 8.0;

struct Disk;

impl Disk {
    async fn read(&mut self, block: u32) -> String {
        hold(SEEK).await;
        format!("the text of block {block}")
    }
}

struct Cache {
    disk: Proxy<Disk>,
    kept: BTreeMap<u32, String>,
}

impl Cache {
    async fn read(&mut self, block: u32) -> String {
        if !self.kept.contains_key(&block) {
            let text = self.disk.call(async move |disk| disk.read(block).await).await;
            self.kept.insert(block, text);
        }
        self.kept[&block].clone()
    }

    fn clear(&mut self) {
        trace!("forgets {} blocks", self.kept.len());
        self.kept.clear();
    }
}

async fn read_blocks(cache: Proxy<Cache>) {
    for block in BLOCKS {
        let text = cache.call(async move |cache| cache.read(block).await).await;
        trace!("has {text}");
    }
    cache.send(async |cache| cache.clear());
}

fn model() {
    let disk = Proxy::new(Entity::new("disk").at(400, 0), Disk);
    let cache = Proxy::new(Entity::new("cache").at(200, 0), Cache { disk, kept: BTreeMap::new() });
    Entity::new("client").at(0, 0).spawn(read_blocks(cache.after(NETWORK_DELAY)));
}

fn main() -> std::process::ExitCode {
    holdup::main(model)
}
