//! A node as the rest of the model sees it: something to link, to look at and to put items into.

use std::cell::{Cell, OnceCell, Ref, RefCell};
use std::collections::BTreeMap;
use std::fmt;
use std::panic::Location;
use std::rc::{Rc, Weak};

use holdup::extend::{Gauge, Owner, Part, fail};
use holdup::report::Statistics;
use holdup::{Address, Entity, Inbox, Port, Stream, Time, now};

use super::census::Census;
use super::figures::Traffic;
use super::gate::{Gate, Room};
use super::link::Fork;
use super::node::{self, AnyNode, Outset};
use super::{Here, Item, Link, Network, Route};

/// A node in its network. Clones are the same node.
#[derive(Clone)]
pub struct Place(pub(super) Rc<Site>);

pub(super) struct Site {
    pub owner: Owner,
    pub name: String,
    pub entity: Entity,
    /// The line that added it, which is given as the place of a wait for it.
    pub added: Cell<&'static Location<'static>>,
    pub census: Rc<Census>,
    pub network: Weak<super::Directory>,
    /// From when it is added until the simulation is dropped.
    pub node: RefCell<Option<Rc<dyn AnyNode>>>,
    pub traffic: RefCell<Traffic>,
    /// Those that are finished, and wait for room in the next node.
    pub blocked: RefCell<Gauge>,
    pub room: OnceCell<Room>,
    /// How many signals have it closed.
    pub closures: Cell<usize>,
    pub entrance: OnceCell<Rc<Gate>>,
    /// Those waiting for it to open, counting any that have been called and have yet to run.
    pub at_entrance: Cell<usize>,
    pub emptied: OnceCell<Rc<Gate>>,
    /// Whether observers have seen more than one item in it.
    pub was_crowded: Cell<bool>,
    pub triggers: RefCell<Vec<Trigger>>,
    pub links: RefCell<Vec<Link>>,
    /// Made from the links when the run starts.
    forks: RefCell<Vec<Fork>>,
    route: Cell<Option<Route>>,
    /// How many of its ports have each name.
    ports: RefCell<BTreeMap<String, usize>>,
    inbox: Inbox<Item>,
    reads_inbox: Cell<bool>,
    this: Weak<Site>,
}

pub(super) struct Trigger {
    pub target: Place,
    pub probability: f64,
    pub stream: Stream,
    pub port: Port<Item>,
}

impl Place {
    pub(super) fn new(name: &str, network: &Network) -> Place {
        let (owner, entity) = (Owner::current("Network::add"), Entity::new(name).unreported());
        let site = Rc::new_cyclic(|this| Site {
            owner,
            name: name.into(),
            entity,
            added: Cell::new(Location::caller()),
            census: network.0.census.clone(),
            network: Rc::downgrade(&network.0),
            node: RefCell::default(),
            traffic: RefCell::new(Traffic::new(now())),
            blocked: RefCell::new(Gauge::new(0.0, now())),
            room: OnceCell::new(),
            closures: Cell::new(0),
            entrance: OnceCell::new(),
            at_entrance: Cell::new(0),
            emptied: OnceCell::new(),
            was_crowded: Cell::new(false),
            triggers: RefCell::default(),
            links: RefCell::default(),
            forks: RefCell::default(),
            route: Cell::new(None),
            ports: RefCell::default(),
            inbox: entity.inbox("in"),
            reads_inbox: Cell::new(false),
            this: this.clone(),
        });
        Place(site)
    }

    /// Puts the node at a point of the diagram.
    #[track_caller]
    pub fn at(self, x: impl Into<f64>, y: impl Into<f64>) -> Place {
        self.0.entity.at(x, y);
        self
    }

    /// Puts the node at a point with a height, which makes the diagram three-dimensional.
    #[track_caller]
    pub fn at3(self, x: impl Into<f64>, y: impl Into<f64>, z: impl Into<f64>) -> Place {
        self.0.entity.at3(x, y, z);
        self
    }

    /// Chooses its icon, as [`Entity::icon`] does.
    #[track_caller]
    pub fn icon(self, icon: impl AsRef<[u8]>) -> Place {
        self.0.entity.icon(icon);
        self
    }

    /// Adds a link to another node, or back to this one. The tools know it as the port `to_NEXT`.
    #[track_caller]
    pub fn to(&self, next: &Place) -> Link {
        self.check_unstarted();
        if !Rc::ptr_eq(&self.0.census, &next.0.census) {
            fail(format_args!("{self} and {next} are in two networks; join them with an `Outlet`"));
        }
        let number = self.0.links.borrow().len();
        let link = Link::new(next, self.port("to", next), number);
        self.0.links.borrow_mut().push(link.clone());
        link
    }

    /// Says how it chooses among its ordinary links. Unless told, it goes by condition if any link
    /// has one, and otherwise by probability.
    #[track_caller]
    pub fn route(&self, route: Route) -> Place {
        self.check_unstarted();
        self.0.route.set(Some(route));
        self.clone()
    }

    /// Has each ordinary departure from here set off an arrival at `target`, with this probability.
    #[track_caller]
    pub fn triggers(&self, target: &Place, probability: impl Into<f64>) {
        let probability = probability.into();
        if !(0.0..=1.0).contains(&probability) {
            fail(format_args!(
                "{self} triggers {target} with probability {probability}; give 0 to 1"
            ));
        }
        let stream = Stream::new(format!("{self}.triggers.{target}"));
        let (port, target) = (self.port("triggers", target), target.clone());
        self.0.triggers.borrow_mut().push(Trigger { target, probability, stream, port });
    }

    /// A port that is named after where it leads, as `to_exit` and then `to_exit#2`.
    #[track_caller]
    fn port(&self, verb: &str, next: &Place) -> Port<Item> {
        let (name, mut ports) = (format!("{verb}_{next}"), self.0.ports.borrow_mut());
        let name = match *ports.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1) {
            1 => name,
            count => format!("{name}#{count}"),
        };
        self.0.entity.port(name, &next.0.inbox)
    }

    /// Puts an item into the network here, at this instant. If the node is full and blocks, the
    /// item waits outside it.
    #[track_caller]
    pub fn put(&self, mut item: Item) {
        self.0.census.enter(&mut item, self);
        self.0.entity.spawn(node::journey(item, Here(self.clone()), Outset::Arriving));
    }

    /// An address for ports and hand-written bodies. Whatever is sent to it is [`put`](Place::put).
    pub fn inbox(&self) -> Address<Item> {
        if !self.0.reads_inbox.replace(true) {
            self.0.entity.spawn(self.clone().read_inbox());
        }
        self.0.inbox.address()
    }

    async fn read_inbox(self) {
        loop {
            self.put(self.0.inbox.recv().await);
        }
    }

    /// Its name.
    #[inline]
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The entity that stands for it.
    pub fn entity(&self) -> Entity {
        self.0.entity
    }

    /// How many items are in it, whether waiting, being served or blocked.
    #[inline]
    pub fn occupancy(&self) -> usize {
        self.0.traffic.borrow().inside.value() as usize
    }

    /// How many items in it are waiting, in line or for it to open.
    pub fn line(&self) -> usize {
        self.0.at_entrance.get() + self.0.node.borrow().as_ref().map_or(0, |node| node.line())
    }

    /// Whether no signal has it closed.
    #[inline]
    pub fn is_open(&self) -> bool {
        self.0.closures.get() == 0
    }

    /// Whether it has broken down.
    pub fn is_down(&self) -> bool {
        self.0.node.borrow().as_ref().is_some_and(|node| node.is_down())
    }

    /// Closes the node, until [`open`](Place::open) has been called as often as this.
    pub fn close(&self) {
        self.set_closures(self.0.closures.get() + 1);
    }

    /// Undoes one [`close`](Place::close).
    pub fn open(&self) {
        self.set_closures(self.0.closures.get().saturating_sub(1));
    }

    fn set_closures(&self, closures: usize) {
        if (self.0.closures.replace(closures) == 0) == (closures == 0) {
            return;
        }
        if let Some(entrance) = self.0.entrance.get().filter(|_| closures == 0) {
            entrance.let_all_through();
        }
        let (here, node) = (Here(self.clone()), self.0.node.borrow().clone());
        if let Some(node) = node {
            node.signalled(&here);
            here.show();
        }
    }

    #[inline]
    pub(super) fn node(&self) -> Rc<dyn AnyNode> {
        self.0.node.borrow().clone().unwrap_or_else(|| {
            fail(format_args!("there is no node named {self}; add it, or mend the name"))
        })
    }

    #[inline]
    pub(super) fn is(&self, other: &Place) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// The ordinary way out, and then each named exit.
    #[inline]
    pub(super) fn forks(&self) -> Ref<'_, Vec<Fork>> {
        if self.0.forks.borrow().is_empty() {
            self.make_forks();
        }
        self.0.forks.borrow()
    }

    #[cold]
    fn make_forks(&self) {
        let (site, exits) = (&self.0, self.node().kind().exits);
        site.forks.replace(Fork::all(&site.name, &site.links.borrow(), site.route.get(), exits));
    }

    #[track_caller]
    fn check_unstarted(&self) {
        if !self.0.forks.borrow().is_empty() {
            fail(format_args!("{self} has started; give it its links as soon as it is added"));
        }
    }
}

impl Part for Site {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn kind(&self) -> &'static str {
        self.node.borrow().as_ref().map_or("node", |node| node.kind().name)
    }

    fn details(&self) -> Vec<(String, String)> {
        vec![("inside".into(), self.traffic.borrow().inside.value().to_string())]
    }

    fn statistics(&self, now: Time) -> Option<Statistics> {
        let (node, traffic) = (self.node.borrow().clone()?, self.traffic.borrow());
        let mut row = Statistics::new(&self.name, node.kind().name);
        if node.kind().creates || traffic.created > 0 {
            row = row.with_amount("created", traffic.created as f64);
        }
        row = traffic.report(
            row.with_amount("arrived", traffic.arrived as f64),
            node.kind().exits,
            now,
        );
        Some(node.report(row, &Here(Place(self.this.upgrade()?)), now))
    }

    fn reset(&self, now: Time) {
        self.traffic.borrow_mut().reset(now);
        self.blocked.borrow_mut().reset(now);
        self.node.borrow().iter().for_each(|node| node.reset(now));
    }

    /// Links and settings hold handles to other nodes, in cycles.
    fn clear(&self) -> bool {
        drop((self.links.take(), self.forks.take(), self.triggers.take()));
        self.node.take().is_some()
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
