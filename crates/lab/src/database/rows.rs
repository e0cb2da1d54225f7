//! A replication as rows, and back, bit for bit. SQLite's integers are signed, so a `u64` is
//! stored as the `i64` with the same bits.

use std::collections::BTreeSet;

use holdup_kernel::Time;
use holdup_kernel::report::Bin;
use rusqlite::{Connection, OptionalExtension, Params, Result, Row, params};

use crate::{Figure, Histogram, Key, Replication};

/// The columns of `settings` after `point`.
type Settings = (i64, String, Option<i64>, Option<i64>, i64);

fn settings(version: i64, key: &Key) -> Settings {
    let parameters = serde_json::json!(key.parameters).to_string();
    let (until, warmup) = (key.until.map(Time::ticks), key.warmup.map(Time::ticks));
    (version, parameters, until, warmup, key.seed.cast_signed())
}

fn point(sql: &Connection, settings: Settings) -> Result<Option<i64>> {
    let query = "SELECT point FROM settings WHERE version = ? AND parameters = ?
                 AND until_ticks IS ? AND warmup_ticks IS ? AND seed = ?";
    sql.prepare_cached(query)?.query_row(settings, |it| it.get(0)).optional()
}

pub(super) fn select<T>(
    sql: &Connection,
    query: &str,
    values: impl Params,
    read: impl FnMut(&Row<'_>) -> Result<T>,
) -> Result<Vec<T>> {
    sql.prepare_cached(query)?.query_map(values, read)?.collect()
}

pub(super) fn load(sql: &Connection, version: i64, key: &Key) -> Result<Option<Replication>> {
    let Some(point) = point(sql, settings(version, key))? else { return Ok(None) };
    let query = "SELECT run, end_ticks, events FROM runs WHERE point = ? AND replication = ?";
    let values = [point, key.replication.cast_signed()];
    let runs = select(sql, query, values, |it| <(i64, i64, i64)>::try_from(it))?;
    let Some(&(run, end, events)) = runs.first() else { return Ok(None) };
    let figures = figures(sql, run)?;
    let query =
        "SELECT figure FROM figures JOIN amounts USING (figure) WHERE run = ? AND version = ?";
    let amounts = select(sql, query, [run, version], |it| it.get(0))?;
    let warnings = "SELECT warning FROM warnings WHERE run = ? ORDER BY position";
    Ok(Some(Replication {
        key: key.clone(),
        end_time: Time::from_ticks(end),
        events: events.cast_unsigned(),
        figures,
        amounts: amounts.into_iter().collect(),
        histograms: histograms(sql, run)?,
        warnings: select(sql, warnings, [run], |it| it.get(0))?,
    }))
}

pub(super) fn figures(sql: &Connection, run: i64) -> Result<Vec<Figure>> {
    let query = "SELECT figure, value FROM figures WHERE run = ? ORDER BY position";
    select(sql, query, [run], |it| Ok(Figure { name: it.get(0)?, value: it.get(1)? }))
}

pub(super) fn save_amounts(sql: &Connection, version: i64, names: &BTreeSet<String>) -> Result<()> {
    let mut insert = sql.prepare_cached("INSERT OR IGNORE INTO amounts VALUES (?, ?)")?;
    names.iter().try_for_each(|name| insert.execute((version, name)).map(drop))
}

fn histograms(sql: &Connection, run: i64) -> Result<Vec<Histogram>> {
    let query = "SELECT position, histogram, low, high, count FROM bins WHERE run = ?
                 ORDER BY position, bin";
    let rows = select(sql, query, [run], |it| {
        let count = it.get::<_, i64>(4)?.cast_unsigned();
        let bin = Bin { from: it.get(2)?, to: it.get(3)?, count };
        Ok((it.get::<_, i64>(0)?, it.get::<_, String>(1)?, bin))
    })?;
    let histograms = rows.chunk_by(|one, next| one.0 == next.0).map(|rows| Histogram {
        name: rows[0].1.clone(),
        bins: rows.iter().map(|row| row.2).collect(),
    });
    Ok(histograms.collect())
}

/// Does nothing if another process has stored the same replication meanwhile.
pub(super) fn save(sql: &Connection, version: i64, replication: &Replication) -> Result<()> {
    let Replication { key, end_time, events, figures, histograms, warnings, .. } = replication;
    let settings = settings(version, key);
    let point = match point(sql, settings.clone())? {
        Some(point) => point,
        None => {
            sql.prepare("INSERT INTO settings VALUES (NULL, ?, ?, ?, ?, ?)")?.insert(settings)?
        }
    };
    let mut insert = sql.prepare_cached("INSERT OR IGNORE INTO runs VALUES (NULL, ?, ?, ?, ?)")?;
    let values = [point, key.replication.cast_signed(), end_time.ticks(), events.cast_signed()];
    if insert.execute(values)? == 0 {
        return Ok(());
    }
    let run = sql.last_insert_rowid();
    save_amounts(sql, version, &replication.amounts())?;
    let mut insert = sql.prepare_cached("INSERT INTO figures VALUES (?, ?, ?, ?)")?;
    for (position, figure) in (0_i64..).zip(figures) {
        insert.execute(params![run, position, figure.name, figure.value])?;
    }
    let mut insert = sql.prepare_cached("INSERT INTO bins VALUES (?, ?, ?, ?, ?, ?, ?)")?;
    for (position, Histogram { name, bins }) in (0_i64..).zip(histograms) {
        for (bin, Bin { from, to, count }) in (0_i64..).zip(bins) {
            insert.execute(params![run, position, bin, name, from, to, count.cast_signed()])?;
        }
    }
    let mut insert = sql.prepare_cached("INSERT INTO warnings VALUES (?, ?, ?)")?;
    for (position, warning) in (0_i64..).zip(warnings) {
        insert.execute(params![run, position, warning])?;
    }
    Ok(())
}
