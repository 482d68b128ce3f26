//! The store's tasks and their accounts.

use extremal_proto::{Malformed, wire};
use extremal_tasks::{Findings, ORDER, Task};
use prost::Message;
use rusqlite::{Connection, Params, Row, params};

use super::record::decode;
use super::{Fault, Heading, Record, Standing, Store, StoreError, TaskId, WorkerId, stages};
use crate::ranges::Ranges;

pub(crate) struct StoredAccount {
    pub(crate) worker: WorkerId,
    pub(crate) positions: Ranges,
    pub(crate) findings: wire::Findings,
}

/// Who wants a task done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Asker {
    #[default]
    User,
    /// Another task, which starts from its results.
    Task,
}

/// A task's place in the store.
pub(crate) struct Admitted {
    pub(crate) id: TaskId,
    /// If it is new: a run of it whose work was numbered differently.
    pub(crate) earlier: Option<TaskId>,
}

/// What a withdrawal has done to the tasks.
pub(crate) struct Withdrawn {
    /// These have lost some of their results.
    pub(crate) lessened: Vec<TaskId>,
    /// These had started from the results of the others, and have lost all theirs.
    pub(crate) emptied: Vec<TaskId>,
}

/// All that the store holds of a task at one moment.
pub(crate) struct Snapshot {
    pub(crate) task: wire::Task,
    pub(crate) record: Record,
    /// Only until the task has ended.
    accounts: Vec<StoredAccount>,
}

impl Snapshot {
    /// The task and its findings, with the codes that an unfinished search has in its accounts.
    pub(crate) fn read(&self) -> Result<(Task, Findings), Malformed> {
        let task = Task::try_from(&self.task)?;
        let mut findings = self.record.findings.read(&task)?;
        let start = match &findings {
            Findings::Codes(_) => Some(Findings::Codes(Default::default())),
            Findings::Haul(haul) => Some(Findings::Haul(haul.emptied())),
            _ => None,
        };
        if let Some(start) = start.filter(|_| !self.record.standing.has_ended()) {
            findings = start;
            for account in &self.accounts {
                findings.merge(account.findings.read(&task)?, &task);
            }
        }
        Ok((task, findings))
    }

    /// The same on the wire, with the evidence.
    pub(crate) fn findings(&self) -> Result<wire::Findings, Malformed> {
        if self.record.standing.has_ended() {
            return Ok(self.record.findings.clone());
        }
        let (task, findings) = self.read()?;
        Ok(wire::Findings::new(&findings, &task)
            .with_evidence(&self.record.findings.read_evidence()?))
    }
}

/// One task within a transaction.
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

    pub(crate) fn accounts(&self) -> Result<Vec<StoredAccount>, Fault> {
        let read = |row: &Row| {
            Ok(StoredAccount {
                worker: WorkerId(row.get("worker")?),
                positions: row.get::<_, String>("positions")?.parse()?,
                findings: decode(row, "findings")?,
            })
        };
        let mut query = self.connection.prepare("SELECT * FROM accounts WHERE task = ?")?;
        query.query_and_then([self.id.0], read)?.collect()
    }

    pub(crate) fn write_account(
        &self,
        worker: WorkerId,
        positions: &Ranges,
        findings: &wire::Findings,
    ) -> Result<(), Fault> {
        let mut upsert = self.connection.prepare_cached(
            "INSERT INTO accounts (task, worker, positions, findings) VALUES (?1, ?2, ?3, ?4)
             ON CONFLICT DO UPDATE SET positions = ?3, findings = ?4",
        )?;
        upsert.execute((self.id.0, worker.0, positions.to_string(), findings.encode_to_vec()))?;
        Ok(())
    }
}

impl Store {
    /// Runs `work` on one task, in one transaction.
    pub(crate) fn edit<T>(
        &self,
        id: TaskId,
        work: impl FnOnce(&Edit) -> Result<T, Fault>,
    ) -> Result<T, StoreError> {
        self.transact(|connection| work(&Edit { connection, id }))
    }

    /// Applies `change` to a task's latest record.
    pub(crate) fn amend(
        &self,
        id: TaskId,
        change: impl FnOnce(&mut Record),
    ) -> Result<Record, StoreError> {
        self.edit(id, |edit| {
            let mut record = edit.record()?;
            change(&mut record);
            edit.write(&mut record)?;
            Ok(record)
        })
    }

    /// Gives an open task another standing.
    pub(crate) fn close(
        &self,
        id: TaskId,
        standing: Standing,
        failure: Option<String>,
    ) -> Result<Record, StoreError> {
        self.amend(id, |record| {
            if record.standing == Standing::Open {
                (record.standing, record.failure) = (standing, failure);
            }
        })
    }

    /// Finds `task`, or enters it with `nothing` found. Work that was numbered before `since` serves
    /// only if it is a whole, finished search.
    pub(crate) fn admit(
        &self,
        (task, since): (&wire::Task, u32),
        heading: &Heading,
        nothing: &wire::Findings,
        asker: Asker,
    ) -> Result<Admitted, StoreError> {
        let shard = heading.shard.map(|shard| shard.to_string()).unwrap_or_default();
        let task = task.encode_to_vec();
        self.transact(|connection| {
            let filter = "WHERE task = ? AND shard = ? AND enumeration <= ? ORDER BY enumeration";
            let last = records(connection, filter, (&task, &shard, ORDER))?.pop();
            let is_finished = |known: &Record| known.standing == Standing::Done && shard.is_empty();
            if let Some(known) = last.as_ref().filter(|it| it.enumeration >= since || is_finished(it)) {
                if known.enumeration >= since && known.heading.span != heading.span {
                    return Err(Fault::Renumbered(known.id));
                } else if asker == Asker::User {
                    stages::promote(connection, known.id)?;
                }
                return Ok(Admitted { id: known.id, earlier: None });
            }
            connection.execute(
                "INSERT INTO tasks (task, enumeration, shard, title, span, reduced, space_size, empty_reason)
                 VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                params![
                    task,
                    ORDER,
                    shard,
                    heading.title,
                    heading.span.to_string(),
                    heading.reduced,
                    heading.space_size.as_ref().map(ToString::to_string),
                    heading.empty_reason,
                ],
            )?;
            let id = connection.last_insert_rowid();
            let insert = "INSERT INTO progress (id, findings) VALUES (?, ?)";
            connection.execute(insert, (id, nothing.encode_to_vec()))?;
            if asker == Asker::Task {
                connection.execute("INSERT INTO stages VALUES (?)", [id])?;
            }
            Ok(Admitted { id: TaskId(id), earlier: last.map(|earlier| earlier.id) })
        })
    }

    pub(crate) fn record(&self, id: TaskId) -> Result<Option<Record>, StoreError> {
        self.read(|connection| Ok(records(connection, "WHERE id = ?", [id.0])?.pop()))
    }

    pub(crate) fn records(&self) -> Result<Vec<Record>, StoreError> {
        self.read(|connection| records(connection, "ORDER BY id", []))
    }

    pub(crate) fn task(&self, id: TaskId) -> Result<wire::Task, StoreError> {
        let query = "SELECT task FROM tasks WHERE id = ?";
        self.read(|connection| {
            connection.query_row_and_then(query, [id.0], |row| decode(row, "task"))
        })
    }

    pub(crate) fn snapshot(&self, id: TaskId) -> Result<Snapshot, StoreError> {
        let task = self.task(id)?;
        self.read(|connection| {
            let edit = Edit { connection, id };
            let record = edit.record()?;
            let accounts = if record.standing.has_ended() { Vec::new() } else { edit.accounts()? };
            Ok(Snapshot { task, record, accounts })
        })
    }

    /// Deletes all that a worker has done, and reopens the tasks that had ended with its help.
    /// Their lists may come out otherwise, so whatever started from them starts again.
    pub(crate) fn withdraw(
        &self,
        worker: WorkerId,
        name: &str,
        reason: &str,
    ) -> Result<Withdrawn, StoreError> {
        self.transact(|connection| {
            let note = "INSERT OR IGNORE INTO faulty_workers VALUES (?, ?, ?)";
            connection.execute(note, (worker.0, name, reason))?;
            let mut delete =
                connection.prepare("DELETE FROM accounts WHERE worker = ? RETURNING task")?;
            let ids = delete.query_map([worker.0], |row| row.get(0).map(TaskId))?;
            let lessened: Vec<TaskId> = ids.collect::<Result<_, _>>()?;
            let mut emptied = Vec::new();
            for &id in &lessened {
                emptied.extend(stages::dependants(connection, id)?);
            }
            for id in &emptied {
                connection.execute("DELETE FROM accounts WHERE task = ?", [id.0])?;
            }
            for &id in lessened.iter().chain(&emptied) {
                let edit = Edit { connection, id };
                let mut record = edit.record()?;
                if record.standing.has_ended() {
                    (record.standing, record.failure) = (Standing::Open, None);
                }
                record.share = 0.0;
                edit.write(&mut record)?;
            }
            Ok(Withdrawn { lessened, emptied })
        })
    }

    pub(crate) fn faulty_workers(&self) -> Result<Vec<WorkerId>, StoreError> {
        self.read(|connection| {
            let mut query = connection.prepare("SELECT worker FROM faulty_workers")?;
            query.query_and_then([], |row| Ok(WorkerId(row.get(0)?)))?.collect()
        })
    }
}

fn records(
    connection: &Connection,
    filter: &str,
    values: impl Params,
) -> Result<Vec<Record>, Fault> {
    let mut query = connection.prepare_cached(&format!("{} {filter}", Record::SELECT))?;
    query.query_and_then(values, Record::read)?.collect()
}
