//! Opening the file. One that is not ours, or is newer, is never handed to SQLite, which might
//! recover its journal or leave files beside it.
//!
//! While it is being filled it has a write-ahead log, so that a commit is cheap and readers do not
//! hold up writers. The last writer to leave makes it one plain file again.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, Instant};

use rusqlite::config::DbConfig;
use rusqlite::{Connection, ErrorCode, OpenFlags, TransactionBehavior};

use super::{Fallible, upgrade};

const APPLICATION_ID: i32 = i32::from_be_bytes(*b"Hold");
const VERSION: i32 = 1;
/// How long to wait for another process's lock.
const PATIENCE: Duration = Duration::from_secs(60);
const FOREIGN: &str = "it is not a Holdup results database, and was left untouched";

/// An open results database.
#[derive(Debug)]
pub(super) struct ResultsFile {
    pub sql: Connection,
    logging: bool,
    _claim: Arc<PathBuf>,
}

impl ResultsFile {
    pub fn read(path: &Path) -> Fallible<ResultsFile> {
        if fs::metadata(path)?.len() == 0 {
            return Err("it is empty".into());
        }
        let file = ResultsFile::open(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        let (application, version) = marks(&file.sql)?;
        check(application, version)?;
        upgrade::in_memory(&file.sql)?;
        Ok(file)
    }

    /// Makes the database if the file is missing or empty.
    pub fn write(path: &Path) -> Fallible<ResultsFile> {
        let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE;
        let mut file = ResultsFile::open(path, flags)?;
        // A newer version number may so far be only in the log, which must then stay as it is.
        file.sql.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
        let change = file.sql.transaction_with_behavior(TransactionBehavior::Immediate)?;
        let blank =
            change.query_row("SELECT count(*) = 0 FROM sqlite_schema", [], |it| it.get(0))?;
        match marks(&change)? {
            (0, 0) if blank => {
                change.execute_batch(include_str!("schema.sql"))?;
                change.pragma_update(None, "application_id", APPLICATION_ID)?;
                change.pragma_update(None, "user_version", VERSION)?;
            }
            (application, version) => check(application, version)?,
        }
        upgrade::in_file(&change)?;
        change.commit()?;
        file.sql.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, false)?;
        file.start_log()?;
        Ok(file)
    }

    fn open(path: &Path, flags: OpenFlags) -> Fallible<ResultsFile> {
        // SQLite would take `:memory:` and `file:…` for something other than files.
        let path = std::path::absolute(path)?;
        let claim = inspect(&path)?;
        let sql = Connection::open_with_flags(&path, flags | OpenFlags::SQLITE_OPEN_NO_MUTEX)?;
        sql.busy_timeout(PATIENCE)?;
        sql.set_prepared_statement_cache_capacity(32);
        Ok(ResultsFile { sql, logging: false, _claim: claim })
    }

    fn start_log(&mut self) -> rusqlite::Result<()> {
        let began = Instant::now();
        // SQLite does not always wait for this lock by itself.
        while let Err(error) = self.sql.pragma_update(None, "journal_mode", "WAL") {
            let busy = error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy);
            if !busy || began.elapsed() > PATIENCE {
                return Err(error);
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        self.logging = true;
        self.sql.pragma_update(None, "synchronous", "NORMAL")
    }
}

impl Drop for ResultsFile {
    fn drop(&mut self) {
        if self.logging {
            // This fails, harmlessly, if someone else has the file open.
            let _ = self.sql.busy_timeout(Duration::ZERO);
            let _ = self.sql.pragma_update(None, "journal_mode", "DELETE");
        }
    }
}

/// Checks the file's header, unless this process has it open already: on Unix, closing any handle
/// of a file drops all the process's locks on it.
fn inspect(path: &Path) -> Fallible<Arc<PathBuf>> {
    static OPEN: Mutex<Vec<Weak<PathBuf>>> = Mutex::new(Vec::new());
    let mut open = OPEN.lock().unwrap_or_else(PoisonError::into_inner);
    open.retain(|it| it.strong_count() > 0);
    match fs::canonicalize(path) {
        Ok(real) => {
            let same = |it: &Arc<PathBuf>| fs::canonicalize(&**it).is_ok_and(|it| it == real);
            if let Some(claim) = open.iter().filter_map(Weak::upgrade).find(same) {
                return Ok(claim);
            }
            check_header(path)?;
        }
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error.into()),
        Err(_) if !path.parent().is_some_and(Path::is_dir) => {
            return Err("its folder does not exist".into());
        }
        Err(_) => {}
    }
    let claim = Arc::new(path.to_owned());
    open.push(Arc::downgrade(&claim));
    Ok(claim)
}

fn check_header(path: &Path) -> Fallible<()> {
    const LENGTH: usize = 100;
    if !path.is_file() {
        return Err("it is not an ordinary file".into());
    }
    let mut header = Vec::new();
    File::open(path)?.take(LENGTH as u64).read_to_end(&mut header)?;
    let word = |at: usize| i32::from_be_bytes(std::array::from_fn(|byte| header[at + byte]));
    match header.len() {
        0 => Ok(()),
        LENGTH if header.starts_with(b"SQLite format 3\0") => check(word(68), word(60)),
        _ => Err(FOREIGN.into()),
    }
}

fn marks(sql: &Connection) -> rusqlite::Result<(i32, i32)> {
    let mark = |name| sql.pragma_query_value(None, name, |it| it.get(0));
    Ok((mark("application_id")?, mark("user_version")?))
}

fn check(application: i32, version: i32) -> Fallible<()> {
    match (application, version) {
        (APPLICATION_ID, VERSION) => Ok(()),
        (APPLICATION_ID, newer) if newer > VERSION => Err(format!(
            "its schema is version {newer} and this Holdup knows version {VERSION}, so it was left \
             untouched; use a newer Holdup, or another file"
        )
        .into()),
        _ => Err(FOREIGN.into()),
    }
}
