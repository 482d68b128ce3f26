//! Takes a survey through its cases: tries each briefly, prices what does not end, and runs the rest.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use extremal_algebra::Matrix;
use extremal_proto::wire::{self, Action, State};
use extremal_spaces::search::Estimate;
use extremal_spaces::survey::{Obstacle, Question, Survey, Verdict};
use extremal_tasks::{Plans, Task};
use extremal_words as words;

use crate::args::SubmitArgs;
use crate::commands::planning::{Probing, probes};
use crate::halt;
use crate::link::{Link, NoAnswer};
use crate::outcome::{Outcome, Selection};
use crate::report::note;
use crate::report::survey::{Findings, stored};

/// A case that takes no longer is never priced.
const TRIAL: Duration = Duration::from_secs(5);
/// For how long probes are started. The second try is for lists that take long to make.
const PRICING: [Duration; 2] = [Duration::from_secs(4), Duration::from_secs(20)];
/// While cases end quickly, the store is told no more often than this.
const BETWEEN_RECORDS: Duration = Duration::from_secs(2);
const HOUR: f64 = 3600.0;

pub(super) struct Conductor {
    survey: Survey,
    link: Link,
    plans: Plans,
    threads: NonZeroUsize,
    deadline: Option<Instant>,
    case_limit: Duration,
    /// What an earlier run found the open cases to cost, by their flags.
    prices: HashMap<String, f64>,
    /// The search of each case that has had one.
    tasks: BTreeMap<usize, u64>,
    /// Those that it has set running itself, and so may pause.
    started: HashSet<u64>,
    /// The canonical forms of the classes of all cases.
    classes: HashSet<Vec<u8>>,
    recorded: Option<Instant>,
}

/// What has become of a case, and its core-hours.
type Settled = (Verdict, Option<f64>);

impl Conductor {
    pub(super) fn new(
        question: Question,
        link: Link,
        (plans, threads): (Plans, NonZeroUsize),
        (time_limit, case_limit): (Option<Duration>, Duration),
    ) -> Self {
        Self {
            survey: Survey::new(question),
            link,
            plans,
            threads,
            deadline: time_limit.and_then(|limit| Instant::now().checked_add(limit)),
            case_limit,
            prices: HashMap::new(),
            tasks: BTreeMap::new(),
            started: HashSet::new(),
            classes: HashSet::new(),
            recorded: None,
        }
    }

    pub(super) async fn run(mut self) -> Result<Findings> {
        let surveys = self.link.surveys().await?;
        let earlier =
            surveys.into_iter().filter(|it| it.command == self.survey.question().command());
        let open = earlier.flat_map(|survey| survey.cases).filter(|case| case.verdict == "open");
        self.prices = open.filter_map(|case| Some((case.flags, case.core_hours?))).collect();
        while !self.must_stop()
            && let Some(place) = self.survey.next_case()
        {
            let (verdict, core_hours) = self.insist(async |it| it.work_on(place).await).await?;
            self.survey.record(place, verdict, core_hours);
            let case = &self.survey.cases()[place];
            if let Some(core_hours) = core_hours.filter(|hours| hours * HOUR >= TRIAL.as_secs_f64())
            {
                let verdict = match case.verdict {
                    Verdict::Open(Obstacle::Due) => "to be searched",
                    _ => case.verdict.word(),
                };
                let time = words::time(core_hours * HOUR);
                note(format!("{}, {}: {verdict}, {time} on one core.", case.group, case.action()));
            }
        }
        let id = self.insist(async |it| it.record(None).await).await?;
        if self.must_stop() && !self.survey.is_complete() {
            note(format!("Stopped. The same command resumes survey {id}."));
        }
        Ok(Findings {
            id,
            classes: self.classes.len() as u64,
            survey: self.survey,
            tasks: self.tasks,
        })
    }

    /// Repeats a step for as long as the coordinator is away. No step does harm by being repeated.
    async fn insist<T>(&mut self, step: impl AsyncFn(&mut Self) -> Result<T>) -> Result<T> {
        let mut is_first = true;
        loop {
            match step(self).await {
                Err(error) if error.is::<NoAnswer>() && !self.must_stop() => {}
                outcome => return outcome,
            }
            if std::mem::take(&mut is_first) {
                note("The coordinator does not answer; waiting until it does.");
            }
            halt::halted(Some(Duration::from_secs(1))).await;
        }
    }

    fn time_left(&self) -> Duration {
        self.deadline.map_or(Duration::MAX, |end| end.saturating_duration_since(Instant::now()))
    }

    fn must_stop(&self) -> bool {
        self.time_left().is_zero() || halt::check().is_err()
    }

    /// Tells the store where the survey stands, and which task it waits for.
    async fn record(&mut self, task: Option<u64>) -> Result<u64> {
        self.recorded = Some(Instant::now());
        let survey = stored(&self.survey, &self.tasks, self.classes.len() as u64);
        self.link.record_survey(wire::Survey { task, ..survey }).await
    }

    async fn work_on(&mut self, place: usize) -> Result<Settled> {
        let case = &self.survey.cases()[place];
        let is_due = case.verdict == Verdict::Open(Obstacle::Due);
        let price = case.core_hours.or(self.prices.get(&case.space.flags().to_string()).copied());
        let task = Task::Search { space: case.space.clone(), goal: self.survey.question().goal() };
        let (plans, planned) = (self.plans.clone(), task.clone());
        let plan = match tokio::task::spawn_blocking(move || plans.of(&planned)).await? {
            Ok(plan) => plan,
            Err(cause) => return Ok((Verdict::Open(Obstacle::Failed(cause.to_string())), None)),
        };
        let limit = match (is_due, price) {
            (true, _) => self.case_limit,
            (false, Some(_)) => Duration::ZERO,
            (false, None) => TRIAL.min(self.case_limit),
        };
        let status = self.search(place, &task, (limit, is_due)).await?;
        let spent = status.worker_seconds / HOUR;
        if status.state() == State::Complete {
            let classes = self.count_classes(place, status.id).await?;
            return Ok((
                if classes > 0 { Verdict::Occurs(classes) } else { Verdict::Searched },
                Some(spent),
            ));
        } else if let Some(cause) = status.failure {
            return Ok((Verdict::Open(Obstacle::Failed(cause)), None));
        } else if self.must_stop() {
            return Ok((self.survey.cases()[place].verdict.clone(), price));
        } else if is_due {
            let measured = spent + status.core_seconds_left.unwrap_or(0.0) / HOUR;
            return Ok((
                Verdict::Open(Obstacle::TooDear),
                Some(measured.max(price.unwrap_or(0.0))),
            ));
        }

        let mut price = price;
        let search = plan.search().context("a case is a search")?;
        for time_limit in PRICING {
            if price.is_none() && !self.must_stop() {
                let search = search.clone();
                let time_limit = time_limit.min(self.time_left() / Probing::PATIENCE);
                let probing = Probing { time_limit, threads: self.threads, ..Probing::default() };
                let estimate =
                    move || probes(&search, probing).map(|it| Estimate::new(&search, &it));
                let estimate = tokio::task::spawn_blocking(estimate).await??;
                price =
                    (estimate.probes >= 2).then_some((estimate.seconds.value / HOUR).max(spent));
            }
        }
        let limit = self.case_limit.as_secs_f64() * self.workers().await?;
        let obstacle = match price {
            Some(price) if (price - spent) * HOUR <= limit => Obstacle::Due,
            None if self.must_stop() => Obstacle::Untried,
            _ => Obstacle::TooDear,
        };
        Ok((Verdict::Open(obstacle), price))
    }

    /// How many threads a search gets.
    async fn workers(&mut self) -> Result<f64> {
        let threads: u32 =
            self.link.list().await?.workers.iter().map(|worker| worker.threads).sum();
        Ok(threads.max(1).into())
    }

    /// Runs a search for at most `limit`, or somewhat longer if it `is_due` and then nearly done. One
    /// that has not ended is paused, unless it was running before.
    async fn search(
        &mut self,
        place: usize,
        task: &Task,
        (limit, is_due): (Duration, bool),
    ) -> Result<wire::Status> {
        let is_running = |status: &wire::Status| status.state() == State::Running;
        let before =
            if self.link.url.is_some() { self.link.list().await?.tasks } else { Vec::new() };
        let mut status = self.link.submit(SubmitArgs::default().of(task, None)).await?;
        let id = wire::TaskId { id: status.id };
        self.tasks.insert(place, id.id);
        if !is_running(&status) {
            return Ok(status);
        }
        if !before.iter().any(|it| it.id == id.id && is_running(it)) {
            self.started.insert(id.id);
        }
        if is_due || self.recorded.is_none_or(|last| last.elapsed() >= BETWEEN_RECORDS) {
            self.record(Some(id.id)).await?;
        }
        for limit in [limit, limit / 2] {
            self.link.wait(id, Some(limit.min(self.time_left()))).await?;
            status = self.link.status(id).await?;
            let is_nearly_done =
                status.seconds_left.is_some_and(|left| 2.0 * left <= limit.as_secs_f64());
            if !is_running(&status) || !is_due || !is_nearly_done || self.must_stop() {
                break;
            }
        }
        if is_running(&status) && self.started.contains(&id.id) {
            let pause = wire::Steering { id: id.id, action: Action::Pause.into(), priority: None };
            // It is refused if the search has just ended.
            if self.link.steer(pause).await.is_err() {
                return self.link.status(id).await;
            }
        }
        Ok(status)
    }

    /// Those of a complete search that belong to the case. They join the survey's.
    async fn count_classes(&mut self, place: usize, task: u64) -> Result<u64> {
        let id = wire::TaskId { id: task };
        let (_, mut classes) = Outcome::fetch(&self.link, id, Selection::default()).await?;
        let mut count = 0;
        while let Some(batch) = classes.next_batch().await? {
            for canonical in batch.into_iter().filter_map(|stored| stored.class?.canonical) {
                if self.survey.cases()[place].admits(&Matrix::try_from(&canonical)?.row_space())? {
                    self.classes.insert(canonical.entries);
                    count += 1;
                }
            }
        }
        Ok(count)
    }
}
