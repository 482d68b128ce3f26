//! Settles disagreements between workers, and withdraws the results of those that are wrong.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};

use extremal_tasks::STACK_BYTES;
use tonic::Status;

use super::{Dispatcher, Instruction, Withdrawal};
use crate::jobs::{Entry, Run, Ticket, Verdict};
use crate::store::{TaskId, Withdrawn, WorkerId};

impl Dispatcher {
    /// Passes a result to its run, and acts on what an audit shows.
    pub(super) fn take(&mut self, task: TaskId, ticket: Ticket, entry: Entry, audit: bool) {
        let Some(run) = self.runs.get_mut(&task) else { return };
        match run.report(ticket, entry, audit) {
            Verdict::Taken => {}
            Verdict::Agreed => self.counters.audits += 1,
            Verdict::Disputed => {
                tracing::warn!(
                    "two workers disagree on a job of task {task}, which is run again here"
                );
                self.counters.disputes += 1;
            }
            Verdict::Faulty(workers) => {
                let reason =
                    format!("a job of task {task} gave other results when it was run again");
                workers.into_iter().for_each(|worker| self.condemn(worker, &reason));
            }
        }
    }

    /// Runs here the jobs that workers disagree on, and the audits that no other worker is left for.
    pub(super) fn call_referees(&mut self) {
        for (&task, run) in &mut self.runs {
            self.last_ticket.0 += 1;
            let ticket = self.last_ticket;
            let Some(order) = run.lease_to_referee(
                ticket,
                |worker| !self.crew.hosts.has_auditor(worker),
                &self.store,
            ) else {
                continue;
            };
            let mailbox = self.mailbox.clone();
            let referee = move || {
                let entry = catch_unwind(AssertUnwindSafe(|| order.run()));
                mailbox.tell(move |dispatcher| match entry {
                    Ok(Ok(entry)) => dispatcher.take(task, ticket, entry, false),
                    _ => dispatcher
                        .runs
                        .get_mut(&task)
                        .into_iter()
                        .for_each(|run| run.lose(ticket, true)),
                });
            };
            if std::thread::Builder::new().stack_size(STACK_BYTES).spawn(referee).is_err() {
                run.lose(ticket, false);
            }
        }
    }

    /// Sends a worker away for good.
    pub(super) fn condemn(&mut self, worker: WorkerId, reason: &str) {
        if !self.faulty.insert(worker) {
            return;
        }
        let name = self.crew.workers.get(&worker).map(|worker| worker.name.clone());
        let name = name.unwrap_or_else(|| "a worker that has left".into());
        tracing::error!("{name} is faulty, and all its results are withdrawn: {reason}");
        self.counters.faulty_workers += 1;
        let refusal = format!("this worker has sent wrong results, which are withdrawn: {reason}");
        self.dismiss(worker, &Status::permission_denied(refusal));
        self.crew.hosts.accuse(worker);
        self.runs.values_mut().for_each(|run| run.forget(worker));
        self.withdrawals.push(Withdrawal { worker, name, reason: reason.into() });
    }

    /// Ends a worker's streams, and frees its jobs.
    pub(super) fn dismiss(&mut self, worker: WorkerId, refusal: &Status) {
        let own = self.crew.slots.iter_mut().filter(|(_, slot)| slot.worker == worker);
        let dismissed = Vec::from_iter(own.map(|(id, slot)| {
            slot.send(Instruction::Dismiss(refusal.clone()));
            slot.is_leaving = true;
            *id
        }));
        dismissed.into_iter().for_each(|id| self.leave(id));
    }

    /// Takes the faulty workers' results out of the store. Returns whether none is left there.
    pub(super) fn withdraw(&mut self) -> bool {
        while let Some(Withdrawal { worker, name, reason }) = self.withdrawals.last() {
            let Ok(Withdrawn { lessened, emptied }) = self.store.withdraw(*worker, name, reason)
            else {
                self.counters.store_failures += 1;
                return false;
            };
            self.withdrawals.pop();
            // Their jobs in hand rest on lists that no longer count, and must not be taken.
            for id in &emptied {
                self.crew.abort_all(*id);
                self.runs.get_mut(id).into_iter().for_each(Run::start_again);
            }
            BTreeSet::from_iter(lessened.into_iter().chain(emptied))
                .into_iter()
                .for_each(|id| self.revisit(id));
        }
        true
    }
}
