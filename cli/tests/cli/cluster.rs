//! A coordinator and its workers, when nothing goes wrong.

use std::io::{Read, Write};

use rustix::process::Signal;
use serde_json::Value;

use crate::desk::{CALM, Desk, ENDLESS, LONG, Process, SLOWLY, eventually};

/// The whole HTTP answer to a GET with these header lines.
pub(crate) fn get(url: &str, path: &str, headers: &str) -> String {
    let address = url.trim_start_matches("http://");
    let (mut stream, mut answer) = (std::net::TcpStream::connect(address).unwrap(), Vec::new());
    let host =
        if headers.contains("Host:") { String::new() } else { format!("Host: {address}\r\n") };
    write!(stream, "GET {path} HTTP/1.1\r\n{host}Connection: close\r\n{headers}\r\n").unwrap();
    stream.read_to_end(&mut answer).unwrap();
    String::from_utf8_lossy(&answer).into()
}

pub(crate) fn bearer(desk: &Desk, role: &str) -> String {
    format!(
        "Authorization: Bearer {}\r\n",
        desk.read_json("store.db.access")[role].as_str().unwrap()
    )
}

pub(crate) fn metric(desk: &Desk, url: &str, name: &str) -> f64 {
    let page = get(url, "/metrics", &bearer(desk, "viewer_token"));
    let line = page.lines().find_map(|line| line.strip_prefix(&format!("extremal_{name} ")));
    line.unwrap_or_else(|| panic!("{name} is not in {page}")).parse().unwrap()
}

#[test]
fn audits_of_every_kind_of_task_blame_no_honest_worker() {
    let desk = Desk::new();
    let (_coordinator, url) = desk.coordinator("--audit 1");
    let _workers = [desk.worker(), desk.start("worker --threads 1 --backend portable")];
    eventually(|| (metric(&desk, &url, "workers") == 2.0).then_some(()));
    desk.write("code", desk.text("build --quadratic-residue 79"));
    desk.write("small", desk.text("build --pless 17"));
    for (line, figure) in [
        ("search --aut '5-(6,6)' --min-distance 8 --classify", "codes"),
        ("search --aut '3-(10,0)' --keep 5", "codes"),
        ("search --aut '23-(2,2)' --keep 5", "codes"),
        ("distance code", "d"),
        ("weights small", "weights"),
    ] {
        assert_eq!(
            desk.json(&format!("{line} --coordinator {url}"))[figure],
            Desk::json(&desk, &format!("{line} --store calm.db"))[figure],
            "{line}"
        );
    }
    assert!(metric(&desk, &url, "audits_total") > 0.0);
    assert_eq!(metric(&desk, &url, "disputes_total"), 0.0);
}

#[test]
fn tasks_are_prioritised_paused_resumed_and_cancelled() {
    let desk = Desk::new();
    let (_coordinator, _url) = desk.coordinator("");
    let threads = |first: u64, second: u64| {
        eventually(|| {
            let tasks = &desk.json("status")["tasks"];
            (tasks[0]["threads"] == first && tasks[1]["threads"] == second).then_some(())
        });
    };
    assert_eq!(desk.text(&format!("submit {ENDLESS} --name first")), "1\n");
    assert_eq!(desk.json(&format!("submit {ENDLESS} --type II"))["id"], 2);
    let _worker = desk.start("worker --threads 2");
    threads(1, 1);
    desk.text("priority 2 5");
    threads(0, 2);
    assert_eq!(desk.json("pause 2")["state"], "paused");
    threads(2, 0);
    assert_eq!(desk.json("cancel 1")["state"], "cancelled");
    threads(0, 0);
    desk.refuses("resume 1", "was cancelled");
    desk.refuses("pause 3", "no task 3");
    assert_eq!(desk.json("resume 2")["state"], "running");
    threads(0, 2);
    assert_eq!(desk.json("results 1")["complete"], false);
    let status = desk.text("status");
    assert!(
        ["first: binary", "codes/s", "2 of 2"].iter().all(|words| status.contains(words)),
        "{status}"
    );
}

#[test]
fn a_worker_hands_in_its_work_at_sigterm_and_leaves_when_idle() {
    let desk = Desk::new();
    let (_coordinator, url) = desk.coordinator("");
    desk.text(&format!("submit {LONG}"));
    let mut first =
        Process::start(desk.command(&format!("worker {SLOWLY}")).env("SLURM_CPUS_PER_TASK", "3"));
    desk.until_busy(3);
    first.signal(Signal::TERM);
    assert_eq!(first.end().0, Some(0));
    assert_eq!(metric(&desk, &url, "lost_leases_total"), 0.0);
    let mut watcher = desk.start("watch 1 --json");
    assert_eq!(desk.start("worker --idle 2s").end().0, Some(0));
    let last: Value = serde_json::from_str(watcher.end().1.lines().last().unwrap()).unwrap();
    assert_eq!((&last["complete"], &last["matches"]), (&CALM["complete"], &CALM["matches"]));
}

#[test]
fn logs_are_json_on_request() {
    let desk = Desk::new();
    let (coordinator, _) = desk.coordinator("--log-format json");
    coordinator.until_logged("listening");
    let first: Value = serde_json::from_str(coordinator.log().lines().next().unwrap()).unwrap();
    assert_eq!(first["level"], "INFO");
}

#[test]
fn a_dry_run_shows_the_slurm_script_and_no_secret() {
    let desk = Desk::new();
    desk.refuses("slurm --workers 3 --dry-run", "start `extremal coordinator`");
    let _coordinator = desk.coordinator("");
    let script = desk.text("slurm --workers 3 --dry-run -- --time=1:00 '--comment=a b'");
    for words in [
        "sbatch --parsable",
        "'--comment=a b'",
        "--array=1-3",
        "--signal=B:TERM",
        "store.db.access.worker",
    ] {
        assert!(script.contains(words), "{script}");
    }
    assert!(!script.contains(desk.read_json("store.db.access")["worker_token"].as_str().unwrap()));
}
