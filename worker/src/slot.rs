//! One thread's conversation with the coordinator.

use std::sync::Arc;
use std::time::Duration;

use extremal_proto::wire::{self, from_worker, to_worker};
use extremal_proto::{Client, Retries, cause};
use tokio::sync::mpsc::{self, UnboundedSender};
use tokio::time::MissedTickBehavior;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tokio_util::sync::CancellationToken;
use tonic::{Status, Streaming};

use crate::WorkerError;
use crate::job::{Bench, Running};

/// How long a stopped worker takes at most to hand in its last report.
const FAREWELL: Duration = Duration::from_secs(5);

pub(crate) struct Slot {
    /// One slot logs what happens to the connection that all share.
    pub(crate) speaks_for_all: bool,
    pub(crate) hello: wire::Hello,
    pub(crate) client: Client,
    pub(crate) bench: Arc<Bench>,
    pub(crate) stop: CancellationToken,
}

/// Why a conversation ended before the worker was stopped.
enum Ended {
    Stream(Status),
    Fatal(WorkerError),
}

struct Conversation {
    outbox: UnboundedSender<wire::FromWorker>,
    inbox: Streaming<wire::ToWorker>,
    heartbeat: Duration,
    job: Option<Running>,
}

fn say(outbox: &UnboundedSender<wire::FromWorker>, kind: from_worker::Kind) {
    // The inbox tells of a stream that has closed.
    _ = outbox.send(wire::FromWorker { kind: Some(kind) });
}

impl Slot {
    /// Works until it is stopped, through any number of lost connections.
    pub(crate) async fn work(mut self) -> Result<(), WorkerError> {
        let (stop, mut retries) = (self.stop.clone(), Retries::default());
        while let Some(opened) = stop.run_until_cancelled(self.open()).await {
            let ended = match opened {
                Ok(conversation) => {
                    retries = Retries::default();
                    let _counted = self.bench.activity.stream();
                    self.converse(conversation).await
                }
                Err(status) => Err(Ended::Stream(status)),
            };
            let status = match ended {
                Ok(()) => break,
                Err(Ended::Fatal(error)) => return Err(error),
                Err(Ended::Stream(status)) => status,
            };
            let first = retries.is_fresh();
            let Some(delay) = retries.after(&status) else {
                return Err(WorkerError::Refused(status.message().into()));
            };
            if first && self.speaks_for_all {
                tracing::warn!(
                    "the coordinator does not answer ({}); trying until it does",
                    cause(&status)
                );
            }
            stop.run_until_cancelled(tokio::time::sleep(delay)).await;
        }
        Ok(())
    }

    async fn open(&mut self) -> Result<Conversation, Status> {
        let (outbox, messages) = mpsc::unbounded_channel();
        say(&outbox, from_worker::Kind::Hello(self.hello.clone()));
        let mut inbox =
            self.client.work(UnboundedReceiverStream::new(messages)).await?.into_inner();
        let Some(to_worker::Kind::Welcome(welcome)) = inbox.message().await?.and_then(|m| m.kind)
        else {
            return Err(Status::aborted("it gave no welcome"));
        };
        if self.speaks_for_all {
            tracing::info!("connected to the coordinator");
        }
        let heartbeat = Duration::try_from_secs_f64(welcome.heartbeat_seconds.clamp(0.01, 3600.0));
        Ok(Conversation { outbox, inbox, heartbeat: heartbeat.unwrap_or(FAREWELL), job: None })
    }

    async fn converse(&self, mut conversation: Conversation) -> Result<(), Ended> {
        let Conversation { outbox, inbox, heartbeat, job } = &mut conversation;
        // They come with the first job that needs them.
        let mut prerequisites = Arc::<[wire::Outcome]>::default();
        let mut heartbeats = tokio::time::interval(*heartbeat);
        heartbeats.set_missed_tick_behavior(MissedTickBehavior::Delay);
        loop {
            tokio::select! {
                () = self.stop.cancelled() => break,
                _ = heartbeats.tick() => say(outbox, from_worker::Kind::Heartbeat(wire::Heartbeat {})),
                Some(report) = async { Some(job.as_mut()?.report().await) } => {
                    *job = None;
                    // Dropping the stream counts against the job, which in the end is set aside.
                    let report = report.ok_or_else(|| Ended::Stream(Status::aborted("a job has panicked")))?;
                    say(outbox, from_worker::Kind::Report(report.map_err(Ended::Fatal)?));
                }
                message = inbox.message() => {
                    let closed = || Ended::Stream(Status::unavailable("the stream was closed"));
                    match message.map_err(Ended::Stream)?.ok_or_else(closed)?.kind {
                        Some(to_worker::Kind::Job(mut next)) => {
                            if !next.prerequisites.is_empty() {
                                prerequisites = std::mem::take(&mut next.prerequisites).into();
                            }
                            *job = Some(self.bench.start(next, prerequisites.clone()));
                        }
                        Some(to_worker::Kind::HandBack(_)) => job.iter_mut().for_each(Running::recall),
                        _ => {}
                    }
                }
            }
        }
        _ = tokio::time::timeout(FAREWELL, conversation.end()).await;
        Ok(())
    }
}

impl Conversation {
    /// Hands in what the job has done, and waits until the coordinator has taken it.
    async fn end(mut self) {
        say(&self.outbox, from_worker::Kind::Goodbye(wire::Goodbye {}));
        if let Some(job) = &mut self.job {
            job.abort();
            if let Some(Ok(report)) = job.report().await {
                say(&self.outbox, from_worker::Kind::Report(report));
            }
        }
        drop(self.outbox);
        while let Ok(Some(_)) = self.inbox.message().await {}
    }
}
