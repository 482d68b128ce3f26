//! Keeps a task's books in step with the store.

use std::collections::BTreeSet;

use extremal_proto::{Malformed, wire};
use extremal_spaces::hunt::Hunt;
use extremal_tasks::{Findings, Task, check_evidence};
use num_bigint::BigUint;

use super::Planned;
use super::books::{Account, Books, Entry};
use crate::ranges::Ranges;
use crate::store::{Point, Record, Standing, Store, StoreError, StoredAccount};

/// A task's history has up to twice this many points.
const POINTS: usize = 64;

pub(super) struct Ledger {
    /// As it was last stored.
    pub(super) record: Record,
    /// `None` after a transaction has failed, until the store is read again.
    books: Option<Books>,
    /// The positions that still matter.
    pub(super) pending: Ranges,
    /// What the stored findings are worth to other jobs.
    pub(super) hint: Findings,
}

impl Ledger {
    /// A ledger that knows nothing until its first [`Ledger::post`].
    pub(super) fn new(record: Record, planned: &Planned) -> Self {
        let hint = planned.plan.nothing_found();
        Self { record, books: None, pending: Ranges::default(), hint }
    }

    /// The matches of a search so far or, in a classification, its classes.
    pub(super) fn finds(&self, task: &Task) -> BigUint {
        match (self.books.as_ref().map(|books| &books.total), task) {
            (Some(Findings::Codes(tally)), Task::Search { goal, .. }) if goal.classify => {
                tally.classes.len().into()
            }
            (Some(Findings::Codes(tally)), _) => tally.matches(),
            _ => BigUint::ZERO,
        }
    }

    /// Stores `entries`, and what follows from them, in one transaction. That is all that stands
    /// between a job and being counted twice or not at all.
    pub(super) fn post(
        &mut self,
        planned: &Planned,
        entries: &[Entry],
        store: &Store,
    ) -> Result<(), StoreError> {
        let Planned { task, plan, .. } = planned;
        let (books, record, pending) = store.edit(self.record.id, |edit| {
            let mut record = edit.record()?;
            let mut books = match self.books.take() {
                Some(books) if record.revision == self.record.revision => books,
                _ => read_books(planned, edit.accounts()?)?,
            };
            let mut touched = BTreeSet::new();
            // What has been reported as final stays so, also where more positions were out than needed.
            let is_open = !record.standing.has_ended();
            for entry in entries.iter().filter(|entry| is_open && books.enter(entry, task)) {
                touched.insert(entry.worker);
                (record.seconds, record.jobs) = (record.seconds + entry.seconds, record.jobs + 1);
            }
            for worker in touched {
                let Account { positions, findings, evidence } = &books.accounts[&worker];
                let findings = wire::Findings::new(findings, task).with_evidence(evidence);
                edit.write_account(worker, positions, &findings)?;
            }
            let needed = BigUint::ZERO..plan.needed(&books.total);
            let pending = Ranges::from_iter(books.undone.within(&needed));
            conclude(planned, &books, &pending, &mut record);
            edit.write(&mut record)?;
            Ok((books, record, pending))
        })?;
        self.hint = books.total.hint(task);
        (self.books, self.record, self.pending) = (Some(books), record, pending);
        Ok(())
    }
}

fn read_books(planned: &Planned, stored: Vec<StoredAccount>) -> Result<Books, Malformed> {
    let account = |StoredAccount { worker, positions, findings }| {
        let evidence = wire::Findings::read_evidence(&findings)?;
        Ok((worker, Account { positions, findings: findings.read(&planned.task)?, evidence }))
    };
    let accounts = stored.into_iter().map(account).collect::<Result<_, Malformed>>()?;
    let books = Books::new(&planned.task, planned.scope(), planned.plan.nothing_found(), accounts);
    planned.inspector.trust(&books.total);
    Ok(books)
}

/// Writes into `record` what the `books` prove. The codes stay in the accounts until the end.
fn conclude(planned: &Planned, books: &Books, pending: &Ranges, record: &mut Record) {
    let Planned { task, plan, heading, .. } = planned;
    let Books { total, evidence, .. } = books;
    let first_pending = pending.first().map(|range| range.start);
    let mut findings = if pending.is_empty() { total.clone() } else { total.figures() };
    let sums = check_evidence(evidence).and_then(|()| match heading.shard {
        Some(_) => Ok(()),
        None => plan.conclude(&mut findings, first_pending.as_ref()),
    });
    if pending.is_empty() {
        record.standing = if sums.is_ok() { Standing::Done } else { Standing::Failed };
        record.failure = sums.err().map(|shortfall| shortfall.to_string());
    }
    let whole = planned.scope().len().min(plan.needed(total));
    record.share = match (total, &heading.space_size, task) {
        _ if pending.is_empty() => 1.0,
        (Findings::Codes(tally), Some(size), _) if !heading.reduced && heading.shard.is_none() => {
            unfinished_share(&tally.covered, size)
        }
        (Findings::Haul(haul), _, Task::Hunt(hunt)) => {
            let is_endless = &whole + hunt.strategy().first_draw >= Hunt::MAX_DRAWS.into();
            let drawn = if is_endless { 0.0 } else { unfinished_share(&haul.draws.into(), &whole) };
            drawn.max(haul.share_of_finds(hunt))
        }
        _ => unfinished_share(&(&whole - pending.len()), &whole),
    };
    // The last point follows the present, until it is far enough from the one before.
    if let [.., Point(before, ..), Point(last, ..)] = record.history[..]
        && last - before < record.seconds / POINTS as f64
    {
        record.history.pop();
    }
    let found = match total {
        Findings::Haul(haul) if haul.enumerators.is_empty() => haul.total() as f64,
        Findings::Haul(haul) => haul.enumerators.len() as f64,
        _ => 0.0,
    };
    record.history.extend((record.jobs > 0).then_some(Point(record.seconds, record.share, found)));
    if record.history.len() > 2 * POINTS {
        record.history = record.history.iter().step_by(2).copied().collect();
    }
    record.findings = wire::Findings::new(&findings, task).with_evidence(evidence);
}

/// It must not round to 1.
fn unfinished_share(part: &BigUint, whole: &BigUint) -> f64 {
    extremal_words::ratio(part, whole).min(1f64.next_down())
}
