//! Machines: those that workers run on, and those that share a store.

use std::fs::File;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, SystemTime};

use rustix::fs::{FlockOperation, fcntl_lock};
use serde_json::json;

use crate::desk::{CALM, Desk, LONG, SLOWLY};

#[test]
fn a_barred_host_stays_out_and_its_results_are_redone() {
    let desk = Desk::new();
    let (coordinator, url) = desk.coordinator("");
    let mut worker = desk.start(&format!("worker --threads 1 --host Node7 {SLOWLY}"));
    desk.text(&format!("submit {LONG}"));
    desk.until_busy(1);
    assert_eq!(desk.json("status")["workers"][0]["host"], "Node7");
    desk.refuses("bar node8", "no worker has joined from the host node8");
    assert!(desk.text("bar node7").contains("is barred"));
    assert_eq!(worker.end().0, Some(1));
    drop(coordinator);
    let _coordinator = desk.coordinator(&format!("--listen {url}"));
    desk.refuses("worker --host node7", "has barred the host node7");
    desk.refuses("bar node7 --lift --access store.db.access.worker", "can only take jobs");
    assert!(desk.json("status 1")["covered"] != "0");
    let row = json!({ "host": "node7", "standing": "barred", "workers": 1, "connected": 0, "withdrawn": 1 });
    assert_eq!(desk.json("bar node7 --withdraw"), row);
    assert_eq!(desk.json("hosts")["hosts"], json!([row]));
    desk.until(|task| task["covered"] == "0");
    desk.text("bar node7 --lift");
    let _worker = desk.start("worker --host node7");
    assert_eq!(desk.finish(), *CALM);
}

#[test]
fn a_worker_that_is_cut_off_is_not_idle() {
    let desk = Desk::new();
    let (coordinator, url) = desk.coordinator("");
    desk.text(&format!("submit {LONG}"));
    let worker = |flags| desk.start(&format!("worker --threads 1 --idle 1s {SLOWLY} {flags}"));
    let (mut patient, mut hasty) = (worker(""), worker("--give-up 3s"));
    desk.until_busy(2);
    drop(coordinator);
    assert_eq!(hasty.end().0, Some(1));
    hasty.until_logged("has not answered for 3s");
    let _coordinator = desk.coordinator(&format!("--listen {url}"));
    assert_eq!(desk.finish(), *CALM);
    assert_eq!(patient.end().0, Some(0));
}

/// Where locks keep to one node, another host's process looks like a card that is touched and not locked.
#[test]
fn a_store_is_shared_with_another_host_only_if_its_locks_reach_here() {
    let (desk, search) = (Desk::new(), "search --aut '7-(1,1)'");
    desk.text(search);
    assert!(!desk.path("store.db.hosts").exists());
    std::fs::create_dir(desk.path("store.db.hosts")).unwrap();
    let card = File::create(desk.path("store.db.hosts/login2@boot@77")).unwrap();
    let (stored, ended) = (std::fs::read(desk.path("store.db")).unwrap(), AtomicBool::new(false));
    std::thread::scope(|scope| {
        scope.spawn(|| {
            for _ in (0..1000).take_while(|_| !ended.load(Ordering::Relaxed)) {
                card.set_modified(SystemTime::now()).unwrap();
                std::thread::sleep(Duration::from_millis(100));
            }
        });
        for line in [search, "coordinator --listen 127.0.0.1:0", "status", "catalogue list"] {
            desk.refuses(line, "is open on the host login2");
        }
        assert_eq!(std::fs::read(desk.path("store.db")).unwrap(), stored);
        fcntl_lock(&card, FlockOperation::NonBlockingLockExclusive).unwrap();
        desk.text(search);
        ended.store(true, Ordering::Relaxed);
    });
    drop(card);
    desk.text(search);
    assert!(
        !desk.path("store.db.hosts").exists(),
        "the card of a process that has ended is removed"
    );
}
