//! `slurm`.

mod allocation;
mod queue;

use std::time::Duration;

use anyhow::{Context, Result, bail};
use clap::Args;
use extremal_words as words;
use serde_json::json;

use crate::access::Access;
use crate::args::{Settings, Target, duration};
use crate::link::Link;
use crate::report::{note, print};
use allocation::Allocation;

/// Submit workers to Slurm as a job array, for a running coordinator
///
/// Each worker takes the cores of its allocation, hands in its work before the wall time, and
/// leaves when there is nothing to do. The nodes must see this program and the access file.
#[derive(Args)]
#[command(after_help = "\
Examples:
  extremal slurm --workers 50 -- --partition=short --time=4:00:00 --cpus-per-task=32
  extremal slurm --workers 50 --until-done -- --time=1:00:00
  extremal slurm --workers 50 --dry-run")]
pub(crate) struct Slurm {
    /// How many workers
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    workers: u32,
    /// A worker leaves after this long without a job
    #[arg(long, value_name = "TIME", default_value = "2m", value_parser = duration)]
    idle: Duration,
    /// Stay, and keep this many queued or running while there is work
    #[arg(long)]
    until_done: bool,
    /// With --until-done: how often to ask Slurm
    #[arg(long, value_name = "TIME", default_value = "30s", value_parser = duration, requires = "until_done")]
    every: Duration,
    /// Print the command and the script, and submit nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    target: Target,
    /// Your own options for sbatch, which overrule the script's
    #[arg(last = true, value_name = "SBATCH OPTIONS")]
    options: Vec<String>,
}

impl Slurm {
    pub(super) async fn run(self, settings: &Settings) -> Result<()> {
        let file = std::path::absolute(crate::access::for_workers(&settings.access()?))?;
        let access = Access::read(&file)?.with_context(|| {
            format!("there is no {}; start `extremal coordinator` first", file.display())
        })?;
        if access.token.is_none() {
            bail!(
                "the workers' token is not in {}; start the coordinator without EXTREMAL_WORKER_TOKEN",
                file.display()
            );
        }
        let url = self.target.url().unwrap_or(&access.url);
        if ["127.", "localhost:", "[::1]"]
            .iter()
            .any(|host| url.rsplit('/').next().is_some_and(|rest| rest.starts_with(host)))
        {
            note(
                "note: other nodes cannot reach this address; give the coordinator --listen 0.0.0.0:PORT",
            );
        }
        let script = |workers| self.script(workers, &file.to_string_lossy(), settings);
        let arguments = Vec::from_iter(
            ["--parsable"].into_iter().chain(self.options.iter().map(String::as_str)),
        );
        if self.dry_run {
            let script = script(self.workers)?;
            let command = format!("sbatch {}", shlex::try_join(arguments)?);
            return print(match settings.json {
                true => json!({ "command": command, "script": script }).to_string(),
                false => format!("{command} <<'SCRIPT'\n{script}SCRIPT"),
            });
        }
        let mut link = Link::remote(self.target.url(), settings)?;
        link.list().await?;
        let submit = |workers: u32| {
            let job = queue::submit(&arguments, &script(workers)?)?;
            note(format!(
                "Submitted {} as the Slurm job array {job}.",
                words::count(workers, "worker")
            ));
            print(if settings.json {
                json!({ "job": job.0 }).to_string()
            } else {
                job.to_string()
            })?;
            Ok(job)
        };
        match self.until_done {
            true => Allocation::new(self.workers, submit).keep(link, self.every, self.idle).await,
            false => submit(self.workers).map(drop),
        }
    }

    fn script(&self, workers: u32, access: &str, settings: &Settings) -> Result<String> {
        let program = std::env::current_exe()?.to_string_lossy().into_owned();
        let idle = humantime::format_duration(self.idle).to_string();
        let mut worker = vec![&program, "worker", "--access", access, "--idle", &idle];
        worker.extend(self.target.url().into_iter().flat_map(|url| ["--coordinator", url]));
        let cores = settings.threads.map(|cores| format!("#SBATCH --cpus-per-task={cores}\n"));
        Ok(format!(
            "#!/bin/sh\n\
             #SBATCH --job-name=extremal\n\
             #SBATCH --array=1-{workers}\n\
             #SBATCH --nodes=1\n\
             #SBATCH --ntasks=1\n\
             #SBATCH --signal=B:TERM@60\n\
             {}exec {}\n",
            cores.unwrap_or_default(),
            shlex::try_join(worker)?,
        ))
    }
}
