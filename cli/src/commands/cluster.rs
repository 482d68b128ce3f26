//! `coordinator`, `worker` and `health`.

use std::io::IsTerminal;
use std::time::Duration;

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use extremal_coordinator::Terms;
use extremal_tasks::Plans;
use extremal_words as words;
use extremal_worker::Conduct;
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
/// How long a worker that is to leave when it is idle tries to reach its coordinator.
const GIVE_UP: Duration = Duration::from_secs(1800);
/// Kubernetes, Slurm and systemd set one of these, and keep what a process prints.
const LOG_KEEPERS: [&str; 3] = ["KUBERNETES_SERVICE_HOST", "SLURM_JOB_ID", "JOURNAL_STREAM"];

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
    /// Whether standard output is known to go into a log as well.
    fn takes_the_output(&self) -> bool {
        let is_kept = LOG_KEEPERS.iter().any(|name| std::env::var_os(name).is_some());
        (is_kept || self.log_format.is_some()) && !std::io::stdout().is_terminal()
    }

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
        let mut coordinator =
            extremal_coordinator::Coordinator::open(&store, plans)?.exclusive()?;
        let (listener, url) = bind(&self.listen, if self.tls { "https" } else { "http" }).await?;
        let (mut admission, identity) = Access::publish(&access, &url, self.tls)?;
        if let Some((certificate, key)) = identity {
            coordinator = coordinator.with_tls(&certificate, &key)?;
        }
        admission.hosts.clone_from(&self.allow_host);
        let mut link = invite(&mut admission, &url)?;
        if self.log.takes_the_output() && !settings.json {
            link = format!("{url}/ (`extremal dashboard` prints a link that signs in)");
        }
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
        let terms = Terms { admission, identity: None, lease: self.lease, audit: self.audit };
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
    /// Leave once the coordinator has had no job for this long [default: never]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    idle: Option<Duration>,
    /// Fail once the coordinator has not answered for this long [default: never, or 30m with --idle]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    give_up: Option<Duration>,
    /// The machine's name, for audits and `bar` [default: the host name]
    #[arg(long, value_name = "NAME", env = "EXTREMAL_HOST")]
    host: Option<String>,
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
        let mut conduct = Conduct::default();
        conduct.give_up = self.give_up.or(self.idle.map(|idle| idle.max(GIVE_UP)));
        (conduct.host, conduct.delay) = (self.host, settings.job_delay);
        Ok(extremal_worker::Worker { client, plans, threads, patience: self.idle }
            .work_with(stop, conduct)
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
