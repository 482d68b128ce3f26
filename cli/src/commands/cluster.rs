//! `coordinator`, `worker` and `health`.

use std::time::Duration;

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use extremal_coordinator::Terms;
use extremal_tasks::Plans;
use extremal_words as words;
use serde_json::json;
use tonic_health::pb::HealthCheckRequest;
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::health_client::HealthClient;

use super::dashboard::{bind, invite};
use crate::access::Access;
use crate::args::{Settings, Target, duration};
use crate::halt::interruption;
use crate::link::{Address, await_coordinator, make_folder};
use crate::report::print;

const SHORTEST_LEASE: Duration = Duration::from_millis(500);
const LONGEST_LEASE: Duration = Duration::from_secs(3600);

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum LogFormat {
    Text,
    Json,
}

#[derive(Args)]
struct Log {
    /// How the log on standard error is written [default: text, or json with --json]
    #[arg(long, value_name = "FORMAT", env = "EXTREMAL_LOG_FORMAT")]
    log_format: Option<LogFormat>,
}

impl Log {
    fn start(&self, settings: &Settings) {
        let log = tracing_subscriber::fmt().with_writer(std::io::stderr).with_target(false);
        let log = log.log_internal_errors(false);
        if self.log_format.map_or(settings.json, |format| format == LogFormat::Json) {
            log.json().flatten_event(true).init();
        } else {
            log.init();
        }
    }
}

/// Hand out jobs to workers, and store their results
///
/// It prints its address and a link to its dashboard, and writes its tokens to an access file that
/// only you can read. It resumes the tasks that were submitted to it before.
#[derive(Args)]
#[command(after_help = "\
Example:
  extremal coordinator --listen 0.0.0.0:7244 --tls")]
pub(crate) struct Coordinator {
    /// The address to serve on; port 0 takes any that is free
    #[arg(long, value_name = "HOST:PORT", default_value = "127.0.0.1:7244")]
    listen: String,
    /// Encrypt every connection, with a certificate that the access file pins
    #[arg(long)]
    tls: bool,
    /// Another name that browsers may use for this machine
    #[arg(long, value_name = "NAME")]
    allow_host: Vec<String>,
    /// The share of jobs that another worker runs again, from 0 to 1
    #[arg(long, value_name = "SHARE", default_value_t = 0.02, value_parser = share)]
    audit: f64,
    /// How long a worker may be silent before its jobs go to others
    #[arg(long, value_name = "TIME", default_value = "30s", value_parser = duration)]
    lease: Duration,
    #[command(flatten)]
    log: Log,
}

fn share(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|share| (0.0..=1.0).contains(share)).ok_or("give a number from 0 to 1")
}

impl Coordinator {
    pub(super) async fn run(self, settings: &Settings) -> Result<()> {
        if !(SHORTEST_LEASE..=LONGEST_LEASE).contains(&self.lease) {
            bail!("--lease must be from {SHORTEST_LEASE:?} to {LONGEST_LEASE:?}");
        }
        let (plans, store, access) =
            (Plans::new(settings.kernel()?), settings.store()?, settings.access()?);
        make_folder(&store)?;
        let coordinator = extremal_coordinator::Coordinator::open(&store, plans)?.exclusive()?;
        let (listener, url) = bind(&self.listen, if self.tls { "https" } else { "http" }).await?;
        let (mut admission, identity) = Access::publish(&access, &url, self.tls)?;
        admission.hosts.clone_from(&self.allow_host);
        let link = invite(&mut admission, &url)?;
        self.log.start(settings);
        tracing::info!(
            "listening on {url}, with the store {} and the access file {}",
            store.display(),
            access.display()
        );
        print(match settings.json {
            true => json!({ "url": url, "access": access.to_string_lossy(), "dashboard": link })
                .to_string(),
            false => format!("{url}\nDashboard: {link}"),
        })?;
        let terms = Terms { admission, identity, lease: self.lease, audit: self.audit };
        let serving = interruption().run_until_cancelled(coordinator.listen(listener, terms));
        Ok(serving.await.unwrap_or(Ok(()))?)
    }
}

/// Run a coordinator's jobs
///
/// It waits for a coordinator that is away. At Ctrl-C or SIGTERM it hands in what it has done and
/// leaves.
#[derive(Args)]
#[command(after_help = "\
Examples:
  extremal worker
  extremal worker --access store.db.access.worker --threads 32 --idle 5m")]
pub(crate) struct Worker {
    #[command(flatten)]
    target: Target,
    /// Leave after this long without a job [default: never]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    idle: Option<Duration>,
    /// Hand in what is done and leave after this long
    #[arg(long, value_name = "TIME", value_parser = duration)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    log: Log,
}

impl Worker {
    pub(super) async fn run(self, settings: &Settings) -> Result<()> {
        await_coordinator(self.target.url(), settings).await;
        let address = Address::find(self.target.url(), &settings.worker_access()?, settings)?;
        let (kernel, threads, stop) =
            (settings.kernel_and_shared_pool()?, settings.threads(), interruption().child_token());
        self.log.start(settings);
        let hands = words::count(threads.get(), "thread");
        tracing::info!("working for {} on {hands} ({})", address.url, kernel.backend());
        if let Some(limit) = self.time_limit {
            let guard = stop.clone().drop_guard();
            tokio::spawn(async move {
                tokio::time::sleep(limit).await;
                drop(guard);
            });
        }
        let (client, plans) = (address.link().client, Plans::new(kernel));
        Ok(extremal_worker::Worker { client, plans, threads, patience: self.idle }
            .work_slowly(stop, settings.job_delay)
            .await?)
    }
}

/// Ask a coordinator whether it serves, for probes and scripts
#[derive(Args)]
pub(crate) struct Health {
    #[command(flatten)]
    target: Target,
}

impl Health {
    pub(super) async fn run(self, settings: &Settings) -> Result<()> {
        let address = Address::find(self.target.url(), &settings.access()?, settings)?;
        let mut client = HealthClient::new(address.token.channel(address.channel.clone()));
        let reply = client.check(HealthCheckRequest::default()).await;
        if reply.map_err(|failure| address.link().explain(&failure))?.get_ref().status()
            != ServingStatus::Serving
        {
            bail!("the coordinator at {} does not serve", address.url);
        }
        print(if settings.json { json!({ "serving": true }).to_string() } else { "serving".into() })
    }
}
