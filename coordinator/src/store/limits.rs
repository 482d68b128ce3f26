//! When tasks stop: their deadlines and finds, and hunts that go on from where another stopped.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use extremal_proto::wire;
use num_bigint::BigUint;
use rusqlite::{OptionalExtension, Row};

use super::accounts::Edit;
use super::record::decode;
use super::{Fault, Store, StoreError, TaskId};

impl Store {
    pub(crate) fn deadline(&self, id: TaskId) -> Result<Option<SystemTime>, StoreError> {
        let query = "SELECT until FROM deadlines WHERE task = ?";
        let seconds =
            self.read(|c| Ok(c.query_row(query, [id.0], |row| row.get(0)).optional()?))?;
        Ok(seconds
            .and_then(|seconds| UNIX_EPOCH.checked_add(Duration::try_from_secs_f64(seconds).ok()?)))
    }

    /// From now on, the task has this long, or no limit.
    pub(crate) fn limit(&self, id: TaskId, time: Option<Duration>) -> Result<(), StoreError> {
        let now = UNIX_EPOCH.elapsed().unwrap_or_default();
        self.transact(|connection| {
            match time.map(|time| now.saturating_add(time).as_secs_f64()) {
                Some(until) => connection
                    .execute("INSERT OR REPLACE INTO deadlines VALUES (?, ?)", (id.0, until)),
                None => connection.execute("DELETE FROM deadlines WHERE task = ?", [id.0]),
            }?;
            Ok(())
        })
    }

    /// After how many finds a search is to stop.
    pub(crate) fn wanted_finds(&self, id: TaskId) -> Result<Option<u64>, StoreError> {
        let query = "SELECT finds FROM wanted_finds WHERE task = ?";
        let finds =
            self.read(|c| Ok(c.query_row(query, [id.0], |row| row.get(0)).optional()?))?;
        Ok(finds.map(i64::cast_unsigned))
    }

    pub(crate) fn want_finds(&self, id: TaskId, finds: Option<u64>) -> Result<(), StoreError> {
        self.transact(|connection| {
            match finds.map(u64::cast_signed) {
                Some(finds) => connection
                    .execute("INSERT OR REPLACE INTO wanted_finds VALUES (?, ?)", (id.0, finds)),
                None => connection.execute("DELETE FROM wanted_finds WHERE task = ?", [id.0]),
            }?;
            Ok(())
        })
    }

    /// Gives a hunt that has not begun the accounts of another with the same draws: of those that
    /// have made none past its `span`, the one that has made the most.
    pub(crate) fn inherit(
        &self,
        id: TaskId,
        (task, since): (&wire::Task, u32),
        span: &BigUint,
    ) -> Result<(), StoreError> {
        self.transact(|connection| {
            let heir = Edit { connection, id };
            let mut record = heir.record()?;
            if record.revision > 0 {
                return Ok(());
            }
            let mut query = connection
                .prepare("SELECT id, task FROM tasks WHERE enumeration >= ? AND shard = ''")?;
            let read = |row: &Row| {
                Ok::<_, Fault>((TaskId(row.get("id")?), decode::<wire::Task>(row, "task")?))
            };
            let mut furthest = (BigUint::ZERO, None);
            for row in query.query_and_then([since], read)? {
                let (id, other) = row?;
                if !other.shares_draws_with(task) {
                    continue;
                }
                let other = Edit { connection, id };
                let accounts = other.accounts()?;
                let done: BigUint = accounts.iter().map(|account| account.positions.len()).sum();
                let fits = accounts
                    .iter()
                    .flat_map(|it| it.positions.iter())
                    .all(|range| range.end <= *span);
                if fits && done > furthest.0 {
                    furthest = (done, Some((other.record()?, accounts)));
                }
            }
            let Some((earlier, accounts)) = furthest.1 else { return Ok(()) };
            accounts.iter().try_for_each(|account| heir.post(account))?;
            (record.seconds, record.jobs, record.name) =
                (earlier.seconds, earlier.jobs, earlier.name);
            heir.write(&mut record)
        })
    }
}
