//! One coordinator on loopback, and 5,000 simulated worker threads with a connection each.
//!
//!     cargo bench --bench extremal -- load
//!
//! They work on one classification. Each answers a job after a fixed delay, with a result that it has not
//! computed. Some results bring a real class, from a stock that is made beforehand, which the coordinator
//! checks and stores. The figures are of what it has stored.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use extremal_algebra::Matrix;
use extremal_proto::wire::{self, from_worker, to_worker};
use extremal_proto::{Client, Token, endpoint, natural};
use extremal_spaces::search::Tally;
use extremal_tasks::{Findings, Kernel, ORDER, Plans, Runner, Signals, Task, witnesses};
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use tokio_stream::wrappers::UnboundedReceiverStream;

use crate::common::{Coordinator, extremal, print_header, print_row, processor, run};

const WORKERS: u64 = 5000;
/// As long as a real job.
const DELAY: Duration = Duration::from_secs(3);
const WINDOWS: (u32, Duration) = (4, Duration::from_secs(8));
const SEARCH: &str = "submit --aut '11-(6,0)' --min-distance 10 --classify --no-symmetry";
/// The classes in stock, and the jobs for each one that brings a class.
const STOCK: usize = 2000;
const JOBS_FOR_A_CLASS: usize = 20;

/// Reports that each bring one class, less their ticket and positions.
fn stock(task: &wire::Task) -> Result<Vec<wire::Report>> {
    let (mut task, kernel) = (Task::try_from(task)?, Kernel::new(None)?);
    let Task::Search { goal, .. } = &mut task else { bail!("it is no search") };
    // The classes are the same with symmetry, and come far sooner.
    goal.symmetry = true;
    let (plan, (field, length)) = (Plans::new(kernel).of(&task)?, task.ambient());
    let (mut runner, mut reports, mut start) = (Runner::default(), Vec::new(), BigUint::ZERO);
    let signals = Signals { pause: true.into(), ..Signals::default() };
    while reports.len() < STOCK && start < plan.span() {
        let findings;
        (start, findings) = runner.run(&plan, start..plan.span(), &plan.nothing_found(), &signals);
        let Findings::Codes(tally) = findings else { bail!("it is no search") };
        for class in tally.classes {
            let findings = Findings::Codes(Tally { classes: vec![class], ..Tally::default() });
            let word = |word| wire::Matrix::from(&Matrix::new(field, length, vec![word]));
            reports.push(wire::Report {
                witnesses: witnesses(&findings, &task, kernel).into_iter().map(word).collect(),
                findings: Some(wire::Findings::new(&findings, &task)),
                ..wire::Report::default()
            });
        }
    }
    Ok(reports)
}

fn client(coordinator: &Coordinator) -> Result<Client> {
    let channel = endpoint(&coordinator.address, None).context("no address")?.connect_lazy();
    Ok(Token::new(&coordinator.token)?.client(channel))
}

async fn pretend(mut client: Client, worker: u64, stock: Arc<[wire::Report]>) -> Result<()> {
    let (outbox, messages) = tokio::sync::mpsc::unbounded_channel();
    let say = |kind| {
        outbox.send(wire::FromWorker { kind: Some(kind) }).ok().context("the stream has closed")
    };
    say(from_worker::Kind::Hello(wire::Hello {
        name: format!("node{}:{worker}", worker % 100),
        order: ORDER,
        worker,
        backend: "none".into(),
    }))?;
    let mut inbox = client.work(UnboundedReceiverStream::new(messages)).await?.into_inner();
    while let Some(message) = inbox.message().await? {
        let Some(to_worker::Kind::Job(job)) = message.kind else { continue };
        tokio::time::sleep(DELAY).await;
        // An audit must get the same answer, so that depends only on the position.
        let start = natural(&job.start)?;
        let hash =
            (&start % 1_000_000_007u32).to_usize().unwrap_or(0).wrapping_mul(0x9e37_79b9) >> 8;
        let report = match hash % JOBS_FOR_A_CLASS {
            0 => stock[hash / JOBS_FOR_A_CLASS % stock.len()].clone(),
            _ => {
                let kind = Some(wire::findings::Kind::Tally((&Tally::default()).into()));
                wire::Report { findings: Some(wire::Findings { kind }), ..wire::Report::default() }
            }
        };
        let (reached, seconds) = ((start + 1u8).to_string(), DELAY.as_secs_f64());
        say(from_worker::Kind::Report(wire::Report {
            reached,
            seconds,
            ticket: job.ticket,
            ..report
        }))?;
    }
    Ok(())
}

/// The resident megabytes and the CPU seconds of a process.
fn usage(pid: u32) -> Result<(f64, f64)> {
    let stat = std::fs::read_to_string(format!("/proc/{pid}/stat"))?;
    let field = |index: usize| {
        stat.split(' ')
            .nth(index)
            .and_then(|text| text.parse::<f64>().ok())
            .context("no such field")
    };
    let ticks = rustix::param::clock_ticks_per_second() as f64;
    Ok((field(23)? * rustix::param::page_size() as f64 / 1e6, (field(13)? + field(14)?) / ticks))
}

#[tokio::main(flavor = "current_thread")]
pub(crate) async fn main() -> Result<()> {
    let files = getrlimit(Resource::Nofile);
    setrlimit(Resource::Nofile, Rlimit { current: files.maximum, ..files })?;
    let folder = tempfile::tempdir()?;
    let coordinator = Coordinator::start(folder.path())?;
    run(extremal(folder.path(), SEARCH).env("EXTREMAL_TOKEN", &coordinator.token))?;
    let outcome = client(&coordinator)?.results(wire::TaskId { id: 1 }).await?.into_inner();
    let stock = Arc::<[_]>::from(stock(&outcome.task.context("it has a task")?)?);
    for worker in 1..=WORKERS {
        tokio::spawn(pretend(client(&coordinator)?, worker, stock.clone()));
        if worker.is_multiple_of(4) {
            tokio::time::sleep(Duration::from_millis(1)).await;
        }
    }
    println!("{}\n", processor());
    print_header(
        ["Threads", "Jobs a second", "Classes", "`status`", "Coordinator's CPU", "Memory", "Store"]
            .map(String::from)
            .into(),
    );
    let (mut owner, mut before) = (client(&coordinator)?, None::<(Instant, u64, f64)>);
    for _ in 0..=WINDOWS.0 {
        let asked = Instant::now();
        let list = owner.list(wire::ListRequest {}).await?.into_inner();
        let latency = asked.elapsed();
        let (jobs, (memory, cpu)) = (list.tasks[0].jobs, usage(coordinator.process.id())?);
        if let Some((then, jobs_then, cpu_then)) = before.replace((Instant::now(), jobs, cpu)) {
            let (seconds, bytes) =
                (then.elapsed().as_secs_f64(), folder.path().join("store.db").metadata()?.len());
            print_row(&[
                list.tasks[0].threads.to_string(),
                format!("{:.0}", (jobs - jobs_then) as f64 / seconds),
                list.tasks[0].classes().to_string(),
                format!("{} ms", latency.as_millis()),
                format!("{:.0}%", 100.0 * (cpu - cpu_then) / seconds),
                format!("{memory:.0} MB"),
                format!("{} kB", bytes / 1000),
            ]);
        }
        tokio::time::sleep(WINDOWS.1).await;
    }
    Ok(())
}
