//! The way to a coordinator: another process's, or one inside this one.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use extremal_coordinator::{Coordinator, Window, is_served};
use extremal_proto::wire::{self, State};
use extremal_proto::{ArchiveClient, Client, Retries, Token, cause, endpoint, is_refusal};
use extremal_tasks::Plans;
use tonic::Status;
use tonic::transport::Channel;

use crate::access::{self, Access, TOKEN};
use crate::args::{RunArgs, Settings};
use crate::halt::halted;
use crate::report::{Meter, note};

#[derive(Clone)]
pub(crate) struct Link {
    pub(crate) client: Client,
    pub(crate) archive: ArchiveClient,
    /// `None` for a coordinator inside this process.
    pub(crate) url: Option<String>,
}

/// A failure that waiting may mend.
#[derive(Debug, thiserror::Error)]
#[error("no coordinator answers at {url} ({cause}); check that it runs there")]
pub(crate) struct NoAnswer {
    url: String,
    cause: String,
}

/// Makes the folder that the store at `path` is to be in.
pub(crate) fn make_folder(path: &Path) -> Result<()> {
    let Some(folder) = path.parent() else { return Ok(()) };
    std::fs::create_dir_all(folder).map_err(|error| {
        anyhow!("cannot make {} ({error}); name another file with --store", folder.display())
    })
}

/// Gives a coordinator that was started on the store just before 2 seconds to come up.
pub(crate) async fn await_coordinator(url: Option<&str>, settings: &Settings) {
    let has_published = || settings.access().is_ok_and(|file| access::for_workers(&file).exists());
    for _ in (0..20).take_while(|_| url.is_none() && !settings.names_access()) {
        if settings.has_coordinator() && has_published() {
            return;
        }
        tokio::time::sleep(Duration::from_millis(100)).await;
    }
}

/// A coordinator on the network.
pub(crate) struct Address {
    pub(crate) url: String,
    pub(crate) token: Token,
    /// It connects at the first call.
    pub(crate) channel: Channel,
}

impl Address {
    /// The coordinator at `url`, or else the one in the access `file`. The environment's token
    /// comes before the file's.
    pub(crate) fn find(url: Option<&str>, file: &Path, settings: &Settings) -> Result<Self> {
        let access = Access::read(file)?;
        if access.is_none() && settings.names_access() {
            bail!(
                "there is no access file {}; the coordinator writes it when it starts",
                file.display()
            );
        }
        // Anyone may have taken the port that an old file names.
        let access =
            access.filter(|_| url.is_some() || settings.has_coordinator()).unwrap_or_default();
        let url = url.unwrap_or(&access.url).trim().trim_end_matches('/');
        if url.is_empty() {
            bail!(
                "no coordinator runs on this store; start `extremal coordinator`, or give --coordinator or --access"
            );
        }
        let given = access::from_environment(TOKEN);
        let (scheme, address) = url.split_once("://").unwrap_or(("", url));
        // The file's token is never sent in the clear to a coordinator that has TLS.
        let inherits = scheme.is_empty() || given.is_none();
        let tls = scheme == "https" || inherits && access.url.starts_with("https:");
        let unpinned =
            "TLS needs the coordinator's certificate; name its access file with --access";
        let certificate =
            tls.then(|| access.certificate.as_deref().context(unpinned)).transpose()?;
        let endpoint =
            endpoint(address, certificate).filter(|_| ["", "http", "https"].contains(&scheme));
        let endpoint = endpoint.with_context(|| {
            format!("`{url}` is no coordinator's address; give http://HOST:PORT")
        })?;
        let secret = given.or(access.token.clone()).with_context(|| {
            format!(
                "the coordinator needs a token; name its access file with --access, or set {TOKEN}"
            )
        })?;
        Ok(Self { url: url.into(), token: Token::new(&secret)?, channel: endpoint.connect_lazy() })
    }

    pub(crate) fn link(&self) -> Link {
        Link {
            client: self.token.client(self.channel.clone()),
            archive: self.token.archive_client(self.channel.clone()),
            url: Some(self.url.clone()),
        }
    }
}

impl Link {
    /// To the coordinator at `url`, or else the one that the user's access file names.
    pub(crate) fn remote(url: Option<&str>, settings: &Settings) -> Result<Self> {
        Ok(Address::find(url, &settings.access()?, settings)?.link())
    }

    /// `None` if the command is to run here.
    pub(crate) fn if_named(run: &RunArgs, settings: &Settings) -> Result<Option<Self>> {
        run.coordinator.as_deref().map(|url| Self::remote(Some(url), settings)).transpose()
    }

    pub(crate) async fn embedded(
        store: &Path,
        plans: Plans,
        window: Option<Window>,
    ) -> Result<Self> {
        make_folder(store)?;
        let (client, archive) = Coordinator::open(store, plans)?.embed_with_archive(window).await?;
        Ok(Self { client, archive, url: None })
    }

    /// To a coordinator if there is one, or else to the store, which must exist.
    pub(crate) async fn for_reading(url: Option<&str>, settings: &Settings) -> Result<Self> {
        if url.is_some() || settings.names_access() {
            return Self::remote(url, settings);
        }
        let store = settings.store()?;
        if is_served(&store)
            && let Ok(link) = Self::remote(None, settings)
        {
            return Ok(link);
        } else if !store.exists() {
            bail!(
                "there is no store at {}; run a search first, or give --store or --coordinator",
                store.display()
            );
        }
        Self::embedded(&store, Plans::new(settings.kernel()?), None).await
    }

    pub(crate) fn explain(&self, failure: &Status) -> anyhow::Error {
        match &self.url {
            Some(url) if !is_refusal(failure) => {
                NoAnswer { url: url.clone(), cause: cause(failure) }.into()
            }
            _ => anyhow!("{}", failure.message()),
        }
    }

    pub(crate) async fn submit(&mut self, submission: wire::Submission) -> Result<wire::Status> {
        let reply = Meter::planning(self.client.submit(submission)).await;
        let status = reply.map_err(|failure| self.explain(&failure))?.into_inner();
        if let Some(earlier) = status.earlier {
            note(format!(
                "Task {earlier} is this search by an earlier version, which numbered its work \
                 differently. It starts afresh as task {}; `results {earlier}` prints what the other found.",
                status.id
            ));
        }
        Ok(status)
    }

    pub(crate) async fn steer(&mut self, steering: wire::Steering) -> Result<wire::Status> {
        let reply = self.client.steer(steering).await;
        Ok(reply.map_err(|failure| self.explain(&failure))?.into_inner())
    }

    pub(crate) async fn list(&mut self) -> Result<wire::StatusList> {
        let reply = self.client.list(wire::ListRequest {}).await;
        Ok(reply.map_err(|failure| self.explain(&failure))?.into_inner())
    }

    /// None from a coordinator of a version that has none.
    pub(crate) async fn surveys(&mut self) -> Result<Vec<wire::Survey>> {
        match self.archive.list_surveys(wire::ListRequest {}).await {
            Err(failure) if failure.code() == tonic::Code::Unimplemented => Ok(Vec::new()),
            reply => Ok(reply.map_err(|failure| self.explain(&failure))?.into_inner().surveys),
        }
    }

    /// Returns its id.
    pub(crate) async fn record_survey(&mut self, survey: wire::Survey) -> Result<u64> {
        let reply = self.archive.record_survey(survey).await;
        Ok(reply.map_err(|failure| self.explain(&failure))?.into_inner().id)
    }

    pub(crate) async fn status(&mut self, id: wire::TaskId) -> Result<wire::Status> {
        let first = async { self.client.watch(id).await?.into_inner().message().await }.await;
        first.map_err(|failure| self.explain(&failure))?.context("the coordinator sent no status")
    }

    /// Shows each status of a task until it stops running, through any number of lost connections.
    /// Returns the last.
    pub(crate) async fn follow(
        &mut self,
        id: wire::TaskId,
        mut show: impl FnMut(&wire::Status) -> Result<()>,
    ) -> Result<wire::Status> {
        let mut retries = Retries::default();
        loop {
            let failure = match self.client.watch(id).await {
                Err(failure) => failure,
                Ok(mut statuses) => loop {
                    let status = match statuses.get_mut().message().await {
                        Ok(Some(status)) => status,
                        Ok(None) => break Status::unavailable("the stream was closed"),
                        Err(failure) => break failure,
                    };
                    retries = Retries::default();
                    show(&status)?;
                    if status.state() != State::Running {
                        return Ok(status);
                    }
                },
            };
            if retries.is_fresh() && !is_refusal(&failure) {
                note("The coordinator does not answer; waiting until it does.");
            }
            tokio::time::sleep(retries.after(&failure).ok_or_else(|| self.explain(&failure))?)
                .await;
        }
    }

    /// Follows a task with a progress bar, until it ends, the user interrupts, or `limit` is up.
    pub(crate) async fn wait(&mut self, id: wire::TaskId, limit: Option<Duration>) -> Result<()> {
        let mut meter = Meter::new();
        let show = |status: &wire::Status| {
            meter.show_status(status);
            Ok(())
        };
        tokio::select! {
            last = self.follow(id, show) => last.map(drop),
            () = halted(limit) => Ok(()),
        }
    }

    /// Submits a task to a remote coordinator, and waits for it.
    pub(crate) async fn run(
        &mut self,
        submission: wire::Submission,
        limit: Option<Duration>,
    ) -> Result<wire::TaskId> {
        let id = wire::TaskId { id: self.submit(submission).await?.id };
        self.wait(id, limit).await?;
        match self.status(id).await?.state() {
            State::Running => {
                note(format!("Task {} goes on at the coordinator; `watch {0}` follows it.", id.id))
            }
            state @ (State::Paused | State::Cancelled) => {
                note(format!("Task {} was {}.", id.id, state.word()))
            }
            _ => {}
        }
        Ok(id)
    }
}
