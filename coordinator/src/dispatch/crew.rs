//! The workers that are connected, and their slots.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use extremal_proto::wire;
use num_bigint::BigUint;
use tokio::sync::mpsc::UnboundedSender;
use tonic::Status;

use super::hosts::Hosts;
use crate::jobs::{Order, Pace, Ticket};
use crate::store::{Host, TaskId, WorkerId};

/// The most threads that one coordinator serves.
const MAX_SLOTS: usize = 100_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SlotId(u64);

/// What the dispatcher has a slot's stream pass on.
pub(crate) enum Instruction {
    /// With the number of running tasks.
    Run(Box<Order>, usize),
    HandBack,
    Dismiss(Status),
}

/// A slot that has said hello.
pub(crate) struct Newcomer {
    pub(crate) worker: WorkerId,
    pub(crate) name: String,
    pub(crate) host: Host,
    pub(crate) backend: String,
    /// Dropping it ends the slot's stream.
    pub(crate) outbox: UnboundedSender<Instruction>,
    /// Its stream keeps this up to date.
    pub(crate) heard: Arc<Mutex<Instant>>,
}

pub(super) struct Slot {
    pub(super) worker: WorkerId,
    outbox: UnboundedSender<Instruction>,
    heard: Arc<Mutex<Instant>>,
    pub(super) lease: Option<Lease>,
    /// Where its last job ended, which is where the next is best begun.
    pub(super) last: Option<(TaskId, BigUint, Option<Pace>)>,
    /// The codes that its last job covered each second.
    pub(super) rate: f64,
    pub(super) is_leaving: bool,
}

pub(super) struct Lease {
    pub(super) task: TaskId,
    pub(super) ticket: Ticket,
    pub(super) since: Instant,
    pub(super) is_audit: bool,
    pub(super) is_divisible: bool,
    pub(super) is_recalled: bool,
    pub(super) is_aborted: bool,
}

impl Slot {
    pub(super) fn send(&self, instruction: Instruction) {
        // A slot that has gone is about to be reported as such.
        _ = self.outbox.send(instruction);
    }

    pub(super) fn is_idle(&self) -> bool {
        self.lease.is_none() && !self.is_leaving
    }

    pub(super) fn recall(&mut self) {
        if let Some(lease) = self.lease.as_mut().filter(|lease| !lease.is_recalled) {
            lease.is_recalled = true;
            self.send(Instruction::HandBack);
        }
    }

    /// A second recall does not wait for the end of a position.
    fn abort(&mut self) {
        self.recall();
        if let Some(lease) = self.lease.as_mut().filter(|lease| !lease.is_aborted) {
            lease.is_aborted = true;
            self.send(Instruction::HandBack);
        }
    }
}

pub(super) struct Worker {
    pub(super) name: String,
    backend: String,
    slots: usize,
    pub(super) jobs: u64,
    /// The audits that it is due. Each job adds the policy's share, and the first is always due.
    pub(super) audits_due: f64,
}

#[derive(Default)]
pub(super) struct Crew {
    pub(super) slots: BTreeMap<SlotId, Slot>,
    pub(super) workers: BTreeMap<WorkerId, Worker>,
    pub(super) hosts: Hosts,
    last_slot: SlotId,
}

impl Crew {
    pub(super) fn add(&mut self, newcomer: Newcomer) -> Result<SlotId, Status> {
        if self.slots.len() >= MAX_SLOTS {
            let cause = format!("the coordinator already serves its limit of {MAX_SLOTS} threads");
            return Err(Status::resource_exhausted(cause));
        }
        let Newcomer { worker, name, host, backend, outbox, heard } = newcomer;
        let known = self.workers.entry(worker).or_insert_with(|| {
            tracing::info!("{name} has joined");
            self.hosts.join(worker, host);
            Worker { name, backend, slots: 0, jobs: 0, audits_due: 1.0 }
        });
        known.slots += 1;
        self.last_slot.0 += 1;
        let slot =
            Slot { worker, outbox, heard, lease: None, last: None, rate: 0.0, is_leaving: false };
        self.slots.insert(self.last_slot, slot);
        Ok(self.last_slot)
    }

    pub(super) fn remove(&mut self, id: SlotId) -> Option<Slot> {
        let slot = self.slots.remove(&id)?;
        let worker = self.workers.get_mut(&slot.worker)?;
        worker.slots -= 1;
        if worker.slots == 0 {
            tracing::info!("{} has left", worker.name);
            self.workers.remove(&slot.worker);
            self.hosts.leave(slot.worker);
        }
        Some(slot)
    }

    pub(super) fn abort_all(&mut self, task: TaskId) {
        let holds_it =
            |slot: &&mut Slot| slot.lease.as_ref().is_some_and(|lease| lease.task == task);
        self.slots.values_mut().filter(holds_it).for_each(Slot::abort);
    }

    pub(super) fn list(&self) -> Vec<wire::Worker> {
        let row = |(id, worker): (&WorkerId, &Worker)| {
            let (name, backend) = (worker.name.clone(), worker.backend.clone());
            (
                *id,
                wire::Worker {
                    name,
                    backend,
                    jobs: worker.jobs,
                    silent_seconds: f64::MAX,
                    ..Default::default()
                },
            )
        };
        let mut rows: BTreeMap<_, _> = self.workers.iter().map(row).collect();
        for slot in self.slots.values() {
            let Some(row) = rows.get_mut(&slot.worker) else { continue };
            let silent = slot.heard.lock().unwrap_or_else(PoisonError::into_inner).elapsed();
            row.silent_seconds = row.silent_seconds.min(silent.as_secs_f64());
            row.threads += 1;
            if slot.lease.is_some() {
                (row.busy, row.rate) = (row.busy + 1, row.rate + slot.rate);
            }
        }
        let mut rows = Vec::from_iter(rows.into_values());
        rows.sort_by(|a, b| a.name.cmp(&b.name));
        rows
    }
}
