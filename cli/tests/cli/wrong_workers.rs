//! Workers that repeat themselves, crash, or lie.

use std::sync::Arc;

use extremal_algebra::Matrix;
use extremal_proto::wire::{self, from_worker, to_worker};
use extremal_proto::{Token, endpoint, natural};
use extremal_spaces::search::Tally;
use extremal_tasks::{Findings, Kernel, ORDER, Plan, Plans, Runner, Signals, Task, witnesses};
use serde_json::Value;
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::{Code, Status, Streaming};

use crate::cluster::metric;
use crate::desk::{Desk, Process, block_on, eventually};

const SEARCH: &str = "--aut '23-(2,2)' --keep 2";

/// One thread of a worker, played by the test.
struct Actor {
    outbox: UnboundedSender<wire::FromWorker>,
    inbox: Streaming<wire::ToWorker>,
}

struct Stage {
    desk: Desk,
    url: String,
    _coordinator: Process,
}

impl Stage {
    fn new(flags: &str) -> Self {
        Self::with(flags, SEARCH)
    }

    fn with(flags: &str, search: &str) -> Self {
        let desk = Desk::new();
        let (_coordinator, url) = desk.coordinator(flags);
        desk.text(&format!("submit {search}"));
        Self { desk, url, _coordinator }
    }

    async fn enter(&self, worker: u64, order: u32) -> Result<Actor, Status> {
        self.enter_from("actor", worker, order).await
    }

    async fn enter_from(&self, host: &str, worker: u64, order: u32) -> Result<Actor, Status> {
        let token =
            Token::new(self.desk.read_json("store.db.access.worker")["token"].as_str().unwrap());
        let channel = endpoint(&self.url.replace("http://", ""), None).unwrap().connect_lazy();
        let (outbox, messages) = unbounded_channel();
        let hello =
            wire::Hello { name: format!("{host}:{worker}"), order, worker, backend: "none".into() };
        outbox.send(wire::FromWorker { kind: Some(from_worker::Kind::Hello(hello)) }).unwrap();
        let inbox =
            token.unwrap().client(channel).work(UnboundedReceiverStream::new(messages)).await?;
        Ok(Actor { outbox, inbox: inbox.into_inner() })
    }

    /// Lets an honest worker do the rest, and checks that nothing else has left a mark.
    fn ends_as_a_calm_run(&self) {
        let _worker = self.desk.worker();
        let calm: Value = self.desk.json(&format!("search {SEARCH} --store calm.db"));
        assert_eq!(self.desk.finish(), calm);
    }
}

impl Actor {
    async fn job(&mut self) -> Result<wire::Job, Status> {
        loop {
            if let Some(to_worker::Kind::Job(job)) = self.inbox.message().await?.unwrap().kind {
                return Ok(job);
            }
        }
    }

    fn send(&self, report: wire::Report) {
        _ = self.outbox.send(wire::FromWorker { kind: Some(from_worker::Kind::Report(report)) });
    }
}

fn work(job: &wire::Job, forge: impl Fn(&mut Tally)) -> wire::Report {
    report(job, |findings| match findings {
        Findings::Codes(tally) => forge(tally),
        _ => panic!("not a search"),
    })
}

/// Does the first 1,500 positions of a job, and lets `forge` change what it found.
fn report(job: &wire::Job, forge: impl Fn(&mut Findings)) -> wire::Report {
    let (task, kernel) =
        (Task::try_from(job.task.as_ref().unwrap()).unwrap(), Kernel::new(None).unwrap());
    let plan: Arc<Plan> = Plans::new(kernel).of(&task).unwrap();
    let (start, hint) =
        (natural(&job.start).unwrap(), job.hint.as_ref().unwrap().read(&task).unwrap());
    let end = natural(&job.end).unwrap().min(&start + 1500u32);
    let (reached, mut findings) =
        Runner::default().run(&plan, start..end, &hint, &Signals::default());
    let space = task.space().unwrap();
    forge(&mut findings);
    let word = |word| wire::Matrix::from(&Matrix::new(space.field(), space.length(), vec![word]));
    wire::Report {
        witnesses: witnesses(&findings, &task, kernel).into_iter().map(word).collect(),
        findings: Some(wire::Findings::new(&findings, &task)),
        reached: reached.to_string(),
        seconds: 0.01,
        ticket: job.ticket,
    }
}

#[test]
fn a_worker_with_another_enumeration_order_is_refused() {
    let stage = Stage::new("");
    let refusal = block_on(stage.enter(1, ORDER + 1)).err().unwrap();
    assert_eq!(refusal.code(), Code::FailedPrecondition);
}

#[test]
fn a_result_that_is_sent_twice_counts_once() {
    let stage = Stage::new("");
    block_on(async {
        let mut actor = stage.enter(1, ORDER).await.unwrap();
        let report = work(&actor.job().await.unwrap(), |_| ());
        actor.send(report.clone());
        actor.send(report.clone());
        let second = actor.job().await.unwrap();
        actor.send(report);
        actor.send(work(&second, |_| ()));
        actor.job().await.unwrap();
    });
    assert_eq!(stage.desk.json("status 1")["jobs"], 2);
    stage.ends_as_a_calm_run();
}

#[test]
fn a_job_that_keeps_crashing_workers_is_set_aside_until_the_search_is_resumed() {
    let stage = Stage::new("");
    for worker in 1..=4 {
        let job =
            block_on(async { stage.enter(worker, ORDER).await.unwrap().job().await.unwrap() });
        assert_eq!(job.start, "0");
        eventually(|| {
            (metric(&stage.desk, &stage.url, "lost_leases_total") == worker as f64).then_some(())
        });
    }
    let _worker = stage.desk.worker();
    let task = stage.desk.until(|task| task["state"] == "failed");
    assert!(task["complete"] == false && task["covered"] != "0", "{task}");
    stage.desk.refuses("results 1", "1 job was set aside after crashing 4 workers");
    stage.desk.text("resume 1");
    stage.ends_as_a_calm_run();
}

#[test]
fn a_false_code_is_refused_before_it_is_stored() {
    fn outside(job: &wire::Job) -> wire::Report {
        work(job, |tally| {
            tally.codes[0].code = tally.codes[0].code.image(|row| [&row[1..], &row[..1]].concat())
        })
    }
    fn no_witness(job: &wire::Job) -> wire::Report {
        wire::Report { witnesses: Vec::new(), ..work(job, |_| ()) }
    }
    fn no_code(job: &wire::Job) -> wire::Report {
        work(job, |tally| _ = tally.by_distance.insert(16, 1u8.into()))
    }
    /// The all-ones word is a true witness of weight 48, so only a second computation can object.
    fn too_good(job: &wire::Job) -> wire::Report {
        let mut report = work(job, |tally| tally.codes[0].distance = 48);
        report.witnesses[0].entries.fill(u8::MAX);
        report
    }
    let stage = Stage::new("");
    let lies = [
        (outside as fn(&_) -> _, "not in the space"),
        (no_witness, "no witness"),
        (no_code, "no code to show"),
        (too_good, "said to have distance 48"),
    ];
    for (worker, (lie, cause)) in (1..).zip(lies) {
        block_on(async {
            let mut actor = stage.enter(worker, ORDER).await.unwrap();
            let report = lie(&actor.job().await.unwrap());
            actor.send(report);
            assert!(actor.job().await.unwrap_err().message().contains(cause), "{cause}");
            let again = stage.enter(worker, ORDER).await.unwrap().job().await;
            assert_eq!(again.unwrap_err().code(), Code::PermissionDenied);
        });
    }
    assert_eq!(stage.desk.json("status 1")["jobs"], 0);
    stage.ends_as_a_calm_run();
}

#[test]
fn a_find_under_a_false_name_is_refused() {
    let hunt = "--aut '9-(8,0)' --type II --min-distance 12 --strategy random --draws 2";
    let stage = Stage::with("", hunt);
    let rename = |findings: &mut Findings| {
        let Findings::Haul(haul) = findings else { panic!("not a hunt") };
        let (name, catch) = ("W72,II with α = -6".parse().unwrap(), &mut haul.codes[0]);
        let seen = haul.enumerators.remove(catch.enumerator.as_ref().unwrap()).unwrap();
        haul.enumerators.insert(catch.enumerator.insert(name).clone(), seen);
    };
    block_on(async {
        let mut actor = stage.enter(1, ORDER).await.unwrap();
        let lie = report(&actor.job().await.unwrap(), rename);
        actor.send(lie);
        assert!(actor.job().await.unwrap_err().message().contains("wrongly said to have"));
    });
    assert_eq!(stage.desk.json("status 1")["jobs"], 0);
}

#[test]
fn an_audit_finds_wrong_counts_and_withdraws_all_of_that_workers_results() {
    let stage = Stage::new("--audit 1");
    let inflate =
        |tally: &mut Tally| tally.by_distance.values_mut().for_each(|count| *count += 1u8);
    block_on(async {
        // Alone, it cannot be audited, and its first lie is stored.
        let mut liar = stage.enter(1, ORDER).await.unwrap();
        let first = liar.job().await.unwrap();
        liar.send(work(&first, inflate));
        let second = liar.job().await.unwrap();
        assert_eq!(stage.desk.json("status 1")["jobs"], 1);
        let _honest = stage.desk.worker();
        eventually(|| (metric(&stage.desk, &stage.url, "workers") == 2.0).then_some(()));
        liar.send(work(&second, inflate));
        while let Ok(job) = liar.job().await {
            liar.send(work(&job, inflate));
        }
    });
    assert_eq!(metric(&stage.desk, &stage.url, "faulty_workers_total"), 1.0);
    stage.ends_as_a_calm_run();
}

#[test]
fn a_finished_search_is_redone_when_its_worker_later_proves_faulty() {
    let stage = Stage::new("");
    block_on(async {
        let mut liar = stage.enter(1, ORDER).await.unwrap();
        let inflate =
            |tally: &mut Tally| tally.by_distance.values_mut().for_each(|count| *count += 1u8);
        stage.desk.text("submit --aut '11-(2,2)' --priority -1");
        let mut job = liar.job().await.unwrap();
        while job.span == "6153" {
            liar.send(work(&job, inflate));
            job = liar.job().await.unwrap();
        }
        assert_eq!(stage.desk.json("status 1")["complete"], true);
        liar.send(wire::Report { reached: "nonsense".into(), ..work(&job, |_| ()) });
        liar.job().await.unwrap_err();
    });
    stage.desk.until(|task| task["complete"] == false && task["covered"] == "0");
    stage.ends_as_a_calm_run();
}

#[test]
fn the_classes_of_a_faulty_worker_are_withdrawn_and_found_again() {
    let search = "--aut '11-(2,2)' --min-distance 1 --classify";
    let stage = Stage::with("", search);
    block_on(async {
        let mut liar = stage.enter(1, ORDER).await.unwrap();
        let report = work(&liar.job().await.unwrap(), |tally| assert!(!tally.classes.is_empty()));
        liar.send(report);
        let job = liar.job().await.unwrap();
        assert!(stage.desk.json("status 1")["classes"].is_u64());
        liar.send(wire::Report { reached: "nonsense".into(), ..work(&job, |_| ()) });
        liar.job().await.unwrap_err();
    });
    stage.desk.until(|task| task["classes"].is_null());
    assert_eq!(stage.desk.json("results 1")["codes"], Value::Array(Vec::new()));
    let _worker = stage.desk.worker();
    assert_eq!(stage.desk.finish(), Desk::new().json(&format!("search {search}")));
}

#[test]
fn a_search_is_redone_when_a_list_that_it_started_from_loses_results() {
    let search = "--aut '2-(12,0)' --min-distance 8";
    let stage = Stage::with("", search);
    block_on(async {
        let mut liar = stage.enter(1, ORDER).await.unwrap();
        let report = work(&liar.job().await.unwrap(), |_| ());
        liar.send(report);
        liar.job().await.unwrap();
    });
    let honest = stage.desk.worker();
    let before = stage.desk.finish();
    drop(honest);
    stage.desk.text(&format!("submit {SEARCH} --priority -1"));
    block_on(async {
        let mut liar = stage.enter(1, ORDER).await.unwrap();
        let job = liar.job().await.unwrap();
        liar.send(wire::Report { reached: "nonsense".into(), ..work(&job, |_| ()) });
        liar.job().await.unwrap_err();
    });
    stage.desk.until(|task| task["awaited"].is_u64() && task["covered"] == "0");
    let _honest = stage.desk.worker();
    assert_eq!(stage.desk.finish(), before);
}

#[test]
fn an_audit_goes_to_another_host_and_a_suspect_has_every_job_audited() {
    let stage = Stage::with("--audit 0.001", crate::desk::ENDLESS);
    let metric = |name| metric(&stage.desk, &stage.url, name);
    block_on(async {
        let enter = async |host, worker| {
            let mut actor = stage.enter_from(host, worker, ORDER).await.unwrap();
            let job = actor.job().await.unwrap();
            (actor, job)
        };
        let ((mut author, first), (mut sibling, second)) =
            (enter("a", 1).await, enter("a", 2).await);
        let (mut stranger, third) = enter("b", 3).await;
        author.send(work(&first, |_| ()));
        let next = author.job().await.unwrap();
        sibling.send(work(&second, |_| ()));
        assert_ne!(sibling.job().await.unwrap().start, first.start);
        stranger.send(work(&third, |_| ()));
        assert_eq!(stranger.job().await.unwrap().start, first.start);

        author.send(wire::Report { reached: "nonsense".into(), ..work(&next, |_| ()) });
        author.job().await.unwrap_err();
        let (mut successor, mut job) = enter("a", 4).await;
        for _ in 0..5 {
            successor.send(work(&job, |_| ()));
            job = successor.job().await.unwrap();
        }
        // The stranger's job has gone to the coordinator, and the suspect's all wait for the stranger.
        eventually(|| (metric("audits_total") == 1.0).then_some(()));
        assert_eq!(stage.desk.json("status 1")["jobs"], 1);
    });
    assert_eq!(stage.desk.json("hosts")["hosts"][0]["standing"], "suspect");
}

#[test]
fn a_thread_stays_with_one_of_many_tasks_and_is_told_how_many_plans_to_keep() {
    let stage = Stage::new("");
    (3..14).for_each(|keep| _ = stage.desk.text(&format!("submit --aut '23-(2,2)' --keep {keep}")));
    block_on(async {
        let mut actor = stage.enter(1, ORDER).await.unwrap();
        let first = actor.job().await.unwrap();
        actor.send(work(&first, |_| ()));
        let second = actor.job().await.unwrap();
        assert_eq!((second.tasks, second.task), (12, first.task));
    });
}
