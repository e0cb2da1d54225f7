//! The regions of a divided simulation, and their statistics and parameters as those of one model.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use super::{Parameter, Settings, Statistics};
use crate::core::Core;

/// Makes one row of those that share a name in several regions, if that has a meaning.
pub type Merge = fn(name: &str, rows: &[&Statistics]) -> Option<Statistics>;

#[derive(Default)]
pub(crate) struct Regions {
    /// Set if the model is divided, even if none of its regions is here.
    pub merge: Cell<Option<Merge>>,
    /// By number.
    pub here: RefCell<Vec<Rc<Core>>>,
}

/// Does `work` in each region, with its clock brought up to date; or, in a simulation that has no
/// regions, in that.
pub(crate) fn in_each<T>(host: &Core, mut work: impl FnMut(&Core) -> T) -> Vec<T> {
    if !Regions::of(host).exist() {
        return vec![work(host)];
    }
    let visit = |region: &Rc<Core>| {
        region.set_clock(region.now.get().max(host.now.get()));
        region.enter(|| work(region))
    };
    Regions::of(host).here.borrow().iter().map(visit).collect()
}

impl Regions {
    pub fn of(core: &Core) -> &Regions {
        core.extension()
    }

    pub fn exist(&self) -> bool {
        self.merge.get().is_some()
    }

    /// Every region's rows, after the merged rows of names that several regions have.
    pub fn merged(&self, rows: Vec<Statistics>) -> Vec<Statistics> {
        let Some(merge) = self.merge.get() else { return rows };
        let (mut names, mut namesakes) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
        for row in &rows {
            let name = row.name().split_once('.').map_or(row.name(), |(_, name)| name);
            let group = namesakes.entry((name, row.kind())).or_default();
            group.push(row);
            if group.len() == 1 {
                names.push((name, row.kind()));
            }
        }
        let shared = names.iter().filter(|key| namesakes[key].len() > 1);
        let mut all: Vec<_> = shared.filter_map(|key| merge(key.0, &namesakes[key])).collect();
        all.extend(rows);
        Statistics::make_names_distinct(&mut all);
        all
    }
}

impl Parameter {
    /// Those read so far: the simulation's own, then each region's.
    pub(crate) fn all(host: &Core) -> Vec<Parameter> {
        let mut all = Settings::of(host).parameters.read();
        let theirs = in_each(host, |region| Settings::of(region).parameters.read());
        theirs.into_iter().flatten().for_each(|parameter| parameter.join(&mut all));
        all
    }

    /// Adds this to a list that has none of its name.
    pub(crate) fn join(self, all: &mut Vec<Parameter>) {
        if all.iter().all(|known| known.name != self.name) {
            all.push(self);
        }
    }
}
