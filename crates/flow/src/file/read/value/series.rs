//! The readings of a series, from a list or from a CSV file.

use std::path::Path;
use std::sync::Arc;

use holdup::lab::data::Numbers;

use super::Field;
use super::data::csv;
use crate::catalogue::{Form, SERIES_CSV};
use crate::file::blueprint::{Setting, Value, setting};
use crate::file::raw::{Datum, Raw};
use crate::file::read::Reader;
use crate::file::read::table::entry;
use crate::unit::Measure;
use crate::world::SeriesFile;

impl Reader {
    pub(in crate::file::read) fn listed_readings(
        &mut self,
        field: Field<'_>,
        listed: &[Raw],
    ) -> Option<Value> {
        const TIME: &Form = &Form::Moment(&Form::Number(Measure::Duration));
        const ADVICE: &str = "write it like [[\"0 h\", 1.5], [\"6 h\", 2]]";
        let (errors, mut points) = (self.errors, Vec::<(f64, f64)>::new());
        if listed.is_empty() {
            self.error(field.spot(), "a series needs at least one reading", ADVICE);
        }
        for reading in listed {
            let spot = field.at.spot(&reading.span);
            let pair = if let Datum::List(pair) = &reading.datum { &pair[..] } else { &[] };
            let [time, value] = pair else {
                self.error(spot, "a reading is a list of a time and a value", ADVICE);
                continue;
            };
            let mut number = |form, raw| self.value(field.part(form, raw))?.number();
            let point = number(TIME, time).zip(number(&Form::Number(Measure::Pure), value));
            if point.zip(points.last()).is_some_and(|(point, last)| point.0 <= last.0) {
                let advice = "list the readings in order, each time once";
                self.error(spot, "this reading is not later than the one before", advice);
            }
            points.extend(point);
        }
        (self.errors == errors).then(|| Value::Readings(points.into()))
    }

    pub(in crate::file::read) fn csv_readings(&mut self, field: Field<'_>) -> Option<Value> {
        let (entries, settings) = self.csv_table(field, SERIES_CSV)?;
        let field = Field { span: &entry(&entries, "file")?.value.span, ..field };
        let path = field.at.model.locate(setting(&settings, "file")?.text()?);
        let file = csv(&path, &settings).map_err(|problem| self.reject(field, problem)).ok()?;
        let columns = columns(&settings);
        // Unlike arrivals, the plain times of a series are in the top file's unit.
        let own = self.timebase(field);
        let base = holdup::lab::data::Timebase { file: own.unit, ..own };
        let recipe = format!("{file:?} {columns:?} {own:?}");
        if !self.sources.readings.contains_key(&recipe) {
            let bytes = self.file(field.spot(), &path)?;
            self.spend_data(field, bytes.len())?;
            let table = file.parse(&bytes).map_err(|it| self.bad_data(field, &path, &it)).ok()?;
            let points = columns.read(&table, base, |values, is_unit_assumed| {
                self.pass_on_gaps(field, &path, values);
                if let (Some(own), Some(top)) = (own.file, own.unit)
                    && own != top
                    && is_unit_assumed
                {
                    let message = format!(
                        "the times in {} are read in the top file's unit, {top}, and not in {own}",
                        path.display()
                    );
                    self.warn(field.spot(), message, "give `unit` in a table with `file`");
                }
            });
            let points = points.map_err(|it| self.bad_data(field, &path, &it)).ok()?;
            self.pass_on_notes(field, &path, &table);
            self.sources.readings.insert(recipe.clone(), points.into());
        }
        let points = Arc::clone(&self.sources.readings[&recipe]);
        self.spend_data(field, size_of_val(&*points))?;
        Some(Value::Readings(points))
    }

    fn pass_on_gaps(&mut self, field: Field<'_>, path: &Path, values: Numbers) {
        let path = path.display();
        if let Some(note) = values.note {
            self.warn(
                field.spot(),
                format_args!("in {path}, {note}"),
                "give `decimal` to settle it",
            );
        }
        let rows = match values.missing[..] {
            [] => return,
            [only] => format!("line {only} has no value, and is"),
            [first, ref more @ ..] => {
                format!("line {first} and {} more have no value, and are", more.len())
            }
        };
        let advice = "the series goes from the reading before to the one after; \
                      fill the gap, or take out its rows";
        self.warn(field.spot(), format_args!("in {path}, {rows} passed over"), advice);
    }
}

fn columns(settings: &[Setting]) -> SeriesFile {
    settings.iter().fold(SeriesFile::new(), |file, given| {
        match (given.key.name, given.value.text()) {
            ("time", Some(column)) => file.time(column),
            ("value", Some(column)) => file.value(column),
            _ => file,
        }
    })
}
