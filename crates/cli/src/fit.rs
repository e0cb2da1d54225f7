//! `holdup fit`: the usual distributions, ranked on a column of a CSV file.

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{ArgMatches, Command, value_parser};
use holdup::lab::data::{Column, Csv, Decimal, Table};
use holdup::stats::fitting::{Candidate, Kind, Ranking, rank};
use holdup::variate::Variate;
use holdup_flow::unit::{Measure, Unit, Units};
use holdup_support::quote::one_line;
use serde_json::{Value, json};

use crate::Outcome;
use crate::argument::{file, option, path, switch};
use crate::output;

const JSON_VERSION: u32 = 1;
const OPTIMISM: &str = "p-values are optimistic, since the parameters were fitted to these same \
    values: a low one counts against a distribution, but a high one does not prove it";

pub fn command() -> Command {
    let count = |name, value, help| option(name, value, help).value_parser(value_parser!(usize));
    Command::new("fit").about("Rank the usual distributions on a column of a CSV file").args([
        file("FILE", "The CSV file"),
        option("column", "NAME", "The column's name or number, if several hold numbers"),
        option(
            "as",
            "KIND",
            "What the values are; whole numbers with no unit are otherwise counts",
        )
        .value_parser(["continuous", "counts"]),
        option("unit", "UNIT", "The values' unit, such as s or km/h, or `none`; else the name's")
            .value_parser(unit),
        switch("json", "Print one JSON object"),
        option("encoding", "NAME", "The file's encoding, such as windows-1250"),
        option("delimiter", "CHARACTER", "What stands between cells; `tab` for a tab")
            .value_parser(|it: &str| if it == "tab" { Ok('\t') } else { it.parse::<char>() }),
        option("decimal", "MARK", "The decimal mark").value_parser(["point", "comma"]),
        count("header", "LINE", "The line that names the columns, or 0 for none"),
        count("footer", "ROWS", "How many rows at the end are not data"),
    ])
}

/// A unit that a model file can read, or `None` for plain numbers.
fn unit(text: &str) -> Result<Option<String>, String> {
    if text.eq_ignore_ascii_case("none") {
        return Ok(None);
    }
    let (units, one) = (Units::new(Some(Unit::Second)), format!("1 {text}"));
    let others = [Measure::Length, Measure::Speed, Measure::Mass, Measure::Flow];
    match text.parse::<Unit>() {
        Ok(unit) => Ok(Some(unit.to_string())),
        Err(_)
            if !text.trim().is_empty()
                && others.iter().any(|it| units.number(&one, *it).is_ok()) =>
        {
            Ok(Some(text.trim().into()))
        }
        Err(error) => Err(format!("{error}; or a unit of length, speed, mass or flow; or none")),
    }
}

fn csv(matches: &ArgMatches) -> Csv {
    let mut file = Csv::new(path(matches, "FILE"));
    if let Some(label) = matches.get_one::<String>("encoding") {
        file = file.encoding(label);
    }
    if let Some(delimiter) = matches.get_one("delimiter") {
        file = file.delimiter(*delimiter);
    }
    if let Some(mark) = matches.get_one::<String>("decimal") {
        file = file.decimal(if mark == "comma" { Decimal::Comma } else { Decimal::Point });
    }
    if let Some(line) = matches.get_one("header") {
        file = file.header(*line);
    }
    if let Some(rows) = matches.get_one("footer") {
        file = file.footer(*rows);
    }
    file
}

/// The one column that could be meant.
fn only_column(table: &Table) -> Result<Column<'_>, String> {
    let mut columns: Vec<_> = table.columns().filter(Column::is_numeric).collect();
    if columns.is_empty() {
        columns.extend(table.columns());
    }
    if let [column] = columns[..] {
        return Ok(column);
    }
    let names: Vec<_> = columns.iter().take(20).map(|it| format!("`{:.40}`", it.name())).collect();
    Err(format!("which column? Give --column with one of {}", names.join(", ")))
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let table = csv(matches).read()?;
    let column = match matches.get_one::<String>("column") {
        Some(name) => table.column(name)?,
        None => only_column(&table)?,
    };
    let numbers = column.numbers()?;
    let kind = matches.get_one::<String>("as");
    let kind = kind.map(|it| if it == "counts" { Kind::Counts } else { Kind::Continuous });
    let stated = matches.get_one::<Option<String>>("unit").cloned();
    let unit = stated.clone().unwrap_or_else(|| column.unit().map(|it| it.to_string()));
    // What has a unit was measured and rounded, and not counted.
    let taken = kind.or(unit.as_ref().map(|_| Kind::Continuous));
    let ranking = rank(&numbers.values, taken).map_err(|error| column.error(None, error))?;

    // How the file was read is no part of the result, so it goes to standard error.
    for note in table.notes().iter().chain(&numbers.note) {
        output::complain("note", note);
    }
    let mut notes = ranking.warnings.clone();
    if let (None, Some(unit)) = (&stated, &unit) {
        notes.push(format!("the column's name gives the unit {unit}; --unit says otherwise"));
    }
    let value = value_to_set(&ranking, unit.as_deref(), stated.is_some(), &mut notes);
    if !ranking.candidates.is_empty() {
        if kind.is_none() && ranking.kind == Kind::Counts {
            notes.push("these are taken as counts; for rounded times give --as continuous".into());
        }
        notes.push(OPTIMISM.into());
    }
    let (name, values, missing) = (column.name(), numbers.values.len(), numbers.missing.len());
    output::print(|out| {
        if matches.get_flag("json") {
            let left_out = |(family, reason): &(_, _)| json!({"family": family, "reason": reason});
            let object = json!({
                "version": JSON_VERSION,
                "column": name,
                "values": values,
                "missing": missing,
                "kind": if ranking.kind == Kind::Counts { "counts" } else { "continuous" },
                "best": ranking.best.to_string(),
                "unit": unit,
                "set": value,
                "candidates": ranking.candidates.iter().map(candidate).collect::<Value>(),
                "left_out": ranking.left_out.iter().map(left_out).collect::<Value>(),
                "notes": notes,
            });
            return Ok(writeln!(out, "{object}")?);
        }
        writeln!(out, "{}: {values} values, {missing} missing\n", one_line(name))?;
        write_ranking(out, &ranking)?;
        for note in &notes {
            writeln!(out, "note: {note}")?;
        }
        let lower = name.to_lowercase();
        let words: Vec<_> =
            lower.split(|it: char| !it.is_alphanumeric()).filter(|it| !it.is_empty()).collect();
        Ok(writeln!(out, "\nbest: --set '{}={value}'", words.join("_"))?)
    })?;
    Ok(ExitCode::SUCCESS)
}

/// The best variate as `--set` should give it: with its unit, or else so that a model file that has
/// a unit of time will ask for one.
fn value_to_set(
    ranking: &Ranking,
    unit: Option<&str>,
    is_stated: bool,
    notes: &mut Vec<String>,
) -> String {
    let best = &ranking.best;
    let Some(unit) = unit else {
        if is_stated {
            return best.to_string();
        }
        if ranking.kind == Kind::Continuous {
            notes.push(
                "these are plain numbers; if they are times, lengths or masses, give --unit".into(),
            );
        }
        return ready_for_units(best).as_ref().unwrap_or(best).to_string();
    };
    let ranked = [best].into_iter().chain(ranking.candidates.iter().map(|it| &it.variate));
    let mut ready = ranked.filter_map(|it| Some((it, ready_for_units(it)?)));
    let Some((chosen, variate)) = ready.next() else {
        notes.push(format!(
            "counts can state no unit, so these suit only a model whose unit is {unit}; for any \
             other give --as continuous"
        ));
        return best.to_string();
    };
    if chosen != best {
        notes.push(format!("{best} can state no unit, so the flag has the best that can"));
    }
    notes.push(format!(
        "a model that takes plain numbers of {unit} needs {best}, as --unit none gives"
    ));
    variate.to_text_in(unit)
}

/// The same distribution by parameters that can have units, if it has any.
fn ready_for_units(variate: &Variate) -> Option<Variate> {
    if variate.can_state_unit() {
        return Some(variate.clone());
    }
    // Of the rest, only a lognormal can be scaled.
    variate.scaled(1.0)?;
    let (mean, sd) = (variate.mean()?, variate.variance()?.sqrt());
    // A narrow distribution needs more digits, or rounding would move it by much of its width.
    let decimals = 5 + (mean / sd).clamp(1.0, 1e11).round().to_string().len() - 1;
    let round = |number: f64| format!("{number:.decimals$e}");
    format!("lognormal(mean={}, sd={})", round(mean), round(sd)).parse().ok()
}

fn candidate(candidate: &Candidate) -> Value {
    json!({
        "variate": candidate.variate.to_string(),
        "log_likelihood": candidate.log_likelihood,
        "aic": candidate.aic,
        "statistic": candidate.test.map(|test| test.statistic),
        "p_value": candidate.test.map(|test| test.p_value),
    })
}

fn write_ranking(out: &mut dyn Write, ranking: &Ranking) -> io::Result<()> {
    let Some(first) = ranking.candidates.first() else { return Ok(()) };
    let test = if ranking.kind == Kind::Counts { "chi-square" } else { "K-S D" };
    writeln!(out, "{:>10}  {:>10}  {test:>10}  {:>7}  distribution", "AIC", "over best", "p")?;
    for Candidate { variate, aic, test, .. } in &ranking.candidates {
        let [statistic, p] = test.map_or(["-", "-"].map(String::from), |test| {
            [test.statistic, test.p_value].map(|it| format!("{it:.3}"))
        });
        writeln!(out, "{aic:10.1}  {:10.1}  {statistic:>10}  {p:>7}  {variate}", aic - first.aic)?;
    }
    writeln!(out)?;
    ranking.left_out.iter().try_for_each(|(family, why)| writeln!(out, "not {family}: {why}"))
}
