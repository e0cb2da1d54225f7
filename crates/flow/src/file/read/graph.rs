//! Checks of the network as a whole: routes, ways in and out, and whether a run can end.

use std::collections::BTreeMap;

use holdup_support::quote::quoted;
use holdup_support::spelling::{did_you_mean, same_word};

use super::model::Declared;
use super::table::entry;
use super::{Reader, Spot};
use crate::catalogue::{Kind, Role, Rule, Site};
use crate::file::blueprint::{Blueprint, Link, Thing, Value, setting};
use crate::vehicles::ring_closer;

/// How far from 1 probabilities may add up to.
const SLACK: f64 = 1e-6;

/// What is known of the blueprint's parts, so that one mistake does not bring on others.
pub(super) struct Survey<'a> {
    /// For each thing, whether it and its links were read without a mistake.
    pub is_sound: Vec<bool>,
    /// Whether every node and link is in the blueprint.
    pub is_whole: bool,
    /// Whether the node that each link leaves is known.
    pub has_all_starts: bool,
    pub links: Vec<&'a Declared>,
    pub triggers: Vec<&'a Declared>,
}

impl Survey<'_> {
    pub fn new(things: usize, is_whole: bool) -> Self {
        let has_all_starts = is_whole;
        Survey {
            is_sound: vec![true; things],
            is_whole,
            has_all_starts,
            links: Vec::new(),
            triggers: Vec::new(),
        }
    }
}

type Things<'a> = &'a [(Declared, &'static Kind)];

impl Reader {
    pub(super) fn check_network(&mut self, declared: Things<'_>, survey: &Survey<'_>) {
        let mut blueprint = std::mem::take(&mut self.blueprint);
        let mut leaving = vec![Vec::new(); declared.len()];
        for (index, link) in blueprint.links.iter_mut().enumerate() {
            leaving[link.from].push(index);
            self.check_link(link, &blueprint.things, survey.links[index]);
        }
        for (trigger, declared) in blueprint.triggers.iter().zip(&survey.triggers) {
            for (key, end) in [("from", trigger.from), ("to", trigger.to)] {
                let Thing { name, kind, .. } = &blueprint.things[end];
                if kind.role == Role::Aside {
                    let message =
                        format!("{} is a {}, which has no items", quoted(name), kind.name);
                    self.error(
                        declared.spot_of(key),
                        message,
                        "name a node that items pass through",
                    );
                }
            }
        }
        for (index, thing) in blueprint.things.iter().enumerate() {
            if survey.is_sound[index] {
                let links =
                    leaving[index].iter().map(|it| (&blueprint.links[*it], survey.links[*it]));
                let links: Vec<_> = links.collect();
                let next: Vec<_> = links
                    .iter()
                    .filter(|it| exit(it.0).is_none())
                    .map(|it| &blueprint.things[it.0.to])
                    .collect();
                let errors = self.errors;
                self.check_rules(thing, &next, &declared[index].0);
                if self.errors == errors
                    && let Err(problem) = (thing.kind.check)(&Site::for_checks(&blueprint), thing)
                {
                    let subject = format!("in {}, ", quoted(&thing.name));
                    self.refuse(declared[index].0.spot(), &subject, &problem, "change those keys");
                }
                self.check_routes(thing, &links, &declared[index].0);
                if next.is_empty()
                    && matches!(thing.kind.role, Role::Start | Role::Step)
                    && survey.has_all_starts
                {
                    let message = format!("items have no way out of {}", quoted(&thing.name));
                    self.error(
                        declared[index].0.spot(),
                        message,
                        "add a link from it, to a sink if they are done",
                    );
                }
            }
        }
        self.check_railway(&blueprint.things, declared);
        if survey.is_whole {
            self.check_flow(&blueprint, declared, survey);
        }
        self.blueprint = blueprint;
    }

    fn check_link(&mut self, link: &mut Link, things: &[Thing], declared: &Declared) {
        let (from, to) = (&things[link.from], &things[link.to]);
        let is = |thing: &Thing| format!("{} is a {}", quoted(&thing.name), thing.kind.name);
        if from.kind.role == Role::End {
            let message = format!("{}, which items do not leave", is(from));
            let advice =
                "start the link elsewhere, or let [[triggers]] set off new items from here";
            self.error(declared.spot_of("from"), message, advice);
        }
        if to.kind.role == Role::Start {
            let message = format!("{}, which takes no items", is(to));
            self.error(declared.spot_of("to"), message, "lead the link to the node after it");
        }
        let given = link.settings.iter_mut().find(|it| it.key.name == "exit");
        let Some(Value::Text(exit)) = given.map(|it| &mut it.value) else { return };
        match from.kind.exits.iter().find(|it| same_word(exit, it)) {
            Some(known) => *exit = (*known).into(),
            None => {
                let message = format!("{}, which has no exit {}", is(from), quoted(exit));
                self.error(
                    declared.spot_of("exit"),
                    message,
                    did_you_mean(exit, from.kind.exits.iter().copied()),
                );
            }
        }
    }

    fn check_rules(&mut self, thing: &Thing, next: &[&Thing], declared: &Declared) {
        let has = |key: &str| setting(&thing.settings, key).is_some();
        let number = |key: &str| setting(&thing.settings, key)?.number();
        for rule in thing.kind.rules {
            let (key, message, advice) = match rule {
                Rule::AtMostOne(keys) => {
                    match keys.iter().filter(|it| has(it)).collect::<Vec<_>>()[..] {
                        [one, other, ..] => (
                            *other,
                            format!("`{other}` cannot go with `{one}`"),
                            format!("keep one of {}", keys.join(", ")),
                        ),
                        _ => continue,
                    }
                }
                Rule::AtLeastOne(keys) if !keys.iter().any(|it| has(it)) => (
                    keys[0],
                    format!("this {} needs `{}`", thing.kind.name, keys.join("` or `")),
                    "add one of them".into(),
                ),
                Rule::Positive(key) if number(key).is_some_and(|it| it <= 0.0) => {
                    (*key, format!("`{key}` cannot be 0"), "give a value above 0".into())
                }
                Rule::Needs(key, other) if has(key) && !has(other) => (
                    *other,
                    format!("`{key}` needs `{other}`"),
                    format!("add `{other}`, or take out `{key}`"),
                ),
                Rule::AtLeastOne(_) | Rule::Positive(_) | Rule::Needs(..) => continue,
                Rule::Check(check) => match check(thing, next) {
                    Some([key, message, advice]) => (key, message.into(), advice.into()),
                    None => continue,
                },
            };
            let (spot, missing) = (declared.spot_of(key), Some(key).filter(|it| !has(it)));
            self.report(spot, missing, spot.mistake(message, advice));
        }
    }

    fn check_routes(&mut self, thing: &Thing, links: &[(&Link, &Declared)], declared: &Declared) {
        let name = quoted(&thing.name);
        let mut exits = BTreeMap::<_, Vec<_>>::new();
        links.iter().for_each(|link| exits.entry(exit(link.0)).or_default().push(*link));
        for links in exits.values() {
            let with = |key, wanted: bool| {
                links.iter().filter(move |it| setting(&it.0.settings, key).is_some() == wanted)
            };
            let usual =
                if with("when", true).next().is_some() { "condition" } else { "probability" };
            let route = setting(&thing.common, "route").and_then(Value::text).unwrap_or(usual);
            for (key, needed) in [("probability", "probability"), ("when", "condition")] {
                if let (Some(link), true) = (with(key, true).next(), route != needed) {
                    let message =
                        format!("{name} routes by `{route}`, so `{key}` would do nothing");
                    let advice = "route in one way here, and in the other at a node that follows";
                    self.error(link.1.spot_of(key), message, advice);
                }
            }
            if let ("condition", Some(link)) = (route, with("when", false).nth(1)) {
                let message = format!("an earlier link from {name} already takes all other items");
                self.error(link.1.spot(), message, "give this link a `when`");
            }
            let chances =
                links.iter().filter_map(|it| setting(&it.0.settings, "probability")?.number());
            let (sum, has_rest) =
                (chances.sum::<f64>(), with("probability", false).next().is_some());
            if route == "probability" && (sum > 1.0 + SLACK || sum < 1.0 - SLACK && !has_rest) {
                let spot = with("probability", true)
                    .next_back()
                    .map_or(declared.spot(), |it| it.1.spot_of("probability"));
                let sum = (sum * 1e9).round() / 1e9;
                let message =
                    format!("the probabilities of the links from {name} add up to {sum}, not 1");
                let advice = "change them, or leave one link without so that it takes what is left";
                self.error(spot, message, advice);
            }
        }
    }

    fn check_railway(&mut self, things: &[Thing], declared: Things<'_>) {
        let between_junctions = things.iter().enumerate().filter_map(|(index, track)| {
            let junction = |key| match setting(&track.settings, key)? {
                &Value::Thing(end) if things.get(end)?.kind.name == "junction" => Some(end),
                _ => None,
            };
            Some((index, [junction("from")?, junction("to")?])).filter(|it| it.1[0] != it.1[1])
        });
        if let Some(index) = ring_closer(things.len(), between_junctions) {
            let name = quoted(&things[index].name);
            let message = format!("{name} closes a ring with no yard, where trains could deadlock");
            self.error(declared[index].0.spot(), message, "make one of its junctions a yard");
        }
    }

    fn check_flow(&mut self, blueprint: &Blueprint, declared: Things<'_>, survey: &Survey<'_>) {
        let Blueprint { things, links, triggers, run, .. } = blueprint;
        let role = |index: usize| things[index].kind.role;
        let forwards = links.iter().chain(triggers).map(|it| (it.from, it.to));
        let starts = |it: usize| {
            (things[it].kind.starts_alone)(&things[it])
                || role(it) == Role::Start && !survey.is_sound[it]
        };
        let is_reached = reach(things.len(), forwards, starts);
        let backwards = links.iter().map(|it| (it.to, it.from));
        let leads_out = reach(things.len(), backwards, |it| role(it) == Role::End);
        let mut endless = None;
        for (index, (thing, (declared, _))) in things.iter().zip(declared).enumerate() {
            let name = quoted(&thing.name);
            if !is_reached[index] && role(index) != Role::Aside {
                let (message, advice) = match role(index) {
                    Role::Start => (
                        format!("{name} makes no items"),
                        "say when items arrive here, as with `every`, or add a trigger",
                    ),
                    _ => (
                        format!("no item can reach {name}"),
                        "add a link to it from a node that items do reach, or take it out",
                    ),
                };
                self.warn(declared.spot(), message, advice);
            } else if survey.is_sound[index] && (thing.kind.is_endless)(thing) {
                endless.get_or_insert((declared, format!("{name} never stops")));
            } else if role(index) == Role::Step && !leads_out[index] && self.errors == 0 {
                endless
                    .get_or_insert((declared, format!("items go round through {name} for ever")));
            }
        }
        let top = self.sources.top.clone();
        let table = entry(&top.entries, "run");
        let has_until = run.until.is_some() || self.errors > 0 && table.is_some();
        if let (Some((declared, why)), false) = (endless, has_until) {
            let advice = "give `until` under [run], or run it with --until";
            self.warn(declared.spot(), format_args!("the model may never end, as {why}"), advice);
        }
        if things.is_empty() && self.errors == 0 {
            let advice = "add one, starting with a line such as [nodes.door]";
            self.warn(Spot(&top, &(0..0)), "the model has no nodes", advice);
        }
    }
}

fn exit(link: &Link) -> Option<&str> {
    setting(&link.settings, "exit")?.text()
}

/// For each node, whether the edges lead to it from a start.
fn reach(
    nodes: usize,
    edges: impl Iterator<Item = (usize, usize)>,
    is_start: impl Fn(usize) -> bool,
) -> Vec<bool> {
    let mut next = vec![Vec::new(); nodes];
    edges.for_each(|(from, to)| next[from].push(to));
    let mut is_reached = vec![false; nodes];
    let mut pending: Vec<_> = (0..nodes).filter(|it| is_start(*it)).collect();
    while let Some(node) = pending.pop() {
        is_reached[node] = true;
        pending.append(&mut next[node]);
    }
    is_reached
}
