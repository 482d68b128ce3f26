//! A job on its way to a slot, or to the coordinator's own referee.

use std::sync::Arc;
use std::time::{Duration, Instant};

use extremal_proto::{Malformed, wire};
use extremal_spaces::search::ClassKey;
use extremal_tasks::{Runner, Signals};

use super::board::{Job, Ticket};
use super::hint::Hint;
use super::{Entry, Planned, Supply};
use crate::ranges::Positions;
use crate::store::{Store, StoreError, TaskId, WorkerId};

/// An audit must not be paused, so its slice is one that no job reaches.
pub(super) const AUDIT_SLICE: Duration = Duration::from_secs(86_400);

pub(crate) struct Order {
    pub(crate) ticket: Ticket,
    pub(crate) planned: Arc<Planned>,
    pub(crate) supply: Arc<Supply>,
    /// The classes that its positions start from, if the task is fed.
    pub(crate) fed: Option<wire::Classes>,
    /// The place to go on from, if its first position is a walk that was stopped.
    pub(crate) bookmark: Option<wire::Bookmark>,
    pub(crate) positions: Positions,
    pub(crate) hint: Arc<Hint>,
    pub(crate) slice: Duration,
    pub(crate) is_audit: bool,
}

impl Order {
    /// It has only the first of the job's positions, if the others would need too many classes, or
    /// another bookmark.
    pub(super) fn new(
        (ticket, job): (Ticket, &Job),
        (planned, id, supply): (&Arc<Planned>, TaskId, Arc<Supply>),
        slice: Duration,
        store: &Store,
    ) -> Result<Self, StoreError> {
        let mut positions = job.positions.clone();
        let mut fed = None;
        if let Some(feeder) = supply.feeder {
            let (classes, stop) = store.classes_with(feeder, ClassKey::within(&positions))?;
            positions.end = stop.map_or(positions.end, |key| key.position().into());
            fed = Some(wire::Classes { classes });
        }
        let (bookmark, next) =
            if planned.has_walks() { store.bookmark(id, &positions)? } else { (None, None) };
        positions.end = next.unwrap_or(positions.end);
        Ok(Self {
            ticket,
            bookmark,
            planned: planned.clone(),
            supply,
            fed,
            positions,
            hint: job.hint.clone(),
            slice: if job.is_audit() { AUDIT_SLICE } else { slice },
            is_audit: job.is_audit(),
        })
    }

    /// Runs it on this thread.
    pub(crate) fn run(self) -> Result<Entry, Malformed> {
        let Self { planned, supply, fed, bookmark, positions, hint, .. } = self;
        let (started, start) = (Instant::now(), positions.start.clone());
        let mut runner = Runner::default();
        if let Some(fed) = fed {
            runner.feed(fed.read_fed(&supply.prerequisites)?);
        }
        *runner.bookmark() = bookmark.map(|it| it.read(&planned.task)).transpose()?;
        runner.keep_to(planned.striped());
        let (reached, findings) =
            runner.run(&supply.plan, positions, &hint.findings, &Signals::default());
        let seconds = started.elapsed().as_secs_f64();
        Ok(planned.entry(
            (WorkerId::REFEREE, start..reached),
            (findings, runner.take_evidence()),
            seconds,
        ))
    }
}
