//! Inputs from data: CSV as people and spreadsheets save it, read as text, numbers, empirical
//! distributions or arrival lists.
//!
//! Where a file can be read in two ways, the error gives the line, the value and the option of
//! [`Csv`] that settles it.

mod date;
mod date_column;
mod encoding;
mod error;
mod heading;
mod layout;
mod lookalike;
mod number;
mod options;
mod record;
mod rows;
mod source;
mod table;
mod time;
mod time_format;

use holdup_kernel::extend::{fail, warn};
use holdup_kernel::{Calendar, Time};
use holdup_stats::unit::scaled;
use holdup_stats::variate::{Argument, Variate};

pub use date::{DateOrder, read_date};
pub use encoding::Decoded;
pub use error::DataError;
#[doc(inline)]
pub use holdup_stats::unit::Unit;
pub use number::Numbers;
pub use options::{Csv, Decimal};
pub(crate) use record::record;
pub use rows::MAX_ROWS;
pub use source::{MAX_BYTES, read};
pub use table::{Cell, Column, Table};
pub use time::{Moments, TimeFormat, TimeOptions, Timebase};

/// A variate that draws one of a column's numbers, each as likely as another.
///
/// # Panics
/// If the column cannot be read. In a model, that ends the run with an error.
#[track_caller]
pub fn empirical(file: impl Into<Csv>, column: &str) -> Variate {
    load(file.into(), column, |column| variate("empirical", column))
}

/// As [`empirical`], but it also draws values between the observed ones.
#[track_caller]
pub fn interpolated(file: impl Into<Csv>, column: &str) -> Variate {
    load(file.into(), column, |column| variate("interpolated", column))
}

/// A column of arrival times, each ready for `hold_until`. They may be in any [`TimeFormat`]; all
/// but plain numbers need the run's [`Calendar`] to be installed first.
///
/// # Panics
/// As [`empirical`]; if a time is missing, negative or earlier than the one above it; and if the
/// numbers look like dates or times of day, or the name gives another unit than the calendar's.
#[track_caller]
pub fn arrival_times(file: impl Into<Csv>, column: &str) -> Vec<Time> {
    load(file.into(), column, |column| {
        let numbers = column.arrivals(Timebase::of(Calendar::current()))?;
        pass_on_note(column, &numbers);
        column.times(&numbers)
    })
}

fn variate(name: &str, column: Column<'_>) -> Result<Variate, DataError> {
    let numbers = column.numbers()?;
    pass_on_note(column, &numbers);
    let Numbers { mut values, missing, .. } = numbers;
    convert(column, &mut values)?;
    if let Some(&line) = missing.first() {
        let problem = format!("missing numbers are passed over ({} in all)", missing.len());
        warn(column.error(Some(line), problem));
    }
    Variate::try_new(name, [("values", Argument::List(values))])
        .map_err(|error| column.error(None, error))
}

/// A loader has nobody to hand a note to, so the run's report carries it.
fn pass_on_note(column: Column<'_>, numbers: &Numbers) {
    numbers.note.iter().for_each(|note| warn(column.error(None, note)));
}

/// Puts durations in the run's unit, if theirs was stated. A model may scale its draws itself, so
/// a unit in the name alone is only worth a warning.
fn convert(column: Column<'_>, values: &mut [f64]) -> Result<(), DataError> {
    let run = Timebase::of(Calendar::current()).unit_nanoseconds();
    match (column.time_options().unit, column.unit(), run) {
        (Some(unit), _, Some(run)) => {
            values.iter_mut().for_each(|it| *it = scaled(*it, unit.nanoseconds(), run));
        }
        (Some(_), _, None) => {
            return Err(column.error(None, "a `unit` needs the run to have a `Calendar`"));
        }
        (None, Some(named), Some(run)) if named.nanoseconds() != run => {
            let problem = format!(
                "the name suggests the unit {named}, which is not the run's, but the numbers are \
                 drawn as they are"
            );
            holdup_kernel::extend::warn_in_report(
                column.error(None, problem).settled_by("unit", "to convert them"),
            );
        }
        _ => {}
    }
    Ok(())
}

#[track_caller]
fn load<T>(file: Csv, column: &str, make: impl FnOnce(Column<'_>) -> Result<T, DataError>) -> T {
    match file.read().and_then(|table| make(table.column(column)?)) {
        Ok(made) => made,
        Err(error) => fail(error),
    }
}
