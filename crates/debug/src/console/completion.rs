//! What could come next in a half-typed command.

use std::collections::BTreeSet;

use super::Console;
use super::command::{BREAK_KINDS, Entry, split};

const MOST_OFFERED: usize = 200;

impl Console {
    /// The ways to finish a line: the byte at which they start, and the first 200 in order.
    pub fn complete(&self, line: &str) -> (usize, Vec<String>) {
        let commands = || Entry::all().map(|it| it.name.to_owned()).collect();
        let line_start = line.trim_start();
        let (typed, words): (&str, Vec<String>) = match line_start.split_once(' ') {
            None => (line_start, commands()),
            Some((word, rest)) => {
                let rest = rest.trim_start();
                let after_kind = rest.split_once(' ').map(|it| it.1.trim_start());
                match (Entry::find(word).map_or("", |it| it.name), split(rest).0, after_kind) {
                    ("help", ..) => (rest, commands()),
                    ("next" | "why", ..) => (rest, self.named(&["process"])),
                    ("ps", ..) => (rest, self.named(&["process", "entity"])),
                    ("inspect", ..) => {
                        (rest, self.debugger.names().into_iter().map(|it| it.0).collect())
                    }
                    ("stats", ..) => {
                        let all = self.debugger.statistics("*");
                        (rest, all.iter().map(|it| it.name().to_owned()).collect())
                    }
                    ("watch", ..) => (rest, self.watchable()),
                    ("break", kind @ ("process" | "entity"), Some(name)) => {
                        (name, self.named(&[kind]))
                    }
                    ("break", "state", Some(state)) => match state.rsplit_once(" in ") {
                        Some((_, entity)) => (entity, self.named(&["entity"])),
                        None => (state, self.states()),
                    },
                    ("break", ..) => {
                        let kinds = BREAK_KINDS.map(String::from).into();
                        (rest, [kinds, self.named(&["process", "entity"])].concat())
                    }
                    _ => (rest, Vec::new()),
                }
            }
        };
        let fitting: BTreeSet<_> = words.into_iter().filter(|it| it.starts_with(typed)).collect();
        // The last stays, so that what the offers have in common is true of those left out too.
        let last = fitting.last().filter(|_| fitting.len() >= MOST_OFFERED).cloned();
        (line.len() - typed.len(), fitting.into_iter().take(MOST_OFFERED - 1).chain(last).collect())
    }

    pub(super) fn named(&self, kinds: &[&str]) -> Vec<String> {
        let names = self.debugger.names().into_iter();
        names.filter(|it| kinds.contains(&it.1)).map(|it| it.0).collect()
    }

    /// The states that entities have been in.
    fn states(&self) -> Vec<String> {
        let all = self.debugger.statistics("*");
        let entities = all.iter().filter(|it| it.kind() == "entity");
        entities.flat_map(|it| it.figures().map(|figure| figure.0.to_owned())).collect()
    }

    /// Shown values, parts and the parts' lines.
    pub(super) fn watchable(&self) -> Vec<String> {
        self.debugger.sim().view(|view| {
            let mut names = Vec::new();
            for entity in view.entities() {
                names.extend(entity.shown().iter().map(|it| format!("{entity}.{}", it.0)));
            }
            for statistics in view.parts().iter().filter_map(|part| part.statistics()) {
                let name = statistics.name();
                let lines = statistics.figures().filter_map(|it| it.0.strip_suffix("max_line"));
                names.extend(lines.map(|prefix| format!("{name}.{prefix}line")));
                names.push(name.into());
            }
            names
        })
    }
}
