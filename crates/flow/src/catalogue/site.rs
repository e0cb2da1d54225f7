//! Building: a walk over a blueprint that hands each checked value to the builder that wants it.

use holdup::Time;
use holdup::variate::{Arrivals, Variate};
use holdup_support::quote::quoted;

use super::SECTIONS;
use crate::file::blueprint::{self, Blueprint, Setting, Thing, Value, setting};
use crate::script::Scope;
use crate::vehicles::Heading;
use crate::world::{Harmonic, Span};
use crate::{Amount, Formula, Link, Network, Order, Phase, Place, Route, When};

/// The network being built, and the means to turn values into its builders' arguments.
pub(crate) struct Site<'a> {
    /// None while a file is being checked.
    network: Option<Network>,
    blueprint: &'a Blueprint,
}

/// Makes a blueprint's network in the running simulation.
pub(crate) fn build(blueprint: &Blueprint) {
    if let Some(calendar) = blueprint.run.calendar {
        calendar.install();
    }
    let network = blueprint.run.item_limit.into_iter().fold(Network::new(), Network::limit);
    let site = Site { network: Some(network), blueprint };
    for section in SECTIONS {
        for thing in blueprint.things.iter().filter(|it| it.section.name == section.name) {
            holdup::extend::declare(&thing.name, &thing.origin.0, thing.origin.1);
            (thing.kind.make)(&site, thing);
        }
    }
    let place = |index: usize| site.network().node(&blueprint.things[index].name);
    for link in &blueprint.links {
        let made = place(link.from).to(&place(link.to));
        link.settings.iter().fold(made, |made, given| site.shape(made, given));
    }
    for trigger in &blueprint.triggers {
        let chance = setting(&trigger.settings, "probability").map_or(1.0, |it| site.number(it));
        place(trigger.from).triggers(&place(trigger.to), chance);
    }
}

/// The reader gave each key a value of its form, so this is a fault in the catalogue.
fn mismatch(value: &Value) -> ! {
    unreachable!("the catalogue hands {value:?} to a method that takes another form")
}

impl<'a> Site<'a> {
    /// A site with no simulation, for builders that take no expressions.
    pub fn for_checks(blueprint: &'a Blueprint) -> Site<'a> {
        Site { network: None, blueprint }
    }

    pub fn network(&self) -> &Network {
        self.network.as_ref().expect("a builder that is checked takes no expression")
    }

    /// Objects unless the key that is called after a kind of node names one of that kind.
    pub fn names_a(&self, thing: &Thing, kind: &str) -> Result<(), String> {
        let Some(&Value::Thing(index)) = setting(&thing.settings, kind) else { return Ok(()) };
        let (name, found) =
            (quoted(&self.blueprint.things[index].name), self.blueprint.things[index].kind.name);
        if found == kind {
            return Ok(());
        }
        Err(format!("{name} is of the kind `{found}`; name a node of the kind `{kind}`"))
    }

    /// Gives what the network has made of a thing the keys that its section shares.
    pub fn finish<T>(&self, thing: &Thing, made: T, dress: impl Fn(&Self, T, &Setting) -> T) {
        thing.common.iter().fold(made, |made, given| dress(self, made, given));
    }

    pub fn dress(&self, place: Place, given: &Setting) -> Place {
        match &given.value {
            Value::Point(x, y) => return place.at(*x, *y),
            Value::Point3(x, y, z) => return place.at3(*x, *y, *z),
            icon @ (Value::Text(_) | Value::Image(..)) => return place.icon(self.icon(icon)),
            Value::Choice("probability") => place.route(Route::Probability),
            Value::Choice("condition") => place.route(Route::Condition),
            Value::Choice("shortest_line") => place.route(Route::ShortestLine),
            Value::Choice("in_turn") => place.route(Route::InTurn),
            other => mismatch(other),
        };
        place
    }

    fn shape(&self, link: Link, given: &Setting) -> Link {
        match (given.key.name, &given.value) {
            ("exit", Value::Text(exit)) => link.exit(exit),
            ("probability", value) => link.probability(self.number(value)),
            ("when", value) => link.when(self.condition(value)),
            ("via", value) => link.via(self.points(value)),
            ("curved", Value::Flag(true)) => link.curved(),
            ("curved", Value::Flag(false)) => link,
            (_, other) => mismatch(other),
        }
    }

    fn scope(&self, formula: &blueprint::Formula) -> Scope {
        let scope = Scope::new(self.network(), &formula.stream);
        let scope = scope.within(&formula.within).origin(&formula.origin);
        let scope = self.blueprint.run.unit.iter().fold(scope, |it, unit| it.unit(unit.seconds()));
        formula.inputs.iter().fold(scope, |it, input| it.with(&input.name, input.value.clone()))
    }

    fn list<'v>(&self, value: &'v Value) -> impl Iterator<Item = &'v Value> + use<'v> {
        let Value::List(items) = value else { mismatch(value) };
        items.iter()
    }

    fn field<'v>(&self, table: &'v Value, key: &str) -> Option<&'v Value> {
        let Value::Table(settings) = table else { mismatch(table) };
        setting(settings, key)
    }

    fn required<'v>(&self, table: &'v Value, key: &str) -> &'v Value {
        self.field(table, key).unwrap_or_else(|| mismatch(table))
    }

    pub fn flag(&self, value: &Value) -> bool {
        matches!(value, Value::Flag(true))
    }

    pub fn number(&self, value: &Value) -> f64 {
        value.number().unwrap_or_else(|| mismatch(value))
    }

    pub fn count(&self, value: &Value) -> usize {
        self.number(value) as usize
    }

    pub fn name(&self, value: &Value) -> &'a str {
        let Value::Thing(index) = value else { mismatch(value) };
        &self.blueprint.things[*index].name
    }

    pub fn names(&self, value: &Value) -> Vec<&'a str> {
        self.list(value).map(|it| self.name(it)).collect()
    }

    pub fn chosen(&self, value: &Value) -> Vec<Formula> {
        self.list(value).map(|it| self.formula(it)).collect()
    }

    pub fn text<'v>(&self, value: &'v Value) -> &'v str {
        value.text().unwrap_or_else(|| mismatch(value))
    }

    pub fn icon<'v>(&self, value: &'v Value) -> &'v [u8] {
        if let Value::Image(_, bytes) = value { bytes } else { self.text(value).as_bytes() }
    }

    pub fn position(&self, value: &Value) -> (f64, f64, Option<f64>) {
        match *value {
            Value::Point(x, y) => (x, y, None),
            Value::Point3(x, y, z) => (x, y, Some(z)),
            _ => mismatch(value),
        }
    }

    pub fn variate(&self, value: &Value) -> Variate {
        let Value::Variate(variate) = value else { mismatch(value) };
        variate.clone()
    }

    pub fn span(&self, value: &Value) -> Span {
        match value {
            Value::Variate(variate) => variate.clone().into(),
            number => self.number(number).into(),
        }
    }

    pub fn readings(&self, value: &Value) -> Vec<(f64, f64)> {
        let Value::Readings(points) = value else { mismatch(value) };
        points.to_vec()
    }

    pub fn harmonics(&self, value: &Value) -> Vec<Harmonic> {
        let harmonic = |table| {
            let number = |key| self.number(self.required(table, key));
            let peak = self.field(table, "peak").map_or(0.0, |it| self.number(it));
            Harmonic::new(number("amplitude"), number("period")).peak(peak)
        };
        self.list(value).map(harmonic).collect()
    }

    pub fn heading(&self, value: &Value) -> Heading {
        match value {
            Value::Choice("inbound") => Heading::Inbound,
            Value::Choice("outbound") => Heading::Outbound,
            other => mismatch(other),
        }
    }

    pub fn amount(&self, value: &Value) -> Amount {
        match value {
            Value::Variate(variate) => variate.clone().into(),
            Value::Formula(formula) => self.scope(formula).amount_of(&formula.expression),
            number => self.number(number).into(),
        }
    }

    pub fn condition(&self, value: &Value) -> When {
        let Value::Formula(formula) = value else { mismatch(value) };
        self.scope(formula).condition_of(&formula.expression)
    }

    pub fn formula(&self, value: &Value) -> Formula {
        match value {
            Value::Flag(flag) => (*flag).into(),
            Value::Text(text) => text.as_str().into(),
            Value::Thing(_) => self.name(value).into(),
            Value::Variate(variate) => variate.clone().into(),
            Value::Formula(formula) => self.scope(formula).value_of(&formula.expression),
            number => self.number(number).into(),
        }
    }

    pub fn formulas<'v>(&self, value: &'v Value) -> Vec<(&'v str, Formula)> {
        let Value::Map(entries) = value else { mismatch(value) };
        entries.iter().map(|(name, value)| (name.as_str(), self.formula(value))).collect()
    }

    pub fn rates(&self, value: &Value) -> Arrivals {
        let Value::Arrivals(rates) = value else { mismatch(value) };
        rates.clone()
    }

    pub fn times(&self, value: &Value) -> Vec<Time> {
        let Value::Times(times) = value else { mismatch(value) };
        times.iter().map(|time| Time::from(*time)).collect()
    }

    pub fn points(&self, value: &Value) -> Vec<(f64, f64)> {
        let point = |it: &Value| if let Value::Point(x, y) = it { (*x, *y) } else { mismatch(it) };
        self.list(value).map(point).collect()
    }

    pub fn order(&self, value: &Value) -> Order {
        match value {
            Value::Choice("fifo") => Order::Fifo,
            Value::Choice("lifo") => Order::Lifo,
            Value::Choice("priority") => Order::Priority,
            other => mismatch(other),
        }
    }

    pub fn shifts(&self, value: &Value) -> Vec<(f64, usize)> {
        let shift = |it| {
            (self.number(self.required(it, "from")), self.count(self.required(it, "capacity")))
        };
        self.list(value).map(shift).collect()
    }

    pub fn phases(&self, value: &Value) -> Vec<Phase> {
        let phase = |table| {
            let mut phase = Phase::new(self.amount(self.required(table, "duration")));
            if let Some(name) = self.field(table, "name").and_then(Value::text) {
                phase = phase.name(name);
            }
            if let Some(open) = self.field(table, "open") {
                phase = phase.open(self.names(open));
            }
            phase
        };
        self.list(value).map(phase).collect()
    }
}
