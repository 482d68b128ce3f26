//! Exact distances of the codes that the sieve lets through.

use std::sync::atomic::AtomicBool;

use extremal_codes::distance::{Question, Tester, Verdict};
use extremal_codes::{Code, Kernel, Table};

use super::Halt;
use crate::{Duality, Space};

/// Measures non-zero codes that σ fixes.
pub(super) struct Distances {
    tester: Tester,
    floor: usize,
}

impl Distances {
    /// In a space of self-dual codes, every code that is measured must be self-orthogonal.
    pub(super) fn new(space: &Space, floor: usize, kernel: Kernel) -> Self {
        let product = (space.duality() == Duality::SelfDual).then_some(space.product());
        Self { tester: Tester::new(&space.shift(), product, kernel), floor }
    }

    /// The distance, unless it is below the floor.
    pub(super) fn distance(
        &mut self,
        code: &Code,
        stop: &AtomicBool,
    ) -> Result<Option<usize>, Halt> {
        let rows = Table::pack(code.field(), code.length(), code.basis());
        match self.tester.test(&rows, code.dimension(), Question::ExactFrom(self.floor), stop) {
            Verdict::TooLight => Ok(None),
            Verdict::Reaches(distance) => Ok(Some(distance)),
            Verdict::Interrupted => Err(Halt::Stopped),
        }
    }
}
