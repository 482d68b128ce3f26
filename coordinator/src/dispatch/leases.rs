//! How leases begin and end.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use extremal_proto::Malformed;
use extremal_tasks::Findings;
use num_traits::ToPrimitive;
use tonic::Status;

use super::crew::{Lease, Slot};
use super::{Dispatcher, Instruction, Newcomer, SlotId, hosts};
use crate::jobs::{Entry, Run};
use crate::store::Trust;

/// A job is split for an idle slot only once it has run this long.
const WORTH_SPLITTING: Duration = Duration::from_millis(60);

impl Dispatcher {
    pub(crate) fn join(&mut self, newcomer: Newcomer) -> Result<SlotId, Status> {
        if self.faulty.contains(&newcomer.worker) {
            return Err(Status::permission_denied("this worker has sent wrong results"));
        } else if self.crew.hosts.trust_in(&newcomer.host) == Trust::Barred {
            return Err(hosts::refusal(&newcomer.host));
        }
        self.crew.add(newcomer)
    }

    pub(crate) fn say_goodbye(&mut self, id: SlotId) {
        if let Some(slot) = self.crew.slots.get_mut(&id) {
            slot.is_leaving = true;
        }
    }

    /// A slot that goes without a goodbye may have been crashed by its job.
    pub(crate) fn leave(&mut self, id: SlotId) {
        if let Some(Slot { lease: Some(lease), is_leaving, .. }) = self.crew.remove(id)
            && let Some(run) = self.runs.get_mut(&lease.task)
        {
            self.counters.lost_leases += u64::from(!is_leaving);
            run.lose(lease.ticket, !is_leaving);
        }
    }

    /// Takes a slot's inspected report on the job that it holds.
    pub(crate) fn report(&mut self, id: SlotId, inspected: Result<Entry, Malformed>) {
        let Some(slot) = self.crew.slots.get_mut(&id) else { return };
        let entry = match inspected {
            Ok(entry) => entry,
            Err(flaw) => {
                let worker = slot.worker;
                return self.condemn(worker, &flaw.to_string());
            }
        };
        let Some(lease) = slot.lease.take() else { return };
        self.counters.reports += 1;
        if (!entry.positions.is_empty() || entry.bookmark.is_some()) && !lease.is_audit {
            let pace = self.runs.get(&lease.task).and_then(|run| run.pace_of(&entry));
            slot.last = Some((lease.task, entry.positions.end.clone(), pace));
        }
        let covered = match &entry.findings {
            Findings::Codes(tally) => tally.covered.to_f64(),
            Findings::Haul(haul) => haul.tested.to_f64(),
            _ => None,
        };
        slot.rate = covered
            .map(|codes| codes / entry.seconds)
            .filter(|rate| rate.is_finite())
            .unwrap_or(0.0);
        // A suspect has every job audited or, where the referee must do that, the usual share.
        let hosts = &self.crew.hosts;
        let (has_auditor, is_suspect) =
            (hosts.has_auditor(entry.worker), !hosts.is_trusted(entry.worker));
        let can_audit = self.policy.audit > 0.0 && !lease.is_audit && (has_auditor || is_suspect);
        let audit = self.crew.workers.get_mut(&entry.worker).is_some_and(|worker| {
            let audit = can_audit && (worker.audits_due >= 1.0 || is_suspect && has_auditor);
            worker.jobs += 1;
            worker.audits_due =
                (worker.audits_due - f64::from(audit) + self.policy.audit).clamp(0.0, 2.0);
            audit
        });
        self.take(lease.task, lease.ticket, entry, audit);
    }

    /// The highest priority goes first, and tasks of one priority share the slots equally.
    pub(super) fn hand_out_jobs(&mut self) {
        let (slots, mut shares) = (self.crew.slots.len(), BTreeMap::new());
        let mut idle: Vec<_> = self.crew.slots.values_mut().filter(|slot| slot.is_idle()).collect();
        // Those that can go on where they were come before those that must take from others.
        idle.sort_by_key(|slot| slot.last.is_none());
        for slot in idle {
            self.last_ticket.0 += 1;
            let (ticket, mut runs) = (self.last_ticket, Vec::from_iter(self.runs.values_mut()));
            let (previous, tasks) = (slot.last.as_ref().map(|(task, ..)| *task), runs.len());
            runs.sort_by_key(|run| run.claim(previous));
            let may_audit = |author| self.crew.hosts.may_audit(slot.worker, author);
            let order = runs.into_iter().find_map(|run| {
                let last = slot.last.as_ref().filter(|(task, ..)| *task == run.id());
                let last = last.map(|(_, reached, pace)| (reached, pace.as_ref()));
                let fair = shares.entry(run.id()).or_insert_with(|| run.fair_share(slots));
                Some((
                    run.id(),
                    run.lease(
                        (ticket, slot.worker),
                        (last, may_audit),
                        (fair.clone(), &self.store),
                    )?,
                ))
            });
            let Some((task, order)) = order else { continue };
            slot.lease = Some(Lease {
                task,
                ticket,
                since: Instant::now(),
                is_audit: order.is_audit,
                is_divisible: !order.is_audit && &order.positions.start + 1u8 < order.positions.end,
                is_recalled: false,
                is_aborted: false,
            });
            slot.send(Instruction::Run(Box::new(order), tasks));
        }
        self.runs.values().for_each(Run::publish);
    }

    /// Recalls one job for each slot that has nothing to do, oldest first.
    pub(super) fn split_jobs(&mut self) {
        let slots = &mut self.crew.slots;
        let idle = slots.values().filter(|slot| slot.is_idle()).count();
        let recalled =
            slots.values().flat_map(|slot| &slot.lease).filter(|lease| lease.is_recalled);
        let wanted = idle.saturating_sub(recalled.count());
        if wanted == 0 {
            return;
        }
        let since = |slot: &Slot| {
            let lease =
                slot.lease.as_ref().filter(|lease| lease.is_divisible && !lease.is_recalled)?;
            Some(lease.since).filter(|since| since.elapsed() >= WORTH_SPLITTING)
        };
        let mut slow: Vec<_> =
            slots.values_mut().filter_map(|slot| Some((since(slot)?, slot))).collect();
        slow.sort_by_key(|(since, _)| *since);
        slow.into_iter().take(wanted).for_each(|(_, slot)| slot.recall());
    }
}
