//! Whatever happens to the machines, the figures are those of a calm run.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, RwLock};

use rustix::process::Signal;
use serde_json::Value;

use crate::cluster::metric;
use crate::desk::{CALM, Desk, ENDLESS, LONG, SLOWLY, eventually};

#[test]
fn a_worker_is_killed_in_the_middle_of_a_job() {
    let desk = Desk::new();
    let (_coordinator, url) = desk.coordinator("");
    let (victim, _survivor) = (desk.slow_worker(), desk.slow_worker());
    eventually(|| (metric(&desk, &url, "workers") == 2.0).then_some(()));
    desk.text(&format!("submit {LONG}"));
    desk.until_busy(2);
    // Once it is frozen, it cannot hand in the job that it is seen to hold.
    victim.signal(Signal::STOP);
    desk.until_busy(2);
    drop(victim);
    assert_eq!(desk.finish(), *CALM);
    assert_eq!(metric(&desk, &url, "lost_leases_total"), 1.0);
}

#[test]
fn the_coordinator_is_killed_while_a_worker_and_a_client_wait() {
    let desk = Desk::new();
    let (mut coordinator, url) = desk.coordinator("");
    let _worker = desk.slow_worker();
    desk.text(&format!("submit {LONG}"));
    let mut client =
        desk.start(&format!("search {LONG} --coordinator {url} --name waiting --json"));
    desk.until(|task| task["name"] == "waiting");
    for _ in 0..2 {
        let before = desk.json("status 1")["jobs"].as_u64();
        desk.until(|task| {
            task["jobs"].as_u64() > before.map(|jobs| jobs + 1) || task["complete"] == true
        });
        drop(coordinator);
        coordinator = desk.coordinator(&format!("--listen {url}")).0;
    }
    assert_eq!(serde_json::from_str::<Value>(&client.end().1).unwrap(), *CALM);
    assert!(client.log().contains("does not answer"));
}

#[test]
fn a_frozen_worker_wakes_after_its_lease_has_run_out() {
    let desk = Desk::new();
    let (_coordinator, url) = desk.coordinator("--lease 2s");
    let sleeper = desk.slow_worker();
    desk.text(&format!("submit {LONG}"));
    desk.until_busy(1);
    sleeper.signal(Signal::STOP);
    eventually(|| (metric(&desk, &url, "lost_leases_total") > 0.0).then_some(()));
    let _other = desk.slow_worker();
    desk.until(|task| task["threads"] == 1);
    sleeper.signal(Signal::CONT);
    assert_eq!(desk.finish(), *CALM);
    eventually(|| (metric(&desk, &url, "workers") == 2.0).then_some(()));
}

/// A relay to `url` that passes nothing on, and closes nothing, while the lock is held.
fn cable(url: &str) -> (String, Arc<RwLock<()>>) {
    let (listener, far) = (TcpListener::bind("127.0.0.1:0").unwrap(), url.replace("http://", ""));
    let (near, cut) = (listener.local_addr().unwrap().to_string(), Arc::new(RwLock::new(())));
    let gate = cut.clone();
    std::thread::spawn(move || {
        for one in listener.incoming().map_while(Result::ok) {
            let Ok(other) = TcpStream::connect(&far) else { return };
            for (mut from, mut to) in
                [(one.try_clone().unwrap(), other.try_clone().unwrap()), (other, one)]
            {
                let (gate, mut bytes) = (gate.clone(), [0; 4096]);
                std::thread::spawn(move || {
                    while let Ok(count @ 1..) = from.read(&mut bytes) {
                        drop(gate.read());
                        _ = to.write_all(&bytes[..count]);
                    }
                });
            }
        }
    });
    (near, cut)
}

#[test]
fn a_partition_heals() {
    let desk = Desk::new();
    let (_coordinator, url) = desk.coordinator("--lease 2s");
    let (relay, cut) = cable(&url);
    let _worker = desk.start(&format!("worker --threads 1 {SLOWLY} --coordinator {relay}"));
    desk.text(&format!("submit {LONG}"));
    desk.until_busy(1);
    let partition = cut.write();
    eventually(|| (metric(&desk, &url, "lost_leases_total") > 0.0).then_some(()));
    drop(partition);
    assert_eq!(desk.finish(), *CALM);
}

#[cfg(target_os = "linux")]
#[test]
fn the_disk_is_full_for_a_while() {
    use rustix::process::{Resource, Rlimit, getrlimit, prlimit};

    let desk = Desk::new();
    // With this signal ignored, a write past the limit on file sizes fails as on a full disk.
    let script = "trap '' XFSZ; exec \"$0\" coordinator --listen 127.0.0.1:0";
    let mut coordinator =
        crate::desk::Process::start(desk.program("sh").args(["-c", script, crate::desk::BINARY]));
    coordinator.line();
    let _worker = desk.slow_worker();
    desk.text(&format!("submit {LONG}"));
    desk.until_busy(1);
    let (pid, room) = (Some(coordinator.pid()), getrlimit(Resource::Fsize));
    prlimit(pid, Resource::Fsize, Rlimit { current: Some(0), ..room }).unwrap();
    let stuck = desk.until(|task| task["trouble"].is_string());
    assert_eq!(stuck["complete"], false);
    prlimit(pid, Resource::Fsize, room).unwrap();
    assert_eq!(desk.finish(), *CALM);
}

#[test]
fn a_second_coordinator_on_one_store_is_refused() {
    let desk = Desk::new();
    let (_first, url) = desk.coordinator("");
    desk.refuses("coordinator --listen 127.0.0.1:0", "already has a coordinator");
    assert_eq!(desk.read_json("store.db.access")["url"], url);
}

#[test]
fn a_stored_search_is_never_resumed_under_another_order() {
    let desk = Desk::new();
    let first = desk.coordinator("");
    desk.text(&format!("submit {ENDLESS}"));
    drop(first);
    let store = rusqlite::Connection::open(desk.path("store.db")).unwrap();
    store.execute_batch("UPDATE tasks SET enumeration = enumeration - 1").unwrap();
    let _second = desk.coordinator("");
    assert_eq!(desk.json("status 1")["state"], "unfinished");
    desk.refuses("resume 1", "another version");
    assert_eq!(desk.json(&format!("submit {ENDLESS}"))["id"], 2);
    store.execute_batch("UPDATE tasks SET span = span || '0'").unwrap();
    desk.refuses(&format!("submit {ENDLESS}"), "numbered in another way");
}
