//! Finding a cycle of waits.
//!
//! A part knows only who asked for what it has lent, and a permit may have been moved since. So
//! while a run goes on, a cycle is a guess. Once it is over, dropping the waiting bodies one at a
//! time shows who really had each permit.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::Location;
use std::rc::Rc;

use super::{ProcessView, View};
use crate::core::{Core, Place, ProcessId, Time};
use crate::model::{Calendar, Part, Settings, users_place};

/// A cycle of processes, each waiting on the next. It displays as the cycle.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Deadlock {
    time: Time,
    pub(crate) calendar: Option<Calendar>,
    pub(crate) repeat: String,
    processes: Vec<String>,
    pub(crate) steps: Vec<(String, Option<Place>)>,
}

impl Deadlock {
    /// When the last of them began to wait.
    pub fn time(&self) -> Time {
        self.time
    }

    /// The names of the processes; each waits on the next, and the last on the first.
    pub fn processes(&self) -> &[String] {
        &self.processes
    }
}

/// The processes that may be on a cycle, and whom they wait on. It stays readable once they are gone.
pub(crate) struct WaitGraph {
    has_pending_events: bool,
    /// In the order of their ids.
    processes: Vec<Waiting>,
    /// What waits lead to, so that a long queue for a much-held resource makes few edges.
    targets: Vec<Target>,
}

struct Waiting {
    id: ProcessId,
    name: Box<str>,
    since: Time,
    waits: Box<[Edge]>,
}

struct Edge {
    text: Box<str>,
    location: &'static Location<'static>,
    target: usize,
}

/// A part, or the end of a process.
struct Target {
    name: Option<String>,
    part: Option<Rc<dyn Part>>,
    holders: Rc<[ProcessId]>,
    /// Whether some of it is held by none of the `holders`.
    has_other_holders: bool,
}

impl WaitGraph {
    pub fn new(core: &Core, processes: &[ProcessView]) -> WaitGraph {
        let has_pending_events = View(core).pending() > 0;
        let (mut targets, mut known) = (Vec::new(), BTreeMap::new());
        let mut waiting = Vec::new();
        for process in processes {
            let waits =
                process.waits.iter().filter(|it| it.part.is_some() || !it.holders.is_empty());
            let count = waits.clone().count();
            // While events remain, a timer or a message may end any other wait.
            if count == 0 || has_pending_events && count < process.waits.len() {
                continue;
            }
            let waits = waits.map(|wait| {
                // The address only says which waits share a target; it never orders anything.
                let target = *known.entry(wait.holders.as_ptr()).or_insert_with(|| {
                    targets.push(Target {
                        name: wait.on.part_name().map(str::to_owned),
                        part: wait.part.as_ref().and_then(std::rc::Weak::upgrade),
                        holders: wait.holders.clone(),
                        has_other_holders: false,
                    });
                    targets.len() - 1
                });
                Edge { text: wait.on.to_string().into(), location: wait.location, target }
            });
            let ProcessView { id, since, .. } = *process;
            waiting.push(Waiting {
                id,
                name: id.to_string().into(),
                since,
                waits: waits.collect(),
            });
        }
        WaitGraph { has_pending_events, processes: waiting, targets }
    }

    /// Has bodies dropped, and gives the deadlock that this proves, if any.
    ///
    /// A guard in state that processes share is given back by whichever is dropped last. So one that
    /// waits for what it has asked for already, which is the mark of a hand-over, goes first and is
    /// cleared by any doubt. A cycle of several goes last, and stands unless its guards are elsewhere.
    pub fn prove(mut self, core: &Core, mut drop_body: impl FnMut(ProcessId)) -> Option<Deadlock> {
        let holders: Vec<BTreeSet<_>> =
            self.targets.iter().map(|it| it.holders.iter().collect()).collect();
        let waits_for_itself =
            |it: &&Waiting| it.waits.iter().any(|wait| holders[wait.target].contains(&it.id));
        let mut order: Vec<_> =
            self.processes.iter().filter(waits_for_itself).map(|it| it.id).collect();
        order.extend(self.processes.iter().map(|it| it.id));
        let Some(cycle) = self.cycle().filter(|it| it.len() > 1) else {
            order.into_iter().for_each(drop_body);
            self.take_true_holders();
            return self.deadlock(core);
        };
        let members: BTreeSet<_> = cycle.iter().map(|it| it.0.id).collect();
        // For each link of the cycle, whether the next process still has what this one waits for.
        let links = || {
            let next = cycle.iter().cycle().skip(1).map(|it| it.0.id);
            let parts = cycle.iter().map(|it| self.targets[it.1.target].part.as_ref());
            parts.zip(next).filter_map(|(part, next)| Some(part?.holders().contains(&next)))
        };
        let everybody: Vec<_> =
            core.processes.headers.iter().filter_map(|it| core.live_process(it.0)).collect();
        order
            .into_iter()
            .chain(everybody)
            .filter(|it| !members.contains(it))
            .for_each(&mut drop_body);
        let were_held = links().all(|is_held| is_held);
        members.iter().copied().for_each(drop_body);
        if were_held && !links().any(|is_held| is_held) {
            return self.describe(&cycle, core);
        }
        self.take_true_holders();
        self.deadlock(core)
    }

    fn take_true_holders(&mut self) {
        for target in &mut self.targets {
            if let Some(part) = &target.part
                && let Some(holders) = part.last_holders()
            {
                target.holders = holders.into();
                target.has_other_holders = !part.holders().is_empty();
            }
        }
    }

    /// The deadlock that there is if each target's holders are right.
    pub fn deadlock(&self, core: &Core) -> Option<Deadlock> {
        self.describe(&self.cycle()?, core)
    }

    fn cycle(&self) -> Option<Vec<(&Waiting, &Edge)>> {
        let mut search = Search::new(self);
        if self.has_pending_events {
            search.rule_out_those_that_may_go_on();
        }
        let step = |(process, wait): (usize, usize)| {
            (&self.processes[process], &self.processes[process].waits[wait])
        };
        Some(search.cycle()?.into_iter().map(step).collect())
    }

    fn describe(&self, cycle: &[(&Waiting, &Edge)], core: &Core) -> Option<Deadlock> {
        let part = |wait: &Edge| self.targets[wait.target].name.as_deref();
        let step = |(place, &(process, wait)): (usize, &(&Waiting, &Edge))| {
            let (_, before) = cycle[(place + cycle.len() - 1) % cycle.len()];
            let holds = part(before).map(|name| format!("holds {name} and ")).unwrap_or_default();
            let text = format!("{} {holds}{}", process.name, wait.text);
            (text, users_place(core, wait.location.into(), part(wait)))
        };
        Some(Deadlock {
            time: cycle.iter().map(|(process, _)| process.since).max()?,
            calendar: Calendar::of(core),
            repeat: Settings::of(core).repeat_flags(),
            processes: cycle.iter().map(|(process, _)| process.name.to_string()).collect(),
            steps: cycle.iter().enumerate().map(step).collect(),
        })
    }
}

/// The first nodes are the processes, with an edge for each wait. The rest are the targets, and then
/// one node for every holder that is free to go on.
struct Search {
    processes: usize,
    edges: Vec<Vec<usize>>,
    /// Nodes known to be on no cycle that matters.
    ruled_out: Vec<bool>,
}

impl Search {
    fn new(WaitGraph { processes, targets, .. }: &WaitGraph) -> Search {
        let free = processes.len() + targets.len();
        let waits = |it: &Waiting| it.waits.iter().map(|it| processes.len() + it.target).collect();
        let holders = |target: &Target| {
            let node = |id| processes.binary_search_by_key(id, |it| it.id).unwrap_or(free);
            target
                .holders
                .iter()
                .map(node)
                .chain(target.has_other_holders.then_some(free))
                .collect()
        };
        let edges = processes.iter().map(waits).chain(targets.iter().map(holders));
        let edges = edges.chain([Vec::new()]).collect();
        Search { processes: processes.len(), edges, ruled_out: vec![false; free + 1] }
    }

    /// While events remain, a wait that leads anywhere but to stuck processes may yet end.
    fn rule_out_those_that_may_go_on(&mut self) {
        let mut reverse = vec![Vec::new(); self.edges.len()];
        for (from, edges) in self.edges.iter().enumerate() {
            edges.iter().for_each(|&to| reverse[to].push(from));
        }
        let mut free: Vec<_> =
            (0..self.edges.len()).filter(|&it| self.edges[it].is_empty()).collect();
        while let Some(node) = free.pop() {
            if !std::mem::replace(&mut self.ruled_out[node], true) {
                free.append(&mut reverse[node]);
            }
        }
    }

    /// A cycle, as pairs of a process and one of its waits. The search keeps its own stack, since
    /// chains of waits can be a million long.
    fn cycle(mut self) -> Option<Vec<(usize, usize)>> {
        let mut depth_of = vec![None; self.edges.len()];
        for root in 0..self.processes {
            let mut path = vec![(root, 0)];
            while let Some(&(node, edge)) = path.last() {
                depth_of[node] = Some(path.len() - 1);
                match self.edges[node].get(edge).filter(|_| !self.ruled_out[node]) {
                    None => {
                        self.ruled_out[node] = true;
                        path.pop();
                    }
                    Some(&next) if self.ruled_out[next] => path.last_mut()?.1 += 1,
                    Some(&next) => match depth_of[next] {
                        None => path.push((next, 0)),
                        Some(depth) => {
                            let mut cycle = path.split_off(depth);
                            cycle.retain(|&(node, _)| node < self.processes);
                            let first = (0..cycle.len()).min_by_key(|&it| cycle[it])?;
                            cycle.rotate_left(first);
                            return Some(cycle);
                        }
                    },
                }
            }
        }
        None
    }
}
