//! The store's tasks.

use std::collections::BTreeSet;

use extremal_proto::{Malformed, wire};
use extremal_tasks::{Findings, ORDER, Task};
use prost::Message;
use rusqlite::params;

use super::accounts::{Edit, StoredAccount};
use super::classes::RowId;
use super::record::{decode, records};
use super::{Fault, Heading, Record, Standing, Store, StoreError, TaskId, WorkerId, stages};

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
    /// Only until the task has ended, and then its `conclusion`.
    accounts: Vec<StoredAccount>,
    conclusion: Option<wire::Findings>,
    /// Later rows are not its own.
    pub(crate) last_class_row: RowId,
}

impl Snapshot {
    /// The task and its findings, with the codes that an unfinished search has in its accounts. The
    /// classes are left in the store.
    pub(crate) fn read(&self) -> Result<(Task, Findings), Malformed> {
        let task = Task::try_from(&self.task)?;
        let mut findings = self.conclusion.as_ref().unwrap_or(&self.record.findings).read(&task)?;
        let start = match &findings {
            Findings::Codes(_) => Some(Findings::Codes(Default::default())),
            Findings::Haul(haul) => Some(Findings::Haul(haul.emptied())),
            _ => None,
        };
        if let Some(start) = start.filter(|_| self.conclusion.is_none()) {
            findings = start;
            for account in &self.accounts {
                findings.merge(account.findings.read(&task)?, &task);
            }
        }
        Ok((task, findings))
    }

    /// The same on the wire, with the evidence and the census.
    pub(crate) fn findings(&self) -> Result<wire::Findings, Malformed> {
        if let Some(conclusion) = &self.conclusion {
            return Ok(conclusion.clone());
        }
        let (task, findings) = self.read()?;
        let figures = &self.record.findings;
        Ok(wire::Findings::new(&findings, &task)
            .with_evidence(&figures.read_evidence()?)
            .with_census(&figures.read_census()?))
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

    /// The same, but the changes are kept only if `work` says so.
    pub(crate) fn edit_if<T>(
        &self,
        id: TaskId,
        work: impl FnOnce(&Edit) -> Result<(T, bool), Fault>,
    ) -> Result<T, StoreError> {
        self.transact(|connection| {
            connection.execute_batch("SAVEPOINT undone")?;
            let (outcome, is_kept) = work(&Edit { connection, id })?;
            if !is_kept {
                connection.execute_batch("ROLLBACK TO undone")?;
            }
            Ok(outcome)
        })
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
            let (accounts, conclusion) = match record.standing.has_ended() {
                true => (Vec::new(), Some(edit.conclusion()?)),
                false => (edit.accounts()?, None),
            };
            Ok(Snapshot {
                task,
                record,
                accounts,
                conclusion,
                last_class_row: edit.last_class_row()?,
            })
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
            connection.execute("DELETE FROM bookmarks WHERE worker = ?", [worker.0])?;
            let mut lessened = BTreeSet::new();
            for table in ["accounts", "postings"] {
                let mut delete = connection
                    .prepare(&format!("DELETE FROM {table} WHERE worker = ? RETURNING task"))?;
                for id in delete.query_map([worker.0], |row| row.get(0).map(TaskId))? {
                    lessened.insert(id?);
                }
            }
            let (lessened, mut emptied) = (Vec::from_iter(lessened), Vec::new());
            for &id in &lessened {
                Edit { connection, id }.withdraw_classes(worker)?;
                emptied.extend(stages::dependants(connection, id)?);
            }
            emptied.iter().try_for_each(|&id| Edit { connection, id }.clear())?;
            for &id in lessened.iter().chain(&emptied) {
                let edit = Edit { connection, id };
                let mut record = edit.record()?;
                if record.standing.has_ended() {
                    (record.standing, record.failure) = (Standing::Open, None);
                }
                record.share = 0.0;
                record.findings = record.findings.with_census(&edit.census()?);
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
