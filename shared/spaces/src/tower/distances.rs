//! Distances of the subcodes that a tower meets.

use std::sync::atomic::AtomicBool;

use extremal_algebra::Vector;
use extremal_codes::distance::{Question, Tester, Verdict};
use extremal_codes::{Code, Kernel, Table};

use super::{Halt, check};
use crate::{Duality, Space};

/// Measures non-zero codes that σ fixes.
pub(super) struct Distances {
    tester: Tester,
    floor: usize,
    rows: Table,
}

impl Distances {
    /// In a space of self-dual codes, every code that is measured must be self-orthogonal.
    pub(super) fn new(space: &Space, floor: usize, kernel: Kernel) -> Self {
        let product = (space.duality() == Duality::SelfDual).then_some(space.product());
        let rows = Table::zeros(space.field(), space.length(), space.length());
        Self { tester: Tester::new(&space.shift(), product, kernel), floor, rows }
    }

    pub(super) fn pack(&self, words: &[Vector]) -> Table {
        Table::pack(self.rows.field(), self.rows.length(), words)
    }

    /// Whether the independent rows of some `tables`, with some `words`, reach the floor.
    pub(super) fn is_heavy(
        &mut self,
        tables: &[&Table],
        words: &[Vector],
        stop: &AtomicBool,
    ) -> Result<bool, Halt> {
        let mut dimension = 0;
        for table in tables.iter().copied().chain([&self.pack(words)]) {
            self.rows.copy_from(dimension, table);
            dimension += table.words();
        }
        reaches(&mut self.tester, (&self.rows, dimension), self.floor, stop)
    }

    /// Whether the first so many rows of a table reach another `floor`.
    pub(super) fn reaches(
        &mut self,
        rows: (&Table, usize),
        floor: usize,
        stop: &AtomicBool,
    ) -> Result<bool, Halt> {
        reaches(&mut self.tester, rows, floor, stop)
    }

    /// The distance, unless it is below the floor.
    pub(super) fn distance(
        &mut self,
        code: &Code,
        stop: &AtomicBool,
    ) -> Result<Option<usize>, Halt> {
        let rows = self.pack(code.basis());
        match self.tester.test(&rows, code.dimension(), Question::ExactFrom(self.floor), stop) {
            Verdict::TooLight => Ok(None),
            Verdict::Reaches(distance) => Ok(Some(distance)),
            Verdict::Interrupted => Err(Halt::Stopped),
        }
    }
}

fn reaches(
    tester: &mut Tester,
    (rows, dimension): (&Table, usize),
    floor: usize,
    stop: &AtomicBool,
) -> Result<bool, Halt> {
    check(stop)?;
    match (floor > 1).then(|| tester.test(rows, dimension, Question::AtLeast(floor), stop)) {
        Some(Verdict::TooLight) => Ok(false),
        Some(Verdict::Interrupted) => Err(Halt::Stopped),
        _ => Ok(true),
    }
}
