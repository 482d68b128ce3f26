//! One task within a transaction: its record, its workers' accounts, and its conclusion.

use extremal_proto::wire;
use prost::Message;
use rusqlite::{Connection, Row, params};

use super::record::{decode, records};
use super::{Fault, Record, TaskId, WorkerId};
use crate::ranges::Ranges;

/// An account, or a posting to one.
pub(crate) struct StoredAccount {
    pub(crate) worker: WorkerId,
    pub(crate) positions: Ranges,
    pub(crate) findings: wire::Findings,
}

#[derive(Clone, Copy)]
pub(crate) struct Edit<'a> {
    pub(super) connection: &'a Connection,
    pub(super) id: TaskId,
}

impl Edit<'_> {
    pub(crate) fn record(&self) -> Result<Record, Fault> {
        let record = records(self.connection, "WHERE id = ?", [self.id.0])?.pop();
        record.ok_or_else(|| Fault::Damaged(format!("task {} is gone", self.id)))
    }

    pub(crate) fn write(&self, record: &mut Record) -> Result<(), Fault> {
        record.revision += 1;
        let mut update = self.connection.prepare_cached(
            "UPDATE progress SET revision = ?, standing = ?, on_cluster = ?, name = ?, priority = ?,
                 share = ?, seconds = ?, jobs = ?, failure = ?, history = ?, findings = ?
             WHERE id = ?",
        )?;
        update.execute(params![
            record.revision,
            <&str>::from(record.standing),
            record.on_cluster,
            record.name,
            record.priority,
            record.share,
            record.seconds,
            record.jobs,
            record.failure,
            serde_json::json!(record.history).to_string(),
            record.findings.encode_to_vec(),
            self.id.0,
        ])?;
        Ok(())
    }

    /// The accounts and their postings, so one worker may have several.
    pub(crate) fn accounts(&self) -> Result<Vec<StoredAccount>, Fault> {
        let read = |row: &Row| {
            Ok(StoredAccount {
                worker: WorkerId(row.get("worker")?),
                positions: row.get::<_, String>("positions")?.parse()?,
                findings: decode(row, "findings")?,
            })
        };
        let query = "SELECT * FROM accounts WHERE task = ?1 UNION ALL SELECT * FROM postings WHERE task = ?1";
        self.connection.prepare(query)?.query_and_then([self.id.0], read)?.collect()
    }

    /// Replaces an account and its postings.
    pub(crate) fn write_account(&self, account: &StoredAccount) -> Result<(), Fault> {
        let delete = "DELETE FROM postings WHERE task = ? AND worker = ?";
        self.connection.prepare_cached(delete)?.execute((self.id.0, account.worker.0))?;
        self.insert("INSERT OR REPLACE INTO accounts VALUES (?, ?, ?, ?)", account)
    }

    /// Adds to an account without writing it again.
    pub(crate) fn post(&self, posting: &StoredAccount) -> Result<(), Fault> {
        self.insert("INSERT INTO postings VALUES (?, ?, ?, ?)", posting)
    }

    fn insert(&self, statement: &str, account: &StoredAccount) -> Result<(), Fault> {
        let StoredAccount { worker, positions, findings } = account;
        let values = (self.id.0, worker.0, positions.to_string(), findings.encode_to_vec());
        Ok(self.connection.prepare_cached(statement)?.execute(values).map(drop)?)
    }

    /// Deletes all that it has found.
    pub(crate) fn clear(&self) -> Result<(), Fault> {
        for table in ["accounts", "postings", "classes", "census", "conclusions"] {
            self.connection.execute(&format!("DELETE FROM {table} WHERE task = ?"), [self.id.0])?;
        }
        Ok(())
    }

    /// The findings of a task that has ended, without its classes.
    pub(super) fn conclusion(&self) -> Result<wire::Findings, Fault> {
        let query = "SELECT findings FROM conclusions WHERE task = ?";
        self.connection.query_row_and_then(query, [self.id.0], |row| decode(row, 0))
    }

    pub(crate) fn write_conclusion(&self, findings: &wire::Findings) -> Result<(), Fault> {
        let insert = "INSERT OR REPLACE INTO conclusions VALUES (?, ?)";
        Ok(self.connection.execute(insert, (self.id.0, findings.encode_to_vec())).map(drop)?)
    }
}
