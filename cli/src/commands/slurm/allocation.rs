//! `slurm --until-done`: keeps workers in the queue while there is work.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use extremal_proto::is_refusal;
use extremal_proto::wire::{ListRequest, State};

use super::queue::{self, Job, JobId, Phase};
use crate::halt;
use crate::link::Link;
use crate::report::note;

/// It stops after this many rounds with a failure, and no job that served in between.
const STRIKES: u32 = 3;

pub(super) struct Allocation<F> {
    wanted: u32,
    submit: F,
    arrays: BTreeSet<JobId>,
    /// The jobs whose end has been counted.
    ended: BTreeSet<JobId>,
    strikes: u32,
}

impl<F: Fn(u32) -> Result<JobId>> Allocation<F> {
    pub(super) fn new(wanted: u32, submit: F) -> Self {
        Self { wanted, submit, arrays: BTreeSet::new(), ended: BTreeSet::new(), strikes: 0 }
    }

    /// Looks `every` so often, until no task has run for the time `idle`. It leaves no job waiting.
    pub(super) async fn keep(mut self, link: Link, every: Duration, idle: Duration) -> Result<()> {
        let outcome = self.follow(link, every, idle).await;
        outcome.and(self.cancel_waiting())
    }

    async fn follow(&mut self, mut link: Link, every: Duration, idle: Duration) -> Result<()> {
        let (mut quiet_since, mut is_cut_off) = (None::<Instant>, false);
        loop {
            let list =
                halt::interruption().run_until_cancelled(link.client.list(ListRequest {})).await;
            halt::check()?;
            match list.transpose() {
                Err(failure) if is_refusal(&failure) => return Err(link.explain(&failure)),
                Err(_) | Ok(None) => {
                    quiet_since = None;
                    if !std::mem::replace(&mut is_cut_off, true) {
                        note(
                            "The coordinator does not answer; nothing is submitted until it does.",
                        );
                    }
                }
                Ok(Some(list)) => {
                    is_cut_off = false;
                    if list.get_ref().tasks.iter().any(|task| task.state() == State::Running) {
                        quiet_since = None;
                        self.top_up()?;
                    } else if let Some(since) = quiet_since {
                        // One look may fall between two cases of a survey, and a place in the queue is dear.
                        self.cancel_waiting().unwrap_or_else(note);
                        if since.elapsed() >= idle {
                            note("No task is running, and no worker is left waiting.");
                            return Ok(());
                        }
                    } else {
                        quiet_since = Some(Instant::now());
                    }
                }
            }
            halt::halted(Some(every)).await;
        }
    }

    fn jobs(&self) -> Result<Vec<Job>> {
        Ok(queue::jobs()?.into_iter().filter(|job| self.arrays.contains(&job.array)).collect())
    }

    fn cancel_waiting(&self) -> Result<()> {
        let waiting = self.jobs()?.into_iter().filter(|job| job.phase() == Phase::Waiting);
        BTreeSet::from_iter(waiting.map(|job| job.array)).iter().try_for_each(queue::cancel_waiting)
    }

    fn top_up(&mut self) -> Result<()> {
        let jobs = match self.jobs() {
            Ok(jobs) => jobs,
            Err(error) => return self.stumble(error),
        };
        let (live, mut ended): (Vec<_>, Vec<_>) = jobs
            .into_iter()
            .partition(|job| matches!(job.phase(), Phase::Waiting | Phase::Running));
        ended.retain(|job| self.ended.insert(job.id.clone()));
        if ended.iter().any(|job| job.phase() == Phase::Served) {
            self.strikes = 0;
        } else if let Some(job) = ended.iter().rfind(|job| job.phase() == Phase::Failed) {
            let why = job.last_words().map(|words| format!(", and {words}")).unwrap_or_default();
            self.strike(format!("job {} ended as {}{why}", job.id, job.state))?;
        }
        let missing = self.wanted.saturating_sub(live.len() as u32);
        match (missing > 0).then(|| (self.submit)(missing)).transpose() {
            Ok(array) => {
                self.arrays.extend(array);
                Ok(())
            }
            Err(error) if self.arrays.is_empty() => Err(error),
            Err(error) => self.strike(error.to_string()),
        }
    }

    /// A Slurm that has answered before may only be busy.
    fn stumble(&self, error: anyhow::Error) -> Result<()> {
        if self.arrays.is_empty() {
            return Err(error);
        }
        note(format!("note: {error}"));
        Ok(())
    }

    fn strike(&mut self, cause: String) -> Result<()> {
        self.strikes += 1;
        if self.strikes >= STRIKES {
            bail!("jobs keep failing, so no more are submitted: {cause}");
        }
        note(format!("note: {cause}"));
        Ok(())
    }
}
