//! A process is named after its function and a count, as in `customer#17`.
//!
//! Spawning only counts; the text is put together when someone asks.

use std::any::TypeId;
use std::collections::BTreeMap;
use std::fmt;

use super::ProcessId;
use crate::core::Core;

#[derive(Default)]
pub(super) struct Functions {
    last: Option<(TypeId, u16)>,
    by_type: BTreeMap<TypeId, u16>,
    /// Each distinct name, and how many processes have borne it. Bodies of several types, such as
    /// the async blocks of one function, may share one.
    names: Vec<(String, u32)>,
}

impl Functions {
    /// The function and number of the next process whose body has this type.
    #[inline(always)]
    pub fn next(&mut self, body: TypeId, type_name: &str) -> (u16, u32) {
        let function = match self.last {
            Some((last, function)) if last == body => function,
            _ => self.look_up(body, type_name),
        };
        let count = &mut self.names[usize::from(function)].1;
        (function, std::mem::replace(count, count.wrapping_add(1)))
    }

    #[inline(never)]
    fn look_up(&mut self, body: TypeId, type_name: &str) -> u16 {
        let function = *self.by_type.entry(body).or_insert_with(|| {
            let name = short_name(type_name);
            let known = self.names.iter().position(|(known, _)| *known == name);
            let index = known.unwrap_or_else(|| {
                self.names.push((name, 0));
                self.names.len() - 1
            });
            u16::try_from(index).expect("more than 65,536 functions were spawned")
        });
        self.last = Some((body, function));
        function
    }
}

impl Core {
    pub(crate) fn name_of(&self, process: ProcessId) -> String {
        let mut name = String::new();
        let _cannot_fail = self.write_name(process, &mut name);
        name
    }

    pub(super) fn write_name(&self, process: ProcessId, out: &mut impl fmt::Write) -> fmt::Result {
        let extras = self.processes.extras.borrow().get(&process.slot).cloned();
        if let Some(extras) = extras.filter(|_| self.process_id(process.slot) == process)
            && let Some(given) = &*extras.name.borrow()
        {
            let prefix = &*self.region.prefix;
            return write!(out, "{prefix}{}", given.strip_prefix(prefix).unwrap_or(given));
        }
        out.write_str(&self.region.prefix)?;
        out.write_str(&self.processes.functions.borrow().names[usize::from(process.function)].0)?;
        write!(out, "#{}", process.number)
    }

    pub(crate) fn function_of(&self, process: ProcessId) -> String {
        self.processes.functions.borrow().names[usize::from(process.function)].0.clone()
    }
}

/// The function in a future's type name: `customer`, or `Sender::body` for a method.
fn short_name(type_name: &str) -> String {
    // `<app::Sender as app::Trait>::body` is named after the type.
    let path = match type_name.strip_prefix('<').and_then(|rest| rest.split_once(" as ")) {
        Some((own_type, rest)) => {
            without_generics(own_type) + &without_generics(&format!("<{rest}"))
        }
        None => without_generics(type_name),
    };
    let mut segments = path.rsplit("::").filter(|name| !name.is_empty() && !name.starts_with('{'));
    match (segments.next(), segments.next()) {
        (Some(method), Some(own_type)) if own_type.starts_with(char::is_uppercase) => {
            format!("{own_type}::{method}")
        }
        // A boxed `dyn Future` has lost the name of its function.
        (Some("Pin") | None, _) => "process".to_owned(),
        (Some(function), _) => function.to_owned(),
    }
}

fn without_generics(path: &str) -> String {
    let mut depth = 0;
    let outside = |&character: &char| {
        let before = depth;
        depth += i32::from(character == '<') - i32::from(character == '>');
        before == 0 && depth == 0
    };
    path.replace("->", "").chars().filter(outside).collect()
}

#[test]
fn names_are_cut_down_to_the_function() {
    for (full, short) in [
        ("bank::customer::{{closure}}", "customer"),
        ("bank::model::{{closure}}::{{closure}}", "model"),
        ("app::Sender::body::{{closure}}", "Sender::body"),
        ("app::Cache<alloc::vec::Vec<u8>>::body::{{closure}}", "Cache::body"),
        ("app::serve<fn(u8) -> app::Reply>::{{closure}}", "serve"),
        ("<app::Disk<u8> as app::Device<u8>>::run::{{closure}}", "Disk::run"),
        ("core::pin::Pin<alloc::boxed::Box<dyn core::future::Future<Output = ()>>>", "process"),
    ] {
        assert_eq!(short_name(full), short);
    }
}
