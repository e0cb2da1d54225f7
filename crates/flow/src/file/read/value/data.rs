//! Values that may come from other files: icons, and times of arrival.

use std::path::Path;
use std::sync::Arc;

use holdup::Entity;
use holdup::lab::data::{Column, Csv, DataError, DateOrder, Decimal, Table, TimeFormat, Timebase};
use holdup_support::quote::quoted;
use holdup_support::spelling::{did_you_mean, same_word};

use super::Field;
use crate::catalogue::{CSV, Form, Key};
use crate::file::blueprint::{Setting, Value, setting};
use crate::file::limits::MAX_DATA_BYTES;
use crate::file::raw::{Datum, Entry, Raw};
use crate::file::read::Reader;
use crate::file::read::table::entry;
use crate::unit::Measure;

impl Reader {
    pub(in crate::file::read) fn icon(&mut self, field: Field<'_>, text: &str) -> Option<Value> {
        if let Some(name) = Entity::icons().find(|it| same_word(text, it)) {
            return Some(Value::Text(name.into()));
        }
        if !text.contains(['.', '/', '\\']) {
            let message = format!("there is no built-in icon {}", quoted(text));
            self.error(field.spot(), message, did_you_mean(text, Entity::icons()));
            return None;
        }
        let path = field.at.model.locate(text);
        let bytes = self.file(field.spot(), &path)?;
        self.spend_data(field, bytes.len())?;
        if !Entity::is_icon_image(&bytes) {
            let advice = "give a PNG, JPEG, GIF, WebP or SVG image of up to 128 KiB";
            self.error(field.spot(), format_args!("{} cannot be an icon", quoted(text)), advice);
            return None;
        }
        Some(Value::Image(path, bytes))
    }

    pub(in crate::file::read) fn listed_times(
        &mut self,
        field: Field<'_>,
        listed: &[Raw],
    ) -> Option<Value> {
        let times = self.list(field, &Form::Number(Measure::Duration), listed)?;
        let times: Arc<[f64]> = times.iter().filter_map(Value::number).collect();
        if let Some(before) = times.windows(2).position(|pair| pair[0] > pair[1]) {
            let spot = field.at.spot(&listed[before + 1].span);
            self.error(spot, "this time is earlier than the one before", "list the times in order");
            return None;
        }
        Some(Value::Times(times))
    }

    /// The table that names a CSV file, for which its path alone may stand, and its settings.
    pub(in crate::file::read) fn csv_table(
        &mut self,
        field: Field<'_>,
        keys: &'static [Key],
    ) -> Option<(Vec<Entry>, Vec<Setting>)> {
        let (span, errors) = (field.span.clone(), self.errors);
        let value = Raw { datum: field.datum.clone(), span: span.clone() };
        let entries = match value.datum {
            Datum::Table(entries) => entries,
            _ => vec![Entry { key: "file".into(), span, value }],
        };
        let settings =
            self.table(field.at, field.span, &entries, &[keys], "a CSV file's table", field.label);
        (self.errors == errors).then_some((entries, settings))
    }

    pub(in crate::file::read) fn pass_on_notes(
        &mut self,
        field: Field<'_>,
        path: &Path,
        table: &Table,
    ) {
        for note in table.notes() {
            let advice = "if that is right, `header` in a table with `file` can say so";
            self.warn(field.spot(), format_args!("in {}, {note}", path.display()), advice);
        }
    }

    pub(in crate::file::read) fn csv_times(&mut self, field: Field<'_>) -> Option<Value> {
        let (entries, settings) = self.csv_table(field, CSV)?;
        let field = Field { span: &entry(&entries, "file")?.value.span, ..field };
        let text = |key| setting(&settings, key).and_then(Value::text);
        let path = field.at.model.locate(text("file")?);
        let file = csv(&path, &settings).map_err(|problem| self.reject(field, problem)).ok()?;
        let base = self.timebase(field);
        let recipe = format!("{file:?} {:?} {base:?}", text("column"));
        if !self.sources.times.contains_key(&recipe) {
            let bytes = self.file(field.spot(), &path)?;
            self.spend_data(field, bytes.len())?;
            let table = file.parse(&bytes).map_err(|it| self.bad_data(field, &path, &it)).ok()?;
            let column = column(&table, text("column"));
            let times = column.and_then(|column| self.column_times(field, column, base));
            let times = times.map_err(|it| self.bad_data(field, &path, &it)).ok()?;
            self.pass_on_notes(field, &path, &table);
            self.sources.times.insert(recipe.clone(), times);
        }
        let times = self.sources.times[&recipe].clone();
        self.spend_data(field, size_of_val(&*times))?;
        Some(Value::Times(times))
    }

    fn column_times(
        &mut self,
        field: Field<'_>,
        column: Column<'_>,
        base: Timebase,
    ) -> Result<Arc<[f64]>, DataError> {
        let numbers = column.arrivals(base)?;
        if let Some(note) = &numbers.note {
            self.warn(field.spot(), column.error(None, note), "give `decimal` to settle it");
        }
        Ok(numbers.values.into())
    }

    /// The clock that the times in a field's CSV file are read for.
    pub(in crate::file::read) fn timebase(&self, field: Field<'_>) -> Timebase {
        Timebase { calendar: self.calendar, unit: self.units.time(), file: field.at.model.unit }
    }

    pub(in crate::file::read) fn bad_data(
        &mut self,
        field: Field<'_>,
        path: &Path,
        error: &DataError,
    ) {
        let line = error.line().map(|line| format!(", line {line}")).unwrap_or_default();
        let subject = format!("{}{line}: ", path.display());
        let is_series = matches!(field.form, Form::Readings);
        if let Some((option, choices)) = error.option().zip(error.choices()) {
            let (key, is_column) = (field.key, error.problem().starts_with("no column"));
            let (option, choices) = match option {
                "header" if is_column && is_series => {
                    ("value", "or `time`, with a column's name or number")
                }
                "header" if is_column => ("column", "with the name of the one that has the times"),
                _ => (option, choices),
            };
            let advice = format!("write `{key} = {{ file = \"…\", {option} = … }}`, {choices}");
            self.error(field.spot(), format_args!("{subject}{}", error.problem()), advice);
        } else {
            let advice = if is_series {
                "mend the file, or name its columns: `{ file = \"…\", time = …, value = … }`"
            } else {
                "give a column of rising numbers, dates or times of day, one for each arrival"
            };
            self.refuse(field.spot(), &subject, error.problem(), advice);
        }
    }

    pub(in crate::file::read) fn spend_data(
        &mut self,
        field: Field<'_>,
        bytes: usize,
    ) -> Option<()> {
        self.spent.data = self.spent.data.saturating_add(bytes);
        if self.spent.data > MAX_DATA_BYTES {
            self.halt(field.spot(), format_args!("{} MiB of data", MAX_DATA_BYTES >> 20));
        }
        (!self.is_halted).then_some(())
    }
}

pub(in crate::file::read) fn csv(path: &Path, settings: &[Setting]) -> Result<Csv, &'static str> {
    settings.iter().try_fold(Csv::new(path), |file, given| {
        Ok(match (given.key.name, &given.value) {
            ("encoding", Value::Text(label)) => file.encoding(label),
            ("delimiter", Value::Text(mark)) => file
                .delimiter(mark.parse().or(Err("the delimiter is not one character; give one"))?),
            ("decimal", Value::Choice("comma")) => file.decimal(Decimal::Comma),
            ("decimal", _) => file.decimal(Decimal::Point),
            ("header", Value::Integer(line)) => file.header(*line as usize),
            ("footer", Value::Integer(rows)) => file.footer(*rows as usize),
            ("unit", Value::Choice(unit)) => unit.parse().into_iter().fold(file, Csv::unit),
            ("clock", Value::Text(column)) => file.clock(column),
            ("dates", Value::Choice("day_first")) => file.dates(DateOrder::DayFirst),
            ("dates", Value::Choice("month_first")) => file.dates(DateOrder::MonthFirst),
            ("dates", _) => file.dates(DateOrder::YearFirst),
            ("format", Value::Choice("time_of_day")) => file.format(TimeFormat::TimeOfDay),
            ("format", Value::Choice("dates")) => file.format(TimeFormat::Dates),
            ("format", Value::Choice("spreadsheet")) => file.format(TimeFormat::Spreadsheet),
            ("format", Value::Choice("unix")) => file.format(TimeFormat::Unix),
            ("format", _) => file.format(TimeFormat::Elapsed),
            _ => file,
        })
    })
}

/// The column with this name; or else the only one, or the one called `time`.
fn column<'a>(table: &'a Table, name: Option<&str>) -> Result<Column<'a>, DataError> {
    let mut columns = table.columns();
    match (name, columns.next(), columns.next()) {
        (None, Some(only), None) => Ok(only),
        _ => table.column(name.unwrap_or("time")),
    }
}
