//! A value as it is typed in a form, and as it stands in TOML. `5 min` needs no quotes in a form.

use holdup_support::spelling::same_word;
use toml_edit::{Item, TableLike, Value};

use crate::catalogue::{Form, Key, SECTIONS, Section};

/// The section that a word of a file means.
pub(super) fn section(word: &str) -> Option<&'static Section> {
    SECTIONS.iter().copied().find(|it| same_word(word, it.name))
}

/// How a table spells a keyword, if it has it.
pub(super) fn spelling(table: &dyn TableLike, keyword: &str) -> String {
    let mut keys = table.iter().map(|it| it.0);
    let found = keys.find(|it| !table.contains_key(keyword) && same_word(it, keyword));
    found.unwrap_or(keyword).into()
}

/// The keys that a table of this section may have, given its kind.
pub(super) fn keys(section: &Section, table: &dyn TableLike) -> Vec<Key> {
    let word = table.get(&spelling(table, "kind")).and_then(Item::as_str).unwrap_or_default();
    let kind = section.kinds.iter().find(|it| section.kinds.len() == 1 || same_word(word, it.name));
    [section.keys, kind.map_or(&[], |it| it.keys)].concat()
}

pub(super) fn find<'a>(keys: &'a [Key], word: &str) -> Option<&'a Key> {
    keys.iter().find(|it| same_word(word, it.name))
}

/// What is typed is a number, a list and so on if it reads as one and the key may take one.
pub(super) fn read(text: &str, form: Option<Form>) -> Value {
    let is_words = matches!(
        form,
        Some(
            Form::Text
                | Form::Reference(_)
                | Form::Chosen(_)
                | Form::Path
                | Form::Icon
                | Form::Condition
        )
    );
    let is_dated = matches!(form, Some(Form::Date | Form::Moment(_)));
    let text = if is_words && text.contains('\n') { text } else { text.trim() };
    let value =
        text.parse::<Value>().ok().filter(|it| !is_words && (is_dated || !it.is_datetime()));
    value.unwrap_or_else(|| text.into())
}

/// The text that [`read`] turns into this item.
pub(super) fn show(item: &Item, form: Option<Form>) -> String {
    match item.as_str() {
        Some(text) if !text.is_empty() && read(text, form).as_str() == Some(text) => text.into(),
        _ => item.clone().into_value().map(|it| on_one_line(&it)).unwrap_or_default(),
    }
}

fn on_one_line(value: &Value) -> String {
    match value {
        Value::Array(items) => {
            format!("[{}]", items.iter().map(on_one_line).collect::<Vec<_>>().join(", "))
        }
        Value::InlineTable(table) if table.is_empty() => "{}".into(),
        Value::InlineTable(table) => {
            let pair = |(key, it)| format!("{} = {}", toml_edit::Key::new(key), on_one_line(it));
            format!("{{ {} }}", table.iter().map(pair).collect::<Vec<_>>().join(", "))
        }
        _ => value.clone().decorated("", "").to_string(),
    }
}

/// Gives an item a new value, part by part, so that its layout and its comments stay.
pub(super) fn assign(item: &mut Item, new: &Value) {
    match (item, new) {
        (Item::Table(table), Value::InlineTable(new)) => assign_keys(table, new),
        (Item::ArrayOfTables(tables), Value::Array(new))
            if !new.is_empty() && new.iter().all(Value::is_inline_table) =>
        {
            while tables.len() > new.len() {
                tables.remove(new.len());
            }
            for (index, new) in new.iter().filter_map(Value::as_inline_table).enumerate() {
                match tables.get_mut(index) {
                    Some(table) => assign_keys(table, new),
                    None => tables.push(new.clone().into_table()),
                }
            }
        }
        (Item::Value(value), _) => assign_value(value, new),
        (item, _) => *item = Item::Value(new.clone()),
    }
}

fn assign_value(value: &mut Value, new: &Value) {
    match (value, new) {
        (value, _) if on_one_line(value) == on_one_line(new) => {}
        (Value::Array(items), Value::Array(new)) if items.to_string().contains('\n') => {
            while items.len() > new.len() {
                items.remove(new.len());
            }
            for (index, new) in new.iter().enumerate() {
                match items.get_mut(index) {
                    Some(item) => assign_value(item, new),
                    None => items.push_formatted(new.clone().decorated("\n    ", "")),
                }
            }
        }
        (Value::InlineTable(table), Value::InlineTable(new))
            if table.is_dotted() || table.to_string().contains('\n') =>
        {
            assign_keys(table, new);
        }
        (value, _) => {
            let decor = value.decor().clone();
            *value = new.clone();
            *value.decor_mut() = decor;
        }
    }
}

fn assign_keys(table: &mut dyn TableLike, new: &toml_edit::InlineTable) {
    let old: Vec<_> = table.iter().map(|it| it.0.to_owned()).collect();
    for key in old.iter().filter(|it| !new.contains_key(it)) {
        table.remove(key);
    }
    for (key, value) in new {
        set(table, key, value);
    }
}

/// Sets a key, which goes last if it is new.
pub(super) fn set(table: &mut dyn TableLike, key: &str, value: &Value) {
    match table.get_mut(key) {
        Some(item) => assign(item, value),
        None => {
            let mut value = value.clone();
            value.decor_mut().clear();
            table.insert(key, Item::Value(value));
        }
    }
}
