//! Keeps a task's books in step with the store.

use std::collections::{BTreeMap, btree_map};
use std::sync::Arc;

use extremal_proto::{Malformed, wire};
use extremal_spaces::hunt::Hunt;
use extremal_spaces::search::Census;
use extremal_tasks::{Findings, Task, check_evidence};
use num_bigint::BigUint;
use tonic::Status;

use super::Planned;
use super::books::{Account, Books, Entry};
use super::forecast::Forecast;
use super::hint::Hint;
use crate::ranges::Ranges;
use crate::store::{
    Edit, Fault, Point, Record, Standing, Store, StoreError, StoredAccount, TaskId, WorkerId,
};

/// A task's history has up to twice this many points.
const POINTS: usize = 64;
/// An account with no more codes and enumerators than this is written anew with every job.
const SMALL_ACCOUNT: usize = 16;
/// Jobs may have missed most of the work, for as long as probes leave so many times what they took.
const EARLY: f64 = 20.0;

pub(super) struct Ledger {
    /// As it was last stored.
    pub(super) record: Record,
    /// `None` after a transaction has failed, until the store is read again.
    books: Option<Books>,
    /// The size of what has been posted to each account since it was written.
    posted: BTreeMap<WorkerId, usize>,
    /// The positions that still matter.
    pub(super) pending: Ranges,
    pub(super) hint: Arc<Hint>,
    /// For a search: what its own positions still need, and the workers' seconds in its stages.
    pub(super) forecast: Forecast,
    pub(super) in_stages: f64,
    /// What probes say that it needs in all, and that with the stages that it still waits for.
    pub(super) probed: Option<f64>,
    pub(super) expected: Option<f64>,
}

impl Ledger {
    /// A ledger that knows nothing until its first [`Ledger::post`].
    pub(super) fn new(record: Record, planned: &Planned) -> Self {
        let hint = Arc::new(Hint::new(planned.plan.nothing_found()));
        Self {
            record,
            books: None,
            posted: BTreeMap::new(),
            pending: Ranges::default(),
            hint,
            forecast: Forecast::default(),
            in_stages: 0.0,
            probed: None,
            expected: None,
        }
    }

    /// The workers' seconds that a search has left.
    pub(super) fn left(&self) -> Option<f64> {
        let spent = self.record.seconds;
        let by_probes = self.probed.map(|all| all - spent).filter(|&left| left > EARLY * spent);
        self.forecast.left().or(self.expected).into_iter().chain(by_probes).reduce(f64::max)
    }

    /// The share of the work of a search, with its stages, that `record` has behind it.
    fn foresee(
        &mut self,
        (planned, record): (&Planned, &Record),
        entries: &[Entry],
        pending: &Ranges,
    ) -> f64 {
        let spent = record.seconds + self.in_stages;
        if planned.plan.is_fed() {
            self.forecast
                .extrapolate((&planned.heading.span - pending.len(), record.seconds), pending);
        } else {
            if entries.is_empty() && record.jobs > 0 {
                self.forecast.resume(pending, spent * (1.0 - record.share) / record.share);
            }
            self.forecast.note(entries, pending);
        }
        self.left().map_or(record.share, |left| spent / (spent + left).max(f64::MIN_POSITIVE))
    }

    /// The matches of a search so far or, in a classification, its classes.
    pub(super) fn finds(&self, task: &Task) -> BigUint {
        match self.books.as_ref().map(|books| &books.total) {
            _ if task.classifies() => {
                self.record.findings.read_census().map_or(0, |census| census.classes()).into()
            }
            Some(Findings::Codes(tally)) => tally.matches(),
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
        let task = &planned.task;
        let mut is_reread = false;
        let (books, record, (pending, census)) = store.edit(self.record.id, |edit| {
            let mut record = edit.record()?;
            let known = self.books.take().filter(|_| record.revision == self.record.revision);
            is_reread = known.is_none();
            let mut books = known.map_or_else(|| read_books(planned, edit), Ok)?;
            let mut postings = BTreeMap::new();
            // What has been reported as final stays so, also where more positions were out than needed.
            let is_open = !record.standing.has_ended();
            for entry in entries.iter().filter(|entry| is_open && books.enter(entry, task)) {
                add_to(&mut postings, entry.worker, entry.into(), task);
                edit.add_classes(entry.worker, &entry.classes)?;
                (record.seconds, record.jobs) = (record.seconds + entry.seconds, record.jobs + 1);
            }
            for (worker, posting) in postings {
                // An account is written anew once as much has been posted as it holds. So a job costs
                // what it brings, on average, and not what the task has.
                let (account, posted) =
                    (&books.accounts[&worker], self.posted.entry(worker).or_default());
                *posted += 1 + size(&posting.findings);
                if size(&account.findings) <= SMALL_ACCOUNT.max(*posted) {
                    edit.write_account(&stored(worker, account, task))?;
                    *posted = 0;
                } else {
                    edit.post(&stored(worker, &posting, task))?;
                }
            }
            let concluded = conclude(planned, &books, &mut record, edit)?;
            let foreseen = planned
                .plan
                .search()
                .map(|_| self.foresee((planned, &record), entries, &concluded.0));
            note_progress(planned, (&books.total, &concluded.0), foreseen, &mut record);
            edit.write(&mut record)?;
            Ok((books, record, concluded))
        })?;
        let has_codes = |entry: &Entry| matches!(&entry.findings, Findings::Haul(haul) if !haul.codes.is_empty());
        if is_reread || entries.iter().any(has_codes) || !self.hint.serves(&books.total) {
            self.hint = Arc::new(Hint::of(&books.total, &census, task));
        }
        (self.books, self.record, self.pending) = (Some(books), record, pending);
        Ok(())
    }
}

/// Stores the result of all of a task's positions in place of what it has, unless it is finished. The
/// `classes` join those of `whole`. Nothing is stored if the sums do not hold.
pub(super) fn adopt(
    (planned, id): (&Planned, TaskId),
    whole: &Entry,
    classes: impl Iterator<Item = Result<Vec<wire::StoredClass>, Status>>,
    store: &Store,
) -> Result<(), Status> {
    store.edit_if(id, |edit| {
        let mut record = edit.record()?;
        let is_wanted = record.standing != Standing::Done;
        edit.clear()?;
        edit.add_classes(whole.worker, &whole.classes)?;
        for batch in classes {
            match batch {
                Ok(batch) => edit.add_classes(whole.worker, &batch)?,
                Err(refusal) => return Ok((Err(refusal), false)),
            }
        }
        edit.write_account(&stored(whole.worker, &whole.into(), &planned.task))?;
        record.jobs += 1;
        conclude(planned, &read_books(planned, edit)?, &mut record, edit)?;
        record.share = 1.0;
        edit.write(&mut record)?;
        Ok(match record.failure {
            Some(failure) => (Err(Status::invalid_argument(failure)), false),
            None => (Ok(()), is_wanted),
        })
    })?
}

/// The codes and enumerators in `findings`.
fn size(findings: &Findings) -> usize {
    match findings {
        Findings::Codes(tally) => tally.codes.len(),
        Findings::Haul(haul) => haul.codes.len() + haul.enumerators.len(),
        _ => 0,
    }
}

fn stored(worker: WorkerId, account: &Account, task: &Task) -> StoredAccount {
    let findings = wire::Findings::new(&account.findings, task).with_evidence(&account.evidence);
    StoredAccount { worker, positions: account.positions.clone(), findings }
}

fn add_to(
    accounts: &mut BTreeMap<WorkerId, Account>,
    worker: WorkerId,
    more: Account,
    task: &Task,
) {
    match accounts.entry(worker) {
        btree_map::Entry::Vacant(place) => _ = place.insert(more),
        btree_map::Entry::Occupied(account) => account.into_mut().add(more, task),
    }
}

fn read_books(planned: &Planned, edit: &Edit) -> Result<Books, Fault> {
    let task = &planned.task;
    let mut accounts = BTreeMap::new();
    for StoredAccount { worker, positions, findings } in edit.accounts()? {
        let read = || {
            Ok::<_, Malformed>(Account {
                positions,
                findings: findings.read(task)?,
                evidence: findings.read_evidence()?,
            })
        };
        add_to(&mut accounts, worker, read()?, task);
    }
    let books = Books::new(task, planned.scope(), planned.plan.nothing_found(), accounts);
    planned.inspector.trust(&books.total);
    edit.census()?.0.keys().for_each(|&distance| planned.inspector.trust_distance(distance));
    Ok(books)
}

/// Writes into `record` what the `books` prove. The codes stay in the accounts until the end. Returns the
/// positions that still matter, and the census of the classes that do.
fn conclude(
    planned: &Planned,
    books: &Books,
    record: &mut Record,
    edit: &Edit,
) -> Result<(Ranges, Census), Fault> {
    let Planned { task, plan, heading, .. } = planned;
    let Books { total, evidence, .. } = books;
    let pending = Ranges::from_iter(books.undone.within(&(BigUint::ZERO..plan.needed(total))));
    let census = match (total, task) {
        (Findings::Codes(tally), Task::Search { goal, .. }) if goal.classify => {
            edit.census()?.from_distance(tally.floor(*goal))
        }
        _ => Census::default(),
    };
    let mut findings = match total {
        _ if pending.is_empty() => total.clone(),
        Findings::Haul(haul) => Findings::Haul(haul.counts()),
        _ => total.figures(),
    };
    let first_pending = pending.first().map(|range| range.start);
    let sums = check_evidence(evidence).and_then(|()| match heading.shard {
        Some(_) => Ok(()),
        None => plan.conclude_with(&mut findings, &census, first_pending.as_ref()),
    });
    record.findings =
        wire::Findings::new(&findings, task).with_evidence(evidence).with_census(&census);
    if pending.is_empty() {
        record.standing = if sums.is_ok() { Standing::Done } else { Standing::Failed };
        record.failure = sums.err().map(|shortfall| shortfall.to_string());
        edit.write_conclusion(&record.findings)?;
        record.findings = std::mem::take(&mut record.findings).figures();
    } else if let (Some(wire::findings::Kind::Haul(counts)), Findings::Haul(haul)) =
        (&mut record.findings.kind, total)
    {
        counts.enumerators = haul.enumerators.len() as u32;
    }
    Ok((pending, census))
}

fn note_progress(
    planned: &Planned,
    (total, pending): (&Findings, &Ranges),
    foreseen: Option<f64>,
    record: &mut Record,
) {
    let Planned { task, plan, heading, .. } = planned;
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
        _ => match foreseen {
            Some(share) => share.min(1f64.next_down()),
            None => unfinished_share(&(&whole - pending.len()), &whole),
        },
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
}

/// It must not round to 1.
fn unfinished_share(part: &BigUint, whole: &BigUint) -> f64 {
    extremal_words::ratio(part, whole).min(1f64.next_down())
}
