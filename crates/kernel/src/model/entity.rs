//! Entities: the named, visible things. One that only has a name costs that name and four bytes.

use std::cell::{Cell, RefCell};
use std::fmt::{self, Display, Write};
use std::hash::{Hash, Hasher};
use std::panic::Location;

use super::Statistics;
use super::keyed::Keyed;
use super::states::States;
use crate::core::{Core, Entity, Happening, Process, Time, boxed};

#[derive(Default)]
pub(crate) struct Entities {
    table: RefCell<Table>,
    scratch: Cell<String>,
}

#[derive(Default)]
struct Table {
    /// Every name, end to end.
    names: String,
    name_ends: Vec<u32>,
    /// Only as long as it needs to be.
    details: Vec<Option<Box<Details>>>,
}

#[derive(Default)]
struct Details {
    states: States,
    unreported: bool,
    values: Keyed<String>,
}

impl Entity {
    /// A new entity.
    #[track_caller]
    pub fn new(name: impl Display) -> Entity {
        let core = Core::current("Entity::new");
        let entities = Entities::of(&core);
        let index = entities.with_text(name, |name| entities.table.borrow_mut().add(name));
        let entity = Entity { owner: core.owner, index };
        core.announce(|| Happening::Creates { entity });
        entity
    }

    /// Like [`spawn`](crate::spawn), for a process that belongs to this entity.
    #[inline]
    #[track_caller]
    pub fn spawn<F: Future<Output: 'static> + 'static>(&self, body: F) -> Process<F::Output> {
        let location = Location::caller();
        let body = boxed(body);
        self.owner.with("an entity", location, |it| it.spawn(Some(self.index), body, location))
    }

    /// Enters a state. The report gives the share of time in each, counted from the first call.
    #[track_caller]
    pub fn set_state(&self, state: impl AsRef<str>) {
        let (core, state) = (self.owner.core("an entity"), state.as_ref());
        if self.update(&core, |it| it.states.enter(state, core.now.get())) {
            core.announce(|| Happening::Enters { entity: *self, state });
        }
    }

    /// Keeps the entity's states out of the report, for one that sets them only to be watched.
    #[track_caller]
    pub fn unreported(self) -> Entity {
        self.update(&self.owner.core("an entity"), |it| it.unreported = true);
        self
    }

    /// Shows a value beside the entity in the log, the debugger and the diagram.
    #[track_caller]
    pub fn show(&self, name: impl AsRef<str>, value: impl Display) {
        let (core, name) = (self.owner.core("an entity"), name.as_ref());
        Entities::of(&core).with_text(value, |value| {
            if self.update(&core, |it| it.show(name, value)) {
                core.announce(|| Happening::Shows { entity: *self, name, value });
            }
        });
    }

    /// The entity's name.
    pub fn name(&self) -> String {
        self.to_string()
    }

    /// Its state, if it has been given one.
    pub fn state(&self) -> Option<String> {
        self.read(|it| it.states.current().map(str::to_owned))?
    }

    /// The values that it shows, by name, as text.
    pub fn shown(&self) -> Vec<(String, String)> {
        let pair = |(name, value): &(Box<str>, String)| (name.to_string(), value.clone());
        self.read(|it| it.values.entries.iter().map(pair).collect()).unwrap_or_default()
    }

    /// The number of its region, from 1; or 0 in a model that has none.
    #[inline]
    pub fn region(&self) -> u32 {
        self.owner.region()
    }

    /// Its number in its simulation or region: entities count from 0 in the order that they were made.
    pub fn index(&self) -> usize {
        self.index as usize
    }

    fn read<T>(&self, read: impl FnOnce(&Details) -> T) -> Option<T> {
        self.owner.visit(|core| {
            Entities::of(core).table.borrow().details.get(self.index())?.as_deref().map(read)
        })?
    }

    fn update<T>(&self, core: &Core, update: impl FnOnce(&mut Details) -> T) -> T {
        let details = &mut Entities::of(core).table.borrow_mut().details;
        details.resize_with(details.len().max(self.index() + 1), || None);
        update(details[self.index()].get_or_insert_default())
    }
}

impl Details {
    /// Returns whether that was a change.
    fn show(&mut self, name: &str, value: &str) -> bool {
        let (position, is_new) = self.values.position(name);
        let old = &mut self.values.entries[position].1;
        let is_change = is_new || old != value;
        value.clone_into(old);
        is_change
    }
}

impl Table {
    fn add(&mut self, name: &str) -> u32 {
        self.names.push_str(name);
        let end = u32::try_from(self.names.len()).expect("the entities' names pass 4 GiB");
        self.name_ends.push(end);
        self.name_ends.len() as u32 - 1
    }

    fn name(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |previous| self.name_ends[previous]);
        &self.names[start as usize..self.name_ends[index] as usize]
    }
}

impl Entities {
    pub fn of(core: &Core) -> &Entities {
        core.extension()
    }

    pub fn len(&self) -> u32 {
        self.table.borrow().name_ends.len() as u32
    }

    pub fn statistics(&self, now: Time) -> Vec<Statistics> {
        let table = self.table.borrow();
        let rows = table.details.iter().enumerate().filter_map(|(index, details)| {
            details.as_ref().filter(|it| !it.unreported)?.states.statistics(table.name(index), now)
        });
        rows.collect()
    }

    pub fn reset(&self, now: Time) {
        self.table.borrow_mut().details.iter_mut().flatten().for_each(|it| it.states.reset(now));
    }

    /// Formats a value without allocating, and with the table free for it to name entities.
    fn with_text<T>(&self, value: impl Display, work: impl FnOnce(&str) -> T) -> T {
        let mut text = self.scratch.take();
        text.clear();
        write!(text, "{value}").expect("a Display implementation returned an error");
        let result = work(&text);
        self.scratch.set(text);
        result
    }
}

impl Display for Entity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let written = self.owner.visit(|core| {
            match (&*core.region.prefix, Entities::of(core).table.borrow().name(self.index())) {
                ("", name) => f.pad(name),
                (_, name) => f.pad(&core.qualified(name)),
            }
        });
        written.unwrap_or_else(|| write!(f, "entity#{}", self.index))
    }
}

impl fmt::Debug for Entity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

// The owner differs from run to run, so it stays out of hashes and orders.
impl Hash for Entity {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl Ord for Entity {
    fn cmp(&self, other: &Entity) -> std::cmp::Ordering {
        self.owner.by_region(other.owner).then(self.index.cmp(&other.index))
    }
}

impl PartialOrd for Entity {
    fn partial_cmp(&self, other: &Entity) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}
