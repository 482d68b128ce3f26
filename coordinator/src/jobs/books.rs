//! The accounts of a task, in which every position is counted exactly once.
//!
//! Each worker has an account of its own, so that its results can be withdrawn. A worker goes on
//! where its last job ended, which keeps an account to a few ranges however many jobs it does.

use std::collections::BTreeMap;

use extremal_proto::wire;
use extremal_spaces::search::Evidence;
use extremal_tasks::{Findings, Task};

use crate::ranges::{Positions, Ranges};
use crate::store::WorkerId;

/// The result of one job.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) worker: WorkerId,
    pub(crate) positions: Positions,
    /// Without their classes.
    pub(crate) findings: Findings,
    pub(crate) classes: Vec<wire::StoredClass>,
    pub(crate) evidence: Evidence,
    /// The place in the walk that follows its positions.
    pub(crate) bookmark: Option<wire::Bookmark>,
    pub(crate) seconds: f64,
}

impl Entry {
    /// Whether two runs of one job can both be right.
    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        self.findings.agree_with(&other.findings) && self.classes == other.classes
    }
}

/// All that one worker has done for a task.
#[derive(Clone, Debug)]
pub(super) struct Account {
    pub(super) positions: Ranges,
    pub(super) findings: Findings,
    pub(super) evidence: Evidence,
}

impl Account {
    pub(super) fn add(&mut self, other: Self, task: &Task) {
        other.positions.iter().for_each(|range| self.positions.insert(range));
        self.findings.merge(other.findings, task);
        self.evidence.merge(other.evidence);
    }
}

impl From<&Entry> for Account {
    fn from(entry: &Entry) -> Self {
        let positions = Ranges::from_iter([entry.positions.clone()]);
        Self { positions, findings: entry.findings.clone(), evidence: entry.evidence.clone() }
    }
}

pub(super) struct Books {
    /// The positions that are in no account.
    pub(super) undone: Ranges,
    pub(super) accounts: BTreeMap<WorkerId, Account>,
    /// The findings of all accounts.
    pub(super) total: Findings,
    pub(super) evidence: Evidence,
    nothing: Findings,
}

impl Books {
    /// The books of the positions in `scope`, whose findings start as `nothing`.
    pub(super) fn new(
        task: &Task,
        scope: Ranges,
        nothing: Findings,
        accounts: BTreeMap<WorkerId, Account>,
    ) -> Self {
        let (mut undone, mut total) = (scope, nothing.clone());
        let mut evidence = Evidence::default();
        for account in accounts.values() {
            account.positions.iter().for_each(|range| undone.remove(&range));
            total.merge(account.findings.clone(), task);
            evidence.merge(account.evidence.clone());
        }
        Self { undone, accounts, total, evidence, nothing }
    }

    /// Counts an entry, unless any of its positions has been counted: findings cannot be split.
    pub(super) fn enter(&mut self, entry: &Entry, task: &Task) -> bool {
        if !self.undone.includes(&entry.positions) {
            return false;
        }
        self.undone.remove(&entry.positions);
        let opened = || Account {
            positions: Ranges::default(),
            findings: self.nothing.clone(),
            evidence: Evidence::default(),
        };
        self.accounts.entry(entry.worker).or_insert_with(opened).add(entry.into(), task);
        self.total.merge(entry.findings.clone(), task);
        self.evidence.merge(entry.evidence.clone());
        true
    }
}
