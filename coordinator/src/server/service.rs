//! The gRPC service. It checks what arrives, and passes it to the dispatcher.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use extremal_proto::Malformed;
use extremal_proto::wire::coordinator_server::Coordinator;
use extremal_proto::wire::{self, Action};
use extremal_tasks::{Plans, Shard};
use tokio::sync::Semaphore;
use tokio_stream::StreamExt;
use tokio_stream::wrappers::WatchStream;
use tonic::codegen::BoxStream;
use tonic::{Request, Response, Status, Streaming};

use super::{Archive, slot};
use crate::dispatch::{Limit, Mailbox, Wishes, broken};
use crate::jobs::Planned;
use crate::store::TaskId;

/// How many tasks are planned at once, and how many more may wait for their turn.
const PLANNERS: usize = 2;
const WAITING: usize = 32;
const MAX_NAME_LENGTH: usize = 200;

type Reply<T> = Result<Response<T>, Status>;

#[derive(Clone)]
pub(crate) struct Service {
    pub(crate) mailbox: Mailbox,
    pub(super) archive: Archive,
    plans: Plans,
    lease: Duration,
    planners: Arc<Semaphore>,
    queue: Arc<Semaphore>,
}

impl Service {
    /// A slot that is silent for a `lease` loses its job.
    pub(crate) fn new(mailbox: Mailbox, store: &Path, plans: Plans, lease: Duration) -> Self {
        let [planners, queue] = [PLANNERS, PLANNERS + WAITING].map(|n| Arc::new(Semaphore::new(n)));
        let archive = Archive::new(mailbox.clone(), store, plans.kernel());
        Self { mailbox, archive, plans, lease, planners, queue }
    }

    /// Plans a task, away from the threads that everyone waits for, and starts it.
    async fn admit(
        &self,
        task: wire::Task,
        shard: Option<Shard>,
        wishes: Wishes,
    ) -> Result<wire::Status, Status> {
        let busy =
            |_| Status::resource_exhausted("too many tasks are being planned; try again soon");
        let _place = self.queue.try_acquire().map_err(busy)?;
        let turn = self.planners.clone().acquire_owned().await.map_err(|_| broken())?;
        let plans = self.plans.clone();
        let planning = tokio::task::spawn_blocking(move || {
            let _turn = turn;
            Planned::new(&task, shard, &plans)
        });
        let planned = planning.await.map_err(|_| broken())??;
        self.mailbox.ask(|dispatcher| dispatcher.submit(planned, wishes)).await
    }

    pub(crate) async fn resume(&self, id: TaskId, wishes: Wishes) -> Result<wire::Status, Status> {
        let (task, shard) = self.mailbox.ask(move |dispatcher| dispatcher.resumable(id)).await?;
        self.admit(task, shard, Wishes { reopen: true, ..wishes }).await
    }
}

#[tonic::async_trait]
impl Coordinator for Service {
    type WatchStream = BoxStream<wire::Status>;
    type WorkStream = slot::Outgoing;

    async fn submit(&self, request: Request<wire::Submission>) -> Reply<wire::Status> {
        let wire::Submission { task, name, priority, shard, seconds } = request.into_inner();
        let shard = shard.map(|shard| shard.parse()).transpose().map_err(Malformed::new)?;
        let is_fit = |name: &String| {
            name.chars().count() <= MAX_NAME_LENGTH && !name.contains(char::is_control)
        };
        if !name.iter().all(is_fit) {
            let cause = format!("a name is one line of at most {MAX_NAME_LENGTH} characters");
            return Err(Status::invalid_argument(cause));
        }
        let limit = seconds.map(Duration::try_from_secs_f64).transpose().map_err(Malformed::new)?;
        let task = task.unwrap_or_default();
        let limit = Limit::Set { time: limit, finds: task.finds() };
        let wishes = Wishes { name, priority, reopen: true, limit, ..Wishes::default() };
        self.admit(task, shard, wishes).await.map(Response::new)
    }

    async fn steer(&self, request: Request<wire::Steering>) -> Reply<wire::Status> {
        let steering = request.into_inner();
        Ok(Response::new(match steering.action() {
            Action::Resume => {
                let wishes = Wishes {
                    priority: steering.priority,
                    limit: Limit::LiftIfPassed,
                    ..Wishes::default()
                };
                self.resume(steering.id.into(), wishes).await?
            }
            _ => self.mailbox.ask(move |dispatcher| dispatcher.steer(steering)).await?,
        }))
    }

    async fn list(&self, _: Request<wire::ListRequest>) -> Reply<wire::StatusList> {
        self.mailbox.ask(|dispatcher| dispatcher.list()).await.map(Response::new)
    }

    async fn watch(&self, request: Request<wire::TaskId>) -> Reply<Self::WatchStream> {
        let id = request.into_inner().id.into();
        let statuses = self.mailbox.ask(move |dispatcher| dispatcher.watch(id)).await?;
        Ok(Response::new(Box::pin(WatchStream::new(statuses).map(Ok))))
    }

    async fn results(&self, request: Request<wire::TaskId>) -> Reply<wire::Outcome> {
        let id = request.into_inner().id.into();
        self.archive.whole(id).await.map(Response::new)
    }

    async fn work(&self, request: Request<Streaming<wire::FromWorker>>) -> Reply<Self::WorkStream> {
        slot::open(request.into_inner(), self.mailbox.clone(), self.lease).await.map(Response::new)
    }
}
