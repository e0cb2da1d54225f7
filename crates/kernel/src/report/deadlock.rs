//! Finding a cycle of waits.
//!
//! A part knows only who asked for what it has lent, and a permit may have been moved since. So
//! while a run goes on, a cycle is a guess. Once it is over, dropping the waiting bodies one at a
//! time shows who really had each permit.

use std::collections::BTreeMap;
use std::fmt;
use std::panic::Location;
use std::rc::Rc;

use super::Place;
use crate::executor::Kernel;
use crate::observe::part::Part;
use crate::observe::{ProcessView, View};
use crate::{Calendar, ProcessId, Time};

/// A long cycle is cut short in print.
const STEPS_SHOWN: usize = 20;

/// A cycle of processes, each waiting on the next. It displays as the cycle.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Deadlock {
    time: Time,
    calendar: Option<Calendar>,
    repeat: String,
    processes: Vec<String>,
    steps: Vec<(String, Option<Place>)>,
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

impl fmt::Display for Deadlock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let time = self.time.with_date(self.calendar);
        write!(f, "deadlock at time {time} (repeat with {})", self.repeat)?;
        let shown = &self.steps[..self.steps.len().min(STEPS_SHOWN)];
        let width = shown.iter().map(|(text, _)| text.chars().count()).max().unwrap_or(0);
        for (text, place) in shown {
            match place {
                Some(place) => write!(f, "\n  {text:width$}   {place}")?,
                None => write!(f, "\n  {text}")?,
            }
        }
        match self.steps.len() - shown.len() {
            0 => Ok(()),
            more => write!(f, "\n  and {more} more"),
        }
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
    pub fn new(kernel: &Kernel, processes: &[ProcessView]) -> WaitGraph {
        let has_pending_events = View(kernel).pending() > 0;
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

    pub fn processes(&self) -> impl Iterator<Item = ProcessId> {
        self.processes.iter().map(|it| it.id)
    }

    /// Call this once the bodies of its processes, and no others, have been dropped.
    pub fn take_true_holders(&mut self) {
        for target in &mut self.targets {
            if let Some(part) = &target.part
                && let Some(holders) = part.last_holders()
            {
                target.holders = holders.into();
                target.has_other_holders = !part.holders().is_empty();
            }
        }
    }

    pub fn deadlock(&self, kernel: &Kernel) -> Option<Deadlock> {
        let mut search = Search::new(self);
        if self.has_pending_events {
            search.rule_out_the_hopeful();
        }
        let cycle = search.cycle()?;
        let cycle: Vec<_> = (cycle.into_iter())
            .map(|(process, wait)| (&self.processes[process], &self.processes[process].waits[wait]))
            .collect();
        let part = |wait: &Edge| self.targets[wait.target].name.as_deref();
        let step = |(place, &(process, wait)): (usize, &(&Waiting, &Edge))| {
            let (_, before) = cycle[(place + cycle.len() - 1) % cycle.len()];
            let holds = part(before).map(|name| format!("holds {name} and ")).unwrap_or_default();
            let text = format!("{} {holds}{}", process.name, wait.text);
            (text, kernel.users_place(wait.location.into(), part(wait)))
        };
        Some(Deadlock {
            time: cycle.iter().map(|(process, _)| process.since).max()?,
            calendar: kernel.calendar.get(),
            repeat: kernel.settings.repeat_flags(),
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
    fn rule_out_the_hopeful(&mut self) {
        let mut reverse = vec![Vec::new(); self.edges.len()];
        for (from, edges) in self.edges.iter().enumerate() {
            edges.iter().for_each(|&to| reverse[to].push(from));
        }
        let mut hopeful: Vec<_> =
            (0..self.edges.len()).filter(|&it| self.edges[it].is_empty()).collect();
        while let Some(node) = hopeful.pop() {
            if !std::mem::replace(&mut self.ruled_out[node], true) {
                hopeful.append(&mut reverse[node]);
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
