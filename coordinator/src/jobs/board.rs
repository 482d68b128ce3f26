//! Who is doing which of a task's pending positions. None of it is stored: after a crash, all that
//! is pending is free.

use std::collections::BTreeMap;
use std::sync::Arc;

use extremal_proto::wire;
use num_bigint::BigUint;

use super::books::Entry;
use super::hint::Hint;
use crate::ranges::{Positions, Ranges};
use crate::store::WorkerId;

/// A job is set aside once this many workers have vanished with it.
pub(super) const STRIKES: u8 = 4;

/// Names one lease, so that a late or repeated report is never taken for another job's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ticket(pub(crate) u64);

#[derive(Debug)]
pub(crate) struct Job {
    pub(crate) positions: Positions,
    /// An audit gets the same hint, and so must come to the same findings.
    pub(crate) hint: Arc<Hint>,
    strikes: u8,
    /// Results that wait for another: one for an audit, or two that disagree.
    opinions: Vec<Entry>,
}

impl Job {
    /// An audit is of use only if it runs to its end.
    pub(crate) fn is_audit(&self) -> bool {
        !self.opinions.is_empty()
    }
}

/// What a report has led to.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// Nothing was compared.
    Taken,
    /// An audit agrees with the first result.
    Agreed,
    /// It does not, and the coordinator will decide.
    Disputed,
    /// The coordinator's own result shows these workers to be wrong.
    Faulty(Vec<WorkerId>),
}

#[derive(Default)]
pub(super) struct Board {
    free: Ranges,
    /// Jobs that were lost, or that wait for an audit.
    waiting: Vec<Job>,
    leased: BTreeMap<Ticket, (WorkerId, Job)>,
    pub(super) aside: Vec<Positions>,
    /// Results that are to be stored.
    pub(super) ready: Vec<Entry>,
    /// So are these, each with its position and its worker.
    pub(super) bookmarks: Vec<(BigUint, WorkerId, wire::Bookmark)>,
}

impl Board {
    /// Frees all `pending` positions that nothing here lays claim to. For a `sequential` task it
    /// holds back those past the next power of two, so that work goes roughly in order.
    pub(super) fn refresh(&mut self, pending: &Ranges, sequential: bool) {
        self.waiting.retain(|job| !pending.within(&job.positions).is_empty());
        self.aside.retain(|positions| !pending.within(positions).is_empty());
        let jobs = self.waiting.iter().chain(self.leased.values().map(|(_, job)| job));
        let ready = self.ready.iter().map(|entry| &entry.positions);
        self.free = pending.clone();
        for claimed in jobs.map(|job| &job.positions).chain(ready).chain(&self.aside) {
            self.free.remove(claimed);
        }
        if let Some(first) = self.free.first().filter(|_| sequential) {
            let window = BigUint::ZERO..BigUint::from(1u8) << first.start.bits();
            self.free = self.free.within(&window).into_iter().collect();
        }
    }

    pub(super) fn free(&self) -> &Ranges {
        &self.free
    }

    pub(super) fn leases(&self) -> usize {
        self.leased.len()
    }

    /// Whether nothing is left to do but what was set aside.
    pub(super) fn is_idle(&self) -> bool {
        self.free.is_empty()
            && self.waiting.is_empty()
            && self.leased.is_empty()
            && self.ready.is_empty()
    }

    /// Leases a job that is waiting, if `worker` may have one.
    pub(super) fn lease_waiting(
        &mut self,
        (ticket, worker): (Ticket, WorkerId),
        may_audit: impl Fn(WorkerId) -> bool,
    ) -> Option<&Job> {
        // A crash takes all of a worker's jobs with it. With one suspect each, the others clear.
        let has_suspect = || self.leased.values().any(|(by, job)| *by == worker && job.strikes > 0);
        let index = self.waiting.iter().position(|job| {
            let is_neutral = match &job.opinions[..] {
                [] => true,
                [first] => may_audit(first.worker),
                _ => false,
            };
            is_neutral && (job.strikes == 0 || !has_suspect())
        })?;
        let job = self.waiting.swap_remove(index);
        Some(self.hand(ticket, worker, job))
    }

    /// Leases to the coordinator itself, one at a time, the jobs that no worker can settle.
    pub(super) fn lease_to_referee(
        &mut self,
        ticket: Ticket,
        is_alone: impl Fn(WorkerId) -> bool,
    ) -> Option<&Job> {
        let index = self.waiting.iter().position(|job| match &job.opinions[..] {
            [] => false,
            [first] => is_alone(first.worker),
            _ => true,
        })?;
        if self.leased.values().any(|(by, _)| *by == WorkerId::REFEREE) {
            return None;
        }
        let job = self.waiting.swap_remove(index);
        Some(self.hand(ticket, WorkerId::REFEREE, job))
    }

    /// Cuts a job of at most `size` positions: from `after` if that is free, and otherwise from the
    /// longest free range, whose first half is left to whoever is working toward it.
    pub(super) fn lease_free(
        &mut self,
        (ticket, worker): (Ticket, WorkerId),
        after: Option<&BigUint>,
        size: &BigUint,
        hint: &Arc<Hint>,
    ) -> Option<&Job> {
        let range = after.and_then(|position| self.free.starting_at(position)).or_else(|| {
            let Positions { start, end } = self.free.longest()?;
            let approached = self.leased.values().any(|(_, job)| job.positions.end == start);
            let halve = approached && &end - &start > *size;
            Some(if halve { (start + &end) / 2u8..end } else { start..end })
        })?;
        Some(self.lease(
            (ticket, worker),
            range.start.clone()..range.end.min(range.start + size),
            hint,
        ))
    }

    /// Leases `positions`, which must be free.
    pub(super) fn lease(
        &mut self,
        (ticket, worker): (Ticket, WorkerId),
        positions: Positions,
        hint: &Arc<Hint>,
    ) -> &Job {
        self.free.remove(&positions);
        let job = Job { positions, hint: hint.clone(), strikes: 0, opinions: Vec::new() };
        self.hand(ticket, worker, job)
    }

    fn hand(&mut self, ticket: Ticket, worker: WorkerId, job: Job) -> &Job {
        &self.leased.entry(ticket).or_insert((worker, job)).1
    }

    /// Ends a lease with the result of the job's first positions, to be audited if `audit`.
    pub(super) fn report(&mut self, ticket: Ticket, mut entry: Entry, audit: bool) -> Verdict {
        let Some((_, mut job)) = self.leased.remove(&ticket) else { return Verdict::Taken };
        // An audit must start from the same place as the job did.
        if let Some(bookmark) = entry.bookmark.take().filter(|_| !job.is_audit()) {
            self.bookmarks.push((entry.positions.end.clone(), entry.worker, bookmark));
        }
        if job.is_audit() && entry.positions != job.positions {
            self.waiting.push(job);
            return Verdict::Taken;
        }
        let agrees = |other: &Entry| other.agrees_with(&entry);
        if entry.worker == WorkerId::REFEREE {
            let (mut right, wrong): (Vec<_>, Vec<_>) = job.opinions.into_iter().partition(agrees);
            self.ready.push(right.pop().unwrap_or(entry));
            let faulty: Vec<_> = wrong.iter().map(|opinion| opinion.worker).collect();
            return if faulty.is_empty() { Verdict::Agreed } else { Verdict::Faulty(faulty) };
        }
        if let Some(first) = job.opinions.pop_if(|first| agrees(first)) {
            self.ready.push(first);
            return Verdict::Agreed;
        }
        let verdict = if job.is_audit() { Verdict::Disputed } else { Verdict::Taken };
        if job.is_audit() || audit && !entry.positions.is_empty() {
            (job.positions, job.strikes) = (entry.positions.clone(), 0);
            job.opinions.push(entry);
            self.waiting.push(job);
        } else if !entry.positions.is_empty() {
            self.ready.push(entry);
        }
        verdict
    }

    /// Ends a lease with no result. Returns the job's positions if that has set it aside.
    pub(super) fn lose(&mut self, ticket: Ticket, crashed: bool) -> Option<&Positions> {
        let (_, mut job) = self.leased.remove(&ticket)?;
        job.strikes += u8::from(crashed);
        if job.strikes >= STRIKES {
            self.aside.push(job.positions);
            return self.aside.last();
        }
        if job.strikes > 0 || job.is_audit() {
            self.waiting.push(job);
        }
        None
    }

    /// Drops the results of a faulty worker that are not stored yet.
    pub(super) fn forget(&mut self, worker: WorkerId) {
        self.ready.retain(|entry| entry.worker != worker);
        self.bookmarks.retain(|(_, by, _)| *by != worker);
        self.waiting.retain(|job| job.opinions.iter().all(|entry| entry.worker != worker));
        for (_, job) in self.leased.values_mut() {
            job.opinions.retain(|entry| entry.worker != worker);
        }
    }
}
