//! What clients ask about tasks, and do to them.

use std::time::{Duration, SystemTime};

use extremal_proto::wire::{self, Action};
use extremal_tasks::{ORDER, Shard, Task};
use tokio::sync::watch;
use tonic::Status;

use super::Dispatcher;
use crate::jobs::{Planned, Run};
use crate::store::{Admitted, Asker, Record, Snapshot, Standing, TaskId};

/// The most tasks that run at once. Each holds its plan in memory.
const MAX_RUNS: usize = 64;

/// What a client wants of a task that it submits.
#[derive(Default)]
pub(crate) struct Wishes {
    pub(crate) name: Option<String>,
    pub(crate) priority: Option<i32>,
    /// To run it even if it was paused, cancelled, stalled or stopped.
    pub(crate) reopen: bool,
    pub(crate) limit: Limit,
    pub(crate) asker: Asker,
}

/// What becomes of a task's time limit, and of a search's limit on its finds.
#[derive(Default)]
pub(crate) enum Limit {
    #[default]
    Keep,
    /// A time limit is lifted if it has run out, and else kept. Finds no longer stop a search that has stopped.
    LiftIfPassed,
    /// The task may run this long from now on, and until it has so many finds.
    Set { time: Option<Duration>, finds: Option<u64> },
}

impl Dispatcher {
    pub(crate) fn submit(
        &mut self,
        planned: Planned,
        wishes: Wishes,
    ) -> Result<wire::Status, Status> {
        let is_running = self.runs.values().any(|run| run.is_of(&planned));
        let asked = self.runs.values().filter(|run| run.asker == Asker::User).count();
        if !is_running && wishes.asker == Asker::User && asked >= MAX_RUNS {
            let cause =
                format!("{MAX_RUNS} tasks are running, which is the limit; pause or cancel one");
            return Err(Status::resource_exhausted(cause));
        }
        let Admitted { id, earlier } = planned.admit(&self.store, wishes.asker)?;
        match wishes.limit {
            Limit::Set { time, finds } => {
                self.store.limit(id, time)?;
                self.store.want_finds(id, finds)?;
            }
            Limit::LiftIfPassed
                if self.store.deadline(id)?.is_some_and(|end| end <= SystemTime::now()) =>
            {
                self.store.limit(id, None)?
            }
            Limit::LiftIfPassed if self.record(id)?.standing == Standing::Expired => {
                self.store.want_finds(id, None)?
            }
            _ => {}
        }
        let record = self.store.amend(id, |record| {
            record.name = wishes.name.or(record.name.take());
            record.priority = wishes.priority.unwrap_or(record.priority);
            // A stage is resumed by the tasks that need it.
            record.on_cluster |= self.policy.on_cluster && wishes.asker == Asker::User;
            if wishes.reopen && !record.standing.has_ended() {
                (record.standing, record.failure) = (Standing::Open, None);
            }
        })?;
        if is_running {
            if let Some(run) = self.runs.get_mut(&id).filter(|_| wishes.asker == Asker::User) {
                run.asker = Asker::User;
            }
            if wishes.reopen {
                self.retry_stage(id);
            }
            return self.reread(id, wishes.reopen);
        } else if record.standing.has_ended() {
            return Ok(record.status());
        }
        let run = Run::start(planned, (record, wishes.asker), &self.store)?;
        let status = wire::Status { earlier: earlier.map(|id| id.number() as u64), ..run.status() };
        if run.is_open() {
            tracing::info!("task {id} is running: {}", status.title);
        }
        self.runs.insert(id, run);
        Ok(status)
    }

    /// Brings a change in the store to the task's run, if it has one.
    pub(super) fn reread(&mut self, id: TaskId, retry: bool) -> Result<wire::Status, Status> {
        let Some(run) = self.runs.get_mut(&id) else { return Ok(self.record(id)?.status()) };
        run.reread();
        if retry {
            run.take_back_what_was_set_aside();
        }
        if self.withdrawals.is_empty() {
            run.settle(&self.store)?;
        }
        Ok(run.status())
    }

    /// Pauses or cancels a task, or changes its priority.
    pub(crate) fn steer(&mut self, steering: wire::Steering) -> Result<wire::Status, Status> {
        let record = self.unended(steering.id.into())?;
        self.store.amend(record.id, |record| {
            record.priority = steering.priority.unwrap_or(record.priority);
            let standing = match steering.action() {
                _ if record.standing.has_ended() => return,
                Action::Pause if record.standing != Standing::Cancelled => Standing::Paused,
                Action::Cancel => Standing::Cancelled,
                _ => return,
            };
            (record.standing, record.failure) = (standing, None);
        })?;
        self.reread(record.id, false)
    }

    fn unended(&self, id: TaskId) -> Result<Record, Status> {
        let record = self.record(id)?;
        if record.standing.has_ended() {
            let hint = record
                .status()
                .haul()
                .map(|_| "; submit it with more --draws or --finds to extend it");
            let cause = format!("task {id} has already ended{}", hint.unwrap_or_default());
            return Err(Status::failed_precondition(cause));
        }
        Ok(record)
    }

    /// A stored task that is to be planned and submitted again.
    pub(crate) fn resumable(&self, id: TaskId) -> Result<(wire::Task, Option<Shard>), Status> {
        let record = self.unended(id)?;
        let task = self.store.task(id)?;
        let orders = Task::try_from(&task)?.numbered_since()..=ORDER;
        let cause = if !orders.contains(&record.enumeration) {
            "had its work numbered by another version of extremal; \
             resume it with that one, or submit it again to start afresh"
        } else if record.standing == Standing::Cancelled {
            "was cancelled; submit it again to take it up where it stopped"
        } else {
            return Ok((task, record.heading.shard));
        };
        Err(Status::failed_precondition(format!("task {id} {cause}")))
    }

    /// The tasks that a listening coordinator resumes when it starts.
    pub(crate) fn interrupted(&self) -> Result<Vec<TaskId>, Status> {
        let is_due = |record: &Record| record.on_cluster && record.standing == Standing::Open;
        Ok(self.store.records()?.into_iter().filter(is_due).map(|record| record.id).collect())
    }

    /// Takes up a task whose accounts have changed, to work its figures out again.
    pub(super) fn revisit(&mut self, id: TaskId) {
        if self.runs.contains_key(&id) {
            return;
        }
        let (Ok(task), Ok(record)) = (self.store.task(id), self.record(id)) else { return };
        // A stage is taken up by the tasks that need it.
        if record.is_stage {
            return;
        }
        let (plans, mailbox) = (self.plans.clone(), self.mailbox.clone());
        std::thread::spawn(move || {
            let planned = Planned::new(&task, record.heading.shard, &plans);
            mailbox.tell(move |dispatcher| {
                if let Err(refusal) =
                    planned.and_then(|planned| dispatcher.submit(planned, Wishes::default()))
                {
                    tracing::error!(
                        "task {id} has lost results and must be resumed: {}",
                        refusal.message()
                    );
                }
            });
        });
    }

    pub(crate) fn list(&self) -> Result<wire::StatusList, Status> {
        let tasks = self.store.records()?.iter().map(|record| self.status(record)).collect();
        Ok(wire::StatusList { tasks, workers: self.crew.list() })
    }

    pub(crate) fn record_survey(&self, survey: &wire::Survey) -> Result<u64, Status> {
        Ok(self.store.record_survey(survey)?)
    }

    pub(crate) fn surveys(&self) -> Result<Vec<wire::Survey>, Status> {
        Ok(self.store.surveys()?)
    }

    pub(crate) fn watch(&self, id: TaskId) -> Result<watch::Receiver<wire::Status>, Status> {
        match self.runs.get(&id) {
            Some(run) => Ok(run.watch()),
            None => Ok(watch::channel(self.record(id)?.status()).1),
        }
    }

    pub(crate) fn results(&self, id: TaskId) -> Result<(wire::Status, Snapshot), Status> {
        let snapshot = self.store.snapshot(self.record(id)?.id)?;
        Ok((self.status(&snapshot.record), snapshot))
    }

    pub(super) fn record(&self, id: TaskId) -> Result<Record, Status> {
        let missing = || Status::not_found(format!("there is no task {id}; `status` lists them"));
        self.store.record(id)?.ok_or_else(missing)
    }

    pub(super) fn status(&self, record: &Record) -> wire::Status {
        match self.runs.get(&record.id) {
            Some(run) if matches!(record.standing, Standing::Open | Standing::Expired) => {
                run.status()
            }
            _ => record.status(),
        }
    }
}
