//! Recognises a store, and brings it up to this version.

use extremal_algebra::Matrix;
use extremal_proto::wire;
use extremal_spaces::search::ClassKey;
use prost::Message;
use rusqlite::{Connection, ErrorCode, Transaction};
use rusqlite_migration::{HookError, M, Migrations};

use super::{Edit, Fault, TaskId, decode};

/// The first migration sets this.
const APPLICATION_ID: u32 = u32::from_be_bytes(*b"EXTR");

/// A store's version is the number of these that it has had. Never change one; add another.
fn migrations() -> Vec<M<'static>> {
    let hook = |transaction: &Transaction| {
        separate_classes(transaction).map_err(|fault| match fault {
            Fault::Database(error) => HookError::RusqliteError(error),
            Fault::Damaged(cause) => HookError::Hook(cause),
            other => HookError::Hook(other.to_string()),
        })
    };
    vec![
        M::up(include_str!("1-tasks.sql")),
        M::up(include_str!("2-catalogue.sql")),
        M::up(include_str!("3-hunts.sql")),
        M::up(include_str!("4-stages.sql")),
        M::up_with_hook(include_str!("5-classes.sql"), hook),
        M::up(include_str!("6-surveys.sql")),
        M::up(include_str!("7-hosts.sql")),
    ]
}

/// Moves the classes out of the accounts into rows, and the codes of a task that has ended out of its
/// progress. It changes nothing if it runs again, as it may where two processes open one store.
fn separate_classes(connection: &Connection) -> Result<(), Fault> {
    let mut query = connection.prepare("SELECT id, task FROM tasks")?;
    let tasks = query.query_and_then([], |row| {
        Ok::<_, Fault>((TaskId(row.get(0)?), decode::<wire::Task>(row, 1)?))
    })?;
    for (id, task) in tasks.collect::<Result<Vec<_>, _>>()? {
        let edit = Edit { connection, id };
        let mut census = edit.census()?;
        for mut account in edit.accounts()? {
            let classes = account.findings.classes_mut().map(std::mem::take).unwrap_or_default();
            for class in &classes {
                let canonical = Matrix::try_from(&class.canonical.clone().unwrap_or_default())?;
                let key = ClassKey::of(&canonical.row_space()).number();
                edit.add_class(account.worker, (key, class, None), &mut census)?;
            }
            if !classes.is_empty() {
                edit.write_account(&account)?;
            }
        }
        edit.write_census(&census)?;
        let record = edit.record()?;
        let is_for_best = matches!(task.kind, Some(wire::task::Kind::Search(search)) if search.min_distance == "best");
        let best = record.status().tally().and_then(|tally| tally.best()).filter(|_| is_for_best);
        let mut findings = record.findings.with_census(&census.from_distance(best.unwrap_or(0)));
        findings.classes_mut().map(std::mem::take);
        if record.standing.has_ended() {
            connection.execute(
                "INSERT OR IGNORE INTO conclusions VALUES (?, ?)",
                (id.0, findings.encode_to_vec()),
            )?;
        }
        connection.execute(
            "UPDATE progress SET findings = ? WHERE id = ?",
            (findings.figures().encode_to_vec(), id.0),
        )?;
    }
    Ok(())
}

/// Checks that the database is empty, or ours and no newer.
pub(super) fn recognise(connection: &Connection) -> Result<(), Fault> {
    let marks = connection.query_row(
        "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
         FROM pragma_application_id, pragma_user_version",
        [],
        |row| Ok((row.get::<_, i64>(0)?, row.get::<_, i64>(1)?, row.get::<_, i64>(2)?)),
    );
    let latest = migrations().len() as i64;
    match marks {
        Ok((0, 0, 0)) => {}
        Ok((id, version @ 1.., _)) if id == i64::from(APPLICATION_ID) => {
            if version > latest {
                return Err(Fault::Newer { version, latest });
            }
        }
        Err(error) if error.sqlite_error_code() != Some(ErrorCode::NotADatabase) => {
            return Err(error.into());
        }
        _ => return Err(Fault::Foreign),
    }
    Ok(())
}

/// Writes nothing to a database that it does not recognise.
pub(super) fn upgrade(connection: &mut Connection) -> Result<(), Fault> {
    recognise(connection)?;
    Migrations::new(migrations()).to_latest(connection).map_err(|error| match error {
        rusqlite_migration::Error::RusqliteError { err, .. } => err.into(),
        other => Fault::Damaged(other.to_string()),
    })
}
