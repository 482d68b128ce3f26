//! Distances of the subcodes that a search meets, and what its steps count as.

use std::sync::atomic::AtomicBool;

use extremal_algebra::Vector;
use extremal_codes::distance::{Question, Tester, Verdict};
use extremal_codes::{Code, Kernel, Table};

use crate::search::SearchPlan;
use crate::tower::Halt;

/// Counted work, in steps of about a nanosecond.
pub(super) mod steps {
    pub(in super::super) const DISTANCE: u64 = 10_000;
    pub(in super::super) const CANONICAL_FORM: u64 = 500_000;
    /// What any node of the tower takes.
    pub(in super::super) const NODE: u64 = 5000;
    /// Of one point under one map.
    pub(in super::super) const IMAGE: u64 = 100;
    /// For one position of the plain walk.
    pub(in super::super) const PLAIN: u64 = 300;
}

/// What one thread needs to measure subcodes.
pub(super) struct Measurer {
    tester: Tester,
    rows: Table,
}

pub(super) fn packed(code: &Code) -> Table {
    Table::pack(code.field(), code.length(), code.basis())
}

impl Measurer {
    pub(super) fn new(plan: &SearchPlan, kernel: Kernel) -> Self {
        let (field, length) = (plan.space().field(), plan.space().length());
        Self { tester: plan.tester(kernel), rows: Table::zeros(field, length, length) }
    }

    /// The distance that the rows of `base` and `more` reach, or `None` for a light word.
    pub(super) fn test(
        &mut self,
        (base, more): (&Table, &[Vector]),
        question: Question,
        stop: &AtomicBool,
    ) -> Result<Option<usize>, Halt> {
        self.rows.copy_from(0, base);
        self.rows.copy_from(base.words(), &Table::pack(base.field(), base.length(), more));
        match self.tester.test(&self.rows, base.words() + more.len(), question, stop) {
            Verdict::TooLight => Ok(None),
            Verdict::Reaches(distance) => Ok(Some(distance)),
            Verdict::Interrupted => Err(Halt::Stopped),
        }
    }

    pub(super) fn is_light(
        &mut self,
        (base, more): (&Table, &[Vector]),
        floor: usize,
        stop: &AtomicBool,
    ) -> Result<bool, Halt> {
        let is_trivial = floor <= 1 || base.words() + more.len() == 0;
        Ok(!is_trivial && self.test((base, more), Question::AtLeast(floor), stop)?.is_none())
    }
}
