//! Which tasks start from the results of which.

use rusqlite::Connection;

use super::{Fault, Store, StoreError, TaskId};

impl Store {
    /// Notes that `task` starts from the results of `prerequisite`.
    pub(crate) fn require(&self, task: TaskId, prerequisite: TaskId) -> Result<(), StoreError> {
        let insert = "INSERT OR IGNORE INTO prerequisites VALUES (?, ?)";
        self.transact(|connection| {
            Ok(connection.execute(insert, (task.0, prerequisite.0)).map(drop)?)
        })
    }

    /// The workers' seconds in the tasks that `id` starts from, directly or not.
    pub(crate) fn seconds_in_stages(&self, id: TaskId) -> Result<f64, StoreError> {
        let query = "WITH RECURSIVE earlier (id) AS (
                 SELECT prerequisite FROM prerequisites WHERE task = ?
                 UNION SELECT prerequisite FROM prerequisites JOIN earlier ON task = earlier.id
             ) SELECT total(seconds) FROM earlier JOIN progress USING (id)";
        self.read(|connection| {
            Ok(connection.prepare_cached(query)?.query_row([id.0], |row| row.get(0))?)
        })
    }
}

/// A task that a user asks for is no mere stage from then on, and its codes go to the catalogue.
pub(super) fn promote(connection: &Connection, id: TaskId) -> Result<(), Fault> {
    if connection.execute("DELETE FROM stages WHERE task = ?", [id.0])? > 0 {
        connection.execute("DELETE FROM gathered WHERE task = ?", [id.0])?;
    }
    Ok(())
}

/// The tasks that start from the results of `id`, directly or not.
pub(super) fn dependants(connection: &Connection, id: TaskId) -> Result<Vec<TaskId>, Fault> {
    let mut query = connection.prepare_cached(
        "WITH RECURSIVE later (id) AS (
             SELECT task FROM prerequisites WHERE prerequisite = ?
             UNION SELECT task FROM prerequisites JOIN later ON prerequisite = later.id
         ) SELECT id FROM later",
    )?;
    query.query_and_then([id.0], |row| Ok(TaskId(row.get(0)?)))?.collect()
}
