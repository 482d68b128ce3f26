//! The one thread that owns the store, and matches slots with jobs.

mod crew;
mod hosts;
mod leases;
mod probes;
mod referee;
mod stages;
mod tasks;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use extremal_tasks::Plans;
use tokio::sync::oneshot;
use tonic::Status;

use crate::jobs::{Run, Ticket};
use crate::store::{Store, StoreError, TaskId, WorkerId};
use crew::Crew;
pub(crate) use crew::{Instruction, Newcomer, SlotId};
pub(crate) use tasks::{Limit, Wishes};

/// How often the dispatcher looks for slow jobs and retries the store, when nothing else wakes it.
const TICK: Duration = Duration::from_millis(30);

/// Something for the dispatcher to do on its thread.
type Event = Box<dyn FnOnce(&mut Dispatcher) + Send>;

/// The way to the dispatcher from other threads.
#[derive(Clone)]
pub(crate) struct Mailbox(Sender<Event>);

impl Mailbox {
    pub(crate) fn tell(&self, event: impl FnOnce(&mut Dispatcher) + Send + 'static) {
        // Without a dispatcher, every stream has ended and every question fails.
        _ = self.0.send(Box::new(event));
    }

    pub(crate) async fn ask<T: Send + 'static>(
        &self,
        question: impl FnOnce(&mut Dispatcher) -> Result<T, Status> + Send + 'static,
    ) -> Result<T, Status> {
        let (reply, answer) = oneshot::channel();
        self.tell(move |dispatcher| _ = reply.send(question(dispatcher)));
        answer.await.map_err(|_| broken())?
    }
}

pub(crate) fn broken() -> Status {
    Status::data_loss("the coordinator met a fault of its own; please report this")
}

/// How a dispatcher treats its workers and tasks.
#[derive(Clone, Copy)]
pub(crate) struct Policy {
    /// Whether its tasks are resumed after a restart.
    pub(crate) on_cluster: bool,
    /// The share of jobs that another worker runs again.
    pub(crate) audit: f64,
}

/// What has happened since the coordinator started.
#[derive(Clone, Copy, Default)]
pub(crate) struct Counters {
    pub(crate) reports: u64,
    pub(crate) lost_leases: u64,
    pub(crate) audits: u64,
    pub(crate) disputes: u64,
    pub(crate) faulty_workers: u64,
    pub(crate) store_failures: u64,
}

/// A faulty worker whose results are still in the store.
struct Withdrawal {
    worker: WorkerId,
    name: String,
    reason: String,
}

pub(crate) struct Dispatcher {
    store: Store,
    plans: Plans,
    policy: Policy,
    mailbox: Mailbox,
    runs: BTreeMap<TaskId, Run>,
    crew: Crew,
    faulty: BTreeSet<WorkerId>,
    withdrawals: Vec<Withdrawal>,
    last_ticket: Ticket,
    pub(crate) counters: Counters,
}

impl Dispatcher {
    /// Starts the thread, which lasts as long as the process.
    pub(crate) fn spawn(store: Store, plans: Plans, policy: Policy) -> Result<Mailbox, StoreError> {
        let (sender, events) = channel();
        let mailbox = Mailbox(sender);
        let mut crew = Crew::default();
        crew.hosts.trust = store.trust()?;
        let dispatcher = Self {
            faulty: store.faulty_workers()?.into_iter().collect(),
            store,
            plans,
            policy,
            mailbox: mailbox.clone(),
            runs: BTreeMap::new(),
            crew,
            withdrawals: Vec::new(),
            last_ticket: Ticket(0),
            counters: Counters::default(),
        };
        std::thread::spawn(move || dispatcher.run(&events));
        Ok(mailbox)
    }

    fn run(mut self, events: &Receiver<Event>) {
        loop {
            let is_quiet = self.runs.is_empty() && self.withdrawals.is_empty();
            let first = events.recv_timeout(if is_quiet { Duration::MAX } else { TICK });
            // Reports that arrive together share a transaction.
            let batch: Vec<_> = first.into_iter().chain(events.try_iter()).collect();
            batch.into_iter().for_each(|event| event(&mut self));
            // Where this fails the runs fail too, and say why.
            _ = self.record_hosts();
            // No task may end while it counts on a worker that is known to be faulty.
            if self.withdraw() {
                self.settle_runs();
                self.advance_stages();
                self.hand_out_jobs();
                self.call_referees();
                self.split_jobs();
            }
        }
    }

    fn settle_runs(&mut self) {
        for (id, run) in &mut self.runs {
            let was_troubled = run.is_troubled();
            match run.settle(&self.store) {
                Err(error) => {
                    self.counters.store_failures += 1;
                    if !was_troubled {
                        tracing::error!("task {id} waits for the store: {error}");
                    }
                }
                Ok(()) if was_troubled && !run.is_troubled() => tracing::info!("task {id} goes on"),
                Ok(()) => {}
            }
            if !run.is_open() {
                self.crew.abort_all(*id);
            }
        }
        for (id, run) in self.runs.extract_if(.., |_, run| run.is_over()) {
            tracing::info!("task {id} is {}", run.status().state().word());
            run.publish();
        }
    }
}
