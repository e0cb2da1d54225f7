//! What one node has bound to its ports. Most nodes of a large network have one socket, which
//! needs no allocation, and a node with thousands finds each in logarithmic time.

use std::collections::BTreeMap;
use std::mem::replace;

pub(super) enum PortMap<T> {
    Empty,
    One(u16, T),
    #[allow(clippy::box_collection, reason = "an unboxed map would make every node larger")]
    Many(Box<BTreeMap<u16, T>>),
}

impl<T> PortMap<T> {
    #[inline]
    pub fn get_mut(&mut self, port: u16) -> Option<&mut T> {
        match self {
            PortMap::Empty => None,
            PortMap::One(only, value) => (*only == port).then_some(value),
            PortMap::Many(map) => map.get_mut(&port),
        }
    }

    /// Binds a port that is free.
    pub fn insert(&mut self, port: u16, value: T) {
        *self = match replace(self, PortMap::Empty) {
            PortMap::Empty => PortMap::One(port, value),
            PortMap::One(other, its) => {
                PortMap::Many(Box::new([(other, its), (port, value)].into()))
            }
            PortMap::Many(mut map) => {
                map.insert(port, value);
                PortMap::Many(map)
            }
        };
    }

    pub fn remove(&mut self, port: u16) {
        match self {
            PortMap::One(only, _) if *only == port => *self = PortMap::Empty,
            PortMap::Many(map) => drop(map.remove(&port)),
            PortMap::Empty | PortMap::One(..) => {}
        }
    }
}
