//! A model's text as the page shows it: tables of fields, and the mistakes in them. The file's own
//! tables come from its TOML, so that one with a mistake can still be seen and mended.

use std::path::Path;

use holdup_support::spelling::same_word;
use serde_json::{Value as Json, json};
use toml_edit::{DocumentMut, Item, TableLike};

use super::field::{self, spelling};
use super::reference::entries;
use crate::catalogue::{Key, LINKS, Shape, TOP, TRIGGERS};
use crate::file::blueprint::{Blueprint, Link, Setting, Value, setting};
use crate::file::{Mistake, ModelFile};

/// The most nodes and links of sub-models and scripts that are shown.
const MOST_FIXED: usize = 2000;
/// The longest of their lists that is spelt out.
const MOST_LISTED: usize = 12;

pub(super) fn describe(path: &Path, text: &str) -> Json {
    let (blueprint, mistakes) = ModelFile::draft(path, text);
    let document = text.parse::<DocumentMut>().ok();
    let mut tables = document.as_ref().map(own_tables).unwrap_or_default();
    let mut fixed = fixed_tables(&blueprint);
    tables.extend(fixed.by_ref().take(MOST_FIXED));
    // The board itself says what to do with an empty model.
    let mistakes = mistakes.iter().filter(|it| !(it.is_warning && blueprint.things.is_empty()));
    json!({
        "readable": document.is_some(), "tables": tables, "leftOut": fixed.count(),
        "mistakes": mistakes.map(|it| mistake(it, path)).collect::<Json>(),
    })
}

fn own_tables(document: &DocumentMut) -> Vec<Json> {
    let mut top = document.as_table().clone();
    top.retain(|word, _| field::section(word).is_none());
    let mut tables = vec![table(json!([]), &top, TOP)];
    for (word, item) in document.iter() {
        let Some(section) = field::section(word) else { continue };
        if let Shape::Table | Shape::Values = section.shape {
            let own = item.as_table_like();
            tables.extend(own.map(|it| table(json!([section.name]), it, section.keys)));
            continue;
        }
        for (number, (name, entry)) in entries(item).into_iter().enumerate() {
            let path = json!([section.name, name.map_or(Json::from(number), Json::from)]);
            tables.extend(entry.map(|it| table(path, it, &field::keys(section, it))));
        }
    }
    tables
}

fn table(path: Json, table: &dyn TableLike, keys: &[Key]) -> Json {
    let kind = spelling(table, "kind");
    let shown = |(word, item): (&str, &Item)| {
        let key = field::find(keys, word);
        let word = if word == kind && !keys.is_empty() { "kind" } else { word };
        json!([key.map_or(word, |it| it.name), field::show(item, key.map(|it| it.form))])
    };
    let get = |keyword| table.get(&spelling(table, keyword));
    let via = (0..).map_while(|it| get("via")?.get(it)).filter_map(point);
    json!({
        "path": path, "fields": table.iter().map(shown).collect::<Json>(), "fixed": false,
        "at": get("at").and_then(point), "via": via.collect::<Vec<_>>(),
    })
}

fn point(item: &Item) -> Option<[f64; 2]> {
    let number = |index: usize| {
        let item = item.get(index)?;
        item.as_float().or(item.as_integer().map(|it| it as f64)).filter(|it| it.is_finite())
    };
    Some([number(0)?, number(1)?])
}

/// What sub-models and scripts make.
fn fixed_tables(blueprint: &Blueprint) -> impl Iterator<Item = Json> {
    let things = blueprint.things.iter().filter(|it| !it.is_own).map(|thing| {
        let path = json!([thing.section.name, thing.name]);
        let settings = [&thing.settings[..], &thing.common].concat();
        fixed(blueprint, path, &[("kind", thing.kind.name)], &settings)
    });
    let rows = move |section: &'static str, links: &'_ [Link], number: usize| {
        let Link { from, to, settings, own, .. } = &links[number];
        let ends =
            [("from", from), ("to", to)].map(|(key, it)| (key, &*blueprint.things[*it].name));
        // Numbered below zero, so that no edit can take one for the file's own.
        let path = json!([section, -1 - number as i64]);
        own.is_none().then(|| fixed(blueprint, path, &ends, settings))
    };
    let lists = [(LINKS.name, &blueprint.links), (TRIGGERS.name, &blueprint.triggers)];
    things.chain(lists.into_iter().flat_map(move |(section, links)| {
        (0..links.len()).filter_map(move |number| rows(section, links, number))
    }))
}

fn fixed(blueprint: &Blueprint, path: Json, first: &[(&str, &str)], settings: &[Setting]) -> Json {
    let point = |value: &Value| match value {
        Value::Point(x, y) | Value::Point3(x, y, _) => Some([*x, *y]),
        _ => None,
    };
    let via = match setting(settings, "via") {
        Some(Value::List(points)) => points.iter().filter_map(point).collect(),
        _ => Vec::new(),
    };
    let rest = settings.iter().map(|it| json!([it.key.name, words(blueprint, &it.value)]));
    let fields: Json = first.iter().map(|it| json!(it)).chain(rest).collect();
    let at = setting(settings, "at").and_then(point);
    json!({ "path": path, "fields": fields, "fixed": true, "at": at, "via": via })
}

/// A checked value, briefly.
fn words(blueprint: &Blueprint, value: &Value) -> String {
    match value {
        Value::Flag(it) => it.to_string(),
        Value::Integer(it) => it.to_string(),
        Value::Number(it) => it.to_string(),
        Value::Text(it) => it.clone(),
        Value::Choice(it) => (*it).into(),
        Value::Variate(it) => it.to_string(),
        Value::Formula(it) => it.expression.to_string().trim().into(),
        Value::Thing(it) => blueprint.things[*it].name.clone(),
        Value::Point(x, y) => format!("[{x}, {y}]"),
        Value::Point3(x, y, z) => format!("[{x}, {y}, {z}]"),
        Value::List(items) if items.len() <= MOST_LISTED => {
            let items: Vec<_> = items.iter().map(|it| words(blueprint, it)).collect();
            format!("[{}]", items.join(", "))
        }
        _ => "…".into(),
    }
}

fn mistake(mistake: &Mistake, own: &Path) -> Json {
    let file = mistake.file.file_name().unwrap_or_default().to_string_lossy();
    let is_own = mistake.file == own;
    let place = match (is_own, mistake.line) {
        (_, 0) => file.into(),
        (true, line) => format!("line {line}"),
        (false, line) => format!("{file}, line {line}"),
    };
    json!({
        "path": if is_own { path(&mistake.keys) } else { Vec::new() }, "place": place,
        "message": mistake.message, "suggestion": mistake.suggestion, "warning": mistake.is_warning,
    })
}

/// A mistake's keys, with keywords as the catalogue spells them.
fn path(keys: &[String]) -> Vec<Json> {
    let mut path: Vec<Json> = keys.iter().map(|it| it.as_str().into()).collect();
    let Some(section) = keys.first().and_then(|it| field::section(it)) else { return path };
    path[0] = section.name.into();
    if let (Shape::List, Some(Ok(number))) =
        (section.shape, keys.get(1).map(|it| it.parse::<u64>()))
    {
        path[1] = number.into();
    }
    let depth = if section.shape == Shape::Table { 1 } else { 2 };
    let mut known = section.keys.iter().chain(section.kinds.iter().flat_map(|it| it.keys));
    if let Some(key) = keys.get(depth).and_then(|word| known.find(|it| same_word(word, it.name))) {
        path[depth] = key.name.into();
    }
    path
}
