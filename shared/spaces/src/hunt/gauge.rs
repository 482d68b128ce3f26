//! The distances and names of the codes that a hunt comes by.

use std::sync::atomic::AtomicBool;

use extremal_codes::distance::{Question, Tester, Verdict};
use extremal_codes::enumerators::{Enumerator, Namer, Unnamed};
use extremal_codes::{Code, Kernel, Table};

use super::{Hunt, Stopped};
use crate::{Duality, Space};

/// Measures the codes of one space.
pub(super) struct Gauge {
    tester: Tester,
    namer: Namer,
}

impl Gauge {
    pub(super) fn new(hunt: &Hunt, space: &Space, kernel: Kernel) -> Self {
        let is_orthogonal = matches!(space.duality(), Duality::SelfDual | Duality::SelfOrthogonal);
        let tester = Tester::new(&space.shift(), is_orthogonal.then_some(space.product()), kernel);
        Self { tester, namer: hunt.namer(kernel) }
    }

    /// The exact distance of the first `k` rows' span, unless it is below `floor`.
    pub(super) fn distance(
        &mut self,
        (rows, k): (&Table, usize),
        floor: usize,
        stop: &AtomicBool,
    ) -> Result<Option<usize>, Stopped> {
        match self.tester.test(rows, k, Question::ExactFrom(floor), stop) {
            Verdict::TooLight => Ok(None),
            Verdict::Reaches(distance) => Ok(Some(distance)),
            Verdict::Interrupted => Err(Stopped),
        }
    }

    pub(super) fn name(
        &mut self,
        code: &Code,
        distance: usize,
        stop: &AtomicBool,
    ) -> Result<Option<Enumerator>, Stopped> {
        match self.namer.name(code, distance, stop) {
            Err(Unnamed::Interrupted) => Err(Stopped),
            name => Ok(name.ok()),
        }
    }
}

impl Hunt {
    /// What names its finds. It takes its time only where a code without a name is no find.
    pub fn namer(&self, kernel: Kernel) -> Namer {
        let namer = Namer::new(self.space().field(), self.space().length(), kernel);
        if self.strategy().known.is_some() || self.goal().enumerator.is_some() {
            namer
        } else {
            namer.in_passing()
        }
    }
}
