//! Positions that outlast a slice, or a wall time.

use std::time::Duration;

use rustix::process::Signal;

use crate::desk::{Desk, eventually};

const WALK: &str = "--length 40 --min-distance 8 --strategy neighbours --walks 1";

fn bookmarks(desk: &Desk) -> i64 {
    let store = rusqlite::Connection::open(desk.path("store.db")).unwrap();
    store.query_row("SELECT count(*) FROM bookmarks", [], |row| row.get(0)).unwrap()
}

#[test]
fn a_long_walk_stops_at_a_pause_a_time_limit_and_a_cancel() {
    let desk = Desk::new();
    let _coordinator = desk.coordinator("");
    let _worker = desk.worker();
    let busy = |threads: u64| {
        eventually(|| (desk.json("status")["workers"][0]["busy"] == threads).then_some(()))
    };
    let submit = "submit --length 72 --min-distance 14 --strategy neighbours --steps 1000000";
    for stop in ["pause 1", "cancel 1"] {
        desk.text(submit);
        busy(1);
        desk.text(stop);
        busy(0);
    }
    desk.text(&format!("{submit} --time-limit 1s"));
    desk.until(|task| task["state"] == "stopped");
    busy(0);
}

#[test]
fn a_walk_that_no_worker_lives_through_ends_as_in_one_go() {
    let (desk, hunt) = (Desk::new(), format!("{WALK} --steps 6000"));
    let (mut coordinator, url) = desk.coordinator("");
    desk.text(&format!("submit {hunt}"));
    let (mut wall_time, mut stops) = (Duration::from_millis(20), 0);
    while desk.json("status 1")["draws"] == "0" {
        let mut worker = desk.worker();
        desk.until(|task| task["threads"] == 1 || task["draws"] == "1");
        std::thread::sleep(wall_time);
        worker.signal(Signal::TERM);
        assert_eq!(worker.end().0, Some(0));
        // The coordinator answers only once it has stored what came before.
        desk.until(|task| task["threads"] == 0);
        (wall_time, stops) = (wall_time * 3 / 2, stops + bookmarks(&desk));
        drop(coordinator);
        coordinator = desk.coordinator(&format!("--listen {url}")).0;
    }
    assert!(stops >= 2 && bookmarks(&desk) == 0, "{stops}");
    let (cut, calm) = (desk.json("results 1"), Desk::new().json(&format!("search {hunt}")));
    assert!(cut["finds"] != "0");
    assert_eq!(cut, calm);
}
