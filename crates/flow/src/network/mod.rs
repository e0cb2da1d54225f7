//! A network: its nodes and the things that they share, by name.

mod amount;
mod census;
mod figures;
mod gate;
mod here;
mod item;
mod link;
mod node;
mod place;

use std::any::{Any, TypeId, type_name};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::panic::Location;
use std::rc::Rc;

use holdup::extend::{Owner, Part, fail};
use holdup::{Resource, spawn};

pub(crate) use amount::refuse;
pub use amount::{Amount, Formula, When};
use census::Census;
pub(crate) use figures::Durations;
pub(crate) use gate::Gate;
pub use here::Here;
pub use item::{Item, Value};
pub use link::{Link, Route};
pub use node::{Departure, Node};
pub use place::Place;

use crate::Pool;

/// Nodes, the links between them and the resources that they share. Clones are the same network,
/// and it lasts as long as its simulation.
#[derive(Clone)]
pub struct Network(Rc<Directory>);

struct Directory {
    owner: Owner,
    census: Rc<Census>,
    nodes: RefCell<BTreeMap<String, Place>>,
    things: RefCell<Things>,
}

/// By type and then by name. The order of types differs between builds, so nothing walks it.
type Things = BTreeMap<TypeId, BTreeMap<String, Box<dyn Any>>>;

impl Network {
    /// The most items that may be inside at once, unless [`limit`](Network::limit) says otherwise.
    pub const DEFAULT_LIMIT: usize = 1_000_000;

    /// An empty network in the running simulation.
    #[expect(clippy::new_without_default, reason = "it needs a running simulation")]
    #[track_caller]
    pub fn new() -> Network {
        let (owner, (nodes, things)) = (Owner::current("Network::new"), Default::default());
        let census = Rc::new(Census::new());
        owner.register(&census);
        let network = Network(Rc::new(Directory { owner, census, nodes, things }));
        owner.keep(network.0.clone());
        spawn(network.clone().check_names());
        network
    }

    /// Stops the run with an error if more than this many items are ever inside at once.
    #[must_use = "keep the network that this returns"]
    pub fn limit(self, items: usize) -> Network {
        self.0.census.limit.set(items);
        self
    }

    /// Adds a node. No other may have its name.
    #[track_caller]
    pub fn add<N: Node>(&self, name: impl AsRef<str>, mut node: N) -> Place {
        let here = Here(self.node(name).icon(N::ICON));
        let site = &here.0.0;
        if site.node.borrow().is_some() {
            fail(format_args!("there are two nodes named {}; rename one", site.name));
        }
        site.added.set(declare_here(&site.name));
        self.0.owner.register(site);
        site.traffic.borrow_mut().exits = vec![0; N::EXITS.len()];
        node.prepare(&here);
        let node = Rc::new(node);
        site.node.replace(Some(node.clone()));
        site.entity.spawn(start(node, here.clone())).named(&site.name);
        here.0
    }

    /// The node of this name. It may be added later, but before the run starts.
    #[track_caller]
    pub fn node(&self, name: impl AsRef<str>) -> Place {
        let (name, mut nodes) = (name.as_ref(), self.0.nodes.borrow_mut());
        nodes.entry(name.into()).or_insert_with(|| Place::new(name, self)).clone()
    }

    /// Adds a resource for [`Seize`](crate::Seize) nodes, which hand-written bodies may share.
    /// It is [kept](Network::keep) under its name.
    #[track_caller]
    pub fn resource(&self, name: impl AsRef<str>, pool: Pool) -> Resource {
        let name = name.as_ref();
        if self.find::<Resource>(name).is_some() {
            fail(format_args!("there are two resources named {name}; rename one"));
        }
        let resource = pool.start(name);
        self.keep(name, resource.clone());
        resource
    }

    /// Keeps a handle for nodes to [`find`](Network::find). No other of its type may have its name.
    #[track_caller]
    pub fn keep<T: Clone + 'static>(&self, name: impl AsRef<str>, handle: T) {
        let name = name.as_ref();
        if self.find::<T>(name).is_some() {
            let sort = type_name::<T>().rsplit("::").next().unwrap_or_default();
            fail(format_args!("there are two of the type {sort} named {name}; rename one"));
        }
        declare_here(name);
        let mut things = self.0.things.borrow_mut();
        things.entry(TypeId::of::<T>()).or_default().insert(name.into(), Box::new(handle));
    }

    /// The handle of this type and name, if one has been [kept](Network::keep).
    pub fn find<T: Clone + 'static>(&self, name: &str) -> Option<T> {
        self.0.things.borrow().get(&TypeId::of::<T>())?.get(name)?.downcast_ref().cloned()
    }

    async fn check_names(self) {
        self.0.nodes.borrow().values().for_each(|place| drop(place.node()));
    }
}

/// Has reports blame the caller's line for the thing of this name.
#[track_caller]
fn declare_here(name: &str) -> &'static Location<'static> {
    let caller = Location::caller();
    holdup::extend::declare(name, caller.file(), caller.line());
    caller
}

/// Checks a node's links, now that the model has made them all, and runs it.
async fn start<N: Node>(node: Rc<N>, here: Here) {
    drop(here.forks());
    here.show();
    node.run(&here).await;
}

/// It is a part only so that the simulation keeps it.
impl Part for Directory {
    fn name(&self) -> String {
        self.census.name()
    }

    fn kind(&self) -> &'static str {
        self.census.kind()
    }
}

/// Shows a type by its name alone, where the rest is closures or the state of a run.
macro_rules! debug_by_name {
    ($($type:ident),*) => {$(
        impl std::fmt::Debug for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($type)).finish_non_exhaustive()
            }
        }
    )*};
}

pub(crate) use debug_by_name;

debug_by_name!(Network, Departure);
