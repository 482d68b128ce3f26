//! What the stored findings are worth to other jobs.

use std::sync::OnceLock;

use extremal_proto::wire;
use extremal_spaces::search::Census;
use extremal_tasks::{Findings, Task};

/// A hunt's hint is made anew after every job only while it has at most this many enumerators.
const FEW_ENUMERATORS: usize = 64;

#[derive(Debug)]
pub(crate) struct Hint {
    pub(crate) findings: Findings,
    message: OnceLock<wire::Findings>,
}

impl Hint {
    pub(super) fn new(findings: Findings) -> Self {
        Self { findings, message: OnceLock::new() }
    }

    /// Of the `total` findings of a task, whose classes have this `census`.
    pub(super) fn of(total: &Findings, census: &Census, task: &Task) -> Self {
        let mut findings = total.hint(task);
        if let (Findings::Codes(tally), Some(&best)) = (&mut findings, census.0.keys().next_back())
        {
            tally.by_distance = [(best, 1u8.into())].into();
        }
        Self::new(findings)
    }

    /// Whether it is as good as a new one, after jobs that brought no code. An old hint is never wrong.
    pub(super) fn serves(&self, total: &Findings) -> bool {
        let (Findings::Haul(old), Findings::Haul(new)) = (&self.findings, total) else {
            return false;
        };
        old.enumerators.len() > FEW_ENUMERATORS
            && (old.enumerators.len(), old.best()) == (new.enumerators.len(), new.best())
    }

    /// It is written once for all the jobs that get it.
    pub(crate) fn message(&self, task: &Task) -> wire::Findings {
        self.message.get_or_init(|| wire::Findings::new(&self.findings, task)).clone()
    }
}
