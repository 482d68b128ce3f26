//! Slurm's own commands.

use std::fmt;
use std::io::Write;
use std::process::{Command, Stdio};

use anyhow::{Result, anyhow, bail};

use crate::access::TOKEN;

/// Within an allocation these describe its CPUs, and a new job would take them for its own.
const INHERITED: [&str; 5] =
    ["SLURM_CPUS_", "SLURM_CPU_BIND", "SLURM_JOB_CPUS_", "SLURM_TRES_", "SRUN_CPUS_"];

/// The id of a job array, or of one of its jobs.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct JobId(pub(super) String);

impl fmt::Display for JobId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    Waiting,
    Running,
    /// It has left by itself, or at its wall time.
    Served,
    Failed,
    /// It was cancelled or pre-empted, which says nothing of the job.
    Removed,
}

pub(super) struct Job {
    pub(super) id: JobId,
    pub(super) array: JobId,
    /// In Slurm's word.
    pub(super) state: String,
}

impl Job {
    pub(super) fn phase(&self) -> Phase {
        match &*self.state {
            "PENDING" => Phase::Waiting,
            "COMPLETED" | "TIMEOUT" => Phase::Served,
            "FAILED" | "BOOT_FAIL" | "NODE_FAIL" | "OUT_OF_MEMORY" | "DEADLINE" => Phase::Failed,
            "CANCELLED" | "PREEMPTED" => Phase::Removed,
            _ => Phase::Running,
        }
    }

    /// The last line that it printed, and where.
    pub(super) fn last_words(&self) -> Option<String> {
        let details = ask("scontrol", &["show", "job", &self.id.0]).ok()?;
        let file = details.lines().find_map(|line| line.trim().strip_prefix("StdOut="))?;
        let output = std::fs::read(file).ok()?;
        let line =
            String::from_utf8_lossy(&output).lines().rfind(|it| !it.trim().is_empty())?.to_owned();
        Some(format!("{file} ends with `{line}`"))
    }
}

/// A command without the environment variables that have these `prefixes`.
fn without(program: &str, prefixes: &[&str]) -> Command {
    let mut command = Command::new(program);
    for (name, _) in std::env::vars_os() {
        if prefixes.iter().any(|prefix| name.to_string_lossy().starts_with(prefix)) {
            command.env_remove(name);
        }
    }
    command
}

fn ask(program: &str, arguments: &[&str]) -> Result<String> {
    // A user's defaults for squeue and scancel could hide jobs.
    let mut command = without(program, &["SQUEUE_", "SCANCEL_"]);
    let output = command
        .args(arguments)
        .output()
        .map_err(|error| anyhow!("cannot run {program} ({error})"))?;
    if !output.status.success() {
        bail!("{program} failed: {}", String::from_utf8_lossy(&output.stderr).trim());
    }
    Ok(String::from_utf8_lossy(&output.stdout).into())
}

/// All the user's jobs, with those that have ended in the last minutes.
pub(super) fn jobs() -> Result<Vec<Job>> {
    let flags = ["--me", "--all", "--noheader", "--array", "--states=all", "--format=%i %F %T"];
    let job = |line: &str| match Vec::from_iter(line.split_whitespace())[..] {
        [id, array, state] => {
            Ok(Job { id: JobId(id.into()), array: JobId(array.into()), state: state.into() })
        }
        _ => bail!("squeue printed `{line}`, which is not a job"),
    };
    ask("squeue", &flags)?.lines().map(job).collect()
}

/// Cancels those jobs of an `array` that have not started.
pub(super) fn cancel_waiting(array: &JobId) -> Result<()> {
    ask("scancel", &["--state=PENDING", &array.0]).map(drop)
}

pub(super) fn submit(arguments: &[&str], script: &str) -> Result<JobId> {
    let mut sbatch = without("sbatch", &INHERITED);
    // Slurm stores a job's environment, and the workers are to have only their own token.
    sbatch.args(arguments).env_remove(TOKEN).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = sbatch.spawn().map_err(|error| {
        anyhow!("cannot run sbatch ({error}); use a login node of the cluster, or --dry-run")
    })?;
    // If sbatch refuses its options it reads no script, and says why itself.
    _ = child.stdin.take().map(|mut input| input.write_all(script.as_bytes()));
    let output = child.wait_with_output()?;
    if !output.status.success() {
        bail!("sbatch refused the job; check the options after --");
    }
    let printed = String::from_utf8_lossy(&output.stdout);
    Ok(JobId(printed.trim().split(';').next().unwrap_or_default().into()))
}
