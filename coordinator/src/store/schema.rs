//! Recognises a store, and brings it up to this version.

use rusqlite::{Connection, ErrorCode};
use rusqlite_migration::{M, Migrations};

use super::Fault;

/// The first migration sets this.
const APPLICATION_ID: u32 = u32::from_be_bytes(*b"EXTR");

/// A store's version is the number of these that it has had. Never change one; add another.
const MIGRATIONS: &[M<'static>] = &[
    M::up(include_str!("1-tasks.sql")),
    M::up(include_str!("2-catalogue.sql")),
    M::up(include_str!("3-hunts.sql")),
    M::up(include_str!("4-stages.sql")),
];

/// Checks that the database is empty, or ours and no newer.
pub(super) fn recognise(connection: &Connection) -> Result<(), Fault> {
    let marks = connection.query_row(
        "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
         FROM pragma_application_id, pragma_user_version",
        [],
        |row| Ok((row.get::<_, i64>(0)?, row.get::<_, i64>(1)?, row.get::<_, i64>(2)?)),
    );
    let latest = MIGRATIONS.len() as i64;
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
    Migrations::from_slice(MIGRATIONS).to_latest(connection).map_err(|error| match error {
        rusqlite_migration::Error::RusqliteError { err, .. } => err.into(),
        other => Fault::Damaged(other.to_string()),
    })
}
