//! What a running task tells its watchers: how far it is, and what it has left.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use extremal_proto::wire::{self, State};
use num_traits::ToPrimitive;
use tokio::sync::watch;

use super::Run;
use crate::store::{Asker, Standing};

/// How often the share of a task that waits for a stage is stored.
const BETWEEN_SHARES: Duration = Duration::from_millis(500);

/// What probes say of a search.
#[derive(Default)]
pub(crate) struct Ahead {
    /// The workers' seconds that it needs itself, then those of its prerequisite, and so on.
    pub(crate) seconds: Vec<f64>,
    /// Stops the thread that probes, if there is one.
    pub(crate) stop: Option<Arc<AtomicBool>>,
    stored: Option<Instant>,
}

impl Drop for Ahead {
    fn drop(&mut self) {
        self.stop.iter().for_each(|stop| stop.store(true, Ordering::Relaxed));
    }
}

impl Run {
    pub(crate) fn age(&self) -> Duration {
        self.started.elapsed()
    }

    pub(crate) fn has_jobs(&self) -> bool {
        self.board.leases() > 0
    }

    /// Takes the status of the stage that it waits for, or `None` once that has ended.
    pub(crate) fn follow(&mut self, stage: Option<wire::Status>) {
        let in_stage = stage.as_ref().map_or(Some(0.0), |stage| stage.core_seconds_left);
        self.ledger.expected =
            self.ahead.seconds.first().zip(in_stage).map(|(own, more)| own + more);
        let is_stale = self.ahead.stored.is_none_or(|stored| stored.elapsed() >= BETWEEN_SHARES);
        if self.asker == Asker::User
            && (stage.is_none() || is_stale && self.ledger.expected.is_some())
        {
            self.ahead.stored = Some(Instant::now());
            self.reread();
        }
        self.awaited = stage;
    }

    pub(crate) fn watch(&self) -> watch::Receiver<wire::Status> {
        self.watchers.subscribe()
    }

    pub(crate) fn status(&self) -> wire::Status {
        let mut status = self.ledger.record.status();
        // What the jobs in hand have found belongs to the result of a task whose time is up.
        let is_ending = self.ledger.record.standing == Standing::Expired && !self.is_over();
        if !self.is_open() && !is_ending {
            return status;
        }
        status.set_state(State::Running);
        status.threads = self.board.leases() as u32;
        status.trouble =
            self.trouble.as_ref().map(|(cause, _)| cause.clone()).or_else(|| self.set_aside());
        // The average of all the work so far: pruning makes any recent stretch unrepresentative.
        let elapsed = status.worker_seconds / f64::from(status.threads);
        let covered = status.tally().and_then(|tally| tally.covered.to_f64());
        let usable = |figure: &f64| figure.is_finite() && *figure > 0.0;
        status.rate = covered.map(|covered| covered / elapsed).filter(usable);
        status.core_seconds_left = self.ledger.left();
        if let Some(stage) = &self.awaited {
            let own =
                wire::Awaited { id: stage.id, title: stage.title.clone(), share: stage.share };
            status.awaited = Some(stage.awaited.clone().unwrap_or(own));
            status.threads = stage.threads;
            status.core_seconds_left = status.core_seconds_left.or(stage.core_seconds_left);
            status.trouble = status.trouble.take().or_else(|| match stage.state() {
                State::Running => stage.trouble.clone(),
                state => Some(format!("it waits for task {}, which is {}", stage.id, state.word())),
            });
        }
        let left = match self.planned.plan.search() {
            Some(_) => self.ledger.left(),
            None => Some(left_by_pace(&status)),
        };
        let by_work = left.map(|left| left / f64::from(status.threads)).filter(usable);
        let by_deadline = self.time_left().map(|left| left.as_secs_f64().ceil());
        status.seconds_left = by_work.into_iter().chain(by_deadline).reduce(f64::min);
        status
    }

    /// Tells the watchers of any change.
    pub(crate) fn publish(&self) {
        let status = self.status();
        if *self.watchers.borrow() != status {
            self.watchers.send_replace(status);
        }
    }
}

/// The workers' seconds that a task has left, if it goes in order. Where later positions cost more,
/// the later half of the work so far tells more than the whole.
fn left_by_pace(status: &wire::Status) -> f64 {
    let wire::Status { share, worker_seconds: spent, .. } = *status;
    let halfway = status.history.iter().rfind(|it| 2.0 * it.seconds <= spent);
    let lately = halfway.map(|it| (share - it.share) / (1.0 - it.seconds / spent));
    spent * (1.0 - share) / lately.unwrap_or(share).min(share)
}
