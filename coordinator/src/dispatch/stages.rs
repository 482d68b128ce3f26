//! Runs the prerequisites of each task as tasks of their own, for as long as some task waits for them.

use std::collections::BTreeMap;

use extremal_proto::MAX_MESSAGE_BYTES;
use extremal_proto::wire::State;
use extremal_spaces::search::Goal;
use extremal_tasks::Shortfall;
use tonic::Status;

use super::{Dispatcher, Wishes};
use crate::jobs::{Gathered, Next, Readiness};
use crate::store::{Asker, Standing, TaskId};

/// A list that is not fed goes to each worker in one message, with the other lists of its task.
const MAX_LIST_BYTES: usize = MAX_MESSAGE_BYTES / 2;

impl Dispatcher {
    pub(super) fn advance_stages(&mut self) {
        let open = self.runs.iter().filter(|(_, run)| run.is_open());
        let unready = open.filter(|(_, run)| !matches!(run.readiness, Readiness::Ready(_)));
        // A stage is entered after the first task that needs it, so this mostly has its status ready.
        for id in Vec::from_iter(unready.map(|(&id, _)| id)).into_iter().rev() {
            if let Err(refusal) = self.advance(id) {
                self.stall(id, refusal.message());
            }
        }
        self.follow_dependants();
        self.probe_searches();
    }

    fn advance(&mut self, id: TaskId) -> Result<(), Status> {
        if let Readiness::Waiting(_, stage) = self.runs[&id].readiness {
            self.look_at(id, stage)?;
        }
        let Some(run) = self.runs.get_mut(&id) else { return Ok(()) };
        let Readiness::Due(gathered) = &mut run.readiness else { return Ok(()) };
        let gathered = std::mem::take(gathered);
        self.last_ticket.0 += 1;
        let number = self.last_ticket.0;
        run.readiness = Readiness::Planning(number);
        let planned = run.planned.clone();
        let plans = self.plans.clone();
        let mailbox = self.mailbox.clone();
        std::thread::spawn(move || {
            let next = gathered.next(&planned, &plans);
            mailbox.tell(move |dispatcher| {
                let readiness = dispatcher.runs.get(&id).map(|run| &run.readiness);
                if matches!(readiness, Some(&Readiness::Planning(asked)) if asked == number)
                    && let Err(refusal) = next.and_then(|next| dispatcher.take_next(id, next))
                {
                    dispatcher.stall(id, refusal.message());
                }
            });
        });
        Ok(())
    }

    /// Takes the results of the `stage` that a task waits for, if it has ended.
    fn look_at(&mut self, id: TaskId, stage: TaskId) -> Result<(), Status> {
        let status = match self.runs.get(&stage) {
            Some(run) => run.status(),
            None => self.record(stage)?.status(),
        };
        if let Some(failure) = &status.failure {
            return Err(Status::aborted(format!(
                "task {stage}, which it starts from, has failed: {failure}"
            )));
        }
        let planned = &self.runs[&id].planned;
        let limit = Goal::class_limit(planned.task.ambient().1);
        let too_long = || Status::aborted(Shortfall::ListTooLong { limit }.to_string());
        if !planned.plan.is_fed() && status.classes() > limit as u64 {
            return Err(too_long());
        }
        let mut finished = None;
        if status.state() == State::Complete {
            let snapshot = self.store.snapshot(stage)?;
            let findings = match planned.plan.is_fed() {
                true => snapshot.findings()?,
                false => {
                    self.store.whole_findings(&snapshot, MAX_LIST_BYTES)?.ok_or_else(too_long)?
                }
            };
            finished = Some((snapshot.task, findings));
        }
        let Some(run) = self.runs.get_mut(&id) else { return Ok(()) };
        run.follow(finished.is_none().then_some(status));
        if let (Some((task, findings)), Readiness::Waiting(gathered, _)) =
            (finished, &mut run.readiness)
        {
            gathered.push(stage, task, findings);
            run.readiness = Readiness::Due(std::mem::take(gathered));
        }
        Ok(())
    }

    fn take_next(&mut self, id: TaskId, next: Next) -> Result<(), Status> {
        let readiness = match next {
            Next::Ready(supply) => Readiness::Ready(supply.into()),
            Next::Prerequisite(gathered, planned) => {
                let wishes = Wishes { reopen: true, asker: Asker::Task, ..Wishes::default() };
                let stage = self.submit(*planned, wishes)?.id.into();
                self.store.require(id, stage)?;
                Readiness::Waiting(gathered, stage)
            }
        };
        if let Some(run) = self.runs.get_mut(&id) {
            run.readiness = readiness;
        }
        Ok(())
    }

    /// Makes a task that waits ask for its stages again, which reopens them.
    pub(super) fn retry_stage(&mut self, id: TaskId) {
        if let Some(run) = self.runs.get_mut(&id)
            && let Readiness::Waiting(gathered, _) = &mut run.readiness
        {
            run.readiness = Readiness::Due(std::mem::take(gathered));
        }
    }

    fn stall(&mut self, id: TaskId, cause: &str) {
        if let Some(run) = self.runs.get_mut(&id) {
            run.readiness = Readiness::Due(Gathered::default());
        }
        // If the store cannot be written, the task stays open and tries again.
        if self.store.close(id, Standing::Stalled, Some(cause.into())).is_ok() {
            _ = self.reread(id, false);
        }
    }

    /// Gives each stage the highest priority of the tasks that wait for it, or pauses it if none does.
    fn follow_dependants(&mut self) {
        let mut wanted = BTreeMap::<TaskId, i32>::new();
        for run in self.runs.values().filter(|run| run.is_open()) {
            match run.readiness {
                Readiness::Waiting(_, stage) => {
                    let priority = wanted.entry(stage).or_insert(i32::MIN);
                    *priority = run.priority().max(*priority);
                }
                // It may be about to ask for a stage that is running.
                Readiness::Planning(_) => return,
                _ => {}
            }
        }
        let stages = self.runs.iter().filter(|(_, run)| run.is_open() && run.asker == Asker::Task);
        for (id, own) in Vec::from_iter(stages.map(|(&id, run)| (id, run.priority()))) {
            let changed = match wanted.get(&id) {
                Some(&priority) if priority == own => continue,
                Some(&priority) => self.store.amend(id, |record| record.priority = priority),
                None => self.store.close(id, Standing::Paused, None),
            };
            // What fails here is tried again at the next turn.
            if changed.is_ok() {
                _ = self.reread(id, false);
            }
        }
    }
}
