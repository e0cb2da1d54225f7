//! Questions in SQL. The file is opened read-only, and only a `SELECT` is allowed to compile.

use std::fmt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rusqlite::hooks::{AuthAction, AuthContext, Authorization};
use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{ErrorCode, params_from_iter};

use super::file::ResultsFile;
use super::{DatabaseError, Fallible, maths};

/// The most bytes in a value.
const LONGEST_VALUE: i32 = 10_000_000;
/// How many of SQLite's instructions pass between looks at the clock.
const STRIDE: i32 = 100;
const ONLY_SELECT: &str = "the SQL must be one SELECT; it cannot write, attach or set anything";

/// A results database, open for reading.
///
/// For Holdup's own crates: it may change in any release.
#[derive(Debug)]
#[doc(hidden)]
pub struct Reader {
    path: PathBuf,
    file: ResultsFile,
}

/// One value of an answer. It displays as text that reads back exactly, and `Null` as nothing.
///
/// For Holdup's own crates: it may change in any release.
#[derive(Clone, Debug, PartialEq)]
#[doc(hidden)]
pub enum Cell {
    /// No value.
    Null,
    /// A whole number.
    Integer(i64),
    /// A float, which may be infinite.
    Real(f64),
    /// Text, or a blob in hexadecimal.
    Text(String),
}

impl Reader {
    /// Opens the file. One that is not a results database, or has a newer schema, is refused.
    pub fn open(path: impl AsRef<Path>) -> Result<Reader, DatabaseError> {
        let path = path.as_ref();
        let open = || -> Fallible<Reader> {
            let mut file = ResultsFile::read(path)?;
            file.sql.set_limit(Limit::SQLITE_LIMIT_ATTACHED, 0)?;
            file.sql.set_limit(Limit::SQLITE_LIMIT_LENGTH, LONGEST_VALUE)?;
            maths::register(&file.sql)?;
            file.sql.authorizer(Some(authorise))?;
            Ok(Reader { path: path.into(), file })
        };
        open().map_err(|it| DatabaseError::new(path, it))
    }

    /// Runs one `SELECT`, with `values` for its `?` marks. It hands `row` the columns' names and
    /// then each row, and gives up with an error once `limit` has passed.
    pub fn query<E: From<DatabaseError>>(
        &mut self,
        sql: &str,
        values: &[String],
        limit: Duration,
        mut row: impl FnMut(Vec<Cell>) -> Result<(), E>,
    ) -> Result<(), E> {
        let refuse = |problem: &dyn fmt::Display| DatabaseError::new(&self.path, problem);
        let explain = |error: rusqlite::Error| match error.sqlite_error_code() {
            Some(ErrorCode::OperationInterrupted) => {
                refuse(&format_args!("the query was stopped at its time limit of {limit:?}"))
            }
            Some(ErrorCode::AuthorizationForStatementDenied) => refuse(&ONLY_SELECT),
            _ if matches!(error, rusqlite::Error::MultipleStatement) => refuse(&ONLY_SELECT),
            _ => refuse(&error),
        };
        let began = Instant::now();
        let overdue = move || began.elapsed() > limit;
        self.file.sql.progress_handler(STRIDE, Some(overdue)).map_err(explain)?;
        let mut statement = self.file.sql.prepare(sql).map_err(explain)?;
        let width = statement.column_count();
        // VACUUM asks no permission.
        if width == 0 || !statement.readonly() {
            return Err(refuse(&ONLY_SELECT).into());
        }
        row(statement.column_names().map(|it| Cell::Text(it.into())).collect())?;
        let mut rows = statement.query(params_from_iter(values)).map_err(explain)?;
        while let Some(next) = rows.next().map_err(explain)? {
            let cells = (0..width).map(|column| next.get_ref(column).map(cell));
            row(cells.collect::<Result<_, _>>().map_err(explain)?)?;
        }
        Ok(())
    }
}

fn authorise(context: AuthContext<'_>) -> Authorization {
    match context.action {
        AuthAction::Select
        | AuthAction::Read { .. }
        | AuthAction::Function { .. }
        | AuthAction::Recursive => Authorization::Allow,
        _ => Authorization::Deny,
    }
}

fn cell(value: ValueRef<'_>) -> Cell {
    match value {
        ValueRef::Null => Cell::Null,
        ValueRef::Integer(number) => Cell::Integer(number),
        ValueRef::Real(number) => Cell::Real(number),
        ValueRef::Text(text) => Cell::Text(String::from_utf8_lossy(text).into()),
        ValueRef::Blob(bytes) => Cell::Text(bytes.iter().map(|it| format!("{it:02x}")).collect()),
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cell::Null => Ok(()),
            Cell::Integer(number) => write!(f, "{number}"),
            Cell::Real(number) => write!(f, "{number:?}"),
            Cell::Text(text) => f.write_str(text),
        }
    }
}
