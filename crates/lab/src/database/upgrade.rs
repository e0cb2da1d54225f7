//! Files that do not say which figures are amounts. A writer adds that to the file, in a way that
//! older writers can still use; a reader has it in temporary tables, and leaves the file alone.

use rusqlite::{Connection, Result};

use super::rows;
use crate::amounts::infer_amounts;

const AMOUNTS: &str = include_str!("amounts.sql");

pub(super) fn in_file(sql: &Connection) -> Result<()> {
    let old_views = "DROP VIEW IF EXISTS summary; DROP VIEW IF EXISTS results;";
    upgrade(sql, &format!("{old_views}{AMOUNTS}"))
}

/// SQLite looks for a name among the temporary tables and views first.
pub(super) fn in_memory(sql: &Connection) -> Result<()> {
    // A foreign key cannot lead out of the temporary database.
    let schema = AMOUNTS.replace("CREATE ", "CREATE TEMP ");
    upgrade(sql, &schema.replace(" REFERENCES versions ON DELETE CASCADE", ""))
}

fn upgrade(sql: &Connection, schema: &str) -> Result<()> {
    if sql.table_exists(None, "amounts")? {
        return Ok(());
    }
    sql.execute_batch(schema)?;
    let query = "SELECT version, run FROM runs JOIN settings USING (point)";
    for (version, run) in rows::select(sql, query, [], |it| <(i64, i64)>::try_from(it))? {
        rows::save_amounts(sql, version, &infer_amounts(&rows::figures(sql, run)?))?;
    }
    Ok(())
}
