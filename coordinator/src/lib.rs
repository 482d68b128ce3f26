//! Cuts tasks into jobs, leases them to workers, and stores what comes back.
//!
//! A *slot* is one thread of a worker, and a *job* is a range of a task's positions. A slot holds a
//! *lease* on one job for as long as its stream is alive. A position is *pending* until the store
//! holds its findings, and *free* while it is pending and in no job. An *audit* runs a job again on
//! another worker, and the *referee* runs it a third time, here, if the two disagree.
//!
//! The `server` turns calls into events for the one `dispatch` thread, which owns the `store` and
//! the `jobs` of every running task. The [`catalogue`] collects the searches' codes from the store,
//! and the `dashboard` shows both.

pub mod catalogue;
mod dashboard;
mod dispatch;
mod jobs;
mod ranges;
mod server;
mod store;

use std::fs::File;
use std::path::Path;
use std::time::Duration;

use extremal_proto::{ArchiveClient, Client, Token};
use extremal_spaces::search::{Class, Evidence};
use extremal_tasks::{Findings, Kernel, Plans, Task};
use hyper_util::rt::TokioIo;
use tokio::net::TcpListener;
use tokio_rustls::TlsAcceptor;
use tokio_stream::StreamExt;
use tonic::transport::{Endpoint, Identity, Server, ServerTlsConfig};

use catalogue::Catalogue;
use dispatch::{Dispatcher, Mailbox, Policy, Wishes};
use jobs::{Planned, Run};
pub use server::Admission;
use server::Service;
use store::Store;
pub use store::{StoreError, is_served, leave_stores};

/// The buffer between an embedded coordinator and its client.
const PIPE_BYTES: usize = 1 << 20;
/// Within one process, a silent slot has only been suspended along with its coordinator.
const EMBEDDED_LEASE: Duration = Duration::from_secs(365 * 86_400);
/// Pings close the connections of machines that have vanished.
const KEEPALIVE: Duration = Duration::from_secs(60);
/// A connection has one stream for each of a worker's threads.
const MAX_STREAMS: u32 = 4200;

/// A coordinator that has its store and does not serve anyone yet.
pub struct Coordinator {
    store: Store,
    plans: Plans,
    tls: Option<TlsAcceptor>,
    _lock: Option<File>,
}

/// How a coordinator serves the network.
pub struct Terms {
    /// Who may call.
    pub admission: Admission,
    /// Its certificate and key, for TLS with HTTP/2 alone. See [`Coordinator::with_tls`].
    pub identity: Option<Identity>,
    /// How long a worker may be silent before its jobs go to others.
    pub lease: Duration,
    /// The share of jobs that another worker runs again.
    pub audit: f64,
}

/// Where an embedded coordinator shows its dashboard, and to whom.
pub struct Window {
    /// It serves pages only.
    pub listener: TcpListener,
    /// Who may look.
    pub admission: Admission,
}

/// Why a coordinator stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ServeError {
    /// The store cannot be read.
    #[error(transparent)]
    Store(#[from] StoreError),
    /// It has no dispatcher.
    #[error("{}", .0.message())]
    Dispatch(#[from] tonic::Status),
    /// Its certificate or key cannot be used.
    #[error(
        "the certificate or its key cannot be used ({0}); delete the access file to get new ones"
    )]
    Certificate(String),
    /// The network failed.
    #[error("the coordinator cannot go on serving: {0}")]
    Transport(#[from] tonic::transport::Error),
}

impl Coordinator {
    /// Opens the store at `path`, or makes it. A file that is not a store of this version or an
    /// older one is refused, and left as it is.
    pub fn open(path: &Path, plans: Plans) -> Result<Self, StoreError> {
        Ok(Self { store: Store::open(path)?, plans, tls: None, _lock: None })
    }

    /// Makes it the only coordinator that listens for its store, or fails if there is one.
    pub fn exclusive(self) -> Result<Self, StoreError> {
        Ok(Self { _lock: Some(self.store.lock()?), ..self })
    }

    /// Makes it encrypt every connection, with this certificate and key in PEM. It takes the place of
    /// [`Terms::identity`], and serves HTTP/1.1 too.
    pub fn with_tls(self, certificate: &str, key: &str) -> Result<Self, ServeError> {
        let tls = server::tls(certificate, key);
        Ok(Self {
            tls: Some(tls.map_err(|error| ServeError::Certificate(error.to_string()))?),
            ..self
        })
    }

    /// Resumes the tasks that were submitted over the network before, and serves. All that it has
    /// counted is stored, so it may be dropped at any time.
    pub async fn listen(self, listener: TcpListener, terms: Terms) -> Result<(), ServeError> {
        let Self { store, plans, tls, _lock } = self;
        let (path, kernel) = (store.path().to_owned(), plans.kernel());
        let policy = Policy { on_cluster: true, audit: terms.audit };
        let mailbox = Dispatcher::spawn(store, plans.clone(), policy)?;
        let service = Service::new(mailbox, &path, plans, terms.lease);
        for id in service.mailbox.ask(|dispatcher| dispatcher.interrupted()).await? {
            if let Err(refusal) = service.resume(id, Wishes::default()).await {
                tracing::error!("task {id} is not resumed: {}", refusal.message());
            }
        }
        let mut server = Server::builder()
            .accept_http1(true)
            .max_concurrent_streams(MAX_STREAMS)
            .http2_keepalive_interval(Some(KEEPALIVE));
        if let Some(identity) = terms.identity.filter(|_| tls.is_none()) {
            server = server.tls_config(ServerTlsConfig::new().identity(identity))?;
        }
        let connections = server::accept(listener, tls);
        let pages = pages(&path, kernel, service.mailbox.clone())?;
        let routes = server::guarded(server::calls(service).await.merge(pages), terms.admission);
        Ok(server.add_routes(routes).serve_with_incoming(connections).await?)
    }

    /// Stores the `findings` of all positions of `task`, which were found elsewhere and not concluded.
    pub fn adopt(&self, task: &Task, findings: Findings) -> Result<(), ServeError> {
        self.adopt_with(task, (findings, Evidence::default()), std::iter::empty()).map(drop)
    }

    /// The same with the evidence for a search, and with more of its `classes`, which may repeat.
    /// Nothing is stored unless the sums hold. Returns the task's id.
    pub fn adopt_with(
        &self,
        task: &Task,
        found: (Findings, Evidence),
        classes: impl Iterator<Item = Result<Vec<Class>, tonic::Status>>,
    ) -> Result<u64, ServeError> {
        let planned = Planned::new(&task.into(), None, &self.plans)?;
        Ok(Run::adopt(&planned, found, classes, &self.store)?.number().cast_unsigned())
    }

    /// Serves this process alone, through memory and not a port, and runs only what it submits.
    pub async fn embed(self, window: Option<Window>) -> Result<Client, ServeError> {
        Ok(self.embed_with_archive(window).await?.0)
    }

    /// The same, with a client of the archive too.
    pub async fn embed_with_archive(
        self,
        window: Option<Window>,
    ) -> Result<(Client, ArchiveClient), ServeError> {
        let token = Token::new("embedded").expect("the word is printable");
        let (path, kernel) = (self.store.path().to_owned(), self.plans.kernel());
        let policy = Policy { on_cluster: false, audit: 0.0 };
        let mailbox = Dispatcher::spawn(self.store, self.plans.clone(), policy)?;
        if let Some(Window { listener, admission }) = window {
            let routes = server::guarded(pages(&path, kernel, mailbox.clone())?, admission);
            let server = Server::builder().accept_http1(true).add_routes(routes);
            tokio::spawn(server.serve_with_incoming(server::accept(listener, None)));
        }
        let calls = server::calls(Service::new(mailbox, &path, self.plans, EMBEDDED_LEASE)).await;
        let routes = server::guarded(
            calls,
            Admission { owner: Some(token.clone()), ..Admission::default() },
        );
        let (near, far) = tokio::io::duplex(PIPE_BYTES);
        let connections =
            tokio_stream::once(std::io::Result::Ok(far)).chain(tokio_stream::pending());
        tokio::spawn(Server::builder().add_routes(routes).serve_with_incoming(connections));
        let mut pipe = Some(TokioIo::new(near));
        let connector = tower::service_fn(move |_| {
            let closed = || std::io::Error::from(std::io::ErrorKind::BrokenPipe);
            std::future::ready(pipe.take().ok_or_else(closed))
        });
        let endpoint = Endpoint::from_static("http://embedded");
        let channel = endpoint.connect_with_connector(connector).await?;
        Ok((token.client(channel.clone()), token.archive_client(channel)))
    }
}

/// The dashboard of the store at `path`, whose catalogue is kept up to date from now on.
fn pages(path: &Path, kernel: Kernel, mailbox: Mailbox) -> Result<axum::Router, StoreError> {
    catalogue::curate(Catalogue::open(path, kernel)?);
    Ok(server::pages(mailbox, Catalogue::open(path, kernel)?))
}
