//! A scenario as a file has it, and the comparison of a log with the one that it expects.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;
use serde_json::{Value, json};

#[derive(Deserialize)]
pub struct Scenario {
    pub name: String,
    /// They are spawned in this order at time 0.
    pub processes: Vec<Script>,
    /// Whether the order of lines matters between processes, as well as within each.
    #[serde(default)]
    ordered: bool,
    expect: Vec<Line>,
    #[serde(default)]
    pub resources: BTreeMap<String, ResourcePlan>,
    #[serde(default)]
    pub stores: BTreeMap<String, StorePlan>,
    #[serde(default)]
    pub containers: BTreeMap<String, ContainerPlan>,
}

#[derive(Deserialize)]
pub struct ResourcePlan {
    pub capacity: usize,
    pub order: Discipline,
    #[serde(default)]
    pub preemptive: bool,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Discipline {
    Fifo,
    Priority,
}

#[derive(Deserialize)]
pub struct StorePlan {
    pub capacity: usize,
}

#[derive(Deserialize)]
pub struct ContainerPlan {
    pub capacity: f64,
    pub initial: f64,
}

#[derive(Deserialize)]
pub struct Script {
    pub name: String,
    pub steps: Vec<Value>,
}

/// The time at which a step finished, its process and its result.
pub type Line = (f64, String, Value);

impl Scenario {
    /// Fails with the first step at which `log` is not what was expected.
    pub fn check(&self, log: &[Line]) -> Result<(), String> {
        if self.ordered {
            return self.compare(self.expect.iter().collect(), log.iter().collect());
        }
        let names: BTreeSet<_> = self.expect.iter().chain(log).map(|line| &line.1).collect();
        names.into_iter().try_for_each(|name| {
            let own = |line: &&Line| line.1 == *name;
            self.compare(self.expect.iter().filter(own).collect(), log.iter().filter(own).collect())
        })
    }

    fn compare(&self, expected: Vec<&Line>, actual: Vec<&Line>) -> Result<(), String> {
        let same = expected.iter().zip(&actual).take_while(|(a, b)| a == b).count();
        let (wanted, got) = (expected.get(same), actual.get(same));
        let Some((_, process, _)) = wanted.or(got) else { return Ok(()) };
        let done = actual[..same].iter().filter(|line| line.1 == *process).count();
        let script = self.processes.iter().find(|script| script.name == *process);
        let step = json!(script.and_then(|script| script.steps.get(done)));
        let describe = |line: Option<&&Line>| match line {
            Some((time, process, result)) => format!("{result} from {process} at {time}"),
            None => "nothing".to_owned(),
        };
        let (wanted, got) = (describe(wanted), describe(got));
        Err(format!("step {} of {process}, {step}: expected {wanted}, got {got}", done + 1))
    }
}
