//! Takes jobs from a coordinator, runs them on rayon, and streams the results back.
//!
//! Each thread is a *slot* with a stream of its own, on which it holds one job at a time.

mod activity;
mod job;
mod slot;

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::Duration;

use extremal_proto::{Client, Malformed, wire};
use extremal_tasks::{ORDER, PlanError, Plans};
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

use activity::State;
use job::Bench;
use slot::Slot;

/// Why a worker gives up.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WorkerError {
    /// The coordinator will not have it.
    #[error("{0}")]
    Refused(String),
    /// A job makes no sense here.
    #[error("a job cannot be run ({0}); use the same version of extremal as the coordinator")]
    Job(String),
    /// Its threads cannot be started.
    #[error("the threads cannot be started ({0}); ask for fewer with --threads")]
    Threads(#[from] rayon::ThreadPoolBuildError),
    /// It cannot draw the number that its results are kept under.
    #[error("the system gives no random numbers: {0}")]
    Entropy(#[from] getrandom::Error),
    /// It has had no coordinator for as long as [`Conduct::give_up`] allows.
    #[error("the coordinator has not answered for {}; there may still be work", humantime::format_duration(*.0))]
    CutOff(Duration),
    /// It panicked outside a job.
    #[error("the worker met a fault of its own; please report this")]
    Fault,
}

impl From<Malformed> for WorkerError {
    fn from(error: Malformed) -> Self {
        Self::Job(error.to_string())
    }
}

impl From<PlanError> for WorkerError {
    fn from(error: PlanError) -> Self {
        Self::Job(error.to_string())
    }
}

/// A worker that has not started.
pub struct Worker {
    /// The way to its coordinator.
    pub client: Client,
    /// Where it gets its plans, and with them its kernel.
    pub plans: Plans,
    /// How many jobs it runs at once.
    pub threads: NonZeroUsize,
    /// It leaves once a coordinator that answers has had no job for it for this long.
    pub patience: Option<Duration>,
}

/// The rest of a worker's settings.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Conduct {
    /// The machine that it runs on, if that is not known by its host name.
    pub host: Option<String>,
    /// It fails once it has been cut off for this long. By default it tries for ever.
    pub give_up: Option<Duration>,
    /// Each job takes this long and does only a small part of its task. So a test has time to cause a
    /// fault, however quick the task is.
    #[doc(hidden)]
    pub delay: Option<Duration>,
}

impl Worker {
    /// Works until `stop`, and then hands in what its jobs have done so far.
    pub async fn work(self, stop: CancellationToken) -> Result<(), WorkerError> {
        self.work_with(stop, Conduct::default()).await
    }

    /// The same with a [`Conduct::delay`].
    #[doc(hidden)]
    pub async fn work_slowly(
        self,
        stop: CancellationToken,
        delay: Option<Duration>,
    ) -> Result<(), WorkerError> {
        self.work_with(stop, Conduct { delay, ..Conduct::default() }).await
    }

    /// The same with more settings.
    pub async fn work_with(
        self,
        stop: CancellationToken,
        conduct: Conduct,
    ) -> Result<(), WorkerError> {
        let Conduct { host, give_up, delay } = conduct;
        let host = host.unwrap_or_else(|| gethostname::gethostname().to_string_lossy().into());
        let patience = |state| match state {
            State::Busy => None,
            State::Idle => self.patience,
            State::CutOff => give_up,
        };
        let hello = wire::Hello {
            name: format!("{host}:{}", std::process::id()),
            order: ORDER,
            worker: getrandom::u64()?.max(1),
            backend: self.plans.kernel().backend().to_string(),
        };
        let (bench, stop) =
            (Arc::new(Bench::new(self.plans, self.threads, delay)?), stop.child_token());
        let mut slots = JoinSet::new();
        for number in 0..self.threads.get() {
            let (client, hello) = (self.client.clone(), hello.clone());
            let (bench, stop) = (bench.clone(), stop.clone());
            slots.spawn(Slot { speaks_for_all: number == 0, hello, client, bench, stop }.work());
        }
        loop {
            tokio::select! {
                (state, time) = bench.activity.outlasts(patience), if !stop.is_cancelled() => {
                    if state == State::CutOff {
                        return Err(WorkerError::CutOff(time));
                    }
                    tracing::info!("leaving, since there is no work");
                    stop.cancel();
                }
                ended = slots.join_next() => match ended {
                    Some(outcome) => outcome.map_err(|_| WorkerError::Fault)??,
                    None => return Ok(()),
                }
            }
        }
    }
}
