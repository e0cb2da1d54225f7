//! Builds a scenario's model and runs it.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use holdup::prelude::*;

use crate::scenario::{Discipline, Line, Scenario, Script};
use crate::step::Step;

type Log = Rc<RefCell<Vec<Line>>>;

/// Everything that a step can name.
pub struct Stage {
    actors: BTreeMap<String, Actor>,
    resources: BTreeMap<String, (Resource, Discipline)>,
    stores: BTreeMap<String, Store<i64>>,
    containers: BTreeMap<String, Container>,
}

/// What one process has to itself.
#[derive(Clone)]
pub struct Actor {
    pub inbox: Inbox<i64>,
    /// Set when it is spawned, which is before any step is taken.
    pub process: Rc<OnceCell<ProcessId>>,
}

/// Runs the scenario until no events are left, and gives its log.
pub fn play(scenario: &Scenario) -> Result<Vec<Line>, String> {
    let log = Log::default();
    let mut sim = Sim::new(|| {
        let stage = Stage::new(scenario)?;
        scenario.processes.iter().try_for_each(|script| stage.start(script, log.clone()))
    });
    sim.run().map_err(|error| error.message().to_owned())?;
    Ok(log.take())
}

impl Actor {
    pub fn id(&self) -> ProcessId {
        *self.process.get().expect("every process is spawned before any runs")
    }
}

impl Stage {
    fn new(scenario: &Scenario) -> Result<Stage, String> {
        let mut actors = BTreeMap::new();
        for Script { name, .. } in &scenario.processes {
            let actor = Actor { inbox: Entity::new(name).inbox("in"), process: Rc::default() };
            if actors.insert(name.clone(), actor).is_some() {
                return Err(format!("two processes are named {name}"));
            }
        }
        let resources = build(&scenario.resources, |name, plan| {
            let resource = Resource::new(name, plan.capacity);
            (if plan.preemptive { resource.preemptive() } else { resource }, plan.order)
        });
        let stores = build(&scenario.stores, |name, plan| Store::new(name).capacity(plan.capacity));
        let containers = build(&scenario.containers, |name, plan| {
            Container::new(name).capacity(plan.capacity).initial(plan.initial)
        });
        Ok(Stage { actors, resources, stores, containers })
    }

    pub fn actor(&self, name: &str) -> Result<Actor, String> {
        find(&self.actors, "process", name)
    }

    /// The resource, and the priority to ask it with: a resource always honours priorities.
    pub fn resource(&self, name: &str, priority: i32) -> Result<(Resource, i32), String> {
        let (resource, order) = find(&self.resources, "resource", name)?;
        Ok((resource, if order == Discipline::Fifo { 0 } else { priority }))
    }

    pub fn store(&self, name: &str) -> Result<Store<i64>, String> {
        find(&self.stores, "store", name)
    }

    pub fn container(&self, name: &str) -> Result<Container, String> {
        find(&self.containers, "container", name)
    }

    /// Reads every step first, so that an unknown one fails even if it is never reached.
    fn start(&self, script: &Script, log: Log) -> Result<(), String> {
        let (name, actor) = (script.name.clone(), self.actor(&script.name)?);
        let steps = (1..).zip(&script.steps).map(|(number, step)| {
            Step::read(step, self).map_err(|why| format!("step {number} of {name}, {step}: {why}"))
        });
        let steps = steps.collect::<Result<Vec<_>, _>>()?;
        let id = actor.process.clone();
        let process = actor.inbox.entity().spawn(async move {
            let mut held = Vec::new();
            for step in steps {
                let result = interruptible(step.take(&actor, &mut held)).await;
                let result = result.unwrap_or_else(|_| "interrupted".into());
                log.borrow_mut().push((now().as_f64(), name.clone(), result));
            }
        });
        id.get_or_init(|| process.named(&script.name).id());
        Ok(())
    }
}

fn build<P, T>(plans: &BTreeMap<String, P>, make: impl Fn(&str, &P) -> T) -> BTreeMap<String, T> {
    plans.iter().map(|(name, plan)| (name.clone(), make(name, plan))).collect()
}

fn find<T: Clone>(things: &BTreeMap<String, T>, kind: &str, name: &str) -> Result<T, String> {
    things.get(name).cloned().ok_or_else(|| format!("no {kind} is named {name}"))
}
