//! The board and the books under random faults. The findings have one counter for each position.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use extremal_algebra::{Draws, Field, Subspace};
use extremal_tasks::{Findings, Task};
use num_bigint::BigUint;

use super::board::{Board, Ticket, Verdict};
use super::books::{Account, Books, Entry};
use super::hint::Hint;
use crate::ranges::{Positions, Ranges};
use crate::store::WorkerId;

const WORKERS: u64 = 4;

struct Cluster {
    draws: Draws,
    task: Task,
    span: usize,
    sequential: bool,
    disk: BTreeMap<WorkerId, Account>,
    books: Books,
    board: Board,
    /// Every lease that a worker may still answer, whether or not the board knows it.
    held: Vec<(Ticket, WorkerId, Positions)>,
    tickets: u64,
    liar: Option<WorkerId>,
    faulty: BTreeSet<WorkerId>,
}

impl Cluster {
    fn new(seed: u64) -> Self {
        let mut draws = Draws::new(seed);
        let task = Task::Weights { code: Subspace::zero(Field::binary(), 1), up_to: None };
        let mut cluster = Self {
            span: 1 + draws.below(24),
            sequential: draws.below(3) == 0,
            liar: (draws.below(3) == 0).then(|| WorkerId::from(1)),
            books: Books::new(&task, Ranges::default(), nothing(), BTreeMap::new()),
            disk: BTreeMap::new(),
            board: Board::default(),
            held: Vec::new(),
            tickets: 0,
            faulty: BTreeSet::new(),
            draws,
            task,
        };
        cluster.read_disk();
        cluster
    }

    fn read_disk(&mut self) {
        let scope = Ranges::from_iter([BigUint::ZERO..self.span.into()]);
        self.books = Books::new(&self.task, scope, nothing(), self.disk.clone());
    }

    fn lease(&mut self) {
        self.tickets += 1;
        let ticket = Ticket(self.tickets);
        let worker = WorkerId::from(self.draws.below(WORKERS as usize + 1) as u64);
        if self.faulty.contains(&worker) {
            return;
        }
        self.board.refresh(&self.books.undone, self.sequential);
        let (after, size) = (self.draws.below(self.span).into(), (1 + self.draws.below(8)).into());
        let positions = if worker == WorkerId::REFEREE {
            let alone = self.draws.below(4) == 0;
            self.board.lease_to_referee(ticket, |_| alone).map(|job| job.positions.clone())
        } else {
            let waiting = self
                .board
                .lease_waiting((ticket, worker), |author| author != worker)
                .map(|job| job.positions.clone());
            waiting.or_else(|| {
                let job = self.board.lease_free(
                    (ticket, worker),
                    Some(&after),
                    &size,
                    &Arc::new(Hint::new(nothing())),
                );
                job.map(|job| job.positions.clone())
            })
        };
        self.held.extend(positions.map(|positions| (ticket, worker, positions)));
    }

    /// A worker reports on all or part of a job, and may do so `again` later.
    fn report(&mut self, index: usize, whole: bool, again: bool) {
        let (ticket, worker, job) = self.held[index].clone();
        if !again {
            self.held.swap_remove(index);
        }
        let [start, end] = [job.start, job.end].map(|end| usize::try_from(end).unwrap());
        let reached = if whole { end } else { start + self.draws.below(end - start + 1) };
        let mut entry = self.entry(worker, start..reached);
        let lies = self.liar == Some(worker);
        if let Findings::Weights(counts) = &mut entry.findings {
            counts[start] += u8::from(lies);
        }
        // A lie that is never audited cannot be caught, and is not what this tests.
        let audit = lies || self.draws.below(5) == 0;
        if let Verdict::Faulty(workers) = self.board.report(ticket, entry, audit) {
            assert_eq!(workers, Vec::from_iter(self.liar), "an honest worker was blamed");
            self.withdraw(workers[0]);
        }
    }

    fn entry(&self, worker: WorkerId, done: std::ops::Range<usize>) -> Entry {
        let counts = (0..self.span).map(|position| done.contains(&position).into()).collect();
        let positions = done.start.into()..done.end.into();
        Entry {
            worker,
            positions,
            findings: Findings::Weights(counts),
            classes: Vec::new(),
            evidence: Default::default(),
            bookmark: None,
            seconds: 0.0,
        }
    }

    fn withdraw(&mut self, worker: WorkerId) {
        self.faulty.insert(worker);
        for (ticket, ..) in self.held.extract_if(.., |(_, holder, _)| *holder == worker) {
            self.board.lose(ticket, false);
        }
        self.board.forget(worker);
        self.disk.remove(&worker);
        self.read_disk();
    }

    fn commit(&mut self, succeeds: bool) {
        self.board.ready.iter().for_each(|entry| _ = self.books.enter(entry, &self.task));
        if succeeds {
            self.disk = self.books.accounts.clone();
            self.board.ready.clear();
        } else {
            self.read_disk();
        }
    }

    fn fault(&mut self) {
        let index = (!self.held.is_empty()).then(|| self.draws.below(self.held.len()));
        match (self.draws.below(8), index) {
            // A worker is killed.
            (0, Some(index)) => _ = self.board.lose(self.held.swap_remove(index).0, true),
            // A lease runs out, and its worker may yet wake and report.
            (1, Some(index)) => _ = self.board.lose(self.held[index].0, true),
            // A result is sent twice.
            (2, Some(index)) => self.report(index, true, true),
            // A worker hands back part of its job.
            (3, Some(index)) => self.report(index, false, false),
            // The disk is full.
            (4, _) => self.commit(false),
            // The coordinator is killed and restarted.
            (5, _) => {
                self.board = Board::default();
                self.read_disk();
            }
            // Another process does some of the same task on the same store.
            (6, _) => {
                let start = self.draws.below(self.span);
                let entry =
                    self.entry(WorkerId::from(WORKERS + 1), start..self.span.min(start + 2));
                self.books.enter(&entry, &self.task);
                self.disk = self.books.accounts.clone();
            }
            // A worker that was right so far sends a malformed report.
            _ if self.faulty.is_empty() => self.withdraw(WorkerId::from(2)),
            _ => {}
        }
    }

    fn step(&mut self) {
        match self.draws.below(3) {
            0 if !self.held.is_empty() => {
                let index = self.draws.below(self.held.len());
                self.report(index, true, false);
            }
            1 => self.commit(true),
            _ => self.lease(),
        }
    }
}

fn nothing() -> Findings {
    Findings::Weights(Vec::new())
}

#[test]
fn every_position_is_counted_exactly_once_in_10_000_fault_schedules() {
    for seed in 0..10_000 {
        let mut cluster = Cluster::new(seed);
        for _ in 0..40 {
            if cluster.draws.below(3) == 0 { cluster.fault() } else { cluster.step() }
        }
        for calm in 0.. {
            assert!(calm < 10_000, "seed {seed} never ends");
            if cluster.books.undone.is_empty() {
                break;
            }
            // The user resumes what was set aside.
            cluster.board.aside.clear();
            cluster.step();
        }
        let once = Findings::Weights(vec![1u8.into(); cluster.span]);
        assert_eq!(cluster.books.total, once, "seed {seed}");
        cluster.read_disk();
        assert_eq!(cluster.books.total, once, "seed {seed}, after a restart");
    }
}
