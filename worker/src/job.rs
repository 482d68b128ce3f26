//! Runs one job on the thread pool.

use std::cell::RefCell;
use std::num::NonZeroUsize;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use extremal_algebra::Matrix;
use extremal_proto::{Malformed, natural, wire};
use extremal_tasks::{Findings, Inspector, Plans, Runner, STACK_BYTES, Signals, Task, witnesses};
use rayon::{ThreadPool, ThreadPoolBuilder};
use tokio::sync::oneshot;

use crate::WorkerError;
use crate::activity::{Activity, Counted};

/// A worker with a delay needs at least this many jobs for a task.
const SLOW_JOBS: u32 = 48;

thread_local! {
    static RUNNER: RefCell<Runner> = RefCell::default();
    static READ: RefCell<Option<Rc<Read>>> = RefCell::default();
}

/// The task and the hint of a thread's last job. A hunt's name thousands of enumerators, and seldom change.
struct Read {
    messages: (wire::Task, wire::Findings),
    task: Task,
    hint: Findings,
}

impl Read {
    fn new(message: &wire::Task, hint: &wire::Findings) -> Result<Self, Malformed> {
        let task = Task::try_from(message)?;
        Ok(Self { messages: (message.clone(), hint.clone()), hint: hint.read(&task)?, task })
    }
}

/// What the slots of one worker share.
pub(crate) struct Bench {
    pool: ThreadPool,
    plans: Plans,
    delay: Option<Duration>,
    pub(crate) activity: Activity,
}

/// A job that is running. Dropping it aborts the job.
pub(crate) struct Running {
    signals: Arc<Signals>,
    is_recalled: bool,
    _counted: Counted,
    deadline: tokio::time::Instant,
    report: oneshot::Receiver<Result<wire::Report, WorkerError>>,
}

impl Bench {
    pub(crate) fn new(
        plans: Plans,
        threads: NonZeroUsize,
        delay: Option<Duration>,
    ) -> Result<Self, WorkerError> {
        let builder = ThreadPoolBuilder::new().num_threads(threads.get()).stack_size(STACK_BYTES);
        // A panic drops the job's sender, which is how its slot hears of it.
        Ok(Self {
            pool: builder.panic_handler(drop).build()?,
            plans,
            delay,
            activity: Activity::default(),
        })
    }

    pub(crate) fn start(&self, job: wire::Job, prerequisites: Arc<[wire::Outcome]>) -> Running {
        let slice = Duration::try_from_secs_f64(job.seconds.min(1e9)).unwrap_or_default();
        let (sender, report) = oneshot::channel();
        let signals = Arc::<Signals>::default();
        let (plans, heard) = (self.plans.clone(), signals.clone());
        let delay = self.delay;
        self.pool
            .spawn(move || _ = sender.send(run((&job, &prerequisites), &plans, &heard, delay)));
        Running {
            signals,
            is_recalled: false,
            _counted: self.activity.job(),
            deadline: tokio::time::Instant::now() + slice,
            report,
        }
    }
}

impl Running {
    /// Asks for the report at the next point where no work is lost.
    fn pause(&self) {
        self.signals.pause.store(true, Ordering::Relaxed);
    }

    /// Pauses it the first time, and aborts it the second.
    pub(crate) fn recall(&mut self) {
        if std::mem::replace(&mut self.is_recalled, true) { self.abort() } else { self.pause() }
    }

    /// Asks for the report at once.
    pub(crate) fn abort(&self) {
        self.signals.abort.store(true, Ordering::Relaxed);
    }

    /// Waits for the report, and pauses the job when its time is up. `None` says that the job
    /// has panicked. It is safe to cancel.
    pub(crate) async fn report(&mut self) -> Option<Result<wire::Report, WorkerError>> {
        let report = match tokio::time::timeout_at(self.deadline, &mut self.report).await {
            Ok(report) => report,
            Err(_) => {
                self.pause();
                (&mut self.report).await
            }
        };
        report.ok()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.abort();
    }
}

fn run(
    (job, prerequisites): (&wire::Job, &[wire::Outcome]),
    plans: &Plans,
    signals: &Signals,
    delay: Option<Duration>,
) -> Result<wire::Report, WorkerError> {
    let (Some(task), Some(hint)) = (&job.task, &job.hint) else {
        return Err(Malformed::new("it is incomplete").into());
    };
    let read = READ.take().filter(|read| (&read.messages.0, &read.messages.1) == (task, hint));
    let read = read.map_or_else(|| Read::new(task, hint).map(Rc::new), Ok)?;
    READ.set(Some(read.clone()));
    let Read { task, hint, .. } = &*read;
    plans.expect(job.tasks as usize);
    let mut plan = plans.of(task)?;
    if job.edition != 0 {
        let read = || prerequisites.iter().map(wire::Outcome::read_prerequisite).collect();
        plan = plan.supplied(job.edition, read)?;
    }
    let (span, mut positions) = (natural(&job.span)?, natural(&job.start)?..natural(&job.end)?);
    if span != plan.span() || positions.is_empty() || positions.end > span {
        return Err(Malformed::new("its positions are not those of this worker's plan").into());
    }
    let started = Instant::now();
    if let Some(delay) = delay {
        positions.end = positions.end.min(&positions.start + span / SLOW_JOBS + 1u8);
        std::thread::sleep(delay);
    }
    let fed = job.fed.as_ref().map(|fed| fed.read_fed(prerequisites)).transpose()?;
    let shard = job.shard.as_deref().map(str::parse).transpose().map_err(Malformed::new)?;
    // The runner is out of its cell while it works, in case rayon runs another job meanwhile.
    let mut runner = RUNNER.take();
    fed.into_iter().for_each(|classes| runner.feed(classes));
    runner.keep_to(shard);
    *runner.bookmark() = job.bookmark.as_ref().map(|bookmark| bookmark.read(task)).transpose()?;
    let (mut reached, mut findings) = runner.run(&plan, positions.clone(), hint, signals);
    let mut words = witnesses(&findings, task, plans.kernel());
    // The finds in a bookmark are another worker's, and this one would be blamed for them.
    let is_flawed = || Inspector::new(task, plans.kernel()).inspect(&findings, &words).is_err();
    if job.bookmark.is_some() && is_flawed() {
        *runner.bookmark() = None;
        (reached, findings) = runner.run(&plan, positions, hint, signals);
        words = witnesses(&findings, task, plans.kernel());
    }
    let (evidence, bookmark) = (runner.take_evidence(), runner.bookmark().take());
    RUNNER.set(runner);
    let findings = wire::Findings::new(&findings, task).with_evidence(&evidence);
    let (field, length) = task.ambient();
    Ok(wire::Report {
        ticket: job.ticket,
        witnesses: words
            .into_iter()
            .map(|word| (&Matrix::new(field, length, vec![word])).into())
            .collect(),
        reached: reached.to_string(),
        findings: Some(findings.with_bookmark(bookmark.as_ref().map(Into::into))),
        seconds: started.elapsed().as_secs_f64(),
    })
}
