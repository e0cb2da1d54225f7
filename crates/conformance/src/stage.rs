//! Builds a scenario's model and runs it.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use holdup::prelude::*;

use crate::scenario::{Line, Scenario, Script};
use crate::step::Step;

type Log = Rc<RefCell<Vec<Line>>>;

/// Everything that a step can name.
pub struct Stage {
    actors: BTreeMap<String, Actor>,
}

/// What one process has to itself.
#[derive(Clone)]
pub struct Actor {
    pub inbox: Inbox<i64>,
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

impl Stage {
    fn new(scenario: &Scenario) -> Result<Stage, String> {
        let mut actors = BTreeMap::new();
        for Script { name, .. } in &scenario.processes {
            let actor = Actor { inbox: Entity::new(name).inbox("in") };
            if actors.insert(name.clone(), actor).is_some() {
                return Err(format!("two processes are named {name}"));
            }
        }
        Ok(Stage { actors })
    }

    pub fn actor(&self, name: &str) -> Result<&Actor, String> {
        self.actors.get(name).ok_or_else(|| format!("no process is named {name}"))
    }

    /// Reads every step first, so that an unknown one fails even if it is never reached.
    fn start(&self, script: &Script, log: Log) -> Result<(), String> {
        let (name, actor) = (script.name.clone(), self.actor(&script.name)?.clone());
        let steps = (1..).zip(&script.steps).map(|(number, step)| {
            Step::read(step, self).map_err(|why| format!("step {number} of {name}, {step}: {why}"))
        });
        let steps = steps.collect::<Result<Vec<_>, _>>()?;
        let process = actor.inbox.entity().spawn(async move {
            for step in steps {
                let result = step.take(&actor).await;
                log.borrow_mut().push((now().as_f64(), name.clone(), result));
            }
        });
        process.named(&script.name);
        Ok(())
    }
}
